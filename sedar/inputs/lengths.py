"""Reads annual mean lengths, or makes them from mean weights or length frequencies."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, pairwise
from statistics import fmean
from typing import NamedTuple

from sedar.config.data import Lengths
from sedar.config.stock import CENTIMETRES, KILOGRAMS, AgedStock
from sedar.inputs.headers import plain
from sedar.inputs.table import ERRORS, Column, Table


class MeanLength(NamedTuple):
    source: str
    year: int
    mean: float  # in the unit of growth
    cv: float | None  # of the mean
    fish: float | None
    place: str  # its file and row
    from_weight: bool = False


def read_lengths(table: Table, name: str, source: Lengths, stock: AgedStock) -> list[MeanLength]:
    means = table.find("mean_length", "mean_weight", "value")
    points = _means(table, name, source, stock, means) if means else _frequencies(table, name, source, stock)
    if not (found := [point._replace(cv=point.cv or source.cv) for point in points]):
        raise table.error(f"there are no lengths of '{name}'. Add them, or put it in data.drop.")
    return found


def length_factor(table: Table, column: Column, declared: str | None, stock: AgedStock) -> float:
    """To the unit of growth, from that of the heading, else that of the config."""
    unit = _unit(column, CENTIMETRES) or declared or stock.growth.length_unit
    if unit not in CENTIMETRES:
        raise table.error(
            f"'{column.heading}' is a length, but its unit is given as {unit}. Correct one of them."
        )
    return CENTIMETRES[unit] / CENTIMETRES[stock.growth.length_unit]


def _unit(column: Column, units: dict[str, float]) -> str | None:
    return next((word for word in reversed(plain(column.heading).split("_")) if word in units), None)


def _means(
    table: Table, name: str, source: Lengths, stock: AgedStock, column: Column
) -> Iterator[MeanLength]:
    error, fish, lower, upper = (
        table.find(*ERRORS),
        table.find("count"),
        table.find("lower95"),
        table.find("upper95"),
    )
    table.leave_all_but(column, error, fish, lower, upper, known=["cv"])
    is_weight = column.meaning == "mean_weight" or (column.meaning == "value" and source.unit in KILOGRAMS)
    if is_weight and (unit := _unit(column, KILOGRAMS) or source.unit or "") not in KILOGRAMS:
        raise table.error(
            f"'{column.heading}' has no unit of weight. Set data.lengths.{name}.unit to g, kg or lb."
        )
    for row in table.once_a_year():
        if not (mean := row.amount(column, coded=True)):
            if mean == 0:
                raise row.error(f"{column.heading} is 0. Leave it blank if no fish were measured.")
            continue
        cv = row.cv(error, error.meaning, mean) if error else None
        if cv is None and (low := row.amount(lower)) is not None and (high := row.amount(upper)) is not None:
            cv = abs(high - low) / (2 * 1.959964 * mean)
        if is_weight:
            power = 1 / stock.weight.exponent
            mean, cv = (mean * KILOGRAMS[unit] / stock.weight.kilograms(1.0)) ** power, cv and cv * power
        else:
            mean *= length_factor(table, column, source.unit, stock)
        yield MeanLength(name, row.year, mean, cv, row.amount(fish, coded=True) or None, row.place, is_weight)


def _frequencies(table: Table, name: str, source: Lengths, stock: AgedStock) -> Iterator[MeanLength]:
    """A length is one fish's own, or that of a class with a count."""
    lengths, counts = table.need("length"), table.find("count")
    table.leave_all_but(lengths, counts, known=["count"])
    factor, least = length_factor(table, lengths, source.unit, stock), stock.at_length.first_capture or 0.0
    records, places = [], {}  # type: ignore[var-annotated]
    for row in table.once_a_year(lengths) if counts else table.rows:
        length, count = row.amount(lengths), row.amount(counts) if counts else 1.0
        if length is None or count is None:
            raise row.error("a length or its count is missing. Give both, or remove the row.")
        places.setdefault(row.year, row.place)
        records.append((row.year, length * factor, count))
    width = min((b - a for a, b in pairwise(sorted({length for _, length, _ in records}))), default=0.0)
    shift, unit, by_year = (
        width / 2 * (source.classes == "lower_edge"),
        stock.growth.length_unit,
        defaultdict(list),
    )
    for year, length, count in records:
        if count and length + shift >= least:
            by_year[year].append((length + shift, count))
    if small := sum(count for _, length, count in records if length + shift < least):
        if not by_year:
            raise table.error(
                f"every fish is under stock.at_length.first_capture, {least:g} {unit}. Check the unit "
                "of each."
            )
        table.note(f"{small:,.0f} fish under the length at first capture are not used")
    # Z goes as 1 over the mean's distance from first capture, so half a class can move it far.
    distance = fmean(*zip(*chain(*by_year.values()), strict=True)) - least if by_year else math.inf
    if counts and not source.classes and width / 2 > 0.01 * distance:
        raise table.error(
            f"the lengths are in classes of {width:.3g} {unit}. Say what they stand for: set "
            f"data.lengths.{name}.classes to lower_edge or middle."
        )
    for year, sample in by_year.items():
        fish = sum(count for _, count in sample)
        mean = sum(length * count for length, count in sample) / fish
        squares = sum(count * (length - mean) ** 2 for length, count in sample)
        cv = math.sqrt(squares / (fish - 1) / fish) / mean if fish > 1 and squares else None
        yield MeanLength(name, year, mean, cv, fish, places[year])
