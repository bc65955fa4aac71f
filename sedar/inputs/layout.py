"""Finds the table within a grid: its header, its rows, and the titles and notes around them."""

import re
from itertools import zip_longest
from typing import NamedTuple

from sedar.errors import SedarError
from sedar.inputs.grids import SPACES, Grid, Record
from sedar.inputs.headers import meaning
from sedar.inputs.numbers import MISSING, is_number

SEARCHED_ROWS = 100
_ASIDE = re.compile(r"[#*†]|//|(notes?|sources?|(grand |sub-?)?totals?|sum|mean|average)\b", re.IGNORECASE)
_YEAR = re.compile(r"(1[6-9]|2[01])\d\d(\.0)?")


class Layout(NamedTuple):
    header_row: int
    headings: list[str]
    records: list[Record]  # each as long as the headings
    skipped: list[int]  # rows of titles, notes and totals
    asides: list[tuple[int, str]]  # the text of those, and of comments
    short: list[int]  # rows that end early, and were filled with blanks
    axis: str  # what a record is in the file: a row or a column


def header_quality(grid: Grid) -> int:
    """0 if the grid shows no table of years, and more the surer it is that it does."""
    if (found := _header(grid.records)) is not None:
        return found[1]
    return 2 * (_years_across(grid.records) is not None)


def find_layout(name: str, grid: Grid) -> Layout:
    records, found = grid.records, _header(grid.records)
    across = None if found and found[1] > 2 else _years_across(records)
    if across is not None:
        return _turned(name, grid, across)
    if found is None:
        begins = f" It begins: {' | '.join(records[0][1])[:60]}" if records else ""
        raise SedarError(
            f"{name} has no data under a column named year. Add a row that names the columns.{begins}"
        )
    headings, first, last = _headings(records, found[0], grid.separator)
    year = next(position for position, heading in enumerate(headings) if meaning(heading) == "year")
    rows, skipped, short = [], [number for number, cells in records[:first] if cells[0][:1] != "#"], []
    for number, cells in records[last + 1 :]:
        if cells != records[found[0]][1] and "year" in map(meaning, cells[year : year + 1]):
            raise SedarError(
                f"{name}, row {number}: a second table begins. Move it to its own sheet or file."
            )
        if _is_aside(cells, year, grid.separator):
            skipped.append(number)
            continue
        if grid.separator and (
            any(map(is_number, cells[max(len(headings), len(records[found[0]][1])) :]))
            or (grid.separator == SPACES and len(cells) != len(headings))
        ):
            raise SedarError(
                f"{name}, row {number}: {len(cells)} cells, but the header has {len(headings)}. Look "
                "for a stray "
                "separator or a comma within a number, and write NA for a missing value."
            )
        short += [number] * bool(grid.separator and len(cells) < len(headings))
        rows.append((number, cells))
    if not rows:
        raise SedarError(
            f"{name} has no data below its header in row {records[last][0]}. Add rows of values."
        )
    width = max(len(headings), *(len(cells) for _, cells in rows))
    filled = [(number, cells + [""] * (width - len(cells))) for number, cells in rows]
    return Layout(
        records[last][0],
        headings + [""] * (width - len(headings)),
        filled,
        skipped,
        _texts([*records[:first], *records[last + 1 :]], rows),
        short,
        "row",
    )


def _texts(records: list[Record], used: list[Record]) -> list[tuple[int, str]]:
    numbers = {number for number, _ in used}
    return [(number, " ".join(filter(None, cells))) for number, cells in records if number not in numbers]


def _header(records: list[Record]) -> tuple[int, int] | None:
    """The position of the likeliest header, and its quality. A title may use the word year too."""
    found = []
    for position, (_, cells) in enumerate(records[:SEARCHED_ROWS]):
        named = [
            column for column, cell in enumerate(cells[:200]) if len(cell) < 40 and meaning(cell) == "year"
        ]
        if named and sum(map(bool, cells)) > 1 and sum(bool(_YEAR.fullmatch(cell)) for cell in cells) < 3:
            below = [
                row
                for _, row in records[position + 1 : position + 3]
                if is_number("".join(row[named[0] :][:1]))
            ]
            found.append((1 + 2 * bool(below) + any(len(row) == len(cells) for row in below), position))
    if not found:
        return None
    quality, position = max(found, key=lambda pair: (pair[0], -pair[1]))
    return position, quality


