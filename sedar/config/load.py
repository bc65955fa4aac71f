"""Turns overrides, or the config of a stored run, into a checked `Config`."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from hydra.core.override_parser.types import Override
from omegaconf import OmegaConf

from sedar.config import resources
from sedar.config.base import validate
from sedar.config.compose import GROUPS, apply, compose, on_command_line
from sedar.config.composing import composing
from sedar.config.files import escaped, read_stored_yaml, read_text, read_yaml
from sedar.config.first_units import unit_of_the_fit
from sedar.config.origins import COMMAND_LINE, Origins, Source, settings_of
from sedar.config.overrides import parse
from sedar.config.schema import Config, ModelSettings
from sedar.config.stock import M_ESTIMATORS, AgedStock, Text, m_from_max_age
from sedar.errors import SedarError, suggest

SchemaOf = Callable[[str], type[ModelSettings]]


def load(overrides: Sequence[str], schema_of: SchemaOf) -> Config:
    """`schema_of` gives the settings schema of the model with that name."""
    return _with_background(_traced(compose(parse(overrides)), schema_of))


@composing()
def load_stored(path: Path, overrides: Sequence[str], schema_of: SchemaOf) -> Config:
    """The resolved config of a run, with new values on top. It has no groups left to choose."""
    values = read_stored_yaml(path)
    if not isinstance(values, dict):
        raise SedarError(f"{path} holds no config. Restore it, or run the assessment again.")
    states_unit = isinstance(values.get("data"), dict) and values["data"].get("catch_unit")
    parsed = parse([*([] if states_unit else unit_of_the_fit(path.parent)), *overrides])
    _release_m(values, parsed)
    tree = OmegaConf.create(escaped({**values, "out": None}))
    for override in parsed:
        group, option = override.key_or_group, override.value()
        if group in GROUPS and isinstance(option, str):
            file = resources.config_file(f"{group}/{option}")
            if group not in ("inference", "diagnostics", "report"):
                raise SedarError(f"A stored run keeps its {group}. Change single keys, or start a new run.")
            if file is None:
                raise SedarError(
                    f"{group}={option} does not exist. {suggest(option, resources.choices(group))}"
                )
            tree[group] = {**values.get(group, {}), **read_yaml(file)}
    rest = [o for o in parsed if not (o.key_or_group in GROUPS and isinstance(o.value(), str))]
    written = settings_of(values, Source(str(path), own=False)) + on_command_line(rest)
    return _traced(Origins(written, apply(tree, rest)), schema_of)


@composing()
def amended(config: Config, overrides: Sequence[str], schema_of: SchemaOf) -> Config:
    """With new values for single keys. Only the groups that change pass through OmegaConf, which is slow."""
    values, parsed = config.model_dump(mode="json", exclude_none=True), parse(overrides)
    for override in parsed:
        if override.key_or_group in GROUPS and not isinstance(override.value(), dict):
            raise SedarError(
                f"{override.input_line}: a sensitivity run changes single keys, not a whole group."
            )
    _release_m(values, parsed)
    touched = {override.key_or_group.partition(".")[0] for override in parsed}
    changed = apply(OmegaConf.create(escaped({key: values[key] for key in touched if key in values})), parsed)
    return checked(values | changed, schema_of)


def _release_m(values: dict[str, Any], overrides: Sequence[Override]) -> None:
    """An M that came from the maximum age must follow a new age, or a new estimator."""
    stock = values.get("stock")
    is_changed = any(
        override.key_or_group in ("stock.max_age", "stock.m_estimator") for override in overrides
    )
    if not (is_changed and isinstance(stock, dict)):
        return
    age = stock.get("max_age")
    estimator = str(stock.get("m_estimator", "then"))
    can_estimate = estimator in M_ESTIMATORS and isinstance(age, int | float) and age > 0
    if can_estimate and stock.get("M") == m_from_max_age(stock["max_age"], estimator):
        del stock["M"]


def _traced(origins: Origins, schema_of: SchemaOf) -> Config:
    """Its errors name the file in which the key was written."""

    def source(key: str) -> str:
        found = origins.source_of(key)
        return f" ({found.name})" if found and found.name != COMMAND_LINE else ""

    return checked(origins.values, schema_of, source).with_origins(origins)


def checked(
    values: dict[str, Any], schema_of: SchemaOf, source: Callable[[str], str] = lambda key: ""
) -> Config:
    model = values.get("model")
    if not isinstance(model, dict) or "name" not in model:
        raise SedarError(f"model.name{source('model')} is missing. Name the model that the file sets up.")
    settings = validate(schema_of(str(model["name"])), model, "model", source)
    if settings.has_life_history:
        validate(AgedStock, values.get("stock"), "stock", source)
    return validate(Config, {**values, "model": settings}, "", source)


def _with_background(config: Config) -> Config:
    """Fills `stock.text` from the `## Headings` of the stock's Markdown file."""
    name = config.stock.background
    if name is None:
        return config
    path = resources.find("conf", f"stock/{name}") if re.fullmatch(r"[^/\\]+\.md", name) else None
    if path is None:
        raise SedarError(
            f"stock.background: '{name}' is no Markdown file in conf/stock. Put it there, as NAME.md."
        )
    preamble, *parts = re.split(r"^## +(.+)$", read_text(path), flags=re.MULTILINE)
    sections = {"introduction": preamble}
    for heading, body in zip(parts[::2], parts[1::2], strict=True):
        key = heading.strip().lower().replace(" ", "_")
        if key not in Text.model_fields:
            headings = [field.replace("_", " ").capitalize() for field in Text.model_fields]
            raise SedarError(f"{path}: the report has no section '{heading}'. {suggest(heading, headings)}")
        sections[key] = sections.get(key, "") + body
    written = config.stock.text.model_dump(exclude_defaults=True)
    if "references" in written:  # YAML replaces a section, but adds to the references that the others cite.
        written["references"] += "\n\n" + sections.get("references", "")
    text = Text(**{key: body.strip() for key, body in sections.items()} | written)
    return config.model_copy(update={"stock": config.stock.model_copy(update={"text": text})})
