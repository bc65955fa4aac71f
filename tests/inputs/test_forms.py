"""The reader of tables: every ordinary form of the same data, and what it refuses."""

import io
import zipfile

import openpyxl
import pytest
from helpers import config_of
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from sedar.config import limits
from sedar.config.data import Data
from sedar.errors import SedarError
from sedar.inputs.catch import read_catch
from sedar.inputs.dataset import read_dataset
from sedar.inputs.files import InputFile
from sedar.inputs.indices import read_indices
from sedar.inputs.table import read_table

CURVE = {"selectivity": {"form": "knife_edge", "age": 1}}
DATA = Data(series={"adults": CURVE, "río": CURVE | {"label": "River seine"}}, catch_unit="kg")
LONG = "index,year,value,cv\nadults,2000,1250.5,0.2\nadults,2001,2,0.3\nrío,2001,4,0.1\n"
POINTS = [("adults", 2000, 1250.5, 0.2), ("adults", 2001, 2, 0.3), ("río", 2001, 4, 0.1)]
WIDE = [["Year", "Adults", "CV", "Río", "CV"], [2000, 1250.5, 0.2, None, None], [2001, 2, 0.3, 4, 0.1]]


def workbook(percent=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in percent:
            sheet[cell].number_format = "0%"
    book.save(content := io.BytesIO())
    return content.getvalue()


def table(content, name="f.csv", notes=None, decimal=None):
    content = content if isinstance(content, bytes) else content.encode()
    return read_table(InputFile("data.indices", name, content), decimal, notes, "indices")


def indices(content, **options):
    return sorted(read_indices(table(content, **options), DATA, list(DATA.series)))


def catch(content, **options):
    return sorted(point[:3] for point in read_catch(table(content, **options), DATA, range(1990, 2010)))


FORMS = {
    "plain": LONG,
    **{code: LONG.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "tabs": LONG.replace(",", "\t"),
    "spaces": "# " + LONG.replace(",", "   "),
    "old mac": LONG.replace("\n", "\r"),
    "capitals and empty rows": LONG.replace("\n", ",\r\n,,,,\r\n").upper(),
    "decimal commas": "sep=;\n" + LONG.replace(",", ";").replace(".", ",").replace("1250", "1.250"),
    "thousands": LONG.replace("1250.5", '"1,250.5"'),
    "title and notes": f"Indices by year, 2000-2001\n\n{LONG}\nSource: the state survey, 2016\n* provisional",
    "spaces with a title": f"Indices by year for snook\n{LONG.replace(',', ' ')}Compiled in 2016",
    "synonyms, unsorted": "Yr,Survey,CPUE (fish/trip),C.V.\n2001,River "
    "seine,4,.1\n2001,ADULTS,2,.3\n2000,adults,1250.5,.2",
    "percent": "index,year,value,CV (%)\nadults,2000,1250.5,20\nadults,2001,2,30\nrío,2001,4,10%",
    "standard errors": "index,year,value,Std. "
    "Error\nadults,2000,1250.5,250.1\nadults,2001,2,0.6\nrío,2001,4,0.4",
    "missing": LONG
    + "".join(f"río,{1990 + i},{gap},{gap}\n" for i, gap in enumerate(["", "NA", -1, -9, -99, -999])),
    "R's row names": '"",' + LONG.replace("\nadults", "\n1,adults").replace("\nrío", "\n3,río"),
    "wide": "year,adults,adults_cv,río,cv_río,Comments\n2000,1250.5,0.2,,,odd year\n2001,2,0.3,4,0.1,\n",
    "two header rows": "Year,Adults,,Río,\n,Index,CV,Index,CV\n2000,1250.5,0.2,-99,\n2001,2,0.3,4,0.1\n",
    "year in the second": ",Adults,,Río,\nYear,Index,CV,Index,CV\n2000,1250.5,0.2,-,-\n2001,2,0.3,4,0.1\n",
    "years across": "series,1999,2000,2001\nadults,,1250.5,2\nadults cv,,0.2,0.3\nrío,,,4\nrío cv,,,0.1\n",
    "workbook": workbook(
        Readme=[["Surveys"]], Sheet2=[["Title"], [], *([None, *row] for row in WIDE), [], ["Notes"]]
    ),
    "sheet by topic": workbook(Catch=[["year", "catch"], [2000, 1]], Indices=WIDE),
    "percent cells": workbook(["C2", "C3"], S=[["Year", "Adults", "CV %", "Río", "CV"], *WIDE[1:]]),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_the_same_indices(form):
    points = indices(FORMS[form])
    assert [point[:2] for point in points] == [point[:2] for point in POINTS]
    assert [point[2:] for point in points] == [approx(point[2:]) for point in POINTS]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('Year,Landings (kg),Trips\n2000,"1,200",9\n2001,30,9\nTotal,"1,230",18', [1200, 30]),
        ("year;catch\n2000;1 200\n2001;30,0", [1200, 30]),
        ("year,Catch\n,(t)\n2000,1.2\n2001,0.03", [1200, 30]),
        ("year,catch (1000 lb)\n2000,2\n2001,0", [907.18474, 0]),
        ("year,Hook (t),Net (kg),Total (kg)\n2000,1,200,1200\n2001,0,30,30", [1000, 0, 200, 30]),
        ("year,landings,dead discards\n2000,10,1\n2001,20,2", [1, 2, 10, 20]),
        ("year,Adults,Rec,Quota,Combined\n2000,1,2,9,3", [1, 2]),
        ("year,Landings (lb),Landings (kg)\n2000,220,100", [99.7903214]),
        ("year,a,b,c\n2000,1,2,3\n2001,2,2,4\n2002,5,1,6", [1, 2, 5, 2, 2, 1]),
        ("year,catch,unit\n2000,1,t\n2001,1,klb", [1000, 453.59237]),
        ("Landings in kilograms\nyear,catch\n2000,1", [1]),
        ("gear,year,catch\nNet,2000,1\nnet,2001,2", [1, 2]),
    ],
)
def test_forms_and_units_of_catch(content, expected):
    assert [point[2] for point in catch(content)] == approx(expected)


def test_fleets_with_alike_names_or_catches_are_still_added():
    for content in (
        'year,"Landings (hook, t)","Landings (net, t)"\n2000,1,1\n2001,2,2',
        "year,hook (t),net (kg)\n2000,1,1000\n2001,1,3000",
    ):
        assert sum(point[2] for point in catch(content)) == approx(6000)  # kg


def test_what_is_not_used_is_reported():
    notes = []
    indices("Title\n" + LONG.replace("cv\n", "cv,boat\n") + "río,2002,-99,-99\nMean,,3,", notes=notes)
    for words in ("rows 1, 7", "not used: 'boat'", "'río' for 2002 are taken as missing"):
        assert words in " ".join(notes)


@pytest.mark.parametrize(
    ("read", "content", "message"),
    [
        (indices, LONG + "Adults,2000,9,0.2", "row 5: year 2000 for 'Adults' is already in row 2"),
        (indices, LONG + "River seine,2001,9,0.2", "row 5: year 2001 of 'río' is given twice"),
        (indices, LONG + "adults,2002,0,0.2", "row 5: 'adults' is 0.*error=normal"),
        (indices, LONG + "adults,2002,-2,0.2", "row 5: value is -2"),
        (indices, LONG + "adults,2002,1_0,0.2", "row 5: value is '1_0'"),
        (indices, LONG.replace("0.1", "25"), "row 4: .* looks like a percentage"),
        (indices, LONG + "adults,2002,1,", "row 5: 'adults' has no CV here"),
        (indices, LONG + "adults,2002.5,1,0.2", "row 5: year is '2002.5'"),
        (indices, LONG + "adults,20O2,1,0.2", "row 5: year is '20O2'"),
        (indices, LONG + "adults,,1,0.2", "row 5: year is ''"),
        (indices, LONG + "adults,2002,1,5,0.2", "row 5: 5 cells"),
        (indices, LONG + "adult,2002,1,0.2", "row 5: the config describes no series 'adult'.*'adults'"),
        (indices, "year,adults,río,trawl\n2000,1,2,3", "row 1: the config describes no series 'trawl'"),
        (indices, LONG.replace("río,2001", "adults,2002"), "no values of 'río'"),
        (indices, LONG.replace("cv", "cvv"), "unknown column 'cvv'"),
        (indices, LONG.replace("cv", "sd"), "'sd' could be several things"),
        (indices, LONG.replace("cv", "cv %"), "all under 1"),
        (indices, "", "has no data"),
        (indices, b"PK\x03\x04\xff\xfe\x80", "damaged"),
        (indices, workbook(A=WIDE, B=WIDE), "has the sheets A, B. Name one"),
        (indices, workbook(A=[*WIDE, [2002, "=B2*2", 0.1]]), "sheet 'A', row 4: .*save the workbook"),
        (catch, "year,catch\n2000,-99", "row 2: catch is -99"),
        (catch, "year,catch\n2000,1\n2001,\n2002,1", "row 3: the catch is missing"),
        (catch, "year,catch\n2000,1\n2003,1", "row 3: the catch has a gap .* 2001–2002"),
        (catch, "year,hook,net\n2000,,1\n2001,1,1", "row 2: the catch of 'hook' is missing"),
        (catch, "year,hook,net,total\n2000,10,10,30", "row 2: 'total' is not the sum"),
        (catch, "year,fleet,catch\n2000,net,1\n2000,Total,1", "row 3: .* count the others twice"),
        (catch, "year,Landings (lb),Landings (kg)\n2000,220,150", "one catch stated twice"),
        (catch, "year,Whole weight (lb),Gutted weight (lb)\n2000,110,100", "one catch stated twice"),
        (catch, "year,Landings (lb),Gutted (lb)\n2000,110,100", "one catch stated twice"),
        (catch, "year,hook_lb_ww,net_lb,hook_lb_gw\n2000,110,5,100", "'hook_lb_ww' and 'hook_lb_gw' look"),
        (catch, "year,Commercial (lb),Comm. (kg)\n2000,220,100\n2001,441,200", "one catch stated twice"),
        (catch, "year;catch\n2000;1.234", "row 2: .* could be 1.234 or 1234. Set data.decimal"),
        (catch, "year\tcatch\n2000\t1,234", "row 2: .* could be 1234 or 1.234"),
        (catch, "Landings (thousands of pounds)\nyear,catch\n2000,1", "row 1: .* states a unit"),
        (catch, "year,Com (lb),Rec (N)\n2000,1,1", "'Rec .N.' is in numbers of fish"),
        (indices, "year,CV,adults,CV,río\n2000,0.1,1,0.2,2", "'CV' has no series on its left"),
        (catch, "year,catch\n2000,1,234", "row 2: 3 cells"),
        (catch, "year,catch (numbers)\n2000,5", "is in numbers of fish"),
        (catch, "year,catch\n2000,1\n\nyear,effort\n2001,5", "row 4: a second table"),
    ],
)
def test_bad_files_name_the_file_and_row(read, content, message):
    with pytest.raises(SedarError, match=rf"f.csv.*{message}"):
        read(content)


def test_a_declared_decimal_mark_settles_the_doubt():
    assert [catch("year;catch\n2000;1.234", decimal=mark)[0][2] for mark in ("point", "comma")] == [
        1.234,
        1234,
    ]


def test_named_sheets_missing_cvs_and_years_outside_the_model(workdir):
    rows = [["year", "adults", "young"], [1990, 1, 1], [2000, 1, 2]]
    (workdir / "données (1).xlsx").write_bytes(workbook(Old=WIDE, **{"New one": rows}))
    dataset = read_dataset(
        config_of("stock=simfish", "data.indices=données (1).xlsx#new one", "data.series.young.cv=0.3")
    )
    assert [point.cv for point in dataset.indices] == [None, 0.3]
    assert "Index 'adults' has no CVs, so the model estimates all of its error." in dataset.notes
    assert "Index 'young' for 1990 lies outside 1991–2015 and is not used." in dataset.notes


def test_files_past_the_limits_are_refused(workdir, monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 3)
    with pytest.raises(SedarError, match="over the limit of 3 rows"):
        indices(LONG)
    monkeypatch.setattr(limits, "FILE_BYTES", 500)
    with pytest.raises(SedarError, match=r"simfish_indices.csv is .* the limit is"):
        read_dataset(config_of("stock=simfish"))
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", " " * 10_000)
    with pytest.raises(SedarError, match="unpacked"):
        indices(packed.getvalue())


AMOUNTS = st.lists(st.integers(1, 10**9).map(lambda cents: cents / 100), min_size=1, max_size=8)
STYLES = [
    (",", ".", ","),
    (";", ",", "."),
    (";", ",", "\xa0"),
    ("\t", ".", ""),
    ("\t", ",", ""),
    (" ", ".", ","),
]


@settings(derandomize=True, max_examples=150, database=None, deadline=None)
@given(
    AMOUNTS,
    st.sampled_from(STYLES),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["", "Catch by year\n\n"]),
    st.sampled_from(["\n", "\r\n"]),
    st.randoms(use_true_random=False),
)
def test_written_tables_read_back(amounts, style, encoding, title, line_end, random):
    separator, point, thousands = style
    marks = {ord("."): point, ord(","): thousands}
    rows = [f'{2000 + i}{separator}"{f"{amount:,.2f}".translate(marks)}"' for i, amount in enumerate(amounts)]
    random.shuffle(rows)
    text = title + "\n".join([f"Año{separator}CATCH", *rows, "", "Note: invented"])
    assert [point[2] for point in catch(text.replace("\n", line_end).encode(encoding))] == amounts


@settings(derandomize=True, max_examples=25, database=None, deadline=None)
@given(AMOUNTS)
def test_written_workbooks_read_back(amounts):
    rows = [[2000 + i, amount / 10] for i, amount in enumerate(amounts)]
    read = catch(workbook(Sheet=[["year", "catch"], *rows]), decimal="comma")
    assert [point[2] for point in read] == approx([row[1] for row in rows], rel=1e-15)


@settings(derandomize=True, max_examples=200, database=None, deadline=None)
@given(st.binary(max_size=60) | st.text('0123456789,;.-e"\n\r ', max_size=60).map(str.encode))
def test_any_bytes_give_valid_catch_or_a_clean_error(body):
    try:
        points = catch(b"year,catch\n" + body)
    except SedarError as error:
        assert str(error).startswith("f.csv")
    else:
        assert all(point[2] >= 0 for point in points)
        assert len({point[:2] for point in points}) == len(points)
