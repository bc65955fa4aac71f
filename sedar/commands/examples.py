"""The texts that `init` writes: commented examples, in which each key stands once."""

import re
import textwrap
from pathlib import Path
from string import Template
from typing import Any

import yaml

from sedar.config import resources
from sedar.config.files import read_text, read_yaml
from sedar.config.origins import leaves

SHARED = ("stock", "data")  # the groups with one file for all of a stock's models


def new_stock(model: str, fields: dict[str, str]) -> dict[str, str]:
    """The text of each group. The keys that only this model needs go to the stock's and the data's files."""
    texts = {group: _text(model, f"{group}.yaml", fields) for group in (*SHARED, "setup", "priors")}
    texts["data"] += textwrap.indent(_text(model, "series.yaml", fields), "  ")
    for group in SHARED:
        if extra := _text(model, f"extra/{group}.yaml", fields):
            texts[group] += f"\n{extra}"
    return texts


def added_model(model: str, fields: dict[str, str], existing: dict[str, Path]) -> dict[str, str]:
    """For a stock whose `existing` files must stay as they are, the set-up takes what they lack."""
    texts = {group: _text(model, f"{group}.yaml", fields) for group in ("setup", "priors")}
    for group in SHARED:
        written, parts = dict(leaves(read_yaml(existing[group]))), []
        extra, required = (_text(model, f"{kind}/{group}.yaml", fields) for kind in ("extra", "required"))
        # The user's own tables take the place of an example table, whatever they are called.
        depth = 1 if group == "data" else None
        present = {key[:depth] for key, value in written.items() if value is not None}
        if any(key[:depth] not in present for key in _settings(extra)):
            parts.append(extra)
        if any(written.get(key) != value for key, value in _settings(required).items()):
            parts.append(required)
        if parts:
            texts["setup"] += f"\n{group}:\n{textwrap.indent(''.join(parts), '  ')}"
    return texts


def set_up_alone(model: str, fields: dict[str, str]) -> dict[str, str]:
    """The set-up and the priors, with what the model requires of the stock, and no example data."""
    texts = {group: _text(model, f"{group}.yaml", fields) for group in ("setup", "priors")}
    for group in SHARED:
        if required := _text(model, f"required/{group}.yaml", fields):
            texts["setup"] += f"\n{group}:\n{textwrap.indent(required, '  ')}"
    return texts


def _settings(text: str) -> dict[tuple[Any, ...], Any]:
    return dict(leaves(yaml.safe_load(text) or {}))


def _text(model: str, name: str, fields: dict[str, str]) -> str:
    """What is written for one model replaces what is written for all. Empty if there is neither."""
    folder = resources.packaged("templates") / "init"
    file = next((file for file in (folder / model / name, folder / name) if file.is_file()), None)
    if file is None:
        return ""
    generic = read_text(resources.config_file(f"model/{model}") or Path()).partition("generic_priors:")[2]
    text, generic = read_text(file), textwrap.dedent(generic).strip()
    written = set(re.findall(r"(?m)^(\w+):", text))
    if "steepness" in written:  # It takes the place of these, and of the remarks about them.
        written |= {"alpha_minus_1", "f_msy"}
        generic = re.sub(r"(?m)^# (In place of|Long-lived).*\n", "", generic)
    lines = [line for line in generic.splitlines() if line.partition(":")[0] not in written]
    commented = re.sub(r"(?m)^(?!#)", "# ", "\n".join(lines))
    return Template(text).substitute(fields, model=model, generic_priors=commented)
