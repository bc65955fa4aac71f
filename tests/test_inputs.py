"""Reading indices, catch and effort."""

import pytest
from helpers import config_of
from hypothesis import given, settings
from hypothesis import strategies as st

from sedar.errors import SedarError
from sedar.inputs.annual import read_catch
from sedar.inputs.dataset import read_dataset
from sedar.inputs.table import InputFile, read_table

LONG = "index,year,value,cv\nadults,2000,1.5,0.2\nadults,2001,2,0.3\nyoung,2001,4,0.1\n"


def read(workdir, content, key="indices", *overrides):
    (workdir / "données (1).csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_dataset(
        config_of("stock=simfish", f"data.{key}=données (1).csv", "data.catch_unit=t", *overrides)
    )


@pytest.mark.parametrize(
    "content",
    [
        LONG,
        LONG.encode("utf-8-sig"),
        LONG.replace(",", "\t").encode("utf-16"),
        LONG.replace("\n", ",\r\n\r\n").upper(),
        "year;cv;value;index\n2001;0.3;2;adults\n2001;0.1;4;young\n2000;0.2;1.5;adults\n2002;;NA;young\n",
        "year,adults,adults_cv,young,young_cv\n2000,1.5,0.2,,\n2001,2,0.3,4,0.1\n",
    ],
)
def test_forms_of_the_same_indices(workdir, content):
    points = sorted(read(workdir, content).indices)
    assert points == [("adults", 2000, 1.5, 0.2), ("adults", 2001, 2, 0.3), ("young", 2001, 4, 0.1)]


def test_a_series_without_cvs_is_reported(workdir):
    dataset = read(workdir, "year,adults,young\n2000,1,2\n", "indices", "data.series.young.cv=0.3")
    assert [point.cv for point in dataset.indices] == [None, 0.3]
    assert dataset.notes == ["Index 'adults' has no CVs, so the model estimates all of its error."]


@pytest.mark.parametrize(
    ("key", "content", "message"),
    [
        ("indices", LONG + "adults,2000,9,0.2", "row 5: year 2000 for 'adults' is already in row 2"),
        ("indices", LONG + "adults,2002,0,0.2", "row 5: 'adults' is 0.*error=normal"),
        ("indices", LONG + "adults,2002,-1,0.2", "row 5: value is -1"),
        ("indices", LONG + "adults,2002,1_0,0.2", "row 5: value is '1_0'"),
        ("indices", LONG + "adults,2002,1,25", "row 5: .* looks like a percentage"),
        ("indices", LONG + "adults,2002,1,", "row 5: 'adults' has no CV here"),
        ("indices", LONG + "adults,2002.5,1,0.2", "row 5: year is '2002.5'"),
        ("indices", LONG + "adults,2002,1,5,0.2", "row 5: 5 cells"),
        ("indices", LONG + "adult,2002,1,0.2", "row 5: the config describes no series 'adult'.*'adults'"),
        ("indices", LONG.replace("young", "adults").replace("2001,4", "2002,4"), "no values of 'young'"),
        ("indices", LONG.replace("cv", "se"), "unknown column 'se'"),
        ("indices", "", "has no data"),
        ("indices", b"PK\x03\x04\xff\xfe\x80", "not a UTF-8 text table"),
        ("catch", "year,catch\n2000,-5", "row 2: catch is -5"),
        ("catch", "year,catch\n2000,", "row 2: catch is missing"),
        ("catch", "year,landings\n2000,5", "no column 'catch'"),
    ],
)
def test_bad_files_name_the_file_and_row(workdir, key, content, message):
    with pytest.raises(SedarError, match=rf"données \(1\).csv.*{message}"):
        read(workdir, content, key)


@settings(derandomize=True, max_examples=200, database=None)
@given(st.binary(max_size=60) | st.text('0123456789,;.-e"\n\r ', max_size=60).map(str.encode))
def test_any_bytes_give_valid_catch_or_a_clean_error(body):
    try:
        points = read_catch(read_table(InputFile("data.catch", "c.csv", b"year,catch\n" + body)))
    except SedarError as error:
        assert str(error).startswith("c.csv")
    else:
        assert all(point.catch >= 0 for point in points)
        assert len({point.year for point in points}) == len(points)
