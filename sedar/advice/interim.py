"""What is caught between the last year of the data and the first year of advice."""

from typing import NamedTuple

from sedar.advice.fishery import ManagedFishery
from sedar.advice.forecast import Fished, Fishing, Forecast
from sedar.errors import SedarError, suggest
from sedar.inference.problem import Problem
from sedar.inputs.spans import year_ranges
from sedar.status.fit import AssessedDraws

_KEY = "stock.projection.interim_catch"
AfterInterim = tuple[Forecast, list[Fished]]  # that for the first year of advice, and the years before it


class Interim(NamedTuple):
    year: int
    fishing: Fishing
    tonnes: float | None  # None where it differs among the draws
    source: str  # where the catch comes from, in words for the report
    stated: bool  # whether the user stated all of it


def interim_years(fishery: ManagedFishery) -> list[Interim]:
    stock = fishery.stock
    years = range(stock.last_year + 1, stock.projection.years_of_advice(stock.last_year)[0])
    return [_one_year(fishery, year, stock.projection.interim_catch.get(year)) for year in years]


def after_interim(problem: Problem, draws: AssessedDraws, chance: bool = True) -> AfterInterim:
    plan = [year.fishing for year in interim_years(ManagedFishery.of(problem))]
    return Forecast.of(problem, draws, chance).through(plan)


def caution_on_interim(fishery: ManagedFishery, interim: list[Fished]) -> dict[str, str]:
    """By topic. It names the first year whose catch many draws cannot supply."""
    for year, fished in zip(interim_years(fishery), interim, strict=True):
        short = (fished.catch < 0.99 * year.fishing.amount).mean()
        if year.fishing.of == "catch" and short > 0.05:
            text = f"In {short:.0%} of draws the stock cannot supply the catch of {year.year}."
            return {"Interim catch": f"{text} Check {_KEY} and its unit."}
    return {}


def _one_year(fishery: ManagedFishery, year: int, stated: float | dict[str, float] | None) -> Interim:
    recent = _recent_catches(fishery)
    mean = f"the mean catch of {year_ranges(fishery.recent_years)}"
    shares: tuple[float, ...] = ()
    unstated_fleets = []
    if isinstance(stated, dict):
        by_fleet = _by_fleet(fishery, year, stated, recent)
        catch = sum(by_fleet.values())
        unstated_fleets = [fleet for fleet in by_fleet if fleet not in stated and by_fleet[fleet]]
        source = f"stated, but for {', '.join(unstated_fleets)}: {mean}" if unstated_fleets else "stated"
        if catch:
            shares = tuple(by_fleet.get(fleet.name, 0.0) / catch for fleet in fishery.fleets)
    elif stated is not None:
        catch = stated
        source = "stated"
    elif not fishery.has_scale:
        return Interim(year, Fishing("f_current", 1.0), None, "the current F", stated=False)
    elif None in recent.values():
        return Interim(year, Fishing("recent_catch", 1.0), None, f"{mean}, as the model weighs it", False)
    else:
        catch = sum(filter(None, recent.values()))
        source = mean
    fishing = Fishing("catch", fishery.in_advice_unit(catch, _KEY), shares)
    is_all_stated = stated is not None and not unstated_fleets
    return Interim(year, fishing, fishery.stated(catch).tonnes, source, is_all_stated)


def _recent_catches(fishery: ManagedFishery) -> dict[str, float | None]:
    """The mean of each fleet that advice applies to, or None if some of its fish were only counted."""
    years = fishery.recent_years
    means: dict[str, float | None] = {}
    for fleet in fishery.directed_fleets or dict.fromkeys(row.fleet for row in fishery.limited):
        caught = fishery.limited.by(fleet).during(years)
        means[fleet] = None if caught.counted else caught.total(fishery.unit) / len(years)
    return means


def _by_fleet(
    fishery: ManagedFishery, year: int, stated: dict[str, float], recent: dict[str, float | None]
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
