"""A positional text file, read one value at a time."""

import re
from itertools import takewhile
from pathlib import PurePath
from typing import NamedTuple

from sedar.errors import SedarError
from sedar.inputs.files import InputFile
from sedar.text import decode

_WORD = re.compile(r'"([^"]*)"|(#.*|//.*)|([^\s,#]+)')
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eEdD][+-]?\d+)?", re.ASCII)
_WIDEST = 100
_LARGEST = 1e15
_SMALLEST = 1e-30  # Less is 0, so that no quotient overflows.


def number_in(word: str) -> float | None:
    """
    >>> number_in("1d-2"), number_in("nan")
    (0.01, None)
    """
    return float(word.lower().replace("d", "e")) if _NUMBER.fullmatch(word) else None


class Line(NamedTuple):
    """Where a value stands. What is read keeps it, so that a later step can refuse the value."""

    file: str
    number: int

    def error(self, problem: str) -> SedarError:
        return SedarError(f"{self.file}, line {self.number}: {problem}")

    @property
    def above(self) -> "Line":
        return Line(self.file, self.number - 1)


class Words:
    def __init__(self, file: str, text: str) -> None:
        self.file, self.text, self._next = file, text, 0
        self._words = [
            (line, quoted or bare)
            for line, content in enumerate(text.split("\n"), 1)
            for quoted, comment, bare in _WORD.findall(content)
            if not comment
        ]

    @classmethod
    def of(cls, file: InputFile) -> "Words":
        try:
            return cls(file.name, decode(file.content)[0])
        except ValueError as error:
            raise SedarError(
                f"{file.name} cannot be read: {error}. Name the program's input, which is plain text."
            ) from None

    @property
    def name(self) -> str:
        return PurePath(self.file).name

    @property
    def line(self) -> Line:
        """Of the last value that was read."""
        return Line(self.file, self._words[max(self._next - 1, 0)][0] if self._words else 1)

    @property
    def left(self) -> int:
        return len(self._words) - self._next

    def ahead(self, count: int) -> list[str]:
        """The next values, without reading them."""
        return ([word for _, word in self._words[self._next : self._next + count]] + [""] * count)[:count]

    def error(self, problem: str) -> SedarError:
        return self.line.error(problem)

    def word(self, what: str) -> str:
        if not self.left:
            raise self.error(f"the file ends before {what}. Check that it is whole.")
        self._next += 1
        return self._words[self._next - 1][1]

    def number(self, what: str) -> float:
        text = self.word(what)
        value = number_in(text)
        if value is None or abs(value) >= _LARGEST:
            raise self.error(
                f"'{text[:30]}' stands where {what} should. Write a number there, and start comments with #."
            )
        return value if abs(value) > _SMALLEST else 0.0

    def whole(self, what: str, least: int = -9999, most: int = 9999) -> int:
        value = self.number(what)
        if not (value.is_integer() and least <= value <= most):
            raise self.error(
                f"{what} is {value:g}, not a whole number from {least} to {most}. Correct it, or look "
                "above for a missing or extra value."
            )
        return int(value)

    def numbers(self, count: int, what: str) -> list[float]:
        return [self.number(what) for _ in range(count)]

    def year(self, expected: int, what: str) -> None:
        if (found := self.number(f"the year of {what}")) != expected:
            raise self.error(
                f"{what} should have the year {expected} here, not {found:g}. Look above for a missing "
                "or extra value."
            )

    @property
    def next_width(self) -> int:
        """How many numbers the next line begins with. It is 0 within a line."""
        first = self._words[self._next : self._next + 1]
        if not first or first[0][0] == self.line.number:
            return 0
        rest = self._words[self._next : self._next + _WIDEST]
        return len(
            list(takewhile(lambda word: word[0] == first[0][0] and number_in(word[1]) is not None, rest))
        )

    def numbers_on_line(self) -> list[float]:
        """Those that come next, as far as any other word."""
        line, values = self.line.number, []
        while self.left and self._words[self._next][0] == line and number_in(self.ahead(1)[0]) is not None:
            values.append(self.number("a further value"))
        return values

    def rest_of_line(self) -> list[str]:
        line, rest = self.line.number, []
        while self.left and self._words[self._next][0] == line:
            rest.append(self.word(""))
        return rest
