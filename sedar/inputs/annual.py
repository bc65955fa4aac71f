"""Reads catch, effort and published trajectories."""

from typing import NamedTuple

from sedar.inputs.table import Table
from sedar.quantities import QUANTITIES


class CatchPoint(NamedTuple):
    fleet: str
    year: int
    catch: float
    cv: float | None


class PublishedPoint(NamedTuple):
    name: str
    year: int
    value: float


def read_catch(table: Table) -> list[CatchPoint]:
    table.expect(["year", "catch"], ["fleet", "cv"])
    points = []
    for row in table.once_a_year("fleet"):
        catch = row.amount("catch")
        if catch is None:
            raise row.error("catch is missing. Give the amount, or 0 if nothing was caught.")
        points.append(CatchPoint(row.cells.get("fleet") or "all fleets", row.year, catch, row.amount("cv")))
    return points


def read_effort(table: Table) -> dict[int, float]:
    table.expect(["year", "effort"])
    return {row.year: effort for row in table.once_a_year() if (effort := row.amount("effort")) is not None}


def read_published(table: Table) -> list[PublishedPoint]:
    table.expect(["year"], QUANTITIES)
    return [
        PublishedPoint(column, row.year, value)
        for row in table.once_a_year()
        for column in table.columns
        if column != "year" and (value := row.amount(column)) is not None
    ]
