"""Reads a table or, by trying the answers to its first question, asks all of its questions at once."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from sedar.config.data import table_name
from sedar.errors import SedarError
from sedar.inputs.answers import Answers, Choice
from sedar.inputs.files import InputFile
from sedar.inputs.grids import is_workbook
from sedar.inputs.outcomes import outcome_of
from sedar.inputs.questions import Query, Question, blank_in, merged, overrides
from sedar.inputs.table import Table, open_table

T = TypeVar("T")
_TRIED_BYTES = 600_000  # read in all trials together, so that a large file is refused promptly
_MOST_TRIALS = 200
_UNPACKED = 5  # about how many times larger a workbook's cells are than its file


def read_file(
    file: InputFile,
    read: Callable[[Table], T],
    decimal: str | None = None,
    notes: list[str] | None = None,
    topic: str = "",
    columns: dict[str, dict[str, str]] | None = None,
) -> tuple[Table, T]:
    """`read` takes the data from the table. It is called again for each answer that is tried."""
    answers = Answers(table_name(file.key), columns or {})

    def attempt(chosen: Choice, own_notes: list[str]) -> tuple[Table, T]:
        table = open_table(file, decimal, own_notes, topic, answers.after(chosen))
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


class _Trials(Generic[T]):
    def __init__(self, attempt: Callable[[Choice, list[str]], tuple[Table, T]], most: int) -> None:
        self.attempt = attempt
        self.left = most

    def whole(self, first: Question) -> Question:
        main = self._follow({}, first)
        queries: list[Query] = []
        forks: list[tuple[Choice, list[_Path]]] = []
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
                forks.append((query.choices[0], [_beside(path, siblings) for path in paths[1:]]))
            queries.append(query)
        return Question(queries, first.answers, first.earlier, main.fault)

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
                return _Path(asked, outcome_of(table, result))


def _beside(path: _Path, siblings: list[Query]) -> _Path:
    """With the questions that were asked together with its own, whatever the answer."""
    return path._replace(asked=[*path.asked, *((query, {}) for query in siblings)])


def _all_meet(paths: list[_Path], query: Query, first: Question) -> bool:
    return query in first.queries or all(
        any(query.choices == other.choices for other, _ in path.asked) for path in paths
    )


def _with_outcomes(query: Query, paths: list[_Path], main: _Path) -> Query:
    known = [other.choices for other, _ in main.asked]
    outcomes = []
    for path in paths:
        has_more = any(other.choices not in known for other, _ in path.asked)
        if path.fault:
            outcomes.append(f"then stops: {path.fault}")
        elif path.outcome:
            outcomes.append(f"{'asks more, and may give' if has_more else 'gives'} {path.outcome}")
        else:
            outcomes.append("asks more" if has_more else "")
    return query._replace(outcomes=outcomes)
