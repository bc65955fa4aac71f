"""Reads a table or, by trying the answers to its first question, asks all of its questions at once."""

from collections.abc import Callable, Sequence
from statistics import fmean, median
from typing import Any, Generic, NamedTuple, TypeVar

from sedar.errors import SedarError
from sedar.inputs.cells import grouped
from sedar.inputs.files import InputFile
from sedar.inputs.grids import is_workbook
from sedar.inputs.questions import Choice, Query, Question, blank_in, merged, overrides
from sedar.inputs.spans import year_ranges
from sedar.inputs.table import Table, read_table

T = TypeVar("T")
_TRIED_BYTES = 600_000  # read in all trials together, so that a large file is refused promptly
_MOST_TRIALS = 200
_UNPACKED = 5  # about how many times larger a workbook's cells are than its file
_MOST_SERIES = 3


def read_file(
    file: InputFile,
    read: Callable[[Table], T],
    decimal: str | None = None,
    notes: list[str] | None = None,
    topic: str = "",
    columns: dict[str, dict[str, str]] | None = None,
) -> tuple[Table, T]:
    """`read` takes the data from the table. It is called again for each answer that is tried."""

    def attempt(chosen: Choice, own_notes: list[str]) -> tuple[Table, T]:
        table = read_table(file, decimal, own_notes, topic, columns, chosen)
        return table, read(table)

    try:
        return attempt({}, [] if notes is None else notes)
    except Question as first:
        size = len(file.content) * (_UNPACKED if is_workbook(file) else 1)
        # Every two columns in doubt are compared in each trial.
        trials = _TRIED_BYTES // (size + 100 * len(first.queries) ** 2)
        raise _Trials(attempt, min(max(trials, 2), _MOST_TRIALS)).whole(first) from None


class _Path(NamedTuple):
    """Where the first choice in every further question leads."""

    asked: list[tuple[Query, Choice]]  # each with the answers that had been given when it arose
    outcome: str = ""
    fault: str = ""
    table: Table | None = None  # if it was read in the end

    @property
    def queries(self) -> list[Query]:
        return [query for query, _ in self.asked]


class _Trials(Generic[T]):
    def __init__(self, attempt: Callable[[Choice, list[str]], tuple[Table, T]], most: int) -> None:
        self.attempt = attempt
        self.left = most

    def whole(self, first: Question) -> Question:
        main = self._follow({}, first)
        queries: list[Query] = []
        forks: list[tuple[Choice, list[list[Query]]]] = []  # a first choice, and what each other one meets
        for query, context in main.asked:
            condition = next((taken for taken, paths in forks if not _all_meet(paths, query, first)), {})
            together = [each for each, before in main.asked if before is context]
            siblings = [each for each in together if each is not query]
            query = query._replace(condition=overrides(condition))
            if not query.is_supported:
                rest = context | merged([each.choices[0] for each in siblings])
                followed = context | merged([each.choices[0] for each in together])
                tried = [rest | choice for choice in query.choices if not blank_in(choice)]
                paths = [main if chosen == followed else self._follow(chosen) for chosen in tried]
                query = _with_outcomes(query, paths, main)
                forks.append((query.choices[0], [[*siblings, *path.queries] for path in paths[1:]]))
            queries.append(query)
        return Question(queries, first.answers, first.earlier, main.fault, main.table)

    def _follow(self, chosen: Choice, question: Question | None = None) -> _Path:
        asked: list[tuple[Query, Choice]] = []
        while True:
            if question:
                new = [query for query in question.queries if all(query != old for old, _ in asked)]
                asked += [(query, chosen) for query in new]
                chosen = chosen | merged([query.choices[0] for query in new])
                if not new:
                    return _Path(asked)
            if blank_in(chosen) or not self.left:
                return _Path(asked)
            self.left -= 1
            try:
                table, result = self.attempt(chosen, [])
            except Question as further:
                question = further
            except SedarError as error:
                return _Path(asked, fault=str(error))
            else:
                return _Path(asked, outcome_of(table, result), table=table)


def _all_meet(paths: list[list[Query]], query: Query, first: Question) -> bool:
    return query in first.queries or all(query.choices in [other.choices for other in path] for path in paths)


def _with_outcomes(query: Query, paths: list[_Path], main: _Path) -> Query:
    known = [other.choices for other in main.queries]
    outcomes = []
    for path in paths:
        has_more = any(other.choices not in known for other in path.queries)
        if path.fault:
            outcomes.append(f"then stops: {path.fault}")
        elif path.outcome:
            outcomes.append(f"{'asks more, and may give' if has_more else 'gives'} {path.outcome}")
        else:
            outcomes.append("asks more" if has_more else "")
    return query._replace(outcomes=outcomes)


def outcome_of(table: Table, result: object) -> str:
    """What a list of any reader's points comes to, so that a user can tell one choice from another."""
    if not isinstance(result, list):
        return ""
    if not result:
        return "no data"
    first = result[0]
    years = year_ranges(point.year for point in result)
    if hasattr(first, "catch"):
        unit = next((reading.total_unit for reading in table.readings("") if reading.total_unit), "")
        total = f"{_rounded(sum(point.catch for point in result))} {unit}".strip()
        fleets = len({point.fleet for point in result})
        whose = f", from {fleets} fleets" if fleets > 1 else ""
        return f"{years}: {total} in all{whose}{_typical_cv(result)}"
    if hasattr(first, "mean"):
        fish = sum(point.fish or 0 for point in result)
        mean = f"a mean length of {_rounded(fmean(point.mean for point in result))} {table.length_unit}"
        return f"{years}: {f'{_rounded(fish)} fish, ' if fish else ''}{mean}{_typical_cv(result)}"
    if hasattr(first, "fish"):
        return f"{years}: {_sample(table, result)}"
    if hasattr(first, "series"):
        return _indices(result)
    if hasattr(first, "f"):
        return f"{years}: a mean F of {_rounded(fmean(point.f for point in result))}{_typical_cv(result)}"
    return years


def _sample(table: Table, counts: Sequence[Any]) -> str:
    classes = [count.age if hasattr(count, "age") else count.value for count in counts if count.fish]
    span = f"{min(classes, default=0):.4g} to {max(classes, default=0):.4g}"
    kind = f"in classes that start at {span} {table.length_unit}" if table.length_unit else f"of ages {span}"
    return f"{_rounded(sum(count.fish for count in counts))} fish {kind}"


def _indices(points: Sequence[Any]) -> str:
    described = [
        f"'{name}' for {year_ranges(point.year for point in series)}, with a mean of "
        f"{_rounded(fmean(point.value for point in series))}{_typical_cv(series)}"
        for name, series in grouped(points, lambda point: point.series).items()
    ]
    return "; ".join(described[:_MOST_SERIES] + ["…"] * (len(described) > _MOST_SERIES))


def _typical_cv(points: Sequence[Any]) -> str:
    cvs = [point.cv for point in points if point.cv]
    return f", and a CV of about {median(cvs):.2g}" if cvs else ""


def _rounded(amount: float) -> str:
    return f"{amount:,.0f}" if 1000 <= amount < 1e15 else f"{amount:.4g}"
