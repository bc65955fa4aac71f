"""One look for every figure, and the marks that several of them share."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import FuncFormatter, MaxNLocator

from sedar.results.result import Result

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, RED, GREEN, AMBER, PINK, SKY = COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
)
INK, GREY = "#1d2733", "#6b7785"
WIDTH = 6.7  # inches: that of the text

# A figure cannot be broken. With its caption this is half a page, so none leaves a larger gap before it.
TALLEST = 3.7
_LETTERS_AN_INCH = 17
_MOST_LINES = 3  # of a label, unless it is no longer than the next
_ALWAYS_WHOLE = 100  # letters

T = TypeVar("T")
IN_FULL = FuncFormatter(lambda value, _: f"{round(value, 12):,.12g}".replace("-", "−"))

STYLE: dict[str, Any] = {
    "font.family": ["STIXGeneral", "serif"],
    "font.serif": ["Times New Roman", "STIXGeneral"],
    "font.size": 9,
    "text.parse_math": False,
    "text.color": INK,
    "svg.fonttype": "none",
    "svg.hashsalt": "sedar",
    "axes.prop_cycle": cycler(linestyle=["-", "--", ":"]) * cycler(color=[*COLOURS, INK]),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.titlesize": 9.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.xmargin": 0.02,
    "axes.formatter.useoffset": False,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "lines.linewidth": 1.4,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
}


class Plot(NamedTuple):
    key: str
    section: str
    figure: Figure
    caption: str
    alt: str  # what the figure shows, for a reader who cannot see it


def panels(
    count: int, columns: int = 2, height: float = 2.1, width: float = WIDTH
) -> tuple[Figure, list[Axes]]:
    columns = min(3 if columns == 2 and count > 4 else columns, count)
    rows = -(-count // columns)
    figure = Figure(figsize=(width, min(height * rows, TALLEST)), layout="constrained")
    axes = [figure.add_subplot(rows, columns, position + 1) for position in range(count)]
    for each in axes:
        each.xaxis.set_major_locator(MaxNLocator(6 if columns < 3 else 4, steps=[1, 2, 5, 10]))
        each.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
        each.yaxis.set_major_formatter(IN_FULL)
    return figure, axes


def in_parts(
    items: Iterable[T], height: float, columns: int = 2, most: int = 6
) -> Iterator[tuple[Figure, list[tuple[Axes, T]]]]:
    """A panel for each item, in as many figures as they need. Plots of one key continue each other."""
    every = list(items)
    parts = -(-len(every) // most)
    across = columns if parts < 2 else max(columns, min(most // 2, 3))
    for start in range(0, len(every), most):
        own = every[start : start + most]
        figure, axes = panels(len(own) if parts < 2 else max(len(own), across), across, height)
        for spare in axes[len(own) :]:
            spare.set_axis_off()
        yield figure, list(zip(axes, own, strict=False))


def label(axes: Axes, x: str, y: str, title: str = "", from_zero: bool = True) -> None:
    """Each label is wrapped to the length of its side."""
    grid, figure = axes.get_gridspec(), axes.get_figure(root=True)
    assert grid and figure
    width, height = figure.get_size_inches() / (grid.ncols, grid.nrows)
    axes.set_xlabel(wrapped(x, int(_LETTERS_AN_INCH * (width - 0.5))))
    axes.set_ylabel(wrapped(y, int(_LETTERS_AN_INCH * (height - 0.45))))
    axes.set_title(wrapped(title, int(0.9 * _LETTERS_AN_INCH * (width - 0.6))))
    if x.startswith(("Year", "Age")):
        axes.xaxis.set_major_locator(MaxNLocator(4 if width < 2.5 else 7, integer=True, steps=[1, 2, 5, 10]))
    if from_zero:
        axes.set_ylim(bottom=0)


def wrapped(text: str, letters: int) -> str:
    """Cut short where it would leave no room for the plot. The tables give every name in full."""
    lines = textwrap.wrap(text, letters)
    if len(lines) <= _MOST_LINES or len(text) <= _ALWAYS_WHOLE:
        return "\n".join(lines)
    return "\n".join(lines[:_MOST_LINES]) + "…"


def label_quantity(axes: Axes, result: Result, name: str, x: str = "Year") -> None:
    """The quantity as the title, and its unit on the axis."""
    unit = result.unit(name) or "proportion"
    label(axes, x, unit if len(unit) <= 2 else unit[0].upper() + unit[1:], result.label(name))


def ribbon(
    axes: Axes, x: Any, rows: pd.DataFrame, colour: str = BLUE, name: str | None = None, inner: bool = True
) -> None:
    """The median within its 95% and, if `inner`, 50% intervals."""
    # An interval without end is drawn well above the rest.
    upper = rows["upper"].fillna(2 * rows["q75"].max())
    axes.fill_between(x, rows["lower"], upper, color=colour, alpha=0.14, linewidth=0)
    if inner:
        axes.fill_between(x, rows["q25"], rows["q75"], color=colour, alpha=0.2, linewidth=0)
    axes.plot(x, rows["median"], "-", color=colour, label=name)


def limit_line(axes: Axes, level: float, name: str, colour: str = RED, style: str = "--") -> None:
    axes.axhline(level, color=colour, linestyle=style, linewidth=1, label=name)


def legend_below(figure: Figure, axes: Axes, columns: int = 5) -> None:
    legend_of(figure, *axes.get_legend_handles_labels(), columns)


def legend_of(figure: Figure, marks: Sequence[Any], names: Sequence[str], columns: int = 5) -> None:
    """In fewer columns, if the names need the room."""
    room, mark = int(_LETTERS_AN_INCH * figure.get_figwidth()), 10
    shown = [wrapped(name, room // 2 - mark) for name in names]

    def length(columns: int) -> int:
        widths = [max(map(len, name.split("\n"))) + mark for name in shown]
        return sum(part.max(initial=0) for part in np.array_split(np.array(widths, int), columns))

    fitting = next((count for count in range(columns, 1, -1) if length(count) <= room), 1)
    figure.legend(marks, shown, loc="outside lower center", ncols=fitting)


def bands(result: Result) -> str:
    centre = "posterior medians" if result.sampled else "the mode"
    return f"Lines are {centre}{', within 50% and 95% intervals' if result.has_spread else ''}."


def tame_peak(axes: Axes) -> None:
    """A square-root scale keeps a limit at 1 in sight below a high peak."""
    top = axes.get_ylim()[1]
    if top > 11.5:
        axes.set_yscale("function", functions=(lambda y: np.sqrt(np.abs(y)), np.square))
        ticks = [tick for tick in (0, 1, 5, 10, 25, 50, 100, 250, 500, 1000) if tick < 1.2 * top]
        axes.set_yticks(ticks, map(str, ticks))
        axes.set(ylim=(0, 1.2 * top), ylabel=f"{axes.get_ylabel()}\n(root scale)")


def quadrants(axes: Axes, right: float, top: float, biomass_ratio: str) -> None:
    """The ground of a Kobe plot."""
    for overfished, overfishing, colour in ((0, 0, GREEN), (0, 1, AMBER), (1, 0, AMBER), (1, 1, RED)):
        corner = (0 if overfished else 1, 1 if overfishing else 0)
        size = (1 if overfished else right - 1, top - 1 if overfishing else 1)
        axes.add_patch(Rectangle(corner, *size, color=colour, alpha=0.16, linewidth=0))
    axes.set(xlim=(0, right), ylim=(0, top))
    label(axes, f"{biomass_ratio} (overfished below 1)", "F / MFMT (overfishing above 1)")
