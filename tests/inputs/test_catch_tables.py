"""Invented tables of catch, in the shapes that agencies and people give them."""

import pytest
from pytest import approx
from reading import POUND, catch, fleets, proposed, refusal

LANDINGS_EXPORT = """Year,State,NMFS Name,Pounds,Metric Tons,Dollars,Confidentiality,Collection,Tsn
2001,FLORIDA-EAST,HOGFISH,"22,050",10,"90,000",Public,Commercial,170566
2001,FLORIDA-WEST,HOGFISH,"44,100",20,"190,000",Public,Commercial,170566
2001,FLORIDA-WEST,HOGFISH,"11,000",5,,Public,Recreational,170566
2002,FLORIDA-EAST,HOGFISH,"24,050",11,"90,000",Public,Commercial,170566
2002,FLORIDA-WEST,HOGFISH,0,0,0,Public,Commercial,170566
2002,FLORIDA-WEST,HOGFISH,"13,000",6,,Public,Recreational,170566
"""
ANGLER_EXPORT = """Estimate Status,Year,Common Name,Total Harvest (A+B1),PSE,\
Harvest (A+B1) Total Weight (kg),PSE,Released Alive (B2),PSE
FINAL,2001,HOGFISH,"101,000",22.1,"250,000",25.3,"5,000",40
PRELIMINARY,2002,HOGFISH,"91,000",18.1,"210,000",20.3,"6,000",45
"""


def rows(text):
    return text.replace("|", "\n")


@pytest.mark.parametrize(
    ("text", "tonnes"),
    [
        (LANDINGS_EXPORT, [77_150 * POUND, 37_050 * POUND]),
        (ANGLER_EXPORT, [250, 210]),
        ("Year,cHL,rHB|2001,100.2,12.5|2002,120.5,14.1|2003,90.1,10.9", [112.7, 134.6, 101]),
        ("Year,Spain,Japan,Chinese Taipei|2001,3968,567,347|2002,3957,319,299", [4882, 4575]),
        ("Year,Area 1,Area 10,4X|2001,12,14,15|2002,17,18,21", [41, 56]),
        ("Year,Pound nets,Fish traps,Area 1000|2001,12,14,15", [41]),
        ("Year,Area 1701,Area 1702,Area 1801|2001,12,14,15|2002,17,18,21", [41, 56]),
        ("Year,Catch,UOM|2001,1500,KG", [1.5]),
        ("YEAR,COMLBS,RECLBS|2001,1500,500", [2000 * POUND]),
        ("Year,Catch (10000 t)|2001,1.5", [15_000]),
        ("year,F1,F2|2001,10,5|2002,20,11", [15, 31]),
        ("Year,Landings (kg),,|,Commercial,Recreational,Total|2001,1000,500,1500", [1.5]),
        ("Year,Trawl <12m,Trawl >12m|2001,12,13|2002,17,11", [25, 28]),
        ("Year,Landings,Discards,Catch,TAC|2001,100,10,110,120|2002,120,11,131,120", [110, 131]),
        ("Año;Desembarques (t);Valor (miles €)|2001;1.200,5;3.400", [1200.5]),
        ("Year,Com (lb),Com value,Com trips,Rec (lb),Rec PSE|2001,1000,3000,55,2000,22", [3000 * POUND]),
        ("Year,Jan,Feb,Mar,Apr,Total|2001,1,2,3,4,10|2002,2,2,4,6,14|2003,1,4,5,6,16", [10, 14, 16]),
        ("Fleet,2001,2002,2003,Total|Trawl,9,11,12,32|Net,1,3,2,6|Total,10,14,14,38", [10, 14, 14]),
        ("Country,Unit,[2001],[2002],[2003]|Spain,Tonnes,9,8,7|Portugal,kg,500,0,100", [9.5, 8, 7.1]),
        ("year,catch|2001 Q1,1|2001 Q2,2|2002 Q1,3|2002 Q2,5", [3, 8]),
        ("year,Catch (thousands of fish),Mean weight (kg)|2001,3,2|2002,4,2.5", [6, 10]),
        ('year,"Catch, \'000s of pounds"|2001,3', [3000 * POUND]),
    ],
)
def test_tables_that_need_no_question(text, tonnes):
    assert list(catch(rows(text)).values()) == approx(tonnes)


