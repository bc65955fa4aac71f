"""Units that stand in the name of a sheet, or in a column of remarks."""

import io

import openpyxl
import pytest
from pytest import approx
from reading import POUND, answered, catch, index, lengths, refusal

from sedar.inputs.questions import Question


def workbook(sheet, heading="Catch", values=(10, 30)):
    book = openpyxl.Workbook()
    book.active.title = sheet
    for row in (["Year", heading], [2001, values[0]], [2002, values[1]]):
        book.active.append(row)
    book.save(out := io.BytesIO())
    return out.getvalue()


@pytest.mark.parametrize(
    ("sheet", "tonnes"),
    [("harvest_pounds", POUND), ("Removals (1000 kg)", 1), ("CatchKg", 1e-3), ("klb", 1e3 * POUND)],
)
def test_a_unit_in_the_name_of_a_sheet_is_asked_about(sheet, tonnes):
    assert "states a unit" in refusal(catch, workbook(sheet))
    assert next(answered(catch, workbook(sheet))) == approx({2001: 10 * tonnes, 2002: 30 * tonnes})


@pytest.mark.parametrize("sheet", ["Sheet1", "Table 10", "Catch 2000", "Landings_mt", "T"])
def test_other_names_of_sheets_change_nothing(sheet):
    assert catch(workbook(sheet)) == {2001: 10, 2002: 30}


def test_a_sheet_may_name_the_unit_of_lengths():
    assert "states a unit" in refusal(lengths, workbook("mean_mm", "Mean length", (45, 47)))


@pytest.mark.parametrize("heading", ["Note", "Comments", "Status"])
def test_units_among_remarks_are_asked_about(heading):
    text = f"Year,Catch,{heading}\n2001,10,kg\n2002,30,1000 lb\n"
    assert list(answered(catch, text)) == [approx({2001: 0.01, 2002: 3e4 * POUND}), {2001: 10, 2002: 30}]
    with pytest.raises(Question) as asked:
        catch(text)
    assert catch(text, {heading: next(iter(asked.value.earlier.values()))}) == {2001: 10, 2002: 30}


@pytest.mark.parametrize("remark", ["lbs", "revised; in pounds", "thousands", "numbers"])
def test_one_unit_among_other_remarks_is_asked_about(remark):
    assert "may be the unit" in refusal(catch, f"Year,Catch,Basis\n2001,10,logbooks\n2002,30,{remark}\n")


def test_an_index_is_asked_about_too():
    text = "Year,trawl,Note\n2001,10,kg\n2002,30,lb\n"
    assert "may be the unit" in refusal(index, text)
    assert len(index(text, {"note": "note"})) == 2


@pytest.mark.parametrize("remark", ["no", "pound nets closed", "total", "T"])
def test_other_remarks_change_nothing(remark):
    assert catch(f"Year,Catch,Notes\n2001,10,yes\n2002,30,{remark}\n") == {2001: 10, 2002: 30}


def test_bare_thousands_may_be_fish():
    text = "Year,Trawl (kg),Sport (000s)\n2001,400,3\n2002,500,4\n"
    assert "sport_000s=catch in 1000 fish of WEIGHT kg" in refusal(catch, text)
    assert catch(text, {"sport_000s": "catch in 1000 fish of 2 kg"}) == approx({2001: 6.4, 2002: 8.5})


def test_a_title_is_placed_by_its_row_where_the_years_run_across():
    text = "Landings in thousands of pounds\nfleet,2000,2001,2002\nhook,1,2,3"
    assert refusal(catch, text).startswith("f.csv, row 1: 'Landings in thousands")
