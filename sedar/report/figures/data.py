"""Figures of the data, the life history and selectivity."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from sedar.config.amount import Unit
from sedar.report import removals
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
from sedar.results.result import Result, select
from sedar.standards.formatting import listing, number
from sedar.standards.quantities import QUANTITIES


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
    shown = list(removals.groups(result))
    if not shown:
        return
    figure, axes = panels(len(shown), height=2.4 if len(shown) < 3 else 1.85)
    every = pd.concat(group.rows for group in shown)
    colours = dict(zip(sorted(set(every["series"])), cycle(COLOURS), strict=False))
    for each, group in zip(axes, shown, strict=True):
        _stack(each, group.rows, colours)
        if len(shown) > 1:
            label(
                each,
                "Year",
                "Number of fish" if group.unit == Unit.FISH else f"Weight ({group.unit})",
                group.name,
            )
        else:
            label(each, "Year", f"{group.name} ({group.unit})")
    legend_of(figure, [Patch(color=colour) for colour in colours.values()], list(colours))
    caption = f"{shown[0].name if len(shown) == 1 else 'All removals'} by year and fleet."
    if notes := [note for note in every["note"].unique() if note]:
        caption += f" Pale bars are {' or '.join(notes)}."
    tallest = [f"{number(group.total.max())} {group.unit} in {group.total.idxmax()}" for group in shown]
    yield Plot("catch", "3", figure, caption, f"Stacked bars by year, the tallest {listing(tallest)}.")


def _stack(axes: Axes, rows: pd.DataFrame, colours: dict[str, str]) -> None:
    by_series = rows.pivot_table(index="year", columns="series", values="amount", aggfunc="sum").fillna(0)
    marked = set(rows.loc[rows["note"] != "", ["series", "year"]].itertuples(index=False))
    below = np.zeros(len(by_series))
    for series, amounts in by_series.items():
        bars = axes.bar(amounts.index, amounts, bottom=below, color=colours[series])
        for year, bar in zip(amounts.index, bars, strict=True):
            bar.set_alpha(0.35 if (series, year) in marked else None)
        below = below + amounts.to_numpy()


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
    if len(list(removals.groups(result))) > 1:  # The catch in weight is then only a part.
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
