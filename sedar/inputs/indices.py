"""Reads indices of abundance, long (`index,year,value,cv`) or wide (one column for each)."""

from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

from sedar.config.data import Data
from sedar.errors import SedarError, suggest
from sedar.inputs.catch import CATCHES
from sedar.inputs.headers import owner_and_role, plain, unbracketed
from sedar.inputs.masses import without_unit
from sedar.inputs.spans import year_ranges
from sedar.inputs.table import ERRORS, Column, Row, Table

_VAGUE = "could be several things. Name it se, log_se or cv, or remove it."


class IndexPoint(NamedTuple):
    series: str
    year: int
    value: float
    cv: float | None


class _Cell(NamedTuple):
    series: str
    row: Row
    value: Column
    error: Column | None
    kind: str  # of that error


def read_indices(
    table: Table, data: Data, wanted: list[str], years: range = range(10_000)
) -> list[IndexPoint]:
    """The points of the `wanted` series. The file may hold others, if the config describes them."""
    points: dict[str, dict[int, IndexPoint]] = {name: {} for name in wanted}
    without_cv: dict[str, Row] = {}
    coded: dict[str, list[int]] = {}
    names = table.find("index")
    is_long = names and table.find("value") and (not names.is_numeric or _described(names.cells[0], data))
    for name, row, column, error, kind in _long(table, data) if is_long else _wide(table, data, wanted):
        if name not in wanted:
            continue
        series = data.series[name]
        if (value := row.amount(column, coded=True)) is None:
            coded.setdefault(name, []).extend([row.year] * (row.number(column) is not None))
            continue
        if (
            value == 0
            and series.error == "lognormal"
            and row.year in years
            and row.year >= (series.first_year or 0)
        ):
            raise row.error(
                f"'{name}' is 0, which a lognormal error cannot fit. Leave it blank if it is missing, "
                f"or set data.series.{name}.error=normal."
            )
        if row.year in points[name]:
            raise row.error(f"year {row.year} of '{name}' is given twice, under two names. Keep one.")
        cv = row.cv(error, kind, value)
        if cv is None and (cv := series.cv) is None:
            without_cv.setdefault(name, row)
        points[name][row.year] = IndexPoint(name, row.year, value, cv)
    for name, own in points.items():
        if not own:
            raise SedarError(
                f"{table.file} has no values of '{name}'. Add them, or put the series in data.drop."
            )
        if name in without_cv and any(point.cv is not None for point in own.values()):
            raise without_cv[name].error(
                f"'{name}' has no CV here but has one in other years. Fill it in, or set "
                f"data.series.{name}.cv."
            )
        typical = median(point.value for point in own.values())
        if odd := [
            year for year, point in own.items() if typical and len(own) > 4 and point.value > 100 * typical
        ]:
            table.note(
                f"'{name}' in {year_ranges(odd)} is over 100 times its median, and is fitted. Blank it "
                "if it is a code"
            )
        if (least := min(point.cv or 0 for point in own.values())) > 1.5:
            table.note(
                f"the CVs of '{name}' are read as {least:.0%} or more. If they are percentages, name "
                "the column 'CV (%)'"
            )
        if coded.get(name):
            table.note(f"the negative codes of '{name}' for {year_ranges(coded[name])} are taken as missing")
    return [point for own in points.values() for point in own.values()]


def _described(written: str, data: Data) -> str | None:
    """The series with this name or label."""
    if written in data.series:
        return written
    for text in filter(None, (plain(written), plain(unbracketed(written)))):
        for found in (
            [name for name in data.series if plain(name) == text],
            [name for name, series in data.series.items() if plain(series.label or "") == text],
        ):
            if len(found) == 1:
                return found[0]
    return None


def _unknown(written: str, data: Data) -> str:
    if not written:
        return "the series has no name. Write it on every row."
    return (
        f"the config describes no series '{written[:60]}'. Add it under data.series (with use: false to "
        "leave "
        f"it out), or correct the name. {suggest(written, data.series)}"
    )


def _long(table: Table, data: Data) -> Iterator[_Cell]:
    names, value, error = table.need("index"), table.need("value"), table.find(*ERRORS)
    if error is None and (sd := table.find("sd")):
        raise table.error(f"'{sd.heading}' {_VAGUE}")
    table.leave_all_but(names, value, error, known=["cv"])
    described = {written: _described(written, data) for written in set(names.cells)}
    for row in table.once_a_year(names):
        if (name := described[row.text(names)]) is None:
            raise row.error(_unknown(row.text(names), data))
        yield _Cell(name, row, value, error, error.meaning if error else "")


def _wide(table: Table, data: Data, wanted: list[str]) -> Iterator[_Cell]:
    """An error column that names no series belongs to the one on its left."""
    columns: dict[tuple[str, str], Column] = {}
    name: str | None = None
    for column in (column for column in table.columns if column != table.years):
        owner, role = owner_and_role(column.heading)
        if exact := _described(column.heading, data):
            name, role = exact, "value"
        elif found := _described(owner, data):
            name = found
        elif (
            role == "value"
            and column.meaning in ("value", "index")
            and len(wanted) == 1
            and column.is_numeric
        ):
            name = wanted[0]
        elif plain(column.heading).split("_")[-1] == "sd":
            raise table.error(f"'{column.heading}' {_VAGUE}")
        elif (
            role != "value" and not owner and column.position == table.years.position + 1 and len(wanted) > 1
        ):
            raise table.error(f"'{column.heading}' has no series on its left. Name whose it is, as seine_cv.")
        elif (
            role != "value"
            and not owner
            and name is None
            and len(wanted) == 1
            and column.position == table.years.position + 1
        ):
            name = wanted[0]
        elif column.meaning in ("note", "count") or (role == "value" and not column.is_numeric):
            continue
        elif without_unit(owner) in (*CATCHES, "effort", "total", "mean_length"):
            name = None
        elif owner and owner_and_role(owner)[0]:
            raise table.error(_unknown(column.heading, data))
        elif role == "value":
            raise table.error(
                f"'{column.heading}' does not say which series it is. Name it after one, or add an "
                "index column."
            )
        if name and columns.setdefault((name, role), column) != column:
            raise table.error(
                f"'{columns[name, role].heading}' and '{column.heading}' are both the {role} of "
                f"'{name}'. Rename one."
            )
    series = [name for name, role in columns if role == "value"]
    kinds = {name: next((kind for kind in ERRORS if (name, kind) in columns), "") for name in series}
    table.leave_all_but(*(columns.get((name, role)) for name in series for role in ("value", kinds[name])))
    for row in table.once_a_year():
        for name in series:
            yield _Cell(name, row, columns[name, "value"], columns.get((name, kinds[name])), kinds[name])
