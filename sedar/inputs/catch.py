"""Reads catches, long (`year,catch`, perhaps with `fleet`) or wide (one column for each fleet)."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

from sedar.config.data import Data
from sedar.inputs.headers import owner_and_role, plain, unbracketed
from sedar.inputs.masses import mass_factor, weighed, without_unit
from sedar.inputs.spans import year_ranges
from sedar.inputs.table import ERRORS, Column, Row, Table

CATCHES = ("catch", "landings")
ALL_FLEETS = "all fleets"
_NOT_CATCH = re.compile(
    r"(^|_)(effort|trips|hooks|days|vessels|boats|price|revenue|value|cpue|index|length|quota|acl|act|tac|abc|ofl|limit)(_|$)"
)
_TOTAL = re.compile(r"(^|_)((sub)?totals?|all|combined|sum|overall|both)(_|$)")


class CatchPoint(NamedTuple):
    fleet: str
    year: int
    catch: float
    cv: float | None
    note: str  # marks a value that is not a record, such as "interpolated"


def read_catch(table: Table, data: Data, years: range) -> list[CatchPoint]:
    """In `data.catch_unit`, converted from any other unit that the table states."""
    fleets, units = table.find("fleet"), table.find("unit", "units")
    note = next((column for column in table.columns if plain(column.heading) in ("note", "flag")), None)
    columns, errors, total = _columns(table, data, is_long=fleets is not None)
    table.leave_all_but(
        fleets, units, note, total, *columns.values(), *errors.values(), known=["cv", "fleet"]
    )
    several = len(set(fleets.cells if fleets else ())) > 1
    factors: dict[tuple[Column, str], float] = {}

    def factor(row: Row, column: Column) -> float:
        if (key := (column, row.text(units))) not in factors:
            factors[key] = mass_factor(table, column, row, units, data.catch_unit or "t")
        return factors[key]

    _refuse_restated(table, list(columns.values()), factor)
    spellings: dict[str, str] = {}
    found: dict[str, list[tuple[Row, CatchPoint | None]]] = defaultdict(list)
    for row in table.once_a_year(fleets):
        if fleets and not row.text(fleets):
            raise row.error("the fleet has no name. Write it on every row.")
        if several and _TOTAL.search(plain(row.text(fleets))):
            raise row.error(
                f"the fleet '{row.text(fleets)}' would count the others twice. Remove its rows, or rename it."
            )
        for name, column in columns.items():
            fleet = row.text(fleets) or name
            fleet, catch, error = (
                spellings.setdefault(plain(fleet) or fleet, fleet),
                row.amount(column),
                errors.get(name),
            )
            cv = row.cv(error, owner_and_role(error.heading)[1], catch) if error and catch else None
            point = (
                None
                if catch is None
                else CatchPoint(fleet, row.year, catch * factor(row, column), cv, row.text(note))
            )
            found[fleet].append((row, point))
        if total and (stated := row.amount(total)) is not None:
            parts = sum((row.amount(column) or 0) * factor(row, column) for column in columns.values())
            if not math.isclose(parts / factor(row, total), stated, rel_tol=0.01, abs_tol=len(columns) / 2):
                raise row.error(
                    f"{total.heading} is not the sum of {', '.join(columns)}. Keep either it or them."
                )
    for fleet, own in found.items():
        summed = {row.year for row in table.rows if row.year in years and len(found) > 1}
        rule = data.fill.get(fleet)
        _refuse_gaps(table, fleet, own, summed, set(range(rule.years[0], rule.years[1] + 1) if rule else ()))
    points = [point for own in found.values() for _, point in own if point]
    _refuse_unnamed_total(table, points)
    return points


def _columns(
    table: Table, data: Data, is_long: bool
) -> tuple[dict[str, Column], dict[str, Column], Column | None]:
    """Each fleet's column of catch and of its error, and any column of their total."""
    # A column named after an index is that index if another is named as the catch, and else a fleet.
    shared = any(without_unit(column.heading) in CATCHES for column in table.columns)
    series = {
        plain(text) for name, each in data.series.items() for text in (name, each.label or name) if shared
    }
    columns: dict[str, Column] = {}
    errors: dict[str, Column] = {}
    last = None
    for column in table.columns:
        owner, role = owner_and_role(column.heading)
        if column == table.years or column.meaning in ("fleet", "note", "count", "unit", "units"):
            continue
        if role in ERRORS:
            named = (
                [name for name in columns if without_unit(name) == without_unit(owner)] if owner else [last]
            )
            errors |= {name: column for name in named if name and name not in errors}
        elif without_unit(column.heading) in CATCHES or (
            column.is_numeric
            and owner not in series
            and not _NOT_CATCH.search(plain(unbracketed(column.heading)))
        ):
            if (last := column.heading) in columns:
                raise table.error(f"two columns are named '{last}'. Name each after its fleet.")
            columns[last] = column
        else:
            last = None
    if not columns:
        columns = {ALL_FLEETS: table.need("catch", "value")}
    wholes = [
        name for name in columns if without_unit(name) == "catch" or _TOTAL.search(plain(unbracketed(name)))
    ]
    if len(wholes) > 1:
        raise table.error(
            f"'{wholes[0]}' and '{wholes[1]}' could both be the whole catch. Rename or remove one."
        )
    if len(columns) == 1 or (wholes and (is_long or without_unit(wholes[0]) == "catch")):
        (name,) = wholes or columns
        error = errors.get(name) or (table.find(*ERRORS) if is_long else None)
        return {ALL_FLEETS: columns[name]}, {ALL_FLEETS: error} if error else {}, None
    if is_long:
        raise table.error(
            f"{' and '.join(columns)} could each be the catch. Add a column of their sum, named catch."
        )
    total = columns.pop(wholes[0]) if wholes else None
    table.note(f"the catch is the sum of the columns {', '.join(map(repr, columns))}")
    distinct = len(set(map(unbracketed, columns))) == len(columns)
    short = {name: unbracketed(name) if distinct else name for name in columns}
    return (
        {short[n]: c for n, c in columns.items()},
        {short[n]: c for n, c in errors.items() if n in short},
        total,
    )


