"""From a file's bytes to grids of cells: one for each sheet, or for each way in which text could be split."""

import csv
import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from sedar.config import limits
from sedar.errors import SedarError
from sedar.inputs.files import InputFile
from sedar.inputs.numbers import Exact
from sedar.runtime.shared import ignoring_warnings
from sedar.text import clean, decode

Record = tuple[int, list[str]]  # the row's number, and its cells
SPACES = " "  # as a separator: any run of spaces and tabs
_WORD = re.compile(r'"([^"]*)"|((?:FY )?\S+(?: +\([^)]*\))?)')


class Grid(NamedTuple):
    records: list[Record]  # without empty rows
    separator: str = ""  # none in a workbook
    sheet: str = ""


def is_workbook(file: InputFile) -> bool:
    return file.content.startswith(b"PK\x03\x04")


def text_of(file: InputFile, notes: list[str]) -> str:
    try:
        text, code_page = decode(file.content)
    except ValueError as error:
        raise SedarError(f"{file.name} cannot be read: {error}. Save it as CSV UTF-8, or as xlsx.") from None
    if code_page:
        notes.append(f"{file.name} is not UTF-8, and was read in the code page {code_page}.")
    return text


def split(name: str, text: str, separator: str) -> Grid:
    if separator == SPACES:
        lines = enumerate(text.split("\n"), 1)
        rows = ((number, [a or b for a, b in _WORD.findall(line)]) for number, line in lines)
        return Grid(_kept(name, rows), separator)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)

    def numbered() -> Iterator[Record]:
        line = 1
        for cells in reader:
            yield line, [cell.strip().strip("\u200b") for cell in cells]
            line = reader.line_num + 1

    try:
        return Grid(_kept(name, numbered()), separator)
    except csv.Error as error:
        raise SedarError(f"{name}, row {reader.line_num}: {error}. Look for an unclosed quote.") from None


def sheets(file: InputFile) -> list[Grid]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > limits.FILE_BYTES:
                raise _too_large(file.name, f"{limits.FILE_BYTES / 1e6:g} MB unpacked")
        with ignoring_warnings(module="openpyxl"):  # about styles and extensions, which are not read
            values, formulas = (
                openpyxl.load_workbook(
                    io.BytesIO(file.content), read_only=True, data_only=saved, keep_links=False
                )
                for saved in (True, False)
            )
            return [
                Grid(_kept(file.name, _rows(own, formulas[own.title])), sheet=clean(own.title))
                for own in values.worksheets
            ]
    except SedarError:
        raise
    except Exception:  # A damaged archive fails in any of several libraries, each in its own way.
        raise SedarError(
            f"{file.name} is damaged, or no xlsx workbook. Save it again as xlsx or CSV."
        ) from None


def _rows(values: Any, formulas: Any) -> Iterator[Record]:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # Some programs write a wrong size.
    for number, (row, written) in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        yield number, [_text(cell, source) for cell, source in zip(row, written, strict=True)]


def _text(cell: Any, source: Any) -> str:
    value = cell.value
    if value is None:
        # A formula with no saved result must not pass for a blank.
        return clean(str(source.value)) if source.data_type == "f" and cell.data_type == "n" else ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return clean(str(value)).strip()
    is_percentage = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
    return Exact(f"{100 * value:.15g}%" if is_percentage else repr(value))


def _kept(name: str, records: Iterable[Record]) -> list[Record]:
    kept, size = [], 0
    for number, cells in records:
        size += len(cells)
        if number > limits.ROWS and (any(cells) or number > 2 * limits.ROWS):
            raise _too_large(name, f"{limits.ROWS:,} rows")
        if size > limits.CELLS or any(cells[limits.COLUMNS :]):
            raise _too_large(name, f"{limits.COLUMNS:,} columns or {limits.CELLS:,} cells")
        if any(cells):
            kept.append((number, cells))
    return kept


def _too_large(name: str, limit: str) -> SedarError:
    return SedarError(f"{name} is over the limit of {limit}. Save only the table that the assessment needs.")
