"""Reads indices of abundance, long (`index,year,value,cv`) or wide (one column for each)."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import median, median_low
from typing import NamedTuple

from sedar.config.data import Data
from sedar.errors import SedarError, suggest
from sedar.inputs import vocabulary as words
from sedar.inputs.cells import ERRORS, Column, Doubt, Row, cv_of_log_se, headings_of
from sedar.inputs.headers import (
    has_own_error,
    is_other_quantity,
    owner_and_role,
    plain,
    tokens_of,
    unbracketed,
)
from sedar.inputs.measures import check_one_unit
from sedar.inputs.parts import check_one_series, doubt_of_signs
from sedar.inputs.questions import IGNORE, Answer, label
from sedar.inputs.row_labels import adds_up, one_kind
from sedar.inputs.spans import year_ranges
from sedar.inputs.standard_errors import (
    check_scale,
    check_size,
    check_unit,
    look_like_percentages,
    looks_logarithmic,
)
from sedar.inputs.table import Table

_LIMITS = {"lcl", "ucl", "lower", "upper", "lwr", "upr", "ci"}
_VAGUE = "could be several things: se, log_se, cv or, if it is the spread of single samples, ignore."


class IndexPoint(NamedTuple):
    series: str
    year: int
    value: float
    cv: float | None


class _Cell(NamedTuple):
    series: str
    row: Row
    value: Column
    error: Column | None
    kind: str  # of that error


def read_indices(
    table: Table,
    data: Data,
    wanted: list[str],
    years: range = range(10_000),
    log_se: Mapping[tuple[str, int], float] | None = None,
) -> list[IndexPoint]:
    """The points of the `wanted` series. The file may hold others, if the config describes them.

    `log_se` holds errors from a table of their own, by series and year.
    """
    points: dict[str, dict[int, IndexPoint]] = {name: {} for name in wanted}
    without_cv: dict[str, Row] = {}
    coded: dict[str, list[int]] = {}
    cells = _cells(table, data, wanted)
    for name in wanted:
        _account_for(table, cells, name)
    for name, row, column, error, kind in cells:
        series = data.series[name]
        if (value := row.amount(column, coded=True)) is None:
            coded.setdefault(name, []).extend([row.year] if row.number(column) is not None else [])
            continue
        is_fitted = row.year in years and row.year >= (series.first_year or 0)
        if value == 0 and series.error == "lognormal" and is_fitted:
            raise row.error(
                f"'{name}' is 0, which a lognormal error cannot fit. Leave it blank if it is missing, "
                f"or set data.series.{name}.error=normal."
            )
        if row.year in points[name]:
            raise row.error(f"year {row.year} of '{name}' is given twice, under two names. Keep one.")
        cv = row.cv(error, kind, value)
        if log_se and (name, row.year) in log_se:
            if cv is not None:
                raise row.error(f"'{name}' has an error here and in data.index_log_se. Keep one of the two.")
            cv = cv_of_log_se(log_se[name, row.year])
        if cv is None and (cv := series.cv) is None:
            without_cv.setdefault(name, row)
        points[name][row.year] = IndexPoint(name, row.year, value, cv)
    for name, own in points.items():
        if not own:
            raise SedarError(
                f"{table.file} has no values of '{name}'. Add them, or put the series in data.drop."
            )
        if name in without_cv and any(point.cv is not None for point in own.values()):
            raise without_cv[name].error(
                f"'{name}' has no CV here but has one in other years. Fill it in, or set "
                f"data.series.{name}.cv."
            )
        typical = median(point.value for point in own.values())
        odd = [year for year, point in own.items() if point.value > 100 * typical]
        if odd and typical and len(own) > 4:
            table.note(
                f"'{name}' in {year_ranges(odd)} is over 100 times its median, and is fitted. Blank it "
                "if it is a code"
            )
        if 1.5 < (least := min(point.cv or 0 for point in own.values())) <= 5:
            table.note(
                f"the CVs of '{name}' are read as {least:,.0%} or more. If they are percentages, call them "
                "'cv in percent' in data.columns"
            )
        if coded.get(name):
            table.note(f"the negative codes of '{name}' for {year_ranges(coded[name])} are taken as missing")
    return [point for own in points.values() for point in own.values()]


def read_log_se(table: Table, data: Data, wanted: list[str]) -> dict[tuple[str, int], float]:
    """A table shaped like the one of indices, as JABBA takes it."""
    found = {}
    cells = _cells(table, data, wanted)
    for name, row, column, _, _ in cells:
        if (error := row.amount(column, coded=True)) is not None:
            found[name, row.year] = error / 100 if column.answer.unit and column.is_percentage else error
    for name, column in dict.fromkeys((cell.series, cell.value) for cell in cells):
        usual = median_low([error for (own, _), error in found.items() if own == name] or [0])
        if usual > 2 and not column.answer:
            problem = f"'{name}' is about {usual:g}, too large for the SE of a logarithm, unless in percent."
            answer = f"value of {label(name)}"
            raise table.ask(Doubt(column, problem, [f"{answer} in percent", answer]))
        table.record(column, "log_se", (year for own, year in found if own == name), name)
    return found


def _cells(table: Table, data: Data, wanted: list[str]) -> list[_Cell]:
    names = table.find("index")
    if names and table.find("value"):
        is_long = not names.is_numeric or bool(_described(names.cells[0], data))
    else:
        is_long = bool(names and not names.is_numeric and _described(names.cells[0], data))
    cells = _long(table, data) if is_long else _wide(table, data, wanted)
    return [cell for cell in cells if cell.series in wanted]


def _account_for(table: Table, cells: Sequence[_Cell], name: str) -> None:
    """Checks the scale of one series' values and errors, and records what was read."""
    own = [cell for cell in cells if cell.series == name and cell.row.amount(cell.value, True) is not None]
    if not own:
        return
    _, _, column, error, kind = own[0]
    rows = [cell.row for cell in own]
    if {"log", "ln"} & (column.tokens - tokens_of(name)) and not column.answer:
        problem = f"'{column.heading}' may be a logarithm. If it is, give the index itself."
        raise table.ask(Doubt(column, problem, [f"value of {label(name)}"]))
    if not table.is_shared:
        check_one_unit(table, rows, f"'{name}'")
    check_one_series(table, rows, column, f"'{name}'")
    table.record(column, "index", (row.year for row in rows), name)
    if error:
        years = [row.year for row in rows if row.amount(error, coded=True) is not None]
        is_shared = any(cell.error == error for cell in cells if cell.series != name)
        owner = label(name) if error.owner and not is_shared else ""
        check_unit(table, error, column)
        check_scale(table, error, column, rows, owner)
        check_size(table, error, rows, owner)
        table.record(error, kind, years, name)


