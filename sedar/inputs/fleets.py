"""Other amounts by fleet and year, such as effort and releases, and the rules that complete them."""

from statistics import fmean
from typing import Any

from sedar.config.data import Data
from sedar.config.stock import KILOGRAMS
from sedar.errors import SedarError, suggest
from sedar.inputs import vocabulary
from sedar.inputs.amounts import (
    ALL_FLEETS,
    AmountColumn,
    CatchPoint,
    check_labels,
    errors_of,
    of_fleet,
    read_amounts,
)
from sedar.inputs.arithmetic import near_sums, series_of
from sedar.inputs.catch import whole_catch
from sedar.inputs.cells import ERRORS, Column, Doubt, Row, grouped, headings_of
from sedar.inputs.headers import is_label, meaning, plain
from sedar.inputs.measures import Measure, check_one_unit, declared_unit, unclear_unit, weight_of_one
from sedar.inputs.parts import check_fleets, check_parts, labels_of
from sedar.inputs.questions import IGNORE, label
from sedar.inputs.row_labels import adds_up, is_total, left_out, likeness
from sedar.inputs.spans import year_ranges
from sedar.inputs.table import Table
from sedar.inputs.units import FISH


def read_by_fleet(
    table: Table, *meanings: str, mass_unit: str | None = None, years: range = range(10_000)
) -> list[CatchPoint]:
    """`year`, the amount, and perhaps `fleet` and an error; or a column for each fleet.

    Each point's `catch` is that amount. Effort is left in its own unit. Anything else is a number of fish;
    or, given a `mass_unit`, whichever the table states, with weights converted to that unit.
    """
    labels, what = labels_of(table), meanings[0]
    free = [column for column in table.besides_year if column not in labels.columns]
    check_fleets(table, sum(column.is_numeric and not column.error_kind for column in free))
    columns, errors = _columns(table, free, meanings), errors_of(table, free)
    amounts = []
    for column, fleet in columns.items():
        own = [error for error, owner in errors.items() if owner == column]
        error = own[0] if len(own) == 1 else None
        if len(columns) == 1 and (len(own) > 1 or not (error or table.is_shared)):
            error = table.find(*ERRORS) or next(iter(own), None)
        measure = None if what == "effort" else _fish(table, column, what, mass_unit)
        amounts.append(AmountColumn(fleet, column, error, measure))
    found = read_amounts(table, amounts, labels, what, years)
    for fleet, cells in found.items():
        if what == "effort" and not table.is_shared:
            check_one_unit(table, [row for row, _ in cells], f"the effort of '{fleet}'")
        if blank := [row.year for row, point in cells if point is None and row.year in years]:
            table.note(f"there is no value for the {what}{of_fleet(fleet)} in {year_ranges(blank)}")
    return [point for cells in found.values() for _, point in cells if point]


def _columns(table: Table, free: list[Column], meanings: tuple[str, ...]) -> dict[Column, str]:
    """The columns of amounts, with their fleets."""
    said = [column for column in free if column.answer.role in (*meanings, "value")]
    if said:
        return {column: column.answer.name or (column.heading if said[1:] else ALL_FLEETS) for column in said}
    numeric = [column for column in free if not column.answer and not column.error_kind]
    named: dict[Column, str] = {}  # for the amount, and perhaps for a fleet
    for column in numeric:
        heading = column.parsed.words
        unnamed = vocabulary.TOTAL | vocabulary.FILLER
        rest = [word for word in heading if meaning(word) not in meanings and word not in unnamed]
        if any(meaning(word) in meanings for word in heading) and set(rest) <= vocabulary.FLEET:
            named[column] = " ".join(rest)
    if (whole := table.find(*meanings)) or (not named and (whole := table.find("value"))):
        return {whole: ALL_FLEETS}
    others = [column for column in numeric if column not in named]
    unsure = [column for column in others if _may_be_fleet(table, column, meanings, bool(named))]
    are_distinct = all(named.values()) and len(set(named.values())) == len(named)
    if named and not unsure and (len(named) == 1 or are_distinct):
        if doubt := _doubt_of_subtotals(table, {own: f"{meanings[0]} of {named[own]}" for own in named}):
            raise table.ask(doubt)
        return named if len(named) > 1 else dict.fromkeys(named, ALL_FLEETS)
    if len(named) + len(unsure) > 1:
        possible = [column for column in numeric if column in named or column in unsure]
        raise table.ask(_which_fleets(table, possible, meanings[0]))
    return {table.need(*meanings): ALL_FLEETS}


