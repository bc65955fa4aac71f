"""Figures of the parts of a fishery: its fleets and its stocks."""

from collections.abc import Iterator

from sedar.report.figures.style import (
    PANELS_ON_A_PAGE,
    Plot,
    bands,
    label,
    limit_line,
    panels,
    ribbon,
    tame_peak,
)
from sedar.report.formatting import listing
from sedar.results.result import Result, select


def fleets(result: Result) -> Iterator[Plot]:
    by_fleet = result.tables.fleet_f.groupby("name", sort=False)
    if len(by_fleet) < 2:
        return
    figure, axes = panels(len(by_fleet), columns=2 if len(by_fleet) < 7 else 3, height=1.9)
    for each, (name, rows) in zip(axes, by_fleet, strict=True):
        ribbon(each, rows["year"], rows)
        label(each, "Year", "F (per year)", name)
    alt = f"A band of F by year for each of {listing(list(by_fleet.groups))}."
    yield Plot(
        "fleets", "6.9", figure, f"Fishing mortality by fleet, on its most selected age. {bands(result)}", alt
    )


def stocks(result: Result) -> Iterator[Plot]:
    table = result.tables.stock_trajectories
    names = list(table["stock"].unique())[: PANELS_ON_A_PAGE // 2]
    if not names:
        return
    figure, axes = panels(2 * len(names), height=1.9)
    for name, pair in zip(names, zip(axes[::2], axes[1::2], strict=True), strict=True):
        for each, (ratio, words) in zip(
            pair, (("msst_ratio", "SSB / MSST"), ("f_ratio", "F / MFMT")), strict=True
        ):
            rows = select(table, stock=name, name=ratio)
            ribbon(each, rows["year"], rows)
            limit_line(each, 1, "")
            label(each, "Year", words, name)
            tame_peak(each)
    caption = f"The history of {listing(names)}, each against its own limits (dashed). {bands(result)}"
    yield Plot("stocks", "6.6", figure, caption, "Two status ratios by year for each stock.")
