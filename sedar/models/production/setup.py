"""Builds the production model for a stock."""

import math
from functools import partial

import numpy as np

from sedar.config.schema import Config
from sedar.errors import SedarError, suggest
from sedar.inputs.dataset import Dataset
from sedar.inputs.indices import IndexPoint
from sedar.models import protocol
from sedar.models.common import catches
from sedar.models.common.catches import CATCH, LOOSE_CV, SHORTFALL_CV, annual_catch, mass_units
from sedar.models.common.surveys import flat_at_zero, observations_of
from sedar.models.common.unreported import unrecorded
from sedar.models.production.catch_only_setup import set_up_catch_only
from sedar.models.production.equilibrium_fit import exhibits
from sedar.models.production.model import START, Drivers, Index, Production
from sedar.models.production.priors import NO_AGES, OF_STATE_SPACE, fixed_shape
from sedar.models.production.settings import Settings, is_catch_only
from sedar.models.production.state_space_setup import set_up_state_space
from sedar.models.protocol import BestFit, Data, Parameter, Profile
from sedar.text import identifier

_LARGEST_FIRST_BIOMASS = 3.0  # times the carrying capacity


def set_up(config: Config, dataset: Dataset) -> protocol.Setup:
    settings = config.model
    assert isinstance(settings, Settings)
    _check_first_biomass(config)
    if is_catch_only(config, dataset):
        return set_up_catch_only(config, settings, dataset)
    if settings.state_space:
        return set_up_state_space(config, settings, dataset, _indices(config, settings, dataset, []))
    return _set_up_aspic(config, settings, dataset)


def _set_up_aspic(config: Config, settings: Settings, dataset: Dataset) -> protocol.Setup:
    years = config.stock.years
    unit = config.data.mass_unit
    totals = annual_catch(dataset, years, 0.0)
    catch = np.array([totals[year][0] for year in years])
    no_fleets: tuple[list[str], np.ndarray, list[IndexPoint]] = [], np.zeros((0, len(years))), []
    by_effort = settings.conditioned_on == "effort"
    fleets, effort, fleet_catches = catches.fleets_with_effort(dataset, years) if by_effort else no_fleets
    indices = _indices(config, settings, dataset, fleets)
    catch_labels = {catches.catch_row(name): f"Catch: {name}" for name in fleets} or {CATCH: "Catch"}
    model = Production(
        series=(*indices, *catch_labels),
        indices=tuple(indices.values()),
        fleets=tuple((name, f"f_{identifier(name)}") for name in fleets),
        shape=fixed_shape(settings),
        continuous=settings.time == "continuous",
        absolute_values=settings.objective == "least_absolute_values",
        process_error=settings.process_error,
        largest_f=settings.largest_f,
    )
    weights = np.array([settings.weights.get(name, 1.0) for name in (*indices, *(fleets or [CATCH]))])
    drivers = Drivers(catch, effort, weights, settings.initial_penalty or None)

    def data_with(cv: float) -> Data:
        points = fleet_catches or catches.exact_points(years, catch, cv)
        return Data(observations_of(model.series, [*dataset.indices, *points], years), drivers)

    exact = set() if by_effort else {CATCH}
    normal = {name for name, index in indices.items() if not index.lognormal}
    labels = {name: config.data.series[name].label or name for name in indices}
    errors = {f"{name}_{scale}" for name in ("process", "observation") for scale in ("sd", "precision")}
    leading = settings.leading
    return protocol.Setup(
        model=model,
        data=data_with(SHORTFALL_CV),
        parameters=_parameters(settings, model, catch, years, unit),
        units=mass_units(unit, *catch_labels),
        labels=labels | {CATCH: "Catch", START: "Penalty on the first biomass"} | catch_labels,
        reads={"catch", "indices", "effort"},
        series=protocol.SeriesKinds(normal=normal, exact=exact, catch=exact),
        inference=protocol.ForInference(
            switched_off={"shape", "r", "process_innovations", *errors, *OF_STATE_SPACE},
            looser_data=() if by_effort else (data_with(LOOSE_CV),),
            leading=(leading, "carrying_capacity"),
            profiles=(Profile("b0", "carrying_capacity", 0.7), Profile(leading, leading, 0.4)),
            fault=None if by_effort else partial(_shortfall, catch, years, unit),
        ),
        verdict=protocol.ForVerdict(unreported=unrecorded(dataset.removals, years)),
        report=_for_report(config, dataset, model),
    )


