"""Reads the files of compliance, observations of F, ages and published trajectories."""

from typing import Any, NamedTuple

from sedar.exhibits import Exhibit
from sedar.inputs.headers import plain
from sedar.inputs.table import ERRORS, Column, Table
from sedar.quantities import QUANTITIES


class RatePoint(NamedTuple):
    year: int
    f: float
    cv: float


class AgeCount(NamedTuple):
    series: str
    year: int
    age: int
    fish: float


class PublishedPoint(NamedTuple):
    name: str
    year: int
    value: float


def read_compliance(table: Table) -> Exhibit:
    """Counts of fish on either side of the size limit, and of trips on either side of the bag limit."""
    columns: dict[str, list[Any]] = {"Year": [row.year for row in table.once_a_year()]}
    used: list[Column] = []
    for beyond, within, counted, share in (
        ("sublegal", "legal", "Fish measured", "Under the size limit (%)"),
        ("over_bag", "within_bag", "Trips seen", "Over the bag limit (%)"),
    ):
        if table.find(beyond) or (beyond == "over_bag" and not used):
            used += [table.need(beyond), table.need(within)]
            pairs = [[row.amount(column) for column in used[-2:]] for row in table.rows]
            totals = [None if a is None or b is None else a + b for a, b in pairs]
            columns[counted] = [total and round(total) for total in totals]
            columns[share] = [
                100 * (pair[0] or 0) / n if n else None for pair, n in zip(pairs, totals, strict=True)
            ]
    table.leave_all_but(*used)
    return Exhibit(
        key="compliance",
        section="3",
        text="Samples of the catch show how far it kept to the limits, though no model uses them",
        caption="The sampled catch against the size and bag limits.",
        columns=columns,
        decimals={heading: 1 for heading in columns if "%" in heading},
    )


def read_f_observations(table: Table, default_cv: float | None) -> list[RatePoint]:
    column, error = table.need("f", "value"), table.find(*ERRORS)
    table.leave_all_but(column, error, known=["cv"])
    points = []
    for row in table.once_a_year():
        if (f := row.amount(column, coded=True)) is None:
            continue
        if f == 0:
            raise row.error("f is 0, which a lognormal error cannot fit. Leave it blank.")
        if (cv := (error and row.cv(error, error.meaning, f)) or default_cv) is None:
            raise row.error("f has no CV above 0. Add a cv column, or set data.f_cv.")
        points.append(RatePoint(row.year, f, cv))
    return points


def read_ages(table: Table, series: str, first_age: int) -> list[AgeCount]:
    ages, fish = table.need("age"), table.need("count")
    table.leave_all_but(ages, fish)
    counts = []
    for row in table.once_a_year(ages):
        age, count = row.number(ages), row.amount(fish)
        if age is None or not age.is_integer() or age < first_age:
            raise row.error(
                f"age is '{row.text(ages)}'. Write a whole age from stock.first_age, {first_age}, upward."
            )
        if count is None:
            raise row.error("count is missing. Give the number of fish, or 0.")
        counts.append(AgeCount(series, row.year, int(age), count))
    return counts


def read_published(table: Table) -> list[PublishedPoint]:
    columns = {name: column for column in table.columns if (name := plain(column.heading)) in QUANTITIES}
    table.leave_all_but(*columns.values(), known=set(QUANTITIES) - set(columns))
    return [
        PublishedPoint(name, row.year, value)
        for row in table.once_a_year()
        for name, column in columns.items()
        if (value := row.amount(column)) is not None
    ]
