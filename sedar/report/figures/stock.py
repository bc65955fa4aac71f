"""Figures of the stock's history, status and future."""

from collections.abc import Iterator

import pandas as pd

from sedar.report.figures.style import AMBER, BLUE, GREEN, GREY, IN_FULL, INK, Plot, bands, panels
from sedar.results.result import Result, select
from sedar.standards.formatting import chance, listing, number, with_unit


def status_history(result: Result) -> Iterator[Plot]:
    figure, axes = panels(2, height=1.9)
    words = {
        "msst_ratio": (result.worded("Spawning biomass over its lower limit"), "Overfished below the line"),
        "f_ratio": ("Fishing mortality over its upper limit", "Overfishing above the line"),
    }
    for chart, (name, (title, limit)) in zip(axes, words.items(), strict=True):
        rows = result.trajectory(name)
        chart.ribbon(rows.index, rows)
        chart.limit_line(1, limit)
        chart.label_by_year(result.label(name), title)
        chart.set_ylim(top=1.15 * chart.get_ylim()[1])
        chart.tame_peak()
        chart.legend(loc="upper left", borderaxespad=0.1, handlelength=1.6)
    last = [number(result.trajectory(name)["median"].iloc[-1]) for name in ("msst_ratio", "f_ratio")]
    alt = result.worded(
        f"Two time series that end with SSB at {last[0]} times MSST and F at {last[1]} times MFMT."
    )
    yield Plot("status", "S", figure, f"The stock against today's limits. {bands(result)}", alt)


def members(result: Result) -> Iterator[Plot]:
    figure, axes = panels(2, height=2.3)
    for chart, name in zip(axes, ("msst_ratio", "f_ratio"), strict=True):
        pooled = result.trajectory(name)
        chart.ribbon(pooled.index, pooled, GREY, "Ensemble")
        for model, member in result.members.items():
            label = model + (" (not determined)" if member.status.overfished is None else "")
            chart.plot(member.trajectory(name)["median"], label=label, linewidth=1.1)
        chart.limit_line(1, colour=INK, style=":")
        chart.label_by_year(result.label(name))
        chart.tame_peak()
    axes[0].legend_below()
    caption = "Each model's median against its own limits, over the ensemble's 50% and 95% intervals."
    yield Plot("members", "6.9", figure, caption, f"A line by year for each of {listing(result.members)}.")


def equilibrium(result: Result) -> Iterator[Plot]:
    present = set(result.tables.equilibrium.dropna(subset="mode")["name"])
    wanted = ("spr" if "spr" in present else "ssb", "yield_per_recruit", "harvest")
    names = [name for name in wanted if name in present]
    mfmt, f_current = result.estimates.loc[["mfmt", "f_current"], "median"]
    figure, axes = panels(len(names), columns=3, height=2.3)
    for chart, name in zip(axes, names, strict=True):
        rows = select(result.tables.equilibrium, name=name)
        chart.ribbon(rows["f"], rows)
        chart.upright_line(mfmt, "MFMT")
        chart.upright_line(f_current, "Current F", INK, ":")
        chart.label_quantity(result, name, "F (per year)", whole=False)
    axes[0].legend_below()
    caption = f"The stock in equilibrium under a constant F. {bands(result)}"
    alt = f"Curves against F, with MFMT marked at {number(mfmt)}."
    yield Plot("equilibrium", "6.6", figure, caption, alt)


def projections(result: Result) -> Iterator[Plot]:
    scenarios = select(result.tables.projections, name="msst_ratio").groupby("label", sort=False)
    past = result.trajectory("msst_ratio").iloc[-15:]
    figure, axes = panels(len(scenarios), columns=2 if len(scenarios) < 5 else 3, height=1.9)
    for chart, (name, rows) in zip(axes, scenarios, strict=True):
        chart.ribbon(past.index, past, GREY, "Fitted")
        future = pd.concat([past.iloc[-1:], rows.set_index("year")])
        chart.ribbon(future.index, future, BLUE, "Projected")
        chart.limit_line(1, "MSST")
        chart.limit_line(1 / result.config.stock.msst_fraction, result.worded("Reference SSB"), GREEN, ":")
        chart.label_by_year(result.worded("SSB / MSST"), name)
    top = max(chart.get_ylim()[1] for chart in axes)
    for chart in axes:
        chart.set_ylim(top=top)
    axes[0].legend_below()
    ends = [f"{number(rows['median'].iloc[-1])} ({name})" for name, rows in scenarios]
    caption = result.worded("Projected spawning biomass in each scenario.") + (
        " Lines are medians, within 50% and 95% intervals." if result.has_spread else ""
    )
    caption += _on_the_abc(result)
    alt = result.worded(f"Fans of SSB/MSST whose medians end at {listing(ends)}.")
    yield Plot("projections", "6.8", figure, caption, alt)


