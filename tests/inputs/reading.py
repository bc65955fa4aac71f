"""Reads a table that is given as text, and answers the reader's questions as a user would."""

import shlex
from collections import defaultdict

import pytest
import yaml

from sedar.config.data import Composition, Data, Lengths
from sedar.config.stock import AgedStock
from sedar.errors import SedarError
from sedar.inputs.annual import read_ages
from sedar.inputs.asking import read_file
from sedar.inputs.catch import read_catch
from sedar.inputs.compositions import read_composition
from sedar.inputs.files import InputFile
from sedar.inputs.fleets import read_by_fleet, read_releases
from sedar.inputs.indices import read_indices
from sedar.inputs.lengths import read_lengths

POUND = 0.45359237e-3  # tonnes
YEARS = range(1950, 2030)
STOCK = AgedStock(
    name="Simulated",
    first_year=1950,
    last_year=2029,
    first_age=1,
    last_age=20,
    max_age=30,
    growth={"linf": 60, "k": 0.25, "t0": -0.5, "length_unit": "cm"},
    weight={"coefficient": 0.01, "exponent": 3, "unit": "g"},
    maturity={"form": "knife_edge", "age": 3},
    management={"msy_proxy": 0.4, "msst": 0.75},
)


def read(key, reader, text, said=None, notes=None):
    """`said` has answers by column, and any other key of the config by its whole name."""
    content = text if isinstance(text, bytes) else text.encode()
    said = said or {}
    columns = {column: answer for column, answer in said.items() if not column.startswith("data.")}
    file = InputFile(f"data.{key}", "f.csv", content)
    return read_file(file, reader, said.get("data.decimal"), notes, "", {key: columns} if columns else {})[1]


def by_year(points):
    found = defaultdict(float)
    for point in points:
        found[point.year] += point.catch
    return dict(found)


def catch_points(text, said=None, notes=None):
    return read("catch", lambda table: read_catch(table, Data(catch_unit="t"), YEARS), text, said, notes)


def fleets(text, said=None, notes=None):
    """Tonnes by fleet, in the order of the years."""
    found = defaultdict(list)
    for point in sorted(catch_points(text, said, notes), key=lambda point: point.year):
        found[point.fleet].append(point.catch)
    return dict(found)


def catch(text, said=None, notes=None):
    """Tonnes by year."""
    return by_year(catch_points(text, said, notes))


def effort(text, said=None, notes=None):
    points = read("effort", lambda table: read_by_fleet(table, "effort"), text, said, notes)
    return {(point.fleet, point.year): point.catch for point in points}


def amounts(role, text, said=None, notes=None):
    """By year, of effort, landings in numbers or discards."""
    unit = "t" if role == "discards" else None
    return by_year(read(role, lambda table: read_by_fleet(table, role, mass_unit=unit), text, said, notes))


def releases(text, said=None, notes=None):
    """Tonnes by year, if all that are released die."""
    return by_year(read("releases", lambda table: read_releases(table, 1.0, "t"), text, said, notes))


def index(text, said=None, notes=None, series=("trawl",)):
    """The value and the CV, by series and year."""
    data = Data(series={name: {} for name in series})
    points = read("indices", lambda table: read_indices(table, data, list(series)), text, said, notes)
    return {(point.series, point.year): (point.value, point.cv) for point in points}


def lengths(text, said=None, notes=None):
    """The mean in cm and the number of fish, by year."""
    source = Lengths(file="f.csv", classes="middle")
    points = read("lengths", lambda table: read_lengths(table, "landed", source, STOCK), text, said, notes)
    return {point.year: (point.mean, point.fish) for point in points}


def counts(text, said=None, notes=None, of="all fleets"):
    sample = Composition(file="f.csv", of=of, classes=(said or {}).get("data.compositions.landed.classes"))
    return read(
        "compositions", lambda table: read_composition(table, "landed", sample, STOCK), text, said, notes
    )


def composition(text, said=None, notes=None, of="all fleets"):
    """Fish by year and class, where there are any."""
    found = defaultdict(float)
    for count in counts(text, said, notes, of):
        if count.fish:
            found[count.year, count.value] += count.fish
    return dict(found)


def ages(text, said=None, notes=None):
    """Fish in a survey's samples, by year and age."""
    found = defaultdict(float)
    for count in read("ages", lambda table: read_ages(table, "trawl", STOCK), text, said, notes):
        if count.fish:
            found[count.year, count.age] += count.fish
    return dict(found)


def refusal(read, text, said=None):
    with pytest.raises(SedarError) as raised:
        read(text, said)
    return str(raised.value)


def offered(message):
    """What the line of YAML in a question says of its table's columns; None if there is no line."""
    lines = [line for line in message.split("\n") if line.startswith("columns: ")]
    return next(iter(yaml.safe_load(lines[-1])["columns"].values())) if lines else None


def choices(message):
    """For each question, its choices: the answers as a shell would pass them, and what they would give."""
    questions = []
    for line in message.split("\n"):
        if line.startswith('    "'):
            pairs = (override.split("=", 1) for override in shlex.split(line, comments=True))
            said = {
                key.split(".")[3] if key.startswith("data.columns.") else key: text for key, text in pairs
            }
            questions[-1].append((said, line.partition("  # ")[2]))
        elif line.startswith("  "):
            questions.append([])
    return questions


def proposed(message):
    """The line that is offered, or else the first choice in each question."""
    firsts = (question[0][0] for question in choices(message))
    return offered(message) or {key: text for said in firsts for key, text in said.items()}


def answered(read, text, said=None, depth=6):
    """Every result that a user can reach, by pasting each line and trying each choice."""
    try:
        yield read(text, said)
    except SedarError as error:
        line = offered(str(error))
        first = next(iter(choices(str(error))), [])
        for answers in (
            [line] if line else [answers for answers, outcome in first if "your own" not in outcome]
        ):
            if depth:
                yield from answered(read, text, (said or {}) | answers, depth - 1)
