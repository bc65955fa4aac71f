"""Invented tables that were misread, or for which the line that was offered was wrong."""

import pickle
from functools import partial
from pathlib import Path

import pytest
from pytest import approx
from reading import (
    ages,
    amounts,
    catch,
    choices,
    composition,
    counts,
    index,
    lengths,
    offered,
    refusal,
    releases,
)

from sedar.config import limits
from sedar.errors import SedarError

CLASSES = "data.compositions.landed.classes"


def table(text):
    return (
        (Path(__file__).parent / "faults" / text).read_text()
        if text.endswith(".csv")
        else text.replace("|", "\n")
    )


def pasted(read, text):
    """With the one line that is offered."""
    return read(table(text), offered(refusal(read, table(text))) or pytest.fail("no line is offered"))


def outcomes(read, text, said=None):
    """What each choice says that it gives, where there is no line to paste."""
    message = refusal(read, table(text), said)
    assert offered(message) is None
    return {
        " ".join(answers.values()): outcome for question in choices(message) for answers, outcome in question
    }


@pytest.mark.parametrize(
    "text", ["Year,Catch (thsd t)|2001,1.5|2002,2", "Landings (thsd t)|Year,Catch|2001,1.5|2002,2"]
)
def test_an_unknown_multiplier_is_not_guessed(text):
    found = outcomes(catch, text)
    assert found["catch in t"] == "gives 2001–2002: 3.5 t in all"
    assert found["catch in 1000 t"] == "gives 2001–2002: 3,500 t in all"


@pytest.mark.parametrize(
    "text",
    [
        "Year,Trawl,Line,Total|2001,,,10|2002,,,12|2003,5,6,11|2004,7,6,13",
        "Year,Trawl,Line,Total|2001,0,0,10|2002,4,,12|2003,5,6,11|2004,7,6,13",
        "Year,Trawl,Line,Total landings|2001,,,10|2002,,,12|2003,5,6,11|2004,7,6,13",
        "Year,Fleet,Catch|2001,All,10|2002,All,12|2003,a,5|2003,b,6|2003,All,11|2004,a,7|2004,b,6|2004,All,13",
    ],
)
def test_years_with_only_a_total_are_kept(text):
    assert pasted(catch, text) == {2001: 10, 2002: 12, 2003: 11, 2004: 13}


@pytest.mark.parametrize(
    "text",
    [
        "Year,Spain,France,Total|2001,4,6,10|2002,5,7,12",
        "Year,Country,Index|2001,ES,4|2001,FR,6|2001,Total,10|2002,ES,5|2002,FR,7|2002,Total,12",
    ],
)
def test_an_index_by_country_is_its_total(text):
    assert pasted(index, text) == {("trawl", 2001): (10, None), ("trawl", 2002): (12, None)}


def test_all_questions_come_at_once_with_those_that_follow_from_an_answer():
    message = refusal(
        catch, table("Season,Hook,Charter boats,Net|2001,10,3,4|2002,12,,5|2003,11,4,|2004,9,2,3")
    )
    assert len(choices(message)) == 4
    for words in ("'Season' may be it", "'Charter boats' may be a fleet", "'Net' is missing"):
        assert words in message
    assert (
        "After \"data.columns.catch.charter_boats=catch\": f.csv, row 3: the catch of 'Charter boats'"
        in message
    )


def test_a_question_can_pass_between_processes():
    with pytest.raises(SedarError) as asked:
        catch("year,Catch (M lb)\n2001,1")
    assert str(pickle.loads(pickle.dumps(asked.value))) == str(asked.value)


@pytest.mark.parametrize(
    ("name", "by_length", "span", "fish"),
    [
        ("fl", True, (10, 75), 603),
        ("ages", False, (4, 9), 159),
        ("byyear", True, (27, 44), 11),
        ("u", True, (20, 50), 90),
        ("sexes", True, (20, 50), 60),
    ],
)
def test_samples_that_one_line_settles(name, by_length, span, fish):
    found = pasted(counts, f"length-tables/{name}.csv")
    assert {count.by_length for count in found} == {by_length}
    assert (min(count.value for count in found), max(count.value for count in found)) == approx(span)
    assert sum(count.fish for count in found) == approx(fish)


def test_single_fish_need_no_question():
    assert sum(composition(table("length-tables/fish.csv")).values()) == 174
    assert lengths(table("length-tables/byyear.csv"))[2019] == approx(((28 + 40 + 36) / 3, 3))
    assert ages(table("2018,2019|2,3|2,4|5,")) == {(2018, 2): 2, (2018, 5): 1, (2019, 3): 1, (2019, 4): 1}