def _on_the_abc(result: Result) -> str:
    words = " The ABC's catches are fixed today and never corrected, but an F follows the true stock."
    return words if result.has_spread and (result.tables.projections["scenario"] == "abc").any() else ""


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
    axes.label_by_year("Chance of being rebuilt (%)")
    axes.set_ylim(0, 103)
    axes.legend_below()
    ends = [f"{chance(rows['p_above_1'].iloc[-1])} ({name})" for name, rows in scenarios]
    caption = "The chance of recovery: that spawning biomass is at or above its reference level."
    caption += _on_the_abc(result)
    alt = f"Lines of probability by year that end at {listing(ends)}."
    yield Plot("recovery", "6.8", figure, result.worded(caption), alt)


def trajectories(result: Result) -> Iterator[Plot]:
    wanted = ("ssb", "f", "recruits", "numbers", "total_mortality")
    names = [name for name in wanted if not result.trajectory(name).empty]
    figure, axes = panels(len(names), height=2.2)
    for chart, name in zip(axes, names, strict=True):
        rows = result.trajectory(name)
        chart.ribbon(rows.index, rows, name="Median" if result.sampled else "Mode")
        if result.sampled and result.has_mode:
            chart.plot(rows.index, rows["mode"], ":", color=INK, linewidth=1, label="Mode")
        if name in ("ssb", "f"):
            chart.limit_line(
                result.estimates.at["msst" if name == "ssb" else "mfmt", "median"], "MSST or MFMT"
            )
        chart.label_quantity(result, name)
    axes[0].legend_below()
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
    axes.points(spawners, recruits["mode"].to_numpy()[lag:], "Year classes")
    x = with_unit("Spawning biomass", result.unit("ssb"))
    axes.label_axes(x, result.label_with_unit("recruits"))
    axes.set_xlim(left=0)
    axes.xaxis.set_major_formatter(IN_FULL)
    axes.legend_below()
    caption = (
        f"Recruits at age {result.config.stock.first_age} against the spawning biomass that produced them, "
        "at the mode."
    )
    alt = f"Points around a curve. The most recruits arrive in {recruits['mode'].idxmax()}."
    yield Plot("stock_recruit", "6.9", figure, caption, alt)


def recruitment_deviations(result: Result) -> Iterator[Plot]:
    rows = result.trajectory("recruitment_deviations")
    if rows.empty or not (rows[["median", "lower", "upper"]].std() > 1e-9).any():
        return
    figure, (axes,) = panels(1, height=2.2)
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.ribbon(rows.index, rows)
    axes.label_by_year("Deviation (log scale)", from_zero=False)
    caption = (
        "Recruitment deviations: the logarithm of each year's recruits over the number that the model "
        f"otherwise expects, with any bias correction. {bands(result)}"
    )
    centre = rows["median"]
    alt = f"A line around zero by year, highest in {centre.idxmax()} and lowest in {centre.idxmin()}."
    yield Plot("deviations", "6.9", figure, caption, alt)


def spr_by_year(result: Result) -> Iterator[Plot]:
    static, transitional = result.trajectory("static_spr"), result.trajectory("transitional_spr")
    if static.empty or transitional.empty:
        return
    figure, (axes,) = panels(1, height=2.4)
    axes.ribbon(static.index, static, BLUE, "Static", inner=False)
    axes.ribbon(transitional.index, transitional, AMBER, "Transitional", inner=False)
    at_mfmt = select(result.tables.benchmarks, name="spr", benchmark=result.run.proxy)
    axes.limit_line(at_mfmt["median"].iloc[0], "At MFMT")
    axes.label_by_year("SPR (proportion)")
    axes.legend_below()
    caption = (
        "Spawning potential ratio by year, within 95% intervals. Static SPR is the equilibrium at that "
        "year's F; transitional SPR gives each age the survival that its own cohort had."
    )
    ends = [number(rows["median"].iloc[-1]) for rows in (static, transitional)]
    alt = f"Two lines that end at {listing(ends)}."
    yield Plot("spr", "6.9", figure, caption, alt)
