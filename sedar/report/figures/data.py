"""Figures of the data, the life history and selectivity."""

from collections.abc import Iterator

import numpy as np
from matplotlib.patches import Patch

from sedar.quantities import QUANTITIES
from sedar.report.figures.style import (
    BLUE,
    COLOURS,
    INK,
    Plot,
    bands,
    in_parts,
    label,
    label_quantity,
    legend_below,
    legend_of,
    panels,
    ribbon,
)
from sedar.report.formatting import listing, number
from sedar.results.result import Result, select


def life_history(result: Result) -> Iterator[Plot]:
    at_age = result.tables.at_age
    names = [name for name in QUANTITIES if len(select(at_age, name=name))]
    if not names:
        return
    figure, axes = panels(len(names), height=1.85)
    for each, name in zip(axes, names, strict=True):
        rows = select(at_age, name=name)
        ribbon(each, rows["age"], rows)
        label_quantity(each, result, name, "Age (years)")
    caption = f"Life history at age in the fitted model; size is at mid-year. {bands(result)}"
    alt = f"Curves against age of {listing([QUANTITIES[name].label.lower() for name in names])}."
    yield Plot("life_history", "2", figure, caption, alt)


def catch(result: Result) -> Iterator[Plot]:
    if result.tables.catch.empty:
        return
    by_fleet = result.tables.catch.pivot(index="year", columns="fleet", values="catch").fillna(0)
    figure, (axes,) = panels(1, height=2.4)
    below = np.zeros(len(by_fleet))
    bars = []
    for position, fleet in enumerate(by_fleet):
        bars.append(
            axes.bar(
                by_fleet.index,
                by_fleet[fleet],
                bottom=below,
                color=COLOURS[position % len(COLOURS)],
            )
        )
        below = below + by_fleet[fleet].to_numpy()
    marked = result.tables.catch.query("note != ''")
    for fleet, year in zip(marked["fleet"], marked["year"], strict=True):
        bars[by_fleet.columns.get_loc(fleet)][by_fleet.index.get_loc(year)].set_alpha(0.35)
    unit, name = result.config.data.catch_unit, result.facts.catch_name
    label(axes, "Year", f"{name} ({unit})")
    legend_of(figure, [Patch(color=bar[0].get_facecolor()[:3]) for bar in bars], list(by_fleet))
    alt = (
        f"Stacked bars by year, the tallest {number(below.max())} {unit} in {by_fleet.index[below.argmax()]}."
    )
    yield Plot(
        "catch",
        "3",
        figure,
        f"{name} by year and fleet."
        + (f" Pale bars are {' or '.join(marked['note'].unique())}." if len(marked) else ""),
        alt,
    )


def indices(result: Result) -> Iterator[Plot]:
    observed = result.tables.fits.dropna(subset="observed")
    observed = observed[observed["series"].isin(list(result.config.data.series))]
    if observed.empty:
        return
    figure, (axes,) = panels(1, height=2.6)
    lines, names = [], []
    for position, (name, rows) in enumerate(observed.groupby("series", sort=False)):
        scale = 1.0 if result.config.data.series[name].relative_to_unfished else rows["observed"].mean()
        values = rows.set_index("year")["observed"].reindex(result.config.stock.years) / scale
        lines += axes.plot(values.index, values, marker="os^Dv"[position % 5], markersize=3, linewidth=1)
        names.append(result.run.labels[name])
    label(axes, "Year", "Index (relative to its mean)")
    legend_of(figure, lines, names, 4)
    alt = f"One line each for {listing(names)}, from {observed['year'].min()} to {observed['year'].max()}."
    yield Plot("indices", "4", figure, "The fitted series of abundance on one scale.", alt)


def selectivity(result: Result) -> Iterator[Plot]:
    table = result.tables.selectivity
    names = [name for name in result.run.labels if len(select(table, name=name))]
    caption = f"Selectivity of the fishery and of each series. {bands(result)}"
    for figure, own in in_parts(names, 1.65, columns=3):
        for each, name in own:
            rows = select(table, name=name)
            ribbon(each, rows["age"], rows)
            label(each, "Age (years)", "Proportion", result.run.labels[name])
        alt = f"Curves from 0 to 1 against age for {listing([result.run.labels[name] for _, name in own])}."
        yield Plot("selectivity", "6.3", figure, caption, alt)


def harvest_against_catch(result: Result) -> Iterator[Plot]:
    """For a model that does not fit the catch, which makes the catch an outside check on it."""
    harvest = result.trajectory("harvest")
    if result.facts.fits_catch or harvest.empty or result.tables.catch.empty:
        return
    total = result.tables.catch.groupby("year")["catch"].sum()
    level = harvest.loc[total.index, "median"].mean()
    if not (total.mean() > 0 and level > 0):
        return
    figure, (axes,) = panels(1, height=2.4)
    ribbon(
        axes,
        harvest.index,
        harvest[["lower", "q25", "median", "q75", "upper"]] / level,
        BLUE,
        "Model's harvest",
    )
    axes.plot(total.index, total / total.mean(), "o", color=INK, markersize=2.5, label="Recorded catch")
    label(axes, "Year", "Relative to the mean")
    legend_below(figure, axes)
    caption = (
        f"The harvest that the model implies, and the recorded catch, which it was not given. {bands(result)}"
    )
    yield Plot(
        "harvest", "6.9", figure, caption, "A band of modelled harvest by year, with points for the catch."
    )
