"""Known amounts, written in varied tables. Every line that is offered is pasted, and must not mislead."""

import csv
import io
import random
import re
from collections import Counter
from functools import partial
from statistics import fmean

import pytest
from pytest import approx
from reading import POUND, ages, amounts, answered, catch, choices, composition, index, offered, proposed

from sedar.errors import SedarError

YEARS = range(2001, 2007)
FLEETS = ["Trawl", "Longline", "Recreational", "Commercial", "Charter boats", "Hooks and lines"]
PLACES = ["Spain", "France", "East", "West", "Shelf", "Texas"]
TOTALS = ["Total", "TOTAL", "All", "Grand total", "Combined"]
UNITS = {"": 1, " (t)": 1, " (kg)": 1e-3, " (1000 lb)": 1e3 * POUND, " (thsd t)": 1e3, " (Mio. kg)": 1e3}
UNITS |= {" (M lb)": 1e6 * POUND, " (tys. t)": 1e3, " (mln kg)": 1e3}


def written(rng, rows):
    """With any separator, and perhaps a title and another name for the year."""
    header = [rng.choice(["Year", "Year", "yr", "Season"]) if cell == "Year" else cell for cell in rows[0]]
    out = io.StringIO()
    csv.writer(out, delimiter=rng.choice(",\t")).writerows([header, *rows[1:]])
    return rng.choice(["", "", "Table 3\n\n"]) + out.getvalue()


def by_part(rng, names):
    return {
        name: {year: rng.randint(20, 900) for year in YEARS} for name in rng.sample(names, rng.randint(2, 3))
    }


def whole_of(parts):
    return {year: sum(part[year] for part in parts.values()) for year in YEARS}


def with_total(rng, parts, names):
    """Perhaps with a total, which then alone may cover the first years of some parts, or of all."""
    whole = whole_of(parts)
    if rng.random() < 0.3:
        return parts
    if rng.random() < 0.5:
        for name in list(parts)[: rng.choice([1, 3])]:
            parts[name] = {year: parts[name][year] for year in YEARS[2:]}
    return parts | {rng.choice(names): whole}


def amount_table(rng, role):
    unit, factor = rng.choice(list(UNITS.items())) if role == "catch" else ("", 1)
    label = rng.choice(["", "", "Fleet", "Area", "State", "Quarter", "Vessel class", "Gear"])
    parts = by_part(
        rng, FLEETS if label in ("", "Fleet", "Gear") else ["1", "2", "3"] if label == "Quarter" else PLACES
    )
    clean = {year: total * factor for year, total in whole_of(parts).items()}
    parts = with_total(rng, parts, [*TOTALS, "Gulf"] if label or role == "catch" else TOTALS)
    if not label:
        suffix = unit if role == "catch" else rng.choice(["", f" {role}"])
        header = ["Year", *(f"{name}{suffix}" for name in parts)]
        rows = [[year, *(part.get(year, "") for part in parts.values())] for year in YEARS]
    else:
        header = ["Year", label, f"{role.title()}{unit}"]
        rows = [[year, name, part[year]] for year in YEARS for name, part in parts.items() if year in part]
    return written(rng, [header, *rows]), clean


def restated_table(rng):
    """One fleet in two columns, of which the second is right, perhaps beside other fleets."""
    parts = by_part(rng, FLEETS[:4])
    parts = dict(list(parts.items())[: rng.randint(1, 3)])
    name, *others = parts
    versions = rng.choice([("{} gutted", "{} whole"), ("{} (MRFSS)", "{} (MRIP)"), ("{} old", "{} revised")])
    rows = [["Year", *(version.format(name) for version in versions), *others]]
    for year in YEARS:
        wrong = round(parts[name][year] * rng.uniform(0.92, 0.97), 1)
        rows.append([year, wrong, *(part[year] for part in parts.values())])
    return written(rng, rows), whole_of(parts)


def index_table(rng):
    parts = by_part(rng, PLACES)
    wanted = rng.choice(TOTALS)
    series = parts | {wanted: whole_of(parts)}
    form = rng.choice(["wide", "long", "turns", "no total"])
    if form in ("turns", "no total"):
        series, wanted = parts, list(parts)[-1]
    if form == "turns":
        series = {
            name: dict(list(part.items())[place :: len(parts)])
            for place, (name, part) in enumerate(parts.items())
        }
    clean = {("trawl", year): (value, None) for year, value in series[wanted].items()}
    if form == "wide" or (form == "no total" and rng.random() < 0.5):
        rows = [["Year", *series], *([year, *(part[year] for part in series.values())] for year in YEARS)]
    else:
        rows = [
            ["Year", rng.choice(["Country", "Stratum", "Lab"]), rng.choice(["CPUE", "Biomass (t)", "trawl"])]
        ]
        rows += [[year, name, part[year]] for year in YEARS for name, part in series.items() if year in part]
    return written(rng, rows), clean


