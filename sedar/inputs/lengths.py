"""Reads annual mean lengths, or makes them from mean weights or length frequencies."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, pairwise
from statistics import fmean
from typing import NamedTuple

from sedar.config.data import Lengths
from sedar.config.stock import CENTIMETRES, KILOGRAMS, AgedStock
from sedar.inputs.cells import ERRORS, Column, Doubt
from sedar.inputs.class_columns import length_columns
from sedar.inputs.class_labels import classes_across
from sedar.inputs.classes import read_frequencies
from sedar.inputs.headers import is_other_quantity, meaning
from sedar.inputs.measures import unit_column, weight_of_one
from sedar.inputs.parts import check_one_series
from sedar.inputs.possible import Class, check_lengths, unit_of_lengths
from sedar.inputs.standard_errors import check_size
from sedar.inputs.table import Table
from sedar.inputs.units import length_unit


class MeanLength(NamedTuple):
    source: str
    year: int
    mean: float  # in the unit of growth
    cv: float | None  # of the mean
    fish: float | None
    place: str  # its file and row
    from_weight: bool = False


def read_lengths(table: Table, name: str, source: Lengths, stock: AgedStock) -> list[MeanLength]:
    means = table.find("mean_length", "mean_weight")
    is_annual = not table.has_repeats()
    has_classes = bool(table.find("length") or classes_across(table))
    if not (means or has_classes) and (is_annual or not (table.layout.is_stacked or length_columns(table))):
        means = table.find("value")
    if not (means or has_classes) and is_annual:
        means = table.need("mean_length", besides=[table.find("count")])
    points = _means(table, name, source, stock, means) if means else _frequencies(table, name, source, stock)
    if not (found := [point._replace(cv=point.cv or source.cv) for point in points]):
        raise table.error(f"there are no lengths of '{name}'. Add them, or put it in data.drop.")
    return found


def _means(
    table: Table, name: str, source: Lengths, stock: AgedStock, column: Column
) -> Iterator[MeanLength]:
    error = table.find(*ERRORS)
    fish = table.find("count", "sample_size")
    lower = table.find("lower95")
    upper = table.find("upper95")
    has_error = error or (lower and upper)
    lacking = () if has_error and fish else ["count"] if has_error else ERRORS if fish else ["count", *ERRORS]
    # The spread of single fish is no error of their mean, and is not needed.
    table.leave_all_but(
        column,
        error,
        fish,
        lower,
        upper,
        unit_column(table) if column.meaning != "mean_weight" else None,
        lacking=lacking,
        is_harmless=lambda heading: meaning(heading) == "sd" or is_other_quantity(heading),
    )
    has_mass_unit = source.unit in KILOGRAMS or column.parsed.unit.name in KILOGRAMS
    is_weight = column.meaning == "mean_weight" or (column.meaning == "value" and has_mass_unit)
    if is_weight:
        factor = weight_of_one(table, column, source.unit)
        unit = next((unit for unit, size in KILOGRAMS.items() if size == factor), "")
    else:
        written = [Class(row, mean, 1.0) for row in table.rows if (mean := row.amount(column, coded=True))]
        unit = unit_of_lengths(table, column, source.unit, written, stock.growth)
        factor = CENTIMETRES[unit] / CENTIMETRES[stock.growth.length_unit]
        if error and not error.answer and length_unit(error.heading)[0] not in (None, unit):
            problem = f"'{error.heading}' is not in the unit of '{column.heading}'. Give it in that unit."
            raise table.ask(Doubt(error, problem, ["ignore"], "se"))
    if error:
        check_size(table, error, table.rows)
    years = [row.year for row in table.rows if row.amount(column, coded=True)]
    table.record(column, "mean_weight" if is_weight else "mean_length", years, name, unit)
    table.length_unit = stock.growth.length_unit
    rows = list(table.once_a_year())
    check_one_series(table, rows, column, f"'{name}'")
    for row in rows:
        if not (mean := row.amount(column, coded=True)):
            if mean == 0:
                raise row.error(f"{column.heading} is 0. Leave it blank if no fish were measured.")
            continue
        cv = row.cv(error, error.meaning, mean) if error else None
        if cv is None and (low := row.amount(lower)) is not None and (high := row.amount(upper)) is not None:
            cv = abs(high - low) / (2 * 1.959964 * mean)
        if is_weight:
            power = 1 / stock.weight.exponent
            mean, cv = (mean * factor / stock.weight.kilograms(1.0)) ** power, cv and cv * power
            check_lengths([Class(row, mean, 1.0)], table.length_unit, stock.growth)
        else:
            mean *= factor
        yield MeanLength(name, row.year, mean, cv, row.amount(fish, coded=True) or None, row.place, is_weight)


def _frequencies(table: Table, name: str, source: Lengths, stock: AgedStock) -> Iterator[MeanLength]:
    """A length is one fish's own, or that of a class with a count."""
    found = read_frequencies(table, ("length",), name, stock, pools_fleets=source.fleet is None)
    written = unit_of_lengths(table, found.column, source.unit, found.classes, stock.growth)
    factor = CENTIMETRES[written] / CENTIMETRES[stock.growth.length_unit]
    key = f"data.lengths.{name}.classes"
    classes = table.answers.setting(key, source.classes)
    least = stock.at_length.first_capture or 0.0
    records = []
    places: dict[int, str] = {}
    for row, length, count, upper, is_plus, is_minus, _ in found.classes:
        if is_minus and count and length * factor >= least:
            raise row.error("the class of the shortest fish has no middle. Give their mean length.")
        if is_plus and count:
            raise row.error(
                f"the class {length:g}+ has no middle, so no mean can be taken. Give its mean length."
            )
        places.setdefault(row.year, row.place)
        if upper is not None and classes != "lower_edge":
            length = (length + upper) / 2
        records.append((row.year, length * factor, count))
    width = min((b - a for a, b in pairwise(sorted({length for _, length, _ in records}))), default=0.0)
    shift = width / 2 * (classes == "lower_edge")
    unit = stock.growth.length_unit
    by_year = defaultdict(list)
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
    # 30-35 and 35-40 have a plain middle, which 30-34 and 35-39 do not.
    is_plain = all(
        own.upper and math.isclose((own.upper - own.value) * factor, width) for own in found.classes
    )
    if found.is_counted and not (classes or is_plain) and width / 2 > 0.01 * distance:
        problem = (
            f"the lengths are in classes of {width:.3g} {unit}. Say what they stand for: set {key} to "
            "lower_edge or middle."
        )
        raise table.answers.ask_for(key, table.error(problem), ["lower_edge", "middle"])
    for year, sample in by_year.items():
        fish = sum(count for _, count in sample)
        mean = sum(length * count for length, count in sample) / fish
        squares = sum(count * (length - mean) ** 2 for length, count in sample)
        cv = math.sqrt(squares / (fish - 1) / fish) / mean if fish > 1 and squares else None
        yield MeanLength(name, year, mean, cv, fish, places[year])
