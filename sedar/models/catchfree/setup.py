"""Builds the catch-free model for a stock, and declares its parameters."""

from dataclasses import replace

import numpy as np

from sedar.biology.arrays import in_numpy
from sedar.biology.recruitment import CURVES
from sedar.config.priors import Prior
from sedar.config.schema import Config
from sedar.config.stock import AgedStock
from sedar.errors import SedarError
from sedar.inputs.dataset import Dataset
from sedar.inputs.spans import year_ranges
from sedar.models import protocol
from sedar.models.catchfree.model import CatchFree, Eras
from sedar.models.catchfree.settings import Settings
from sedar.models.common.curves import names_in_any_form
from sedar.models.common.deviations import Deviations, deviation_names
from sedar.models.common.extra_cv import INDICES_CV, extra_cv_parameters
from sedar.models.common.life import Life, set_up_episodes, stated_values, supplied_tables
from sedar.models.common.steepness import compensation_parameter
from sedar.models.common.surveys import observations_of, set_up_surveys
from sedar.models.common.unknown_selectivity import fishery_of
from sedar.models.protocol import Data, Parameter, Profile
from sedar.runtime.tables import Tabled, tables_in
from sedar.text import identifier

_VAGUE_CV = 2.0  # a point so vague does not begin the modern era
_USUAL_CV = 0.2  # beyond the stated one, for weighting the mean that centres the prior on q
_AROUND_M = Prior(distribution="lognormal", log_sd=0.7)
_LONG_FISHED = Prior(distribution="beta", centre=0.75, sd=0.15)  # of the effort when the indices begin
_UNITS = dict.fromkeys(
    ["ssb", "ssb_current", "ssb_ref", "msst", "recruits", "numbers", "total_biomass", "vulnerable_biomass"],
    "relative to unfished",
) | {"harvest": "share of unfished biomass"}


def set_up(config: Config, dataset: Dataset) -> protocol.Setup:
    settings, stock, years = config.model, config.stock.aged(), config.stock.years
    assert isinstance(settings, Settings)
    surveys = set_up_surveys(config, dataset)
    fishery = fishery_of(settings.selectivity, settings.unknown_selectivity, stock)
    episodes, episode_names, notes = set_up_episodes(settings.events, stock)
    eras = _eras(settings, years, dataset, notes)
    catchability = {
        name: Deviations(f"q_{identifier(name)}", range(seen[0], seen[-1] + 1), years)
        for name, series in config.data.series.items()
        if series.catchability == "ar1" and (seen := [p.year for p in dataset.indices if p.series == name])
    }
    unsquared = settings.index_variance == "unsquared_cv"
    model = CatchFree(
        series=tuple(survey.name for survey in surveys.surveys),
        life=Life.of(stock),
        recruitment=settings.recruitment,
        recruitment_deviations=Deviations.of_recruitment(
            settings.recruitment_years or (eras.historic.stop, years[-1]), years, settings.bias_correction
        ),
        eras=eras,
        effort_throughout=settings.effort_throughout,
        ban_reference_years=settings.ban_reference_years if eras.ban else 1,
        f_deviations=Deviations("f", eras.modern, years),
        fishery=fishery.fishery,
        episodes=episodes,
        surveys=surveys.surveys,
        catchability_deviations=tuple(catchability.get(survey.name) for survey in surveys.surveys),
        fished_start=settings.start == "fished" if stock.fished_before is None else stock.fished_before,
        unsquared_cv=Tabled.of(
            "model.index_variance", (unsquared and not own.relative for own in surveys.surveys)
        ),
    )
    effort, own_prior = _effort(settings, eras, years, dataset), "phi1" in config.priors
    if settings.historic_effort == "file" and not own_prior:
        # The generic prior knows nothing of the file's unit.
        largest = effort[: len(eras.historic) + len(eras.modern) * settings.effort_throughout].max()
        effort = effort / largest
        notes.append(
            f"Effort is divided by its largest value, {largest:g}, so that its unit does not matter. A prior "
            "of your own on phi1 would be for the file's unit."
        )
    data = Data(observations_of(model.series, dataset.indices, years), effort)
    compensation = compensation_parameter(config, settings.recruitment)
    biology = [*model.life.parameters(stock), compensation]
    others = [*fishery.parameters, *surveys.parameters, *(episode.parameter for episode in episodes)]
    switched_off = {
        "phi2",
        "phi3",
        "first_effort",
        "m_exponent",
        "steepness",
        *episode_names,
        *fishery.switched_off,
        *surveys.switched_off,
    }
    for prefix in ("f", "recruitment", *(f"q_{identifier(name)}" for name in config.data.series)):
        switched_off |= {prefix, *deviation_names(prefix)}
    return protocol.Setup(
        model=model,
        data=data,
        parameters=[
            *_fishing_parameters(model, settings, stock),
            *biology,
            *_index_parameters(model, data, biology + others, surveys.labels),
            *extra_cv_parameters(config, INDICES_CV, surveys.indices),
            *others,
            *model.recruitment_deviations.parameters("Recruitment"),
            *(model.f_deviations.parameters("F") if eras.modern else []),
        ],
        units=_UNITS | {"length_at_age": stock.growth.length_unit},
        labels=fishery.labels | surveys.labels,
        reads={"indices", "effort"} if settings.historic_effort == "file" else {"indices"},
        series=protocol.SeriesKinds(normal={survey.name for survey in model.surveys if not survey.lognormal}),
        inference=protocol.ForInference(
            ceilings={"steepness": CURVES[settings.recruitment].steepest},
            switched_off=switched_off | names_in_any_form("maturity"),
            profiles=(
                Profile("natural_mortality", "m", 0.5),
                Profile("steepness", compensation.name, 2.0),
                Profile("ssb_current", None, 0.9),
            ),
            leading=() if own_prior else ("phi1",),
        ),
        verdict=protocol.ForVerdict(starts_unfished=not model.fished_start, ssb_is_depletion=True),
        report=protocol.ForReport(
            facts={
                "life_history": supplied_tables(stock),
                **{era: year_ranges(span) for era, span in eras._asdict().items()},
                "last_historic_year": eras.historic[-1],
                "recruitment_years": year_ranges(model.recruitment_deviations.active),
                "bias_corrected": settings.bias_correction,
                "blocks": fishery.facts,
                "fished_start": model.fished_start,
            },
            notes=notes + fishery.notes,
            cautions=_cautions(unsquared),
        ),
    )


