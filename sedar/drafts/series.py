"""The indices in a table, and the answers to what its columns are."""

from collections.abc import Mapping
from typing import Any

from sedar.config.origins import Key
from sedar.drafts.draft import Draft
from sedar.drafts.tables import ReadTable
from sedar.drafts.yaml_edits import at
from sedar.errors import SedarError
from sedar.inputs.cells import Column
from sedar.inputs.headers import plain
from sedar.inputs.layout import Layout
from sedar.inputs.questions import IGNORE, key_of, positions_of
from sedar.inputs.vocabulary import INDEX

Changes = dict[Key, Any]


def columns_of(layout: Layout) -> list[Column]:
    return [
        Column(" ".join(heading.split()), position, [cells[position] for _, cells in layout.records])
        for position, heading in enumerate(layout.headings)
    ]


def labelled_series(layout: Layout) -> list[str]:
    """The names in the `index` column of a long table. A wide one has none."""
    names = (own for own in columns_of(layout) if own.meaning == "index" and not own.is_numeric)
    return next((list(dict.fromkeys(filter(None, own.cells))) for own in names), [])


def evident_series(layout: Layout) -> list[str]:
    """Those of a long table, or the headings that can only be indices. The user says which others are."""
    if labels := labelled_series(layout):
        return labels
    columns = [own for own in columns_of(layout) if own.position != layout.year]
    values = [own for own in columns if own.may_be_values and own.heading]
    if len(values) == 1:
        return [values[0].heading]
    with_errors = {own.owner for own in columns if own.error_kind}
    named = [own for own in values if own.words & INDEX or own.meaning == "value"]
    # Two such headings may be one index before and after it was standardised.
    return [own.heading for own in values if (own.owner and own.owner in with_errors) or named == [own]]


def is_described(label: str, draft: Draft) -> bool:
    series = at(draft.values, ("data", "series")) or {}
    known = [*series, *(at(own, ("label",)) or "" for own in series.values())]
    return plain(label) in {plain(str(name)) for name in known}


def new_series(labels: list[str], draft: Draft, file: str | None = None) -> Changes:
    """Describes those that the stock lacks. With `file`, they are not in `data.indices`."""
    return {
        ("data", "series", plain(label) or "index"): {"label": label} | ({"file": file} if file else {})
        for label in labels
        if not is_described(label, draft)
    }


def answer_key(draft: Draft, table: ReadTable, position: int) -> Key:
    """Of that column under `data.columns`: the user's own key for it, if there is one."""
    assert table.layout
    headings = [" ".join(heading.split()) for heading in table.layout.headings]
    start = ("data", "columns", table.name)
    written = [key for key in at(draft.values, start) or {} if positions_of(str(key), headings) == [position]]
    return (*start, written[-1] if written else key_of(position, headings))


def say_column(draft: Draft, table: ReadTable, position: int, answer: str) -> Changes:
    """An empty answer leaves it to the reader. An index that loses its column is switched off."""
    assert table.layout
    changes: Changes = {answer_key(draft, table, position): answer or None}
    heading = columns_of(table.layout)[position].heading
    own = [
        reading.name
        for reading in table.readings
        if (reading.heading, reading.taken_for) == (heading, "index")
    ]
    if answer == IGNORE and table.is_read and len(own) == 1 and own[0]:
        changes["data", "series", own[0], "use"] = False
    name = answer.removeprefix("value of ") if answer else plain(heading)
    if at(draft.values, ("data", "series", name, "use")) is False:
        changes["data", "series", name, "use"] = None
    return changes


def column_as_series(draft: Draft, table: ReadTable, position: int) -> Changes:
    """That column becomes an index of its own."""
    assert table.layout
    heading = columns_of(table.layout)[position].heading or f"Column {position + 1}"
    if is_described(heading, draft):
        raise SedarError(f"The stock already has an index '{heading}'. Choose that one, or remove it first.")
    is_main = table.name == "indices"
    changes = new_series([heading], draft, None if is_main else table.file)
    (key,) = changes
    said = answer_key(draft, table, position)
    if is_main:
        return changes | {said: f"value of {key[-1]}"}
    return changes | {said: None}


def chosen(draft: Draft, choice: Mapping[str, str]) -> Changes:
    """One of the choices of a reader's question."""
    changes: Changes = {}
    for written, value in choice.items():
        key = tuple(written.split("."))
        if isinstance(file := at(draft.values, key[:-1]), str):  # as in `compositions: {landed: ages.csv}`
            changes[key[:-1]] = {"file": file}
        changes[key] = value
    return changes
