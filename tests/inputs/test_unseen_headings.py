"""Unrelated columns, multipliers and odd names: the clean result, or a question that gets it."""

import csv
import io
import random

import pytest
from pytest import approx
from reading import POUND, answered, catch, composition, effort, index, lengths, offered, refusal

from sedar.errors import SedarError


def names_in(text):
    return text.split("|")


SEEDS = range(30)
YEARS = range(2001, 2009)
UNRELATED = names_in(
    "Dollars|Ex-vessel value|Rainfall|Permits issued|SST anomaly|Wert|Diesel|Page|Licence fees|NAO|"
    "Observer coverage|Days open|Quota|Hurricanes|Revision|Zone|Crew|Chl a|River flow (cfs)|Bag limit|"
    "Otoliths read"
)
FLEETS = names_in(
    "Charter boats|Hooks and lines|Bandit|Kayak|Jábega|cHL|Days Bay|Price Creek|Quota fleet|4X|"
    "Pound nets|Île de Ré|Index Point|Trips Inc|Effort pool|Six-pack|Value Fisheries|Long Island|"
    "Ton Bay|Ten Thousand Islands|Fish traps|SE"
)
UNITS = {
    "(t)": 1,
    "(10^3 t)": 1e3,
    "[10³ kg]": 1,
    "(x1000 lb)": 1e3 * POUND,
    "in thousands of pounds": 1e3 * POUND,
    "('000 t)": 1e3,
    "(100 kg)": 0.1,
    "(1e6 lbs)": 1e6 * POUND,
    "(million kg)": 1e3,
    "kt": 1e3,
    "(MM lb)": 1e6 * POUND,
    "(500 kg)": 0.5,
    "(10^-3 t)": 1e-3,
    "(quintals)": 0.1,
    "(Tsd. t)": 1e3,
    "(lakh kg)": 100,
    "(cwt)": 112 * POUND,
    "(stone)": 14 * POUND,
}


def invented(rng):
    return "".join(rng.choice("bdfgklmprstvz") + rng.choice("aeiou") for _ in range(3)).title()


def numbers(rng, rows):
    scale, places = 10 ** rng.uniform(-1, 5), rng.choice([0, 1, 3])
    return [round(scale * rng.uniform(0.3, 2) + 1, places) for _ in range(rows)]


def text_of(columns):
    csv.writer(out := io.StringIO()).writerows([list(columns), *zip(*columns.values(), strict=True)])
    return out.getvalue()


def with_unrelated(columns, rng):
    """With one or two more columns, anywhere; and their headings."""
    items, names = list(columns.items()), [rng.choice(UNRELATED), invented(rng)]
    names = rng.sample(names, rng.randint(1, 2))
    for name in names:
        items.insert(rng.randint(0, len(items)), (name, numbers(rng, len(columns["year"]))))
    return text_of(dict(items)), names


def is_read(read, text, clean, names):
    """False if it is refused, which must be by one of these names."""
    try:
        found = read(text)
    except SedarError as error:
        assert any(name in str(error) for name in names), text
        return False
    assert found == {key: approx(value) for key, value in clean.items()}, text
    return True


def can_be_read(read, text, clean):
    return any(
        found == {key: approx(value) for key, value in clean.items()} for found in answered(read, text)
    )


def clean_table(kind, rng):
    """The reader, the columns, and what they hold."""
    years, values = list(YEARS), numbers(rng, len(YEARS))
    by_year = dict(zip(years, values, strict=True))
    if kind in ("catch", "landings"):
        return catch, {"year": years, kind: values}, by_year
    if kind == "fleet rows":
        columns = {"year": years * 2, "fleet": ["a"] * 8 + ["b"] * 8, "catch": values + [2] * 8}
        return catch, columns, {year: value + 2 for year, value in by_year.items()}
    if kind == "effort":
        return effort, {"year": years, "effort": values}, {("all fleets", y): v for y, v in by_year.items()}
    if kind in ("long index", "wide index"):
        own = {"index": ["trawl"] * 8, "value": values} if kind == "long index" else {"trawl": values}
        clean = {("trawl", year): (value, 0.2) for year, value in by_year.items()}
        return index, {"year": years, **own, "cv": [0.2] * 8}, clean
    if kind == "mean lengths":
        values = [round(rng.uniform(30, 50), 1) for _ in years]
        clean = {year: (value, 50) for year, value in zip(years, values, strict=True)}
        return lengths, {"year": years, "mean_length": values, "n": [50] * 8}, clean
    counts = [rng.randint(2, 90) for _ in range(8)]
    if kind == "ages":
        clean = {(2001, age): count for age, count in enumerate(counts, 1)}
        return composition, {"year": [2001] * 8, "age": list(range(1, 9)), "count": counts}, clean
    sizes = list(range(30, 38))
    mean = sum(size * count for size, count in zip(sizes, counts, strict=True)) / sum(counts)
    return lengths, {"year": [2001] * 8, "length": sizes, "count": counts}, {2001: (mean, sum(counts))}


