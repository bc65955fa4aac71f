"""Headings, paragraphs, lists and figures. The classes of `style.css` choose among Word's styles."""

from itertools import groupby
from typing import Any

from markupsafe import Markup

from sedar.report.word import tables
from sedar.report.word.elements import (
    FIELD_END,
    KEEP_WITH_NEXT,
    LINE_BREAK,
    NEW_PAGE,
    NOTHING,
    TAB,
    bookmark_name,
    field,
    field_start,
    paragraph,
    run,
)
from sedar.report.word.equations import equation
from sedar.report.word.inline import Inline, Piece, pieces_of, text_of

_HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")
_CONTAINERS = ("div", "section", "header", "footer", "main", "article", "aside", "blockquote", "figure")
_BLOCKS = (*_HEADINGS, *_CONTAINERS, "p", "pre", "ul", "ol", "dl", "dt", "dd", "nav", "table", "figcaption")
_UNSEEN = ("style", "script", "hr")
# For a paragraph with this class or tag, and for those within an element that has it.
_STYLES = {
    "cover": "Subtitle",
    "kind": "CoverKind",
    "simulated": "Warning",
    "details": "CoverDetail",
    "footer": "CoverNote",
    "summary": "Summary",
    "verdict": "Verdict",
    "headline": "VerdictHeadline",
    "standing": "Standing",
    "warning": "Warning",
    "note": "TableNote",
    "references": "Bibliography",
    "abbreviations": "Abbreviation",
    "figure": "Figure",
    "figcaption": "Caption",
    "blockquote": "Quote",
}
_LABELLED = ("CoverDetail", "Abbreviation")  # a first word, a tab and the rest
_LEVELS = 4  # of lists within lists
_SUMMARY_PICTURES = 0.8  # Word's type is wider, and the summary should still fit one page


