"""Figures that compare runs."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib import colormaps

from sedar.report import bridge
from sedar.report.figures.style import BLUE, COLOURS, IN_FULL, INK, Chart, Plot, panels, wrapped
from sedar.results.comparison import Comparison, Member
from sedar.results.result import Result
from sedar.standards.formatting import counted
from sedar.standards.quantities import QUANTITIES
from sedar.standards.status import VERDICT_OF_RATIO

_MOST_IN_LEGEND = 12


def plots(comparison: Comparison) -> Iterator[Plot]:
    runs = [(m, m.result) for m in comparison.members if m.result and m.verdict("overfished") is not None]
    if comparison.steps:
        yield _bridge(comparison)
    if runs:
        for key in comparison.keys if comparison.is_sweep else ():
            yield _against(comparison, key)
        yield _histories(comparison, runs)
        yield from [] if comparison.is_sweep else _amounts(comparison, runs)
        yield _kobe(comparison, runs)
    if finished := [(member, member.result) for member in comparison.members if member.result]:
        yield _mortalities(finished)


def _name(member: Member) -> str:
    return f"{member.number}: {member.label()}"


def _look(position: int, count: int) -> dict[str, Any]:
    colour = COLOURS[position] if count <= len(COLOURS) else colormaps["viridis"](0.9 * position / count)
    return {"color": colour, "linestyle": ("-", "--", "-.")[position % 3]}


def _legend(axes: Chart) -> None:
    handles, names = axes.get_legend_handles_labels()
    if 0 < len(names) <= _MOST_IN_LEGEND:
        names = [wrapped(name, 90) for name in names]
        columns = max(1, 85 // (max(map(len, names)) + 6))
        axes.figure.legend(handles, names, loc="outside lower center", ncols=columns)


def _against(comparison: Comparison, key: str) -> Plot:
    figure, axes = panels(4, height=1.9)
    lines, numeric = comparison.along(key), comparison.is_numeric(key)
    values = list(dict.fromkeys(member.swept[key] for member in comparison.members))
    for position, (name, line) in enumerate(lines.items()):
        runs = [(m.swept[key], m.result) for m in line if m.result and m.verdict("overfished") is not None]
        shift = 0.3 * ((position + 0.5) / len(lines) - 0.5)
        x = [float(value) if numeric else values.index(value) + shift for value, _ in runs]
        look = _look(position, len(lines))
        look.update(marker="os^Dv"[position % 5], markersize=4)
        look |= {} if numeric else {"linestyle": ""}
        for upper, lower, (ratio, verdict) in zip(axes[:2], axes[2:], VERDICT_OF_RATIO.items(), strict=True):
            median, low, high = (
                [r.estimates.at[ratio, s] for _, r in runs] for s in ("median", "lower", "upper")
            )
            upper.vlines(x, low, high, color=look["color"], alpha=0.45, linewidth=1.2)
            upper.plot(x, median, label=name or None, **look)
            chances = np.array([getattr(result.status, f"p_{verdict}") for _, result in runs], float)
            lower.plot(x, 100 * chances, clip_on=False, in_layout=False, **look)
    for upper, lower, (ratio, verdict) in zip(axes[:2], axes[2:], VERDICT_OF_RATIO.items(), strict=True):
        upper.limit_line(1)
        lower.limit_line(50)
        upper.label_axes(key, "Ratio", comparison.worded(QUANTITIES[ratio].label))
        lower.label_axes(key, "Probability (%)", verdict.capitalize())
        lower.set_ylim(0, 100)
    for chart in [] if numeric else axes:
        chart.set_xticks(range(len(values)), [wrapped(value, 50 // len(values) + 4) for value in values])
        chart.set_xlim(-0.5, len(values) - 0.5)
    _legend(axes[0])
    caption = f"Status against {key}, with 95% intervals. Dashed red lines mark where a verdict turns."
    alt = f"Two ratios and two probabilities at {counted(len(values), 'value')}."
    return Plot(f"against_{key}", "", figure, caption, alt)


def _histories(comparison: Comparison, runs: list[tuple[Member, Result]]) -> Plot:
    figure, axes = panels(2, columns=1, height=1.85)
    for chart, name in zip(axes, VERDICT_OF_RATIO, strict=True):
        for position, (member, result) in enumerate(runs):
            chart.plot(result.trajectory(name)["median"], label=_name(member), **_look(position, len(runs)))
        chart.limit_line(1, colour=INK, style=":")
        chart.label_by_year(comparison.worded(QUANTITIES[name].label))
        chart.tame_peak()
    _legend(axes[0])
    caption = "The history of the stock in each run, against that run's own limits (the dotted line)."
    if len(runs) > _MOST_IN_LEGEND:
        caption += " Colours run from dark to light in the order of the runs."
    return Plot(
        "histories", "", figure, caption, f"{counted(len(runs), 'line')} by year for each status ratio."
    )


def _amounts(comparison: Comparison, runs: list[tuple[Member, Result]]) -> Iterator[Plot]:
    """Of the quantities that all the runs have, in one unit."""
    names = [
        name
        for name in ("ssb", "recruits")
        if len({(result.label(name), result.unit(name)) for _, result in runs}) == 1
        and not any(result.trajectory(name).empty for _, result in runs)
    ]
    if not names:
        return
    figure, axes = panels(len(names), columns=1, height=1.85 if names[1:] else 2.6)
    for chart, name in zip(axes, names, strict=True):
        for position, (member, result) in enumerate(runs):
            chart.plot(result.trajectory(name)["median"], label=_name(member), **_look(position, len(runs)))
        chart.label_quantity(runs[0][1], name)
    _legend(axes[0])
    yield Plot(
        "amounts", "", figure, "The size of the stock in each run.", f"{counted(len(runs), 'line')} by year."
    )


def _bridge(comparison: Comparison) -> Plot:
    frame = bridge.steps_frame(comparison)
    figure, axes = panels(3, columns=3, height=1.0 + 0.3 * len(frame))
    for chart, (name, words) in zip(axes, bridge.names(comparison).items(), strict=True):
        values = frame[name].to_numpy(float)
        chart.plot(values, frame["step"], "o-", color=BLUE, markersize=4)
        if name != "ofl":
            chart.upright_line(1, "")
        unit = ", then ".join(frame["unit"].dropna().unique())
        chart.set(xlabel=f"OFL ({unit})" if name == "ofl" else words, ylim=(len(frame) - 0.5, -0.5))
        chart.set_xlim(0, 1.1 * np.nanmax([*values, 1e-9 if name == "ofl" else 1]))
        chart.xaxis.set_major_formatter(IN_FULL)
        chart.set_yticks(
            frame["step"], [wrapped(label, 30) if chart is axes[0] else "" for label in frame["label"]]
        )
    caption = (
        "The bridge, from the first run at the top to the second at the foot. Dashed red lines are limits."
    )
    return Plot("bridge", "", figure, caption, f"Two ratios and the OFL at {counted(len(frame), 'step')}.")


def _mortalities(runs: list[tuple[Member, Result]]) -> Plot:
    """The only figure that has the runs without a verdict."""
    figure, (axes,) = panels(1, height=3.0)
    for position, (member, result) in enumerate(runs):
        rows, look = result.trajectory("f"), _look(position, len(runs))
        name = _name(member) + (" (not determined)" if member.verdict("overfished") is None else "")
        axes.plot(rows.index, rows["median"], label=name, **look)
        if len(runs) <= 4:
            axes.fill_between(
                rows.index, rows["q25"], rows["q75"], color=look["color"], alpha=0.13, linewidth=0
            )
    axes.label_by_year("F (per year)")
    _legend(axes)
    caption = f"Fishing mortality in each run{', within 50% intervals' * (len(runs) <= 4)}."
    if len({result.config.model.name for _, result in runs}) > 1:
        caption += " Models differ in the fish that F applies to; each run's Table 6.6.1 defines it."
    return Plot("mortalities", "", figure, caption, f"{counted(len(runs), 'line')} of F by year.")


def _kobe(comparison: Comparison, runs: list[tuple[Member, Result]]) -> Plot:
    figure, (axes,) = panels(1, height=4.0, width=5.6)
    x, y = (
        np.array([r.estimates.loc[name, ["lower", "median", "upper"]] for _, r in runs], float)
        for name in VERDICT_OF_RATIO
    )
    right, top = (max(2.0, min(1.05 * np.nanmax(v), 2 * np.nanmax(v[:, 1]))) for v in (x, y))
    axes.quadrants(right, top, comparison.worded("SSB / MSST"))
    for position, (member, _) in enumerate(runs):
        colour, point = _look(position, len(runs))["color"], (x[position, 1], y[position, 1])
        axes.hlines(point[1], *x[position, ::2], color=colour, alpha=0.4, linewidth=0.9)
        axes.vlines(point[0], *y[position, ::2], color=colour, alpha=0.4, linewidth=0.9)
        axes.big_point(*point, _name(member), colour)
        axes.annotate(str(member.number), point, xytext=(4, 4), textcoords="offset points")
    _legend(axes)
    caption = "Kobe plot: the current status in each run, by its number, with 95% intervals."
    if np.nanmax(x) > axes.get_xlim()[1] or np.nanmax(y) > axes.get_ylim()[1]:
        caption += " Some run off the plot; Table 1 has them whole."
    return Plot("kobe", "", figure, caption, f"{counted(len(runs), 'point')} on four coloured quadrants.")
