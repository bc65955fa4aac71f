"""The one reader of tables. It keeps account of every column: used, set aside, or asked about."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import NamedTuple

from sedar.config.data import table_name
from sedar.errors import SedarError, suggest
from sedar.inputs import row_labels
from sedar.inputs.cells import Column, Doubt, Row, Said, TableFile, headings_of
from sedar.inputs.files import InputFile
from sedar.inputs.grids import Record
from sedar.inputs.headers import is_other_quantity, plain, resembles
from sedar.inputs.layout import Layout, layout_of
from sedar.inputs.numbers import MISSING, YEAR, is_number, read_year, readings
from sedar.inputs.questions import (
    IGNORE,
    Answer,
    Answers,
    Choice,
    Query,
    Question,
    key_of,
    label,
    merged,
    positions_of,
)
from sedar.inputs.spans import quoted, year_ranges
from sedar.inputs.vocabulary import PERIOD, PLACE, QUALIFIER, QUANTITY

IGNORED = "ignored"
FLEETS = frozenset({"gear", "fleet", "sector", "fishery", "flag", "mode"})
PARTS = PERIOD | PLACE | FLEETS | {"sex", "vessel", "dealer", "grade", "date", "day", "trip"}
_ONLY_PARTS = PARTS | QUALIFIER | {"code", "id", "name"}
_SUMMARY = re.compile(r"\b(mean|average|avg|total|sum)\b|^-?9999?$")


class Reading(NamedTuple):
    """What a column, or one fleet's or series' share of it, was taken for, over every year in the file."""

    key: str  # the config key that names the file
    file: str
    heading: str
    taken_for: str  # such as "catch", "index", "cv", "fleet", or IGNORED
    name: str = ""  # of the series or fleet
    unit: str = ""  # as the file has it
    multiplier: float = 1.0  # 1000 for thousands of that unit
    first_year: int | None = None
    last_year: int | None = None
    values: int = 0  # how many
    total: float | None = None  # after any conversion; None where a sum means nothing
    total_unit: str = ""


class Table:
    def __init__(self, layout: Layout, decimal: str | None, notes: list[str], answers: Answers) -> None:
        self.layout = layout
        self.file = layout.file
        self.notes = notes
        self.answers = answers
        self.headings = [" ".join(heading.split()) for heading in layout.headings]
        self.is_shared = False  # whether the config names its file for other data too
        self.used: list[Column] = []
        self.length_unit = ""  # to which its lengths were converted, if it has any
        self._readings: list[tuple[Column, Reading]] = []
        said = self._answered()
        records = layout.records
        for position, answer in said.items():
            records = self._chosen(records, position, answer) if answer.labels else records
        self.every_column = [
            Column(heading, position, [cells[position] for _, cells in records], said.get(position, Answer()))
            for position, heading in enumerate(self.headings)
        ]
        source = TableFile(layout, self.every_column, answers, decimal)
        self.rows = [Row(source, line, cells) for line, cells in records]
        upright = replace(source, layout=layout._replace(axis="row"))  # A title is a row in any table.
        self.titles = [(Row(upright, line, []), text) for line, text in layout.asides]
        self.years = source.years
        self.columns = [
            column
            for column in self.every_column
            if column == self.years
            or (column.meaning not in (IGNORE, "only") if column.answer else column.heading)
        ]
        self.besides_year = [column for column in self.columns if column != self.years]
        self.unanswered = [column for column in self.besides_year if not column.answer]
        self._check_unnamed()
        self._check_years()
        if layout.skipped:
            self.note(f"titles, notes and totals are not used: {_rows(layout.skipped)}")
        if layout.summaries:
            self.note(f"summaries of the years are not used: {quoted(layout.summaries)}")
        if layout.short:
            self.note(f"cells missing from the end of {_rows(layout.short)} are taken as blank")

    def _answered(self) -> dict[int, Answer]:
        said: dict[int, Answer] = {}
        for key in self.answers.own:
            if not (positions := positions_of(key, self.headings)):
                self.note(f"data.columns.{self.answers.table} describes '{key}', which is no column here")
            said |= dict.fromkeys(positions, self.answers.parsed(key))
        return said

    def _chosen(self, records: list[Record], position: int, answer: Answer) -> list[Record]:
        """Those that an answer with `only` or `except` keeps."""
        heading = self.headings[position]
        written = list(dict.fromkeys(cells[position] for _, cells in records))
        signed = answer.signed(written)
        wanted = set(filter((answer if answer.role == "only" else signed).keeps, written))
        if not wanted and any(map(signed.keeps, written)):
            problem = f"'{heading}' has {answer.labels} only with a minus sign."
            raise self.ask(Doubt(Column(heading, position, []), problem, [str(signed)]))
        if not wanted:
            nearest = suggest(answer.labels, written[:20])
            raise self.error(f"data.columns leaves no row, by what it says of '{heading}'. {nearest}")
        kept = [(line, cells) for line, cells in records if cells[position] in wanted]
        if len(kept) < len(records):
            self.note(
                f"{len(records) - len(kept):,} of {len(records):,} rows are left out, as '{heading}' is "
                f"{'not ' if answer.role == 'only' else ''}{answer.labels} in them"
            )
        return kept

    def _check_unnamed(self) -> None:
        for column in self.every_column:
            if column.heading or column.answer or column == self.years or not any(column.cells):
                continue
            numbers_rows = column.position < self.years.position and all(map(str.isdigit, column.cells))
            if column.is_numeric and not numbers_rows:
                row = next(row for row in self.rows if is_number(row.text(column)))
                problem = f"'{row.text(column)}' is in a column with no name."
                raise self.ask(Doubt(column, problem, [IGNORE, "ROLE"], row=row))
            self.note(f"column {column.position + 1} has no name and is not used")

    def _check_years(self) -> None:
        rivals = [column for column in self.besides_year if column.meaning == "year"]
        if rivals and not self.years.answer and plain(self.years.heading) != "year":
            problem = f"'{self.years.heading}' and '{rivals[0].heading}' could both be the year."
            choices = [{self.years: "year"}, {rivals[0]: "year", self.years: IGNORE}]
            raise self.ask(Doubt(self.years, problem, choices))
        if spans := [row for row in self.rows if _is_no_year(row.text(self.years))]:
            said = self.years.answer or Answer("year")
            labels = dict.fromkeys(label(row.text(self.years)) for row in spans)
            answer = said.with_labels(name for name in labels if name != said.labels)
            problem = f"year is '{spans[0].text(self.years)[:40]}'. Write one year, or leave the row out."
            are_summaries = all(map(_SUMMARY.search, labels))
            raise self.ask(Doubt(self.years, problem, [str(answer)], "", are_summaries, spans[0]))
        labelled = [row for row in self.rows if not is_number(row.text(self.years)) and not row.date.period]
        if labelled:
            shown = labelled if len(labelled) < 4 else [labelled[0], labelled[-1]]
            pairs = dict.fromkeys(f"'{row.text(self.years)}' as {row.year}" for row in shown)
            joint = ", " if shown is labelled else " … "
            self.note(f"years are read from their labels: {joint.join(pairs)}")

    def note(self, words: str) -> None:
        if (sentence := f"{self.file}: {words}.") not in self.notes:
            self.notes.append(sentence)

    def error(self, problem: str) -> SedarError:
        return SedarError(f"{self.file}, row {self.layout.header_row}: {problem}")

    def ask(self, *doubts: Doubt) -> Question:
        """A refusal, with the `data.columns` that would settle these doubts."""
        queries = []
        for doubt in doubts:
            choices = [self._choice(doubt.column, said) for said in doubt.choices]
            queries.append(Query(str((doubt.row or self).error(doubt.problem)), choices, doubt.is_supported))
        earlier = [self._choice(doubt.column, doubt.earlier or doubt.choices[0]) for doubt in doubts]
        return Question(queries, self.answers, merged(earlier))

    def has_repeats(self, column: Column | None = None) -> bool:
        """Whether some year comes twice, with the same cell in this column."""
        return len({(row.year, row.text(column)) for row in self.rows}) < len(self.rows)

    def _choice(self, column: Column, said: Said) -> Choice:
        by_column = {column: said} if isinstance(said, str) else said
        return {self.answers.key(self._key(column)): text for column, text in by_column.items()}

    def _key(self, column: Column) -> str:
        """The user's own name for it, if that is safe in an override."""
        keys = [key for key in self.answers.own if positions_of(key, self.headings) == [column.position]]
        return keys[-1] if keys and keys[-1].isidentifier() else key_of(column.position, self.headings)

    def find(self, *meanings: str) -> Column | None:
        """The column with the first of these meanings that any has.

        What the user says beats the standard word, and that beats its synonyms.
        """
        said = [column for column in self.columns if column.answer.role in meanings]
        for wanted in meanings:
            found = [column for column in said or self.columns if column.meaning == wanted]
            if not said:
                found = [column for column in found if plain(column.heading) == wanted] or found
            if len(found) > 1 and wanted != "note":
                problem = f"'{found[0].heading}' and '{found[1].heading}' could both be the {wanted}."
                if wanted == "fleet":
                    raise self.ask(*(self._further_fleets(column, problem) for column in found[1:]))
                choices = [{other: IGNORE for other in found if other != kept} for kept in found[:6]]
                raise self.ask(Doubt(found[0], problem, choices))
            if found:
                return found[0]
        return None

    def _further_fleets(self, column: Column, problem: str) -> Doubt:
        """As of gears within sectors, whose rows are added."""
        values = [other for other in self.besides_year if other.may_be_values and other.meaning != "fleet"]
        sums = row_labels.sums_by_label(self.rows, column, values)
        return row_labels.to_add(sums, Answer("sum"), are_parts=True).doubt(column, problem)

    def need(self, *meanings: str, besides: Collection[Column | None] = ()) -> Column:
        """`besides` are columns that it cannot be."""
        if found := self.find(*meanings):
            return found
        headings = ", ".join(column.heading for column in self.columns)[:200]
        problem = f"no column '{meanings[0]}' among {headings}."
        free = [column for column in self.unanswered if column.may_be_values and column not in besides]
        if not free:
            raise self.error(f"{problem} Give the column that name.")
        free.sort(key=lambda column: is_other_quantity(column.heading))
        choices = [{column: meanings[0]} for column in free[:6]]
        is_named = meanings[0] in free[0].words and not free[0].words & ({*QUANTITY, "per"} - {meanings[0]})
        is_supported = len(free) == 1 and (is_named or resembles(free[0].heading, meanings[0]))
        raise self.ask(Doubt(free[0], problem, choices, is_supported=is_supported))

    def leave_all_but(
        self,
        *used: Column | None,
        lacking: Sequence[str] = (),
        known: Collection[str] = (),
        is_harmless: Callable[[str], bool] = is_other_quantity,
    ) -> None:
        """Reports the other columns, and asks about any that might belong in the result.

        Those are numbers, where the table is `lacking` something that they could be, and any heading that
        looks like a slip for a `known` one.
        """
        self.used = [column for column in used if column]
        others = [column for column in self.besides_year if column not in self.used]
        absent = {*known, *lacking} - {column.meaning for column in self.columns}
        doubts = []
        for column in others:
            if column.answer.role == "note":
                continue
            if column.answer:
                problem = f"data.columns calls '{column.heading}' {column.meaning}, which has no use here."
                problem += " docs/inputs.md lists what a column can be."
                doubts.append(Doubt(column, problem, [IGNORE, "ROLE"]))
            elif slip := get_close_matches(column.meaning, absent, 1, 0.75):
                problem = f"unknown column '{column.heading}'. {suggest(slip[0], slip)}"
                doubts.append(Doubt(column, problem, [slip[0], IGNORE]))
            elif lacking and column.is_numeric and not self.is_shared and not is_harmless(column.heading):
                problem = f"'{column.heading}' is not understood."
                alike = [role for role in lacking if resembles(column.heading, role)]
                choices = list(dict.fromkeys([*alike, IGNORE, *lacking]))
                doubts.append(Doubt(column, problem, choices, IGNORE, len(alike) == 1))
        if doubts:
            raise self.ask(*doubts)
        left = [column for column in self.every_column if column in others or column.meaning == IGNORE]
        if unused := [column for column in left if column.heading]:
            self.note(f"other columns are not used: {headings_of(unused)}")

    def once_a_year(
        self, *groups: Column | None, values: Sequence[Column] = (), summed: bool = False
    ) -> Iterator[Row]:
        """The rows, refusing a year that comes twice with the same cells in the columns `groups`.

        If the `values` are to be `summed`, 2001 Q1 and 2001 Q2 are not the same year.
        """
        seen: dict[tuple[object, ...], Row] = {}
        for row in self.rows:
            names = [row.text(group) for group in groups if group]
            same = (readings(name).get("point", plain(name) or name) for name in names)
            first = seen.setdefault((row.year, summed and row.date.period, *same), row)
            if first is not row:
                owner = f" for '{', '.join(names)}'" if any(names) else ""
                problem = f"year {row.year}{owner} is already in {self.layout.axis} {first.line}"
                if column := self._telling_apart(first, row, [*groups, *values]):
                    problem += f", with another '{column.heading}'."
                    raise self.ask(self._doubt_of_kinds(column, problem, values, summed)._replace(row=row))
                if row.date.period != first.date.period:
                    raise row.error(f"{problem}. One value a year is fitted, so give annual values.")
                raise row.error(f"{problem}. Keep one of the two.")
            yield row

    def _telling_apart(self, first: Row, second: Row, taken: Collection[Column | None]) -> Column | None:
        """A column of labels that has no use yet, and in which the two rows differ. A filter comes first."""
        for column in self.every_column:
            if column.meaning == "only" and label(first.text(column)) != label(second.text(column)):
                return column
        for column in (own for own in self.every_column if own.heading and own.meaning != "only"):
            is_remark = column.meaning == "note" and plain(column.heading) != "flag"  # which may be a state
            is_free = not (column in (self.years, *taken, *self.used) or is_remark or column.error_kind)
            is_few = 2 * len(set(column.cells)) <= len(self.rows)
            has_labels = not column.is_numeric or column.is_label or is_few or column.words & PARTS
            if is_free and has_labels and first.text(column) != second.text(column):
                return column
        return None

    def _doubt_of_kinds(self, column: Column, problem: str, values: Sequence[Column], summed: bool) -> Doubt:
        sums = row_labels.sums_by_label(self.rows, column, values)
        if column.meaning == IGNORE:
            problem += f" To {IGNORE} that column leaves out none of its rows."
        if not summed:
            problem += " One value a year is fitted, so keep one kind."
            return row_labels.to_keep_one(sums).doubt(column, problem)
        problem += " Such rows may be parts to be added up, or kinds of which to keep one."
        # A flag may be a state's, or mark a revised value.
        are_parts = bool(column.words & PARTS) and column.words <= _ONLY_PARTS - {"flag"}
        added = Answer("sum")
        if column.answer.labels:  # The rows that the user has left out must stay out.
            written = dict.fromkeys(label(cells[column.position]) for _, cells in self.layout.records)
            added = added.with_labels(name for name in written if name not in sums)
        return row_labels.to_add(sums, added, are_parts).doubt(column, problem)

    def record(
        self,
        column: Column,
        taken_for: str,
        years: Iterable[int],
        name: str = "",
        unit: str = "",
        multiplier: float = 1.0,
        total: float | None = None,
        total_unit: str = "",
    ) -> None:
        """What was read from a column. `years` has the year of each value."""
        own = list(years)
        span = min(own, default=None), max(own, default=None)
        details = (name, unit, multiplier, *span, len(own), total, total_unit)
        self._readings.append((column, Reading("", self.file, column.heading, taken_for, *details)))

    def readings(self, key: str) -> Iterator[Reading]:
        for column in self.every_column:
            if column in self.used and all(column != own for own, _ in self._readings):
                filled = (row.year for row in self.rows if row.text(column).casefold() not in MISSING)
                self.record(column, column.error_kind or column.meaning, filled)
            if found := [reading._replace(key=key) for own, reading in self._readings if own == column]:
                yield from found
            elif column != self.years and (column.heading or any(column.cells)):
                taken_for = str(column.answer) if column.answer.role == "only" else IGNORED
                yield Reading(key, self.file, column.heading or f"column {column.position + 1}", taken_for)


def _is_no_year(cell: str) -> bool:
    """Of several years; or one of Stock Synthesis's codes for the equilibrium and the end."""
    is_several = not is_number(cell) and bool(YEAR.search(cell)) and read_year(cell) is None
    return is_several or cell in ("-999", "-9999")


def _rows(numbers: Sequence[int]) -> str:
    return f"{'rows' if len(numbers) > 1 else 'row'} {year_ranges(numbers)}"


def read_table(
    file: InputFile,
    decimal: str | None = None,
    notes: list[str] | None = None,
    topic: str = "",
    columns: dict[str, dict[str, str]] | None = None,
    tried: Choice | None = None,
) -> Table:
    """What is not used is told in `notes`. `columns` is `data.columns`, to which any `tried` answers add."""
    notes = [] if notes is None else notes
    answers = Answers(table_name(file.key), columns or {}).after(tried or {})
    layout = layout_of(file, notes, topic, answers)
    return Table(layout, answers.setting("data.decimal", decimal), notes, answers)