def _may_be_fleet(table: Table, column: Column, meanings: tuple[str, ...], beside_named: bool) -> bool:
    heading = column.words
    if not column.is_numeric or column.is_label or heading & (vocabulary.QUANTITY - {*meanings}):
        return False
    if any(meaning(word) in meanings for word in heading):
        return True
    return not table.is_shared and (not beside_named or bool(heading & (vocabulary.FLEET | vocabulary.TOTAL)))


def _doubt_of_subtotals(table: Table, added: dict[Column, str]) -> Doubt | None:
    """`added` are the answers that take every column for a fleet."""
    series = {own.heading: series_of([row.number_or_zero(own) for row in table.rows]) for own in added}
    if not (near := near_sums(series)):
        return None
    choices = [added | {own: IGNORE for own in added if own.heading in names} for names in left_out(near)]
    return Doubt(next(iter(added)), likeness(near), [*choices, added], added)


def _which_fleets(table: Table, columns: list[Column], role: str) -> Doubt:
    totals = [column for column in columns if is_total(label(column.heading))]
    parts = [column for column in columns if column not in totals]
    ignored = dict.fromkeys(columns, IGNORE)
    added = [ignored | dict.fromkeys(parts, role)] if len(parts) > 1 else []
    alone = [ignored | {column: role} for column in (*totals, *parts)[:6]]
    problem = f"the {role} may be in any or all of {headings_of(columns[:12])}."
    is_vouched = len(totals) == 1 and adds_up(table.rows, totals[0], parts)
    if not is_vouched and (doubt := _doubt_of_subtotals(table, dict.fromkeys(parts, role))):
        ways = [ignored | way for way in doubt.choices if isinstance(way, dict)]
        return Doubt(columns[0], f"{problem} {doubt.problem}", [*ways, *alone])
    if len(totals) != 1 or not added:
        return Doubt(columns[0], problem, [*added, *alone])
    if is_vouched:
        problem += f" The others add up to '{totals[0].heading}'."
        return Doubt(columns[0], problem, added, is_supported=True)
    full = [row for row in table.rows if all(row.number_or_none(part) is not None for part in parts)]
    is_whole = bool(full) and adds_up(full, totals[0], parts)
    is_whole &= all(row.number_or_none(totals[0]) is not None for row in table.rows)
    problem += f" Only '{totals[0].heading}' is complete." if is_whole else ""
    return Doubt(columns[0], problem, [alone[0], *added, *alone[1:]], is_supported=is_whole)


def _fish(table: Table, column: Column, role: str, mass_unit: str | None = None) -> Measure:
    if not declared_unit(table, column) and (part := column.parsed.unknown) not in ("", "alive"):
        raise table.ask(unclear_unit(column, role, FISH, part))
    return Measure(table, column, role, mass_unit or FISH, may_be_fish=mass_unit is not None)


def read_fractions(table: Table) -> list[CatchPoint]:
    """`year`, perhaps `fleet`, the share of the catch that was released, and its error."""
    fleet = table.find("fleet")
    error = table.need(*ERRORS, besides=[table.find("proportion")])
    share = table.need("proportion", "value", besides=[error])
    table.leave_all_but(fleet, share, error, known=["fleet"])
    points = []
    for row in table.once_a_year(fleet, values=[share]):
        if (value := row.amount(share, coded=True)) is None:
            continue
        cv = row.cv(error, error.meaning, value)
        fraction = value / 100 if share.is_percentage else value
        if not (0 < fraction < 1 and cv):
            raise row.error("a fraction must lie between 0 and 1, with an error above 0. Correct the row.")
        points.append(CatchPoint(row.text(fleet) or ALL_FLEETS, row.year, fraction, cv, ""))
    return points


