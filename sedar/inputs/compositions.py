"""Reads samples of ages or lengths, perhaps by stock of origin."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from sedar.config.data import Composition
from sedar.config.stock import CENTIMETRES, AgedStock
from sedar.inputs.amounts import ALL_FLEETS
from sedar.inputs.cells import grouped
from sedar.inputs.class_labels import check_one_sex, sex_of
from sedar.inputs.classes import Frequencies, read_frequencies
from sedar.inputs.headers import plain
from sedar.inputs.possible import Class, check_ages, unit_of_lengths
from sedar.inputs.sizes import read_weights
from sedar.inputs.table import Table

_MIDDLE = re.compile(r"(?<![a-z])(l?mid(dles?|_?points?|s|pt|len\w*)?|cent(re|er)s?)(?![a-z])")
_CLASSES_TO_LINF = 60  # at most, where single fish are put into classes
_PLACES = 1000  # Lengths are compared in thousandths of their unit.


class Count(NamedTuple):
    name: str
    year: int
    stock: str  # empty if the fish were not traced to one
    by_length: bool
    value: float  # an age, or the lower edge of a length class
    fish: float
    sex: str = ""  # empty if the sample is not divided by sex


def read_composition(table: Table, name: str, sample: Composition, stock: AgedStock) -> list[Count]:
    check_one_sex(table, name, sample.sex)
    origin = table.find("stock")
    sex = table.find("sex") if sample.sex == "by_sex" else None

    def count(each: Class, by_length: bool, value: float) -> Count:
        row = each.row
        its_sex = sex_of(row, row.text(sex) or each.prefix) if sample.sex == "by_sex" else ""
        return Count(name, row.year, row.text(origin), by_length, value, each.fish, its_sex)

    if sample.kind == "weights":
        return [count(each, True, each.value) for each in read_weights(table, name, stock, [origin, sex])]
    found = read_frequencies(table, ("age", "length"), name, stock, origin, sample.of == ALL_FLEETS, sex)
    for each in found.classes:
        if origin and not each.row.text(origin):
            raise each.row.error("the stock is blank. Write it on every row.")
    if found.kind == "age":
        last_age = min(sample.last_age or stock.last_age, stock.last_age)
        check_ages(found.classes, stock, last_age, f"data.compositions.{name}.last_age")
        return [count(each, False, each.value) for each in found.classes]
    unit = unit_of_lengths(table, found.column, None, found.classes, stock.growth)
    factor = CENTIMETRES[unit] / CENTIMETRES[stock.growth.length_unit]
    longest = max(each.value for each in found.classes)
    for each in found.classes:
        if each.is_plus and each.value < longest:
            raise each.row.error(
                f"the class {each.value:g}+ overlaps longer ones. Pool them with it in every year."
            )
    shift = _to_lower_edges(table, name, sample, found)
    classes = [each._replace(value=max(each.value - shift, 0.0)) for each in found.classes]
    if not found.is_counted:
        classes = _in_classes(table, classes, stock.growth.linf / factor, unit)
    return [count(each, True, each.value * factor) for each in classes]


def _to_lower_edges(table: Table, name: str, sample: Composition, found: Frequencies) -> float:
    """What to take from each length."""
    key = f"data.compositions.{name}.classes"
    stated = table.answers.setting(key, sample.classes)
    width = _width(found)
    if stated == "middle":
        if width is None:
            raise table.error(
                f"these are not the middles of classes of one width. Give lower edges, and remove {key}."
            )
        return width / 2
    if hint := _hint_of_middles(table, found, width):
        if stated is None:
            problem = table.error(f"{hint}. Say what the lengths stand for.")
            raise table.answers.ask_for(key, problem, ["middle", "lower_edge"], earlier="lower_edge")
        table.note(f"{hint}. The lengths are taken as lower edges, as {key} says")
    return 0.0


def _width(found: Frequencies) -> float | None:
    """Of classes that are all alike, or the step in which single fish were measured."""
    if any(each.upper for each in found.classes):
        return None
    if not found.is_counted:
        return _step(found.classes)
    steps = [after - before for before, after in pairwise(sorted({each.value for each in found.classes}))]
    width = min(steps, default=0.0)
    return None if any(abs(math.remainder(step, width)) > 0.01 * width for step in steps) else width


def _step(classes: Sequence[Class]) -> float:
    values = {round(each.value * _PLACES) for each in classes}
    least = min(values)
    return math.gcd(*(value - least for value in values)) / _PLACES


def _hint_of_middles(table: Table, found: Frequencies, width: float | None) -> str:
    if any(each.upper for each in found.classes):
        return ""
    for text in (found.column.heading, *(title for _, title in table.titles)):
        if _MIDDLE.search(plain(re.sub("(?<=[a-z])(?=[A-Z])", " ", text))):
            return f"'{text[:50]}' suggests the middles of classes"
    values = sorted({each.value for each in found.classes})
    if not width or len(values) < 3:
        return ""
    # Whole lengths from 10 to 14 have the middle 12, and those from 10 up to 15 have 12.5.
    offsets = [width / 2, (width - 1) / 2] if width >= 4 else [width / 2]
    if any(abs(math.remainder(values[0] - offset, width)) < 0.01 * width for offset in offsets):
        return f"{', '.join(f'{value:g}' for value in values[:3])}, … look like the middles of classes"
    return ""


def _in_classes(table: Table, fish: list[Class], linf: float, unit: str) -> list[Class]:
    """Single fish, in classes of one width. An empty class is listed, or its neighbour would span it."""
    if any(each.upper for each in fish) or not (step := _step(fish)):
        return fish
    multiples = (times * 10**power for power in range(12) for times in (1, 2, 5))
    width = step * next((times for times in multiples if step * times >= linf / _CLASSES_TO_LINF), 1)
    start = round(min(each.value for each in fish) * _PLACES) % round(step * _PLACES) / _PLACES
    by_class = grouped(fish, lambda each: math.floor((each.value - start) / width + 1e-9))
    table.note(f"the fish are put into classes of {width:g} {unit}")
    return [
        each._replace(value=round(start + number * width, 9))
        for number in range(min(by_class), max(by_class) + 1)
        for each in by_class.get(number) or [fish[0]._replace(fish=0.0)]
    ]
