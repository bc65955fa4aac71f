"""Invented tables of fish by age or length."""

import pytest
from pytest import approx
from reading import composition, lengths, proposed, refusal

AGES = {(2001, 1): 10, (2001, 2): 30, (2002, 1): 12, (2002, 2): 8}


@pytest.mark.parametrize(
    "text",
    [
        "Year,Age 1,Age 2,Total|2001,10,30,40|2002,12,8,20",
        "Year,Nsamp,a1,a2|2001,40,0.25,0.75|2002,20,0.6,0.4",
        "Year,Nsamp,Age 1,Age 2|,(-),(%),(%)|2001,40,25,75|2002,20,60,40",
        "Age,2001,2002|1,0.25,0.6|2,0.75,0.4|N,40,20",
        "Year,Age,Percent,N|2001,1,25,40|2001,2,75,40|2002,1,60,20|2002,2,40,20",
        "Year,Age" + "".join(f"|{year},{age}" * fish for (year, age), fish in AGES.items()),
    ],
)
def test_forms_of_the_same_ages(text):
    assert composition(text.replace("|", "\n")) == approx(AGES)


@pytest.mark.parametrize(
    "text",
    [
        "Year,Age,males,females|2001,1,4,6|2001,2,0,30|2002,1,12,0|2002,2,3,5",
        "Year,1,2|2001,10,30|2002,12,8",
        "Year,Age,Anzahl|2001,1,10|2001,2,30|2002,1,12|2002,2,8",
        "Year,Age,Sex,Count|2001,1,M,4|2001,1,F,6|2001,2,F,30|2002,1,M,12|2002,2,F,8",
    ],
)
def test_ages_that_one_line_settles(text):
    text = text.replace("|", "\n")
    assert composition(text, proposed(refusal(composition, text))) == approx(AGES)


def test_ages_in_months_are_not_taken_for_years():
    assert "may not be in years" in refusal(composition, "year,age (months),count\n2001,12,10")


def test_a_number_that_would_overflow_is_refused():
    assert "row 2: length is 1e+308, which is too large" in refusal(lengths, "year,length\n2001,1e308")


def test_whole_percentages_are_not_taken_for_fish():
    assert "holds proportions" in refusal(composition, "Year,Age1,Age2\n2001,10,90\n2002,20,80\n2003,25,75")


@pytest.mark.parametrize(
    "text",
    [
        "Year,Length bin,Count|2001,30-40,1|2001,40-50,3",
        "Length (mm),2001,Total|350,1,1|450,3,3|Total,4,4",
        "Year,Length,Sex,Station|2001,35,M,12|2001,45,F,12|2001,45,F,14|2001,45,M,14",
        "Year,Length,Unit,N|2001,350,mm,1|2001,450,mm,3",
        "Year,Mean length (mm),SD,Trips,Fish|2001,425,50,2,4",
    ],
)
def test_forms_of_the_same_lengths(text):
    assert lengths(text.replace("|", "\n")) == {2001: approx((42.5, 4))}


def test_proportions_that_fall_short_are_named():
    notes = []
    composition("year,Nsamp,a1,a2\n2001,40,NA,0.75\n2002,20,0.6,0.4", notes=notes)
    assert any("proportions of 2001 come to less than 1" in note for note in notes)
