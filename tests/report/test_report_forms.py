"""The PDF, the Word file and the workbook of each model hold the same things, and those of summary.json."""

import json
import re

import docx
import lxml.html
import openpyxl
import pandas as pd
from helpers import pdf_pages, printed, word_text
from pytest import approx

from sedar.report.workbook import HEADING_ROW

NUMBER = r"(−?[\d,]+(?:\.\d+)?)"


def summary_of(folder):
    return json.loads((folder / "summary.json").read_text())


def page_of(folder):
    parser = lxml.html.HTMLParser(huge_tree=True, encoding="utf-8")
    return lxml.html.document_fromstring((folder / "report.html").read_bytes(), parser)


def plain(text):
    return " ".join(text.split())


def assert_key_numbers(text, summary):
    for label, name in (("MSST", "msst_ratio"), ("MFMT", "f_ratio")):
        shown = re.search(rf"/ {label}: {NUMBER} \({NUMBER}–{NUMBER}\)", text).groups()
        for words, statistic in zip(shown, ("median", "lower", "upper"), strict=True):
            value, half_unit = printed(words)
            assert value == approx(summary["estimates"][name][statistic], abs=half_unit)
    for verdict in ("overfished", "overfishing"):
        percent = re.search(rf"of (?:being )?{verdict}: [<>]?([\d.]+)%", text)[1]
        assert float(percent) == approx(100 * summary["status"][f"p_{verdict}"], abs=1)
    if summary["model"] == "ensemble":  # Its members' answers stand in place of the limits.
        medians = {
            rf"{member['name']} ?\d+%": member["estimates"]["msst_ratio"]["median"]
            for member in summary["ensemble"]["members"]
        }
    else:
        medians = {
            rf"limit, {name.upper()} \([^)]*\)": summary["estimates"][name]["median"]
            for name in ("msst", "mfmt")
        }
    for label, median in medians.items():
        value, half_unit = printed(re.search(rf"{label} {NUMBER}", text)[1])
        assert value == approx(median, abs=half_unit)


def test_the_key_numbers_of_the_pdf_equal_the_summary(rendered):
    assert_key_numbers(pdf_pages(rendered / "report.pdf")[1], summary_of(rendered))


def test_the_key_numbers_of_the_word_file_equal_the_summary(rendered):
    assert_key_numbers(word_text(rendered / "report.docx"), summary_of(rendered))


def test_the_key_numbers_of_the_workbook_equal_the_summary(rendered):
    sheet = pd.read_excel(rendered / "tables.xlsx", "6.9.1", header=HEADING_ROW - 1).set_index("name")
    for name, estimate in summary_of(rendered)["estimates"].items():
        for heading, key in {"Mode": "mode", "50%": "median", "2.5%": "lower", "97.5%": "upper"}.items():
            if estimate[key] is not None:
                assert sheet.at[name, heading] == approx(estimate[key], rel=1e-14)


def test_the_workbook_has_every_number_of_every_table_and_lists_them(rendered):
    book = openpyxl.load_workbook(rendered / "tables.xlsx")
    numbers = [each.get("id").removeprefix("table-") for each in page_of(rendered).find_class("table")]
    assert sorted(book.sheetnames[1:]) == sorted(numbers)
    links = [row[0].hyperlink.location for row in book["Contents"].iter_rows(min_row=HEADING_ROW + 1)]
    assert links == [f"'{name}'!A1" for name in book.sheetnames[1:]]
    for number in numbers:
        stored = pd.read_csv(rendered / "tables" / f"{number}.csv").select_dtypes("float").stack().dropna()
        held = [cell.value for row in book[number] for cell in row if cell.data_type == "n"]
        assert {f"{value:.9g}" for value in stored} <= {f"{value:.9g}" for value in held if value is not None}


def test_the_word_file_has_all_the_words_and_cells_of_the_html_in_order(rendered):
    page, document = page_of(rendered), docx.Document(rendered / "report.docx")
    page.find_class("running-head")[0].drop_tree()
    assert "".join(word_text(rendered / "report.docx").split()) == "".join(page.body.text_content().split())
    cells = [[plain(cell.text_content()) for cell in row] for row in page.iter("tr")]
    rows = [
        row for table in document.tables if table.style.name == "Report Table" for row in table._tbl.tr_lst
    ]
    assert [[plain(cell.p_lst[0].text) for cell in row.tc_lst] for row in rows] == cells


def test_the_word_file_has_real_headings_captions_equations_and_alternative_text(rendered):
    page, document = page_of(rendered), docx.Document(rendered / "report.docx")
    body = document.element.body

    def styled(style):
        return [plain(each.text) for each in body.xpath(f"w:p[w:pPr/w:pStyle/@w:val='{style}']")]

    assert {"Executive summary", "2 Life history"} <= set(styled("Heading1"))
    assert "6.6 Stock status" in styled("Heading2")
    assert len(styled("Caption")) == len(page.find_class("table")) + len(page.findall(".//figure"))
    assert len(body.xpath(".//m:oMath")) == len(page.find_class("equation")) > 0
    assert body.xpath(".//wp:docPr/@descr") == page.xpath("//figure/img/@alt")
    assert len(body.xpath(".//w:tbl[w:tr[1]/w:trPr/w:tblHeader]")) == len(page.findall(".//table"))
    assert set(body.xpath(".//w:hyperlink/@w:anchor")) <= set(body.xpath(".//w:bookmarkStart/@w:name"))
    used = body.xpath(".//w:pStyle/@w:val | .//w:rStyle/@w:val | .//w:tblStyle/@w:val")
    assert set(used) <= {style.style_id for style in document.styles}
