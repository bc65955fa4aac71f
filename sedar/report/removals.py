"""Section 3: all of a run's removals, in groups that each have one unit."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from sedar.config.amount import Unit
from sedar.inputs.removals import Fate
from sedar.inputs.spans import year_ranges
from sedar.results.result import Result


class Group(NamedTuple):
    name: str
    unit: str
    rows: pd.DataFrame  # those of `tables.removals`, and the `series` that each belongs to

    @property
    def is_discards(self) -> bool:
        return bool((self.rows["fate"] == Fate.DISCARDED).all())

    @property
    def total(self) -> pd.Series:
        return self.rows.groupby("year")["amount"].sum()


def groups(result: Result) -> Iterator[Group]:
    """Weights and numbers cannot be added, and nor can fish that died and fish that may have lived."""
    table = result.removals
    is_discards = (table["fate"] == Fate.DISCARDED).rename("is_discards")
    is_counted = (table["unit"] == Unit.FISH).rename("is_counted")
    weighed = "Catches recorded in weight" if (is_counted & ~is_discards).any() else "Catches"
    names = {
        (False, False): result.facts.catch_name or weighed,
        (False, True): "Landings recorded in numbers",
        (True, False): "Discards recorded in weight",
        (True, True): "Discards recorded in numbers",
    }
    has_several = table.groupby("fleet")["fate"].transform("nunique") > 1
    series = [
        f"{fleet}: {fate}" if several else fleet
        for fleet, fate, several in zip(table["fleet"], table["fate"], has_several, strict=True)
    ]
    for kind, rows in table.assign(series=series).groupby([is_discards, is_counted]):
        name = names[kind]
        if (rows["fate"] == Fate.DEAD).any():
            has_landings = rows.loc[rows["fate"] == Fate.LANDED, "amount"].any()
            name = "Weighed landings and dead discards" if has_landings else "Dead discards"
        yield Group(name, rows["unit"].iloc[0], rows)


def weighed_by_model(result: Result) -> float | None:
    """The last year's catch, in the terms of the catch limits, where only the model knows its weight."""
    table, harvest = result.removals, result.trajectory("harvest")
    is_counted = (table["unit"] == Unit.FISH) & (table["fate"] == Fate.LANDED)
    is_known = result.facts.fits_catch and is_counted.any() and len(harvest)
    return float(harvest["median"].iloc[-1]) if is_known else None


def in_words(group: Group) -> dict[str, Any]:
    """For the templates."""
    total = group.total
    return {
        "name": group.name,
        "unit": group.unit,
        "marked": {note: year_ranges(rows["year"]) for note, rows in group.rows.groupby("note") if note},
        "peak": float(total.max()),
        "peak_year": int(total.idxmax()),
        "last": float(total.iloc[-1]),
        "last_year": int(total.index[-1]),
    }
