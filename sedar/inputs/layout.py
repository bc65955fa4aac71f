"""Finds the table in a file: its sheet or separator, its header, its rows, and the notes around them."""

import re
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from sedar.errors import SedarError, suggest
from sedar.inputs.files import InputFile, split_sheet
from sedar.inputs.grids import SPACES, Grid, Record, is_workbook, sheets, split, text_of
from sedar.inputs.headers import meaning, plain, tokens_of
from sedar.inputs.numbers import MISSING, YEAR, is_number, is_withheld, read_year
from sedar.inputs.questions import Answers, Query, Question, key_of
from sedar.inputs.vocabulary import FLEET

SEARCHED_ROWS = 100
_UNEVEN = "it does not have one cell for each year. Write NA for a missing value."
_ASIDE = re.compile(r"[#*†]|//|(notes?|sources?|(grand |sub-?)?totals?|sum|mean|average)\b", re.IGNORECASE)
_SEPARATORS = ",\t;|"


class Layout(NamedTuple):
    file: str  # as messages name it, with any sheet
    separator: str
    header_row: int
    headings: list[str]
    records: list[Record]  # each as long as the headings
    asides: list[tuple[int, str]]  # the rows of titles, notes, totals and comments, with their text
    skipped: Sequence[int]  # those that the user is told of
    short: Sequence[int] = ()  # rows that end early, and were filled with blanks
    axis: str = "row"  # what a record is in the file: a row or a column
    year: int = 0  # the position of that column
    corner: str = ""  # what the rows are, where the years run across
    summaries: tuple[str, ...] = ()  # headings such as Total, after years that run across
    is_stacked: bool = False  # whether its values stood under a row of years, with no labels
    is_turned: bool = False  # whether the years ran across, so that its values have no heading


def layout_of(file: InputFile, notes: list[str], topic: str, answers: Answers) -> Layout:
    """`topic` is a pattern for the name of a workbook's sheet."""
    year = next((plain(key) for key in answers.own if answers.parsed(key).role in ("year", "end_year")), "")
    if is_workbook(file):
        grid = _sheet(file, topic, year)
        name = f"{split_sheet(file.name)[0]}, sheet '{grid.sheet}'"
        _ask_for_year(name, [grid], year, answers)
        layout = find_layout(name, grid, year)
        # The sheet's name may state a unit, as a title may.
        layout.asides.append((layout.header_row, grid.sheet.replace("_", " ")))
        return layout
    text = text_of(file, notes)
    top = "\n".join(text[:200_000].split("\n")[: 3 * SEARCHED_ROWS])
    tried = {separator: split(file.name, top, separator) for separator in (*_SEPARATORS, SPACES)}
    scores = {separator: header_quality(grid, year) for separator, grid in tried.items()}
    _ask_for_year(file.name, list(tried.values()), year, answers)
    best = max(_SEPARATORS, key=lambda separator: scores[separator])
    # Spaces split any header, so they count only where no separator does.
    is_spaced = scores[best] < 2 and scores[SPACES] > scores[best]
    return find_layout(file.name, split(file.name, text, SPACES if is_spaced else best), year)


def _ask_for_year(name: str, tried: list[Grid], year: str, answers: Answers) -> None:
    if year or any(header_quality(grid) for grid in tried):
        return
    for grid in tried:
        if found := unnamed_years(grid):
            (line, headings), positions = found
            listed = " or ".join(repr(headings[position]) for position in positions)
            problem = f"{name}, row {line}: no column is named year, though {listed} may be it."
            choices = [{answers.key(key_of(position, headings)): "year"} for position in positions]
            raise Question([Query(problem, choices, len(choices) == 1)], answers, {})


def _sheet(file: InputFile, topic: str, year: str) -> Grid:
    """The one that is named; else the only one with a table; else the only one whose name fits the topic."""
    every = sheets(file)
    book, wanted = split_sheet(file.name)
    titles = [sheet.sheet for sheet in every]
    if wanted is not None:
        for sheet in every:
            if sheet.sheet.strip().casefold() == wanted.strip().casefold():
                return sheet
        raise SedarError(f"{book} has no sheet '{wanted}'. {suggest(wanted, titles)}")
    tables = [sheet for sheet in every if header_quality(sheet, year) > 1] or every[:1]
    fitting = [sheet for sheet in tables if topic and re.search(topic, sheet.sheet, re.IGNORECASE)]
    for candidates in (tables, fitting):
        if len(candidates) == 1:
            return candidates[0]
    raise SedarError(f"{file.key}: {book} has the sheets {', '.join(titles)}. Name one, as '{book}#SHEET'.")


