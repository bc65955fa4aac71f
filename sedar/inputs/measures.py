"""The unit of a column of amounts, as the user, its heading, its rows or the table's title state it."""

import re
from collections.abc import Sequence
from functools import cached_property

from sedar.config.stock import KILOGRAMS
from sedar.inputs.cells import Column, Doubt, Row
from sedar.inputs.headers import plain
from sedar.inputs.numbers import is_number, readings
from sedar.inputs.questions import IGNORE, Answer
from sedar.inputs.spans import quoted
from sedar.inputs.table import Table
from sedar.inputs.units import (
    FISH,
    TONS,
    WrittenUnit,
    kilograms,
    length_unit,
    looks_like_multiple,
    stated_unit,
    unclear_in_title,
    unit_in_title,
)

_EACH = re.compile(r"(.*) of ([\d.]+) ?([a-z]+)", re.IGNORECASE)
_MOST_REMARKS = 2000


def declared_unit(table: Table, column: Column) -> tuple[WrittenUnit, float | None] | None:
    """From `data.columns`, with the kilograms of one fish if it says `fish of 2.5 kg`."""
    if not (text := column.answer.unit):
        return None
    each = _EACH.fullmatch(text)
    weight, of = (readings(each[2]).get("point"), stated_unit(each[3])) if each else (None, None)
    unit = stated_unit(each[1] if each else text)
    if unit and not each and "fish of" not in text.casefold():
        return unit, None
    if unit and unit.name == FISH and weight and of and of.name in KILOGRAMS:
        return unit, weight * kilograms(of)
    raise table.error(
        f"data.columns gives '{column.heading}' the unit '{text}'. Write g, kg, lb, t or fish, after any "
        "multiplier, as in '1000 lb'. A mean weight is a number, as in 'fish of 2.5 kg'."
    )


def unit_column(table: Table) -> Column | None:
    """One that is so named, or holds nothing but units. Any other with units in it is asked about."""
    if named := table.find("unit", "units"):
        return named
    texts = [own for own in table.unanswered if any(own.cells) and own.meaning not in ("fleet", "index")]
    for own in texts:
        is_free = not own.is_numeric and own.meaning != "note" and not own.is_label
        if is_free and all(map(_is_unit, set(own.cells) - {""})):
            return own
    for own in texts:
        if units := _units_among(own):
            problem = f"'{own.heading}' has {quoted(units[:3])}, which may be the unit of a row."
            unused = "note" if plain(own.heading) in ("note", "flag") else IGNORE
            raise table.ask(Doubt(own, problem, ["unit", unused], unused))
    return None


def _is_unit(cell: str) -> bool:
    unit = stated_unit(cell)
    length, unknown = length_unit(f"({cell})")
    is_mass = unit is not None and unit.name not in ("", FISH)
    # Alone, T may be a trawl and M a male.
    return len(cell) > 1 and (is_mass or (bool(length) and not unknown))


def _units_among(column: Column) -> list[str]:
    """Its cells, or clauses of them, that are nothing but a unit."""

    def states_unit(text: str) -> bool:
        if is_number(text) or text.casefold() in ("in", "no"):
            return False
        return _is_unit(text) or (len(text) > 3 and stated_unit(text) not in (None, WrittenUnit()))

    cells = [cell for cell in dict.fromkeys(column.cells) if cell and not is_number(cell)]
    if column.meaning != "note" and column.is_numeric:
        return []
    if column.meaning != "note" and column.is_label:  # Among states, MT is Montana.
        return cells if all(map(states_unit, cells)) else []
    clauses = (part.strip() for cell in cells[:_MOST_REMARKS] for part in re.split(r"[;:]|, ", cell))
    return list(dict.fromkeys(filter(states_unit, clauses)))


def check_one_unit(table: Table, rows: Sequence[Row], what: str) -> None:
    """For values that are not converted, such as an index."""
    if (column := unit_column(table)) and len(units := {plain(row.text(column)) for row in rows} - {""}) > 1:
        problem = (
            f"'{column.heading}' gives {what} in {' and in '.join(sorted(units)[:2])}. Convert to one unit, "
            "unless these are the same."
        )
        raise table.ask(Doubt(column, problem, [IGNORE]))


