"""The workbook: a sheet for each table, at full precision under the report's headings, and their contents."""

import io
import math
import re
from collections.abc import Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.writer.excel import ExcelWriter

from sedar.report.tables.table import Column, Table

HEADING_ROW = 4
_PRINTED = re.compile(r"(?:(?<![\d.])[−-])?\d[\d,]*(?:\.(\d+))?(e[−+]\d+)?(%?)")
_BOLD, _WRAPPED = Font(bold=True), Alignment(wrap_text=True, vertical="top")


class _Shown(NamedTuple):
    """How the report shows one column of a table's values."""

    heading: str
    formats: Mapping[int, str]  # Excel's, by row


class _InMemory(ExcelWriter):
    """openpyxl would put each sheet in a temporary file, and print tracebacks if that disk were full."""

    def write_worksheet(self, sheet: Any) -> None:
        sheet._drawing = SpreadsheetDrawing()
        writer = WorksheetWriter(sheet, out=io.BytesIO())
        writer.write()
        sheet._rels = writer._rels
        self._archive.writestr(sheet.path[1:], writer.read())
        self.manifest.append(sheet)


def write_workbook(title: str, tables: Sequence[Table], path: Path) -> None:
    book = Workbook()
    book.properties.title = title
    book.properties.creator = "sedar"
    contents = book.active
    contents.title = "Contents"
    _put(contents, 1, 1, title).font = Font(bold=True, size=13)
    _put(contents, 2, 1, "Cells hold values at full precision. An empty cell has no value, or no finite one.")
    _head(contents, ["Table", "Caption"], [14, 110])
    for row, table in enumerate(tables, HEADING_ROW + 1):
        sheet = book.create_sheet(table.number)
        _fill(sheet, title, table)
        link = _put(contents, row, 1, f"Table {table.number}")
        link.hyperlink = Hyperlink(link.coordinate, location=f"'{sheet.title}'!A1")
        link.font = Font(color="005A8F", underline="single")
        _put(contents, row, 2, table.caption).alignment = _WRAPPED
    with ZipFile(memory := io.BytesIO(), "w", ZIP_DEFLATED) as archive:
        _InMemory(book, archive).write_data()
    path.write_bytes(memory.getvalue())


def _fill(sheet: Any, title: str, table: Table) -> None:
    """The report's columns come first, and then any others of the CSV file, under their names there."""
    rows = table.frame.to_dict(orient="records")
    _put(sheet, 1, 1, f"Table {table.number}. {table.caption}").font = _BOLD
    _put(sheet, 2, 1, title)
    shown: dict[str, _Shown] = {}
    for column in (column for panel in table.panels for column in panel.columns):
        shown |= {key: how for key, how in _shown_by(column, rows).items() if key not in shown}
    headings, widths = [], []
    for position, key in enumerate(dict.fromkeys([*shown, *table.frame.columns]), 1):
        heading, formats = shown.get(key, _Shown(str(key), {}))
        headings.append(heading if heading not in headings else f"{heading} ({key})")
        texts = [len(row[key]) + 2 for row in rows if isinstance(row[key], str)]
        widths.append(min(max([14, *texts, len(heading) // 2 + 4]), 70))
        for number, row in enumerate(rows):
            cell = _put(sheet, HEADING_ROW + 1 + number, position, row[key])
            if number in formats:
                cell.number_format = formats[number]
            elif texts:
                cell.alignment = _WRAPPED
    _head(sheet, headings, widths)
    if table.note:
        _put(sheet, HEADING_ROW + len(rows) + 2, 1, table.note)


def _head(sheet: Any, headings: Sequence[str], widths: Sequence[int]) -> None:
    for position, (heading, width) in enumerate(zip(headings, widths, strict=True), 1):
        cell = _put(sheet, HEADING_ROW, position, heading)
        cell.font, cell.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="12344D")
        cell.alignment = Alignment(wrap_text=True)
        sheet.column_dimensions[get_column_letter(position)].width = width
    sheet.freeze_panes = f"A{HEADING_ROW + 1}"


def _put(sheet: Any, row: int, column: int, value: Any) -> Any:
    cell = sheet.cell(row, column)
    if isinstance(value, str):
        cell.value = value or None
        # Text such as =1+1 or #N/A stays text, even once it is edited.
        if cell.data_type in ("f", "e") or value.startswith(("=", "+", "-", "@")):
            cell.data_type, cell.quotePrefix = "s", True
    elif isinstance(value, bool) or _is_number(value):
        cell.value = value
    return cell


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


class _Watched(dict[str, Any]):
    """A row that remembers which of its values were read."""

    def __init__(self, row: Mapping[str, Any]) -> None:
        super().__init__(row)
        self.read: list[str] = []

    def __getitem__(self, key: str) -> Any:
        self.read.append(key)
        return super().__getitem__(key)


def _shown_by(column: Column, rows: Sequence[Mapping[str, Any]]) -> dict[str, _Shown]:
    """The values that a column prints as they are. One that it converts does not get its heading."""
    watched = [_Watched(row) for row in rows]
    texts = [column.cell(row) for row in watched]
    keys = list(dict.fromkeys(key for row in watched for key in row.read))
    printed = {}
    for key in keys:
        pairs = [(row[key], text) for row, text in zip(rows, texts, strict=True)]
        found = (_format(*pair) if column.style != "label" or not keys[1:] else None for pair in pairs)
        formats = {number: form for number, form in enumerate(found) if form}
        has_text = any(isinstance(value, str) and value and value in text for value, text in pairs)
        # Zero is the same in any unit, so it counts only if there is nothing else.
        sizeable = {number for number, (value, _) in enumerate(pairs) if _is_number(value) and value}
        if has_text or sizeable & formats.keys() or (formats and not sizeable and not keys[1:]):
            printed[key] = formats
    heading = ": ".join(filter(None, (column.group, column.heading)))
    if len(printed) == 1 and not any(
        _is_number(row[key]) for row in rows for key in keys if key not in printed
    ):
        return {key: _Shown(heading, formats) for key, formats in printed.items()}
    return {key: _Shown(f"{heading}: {key.replace('_', ' ')}", formats) for key, formats in printed.items()}


def _format(value: Any, text: str) -> str | None:
    """The number format under which Excel shows the value as `text` does, if it does.

    >>> _format(0.394, "39%"), _format(1234.56, "0.5–1,235"), _format(1990, "1990"), _format(2.0, "4,409")
    ('0%', '#,##0', '0', None)
    """
    for printed in _PRINTED.finditer(text) if _is_number(value) else ():
        decimals, exponent, percent = len(printed[1] or ""), printed[2], printed[3]
        number = float(printed[0].rstrip("%").replace(",", "").replace("−", "-"))
        scaled = 100 * value if percent else value
        if abs(scaled - number) <= (0.05 * abs(number) if exponent else 0.501 * 10**-decimals) or (
            abs(number) >= 1e4 and math.isclose(scaled, number, rel_tol=5e-3)
        ):
            digits = ("#,##0" if "," in printed[0] else "0") + (f".{'0' * decimals}" if decimals else "")
            return digits + ("E+00" if exponent else percent)
    return None
