"""Writes a result's tables, figures and report."""

import traceback
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from sedar.errors import SedarError
from sedar.report import summary
from sedar.report.findings import checks
from sedar.report.members import own_items
from sedar.report.pdf import Printer, printer
from sedar.report.tables import build_tables
from sedar.report.tables.table import Table
from sedar.results.exports import write_csv
from sedar.results.result import Result
from sedar.runtime.threads import all_at_once

if TYPE_CHECKING:
    from sedar.report.figures import Drawing

_PART = "<!--part-->"  # In member.html it stands on both sides of the name of each section.


class Content(NamedTuple):
    """What every form of one document is made from."""

    name: str  # of its template and its files
    title: str  # for the workbook, whose sheets have no running head
    values: dict[str, Any]  # for the template
    tables: Collection[Table]
    figures: Collection["Drawing"]
    template: str = ""  # if it is not the name

    @property
    def drawings(self) -> list["Drawing"]:
        return [part for figure in self.figures for part in figure.parts]


def write_report(
    result: Result, folder: Path, form: str, meanwhile: Callable[[], None] = lambda: None
) -> str | None:
    """`form` is pdf, html (all but the PDF) or none (only CSV). Returns what the user must be told.

    `meanwhile` is called while the PDF is being painted.
    """
    with printer(form == "pdf") as pdf:
        tables, notice = build_tables(result), None
        if form != "none":
            content = _content(result, tables, pdf)
            notice = write_document(content, folder, pdf)
            (folder / "figures").mkdir()
            for drawing in content.drawings:
                (folder / "figures" / f"{drawing.number}.svg").write_bytes(drawing.svg)
        (folder / "tables").mkdir()
        for table in tables.values():
            write_csv(table.frame, folder / "tables" / f"{table.number}.csv")
        meanwhile()
    return notice


def _content(result: Result, tables: dict[str, Table], pdf: Printer) -> Content:
    from markupsafe import Markup

    from sedar.report.context import context
    from sedar.report.figures import draw_figures

    figures = draw_figures(result)
    values = context(result, tables, figures)
    for name, member in result.members.items():
        own = context(member, own_items(tables, name), own_items(figures, name))
        parts = _rendered("member", own | {"is_lead": name == values["run"]["ensemble"]["lead"]}).split(_PART)
        sections = dict(zip(parts[1::2], map(Markup, parts[2::2]), strict=True))
        values["members"].append({"name": name, "title": member.config.model.title, "sections": sections})
    if pdf.works:
        # While the summary's pages are being counted, the other templates are compiled.
        values["summary_cautions"], _ = all_at_once(
            partial(_one_page_summary, result, values, pdf), partial(_rendered, "report", values)
        )
    return Content("report", _title(result), values, tables.values(), figures.values())


def write_document(content: Content, folder: Path, pdf: Printer) -> str | None:
    """HTML, Word, the workbook and, by the time its printer is closed, the PDF. Returns any notice."""
    html = _filled(content.template or content.name, content.values)
    pdf.lay_out(html)
    pdf.paint(html, folder / f"{content.name}.pdf", {own.number: own.svg for own in content.drawings})
    for drawing in content.drawings:
        html = html.replace(drawing.stand_in, drawing.source)
    from sedar.report.word import write_word
    from sedar.report.workbook import write_workbook

    (folder / f"{content.name}.html").write_text(html, encoding="utf-8")
    pictures = {drawing.source: drawing.png() for drawing in content.drawings}
    write_word(html, pictures, folder / f"{content.name}.docx")
    write_workbook(content.title, list(content.tables), folder / "tables.xlsx")
    if pdf.fault:
        is_run = content.name == "report" and not content.template
        again = "use the render command" if is_run else "repeat the command"
        return f"No PDF was made, because {pdf.fault}\nThen {again}. The Word and HTML files are there now."
    return None


def _one_page_summary(result: Result, values: dict[str, Any], pdf: Printer) -> summary.Form:
    """The figure moves to section 6.6 before any caution is cut to its bare topic."""

    def fits(form: summary.Form) -> bool:
        return pdf.pages(_filled("summary_alone", values | {"summary_cautions": form})) == 1

    forms = summary.forms(checks(result))
    if not values["determined"]:
        return summary.longest_that_fits(forms, fits)
    worded = [form for form in forms if not form["bare"]]
    form = summary.longest_that_fits(worded, fits)
    if form is worded[-1] and not fits(form):
        return summary.longest_that_fits([form | {"no_figure": True} for form in forms], fits)
    return form


def _title(result: Result) -> str:
    config, status = result.config, result.status
    parts = [config.stock.name, config.model.title]
    if config.data.simulated:
        parts.append("simulated data")
    if status.assumed:
        parts.append("status assumed, not determined")
    elif status.overfished is None:
        parts.append("status not determined, so not for management")
    elif status.standing == "provisional":
        parts.append("status provisional")
    return " · ".join(parts)


def _filled(name: str, values: dict[str, Any]) -> str:
    from sedar.report.markup import without_skipped_headings

    return without_skipped_headings(_rendered(name, values))


def _rendered(name: str, values: dict[str, Any]) -> str:
    from sedar.report.markup import environment

    try:
        return environment().get_template(f"{name}.html").render(values)
    except Exception as error:
        # Jinja puts the template's own file and line into the traceback.
        frames = [
            f for f in traceback.extract_tb(error.__traceback__) if f.filename.endswith((".html", ".css"))
        ]
        place = f"{frames[-1].filename}, line {frames[-1].lineno}" if frames else "A template"
        raise SedarError(f"{place}: {str(error).strip().splitlines()[0]}. Correct the template.") from error
