"""Composes the YAML groups with Hydra, the user's `./conf` first, and applies overrides."""

import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from hydra import compose as hydra_compose
from hydra import initialize_config_dir
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from sedar import resources
from sedar.config.files import read_yaml, refuse_resolvers, register_with_hydra
from sedar.errors import SedarError, suggest

GROUPS = ("stock", "data", "model", "priors", "setup", "inference", "diagnostics", "report")


class Composed(NamedTuple):
    values: dict[str, Any]
    files: dict[str, Path]  # the file chosen for each group


def parse(overrides: Sequence[str], sweeps: bool = False) -> list[Override]:
    parser = OverridesParser.create()
    parsed = []
    for text in overrides:
        try:
            override = parser.parse_override(text)
        except HydraException:
            key, _, value = text.partition("=")
            if (
                not re.fullmatch(r"\+{0,2}[\w.-]+", key)
                or re.search(r"^([\[{]|range\()|['\"]", value)
                or "=" not in text
            ):
                raise SedarError(
                    f"Cannot read the override '{text}'. Write key=value, as in stock.M=0.12 or "
                    "'data.drop=[reef]', and close every bracket and quote."
                ) from None
            # Plain text, such as a path with accents or brackets, that Hydra's grammar wants quoted.
            values = value.split(",") if sweeps else [value]
            override = parser.parse_override(f"{key}=" + ",".join(f"'{each}'" for each in values))
        if not sweeps and override.is_sweep_override():
            raise SedarError(
                f"'{text}' gives several values, and a run takes one. Add -m to sweep over them, or write a "
                "list as [a,b] and text with commas in quotes."
            )
        if not sweeps and re.match(r"hydra[./]", override.key_or_group):
            raise SedarError(f"'{text}': Hydra's own keys are only for the launcher of a sweep. Add -m.")
        parsed.append(override)
    return parsed


def compose(overrides: Sequence[Override]) -> Composed:
    chosen = {o.key_or_group: str(o.value()) for o in overrides if _chooses_option(o)}
    for group, option in chosen.items():
        if option not in (options := resources.choices(group)):
            raise SedarError(
                f"{group}={option}: there is no conf/{group}/{option}.yaml. "
                + (
                    f"Rename {option}.yml to that."
                    if resources.find("conf", f"{group}/{option}.yml")
                    else suggest(option, options)
                )
            )
    if "stock" not in chosen:
        raise SedarError(f"Name a stock with stock=NAME. {suggest('', resources.choices('stock'))}")
    stock = chosen["stock"]
    if chosen.setdefault("data", stock) not in resources.choices("data"):
        raise SedarError(f"Stock '{stock}' has no data. Write conf/data/{stock}.yaml, or choose data=NAME.")
    if "model" not in chosen:
        model = _default_model(chosen)
        if model not in (models := resources.choices("model")):
            raise SedarError(
                f"stock.default_model is {model!r}, which is no model. Set it, or add model=NAME. "
                + suggest(str(model), models)
            )
        chosen["model"] = model
    for group in ("priors", "setup"):
        if (pair := f"{stock}_{chosen['model']}") in resources.choices(group):
            chosen.setdefault(group, pair)

    tree = _compose_groups(chosen)
    inference = OmegaConf.select(tree, "model.default_inference")
    if inference and "inference" not in chosen:
        tree = _compose_groups(chosen := chosen | {"inference": str(inference)})
    files = {group: resources.find("conf", f"{group}/{option}.yaml") for group, option in chosen.items()}
    values = apply(tree, [o for o in overrides if not _chooses_option(o)])
    return Composed(values | {"stock_id": stock}, {group: file for group, file in files.items() if file})


def apply(tree: DictConfig, overrides: Sequence[Override]) -> dict[str, Any]:
    """Sets values and resolves references. No key needs a leading `+`: the schemas catch unknown ones."""
    OmegaConf.set_struct(tree, False)
    try:
        for override in overrides:
            key = override.key_or_group
            parent, _, leaf = key.rpartition(".")
            if override.is_delete():
                holder = OmegaConf.select(tree, parent)
                if not isinstance(holder, DictConfig) or leaf not in holder:
                    raise SedarError(
                        f"{override.input_line}: there is no such key to remove. Check its spelling."
                    )
                del holder[leaf]
            else:
                # A whole prior replaces the old one, whose spread and bounds would not suit it.
                OmegaConf.update(tree, key, override.value(), merge=parent != "priors")
        refuse_resolvers(OmegaConf.to_container(tree), "")
        values: Any = OmegaConf.to_container(tree, resolve=True, throw_on_missing=True)
    except (OmegaConfBaseException, ValueError, TypeError) as error:
        place = getattr(error, "full_key", None) or "config"
        raise SedarError(f"{place}: {str(error).splitlines()[0]}. Correct that key or its value.") from None
    return values


def _default_model(chosen: dict[str, str]) -> Any:
    """Composing is slow, and is needed only if the stock's own file leaves the choice to another."""
    file = resources.find("conf", f"stock/{chosen['stock']}.yaml")
    own = read_yaml(file) if file else None
    if (
        isinstance(own, dict)
        and "defaults" not in own
        and own.get("default_model") in resources.choices("model")
    ):
        return own["default_model"]
    return OmegaConf.select(_compose_groups(chosen), "stock.default_model")


def _chooses_option(override: Override) -> bool:
    return override.key_or_group in GROUPS and not isinstance(override.value(), dict)


def _compose_groups(chosen: dict[str, str]) -> DictConfig:
    register_with_hydra()
    try:
        with (
            warnings.catch_warnings(),
            initialize_config_dir(str(resources.packaged("conf")), version_base="1.3"),
        ):
            warnings.filterwarnings("ignore", message=".*Defaults list is missing `_self_`")
            return hydra_compose("config", [f"{group}='{option}'" for group, option in chosen.items()])
    except (HydraException, OmegaConfBaseException, OSError, ValueError, RecursionError) as error:
        raise SedarError(
            f"Cannot compose the config: {str(error).splitlines()[0]}. Check the defaults lists in conf/."
        ) from None