def _described(written: str, data: Data) -> str | None:
    """The series with this name or label."""
    if written in data.series:
        return written
    for text in filter(None, (plain(written), plain(unbracketed(written)))):
        for found in (
            [name for name in data.series if plain(name) == text],
            [name for name, series in data.series.items() if plain(series.label or "") == text],
        ):
            if len(found) == 1:
                return found[0]
    return None


def _unknown(written: str, data: Data) -> str:
    if not written:
        return "the series has no name. Write it on every row."
    return (
        f"the config describes no series '{written[:60]}'. Add it under data.series (with use: false to "
        f"leave it out), or correct the name. {suggest(written, data.series)}"
    )


def _long(table: Table, data: Data) -> Iterator[_Cell]:
    names, value, error = table.need("index"), table.need("value"), table.find(*ERRORS)
    if error is None and (sd := table.find("sd")):
        raise table.ask(Doubt(sd, f"'{sd.heading}' {_VAGUE}", [*ERRORS[1:], "cv", IGNORE]))
    if doubt := doubt_of_signs(names, "index", "index"):
        raise table.ask(doubt)
    table.leave_all_but(names, value, error, lacking=() if error else ERRORS)
    described = {written: _described(written, data) for written in set(names.cells)}
    for row in table.once_a_year(names, values=[value]):
        if (name := described[row.text(names)]) is None:
            raise row.error(_unknown(row.text(names), data))
        yield _Cell(name, row, value, error, error.meaning if error else "")


