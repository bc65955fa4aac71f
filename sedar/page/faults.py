"""Puts the command line's messages beside the fields that they name."""

import re

from sedar.config.base import validate
from sedar.errors import SedarError
from sedar.page.forms import Field

_KEYED = re.compile(r"(?P<key>[\w.\- ]+?)( \([^()]*\))?: (?P<cause>.*)")


def mark(form: Field) -> None:
    """Each group is checked by itself, so that one group's faults hide none of another's."""
    for group in reversed(list(form.walk())):
        if group.schema and group.value is not None:
            try:
                validate(group.schema, group.value, group.name)
            except SedarError as error:
                place(str(error), form)


def place(message: str, *forms: Field) -> None:
    fields = {own.name: own for form in forms for own in form.walk()}
    for line in message.splitlines():
        keyed = _KEYED.fullmatch(line)
        parts = keyed["key"].split(".") if keyed else []
        starts = (".".join(parts[:depth]) for depth in range(len(parts), 0, -1))
        nearest = next((fields[start] for start in starts if start in fields), None)
        cause = keyed["cause"] if keyed and nearest else line
        if nearest is None:
            nearest = _first_named(line, fields)
        if nearest and nearest.children and not _lacks_all(nearest):
            within = {
                own.name.removeprefix(f"{nearest.name}."): own for own in nearest.walk() if own is not nearest
            }
            # A whole key, as in "Set data.catch_unit", is surer than a word that happens to be one.
            whole = {own.name: own for own in within.values()}
            nearest = _first_named(cause, whole) or _first_named(cause, within) or nearest
        if nearest and not nearest.problem and not (nearest.is_needed or _lacks_all(nearest)):
            nearest.problem = cause


def _lacks_all(group: Field) -> bool:
    """Its fields then say that they are needed."""
    return group.value is None and group.wants_attention


def _first_named(text: str, fields: dict[str, Field]) -> Field | None:
    words = re.findall(r"\w+(?:\.\w+)*", text)
    return next(
        (fields[word] for word in words if word in fields and fields[word].key[1:] and word != "name"), None
    )
