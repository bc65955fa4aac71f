"""Builds a stock reduction analysis for a stock."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from sedar.biology.arrays import in_numpy
from sedar.biology.recruitment import CURVES
from sedar.config.amount import Unit
from sedar.config.priors import Prior
from sedar.config.schema import Config
from sedar.config.stock import AgedStock
from sedar.errors import SedarError, suggest
from sedar.inputs.dataset import Dataset
from sedar.inputs.indices import IndexPoint
from sedar.inputs.spans import year_ranges
from sedar.models import protocol
from sedar.models.common import catches
from sedar.models.common.catches import LOOSE_CV, SHORTFALL_CV, annual_catch, mass_units, spawning_units
from sedar.models.common.compositions import age_counts, row_name
from sedar.models.common.curves import FisheryPart, names_in_any_form
from sedar.models.common.deviations import Deviations, deviation_names, initial_ages
from sedar.models.common.extra_cv import INDICES_CV, extra_cv_parameters
from sedar.models.common.f_walk import (
    F_SD,
    F_WALK,
    F_WALK_LABEL,
    OF_USUAL_F,
    USUAL_F,
    USUAL_F_LABEL,
    usual_f_parameters,
)
from sedar.models.common.life import Life, set_up_episodes, stated_values, supplied_tables
from sedar.models.common.options import ReductionSettings
from sedar.models.common.plus_group import plus_group_doubts
from sedar.models.common.population import Counted
from sedar.models.common.reduction import CATCH, OBSERVED_F, Drivers, StockReduction
from sedar.models.common.reduction_exhibits import exhibits
from sedar.models.common.samples import set_up_samples
from sedar.models.common.steepness import steepness_parameter
from sedar.models.common.surveys import observations_of, set_up_surveys
from sedar.models.common.unknown_selectivity import fishery_of
from sedar.models.common.unreported import unrecorded
from sedar.models.protocol import BestFit, Data, Parameter, Profile
from sedar.runtime.tables import tables_in
from sedar.text import identifier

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
) -> protocol.Setup:
    """`rate` leads beside MSY, unless the priors name steepness. The other `parameters` include `mortality`.

    `labels` name the model's derived priors.
    """
    parts = _Parts(config, dataset, life)
    model = parts.model(kind)
    data = parts.data(model, beliefs)
    if parts.by_steepness:
        rate = steepness_parameter(model.recruitment)
    tonnes = data.drivers.catch / 1000
    share = parts.settings.expected_msy
    msy = Parameter(
        "msy_tonnes", "MSY in tonnes", share * catches.peak_catch(tonnes) if share else float(tonnes.mean())
    )
    return protocol.Setup(
        model=model,
        data=data,
        parameters=[msy, rate, *parameters, *parts.parameters(model)],
        units=parts.units(),
        labels=parts.labels() | labels,
        reads={"indices", "catch", "landed_numbers", "f_observations", "ages"}
        | ({"compositions"} if parts.settings.fit_compositions else set()),
        series=protocol.SeriesKinds(
            normal={survey.name for survey in model.surveys if not survey.lognormal} | set(parts.sampled_by),
            exact={CATCH} if parts.exact else set(),
            catch={CATCH},
            belongs_to=parts.sampled_by,
        ),
        inference=parts.for_inference(model, data, mortality),
        verdict=protocol.ForVerdict(
            unreported=unrecorded(dataset.removals, config.stock.years),
            doubts=[] if life.plus_group_grows else plus_group_doubts(parts.stock),
            if_diverging="model.catch=observed" if parts.exact else "",
        ),
        report=parts.for_report(model, data),
    )


class _Parts:
    """Reads a stock's settings and data once, and has a method for each part of the set-up."""

    def __init__(self, config: Config, dataset: Dataset, life: Life) -> None:
        assert isinstance(config.model, ReductionSettings)
        for name, series in config.data.fitted_series.items():
            if series.catchability != "constant":
                raise SedarError(
                    f"data.series.{name}.catchability: this model takes only constant. Change or drop the "
                    "series."
                )
        self.config = config
        self.dataset = dataset
        self.life = life
        self.settings = config.model
        self.stock = config.stock.aged()
        self.surveys = set_up_surveys(config, dataset)
        self.fishery = fishery_of(self.settings.selectivity, self.settings.unknown_selectivity, self.stock)
        self.episodes, self.episode_names, self.notes = set_up_episodes(self.settings.events, self.stock)
        self.exact = self.settings.catch == "exact"
        self.f_walks = self.settings.f_walk and not self.exact
        self.by_steepness = "steepness" in config.priors
        self.counted = dataset.removals.killed.counted
        self.nominal_kg = _nominal_weight(self.stock, life, self.fishery)
        weighed = catches.with_counted_landings(dataset, self.nominal_kg / config.data.mass_unit.kilograms)
        self.catch = annual_catch(weighed, self.stock.years, self.settings.catch_cv)
        self.fished = [year for year in self.stock.years if self.catch[year][0]]
        aged = {count.series for count in dataset.ages if count.fish}
        self.age_rows = {row_name(survey): survey for survey in self.surveys.surveys if survey.name in aged}
        fitted = dataset if self.settings.fit_compositions else replace(dataset, compositions=[])
        self.samples = set_up_samples(config, fitted, self.surveys.surveys, self.settings.most_fish)
        # The index that took each row of samples, or the row's own name if it is the fishery's.
        self.sampled_by = {row: survey.name for row, survey in self.age_rows.items()}
        self.sampled_by |= {own.name: (own.survey or own).name for own in self.samples.samples}
        if idle := [point.year for point in dataset.f_observations if point.year not in self.fished]:
            raise SedarError(
                f"data.f_observations: F is above 0 in {year_ranges(idle)}, which has no catch. Correct one "
                "of them."
            )

    def model(self, kind: Callable[..., StockReduction]) -> StockReduction:
        years = self.stock.years
        observed_f = [OBSERVED_F] if self.dataset.f_observations else []
        return kind(
            series=(*(survey.name for survey in self.surveys.surveys), CATCH, *observed_f, *self.sampled_by),
            life=self.life,
            recruitment=self.settings.recruitment,
            lag=max(self.stock.first_age, 1),
            recruitment_deviations=Deviations.of_recruitment(
                self.settings.recruitment_years or (years[0], years[-1]),
                years,
                self.settings.bias_correction,
                initial_ages(self.settings.initial_deviations, self.stock),
            ),
            fishery=self.fishery.fishery,
            msy_block=_msy_block(self.settings, [curve.prefix for curve in self.fishery.fishery.curves]),
            episodes=self.episodes,
            surveys=self.surveys.surveys,
            aged=tuple(self.age_rows.values()),
            fished_years=None if self.exact else tuple(map(years.index, self.fished)),
            samples=tuple(self.samples.samples),
        )

    def data(self, model: StockReduction, beliefs: np.ndarray, least_catch_cv: float = 0.0) -> Data[Drivers]:
        years = self.stock.years
        counts, points = age_counts(model.aged, self.dataset.ages, self.stock)
        points += [IndexPoint(OBSERVED_F, *point) for point in self.dataset.f_observations]
        points += self.samples.points
        index_cv = math.sqrt(math.expm1(self.settings.index_log_variance or 0.0))
        for point in self.dataset.indices:
            is_relative = self.config.data.series[point.series].relative_to_unfished
            points.append(point._replace(cv=index_cv) if index_cv and not is_relative else point)
        for year in self.fished:
            total, cv = self.catch[year]
            cv = SHORTFALL_CV if self.exact else cv
            points.append(IndexPoint(CATCH, year, total, max(cv, least_catch_cv)))
        kg_in_unit = self.config.data.mass_unit.kilograms
        catch_kg = np.array([self.catch[year][0] for year in years]) * kg_in_unit
        counted = None
        if self.counted:
            counted_kg = np.array(self.counted.by_year(years, Unit.FISH)) * self.nominal_kg
            counted = Counted(counted_kg / (catch_kg + 1e-100), np.full(len(years), self.nominal_kg))
        drivers = Drivers(catch_kg, kg_in_unit, counts, beliefs, counted, tuple(self.samples.counts))
        return Data(observations_of(model.series, points, years), drivers)

    def parameters(self, model: StockReduction) -> list[Parameter]:
        """Those that every stock reduction has, after its leading parameters and its life history."""
        return [
            self._start(),
            *extra_cv_parameters(self.config, INDICES_CV, self.surveys.indices),
            *self.fishery.parameters,
            *self.surveys.parameters,
            *(episode.parameter for episode in self.episodes),
            *model.recruitment_deviations.parameters("Recruitment"),
            *([] if self.exact else [Parameter("annual_f", "Fishing mortality", years=self.fished)]),
            *([F_SD] if self.f_walks else []),
            *self._usual_f(),
            *self.samples.parameters,
        ]

    def _usual_f(self) -> list[Parameter]:
        by_first_catch = self.settings.usual_f_by_first_catch
        if not (by_first_catch or OF_USUAL_F & self.config.priors.keys()):
            return []
        return usual_f_parameters(
            np.array([self.catch[year][0] for year in self.stock.years]), by_first_catch
        )

    def _start(self) -> Parameter:
        """A prior of the user's on the F before the first year always holds."""
        fished = self.stock.fished_before
        is_estimated = not self.exact and self.settings.start == "estimated"  # An exact catch estimates no F.
        if not is_estimated or "initial_f" in self.config.priors or fished is False:
            return Parameter("initial_f", "F before the first year", 0.0, closed=True)
        share, log_sd = (1.0, 0.3) if fished else (0.7, 0.5)
        label = "Earlier F over that of the first three years"
        return Parameter(
            "earlier_f_share", label, share, prior=Prior(distribution="lognormal", log_sd=log_sd)
        )

    def units(self) -> dict[str, str]:
        unit = self.config.data.mass_unit
        units = mass_units(unit, CATCH) | spawning_units(self.stock, unit)
        units |= {"recruits": "fish", "numbers": "fish", "length_at_age": self.stock.growth.length_unit}
        units[f"series:{OBSERVED_F}"] = "Per year"
        units |= {f"series:{row}": "Mean age (years)" for row in self.sampled_by}
        length = f"Mean length ({self.stock.growth.length_unit})"
        return units | {f"series:{own.name}": length for own in self.samples.samples if own.by_length}

    def labels(self) -> dict[str, str]:
        catch = f"Catch, with counted fish shown at {self.nominal_kg:g} kg" if self.counted else "Catch"
        labels = self.fishery.labels | self.surveys.labels
        labels |= {CATCH: catch, OBSERVED_F: "Observed F", F_WALK: F_WALK_LABEL, USUAL_F: USUAL_F_LABEL}
        for sample in self.samples.samples:
            source = labels[sample.survey.name] if sample.survey else "Catch"
            labels[sample.name] = f"{source}: {'lengths' if sample.by_length else 'ages'} {sample.name}"
        return labels | {row: f"{labels[survey.name]}: ages" for row, survey in self.age_rows.items()}

    def for_inference(self, model: StockReduction, data: Data, mortality: str) -> protocol.ForInference:
        switched_off = {
            "m_exponent",
            "steepness",
            "f_sd",
            "earlier_f_share",
            "length_cv",
            "length_scale",
        } | self.episode_names
        switched_off |= {"initial_f", *OF_USUAL_F}
        switched_off |= self.fishery.switched_off | self.surveys.switched_off
        switched_off |= names_in_any_form("maturity") | deviation_names("recruitment")
        catch_row = model.series.index(CATCH)
        return protocol.ForInference(
            switched_off=switched_off,
            ceilings={"steepness": CURVES[model.recruitment].steepest},
            looser_data=(self.data(model, data.drivers.beliefs, LOOSE_CV),),
            leading=("msy_tonnes",),
            has_states=self.f_walks,
            profiles=(
                Profile("natural_mortality", mortality, 0.5),
                Profile("steepness", "steepness" if self.by_steepness else None, 1.5),
                Profile("msy", "msy_tonnes", 0.5),
            ),
            fault=partial(_shortfall, data, catch_row, self.stock.years, self.config.data.mass_unit),
        )

    def for_report(self, model: StockReduction, data: Data[Drivers]) -> protocol.ForReport:
        notes = self.notes + self.samples.notes
        if self.exact and any(row.cv for row in self.dataset.removals):
            notes.append(
                "The catch is taken as exact, so its CVs are not used. Set model.catch=observed to use them."
            )
        if self.exact and self.settings.start == "estimated" and "initial_f" not in self.config.priors:
            notes.append(
                "With an exact catch the start cannot be estimated, and is taken as unfished. Set "
                "model.catch=observed, or give priors.initial_f."
            )
        in_numbers = "Landings in numbers are taken too, at the mean weight of the modelled catch."
        return protocol.ForReport(
            exhibits=partial(exhibits, model, data.drivers, self.labels(), self.stock),
            facts={
                "life_history": supplied_tables(self.stock),
                "catch_name": "Catches recorded in weight" if self.counted else "Catches",
                "catch_note": in_numbers if self.counted else "",
                "recruitment_years": year_ranges(model.recruitment_deviations.active),
                "bias_corrected": self.settings.bias_correction,
                "blocks": self.fishery.facts,
                "msy_block": self.fishery.facts[model.msy_block],
                "lag": model.lag,
                "f_years": year_ranges(point.year for point in self.dataset.f_observations),
                "other_data": ["samples of ages or lengths"] if model.samples else [],
                "aged": [self.surveys.labels[survey.name] for survey in model.aged],
            },
            notes=notes + self.fishery.notes,
            cautions={"Scale": _scale_caution(self.config, self.dataset, bool(model.samples))},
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
    least = catch * np.exp(-np.maximum(_BEYOND_BELIEF * cv, 0.05))
    short = np.flatnonzero(used & (best.expected[row] < least))
    innovations = np.asarray(best.values.get("recruitment_innovations", [0.0]))
    luck = max(innovations.max(), innovations.sum() / len(innovations) ** 0.5)  # in standard deviations
    # Where F is a parameter and nothing is at its limit, a missed catch is only a conflict in the data.
    if len(short) and (best.on_upper_bound or "annual_f" not in best.values):
        return catches.unmet_catch(catches.runs_short(years, catch, best.expected[row], short[0], unit))
    if "msy_tonnes" in best.on_upper_bound and luck > _BEYOND_BELIEF:
        return catches.unmet_catch(
            f"has MSY on its upper bound of {best.values['msy_tonnes']:,.6g} t and still needs impossibly "
            f"good recruitment; the catch peaks at {catch[used].max():,.6g} {unit} in "
            f"{years[np.argmax(catch * used)]}"
        )
    return None


def _scale_caution(config: Config, dataset: Dataset, has_samples: bool) -> str:
    if not dataset.f_observations:
        if has_samples:
            return (
                "The level of F rests on the samples, which must show the oldest fish as fully as the rest."
            )
        return (
            "Indices show trends, and alone they do not set the stock's size. That rests on how far the "
            "catches seem to have reduced the stock, and on the priors."
        )
    return (
        "The indices alone do not set the stock's size: it rests on the supplied values of F. "
        + config.data.f_source
    ).strip()
