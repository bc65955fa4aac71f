"""What the numbers show of a column of labels: which rows are parts, and which are their totals."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sedar.inputs import arithmetic
from sedar.inputs.arithmetic import near_sums
from sedar.inputs.cells import Column, Doubt, Row
from sedar.inputs.questions import Answer, label
from sedar.inputs.spans import quoted, year_ranges
from sedar.inputs.vocabulary import TOTAL

_MOST_LISTED = 6
_MOST_COMPARED = 100
Sums = dict[str, dict[int, float]]  # by label and year


class Choices(NamedTuple):
    answers: list[str]
    is_supported: bool  # whether the numbers show the first to be right
    reason: str = ""  # a sentence, after a space

    def doubt(self, column: Column, problem: str) -> Doubt:
        return Doubt(column, problem + self.reason, self.answers, is_supported=self.is_supported)


def is_total(name: str) -> bool:
    return bool(set(name.split()) & (TOTAL | {"annual"}))


def sums_by_label(rows: Iterable[Row], column: Column, values: Sequence[Column]) -> Sums:
    sums: Sums = {}
    for row in rows:
        by_year = sums.setdefault(label(row.text(column)), {})
        if amounts := [amount for value in values if (amount := row.number_or_none(value)) is not None]:
            by_year[row.year] = by_year.get(row.year, 0.0) + sum(amounts)
    return sums


def adds_up(rows: Iterable[Row], total: Column, parts: Sequence[Column]) -> bool:
    pairs = ((row.number_or_zero(total), sum(map(row.number_or_zero, parts))) for row in rows)
    return all(math.isclose(stated, added, rel_tol=0.01) for stated, added in pairs)


def _by_year(sums: Sums, years: list[int]) -> dict[str, arithmetic.Rounded]:
    """Nothing, if there are too many labels to compare."""
    names = sums if len(sums) <= _MOST_COMPARED else ()
    return {name: arithmetic.series_of([sums[name].get(year, 0.0) for year in years]) for name in names}


def subtotals(sums: Sums) -> dict[str, list[str]]:
    """The labels whose rows are the sum of others', with those others."""
    labels_in = Counter(year for by_year in sums.values() for year in by_year)
    most = max(labels_in.values(), default=0)
    # Before all of its parts were recorded, a total holds more than they do.
    fullest = [year for year, labels in labels_in.items() if labels == most]
    return _subtotals(sums, list(labels_in)) or _subtotals(sums, fullest)


def _subtotals(sums: Sums, years: list[int]) -> dict[str, list[str]]:
    series = _by_year(sums, years) if len(years) > 2 else {}
    doubled = {}
    for name, whole in series.items():
        others = [other for other in series if other != name]
        found = arithmetic.find_sum(whole, [series[other] for other in others])
        is_long = sum(map(bool, whole.values)) > 2
        if found and is_long and (found.is_certain or len(found.parts) == len(others)):
            doubled[name] = [others[position] for position in found.parts]
    return doubled


def near_subtotals(sums: Sums) -> dict[str, list[str]]:
    """The labels whose rows closely follow the sum of others', with those others."""
    years = sorted({year for by_year in sums.values() for year in by_year})
    return near_sums(_by_year(sums, years))


def likeness(near: dict[str, list[str]]) -> str:
    """Sentences on the near subtotals, by their labels or headings."""
    listed = (f"'{name}' closely follows the sum of {quoted(near[name])}" for name in near)
    warning = "A subtotal would count its parts twice, though it may hold more than they do."
    return f"{'; '.join(listed)}. {warning}"


def left_out(near: dict[str, list[str]]) -> list[list[str]]:
    """The ways to count each amount once: without the subtotals, or without their parts."""
    parts = list(dict.fromkeys(part for own in near.values() for part in own))
    ways = [list(near), parts]
    if len(near) > 1:
        ways += [way for name in list(near)[:3] for way in ([name], near[name])]
    return ways


