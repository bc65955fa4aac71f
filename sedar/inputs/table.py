"""The one reader of delimited text. Every cell remembers its file and row, for error messages."""

import csv
import hashlib
import io
import math
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

from sedar.errors import SedarError, suggest

_MISSING = {"", "na", "n/a", "nan"}
# No survey has a CV this large, while percentages usually are.
_LARGEST_CV = 5.0
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


@dataclass(frozen=True)
class InputFile:
    """A file as it was read, so that the run's copy and hash are of the bytes that were fitted."""

    key: str  # the config key that names it
    name: str  # as written there
    content: bytes

    @classmethod
    def read(cls, key: str, name: str, folders: list[Path]) -> "InputFile":
        path = next(
            (path for folder in folders if (path := folder / Path(name).expanduser()).is_file()), None
        )
        if path is None:
            raise SedarError(
                f"{key}: cannot find '{name}'. Give its path from the working directory or ./data."
            )
        return cls(key, name, path.read_bytes())

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


@dataclass(frozen=True)
class Row:
    file: str
    line: int
    cells: dict[str, str]

    def error(self, problem: str) -> SedarError:
        return SedarError(f"{self.file}, row {self.line}: {problem}")

    def number(self, column: str) -> float | None:
        """None where the cell is blank or NA, or the file has no such column."""
        text = self.cells.get(column, "")
        if text.lower() in _MISSING:
            return None
        if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
            raise self.error(
                f"{column} is '{text}'. Write a plain number with a decimal point, such as 1234.5."
            )
        return float(text)

    def amount(self, column: str) -> float | None:
        value = self.number(column)
        if value is not None and value < 0:
            raise self.error(f"{column} is {value:g} and cannot be negative. Leave a missing value blank.")
        return value

    def cv(self, column: str) -> float | None:
        value = self.amount(column)
        if value is not None and value > _LARGEST_CV:
            raise self.error(f"{column} is {value:g}, which looks like a percentage. Write 25% as 0.25.")
        return value

    @property
    def year(self) -> int:
        year = self.number("year")
        if year is None or not year.is_integer():
            raise self.error(f"year is '{self.cells['year']}'. Write a whole year, such as 1995.")
        return int(year)


@dataclass(frozen=True)
class Table:
    file: str
    columns: list[str]  # in lower case
    rows: list[Row]

    def expect(self, required: Collection[str], optional: Collection[str] = ()) -> None:
        for column in required:
            if column not in self.columns:
                raise SedarError(
                    f"{self.file}: no column '{column}' among {', '.join(self.columns)}. "
                    f"The first row must name the columns {', '.join(required)}, separated by commas."
                )
        for column in self.columns:
            if column not in (known := [*required, *optional]):
                raise SedarError(
                    f"{self.file}: unknown column '{column}'. Rename or remove it. {suggest(column, known)}"
                )

    def once_a_year(self, group: str | None = None) -> Iterator[Row]:
        """The rows, refusing a year that comes twice for the same value of the column `group`."""
        seen: dict[tuple[str, int], int] = {}
        for row in self.rows:
            name = row.cells.get(group or "", "")
            first = seen.setdefault((name.lower(), row.year), row.line)
            if first != row.line:
                owner = f" for '{name}'" if name else ""
                raise row.error(
                    f"year {row.year}{owner} is already in row {first}. Keep one of the two rows."
                )
            yield row


def read_table(file: InputFile) -> Table:
    utf16 = file.content[:2] in (b"\xff\xfe", b"\xfe\xff")
    try:
        text = file.content.decode("utf-16" if utf16 else "utf-8-sig")
        header = next((line for line in text.splitlines() if line.strip()), "")
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=max(",\t;", key=header.count))
        records = [(reader.line_num, [cell.strip() for cell in record]) for record in reader]
    except (UnicodeDecodeError, csv.Error):
        raise SedarError(f"{file.name} is not a UTF-8 text table. Save it as 'CSV UTF-8'.") from None
    records = [(line, cells) for line, cells in records if any(cells)]
    if len(records) < 2:
        raise SedarError(f"{file.name} has no data. It needs a row of column names, then rows of values.")
    columns = [cell.lower() for cell in records[0][1]]
    while not columns[-1]:
        columns.pop()
    if len(set(columns)) < len(columns) or "" in columns:
        raise SedarError(
            f"{file.name}, row {records[0][0]}: a column name is blank or repeated. Name each once."
        )
    rows = [Row(file.name, line, dict(zip(columns, cells, strict=False))) for line, cells in records[1:]]
    for row, (_, cells) in zip(rows, records[1:], strict=True):
        if len(cells) < len(columns) or any(cells[len(columns) :]):
            raise row.error(
                f"{len(cells)} cells, but the header has {len(columns)}. Look for a missing or stray "
                "separator, or a title above the header."
            )
    return Table(file.name, columns, rows)
