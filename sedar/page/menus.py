"""A table's columns, each with a menu of what it can be said to be, and the reader's questions in words."""

import json
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from sedar.drafts.draft import Draft
from sedar.drafts.series import answer_key, columns_of, labelled_series
from sedar.drafts.tables import ReadTable
from sedar.drafts.yaml_edits import at
from sedar.inputs.cells import Column
from sedar.inputs.questions import IGNORE, Choice, blank_in, label, positions_of
from sedar.inputs.table import IGNORED
from sedar.page.forms import WORDS

NEW_INDEX = "+index"
MOST_COLUMNS = 80
_MOST_LABELS = 12
_UNITS = ("kg", "t", "lb", "g", "1000 kg", "1000 t", "1000 lb", "1000000 lb")
_ERRORS = ("cv", "cv in percent", "se", "log_se")
_OF_SAMPLES = (
    "age",
    "length",
    "length in mm",
    "length in cm",
    "length in in",
    "count",
    "proportion",
    "sample_size",
)
_ROLES = {
    "catch": (
        "catch",
        "catch or 0",
        *(f"catch in {unit}" for unit in _UNITS),
        "mean_weight",
        "fleet",
        "unit",
    ),
    "effort": ("effort", "fleet"),
    "discards": ("discards", "fleet", "unit"),
    "landed_numbers": ("landings", "fleet"),
    "discard_fractions": ("proportion", "fleet"),
    "releases": ("released", "mean_weight", "fleet"),
    "f_observations": ("f",),
    "compositions": (*_OF_SAMPLES, "stock"),
    "lengths": ("mean_length", "mean_weight", *_OF_SAMPLES),
    "ages": _OF_SAMPLES,
}


class Menu(NamedTuple):
    position: int
    heading: str
    said: str  # the user's answer, if there is one
    understood: str  # the words of the choice that leaves it to the reader
    options: dict[str, str]
    in_doubt: bool


def in_words(answer: str) -> str:
    """
    >>> in_words("log_se of trawl"), in_words("catch in 1000 lb")
    ('SE of the logarithm of trawl', 'Catch in 1000 lb')
    """
    role, _, rest = answer.partition(" ")
    rest = re.sub(r"\bor 0\b", "(no record means none)", rest)
    return f"{WORDS['roles'].get(role, role)} {rest}".strip()


def holds_indices(table: ReadTable) -> bool:
    return table.key[1] in ("indices", "index_log_se") or (
        table.key[1] == "series" and table.key[3] == "file"
    )


def menus_of(draft: Draft, table: ReadTable) -> list[Menu]:
    if table.layout is None:
        return []
    columns = columns_of(table.layout)
    headings = [column.heading for column in columns]
    doubted = {
        position
        for query in table.queries
        for choice in query.choices
        for key in choice
        for position in positions_of(key.rpartition(".")[2], headings)
    }
    doubted |= {own.position for own in columns if own.heading and _is_named(own.heading, table.problem)}
    menus = []
    for column in columns[:MOST_COLUMNS]:
        said = str(at(draft.values, answer_key(draft, table, column.position)) or "")
        in_doubt = column.position in doubted
        understood = (
            "Leave it to the reader" if said else "In doubt" if in_doubt else _understood(table, column)
        )
        answers = [*filter(None, [said]), *_answers(draft, table, column)]
        options = {answer: in_words(answer) for answer in answers}
        menus.append(Menu(column.position, column.heading, said, understood, options, in_doubt))
    return menus


def _is_named(heading: str, problem: str) -> bool:
    return f"'{heading}'" in problem or f": {heading} is" in problem


def _understood(table: ReadTable, column: Column) -> str:
    assert table.layout
    if column.position == table.layout.year:
        return "Year"
    heading = column.heading or f"column {column.position + 1}"
    readings = [reading for reading in table.readings if reading.heading == heading]
    if not readings:
        return "Not read yet" if not table.readings else "Not used"
    first = readings[0]
    if first.taken_for == IGNORED:
        return "Not used"
    if first.taken_for == "index":
        names = [reading.name for reading in readings if reading.name]
        return in_words(f"value of {names[0]}" if len(names) == 1 else "value" if names else "index")
    multiple = "" if first.multiplier == 1 else f"{first.multiplier:,.10g} "
    is_one_unit = len({(reading.unit, reading.multiplier) for reading in readings}) == 1
    unit = f"{multiple}{first.unit}".strip() if is_one_unit else ""
    return in_words(first.taken_for) + (f" in {unit}" if unit else "")


def _answers(draft: Draft, table: ReadTable, column: Column) -> list[str]:
    assert table.layout
    roles: Sequence[str] = _ROLES.get(table.key[1]) or _ROLES.get(table.key[-1], ())
    if holds_indices(table) and labelled_series(table.layout):
        roles = ["index", "value"]
    elif holds_indices(table):
        names = list(draft.values["data"].get("series") or {})
        roles = [
            NEW_INDEX,
            *(f"{role} of {name}" for role in ("value", *_ERRORS[:1], *_ERRORS[2:]) for name in names),
            "index",
            "value",
        ]
    labels = list(dict.fromkeys(map(label, dict.fromkeys(column.cells))))
    has_labels = (
        len(labels) <= _MOST_LABELS
        and len(labels) < len(column.cells)
        and column.position != table.layout.year
    )
    rows = ["sum", *(f"only {name}" for name in labels)] if has_labels else []
    return [IGNORE, *roles, *_ERRORS, *rows, "year", "end_year", "note"]


def questions_of(table: ReadTable, with_outcomes: bool) -> list[dict[str, Any]]:
    """Those that arise only from an answer to another are left until then."""
    return [
        {
            "problem": query.problem,
            "choices": [
                {
                    "words": _choice_in_words(table, choice),
                    "value": json.dumps(choice),
                    "blank": blank_in(choice),
                    "outcome": "".join(query.outcomes[position : position + 1]) if with_outcomes else "",
                    "is_supported": query.is_supported and position == 0,
                }
                for position, choice in enumerate(query.choices)
            ],
        }
        for query in table.queries
        if not query.condition
    ]


def _choice_in_words(table: ReadTable, choice: Choice) -> str:
    headings = [column.heading for column in columns_of(table.layout)] if table.layout else []
    parts = []
    for key, answer in choice.items():
        name = key.rpartition(".")[2]
        positions = positions_of(name, headings) if key.startswith("data.columns.") else []
        heading = (positions and headings[positions[0]]) or name.replace("_", " ")
        parts.append(f"{heading}: {in_words(answer)}")
    return "; ".join(parts)
