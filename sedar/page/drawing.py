"""Draws a small figure in the report's style."""

from collections import defaultdict
from collections.abc import Iterator
from typing import cast

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sedar.page.plots import Panel, Plot
from sedar.report.figures import draw, style

_MOST_NAMED = 14


def drawn(plot: Plot) -> bytes:
    """As SVG."""
    return draw(_figure(plot), plot.simulated)["page"].svg


def _figure(plot: Plot) -> Iterator[style.Plot]:
    columns = min(plot.columns, len(plot.panels))
    rows = -(-len(plot.panels) // columns)
    figure = Figure(figsize=(plot.width, plot.height * rows), layout="constrained")
    for position, panel in enumerate(plot.panels, 1):
        chart = cast(style.Chart, figure.add_subplot(rows, columns, position, axes_class=style.Chart))
        chart.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
        chart.yaxis.set_major_formatter(style.IN_FULL)
        _MARKS[panel.kind](chart, panel)
        if panel.limit is not None:
            chart.limit_line(panel.limit, colour=style.GREY)
        title = f"{panel.title} (simulated)" if plot.simulated else panel.title
        chart.label_axes(panel.x, panel.y, title, whole=True)
        if position == 1 and 1 < len(panel.lines) <= _MOST_NAMED:
            style.legend_of(
                figure,
                chart.containers or chart.lines[: len(panel.lines)],
                [line.name for line in panel.lines],
            )
    yield style.Plot("page", "", figure, "", "")


def _lines(chart: style.Chart, panel: Panel) -> None:
    for line in panel.lines:
        chart.plot(line.x, line.y, marker="o" if len(line.x) < 12 else "", markersize=3)
    chart.set_ylim(top=1.08 * max(chart.get_ylim()[1], panel.limit or 0))


def _bars(chart: style.Chart, panel: Panel) -> None:
    below: dict[float, float] = defaultdict(float)
    colours = [*style.COLOURS, style.INK]
    for position, line in enumerate(panel.lines):
        shade = 1 if position < len(colours) else 0.5
        bottom = [below[year] for year in line.x]
        chart.bar(line.x, line.y, bottom=bottom, color=colours[position % len(colours)], alpha=shade)
        for year, amount in zip(line.x, line.y, strict=True):
            below[year] += amount
    chart.set_ylim(top=1.05 * max(below.values()) or 1)


def _points(chart: style.Chart, panel: Panel) -> None:
    """With one standard error either way."""
    for line in panel.lines:
        values = np.array(line.y)
        errors = values * np.minimum(line.more, 1)
        chart.vlines(line.x, values - errors, values + errors, color=style.SKY, linewidth=1)
        chart.plot(line.x, line.y, "o", color=style.BLUE, markersize=3)


def _bubbles(chart: style.Chart, panel: Panel) -> None:
    for line in panel.lines:
        areas = 40 * np.array(line.more) / (max(line.more) or 1)
        chart.scatter(line.x, line.y, areas, color=style.BLUE, alpha=0.6, linewidths=0)


_MARKS = {"lines": _lines, "bars": _bars, "points": _points, "bubbles": _bubbles}
