"""The keys of `conf/model/ensemble.yaml`, and how a member's config follows from the ensemble's."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any, ClassVar

import yaml
from omegaconf import OmegaConf
from pydantic import Field, field_validator, model_validator

from sedar.config import resources
from sedar.config.compose import apply, compose, on_command_line
from sedar.config.composing import composing
from sedar.config.files import escaped, read_text
from sedar.config.origins import COMMAND_LINE, Key, Origins, Setting, Source, dotted, leaves, settings_of
from sedar.config.overrides import parse
from sedar.config.schema import Config, ModelSettings
from sedar.config.stock_files import BY_MODEL, usual_option
from sedar.errors import suggest

ENSEMBLE = "ensemble"
# Overrides that are the ensemble's own. Its priors go only to the members that have those parameters.
_OWN = re.compile(r"[+~]*(model|priors|setup|pool|out|report)([.=]|$)")


class EnsembleSettings(ModelSettings):
    has_life_history: ClassVar[bool] = False  # It can do without one.

    members: list[str] | None = None
    overrides: dict[str, dict[str, Any]] = Field(default_factory=dict)  # by member, a part of a config

    @model_validator(mode="before")
    @classmethod
    def _no_members_keys(cls, values: Any) -> Any:
        for key in set(values) - set(cls.model_fields) if isinstance(values, dict) else ():
            raise ValueError(
                f"the ensemble has no key '{key}'. {suggest(str(key), ['members', 'overrides'])} A member's "
                f"key is set as in model.overrides.ssra.model.{key}."
            )
        return values

    @field_validator("members", mode="before")
    @classmethod
    def _models(cls, names: Any) -> Any:
        models = [name for name in resources.choices("model") if name != ENSEMBLE]
        if names is None:
            return None
        if not isinstance(names, list) or not names:
            raise ValueError("give a list, such as [production, ssra]. Weights go in pool.weights.")
        for name in names:
            if name not in models:
                raise ValueError(f"'{name}' is no model that can be a member. {suggest(str(name), models)}")
            if names.count(name) > 1:
                raise ValueError(f"'{name}' is there twice. For more weight, use pool.weights.")
        return names


def shared(overrides: Sequence[str]) -> list[str]:
    """Those that every member is given."""
    return [text for text in overrides if not _OWN.match(text)]


def has_own_set_up(config: Config, model: str) -> bool:
    return any(usual_option(group, config.stock_id, model) for group in BY_MODEL)


def composed_member(ensemble: Config, model: str, overrides: Sequence[str]) -> Origins:
    """The stock's own set-up and priors for that model or, if it has neither, those that `init` writes.

    What the ensemble's set-up says of the stock and its data is laid over them, and then the command line.
    """
    origins = compose(parse([*shared(overrides), f"model={model}"]))
    usual = [] if has_own_set_up(ensemble, model) else list(_as_init_writes(model))
    of_ensemble = [
        setting
        for setting in ensemble.origins.in_force.values()
        if setting.source.group == "setup" and not _OWN.match(setting.name)
    ]
    stated = {key for key, setting in origins.in_force.items() if setting.source.name == COMMAND_LINE}
    return with_settings(origins, [setting for setting in usual + of_ensemble if setting.key not in stated])


def with_settings(origins: Origins, settings: Sequence[Setting]) -> Origins:
    values = origins.values
    for setting in settings:
        values = _with_value(values, setting.key, setting.value)
    return Origins([*origins.written, *settings], values, origins.notes, origins.options)


def with_overrides(origins: Origins, overrides: Sequence[str]) -> Origins:
    parsed = parse(overrides)
    with composing():
        values = apply(OmegaConf.create(escaped(origins.values)), parsed)
    written = [
        own._replace(source=Source("the ensemble", own.key[0], own=False)) for own in on_command_line(parsed)
    ]
    return Origins([*origins.written, *written], values, origins.notes, origins.options)


def with_own_settings(origins: Origins, ensemble: Config, model: str, priors: Collection[str]) -> Origins:
    """With these of the ensemble's priors, and then what `model.overrides` has for this member."""
    written = ensemble.origins.values
    parts = {
        ("priors",): {"priors": {name: written["priors"][name] for name in priors}},
        ("model", "overrides", model): (written["model"].get("overrides") or {}).get(model, {}),
    }
    settings = [
        Setting(key, value, ensemble.origins.source_of(dotted(place)) or Source(COMMAND_LINE))
        for place, part in parts.items()
        for key, value in _parts(part)
    ]
    return with_settings(origins, settings)


def _parts(values: dict[str, Any]) -> Iterator[tuple[Key, Any]]:
    """Its single values. A whole prior stays whole, to replace the member's, and a part amends that."""
    priors = values.get("priors")
    whole = {
        name: prior
        for name, prior in (priors.items() if isinstance(priors, dict) else ())
        if isinstance(prior, dict) and prior.get("distribution")
    }
    for key, value in leaves(values):
        if not (key[0] == "priors" and key[1:2] and (key[1] in whole or value is None)):
            yield key, value
    yield from ((("priors", name), prior) for name, prior in whole.items())


def _with_value(node: Any, key: Key, value: Any) -> Any:
    if not key:
        return value
    node = node if isinstance(node, dict) else {}
    return node | {key[0]: _with_value(node.get(key[0]), key[1:], value)}


def _as_init_writes(model: str) -> Iterator[Setting]:
    for group, top in (("setup", ()), ("priors", ("priors",))):
        if (file := resources.packaged("templates") / "init" / model / f"{group}.yaml").is_file():
            values = yaml.safe_load(read_text(file).replace("$generic_priors", "")) or {}
            yield from settings_of(values, Source(f"what init writes for {model}", group, own=False), top)