def _wide(table: Table, data: Data, wanted: list[str]) -> Iterator[_Cell]:
    """An error column that names no series belongs to the one on its left."""
    columns: dict[tuple[str, str], Column] = {}
    doubts: list[Doubt] = []
    name: str | None = None  # whose an error would be
    last: str | None = None  # the nearest series on the left
    named = {_named(table, column, data) for column in table.columns if not column.error_kind}
    unmatched = [own for own in wanted if own not in named]
    if unmatched and (free := _free_columns(table, data)):
        raise table.ask(_which_column(table, unmatched, free))
    for column in (column for column in table.every_column if column != table.years):
        role = column.error_kind or "value"
        is_first, last = column.position == table.years.position + 1, name or last
        if column not in table.columns:
            is_value = column.is_numeric and owner_and_role(column.heading)[1] == "value"
            name = None if is_value and not _describes(column) else name
            continue
        if found := _named(table, column, data):
            is_exact = not column.answer and _described(column.heading, data)
            name, role = found, "value" if is_exact else role
        elif column.meaning in ("value", "index") and len(wanted) == 1 and column.is_numeric:
            name = wanted[0]
        elif column.error_kind and not column.owner:
            if is_first and len(wanted) > 1:
                problem = f"'{column.heading}' has no series on its left. Say whose it is."
                owners = [f"{role} of {label(each)}" for each in wanted[:6]]
                raise table.ask(Doubt(column, problem, [*owners, IGNORE]))
            name = wanted[0] if is_first else name
            is_lone = sum(bool(own.error_kind) for own in table.columns) == 1
            if not name and is_lone and not table.is_shared and len(wanted) == 1 and last in (None, *wanted):
                doubts += _whose_error(table, column, wanted[0], columns.get((wanted[0], "value")))
        elif column.answer or column.meaning in ("note", "count") or not column.is_numeric:
            continue
        else:
            doubts += _doubts(table, column, data, name)
            name = name if _describes(column) else None
            continue
        if name and (first := columns.setdefault((name, role), column)) != column:
            problem = f"'{first.heading}' and '{column.heading}' are both the {role} of '{name}'."
            is_code = len(set(first.cells)) == 1 < len(set(column.cells))
            choices = [{first: IGNORE}, {column: IGNORE}]
            is_first_spare = bool(column.answer) or is_code
            doubts.append(Doubt(column, problem, choices if is_first_spare else choices[::-1], "", is_code))
    if doubts:
        raise table.ask(*doubts)
    series = [name for name, role in columns if role == "value"]
    kinds = {name: next((kind for kind in ERRORS if (name, kind) in columns), "") for name in series}
    table.leave_all_but(*(columns.get((name, role)) for name in series for role in ("value", kinds[name])))
    for row in table.once_a_year(values=[columns[name, "value"] for name in series]):
        for name in series:
            yield _Cell(name, row, columns[name, "value"], columns.get((name, kinds[name])), kinds[name])


def _named(table: Table, column: Column, data: Data) -> str | None:
    """The series that its heading, or `data.columns`, names."""
    if not column.answer:
        return _described(column.heading, data) or _described(column.owner, data)
    if column.meaning not in ("value", "index", *ERRORS):
        return None
    if column.answer.name and not _described(column.answer.name, data):
        raise table.error(f"data.columns, of '{column.heading}': {_unknown(column.answer.name, data)}")
    return _described(column.answer.name or owner_and_role(column.heading)[0], data)


def _describes(column: Column) -> bool:
    """Whether it can stand between a series and its error, as the depth or a confidence limit can."""
    is_limit = bool(_LIMITS & column.words)
    return is_limit or (is_other_quantity(column.heading) and not has_own_error(column.heading))


