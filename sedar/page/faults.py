"""Puts the command line's messages beside the fields that they name, and in the page's own words."""

import re
from datetime import date

from sedar.config.base import validate
from sedar.config.origins import dotted
from sedar.errors import SedarError
from sedar.page.forms import Field

_KEYED = re.compile(r"(?P<key>[\w.\- ]+?)( \([^()]*\))?: (?P<cause>.*)")
# A key, perhaps with a value that is to be set. One in quotes, or in a path, is the user's own text.
_KEY = re.compile(r"(?P<set>\b[Ss]et )?(?<![\w'/.])(?P<key>\w+(?:\.\w+)*)(?:=(?P<value>\w+(?:\.\d+)?))?")
_EARLIEST_YEAR = 1600


def mark(form: Field) -> None:
    """Each group is checked by itself, so that one group's faults hide none of another's."""
    for group in reversed(list(form.walk())):
        if group.schema and group.value is not None:
            try:
                validate(group.schema, group.value, group.name)
            except SedarError as error:
                place(str(error), form)


def place(message: str, *forms: Field) -> None:
    fields = by_name(*forms)
    for number, line in enumerate(message.splitlines()):
        keyed = _KEYED.fullmatch(line)
        parts = keyed["key"].split(".") if keyed else []
        starts = (".".join(parts[:depth]) for depth in range(len(parts), 0, -1))
        nearest = next((fields[start] for start in starts if start in fields), None)
        cause = keyed["cause"] if keyed and nearest else line
        if nearest is None and number == 0:  # A later line with no key only goes on from the first.
            nearest = _first_named(line, fields)
        group = nearest.name if nearest else ""
        if nearest and nearest.children and not _lacks_all(nearest):
            within = {
                own.name.removeprefix(f"{nearest.name}."): own for own in nearest.walk() if own is not nearest
            }
            # A whole key, as in "Set data.catch_unit", is surer than a word that happens to be one.
            whole = {own.name: own for own in within.values()}
            nearest = _first_named(cause, whole) or _first_named(cause, within) or nearest
        nearest = nearest and (_mistyped_year(nearest, cause, fields) or nearest)
        if nearest and not nearest.problem and not (nearest.is_needed or _lacks_all(nearest)):
            nearest.problem = in_labels(cause, fields, group)


def _mistyped_year(blamed: Field, cause: str, fields: dict[str, Field]) -> Field | None:
    """The last year, if it is the likelier slip of the two, or is yet to come and the message quotes it."""
    first, last = (fields.get(f"stock.{end}_year") for end in ("first", "last"))
    if not (first and last and isinstance(first.value, int) and isinstance(last.value, int)):
        return None
    past = range(_EARLIEST_YEAR, date.today().year + 1)
    if blamed is first and "last_year" in cause:
        return last if first.value in past or last.value not in past else None
    return last if last.value > past[-1] and str(last.value) in re.findall(r"\d+", cause) else None


def by_name(*forms: Field) -> dict[str, Field]:
    return {own.name: own for form in forms for own in form.walk()}


def whole_label(own: Field, fields: dict[str, Field]) -> str:
    """With that of its group, unless it is clear alone."""
    group = fields.get(dotted(own.key[:-1]))
    is_plain = len(own.key) < 3 or own.key[1] == "management" or own.key[1:-1] == ("projection",)
    return f"{group.label}: {own.label}" if group and not is_plain else own.label


def in_labels(text: str, fields: dict[str, Field], group: str = "stock") -> str:
    """With the label of each key that is given whole, or from within this `group`. A plain word stays."""

    def labelled(found: re.Match[str]) -> str:
        key, value = found["key"], found["value"]
        own = fields.get(key) or fields.get(f"{group}.{key}")
        is_override = value and not found["set"]
        if own is None or key.isalpha() or is_override:
            return found[0]
        setting = f" to {own.choices.get(value, value)}" if value else ""
        return f"{found['set'] or ''}“{whole_label(own, fields)}”{setting}"

    return _KEY.sub(labelled, text)


def _lacks_all(group: Field) -> bool:
    """Its fields then say that they are needed."""
    return group.value is None and group.wants_attention


def _first_named(text: str, fields: dict[str, Field]) -> Field | None:
    words = re.findall(r"\w+(?:\.\w+)*", text)
    return next(
        (fields[word] for word in words if word in fields and fields[word].key[1:] and word != "name"), None
    )
