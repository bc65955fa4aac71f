"""Builds a stock reduction analysis for a stock."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from sedar.biology.arrays import in_numpy
from sedar.biology.recruitment import CURVES
from sedar.config.amount import Unit
from sedar.config.schema import Config
from sedar.config.stock import AgedStock
from sedar.errors import SedarError, suggest
from sedar.inputs.dataset import Dataset
from sedar.inputs.indices import IndexPoint
from sedar.inputs.spans import year_ranges
from sedar.models.common.catches import (
    SHORTFALL_CV,
    annual_catch,
    mass_units,
    spawning_units,
    with_counted_landings,
)
from sedar.models.common.compositions import age_counts, row_name
from sedar.models.common.curves import FisheryPart, names_in_any_form, set_up_fishery
from sedar.models.common.deviations import Deviations, deviation_names, initial_ages
from sedar.models.common.extra_cv import INDICES_CV, extra_cv_parameters
from sedar.models.common.f_walk import F_SD, F_WALK, F_WALK_LABEL
from sedar.models.common.life import Life, set_up_episodes, stated_values, supplied_tables
from sedar.models.common.options import ReductionSettings
from sedar.models.common.plus_group import plus_group_doubts
from sedar.models.common.population import Counted
from sedar.models.common.reduction import CATCH, OBSERVED_F, Drivers, StockReduction
from sedar.models.common.steepness import steepness_parameter
from sedar.models.common.surveys import observations_of, set_up_surveys
from sedar.models.common.unreported import unrecorded
from sedar.models.protocol import (
    BestFit,
    Data,
    ForInference,
    ForReport,
    ForVerdict,
    Parameter,
    Profile,
    SeriesKinds,
    Setup,
)
from sedar.runtime.tables import tables_in
from sedar.text import identifier

_EASY_CV = 0.3
_BEYOND_BELIEF = 5.0  # standard deviations


def set_up_reduction(
    kind: Callable[..., StockReduction],
    config: Config,
    dataset: Dataset,
    life: Life,
    rate: Parameter,
    parameters: list[Parameter],
    beliefs: np.ndarray,
    labels: dict[str, str],
    mortality: str,
) -> Setup:
    """`rate` leads beside MSY, unless the priors name steepness. The other `parameters` include `mortality`.

    `labels` name the model's derived priors.
    """
    settings, stock, years = config.model, config.stock.aged(), config.stock.years
    assert isinstance(settings, ReductionSettings)
    for name, series in config.data.fitted_series.items():
        if series.catchability != "constant":
            raise SedarError(
                f"data.series.{name}.catchability: this model takes only constant. Change or drop the series."
            )
    surveys, fishery = set_up_surveys(config, dataset), set_up_fishery(settings.selectivity, stock)
    episodes, episode_names, notes = set_up_episodes(settings.events, stock)
    exact = settings.catch == "exact"
    walks = settings.f_walk and not exact
    unit, nominal = config.data.mass_unit, _nominal_weight(stock, life, fishery)
    catch = annual_catch(with_counted_landings(dataset, nominal / unit.kilograms), years, settings.catch_cv)
    if exact and any(row.cv for row in dataset.removals):
        notes.append(
            "The catch is taken as exact, so its CVs are not used. Set model.catch=observed to use them."
        )
    kilograms = np.array([catch[year][0] for year in years]) * unit.kilograms
    counted, catch_label = None, "Catch"
    if in_numbers := dataset.removals.killed.counted:
        fish = np.array(in_numbers.by_year(years, Unit.FISH))
        counted = Counted(fish * nominal / (kilograms + 1e-100), np.full(len(years), nominal))
        catch_label = f"Catch, with counted fish shown at {nominal:g} kg"
    fished = [year for year in years if catch[year][0]]
    aged = tuple(
        survey for survey in surveys.surveys if any(c.series == survey.name and c.fish for c in dataset.ages)
    )
    counts, mean_ages = age_counts(aged, dataset.ages, stock)
    if idle := [point.year for point in dataset.f_observations if point.year not in fished]:
        raise SedarError(
            f"data.f_observations: F is above 0 in {year_ranges(idle)}, which has no catch. Correct one "
            "of them."
        )

    model = kind(
        series=(
            *(s.name for s in surveys.surveys),
            CATCH,
            *([OBSERVED_F] if dataset.f_observations else []),
            *map(row_name, aged),
        ),
        life=life,
        recruitment=settings.recruitment,
        lag=max(stock.first_age, 1),
        recruitment_deviations=Deviations.of_recruitment(
            settings.recruitment_years or (years[0], years[-1]),
            years,
            settings.bias_correction,
            initial_ages(settings.initial_deviations, stock),
        ),
        fishery=fishery.fishery,
        msy_block=_msy_block(settings, [curve.prefix for curve in fishery.fishery.curves]),
        episodes=episodes,
        surveys=surveys.surveys,
        aged=aged,
        fished_years=None if exact else tuple(years.index(year) for year in fished),
    )
    indices = dataset.indices
    if settings.index_log_variance:
        cv = math.sqrt(math.expm1(settings.index_log_variance))
        indices = [
            p if config.data.series[p.series].relative_to_unfished else p._replace(cv=cv) for p in indices
        ]

    def data_with(least_cv: float) -> Data:
        points = [*indices, *mean_ages, *(IndexPoint(OBSERVED_F, *point) for point in dataset.f_observations)]
        points += [
            IndexPoint(CATCH, y, catch[y][0], max(SHORTFALL_CV if exact else catch[y][1], least_cv))
            for y in fished
        ]
        return Data(
            observations_of(model.series, points, years),
            Drivers(kilograms, unit.kilograms, counts, beliefs, counted),
        )

    data, by_steepness = data_with(0.0), "steepness" in config.priors
    return Setup(
        model=model,
        data=data,
        parameters=[
            Parameter("msy_tonnes", "MSY in tonnes", float(kilograms.mean() / 1000)),
            steepness_parameter(settings.recruitment) if by_steepness else rate,
            *parameters,
            Parameter("initial_f", "F before the first year", 0.0, closed=True),
            *extra_cv_parameters(config, INDICES_CV, surveys.indices),
            *fishery.parameters,
            *surveys.parameters,
            *(episode.parameter for episode in episodes),
            *model.recruitment_deviations.parameters("Recruitment"),
            *([] if exact else [Parameter("annual_f", "Fishing mortality", years=fished)]),
            *([F_SD] if walks else []),
        ],
        units=mass_units(unit, CATCH)
        | spawning_units(stock, unit)
        | {"recruits": "fish", "numbers": "fish", "length_at_age": stock.growth.length_unit}
        | {f"series:{OBSERVED_F}": "Per year"}
        | {f"series:{row_name(survey)}": "Mean age (years)" for survey in aged},
        labels=fishery.labels
        | surveys.labels
        | {CATCH: catch_label, OBSERVED_F: "Observed F", F_WALK: F_WALK_LABEL, **labels}
        | {row_name(survey): f"{surveys.labels[survey.name]}: ages" for survey in aged},
        reads={"indices", "catch", "landed_numbers", "f_observations", "ages"},
        series=SeriesKinds(
            exact={CATCH} if exact else set(),
            catch={CATCH},
            belongs_to={row_name(survey): survey.name for survey in aged},
            normal={
                *(survey.name for survey in surveys.surveys if not survey.lognormal),
                *map(row_name, aged),
            },
        ),
        inference=ForInference(
            looser_data=(data_with(_EASY_CV),),
            fault=partial(_shortfall, data, model.series.index(CATCH), years, unit),
            ceilings={"steepness": CURVES[settings.recruitment].steepest},
            switched_off={
                "m_exponent",
                "steepness",
                *episode_names,
                *fishery.switched_off,
                *surveys.switched_off,
            }
            | names_in_any_form("maturity")
            | {"f_sd", *deviation_names("recruitment")},
            leading=("msy_tonnes",),
            has_states=walks,
            profiles=(
                Profile("natural_mortality", mortality, 0.5),
                Profile("steepness", "steepness" if by_steepness else None, 1.5),
                Profile("msy", "msy_tonnes", 0.5),
            ),
        ),
        verdict=ForVerdict(
            unreported=unrecorded(dataset.removals, years),
            doubts=plus_group_doubts(stock),
            if_diverging="model.catch=observed" if exact else "",
        ),
        report=ForReport(
            facts={
                "life_history": supplied_tables(stock),
                "catch_name": "Catches recorded in weight" if counted else "Catches",
                "catch_note": (
                    "Landings in numbers are taken too, at the mean weight of the modelled catch."
                    if counted
                    else ""
                ),
                "recruitment_years": year_ranges(model.recruitment_deviations.active),
                "bias_corrected": settings.bias_correction,
                "blocks": fishery.facts,
                "msy_block": fishery.facts[model.msy_block],
                "lag": model.lag,
                "f_years": year_ranges(point.year for point in dataset.f_observations),
                "aged": [surveys.labels[survey.name] for survey in aged],
            },
            notes=notes + fishery.notes,
            cautions={"Scale": _scale_caution(config, dataset)},
        ),
    )


@in_numpy()
def _nominal_weight(stock: AgedStock, life: Life, fishery: FisheryPart) -> float:
    """In kg, of a fish caught in the last block, in equilibrium under an F of half of M.

    The fit weighs counted landings for itself. They are shown at this weight, which also centres MSY's prior.
    """
    curve = fishery.fishery.curves[-1]
    values = stated_values([*life.parameters(stock), *fishery.parameters]) | tables_in(life, curve)
    history = life(values)
    fate = history.fate(stock.M / 2, curve(values, history.ages))
    return float(f"{history.mean_catch_weight(history.equilibrium(fate), fate.caught):.2g}")


def _msy_block(settings: ReductionSettings, in_use: list[str]) -> int:
    if settings.msy_selectivity is None:
        return len(in_use) - 1
    names = [name for name in settings.selectivity if f"fishery_{identifier(name)}" in in_use]
    if settings.msy_selectivity not in names:
        raise SedarError(
            f"model.msy_selectivity: '{settings.msy_selectivity}' is no block of model.selectivity within "
            f"the stock's years. {suggest(settings.msy_selectivity, names)}"
        )
    return in_use.index(f"fishery_{identifier(settings.msy_selectivity)}")


def _shortfall(data: Data, row: int, years: range, unit: str, best: BestFit) -> str | None:
    """The catch is not met, or is met only by the largest stock allowed and recruitment beyond belief."""
    catch, cv, used = (array[row] for array in data.observations)
    short = np.flatnonzero(
        used & (best.expected[row] < catch * np.exp(-np.maximum(_BEYOND_BELIEF * cv, 0.05)))
    )
    luck = np.asarray(best.values.get("recruitment_innovations", [0.0]))
    # Where F is a parameter and nothing is at its limit, a missed catch is only a conflict in the data.
    if len(short) and (best.on_upper_bound or "annual_f" not in best.values):
        first = short[0]
        sign = (
            f"runs short in {years[first]}, taking {best.expected[row, first]:,.6g} of "
            f"{catch[first]:,.6g} {unit}"
        )
    elif (
        "msy_tonnes" in best.on_upper_bound
        and max(luck.max(), luck.sum() / len(luck) ** 0.5) > _BEYOND_BELIEF
    ):
        sign = (
            f"has MSY on its upper bound of {best.values['msy_tonnes']:,.6g} t and still needs impossibly "
            f"good recruitment; the catch peaks at {catch[used].max():,.6g} {unit} in "
            f"{years[np.argmax(catch * used)]}"
        )
    else:
        return None
    return (
        f"data.catch: no stock within the priors' bounds could supply this catch. The best fit {sign}. "
        "Check that year's catch and data.catch_unit."
    )


def _scale_caution(config: Config, dataset: Dataset) -> str:
    if not dataset.f_observations:
        return (
            "Indices show trends, and alone they do not set the stock's size. That rests on how far the "
            "catches seem to have reduced the stock, and on the priors."
        )
    return (
        "The indices alone do not set the stock's size: it rests on the supplied values of F. "
        + config.data.f_source
    ).strip()