def spelled_as(points: list[CatchPoint], fleets: list[str]) -> list[CatchPoint]:
    spelling = {plain(name): name for name in [*(point.fleet for point in points), *fleets]}
    return [point._replace(fleet=spelling[plain(point.fleet)]) for point in points]


def read_releases(
    table: Table,
    mortality: float | dict[str, float],
    unit: str,
    data: Data | None = None,
    years: range = range(10_000),
) -> list[CatchPoint]:
    """Removals in weight, from numbers released, any numbers landed, and their mean weight."""
    labels = labels_of(table)
    landed = table.find("landings")
    released = table.need("released", besides=[landed, table.find("mean_weight")])
    weight = table.need("mean_weight", besides=[landed, released])
    check_labels(table, labels, [released], "releases")
    used = [*labels.columns, released, landed, weight]
    table.leave_all_but(*used, lacking=() if landed else ["landings"], known=["fleet"], is_harmless=is_label)
    kilograms = weight_of_one(table, weight)
    counted = [_fish(table, column, column.meaning) for column in (released, landed or released)]
    spellings: dict[str, str] = {}
    sums: dict[tuple[str, int], tuple[Row, CatchPoint]] = {}
    for row in table.once_a_year(*labels.columns, values=[released], summed=True):
        alive, kept, each = row.amount(released), row.amount(landed) if landed else 0.0, row.amount(weight)
        if alive is None or kept is None or (not each and alive + kept):
            raise row.error(
                "a number of fish or their mean weight is missing. Give it, or 0 if there were none."
            )
        weight_of_each = (each or 0) * kilograms / KILOGRAMS[unit]
        fleet = row.text(labels.fleets) or "dead releases"
        fleet = spellings.setdefault(plain(fleet) or fleet, fleet)
        dead = _mortality_of(fleet, mortality, row) * alive * counted[0].factor(row) * weight_of_each
        removed = dead + kept * counted[1].factor(row) * weight_of_each
        first, point = sums.get((fleet, row.year), (row, CatchPoint(fleet, row.year, 0.0, None, "")))
        point = point._replace(catch=point.catch + removed, dead_releases=point.dead_releases + dead)
        sums[fleet, row.year] = first, point
    check_parts(table, labels, [released], "releases", years)
    by_fleet: dict[str, Any] = grouped(sums.values(), lambda cell: cell[1].fleet)
    points = [point for _, point in sums.values()]
    if len(by_fleet) > 1:
        points = whole_catch(table, by_fleet, {"": released}, labels.fleets, data or Data(), years)
    also = "the fish landed and " if landed else ""
    share = "each fleet's stated share" if isinstance(mortality, dict) else f"{mortality:.0%}"
    table.note(f"removals are {also}{share} of those released, at their mean weight")
    own, total = counted[0].unit(table.rows[0]), sum(point.catch for point in points)
    table.record(released, "released", (point.year for point in points), "", FISH, own.multiple, total, unit)
    return points


def _mortality_of(fleet: str, mortality: float | dict[str, float], row: Row) -> float:
    if not isinstance(mortality, dict):
        return mortality
    if fleet not in mortality:
        raise row.error(f"data.releases.mortality has no fleet '{fleet}'. {suggest(fleet, mortality)}")
    return mortality[fleet]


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
            words = f"filled with the mean of {year_ranges(source)}"
            mean = fmean(own[year] for year in source)
            dead = fmean(p.dead_releases for p in points if p.fleet == fleet and p.year in source)
            added += [CatchPoint(fleet, year, mean, None, words, dead) for year in empty]
            notes.append(f"The {what} of '{fleet}' in {year_ranges(empty)} is {words}.")
    return points + added
