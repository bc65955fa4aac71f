"""Reads fish by weight, and fish that were both aged and measured. Each table has a row for each class."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from sedar.config.data import Composition
from sedar.config.stock import CENTIMETRES, AgedStock
from sedar.inputs.cells import Column, Row
from sedar.inputs.class_columns import refuse_shares
from sedar.inputs.class_labels import check_one_sex, class_of_cell, sex_of
from sedar.inputs.measures import weight_of_one
from sedar.inputs.possible import Class, check_ages, check_lengths, unit_of_lengths
from sedar.inputs.table import Table
from sedar.inputs.units import FISH


class AgedLength(NamedTuple):
    """Fish of one age that were in a class of length, or that had a mean length."""

    name: str
    year: int
    sex: str  # empty if the sample is not divided by sex
    age: int
    length: float  # the lower edge of the class, or the mean, in the unit of growth
    upper: float  # the upper edge of the class
    fish: float


def read_weights(table: Table, name: str, stock: AgedStock, parts: Sequence[Column | None]) -> list[Class]:
    """The lower edge of each class becomes the length of a fish of that weight."""
    column = table.need("weight", "mean_weight", besides=[table.find("count")])
    kilograms = weight_of_one(table, column)
    table.length_unit = stock.growth.length_unit

    def length(weight: float) -> float:
        return (weight * kilograms / stock.weight.kilograms(1.0)) ** (1 / stock.weight.exponent)

    classes = [
        each._replace(value=length(each.value), upper=None)
        for row, fish in _counted(table, name, [column, *parts])
        for each in [_class(row, column, "weight", fish)]
    ]
    check_lengths(classes, stock.growth.length_unit, stock.growth)
    return classes


def read_aged_lengths(table: Table, name: str, sample: Composition, stock: AgedStock) -> list[AgedLength]:
    check_one_sex(table, name, sample.sex)
    are_means = sample.kind == "lengths_at_age"
    age = table.need("age", besides=[table.find("count")])
    names = ("mean_length", "length") if are_means else ("length",)
    length = table.need(*names, besides=[age, table.find("count")])
    sex = table.need("sex") if sample.sex == "by_sex" else None
    rows = list(_counted(table, name, [age, sex] if are_means else [age, length, sex], length))
    ages = [_class(row, age, "age", fish) for row, fish in rows]
    lengths = [_class(row, length, "length", fish) for row, fish in rows]
    last_age = min(sample.last_age or stock.last_age, stock.last_age)
    check_ages(ages, stock, last_age, f"data.compositions.{name}.last_age")
    unit = unit_of_lengths(table, length, None, lengths, stock.growth)
    factor = CENTIMETRES[unit] / CENTIMETRES[stock.growth.length_unit]
    width = 0.0 if are_means else _width(table, lengths)
    found = []
    for of_age, of_length in zip(ages, lengths, strict=True):
        row = of_age.row
        # 30-34 and 35-39 are whole lengths, in classes that meet.
        is_short = of_length.upper is None or (width > 2 and of_length.upper == of_length.value + width - 1)
        upper = of_length.value + width if is_short else of_length.upper or 0.0
        its_sex = sex_of(row, row.text(sex)) if sex else ""
        edges = of_length.value * factor, upper * factor
        found.append(AgedLength(name, row.year, its_sex, int(of_age.value), *edges, of_age.fish))
    return found


def _width(table: Table, lengths: Sequence[Class]) -> float:
    """Of the classes that are given by their lower edges alone."""
    steps = [after - before for before, after in pairwise(sorted({each.value for each in lengths}))]
    if not steps and lengths[0].upper is None:
        raise table.error("one length does not show the width of its class. Write a range, such as 30-35.")
    return min(steps, default=0.0)


def _class(row: Row, column: Column, kind: str, fish: float) -> Class:
    found = class_of_cell(row, column, kind, fish)
    if found is None or found.is_minus:
        raise row.error(f"the {kind} is missing. Give it as a number, or the lower edge of its class.")
    return found


def _counted(
    table: Table, name: str, classes: Sequence[Column | None], value: Column | None = None
) -> Iterator[tuple[Row, float]]:
    """Each row with its number of fish. No two rows of a year may be alike in all of `classes`."""
    count = table.need("count", "sample_size", besides=[*classes, value])
    table.leave_all_but(*classes, value, count)
    refuse_shares(table, [count], [], is_shares=False)
    total = 0.0
    for row in table.once_a_year(*classes, values=[count], summed=value is None or value in classes):
        if (fish := row.amount(count)) is None:
            raise row.error("the count is missing. Give it, with 0 for no fish.")
        total += fish
        yield row, fish
    table.record(count, "count", (row.year for row in table.rows), name, total=total, total_unit=FISH)
