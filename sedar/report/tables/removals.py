"""The table of section 3."""

from collections.abc import Iterator

import pandas as pd

from sedar.inputs.removals import Fate
from sedar.inputs.spans import year_ranges
from sedar.report.tables.table import Panel, Table, text, value
from sedar.results.result import Result


def by_fleet(result: Result) -> Iterator[Table]:
    removals, last_year = result.removals, result.config.stock.last_year
    if removals.empty:
        return
    rows = [
        {
            "fleet": fleet,
            "kind": "catch" if fate == Fate.LANDED and (removals["fate"] == fate).all() else fate,
            "unit": unit,
            "years": year_ranges(own["year"]),
            "mean": own["amount"].mean(),
            "largest": own["amount"].max(),
            "last": own.loc[own["year"] == last_year, "amount"].sum(min_count=1),
        }
        for (fleet, fate, unit), own in removals.groupby(["fleet", "fate", "unit"], sort=False)
    ]
    columns = [
        text("fleet", "Fleet", "label"),
        text("kind", "Kind"),
        text("years", "Years recorded"),
        text("unit", "Unit"),
        value("mean", "Mean"),
        value("largest", "Largest"),
        value("last", str(last_year)),
    ]
    has_discards = (removals["fate"] == Fate.DISCARDED).any()
    note = (
        "Discards are all of the fish that were released, whether or not they died." if has_discards else ""
    )
    caption = "Yearly removals by fleet, in weight or in numbers of fish."
    yield Table("removals", "3", caption, pd.DataFrame(rows), [Panel(columns)], note)