def header_quality(grid: Grid, year_heading: str = "") -> int:
    """0 if the grid shows no table of years, and more the surer it is that it does."""
    if (found := _header(grid.records, year_heading)) is not None:
        return found[1]
    return 2 * (_years_across(grid.records) is not None or _years_alone(grid.records) is not None)


def unnamed_years(grid: Grid) -> tuple[Record, list[int]] | None:
    """A row of headings, and the positions of those that stand over years."""
    records = grid.records[:SEARCHED_ROWS]
    for start, (above, (_, below)) in enumerate(pairwise(records), 1):
        if len(below) == len(above[1]) > 1 and sum(map(is_number, above[1])) < sum(map(is_number, below)):
            rows = [cells for _, cells in records[start:] if len(cells) == len(below)]
            positions = [
                position
                for position, heading in enumerate(above[1])
                if plain(heading) and not is_number(heading) and _is_year(below[position])
                if 2 * sum(_is_year(cells[position]) for cells in rows) > len(rows)
            ]
            if positions:
                return above, positions
    return None


def find_layout(name: str, grid: Grid, year_heading: str = "") -> Layout:
    """`year_heading` is what the column of years is called, made plain, if the user has said."""
    records, found = grid.records, _header(grid.records, year_heading)
    if found is None and (alone := _years_alone(records)) is not None:
        return _stacked(name, grid, alone)
    across = None if found and found[1] > 2 else _years_across(records)
    if across is not None:
        return _turned(name, grid, across)
    if found is None:
        begins = f" It begins: {' | '.join(records[0][1])[:60]}" if records else ""
        raise SedarError(
            f"{name} has no data under a column named year. Add a row that names the columns.{begins}"
        )
    headings, first, last = _headings(records, found[0], grid.separator, year_heading)
    year = (_year_columns(headings, year_heading) or _year_columns(headings, ""))[0]
    if grid.separator and _has_row_names(records[last + 1 :], len(headings), year):
        headings, year = ["", *headings], year + 1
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
                "for a stray separator or a comma within a number, and write NA for a missing value."
            )
        if grid.separator and len(cells) < len(headings):
            short.append(number)
        rows.append((number, cells))
    if not rows:
        raise SedarError(
            f"{name} has no data below its header in row {records[last][0]}. Add rows of values."
        )
    width = max(len(headings), *(len(cells) for _, cells in rows))
    filled = [(number, cells + [""] * (width - len(cells))) for number, cells in rows]
    headings += [""] * (width - len(headings))
    asides = _texts([*records[:first], *records[last + 1 :]], rows)
    return Layout(name, grid.separator, records[last][0], headings, filled, asides, skipped, short, year=year)


def _cell(cells: list[str], position: int) -> str:
    return cells[position] if position < len(cells) else ""


def _is_year(cell: str) -> bool:
    return len(cell) < 40 and bool(YEAR.search(cell) and (found := read_year(cell)) and found.year >= 1600)


def _year_columns(cells: list[str], year_heading: str) -> list[int]:
    if year_heading:
        return [
            position
            for position, cell in enumerate(cells[:200])
            if year_heading in (plain(cell), f"column_{position + 1}") and not _is_year(cell)
        ]
    named = [place for place, cell in enumerate(cells[:200]) if len(cell) < 40 and meaning(cell) == "year"]
    return sorted(named, key=lambda place: plain(cells[place]) != "year")


def _has_row_names(records: list[Record], width: int, year: int) -> bool:
    """R's write.table starts each row with its name, and gives those no heading."""
    rows = [cells for _, cells in records]
    return (
        all(len(cells) == width + 1 and _is_year(cells[year + 1]) for cells in rows)
        and len({cells[0] for cells in rows}) == len(rows) > 0
        and not all(_is_year(cells[year]) for cells in rows)
    )


