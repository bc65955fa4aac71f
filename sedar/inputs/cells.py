"""The columns and rows of a table. Every cell remembers its file and row, for error messages."""

import math
import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from sedar.errors import SedarError
from sedar.inputs.answers import Answer
from sedar.inputs.headers import is_percentage, meaning, owner_and_role, plain
from sedar.inputs.numbers import MISSING, Exact, is_number, is_withheld, marks_shown, readings
from sedar.inputs.years import Year, read_year

if TYPE_CHECKING:
    from sedar.inputs.table import Table

ERRORS = ("cv", "se", "log_se")
_LARGEST_LOG_SE = 10.0  # Its CV is 5e21, and a larger one would soon overflow.
_LARGEST_AMOUNT = 1e50  # Sums of squares stay finite.
_CODES_FOR_MISSING = (-1, -9, -99, -999, -9999)


def cv_of_log_se(error: float) -> float:
    return math.sqrt(math.expm1(min(error, _LARGEST_LOG_SE) ** 2))


@dataclass(frozen=True)
class Column:
    heading: str
    position: int
    cells: list[str] = field(compare=False, repr=False)
    answer: Answer | None = field(default=None, compare=False)  # what `data.columns` says it is

    @cached_property
    def meaning(self) -> str:
        return self.answer.role if self.answer else meaning(self.heading)

    @cached_property
    def owner_and_role(self) -> tuple[str, str]:
        """Whose it is, and whether it is a value or a kind of error."""
        if self.answer:
            return plain(self.answer.name), self.meaning if self.meaning in ERRORS else "value"
        return owner_and_role(self.heading)

    @property
    def stated_unit(self) -> str:
        return self.answer.unit if self.answer else ""

    @cached_property
    def is_percentage(self) -> bool:
        return is_percentage(self.stated_unit or self.heading)

    @cached_property
    def is_numeric(self) -> bool:
        return any(map(is_number, self.cells))

    @cached_property
    def has_amounts(self) -> bool:
        """Numbers, or what stands in for them, such as `conf`, `<5` or `12 t`."""
        return self.is_numeric or any(
            is_withheld(cell) or re.fullmatch(r"[<>~≈=].*\d.*|[\d.,]+ ?\D{1,6}", cell)
            for cell in set(self.cells)
        )

    @cached_property
    def marks(self) -> set[str]:
        return marks_shown(self.cells)


class Row(NamedTuple):
    """A column of None is one that the file does not have."""

    table: "Table"
    line: int
    cells: list[str]

    @property
    def place(self) -> str:
        return f"{self.table.file}, {self.table.layout.axis} {self.line}"

    def error(self, problem: str) -> SedarError:
        return SedarError(f"{self.place}: {problem}")

    def text(self, column: Column | None) -> str:
        return self.cells[column.position] if column else ""

    def number(self, column: Column | None) -> float | None:
        """None where the cell is blank or NA."""
        text = self.text(column)
        if column is None or text.casefold() in MISSING:
            return None
        found = readings(text)
        if not found:
            if is_withheld(text):
                raise self.error(
                    f"{column.heading} is '{text}', withheld as confidential. Ask its source for the value, "
                    "or leave the cell blank if it must stay missing."
                )
            fix = (
                "Open and save the workbook, to store its result"
                if text[0] == "="
                else "Write a number alone"
            )
            raise self.error(f"{column.heading} is '{text[:40]}'. {fix}.")
        if isinstance(text, Exact) or (len(found) == 2 and found["point"] == found["comma"]):
            return found["point"]
        mark = self.table.decimal_mark(column)
        if mark in found or (len(found) == 1 and not self.table.decimal):
            return found.get(mark or "", next(iter(found.values())))
        if mark:
            raise self.error(
                f"{column.heading} is '{text}', but data.decimal is {mark}. Correct one of them."
            )
        problem = (
            f"{column.heading} is '{text}', which could be {found['point']:g} or {found['comma']:g}. Set "
            "data.decimal to point or comma."
        )
        raise self.table.ask_for("data.decimal", problem, ["point", "comma"], self)

    def number_or_none(self, column: Column) -> float | None:
        """For comparing columns. A bad cell is refused later, if its column is used."""
        text = self.text(column)
        if not (found := readings(text)):
            return None
        mark = "point" if isinstance(text, Exact) else self.table.decimal_mark(column)
        return max(-_LARGEST_AMOUNT, min(found.get(mark or "", next(iter(found.values()))), _LARGEST_AMOUNT))

    def amount(self, column: Column | None, coded: bool = False) -> float | None:
        """If `coded`, -1, -9, -99 and their like mean that it is missing."""
        value = self.number(column)
        if value is None or (coded and value in _CODES_FOR_MISSING):
            return None
        if column and value < 0:
            raise self.error(f"{column.heading} is {value:g} and cannot be negative. Correct it.")
        if column and value > _LARGEST_AMOUNT:
            raise self.error(f"{column.heading} is {value:g}, which is too large. Correct it.")
        return value

    def cv(self, column: Column | None, kind: str, value: float) -> float | None:
        """Of this value, from a column of one of the kinds in `ERRORS`."""
        error = self.amount(column, coded=True)
        if error is None or column is None:
            return None
        signed = self.text(column).endswith("%")
        if column.is_percentage and not signed:
            share = error / 100
            cv = cv_of_log_se(share) if kind == "log_se" else share
        elif kind == "se" and not signed:
            if error and not value:
                raise self.error(
                    f"a value of 0 has no CV to match its {column.heading}. Give a cv column instead."
                )
            cv = error / value if error else 0.0
        else:
            cv = cv_of_log_se(error) if kind == "log_se" else error
        return min(cv, cv_of_log_se(_LARGEST_LOG_SE))

    @property
    def date(self) -> Year:
        text = self.text(self.table.years)
        if (found := read_year(text, self.table.has_months)) is None:
            raise self.error(f"year is '{text[:40]}'. Write one year, such as 1995, or remove the row.")
        return found

    @property
    def year(self) -> int:
        date = self.date
        return date.year + (date.is_split and self.table.years.meaning == "end_year")
