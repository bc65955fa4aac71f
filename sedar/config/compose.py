"""Composes the YAML groups with Hydra, the user's `./conf` first, and applies overrides."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from hydra._internal.defaults_list import create_defaults_list
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from sedar.config import resources
from sedar.config.composing import composing, faulty_key
from sedar.config.files import hydra_loader, read_yaml, refuse_resolvers
from sedar.config.origins import COMMAND_LINE, Origins, Setting, Source, settings_of
from sedar.config.overrides import parse as parse
from sedar.config.stock_files import BY_MODEL, file_notes, usual_option
from sedar.errors import SedarError, suggest
from sedar.runtime.shared import ignoring_warnings
from sedar.text import clean

GROUPS = ("stock", "data", "model", "priors", "setup", "inference", "diagnostics", "report")
_SWITCHES = ("inference", "diagnostics", "report")  # groups whose options say what kind of run to make


class _Layer(NamedTuple):
    file: Path
    values: dict[str, Any]  # with its keys from the top


@composing()
def compose(overrides: Sequence[Override]) -> Origins:
    named = {o.key_or_group: o.value() for o in overrides if _chooses_option(o)}
    single = [o for o in overrides if not _chooses_option(o)]
    stated = {o.key_or_group: o.value() for o in single if not o.is_delete()}
    chosen = _choose(named, stated)
    layers = _layers(chosen)
    tree = _merged(layers)
    inference = stated.get("model.default_inference") or OmegaConf.select(tree, "model.default_inference")
    if inference and inference != "nuts" and "inference" not in chosen:
        _check_option("inference", str(inference))
        layers = _layers(chosen | {"inference": str(inference)})
        tree = _merged(layers)
    values = apply(tree, single) | {"stock_id": chosen["stock"]}

    from_files = [each for layer in layers for each in settings_of(layer.values, _source(layer.file))]
    read = [layer.file for layer in layers]
    if background := OmegaConf.select(tree, "stock.background"):
        read += [folder / "stock" / str(background) for folder in resources.search_path("conf")]
    notes = [clean(note) for note in file_notes(chosen, named, read)]
    origins = Origins(from_files + on_command_line(single), values, notes, chosen)
    origins.notes.extend(_overruled_switches(origins, named))
    return origins


def on_command_line(overrides: Sequence[Override]) -> list[Setting]:
    return [
        each
        for override in overrides
        if not override.is_delete()
        for each in settings_of(override.value(), Source(COMMAND_LINE), (*override.key_or_group.split("."),))
    ]


@composing()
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
        raise faulty_key(error) from None
    return values


def _choose(named: dict[str, Any], stated: dict[str, Any]) -> dict[str, str]:
    """An option for each group that has one: that `named` on the command line, else the stock's own."""
    chosen = {
        group: str(option) for group, option in named.items() if option is not None or group not in BY_MODEL
    }
    for group, option in chosen.items():
        _check_option(group, option)
    if "stock" not in chosen:
        raise SedarError(f"Name a stock with stock=NAME. {suggest('', resources.choices('stock'))}")
    stock = chosen["stock"]
    if chosen.setdefault("data", stock) not in resources.choices("data"):
        raise SedarError(f"Stock '{stock}' has no data. Write conf/data/{stock}.yaml, or choose data=NAME.")
    if "model" not in chosen:
        model = stated.get("stock.default_model") or _default_model(chosen)
        if model not in (models := resources.choices("model")):
            raise SedarError(
                f"stock.default_model is {model!r}, which is no model. Set it, or add model=NAME. "
                + suggest(str(model), models)
            )
        chosen["model"] = model
    for group in BY_MODEL:
        if group not in named and (usual := usual_option(group, stock, chosen["model"])):
            chosen[group] = usual
    return chosen


def _check_option(group: str, option: str) -> None:
    if option not in (options := resources.choices(group)):
        raise SedarError(
            f"{group}={option}: there is no conf/{group}/{option}.yaml. {suggest(option, options)}"
        )


def _default_model(chosen: dict[str, str]) -> Any:
    """Composing is slow, and is needed only if the stock's own file leaves the choice to another."""
    file = resources.config_file(f"stock/{chosen['stock']}")
    own = read_yaml(file) if file else {}
    if "defaults" not in own and own.get("default_model") in resources.choices("model"):
        return own["default_model"]
    return OmegaConf.select(_merged(_layers(chosen)), "stock.default_model")


def _chooses_option(override: Override) -> bool:
    return override.key_or_group in GROUPS and not isinstance(override.value(), dict)


def _layers(chosen: dict[str, str]) -> list[_Layer]:
    """The files in Hydra's order, with those that they extend."""
    loader = hydra_loader(resources.search_path("conf"))
    try:
        with ignoring_warnings(".*Defaults list is missing `_self_`"):
            choices = [f"{group}='{option}'" for group, option in chosen.items()]
            try:  # Hydra's own configs take most of the time, and matter only if a defaults list names one.
                order = create_defaults_list(loader.repository, "config", parse(choices), False, False)
            except HydraException:
                order = loader.compute_defaults_list("config", choices, RunMode.RUN)
    except (HydraException, OmegaConfBaseException, OSError, ValueError, RecursionError) as error:
        raise SedarError(
            f"Cannot compose the config: {str(error).splitlines()[0]}. Check the defaults lists in conf/."
        ) from None
    layers = []
    for entry in order.defaults:
        package = [name for name in (entry.package or "").split(".") if name]
        if package[:1] != ["hydra"] and (file := resources.config_file(entry.config_path or "")):
            values = {key: value for key, value in read_yaml(file).items() if key != "defaults"}
            for name in reversed(package):
                values = {name: values}
            layers.append(_Layer(file, values))
    return layers


def _merged(layers: list[_Layer]) -> DictConfig:
    tree = OmegaConf.create()
    for layer in layers:
        try:
            tree.merge_with(layer.values)
        except (OmegaConfBaseException, ValueError, TypeError) as error:
            raise SedarError(
                f"{resources.shown(layer.file)}: {str(error).splitlines()[0]}. Give each key the kind of "
                "value that it has in the other files: a list, or keys and values."
            ) from None
    return tree


def _source(file: Path) -> Source:
    folder = next(folder for folder in resources.search_path("conf") if folder in file.parents)
    group = file.parent.relative_to(folder).as_posix().partition("/")[0].strip(".")
    return Source(clean(resources.shown(file)), group, resources.is_own(file))


def _overruled_switches(origins: Origins, named: dict[str, Any]) -> list[str]:
    """A set-up is laid over even a group that the command line chose, as in inference=mode."""
    return [
        f"{won.source.name} sets {won.name} to {won.value}, in spite of {group}={named[group]}. Remove it "
        f"there, or add {won.name}={lost.value}."
        for lost, won in origins.replaced()
        if (group := lost.source.group) in _SWITCHES
        and group in named
        and not lost.source.own
        and won.source.name != COMMAND_LINE
        and (lost.value == named[group] or named[group] == "none")
    ]
