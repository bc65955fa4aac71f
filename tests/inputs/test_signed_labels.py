"""A label of -1 is not the label 1."""

import pytest
from reading import answered, catch, choices, composition, index, offered, refusal


def sample(heading, fleets):
    rows = [f"{2001 + position},{fleet},20,4,6,10" for position, fleet in enumerate(fleets)]
    return "\n".join([f"Year,{heading},Nsamp,l20,l30,l40", *rows])


@pytest.mark.parametrize("heading", ["Fleet", "FltSvy", "Flotte"])
def test_samples_of_a_negative_fleet_are_asked_about(heading):
    text = sample(heading, [2, -2, 2])
    assert "-2" in refusal(composition, text)
    assert [sum(fish.values()) for fish in answered(composition, text)] == [40, 60]


@pytest.mark.parametrize(
    ("answer", "years"), [("only 2", {2001}), ("only -2", {2002}), ("sum except -2 or 3", {2001})]
)
def test_an_answer_tells_the_signs_apart(answer, years):
    assert {year for year, _ in composition(sample("Fleet", [2, -2, 3]), {"fleet": answer})} == years


def test_catch_of_a_negative_fleet_is_asked_about():
    text = "year,fleet,catch\n2001,1,5\n2002,1,6\n2001,-2,70\n2002,-2,80\n"
    assert choices(refusal(catch, text))[0][0][0] == {"fleet": "fleet except -2"}
    assert next(answered(catch, text)) == {2001: 5, 2002: 6}


def test_the_equilibrium_year_is_left_out_with_or_without_its_sign():
    text = "year,catch\n-999,4\n2001,5\n2002,6\n"
    assert offered(refusal(catch, text)) == {"year": "year except -999"}
    for answer in ("year except -999", "year except 999"):
        assert catch(text, {"year": answer}) == {2001: 5, 2002: 6}


def test_a_fleet_that_is_only_negative_is_kept_only_when_named_so():
    text = sample("Fleet", [-2, -2, 3])
    assert "only with a minus sign" in refusal(composition, text, {"fleet": "only 2"})
    assert [sum(fish.values()) for fish in answered(composition, text, {"fleet": "only 2"})] == [40]


def test_an_index_leaves_out_its_negative_rows():
    def read(text, said):
        return index(text, said, series=["3"])

    text = "index,year,value\n3,2001,5\n-3,2002,6\n3,2003,7\n"
    assert set(next(answered(read, text))) == {("3", 2001), ("3", 2003)}
