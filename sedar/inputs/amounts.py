"""Reads amounts by fleet and year, adding up rows that are by quarter, month or place."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from sedar.inputs import vocabulary as words
from sedar.inputs.cells import ERRORS, Column, Row, grouped
from sedar.inputs.headers import plain
from sedar.inputs.measures import Measure
from sedar.inputs.numbers import is_withheld
from sedar.inputs.parts import Labels, check_parts, doubt_of_signs, refuse_species, refuse_totals
from sedar.inputs.questions import IGNORE, label
from sedar.inputs.standard_errors import check_scale, check_size, check_unit
from sedar.inputs.table import Table
from sedar.inputs.units import WrittenUnit, read_heading

ALL_FLEETS = "all fleets"
_OF_ERRORS = {"cv", "se", "pse", "rse", "log", "sd", "std", "standard", "error", "err", "percent", "pct"}


class CatchPoint(NamedTuple):
    fleet: str
    year: int
    catch: float
    cv: float | None
    note: str  # marks a value that is not a record, such as "interpolated"
    dead_releases: float = 0.0  # the part of the catch that was released and died


class AmountColumn(NamedTuple):
    fleet: str  # unless the rows name theirs
    column: Column
    error: Column | None
    measure: Measure | None  # none for effort, whose unit does not matter


Errors = dict[Column, Column | None]  # each column of errors, and the column of amounts that it belongs to
Cells = list[tuple[Row, CatchPoint | None]]  # one fleet's, with None where the amount is missing


def of_fleet(fleet: str) -> str:
    return "" if fleet == ALL_FLEETS else f" of '{fleet}'"


def errors_of(table: Table, columns: Sequence[Column]) -> Errors:
    """An error belongs to the column that it names, or else to the one that it follows."""
    values = [column for column in columns if not column.error_kind]
    owners = [column for column in values if column.has_amounts and column.meaning not in ("count", "note")]
    owners += [column for column in table.every_column if column.is_numeric and column.meaning == IGNORE]
    found: Errors = {}
    for column in (column for column in columns if column not in values):
        heading = read_heading(column.answer.name or column.heading)
        if not column.owner:
            before = [own for own in owners if own.position < column.position]
            found[column] = max(before, key=lambda own: own.position, default=None)
            continue
        name = tuple(word for word in heading.name if word not in _OF_ERRORS)
        named = [own for own in owners if name in (_name_of(own), own.parsed.name)]
        named.sort(key=lambda own: own.parsed.unit != heading.unit)
        if named or column.answer or column.error_kind != "se":
            found[column] = named[0] if named else column
    return found


def _name_of(column: Column) -> tuple[str, ...]:
    return read_heading(column.answer.name or column.heading).name


def read_amounts(
    table: Table, amounts: Sequence[AmountColumn], labels: Labels, what: str, years: Collection[int]
) -> dict[str, Cells]:
    """By fleet, with one entry for each year. `years` are those of the assessment."""
    note = next((own for own in table.columns if plain(own.heading) in ("note", "flag")), None)
    note = next((own for own in table.columns if own.answer.role == "note"), note)
    values = [amount.column for amount in amounts]
    check_labels(table, labels, values, what)
    spellings: dict[str, str] = {}
    found: dict[tuple[str, int], Cells] = defaultdict(list)
    read: dict[tuple[int, str, WrittenUnit], list[CatchPoint]] = defaultdict(list)
    for amount in amounts:
        if amount.error:
            _check_error(table, amount.column, amount.error, labels.fleets)
    for row in table.once_a_year(*labels.columns, values=values, summed=True):
        if labels.fleets and not row.text(labels.fleets):
            raise row.error("the fleet has no name. Write it on every row.")
        for position, amount in enumerate(amounts):
            fleet = row.text(labels.fleets) or amount.fleet
            fleet = spellings.setdefault(plain(fleet) or fleet, fleet) if labels.fleets else fleet
            point = _point(row, amount, fleet, row.text(note))
            found[fleet, row.year].append((row, point))
            if point:
                read[position, fleet, amount.measure.unit(row) if amount.measure else WrittenUnit()].append(
                    point
                )
    for (position, fleet, unit), points in read.items():
        column, measure = amounts[position].column, amounts[position].measure
        total, wanted = sum(point.catch for point in points), measure.target(unit) if measure else ""
        table.record(column, what, (p.year for p in points), fleet, unit.name, unit.multiple, total, wanted)
    measures = [amount.measure for amount in amounts if amount.measure]
    table.leave_all_but(
        note,
        *labels.columns,
        *(column for amount in amounts for column in (amount.column, amount.error)),
        *(column for measure in measures for column in (measure.units, measure.weights)),
        lacking=() if what == "catch" or any(amount.error for amount in amounts) else ERRORS,
        known=[] if len(amounts) > 1 else ["cv", "fleet"],
    )
    check_parts(table, labels, values, what, years)
    by_fleet: dict[str, Cells] = defaultdict(list)
    for (fleet, _), cells in found.items():
        by_fleet[fleet].append(_summed(table, cells))
    return by_fleet


def check_labels(table: Table, labels: Labels, values: Sequence[Column], what: str) -> None:
    """Rows of totals, or of other species, must not be added."""
    table.used = list(values)
    if labels.fleets and (doubt := doubt_of_signs(labels.fleets, "fleet", "fleet")):
        raise table.ask(doubt)
    for column in labels.columns:
        refuse_totals(table, column, values, column == labels.fleets)
    is_said = any(column.answer and column.tokens & words.SPECIES for column in labels.columns)
    if table.has_repeats() and not is_said:
        refuse_species(table, what)


def _point(row: Row, amount: AmountColumn, fleet: str, note: str) -> CatchPoint | None:
    if is_withheld(row.text(amount.column)) or (value := row.amount(amount.column)) is None:
        return None
    error = amount.error
    cv = row.cv(error, error.error_kind, value) if error and value else None
    converted = value * amount.measure.factor(row) if amount.measure and value else value
    return CatchPoint(fleet, row.year, converted, cv, note)


def _check_error(table: Table, values: Column, error: Column, fleets: Column | None) -> None:
    rows = [row for row in table.rows if not is_withheld(row.text(values)) and row.amount(values)]
    owner = label(values.heading) if error.owner else ""
    for of_one_fleet in grouped(rows, lambda row: row.text(fleets)).values():
        check_size(table, error, of_one_fleet, owner)
    check_unit(table, error, values)
    check_scale(table, error, values, rows, owner)


def _summed(table: Table, cells: Cells) -> tuple[Row, CatchPoint | None]:
    """A year's rows, whose errors are taken as independent. It is missing if any of them is."""
    if blank := next((cell for cell in cells if cell[1] is None), None):
        return blank
    points = [point for _, point in cells if point]
    if len(points) == 1:
        return cells[0]
    total, caught = sum(point.catch for point in points), [point for point in points if point.catch]
    has_errors = caught and all(point.cv is not None for point in caught)
    cv = math.hypot(*(point.catch * (point.cv or 0) for point in caught)) / total if has_errors else None
    if cv is None and any(point.cv for point in caught):
        table.note("a year in which only some rows have an error is given none")
    note = next((point.note for point in points if point.note), "")
    return cells[0][0], points[0]._replace(catch=total, cv=cv, note=note)
