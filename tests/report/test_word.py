"""What users' own text, templates and equations become in Word."""

import docx
import pytest
from helpers import word_text
from lxml import etree

from sedar.report.markup import markdown
from sedar.report.word import write_word
from sedar.report.word.equations import equation


def outline(tex):
    """As f(num(a) den(b)), without the spaces."""

    def described(node):
        name, value = node.tag.partition("}")[2], node.get("{m}val")
        if name == "r":
            return "".join(node.itertext()).strip()
        return value or f"{name}({' '.join(filter(None, map(described, node)))})"

    (math,) = etree.fromstring(f'<x xmlns:m="m" xmlns:w="w">{equation(tex)}</x>')[0]
    return described(math).removeprefix("oMath(").removesuffix(")")


@pytest.mark.parametrize(
    ("tex", "meant"),
    [
        (r"\dfrac{\alpha}{4 + \alpha}", "f(num(α) den(4 + α))"),
        (r"\mathrm{CV}^2_{i}", "sSubSup(e(CV) sub(i) sup(2))"),
        (r"(B/K)^{n}", "sSup(e(d(dPr(( )) e(B / K))) sup(n))"),
        (r"\sum_a w\, N + 1", "nary(naryPr(∑ undOvr 1) sub(a) sup() e(w N)) + 1"),
        (r"\int_0^\infty S", "nary(naryPr(∫ subSup) sub(0) sup(∞) e(S))"),
        (r"\bar{L} < \sqrt{x}", "acc(accPr(\u0305) e(L)) < rad(radPr(1) deg() e(x))"),
        (r"\eta \sim [0, 1)", "η ∼ [ 0 , 1 )"),
    ],
)
def test_an_equation_keeps_its_structure(tex, meant):
    assert outline(tex) == meant


def test_markdown_keeps_its_lists_links_and_tables(tmp_path):
    text = "3. three\n   - *in*\n4. four\n\n[a](https://example.org) [b](notes.exe) <w:p> &\n\n"
    text += "|x|y|\n|-|-|\n|1|2|"
    write_word(f"<body>{markdown(text)}<p>bell</p></body>", {}, tmp_path / "a.docx")
    document = docx.Document(tmp_path / "a.docx")
    assert word_text(tmp_path / "a.docx") == "three in four a b <w:p> & x y 1 2 bell"
    assert [each.style.name for each in document.paragraphs[:3]] == [
        "List Number",
        "List Bullet",
        "List Number",
    ]
    assert document.paragraphs[1].runs[0].italic
    assert [link.url for link in document.paragraphs[3].hyperlinks] == ["https://example.org"]
    assert document.part.numbering_part.element.xpath("w:abstractNum[2]/w:lvl[1]/w:start/@w:val") == ["3"]


def test_a_picture_that_word_cannot_hold_is_named(tmp_path):
    write_word('<body><p>See <img src="logo.svg" alt="our logo"></p></body>', {}, tmp_path / "a.docx")
    assert word_text(tmp_path / "a.docx") == "See [Picture: our logo]"
