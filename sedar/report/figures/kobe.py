"""The Kobe plot: today's status, and the path by which the stock came to it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sedar.report.figures.style import BLUE, GREY, INK, Chart, Plot, legend_of, panels
from sedar.results.result import Result
from sedar.standards.formatting import chance, number

_RATIOS = ("msst_ratio", "f_ratio")
_APART = 0.13  # the least distance between two years that are named, as a share of the panel


def kobe(result: Result) -> Iterator[Plot]:
    x, y = (result.draws["posterior"][name].to_numpy().ravel() for name in _RATIOS)
    if not (np.isfinite(x) & np.isfinite(y)).any():
        return
    path = pd.DataFrame({name: result.trajectory(name)["median"] for name in _RATIOS}).dropna()
    has_path = len(path.drop_duplicates()) > 1
    figure, axes = panels(2, height=3.3) if has_path else panels(1, height=3.5, width=5.2)
    _today(axes[0], result, x, y)
    caption = f"Kobe plot of current status{', showing some of the draws' if result.has_spread else ''}."
    if result.status.p_overfished is not None:
        caption += " Corners give the share of all draws in each quadrant."
    centre = [number(result.estimates.at[name, "median"]) for name in _RATIOS]
    alt = f"A cloud of points around SSB/MSST {centre[0]} and F/MFMT {centre[1]}."
    if has_path:
        _years(axes[1], result, path)
        axes[0].set_title("Current status")
        each = "each year's median" if result.sampled else "each year at the mode"
        caption += f" On the right, on its own scales, is {each} against today's limits."
        first = [number(ratio) for ratio in path.iloc[0]]
        alt += f" A path leads there from SSB/MSST {first[0]} and F/MFMT {first[1]} in {path.index[0]}."
    named = [line for chart in axes for line in chart.lines if not str(line.get_label()).startswith("_")]
    legend_of(figure, named, [str(line.get_label()) for line in named])
    yield Plot("kobe", "6.6", figure, caption, result.worded(alt))


def _today(axes: Chart, result: Result, x: np.ndarray, y: np.ndarray) -> None:
    def reach(draws: np.ndarray, name: str) -> float:
        low, high = np.quantile(draws[np.isfinite(draws)], [0.75, 0.99])
        return 1.1 * np.nanmax([2, min(high, 2.5 * low), result.estimates.at[name, "mode"]])

    axes.quadrants(reach(x, "msst_ratio"), reach(y, "f_ratio"), result.label("msst_ratio"))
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
    axes.centres(result, *_RATIOS)


def _years(axes: Chart, result: Result, path: pd.DataFrame) -> None:
    right, top = 1.1 * np.maximum(path.max(), 2)
    axes.quadrants(right, top, result.label("msst_ratio"))
    axes.set_title("The path of the years")
    axes.tame_peak()
    axes.set_ylim(0, top)
    axes.plot(
        *path.to_numpy().T, "o-", color=INK, linewidth=0.7, markersize=1.8, clip_on=False, label="Years"
    )
    last_x, last_y = path.iloc[-1]
    axes.big_point(last_x, last_y, f"{path.index[-1]}", BLUE, "s")
    # The last year and the first are named, and then the round years that have room.
    places = pd.DataFrame((axes.transData - axes.transAxes).transform(path.to_numpy()), path.index)
    named: list[int] = []
    round_years = [year for step in (10, 5) for year in path.index if year % step == 0]
    for year in (path.index[-1], path.index[0], *round_years):
        if all(np.hypot(*(places.loc[year] - places.loc[other])) > _APART for other in named):
            named.append(year)
            is_right = places.at[year, 0] > 0.8
            axes.annotate(
                str(year),
                tuple(path.loc[year]),
                (-3 if is_right else 4, 4),
                textcoords="offset points",
                ha="right" if is_right else "left",
                fontsize=8,
                bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5},
            )
