"""Catch and effort on the model's years, and the units of results that take their scale from the catch."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from sedar.config.schema import Config
from sedar.config.stock import Stock
from sedar.errors import SedarError, suggest
from sedar.inputs.amounts import ALL_FLEETS, CatchPoint
from sedar.inputs.dataset import Dataset
from sedar.inputs.indices import IndexPoint
from sedar.inputs.removals import Fate
from sedar.inputs.spans import year_ranges

CATCH = "(catch)"  # a row of the observations
# An exact catch is met wherever it can be. Elsewhere this small CV leads the search back to a larger stock.
SHORTFALL_CV = 0.01
LOOSE_CV = 0.3  # of the catch in a first, easier fit
_SPAWNING = ("ssb", "ssb_current", "ssb_ref", "msst", "b0")


def mass_units(unit: str, *rows: str) -> dict[str, str]:
    names = (*_SPAWNING, "msy", "total_biomass", "vulnerable_biomass", "harvest")
    return dict.fromkeys((*names, *(f"series:{row}" for row in rows)), unit)


def spawning_units(stock: Stock, unit: str) -> dict[str, str]:
    """A supplied fecundity takes the place of a weight in kg, so SSB is then not a mass."""
    if not stock.fecundity:
        return {}
    return dict.fromkeys(_SPAWNING, stock.fecundity.unit or f"{unit}, counting fecundity as kg")


def refuse_unread_removals(config: Config, dataset: Dataset, reads: Collection[str]) -> None:
    """A model that takes its scale from the catch must take all of it, or its catch limits are too low."""
    removals = dataset.removals
    counted = removals.killed.counted
    if "catch" in reads and counted and "landed_numbers" not in reads:
        raise SedarError(
            f"data.landed_numbers{_file(dataset, 'data.landed_numbers')}: this model cannot weigh fish that "
            "were counted, and would fit the rest as the whole catch. Move them into data.catch, with a "
            "column 'mean weight (kg)'; or use ssra, sra or catchatage, which weigh them."
        )
    if "catch" in reads and removals.that_are(Fate.DISCARDED) and "discards" not in reads:
        raise SedarError(
            f"data.discards{_file(dataset, 'data.discards')}: this model cannot tell how many of these fish "
            "died, and would fit the landings as the whole catch. Give them as data.releases, with their "
            "mortality and mean weight; or use catchatage. Only if none died, set data.discards=null."
        )
    with_effort = {point.fleet for point in dataset.fleet_effort if point.catch}
    for name, series in config.data.fitted_series.items():
        if series.catch_per_effort and counted and with_effort & {ALL_FLEETS, *counted.fleets}:
            raise SedarError(
                f"data.series.{name}.catch_per_effort would divide only the catch that was weighed by the "
                "effort of all. Give that index as a file, or move the counted fish into data.catch."
            )


def _file(dataset: Dataset, key: str) -> str:
    return "".join(f" ({file.name})" for file in dataset.files if file.key == key)


def with_counted_landings(dataset: Dataset, weight: float) -> Dataset:
    """With landings in numbers added to the catch, at this weight for each fish."""
    killed = dataset.removals.killed
    weighed = {(row.fleet, row.year) for row in killed.that_are(Fate.LANDED).weighed if row.amount.value}
    for row in killed.counted:
        if row.amount.value and (row.fleet, row.year) in weighed:
            raise SedarError(
                f"'{row.fleet}' has landings in both data.catch and data.landed_numbers for {row.year}. "
                "Keep one or, if they are of different fleets, name those in a fleet column."
            )
    counted = [point._replace(catch=point.catch * weight) for point in killed.counted.points()]
    return replace(dataset, catch=dataset.catch + counted)


def annual_catch(dataset: Dataset, years: range, default_cv: float) -> dict[int, tuple[float, float]]:
    """Each year's total weight and its CV, the fleets' errors being independent."""
    points = dataset.removals.killed.weighed.points()
    by_year = defaultdict(list)
    named = _file(dataset, "data.catch")
    for point in points:
        by_year[point.year].append(point)
    if missing := [year for year in years if year not in by_year]:
        raise SedarError(
            f"data.catch{named} has no catch for {year_ranges(missing)}, and this model needs every year. "
            "Give a file of year,catch, with 0 where nothing was caught, or change the stock's years."
        )
    if not any(point.catch for point in points):
        raise SedarError(
            "data.catch: every catch is 0, so nothing sets the stock's size. Use a model that needs no catch."
        )
    totals = {}
    for year, by_fleet in by_year.items():
        total = sum(point.catch for point in by_fleet)
        # SE of the total = √ Σ (catch × CV)²
        error = math.hypot(*(point.catch * (point.cv or default_cv) for point in by_fleet))
        cv = error / total if total and any(point.cv for point in by_fleet) else default_cv
        totals[year] = total, cv
    return totals


def exact_points(years: range, catch: np.ndarray, cv: float = SHORTFALL_CV) -> list[IndexPoint]:
    """The observations of the row CATCH, in the years that have any."""
    return [IndexPoint(CATCH, year, weight, cv) for year, weight in zip(years, catch, strict=True) if weight]


def runs_short(years: range, catch: np.ndarray, taken: np.ndarray, position: int, unit: str) -> str:
    return f"runs short in {years[position]}, taking {taken[position]:,.6g} of {catch[position]:,.6g} {unit}"


def unmet_catch(sign: str) -> str:
    """The fault of a best fit that shows this sign, such as that it `runs_short`."""
    return (
        f"data.catch: no stock within the priors' bounds could supply this catch. The best fit {sign}. "
        "Check that year's catch and data.catch_unit."
    )


def catch_row(fleet: str) -> str:
    return f"(catch: {fleet})"


def fleets_with_effort(dataset: Dataset, years: range) -> tuple[list[str], np.ndarray, list[IndexPoint]]:
    """The fleets, their effort [fleet, year] over its mean, and their catches as observations."""
    annual_catch(dataset, years, 0.0)  # This refuses a year with no record.
    weighed = dataset.removals.killed.weighed.points()
    catch = {(point.fleet, point.year): point for point in weighed}
    effort = {(point.fleet, point.year): point.catch for point in dataset.fleet_effort}
    fleets = _fleets(weighed)
    with_effort = _fleets(dataset.fleet_effort)
    if len(fleets) == len(with_effort) == 1:
        effort = {(fleets[0], year): value for (_, year), value in effort.items()}
    elif unmatched := [name for name in fleets + with_effort if name not in set(fleets) & set(with_effort)]:
        raise SedarError(
            f"data.effort and data.catch must have the same fleets, and only one has '{unmatched[0]}'. "
            f"Give year,fleet,effort for each. {suggest(unmatched[0], fleets)}"
        )
    table = np.array([[effort.get((fleet, year), 0.0) for year in years] for fleet in fleets])
    for fleet, row in zip(fleets, table, strict=True):
        caught = [(fleet, year) in catch and catch[fleet, year].catch > 0 for year in years]
        if odd := [year for year, some, fished in zip(years, caught, row > 0, strict=True) if some != fished]:
            raise SedarError(
                f"data.effort: '{fleet}' has catch without effort, or effort without catch, in "
                f"{year_ranges(odd)}. Give both, or declare a rule under data.fill."
            )
    points = [IndexPoint(catch_row(p.fleet), p.year, p.catch, p.cv) for p in weighed if p.catch]
    return fleets, table / table.mean(axis=1, keepdims=True), points


def _fleets(points: Sequence[CatchPoint]) -> list[str]:
    return list(dict.fromkeys(point.fleet for point in points if point.catch))


def peak_catch(catch: np.ndarray) -> float:
    """The mean of the five largest catches."""
    return float(np.sort(catch[catch > 0])[-5:].mean())
