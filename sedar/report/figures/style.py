"""One look for every figure, and `Chart`, which draws the marks that several of them share."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
import pandas as pd
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import FuncFormatter, MaxNLocator

from sedar.results.result import Result
from sedar.standards.formatting import sentence

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9")
BLUE, RED, GREEN, AMBER, PINK, SKY = COLOURS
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


class Chart(Axes):
    """One panel of a figure."""

    figure: Figure

    def ribbon(
        self, x: Any, rows: pd.DataFrame, colour: str = BLUE, name: str | None = None, inner: bool = True
    ) -> None:
        """The median within its 95% and, if `inner`, 50% intervals."""
        # An interval without end is drawn well above the rest.
        upper = rows["upper"].fillna(2 * rows["q75"].max())
        self.fill_between(x, rows["lower"], upper, color=colour, alpha=0.14, linewidth=0)
        if inner:
            self.fill_between(x, rows["q25"], rows["q75"], color=colour, alpha=0.2, linewidth=0)
        self.plot(x, rows["median"], "-", color=colour, label=name)

    def points(self, x: Any, y: Any, name: str | None = None) -> None:
        self.plot(x, y, "o", color=INK, markersize=2.5, label=name)

    def big_point(self, x: float, y: float, name: str, colour: Any, marker: str = "o") -> None:
        self.plot(x, y, marker, color=colour, markeredgecolor="white", markersize=7, label=name)

    def centres(self, result: Result, x: str, y: str) -> None:
        """Marks the median and the mode of two estimates."""
        pair = result.estimates.loc[[x, y]]
        if result.sampled:
            self.big_point(pair.at[x, "median"], pair.at[y, "median"], "Median", BLUE)
        if result.has_mode:
            self.big_point(pair.at[x, "mode"], pair.at[y, "mode"], "Mode", INK, "D")

    def limit_line(self, y: float, name: str = "", colour: str = RED, style: str = "--") -> None:
        self.axhline(y, color=colour, linestyle=style, linewidth=1, label=name)

    def upright_line(self, x: float, name: str, colour: str = RED, style: str = "--") -> None:
        self.axvline(x, color=colour, linestyle=style, linewidth=1, label=name)

    def quadrants(self, right: float, top: float, biomass_ratio: str) -> None:
        """The ground of a Kobe plot."""
        for overfished, overfishing, colour in ((0, 0, GREEN), (0, 1, AMBER), (1, 0, AMBER), (1, 1, RED)):
            corner = (0 if overfished else 1, 1 if overfishing else 0)
            size = (1 if overfished else right - 1, top - 1 if overfishing else 1)
            self.add_patch(Rectangle(corner, *size, color=colour, alpha=0.16, linewidth=0))
        self.set(xlim=(0, right), ylim=(0, top))
        self.label_axes(f"{biomass_ratio} (overfished below 1)", "F / MFMT (overfishing above 1)")

    def label_axes(
        self, x: str, y: str, title: str = "", from_zero: bool = True, whole: bool = False
    ) -> None:
        """Each label is wrapped to the length of its side. If `whole`, x has ticks only at whole numbers."""
        grid = self.get_gridspec()
        assert grid
        width, height = self.figure.get_size_inches() / (grid.ncols, grid.nrows)
        self.set_xlabel(wrapped(x, int(_LETTERS_AN_INCH * (width - 0.5))))
        self.set_ylabel(wrapped(y, int(_LETTERS_AN_INCH * (height - 0.45))))
        self.set_title(wrapped(title, int(0.9 * _LETTERS_AN_INCH * (width - 0.6))))
        if whole:
            ticks = MaxNLocator(4 if width < 2.5 else 7, integer=True, steps=[1, 2, 5, 10])
            self.xaxis.set_major_locator(ticks)
        if from_zero:
            self.set_ylim(bottom=0)

    def label_by_year(self, y: str, title: str = "", from_zero: bool = True) -> None:
        self.label_axes("Year", y, title, from_zero, whole=True)

    def label_quantity(self, result: Result, name: str, x: str = "Year", whole: bool = True) -> None:
        """The quantity as the title, and its unit on the axis."""
        unit = result.unit(name) or "proportion"
        self.label_axes(x, unit if len(unit) <= 2 else sentence(unit), result.label(name), whole=whole)

    def tame_peak(self) -> None:
        """A square-root scale keeps a limit at 1 in sight below a high peak."""
        top = self.get_ylim()[1]
        if top > 11.5:
            self.set_yscale("function", functions=(lambda y: np.sqrt(np.abs(y)), np.square))
            ticks = [tick for tick in (0, 1, 5, 10, 25, 50, 100, 250, 500, 1000) if tick < 1.2 * top]
            self.set_yticks(ticks, map(str, ticks))
            self.set(ylim=(0, 1.2 * top), ylabel=f"{self.get_ylabel()}\n(root scale)")

    def legend_below(self, columns: int = 5) -> None:
        """Names this panel's marks, below the whole figure."""
        legend_of(self.figure, *self.get_legend_handles_labels(), columns)


def panels(
    count: int, columns: int = 2, height: float = 2.1, width: float = WIDTH
) -> tuple[Figure, list[Chart]]:
    columns = min(3 if columns == 2 and count > 4 else columns, count)
    rows = -(-count // columns)
    figure = Figure(figsize=(width, min(height * rows, TALLEST)), layout="constrained")
    charts = [figure.add_subplot(rows, columns, position + 1, axes_class=Chart) for position in range(count)]
    for chart in charts:
        chart.xaxis.set_major_locator(MaxNLocator(6 if columns < 3 else 4, steps=[1, 2, 5, 10]))
        chart.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
        chart.yaxis.set_major_formatter(IN_FULL)
    return figure, cast(list[Chart], charts)


def in_parts(
    items: Iterable[T], height: float, columns: int = 2, most: int = 6
) -> Iterator[tuple[Figure, list[tuple[Chart, T]]]]:
    """A panel for each item, in as many figures as they need. Plots of one key continue each other."""
    every = list(items)
    parts = -(-len(every) // most)
    across = columns if parts < 2 else max(columns, min(most // 2, 3))
    for start in range(0, len(every), most):
        part = every[start : start + most]
        figure, charts = panels(len(part) if parts < 2 else max(len(part), across), across, height)
        for spare in charts[len(part) :]:
            spare.set_axis_off()
        yield figure, list(zip(charts, part, strict=False))


def wrapped(text: str, letters: int) -> str:
    """Cut short where it would leave no room for the plot. The tables give every name in full."""
    lines = textwrap.wrap(text, letters)
    if len(lines) <= _MOST_LINES or len(text) <= _ALWAYS_WHOLE:
        return "\n".join(lines)
    return "\n".join(lines[:_MOST_LINES]) + "…"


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
