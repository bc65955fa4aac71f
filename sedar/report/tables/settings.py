"""The appendix's table of settings that differ from the defaults."""

from collections.abc import Collection, Iterator
from typing import Any

import pandas as pd
import yaml

from sedar.config import resources
from sedar.config.base import Schema
from sedar.config.files import read_yaml
from sedar.report.tables.table import Panel, Table, text
from sedar.results.result import Result

_LIFE_HISTORY = {"first_age", "last_age", "M", "max_age", "growth", "weight", "natural_mortality", "maturity"}
# What the report has already shown, in words or in a table.
_SHOWN = {
    "stock": {"name", "scientific_name", "region", "default_model", "background", "text"}
    | {"first_year", "last_year", "spawning_time", *_LIFE_HISTORY},
    "data": {"source", "simulated", "cautions", "f_source", "index_runs_origin"},
    "model": {"name", "title", "generic_priors"},
}
_PROSE = ("label", "description", "note")


def changed_settings(result: Result) -> Iterator[Table]:
    config = result.config
    stated = config.model_dump(mode="json", exclude_defaults=True)
    # A run of the first release did not record which of its model's settings were at their defaults.
    model = stated["model"] if result.facts.model_settings is None else result.facts.model_settings
    groups = {
        "stock": stated["stock"],
        "data": stated.get("data", {}),
        "model": _changes(config.model, f"model/{config.model.name}", model),
        "inference": _changes(
            config.inference, f"inference/{config.inference.method}", stated.get("inference", {})
        ),
        "diagnostics": _changes(config.diagnostics, "diagnostics/full", stated.get("diagnostics", {})),
    }
    rows = [
        row
        for group, values in groups.items()
        for key, value in values.items()
        if key not in _SHOWN.get(group, ())
        for row in _rows(f"{group}.{key}", pruned(value))
    ]
    if config.inference.method != "nuts":
        rows.append(("inference", config.inference.method))
    if config.priors:
        rows.append(("priors", f"Given for {', '.join(config.priors)}"))
    if config.seed != 1:
        rows.append(("seed", str(config.seed)))
    frame = pd.DataFrame(rows, columns=["key", "value"])
    columns = [text("key", "Key", "code"), text("value", "Value", "code")]
    note = "The life history is in section 2, and the priors in section 6.3. config.yaml has every setting."
    yield Table("settings", "A", "Settings that differ from the defaults.", frame, [Panel(columns)], note)


def _changes(group: Schema, option: str, beyond_schema: dict[str, Any]) -> dict[str, Any]:
    """A key's default is that of the packaged file, if the file has it, and else that of the schema."""
    file = resources.packaged("conf") / f"{option}.yaml"
    packaged = read_yaml(file) if file.is_file() else {}
    changes = {}
    for key, value in group.model_dump(mode="json").items():
        if key not in packaged and key in beyond_schema:
            changes[key] = beyond_schema[key]
        elif key in packaged and pruned(value) != pruned(packaged[key]):
            changes[key] = "null" if value is None else beyond_schema.get(key, value)
    return changes


def pruned(node: Any, without: Collection[str] = _PROSE) -> Any:
    """Settings without their empty values, and without the keys named."""
    if not isinstance(node, dict):
        return node
    kept = {key: pruned(child, without) for key, child in node.items() if key not in without}
    return {key: child for key, child in kept.items() if child not in (None, "", {}, [])}


def _rows(key: str, value: Any) -> Iterator[tuple[str, str]]:
    """Each of several named things, such as series or fleets, has a row of its own."""
    if isinstance(value, dict) and all(isinstance(child, dict) for child in value.values()):
        yield from ((f"{key}.{name}", _written(child)) for name, child in value.items())
    elif value not in (None, "", []):
        yield key, _written(value)


def _written(value: Any) -> str:
    if isinstance(value, str):
        return value
    line = yaml.safe_dump([value], default_flow_style=True, sort_keys=False, allow_unicode=True, width=10**6)
    return line.strip()[1:-1]
