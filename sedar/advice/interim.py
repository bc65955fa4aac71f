"""What is caught between the last year of the data and the first year of advice."""

from typing import NamedTuple

from sedar.advice.fishery import Fishery
from sedar.advice.forecast import Fished, Fishing, Forecast
from sedar.errors import SedarError, suggest
from sedar.inference.problem import Problem
from sedar.inputs.spans import year_ranges
from sedar.status.fit import Sample

_KEY = "stock.projection.interim_catch"


class Interim(NamedTuple):
    year: int
    fishing: Fishing
    tonnes: float | None  # None where it differs among the draws
    source: str  # where that comes from, in words for the report
    stated: bool  # all of it, by the user


def interim_years(fishery: Fishery) -> list[Interim]:
    stock = fishery.stock
    years = range(stock.last_year + 1, stock.projection.years_of_advice(stock.last_year)[0])
    return [_one_year(fishery, year, stock.projection.interim_catch.get(year)) for year in years]


def after_interim(problem: Problem, sample: Sample, chance: bool = True) -> tuple[Forecast, list[Fished]]:
    """The forecast for the first year of advice, and the years before it."""
    plan = [year.fishing for year in interim_years(Fishery.of(problem))]
    return Forecast.of(problem, sample, chance).through(plan)


def _one_year(fishery: Fishery, year: int, stated: float | dict[str, float] | None) -> Interim:
    recent = _recent_catches(fishery)
    mean = f"the mean catch of {year_ranges(fishery.recent_years)}"
    shares: tuple[float, ...] = ()
    if isinstance(stated, dict):
        by_fleet = _by_fleet(fishery, year, stated, recent)
        catch = sum(by_fleet.values())
        others = [fleet for fleet in by_fleet if fleet not in stated and by_fleet[fleet]]
        source = f"stated, but for {', '.join(others)}: {mean}" if others else "stated"
        if catch:
            shares = tuple(by_fleet.get(fleet.name, 0.0) / catch for fleet in fishery.fleets)
    elif stated is not None:
        catch, source = stated, "stated"
    elif not fishery.has_scale:
        return Interim(year, Fishing("f_current", 1.0), None, "the current F", stated=False)
    elif None in recent.values():
        return Interim(year, Fishing("recent_catch", 1.0), None, f"{mean}, as the model weighs it", False)
    else:
        catch, source = sum(filter(None, recent.values())), mean
    amount = fishery.stated(catch)
    fishing = Fishing("catch", fishery.in_advice_unit(amount, _KEY), shares)
    return Interim(year, fishing, amount.tonnes, source, stated=source == "stated")


def _recent_catches(fishery: Fishery) -> dict[str, float | None]:
    """The mean of each fleet that advice applies to. None: some of its fish were counted, not weighed."""
    years = fishery.recent_years
    directed = [fleet.name for fleet in fishery.fleets if not fleet.bycatch]
    means: dict[str, float | None] = {}
    for fleet in directed or dict.fromkeys(row.fleet for row in fishery.limited):
        caught = fishery.limited.by(fleet).during(years)
        means[fleet] = None if caught.counted else caught.total(fishery.unit) / len(years)
    return means


def _by_fleet(
    fishery: Fishery, year: int, stated: dict[str, float], recent: dict[str, float | None]
) -> dict[str, float]:
    """A fleet that is not stated takes its recent mean."""
    fleets = fishery.fleets
    for name in stated:
        if any(fleet.name == name and fleet.bycatch for fleet in fleets):
            raise SedarError(f"{_KEY}.{year}: '{name}' is bycatch, which stays at its recent F. Remove it.")
        if name not in recent:
            raise SedarError(
                f"{_KEY}.{year}: the catch has no fleet '{name}'. {suggest(name, recent)} Or give the year's "
                "total."
            )
        if fleets and stated[name] and recent[name] == 0:
            raise SedarError(
                f"{_KEY}.{year}: '{name}' has not fished lately, so it has no F to project. Give the year's "
                "total."
            )
    catches = {}
    for name, mean in recent.items():
        if (catch := stated.get(name, mean)) is None:
            raise SedarError(
                f"{_KEY}.{year}: '{name}' has no recent landings in weight to take the mean of. "
                "State its catch."
            )
        catches[name] = catch
    return catches
