"""Rows that are parts of a year's amount, by place, period or anything else: their totals and their gaps."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from sedar.config import limits
from sedar.errors import SedarError
from sedar.inputs import row_labels
from sedar.inputs import vocabulary as words
from sedar.inputs.answers import IGNORE, Answer, is_negative, label
from sedar.inputs.cells import Column, Row
from sedar.inputs.headers import is_label, plain
from sedar.inputs.spans import year_ranges
from sedar.inputs.table import Doubt, Table
from sedar.inputs.years import period_order

_SIZEABLE = 0.05  # of a year's amount, and of the part's own largest


class Labels(NamedTuple):
    """The columns that tell one row of a year from another."""

    fleets: Column | None
    periods: list[Column]
    places: list[Column]

    @property
    def columns(self) -> list[Column]:
        return [*filter(None, [self.fleets]), *self.periods, *self.places]


def words_of(column: Column) -> set[str]:
    return set(plain(column.heading).split("_"))


def labels_of(table: Table) -> Labels:
    fleets = table.find("fleet")
    # NOAA's exports have the sector under Collection, and the kind of angling under Fishing Mode.
    sectors = [
        column
        for column in table.columns
        if column.meaning in ("collection", "mode", "fishing_mode")
        and not column.is_numeric
        and len(set(column.cells)) > 1
    ]
    fleets = fleets or next(iter(sectors), None)
    if fleets:
        check_fleets(table, len({plain(cell) for cell in set(fleets.cells)}))
    summed = [column for column in table.columns if column.meaning == "sum" and column.answer]
    named = [column for column in table.columns if not column.answer and is_label(column.heading)]
    if len({(row.year, row.date.period, row.text(fleets)) for row in table.rows}) < len(table.rows):
        summed += [column for column in sectors if column != fleets]
        summed += [column for column in named if words_of(column) & (words.PERIOD | words.PLACE)]
    else:
        # Places that take turns are still parts, each of which lacks the others' years.
        places = [column for column in named if words_of(column) & words.PLACE and not column.is_numeric]
        summed += [column for column in places if all(column.cells) and len(set(column.cells)) > 1]
    periods = [column for column in summed if words_of(column) & words.PERIOD]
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
    by_year: dict[int, set[str]] = defaultdict(set)
    for row in table.rows:
        by_year[row.year].add(row.text(column))
    sums = row_labels.sums_by_label(table.rows, column, values)
    said = Answer("fleet" if is_fleet else "sum")
    for row in table.rows:
        cell = row.text(column)
        if (row_labels.is_total(label(cell)) or not (cell or is_fleet)) and len(by_year[row.year]) > 1:
            answers, is_supported, reason = row_labels.to_add(sums, said, are_parts=False)
            problem = f"the {column.heading} '{cell}' would count the others twice, if it is their total."
            raise table.ask(Doubt(column, problem + reason, answers, is_supported=is_supported), row=row)
    for name, parts in row_labels.subtotals(sums).items() if by_sums else ():
        answers, is_supported, reason = row_labels.to_add(sums, said, are_parts=False)
        problem = (
            f"the {column.heading} '{name}' is the sum of {', '.join(map(repr, parts))}, and would count "
            "them twice, unless that is chance."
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
        if not column.answer and is_label(column.heading) and words_of(column) & words.SPECIES and kinds[1:]:
            problem = (
                f"'{column.heading}' has {', '.join(map(repr, kinds[:5]))}. Keep the rows of this stock, or "
                f"add them if all are its {what}."
            )
            raise table.ask(Doubt(column, problem, [*row_labels.one_kind(map(label, kinds)), "sum"], IGNORE))


class _Part(NamedTuple):
    column: Column
    heading: str
    is_period: bool

    def name(self, row: Row) -> str:
        return row.date.period if self.column == row.table.years else row.text(self.column)


def check_parts(
    table: Table, labels: Labels, values: Sequence[Column], what: str, years: Collection[int]
) -> None:
    """Says what is added up, and asks about any part that lacks rows in some of the assessment's `years`."""
    parts = [_Part(column, column.heading, True) for column in labels.periods]
    parts += [_Part(column, column.heading, False) for column in labels.places]
    dates = {row.date.period for row in table.rows}
    if len(dates) > 1 and len({row.year for row in table.rows}) < len(table.rows):
        parts.insert(0, _Part(table.years, "period", True))
    by_fleet: dict[str, list[Row]] = defaultdict(list)
    for row in table.rows if parts else ():
        by_fleet[plain(row.text(labels.fleets))].append(row)
    for part in parts:
        names = dict.fromkeys(map(part.name, table.rows))
        table.note(f"the {what} of a year is the sum over '{part.heading}': {_listed(names)}")
    doubts: dict[Column, Doubt] = {}
    for rows in by_fleet.values():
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
                listed = _listed((f"{gap.name} in {year_ranges(gap.years)}" for gap in gaps), "; ")
                table.note(f"the {whose} has no row, and is taken as 0, for {headings} {listed}")
                if any(gap.is_doubtful for gap in gaps) and not _is_said_zero(group, values):
                    problem = f"the {whose} has no row for {headings} {listed}."
                    doubts.setdefault(group[0].column, _zero_doubt(table, group[0].column, problem))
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
        amount = sum(row.number_or_none(column) or 0.0 for column in values)
        spellings.setdefault(key, " ".join(names))
        amounts[key][row.year] += amount
        totals[row.year] += amount
    gaps = []
    for key, by_year in amounts.items():
        lacking = [
            year for year in totals if year in years and year not in by_year and year not in whole_years
        ]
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
    if any(part.column.answer and part.column.answer.or_zero for part in group):
        return True
    return group[0].is_period and all(column.answer and column.answer.or_zero for column in values)


def _zero_doubt(table: Table, column: Column, problem: str) -> Doubt:
    said = column.answer or Answer("year" if column == table.years else "sum")
    problem += " A missing row may be a missing record. Add the rows, unless there was none then."
    return Doubt(column, problem, [str(said._replace(or_zero=True))])


def _refuse_unfinished(table: Table, part: _Part, rows: list[Row], what: str) -> None:
    """A last year that stops earlier than every other would pass for a fall in the catch."""
    periods: dict[int, set[str]] = defaultdict(set)
    for row in rows:
        periods[row.year].add(part.name(row))
    ends = {year: max(period_order(name) or () for name in names) for year, names in periods.items()}
    last = max(periods)
    others = [year for year in periods if year != last]
    if others and all(ends[last] < ends[year] and len(periods[last]) < len(periods[year]) for year in others):
        raise SedarError(
            f"{table.file}: the {what} in {last} has rows for only {_listed(sorted(periods[last]))}, so "
            "that year looks unfinished. Add the rest, with 0 if there was none, or set "
            f"stock.last_year={last - 1}."
        )


def _listed(names: Iterable[str], joint: str = ", ") -> str:
    every = list(names)
    return joint.join(every if len(every) <= 20 else [*every[:18], "…", every[-1]])
