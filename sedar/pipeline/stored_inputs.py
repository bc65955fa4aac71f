"""The config and the data that a run folder keeps. Imports no JAX."""

from collections.abc import Sequence
from pathlib import Path

from sedar.config.load import load_stored
from sedar.config.schema import Config
from sedar.errors import SedarError
from sedar.inputs.dataset import Dataset
from sedar.inputs.earlier import read_stored_run
from sedar.models import registry


def stored_inputs(folder: Path, overrides: Sequence[str]) -> tuple[Config, Dataset]:
    if not (file := folder / "config.yaml").is_file():
        raise SedarError(f"{folder} has no config.yaml, so it is not a run. Name a folder that sedar wrote.")
    return read_stored_run(
        folder, lambda answers: load_stored(file, [*overrides, *answers], registry.schema_of)
    )
