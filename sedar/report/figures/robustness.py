"""Figures of refits: hindcasts, profiles and sensitivity runs."""

import math
from collections.abc import Iterator

import pandas as pd

from sedar.report.figures.style import (
    BLUE,
    GREY,
    INK,
    RED,
    Plot,
    in_parts,
    label,
    legend_below,
    panels,
    wrapped,
)
from sedar.report.findings.robustness import sensitivity_verdicts
from sedar.results.result import Result, select
from sedar.standards.formatting import counted, fixed, listing, with_unit

_MOST_PARTS = 10
_MOST_LINES = 21  # of the names of sensitivity runs, in one figure


def hindcast(result: Result) -> Iterator[Plot]:
    series = result.tables.hindcast.groupby("series", sort=False)
    if not len(series):
        return
    mase = result.tables.series_checks.set_index("series")["mase"]
    caption = (
        "Hindcast: each series forecast one year ahead by a fit that had not seen that year or any later one."
    )
    for figure, own in in_parts(series, 1.6):
        for each, (name, rows) in own:
            seen = select(result.tables.fits, series=name).dropna(subset="observed")
            seen = seen[seen["year"] >= rows["year"].min() - 4]
            each.plot(
                seen["year"],
                seen["observed"],
                "o-",
                color=INK,
                linewidth=0.7,
                markersize=2.5,
                label="Observed",
            )
            each.plot(
                rows["year"],
                rows["forecast"],
                "D",
                color=RED,
                markersize=3.5,
                label="Forecast from earlier years",
            )
            title = f"{result.run.labels[name]} (MASE {fixed(mase.get(name), 2)})"
            label(each, "Year", result.run.units.get(f"series:{name}", "Index"), title)
        legend_below(figure, own[0][0])
        yield Plot(
            "hindcast",
            "6.4",
            figure,
            caption,
            f"Observed lines and forecast points for {counted(len(own), 'series')}.",
        )


def profiles(result: Result) -> Iterator[Plot]:
    table = result.tables.profiles
    by_name = table[table.groupby("name")["value"].transform("nunique") > 1].groupby("name", sort=False)
    if not len(by_name):
        return
    figure, axes = panels(len(by_name), columns=3, height=2.7)
    reach = table["change"].abs().groupby(table["component"]).max()
    drawn = sorted(reach.nlargest(_MOST_PARTS).index)
    for each, (name, rows) in zip(axes, by_name, strict=True):
        changes = rows.pivot(index="value", columns="component", values="change")
        for position, component in enumerate(drawn):
            shown = result.run.labels.get(component, "Priors and deviations")
            each.plot(
                changes.index,
                changes[component],
                marker="os^Dv"[position % 5],
                markersize=2.5,
                linewidth=0.9,
                label=shown,
            )
        each.plot(changes.index, changes.sum(axis=1), "-", color=INK, linewidth=2, label="Total")
        each.axhline(0, color=GREY, linewidth=0.6)
        axis = wrapped(with_unit(result.label(name), result.unit(name)), 32)
        label(each, axis, "Change in the objective", from_zero=False)
    legend_below(figure, axes[0], columns=4)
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
    for _, own in runs.groupby((ends - 1) * parts // ends.iloc[-1]):
        yield _sensitivities(result, own)


def _sensitivities(result: Result, runs: pd.DataFrame) -> Plot:
    lines = runs["lines"].to_numpy()
    figure, axes = panels(2, height=1.0 + 0.16 * lines.sum())
    places = lines / 2 - lines.cumsum()
    for each, name, bad, axis in (
        (axes[0], "msst_ratio", runs["overfished"], result.worded("SSB / MSST")),
        (axes[1], "f_ratio", runs["overfishing"], "F / MFMT"),
    ):
        each.axvline(1, color=RED, linestyle="--", linewidth=1, label="Limit")
        each.axvline(result.base_fit[name], color=GREY, linestyle=":", linewidth=1.2, label="Base run")
        each.plot(
            runs[name][~bad],
            places[~bad],
            "o",
            color=BLUE,
            markersize=4,
            label="Within the limit",
            clip_on=False,
            in_layout=False,
        )
        each.plot(
            runs[name][bad],
            places[bad],
            "X",
            color=RED,
            markersize=5,
            label="Beyond it",
            clip_on=False,
            in_layout=False,
        )
        each.set_yticks(places, runs["label"] if each is axes[0] else [""] * len(runs), linespacing=0.9)
        each.grid(axis="y", linewidth=0.3)
        each.set(xlabel=axis, xlim=(0, None), ylim=(-lines.sum(), 0))
    legend_below(figure, axes[0])
    alt = (
        f"One row of points for each run; {runs['changed'].sum()} of {len(runs)} lie across a limit from "
        "the base run."
    )
    return Plot("sensitivities", "6.7", figure, "The status ratios of each sensitivity run's best fit.", alt)