def _refuse_restated(table: Table, columns: list[Column], factor: Callable[[Row, Column], float]) -> None:
    """One catch in two units, or weighed both whole and gutted, would pass for two fleets."""
    names = {column: weighed(column.heading) for column in columns}
    for first, second in combinations(columns, 2):
        converted = (
            factor(row, first) != factor(row, second)
            and math.isclose(a * factor(row, first), b * factor(row, second), rel_tol=0.02)
            for row in table.rows
            if (a := row.amount(first)) and (b := row.amount(second))
        )
        unnamed = not (names[first] and names[second])
        if unnamed or names[first] == names[second] or (next(converted, False) and all(converted)):
            raise table.error(
                f"'{first.heading}' and '{second.heading}' look like one catch stated twice. Remove one or, "
                "if they are to be added, name each after its fleet and give both in one unit."
            )


def _refuse_unnamed_total(table: Table, points: list[CatchPoint]) -> None:
    """A fleet that takes exactly half of every year's catch is the sum of the others."""
    totals: dict[int, float] = defaultdict(float)
    fleets = defaultdict(list)
    for point in points:
        totals[point.year] += point.catch
        fleets[point.fleet].append(point)
    for fleet, own in fleets.items() if len(fleets) > 2 and len(totals) > 2 else ():
        if (
            len(own) == len(totals)
            and any(totals.values())
            and all(math.isclose(2 * p.catch, totals[p.year], rel_tol=0.002) for p in own)
        ):
            raise table.error(
                f"'{fleet}' is the sum of the other fleets, and would count them twice. Remove it."
            )


def _refuse_gaps(
    table: Table, fleet: str, found: list[tuple[Row, CatchPoint | None]], summed: set[int], filled: set[int]
) -> None:
    """`summed` are the years in which it is added to other fleets, where a blank would pass for 0."""
    years = {row.year for row, point in found if point} | filled
    whose = "" if fleet == ALL_FLEETS else f" of '{fleet}'"
    span = range(min(years, default=0), max(years, default=0))
    for row, point in found:
        if point is None and row.year not in filled and (not years or row.year in span or row.year in summed):
            raise row.error(f"the catch{whose} is missing. Give the amount, or 0 if nothing was caught.")
    if gaps := set(span) - years:
        row = min((row for row, _ in found), key=lambda row: (row.year < min(gaps), row.year))
        raise row.error(
            f"the catch{whose} has a gap before this year, in {year_ranges(gaps)}. Add the catch, or 0."
        )
    if absent := summed - years:
        table.note(
            f"'{fleet}' has no rows for {year_ranges(absent)}, and is taken to have caught nothing then"
        )
