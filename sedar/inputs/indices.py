"""Reads indices of abundance, long (`index,year,value,cv`) or wide (one column for each)."""

from collections.abc import Iterator
from typing import NamedTuple

from sedar.config.schema import Data
from sedar.errors import SedarError, suggest
from sedar.inputs.table import Row, Table


class IndexPoint(NamedTuple):
    series: str
    year: int
    value: float
    cv: float | None


def read_indices(table: Table, data: Data, wanted: list[str]) -> list[IndexPoint]:
    """The points of the `wanted` series. The file may hold others, if the config describes them."""
    described = {name.lower(): name for name in data.series}
    points = []
    without_cv: dict[str, Row] = {}
    for written, row, value_column, cv_column in _cells(table):
        name = described.get(written.lower())
        if name is None:
            raise row.error(
                f"the config describes no series '{written}'. Add it under data.series, or correct the name. "
                + suggest(written, data.series)
            )
        if name not in wanted or (value := row.amount(value_column)) is None:
            continue
        series = data.series[name]
        if value == 0 and series.error == "lognormal":
            raise row.error(
                f"'{name}' is 0, which a lognormal error cannot fit. Leave it blank if it is missing, "
                f"or set data.series.{name}.error=normal."
            )
        cv = row.cv(cv_column)
        if cv is None and (cv := series.cv) is None:
            without_cv.setdefault(name, row)
        points.append(IndexPoint(name, row.year, value, cv))
    for name in wanted:
        own = [point for point in points if point.series == name]
        if not own:
            raise SedarError(
                f"{table.file} has no values of '{name}'. Add them, or put the series in data.drop."
            )
        if name in without_cv and any(point.cv is not None for point in own):
            raise without_cv[name].error(
                f"'{name}' has no CV here but has one in other years. Fill it in, or set "
                f"data.series.{name}.cv."
            )
    return points


def _cells(table: Table) -> Iterator[tuple[str, Row, str, str]]:
    """Each observation's series, row, and the columns of its value and its CV."""
    if "index" in table.columns and "value" in table.columns:
        table.expect(["index", "year", "value"], ["cv"])
        for row in table.once_a_year("index"):
            yield row.cells["index"], row, "value", "cv"
        return
    if "year" not in table.columns:
        table.expect(["index", "year", "value"])
    with_cv = {f"{column}_cv" for column in table.columns}
    for row in table.once_a_year():
        for column in table.columns:
            if column != "year" and column not in with_cv:
                yield column, row, column, f"{column}_cv"
