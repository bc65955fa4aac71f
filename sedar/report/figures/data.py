"""Figures of the data, the life history and selectivity."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.patches import Patch

from sedar.config.amount import Unit
from sedar.report import removals
from sedar.report.figures.style import BLUE, COLOURS, Chart, Plot, bands, in_parts, legend_of, panels
from sedar.results.result import Result, select
from sedar.standards.formatting import listing, number
from sedar.standards.quantities import QUANTITIES


def life_history(result: Result) -> Iterator[Plot]:
    at_age = result.tables.at_age
    names = [name for name in QUANTITIES if len(select(at_age, name=name))]
    if not names:
        return
    figure, axes = panels(len(names), height=1.85)
    for chart, name in zip(axes, names, strict=True):
        rows = select(at_age, name=name)
        chart.ribbon(rows["age"], rows)
        chart.label_quantity(result, name, "Age (years)")
    caption = f"Life history at age in the fitted model; size is at mid-year. {bands(result)}"
    if result.facts.two_sexes:
        caption += " These are the schedules of females."
    elif result.config.stock.sexes:
        caption += " Maturity is that of females."
    alt = f"Curves against age of {listing([QUANTITIES[name].label.lower() for name in names])}."
    yield Plot("life_history", "2", figure, caption, alt)


def catch(result: Result) -> Iterator[Plot]:
    shown = list(removals.groups(result))
    if not shown:
        return
    figure, axes = panels(len(shown), height=2.4 if len(shown) < 3 else 1.85)
    every = pd.concat(group.rows for group in shown)
    colours = dict(zip(sorted(set(every["series"])), cycle(COLOURS), strict=False))
    for chart, group in zip(axes, shown, strict=True):
        _stack(chart, group.rows, colours)
        measure = "Number of fish" if group.unit == Unit.FISH else f"Weight ({group.unit})"
        if len(shown) > 1:
            chart.label_by_year(measure, group.name)
        else:
            chart.label_by_year(f"{group.name} ({group.unit})")
    legend_of(figure, [Patch(color=colour) for colour in colours.values()], list(colours))
    caption = f"{shown[0].name if len(shown) == 1 else 'All removals'} by year and fleet."
    if notes := [note for note in every["note"].unique() if note]:
        caption += f" Pale bars are {' or '.join(notes)}."
    tallest = [f"{number(group.total.max())} {group.unit} in {group.total.idxmax()}" for group in shown]
    yield Plot("catch", "3", figure, caption, f"Stacked bars by year, the tallest {listing(tallest)}.")


def _stack(axes: Chart, rows: pd.DataFrame, colours: dict[str, str]) -> None:
    by_series = rows.pivot_table(index="year", columns="series", values="amount", aggfunc="sum").fillna(0)
    marked = set(rows.loc[rows["note"] != "", ["series", "year"]].itertuples(index=False))
    below = np.zeros(len(by_series))
    for series, amounts in by_series.items():
        bars = axes.bar(amounts.index, amounts, bottom=below, color=colours[series])
        for year, bar in zip(amounts.index, bars, strict=True):
            bar.set_alpha(0.35 if (series, year) in marked else None)
        below = below + amounts.to_numpy()


def indices(result: Result) -> Iterator[Plot]:
    observed = result.observed[result.observed["series"].isin(result.indices)]
    if observed.empty:
        return
    figure, (axes,) = panels(1, height=2.6)
    lines, names = [], []
    for position, (name, rows) in enumerate(observed.groupby("series", sort=False)):
        scale = 1.0 if result.config.data.series[name].relative_to_unfished else rows["observed"].mean()
        values = rows.set_index("year")["observed"].reindex(result.config.stock.years) / scale
        lines += axes.plot(values.index, values, marker="os^Dv"[position % 5], markersize=3, linewidth=1)
        names.append(result.run.labels[name])
    axes.label_by_year("Index (relative to its mean)")
    legend_of(figure, lines, names, 4)
    alt = f"One line each for {listing(names)}, from {observed['year'].min()} to {observed['year'].max()}."
    caption = "The fitted series of abundance on one scale."
    if any(result.config.data.series[name].relative_to_unfished for name in result.indices):
        caption += " One that is relative to the unfished state is shown as it stands, and not over its mean."
    yield Plot("indices", "4", figure, caption, alt)


def selectivity(result: Result) -> Iterator[Plot]:
    table = result.tables.selectivity
    names = [name for name in result.run.labels if len(select(table, name=name))]
    caption = f"Selectivity of the fishery and of each series. {bands(result)}"
    if result.facts.two_sexes:
        caption += " Each is the mean of the two sexes."
    for figure, part in in_parts(names, 1.65, columns=3):
        for chart, name in part:
            rows = select(table, name=name)
            chart.ribbon(rows["age"], rows)
            chart.label_axes("Age (years)", "Proportion", result.run.labels[name], whole=True)
        alt = f"Curves from 0 to 1 against age for {listing([result.run.labels[name] for _, name in part])}."
        yield Plot("selectivity", "6.3", figure, caption, alt)


def harvest_against_catch(result: Result) -> Iterator[Plot]:
    """For a model that does not fit the catch, which makes the catch an outside check on it."""
    harvest = result.trajectory("harvest")
    groups = list(removals.groups(result))
    # With several groups, weights and numbers cannot be added, and no one of them is the whole catch.
    if result.facts.fits_catch or harvest.empty or len(groups) != 1 or groups[0].is_discards:
        return
    total = groups[0].total
    level = harvest.loc[total.index, "median"].mean()
    if not (total.mean() > 0 and level > 0):
        return
    figure, (axes,) = panels(1, height=2.4)
    relative = harvest[["lower", "q25", "median", "q75", "upper"]] / level
    axes.ribbon(harvest.index, relative, BLUE, "Model's harvest")
    axes.points(total.index, total / total.mean(), "Recorded catch")
    axes.label_by_year("Relative to the mean")
    axes.legend_below()
    caption = "The harvest that the model implies, and the recorded catch, which it was not given."
    if groups[0].unit == Unit.FISH:
        caption += (
            " The harvest is in weight and the catch in numbers, so they differ as mean weight changes."
        )
    alt = "A band of modelled harvest by year, with points for the catch."
    yield Plot("harvest", "6.9", figure, f"{caption} {bands(result)}", alt)
