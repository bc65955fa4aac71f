"""Reads the files other than indices: catch, effort, observations of F, ages and published trajectories."""

from typing import NamedTuple

from sedar.inputs.table import Table
from sedar.quantities import QUANTITIES


class CatchPoint(NamedTuple):
    fleet: str
    year: int
    catch: float
    cv: float | None
    note: str  # marks a value that is not a record, such as "interpolated"


class RatePoint(NamedTuple):
    year: int
    f: float
    cv: float


class AgeCount(NamedTuple):
    series: str
    year: int
    age: int
    fish: float


class PublishedPoint(NamedTuple):
    name: str
    year: int
    value: float


def read_catch(table: Table) -> list[CatchPoint]:
    table.expect(["year", "catch"], ["fleet", "cv", "note"])
    points = []
    for row in table.once_a_year("fleet"):
        catch = row.amount("catch")
        if catch is None:
            raise row.error("catch is missing. Give the amount, or 0 if nothing was caught.")
        fleet, note = row.cells.get("fleet") or "all fleets", row.cells.get("note", "")
        points.append(CatchPoint(fleet, row.year, catch, row.cv("cv"), note))
    return points


def read_effort(table: Table) -> dict[int, float]:
    table.expect(["year", "effort"])
    return {row.year: effort for row in table.once_a_year() if (effort := row.amount("effort")) is not None}


def read_f_observations(table: Table, default_cv: float | None) -> list[RatePoint]:
    table.expect(["year", "f"], ["cv"])
    points = []
    for row in table.once_a_year():
        f, cv = row.amount("f"), row.cv("cv") or default_cv
        if f is None:
            continue
        if f == 0:
            raise row.error("f is 0, which a lognormal error cannot fit. Leave it blank.")
        if cv is None:
            raise row.error("f has no CV above 0. Add a cv column, or set data.f_cv.")
        points.append(RatePoint(row.year, f, cv))
    return points


def read_ages(table: Table, series: str, first_age: int) -> list[AgeCount]:
    table.expect(["year", "age", "count"])
    counts = []
    for row in table.once_a_year("age"):
        age, count = row.number("age"), row.amount("count")
        if age is None or not age.is_integer() or age < first_age:
            raise row.error(
                f"age is '{row.cells['age']}'. Write a whole age from stock.first_age, {first_age}, upward."
            )
        if count is None:
            raise row.error("count is missing. Give the number of fish, or 0.")
        counts.append(AgeCount(series, row.year, int(age), count))
    return counts


def read_published(table: Table) -> list[PublishedPoint]:
    table.expect(["year"], QUANTITIES)
    return [
        PublishedPoint(column, row.year, value)
        for row in table.once_a_year()
        for column in table.columns
        if column != "year" and (value := row.amount(column)) is not None
    ]
