"""Writes a result's tables, figures and report."""

import traceback
from pathlib import Path
from typing import TYPE_CHECKING

from sedar.errors import SedarError
from sedar.report.pdf import pango_install_line, write_pdf
from sedar.report.tables import build_tables
from sedar.report.tables.table import Table
from sedar.results.exports import write_csv
from sedar.results.result import Result

if TYPE_CHECKING:
    from sedar.report.figures import Drawing


def write_report(result: Result, folder: Path, form: str) -> str | None:
    """`form` is pdf, html or none (tables only). Returns anything that the user must be told."""
    tables = build_tables(result)
    (folder / "tables").mkdir()
    for table in tables.values():
        write_csv(table.frame, folder / "tables" / f"{table.number}.csv")
    if form == "none":
        return None
    from sedar.report.figures import draw_figures

    figures = draw_figures(result)
    (folder / "figures").mkdir()
    for drawing in figures.values():
        (folder / "figures" / f"{drawing.number}.svg").write_bytes(drawing.svg)
    html = render_html(result, tables, figures)
    (folder / "report.html").write_text(html, encoding="utf-8")
    if form == "pdf" and not write_pdf(html, folder / "report.pdf"):
        return (
            "No PDF was made, because Pango is missing. Install it, then use the render command:\n  "
            f"{pango_install_line()}"
        )
    return None


def render_html(result: Result, tables: dict[str, Table], figures: dict[str, "Drawing"]) -> str:
    from sedar.report.context import context
    from sedar.report.markup import environment

    values = context(result, tables, figures)
    try:
        return environment().get_template("report.html").render(values)
    except Exception as error:
        # Jinja puts the template's own file and line into the traceback.
        frames = [
            frame
            for frame in traceback.extract_tb(error.__traceback__)
            if frame.filename.endswith((".html", ".css"))
        ]
        place = f"{frames[-1].filename}, line {frames[-1].lineno}" if frames else "A template"
        raise SedarError(f"{place}: {str(error).strip().splitlines()[0]}. Correct the template.") from error
