"""Classes of age or length as people write them, in cells or as headings: `20+`, `30-35`, `<20`, `f25`."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from sedar.inputs import vocabulary as words
from sedar.inputs.cells import Column, Row
from sedar.inputs.headers import plain
from sedar.inputs.numbers import readings
from sedar.inputs.possible import Class
from sedar.inputs.table import Table

_NUMBER = r"\d+(?:[.,]\d+)*"
_LABEL = re.compile(
    rf"(?P<prefix>[^\d<>≤≥]{{0,20}}?) ?(?P<sign>[<>]=?|[≤≥]|) ?(?P<value>{_NUMBER})"
    rf"(?: ?(?:[-–—_]|to) ?<?(?P<upper>{_NUMBER}))?[ _]?\(?(?P<unit>mm|cm|in)?\)?[ _]?(?P<plus>\+|plus)?",
    re.IGNORECASE | re.ASCII,
)
_OF_CELLS = re.compile(r" ?\((-|%|n|numbers?|fish)\)$", re.IGNORECASE)  # as from a row of units
_KINDS = {"age": "age", "a": "age", "length": "length", "len": "length", "l": "length", "x": "", "": ""}
_SEX_OF = {word: sex for sex in ("female", "male") for word in (sex[0], sex, f"{sex}s")}
SEXES = frozenset({*_SEX_OF, "u", "unsexed", "unknown"})


class Label(NamedTuple):
    prefix: str  # made plain
    sign: str
    value: str
    upper: str
    unit: str
    is_plus: bool

    @property
    def kind(self) -> str:
        """Age or length, if it says."""
        return "length" if self.unit else _KINDS.get(self.prefix, "")

    @property
    def is_understood(self) -> bool:
        return self.prefix in _KINDS


def read_label(text: str) -> Label | None:
    """
    >>> [tuple(read_label(text)) for text in ("Age 10+", "20-24 cm")]
    [('age', '', '10', '', '', True), ('', '', '20', '24', 'cm', False)]
    """
    found = len(text) <= 60 and _LABEL.fullmatch(_OF_CELLS.sub("", text))
    if not found or found["prefix"].strip() in ("-", "−"):
        return None
    prefix, sign, value, upper, unit, plus = found.groups("")
    return Label(plain(prefix), sign, value, upper, unit.lower(), bool(plus))


def sex_of(row: Row, written: str) -> str:
    """Female or male, from a cell or from the start of a heading."""
    if (sex := _SEX_OF.get(plain(written))) is None:
        raise row.error(
            f"the sex is '{written[:20]}'. Write female or male in a column sex, and give unsexed fish as "
            "another sample."
        )
    return sex


def check_one_sex(table: Table, name: str, sex: str) -> None:
    """A sample of females, or of males, has no row of the other sex."""
    if sex in ("female", "male") and (column := table.find("sex")):
        for row in table.rows:
            if (own := sex_of(row, row.text(column))) != sex:
                raise row.error(
                    f"these fish are {own}, and data.compositions.{name}.sex is {sex}. Set that to by_sex, "
                    "or remove their rows."
                )


def classes_across(table: Table) -> dict[Column, Label]:
    """The columns that are headed as classes. An unknown prefix must head three, and name no fleet."""
    labels = {column: found for column in table.besides_year if (found := read_label(column.heading))}
    prefixes = Counter(found.prefix for found in labels.values())
    return {
        column: found
        for column, found in labels.items()
        if found.is_understood or (prefixes[found.prefix] > 2 and found.prefix not in words.FLEET)
    }


def class_of_heading(row: Row, written: Label, kind: str, fish: float) -> Class:
    value, upper = (min(readings(text).values(), default=None) for text in (written.value, written.upper))
    return _class(row, written, kind, value or 0.0, upper, fish)._replace(prefix=written.prefix)


def class_of_cell(row: Row, column: Column, kind: str, fish: float) -> Class | None:
    """None where the cell is blank."""
    text = row.text(column)
    written = None if readings(text) else read_label(text)
    if written is None or not written.is_understood or written.unit or written.kind not in ("", kind):
        value = row.amount(column)
        return None if value is None else Class(row, value, fish)
    value, upper = (_amount(row, column, part) for part in (written.value, written.upper))
    return _class(row, written, kind, value or 0.0, upper, fish)


def _class(row: Row, written: Label, kind: str, value: float, upper: float | None, fish: float) -> Class:
    is_minus = written.sign in ("<", "<=", "≤")
    if kind == "age" and (is_minus or upper is not None):
        raise row.error(
            f"the class with age {value:g} holds several ages. Give its first age alone, and list the "
            "classes' first ages in the sample's age_classes."
        )
    if upper is not None and upper <= value:
        raise row.error(f"the class {value:g}-{upper:g} does not end above its start. Correct it.")
    if kind == "age" and written.sign == ">":
        value += 1
    return Class(row, value, fish, upper, written.is_plus or (bool(written.sign) and not is_minus), is_minus)


def with_open_ends(classes: Sequence[Class]) -> list[Class]:
    """`<20` becomes the class before 20, and `>59`, after `55-59`, the class that follows that."""
    closed = sorted({each.value for each in classes if not (each.is_minus or each.is_plus)})
    width = min((after - before for before, after in pairwise(closed)), default=0.0)
    ends = {each.upper for each in classes}
    placed = []
    for each in classes:
        if each.is_minus:
            if not width or each.value > closed[0]:
                raise each.row.error(f"the class under {each.value:g} overlaps others. Give its lower edge.")
            each = each._replace(value=max(closed[0] - width, 0.0))
        elif each.is_plus and width and each.value in ends:
            each = each._replace(value=max(closed[-1] + width, each.value))
        placed.append(each)
    return placed


def _amount(row: Row, column: Column, text: str) -> float | None:
    """Of this part of a cell."""
    cells = [text if position == column.position else cell for position, cell in enumerate(row.cells)]
    return row._replace(cells=cells).amount(column)
