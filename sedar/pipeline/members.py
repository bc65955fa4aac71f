"""Which models an ensemble runs, each with its own config and data. Imports no JAX."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from sedar.config.ensemble import (
    EnsembleSettings,
    composed_member,
    has_own_set_up,
    shared,
    with_overrides,
    with_own_settings,
)
from sedar.config.load import checked
from sedar.config.origins import Origins
from sedar.config.schema import Config
from sedar.config.stock import AgedStock
from sedar.errors import SedarError, suggest
from sedar.inputs.dataset import Dataset, read_alike, read_dataset
from sedar.inputs.removals import Fate
from sedar.models import registry
from sedar.pipeline.stored_inputs import stored_inputs
from sedar.results.ensemble import MEMBERS
from sedar.runtime import xla
from sedar.runtime.shared import one_at_a_time

if TYPE_CHECKING:
    from sedar.inference.problem import Problem

_NO_WEIGHT = "its weight is 0"


class Member(NamedTuple):
    name: str
    weight: float
    inputs: tuple[Config, Dataset] | None  # None if it is not to be run
    failure: str = ""  # why not


def supported_models(config: Config, dataset: Dataset) -> list[str]:
    """One model of biomass alone, and of those with ages the one that uses the most of the data.

    The rest would fit a part of the same data by the same equations, and so add weight but no evidence.
    """
    removals = dataset.removals
    required = [key for key, field in AgedStock.model_fields.items() if field.is_required()]
    has_ages = all(getattr(config.stock, key) is not None for key in required)
    all_weighed = bool(removals) and not (removals.killed.counted or removals.that_are(Fate.DISCARDED))
    with_ages = {
        "catchatage": removals and has_own_set_up(config, "catchatage"),
        "ssra": removals and dataset.indices,
        "catchfree": dataset.indices,
        "lbspr": any(count.by_length for count in dataset.compositions),
        "meanlength": dataset.lengths,
    }
    names = ["production"] if all_weighed and dataset.indices else []
    return names + [name for name, is_supported in with_ages.items() if has_ages and is_supported][:1]


def new_members(config: Config, dataset: Dataset, overrides: Sequence[str]) -> list[Member]:
    """`overrides` are those that gave the ensemble's `config`."""
    names = settings_of(config).members or supported_models(config, dataset)
    if not names:
        raise SedarError(
            "model=ensemble: no model can give a status from these data. Give data.indices with data.catch "
            "or a life history, or lengths in data.compositions with a life history."
        )
    return planned(
        config, names, lambda name: (_config_of(composed_member(config, name, overrides)), dataset), config
    )


def stored_members(config: Config, folder: Path, overrides: Sequence[str]) -> list[Member]:
    """Those of the ensemble in this folder, with these changes. `config` is the ensemble's, with them too."""
    try:
        records = json.loads((folder / "summary.json").read_text(encoding="utf-8"))["ensemble"]["members"]
        failures = {own["name"]: "" if own["sha256"] else own["left_out"] for own in records}
    except (OSError, ValueError, LookupError, TypeError):
        raise SedarError(
            f"{folder}/summary.json is missing or damaged. Restore it, or start a new run."
        ) from None
    names = settings_of(config).members or list(failures)
    for name in set(names) - failures.keys():
        raise SedarError(f"model.members: {folder} has no member '{name}'. To add one, start a new run.")
    for name, weight in zip(names, config.pool.weights_of(names), strict=True):
        if weight and failures[name] == _NO_WEIGHT:
            raise SedarError(f"pool.weights: {name} had no weight, and so was not fitted. Start a new run.")
    return planned(
        config,
        names,
        lambda name: failures[name] or stored_inputs(folder / MEMBERS / name, shared(overrides)),
    )


def notes_on_members(members: Sequence[Member]) -> list[str]:
    """On their settings."""
    with one_at_a_time:
        from sedar.diagnostics.unused_settings import notes_on_all

    inputs = [member.inputs for member in members if member.inputs]
    return notes_on_all([prepared(config, dataset) for config, dataset in inputs])


