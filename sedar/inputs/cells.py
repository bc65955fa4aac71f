"""The columns and rows of a table. Every cell remembers its file and row, for error messages."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeVar

from sedar.errors import SedarError
from sedar.inputs import numbers
from sedar.inputs.headers import is_label, is_percentage, meaning, owner_and_role, plain, tokens_of
from sedar.inputs.layout import Layout
from sedar.inputs.numbers import Exact, Year
from sedar.inputs.questions import Answer, Answers
from sedar.inputs.spans import quoted
from sedar.inputs.units import Heading, read_heading

K = TypeVar("K")
T = TypeVar("T")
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
    answer: Answer = field(default=Answer(), compare=False)  # what `data.columns` says it is

    @cached_property
    def meaning(self) -> str:
        return self.answer.role or meaning(self.heading)

    @cached_property
    def owner(self) -> str:
        """The series or fleet whose value or error it is, made plain."""
        return plain(self.answer.name) if self.answer else owner_and_role(self.heading)[0]

    @cached_property
    def error_kind(self) -> str:
        """One of `ERRORS`, or empty if it holds no errors."""
        role = self.answer.role or owner_and_role(self.heading)[1]
        return role if role in ERRORS else ""

    @cached_property
    def parsed(self) -> Heading:
        return read_heading(self.heading)

    @cached_property
    def words(self) -> set[str]:
        """Those of its heading, apart from any unit."""
        return set(self.parsed.words)

    @cached_property
    def tokens(self) -> set[str]:
        """Every word of its heading."""
        return tokens_of(self.heading)

    @cached_property
    def is_label(self) -> bool:
        return is_label(self.heading)

    @cached_property
    def is_percentage(self) -> bool:
        return is_percentage(self.answer.unit or self.heading)

    @cached_property
    def is_numeric(self) -> bool:
        return any(map(numbers.is_number, self.cells))

    @property
    def may_be_values(self) -> bool:
        return self.is_numeric and not (self.error_kind or self.is_label)

    @cached_property
    def has_amounts(self) -> bool:
        """Numbers, or what stands in for them, such as `conf`, `<5` or `12 t`."""
        return self.is_numeric or any(
            numbers.is_withheld(cell) or re.fullmatch(r"[<>~≈=].*\d.*|[\d.,]+ ?\D{1,6}", cell)
            for cell in set(self.cells)
        )

    @cached_property
    def marks(self) -> set[str]:
        return numbers.marks_shown(self.cells)


def headings_of(columns: Iterable[Column]) -> str:
    return quoted(column.heading for column in columns)


@dataclass
class TableFile:
    """What a row needs to know of its file, to read its cells and to name its place."""

    layout: Layout
    columns: list[Column]
    answers: Answers
    decimal: str | None  # data.decimal

    @cached_property
    def years(self) -> Column:
        return self.columns[self.layout.year]

    @cached_property
    def has_months(self) -> bool:
        return any((found := numbers.read_year(cell)) and found.period for cell in set(self.years.cells))

    def decimal_mark(self, column: Column) -> str | None:
        """As declared; else as the column or the file shows it, or the separator implies. None if unsure."""
        if self.decimal:
            return self.decimal
        if shown := column.marks or self._marks:
            return next(iter(shown)) if len(shown) == 1 else None
        separator = self.layout.separator
        return "point" if separator == "," or (separator != ";" and not self._has_commas) else None

    @cached_property
    def _marks(self) -> set[str]:
        return set().union(*(column.marks for column in self.columns))

    @cached_property
    def _has_commas(self) -> bool:
        return any(
            "," in cell and numbers.is_number(cell) for column in self.columns for cell in column.cells
        )


class Row(NamedTuple):
    """A column of None is one that the file does not have."""

    source: TableFile
    line: int
    cells: list[str]

    @property
    def place(self) -> str:
        return f"{self.source.layout.file}, {self.source.layout.axis} {self.line}"

    def error(self, problem: str) -> SedarError:
        return SedarError(f"{self.place}: {problem}")

    def text(self, column: Column | None) -> str:
        return self.cells[column.position] if column else ""

    def number(self, column: Column | None) -> float | None:
        """None where the cell is blank or NA."""
        text = self.text(column)
        if column is None or text.casefold() in numbers.MISSING:
            return None
        found = numbers.readings(text)
        if not found:
            if numbers.is_withheld(text):
                raise self.error(
                    f"{column.heading} is '{text}', withheld as confidential. Ask its source for the value, "
                    "or leave the cell blank if it must stay missing."
                )
            is_formula = text.startswith("=")
            fix = "Open and save the workbook, to store its result" if is_formula else "Write a number alone"
            raise self.error(f"{column.heading} is '{text[:40]}'. {fix}.")
        if isinstance(text, Exact) or (len(found) == 2 and found["point"] == found["comma"]):
            return found["point"]
        mark = self.source.decimal_mark(column)
        if mark in found or (len(found) == 1 and not self.source.decimal):
            return found.get(mark or "", next(iter(found.values())))
        if mark:
            raise self.error(
                f"{column.heading} is '{text}', but data.decimal is {mark}. Correct one of them."
            )
        problem = (
            f"{column.heading} is '{text}', which could be {found['point']:g} or {found['comma']:g}. Set "
            "data.decimal to point or comma."
        )
        raise self.source.answers.ask_for("data.decimal", self.error(problem), ["point", "comma"])

    def number_or_none(self, column: Column) -> float | None:
        """For comparing columns. A bad cell is refused later, if its column is used."""
        text = self.text(column)
        if not (found := numbers.readings(text)):
            return None
        mark = "point" if isinstance(text, Exact) else self.source.decimal_mark(column)
        return max(-_LARGEST_AMOUNT, min(found.get(mark or "", next(iter(found.values()))), _LARGEST_AMOUNT))

    def number_or_zero(self, column: Column) -> float:
        return self.number_or_none(column) or 0.0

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
            error /= 100
        elif kind == "se" and error and not signed:
            if not value:
                raise self.error(
                    f"a value of 0 has no CV to match its {column.heading}. Give a cv column instead."
                )
            error /= value
        return cv_of_log_se(error) if kind == "log_se" else min(error, cv_of_log_se(_LARGEST_LOG_SE))

    @property
    def date(self) -> Year:
        text = self.text(self.source.years)
        if (found := numbers.read_year(text, self.source.has_months)) is None:
            raise self.error(f"year is '{text[:40]}'. Write one year, such as 1995, or remove the row.")
        return found

    @property
    def year(self) -> int:
        date = self.date
        return date.year + (date.is_split and self.source.years.meaning == "end_year")


Said = str | Mapping[Column, str]  # an answer for the column in doubt, or answers for several


class Doubt(NamedTuple):
    column: Column
    problem: str  # sentences
    choices: Sequence[Said]  # the likeliest first, and last any with a word in capitals for the user to fill
    earlier: Said = ""  # how it was read before sedar asked, if not as the first choice
    is_supported: bool = False  # whether the table shows the first choice to be right
    row: Row | None = None  # where it shows, if not in the header


def grouped(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    """In the order in which the keys first come."""
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups


def totals_of(amounts: Iterable[tuple[K, float]]) -> dict[K, float]:
    totals: dict[K, float] = defaultdict(float)
    for key, amount in amounts:
        totals[key] += amount
    return totals
