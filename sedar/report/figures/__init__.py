"""The report's figures, in order and numbered within their sections."""

import io
import warnings
from collections import Counter
from typing import NamedTuple

import matplotlib.style

from sedar.report.figures import checks, data, stock
from sedar.report.figures.style import STYLE
from sedar.results.result import Result

_BUILDERS = (
    stock.status_history,
    data.life_history,
    data.catch,
    data.indices,
    data.selectivity,
    checks.index_fits,
    checks.residuals,
    checks.traces,
    checks.priors_and_posteriors,
    stock.kobe,
    stock.equilibrium,
    stock.projections,
    stock.recovery,
    stock.trajectories,
    stock.stock_and_recruitment,
    stock.spr_by_year,
    data.harvest_against_catch,
    checks.retrospective,
    checks.published,
)


class Drawing(NamedTuple):
    number: str
    caption: str
    alt: str
    svg: bytes


def draw_figures(result: Result) -> dict[str, Drawing]:
    """By key. A figure for which the run has nothing is left out."""
    counts: Counter[str] = Counter()
    drawings = {}
    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings():
        # Text stays text in the SVG, and the viewer finds a font for letters that ours lacks.
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        for plot in (plot for build in _BUILDERS for plot in build(result)):
            counts[plot.section] += 1
            svg = io.BytesIO()
            plot.figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
            caption = plot.caption + " Simulated data." * result.config.data.simulated
            drawings[plot.key] = Drawing(
                f"{plot.section}.{counts[plot.section]}", caption, plot.alt, svg.getvalue()
            )
    return drawings
