"""A table: its values at full precision for CSV, and how they are shown."""

import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

import pandas as pd

from sedar.results.result import Result
from sedar.standards.formatting import NONE, chance, decimals_for, fixed, interval, missing, number
from sedar.standards.status import VERDICT_OF_RATIO

Row = Mapping[str, Any]
_DENSE_ABOVE = 14  # rows
_MOST_LINES = 21  # of a table that is kept on one page, and so may leave a gap of its own height
_LINE = 107  # narrow letters across the page
_NARROWEST = 6  # such letters in a cell whose words are broken, as in the style sheet
_ORDINARY = 12  # such letters in a word that is never broken
_PADDING = 2.2  # of a cell, in such letters


class Column(NamedTuple):
    heading: str
    cell: Callable[[Row], str]
    group: str = ""  # a heading that spans neighbouring columns
    style: str = "number"  # or text, label (a row's heading), code, level


class Panel(NamedTuple):
    columns: Sequence[Column]
    title: str = ""


class Printed(NamedTuple):
    """What the report prints of a long table. Its CSV file and its sheet keep the whole."""

    rows: Sequence[Row]
    panels: Sequence[Panel]


@dataclass(frozen=True)
class Table:
    key: str
    section: str
    caption: str
    frame: pd.DataFrame
    panels: Sequence[Panel]
    note: str = ""
    number: str = ""
    printed: Printed | None = None

    def shown(self) -> dict[str, Any]:
        """Plain text for the templates."""
        rows, printed = self.printed or Printed(self.frame.to_dict(orient="records"), self.panels)
        panels: list[dict[str, Any]] = [
            {
                "title": panel.title,
                "groups": [
                    (name, len(list(run))) for name, run in groupby(column.group for column in panel.columns)
                ],
                "headings": [column.heading for column in panel.columns],
                "styles": [column.style for column in panel.columns],
                "rows": [[column.cell(row) for column in panel.columns] for row in rows],
            }
            for panel in printed
        ]
        room = _MOST_LINES - len(self.caption + self.note) / 120
        return {
            "kind": "Table",
            "number": self.number,
            "caption": self.caption,
            "note": self.note,
            "panels": [
                panel | {"is_long": _lines(panel) > room, "broken": _broken(panel)} for panel in panels
            ],
            "is_long": sum(map(_lines, panels)) > room,
            "is_dense": len(panels[0]["rows"]) > _DENSE_ABOVE,
        }


def _lines(panel: Mapping[str, Any]) -> float:
    """About how many lines a panel takes, erring on the high side. Many rows are set closer."""
    rows = [panel["headings"], *panel["rows"]]
    wrapped = sum(max(sum(map(len, row)) / 70, max(map(len, row), default=0) / 45, 1) for row in rows)
    return 2 + wrapped * (0.82 if len(panel["rows"]) > _DENSE_ABOVE else 1)


def _broken(panel: Mapping[str, Any]) -> set[str]:
    """The texts whose words must be broken, widest first, if every column is to stay on the page."""
    columns = [
        {heading: _widest_word(heading)}
        | {row[position]: _least_width(row[position], style) for row in panel["rows"]}
        for position, (heading, style) in enumerate(zip(panel["headings"], panel["styles"], strict=True))
    ]
    numbers = {
        row[position]
        for row in panel["rows"]
        for position, style in enumerate(panel["styles"])
        if style == "number"
    }
    widths = {text: width for column in columns for text, width in column.items() if text not in numbers}
    broken = {name for name, _ in panel["groups"] if _widest_word(name) > _LINE / 5}
    for text in sorted(widths, key=widths.__getitem__, reverse=True):
        whole = ([width for cell, width in column.items() if cell not in broken] for column in columns)
        if (
            sum(max([_NARROWEST, *column]) + _PADDING for column in whole) <= _LINE
            or widths[text] <= _ORDINARY
        ):
            break
        broken.add(text)
    return broken


def _least_width(cell: str, style: str) -> float:
    return _widest_word(cell if style in ("label", "text", "code") else cell.replace(" ", "."))


def _widest_word(text: str) -> float:
    """In narrow letters, erring on the high side."""

    def width(letter: str) -> float:
        if letter in "MWmw@%" or unicodedata.east_asian_width(letter) in "WF":
            return 2.1
        return 1.5 if letter.isupper() else 0.65 if letter in "fijlrt.,()" else 1.0

    return max((sum(map(width, word)) for word in text.split()), default=0.0)


def text(key: str, heading: str, style: str = "text") -> Column:
    return Column(heading, lambda row: NONE if missing(row[key]) else str(row[key]), style=style)


def value(key: str, heading: str, form: Callable[[Any], str] = number, group: str = "") -> Column:
    return Column(heading, lambda row: form(row[key]), group)


def rounded(key: str, heading: str, decimals: int, group: str = "") -> Column:
    return value(key, heading, lambda cell: fixed(cell, decimals), group)


def verdict_chances(group: str = "Probability") -> list[Column]:
    return [value(f"p_{key}", key.capitalize(), chance, group) for key in VERDICT_OF_RATIO.values()]


def decimals_of(column: pd.Series) -> int:
    """One number of decimals for a column, giving its smaller values at least two digits."""
    positive = column[column > 0]
    if positive.empty:
        return 0
    decimals = max(decimals_for(positive.median()), decimals_for(positive.quantile(0.1), 2))
    return min(decimals, 6) if decimals >= 0 else decimals + 1


def centre(result: Result) -> str:
    return "Median" if result.sampled else "Mode"


def estimate_columns(result: Result) -> list[Column]:
    """For rows with the columns mode, median, lower and upper."""
    mode = [value("mode", "Mode")] if result.sampled and result.has_mode else []
    spread = [Column("95% interval", interval)] if result.has_spread else []
    return [value("median", centre(result)), *spread, *mode]
