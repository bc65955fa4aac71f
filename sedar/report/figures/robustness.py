"""Figures of refits: hindcasts, profiles and sensitivity runs."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from sedar.report.figures.style import BLUE, GREY, INK, RED, Plot, in_parts, panels, wrapped
from sedar.report.findings.robustness import sensitivity_verdicts
from sedar.results.result import Result, select
from sedar.standards.formatting import counted, fixed, listing
from sedar.standards.status import VERDICT_OF_RATIO

_MOST_PARTS = 10
_MOST_LINES = 21  # of the names of sensitivity runs, in one figure
_SIDES: dict[bool, dict[str, Any]] = {
    False: {"marker": "o", "color": BLUE, "markersize": 4, "label": "Within the limit"},
    True: {"marker": "X", "color": RED, "markersize": 5, "label": "Beyond it"},
}


def hindcast(result: Result) -> Iterator[Plot]:
    series = result.tables.hindcast.groupby("series", sort=False)
    mase = result.tables.series_checks.set_index("series")["mase"]
    caption = (
        "Hindcast: each series forecast one year ahead by a fit that had not seen that year or any later one."
    )
    for figure, part in in_parts(series, 1.6):
        for chart, (name, rows) in part:
            seen = select(result.observed, series=name)
            seen = seen[seen["year"] >= rows["year"].min() - 4]
            chart.plot(
                seen["year"],
                seen["observed"],
                "o-",
                color=INK,
                linewidth=0.7,
                markersize=2.5,
                label="Observed",
            )
            forecast = "Forecast from earlier years"
            chart.plot(rows["year"], rows["forecast"], "D", color=RED, markersize=3.5, label=forecast)
            title = f"{result.run.labels[name]} (MASE {fixed(mase.get(name), 2)})"
            chart.label_by_year(result.run.units.get(f"series:{name}", "Index"), title)
        part[0][0].legend_below()
        alt = f"Observed lines and forecast points for {counted(len(part), 'series')}."
        yield Plot("hindcast", "6.4", figure, caption, alt)


def profiles(result: Result) -> Iterator[Plot]:
    table = result.tables.profiles
    by_name = table[table.groupby("name")["value"].transform("nunique") > 1].groupby("name", sort=False)
    if not len(by_name):
        return
    figure, axes = panels(len(by_name), columns=3, height=2.7)
    reach = table["change"].abs().groupby(table["component"]).max()
    drawn = sorted(reach.nlargest(_MOST_PARTS).index)
    for chart, (name, rows) in zip(axes, by_name, strict=True):
        changes = rows.pivot(index="value", columns="component", values="change")
        for position, component in enumerate(drawn):
            shown = result.run.labels.get(component, "Priors and deviations")
            marker = "os^Dv"[position % 5]
            chart.plot(changes[component], marker=marker, markersize=2.5, linewidth=0.9, label=shown)
        chart.plot(changes.index, changes.sum(axis=1), "-", color=INK, linewidth=2, label="Total")
        chart.axhline(0, color=GREY, linewidth=0.6)
        axis = wrapped(result.label_with_unit(name), 32)
        chart.label_axes(axis, "Change in the objective", from_zero=False)
    axes[0].legend_below(columns=4)
    caption = (
        "Profiles: the best fit with one quantity held at each value, and each part's change from the "
        "mode. Lower is better. A point whose fit did not converge is left out."
    ) + (f" The {_MOST_PARTS} parts that change most are shown." if len(reach) > _MOST_PARTS else "")
    alt = f"Curves of the objective over {listing([result.label(name).lower() for name, _ in by_name])}."
    yield Plot("profiles", "6.5", figure, caption, alt)


def sensitivities(result: Result) -> Iterator[Plot]:
    runs = sensitivity_verdicts(result)
    if runs.empty:
        return
    runs = runs.assign(label=[wrapped(text, 46) for text in runs["label"]])
    runs["lines"] = runs["label"].str.count("\n") + 1
    ends = runs["lines"].cumsum()
    parts = math.ceil(ends.iloc[-1] / _MOST_LINES)
    for _, part in runs.groupby((ends - 1) * parts // ends.iloc[-1]):
        yield _sensitivities(result, part)


def _sensitivities(result: Result, runs: pd.DataFrame) -> Plot:
    lines = runs["lines"].to_numpy()
    figure, axes = panels(2, height=1.0 + 0.16 * lines.sum())
    places = lines / 2 - lines.cumsum()
    for chart, (ratio, verdict) in zip(axes, VERDICT_OF_RATIO.items(), strict=True):
        chart.upright_line(1, "Limit")
        chart.axvline(result.base_fit[ratio], color=GREY, linestyle=":", linewidth=1.2, label="Base run")
        for is_beyond, look in _SIDES.items():
            side = runs[verdict] == is_beyond
            chart.plot(runs[ratio][side], places[side], linestyle="", clip_on=False, in_layout=False, **look)
        chart.set_yticks(places, runs["label"] if chart is axes[0] else [""] * len(runs), linespacing=0.9)
        chart.grid(axis="y", linewidth=0.3)
        chart.set(xlabel=result.label(ratio), xlim=(0, None), ylim=(-lines.sum(), 0))
    axes[0].legend_below()
    alt = (
        f"One row of points for each run; {runs['changed'].sum()} of {len(runs)} lie across a limit from "
        "the base run."
    )
    return Plot("sensitivities", "6.7", figure, "The status ratios of each sensitivity run's best fit.", alt)
