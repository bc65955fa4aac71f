"""A meeting's question as a list of overrides, and the alternatives that were kept beside a run."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml
from omegaconf import OmegaConf

from sedar.config.advising import RULES, outside
from sedar.config.base import validate
from sedar.config.compose import apply
from sedar.config.files import escaped, read_yaml
from sedar.config.management import Projection
from sedar.config.overrides import parse
from sedar.config.stock import Stock
from sedar.drafts.yaml_edits import change_file
from sedar.errors import SedarError
from sedar.runtime.project import Project, in_project, located
from sedar.runtime.stopping import uninterrupted

_GROUPS = [group.removeprefix("stock.") for group in RULES]
_KEPT = "alternatives.yaml"
_HEADING = "# Alternatives that were kept on the page, in the form of stock.projection.alternatives.\n"


def rules_under(stock: Stock, overrides: Sequence[str]) -> dict[str, Any]:
    """The values of `management` and `projection`, unchecked."""
    for key, _ in outside(RULES, overrides):
        raise SedarError(f"{key}: the fit stays as it is. Change only keys of {' and '.join(RULES)}.")
    values = stock.model_dump(mode="json", include=set(_GROUPS))
    if overrides:
        values = apply(OmegaConf.create(escaped({"stock": values})), parse(overrides))["stock"]
    return json.loads(json.dumps(values))  # A year is then text, however it was written.


def overrides_for(stock: Stock, rules: dict[str, Any]) -> list[str]:
    """Those that turn the stock's rules into these. A key that is absent has its default."""
    before = rules_under(stock, [])
    rules = json.loads(json.dumps(rules))
    overrides = []
    for group in _GROUPS:
        for name, field in type(getattr(stock, group)).model_fields.items():
            default = None if field.is_required() else field.get_default(call_default_factory=True)
            old, new = before[group][name], rules[group].get(name, default)
            if _without_nulls(old) != _without_nulls(new):
                if (
                    isinstance(old, dict) and isinstance(new, dict) and old and new
                ):  # Overrides add to what is there.
                    overrides.append(f"stock.{group}.{name}=null")
                overrides.append(
                    f"stock.{group}.{name}={written(None if new == {} else _without_nulls(new))}"
                )
    return overrides


def _without_nulls(node: Any) -> Any:
    if not isinstance(node, dict):
        return node
    return {name: _without_nulls(child) for name, child in node.items() if child is not None}


def written(value: Any) -> str:
    """On one line, as in an override.

    >>> written({"2021": 5, "all fleets": {"size_limit": 40}}), written("0,3"), written(None)
    ('{2021: 5, all fleets: {size_limit: 40}}', "'0,3'", 'null')
    """
    text = yaml.safe_dump(
        [_with_years(value)], default_flow_style=True, sort_keys=False, allow_unicode=True, width=1e6
    )
    return text.strip()[1:-1]


def _with_years(node: Any) -> Any:
    if not isinstance(node, dict):
        return node
    return {
        int(name) if str(name).isdecimal() and len(str(name)) == 4 else name: _with_years(child)
        for name, child in node.items()
    }


def kept_alternatives(folder: str | Path, *, project: Project = None) -> dict[str, list[str]]:
    with in_project(project):
        file = located(folder) / _KEPT
        values = read_yaml(file) if file.is_file() else {}
        return validate(Projection, {"alternatives": values}, source=lambda _: f" ({file})").alternatives


def keep_alternative(
    folder: str | Path, name: str, overrides: Sequence[str] | None, *, project: Project = None
) -> None:
    """In the run's folder. None removes the one of that name."""
    with in_project(project), uninterrupted:
        kept = kept_alternatives(folder)
        if overrides is not None:
            if not name or name in kept:
                raise SedarError("Give this alternative a name that no other has.")
            overrides = list(overrides)
            validate(Projection, {"alternatives": kept | {name: overrides}}, "stock.projection")
        change_file(located(folder) / _KEPT, {(name,): overrides}, _HEADING)
