"""Invented tables of indices, and their errors."""

import pytest
from pytest import approx
from reading import catch_points, index, proposed, read, refusal

from sedar.inputs.fleets import read_by_fleet


def with_cvs(*cvs, heading="cv"):
    return "\n".join([f"year,trawl,{heading}", *(f"{2001 + i},{2 + i},{cv}" for i, cv in enumerate(cvs))])


def cvs_of(points):
    return [cv for _, cv in points.values()]


@pytest.mark.parametrize("huge", [10, 100, 1000])
def test_a_huge_cv_among_ordinary_ones_is_read_as_it_is(huge):
    notes = []
    assert cvs_of(index(with_cvs(0.2, huge, 0.2), notes=notes)) == [0.2, huge, 0.2]
    assert "above 5 in 2002" in notes[0]


def test_cvs_that_are_all_large_are_asked_about():
    text = with_cvs(20, 4, 25)
    message = refusal(index, text)
    assert "looks like a percentage" in message
    assert cvs_of(index(text, proposed(message))) == approx([0.2, 0.04, 0.25])
    assert cvs_of(index(text, {"cv": "cv"})) == [20, 4, 25]


def test_cvs_too_large_to_be_percentages_need_no_question():
    assert cvs_of(index(with_cvs(1e4, 1e4))) == [1e4, 1e4]


def test_a_huge_log_se_gives_a_finite_cv():
    assert 1e20 < cvs_of(index(with_cvs(0.2, 1000, 0.2, heading="log_se")))[1] < float("inf")


def test_a_column_between_a_series_and_its_error_does_not_take_it():
    assert index("year,trawl,Depth,cv\n2001,2,120,0.2") == {("trawl", 2001): (2, 0.2)}


@pytest.mark.parametrize(
    ("text", "point"),
    [
        (
            "Year,N,Positive N,Nominal CPUE,Relative index,LCL,UCL,CV\n2001,99,40,1.1,1.2,0.8,1.6,0.2",
            (1.2, 0.2),
        ),
        ("SurveyYear,LoIndex,StdIndex,CV\n2001,2.2,1.1,0.2", (1.1, 0.2)),
        ("year,trawl,Rainfall,cv\n2001,2.1,1200,0.2", (2.1, 0.2)),
        ("year,est,log_est,se\n2001,2100,7.65,0.2", (2100, 0.202017)),
        ("year,month,index,obs,se_log\n2001,7,3,2,0.2\n2002,7,3,4,0.2", (2, 0.202017)),
        ("year,season,cpue,cv\n2001,spring,2,0.2\n2001,fall,3,0.3", (2, 0.2)),
    ],
)
def test_indices_that_one_line_settles(text, point):
    assert index(text, proposed(refusal(index, text)))["trawl", 2001] == approx(point, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("index,year,value,cv,unit\ntrawl,2001,2,0.2,kg\ntrawl,2002,2000,0.2,g", "in g and in kg"),
        ("year,trawl (t),trawl se (1000 t)\n2001,21000,3", "is not in the unit of 'trawl (t)'"),
    ],
)
def test_two_units_in_one_series_are_refused(text, message):
    assert message in refusal(index, text)


def test_a_standard_error_headed_in_one_word_is_no_cv():
    text = "year,{},StandardError\n2001,10,2\n2002,4,1"
    discards = read("discards", lambda table: read_by_fleet(table, "discards"), text.format("discards"))
    assert [point.cv for point in discards] == approx([0.2, 0.25])
    assert [point.cv for point in catch_points(text.format("catch"))] == approx([0.2, 0.25])
    assert cvs_of(index(text.format("trawl"))) == approx([0.2, 0.25])
