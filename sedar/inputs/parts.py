"""Rows that are parts of a year's amount or of a series, as by place or period: their totals and gaps."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from statistics import median
from typing import NamedTuple

from sedar.config import limits
from sedar.errors import SedarError
from sedar.inputs import row_labels
from sedar.inputs import vocabulary as words
from sedar.inputs.cells import Column, Doubt, Row, grouped
from sedar.inputs.headers import is_other_quantity, plain
from sedar.inputs.numbers import MISSING, period_order
from sedar.inputs.questions import IGNORE, Answer, is_negative, label
from sedar.inputs.spans import abridged, quoted, year_ranges
from sedar.inputs.table import Table

_SIZEABLE = 0.05  # of a year's amount, and of the part's own largest
_MISSING_ROW = "A missing row may be a missing record. Add the rows, unless there was none then."
_OTHER_LEVEL = 3.0  # times as large


class Labels(NamedTuple):
    """The columns that tell one row of a year from another."""

    fleets: Column | None
    periods: list[Column]
    places: list[Column]

    @property
    def columns(self) -> list[Column]:
        return [*filter(None, [self.fleets]), *self.periods, *self.places]


def labels_of(table: Table) -> Labels:
    fleets = table.find("fleet")
    # NOAA's exports have the sector under Collection, and the kind of angling under Fishing Mode.
    kinds = [column for column in table.columns if column.meaning in ("collection", "mode", "fishing_mode")]
    sectors = [column for column in kinds if not column.is_numeric and len(set(column.cells)) > 1]
    fleets = fleets or next(iter(sectors), None)
    if fleets:
        check_fleets(table, len({plain(cell) for cell in set(fleets.cells)}))
    summed = [column for column in table.columns if column.answer.role == "sum"]
    named = [column for column in table.columns if not column.answer and column.is_label]
    if len({(row.year, row.date.period, row.text(fleets)) for row in table.rows}) < len(table.rows):
        summed += [column for column in sectors if column != fleets]
        summed += [column for column in named if column.tokens & (words.PERIOD | words.PLACE)]
    else:
        # Places that take turns are still parts, each of which lacks the others' years.
        places = [column for column in named if column.tokens & words.PLACE and not column.is_numeric]
        summed += [column for column in places if all(column.cells) and len(set(column.cells)) > 1]
    periods = [column for column in summed if column.tokens & words.PERIOD]
    return Labels(fleets, periods, [column for column in summed if column not in periods])


def check_fleets(table: Table, fleets: int) -> None:
    if fleets > limits.FLEETS:
        raise table.error(
            f"there are {fleets:,} fleets or columns of amounts, and the limit is {limits.FLEETS}. Pool the "
            "small ones."
        )


def refuse_totals(
    table: Table, column: Column, values: Sequence[Column], is_fleet: bool = False, by_sums: bool = True
) -> None:
    """A row of totals counts its parts twice. It is known by its label and, if `by_sums`, by its sums."""
    if column.answer:
        return
    labels_in = Counter(year for year, _ in {(row.year, row.text(column)) for row in table.rows})
    sums = row_labels.sums_by_label(table.rows, column, values)
    said = Answer("fleet" if is_fleet else "sum")
    for row in table.rows:
        cell = row.text(column)
        if (row_labels.is_total(label(cell)) or not (cell or is_fleet)) and labels_in[row.year] > 1:
            problem = f"the {column.heading} '{cell}' would count the others twice, if it is their total."
            doubt = row_labels.to_add(sums, said, are_parts=False).doubt(column, problem)
            raise table.ask(doubt._replace(row=row))
    for name, parts in row_labels.subtotals(sums).items() if by_sums else ():
        answers, is_supported, _ = row_labels.to_add(sums, said, are_parts=False)
        problem = (
            f"the {column.heading} '{name}' is the sum of {quoted(parts)}, and would count them twice, "
            "unless that is chance."
        )
        raise table.ask(Doubt(column, problem, answers, str(said), is_supported))
    if by_sums and row_labels.near_subtotals(sums):
        answers, _, reason = row_labels.to_add(sums, said, are_parts=True)
        raise table.ask(Doubt(column, f"in '{column.heading}',{reason}", answers, str(said)))


def doubt_of_signs(column: Column, role: str, earlier: str) -> Doubt | None:
    """Stock Synthesis marks the rows that it does not fit by a negative fleet."""
    names = list(dict.fromkeys(label(cell) for cell in column.cells))
    negative = [name for name in names if is_negative(name)]
    if column.answer or not negative:
        return None
    problem = (
        f"'{column.heading}' has {', '.join(negative[:5])}. In Stock Synthesis a negative fleet marks rows "
        "that are not fitted."
    )
    others = [name for name in names if name not in negative]
    choices = [str(Answer(role, labels=" or ".join(negative)))] if others else []
    choices += row_labels.one_kind(others)[:6] if role == "sum" and len(others) > 1 else []
    return Doubt(column, problem, [*choices, role], earlier)


def refuse_species(table: Table, what: str) -> None:
    """An export may hold several species, whose rows would be added up."""
    for column in table.columns:
        kinds = list({plain(cell): cell for cell in column.cells if cell}.values())
        if not column.answer and column.is_label and column.tokens & words.SPECIES and kinds[1:]:
            problem = (
                f"'{column.heading}' has {quoted(kinds[:5])}. Keep the rows of this stock, or "
                f"add them if all are its {what}."
            )
            raise table.ask(Doubt(column, problem, [*row_labels.one_kind(map(label, kinds)), "sum"], IGNORE))


class _Part(NamedTuple):
    column: Column
    heading: str
    is_period: bool

    def name(self, row: Row) -> str:
        return row.date.period if self.column == row.source.years else row.text(self.column)


def check_parts(
    table: Table, labels: Labels, values: Sequence[Column], what: str, years: Collection[int]
) -> None:
    """Says what is added up, and asks about any part that lacks rows in some of the assessment's `years`."""
    parts = [_Part(column, column.heading, True) for column in labels.periods]
    parts += [_Part(column, column.heading, False) for column in labels.places]
    dates = {row.date.period for row in table.rows}
    if len(dates) > 1 and table.has_repeats():
        parts.insert(0, _Part(table.years, "period", True))
    for part in parts:
        names = dict.fromkeys(map(part.name, table.rows))
        table.note(f"the {what} of a year is the sum over '{part.heading}': {abridged(names)}")
    doubts: dict[Column, Doubt] = {}
    for rows in grouped(table.rows, lambda row: plain(row.text(labels.fleets))).values():
        whose = f"{what} of '{rows[0].text(labels.fleets)}'" if labels.fleets else what
        for part in parts:
            if part.is_period and max(row.year for row in rows) in years:
                _refuse_unfinished(table, part, rows, whose)
        groups = [[part] for part in parts]
        if len(parts) > 1 and not any(_gaps(rows, group, values, years) for group in groups):
            groups = [parts]  # as where one area lacks one quarter
        for group in groups:
            if gaps := _gaps(rows, group, values, years):
                headings = " and ".join(repr(part.heading) for part in group)
                listed = abridged((f"{gap.name} in {year_ranges(gap.years)}" for gap in gaps), "; ")
                table.note(f"the {whose} has no row, and is taken as 0, for {headings} {listed}")
                if any(gap.is_doubtful for gap in gaps) and not _is_said_zero(group, values):
                    column = group[0].column
                    said = column.answer or Answer("year" if column == table.years else "sum")
                    problem = f"the {whose} has no row for {headings} {listed}. {_MISSING_ROW}"
                    doubts.setdefault(column, Doubt(column, problem, [str(said._replace(or_zero=True))]))
    if doubts:
        raise table.ask(*doubts.values())


