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

from sedar.config.data import Data
from sedar.inputs import arithmetic
from sedar.inputs import vocabulary as words
from sedar.inputs.amounts import ALL_FLEETS, AmountColumn, Errors, errors_of
from sedar.inputs.arithmetic import near_sum
from sedar.inputs.catch_headings import UNDERSTOOD, Candidate, without_others
from sedar.inputs.cells import ERRORS, Column, Doubt, Row, Said
from sedar.inputs.headers import has_own_error, plain, unbracketed
from sedar.inputs.measures import Measure, unclear_unit
from sedar.inputs.numbers import is_withheld
from sedar.inputs.parts import Labels, check_fleets
from sedar.inputs.questions import IGNORE
from sedar.inputs.row_labels import likeness
from sedar.inputs.spans import year_ranges
from sedar.inputs.table import Table
from sedar.inputs.units import FISH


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
