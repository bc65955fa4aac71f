"""Reads the files of compliance, observations of F, ages and published trajectories."""

from typing import Any, NamedTuple

from sedar.config.stock import Stock
from sedar.inputs.cells import ERRORS, Column, Doubt
from sedar.inputs.classes import read_frequencies
from sedar.inputs.headers import is_other_quantity, plain, tokens_of
from sedar.inputs.parts import check_one_series
from sedar.inputs.possible import check_ages
from sedar.inputs.standard_errors import check_size
from sedar.inputs.table import Table
from sedar.inputs.vocabulary import QUANTITY
from sedar.standards.exhibits import Exhibit
from sedar.standards.quantities import QUANTITIES

_OF_SCALED_F = {"percent", "log", "ln", "relative", "msy", "fmsy"}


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
    of_fleets = [own.heading for own in table.columns if plain(own.heading).startswith("f_")]

    def is_harmless(heading: str) -> bool:
        """An assessment's output has its other quantities beside F, and perhaps each fleet's F."""
        is_output = bool(QUANTITY & tokens_of(heading))
        return is_output or is_other_quantity(heading) or (heading in of_fleets and len(of_fleets) > 1)

    table.leave_all_but(column, error, lacking=() if error else ERRORS, is_harmless=is_harmless)
    is_scaled = column.parsed.unit.multiple != 1 or column.words & _OF_SCALED_F
    if is_scaled and not column.answer:
        problem = f"'{column.heading}' may not be F itself, as a rate a year. Convert it, unless it is."
        raise table.ask(Doubt(column, problem, ["f"]))
    if error:
        check_size(table, error, table.rows)
    rows = list(table.once_a_year(values=[column]))
    check_one_series(table, rows, column, "F")
    points = []
    for row in rows:
        if (f := row.amount(column, coded=True)) is None:
            continue
        if f == 0:
            raise row.error("f is 0, which a lognormal error cannot fit. Leave it blank.")
        if (cv := (error and row.cv(error, error.meaning, f)) or default_cv) is None:
            raise row.error("f has no CV above 0. Add a cv column, or set data.f_cv.")
        points.append(RatePoint(row.year, f, cv))
    table.record(column, "f", (point.year for point in points))
    return points


def read_ages(table: Table, series: str, stock: Stock) -> list[AgeCount]:
    found = read_frequencies(table, ("age",), series, stock)
    check_ages(found.classes, stock, stock.last_age, "stock.last_age")
    return [
        AgeCount(series, each.row.year, int(each.value), each.fish)
        for each in found.classes
        if each.value >= (stock.first_age or 0)
    ]


def read_published(table: Table) -> list[PublishedPoint]:
    names = {column: column.meaning if column.answer else plain(column.heading) for column in table.columns}
    columns = {name: column for column, name in names.items() if name in QUANTITIES}
    table.leave_all_but(*columns.values(), known=set(QUANTITIES) - set(columns))
    return [
        PublishedPoint(name, row.year, value)
        for row in table.once_a_year()
        for name, column in columns.items()
        if (value := row.amount(column)) is not None
    ]