def _whose_error(table: Table, error: Column, series: str, values: Column | None) -> list[Doubt]:
    """Of the table's only error, which follows a column that is not a series."""
    before = table.every_column[error.position - 1]
    if before.words & (words.CATCH | {"effort"}):
        return []
    kind = error.error_kind
    pairs = [(row.number(values) or 0.0, row.number(error) or 0.0) for row in table.rows]
    if kind == "se" and looks_logarithmic(pairs):
        kind = "log_se"
    in_percent = error.is_percentage or (kind == "cv" and look_like_percentages([cv for _, cv in pairs]))
    answer = Answer(kind, label(series), "percent" if in_percent else "")
    problem = f"'{error.heading}' may be the error of '{series}', or of '{before.heading}'."
    return [Doubt(error, problem, [str(answer), IGNORE], IGNORE)]


def _free_columns(table: Table, data: Data) -> list[Column]:
    """Those that could be a series which has none, the likeliest first."""
    has_general = any(column.meaning in ("value", "index") for column in table.columns if column.is_numeric)
    if has_general and len(data.fitted_series) == 1:
        return []
    numeric = [column for column in table.unanswered if column.is_numeric and not column.error_kind]
    free = [column for column in numeric if not _named(table, column, data)]

    def likeness(column: Column) -> int:
        own = column.words
        is_index = bool(own & words.ESTIMATE) + bool(own & {"std", "standardized", "standardised"})
        return 2 * is_index - 3 * ("nominal" in own) - (len(set(column.cells)) == 1)

    if all(_is_known_other(table, column) for column in free):
        return []
    free = [column for column in free if not _is_known_other(table, column) or _is_total(column)]
    return sorted(free, key=lambda column: (_is_total(column), likeness(column)), reverse=True)


def _is_total(column: Column) -> bool:
    return bool(column.words & words.TOTAL) and not column.words & (words.CATCH | words.MONEY | {"effort"})


def _which_column(table: Table, unmatched: list[str], free: list[Column]) -> Doubt:
    """Of the first series that has no column. The last to be settled takes the others' with it."""
    name = unmatched[0]
    rest = {} if unmatched[1:] or table.is_shared else dict.fromkeys(free, IGNORE)
    choices = [rest | {column: f"value of {label(name)}"} for column in free[:6]]
    problem = f"no column is headed '{name}', and the config describes no series {headings_of(free[:12])}."
    is_sum = len(free) > 2 and _is_total(free[0]) and adds_up(table.rows, free[0], free[1:])
    is_index = len(free) == 1 and bool(free[0].words & words.INDEX)
    if is_sum:
        problem += f" '{free[0].heading}' is the sum of the others."
    return Doubt(free[0], problem, choices, is_supported=len(unmatched) == 1 and (is_sum or is_index))


def _is_known_other(table: Table, column: Column) -> bool:
    if column.words & words.INDEX:
        return False
    is_other = is_other_quantity(column.heading) or is_other_quantity(column.owner)
    return is_other or not column.parsed.name or (table.is_shared and bool(column.words & words.FLEET))


def _doubts(table: Table, column: Column, data: Data, left: str | None) -> list[Doubt]:
    """Of numbers that name no series. `left` is the one before them."""
    if plain(column.heading).split("_")[-1] == "sd" and (left or not table.is_shared):
        errors = [f"{kind} of {label(left)}" for kind in ("se", "log_se", "cv")] if left else []
        return [Doubt(column, f"'{column.heading}' {_VAGUE}", [*errors, IGNORE])]
    if _is_known_other(table, column) or table.is_shared:
        return []
    if column.meaning in ("value", "index"):
        choices = [f"value of {label(name)}" for name in list(data.fitted_series)[:6]]
        return [Doubt(column, f"'{column.heading}' does not say which series it is.", [IGNORE, *choices])]
    codes = list(dict.fromkeys(column.cells))
    if all(map(str.isdigit, codes)) and 1 < len(codes) <= len(column.cells) / 2:
        problem = f"'{column.heading}' is no series, and may number several surveys. Keep one of them."
        return [Doubt(column, problem, [*one_kind(codes), IGNORE], IGNORE)]
    return [Doubt(column, _unknown(column.heading, data), [IGNORE])]