class _Gap(NamedTuple):
    name: str
    years: list[int]
    is_doubtful: bool  # or else the part was only beginning or dying out


def _gaps(
    rows: list[Row], group: list[_Part], values: Sequence[Column], years: Collection[int]
) -> list[_Gap]:
    amounts: dict[tuple[str, ...], dict[int, float]] = defaultdict(lambda: defaultdict(float))
    spellings: dict[tuple[str, ...], str] = {}
    totals: dict[int, float] = defaultdict(float)
    whole_years = set()  # given in one row, before or after the records were kept by part
    for row in rows:
        names = [part.name(row) for part in group]
        key = tuple(map(label, names))
        if any(row_labels.is_total(name) or name == "blank" for name in key):
            whole_years.add(row.year)
            continue
        amount = sum(map(row.number_or_zero, values))
        spellings.setdefault(key, " ".join(names))
        amounts[key][row.year] += amount
        totals[row.year] += amount
    wanted = [year for year in totals if year in years and year not in whole_years]
    gaps = []
    for key, by_year in amounts.items():
        lacking = [year for year in wanted if year not in by_year]
        if not lacking:
            continue
        first = min(by_year)
        last = max(by_year)
        largest = max(by_year.values())
        edges = [first] * (min(lacking) < first) + [last] * (max(lacking) > last)
        stops_short = any(by_year[year] > _SIZEABLE * max(totals[year], largest) for year in edges)
        is_within = any(first < year < last for year in lacking)
        gaps.append(_Gap(spellings[key], lacking, is_within or stops_short))
    return gaps


