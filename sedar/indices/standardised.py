"""What every method of standardising gives."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from sedar.standards.exhibits import Exhibit, Pane, mark


class Standardised(NamedTuple):
    points: list[tuple[int, float, float]]  # year, value, cv
    exhibits: list[Exhibit]
    notes: list[str]

    @classmethod
    def of(
        cls,
        index: pd.DataFrame,
        records: pd.DataFrame,
        label: str,
        method: str,
        more: list[Exhibit],
        notes: list[str],
    ) -> "Standardised":
        """`index` has a value and a cv by year. `method` ends the sentence "It was standardised by"."""
        by_year = records.groupby("year")
        nominal = (by_year["response"].sum() / by_year["effort"].sum())[index.index]
        years = index.index
        scaled = index["value"] / index["value"].mean()
        reach = np.exp(1.96 * np.sqrt(np.log1p(index["cv"] ** 2)))
        interval = [*(scaled / reach), np.nan, *(scaled * reach)]
        columns = {
            "Year": years,
            "Records": by_year.size()[years],
            "Positive (%)": 100 * (records["response"] > 0).groupby(records["year"]).mean()[years],
            "Nominal": nominal,
            "Standardised": index["value"],
            "CV": index["cv"],
        }
        marks = [
            mark("line", years, scaled, "Standardised"),
            mark("guide", [*years, np.nan, *years], interval, "Its 95% interval"),
            mark("points", years, nominal / nominal.mean(), "Nominal"),
        ]
        exhibits = [
            Exhibit(
                key="index",
                section="4",
                text=f"{label} was made from {len(records):,} records by {method}",
                caption=f"{label}: the nominal and the standardised index.",
                columns=columns,
                decimals={"Positive (%)": 1},
                note="The nominal index is the year's total over its total effort, or over its number of "
                "records.",
            ),
            Exhibit(
                key="nominal",
                section="4",
                text="Where the two series part, the nominal one reflects a change in where or how samples "
                "were taken",
                caption=f"{label}: nominal against standardised values.",
                alt="A line with an interval, and points, by year.",
                panes=[Pane(x="Year", x_is="year", y="Index (relative to its mean)", marks=marks)],
            ),
        ]
        points = [
            (int(year), float(value), float(cv)) for year, value, cv in index[["value", "cv"]].itertuples()
        ]
        return cls(points, exhibits + more, notes)
