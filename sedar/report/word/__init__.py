"""The Word file. It is made from the report's HTML, as the PDF is, so the two hold the same content."""

import io
import re
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import docx
import lxml.html
from docx.document import Document
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Inches
from lxml.etree import XMLSyntaxError
from markupsafe import Markup

from sedar.config import resources
from sedar.errors import SedarError
from sedar.report.word.blocks import Blocks
from sedar.report.word.elements import field, paragraph, run
from sedar.report.word.inline import Inline, text_of

_NAMESPACES = nsdecls("w", "r", "m", "wp", "a", "pic")
# Only Word can know its own page numbers, so it is asked to fill in those of the contents.
_SETTINGS = """<w:updateFields w:val="true"/>
<w:compat>
  <w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"/>
</w:compat>
<m:mathPr><m:mathFont m:val="Cambria Math"/><m:dispDef/></m:mathPr>"""


def write_word(html: str, pictures: Mapping[str, bytes], path: Path) -> None:
    """`pictures` has a PNG for each drawing's address in the HTML."""
    parser = lxml.html.HTMLParser(huge_tree=True, remove_comments=True, encoding="utf-8")
    page = lxml.html.document_fromstring(html.encode(), parser)
    document = _empty_document()
    blocks = Blocks(Inline(document.part, pictures))
    document.element.body[:0] = _parsed(blocks.of(page.body))
    document.part.numbering_part.element[:] = _parsed(blocks.numbering())
    _set_up_pages(document, page)
    _describe(document, page)
    document.save(memory := io.BytesIO())  # An archive that meets a full disk prints a traceback.
    path.write_bytes(memory.getvalue())


def _parsed(elements: str) -> list[Any]:
    return list(parse_xml(f"<w:body {_NAMESPACES}>{elements}</w:body>"))


def _empty_document() -> Document:
    """With our styles in place of the library's."""
    document = docx.Document()
    files = (folder / "word" / "styles.xml" for folder in resources.search_path("templates"))
    styles = next(file for file in files if file.is_file())
    try:
        document.styles.element[:] = list(parse_xml(styles.read_bytes()))
    except XMLSyntaxError as error:
        raise SedarError(f"{styles}: {error.msg}. Correct the template.") from None
    document.settings.element[:] = _parsed(_SETTINGS)
    for relations in (document.part.rels, document.part.package.rels):
        for key, relation in list(relations.items()):
            if re.search(r"(stylesWithEffects|thumbnail|customXml)$", relation.reltype):
                del relations[key]
    return document


def _set_up_pages(document: Document, page: Any) -> None:
    (section,) = document.sections
    section.page_width, section.page_height = Inches(8.5), Inches(11)
    section.left_margin = section.right_margin = section.top_margin = Inches(0.9)
    section.bottom_margin = Inches(0.85)
    section.different_first_page_header_footer = bool(page.find_class("cover"))
    head = Markup().join(run(text_of(each)) for each in page.find_class("running-head"))
    section.header._element[:] = _parsed(paragraph(head, "Header"))
    section.footer._element[:] = _parsed(paragraph(field("PAGE"), "Footer"))


def _describe(document: Document, page: Any) -> None:
    longest, properties = 255, document.core_properties
    properties.title = (page.findtext(".//title") or "")[:longest]
    properties.author = "".join(page.xpath("//meta[@name='author']/@content"))[:longest]
    properties.language = page.get("lang", "")
    properties.comments = properties.last_modified_by = ""
    properties.created = properties.modified = datetime.now(UTC)