@pytest.mark.parametrize(
    "kind",
    [
        "catch",
        "landings",
        "fleet rows",
        "effort",
        "long index",
        "wide index",
        "mean lengths",
        "ages",
        "lengths",
    ],
)
def test_unrelated_columns(kind):
    for rng in map(random.Random, SEEDS):
        read, columns, clean = clean_table(kind, rng)
        assert is_read(read, text_of(columns), clean, [])
        text, names = with_unrelated(columns, rng)
        assert is_read(read, text, clean, names) or can_be_read(read, text, clean), text


@pytest.mark.parametrize("name", ["Catch", "Landings", "Commercial", "Total removals"])
def test_multipliers(name):
    """The first ten are understood. The rest are asked about, with no line to paste."""
    for position, (unit, tonnes) in enumerate(UNITS.items()):
        values = numbers(random.Random(position), 8)
        heading = f"{name} {unit}"
        columns = {"year": YEARS, heading: values}
        other = 7 if name == "Commercial" else 0
        if other:
            columns["Recreational (t)"] = [other] * 8
        clean = {year: value * tonnes + other for year, value in zip(YEARS, values, strict=True)}
        assert is_read(catch, text_of(columns), clean, [heading]) == (position < 10), heading
        if position >= 10:
            assert offered(refusal(catch, text_of(columns))) is None


def fleet_table(rng):
    names = rng.sample([*FLEETS, "Commercial", "Trawl", invented(rng), invented(rng)], rng.randint(2, 4))
    columns = {name: [round(rng.uniform(20, 400), 1) for _ in YEARS] for name in names}
    return columns, dict(zip(YEARS, map(sum, zip(*columns.values(), strict=True)), strict=True))


def test_unusual_fleet_names():
    read = 0
    for rng in map(random.Random, SEEDS):
        columns, clean = fleet_table(rng)
        wide = text_of({"year": YEARS} | columns)
        read += is_read(catch, wide, clean, list(columns))
        assert can_be_read(catch, wide, clean), wide
        rows = [
            (year, name, value) for name in columns for year, value in zip(YEARS, columns[name], strict=True)
        ]
        long = dict(zip(("year", "fleet", "catch"), zip(*rows, strict=True), strict=True))
        assert is_read(catch, text_of(long), clean, [])
    assert read > len(SEEDS) / 10


def test_an_unrelated_column_beside_fleets_and_their_total():
    for rng in map(random.Random, SEEDS):
        columns, clean = fleet_table(rng)
        text, names = with_unrelated({"year": YEARS, **columns, "Total": list(clean.values())}, rng)
        assert is_read(catch, text, clean, [*names, *columns]) or can_be_read(catch, text, clean), text


def test_an_unrelated_column_that_passes_for_a_fleet_is_named_in_the_notes():
    """With no total, nothing tells `Diesel` from `Bandit`."""
    added = 0
    for rng in map(random.Random, SEEDS):
        columns = {"year": YEARS, "Commercial": numbers(rng, 8), "Recreational": numbers(rng, 8)}
        (text, names), notes = with_unrelated(columns, rng), []
        try:
            total = sum(catch(text, notes=notes).values())
        except SedarError as error:
            assert any(name in str(error) for name in names), text
            continue
        if total != approx(sum(columns["Commercial"] + columns["Recreational"])):
            assert any(f"'{name}'" in note for name in names for note in notes if "only the layout" in note)
            added += 1
    assert 0 < added < len(SEEDS) / 2
