"""Decides which columns of a table are catch.

A column is added only if it is named as catch or as a fleet, or a total vouches for it, or the table is a
plain one of fleets in which neither its heading nor its numbers suggest anything else. It is left out only
if its heading is understood to be something else, or its numbers repeat other columns'. The rest are asked
about.
"""

import math
from collections.abc import Sequence
from functools import cached_property

from sedar.config.data import Data
from sedar.inputs import arithmetic
from sedar.inputs import vocabulary as words
from sedar.inputs.amounts import ALL_FLEETS, Amount, errors_of
from sedar.inputs.answers import IGNORE
from sedar.inputs.catch_headings import UNDERSTOOD, Candidate, without_others
from sedar.inputs.cells import ERRORS, Column
from sedar.inputs.headers import has_own_error, is_label, plain, unbracketed
from sedar.inputs.measures import Measure, unclear_unit
from sedar.inputs.near_sums import near_sum
from sedar.inputs.numbers import is_withheld
from sedar.inputs.parts import Labels, check_fleets
from sedar.inputs.row_labels import likeness
from sedar.inputs.spans import year_ranges
from sedar.inputs.table import Doubt, Said, Table
from sedar.inputs.units import FISH, TONS


def catch_columns(table: Table, data: Data, labels: Labels) -> list[Amount]:
    unit = data.mass_unit
    free = [column for column in table.columns if column != table.years and column not in labels.columns]
    check_fleets(table, sum(column.has_amounts and column.owner_and_role[1] == "value" for column in free))
    errors = errors_of(table, free)
    found = [
        Candidate(table, column, unit)
        for column in free
        if column not in errors
        and (column.meaning in ("catch", "landings") or (not column.answer and column.has_amounts))
        and column.meaning not in ("note", "unit", "units", "mean_weight", "year", "confidentiality")
    ]
    chosen = _Choice(table, data, labels, without_others(table, data, found), errors).made()
    _ask_of_south_east(table, chosen, errors)
    names = [
        (own.column.answer and own.column.answer.name) or " ".join(unbracketed(own.column.heading).split())
        for own in chosen
    ]
    if len(set(names)) < len(names):
        names = [(own.column.answer and own.column.answer.name) or own.column.heading for own in chosen]
    if len(chosen) == 1 and not (chosen[0].column.answer and chosen[0].column.answer.name):
        names = [ALL_FLEETS]
    return [
        Amount(
            name,
            own.column,
            _error_of(own, errors, labels, chosen),
            Measure(table, own.column, "catch", unit),
        )
        for name, own in zip(names, chosen, strict=True)
    ]


def _ask_of_south_east(table: Table, chosen: list[Candidate], errors: dict[Column, Column | None]) -> None:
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
            raise table.ask(
                Doubt(error, problem, ["catch", "se"] if is_large or has_regions else ["se", "catch"], "se")
            )


def _error_of(
    own: Candidate, errors: dict[Column, Column | None], labels: Labels, chosen: list[Candidate]
) -> Column | None:
    found = [error for error, owner in errors.items() if owner == own.column]
    if not found and len(chosen) == 1:
        found = [
            error
            for error, owner in errors.items()
            if not owner or (error.meaning in ERRORS and (labels.fleets or not has_own_error(owner.heading)))
        ]
    return min(
        found, key=lambda error: (not error.answer, ERRORS.index(error.owner_and_role[1])), default=None
    )


def _are_namesakes(first: Candidate, second: Candidate) -> bool:
    """Whether only what stands in brackets tells them apart."""
    names = {plain(unbracketed(own.column.heading)) for own in (first, second)}
    return first is not second and len(names) == 1


def _series(candidates: list[Candidate]) -> list[arithmetic.Series]:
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


