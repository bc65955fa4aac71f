"""Figures that test the fit: against the data, the priors, shorter data and earlier work."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from sedar.report.figures import style
from sedar.report.figures.style import Chart, Plot
from sedar.results.result import Result, select
from sedar.standards.formatting import fixed, listing

_MOST_PARAMETERS = 48
_PEEL: dict[str, Any] = {"linewidth": 1, "marker": "o", "markersize": 3.5, "markevery": [-1]}


def index_fits(result: Result) -> Iterator[Plot]:
    caption = "Fits to each series. Points are observations, with one standard error as the model read it. "
    for figure, series in style.in_parts(result.tables.fits.groupby("series", sort=False), 2.0):
        for chart, (name, rows) in series:
            seen = rows.dropna(subset="observed")
            span = rows[rows["year"].between(seen["year"].min() - 2, seen["year"].max() + 2)]
            if name in result.facts.conditional_series:
                span = seen
                chart.plot(seen["year"], seen["median"], "_", color=style.BLUE)  # One year makes no line.
            chart.ribbon(span["year"], span)
            value, sd = seen["observed"], seen["error_sd"]
            normal = not seen["lognormal"].all()
            ends = (value - sd, value + sd) if normal else (value * np.exp(-sd), value * np.exp(sd))
            chart.vlines(seen["year"], *ends, color=style.GREY, linewidth=0.6)
            chart.points(seen["year"], value)
            unit = result.run.units.get(f"series:{name}", "Index (its own units)")
            is_mean_size = normal and name not in result.indices  # a mean length or a mean age
            chart.label_by_year(unit, result.run.labels[name], from_zero=not is_mean_size)
        names = listing([result.run.labels[name] for _, (name, _) in series])
        alt = f"Observed points and a fitted band by year for {names}."
        yield Plot("fits", "6.4", figure, caption + style.bands(result), alt)


def residuals(result: Result) -> Iterator[Plot]:
    observed = result.observed[result.observed["series"].isin(result.tables.series_checks["series"])]
    caption = (
        "Standardised residuals at the mode, observed less fitted. About 95% should lie in the grey band."
    )
    for figure, series in style.in_parts(observed.groupby("series", sort=False), 1.5):
        longest = max(rows["residual"].abs().max() for _, (_, rows) in series)
        reach = 1.05 * max(2.5, longest)
        for chart, (name, rows) in series:
            chart.axhspan(-2, 2, color=style.GREY, alpha=0.1, linewidth=0)
            chart.axhline(0, color=style.GREY, linewidth=0.6)
            colours = [style.BLUE if residual > 0 else style.RED for residual in rows["residual"]]
            chart.vlines(rows["year"], 0, rows["residual"], colors=colours, linewidth=2)
            chart.set(xlim=(rows["year"].min() - 2, rows["year"].max() + 2), ylim=(-reach, reach))
            chart.label_by_year("Standard errors", result.run.labels[name], from_zero=False)
        alt = f"Bars above and below zero by year, the longest {fixed(longest, 1)} standard errors."
        yield Plot("residuals", "6.4", figure, caption, alt)


def traces(result: Result) -> Iterator[Plot]:
    if "sample_stats" not in result.draws.children:
        return
    varying = result.estimates.dropna(subset="rhat").index
    names = [name for name in ("objective", "f_ratio", "ssb_current", "steepness") if name in varying]
    if not names:
        return
    figure, axes = style.panels(len(names), height=1.55)
    step = max(1, result.run.effort.draws // 200)
    thinned = f", showing one draw in {step}" if step > 1 else ""
    for chart, name in zip(axes, names, strict=True):
        draws = result.draws["posterior"].to_dataset()[name][:, ::step]
        chart.plot(draws["draw"], draws.T, linewidth=0.5, alpha=0.8)
        title = f"{result.label(name)} (R-hat {fixed(result.estimates.at[name, 'rhat'], 3)})"
        chart.label_axes("Draw", "Value", title, from_zero=False)
    caption = f"Traces, one colour to a chain{thinned}. Chains that agree overlap."
    alt = f"Jagged lines for {result.run.effort.chains} chains against draw number."
    yield Plot("traces", "6.5", figure, caption, alt)


def priors_and_posteriors(result: Result) -> Iterator[Plot]:
    priors = list(result.tables.prior_densities.groupby("name", sort=False))
    if not priors or not (result.sampled or result.has_spread):
        return
    shown = priors[:_MOST_PARAMETERS]
    parameters = result.tables.parameters.drop_duplicates("name").set_index("name")
    kind = "Posterior" if result.sampled else "Laplace approximation"
    caption = (
        "Densities of the parameters before and after the fit, each on the range that the fit gives it. "
        "Where the two match, the data added nothing."
    )
    if len(shown) < len(priors):
        caption += f" The first {len(shown)} of {len(priors)} are shown."
    for figure, part in style.in_parts(shown, 1.2 if len(shown) > 4 else 1.6, columns=4, most=12):
        for chart, (name, prior) in part:
            draws = result.draws["posterior"][name].to_numpy().ravel()
            _densities(chart, prior, draws, parameters.at[name, "mode"], kind)
            chart.set_title(style.wrapped(parameters.at[name, "label"], 30), fontsize=8, weight="normal")
        max((chart for chart, _ in part), key=lambda chart: len(chart.patches)).legend_below()
        alt = f"{len(part)} histograms, each with its prior as a curve."
        yield Plot("priors", "6.5", figure, caption, alt)


def _densities(axes: Chart, prior: pd.DataFrame, draws: np.ndarray, mode: float, kind: str) -> None:
    """A parameter that is held on a bound has no range of its own, and is shown on its prior's."""
    axes.plot(prior["value"], prior["density"], color=style.RED, linewidth=1, label="Prior")
    axes.upright_line(mode, "Mode", style.INK, ":")
    low, high = np.quantile(draws, [0.002, 0.99])
    if high - low > 1e-9 * abs(high):
        counts, edges = np.histogram(draws, bins=30, range=(low, high))
        density = counts / len(draws) / np.diff(edges)
        axes.stairs(density, edges, fill=True, color=style.BLUE, alpha=0.45, linewidth=0, label=kind)
        low, high = min(low, mode), max(high, mode)
        before = np.interp(edges, prior["value"], prior["density"]).max()
        axes.set_xlim(low - 0.03 * (high - low), high + 0.03 * (high - low))
        axes.set_ylim(top=1.08 * max(density.max(), np.fmin(before, 2 * density.max())))
    axes.set(yticks=[], ylim=(0, None))
    axes.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 2.5, 5, 10]))
    axes.tick_params(labelsize=8)
    axes.spines["left"].set_visible(False)


