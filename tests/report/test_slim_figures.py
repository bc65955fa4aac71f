"""A slimmed figure must look as Matplotlib drew it."""

import io
import subprocess

import numpy as np
import pytest
from helpers import needs_pdf, program
from matplotlib import rc_context
from matplotlib.figure import Figure
from PIL import Image, ImageFilter

from sedar.report.figures.slim import slimmed
from sedar.report.figures.style import STYLE
from sedar.report.markup import data_url
from sedar.report.pdf import write_pdf

X = np.arange(12.0)
MARKS = {
    "lines": lambda chart: (chart.plot(X, X**2, "k--"), chart.plot(X, -X, "k--"), chart.set_ylim(-5, 60)),
    "bands": lambda chart: [chart.fill_between(X, X - k, X + k, color="k", alpha=0.3) for k in (2, 4)],
    "faint lines": lambda chart: [chart.plot(X, X, "k", alpha=0.3, linewidth=9) for _ in range(3)],
    "points": lambda chart: [
        chart.plot(X, X + 3 * row, marker, color="k", markeredgecolor=edge, markersize=12)
        for row, (marker, edge) in enumerate([("o", "k"), ("o", "white"), ("D", "white"), ("x", "k")])
    ],
    "bubbles": lambda chart: chart.scatter(X, X, s=40 * X, facecolors="none", edgecolors="k"),
    "bars": lambda chart: (chart.bar(X, X - 5, hatch="//"), chart.vlines(X, -X, X, "k")),
    "cells": lambda chart: chart.pcolormesh(np.outer(X, X)),
    "logarithms": lambda chart: (chart.semilogy(X, 10**X, label="a < b"), chart.legend()),
}


def painted(svg, path):
    write_pdf(f'<title>t</title><img alt="a" src="{data_url(svg.encode(), "image/svg+xml")}">', path)
    png = subprocess.check_output([program("pdftoppm"), "-r", "144", "-png", "-singlefile", path])
    return np.asarray(Image.open(io.BytesIO(png)).convert("L").filter(ImageFilter.BoxBlur(2)), int)


@pytest.mark.parametrize("marks", MARKS)
def test_it_looks_the_same(marks, tmp_path):
    needs_pdf()
    with rc_context(STYLE):
        figure = Figure(figsize=(4, 3))
        MARKS[marks](figure.add_subplot())
        figure.savefig(svg := io.StringIO(), format="svg")
    whole, slim = svg.getvalue(), slimmed(svg.getvalue())
    assert slim.count("<") < whole.count("<")
    before, after = painted(whole, tmp_path / "whole.pdf"), painted(slim, tmp_path / "slim.pdf")
    assert before.min() < 160  # There is ink.
    assert np.abs(after - before).max() < 255 / 5  # The blur spreads an edge that moved by a pixel over five.
