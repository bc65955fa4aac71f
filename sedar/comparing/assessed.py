"""One run's settings and data, cut into the pieces that can differ from another run's."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from sedar.config.origins import Key, is_within
from sedar.config.schema import Config
from sedar.inputs.dataset import Dataset
from sedar.pipeline.stored_inputs import stored_inputs

# By field of a dataset: its name in words and, if it holds several series, the field that names each.
TABLES = {
    "catch": ("Catch", ""),
    "landed_numbers": ("Landings in numbers", ""),
    "discards": ("Discards", ""),
    "discard_fractions": ("Discard fractions", ""),
    "fleet_effort": ("Effort", ""),
    "indices": ("Index", "series"),
    "f_observations": ("Observed F", ""),
    "compositions": ("Samples", "name"),
    "aged_lengths": ("Ages with lengths", "name"),
    "ages": ("Ages", "series"),
    "selectivity_ages": ("Ages for selectivity", "series"),
    "lengths": ("Mean lengths", "source"),
}
OF_REMOVALS = ("catch", "landed_numbers", "discards", "fleet_effort")
# By field of a dataset: the key under which each of its series has its settings.
NAMED = {
    "indices": ("data", "series"),
    "compositions": ("data", "compositions"),
    "aged_lengths": ("data", "compositions"),
    "lengths": ("data", "lengths"),
}
# Keys that bear on no number, or whose whole effect shows in the data.
_NO_BEARING = (
    *((key,) for key in ("stock_id", "out", "report", "published", "sensitivities", "diagnostics")),
    *(("stock", key) for key in ("name", "scientific_name", "region", "default_model", "background", "text")),
    *(("data", key) for key in ("source", "columns", "decimal", "cautions", "f_source", "index_runs_origin")),
    *(("data", key) for key in ("not_converted", "drop", "simulated")),
    ("stock", "management", "note"),
    ("model", "title"),
    ("model", "default_inference"),
)
_NOT_NUMBERS = ("note", "place")  # fields of a record


class Piece(NamedTuple):
    table: str  # a field of a dataset
    series: str = ""

    @property
    def label(self) -> str:
        words, _ = TABLES[self.table]
        return f"{words} “{self.series}”" if self.series else words


class Assessed(NamedTuple):
    config: Config
    dataset: Dataset

    @classmethod
    def of(cls, folder: Path) -> "Assessed":
        return cls(*stored_inputs(folder, []))

    def pieces(self) -> dict[Piece, list[Any]]:
        found = defaultdict(list)
        for table, (_, naming) in TABLES.items():
            for point in getattr(self.dataset, table):
                found[Piece(table, getattr(point, naming) if naming else "")].append(point)
        return dict(found)

    def settings(self) -> dict[Key, Any]:
        """Those that can bear on a number. A prior is one setting, and so is a list."""
        return {
            key: value
            for key, value in _leaves(self.config.model_dump(mode="json"), ())
            if not any(is_within(key, part) for part in _NO_BEARING)
            and not (
                key[0] == "data" and (key[-1] in ("label", "description") or str(value).startswith("inputs/"))
            )
        }


def _leaves(node: Any, key: Key) -> Iterator[tuple[Key, Any]]:
    is_prior = key[-2:-1] in (("priors",), ("generic_priors",))
    if isinstance(node, dict) and not is_prior:
        for name, child in node.items():
            yield from _leaves(child, (*key, name))
    elif is_prior:
        yield key, {name: value for name, value in node.items() if value is not None}
    elif node is not None and node != []:
        yield key, node


def by_year(points: Iterable[Any]) -> dict[int, set[tuple[Any, ...]]]:
    """What was recorded in each year, without the rounding that a change of unit or of file can bring."""
    found = defaultdict(set)
    for point in points:
        fields = [value for name, value in point._asdict().items() if name not in _NOT_NUMBERS]
        found[point.year].add(tuple(f"{own:.9g}" if isinstance(own, float) else own for own in fields))
    return dict(found)