def _texts(records: list[Record], used: list[Record]) -> list[tuple[int, str]]:
    numbers = {number for number, _ in used}
    return [(number, " ".join(filter(None, cells))) for number, cells in records if number not in numbers]


def _header(records: list[Record], year_heading: str) -> tuple[int, int] | None:
    """The position of the likeliest header, and its quality. A title may use the word year too."""
    found = []
    for position, (_, cells) in enumerate(records[:SEARCHED_ROWS]):
        named = _year_columns(cells, year_heading)
        if not named or sum(map(bool, cells)) < 2:
            continue
        # Headings such as Area 1701 are no years, if the years are below.
        below = [row for _, row in records[position + 1 : position + 3]]
        following = [_cell(row, named[0]) for row in below]
        if sum(map(_is_year, cells)) < 3 or (len(following) > 1 and all(map(_is_year, following))):
            dated = [row for row in below if is_number(cell := _cell(row, named[0])) or _is_year(cell)]
            found.append((1 + 2 * bool(dated) + any(len(row) == len(cells) for row in dated), position))
    if not found:
        return None
    quality, position = max(found, key=lambda pair: (pair[0], -pair[1]))
    return position, quality


def _headings(
    records: list[Record], position: int, separator: str, year_heading: str
) -> tuple[list[str], int, int]:
    """With the first and last positions that they take up. A header may have a second row, as of units."""
    cells = list(records[position][1])
    if separator == SPACES and cells[0] == "#" and not year_heading.startswith("column_"):
        return cells[1:], position, position
    while not cells[-1]:
        cells.pop()
    year = _year_columns(records[position][1], year_heading)[0]
    below = records[position + 1][1] if position + 1 < len(records) else [""]
    named = [cell for cell in cells if cell]
    if separator != SPACES and any(below[year + 1 :]) and not any(map(is_number, below)):
        if meaning(_cell(below, year)) in ("", "year") and below != records[position][1]:
            return _joined(cells, below, year), position, position + 1
    elif position and len(set(named)) < len(named) and sum(map(bool, records[position - 1][1])) > 1:
        return _joined(records[position - 1][1], cells, year), position - 1, position
    return cells, position, position


def _joined(upper: list[str], lower: list[str], year: int) -> list[str]:
    """A merged cell above stands over its neighbours to the right."""
    headings, over = [], ""
    for column, (top, bottom) in enumerate(zip_longest(upper, lower, fillvalue="")):
        over = "" if column == year else top or over
        is_role = meaning(bottom) in ("value", "index", "cv", "se", "log_se", "note")
        is_merged = not _cell(upper, column + 1) and _cell(lower, column + 1)
        is_unit = top and bottom and not is_role and not (is_merged and tokens_of(bottom) <= FLEET)
        joined = f"{top} ({bottom.strip('()')})" if is_unit else f"{over if bottom else top} {bottom}".strip()
        headings.append("year" if column == year else joined)
    return headings


def _is_aside(cells: list[str], year: int, separator: str) -> bool:
    """A row with a year, or with numbers and nothing to say that it is a note, is data."""
    written, first = _cell(cells, year), next(cell for cell in cells if cell)
    if re.match(r"#|//|(notes?|sources?) ?:", first, re.IGNORECASE) and first.casefold() not in MISSING:
        return True
    if is_number(written):
        return separator == SPACES and bool(_ASIDE.match(first)) and not is_number(cells[-1])
    has_values = any(is_number(cell) or is_withheld(cell) for cell in cells if cell != written)
    if has_values and len(written) <= 19 and re.match(r"\D?\d\d", written):
        return first != written and bool(_ASIDE.match(first)) and not _is_year(written)
    if has_values and YEAR.search(written) and not _ASIDE.match(first):
        return False
    return (
        bool(_ASIDE.match(first)) or not any(map(is_number, cells)) or " " in written or separator == SPACES
    )


def _years_across(records: list[Record]) -> int | None:
    return next(
        (place for place, (_, cells) in enumerate(records[:SEARCHED_ROWS]) if _year_span(cells)), None
    )


