"""The one reader of tables. It keeps account of every column: used, set aside, or asked about."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from functools import cached_property
from typing import NamedTuple

from sedar.config.data import table_name
from sedar.errors import SedarError, suggest
from sedar.inputs import row_labels
from sedar.inputs.answers import IGNORE, Answer, Answers, Choice, key_of, label, positions_of
from sedar.inputs.cells import Column, Row
from sedar.inputs.files import InputFile
from sedar.inputs.headers import is_label, is_other_quantity, plain, resembles
from sedar.inputs.layout import Layout, find_layout
from sedar.inputs.numbers import MISSING, is_number, readings
from sedar.inputs.opening import open_grid
from sedar.inputs.questions import Query, Question, merged
from sedar.inputs.readings import IGNORED, Reading
from sedar.inputs.spans import year_ranges
from sedar.inputs.units import read_heading
from sedar.inputs.vocabulary import PERIOD, PLACE, QUALIFIER, QUANTITY
from sedar.inputs.years import YEAR, read_year

FLEETS = frozenset({"gear", "fleet", "sector", "fishery", "flag", "mode"})
PARTS = PERIOD | PLACE | FLEETS | {"sex", "vessel", "dealer", "grade", "date", "day", "trip"}
_ONLY_PARTS = PARTS | QUALIFIER | {"code", "id", "name"}
_SUMMARY = re.compile(r"\b(mean|average|avg|total|sum)\b|^-?9999?$")
Said = str | Mapping[Column, str]  # an answer for the column in doubt, or answers for several


class Doubt(NamedTuple):
    column: Column
    problem: str  # sentences
    choices: Sequence[Said]  # the likeliest first, and last any with a word in capitals for the user to fill
    earlier: Said = ""  # how it was read before sedar asked, if not as the first choice
    is_supported: bool = False  # whether the table shows the first choice to be right
    row: Row | None = None  # where it shows, if not in the header


class Table:
    def __init__(
        self,
        file: str,
        layout: Layout,
        separator: str,
        decimal: str | None,
        notes: list[str],
        answers: Answers,
    ) -> None:
        self.file, self.layout, self.separator, self.decimal = file, layout, separator, decimal
        self.notes, self.answers = notes, answers
        self.headings = [" ".join(heading.split()) for heading in layout.headings]
        self.is_shared = False  # whether the config names its file for other data too
        self.used: list[Column] = []
        self.length_unit = ""  # to which its lengths were converted, if it has any
        self._readings: list[tuple[Column, Reading]] = []
        said = self._answered()
        self.rows = self._chosen([Row(self, line, cells) for line, cells in layout.records], said)
        self.every_column = [
            Column(heading, position, [row.cells[position] for row in self.rows], said.get(position))
            for position, heading in enumerate(self.headings)
        ]
        self.years = self.every_column[layout.year]
        self.columns = [
            column
            for column in self.every_column
            if column == self.years
            or (column.meaning not in (IGNORE, "only") if column.answer else column.heading)
        ]
        self.has_months = any((found := read_year(cell)) and found.period for cell in set(self.years.cells))
        self._check_unnamed()
        self._check_years()
        if layout.skipped:
            self.note(f"titles, notes and totals are not used: {_rows(layout.skipped)}")
        if layout.summaries:
            self.note(f"summaries of the years are not used: {', '.join(map(repr, layout.summaries))}")
        if layout.short:
            self.note(f"cells missing from the end of {_rows(layout.short)} are taken as blank")

    def _answered(self) -> dict[int, Answer]:
        said: dict[int, Answer] = {}
        for key in self.answers.own:
            if not (positions := positions_of(key, self.headings)):
                self.note(f"data.columns.{self.answers.table} describes '{key}', which is no column here")
            said |= dict.fromkeys(positions, self.answers.parsed(key))
        return said

    def _chosen(self, rows: list[Row], said: dict[int, Answer]) -> list[Row]:
        for position, answer in said.items():
            if answer.labels:
                written = {row.cells[position] for row in rows}
                signed = answer.signed(written)
                wanted = set(filter((answer if answer.role == "only" else signed).keeps, written))
                if not wanted and any(map(signed.keeps, written)):
                    problem = f"'{self.headings[position]}' has {answer.labels} only with a minus sign."
                    raise self.ask(
                        Doubt(Column(self.headings[position], position, []), problem, [str(signed)])
                    )
                heading, kept = self.headings[position], [r for r in rows if r.cells[position] in wanted]
                if not kept:
                    cells = suggest(
                        answer.labels, list(dict.fromkeys(row.cells[position] for row in rows))[:20]
                    )
                    raise self.error(f"data.columns leaves no row, by what it says of '{heading}'. {cells}")
                if len(kept) == len(rows):
                    continue
                self.note(
                    f"{len(rows) - len(kept):,} of {len(rows):,} rows are left out, as '{heading}' is "
                    f"{'not ' if answer.role == 'only' else ''}{answer.labels} in them"
                )
                rows = kept
        return rows

    def _check_unnamed(self) -> None:
        for column in self.every_column:
            if column.heading or column.answer or column == self.years or not any(column.cells):
                continue
            numbers_rows = column.position < self.years.position and all(map(str.isdigit, column.cells))
            if column.is_numeric and not numbers_rows:
                row = next(row for row in self.rows if is_number(row.text(column)))
                problem = f"'{row.text(column)}' is in a column with no name."
                raise self.ask(Doubt(column, problem, [IGNORE, "ROLE"]), row=row)
            self.note(f"column {column.position + 1} has no name and is not used")

    def _check_years(self) -> None:
        rivals = [column for column in self.columns if column.meaning == "year" and column != self.years]
        if rivals and not self.years.answer and plain(self.years.heading) != "year":
            problem = f"'{self.years.heading}' and '{rivals[0].heading}' could both be the year."
            choices = [{self.years: "year"}, {rivals[0]: "year", self.years: IGNORE}]
            raise self.ask(Doubt(self.years, problem, choices))
        spans = [row for row in self.rows if _is_no_year(row.text(self.years))]
        if spans:
            said = self.years.answer or Answer("year")
            labels = dict.fromkeys([said.labels, *(label(row.text(self.years)) for row in spans)])
            answer = said._replace(labels=" or ".join(filter(None, labels)))
            problem = f"year is '{spans[0].text(self.years)[:40]}'. Write one year, or leave the row out."
            are_summaries = all(_SUMMARY.search(label(row.text(self.years))) for row in spans)
            raise self.ask(
                Doubt(self.years, problem, [str(answer)], is_supported=are_summaries), row=spans[0]
            )
        labelled = [row for row in self.rows if not is_number(row.text(self.years)) and not row.date.period]
        if labelled:
            shown = labelled if len(labelled) < 4 else [labelled[0], labelled[-1]]
            pairs = dict.fromkeys(f"'{row.text(self.years)}' as {row.year}" for row in shown)
            self.note(
                f"years are read from their labels: {(', ' if shown is labelled else ' … ').join(pairs)}"
            )

    def note(self, words: str) -> None:
        if (sentence := f"{self.file}: {words}.") not in self.notes:
            self.notes.append(sentence)

    def error(self, problem: str) -> SedarError:
        return SedarError(f"{self.file}, row {self.layout.header_row}: {problem}")

    def ask(self, *doubts: Doubt, row: Row | None = None) -> Question:
        """A refusal, with the `data.columns` that would settle these doubts."""
        queries = [
            Query(
                str((doubt.row or row or self).error(doubt.problem)),
                [self._choice(doubt.column, said) for said in doubt.choices],
                doubt.is_supported,
            )
            for doubt in doubts
        ]
        earlier = [self._choice(doubt.column, doubt.earlier or doubt.choices[0]) for doubt in doubts]
        return Question(queries, self.answers, merged(earlier))

    def ask_for(
        self, key: str, problem: str, values: Sequence[str], row: Row | None = None, earlier: str = ""
    ) -> Question:
        """A refusal that another key of the config settles."""
        query = Query(str((row or self).error(problem)), [{key: value} for value in values])
        return Question([query], self.answers, {key: earlier} if earlier else {})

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
        said = [column for column in self.columns if column.answer and column.meaning in meanings]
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
        numeric = [other for other in self.columns if other.is_numeric and other != self.years]
        values = [
            other for other in numeric if other.owner_and_role[1] == "value" and other.meaning != "fleet"
        ]
        values = [other for other in values if not is_label(other.heading)]
        sums = row_labels.sums_by_label(self.rows, column, values)
        answers, is_supported, reason = row_labels.to_add(sums, Answer("sum"), are_parts=True)
        return Doubt(column, problem + reason, answers, is_supported=is_supported)

    def need(self, *meanings: str, besides: Collection[Column | None] = ()) -> Column:
        """`besides` are columns that it cannot be."""
        if found := self.find(*meanings):
            return found
        headings = ", ".join(column.heading for column in self.columns)[:200]
        problem = f"no column '{meanings[0]}' among {headings}."
        free = [
            column
            for column in self.columns
            if column.is_numeric
            and not (column.answer or column == self.years or column in besides)
            and column.owner_and_role[1] == "value"
            and not is_label(column.heading)
        ]
        if free:
            free.sort(key=lambda column: is_other_quantity(column.heading))
            choices = [{column: meanings[0]} for column in free[:6]]
            heading = set(read_heading(free[0].heading).words)
            is_named = meanings[0] in heading and not heading & ({*QUANTITY, "per"} - {meanings[0]})
            is_supported = len(free) == 1 and (is_named or resembles(free[0].heading, meanings[0]))
            raise self.ask(Doubt(free[0], problem, choices, is_supported=is_supported))
        raise self.error(f"{problem} Give the column that name.")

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
        others = [column for column in self.columns if column != self.years and column not in self.used]
        absent = {*known, *lacking} - {column.meaning for column in self.columns}
        doubts = []
        for column in others:
            if column.answer and column.meaning == "note":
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
        if unused := [
            c.heading for c in self.every_column if c.heading and (c in others or c.meaning == IGNORE)
        ]:
            self.note(f"other columns are not used: {', '.join(map(repr, unused))}")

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
                raise self._repeated(problem, first, row, groups, values, summed)
            yield row

    def _repeated(
        self,
        problem: str,
        first: Row,
        row: Row,
        groups: Collection[Column | None],
        values: Sequence[Column],
        summed: bool,
    ) -> SedarError:
        for column in (own for own in self.every_column if own.heading and own.meaning != "only"):
            is_remark = column.meaning == "note" and plain(column.heading) != "flag"  # which may be a state
            is_free = column not in (self.years, *groups, *values, *self.used) and not is_remark
            is_free &= column.owner_and_role[1] == "value"
            is_few = 2 * len(set(column.cells)) <= len(self.rows)
            is_part = bool(PARTS & set(read_heading(column.heading).words))
            has_labels = not column.is_numeric or is_label(column.heading) or is_few or is_part
            if is_free and has_labels and row.text(column) != first.text(column):
                problem += f", with another '{column.heading}'."
                sums = row_labels.sums_by_label(self.rows, column, values)
                if summed:
                    problem += " Such rows may be parts to be added up, or kinds of which to keep one."
                    # A flag may be a state's, or mark a revised value.
                    are_parts = is_part and set(read_heading(column.heading).words) <= _ONLY_PARTS - {"flag"}
                    answers, is_supported, reason = row_labels.to_add(sums, Answer("sum"), are_parts)
                else:
                    problem += " One value a year is fitted, so keep one kind."
                    answers, is_supported, reason = row_labels.to_keep_one(sums)
                return self.ask(Doubt(column, problem + reason, answers, is_supported=is_supported), row=row)
        if row.date.period != first.date.period:
            return row.error(f"{problem}. One value a year is fitted, so give annual values.")
        return row.error(f"{problem}. Keep one of the two.")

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
                role = column.owner_and_role[1]
                self.record(column, column.meaning if role == "value" else role, filled)
            if found := [reading._replace(key=key) for own, reading in self._readings if own == column]:
                yield from found
            elif column != self.years and (column.heading or any(column.cells)):
                taken_for = (
                    f"only {column.answer.labels}" if column.answer and column.meaning == "only" else IGNORED
                )
                yield Reading(key, self.file, column.heading or f"column {column.position + 1}", taken_for)

    def decimal_mark(self, column: Column) -> str | None:
        """As declared; else as the column or the file shows it, or the separator implies. None if unsure."""
        if self.decimal:
            return self.decimal
        if shown := column.marks or self._marks:
            return next(iter(shown)) if len(shown) == 1 else None
        return "point" if self.separator == "," or (self.separator != ";" and not self._has_commas) else None

    @cached_property
    def _marks(self) -> set[str]:
        return set().union(*(column.marks for column in self.every_column))

    @cached_property
    def _has_commas(self) -> bool:
        return any("," in cell and is_number(cell) for row in self.rows for cell in row.cells)


def _is_no_year(cell: str) -> bool:
    """Of several years; or one of Stock Synthesis's codes for the equilibrium and the end."""
    is_several = not is_number(cell) and bool(YEAR.search(cell)) and read_year(cell) is None
    return is_several or cell in ("-999", "-9999")


def _rows(numbers: list[int]) -> str:
    return f"{'rows' if len(numbers) > 1 else 'row'} {year_ranges(numbers)}"


def read_table(
    file: InputFile,
    decimal: str | None = None,
    notes: list[str] | None = None,
    topic: str = "",
    columns: dict[str, dict[str, str]] | None = None,
) -> Table:
    answers = Answers(table_name(file.key), columns or {})
    return open_table(file, decimal, [] if notes is None else notes, topic, answers)


def open_table(file: InputFile, decimal: str | None, notes: list[str], topic: str, answers: Answers) -> Table:
    """What is not used is told in `notes`. `topic` is a pattern for the name of a workbook's sheet."""
    name, grid, year_heading = open_grid(file, notes, topic, answers)
    layout = find_layout(name, grid, year_heading)
    if grid.sheet:  # Its name may state a unit, as a title may.
        layout = layout._replace(asides=[*layout.asides, (layout.header_row, grid.sheet.replace("_", " "))])
    return Table(name, layout, grid.separator, answers.setting("data.decimal", decimal), notes, answers)