def sample_table(rng, kind):
    classes = range(rng.randint(1, 4), 10) if kind == "age" else range(20, rng.choice([40, 55]), 5)
    sexes = rng.choice([["U"], ["F", "M"]])
    fish = {(year, sex, size): rng.randint(1, 4) for year in YEARS[:3] for sex in sexes for size in classes}
    clean = Counter()
    for (year, _, size), count in fish.items():
        clean[year, size] += count
    names = {"age": ["Age", "Annuli", "Edad"], "length": ["Length", "FL_mm", "TL (cm)", "Talla", "Size"]}
    name = rng.choice(names[kind])
    scale = 10 if name == "FL_mm" or (kind == "length" and "cm" not in name and rng.random() < 0.3) else 1
    form = rng.choice(["long", "fish", "cells", "across", "sets", "down", "sexes"])
    if form == "long":
        rows = [["Year", "Sex", name, rng.choice(["N", "Anzahl", "Frequency"])]]
        rows += [[year, sex, size * scale, count] for (year, sex, size), count in fish.items()]
    elif form == "sexes":
        rows = [["Year", name, *sexes, "Total"]]
        rows += [
            [year, size * scale, *(fish[year, sex, size] for sex in sexes), total]
            for (year, size), total in clean.items()
        ]
    elif form == "fish":
        rows = [["Year", "Sex", "Weight (g)", name, "Gear"]]
        for (year, sex, size), count in fish.items():
            rows += [[year, sex, rng.randint(90, 900), size * scale, "hook"] for _ in range(count)]
    elif form == "cells":
        columns = [[size * scale for (when, size) in clean.elements() if when == year] for year in YEARS[:3]]
        rows = [
            YEARS[:3],
            *([*(column[at] if at < len(column) else "" for column in columns)] for at in range(70)),
        ]
    elif form == "down":
        rows = [
            [name, *YEARS[:3]],
            *([size * scale, *(clean[year, size] for year in YEARS[:3])] for size in classes),
        ]
    elif form == "across":
        prefix = rng.choice(["", "X", "u", kind[0], "bin_"])
        rows = [["Year", "Sex", "Part", rng.choice(["Nsamp", "Nsamps", "Stichprobe"])]]
        rows[0] += [f"{prefix}{size * scale}" for size in classes]
        for year, sex in dict.fromkeys(key[:2] for key in fish):
            counts = [fish[year, sex, size] for size in classes]
            rows.append([year, sex, 0, sum(counts), *(count * 7 for count in counts)])
    else:
        rows = [["Year", *(f"{sex.lower()}{size * scale}" for sex in sexes for size in classes)]]
        rows += [[year, *(fish[year, sex, size] for sex in sexes for size in classes)] for year in YEARS[:3]]
    return written(rng, rows), dict(clean)


KINDS = {
    "catch": (catch, partial(amount_table, role="catch")),
    "effort": (partial(amounts, "effort"), partial(amount_table, role="effort")),
    "discards": (partial(amounts, "discards"), partial(amount_table, role="discards")),
    "index": (index, index_table),
    "lengths": (composition, partial(sample_table, kind="length")),
    "ages": (composition, partial(sample_table, kind="age")),
    "ages of a survey": (ages, partial(sample_table, kind="age")),
}


def after_first_choices(read, text, said):
    """The result or the refusal, once any further question has had its first choice."""
    for _ in range(8):
        try:
            return read(text, said)
        except SedarError as error:
            if not (further := proposed(str(error))):
                return str(error)
            said = said | further
    raise AssertionError(text)


def check_previews(read, text, message):
    """Each choice, taken as it is printed, gives what stands beside it."""
    before = {}
    for question in choices(message):
        for said, preview in question:
            if not preview or preview.startswith("with your own") or preview == "asks more":
                continue
            result = after_first_choices(read, text, before | said)
            if preview.startswith("then stops: "):
                assert result == preview.removeprefix("then stops: "), f"{text}\n{message}"
                continue
            shown = re.search(r"(?:: |a mean of )([\d,.e+-]*\d)", preview)[1].replace(",", "")
            values = list(result.values())
            found = fmean(value for value, _ in values) if read is index else sum(values)
            assert float(shown) == approx(found, rel=1e-3), f"{said}\n{text}\n{message}"
        before |= question[0][0]


def ending(read, text, clean):
    """How the reading ends, once any line has been pasted. One line must be enough."""
    expected = {key: approx(value) for key, value in clean.items()}
    try:
        assert read(text) == expected, text
        return "unaided"
    except SedarError as error:
        message = str(error)
    if line := offered(message):
        assert read(text, line) == expected, f"{text}\n{message}"
        return "line"
    assert choices(message), f"{text}\n{message}"
    check_previews(read, text, message)
    assert any(found == expected for found in answered(read, text)), f"{text}\n{message}"
    return "choice"


@pytest.mark.parametrize("seeds", [range(20), pytest.param(range(20, 200), marks=pytest.mark.slow)])
@pytest.mark.parametrize("kind", KINDS)
def test_a_pasted_line_gives_the_clean_totals_and_a_choice_can(kind, seeds):
    read, table = KINDS[kind]
    endings = Counter(ending(read, *table(random.Random(seed))) for seed in seeds)
    assert endings["line"] >= len(seeds) / 10
    assert endings["unaided"] + endings["line"] >= len(seeds) / 3


def test_either_version_of_a_fleet_can_be_left_out_as_previewed():
    endings = {ending(catch, *restated_table(random.Random(seed))) for seed in range(20)}
    assert endings == {"choice"}