def retrospective(result: Result) -> Iterator[Plot]:
    paths = result.tables.retrospective_paths
    if paths.empty:
        return
    converged = select(result.tables.retrospective_errors, converged=True)["last_year"]
    figure, axes = style.panels(2, height=2.5)
    first = paths["last_year"].min() - 14
    for chart, name in zip(axes, ("ssb", "f"), strict=True):
        full = result.trajectory(name).loc[first:]
        recent = select(paths[paths["year"] >= first], name=name)
        refitted = select(recent, last_year=full.index[-1])["value"]
        base = refitted if len(refitted) else full["mode"]
        chart.plot(full.index, base, color=style.INK, linewidth=2, label="All data")
        for year, rows in recent[recent["last_year"].isin(converged)].groupby("last_year"):
            chart.plot(rows["year"], rows["value"], label=f"To {year}", **_PEEL)
        chart.label_quantity(result, name)
    axes[0].legend_below(columns=6)
    caption = "Retrospective best fits, each without the data after its last year."
    alt = result.worded(f"SSB and F from the full fit and {converged.nunique()} shorter ones.")
    yield Plot("retrospective", "6.9", figure, caption, alt)


def published(result: Result) -> Iterator[Plot]:
    source, table = result.config.published, result.tables.published
    names = [name for name in table["name"].unique() if not result.trajectory(name).empty]
    if source is None or not names:
        return
    figure, axes = style.panels(len(names), height=2.3)
    for chart, name in zip(axes, names, strict=True):
        ours, theirs = result.trajectory(name), select(table, name=name)
        chart.ribbon(ours.index, ours, name="This run, median" if result.sampled else "This run", inner=False)
        in_our_unit = theirs["value"] * result.published_factor(name)
        chart.plot(theirs["year"], in_our_unit, color=style.AMBER, linewidth=2.6, label="Published")
        if result.sampled:
            chart.plot(ours.index, ours["mode"], ":", color=style.INK, linewidth=1.1, label="This run, mode")
        chart.label_quantity(result, name)
    axes[0].legend_below()
    alt = f"Published lines laid over this run's {listing([result.label(name).lower() for name in names])}."
    yield Plot("published", "6.10", figure, f"This run, with its 95% interval, and {source.source}.", alt)