def _for_report(config: Config, dataset: Dataset, model: Production) -> protocol.ForReport:
    notes = []
    if config.stock.M is not None or config.stock.growth is not None:
        notes.append(
            "This model has no natural mortality and no ages, so stock.M and the life history have no "
            "effect on its fit."
        )
    indices = model.series[: len(model.indices)]
    if in_numbers := [name for name in indices if config.data.series[name].units == "numbers"]:
        notes.append(f"Indices in numbers are taken to follow biomass: {', '.join(in_numbers)}.")
    future = "The stock grows with no chance variation, so the spread is that of the parameters alone."
    return protocol.ForReport(
        left_out=[
            NO_AGES,
            "Profiles over M and steepness: it has neither, so they are over its size and its productivity.",
        ],
        exhibits=partial(exhibits, model, dataset, config.data.mass_unit),
        facts={
            "no_life_history": True,
            "f_is": f"Catch over the {'mean' if model.continuous else 'starting'} biomass",
            "future": "Biomass varies by chance as much as in the fit." if model.process_error else future,
            "fleets": [name for name, _ in model.fleets],
        },
        notes=notes,
    )


def _check_first_biomass(config: Config) -> None:
    prior = config.priors.get("initial_depletion")
    if prior and (first := prior.centre or prior.lower or 0.0) > _LARGEST_FIRST_BIOMASS:
        raise SedarError(
            f"priors.initial_depletion: {first:g} starts the stock at {first:g} times its carrying capacity. "
            "Give a share, such as 0.5 for 50%."
        )


def _indices(config: Config, settings: Settings, dataset: Dataset, fleets: list[str]) -> dict[str, Index]:
    for key in ("timing", "weights", "absolute"):
        for name in getattr(settings, key):
            if name not in (known := [*config.data.series, *fleets]):
                raise SedarError(f"model.{key} names '{name}', which is no series. {suggest(name, known)}")
    if settings.process_error and settings.objective == "least_absolute_values":
        raise SedarError(
            "model.process_error has too many parameters for least absolute values. Use least_squares."
        )
    indices = {}
    for name, series in config.data.fitted_series.items():
        if series.catchability != "constant" or (fleets and series.catch_per_effort):
            varies = series.catchability != "constant"
            cause = "takes only constant catchability" if varies else "would fit the catch twice"
            raise SedarError(
                f"data.series.{name}: this set-up {cause}. Change the series, or put it in data.drop."
            )
        observed = [point.value for point in dataset.indices if point.series == name]
        if any(observed):
            scale = "absolute" if name in settings.absolute else "free"
            scale = "relative" if series.relative_to_unfished else scale
            timing = settings.timing.get(name, "mean" if settings.time == "continuous" else "start")
            indices[name] = Index(timing, scale, series.error == "lognormal")
        elif observed:
            raise flat_at_zero(name)
    if not (indices or fleets):
        raise SedarError(
            "No index has values in the stock's years. Add one, or set model.conditioned_on=effort. For "
            "advice from the catch alone, assume a depletion, as with "
            "'priors.depletion={distribution: beta, centre: 0.4, sd: 0.1}'."
        )
    return indices


def _parameters(
    settings: Settings, model: Production, catch: np.ndarray, years: range, unit: str
) -> list[Parameter]:
    def error(name: str, words: str) -> Parameter:
        if settings.errors_as == "precision":
            return Parameter(f"{name}_precision", f"Precision of {words}")
        return Parameter(f"{name}_sd", f"SD of {words}", closed=True)

    process = [
        error("process", "process error"),
        Parameter("process_innovations", "Process errors", lower=-math.inf, years=years),
    ]
    return [
        Parameter("msy", f"MSY ({unit})", float(catch.mean()))
        if settings.leading == "msy"
        else Parameter("r", "Intrinsic growth rate"),
        Parameter("carrying_capacity", f"Carrying capacity ({unit})", 10 * float(catch.max())),
        Parameter("initial_depletion", "First biomass over carrying capacity", 1.0),
        *([Parameter("shape", "Shape of the production curve", 2.0)] if model.shape is None else []),
        *(
            Parameter(key, f"{name}: mean F", 0.2 / len(model.fleets), role="fleet_f")
            for name, key in model.fleets
        ),
        error("observation", "observations, beyond any stated CV"),
        *process * model.process_error,
    ]


def _shortfall(catch: np.ndarray, years: range, unit: str, best: BestFit) -> str | None:
    short = np.flatnonzero(best.expected[-1] < 0.95 * catch)
    if not len(short):
        return None
    return catches.unmet_catch(catches.runs_short(years, catch, best.expected[-1], short[0], unit))
