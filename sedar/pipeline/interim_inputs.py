"""The data of `interim`: a stock's with no model, or a stored run's with later years."""

import math
from collections.abc import Sequence
from dataclasses import replace

from sedar.config.advising import outside
from sedar.config.compose import compose
from sedar.config.load import checked, load_stored
from sedar.config.overrides import parse
from sedar.config.schema import Config
from sedar.errors import SedarError
from sedar.inputs.dataset import Dataset, read_dataset
from sedar.inputs.indices import IndexPoint
from sedar.models import registry
from sedar.pipeline.stored_inputs import stored_inputs
from sedar.results.result import Result
from sedar.rules.records import index_names

_FREE = ("data", "stock.last_year", "report", "out")  # for a stored run
_LATER_YEARS = 50  # of a stored run's data that are read
# What the schemas ask of every stock, and the reader of lengths of a life history. No rule reads these.
UNREAD_RULES = {"msy_proxy": "msy", "msst": 0.5}
_UNREAD_LIFE = {
    "first_age": 0,
    "last_age": 100,
    "M": 0.2,
    "weight": {"coefficient": 1, "exponent": 3, "unit": "g", "unusual": True},
    "maturity": {"form": "knife_edge", "age": 1},
}


class NoteOnJoin(str):
    """How a newer file's index was joined to the run's, which may be why a rule lacks years."""


def of_stock(overrides: Sequence[str]) -> tuple[Config, Dataset]:
    """It needs no model, no rules for status, and of a life history at most its growth."""
    try:
        values = compose(parse(overrides)).values
    except SedarError as error:
        if not str(error).startswith("stock.default_model"):
            raise
        values = compose(parse([*overrides, "model=production"])).values
    stock = values["stock"]
    stock["management"] = UNREAD_RULES | (stock.get("management") or {})
    if stock.get("growth") and not (values.get("data") or {}).get("lengths"):
        stock |= {key: value for key, value in _UNREAD_LIFE.items() if stock.get(key) is None}
    config = checked(values, registry.schema_of)
    return config, read_dataset(_with_zeros(config))


def of_run(run: Result, overrides: Sequence[str], index: Sequence[str]) -> tuple[Config, Dataset, Dataset]:
    """Its data with any later years that the files have, and then without. `index` may name those wanted."""
    assert run.folder
    for key, _ in outside(_FREE, overrides):
        raise SedarError(f"{key}: from a stored run, interim takes only keys of rule, {', '.join(_FREE)}.")
    years = [text for text in overrides if text.startswith("stock.last_year=")]
    config, before = stored_inputs(run.folder, [])
    changed = load_stored(
        run.folder / "config.yaml",
        ["report=pdf", *(text for text in overrides if text not in years)],
        registry.schema_of,
    )
    last_year = years[-1].partition("=")[2] if years else str(config.stock.last_year + _LATER_YEARS)
    if not last_year.isdecimal() or int(last_year) < config.stock.last_year:
        raise SedarError(
            f"stock.last_year: give {config.stock.last_year}, the run's last year, or a later one."
        )
    changed = changed.model_copy(
        update={"stock": changed.stock.model_copy(update={"last_year": int(last_year)})}
    )
    if changed.data.mass_unit != config.data.mass_unit:
        raise SedarError(
            f"data.catch_unit: the run's is {config.data.mass_unit}. Put another unit in a heading."
        )
    if index and set(index) <= set(index_names(before)):
        others = [name for name in index_names(before) if name not in (*index, *changed.data.drop)]
        data = changed.data.model_copy(update={"drop": [*changed.data.drop, *others]})
        changed = changed.model_copy(update={"data": data})
    dataset = read_dataset(_with_zeros(changed), run.folder)
    return changed, replace(dataset, indices=_with_earlier_years(dataset, before)), before


def _with_zeros(config: Config) -> Config:
    """The reader refuses an index of 0 where a lognormal error is to be fitted. Here each rule decides."""
    series = {name: own.model_copy(update={"error": "normal"}) for name, own in config.data.series.items()}
    return config.model_copy(update={"data": config.data.model_copy(update={"series": series})})


def _with_earlier_years(dataset: Dataset, before: Dataset) -> list[IndexPoint]:
    """A file that changes no year of an index continues the run's. One that does replaces it."""
    points = list(dataset.indices)
    for name in index_names(before):
        old = {point.year: point for point in before.indices if point.series == name}
        new = {point.year: point for point in dataset.indices if point.series == name}
        earlier = [point for year, point in old.items() if year < min(new, default=0)]
        if not earlier:
            continue
        if all(math.isclose(new[year].value, old[year].value) for year in new.keys() & old.keys()):
            points += earlier
            note = f"is the run's own before {min(new)}, so its new years must be on that scale"
        else:
            note = f"differs from the run's, and so replaces it. It now begins in {min(new)}"
        dataset.notes.append(NoteOnJoin(f"The index '{name}' {note}."))
    return points