def test_single_fish_are_put_into_classes_and_the_empty_ones_are_listed():
    found = counts(table("year,Length (mm)|2018,312|2018,319|2018,341|2019,320"))
    assert sorted((count.value, count.fish) for count in found) == [
        (31, 1),
        (31, 1),
        (32, 1),
        (33, 0),
        (34, 1),
    ]


def test_open_classes_at_either_end():
    found = composition(table("Length (cm),2018|<20,1|20-24,4|25-29,6|>29,2"))
    assert found == {(2018, 15): 1, (2018, 20): 4, (2018, 25): 6, (2018, 30): 2}


@pytest.mark.parametrize(
    ("read", "text", "said", "words"),
    [
        (composition, "length-tables/fl.csv", {"fl_mm": "age"}, "this stock lives to about 30"),
        (ages, "year,age,count|2001,3,50|2001,99,1", None, "row 3: age is 99"),
        (
            composition,
            "year,length,count|2001,30,50|2001,35,50|2001,400,1",
            None,
            "row 4: a length of 400 cm",
        ),
        (composition, "year,length (in),count|2001,40,5|2001,50,5", None, "a length of 50 in"),
        (lengths, "year,mean length (cm)|2001,420", None, "a length of 420 cm"),
        (lengths, "year,mean weight (kg)|2001,800", None, "is not possible"),
    ],
)
def test_no_age_or_length_that_the_stock_cannot_have(read, text, said, words):
    assert words in refusal(read, table(text), said)


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("year,length,Age 1,Age 2|2018,20,5,1|2018,30,1,6", ["sum", "count count"]),
        ("year,length,age|2018,31,2|2018,35,2|2018,42,4", ["age sum", "length sum"]),
        ("year,species,length|2018,gag,31|2018,gag,35|2018,scamp,42", ["only gag", "only scamp", "sum"]),
        ("year,fate,length|2018,kept,41|2018,kept,35|2018,freed,22", ["only kept", "only freed", "sum"]),
        ("Yr,Part,Nsamp,l20,l30|2018,2,9,1,2|2019,2,9,1,2|2020,1,9,3,0", ["only 2", "only 1", "sum"]),
        ("year,fish,length|2018,1,31|2018,2,35|2018,3,42|2018,4,33|2018,5,39", ["ignore", "count"]),
        ("year,length,n|2018,4,5|2018,5,9|2018,6,2", ["length in in", "length in cm"]),
    ],
)
def test_samples_that_only_their_owner_can_settle(text, answers):
    assert list(outcomes(composition, text)) == answers


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (catch, "year,Catch value ($)|2001,900"),
        (catch, "year,Revision date,catch|2001,May,10|2001,June,11"),
        (catch, "year,vessel,catch|2001,Ada,4|2001,Bea,5|2001,Co-op,9"),
        (partial(amounts, "effort"), "year,Catch per effort|2001,3"),
        (partial(amounts, "effort"), "year,Trawl effort,Kayak effort|2001,3,4"),
        (index, "year,Stratum,trawl|2001,1,2|2002,1,3|2003,2,4|2004,2,5"),
        (composition, "year,Fish 1,Fish 2,Fish 3|2001,31,42,35"),
        (composition, "year,Talla,Mesh (mm),n|2001,30,90,5|2001,35,110,9|2001,40,110,2"),
    ],
)
def test_a_likely_word_in_a_heading_earns_no_line(read, text):
    assert outcomes(read, text)


def test_a_sample_of_one_fleet_does_not_take_in_another():
    text = "year,gear,length|2018,hook,41|2018,hook,35|2018,trawl,22"
    assert sum(composition(table(text)).values()) == 3
    assert "2 fish" in outcomes(partial(composition, of="hook"), text)["only hook"]


@pytest.mark.parametrize(
    "text",
    [
        "class-middles/mids.csv",
        "year,length,n|2018,21,1|2018,23,4|2018,25,2",
        "year,length,n|2018,22,1|2018,27,4|2018,32,2",
        "year,Midpoint (cm),n|2018,20,1|2018,25,4|2018,30,2",
        "Fish by class centre|year,length,n|2018,20,1|2018,25,4|2018,30,2",
    ],
)
def test_what_suggests_middles_is_asked_about(text):
    assert {"middle", "lower_edge"} <= set(outcomes(composition, text))