class _Choice:
    def __init__(
        self,
        table: Table,
        data: Data,
        labels: Labels,
        found: list[Candidate],
        errors: dict[Column, Column | None],
    ) -> None:
        self.table, self.labels, self.found, self.errors = table, labels, found, errors
        self.usual_unit = data.mass_unit
        self.vouched: list[Candidate] = []  # by a total that they add up to
        self.doubts: dict[Column, Doubt] = {}

    def made(self) -> list[Candidate]:
        alive = [own for own in self.found if own.heading.has_live_fish and not own.is_declared]
        if alive and not any(own.bare == "catch" and own not in alive for own in self.found):
            problem = "has fish that were released alive. Only those that die are catch: see data.releases."
            # A column of landings and releases together cannot just be left out.
            doubts = [
                Doubt(
                    own.column,
                    f"{own} {problem}",
                    [IGNORE],
                    "catch",
                    not own.words & (words.CATCH | words.TOTAL),
                )
                for own in alive
            ]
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

    def _doubt(self, own: Candidate, problem: str, choices: Sequence[Said], earlier: str = "") -> None:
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
                unit = stated.unit._replace(name="t") if stated.unit.name == TONS else stated.unit
                usual = own.unit._replace(name=self.usual_unit)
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
        describing = words.DOUBTFUL | words.LABEL | words.FILLER | words.QUALIFIER
        for own in [own for own in self.found if own not in named and not own.is_declared]:
            is_count = own.column.meaning in ("count", "sample_size") and not own.heading.name
            is_description = own.words <= describing and own.heading.unit.name in ("", FISH)
            is_description &= bool(own.words) and not (
                own.words & words.FLEET and own.words != set(own.heading.words)
            )
            numbers_rows = own.column.position < self.table.years.position and plain(own.column.heading) in (
                "x",
                "v1",
            )
            if (is_count or is_description or numbers_rows) and not self._is_part(own, named):
                self.found.remove(own)

    def _is_part(self, own: Candidate, named: list[Candidate]) -> bool:
        others = [each for each in self.found if each not in named]
        return any(whole.is_total and self._unmatched_row(whole, others) is None for whole in named)

    def _beside_whole(self, whole: Candidate) -> None:
        """Other columns may be parts of the one that is called the catch, but never additions to it."""
        others = [own for own in self.found if own is not whole]
        catches = [own for own in others if own.suggests_catch]
        parts = next((group for group in (others, catches) if self._unmatched_row(whole, group) is None), [])
        # In a general table, or a long one that has its error, there is no place for a further column.
        is_complete = self.table.is_shared or bool(self.labels.fleets and self.errors)
        doubtful = [own for own in others if own not in parts and (own.suggests_catch or not is_complete)]
        if catches and self._years_of_total_alone(whole, catches):
            doubtful = [own for own in doubtful if own not in catches]
        for own in doubtful:
            is_fleet = own.is_fleet and not self.labels.fleets and not own.words & {"discards", "discard"}
            added = {own.column: "catch", whole.column: "catch"}
            problem = f"{own} stands beside {whole}, and may be a further catch or not."
            self._doubt(own, problem, [added, IGNORE] if is_fleet else [IGNORE, added], IGNORE)
        self.found = [whole]

    def _unmatched_row(self, total: Candidate, parts: list[Candidate]) -> int | None:
        """The position of the first row in which they do not add up to it."""
        slack = sum(own.series.step for own in (total, *parts)) / 2
        for position, stated in enumerate(total.series.values):
            added = sum(own.series.values[position] for own in parts)
            is_stated = stated or self.table.rows[position].text(total.column) == "0"
            if is_stated and not math.isclose(
                added, stated, rel_tol=0.01, abs_tol=min(slack, abs(stated) / 2)
            ):
                return position
        return None if parts and any(total.series.values) else 0

    def _years_of_total_alone(self, total: Candidate, parts: list[Candidate]) -> list[int]:
        """In which it holds catch that some part has no record of, if the parts add up to it otherwise."""
        slack = sum(own.series.step for own in (total, *parts)) / 2
        years = []
        matched = 0
        for position, stated in enumerate(total.series.values):
            row = self.table.rows[position]
            added = sum(own.series.values[position] for own in parts)
            is_unrecorded = not added or any(row.number_or_none(own.column) is None for own in parts)
            if math.isclose(added, stated, rel_tol=0.01, abs_tol=min(slack, abs(stated) / 2)):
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

    def _unmatched_total(self, total: Candidate, parts: list[Candidate], unmatched: int) -> Doubt:
        listed = ", ".join(map(str, parts))
        alone = {total.column: "catch"} | {own.column: IGNORE for own in parts}
        if years := self._years_of_total_alone(total, parts):
            problem = f"in {year_ranges(years)}, only {total} holds the whole of {listed}, whose sum it is."
            is_certain = bool(total.words & words.TOTAL) or len(self._full_rows) > 2
            is_complete = all(row.number_or_none(total.column) is not None for row in self.table.rows)
            return Doubt(total.column, problem, [alone, IGNORE], "catch", is_complete and is_certain)
        problem = f"{total} is not the sum of {listed}. Correct it, or choose between it and them."
        return Doubt(total.column, problem, [IGNORE, alone], row=self.table.rows[unmatched])

    def _leave_sums(self) -> None:
        """Totals and subtotals, largest first, whether the heading or only the arithmetic shows them."""
        totals = [own for own in self.found if own.is_total]
        is_all_summed = any(
            self._unmatched_row(own, [each for each in self.found if each not in totals]) is None
            for own in totals
        )
        suspects = totals if is_all_summed else self.found
        for own in sorted(suspects, key=lambda own: (own in totals, sum(own.series.values))):
            others = [each for each in self.found if each is not own and each.column not in self.doubts]
            if own.is_declared or not others:
                continue
            if parts := self._parts_in_later_years(own, others):
                raise self.table.ask(self._unmatched_total(own, parts, 0))
            found = arithmetic.find_sum(own.series, [each.series for each in others])
            parts = [others[position] for position in found.parts] if found else []
            if own in totals and (unmatched := self._unmatched_row(own, others)) is None:
                parts = _needed(own, others)
            elif own in totals and not (found and found.is_certain):
                raise self.table.ask(self._unmatched_total(own, others, unmatched or 0))
            elif not found:
                self._doubt_near_sum(own, others)
                continue
            elif not found.is_certain:
                problem = f"{own} looks like the sum of {', '.join(map(str, parts))}, unless it is a fleet."
                alone = {own.column: "catch"} | {each.column: IGNORE for each in parts}
                self._doubt(own, problem, [IGNORE, "catch", alone], "catch")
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
            alone = {own.column: "catch"} | {each.column: IGNORE for each in parts}
            self._doubt(own, problem, [IGNORE, alone, "catch"], "catch")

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
        is_code = is_label(own.column.heading) and not any("federal" in each.words for each in others)
        if (
            doubtful
            or is_code
            or (own.column.meaning == "count" and not own.heading.name)
            or own.words == {"n"}
        ):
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
        for marked in (
            lambda each: each.heading.unit.name != "",
            lambda each: bool(each.words & words.CATCH),
        ):
            if not marked(own) and not own.heading.unit.name and all(map(marked, others)):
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
            if own.column.stated_unit or own.column in self.doubts:
                continue
            if part := own.heading.unclear or self._unknown_part(own):
                doubt = unclear_unit(own.column, "catch", self.usual_unit, part)
                if twins := [each for each in self.found if _are_namesakes(own, each)]:
                    problem = f"{doubt.problem} It may also be another estimate of {twins[0]}."
                    doubt = doubt._replace(
                        problem=problem, choices=[doubt.choices[0], IGNORE, *doubt.choices[1:]]
                    )
                elif len(self.found) > 1 and not own.heading.unclear:
                    doubt = doubt._replace(choices=[*doubt.choices[:-1], IGNORE, doubt.choices[-1]])
                self.doubts[own.column] = doubt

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
