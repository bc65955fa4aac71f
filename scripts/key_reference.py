"""Brings the tables of docs/keys.md up to date with the schemas: `python scripts/key_reference.py`.

The keys, what they take and their defaults come from the schemas and the packaged YAML. Each key's meaning
is written in the page itself, and is kept. A new key gets a row with an empty meaning, for you to fill in.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args, get_origin

import yaml
from pydantic.fields import FieldInfo

from sedar.config import data, management, rule, schema, sexes, stock
from sedar.config.annotations import allowed_types, is_schema
from sedar.config.base import Schema
from sedar.config.curves import Curve
from sedar.config.priors import Prior
from sedar.models import registry
from sedar.models.catchatage import settings as catchatage
from sedar.models.common import options

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs/keys.md"
HEAD = "| Key | Meaning | Takes | Default |\n|---|---|---|---|\n"
MARKED_TABLE = re.compile(r"^<!-- keys: (\S+) -->\n+((?:\|.*\n)*)", re.M)


class Table(NamedTuple):
    """The keys of one schema. A schema that has no table is spelled out inside the one that holds it."""

    schema: type[Schema]
    files: tuple[str, ...] = ()  # packaged YAML whose values come before the schema's defaults


def _model(name: str) -> Table:
    return Table(registry.schema_of(name), (f"model/{name}",))


TABLES = {
    "top": Table(schema.Config),
    "stock": Table(stock.Stock),
    "sexes": Table(sexes.Sexes),
    "management": Table(management.Management),
    "projection": Table(management.Projection),
    "data": Table(data.Data),
    "series": Table(data.Series),
    "standardise": Table(data.Standardisation),
    "compositions": Table(data.Composition),
    "lengths": Table(data.Lengths),
    "curve": Table(Curve),
    "block": Table(options.Block),
    "curve_by_length": Table(options.ByLength),
    "event": Table(options.Event),
    "prior": Table(Prior),
    "model": Table(schema.ModelSettings),
    "reductions": Table(options.ReductionSettings, ("model/ssra", "model/sra")),
    **{name: _model(name) for name in ["ensemble", *registry.names()]},
    "substock": Table(catchatage.SubstockSettings),
    "gear": Table(catchatage.SelectivitySettings),
    "fleet": Table(catchatage.FleetSettings),
    "survey": Table(catchatage.IndexSettings),
    "length_classes": Table(catchatage.LengthSettings),
    "rule": Table(rule.Rule),
    "evaluation": Table(rule.Evaluation),
}
_TABLED = {table.schema for table in TABLES.values()}
_PLAIN = {bool: "true or false", int: "whole number", float: "number", str: "text"}


def _in_words(kind: Any) -> str:
    origin = get_origin(kind)
    if origin is Literal:
        return ", ".join(f"`{word}`" for word in get_args(kind))
    if origin is dict:
        return "entries by year" if get_args(kind)[0] is int else "entries by name"
    if origin in (list, tuple):
        return "list" if origin is list else f"list of {len(get_args(kind))}"
    return "keys" if is_schema(kind) else _PLAIN[kind]


def _inner(annotation: Any) -> Iterator[tuple[str, type[Schema]]]:
    """The schemas under a key, each with what comes between that key and theirs."""
    for kind in allowed_types(annotation):
        if is_schema(kind):
            yield "", kind
        elif get_origin(kind) in (dict, list):
            step = ".NAME" if get_origin(kind) is dict else "[]"
            yield from ((step + rest, inner) for rest, inner in _inner(get_args(kind)[-1]))


def _shown(value: Any) -> str:
    if isinstance(value, Schema):
        return "As below"
    if value in (None, "", [], {}):
        return "Not set"
    text = yaml.safe_dump(value, default_flow_style=True, sort_keys=False).removesuffix("...\n").strip()
    return f"`{re.sub(r'[.]0(?![0-9])', '', text)}`"


def _default(key: str, field: FieldInfo, packaged: dict[str, Any]) -> str:
    if field.is_required():
        return "Required"
    usual = field.get_default(call_default_factory=True)
    if isinstance(usual, Schema):
        return _shown(usual)
    shown = {name: _shown(values.get(key, usual)) for name, values in packaged.items()}
    if len(set(shown.values())) > 1:
        return "; ".join(f"{value} in `{name}`" for name, value in shown.items())
    return next(iter(shown.values()), _shown(usual))


def _rows(keys: type[Schema], packaged: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str, str]]:
    """Each key, what it takes and its default, leaving out those that the table of a parent class has."""
    inherited = {key for parent in keys.__mro__[1:] if parent in _TABLED for key in parent.model_fields}
    for name, field in keys.model_fields.items():
        if name in inherited:
            continue
        key = field.alias or name
        takes = ", or ".join(dict.fromkeys(map(_in_words, allowed_types(field.annotation))))
        yield prefix + key, takes, _default(key, field, packaged)
        for step, inner in _inner(field.annotation):
            if inner not in _TABLED:
                yield from _rows(inner, {}, f"{prefix}{key}{step}.")


def meanings(table: str) -> dict[str, str]:
    return {key: text.strip() for key, text in re.findall(r"^\| `(\S+)` \|([^|]*)\|", table, re.M)}


def _rewritten(found: re.Match[str]) -> str:
    table = TABLES[found[1]]
    files = [ROOT / "conf" / f"{name}.yaml" for name in table.files]
    packaged = {file.stem: yaml.safe_load(file.read_text(encoding="utf-8")) for file in files}
    written = meanings(found[2])
    rows = [
        f"| `{key}` | {written.get(key, '')} | {takes} | {default} |\n"
        for key, takes, default in _rows(table.schema, packaged)
    ]
    return f"<!-- keys: {found[1]} -->\n\n{HEAD}{''.join(rows)}"


def updated(page: str) -> str:
    if missing := TABLES.keys() - dict(MARKED_TABLE.findall(page)).keys():
        raise ValueError(f"docs/keys.md needs a section with the line <!-- keys: {min(missing)} -->.")
    return MARKED_TABLE.sub(_rewritten, page)


def unexplained(page: str) -> list[str]:
    """The keys whose meaning is not yet a sentence."""
    return [
        f"{name}: {key}"
        for name, table in MARKED_TABLE.findall(page)
        for key, meaning in meanings(table).items()
        if len(meaning.split()) < 4 or not meaning.endswith(".")
    ]


if __name__ == "__main__":
    page = updated(PAGE.read_text(encoding="utf-8"))
    PAGE.write_text(page, encoding="utf-8")
    if left := unexplained(page):
        sys.exit("Write a sentence in docs/keys.md for each of these:\n" + "\n".join(left))
