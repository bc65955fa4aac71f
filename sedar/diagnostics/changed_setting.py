"""Sets a problem up again with one setting changed, to see whether it matters. Nothing is fitted."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal, get_args, get_origin

from sedar.config.base import Schema
from sedar.config.load import checked
from sedar.config.origins import Key
from sedar.config.schema import Config
from sedar.errors import SedarError
from sedar.inference.fingerprint import fingerprint
from sedar.inference.problem import Problem
from sedar.inputs.dataset import Dataset, read_alike, read_dataset
from sedar.models import registry

REMOVED = object()


class Trials:
    def __init__(self, problem: Problem) -> None:
        self.origins, self.run_folder = problem.config.origins, problem.dataset.run_folder
        self.config = checked(self.origins.values, registry.schema_of)
        self.dataset = read_dataset(self.config, self.run_folder)
        self.outcome = self._outcome(self.config)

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
        """The files are read again only if the model alone shows no difference."""
        try:
            if self._outcome(config) != self.outcome:
                return False
            if read_alike(config, self.config):
                return True
            return self._outcome(config, read_dataset(config, self.run_folder)) == self.outcome
        except Exception:  # The data were read for another config. Whatever that breaks, the setting matters.
            return False

    def _outcome(self, config: Config, dataset: Dataset | None = None) -> tuple[bytes, list[str]]:
        """With the notes, so that a setting which has one of its own is not named twice."""
        problem = self.problem(config, dataset)
        return fingerprint(problem), problem.notes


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
