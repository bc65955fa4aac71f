"""Repeats a run that was made before sedar asked some question of its tables, reading them as it did then."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from sedar.config.files import read_stored_yaml
from sedar.config.schema import Config
from sedar.inputs.dataset import Dataset, read_dataset
from sedar.inputs.questions import Question


def read_stored_run(folder: Path, load: Callable[[list[str]], Config]) -> tuple[Config, Dataset]:
    """`load` gives the run's config with further overrides. Any that are needed are named in the notes."""
    config = load([])
    may_ask = _is_changed(config, read_stored_yaml(folder / "config.yaml"))
    overrides: list[str] = []
    notes: list[str] = []
    while True:
        try:
            dataset = read_dataset(config, folder)
        except Question as asked:
            answers = [f"{key}={text}" for key, text in asked.earlier.items()]
            problem = " ".join(asked.queries[0].problem.split())
            if may_ask or set(answers) <= set(overrides) or not problem.startswith("inputs/"):
                raise
            overrides += answers
            config = load(overrides)
            notes.append(f"{problem} To repeat the run, it is read with {', '.join(answers)}. Check that.")
        else:
            dataset.notes[:0] = notes
            return config, dataset


def _is_changed(config: Config, stored: dict[str, Any]) -> bool:
    """Whether overrides have other rows or columns read than the run had, so that a question is a new one."""
    data = stored.get("data", {})
    stock = stored.get("stock", {})
    if "columns" not in data:
        return False
    was = (data["columns"], stock.get("first_year"), stock.get("last_year"), sorted(data.get("series", {})))
    return was != (
        config.data.columns,
        config.stock.first_year,
        config.stock.last_year,
        sorted(config.data.series),
    )