def _is_said_zero(group: list[_Part], values: Sequence[Column]) -> bool:
    """Of periods, `catch or 0` says so too."""
    if any(part.column.answer.or_zero for part in group):
        return True
    return group[0].is_period and all(column.answer.or_zero for column in values)


def _refuse_unfinished(table: Table, part: _Part, rows: list[Row], what: str) -> None:
    """A last year that stops earlier than every other would pass for a fall in the catch."""
    periods = {year: set(map(part.name, own)) for year, own in grouped(rows, lambda row: row.year).items()}
    ends = {year: max(period_order(name) or () for name in names) for year, names in periods.items()}
    last = max(periods)
    others = [year for year in periods if year != last]
    if others and all(ends[last] < ends[year] and len(periods[last]) < len(periods[year]) for year in others):
        raise SedarError(
            f"{table.file}: the {what} in {last} has rows for only {abridged(sorted(periods[last]))}, so "
            "that year looks unfinished. Add the rest, with 0 if there was none, or set "
            f"stock.last_year={last - 1}."
        )


def check_one_series(table: Table, rows: Sequence[Row], values: Column, what: str) -> None:
    """Rows of two surveys or fleets would pass for one series, if their years did not overlap.

    `rows` are those of one series. Any column that was not used may divide them.
    """
    for column in (column for column in table.unanswered if column not in table.used):
        groups: dict[str, list[Row]] = defaultdict(list)
        for row in rows:
            if row.text(column).casefold() not in MISSING:
                groups[label(row.text(column))].append(row)
        if len(groups) > 1 and _divides(column, list(groups.values()), values, len(rows)):
            problem = (
                f"'{column.heading}' divides {what} into {quoted(list(groups)[:5])}, which may "
                "not be on one scale. Keep one kind; or give each a series of its own; or, if they are one "
                "series, ignore the column."
            )
            raise table.ask(Doubt(column, problem, [*row_labels.one_kind(groups), IGNORE], IGNORE))


def _divides(column: Column, groups: list[list[Row]], values: Column, rows: int) -> bool:
    """A name does. A remark, a date or a number does only if the values stand apart as well."""
    is_place = column.is_label and bool(column.tokens & (words.PLACE | words.SPECIES))
    if is_place or column.meaning in ("fleet", "index"):
        return True
    if not len(groups) < sum(map(len, groups)) == rows:
        return False
    is_remark = column.meaning == "note" or bool(column.tokens & {"status", "date", "day", "month"})
    if not (column.is_numeric or is_remark):
        return True
    if column.is_numeric and is_other_quantity(column.heading) and not column.is_label:
        return False
    levels = [median(row.number_or_zero(values) for row in group) for group in groups]
    return min(map(len, groups)) > 1 and max(levels) > _OTHER_LEVEL * min(levels)
