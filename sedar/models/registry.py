"""Finds models by name. A model is a package here with `settings.Settings` and `setup.set_up`."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from sedar import models
from sedar.config.schema import Config, ModelSettings
from sedar.errors import SedarError, suggest
from sedar.inputs.dataset import Dataset

if TYPE_CHECKING:
    from sedar.models.protocol import Setup


def names() -> list[str]:
    return sorted(
        file.parent.name for folder in models.__path__ for file in Path(folder).glob("*/settings.py")
    )


def schema_of(name: str) -> type[ModelSettings]:
    """Imports no JAX."""
    if name not in names():
        raise SedarError(f"model.name: there is no model '{name}'. {suggest(name, names())}")
    return import_module(f"sedar.models.{name}.settings").Settings


def set_up(config: Config, dataset: Dataset) -> "Setup":
    return import_module(f"sedar.models.{config.model.name}.setup").set_up(config, dataset)
