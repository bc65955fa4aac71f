import math

import openpyxl
import pandas as pd

from sedar.report.tables.table import Column, Panel, Table, text, value
from sedar.report.workbook import HEADING_ROW, write_workbook
from sedar.standards.formatting import chance, fixed, interval


def sheet_of(tmp_path, columns, **values):
    table = Table("key", "1", "=Caption", pd.DataFrame(values), [Panel(columns)], "A note.", "1.1")
    write_workbook("=Title", [table], tmp_path / "a.xlsx")
    return openpyxl.load_workbook(tmp_path / "a.xlsx")["1.1"]


def test_text_stays_text(tmp_path):
    names = ["=1+1", "#N/A", "007", "-x", "1-2"]
    sheet = sheet_of(tmp_path, [text("name", "=Name")], name=[*names, "bell"])
    assert [cell.value for cell in sheet["A"][HEADING_ROW - 1 : -2]] == ["=Name", *names, "bell"]
    assert {cell.data_type for cell in sheet["A"] if cell.value} == {"s"}


def test_numbers_are_whole_and_shown_as_in_the_report(tmp_path):
    columns = [value("p", "Risk", chance), Column("Interval", interval)]
    sheet = sheet_of(tmp_path, columns, lower=[1234.5678], upper=[math.nan], p=[0.39412])
    assert [cell.value for cell in sheet[HEADING_ROW]][:1] == ["Risk"]
    assert [(cell.value, cell.number_format) for cell in sheet[HEADING_ROW + 1]] == [
        (0.39412, "0%"),
        (1234.5678, "#,##0"),
        (None, "General"),
    ]


def test_a_value_that_the_report_converts_does_not_get_its_unit(tmp_path):
    sheet = sheet_of(
        tmp_path, [value("tonnes", "Catch (lb)", lambda t: fixed(2204.6 * t))], tonnes=[2.5, 0.0]
    )
    assert sheet.cell(HEADING_ROW, 1).value == "tonnes"


def test_it_needs_no_room_for_temporary_files(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "no such folder"))
    sheet = sheet_of(tmp_path, [text("name", "Name")], name=["reef"])
    assert sheet["A"][HEADING_ROW].value == "reef"