def test_middles_and_edges_of_the_same_fish():
    middles = table("class-middles/mids.csv")
    assert composition(middles, {CLASSES: "middle"}) == composition(table("class-middles/edges.csv"))
    notes = []
    assert (2018, 17.5) in composition(middles, {CLASSES: "lower_edge"}, notes)
    assert "look like the middles" in notes[0]


@pytest.mark.parametrize(
    ("text", "said", "kinds"),
    [
        ("spliced-index/strata.csv", {"biomass": "value of trawl"}, {"shelf": "5,067", "slope": "600"}),
        ("spliced-index/two.csv", {"fleet": "ignore"}, {"dive": "1,", "trap": "39.67"}),
        ("year,trawl,Source|2001,1,A|2002,1,A|2003,40,B|2004,42,B", None, {"a": "1", "b": "41"}),
    ],
)
def test_two_surveys_do_not_become_one_series(text, said, kinds):
    found = outcomes(index, text, said)
    for kind, mean in kinds.items():
        assert f"with a mean of {mean}" in found[f"only {kind}"]


def test_remarks_do_not_divide_a_series():
    assert (
        len(index(table("year,trawl,Status,Notes|2001,2,final,|2002,3,final,storm|2003,2,draft,late"))) == 3
    )


def test_an_area_with_a_gap_is_refused():
    assert "West in 2018–2019" in refusal(catch, table("area-gap/gap.csv"))
    assert list(outcomes(catch, "area-gap/gap.csv")) == ["sum or 0"]


@pytest.mark.parametrize("lacking", [2001, 2003, 2005])
@pytest.mark.parametrize("part", ["area", "state", "quarter", "vessel"])
@pytest.mark.parametrize("role", ["catch", "effort", "landings", "discards", "released"])
def test_a_part_that_lacks_a_year_is_no_zero_until_the_user_says_so(role, part, lacking):
    read = {"catch": catch, "released": releases}.get(role, partial(amounts, role))
    more = (",mean weight (kg)", ",1000") if role == "released" else ("", "")
    rows = [(year, name) for year in range(2001, 2006) for name in (1, 2) if (year, name) != (lacking, 1)]
    text = "|".join(
        [f"year,{part},{role}{more[0]}", *(f"{year},{name},{10 * name}{more[1]}" for year, name in rows)]
    )
    assert f"'{part}' 1 in {lacking}" in refusal(read, table(text), {part: "sum"})
    found = read(table(text), {part: "sum or 0"})
    assert found == {year: approx(20 if year == lacking else 30) for year in range(2001, 2006)}


def test_an_area_that_lacks_one_quarter():
    cells = [(year, area, quarter) for year in (2001, 2002, 2003) for area in "EW" for quarter in (1, 2)]
    rows = [
        f"{year},{area},{quarter},5"
        for year, area, quarter in cells
        if (year, area, quarter) != (2002, "W", 1)
    ]
    assert "1 W in 2002" in refusal(catch, "\n".join(["year,area,quarter,catch", *rows]))


@pytest.mark.parametrize(
    ("text", "tonnes"),
    [
        ("year,area,catch|2001,E,90|2002,E,90|2002,W,1|2003,E,90|2003,W,30", [90, 91, 120]),
        ("year,area,catch|2001,All,90|2002,E,50|2002,W,41|2003,E,90|2003,W,30", [90, 91, 120]),
    ],
)
def test_a_part_that_is_only_beginning_is_no_gap(text, tonnes):
    assert list(catch(table(text)).values()) == tonnes


def test_a_blank_part_does_not_make_its_fleets_year_zero():
    text = "year,area,Hook,Net|2001,E,1,5|2001,W,2,6|2002,E,,7|2002,W,30,8|2003,E,4,9|2003,W,5,9"
    assert "'Hook' is missing" in refusal(catch, table(text), {"hook": "catch or 0"})


def test_a_fleets_releases_have_no_gap():
    text = "year,fleet,released,mean weight (kg)|2001,a,1,1|2001,b,1,1|2002,a,1,1|2003,a,1,1|2003,b,1,1"
    assert "'b' has a gap" in refusal(releases, table(text))


@pytest.mark.parametrize("is_wide", [True, False])
def test_too_many_fleets(is_wide):
    names = [f"fleet {number}" for number in range(1990)]
    wide = f"year,{','.join(names)}\n2001{',1' * len(names)}\n2002{',1' * len(names)}"
    long = "\n".join(["year,fleet,catch", *(f"2001,{name},1" for name in names)])
    assert f"1,990 fleets or columns of amounts, and the limit is {limits.FLEETS}" in refusal(
        catch, wide if is_wide else long
    )
