"""One sample of ages or lengths: its fit in each year, and its residuals as bubbles."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from sedar.report.figures.style import BLUE, GREY, IN_FULL, RED, TALLEST, legend_of, panels
from sedar.standards.exhibits import Pane

_MOST_COLUMNS, _MOST_ROWS = 6, 5
_WIDE, _HIGH = 0.88, 0.72  # the shares of a year's cell that its histogram may fill
_LARGEST = 4.0  # the residual of the largest bubble
_UNSEEN = 0.05  # a residual whose bubble would be too small to see


def by_year(pane: Pane) -> Iterator[Figure]:
    count = len(pane.marks[0].y)
    for years in np.array_split(np.arange(count), math.ceil(count / (_MOST_COLUMNS * _MOST_ROWS))):
        yield _grid(pane, years)


def _grid(pane: Pane, years: np.ndarray) -> Figure:
    """The years at these positions, down the columns. They share one panel, as a panel each is far slower."""
    observed, fitted = pane.marks
    middles = np.array(observed.x, float)
    edges = _edges(middles)
    shares = np.array(observed.z, float)
    expected = np.array(fitted.z, float)
    top = max(shares.max(), expected.max())
    rows = min(math.ceil(len(years) / 4), _MOST_ROWS)
    columns = math.ceil(len(years) / rows)

    def across(x: np.ndarray, column: int) -> np.ndarray:
        return column + _WIDE * (x - edges[0]) / np.ptp(edges)

    def up(share: np.ndarray, row: int) -> np.ndarray:
        return rows - 1 - row + _HIGH * share / top

    figure, (axes,) = panels(1, height=min(1.1 + 0.75 * rows, TALLEST))
    outlines = []
    curves: list[np.ndarray] = []
    for cell, year in enumerate(years):
        column, row = divmod(cell, rows)
        steps = np.pad(np.repeat(shares[year], 2), 1)
        outlines.append([across(np.repeat(edges, 2), column), up(steps, row)])
        curves += [np.stack([across(middles, column), up(expected[year], row)]), np.full((2, 1), np.nan)]
        axes.text(column + _WIDE, rows - row - 0.2, observed.names[year], ha="right", fontsize=7.5)
    bars = axes.fill(*(side for pair in outlines for side in pair), color=GREY, alpha=0.45, linewidth=0.4)
    (line,) = axes.plot(*np.hstack(curves), "-", color=BLUE, linewidth=0.9)

    x_ticks = _ticks(MaxNLocator(4, integer=pane.x_is == "age", steps=[1, 2, 5, 10]), edges[0], edges[-1])
    y_ticks = _ticks(MaxNLocator(3, steps=[1, 2, 5, 10]), 0, top)[[0, -1]]
    x_places = np.concatenate([across(x_ticks, column) for column in range(columns)])
    y_places = np.concatenate([up(y_ticks, row) for row in range(rows)])
    axes.label_axes(pane.x, pane.y, pane.title)
    axes.set_xticks(x_places, [IN_FULL(tick) for tick in x_ticks] * columns, fontsize=8)
    axes.set_yticks(y_places, [IN_FULL(tick) for tick in y_ticks] * rows, fontsize=8)
    axes.set(xlim=(-0.04, columns - 1 + _WIDE + 0.02), ylim=(0, rows + 0.02))
    legend_of(figure, [bars[0], line], [observed.label, fitted.label])
    return figure


def _edges(middles: np.ndarray) -> np.ndarray:
    """Halfway between the middles, and as far beyond those at the ends."""
    return np.convolve(np.pad(middles, 1, "reflect", reflect_type="odd"), [0.5, 0.5], "valid")


def _ticks(locator: MaxNLocator, low: float, high: float) -> np.ndarray:
    ticks = np.asarray(locator.tick_values(low, high))
    return ticks[(ticks >= low) & (ticks <= high)]


def bubbles(pane: Pane) -> Iterator[Figure]:
    """With the years across, so that a year class runs up a diagonal."""
    (mark,) = pane.marks
    classes, years = np.meshgrid(np.array(mark.x, float), np.array(mark.y, float))
    residuals = np.array(mark.z, float)
    height = 2.9 if len(mark.x) <= 16 else TALLEST
    figure, (axes,) = panels(1, height=height)
    # The largest bubble is a little wider than the space between its neighbours, in points.
    room = 72 * min(6 / (np.ptp(years) + 2), (height - 1) / len(mark.x))
    widest = float(np.clip(1.4 * room, 7, 14))

    def area(residual: np.ndarray | float) -> np.ndarray:
        return widest**2 * np.minimum(np.abs(residual), _LARGEST) / _LARGEST

    keys = []
    for sign, face, edge in ((-1, "none", RED), (1, BLUE, BLUE)):
        shown = sign * residuals > _UNSEEN
        sizes = area(residuals[shown])
        axes.scatter(years[shown], classes[shown], sizes, facecolors=face, edgecolors=edge, linewidths=0.6)
        keys += [
            Line2D([], [], ls="", marker="o", markersize=np.sqrt(area(size)), mfc=face, mec=edge, mew=0.6)
            for size in (1, 2, _LARGEST)[::sign]
        ]
    edges = _edges(classes[0])
    axes.set_xlim(years.min() - 1, years.max() + 1)
    axes.set_ylim(edges[0] - 0.02 * np.ptp(edges), edges[-1] + 0.02 * np.ptp(edges))
    axes.yaxis.set_major_locator(MaxNLocator(7, integer=pane.x_is == "age", steps=[1, 2, 5, 10]))
    axes.label_by_year(pane.x, pane.title, from_zero=False)
    legend_of(figure, keys, [f"−{_LARGEST:g} or less", "−2", "−1", "1", "2", f"{_LARGEST:g} or more"], 6)
    yield figure


# By the style of a pane's first mark: the panes that take whole figures.
WHOLE_FIGURES: dict[str, Callable[[Pane], Iterator[Figure]]] = {"histograms": by_year, "bubbles": bubbles}
