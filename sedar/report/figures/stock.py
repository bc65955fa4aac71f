"""Figures of the stock's history, status and future."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sedar.report.figures.style import (
    AMBER,
    BLUE,
    GREEN,
    GREY,
    IN_FULL,
    INK,
    RED,
    Plot,
    bands,
    label,
    label_quantity,
    legend_below,
    limit_line,
    panels,
    quadrants,
    ribbon,
    tame_peak,
)
from sedar.results.result import Result, select
from sedar.standards.formatting import chance, listing, number, with_unit


def status_history(result: Result) -> Iterator[Plot]:
    figure, axes = panels(2, height=1.9)
    for each, name, title, ratio, limit in (
        (
            axes[0],
            "msst_ratio",
            result.worded("Spawning biomass over its lower limit"),
            result.worded("SSB / MSST"),
            "Overfished below the line",
        ),
        (
            axes[1],
            "f_ratio",
            "Fishing mortality over its upper limit",
            "F / MFMT",
            "Overfishing above the line",
        ),
    ):
        rows = result.trajectory(name)
        ribbon(each, rows.index, rows)
        limit_line(each, 1, limit)
        label(each, "Year", ratio, title)
        each.set_ylim(top=1.15 * each.get_ylim()[1])
        tame_peak(each)
        each.legend(loc="upper left", borderaxespad=0.1, handlelength=1.6)
    last = [number(result.trajectory(name)["median"].iloc[-1]) for name in ("msst_ratio", "f_ratio")]
    alt = result.worded(
        f"Two time series that end with SSB at {last[0]} times MSST and F at {last[1]} times MFMT."
    )
    yield Plot("status", "S", figure, f"The stock against today's limits. {bands(result)}", alt)


def kobe(result: Result) -> Iterator[Plot]:
    posterior, estimates = result.draws["posterior"], result.estimates
    x, y = (posterior[name].to_numpy().ravel() for name in ("msst_ratio", "f_ratio"))
    if not (np.isfinite(x) & np.isfinite(y)).any():
        return

    def reach(draws: np.ndarray, name: str) -> float:
        low, high = np.quantile(draws[np.isfinite(draws)], [0.75, 0.99])
        return 1.1 * np.nanmax([2, min(high, 2.5 * low), estimates.at[name, "mode"]])

    right, top = reach(x, "msst_ratio"), reach(y, "f_ratio")
    figure, (axes,) = panels(1, height=3.5, width=5.2)
    quadrants(axes, right, top, result.label("msst_ratio"))
    for overfished, overfishing in ((0, 0), (0, 1), (1, 0), (1, 1)):
        if result.status.p_overfished is not None:
            share = (((x < 1) == overfished) & ((y > 1) == overfishing)).mean()
            place = (0.015 if overfished else 0.985, 0.98 if overfishing else 0.015)
            sides = "left" if overfished else "right", "top" if overfishing else "bottom"
            axes.text(
                *place, chance(share), transform=axes.transAxes, ha=sides[0], va=sides[1], weight="bold"
            )
    step = max(1, len(x) // 400)
    axes.plot(x[::step], y[::step], ".", color=GREY, markersize=2.2, markeredgewidth=0, label="Draws")
    for statistic, marker, colour in (("median", "o", BLUE), ("mode", "D", INK))[not result.sampled :]:
        point = estimates.at["msst_ratio", statistic], estimates.at["f_ratio", statistic]
        axes.plot(
            *point, marker, color=colour, markeredgecolor="white", markersize=7, label=statistic.capitalize()
        )
    legend_below(figure, axes)
    caption = f"Kobe plot of current status{', showing some of the draws' if result.has_spread else ''}."
    if result.status.p_overfished is not None:
        caption += " Corners give the share of all draws in each quadrant."
    centre = [number(estimates.at[name, "median"]) for name in ("msst_ratio", "f_ratio")]
    yield Plot(
        "kobe",
        "6.6",
        figure,
        caption,
        result.worded(f"A cloud of points around SSB/MSST {centre[0]} and F/MFMT {centre[1]}."),
    )


def equilibrium(result: Result) -> Iterator[Plot]:
    present = set(result.tables.equilibrium.dropna(subset="mode")["name"])
    names = [
        name
        for name in ("spr" if "spr" in present else "ssb", "yield_per_recruit", "harvest")
        if name in present
    ]
    figure, axes = panels(len(names), columns=3, height=2.3)
    for each, name in zip(axes, names, strict=True):
        rows = select(result.tables.equilibrium, name=name)
        ribbon(each, rows["f"], rows)
        each.axvline(
            result.estimates.at["mfmt", "median"], color=RED, linestyle="--", linewidth=1, label="MFMT"
        )
        each.axvline(
            result.estimates.at["f_current", "median"],
            color=INK,
            linestyle=":",
            linewidth=1,
            label="Current F",
        )
        label_quantity(each, result, name, "F (per year)")
    legend_below(figure, axes[0])
    alt = f"Curves against F, with MFMT marked at {number(result.estimates.at['mfmt', 'median'])}."
    yield Plot(
        "equilibrium", "6.6", figure, f"The stock in equilibrium under a constant F. {bands(result)}", alt
    )


def projections(result: Result) -> Iterator[Plot]:
    scenarios = select(result.tables.projections, name="msst_ratio").groupby("label", sort=False)
    past = result.trajectory("msst_ratio").iloc[-15:]
    figure, axes = panels(len(scenarios), columns=2 if len(scenarios) < 5 else 3, height=1.9)
    for each, (name, rows) in zip(axes, scenarios, strict=True):
        ribbon(each, past.index, past, GREY, "Fitted")
        future = pd.concat([past.iloc[-1:], rows.set_index("year")])
        ribbon(each, future.index, future, BLUE, "Projected")
        limit_line(each, 1, "MSST")
        limit_line(each, 1 / result.config.stock.msst_fraction, result.worded("Reference SSB"), GREEN, ":")
        label(each, "Year", result.worded("SSB / MSST"), name)
    top = max(each.get_ylim()[1] for each in axes)
    for each in axes:
        each.set_ylim(top=top)
    legend_below(figure, axes[0])
    ends = [f"{number(rows['median'].iloc[-1])} ({name})" for name, rows in scenarios]
    caption = result.worded("Projected spawning biomass in each scenario.") + (
        " Lines are medians, within 50% and 95% intervals." if result.has_spread else ""
    )
    yield Plot(
        "projections",
        "6.8",
        figure,
        caption,
        result.worded(f"Fans of SSB/MSST whose medians end at {listing(ends)}."),
    )


def recovery(result: Result) -> Iterator[Plot]:
    if result.status.p_overfished is None:
        return
    scenarios = select(result.tables.projections, name="ssb_ratio").groupby("label", sort=False)
    figure, (axes,) = panels(1, height=2.4)
    for position, (name, rows) in enumerate(scenarios):
        axes.plot(
            rows["year"], 100 * rows["p_above_1"], marker="os^DvPX<>"[position % 9], markersize=3, label=name
        )
    axes.axhline(50, color=GREY, linestyle=":", linewidth=0.8)
    label(axes, "Year", "Chance of being rebuilt (%)")
    axes.set_ylim(0, 103)
    legend_below(figure, axes)
    ends = [f"{chance(rows['p_above_1'].iloc[-1])} ({name})" for name, rows in scenarios]
    caption = result.worded(
        "The chance of recovery: that spawning biomass is at or above its reference level."
    )
    yield Plot(
        "recovery", "6.8", figure, caption, f"Lines of probability by year that end at {listing(ends)}."
    )


def trajectories(result: Result) -> Iterator[Plot]:
    names = [
        name
        for name in ("ssb", "f", "recruits", "numbers", "total_mortality")
        if not result.trajectory(name).empty
    ]
    figure, axes = panels(len(names), height=2.2)
    for each, name in zip(axes, names, strict=True):
        rows = result.trajectory(name)
        ribbon(each, rows.index, rows, name="Median" if result.sampled else "Mode")
        if result.sampled:
            each.plot(rows.index, rows["mode"], ":", color=INK, linewidth=1, label="Mode")
        if name in ("ssb", "f"):
            limit_line(
                each, result.estimates.at["msst" if name == "ssb" else "mfmt", "median"], "MSST or MFMT"
            )
        label_quantity(each, result, name)
    legend_below(figure, axes[0])
    ssb = result.trajectory("ssb")["median"]
    alt = (
        f"Time series of {listing([result.label(n).lower() for n in names])}. "
        f"{result.label('ssb')} is lowest in {ssb.idxmin()}."
    )
    yield Plot("trajectories", "6.9", figure, f"The history of the stock. {bands(result)}", alt)


def stock_and_recruitment(result: Result) -> Iterator[Plot]:
    recruits, lag = result.trajectory("recruits"), result.recruitment_lag
    if len(recruits) <= lag or result.tables.stock_recruit["recruits"].isna().all():
        return
    spawners = result.trajectory("ssb")["mode"].to_numpy()[: len(recruits) - lag]
    figure, (axes,) = panels(1, height=2.6, width=5.2)
    curve = result.tables.stock_recruit
    axes.plot(curve["ssb"], curve["recruits"], color=BLUE, label="Stock–recruit curve")
    axes.plot(
        spawners, recruits["mode"].to_numpy()[lag:], "o", color=INK, markersize=2.5, label="Year classes"
    )
    label(
        axes,
        with_unit("Spawning biomass", result.unit("ssb")),
        with_unit("Recruits", result.unit("recruits")),
    )
    axes.set_xlim(left=0)
    axes.xaxis.set_major_formatter(IN_FULL)
    legend_below(figure, axes)
    caption = (
        f"Recruits at age {result.config.stock.first_age} against the spawning biomass that produced them, "
        "at the mode."
    )
    alt = f"Points around a curve. The most recruits arrive in {recruits['mode'].idxmax()}."
    yield Plot("stock_recruit", "6.9", figure, caption, alt)


def spr_by_year(result: Result) -> Iterator[Plot]:
    static, transitional = result.trajectory("static_spr"), result.trajectory("transitional_spr")
    if static.empty or transitional.empty:
        return
    figure, (axes,) = panels(1, height=2.4)
    ribbon(axes, static.index, static, BLUE, "Static", inner=False)
    ribbon(axes, transitional.index, transitional, AMBER, "Transitional", inner=False)
    limit_line(
        axes,
        select(result.tables.benchmarks, name="spr", benchmark=result.run.proxy)["median"].iloc[0],
        "At MFMT",
    )
    label(axes, "Year", "SPR (proportion)")
    legend_below(figure, axes)
    caption = (
        "Spawning potential ratio by year, within 95% intervals. Static SPR is the equilibrium at that "
        "year's F; transitional SPR gives each age the survival that its own cohort had."
    )
    alt = (
        f"Two lines that end at {number(static['median'].iloc[-1])} and "
        f"{number(transitional['median'].iloc[-1])}."
    )
    yield Plot("spr", "6.9", figure, caption, alt)
