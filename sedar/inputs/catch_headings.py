"""Columns that might be catch, and what their headings show."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from sedar.config.data import Data
from sedar.inputs import arithmetic
from sedar.inputs import vocabulary as words
from sedar.inputs.cells import Column, Doubt
from sedar.inputs.headers import plain, unbracketed
from sedar.inputs.measures import declared_unit
from sedar.inputs.questions import IGNORE
from sedar.inputs.table import Table
from sedar.inputs.units import FISH, Heading, WrittenUnit, kilograms, read_heading

_COMPARED_ROWS = 300
_NAMES = words.FLEET | words.FILLER | words.CATCH | words.TOTAL
_DESCRIBING = words.DOUBTFUL | words.LABEL | words.FILLER | words.QUALIFIER
UNDERSTOOD = _NAMES | words.QUANTITY | _DESCRIBING


@dataclass(eq=False)
class Candidate:
    table: Table
    column: Column
    usual_unit: str

    def __str__(self) -> str:
        return repr(self.column.heading)

    @cached_property
    def heading(self) -> Heading:
        return self.column.parsed

    @cached_property
    def words(self) -> set[str]:
        return {word for word in self.heading.words if not word.isdigit()}

    @cached_property
    def unit(self) -> WrittenUnit:
        return (declared_unit(self.table, self.column) or (self.heading.unit,))[0]

    @cached_property
    def series(self) -> arithmetic.Rounded:
        written = [row.number_or_zero(self.column) for row in self.table.rows[:_COMPARED_ROWS]]
        name = self.unit.name if self.unit.name not in ("", FISH) else self.usual_unit
        return arithmetic.series_of(written, kilograms(self.unit._replace(name=name)))

    @property
    def stem(self) -> str:
        return plain(unbracketed(self.column.heading))

    @property
    def is_declared(self) -> bool:
        return bool(self.column.answer)

    @property
    def is_total(self) -> bool:
        return not self.is_declared and bool(self.words & words.TOTAL) and "landings" not in self.bare

    @property
    def bare(self) -> str:
        """What it is called, if the heading names no fleet: "catch", "landings" or nothing."""
        if self.heading.name or (self.heading.unit == WrittenUnit(FISH) and not self.words):
            return ""
        if self.words & (words.CATCH - words.LANDINGS):
            return "catch"
        return "" if self.words & words.TOTAL else "landings"

    @property
    def is_fleet(self) -> bool:
        """Whether its name is made of gears, sectors and places."""
        is_plain = all(word in _NAMES or len(word) == 1 for word in self.words)
        return is_plain and bool(self.words & words.FLEET) and not self.column.is_label

    @property
    def suggests_catch(self) -> bool:
        has_mass = self.heading.unit.name not in ("", FISH)
        return has_mass or bool(self.words & (words.FLEET - words.LABEL | words.CATCH))

    @property
    def may_describe(self) -> bool:
        """Whether it counts the samples, numbers the rows, or has only words that describe a catch."""
        column = self.column
        is_count = column.meaning in ("count", "sample_size") and not self.heading.name
        numbers_rows = column.position < self.table.years.position and plain(column.heading) in ("x", "v1")
        is_numbered_fleet = self.words & words.FLEET and self.words != set(self.heading.words)
        describes = bool(self.words) and self.words <= _DESCRIBING and self.heading.unit.name in ("", FISH)
        return is_count or numbers_rows or (describes and not is_numbered_fleet)


def is_known_fleet(column: Column) -> bool:
    """Whether the user or every word of its heading says that it is catch."""
    return bool(column.answer) or all(word in _NAMES or word.isdigit() for word in column.words)


def without_others(table: Table, data: Data, found: list[Candidate]) -> list[Candidate]:
    """Leaves out what the headings show to be another quantity, and a catch that is stated twice."""
    kept = [own for own in found if own.is_declared or not _is_other_quantity(own, found)]
    if not any(own.is_declared or own.suggests_catch or own.is_total for own in kept):
        # With no better column, `value` is the amount, and not its worth.
        values = [own for own in found if plain(own.column.heading) in ("value", "values", "obs", "estimate")]
        for own in values:
            own.heading, own.words = read_heading("catch"), {"catch"}
        kept += [own for own in values if own not in kept]
    if table.is_shared or any(own.bare == "catch" for own in kept):
        series = {plain(text) for name, each in data.series.items() for text in (name, each.label or name)}
        if any(own.bare for own in kept):
            kept = [own for own in kept if own.is_declared or own.column.owner not in series]
    for first, second in combinations(list(kept), 2):
        if first in kept and second in kept and (repeat := _restated(table, first, second)):
            kept.remove(repeat)
    return kept


def _is_other_quantity(own: Candidate, found: list[Candidate]) -> bool:
    """`Commercial effort` and `Landings ($)` are. `Quota fleet` and `Price Creek` may not be."""
    if own.words & {"currency", "rate"} or all(cell.endswith("%") for cell in own.column.cells if cell):
        return any(own.column.cells)
    if own.heading.is_survey_type and own.unit.name == FISH:
        return any(other.heading.is_survey_type and other.unit.name != FISH for other in found)
    if not own.words & words.QUANTITY:
        return False
    bracketed = set(" ".join([*own.heading.remarks, own.heading.unclear]).split())
    named = read_heading(unbracketed(own.column.heading)).name
    if bracketed & (words.MONEY | {"percent"}) and bracketed <= UNDERSTOOD:
        return True
    fleets = {word for other in found if not other.words & words.QUANTITY for word in other.words}
    is_known = all(word in UNDERSTOOD or word in fleets or word.isdigit() for word in named)
    return is_known and bool(set(named) & words.QUANTITY) and named[-1] not in words.FLEET


def _restated(table: Table, first: Candidate, second: Candidate) -> Candidate | None:
    """The one to leave out, if the two are one catch in two units."""
    if first.is_declared and second.is_declared:
        return None
    pair, units = (first, second), [own.unit.name for own in (first, second)]
    has_same_words = first.words - words.TOTAL == second.words - words.TOTAL
    is_alike = has_same_words and first.heading.name == second.heading.name
    is_alike |= not (first.heading.name or second.heading.name) and not (first.words and second.words)
    if is_alike and units.count(FISH) == 1 and all(units):
        counted = pair[units.index(FISH)]
        return None if counted.is_declared else counted
    is_converted = first.unit != second.unit and FISH not in units and any(first.series.values)
    is_converted = is_converted and arithmetic.agree(first.series, second.series)
    if is_alike and is_converted:
        repeat = max(pair, key=lambda own: (not own.is_declared, own.series.step))
        table.note(f"{first} and {second} are one catch in two units, so {repeat} is left out")
        return repeat
    if first.is_total != second.is_total or (is_alike and "" in units and FISH in units):
        return None
    if is_alike or (is_converted and all(units)):
        repeat = first if second.is_declared else second
        kept = second if repeat is first else first
        raise table.ask(_one_or_both(kept, repeat, f"{first} and {second} look like one catch stated twice."))
    if _are_versions(first, second):
        other, kept = (second, first) if first.words < second.words else pair
        doubt = _one_or_both(kept, other, f"{first} and {second} look like two estimates of one catch.")
        raise table.ask(doubt._replace(earlier=doubt.choices[-1]))
    return None


def _one_or_both(kept: Candidate, other: Candidate, problem: str) -> Doubt:
    both = {each.column: str(each.column.answer or "catch") for each in (kept, other)}
    return Doubt(other.column, problem, [{other.column: IGNORE}, {kept.column: IGNORE}, both])


def _are_versions(first: Candidate, second: Candidate) -> bool:
    """As `Official landings` and `Revised landings` are."""
    if first.is_declared or second.is_declared or first.words & words.FLEET != second.words & words.FLEET:
        return False
    if not first.words & second.words & (words.CATCH | words.FLEET - words.LABEL):
        return False
    return first.words != second.words and arithmetic.are_close(first.series, second.series)
