"""The report's figures, in order and numbered within their sections."""

import io
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import matplotlib.style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from sedar.report.figures import alternatives, checks, data, exhibits, harvest, kobe, parts, robustness, stock
from sedar.report.figures.slim import slimmed
from sedar.report.figures.style import STYLE, Plot
from sedar.report.markup import data_url
from sedar.report.members import built
from sedar.report.pdf import frame
from sedar.results.result import Result
from sedar.runtime.shared import ignoring_warnings, one_at_a_time

_DOTS_PER_INCH = 200
_BUILDERS = (
    stock.status_history,
    data.life_history,
    data.catch,
    data.indices,
    data.selectivity,
    checks.index_fits,
    checks.residuals,
    robustness.hindcast,
    checks.traces,
    robustness.profiles,
    checks.priors_and_posteriors,
    kobe.kobe,
    parts.stocks,
    stock.equilibrium,
    robustness.sensitivities,
    stock.projections,
    stock.recovery,
    alternatives.alternatives,
    stock.trajectories,
    parts.fleets,
    stock.stock_and_recruitment,
    stock.spr_by_year,
    data.harvest_against_catch,
    checks.retrospective,
    checks.published,
    harvest.harvest_rate,
    harvest.msy_and_its_rate,
    exhibits.exhibits,
    stock.recruitment_deviations,
)
# An ensemble's report has these of the whole, then those of its lead, then those of each member.
_OF_ENSEMBLE = (
    stock.status_history,
    kobe.kobe,
    stock.projections,
    stock.recovery,
    alternatives.alternatives,
    stock.trajectories,
    stock.members,
)
_OF_LEAD = (data.life_history, data.catch, data.indices)
_OF_MEMBER = (data.selectivity, checks.index_fits, checks.residuals, checks.retrospective, exhibits.exhibits)


@dataclass(frozen=True)
class Drawing:
    """It is drawn only when its SVG is asked for, so that the pages can be laid out meanwhile."""

    number: str
    caption: str
    alt: str
    figure: Figure
    continued: tuple["Drawing", ...] = ()  # the panels for which half a page had no room

    @property
    def parts(self) -> list["Drawing"]:
        return [self, *self.continued]

    @cached_property
    def svg(self) -> bytes:
        with _styled():
            svg = _svg(self.figure)
        self.figure.set_layout_engine("none")  # It need not be worked out again for the PNG.
        return svg

    @property
    def source(self) -> str:
        return data_url(self.svg, "image/svg+xml")

    @property
    def stand_in(self) -> str:
        """What templates are given for `source`, until the figure is drawn."""
        return data_url(frame(self.number, *72 * self.figure.get_size_inches()), "image/svg+xml")

    def png(self) -> bytes:
        """For Word, which lacks the SVG's font. The layout is that of the SVG, if it has been drawn."""
        self.figure.set_dpi(_DOTS_PER_INCH)
        with _styled():
            FigureCanvasAgg(self.figure).print_png(png := io.BytesIO(), pil_kwargs={"compress_level": 3})
        return png.getvalue()

    def shown(self) -> dict[str, Any]:
        """Plain text for the templates."""
        return {
            "kind": "Figure",
            "number": self.number,
            "caption": self.caption,
            "alt": self.alt,
            "source": self.stand_in,
            "continued": [part.shown() for part in self.continued],
        }


def draw_figures(result: Result) -> dict[str, Drawing]:
    """By key. A figure for which the run has nothing is left out."""
    return draw(built(result, _BUILDERS, _OF_ENSEMBLE, _OF_LEAD, _OF_MEMBER), result.config.data.simulated)


def draw(plots: Iterator[Plot], simulated: bool) -> dict[str, Drawing]:
    """The plots must be made lazily, so that they take the report's style."""
    counts: Counter[str] = Counter()
    drawings: dict[str, Drawing] = {}
    with _styled():
        for plot in plots:
            if first := drawings.get(plot.key):
                number = f"{first.number}-{len(first.parts) + 1}"
                part = Drawing(number, "Simulated data." if simulated else "", plot.alt, plot.figure)
                drawings[plot.key] = replace(first, continued=(*first.continued, part))
                continue
            counts[plot.section] += 1
            number = f"{plot.section}.{counts[plot.section]}".lstrip(".")
            caption = plot.caption + (" Simulated data." if simulated else "")
            drawings[plot.key] = Drawing(number, caption, plot.alt, plot.figure)
    return drawings


@contextmanager
def _styled() -> Iterator[None]:
    # Text stays text in the SVG, and the viewer finds a font for letters that ours lacks.
    with (
        one_at_a_time,
        ignoring_warnings("Glyph .* missing from"),
        matplotlib.style.context(["default", STYLE]),
    ):
        yield


def _svg(figure: Figure) -> bytes:
    svg = io.StringIO()
    no_metadata = dict.fromkeys(["Date", "Creator", "Format", "Type"])
    FigureCanvasSVG(figure).print_svg(svg, metadata=no_metadata)  # savefig draws twice
    return slimmed(svg.getvalue()).encode()
