"""Simulated subtotals that hold a little more than their parts, and separate fleets that trend together."""

import math
import random
from functools import partial

import pytest
from pytest import approx
from reading import amounts, answered, catch, choices, offered, refusal

from sedar.errors import SedarError
from sedar.inputs.questions import Question

YEARS = range(2001, 2013)
EXCESSES = {
    "a few tonnes": lambda rng, added: rng.randint(2, 9),
    "a fixed share": lambda rng, added: round(0.04 * added),
    "in some years": lambda rng, added: rng.choice([0, 0, 7]),
}


def fleets_with_subtotal(excess):
    rng = random.Random(3)
    fleets = {name: {year: rng.randint(40, 400) for year in YEARS} for name in ("Trap", "Sport", "Trawl")}
    added = {year: fleets["Trap"][year] + fleets["Trawl"][year] for year in YEARS}
    return fleets | {"Commercial": {year: added[year] + EXCESSES[excess](rng, added[year]) for year in YEARS}}


def written(fleets, form, role):
    if form.startswith("wide"):
        suffix = f" {role}" if form == "wide, named" else ""
        rows = [["Year", *(name + suffix for name in fleets)]]
        rows += [[year, *(own[year] for own in fleets.values())] for year in YEARS]
    else:
        rows = [
            ["Year", form, role],
            *([year, name, fleets[name][year]] for year in YEARS for name in fleets),
        ]
    return "\n".join(",".join(map(str, row)) for row in rows)


def total(fleets, *names):
    return {year: approx(sum(fleets[name][year] for name in names)) for year in YEARS}


@pytest.mark.parametrize("excess", EXCESSES)
@pytest.mark.parametrize("form", ["wide", "wide, named", "Fleet", "Area", "Vessel"])
@pytest.mark.parametrize("role", ["catch", "discards"])
def test_a_subtotal_above_its_parts_is_asked_about(role, form, excess):
    fleets = fleets_with_subtotal(excess)
    read, text = catch if role == "catch" else partial(amounts, role), written(fleets, form, role)
    message = refusal(read, text)
    assert not offered(message)
    assert all("in all" in outcome for _, outcome in choices(message)[0])
    results = list(answered(read, text))
    assert total(fleets, "Trap", "Trawl", "Sport") in results
    assert total(fleets, "Commercial", "Sport") in results


@pytest.mark.parametrize("form", ["wide, named", "Fleet", "Area"])
@pytest.mark.parametrize("role", ["catch", "discards"])
def test_an_earlier_run_is_repeated_with_every_fleet(role, form):
    fleets = fleets_with_subtotal("a few tonnes")
    read, text = catch if role == "catch" else partial(amounts, role), written(fleets, form, role)
    with pytest.raises(Question) as asked:
        read(text)
    earlier = {key.split(".")[-1]: answer for key, answer in asked.value.earlier.items()}
    assert read(text, earlier) == total(fleets, *fleets)


def test_fleets_that_only_trend_together_are_seldom_asked_about():
    rng = random.Random(1)
    asked = 0
    for _ in range(100):
        sizes = {name: rng.gauss(5, 1) for name in ("Trap", "Sport", "Trawl", "Seine", "Troll")}
        fleets = {
            name: {year: round(math.exp(size + (year - 2001) / 8 + rng.gauss(0, 0.15))) for year in YEARS}
            for name, size in sizes.items()
        }
        try:
            catch(written(fleets, "Fleet", "catch"))
        except SedarError:
            asked += 1
    assert asked <= 5
