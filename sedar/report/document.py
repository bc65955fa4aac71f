"""Writes a result's tables, figures and report."""

import traceback
from pathlib import Path
from typing import Any

from sedar.errors import SedarError
from sedar.report.pdf import pango_install_line, write_pdf
from sedar.report.tables import build_tables
from sedar.results.exports import write_csv
from sedar.results.result import Result


def write_report(result: Result, folder: Path, form: str) -> str | None:
    """`form` is pdf, html or none (tables only). Returns anything that the user must be told."""
    tables = build_tables(result)
    (folder / "tables").mkdir()
    for table in tables.values():
        write_csv(table.frame, folder / "tables" / f"{table.number}.csv")
    if form == "none":
        return None
    from sedar.report.context import context
    from sedar.report.figures import draw_figures

    figures = draw_figures(result)
    (folder / "figures").mkdir()
    for drawing in figures.values():
        (folder / "figures" / f"{drawing.number}.svg").write_bytes(drawing.svg)
    return write_document("report", context(result, tables, figures), folder, form == "pdf")


def write_document(name: str, values: dict[str, Any], folder: Path, pdf: bool) -> str | None:
    """Fills the template of this name. Returns anything that the user must be told."""
    from sedar.report.markup import environment

    try:
        html = environment().get_template(f"{name}.html").render(values)
    except Exception as error:
        # Jinja puts the template's own file and line into the traceback.
        frames = [
            f for f in traceback.extract_tb(error.__traceback__) if f.filename.endswith((".html", ".css"))
        ]
        place = f"{frames[-1].filename}, line {frames[-1].lineno}" if frames else "A template"
        raise SedarError(f"{place}: {str(error).strip().splitlines()[0]}. Correct the template.") from error
    (folder / f"{name}.html").write_text(html, encoding="utf-8")
    if pdf and not write_pdf(html, folder / f"{name}.pdf"):
        again = "use the render command" if name == "report" else "repeat the command"
        return (
            f"No PDF was made, because Pango is missing. Install it, then {again}:\n  {pango_install_line()}"
        )
    return None