class Blocks:
    def __init__(self, inline: Inline) -> None:
        self._inline = inline
        self._anchors: list[str] = []  # that wait for the next paragraph
        self._new_page = False
        self._numbered_lists: list[int] = []  # the first number of each

    def of(self, element: Any, style: str = "BodyText") -> Markup:
        parts = []
        for is_block, pieces in groupby(pieces_of(element), _is_block):
            if is_block:
                parts += [self._block(each, style) for each in pieces]
            elif runs := self._inline.runs(list(pieces), scale=_scale(element)):
                keep = KEEP_WITH_NEXT if style == "Figure" else NOTHING
                parts.append(self._paragraph(runs, style, keep))
        return Markup().join(parts)

    def numbering(self) -> Markup:
        """List 1 has bullets, and each numbered list that `of` met has a definition of its own."""
        level = Markup(
            '<w:lvl w:ilvl="{}"><w:start w:val="{}"/><w:numFmt w:val="{}"/><w:lvlText w:val="{}"/>'
            '<w:pPr><w:ind w:left="{}" w:hanging="280"/></w:pPr></w:lvl>'
        )
        definitions, lists = NOTHING, NOTHING
        for number, start in enumerate([1, *self._numbered_lists], 1):
            definitions += Markup('<w:abstractNum w:abstractNumId="{}">').format(number)
            for depth in range(_LEVELS):
                mark = ("bullet", "•") if number == 1 else ("decimal", f"%{depth + 1}.")
                definitions += level.format(depth, start, *mark, 280 * (depth + 1))
            definitions += Markup("</w:abstractNum>")
            lists += Markup('<w:num w:numId="{0}"><w:abstractNumId w:val="{0}"/></w:num>').format(number)
        return definitions + lists

    def _block(self, element: Any, style: str) -> Markup:
        tag, classes = element.tag, element.classes
        if tag in _UNSEEN or "running-head" in classes:
            return NOTHING
        if anchor := element.get("id"):
            self._anchors.append(anchor)
        style = next((_STYLES[name] for name in (*classes, tag) if name in _STYLES), style)
        if tag in _HEADINGS:
            content = self._heading(element, style)
        elif tag in ("ul", "ol"):
            content = self._list(element, style)
        elif tag == "nav":
            content = self._contents(element)
        elif tag == "table":
            content = self._table(element)
        elif tag == "pre":
            lines = element.text_content().strip("\n").split("\n")
            content = self._paragraph(LINE_BREAK.join(map(run, lines)), "CodeBlock")
        elif "verdicts" in classes:
            content = tables.boxes([(box.classes, self._block(box, style)) for box in element])
        elif tex := element.get("data-tex"):
            content = self._paragraph(equation(tex), "Equation")
        elif tag == "p":
            content = self._text(element, style)
        else:
            content = self.of(element, style)
        self._new_page |= tag == "nav" or "cover" in classes or "summary" in classes
        return content

    def _paragraph(self, runs: Markup, style: str, keep: Markup = NOTHING, rest: Markup = NOTHING) -> Markup:
        while self._anchors:
            runs = self._inline.bookmark(self._anchors.pop(), runs)
        new_page, self._new_page = self._new_page, False
        return paragraph(runs, style, keep + (NEW_PAGE if new_page else NOTHING) + rest)

    def _heading(self, element: Any, style: str) -> Markup:
        own = "Title" if style == "Subtitle" else f"Heading{element.tag[1]}"
        closer = Markup('<w:spacing w:before="80" w:after="40"/>') if style == "Summary" else NOTHING
        return self._paragraph(self._inline.runs(list(pieces_of(element))), own, rest=closer)

    def _text(self, element: Any, style: str) -> Markup:
        pieces = list(pieces_of(element))
        if style in _LABELLED:
            runs = self._inline.runs(pieces[:1]) + TAB + self._inline.runs(pieces[1:])
        else:
            runs = self._inline.runs(pieces, frozenset({"italic"} if "species" in element.classes else ()))
        following = element.getnext()
        leads = following is not None and "equation" in following.classes
        return self._paragraph(runs, style, KEEP_WITH_NEXT if leads else NOTHING) if runs else NOTHING

    def _list(self, element: Any, style: str, depth: int = 0) -> Markup:
        number, own = 1, "SummaryBullet" if style == "Summary" else "ListBullet"
        if element.tag == "ol":
            start = element.get("start", "")
            self._numbered_lists.append(int(start) if start.isdecimal() else 1)
            number, own = len(self._numbered_lists) + 1, "ListNumber"
        mark = Markup('<w:numPr><w:ilvl w:val="{}"/><w:numId w:val="{}"/></w:numPr>').format(depth, number)
        parts = []
        for item in element:
            for is_list, pieces in groupby(pieces_of(item), _is_list):
                if is_list:
                    parts += [self._list(each, style, min(depth + 1, _LEVELS - 1)) for each in pieces]
                elif runs := self._inline.runs(list(pieces)):
                    parts.append(self._paragraph(runs, own, rest=mark))
        return Markup().join(parts)

    def _table(self, element: Any) -> Markup:
        """After it comes its note or the next panel's caption, or else a gap."""
        parts = []
        if (caption := element.find("caption")) is not None:
            for is_panel, pieces in groupby(pieces_of(caption), _is_panel):
                if runs := self._inline.runs(list(pieces)):
                    parts.append(self._paragraph(runs, "Panel" if is_panel else "Caption", KEEP_WITH_NEXT))
        following = element.getnext()
        has_note = following is not None and "note" in following.classes
        gap = NOTHING if has_note else paragraph(NOTHING, "AfterTable")
        return Markup().join([*parts, tables.table(element, self._inline, has_note), gap])

    def _contents(self, nav: Any) -> Markup:
        """The first list is a table of contents that Word can update."""
        parts, first_list = [], nav.find("ol")
        for child in nav:
            if child.tag != "ol":
                parts.append(self._paragraph(run(text_of(child)), "TOCHeading"))
                continue
            for item in child:
                runs = self._entry(item)
                if child is first_list and item is child[0]:
                    runs = field_start(r'TOC \o "1-2" \h \z') + runs
                if child is first_list and item is child[-1]:
                    runs += FIELD_END
                level = "TOC2" if "sub" in item.classes else "TOC1"
                parts.append(self._paragraph(runs, level if child is first_list else "TableofFigures"))
        return Markup().join(parts)

    def _entry(self, item: Any) -> Markup:
        words = " ".join(" ".join(item.itertext()).split())
        address = "".join(item.xpath(".//a/@href")[:1])
        if not address.startswith("#"):
            return run(words)
        page = field(rf"PAGEREF {bookmark_name(address[1:])} \h")
        return self._inline.link(address, run(words) + TAB + page)


def _is_block(piece: Piece) -> bool:
    return not isinstance(piece, str) and piece.tag in (*_BLOCKS, *_UNSEEN)


def _is_list(piece: Piece) -> bool:
    return not isinstance(piece, str) and piece.tag in ("ul", "ol")


def _is_panel(piece: Piece) -> bool:
    return not isinstance(piece, str) and "panel" in piece.classes


def _scale(element: Any) -> float:
    return _SUMMARY_PICTURES if any("summary" in each.classes for each in element.iterancestors()) else 1
