"""Figures of the parts of a fishery: its fleets and its stocks."""

from collections.abc import Iterator
from itertools import product

from sedar.report.figures.style import Plot, bands, in_parts
from sedar.results.result import Result, select
from sedar.standards.formatting import listing


def fleets(result: Result) -> Iterator[Plot]:
    by_fleet = result.tables.fleet_f.groupby("name", sort=False)
    if len(by_fleet) < 2:
        return
    caption = f"Fishing mortality by fleet, on its most selected age. {bands(result)}"
    for figure, part in in_parts(by_fleet, 1.9):
        for chart, (name, rows) in part:
            chart.ribbon(rows["year"], rows)
            chart.label_by_year("F (per year)", name)
        alt = f"A band of F by year for each of {listing([name for _, (name, _) in part])}."
        yield Plot("fleets", "6.9", figure, caption, alt)


def stocks(result: Result) -> Iterator[Plot]:
    table = result.tables.stock_trajectories
    if not (names := list(table["stock"].unique())):
        return
    ratios = {"msst_ratio": "SSB / MSST", "f_ratio": "F / MFMT"}
    caption = f"The history of {listing(names)}, each against its own limits (dashed). {bands(result)}"
    for figure, part in in_parts(product(names, ratios), 1.9, most=4):
        for chart, (name, ratio) in part:
            rows = select(table, stock=name, name=ratio)
            chart.ribbon(rows["year"], rows)
            chart.limit_line(1)
            chart.label_by_year(ratios[ratio], name)
            chart.tame_peak()
        yield Plot("stocks", "6.6", figure, caption, "Two status ratios by year for each stock.")
