"""Chooses the sheet or the separator with which a file shows a table of years."""

import re

from sedar.errors import SedarError, suggest
from sedar.inputs import grids
from sedar.inputs.answers import Answers, key_of
from sedar.inputs.files import InputFile, split_sheet
from sedar.inputs.headers import plain
from sedar.inputs.layout import SEARCHED_ROWS, header_quality, unnamed_years
from sedar.inputs.questions import Query, Question

_SEPARATORS = ",\t;|"


def open_grid(file: InputFile, notes: list[str], topic: str, answers: Answers) -> tuple[str, grids.Grid, str]:
    """Its name in messages, its cells, and the heading that `data.columns` gives to the year, if any."""
    year = next((plain(key) for key in answers.own if answers.parsed(key).role in ("year", "end_year")), "")
    if grids.is_workbook(file):
        grid = _sheet(file, topic, year)
        name = f"{split_sheet(file.name)[0]}, sheet '{grid.sheet}'"
        _ask_for_year(name, [grid], year, answers)
        return name, grid, year
    name, text = file.name, grids.text_of(file, notes)
    top = "\n".join(text[:200_000].split("\n")[: 3 * SEARCHED_ROWS])
    tried = {separator: grids.split(name, top, separator) for separator in (*_SEPARATORS, grids.SPACES)}
    scores = {separator: header_quality(grid, year) for separator, grid in tried.items()}
    _ask_for_year(name, list(tried.values()), year, answers)
    best = max(_SEPARATORS, key=lambda separator: scores[separator])
    # Spaces split any header, so they count only where no separator does.
    spaced = scores[best] < 2 and scores[grids.SPACES] > scores[best]
    return name, grids.split(name, text, grids.SPACES if spaced else best), year


def _ask_for_year(name: str, tried: list[grids.Grid], year: str, answers: Answers) -> None:
    if year or any(header_quality(grid) for grid in tried):
        return
    for grid in tried:
        if found := unnamed_years(grid):
            (line, headings), positions = found
            listed = " or ".join(repr(headings[position]) for position in positions)
            problem = f"{name}, row {line}: no column is named year, though {listed} may be it."
            choices = [{answers.key(key_of(position, headings)): "year"} for position in positions]
            raise Question([Query(problem, choices, len(choices) == 1)], answers, {})


def _sheet(file: InputFile, topic: str, year: str) -> grids.Grid:
    """The one that is named; else the only one with a table; else the only one whose name fits the topic."""
    sheets, (book, wanted) = grids.sheets(file), split_sheet(file.name)
    titles = [sheet.sheet for sheet in sheets]
    if wanted is not None:
        for sheet in sheets:
            if sheet.sheet.strip().casefold() == wanted.strip().casefold():
                return sheet
        raise SedarError(f"{book} has no sheet '{wanted}'. {suggest(wanted, titles)}")
    tables = [sheet for sheet in sheets if header_quality(sheet, year) > 1] or sheets[:1]
    fitting = [sheet for sheet in tables if topic and re.search(topic, sheet.sheet, re.IGNORECASE)]
    for candidates in (tables, fitting):
        if len(candidates) == 1:
            return candidates[0]
    raise SedarError(f"{file.key}: {book} has the sheets {', '.join(titles)}. Name one, as '{book}#SHEET'.")