def _headings(records: list[Record], position: int, separator: str) -> tuple[list[str], int, int]:
    """With the first and last positions that they take up. A header may have a second row, as of units."""
    cells = list(records[position][1])
    if separator == SPACES and cells[0] == "#":
        return cells[1:], position, position
    while not cells[-1]:
        cells.pop()
    year = next(column for column, cell in enumerate(cells) if meaning(cell) == "year")
    below = records[position + 1][1] if position + 1 < len(records) else [""]
    named = [cell for cell in cells if cell]
    if separator != SPACES and any(below[year + 1 :]) and not any(map(is_number, below)):
        if meaning("".join(below[year : year + 1])) in ("", "year") and below != records[position][1]:
            return _joined(cells, below, year), position, position + 1
    elif position and len(set(named)) < len(named) and sum(map(bool, records[position - 1][1])) > 1:
        return _joined(records[position - 1][1], cells, year), position - 1, position
    return cells, position, position


def _joined(upper: list[str], lower: list[str], year: int) -> list[str]:
    """A merged cell above stands over its neighbours to the right."""
    headings, over = [], ""
    for column, (top, bottom) in enumerate(zip_longest(upper, lower, fillvalue="")):
        over = "" if column == year else top or over
        is_unit = meaning(bottom) not in ("value", "index", "cv", "se", "log_se", "note") and top and bottom
        joined = f"{top} ({bottom.strip('()')})" if is_unit else f"{over if bottom else top} {bottom}".strip()
        headings.append("year" if column == year else joined)
    return headings


def _is_aside(cells: list[str], year: int, separator: str) -> bool:
    """A row with a year, or with numbers and nothing to say that it is a note, is data."""
    written, first = "".join(cells[year : year + 1]), next(cell for cell in cells if cell)
    if re.match(r"#|//|(notes?|sources?) ?:", first, re.IGNORECASE) and first.casefold() not in MISSING:
        return True
    if is_number(written):
        return separator == SPACES and bool(_ASIDE.match(first)) and not is_number(cells[-1])
    if len(written) <= 19 and re.match(r"\D?\d\d", written) and any(map(is_number, cells)):
        return False
    return (
        bool(_ASIDE.match(first)) or not any(map(is_number, cells)) or " " in written or separator == SPACES
    )


def _years_across(records: list[Record]) -> int | None:
    for position, (_, cells) in enumerate(records[:SEARCHED_ROWS]):
        filled = [cell for cell in cells[1:] if cell]
        if len(filled) >= 3 and all(map(_YEAR.fullmatch, filled)) and not is_number(cells[0]):
            return position
    return None


def _turned(name: str, grid: Grid, position: int) -> Layout:
    """For a table with one row for each series, and the years across its top."""
    (number, years), below = grid.records[position], grid.records[position + 1 :]
    series = [(row, cells) for row, cells in below if any(map(is_number, cells[1:])) and cells[0][:1] != "#"]
    if not series:
        raise SedarError(f"{name} has no data below its years in row {number}. Add rows of values.")
    for row, cells in series:
        if any(cells[len(years) :]) or (grid.separator == SPACES and len(cells) != len(years)):
            raise SedarError(
                f"{name}, row {row}: it does not have one cell for each year. Write NA for a missing value."
            )
    columns = zip_longest(years, *(cells for _, cells in series), fillvalue="")
    records = [(column, list(cells)) for column, cells in enumerate(columns, 1) if column > 1 and any(cells)]
    skipped = sorted({row for row, _ in grid.records} - {number, *(row for row, _ in series)})
    return Layout(
        number,
        ["year", *(cells[0] for _, cells in series)],
        records,
        skipped,
        _texts(grid.records, [(number, years), *series]),
        [],
        "column",
    )
