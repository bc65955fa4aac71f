"""A positional file that keeps account of what becomes of each of its values.

Reading a value claims that it is used. A number remembers its place, so that whoever finds later that it has
no effect, or has to drop it, can say so. `tests/importers/test_accounts.py` changes each value that stays
claimed as used, and fails if the conversion does not notice.
"""

from collections.abc import Iterator
from dataclasses import is_dataclass
from enum import Enum
from typing import Any, NamedTuple, TypeVar

from sedar.importers.words import Line, Words


class Use(Enum):
    USED = "used"  # or refused, where it has another value
    NO_EFFECT = "no effect"
    DROPPED = "dropped"


class Claim(NamedTuple):
    use: Use
    reason: str  # what it is, why it has no effect, or the sentence that lists it


class _Placed:
    ledger: "Ledger"
    position: int


class _Number(float, _Placed):
    pass


class _Whole(int, _Placed):
    pass


class _Text(str, _Placed):
    pass


_Value = TypeVar("_Value", bound=_Placed)


class Ledger(Words):
    def __init__(self, words: Words) -> None:
        vars(self).update(vars(words))
        self.claims: list[Claim | None] = [None] * len(self._words)

    def _placed(self, value: _Value) -> _Value:
        value.ledger = self
        value.position = self._next - 1
        return value

    def word(self, what: str) -> str:
        text = super().word(what)
        self.claims[self._next - 1] = Claim(Use.USED, what)
        return self._placed(_Text(text))

    def number(self, what: str) -> float:
        return self._placed(_Number(super().number(what)))

    def whole(self, what: str, least: int = -9999, most: int = 9999) -> int:
        return self._placed(_Whole(super().whole(what, least, most)))

    def rest(self) -> list[str]:
        return [self.word("the rest of the file") for _ in range(self.left)]

    def rows(self, width: int, what: str, last: float = -9999) -> list[list[float]]:
        """A list, which ends with a row that begins with `last` or less."""
        rows = []
        while (row := self.numbers(width, f"a row of {what}, or {last:g}"))[0] > last:
            rows.append(row)
        no_effect("it ends a list", row)
        return rows

    def end(self) -> None:
        """The mark that shows that nothing above was miscounted. A file may also just stop."""
        if self.left and (mark := self.number("the 999 that ends the file")) != 999:
            raise self.error(
                f"the file should end here with 999, and has {mark:g}. Look above for a missing or extra "
                "value."
            )
        no_effect("it follows the end of the file", self.rest())

    def line_of(self, value: Any) -> Line:
        return Line(self.file, self._words[value.position][0]) if isinstance(value, _Placed) else self.line

    def entries(self) -> Iterator[tuple[int, str, Claim | None]]:
        """The line, the text and the claim of each value."""
        for (line, text), claim in zip(self._words, self.claims, strict=True):
            yield line, text, claim


def _among(node: Any) -> Iterator[_Placed]:
    if isinstance(node, _Placed):
        yield node
    elif isinstance(node, list | tuple):
        for child in node:
            yield from _among(child)
    elif isinstance(node, dict):
        yield from _among(list(node.items()))
    elif is_dataclass(node):
        yield from _among(list(vars(node).values()))


def claim(use: Use, reason: str, *values: Any) -> None:
    """For every value from a file among these, however nested. One that is no longer used keeps its claim."""
    for value in _among(values):
        claims = value.ledger.claims
        if (earlier := claims[value.position]) and earlier.use is Use.USED:
            claims[value.position] = Claim(use, reason)


def no_effect(reason: str, *values: Any) -> None:
    claim(Use.NO_EFFECT, reason, *values)


def unplaced(node: Any) -> Any:
    """The same, with ordinary numbers and text in place of those that remember their places."""
    if isinstance(node, dict):
        return {unplaced(key): unplaced(child) for key, child in node.items()}
    if isinstance(node, list | tuple):
        return type(node)(map(unplaced, node))
    return type(node).__bases__[0](node) if isinstance(node, _Placed) else node