def _years_alone(records: list[Record]) -> int | None:
    """The position of a row of nothing but years, which comes before any other numbers."""
    for position, (_, cells) in enumerate(records[:SEARCHED_ROWS]):
        filled = [cell for cell in cells if cell]
        if len(filled) > 1 and any(map(is_number, filled)) and not _ASIDE.match(filled[0]):
            below = [cell for _, row in records[position + 1 : position + 4] for cell in row[:1] if cell]
            is_first_row = bool(below) and all(map(_is_year, below))  # of a table with no header
            are_years = all(map(_is_year, filled)) and len(set(filled)) == len(filled)
            is_labelled = not cells[0] and bool(below)
            if are_years or all(map(is_number, filled)):
                return position if are_years and not is_first_row and not is_labelled else None
            if sum(map(_is_year, filled)) > 1:
                return None
    return None


def _stacked(name: str, grid: Grid, position: int) -> Layout:
    """For a column of values under each year, such as the length of each fish."""
    number, years = grid.records[position]
    records = []
    used = [(number, years)]
    for row, cells in grid.records[position + 1 :]:
        first = next(cell for cell in cells if cell)
        if first.casefold() not in MISSING and (_ASIDE.match(first) or not any(map(is_number, cells))):
            continue
        pairs = list(zip_longest(years, cells, fillvalue=""))
        is_short = grid.separator == SPACES and len(cells) < len(years)
        if is_short or any(cell and not year for year, cell in pairs):
            raise SedarError(f"{name}, row {row}: {_UNEVEN}")
        records += [(row, [year, cell]) for year, cell in pairs if cell.casefold() not in MISSING]
        used.append((row, cells))
    if not records:
        raise SedarError(f"{name} has no data below its years in row {number}. Add rows of values.")
    asides = _texts(grid.records, used)
    skipped = [row for row, _ in asides]
    return Layout(name, grid.separator, number, ["year", "value"], records, asides, skipped, is_stacked=True)


def _year_span(cells: list[str]) -> range:
    """Where the years are, in a row of labels, then years, and then perhaps their total or mean."""
    places = [place for place, cell in enumerate(cells) if place and _is_year(cell)]
    if len(places) < (1 if meaning(cells[0]) in ("length", "age") else 3):
        return range(0)
    span = range(places[0], places[-1] + 1)
    is_plain = len(places) == sum(bool(cells[place]) for place in span)
    has_labels = not any(map(is_number, cells[: span.start]))
    has_summaries = all(_ASIDE.match(cell) for cell in cells[span.stop :] if cell)
    return span if is_plain and has_labels and has_summaries else range(0)


def _turned(name: str, grid: Grid, position: int) -> Layout:
    """For a table with one row for each series, and the years across its top."""
    (number, years), below = grid.records[position], grid.records[position + 1 :]
    span = _year_span(years)
    series = [
        (row, cells)
        for row, cells in below
        if any(is_number(cell) or is_withheld(cell) for cell in cells[1:]) and cells[0][:1] != "#"
    ]
    if not series:
        raise SedarError(f"{name} has no data below its years in row {number}. Add rows of values.")
    for row, cells in series:
        if any(cells[len(years) :]) or (grid.separator == SPACES and len(cells) != len(years)):
            raise SedarError(f"{name}, row {row}: {_UNEVEN}")
    asides = _texts(grid.records, [(number, years), *series])
    skipped = [row for row, _ in asides]
    summaries = tuple(filter(None, years[span.stop :]))
    layout = Layout(name, grid.separator, number, [], [], asides, skipped, summaries=summaries)
    filled = [(row, cells + [""] * (len(years) - len(cells))) for row, cells in series]
    labels = [place for place in range(span.start) if any(cells[place] for _, cells in filled)] or [0]
    if len(labels) > 1:
        # With several labels to a row, each cell becomes a row of a long table.
        headings = ["year", *(years[place] for place in labels), "value"]
        records = [
            (row, [years[year], *(cells[place] for place in labels), cells[year]])
            for row, cells in filled
            for year in span
            if years[year] or cells[year]
        ]
        return layout._replace(headings=headings, records=records, is_turned=True)
    headings = ["year", *(cells[labels[0]] for _, cells in filled)]
    columns = [(place + 1, [years[place], *(cells[place] for _, cells in filled)]) for place in span]
    records = [(column, cells) for column, cells in columns if any(cells)]
    return layout._replace(headings=headings, records=records, axis="column", corner=years[labels[0]])
