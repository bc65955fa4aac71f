"""Builds the production model for a stock."""

import math
from functools import partial

import numpy as np

from sedar.config.schema import Config
from sedar.errors import SedarError, suggest
from sedar.inputs.dataset import Dataset
from sedar.inputs.indices import IndexPoint
from sedar.models.common.catches import (
    CATCH,
    SHORTFALL_CV,
    annual_catch,
    catch_row,
    fleets_with_effort,
    mass_units,
)
from sedar.models.common.surveys import observations_of
from sedar.models.common.unreported import unrecorded
from sedar.models.production.catch_only_setup import set_up_catch_only
from sedar.models.production.equilibrium_fit import exhibits
from sedar.models.production.model import START, Drivers, Index, Production
from sedar.models.production.priors import fixed_shape
from sedar.models.production.settings import Settings, is_catch_only
from sedar.models.production.state_space_setup import set_up_state_space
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
from sedar.text import identifier

_LARGEST_FIRST_BIOMASS = 3.0  # times the carrying capacity


def set_up(config: Config, dataset: Dataset) -> Setup:
    settings, years, unit = config.model, config.stock.years, config.data.mass_unit
    assert isinstance(settings, Settings)
    _check_first_biomass(config)
    if is_catch_only(config, dataset):
        return set_up_catch_only(config, settings, dataset)
    if settings.state_space:
        return set_up_state_space(config, settings, dataset, _indices(config, settings, dataset, []))
    totals = annual_catch(dataset, years, 0.0)
    catch = np.array([totals[year][0] for year in years])
    by_effort = settings.conditioned_on == "effort"
    fleets, effort, points = (
        fleets_with_effort(dataset, years) if by_effort else ([], np.zeros((0, len(years))), [])
    )
    indices = _indices(config, settings, dataset, fleets)
    rows = [*map(catch_row, fleets)] or [CATCH]
    model = Production(
        series=(*indices, *rows),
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
        own = points or [
            IndexPoint(CATCH, year, each, cv) for year, each in zip(years, catch, strict=True) if each
        ]
        return Data(observations_of(model.series, [*dataset.indices, *own], years), drivers)

    notes = [
        "This model has no natural mortality and no ages, so stock.M and the life history have no "
        "effect on its fit."
    ]
    unused = [name for name in indices if config.data.series[name].units == "numbers"]
    return Setup(
        model=model,
        data=data_with(SHORTFALL_CV),
        parameters=_parameters(settings, model, catch, years, unit),
        units=mass_units(unit, *rows),
        labels={name: config.data.series[name].label or name for name in indices}
        | {CATCH: "Catch", START: "Penalty on the first biomass"}
        | {catch_row(name): f"Catch: {name}" for name in fleets},
        reads={"catch", "indices", "effort"},
        series=SeriesKinds(
            normal={name for name, index in indices.items() if not index.lognormal},
            exact=set() if by_effort else {CATCH},
            catch=set() if by_effort else {CATCH},
        ),
        inference=ForInference(
            looser_data=() if by_effort else (data_with(0.3),),
            fault=None if by_effort else partial(_shortfall, catch, years, unit),
            switched_off={
                "shape",
                "r",
                "msy",
                "process_innovations",
                *(f"{a}_{b}" for a in ("process", "observation") for b in ("sd", "precision")),
            },
            profiles=(
                Profile("b0", "carrying_capacity", 0.7),
                Profile(settings.leading, settings.leading, 0.4),
            ),
            leading=(settings.leading, "carrying_capacity"),
        ),
        verdict=ForVerdict(unreported=unrecorded(dataset.removals, years)),
        report=ForReport(
            left_out=[
                "Numbers, recruits, selectivity, SPR and yield per recruit: the model has one biomass and "
                "no ages.",
                "Profiles over M and steepness: it has neither, so they are over its size and its "
                "productivity.",
            ],
            exhibits=partial(exhibits, model, dataset, unit),
            facts={
                "no_life_history": True,
                "f_is": f"Catch over the {'mean' if model.continuous else 'starting'} biomass",
                "future": "Biomass varies by chance as much as in the fit."
                if model.process_error
                else "The stock grows with no chance variation, so the spread is that of the parameters "
                "alone.",
                "fleets": fleets,
            },
            notes=notes * (config.stock.M is not None or config.stock.growth is not None)
            + ([f"Indices in numbers are taken to follow biomass: {', '.join(unused)}."] if unused else []),
        ),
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
            cause = (
                "takes only constant catchability"
                if series.catchability != "constant"
                else "would fit the catch twice"
            )
            raise SedarError(
                f"data.series.{name}: this set-up {cause}. Change the series, or put it in data.drop."
            )
        if any(point.series == name and point.value for point in dataset.indices):
            scale = (
                "relative"
                if series.relative_to_unfished
                else "absolute"
                if name in settings.absolute
                else "free"
            )
            timing = settings.timing.get(name, "mean" if settings.time == "continuous" else "start")
            indices[name] = Index(timing, scale, series.error == "lognormal")
        elif any(point.series == name for point in dataset.indices):
            raise SedarError(
                f"data.series.{name}: every value is 0, so it shows no trend. Put it in data.drop."
            )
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
    if not len(short := np.flatnonzero(best.expected[-1] < 0.95 * catch)):
        return None
    return (
        f"data.catch: no stock within the priors' bounds could supply this catch. The best fit runs short in "
        f"{years[short[0]]}, taking {best.expected[-1, short[0]]:,.6g} of {catch[short[0]]:,.6g} "
        f"{unit}. Check that year's catch."
    )
