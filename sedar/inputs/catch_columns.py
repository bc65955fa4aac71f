"""Decides which columns of a table are catch.

A column is added only if it is named as catch or as a fleet, or a total vouches for it, or the table is a
plain one of fleets in which neither its heading nor its numbers suggest anything else. It is left out only
if its heading is understood to be something else, or its numbers repeat other columns'. The rest are asked
about.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations

from sedar.config.data import Data
from sedar.inputs import arithmetic
from sedar.inputs import vocabulary as words
from sedar.inputs.amounts import ALL_FLEETS, AmountColumn, Errors, errors_of
from sedar.inputs.arithmetic import near_sum
from sedar.inputs.cells import ERRORS, Column, Doubt, Row, Said
from sedar.inputs.headers import has_own_error, plain, unbracketed
from sedar.inputs.measures import Measure, declared_unit, unclear_unit
from sedar.inputs.numbers import is_withheld
from sedar.inputs.parts import Labels, check_fleets
from sedar.inputs.questions import IGNORE
from sedar.inputs.row_labels import likeness
from sedar.inputs.spans import year_ranges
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


def catch_columns(table: Table, data: Data, labels: Labels) -> list[AmountColumn]:
    unit = data.mass_unit
    free = [column for column in table.besides_year if column not in labels.columns]
    check_fleets(table, sum(column.has_amounts and not column.error_kind for column in free))
    errors = errors_of(table, free)
    found = [
        Candidate(table, column, unit)
        for column in free
        if column not in errors
        and (column.meaning in ("catch", "landings") or (not column.answer and column.has_amounts))
        and column.meaning not in ("note", "unit", "units", "mean_weight", "year", "confidentiality")
    ]
    chosen = _Selection(table, unit, labels, without_others(table, data, found), bool(errors)).made()
    _ask_of_south_east(table, chosen, errors)
    columns = [own.column for own in chosen]
    names = [column.answer.name or " ".join(unbracketed(column.heading).split()) for column in columns]
    if len(set(names)) < len(names):
        names = [column.answer.name or column.heading for column in columns]
    if len(columns) == 1 and not columns[0].answer.name:
        names = [ALL_FLEETS]
    amounts = []
    for name, column in zip(names, columns, strict=True):
        error = _error_of(column, errors, labels, is_alone=len(columns) == 1)
        amounts.append(AmountColumn(name, column, error, Measure(table, column, "catch", unit)))
    return amounts


def _ask_of_south_east(table: Table, chosen: list[Candidate], errors: Errors) -> None:
    """A lone `SE` among fleets may be one of them."""
    for error, owner in errors.items() if len(errors) == 1 else ():
        own = next((each for each in chosen if each.column == owner), None)
        own = chosen[0] if owner is None else own
        if error.answer or plain(error.heading) != "se" or own is None or own.words & words.CATCH or own.bare:
            continue
        is_large = sum(Candidate(table, error, own.usual_unit).series.written) > sum(own.series.written) / 2
        has_regions = any(each.words & words.REGION for each in chosen)
        if is_large or has_regions or (len(chosen) > 1 and not (own.is_fleet and owner)):
            problem = f"'{error.heading}' may be the standard error of {own} (se), or the south-east (catch)."
            choices = ["catch", "se"] if is_large or has_regions else ["se", "catch"]
            raise table.ask(Doubt(error, problem, choices, "se"))


def _error_of(column: Column, errors: Errors, labels: Labels, is_alone: bool) -> Column | None:
    found = [error for error, owner in errors.items() if owner == column]
    if not found and is_alone:
        found = [
            error
            for error, owner in errors.items()
            if not owner or (error.meaning in ERRORS and (labels.fleets or not has_own_error(owner.heading)))
        ]
    return min(found, key=lambda error: (not error.answer, ERRORS.index(error.error_kind)), default=None)


def _alone(total: Candidate, parts: list[Candidate]) -> Said:
    """The answers that take it in place of them."""
    return {total.column: "catch"} | {part.column: IGNORE for part in parts}


def _is_sum(total: Candidate, parts: list[Candidate], position: int) -> bool:
    """In that row, but for rounding."""
    stated = total.series.values[position]
    added = sum(part.series.values[position] for part in parts)
    slack = sum(each.series.step for each in (total, *parts)) / 2
    return math.isclose(added, stated, rel_tol=0.01, abs_tol=min(slack, abs(stated) / 2))


def _series(candidates: list[Candidate]) -> list[arithmetic.Rounded]:
    return [own.series for own in candidates]


def _needed(total: Candidate, parts: list[Candidate]) -> list[Candidate]:
    """Without any column that is small enough to hide in the rounding, but only spoils the sum."""

    def miss(group: list[Candidate]) -> float:
        rows = zip(total.series.values, *(own.series.values for own in group), strict=True)
        return sum(abs(stated - sum(amounts)) for stated, *amounts in rows if stated)

    kept = parts
    for own in parts:
        rest = [each for each in kept if each is not own]
        if not (own.is_fleet or own.is_declared) and miss(rest) < miss(kept) - sum(own.series.values) / 2:
            kept = rest
    return kept


@dataclass
class _Selection:
    """Narrows `found` to the columns that are added up."""

    table: Table
    usual_unit: str
    labels: Labels
    found: list[Candidate]
    has_errors: bool
    vouched: list[Candidate] = field(default_factory=list)  # by a total that they add up to
    doubts: dict[Column, Doubt] = field(default_factory=dict)

    def made(self) -> list[Candidate]:
        alive = [own for own in self.found if own.heading.has_live_fish and not own.is_declared]
        if alive and not any(own.bare == "catch" and own not in alive for own in self.found):
            problem = "has fish that were released alive. Only those that die are catch: see data.releases."
            doubts = []
            for own in alive:
                has_landings = own.words & (words.CATCH | words.TOTAL)  # It cannot just be left out.
                doubts.append(Doubt(own.column, f"{own} {problem}", [IGNORE], "catch", not has_landings))
            raise self.table.ask(*doubts)
        named = [own for own in self.found if own.bare or (own.is_total and not own.heading.name)]
        if named:
            self._leave_descriptions(named)
        if not self.found:
            self.table.need("catch", "landings")
            raise self.table.error("no column holds a catch in weight. Add one, named catch.")
        self._ask_of_unstated_units()
        wholes = [own for own in self.found if own.bare == "catch" and not own.is_declared]
        if self.labels.fleets and not wholes:
            wholes = [own for own in self.found if own.is_total]
        if wholes and not any(own.is_declared for own in self.found):
            self._beside_whole(wholes[0])
        else:
            self._leave_sums()
            self._as_fleets()
        self._check_units()
        if self.doubts:
            raise self.table.ask(*self.doubts.values())
        return self.found

    def _doubt(self, own: Candidate, problem: str, choices: Sequence[Said], earlier: Said = "") -> None:
        self.doubts.setdefault(own.column, Doubt(own.column, problem, choices, earlier))

    def _ask_of_unstated_units(self) -> None:
        """A fleet with no unit may share its neighbour's, if its numbers are then of a like size."""
        stated = next((own for own in self.found if own.unit.name not in ("", FISH)), None)
        if stated is None or not (size := sum(stated.series.written)) > 0:
            return
        doubts = []
        for own in self.found:
            if own.unit.name or own.is_declared or not (own.is_fleet and sum(own.series.written) > 0):
                continue
            as_written = abs(math.log(sum(own.series.written)) - math.log(size))
            as_read = abs(math.log(sum(own.series.values) or 1) - math.log(sum(stated.series.values) or 1))
            if as_read > max(as_written + 1, math.log(100)):
                unit = stated.unit.definite("")
                usual = own.unit.definite(self.usual_unit)
                problem = f"{own} has no unit of weight. It could be {usual} or, as in {stated}, {unit}."
                choices = [f"catch in {unit}", f"catch in {usual}"]
                if not self._is_written_total(stated):
                    problem += " Or it could count fish."
                    choices.append(f"catch in {own.unit._replace(name=FISH)} of WEIGHT kg")
                doubts.append(Doubt(own.column, problem, choices, choices[1], self._is_written_total(stated)))
        if doubts:
            raise self.table.ask(*doubts)

    def _is_written_total(self, total: Candidate) -> bool:
        """Whether the other columns add up to it as they are written, and so share its unit."""
        parts = [own.series.written for own in self.found if own is not total]
        rows = zip(total.series.written, *parts, strict=True)
        return total.is_total and all(math.isclose(whole, sum(rest), rel_tol=0.01) for whole, *rest in rows)

    def _leave_descriptions(self, named: list[Candidate]) -> None:
        """Beside a column that is called the catch, `Area`, `Vessels` and `SD` describe it."""
        totals = [own for own in named if own.is_total]
        for own in [own for own in self.found if own not in named and not own.is_declared]:
            others = [each for each in self.found if each not in named]
            if own.may_describe and not any(not self._unmatched_row(total, others) for total in totals):
                self.found.remove(own)

    def _beside_whole(self, whole: Candidate) -> None:
        """Other columns may be parts of the one that is called the catch, but never additions to it."""
        others = [own for own in self.found if own is not whole]
        catches = [own for own in others if own.suggests_catch]
        parts = next((group for group in (others, catches) if not self._unmatched_row(whole, group)), [])
        # In a general table, or a long one that has its error, there is no place for a further column.
        is_complete = self.table.is_shared or bool(self.labels.fleets and self.has_errors)
        doubtful = [own for own in others if own not in parts and (own.suggests_catch or not is_complete)]
        if catches and self._years_of_total_alone(whole, catches):
            doubtful = [own for own in doubtful if own not in catches]
        for own in doubtful:
            is_fleet = own.is_fleet and not self.labels.fleets and not own.words & {"discards", "discard"}
            added = {own.column: "catch", whole.column: "catch"}
            problem = f"{own} stands beside {whole}, and may be a further catch or not."
            self._doubt(own, problem, [added, IGNORE] if is_fleet else [IGNORE, added], IGNORE)
        self.found = [whole]

    def _unmatched_row(self, total: Candidate, parts: list[Candidate]) -> Row | None:
        """The first in which they do not add up to it."""
        for position, stated in enumerate(total.series.values):
            row = self.table.rows[position]
            if (stated or row.text(total.column) == "0") and not _is_sum(total, parts, position):
                return row
        return None if parts and any(total.series.values) else self.table.rows[0]

    def _years_of_total_alone(self, total: Candidate, parts: list[Candidate]) -> list[int]:
        """In which it holds catch that some part has no record of, if the parts add up to it otherwise."""
        years = []
        matched = 0
        for position, stated in enumerate(total.series.values):
            row = self.table.rows[position]
            added = sum(own.series.values[position] for own in parts)
            is_unrecorded = not added or any(row.number_or_none(own.column) is None for own in parts)
            if _is_sum(total, parts, position):
                matched += added > 0
            elif is_unrecorded and stated > added:
                years.append(row.year)
            elif row.number_or_none(total.column) is not None:
                return []
        return years if matched else []

    def _parts_in_later_years(self, whole: Candidate, others: list[Candidate]) -> list[Candidate]:
        """Those that add up to it where every column has a record, while it alone covers other years."""
        rows = self._full_rows
        if len(rows) == len(whole.series.values):
            return []
        found = arithmetic.find_sum(whole.series.at(rows), [own.series.at(rows) for own in others])
        parts = [others[position] for position in found.parts] if found else []
        return parts if parts and self._years_of_total_alone(whole, parts) else []

    @cached_property
    def _full_rows(self) -> list[int]:
        """The positions of the rows with as many amounts as any."""
        filled = [sum(map(bool, row)) for row in zip(*(own.series.values for own in self.found), strict=True)]
        most = max(filled)
        return [position for position, amounts in enumerate(filled) if amounts == most]

    def _unmatched_total(self, total: Candidate, parts: list[Candidate], row: Row | None = None) -> Doubt:
        listed = ", ".join(map(str, parts))
        alone = _alone(total, parts)
        if years := self._years_of_total_alone(total, parts):
            problem = f"in {year_ranges(years)}, only {total} holds the whole of {listed}, whose sum it is."
            is_certain = bool(total.words & words.TOTAL) or len(self._full_rows) > 2
            is_complete = all(row.number_or_none(total.column) is not None for row in self.table.rows)
            return Doubt(total.column, problem, [alone, IGNORE], "catch", is_complete and is_certain)
        problem = f"{total} is not the sum of {listed}. Correct it, or choose between it and them."
        return Doubt(total.column, problem, [IGNORE, alone], row=row)

    def _leave_sums(self) -> None:
        """Totals and subtotals, largest first, whether the heading or only the arithmetic shows them."""
        totals = [own for own in self.found if own.is_total]
        rest = [own for own in self.found if not own.is_total]
        suspects = self.found if all(self._unmatched_row(own, rest) for own in totals) else totals
        for own in sorted(suspects, key=lambda own: (own in totals, sum(own.series.values))):
            others = [each for each in self.found if each is not own and each.column not in self.doubts]
            if own.is_declared or not others:
                continue
            if parts := self._parts_in_later_years(own, others):
                raise self.table.ask(self._unmatched_total(own, parts))
            found = arithmetic.find_sum(own.series, _series(others))
            parts = [others[position] for position in found.parts] if found else []
            if own in totals and (unmatched := self._unmatched_row(own, others)) is None:
                parts = _needed(own, others)
            elif own in totals and not (found and found.is_certain):
                raise self.table.ask(self._unmatched_total(own, others, unmatched))
            elif not found:
                self._doubt_near_sum(own, others)
                continue
            elif not found.is_certain:
                problem = f"{own} looks like the sum of {', '.join(map(str, parts))}, unless it is a fleet."
                self._doubt(own, problem, [IGNORE, "catch", _alone(own, parts)], "catch")
                continue
            self.table.note(f"{own} is the sum of {', '.join(map(str, parts))}, and is not added to them")
            self.found.remove(own)
            self.vouched += parts
            if not own.heading.name and own.bare != "landings":
                for each in (each for each in others if each not in parts and not each.is_declared):
                    if any(each.series.values):
                        self._doubt(each, f"{each} is not part of {own}.", [IGNORE, "catch"])

    def _doubt_near_sum(self, own: Candidate, others: list[Candidate]) -> None:
        if parts := [others[position] for position in near_sum(own.series, _series(others))]:
            problem = likeness({own.column.heading: [each.column.heading for each in parts]})
            self._doubt(own, problem, [IGNORE, _alone(own, parts), "catch"], "catch")

    def _as_fleets(self) -> None:
        for own in self.found:
            others = [each for each in self.found if each is not own]
            if own.is_declared or own in self.vouched:
                continue
            if not own.column.is_numeric and any(map(is_withheld, own.column.cells)):
                problem = (
                    f"{own} is withheld as confidential in every year, and to leave it out would understate "
                    f"the catch. Ask its source for it, alone or pooled with another fleet. Only if it is "
                    f"slight, or counted in another column, {IGNORE} it."
                )
                self._doubt(own, problem, [IGNORE])
            elif reason := self._doubt_of_name(own, others):
                is_likely = (own.suggests_catch or own.bare) and not own.words & words.QUANTITY
                is_likely = is_likely and not (others and arithmetic.is_fraction(own.series, _series(others)))
                choices = ["catch", IGNORE] if is_likely else [IGNORE, "catch"]
                is_plain = not own.words & (words.QUANTITY | words.DOUBTFUL)
                self._doubt(own, f"{own} {reason}.", choices, "catch" if is_plain else IGNORE)
            elif reason := self._doubt_of_numbers(own, others):
                self._doubt(own, f"{own} {reason}, and may be no fleet.", [IGNORE, "catch"], "catch")

    def _doubt_of_name(self, own: Candidate, others: list[Candidate]) -> str:
        fleets = own.words & words.FLEET
        # "Upper Keys" and "Lower Bay" are places.
        doubtful = own.words & (words.QUANTITY | words.DOUBTFUL) - ({"upper", "lower"} if fleets else set())
        is_numbered = own.words != set(own.heading.words) and any(own.words == each.words for each in others)
        if is_numbered and own.words <= {"f", "vessel", "vessels", "boats"}:
            return ""  # F1, F2 and so on
        is_code = own.column.is_label and not any("federal" in each.words for each in others)
        is_count = (own.column.meaning == "count" and not own.heading.name) or own.words == {"n"}
        if doubtful or is_code or is_count:
            return "may be a fleet's catch, or may count or describe something else"
        if not others:
            return ""
        if own.bare == "catch":
            return "may be the whole catch, or one part of it"
        if self.labels.fleets and not own.bare:
            return "is a further amount in a table that has a row for each fleet"
        if own.is_fleet or own.bare:
            return ""
        if landings := [each for each in others if each.bare]:
            return f"stands beside {landings[0]}, and is not known to be a fleet"
        is_unmarked = not own.words & words.CATCH and all(each.words & words.CATCH for each in others)
        if not own.heading.unit.name and (is_unmarked or all(each.heading.unit.name for each in others)):
            return "is not headed as a catch, though the other columns are"
        if stem := next((each for each in others if each.is_fleet and each.words < own.words), None):
            return f"may describe {stem}"
        if own.column.position < self.table.years.position < max(each.column.position for each in others):
            return "stands before the year, as a code would"
        return ""

    def _doubt_of_numbers(self, own: Candidate, others: list[Candidate]) -> str:
        others = [each for each in others if each.column not in self.doubts]
        series = _series(others)
        if series and arithmetic.is_running_total(own.series, series):
            return "is a running total of other columns"
        if not series or own.is_fleet or own.words & words.CATCH or own.bare:
            return ""
        if reason := arithmetic.unlike_catch(own.series, series, any(each.is_fleet for each in others)):
            return reason
        is_lone = len(others) > 1 and all(each.is_fleet for each in others) and not own.suggests_catch
        if is_lone and sum(own.series.values) > sum(sum(each.values) for each in series):
            return "is not known as a fleet, as the other columns are, and would be most of the catch"
        return ""

    def _check_units(self) -> None:
        for own in self.found:
            if own.column.answer.unit or own.column in self.doubts:
                continue
            if part := own.heading.unclear or self._unknown_part(own):
                doubt = unclear_unit(own.column, "catch", self.usual_unit, part)
                problem = doubt.problem
                choices = list(doubt.choices)
                if twins := [each for each in self.found if each is not own and each.stem == own.stem]:
                    problem += f" It may also be another estimate of {twins[0]}."
                    choices.insert(1, IGNORE)
                elif len(self.found) > 1 and not own.heading.unclear:
                    choices.insert(-1, IGNORE)
                self._doubt(own, problem, choices, doubt.earlier)

    def _unknown_part(self, own: Candidate) -> str:
        """Words that tell no column from another may be a unit, as in `catch_quintals`."""
        for remark in own.heading.remarks:
            if not own.heading.unit.name or all(remark in each.heading.remarks for each in self.found):
                return remark
        last = "".join(own.heading.words[-1:])
        if own.is_declared or last in UNDERSTOOD or len(last) < 2 or last.isdigit():
            return ""
        is_common = all(each.heading.words[-1:] == (last,) for each in self.found)
        follows = len(self.found) > 1 or bool(set(own.heading.words[:-1]) & words.CATCH)
        return last if is_common and follows else ""
