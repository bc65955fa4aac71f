"""Other amounts by fleet and year, such as effort and releases, and the rules that complete them."""

from statistics import fmean

from sedar.config.data import Data
from sedar.config.stock import KILOGRAMS
from sedar.errors import SedarError, suggest
from sedar.inputs.catch import ALL_FLEETS, CatchPoint
from sedar.inputs.headers import plain
from sedar.inputs.spans import year_ranges
from sedar.inputs.table import ERRORS, Table


def read_by_fleet(table: Table, *meanings: str) -> list[CatchPoint]:
    """`year`, the amount, and perhaps `fleet` and an error. Each point's `catch` is that amount."""
    fleets, column, error = table.find("fleet"), table.need(*meanings, "value"), table.find(*ERRORS)
    table.leave_all_but(fleets, column, error, known=["fleet"])
    points = []
    for row in table.once_a_year(fleets):
        if fleets and not row.text(fleets):
            raise row.error("the fleet has no name. Write it on every row.")
        if (amount := row.amount(column)) is not None:
            cv = row.cv(error, error.meaning, amount) if error and amount else None
            points.append(CatchPoint(row.text(fleets) or ALL_FLEETS, row.year, amount, cv, ""))
    return points


def spelled_as(points: list[CatchPoint], fleets: list[str]) -> list[CatchPoint]:
    spelling = {plain(name): name for name in [*(point.fleet for point in points), *fleets]}
    return [point._replace(fleet=spelling[plain(point.fleet)]) for point in points]


def read_releases(table: Table, mortality: float, unit: str) -> list[CatchPoint]:
    """Removals in weight, from numbers released, any numbers landed, and their mean weight."""
    fleets, released, landed = table.find("fleet"), table.need("released"), table.find("landings")
    weight = table.need("mean_weight")
    table.leave_all_but(fleets, released, landed, weight, known=["fleet"])
    own = next((name for name in KILOGRAMS if name in plain(weight.heading).split("_")), None)
    if own is None:
        raise table.error(f"'{weight.heading}' has no unit. Name it as 'mean weight (kg)', in g, kg or lb.")
    points = []
    for row in table.once_a_year(fleets):
        alive, kept, each = row.amount(released), row.amount(landed) if landed else 0.0, row.amount(weight)
        if alive is None or kept is None or (not each and alive + kept):
            raise row.error(
                "a number of fish or their mean weight is missing. Give it, or 0 if there were none."
            )
        removed = (kept + mortality * alive) * (each or 0) * KILOGRAMS[own] / KILOGRAMS[unit]
        points.append(CatchPoint(row.text(fleets) or "dead releases", row.year, removed, None, ""))
    table.note(
        f"removals are {'the fish landed and ' * bool(landed)}{mortality:.0%} of those released, at "
        "their mean weight"
    )
    return points


def filled(points: list[CatchPoint], data: Data, what: str, notes: list[str]) -> list[CatchPoint]:
    """With the rules of `data.fill` applied. A rule never replaces a record."""
    added = []
    for fleet, rule in data.fill.items() if points else ():
        own = {point.year: point.catch for point in points if point.fleet == fleet}
        source, target = (range(first, last + 1) for first, last in (rule.mean_of, rule.years))
        if not own:
            raise SedarError(
                f"data.fill: the {what} has no fleet '{fleet}'. {suggest(fleet, {p.fleet for p in points})}"
            )
        if any(year not in own for year in source):
            raise SedarError(
                f"data.fill.{fleet}.mean_of: the {what} lacks some of those years. Name years that it has."
            )
        if empty := [year for year in target if year not in own]:
            words, mean = (
                f"filled with the mean of {year_ranges(source)}",
                fmean(own[year] for year in source),
            )
            added += [CatchPoint(fleet, year, mean, None, words) for year in empty]
            notes.append(f"The {what} of '{fleet}' in {year_ranges(empty)} is {words}.")
    return points + added