def prepared(config: Config, dataset: Dataset) -> "Problem":
    """Refuses what a run would, and leaves the dataset's notes as they were."""
    with one_at_a_time:
        from sedar.pipeline.preparing import prepare

    if not registry.is_bundled(config.model.name):
        xla.configure()  # A user's own set-up may well compute with JAX.
    return prepare(config, replace(dataset, notes=[]))


def planned(
    config: Config,
    names: Sequence[str],
    source: Callable[[str], tuple[Config, Dataset] | str],
    read_for: Config | None = None,
) -> list[Member]:
    """Refuses what any member would, before one is fitted.

    `source` gives a member's inputs, or why there are none. Their dataset was read for that member's config,
    or else for `read_for`.
    """
    extra = settings_of(config).overrides
    for name in extra.keys() - set(names):
        raise SedarError(f"model.overrides: there is no member '{name}'. {suggest(name, names)}")
    members = []
    for name, weight in zip(names, config.pool.weights_of(names), strict=True):
        with _blaming(name):
            found = source(name) if weight else _NO_WEIGHT
            if isinstance(found, str):
                members.append(Member(name, weight, None, found))
            else:
                members.append(Member(name, weight, _inputs(config, *found, read_for or found[0])))
    configs = [member.inputs[0] for member in members if member.inputs]
    for key in config.priors.keys() - {key for own in configs for key in own.priors}:
        raise SedarError(f"priors.{key}: no member has such a parameter. {suggest(key, _priors_of(members))}")
    _check_alike(configs)
    return members


def _inputs(ensemble: Config, config: Config, dataset: Dataset, read_for: Config) -> tuple[Config, Dataset]:
    def data_of(own: Config) -> Dataset:
        """A set-up may add to the notes."""
        return (
            replace(dataset, notes=list(dataset.notes))
            if read_alike(own, read_for)
            else read_dataset(own, dataset.run_folder)
        )

    priors: set[str] = set()
    if ensemble.priors:
        with one_at_a_time:
            from sedar.inference.priors import known_priors

        priors = ensemble.priors.keys() & known_priors(registry.set_up(config, data_of(config)), config)
    origins = with_own_settings(config.origins, ensemble, config.model.name, sorted(priors))
    own = _config_of(with_overrides(origins, rules_of_member(_config_of(origins))))
    own_data = data_of(own)
    prepared(own, own_data)
    return own, own_data


def _priors_of(members: Sequence[Member]) -> list[str]:
    problems = [prepared(*member.inputs) for member in members if member.inputs]
    return sorted({own.name for problem in problems for own in problem.setup.parameters})


def rules_of_member(config: Config) -> list[str]:
    """The overrides under which a model can take the stock's rules."""
    changes = [] if config.model.has_life_history else ["stock.management.msy_proxy=msy"]
    if config.stock.management.structural_error is None:
        changes.append("stock.management.structural_error=true")
    return [*changes, "report.format=none"]


def _config_of(origins: Origins) -> Config:
    return checked(origins.values, registry.schema_of).with_origins(origins)


def _check_alike(configs: list[Config]) -> None:
    with one_at_a_time:
        from sedar.ensemble.pooling import differences, subject

    keys = differences(configs) if configs else ""
    if len(set(map(subject, configs))) > 1:
        keys = "stock.name or stock.last_year"
    if keys:
        raise SedarError(
            f"The members differ in {keys}, so they cannot give one answer. Set that in the stock's file, "
            "and remove it from the members' set-ups."
        )


@contextmanager
def _blaming(name: str) -> Iterator[None]:
    try:
        yield
    except SedarError as error:
        raise SedarError(
            f"{error}\nThat stops the member {name}. To do without it, set model.members or, in advise, "
            "give it no weight in pool.weights."
        ) from None


def settings_of(config: Config) -> EnsembleSettings:
    assert isinstance(config.model, EnsembleSettings)
    return config.model