def one_kind(names: Iterable[str]) -> list[str]:
    """The answers that keep the rows of one label, with any total first."""
    ordered = sorted(names, key=lambda name: not is_total(name))
    listed = [f"only {name}" for name in ordered[:_MOST_LISTED]]
    return [*listed, "only LABEL"] if len(ordered) > _MOST_LISTED else listed


def to_keep_one(sums: Sums) -> Choices:
    """For values that are not added, such as an index."""
    totals = _totals(sums)
    if not totals:
        return Choices(one_kind(sums), False)
    whole = _Whole(sums, totals)
    answers = list(dict.fromkeys([f"only {whole.name}", *one_kind(sums)]))
    reason = f" '{whole.name}' is the sum of the others." if whole.is_complete else ""
    return Choices(answers, whole.is_complete, reason)


def to_add(sums: Sums, said: Answer, are_parts: bool) -> Choices:
    """`said` is the answer that adds every row. `are_parts` is whether the heading says that they add."""
    totals = _totals(sums)
    is_vouched = bool(totals) and _Whole(sums, totals).adds_up
    rest = {name: sums[name] for name in sums if name not in totals}
    if not is_vouched and (near := near_subtotals(rest)):
        answers = [str(said.with_labels([*totals, *names])) for names in (*left_out(near), [])]
        answers += [f"only {_largest(sums, totals)}", str(said)] if totals else []
        answers += [] if are_parts or said.role == "fleet" else one_kind(sums)
        return Choices(list(dict.fromkeys(answers)), False, f" {likeness(near)}")
    if not totals:
        answers = [str(said), *one_kind(sums)] if are_parts else [*one_kind(sums), str(said)]
        if are_parts and len(sums) > 2 and (whole := _Whole(sums, [_largest(sums, sums)])).adds_up:
            reason = f" '{whole.name}' may be the sum of the others."
            return Choices([str(said.with_labels([whole.name])), *answers], False, reason)
        return Choices(answers, are_parts)
    whole = _Whole(sums, totals)
    parts_alone = str(said.with_labels(totals))
    total_alone = f"only {whole.name}"
    if whole.beyond:
        reason = f" In {year_ranges(whole.beyond)}, only '{whole.name}' holds the whole amount."
        if whole.lacking:
            reason += f" But it has none in {year_ranges(whole.lacking)}: add those, and keep only its rows."
        return Choices([total_alone, parts_alone, str(said)], whole.is_complete, reason)
    reason = f" The other rows add up to '{whole.name}'." if whole.adds_up else ""
    return Choices([parts_alone, total_alone, str(said)], whole.adds_up, reason)


def _largest(sums: Sums, names: Iterable[str]) -> str:
    return max(names, key=lambda name: sum(sums[name].values()))


def _totals(sums: Sums) -> list[str]:
    """By name, or by arithmetic. A row with no label may be a total too."""
    named = [name for name in sums if is_total(name) or name == "blank"]
    found = list(dict.fromkeys([*named, *subtotals(sums)]))
    return found if len(found) < len(sums) else []


class _Whole:
    """The largest total, held against the rows that are no totals."""

    def __init__(self, sums: Sums, totals: list[str]) -> None:
        self.name = _largest(sums, totals)
        stated = sums[self.name]
        parts = [sums[name] for name in sums if name not in totals]
        self.lacking = {year for part in parts for year in part} - set(stated)
        self.beyond = []  # years in which it holds more than the parts, as some have no record
        matches = []
        for year, total in stated.items():
            amounts = [part[year] for part in parts if year in part]
            is_equal = math.isclose(sum(amounts), total, rel_tol=0.01)
            if not is_equal and total > sum(amounts) and (len(amounts) < len(parts) or not any(amounts)):
                self.beyond.append(year)
            else:
                matches.append(is_equal)
        self.adds_up = bool(matches) and all(matches)
        self.is_complete = self.adds_up and not self.lacking
