"""Sets a problem up again with one setting changed, to see whether it matters. Nothing is fitted."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal, get_args, get_origin

from sedar.config.base import Schema
from sedar.config.data import table_name
from sedar.config.load import checked
from sedar.config.origins import Key
from sedar.config.schema import Config
from sedar.errors import SedarError
from sedar.inference.fingerprint import digest, fingerprint
from sedar.inference.priors import resolve_priors
from sedar.inference.problem import Problem
from sedar.inputs.dataset import Dataset, read_alike, read_dataset
from sedar.models import registry

REMOVED = object()


class Trials:
    def __init__(self, problem: Problem) -> None:
        self.origins, self.run_folder = problem.config.origins, problem.dataset.run_folder
        self.config = checked(self.origins.values, registry.schema_of)
        self.dataset = read_dataset(self.config, self.run_folder)
        self.base = self.problem(self.config)
        self.outcome = _outcome(self.base)

    def changed(self, key: Key, value: Any) -> Config | None:
        """None if the schemas do not allow it."""
        with contextlib.suppress(SedarError):
            return checked(_with(self.origins.values, key, value), registry.schema_of)
        return None

    def nudged(self, key: Key, value: Any) -> Config | None:
        """With a nearby value that the schemas allow, if there is one."""
        others = _near(value, _options(self.config, key))
        return next(filter(None, (self.changed(key, other) for other in others)), None)

    def problem(self, config: Config, dataset: Dataset | None = None) -> Problem:
        dataset = dataset or self.dataset
        return Problem.of(config, replace(dataset, notes=list(dataset.notes)))  # A set-up may add to them.

    def is_same(self, config: Config) -> bool:
        """The priors are compared first, then the model, and only then are the files read again."""
        try:
            if self._has_other_priors(config) or _outcome(self.problem(config)) != self.outcome:
                return False
            return read_alike(config, self.config) or self._has_same_tables(config)
        except Exception:  # The data were read for another config. Whatever that breaks, the setting matters.
            return False

    def _has_same_tables(self, config: Config) -> bool:
        """Where only some samples' keys differ, the other samples are not read, since there may be dozens."""
        pair = config, self.config
        changed = {
            name for name in self.config.data.compositions if _keys(config, name) != _keys(self.config, name)
        }
        if changed and read_alike(*(_without_keys_of(changed, each) for each in pair)):
            first, second = (read_dataset(_using(changed, each), self.run_folder) for each in pair)
            return digest(first) == digest(second)
        return digest(read_dataset(config, self.run_folder)) == digest(self.dataset)

    def _has_other_priors(self, config: Config) -> bool:
        return (
            config.priors != self.config.priors
            and resolve_priors(self.base.setup, config)[0] != self.base.priors
        )


def _outcome(problem: Problem) -> tuple[bytes, list[str]]:
    """With the notes, so that a setting which has one of its own is not named twice."""
    return fingerprint(problem, with_tables=False), problem.notes


def _keys(config: Config, sample: str) -> tuple[Any, Any]:
    return config.data.compositions.get(sample), config.data.columns.get(table_name(f"compositions.{sample}"))


def _without_keys_of(samples: set[str], config: Config) -> Config:
    tables = {table_name(f"compositions.{name}") for name in samples}
    return _with_data(
        config,
        compositions={name: own for name, own in config.data.compositions.items() if name not in samples},
        columns={table: own for table, own in config.data.columns.items() if table not in tables},
    )


def _using(samples: set[str], config: Config) -> Config:
    stated = config.data.compositions
    unused = {name: stated[name].model_copy(update={"use": False}) for name in stated.keys() - samples}
    return _with_data(config, compositions=stated | unused)


def _with_data(config: Config, **keys: Any) -> Config:
    return config.model_copy(update={"data": config.data.model_copy(update=keys)})


def _with(node: dict[Any, Any], key: Key, value: Any) -> dict[Any, Any]:
    first, *rest = key
    if rest:
        return node | {first: _with(node[first], tuple(rest), value)}
    if value is REMOVED:
        return {name: child for name, child in node.items() if name != first}
    return node | {first: value}


def _near(value: Any, options: list[str]) -> list[Any]:
    """
    >>> _near(True, []), _near(1990, []), _near("mean", ["start", "mean"]), _near([2, 9], [])[0]
    ([False], [1991, 1989], ['start', 'mean?'], [3, 9])
    """
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, int):
        return [value + 1, value - 1]
    if isinstance(value, float):
        return [1.05 * value, 0.95 * value] if value else [0.05]
    if isinstance(value, str):
        return [*(option for option in options if option != value), f"{value}?"]
    if isinstance(value, list) and value:
        return [[first, *value[1:]] for first in _near(value[0], options)]
    return []


def _options(config: Config, key: Key) -> list[str]:
    """The words that the schema offers for this key."""
    node: Any = config
    annotation = None
    for name in key:
        if isinstance(node, Schema):
            field = type(node).model_fields.get(name)
            annotation, node = field.annotation if field else None, getattr(node, str(name), None)
        elif isinstance(node, dict):
            node = node.get(name)
    return list(_literals(annotation))


def _literals(annotation: Any) -> Iterator[str]:
    if get_origin(annotation) is Literal:
        yield from get_args(annotation)
    else:
        for part in get_args(annotation):
            yield from _literals(part)