def unclear_unit(column: Column, role: str, usual: str, part: str) -> Doubt:
    unit = column.parsed.unit.definite(usual)
    problem = f"in '{column.heading}', '{part}' is not understood, and may change the unit."
    choices = in_multiples(column, role, unit, part)
    if part in ("m", "mm", "mn", "mil", "mill", "mlb", "mlbs", "mmt"):
        problem = f"in '{column.heading}', '{part}' could mean thousands or millions."
        name = "lb" if "lb" in part else unit.name
        choices = [in_unit(column, role, WrittenUnit(name, multiple)) for multiple in (1e6, 1e3)]
    return Doubt(column, problem, choices, in_unit(column, role, unit))


def in_unit(column: Column, role: str, unit: object) -> str:
    """The answer that gives its unit, with whatever else the user has said of it."""
    return str((column.answer or Answer(role))._replace(unit=str(unit)))


def in_multiples(column: Column, role: str, unit: WrittenUnit, part: str) -> list[str]:
    """The answers for a unit with a `part` that is not understood."""
    multiples = [WrittenUnit(unit.name, 1e3), WrittenUnit(unit.name, 1e6)]
    units = [*multiples, unit] if looks_like_multiple(part) else [unit, *multiples]
    return [in_unit(column, role, each) for each in (*dict.fromkeys(units), "UNIT")]


def weight_of_one(table: Table, column: Column, declared: str | None = None) -> float:
    """The kilograms in one unit of a column of mean weights."""
    heading, said = column.parsed, declared_unit(table, column)
    unit = said[0] if said else heading.unit
    if not said and (part := heading.unknown) and part != "rate":
        raise table.ask(unclear_unit(column, "mean_weight", declared or "kg", part))
    if not unit.name and declared in KILOGRAMS:
        unit = unit._replace(name=declared)
    if unit.name not in KILOGRAMS:
        problem = f"'{column.heading}' has no unit of weight. It can be g, kg or lb."
        raise table.ask(Doubt(column, problem, [f"mean_weight in {name}" for name in ("kg", "lb", "g")]))
    return kilograms(unit)


