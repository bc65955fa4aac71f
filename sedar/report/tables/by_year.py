"""The tables of appendix B: the removals, the indices, and numbers and F at age."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd

from sedar.inputs.spans import year_ranges
from sedar.report import removals
from sedar.report.tables.table import Column, Panel, Printed, Row, Table, decimals_of, rounded, text
from sedar.results.result import Result, select
from sedar.standards.exhibits import BY_YEAR
from sedar.standards.formatting import NONE, fixed

_YEAR = text("year", "Year", "label")
_ACROSS = 8  # columns of data that fit beside the years
_LONG = 20  # rows, above which a narrow table is set in blocks side by side
_MOST_AGES = 12
_LARGEST_CV = 100
_LAST_YEARS, _EARLIER_YEARS = 10, 12  # the most that a table by age prints


def removals_by_year(result: Result) -> Iterator[Table]:
    for position, group in enumerate(removals.groups(result)):
        amounts = group.rows.pivot_table("amount", "year", "series", aggfunc="sum", sort=False).sort_index()
        headings = {f"{series} ({group.unit})": str(series) for series in amounts}
        frame = amounts.set_axis(list(headings), axis=1)
        note = f"{NONE} marks a year with no record." if amounts.isna().any(axis=None) else ""
        for (series, mark), rows in group.rows[group.rows["note"] != ""].groupby(["series", "note"]):
            note += f" Marked “{mark}”: {series} in {year_ranges(rows['year'])}."
        if len(headings) > 1:
            frame["total"] = amounts.sum(axis=1)
            headings["total"] = "Total"
        columns = [rounded(key, name, max(decimals_of(frame[key]), 0)) for key, name in headings.items()]
        caption = f"{group.name}, by year and fleet ({group.unit})."
        yield _yearly(f"yearly_removals_{position}", caption, frame, columns, note.strip())


def indices_by_year(result: Result) -> Iterator[Table]:
    values = {}
    columns = []
    for name in result.indices:
        rows = result.observed[result.observed["series"] == name].set_index("year")
        label = result.run.labels[name]
        values[f"{name}_value"] = rows["observed"]
        values[f"{name}_cv"] = rows["cv"].where(rows["cv"] > 0)
        columns.append(rounded(f"{name}_value", "Value", max(decimals_of(rows["observed"]), 0), label))
        columns.append(Column("CV", partial(_cv, f"{name}_cv"), label))
    if len(frame := pd.DataFrame(values).sort_index()):
        note = "Each is in its own units. The CVs are those that the model took, before it added any error."
        yield _yearly("yearly_indices", "The fitted series of abundance, by year.", frame, columns, note)


def _cv(key: str, row: Row) -> str:
    """A vast one is how another program gives a point no weight."""
    return f"> {_LARGEST_CV}" if row[key] > _LARGEST_CV else fixed(row[key], 2)


def _yearly(key: str, caption: str, by_year: pd.DataFrame, columns: list[Column], note: str) -> Table:
    frame = by_year.rename_axis("year").reset_index()
    panels = [Panel([_YEAR, *columns[start : start + _ACROSS]]) for start in range(0, len(columns), _ACROSS)]
    blocks = min((_ACROSS + 2) // (len(columns) + 1), math.ceil(len(frame) / _LONG))
    printed = _side_by_side(frame.to_dict("records"), panels[0].columns, blocks) if blocks > 1 else None
    return Table(key, BY_YEAR, caption, frame, panels, note, printed=printed)


def _side_by_side(rows: Sequence[Row], columns: Sequence[Column], blocks: int) -> Printed:
    """Each printed row holds a row of each block."""

    def cell(column: Column, block: int, line: Row) -> str:
        return column.cell(line["rows"][block]) if block < len(line["rows"]) else ""

    lines = math.ceil(len(rows) / blocks)
    repeated = [own._replace(cell=partial(cell, own, block)) for block in range(blocks) for own in columns]
    return Printed([{"rows": rows[line::lines]} for line in range(lines)], [Panel(repeated)])


def numbers_at_age(result: Result) -> Iterator[Table]:
    for key, whose, numbers in _tables_by_age(result, "numbers", result.tables.numbers_at_age):
        unit = result.unit("numbers")
        if unit == "fish":  # in thousands or millions, so that no cell has more than four figures
            power = int(np.searchsorted([1e4, 1e7, 1e10], result.tables.numbers_at_age["median"].max()))
            numbers = numbers / 1000**power
            unit = ("fish", "thousands of fish", "millions of fish", "billions of fish")[power]
        caption = f"Numbers at age{whose} at the start of each year ({unit})."
        yield _by_age(result, key, caption, numbers, unit, most_decimals=4)


def f_at_age(result: Result) -> Iterator[Table]:
    for key, whose, f in _tables_by_age(result, "f", result.tables.f_at_age):
        caption = f"Fishing mortality at age{whose} (per year), from all of the fishing in the model."
        yield _by_age(result, key, caption, f, "per year", most_decimals=3)


def _tables_by_age(
    result: Result, name: str, of_all: pd.DataFrame
) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """The key, the owner and the medians of the table of all fish and, if they differ by 5%, of each sex."""

    def medians(rows: pd.DataFrame) -> pd.DataFrame:
        return rows.pivot(index="year", columns="age", values="median")

    if len(of_all):
        yield f"{name}_at_age", "", medians(of_all)
    if len(rows := result.tables.sexes_at_age):
        by_sex = {sex: medians(select(rows, name=f"{sex}_{name}")) for sex in ("female", "male")}
        if not np.allclose(by_sex["female"], by_sex["male"], rtol=0.05, atol=1e-4 * of_all["median"].max()):
            yield from ((f"{sex}_{name}_at_age", f" of {sex}s", table) for sex, table in by_sex.items())


def _by_age(
    result: Result, key: str, caption: str, by_age: pd.DataFrame, unit: str, most_decimals: int
) -> Table:
    """A long history would take pages, so only the CSV file and the workbook have every year and age."""
    has_plus_group = result.config.model.model_dump().get("plus_group", True)
    columns = []
    for age in by_age:
        figures = len(f"{by_age[age].max():.0f}")
        decimals = max(min(decimals_of(by_age[age]), most_decimals, 5 - figures), 0)
        heading = f"{age}+" if has_plus_group and age == by_age.columns[-1] else str(age)
        columns.append(rounded(f"age_{age}", heading, decimals, "Age (years)"))
    frame = by_age.add_prefix("age_").reset_index().assign(unit=unit)
    rows = frame[_printed_years(by_age.index.to_numpy())].to_dict("records")
    shown = [columns[position] for position in _printed_ages(len(columns))]
    note = "Each cell is a posterior median." if result.sampled else "Values are at the mode."
    thinned = [("years", len(rows) < len(frame)), ("ages", len(shown) < len(columns))]
    if some := " and ".join(name for name, is_thinned in thinned if is_thinned):
        note += f" The report prints some of the {some}; the workbook and the table's CSV file have all."
    printed = Printed(rows, [Panel([_YEAR, *shown])])
    return Table(key, BY_YEAR, caption, frame, [Panel([_YEAR, *columns])], note, printed=printed)


def _printed_years(years: np.ndarray) -> np.ndarray:
    """True for the first, the last ten, and round years between them.

    >>> years = np.arange(1983, 2021)
    >>> years[_printed_years(years)][:8].tolist()
    [1983, 1985, 1990, 1995, 2000, 2005, 2010, 2011]
    """
    earlier = len(years) - _LAST_YEARS
    step = next((step for step in (1, 2, 5, 10) if earlier <= step * _EARLIER_YEARS), 20)
    return (years == years[0]) | (years % step == 0) | (years > years[-1] - _LAST_YEARS)


def _printed_ages(count: int) -> list[int]:
    """Their positions, which lie closest among the young.

    >>> _printed_ages(38)
    [0, 1, 3, 5, 7, 10, 14, 18, 22, 26, 31, 37]
    """
    steps = np.arange(min(count, _MOST_AGES))
    return (steps + np.rint((count - len(steps)) * np.linspace(0, 1, len(steps)) ** 2)).astype(int).tolist()
