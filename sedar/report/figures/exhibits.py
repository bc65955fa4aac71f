"""Figures that a model or a preparation of data described."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from sedar.report.figures import style
from sedar.report.figures.compositions import WHOLE_FIGURES
from sedar.report.figures.style import Chart, Plot
from sedar.results.result import Result
from sedar.standards.exhibits import Mark, Pane


def exhibits(result: Result) -> Iterator[Plot]:
    for exhibit in result.run.exhibits:
        for figure in _figures(exhibit.panes):
            yield Plot(f"exhibit_{exhibit.key}", exhibit.section, figure, exhibit.caption, exhibit.alt)


def _figures(panes: list[Pane]) -> Iterator[Figure]:
    if panes and panes[0].marks and (draw := WHOLE_FIGURES.get(panes[0].marks[0].style)):
        yield from draw(panes[0])
        return
    for figure, part in style.in_parts(panes, 2.7 if len(panes) < 3 else 1.8):
        legend: dict[str, Any] = {}
        for chart, pane in part:
            drawn = [(mark.label, _draw(chart, mark, position)) for position, mark in enumerate(pane.marks)]
            if pane.own_legend:
                labels, lines = zip(*drawn, strict=True)
                chart.legend(lines, labels, loc="lower right", fontsize=7.5, labelspacing=0.2)
            else:
                legend |= {label: look for label, look in drawn if label and label not in legend}
            chart.label_axes(pane.x, pane.y, pane.title, pane.from_zero, whole=pane.x_is != "other")
            if pane.x_is != "year":
                chart.xaxis.set_major_formatter(style.IN_FULL)
        if legend:
            style.legend_of(figure, list(legend.values()), list(legend), 4)
        yield figure


def _draw(axes: Chart, mark: Mark, position: int) -> Any:
    x, y = np.array(mark.x, float), np.array(mark.y, float)
    if mark.style == "contours":
        lines = axes.contour(x, y, np.array(mark.z, float), levels=9, colors=style.BLUE, linewidths=0.8)
        return axes.clabel(lines, fontsize=7.5, fmt="%g")
    if mark.style == "bars":
        gaps = np.pad(np.diff(x), 1, "edge") if len(x) > 1 else np.ones(2)
        return axes.bar(x, y, width=0.8 * np.minimum(gaps[:-1], gaps[1:]), color=style.GREY, alpha=0.45)
    looks: dict[str, dict[str, Any]] = {
        "line": {
            "color": style.COLOURS[position % len(style.COLOURS)],
            "linestyle": ("-", "--", "-.")[position // len(style.COLOURS) % 3],
        },
        "guide": {"color": style.RED, "linestyle": "--", "linewidth": 1},
        "points": {"color": style.INK, "linestyle": "", "marker": "o", "markersize": 3 if len(x) > 1 else 6},
        "path": {"color": style.BLUE, "linestyle": "-", "linewidth": 0.6, "marker": "o", "markersize": 3},
    }
    return axes.plot(x, y, **looks[mark.style])[0]