def _eras(settings: Settings, years: range, dataset: Dataset, notes: list[str]) -> Eras:
    ban = settings.ban_year
    if ban is not None and ban > years[-1]:
        notes.append(f"model.ban_year, {ban}, is after the last year, so the model has no ban.")
    ban = years.stop if ban is None else min(ban, years.stop)
    if ban < years.stop and ban - settings.ban_reference_years < years[0]:
        raise SedarError(
            f"model.ban_year is {ban}, which leaves fewer than model.ban_reference_years "
            f"({settings.ban_reference_years}) years of fishing before it. Start the stock earlier, or "
            "change them."
        )
    modern = settings.modern_year
    if modern is None:
        telling = [point for point in dataset.indices if (point.cv or 0.0) < _VAGUE_CV] or dataset.indices
        modern = min(max(telling[0].year, years[1]), ban)
        notes.append(f"model.modern_year is not set, so the modern era begins in {modern}.")
    if modern <= years[0] or (settings.ban_year is not None and modern > settings.ban_year):
        raise SedarError(
            f"model.modern_year is {modern}. It must come after stock.first_year ({years[0]}), when the "
            "stock is unfished, and no later than model.ban_year."
        )
    modern = min(modern, ban)
    return Eras(range(years[0], modern), range(modern, ban), range(ban, years.stop))


def _effort(settings: Settings, eras: Eras, years: range, dataset: Dataset) -> np.ndarray:
    if settings.historic_effort == "constant":
        return np.ones(len(years))
    if settings.historic_effort == "ramp":
        return np.minimum(np.arange(1, len(years) + 1) / len(eras.historic), 1.0)
    needed = range(years[0], eras.modern.stop if settings.effort_throughout else eras.historic.stop)
    if missing := [year for year in needed if year not in dataset.effort]:
        raise SedarError(
            f"data.effort has no effort for {year_ranges(missing)}. Give a file of year,effort that covers "
            f"{year_ranges(needed)}, or set model.historic_effort to ramp or constant."
        )
    if not any(dataset.effort[year] for year in needed):
        raise SedarError(
            f"data.effort is 0 throughout {year_ranges(needed)}, so nothing is fished. Correct it."
        )
    if needed.stop <= years[-1] and not dataset.effort[needed[-1]]:
        raise SedarError(
            f"data.effort is 0 in {needed[-1]}, and all later F is a multiple of that year's. "
            "Give it a value above 0, or move model.modern_year."
        )
    return np.array([dataset.effort.get(year, 0.0) for year in years])


def _fishing_parameters(model: CatchFree, settings: Settings, stock: AgedStock) -> list[Parameter]:
    parameters = [Parameter("phi1", "F per unit of effort", closed=True)]
    if settings.f_prior == "natural_mortality":
        parameters = [replace(parameters[0], stated=stock.M, prior=_AROUND_M)]
    if model.fished_start and settings.historic_effort == "ramp":
        first = Parameter("first_effort", "Effort before the first year", upper=1, closed=True)
        parameters.append(replace(first, prior=_LONG_FISHED) if stock.fished_before else first)
    if model.eras.modern and not model.effort_throughout:
        parameters.append(Parameter("phi2", "Modern F over the last historic F", closed=True))
    if model.eras.ban:
        parameters.append(Parameter("phi3", "Share of F left under the ban", closed=True))
    return parameters


def _index_parameters(
    model: CatchFree, data: Data, known: list[Parameter], labels: dict[str, str]
) -> list[Parameter]:
    values = stated_values(known) | tables_in(model.life, model.surveys)
    with in_numpy():
        unfished = [survey.unfished(values, model.life(values)) for survey in model.surveys]
    parameters = []
    for row, (survey, deviations) in enumerate(
        zip(model.surveys, model.catchability_deviations, strict=True)
    ):
        if survey.relative:
            continue
        # The stated q puts the index's mean at half the unfished abundance, whatever its units.
        value, cv, used = (array[row] for array in data.observations)
        mean = np.average(value[used], weights=1 / (_USUAL_CV**2 + cv[used] ** 2))
        q = float(mean / (0.5 * unfished[row]))
        label = f"{labels[survey.name]}: catchability"
        own = [Parameter(f"q_{survey.selectivity.prefix}", label, q, role="q")]
        own += deviations.parameters(label, role="q") if deviations else []
        parameters += [replace(parameter, series=survey.name) for parameter in own]
    return parameters


def _cautions(unsquared: bool) -> dict[str, str]:
    if not unsquared:
        return {}
    caution = (
        "Each index's annual CV was added unsquared to its log variance, following SEDAR 47. That gives the "
        "indices less weight than their CVs imply, and the usual reading can change the status."
    )
    return {"Index variances": caution}
