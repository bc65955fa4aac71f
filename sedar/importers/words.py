"""A positional text file, read one value at a time."""

import math
import re

from sedar.errors import SedarError
from sedar.inputs.files import InputFile
from sedar.inputs.grids import text_of

_WORD = re.compile(r'"([^"]*)"|(#.*|//.*)|([^\s,#]+)')
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eEdD][+-]?\d+)?", re.ASCII)
_LARGEST = 1e15


class Words:
    def __init__(self, file: str, text: str) -> None:
        self.file, self._next = file, 0
        self._words = [
            (line, quoted or bare)
            for line, content in enumerate(text.split("\n"), 1)
            for quoted, comment, bare in _WORD.findall(content)
            if not comment
        ]

    @classmethod
    def of(cls, file: InputFile) -> "Words":
        return cls(file.name, text_of(file, []))

    @property
    def line(self) -> int:
        """Of the last value that was read."""
        return self._words[max(self._next - 1, 0)][0] if self._words else 1

    @property
    def left(self) -> int:
        return len(self._words) - self._next

    def ahead(self, count: int) -> list[str]:
        """The next values, without reading them."""
        return ([word for _, word in self._words[self._next : self._next + count]] + [""] * count)[:count]

    def error(self, problem: str, line: int | None = None) -> SedarError:
        return SedarError(f"{self.file}, line {line or self.line}: {problem}")

    def word(self, what: str) -> str:
        if not self.left:
            raise self.error(f"the file ends before {what}. Check that it is whole.")
        self._next += 1
        return self._words[self._next - 1][1]

    def number(self, what: str) -> float:
        text = self.word(what)
        value = float(text.lower().replace("d", "e")) if _NUMBER.fullmatch(text) else math.nan
        if not (value == 0 or 1e-30 < abs(value) < _LARGEST):
            raise self.error(
                f"'{text[:30]}' stands where {what} should. Write a number there, and start comments with #."
            )
        return value

    def whole(self, what: str, least: int = -9999, most: int = 9999) -> int:
        value = self.number(what)
        if not (value.is_integer() and least <= value <= most):
            raise self.error(
                f"{what} is {value:g}, not a whole number from {least} to {most}. Correct it, or look "
                "above for "
                "a missing or extra value."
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

    def rest_of_line(self) -> list[str]:
        line, rest = self.line, []
        while self.left and self._words[self._next][0] == line:
            rest.append(self.word(""))
        return rest
