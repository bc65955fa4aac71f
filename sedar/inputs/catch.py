"""Reads catches, long (`year,catch`, perhaps with `fleet`) or wide (one column for each fleet)."""

import math
import re
from collections import defaultdict
from typing import NamedTuple

from sedar.config.schema import Data
from sedar.config.stock import KILOGRAMS
from sedar.inputs.headers import meaning, owner_and_role, plain, unbracketed
from sedar.inputs.spans import year_ranges
from sedar.inputs.table import ERRORS, Column, Row, Table

CATCHES = ("catch", "landings")
ALL_FLEETS = "all fleets"
_UNITS = {
    "kg": "kgs?|kilos|kilograms?",
    "lb": "lbs?|pounds?",
    "t": "t|mt|tonnes?|metric_tons?",
    "g": "g|grams?",
}
_MULTIPLES = {1e6: "millions?|1_?000_?000s?", 1e3: "thousands?|x?1_?000s?|000s?"}
_NOT_CATCH = re.compile(
    r"(^|_)(effort|trips|hooks|days|vessels|boats|price|revenue|value|cpue|index|length)(_|$)"
)


class CatchPoint(NamedTuple):
    fleet: str
    year: int
    catch: float
    cv: float | None
    note: str  # marks a value that is not a record, such as "interpolated"


def _has(words: str, heading: str) -> bool:
    return bool(re.search(f"(^|_)({words})(_|$)", plain(heading)))


def without_unit(heading: str) -> str:
    """
    >>> without_unit("Total catch (1000 lb)"), without_unit("commercial_kg")
    ('catch', 'commercial')
    """
    units = "|".join([*_UNITS.values(), *_MULTIPLES.values(), "in", "of", "ww", "tons"])
    return meaning(re.sub(f"(_({units}))+$", "", plain(unbracketed(heading))))


def read_catch(table: Table, data: Data, years: range) -> list[CatchPoint]:
    """In `data.catch_unit`, converted from any other unit that a heading states."""
    fleets = table.find("fleet")
    note = next((column for column in table.columns if plain(column.heading) in ("note", "flag")), None)
    columns, errors, total = _columns(table, data, is_long=fleets is not None)
    table.leave_all_but(fleets, note, total, *columns.values(), *errors.values(), known=["cv", "fleet"])
    factors = {
        column: _factor(table, column, data.catch_unit or "t")
        for column in (*columns.values(), total)
        if column
    }
    spellings: dict[str, str] = {}
    found: dict[str, list[tuple[Row, CatchPoint | None]]] = defaultdict(list)
    for row in table.once_a_year(fleets):
        if fleets and not row.text(fleets):
            raise row.error("the fleet has no name. Write it on every row.")
        if meaning(row.text(fleets)) == "total" and len(set(fleets.cells if fleets else ())) > 1:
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
                else CatchPoint(fleet, row.year, catch * factors[column], cv, row.text(note))
            )
            found[fleet].append((row, point))
        if total and (stated := row.amount(total)) is not None:
            summed = sum((row.amount(column) or 0) * factors[column] for column in columns.values())
            if not math.isclose(
                summed, stated * factors[total], rel_tol=0.01, abs_tol=factors[total] * len(columns) / 2
            ):
                raise row.error(
                    f"{total.heading} is not the sum of {', '.join(columns)}. Keep either it or them."
                )
    for fleet, own in found.items():
        _refuse_gaps(
            table, fleet, own, {row.year for row in table.rows if row.year in years and len(found) > 1}
        )
    return [point for own in found.values() for _, point in own if point]


def _columns(
    table: Table, data: Data, is_long: bool
) -> tuple[dict[str, Column], dict[str, Column], Column | None]:
    """Each fleet's column of catch and of its error, and any column of their total."""
    series = {plain(text) for name, each in data.series.items() for text in (name, each.label or name)}
    columns: dict[str, Column] = {}
    errors: dict[str, Column] = {}
    last = None
    for column in table.columns:
        owner, role = owner_and_role(column.heading)
        if column == table.years or column.meaning in ("fleet", "note", "count"):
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
    wholes = [name for name in columns if without_unit(name) in ("catch", "total")]
    if len(wholes) > 1:
        raise table.error(f"'{wholes[0]}' and '{wholes[1]}' could both be the catch. Rename or remove one.")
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
    short = {
        name: unbracketed(name) if len(set(map(unbracketed, columns))) == len(columns) else name
        for name in columns
    }
    return (
        {short[n]: c for n, c in columns.items()},
        {short[n]: c for n, c in errors.items() if n in short},
        total,
    )


def _factor(table: Table, column: Column, unit: str) -> float:
    if _has("numbers?|fish|individuals|no", column.heading) or (
        _has("tons", column.heading) and not _has("metric", column.heading) and unit != "t"
    ):
        raise table.error(f"'{column.heading}' is not in g, kg, lb or t. Convert it, and name that unit.")
    own = next((name for name, words in _UNITS.items() if _has(words, column.heading)), unit)
    multiple = next((size for size, words in _MULTIPLES.items() if _has(words, column.heading)), 1.0)
    if (own, multiple) != (unit, 1.0):
        table.note(
            f"'{column.heading}' is converted from {f'{multiple:,.0f} ' * (multiple > 1)}{own} to {unit}"
        )
    elif _has("tons", column.heading):
        table.note(f"'{column.heading}' is taken to be in metric tonnes")
    return multiple * KILOGRAMS[own] / KILOGRAMS[unit]


def _refuse_gaps(
    table: Table, fleet: str, found: list[tuple[Row, CatchPoint | None]], summed: set[int]
) -> None:
    """`summed` are the years in which it is added to other fleets, where a blank would pass for 0."""
    years = {row.year for row, point in found if point}
    whose = "" if fleet == ALL_FLEETS else f" of '{fleet}'"
    span = range(min(years, default=0), max(years, default=0))
    for row, point in found:
        if point is None and (not years or row.year in span or row.year in summed):
            raise row.error(f"the catch{whose} is missing. Give the amount, or 0 if nothing was caught.")
    if gaps := set(span) - years:
        row = min((row for row, _ in found if row.year > min(gaps)), key=lambda row: row.year)
        raise row.error(
            f"the catch{whose} has a gap before this year, in {year_ranges(gaps)}. Add the catch, or 0."
        )
    if absent := summed - years:
        table.note(
            f"'{fleet}' has no rows for {year_ranges(absent)}, and is taken to have caught nothing then"
        )
