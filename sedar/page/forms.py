"""Fields from the config's schemas. A key that words.yaml lacks goes by its name and its source's remark."""

import inspect
import json
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import yaml
from ruamel.yaml import YAML, YAMLError

from sedar.config.annotations import allowed_types, is_schema
from sedar.config.base import Schema
from sedar.config.origins import Key, dotted
from sedar.config.stock import CURVE_KEYS, OPTIONAL_CURVE_KEYS, Curve
from sedar.drafts.questions import written
from sedar.errors import SedarError
from sedar.standards.formatting import sentence
from sedar.text import clean_values

WORDS: dict[str, Any] = yaml.safe_load(Path(__file__).with_name("words.yaml").read_text(encoding="utf-8"))
# A group has the keys of a schema, and `named` has such a group under each of the user's names. Of its
# choices, `choice` takes one and `ticks` takes any number.
Kind = Literal["group", "named", "choice", "ticks", "text", "number", "span", "list", "mapping", "any"]
# A whole value such as 1,250,000, which YAML would split at each comma.
_GROUPED = re.compile(r"(?:^|:\s*)([1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?)(?=\s*(?:[,}]|$))")


@dataclass
class Field:
    key: Key
    kind: Kind
    value: Any
    label: str
    hint: str = ""
    default: str = ""
    choices: dict[str, str] = field(default_factory=dict)  # the words for each
    slider: Sequence[float] = ()  # from, to and step
    schema: type[Schema] | None = None
    children: list["Field"] = field(default_factory=list)
    is_needed: bool = False  # It is required, and empty.
    is_entry: bool = False  # It has a name of the user's, and so can be removed.
    problem: str = ""

    @property
    def name(self) -> str:
        return dotted(self.key)

    @property
    def address(self) -> str:
        return json.dumps(self.key)

    @property
    def id(self) -> str:
        return re.sub(r"[^A-Za-z0-9_.]", lambda found: f"-{ord(found[0]):x}", self.name)

    @property
    def text(self) -> str:
        return text_of(self.value)

    @property
    def wants_attention(self) -> bool:
        return any(own.problem or own.is_needed for own in self.walk())

    def walk(self) -> Iterator["Field"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def take(self, *names: Any) -> list["Field"]:
        """Removes these fields, to be shown elsewhere, and gives them. A name may be dotted."""
        taken = []
        for name in names:
            for parent in list(self.walk()):
                found = [child for child in parent.children if child.name == f"{self.name}.{name}"]
                parent.children = [child for child in parent.children if child.name != f"{self.name}.{name}"]
                taken += found
        return taken

    def parsed(self, texts: Sequence[str]) -> Any:
        """What was typed, as YAML would have it. None if it is blank. The schema judges it later."""
        if self.kind == "ticks":
            return list(texts) or None
        text = ", ".join(texts) if any(texts) else ""
        if not text or self.kind == "text":
            return text or None
        if self.kind == "choice":
            return {"true": True, "false": False}.get(text, text)
        if self.kind == "span":
            return [_number(own) for own in texts]
        if self.kind != "list" and (grouped := _GROUPED.search(text)):
            raise SedarError(f"Not saved. Write {grouped[1]} with no commas, and a point for any decimals.")
        if self.kind == "mapping" and not text.startswith("{") and not re.search(r":\s", text):
            raise SedarError("Not saved. Give each year or name, a colon and a space, and then its value.")
        if not text.startswith(("[", "{")):
            if self.kind == "list":
                text = f"[{text}]"
            elif self.kind == "mapping" or (self.kind == "any" and ":" in text):
                text = f"{{{text}}}"
            else:
                return _number(text)
        try:
            if re.search(r"[\[{,:] *[&!]", text):  # An anchor could fill the memory, and a tag is no value.
                raise ValueError
            return clean_values(YAML(typ="safe").load(text))
        except (YAMLError, ValueError, TypeError, RecursionError):
            raise SedarError(f"{self.name}: cannot read this. Close every bracket and quote.") from None


def _number(text: str) -> Any:
    """Anything else stays text, so that 0,3 is refused and not read as two numbers."""
    plain = text.replace("−", "-")
    with suppress(ValueError):
        return int(plain)
    with suppress(ValueError):
        if math.isfinite(float(plain)):
            return float(plain)
    return text


def text_of(value: Any) -> str:
    """
    >>> text_of(None), text_of(True), text_of([1, 2]), text_of({2021: 5}), text_of([[1, 2]])
    ('', 'true', '1, 2', '2021: 5', '[[1, 2]]')
    """
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    text = written(list(value) if isinstance(value, tuple) else value)
    return text[1:-1] if text[0] in "[{" and text[1] not in "[{" else text


def form_of(schema: Any, key: Key, value: Any, is_required: bool = True) -> Field:
    """`schema` is a class, or any annotation of a key."""
    return _field(schema, key, dotted(key), value, is_required)


def _field(annotation: Any, key: Key, pattern: str, value: Any, is_required: bool, remark: str = "") -> Field:
    """`pattern` is the key with a * for each name of the user's."""
    words = WORDS["keys"].get(pattern) or WORDS["keys"].get(f"*.{key[-1]}") or {}
    members = allowed_types(annotation)
    label = words.get("label") or sentence(str(key[-1]).replace("_", " "))
    own = Field(key, _kind(members, value), value, label, words.get("hint", remark))
    own.slider = words.get("slider", ())
    if own.kind == "group":
        own.schema = members[0]
        own.children = list(_children(members[0], own, pattern, is_required or value is not None))
    elif own.kind == "named":
        for name, child in (value or {}).items():
            entry = _field(get_args(members[0])[1], (*key, name), f"{pattern}.*", child, child is not None)
            entry.label = str(name)
            entry.is_entry = True
            own.children.append(entry)
    else:
        own.is_needed = is_required and value is None
    if own.kind == "choice":
        options = [text_of(option) for member in members for option in _options(member)]
        names = {"true": "Yes", "false": "No"} | words.get("choices", {})
        own.choices = {text: names.get(text, text) for text in filter(None, [*options, own.text])}
    return own


def _children(schema: type[Schema], group: Field, pattern: str, is_present: bool) -> Iterator[Field]:
    values = group.value or {}
    fields = {info.alias or name: (name, info) for name, info in schema.model_fields.items()}
    if issubclass(schema, Curve):  # Only the keys of its form count.
        form = str(values.get("form"))
        counted = ["form", *CURVE_KEYS.get(form, ()), *OPTIONAL_CURVE_KEYS.get(form, ())]
        counted += ["first_age"] if form == "table" else []
        fields = {key: fields[key] for key in [*counted, *values] if key in fields}
    for key, (name, info) in fields.items():
        is_required = is_present and info.is_required() and not (key == "M" and values.get("max_age"))
        is_required |= issubclass(schema, Curve) and key in CURVE_KEYS.get(str(values.get("form")), ())
        remark = _remarks(schema).get(name, "")
        child = _field(
            info.annotation, (*group.key, key), f"{pattern}.{key}", values.get(key), is_required, remark
        )
        if not (info.is_required() or info.default_factory or child.children):
            child.default = text_of(info.default) if not isinstance(info.default, Schema) else ""
        yield child
    for key in values.keys() - fields.keys():  # shown, so that a slip can be seen and cleared
        yield _field(Any, (*group.key, key), "", values[key], False)


def _options(member: Any) -> Sequence[Any]:
    return (True, False) if member is bool else get_args(member) if get_origin(member) is Literal else ()


def _kind(members: list[Any], value: Any) -> Kind:
    origins = {get_origin(member) or member for member in members}
    may_nest = value is None or isinstance(value, dict)
    if len(members) == 1 and is_schema(members[0]):
        return "group" if may_nest else "any"
    if origins == {dict}:
        is_named = all(map(is_schema, allowed_types(get_args(members[0])[1])))
        return "named" if is_named and may_nest else "mapping"
    if all(_options(member) or is_schema(member) for member in members) and not isinstance(value, dict):
        return "choice" if any(map(_options, members)) else "any"
    if origins == {tuple} and (value is None or (isinstance(value, list) and len(value) == 2)):
        return "span"
    if origins <= {list, tuple}:
        return "list"
    return "text" if origins == {str} else "number" if origins <= {int, float} else "any"


@cache
def _remarks(schema: type[Schema]) -> dict[str, str]:
    """The comment at the end of each key's line."""
    remarks: dict[str, str] = {}
    for parent in reversed(schema.__mro__):
        if is_schema(parent):
            with suppress(OSError, TypeError):
                source = Path(inspect.getfile(parent)).read_text(encoding="utf-8")
                body = re.split(r"\n(?=\S)", source.partition(f"\nclass {parent.__name__}(")[2])[0]
                remarks |= dict(re.findall(r"(?m)^    (\w+): .*?  # (.+)$", body))
    return {name: sentence(text).rstrip(".") + "." for name, text in remarks.items()}


def change_of(forms: Sequence[Field], posted: dict[str, list[str]]) -> tuple[Key, Any]:
    """The key and the value of one control: a new value, an entry to add, or one to remove."""
    fields = {own.address: own for form in forms for own in form.walk()}
    if not (own := fields.get(posted.get("key", [""])[0])):
        raise SedarError("This setting is no longer there. Reload the page.")
    if "entry" in posted:
        name = posted["entry"][0]
        if own.kind != "named" or not name or name in (own.value or {}):
            raise SedarError("Give it a name that no other has.")
        return (*own.key, name), {}
    if own.children and "remove" not in posted:
        raise SedarError(f"{own.name} takes no single value.")
    value = None if "remove" in posted else own.parsed(posted.get("value", []))
    # A group that is left with nothing goes too, or its keys would be required.
    while value is None and len(own.key) > 2 and not own.is_entry:
        parent = fields.get(json.dumps(own.key[:-1]))
        if not parent or parent.is_entry or any(other.text for other in parent.children if other is not own):
            break
        own = parent
    return own.key, value