@pytest.mark.parametrize(
    ("text", "named", "tonnes"),
    [
        (LANDINGS_EXPORT + "2002,GEORGIA,HOGFISH,,,,Confidential,Commercial,170566", "withheld", None),
        ("Year,Commercial,Recreational,Wert|2001,10,5,31|2002,12,6,39", "'Wert'", [15, 18]),
        ("Year,Landings,Rainfall|2001,10,31|2002,12,39", "'Rainfall'", [10, 12]),
        ("Year,Landings (t),Live discards (t)|2001,12,5", "'Live discards (t)'", [12]),
        (
            "Year,Old landings,New landings|2001,120,121|2002,130,129|2003,125,127",
            "two estimates",
            [121, 129, 127],
        ),
        ("Year,GearCode,Catch|2001,610,1|2001,676,2|2001,All,3", "'GearCode'", [3]),
        ("Year,Commercial (kg),Recreational|2001,9000,5000", "'Recreational' has no unit", [14]),
        ("Year,Hook,Trap,Total (kg)|2001,9000,5000,14000", "'Hook' has no unit", [14]),
        ("Landings in tonnes x 100|Year,Catch|2001,3", "states a unit", [300]),
        ("Year,Sector,Gear,Catch|2001,Com,HL,10|2001,Com,LL,5|2001,Rec,HL,7", "'Gear'", [22]),
        ("Yr,Fleet,Catch|-999,1,0|2001,1,100|-9999,0,0", "-999", [100]),
        ("Year,Scenario,Catch|2001,base,1|2001,high,2", "'Scenario'", [1]),
        ("Year,Species,Catch|2001,gag,1|2001,scamp,2", "'Species'", [1]),
        ("Season,Catch|2001-02,100|2002-03,120", "'Season'", [100, 120]),
        ("year,catch|2001,100|2002,120|2001-2002 mean,110", "2001-2002 mean", [100, 120]),
        ("Year,Trawl,Longline|2000,,12|2001,100,14", "'Trawl' is missing", [12, 114]),
        ("year,qtr,catch|2001,1,1|2001,2,2|2002,2,3|2003,1,4|2003,2,5", "'qtr' 1 in 2002", [3, 3, 9]),
    ],
)
def test_tables_that_the_line_or_the_first_choice_settles(text, named, tonnes):
    message = refusal(catch, rows(text))
    assert named in message
    expected = tonnes or [77_150 * POUND, 37_050 * POUND]
    assert list(catch(rows(text), proposed(message)).values()) == approx(expected)


@pytest.mark.parametrize(
    "heading", ["Catch (lakh tonnes)", "Catch in quintals", "Tsd. t", "catch_e3", "Catch (t/4)"]
)
def test_a_unit_with_a_part_that_is_not_understood(heading):
    assert heading in refusal(catch, f"year,{heading}\n2001,1")


def test_a_catch_in_numbers_needs_a_weight():
    text = "year,Catch (1000 fish)\n2001,3"
    assert "mean weight is a number" in refusal(catch, text, proposed(refusal(catch, text)))
    assert catch(text, {"Catch (1000 fish)": "catch in 1000 fish of 2.5 kg"}) == {2001: approx(7.5)}


def test_what_was_summed_is_shown_fleet_by_fleet():
    notes = []
    fleets(rows("Year,Commercial,Kayak|2001,100,20|2002,200,80"), notes=notes)
    assert "'Commercial' 300 t (75%), 'Kayak' 100 t (25%)" in notes[0]
    assert "only the layout shows 'Kayak'" in notes[1]
    assert "data.columns.catch.kayak=ignore" in notes[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,catch|2001,1|2002,|2003,1", "is missing"),
        ("year,catch|2001,1|2003,1", "has a gap"),
        ("year,catch|2001,1|2002,conf", "withheld as confidential"),
        ("year,fleet,catch|2001,a,1|2001,b,***|2002,a,1|2002,b,2", "withheld as confidential"),
        ("year,quarter,catch|2001,1,1|2001,2,1|2002,1,1", "looks unfinished"),
    ],
)
@pytest.mark.parametrize("said", [None, {"catch": "catch or 0"}])
def test_a_missing_year_is_never_a_zero(text, message, said):
    assert message in refusal(catch, rows(text), said)


def test_zeros_are_filled_only_up_to_the_last_record_of_a_fleet():
    text = rows("year,hook,net|2001,,5|2002,1,6|2003,,7|2004,2,8|2005,,9")
    assert fleets(text, {"hook": "catch or 0"})["hook"] == [0, 1, 0, 2]


def test_a_fishing_year_can_go_by_its_end():
    assert catch(rows("year,catch|2001/02,5"), {"year": "end_year"}) == {2002: 5}
