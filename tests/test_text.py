"""Control characters go no further than the door, and no label or figure spoils a page unseen."""

import json
import shutil
import unicodedata
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from helpers import TESTS, config_of, needs_pdf
from pypdf import PdfReader
from stored_runs import released_run, replace_in

import sedar
from sedar.cli import main
from sedar.report import pdf
from sedar.report.markup import data_url, environment, markdown
from sedar.report.tables.table import Panel, Table, text, value
from sedar.text import clean, decode

CONTROLS = [chr(code) for code in range(0xA0) if unicodedata.category(chr(code)) == "Cc"]
QUICK = ["inference=mode", "diagnostics=none"]


def controls_in(words):
    return set(words) & set(CONTROLS) - {"\n", "\t"}


@pytest.fixture
def fault(tmp_path, monkeypatch):
    return lambda name: monkeypatch.chdir(shutil.copytree(TESTS / "faults" / name, tmp_path / name))


def test_clean_text_is_valid_xml_and_ordinary_text_is_unchanged():
    every = clean("".join(map(chr, range(0x10000))))
    assert not controls_in(every)
    assert ElementTree.fromstring(f"<a><![CDATA[{every}]]></a>".encode()).text == every
    for words in ("Mero, año\t2°\n", "石斑鱼 🐟 هامور", "[31m", "می\u200cرود"):
        assert clean(words) == words
    assert clean("\ud83d\udc1f \x1b]0;title\x07a") == "🐟 a"


@pytest.mark.parametrize("hidden", ["\x02", "\x1b[0m", "\x7f\x01"])
def test_two_numbers_do_not_become_one(hidden):
    assert decode(f"12{hidden}34,5.{hidden}6,7{hidden}".encode())[0] == "12\ufffd34,5.\ufffd6,7"


def test_yaml_escapes_overrides_markdown_and_templates_are_cleaned(fault):
    fault("control-character")
    config = config_of("stock=snook", "report.prepared_by=Ann\x1fLee\x1b[2J")
    assert (config.data.series["biomass"].label, config.report.prepared_by) == ("Biomass survey", "Ann Lee")
    Path("templates").mkdir()
    Path("templates/own.html").write_text("a\x02b")
    assert environment().get_template("own.html").render() == "ab"
    assert not controls_in(markdown("a&#12;b&#27;"))


def test_a_stored_run_is_cleaned(empty):
    replace_in((run := released_run()) / "config.yaml", "region: ''", r'region: "G\x02ulf"')
    replace_in(run / "result.json", '"region": ""', '"region": ' + json.dumps("G\x02ulf"))
    assert sedar.load(run).config.stock.region == "Gulf"


def test_the_terminal_gets_no_control_and_no_markup(fault, capsys):
    fault("long-label")
    main(["check", "stock=t"])
    assert main(["render", "no\x1b[31m such\x07 folder"]) == 2
    printed = "".join(capsys.readouterr())
    assert not controls_in(printed)
    assert "[red]N2[/red] :fish:" in printed


@pytest.mark.parametrize(
    "svg", [b"<svg \x02/>", b'<svg xmlns="http://www.w3.org/2000/svg"><path d="M"/></svg']
)
def test_a_figure_that_cannot_be_drawn_is_an_error(svg, tmp_path):
    needs_pdf()
    page = f'<img src="{data_url(pdf.frame("3.1", 100, 100), "image/svg+xml")}" alt="a">'
    with pytest.raises(sedar.SedarError, match=r"Figure 3\.1 could not be drawn"):
        pdf.write_pdf(page, tmp_path / "a.pdf", {"3.1": svg})
    assert not (tmp_path / "a.pdf").exists()


def test_long_labels_leave_the_numbers_on_the_page():
    needs_pdf()
    frame = pd.DataFrame({"name": ["W" * 200, "survey"], "origin": ["a reviewer " * 30, ""], "f": [0.1, 0.2]})
    long_labels = [text("name", "Name", "label"), text("origin", "By", "nowrap"), value("f", "F")]
    many_fleets = [value("f", f"Commercial_longline_{number}") for number in range(9)]
    table = Table("key", "1", "Caption", frame, [Panel(long_labels), Panel(many_fleets)])
    template = '<style>{% include "style.css" %}</style>{% import "macros.html" as show %}{{ show.table(t) }}'
    html = environment().from_string(template).render(t=table.shown())
    (page,) = pdf._laid_out(html)[0].pages
    cells = [box for box in page._page_box.descendants() if box.element_tag == "td"]
    assert cells
    assert max(cell.position_x + cell.width for cell in cells) < page.width - 0.85 * 96


@pytest.mark.slow
def test_a_run_with_control_characters_has_every_figure_and_its_author(fault):
    fault("control-character")
    needs_pdf()
    folder = sedar.assess("snook", overrides=[*QUICK, "report.prepared_by=Ann\x1fLee"]).folder
    for figure in (folder / "figures").iterdir():
        ElementTree.parse(figure)
    reader = PdfReader(folder / "report.pdf")
    assert reader.xmp_metadata.dc_creator == ["Ann Lee"]
    assert not controls_in((folder / "report.html").read_text())
