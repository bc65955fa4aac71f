"""The ages and lengths that a stock can have, and the unit in which a table's lengths are possible."""

import re
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from sedar.config.stock import CENTIMETRES, Growth, Stock
from sedar.errors import SedarError
from sedar.inputs.cells import Column, Doubt, Row
from sedar.inputs.measures import check_one_unit, unit_column
from sedar.inputs.table import Table
from sedar.inputs.units import length_unit

_LIFE_TIMES_M = 5.4  # The greatest age is about this over M (Hamel and Cope 2022).
_BEYOND_KNOWN_AGE = 1.5  # times stock.max_age
_BEYOND_IMPLIED_AGE = 2.0  # times the age that M implies
# These three are in asymptotic lengths.
_LONGEST = 2.0
_LARGEST_MEDIAN = 1.25
_SMALLEST_MEDIAN = 0.125  # of any but a sample of the very young


class Class(NamedTuple):
    row: Row
    value: float  # an age, or a length as it is written
    fish: float
    upper: float | None = None  # where it is written as a range, of which `value` is the start
    is_plus: bool = False  # it holds all older or longer fish too
    is_minus: bool = False  # it holds all shorter fish too
    prefix: str = ""  # of the heading of its column, such as the f of f25


def _median(classes: Sequence[Class]) -> Class | None:
    ordered = sorted((each for each in classes if each.fish), key=lambda each: each.value)
    running = list(accumulate(each.fish for each in ordered))
    return next((each for each, fish in zip(ordered, running, strict=True) if 2 * fish >= running[-1]), None)


def age_fault(classes: Sequence[Class], stock: Stock) -> SedarError | None:
    """Of the first of these that cannot be an age of the stock."""
    first_age = stock.first_age or 0
    for each in classes:
        if not each.value.is_integer() or (each.fish and each.value < first_age):
            fix = f"Write a whole age from stock.first_age, {first_age}, upward."
            return each.row.error(f"age is {each.value:g}. {fix}")
    life = stock.max_age or (stock.M and _LIFE_TIMES_M / stock.M)
    if not life or not (median := _median(classes)):
        return None
    life = max(life, stock.last_age or 0)
    oldest = max((each for each in classes if each.fish), key=lambda each: each.value)
    is_too_old = oldest.value > life * (_BEYOND_KNOWN_AGE if stock.max_age else _BEYOND_IMPLIED_AGE)
    if not is_too_old and median.value <= life:
        return None
    return oldest.row.error(
        f"age is {oldest.value:g}, and this stock lives to about {life:.0f}. Check that these are ages in "
        "years, and no code for an unread age; or raise stock.max_age."
    )


def check_ages(classes: Sequence[Class], stock: Stock, last_age: int | None, key: str) -> None:
    """`last_age` is the one that holds all older fish in the model, and `key` sets it."""
    if fault := age_fault(classes, stock):
        raise fault
    for each in classes:
        if each.is_plus and last_age is not None and each.value < last_age:
            raise each.row.error(
                f"age {each.value:g}+ holds older fish, which the model keeps apart up to age {last_age}. "
                f"Set {key}={each.value:g}."
            )


def _linf_in(unit: str, growth: Growth) -> float:
    return growth.linf * CENTIMETRES[growth.length_unit] / CENTIMETRES[unit]


def _too_long(classes: Sequence[Class], linf: float) -> Class | None:
    if not (median := _median(classes)):
        return None
    longest = max((each for each in classes if each.fish), key=lambda each: each.value)
    return longest if longest.value > _LONGEST * linf or median.value > _LARGEST_MEDIAN * linf else None


def _are_tiny(classes: Sequence[Class], linf: float) -> bool:
    median = _median(classes)
    return median is not None and (median.upper or median.value) < _SMALLEST_MEDIAN * linf


def likely_units(classes: Sequence[Class], growth: Growth) -> list[str]:
    """Those in which these would be ordinary lengths of the stock, with that of its growth first."""
    linfs = {unit: _linf_in(unit, growth) for unit in (growth.length_unit, *CENTIMETRES)}
    return [
        unit for unit, linf in linfs.items() if not (_too_long(classes, linf) or _are_tiny(classes, linf))
    ]


def check_lengths(classes: Sequence[Class], unit: str, growth: Growth) -> None:
    if longest := _too_long(classes, _linf_in(unit, growth)):
        raise longest.row.error(
            f"a length of {longest.value:g} {unit} is not possible, as stock.growth.linf is {growth.linf:g} "
            f"{growth.length_unit}. Check the value, its unit and the growth."
        )


def unit_of_lengths(
    table: Table, column: Column, declared: str | None, classes: Sequence[Class], growth: Growth
) -> str:
    """That of `data.columns`, else of the heading, else the `declared` one, else that of growth."""
    stated, unknown = length_unit(f"({column.answer.unit})" if column.answer.unit else column.heading)
    if not (stated or unknown) and (units := unit_column(table)):
        check_one_unit(table, table.rows, "the lengths")
        stated = length_unit(max(units.cells))[0]
    wanted = growth.length_unit
    unit = stated or declared or wanted
    is_mean = column.meaning in ("mean_length", "value") and not table.layout.is_stacked
    role = "mean_length" if is_mean else "length"
    likely = likely_units(classes, growth)
    if unknown:
        problem = f"in '{column.heading}', '{unknown}' is not understood. Units are mm, cm, m and in."
        options = dict.fromkeys([unit if unit in CENTIMETRES else wanted, *likely])
        raise table.ask(Doubt(column, problem, [f"{role} in {each}" for each in options]))
    if unit not in CENTIMETRES:
        raise table.error(
            f"'{column.heading}' is a length, but its unit is given as {unit}. Correct one of them."
        )
    if not (stated or declared):
        _ask_for_unit(table, column, role, classes, growth)
    check_lengths(classes, unit, growth)
    if unit != wanted:
        table.note(f"'{column.heading}' is converted from {unit} to {wanted}")
    table.length_unit = wanted
    return unit


def _ask_for_unit(table: Table, column: Column, role: str, classes: Sequence[Class], growth: Growth) -> None:
    """Where a title or the sizes suggest that lengths with no unit are not in that of growth."""
    wanted = growth.length_unit
    likely = likely_units(classes, growth)
    as_written = f"{role} in {wanted}"
    for line, title in table.titles:
        said = re.search(r"(?i)\b(mm|cm|inches|(milli|centi)met(re|er)s)\b", title)
        if said and (other := length_unit(said[0])[0]) != wanted:
            problem = f"'{title[:50]}' states a unit that the heading '{column.heading}' does not."
            is_supported = other in likely and wanted not in likely
            choices = [f"{role} in {other}", as_written]
            raise table.ask(Doubt(column, problem, choices, as_written, is_supported, line))
    if likely and wanted not in likely:
        are_tiny = _are_tiny(classes, growth.linf)
        problem = (
            f"'{column.heading}' has no unit, and in {wanted} these fish would be very "
            f"{'short' if are_tiny else 'long'} for stock.growth.linf, {growth.linf:g} {wanted}."
        )
        choices = [f"{role} in {unit}" for unit in likely] + [as_written] * are_tiny
        raise table.ask(Doubt(column, problem, choices, as_written, len(choices) == 1))
