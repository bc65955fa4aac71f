"""Finds models by name. A model is a package here with `settings.Settings` and `setup.set_up`."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from sedar import models
from sedar.config.ensemble import ENSEMBLE, EnsembleSettings
from sedar.config.schema import Config, ModelSettings
from sedar.errors import SedarError, suggest
from sedar.inputs.dataset import Dataset
from sedar.models.common.needs import Need

if TYPE_CHECKING:
    from sedar.models.protocol import Setup


def names() -> list[str]:
    return sorted(
        file.parent.name for folder in models.__path__ for file in Path(folder).glob("*/settings.py")
    )


def schema_of(name: str) -> type[ModelSettings]:
    """Imports no JAX."""
    if name == ENSEMBLE:
        return EnsembleSettings
    if name not in names():
        raise SedarError(f"model.name: there is no model '{name}'. {suggest(name, names())}")
    return import_module(f"sedar.models.{name}.settings").Settings


def is_bundled(name: str) -> bool:
    return (Path(__file__).parent / name / "settings.py").is_file()


def needs_of(config: Config, dataset: Dataset) -> list[Need]:
    """What the model lacks, by its own `settings.needs`, if it has that. Imports no JAX."""
    needs = getattr(import_module(f"sedar.models.{config.model.name}.settings"), "needs", None)
    return list(needs(config, dataset)) if needs else []


def set_up(config: Config, dataset: Dataset) -> "Setup":
    return import_module(f"sedar.models.{config.model.name}.setup").set_up(config, dataset)