class Measure:
    """Converts one column to the `wanted` unit: one of mass, or FISH.

    If it `may_be_fish`, only weights are converted, and an amount with no unit is left without one.
    """

    def __init__(
        self, table: Table, column: Column, role: str, wanted: str, may_be_fish: bool = False
    ) -> None:
        self.table, self.column, self.role, self.wanted = table, column, role, wanted
        self.may_be_fish = may_be_fish
        self.heading, self.said = column.parsed, declared_unit(table, column)
        self.units = None if self.said else unit_column(table)
        self.weights: Column | None = None  # of one fish, once they are needed
        self._by_cell: dict[str, WrittenUnit] = {}

    def unit(self, row: Row) -> WrittenUnit:
        if (cell := row.text(self.units)) not in self._by_cell:
            self._by_cell[cell] = self._checked(self._stated(row, cell), cell)
        return self._by_cell[cell]

    def target(self, unit: WrittenUnit) -> str:
        return unit.name if self.may_be_fish and unit.name in ("", FISH) else self.wanted

    def factor(self, row: Row) -> float:
        unit = self.unit(row)
        if self.target(unit) in ("", FISH):
            return unit.multiple
        if unit.name != FISH:
            return kilograms(unit) / KILOGRAMS[self.wanted]
        each = self._weight * (row.amount(self.weights) or 0) if self.weights else self._weight
        if not each:
            raise row.error("the mean weight is missing. Give it, to convert the number of fish.")
        return unit.multiple * each / KILOGRAMS[self.wanted]

    @cached_property
    def _weight(self) -> float:
        if self.weights:
            return weight_of_one(self.table, self.weights)
        return (self.said and self.said[1]) or 0.0

    def _stated(self, row: Row, cell: str) -> WrittenUnit:
        if self.said:
            return self.said[0]
        own = self.heading.unit
        if cell:
            if not (unit := stated_unit(cell)) or (own != WrittenUnit() and own != unit and own.name):
                raise row.error(
                    f"the unit '{cell[:40]}' of '{self.column.heading}' is not understood, or is not that of "
                    "the heading. Write g, kg, lb, t or fish, after any multiplier, as in '1000 lb'."
                )
            return unit if unit.multiple != 1 else unit._replace(multiple=own.multiple)
        if self.units and any(self.units.cells) and not own.name and len(set(self.units.cells)) > 1:
            raise row.error("the unit is blank here, but not in other rows. Write it on every row.")
        for line, title in self.table.titles:
            if doubt := self._doubt_of_title(title):
                raise self.table.ask(doubt._replace(row=line))
        return own

    def _doubt_of_title(self, title: str) -> Doubt | None:
        column, role, own = self.column, self.role, self.heading.unit
        said = unit_in_title(title).definite("")
        unit = WrittenUnit(own.name or said.name or self.target(own), said.multiple)
        if own.multiple == said.multiple == 1 and (part := unclear_in_title(title)):
            problem = f"in '{title[:50]}', '{part}' is not understood, and may change the unit."
            return Doubt(column, problem, in_multiples(column, role, unit, part), in_unit(column, role, unit))
        adds_name = said.name and not own.name and (said.name != self.wanted or self.may_be_fish)
        adds_multiple = said.multiple != 1 and own.multiple == 1 and said.name in ("", unit.name)
        if not (adds_name or adds_multiple):
            return None
        problem = f"'{title[:50]}' states a unit that the heading '{column.heading}' does not."
        before = in_unit(column, role, own.name or self.target(WrittenUnit()) or 1)
        choices = dict.fromkeys([in_unit(column, role, unit), before, in_unit(column, role, "UNIT")])
        return Doubt(column, problem, list(choices), before)

    def _checked(self, unit: WrittenUnit, cell: str) -> WrittenUnit:
        table, column, role, wanted = self.table, self.column, self.role, self.target(unit)
        text = f"{column.heading} ({cell})" if cell else column.heading
        if unit.name == TONS:
            if wanted != "t":
                problem = f"'{text}' could be in metric tonnes (t), short tons or long tons."
                tons = [("t", 1), ("lb", 2000), ("lb", 2240)]
                units = [WrittenUnit(name, unit.multiple * size) for name, size in tons]
                raise table.ask(Doubt(column, problem, [in_unit(column, role, each) for each in units]))
            table.note(f"'{text}' is taken to be in metric tonnes")
        unit = unit.definite(wanted)
        if wanted == FISH and unit.name != FISH:
            problem = f"'{text}' is a weight, but this table is of numbers of fish. Weights go in data.catch."
            raise table.ask(Doubt(column, problem, [IGNORE], f"{role} in fish"))
        if unit.name == FISH and wanted != FISH:
            table.note(f"'{text}' is converted from {unit} to {wanted}, at {self._mean_weight(text, unit)}")
        elif not wanted and unit.multiple != 1:
            table.note(f"'{text}' is multiplied by {unit.multiple:,.0f}")
        elif unit != WrittenUnit(wanted):
            table.note(f"'{text}' is converted from {unit} to {wanted}")
        if self.said and (self.heading.unclear or self.heading.remarks):
            table.note(f"'{text}' is read in {unit}, as data.columns says")
        if self.heading.is_dressed and not self.said:
            table.note(f"'{text}' is not whole weight, and is used as it stands")
        return unit

    def _mean_weight(self, text: str, unit: WrittenUnit) -> str:
        if self.said and self.said[1]:
            return f"{self.said[1]:.4g} kg a fish"
        self.weights = self.table.find("mean_weight")
        if self.weights:
            return f"'{self.weights.heading}'"
        problem = (
            f"'{text}' is in numbers of fish, and the catch is a weight. Add a column 'mean weight (kg)', or "
            "write one mean weight for WEIGHT below. Or give the file as data.landed_numbers, to a model "
            "that fits numbers, such as catchatage."
        )
        answer = in_unit(self.column, self.role, f"{unit} of WEIGHT kg")
        raise self.table.ask(Doubt(self.column, problem, [answer], f"{self.role} in {self.wanted}"))
