"""Reads catches, long (`year,catch`, perhaps with `fleet`) or wide (one column for each fleet)."""

from collections import Counter
from collections.abc import Iterable, Sequence

from sedar.config.data import Data
from sedar.inputs.amounts import CatchPoint, Cells, of_fleet, read_amounts
from sedar.inputs.catch_columns import catch_columns
from sedar.inputs.catch_headings import is_known_fleet
from sedar.inputs.cells import Column, Doubt, Row, grouped, headings_of, totals_of
from sedar.inputs.headers import plain
from sedar.inputs.numbers import is_withheld
from sedar.inputs.parts import labels_of
from sedar.inputs.questions import IGNORE, Answer, key_of, label
from sedar.inputs.spans import year_ranges
from sedar.inputs.table import Table


def read_catch(table: Table, data: Data, years: range) -> list[CatchPoint]:
    """In `data.catch_unit`, converted from any other unit that the table states."""
    labels = labels_of(table)
    amounts = catch_columns(table, data, labels)
    found = read_amounts(table, amounts, labels, "catch", years)
    columns = {amount.fleet: amount.column for amount in amounts}
    points = whole_catch(table, found, columns, labels.fleets, data, years)
    if labels.fleets and len(found) > 1 and not labels.fleets.answer and labels.fleets.meaning != "fleet":
        table.note(f"the catch is the sum over '{labels.fleets.heading}': {_shares(points, data)}")
    if len(amounts) > 1 and labels.fleets:
        table.note(f"each fleet's catch is the sum of {headings_of(own.column for own in amounts)}")
    elif len(amounts) > 1:
        table.note(f"the catch is the sum of these columns: {_shares(points, data)}")
        if unknown := [own.column for own in amounts if not is_known_fleet(own.column)]:
            key = key_of(unknown[0].position, table.headings)
            table.note(
                f"only the layout shows {headings_of(unknown)} to be catch. To "
                f"leave a column out, write as in data.columns.{table.answers.table}.{key}={IGNORE}"
            )
    elif amounts[0].column.meaning not in ("catch", "landings"):
        measure = amounts[0].measure
        unit = f", read in {measure.unit(table.rows[0])}" if measure and points and not measure.units else ""
        table.note(f"the catch is the column '{amounts[0].column.heading}'{unit}")
    return points


def _shares(points: Sequence[CatchPoint], data: Data) -> str:
    unit = data.mass_unit
    totals = totals_of((point.fleet, point.catch) for point in points)
    whole = sum(totals.values()) or 1.0
    listed = [
        f"'{fleet}' {total:{',.0f' if total >= 100 else '.3g'}} {unit} ({total / whole:.0%})"
        for fleet, total in totals.items()
    ]
    return f"{', '.join(listed)}, over {year_ranges(point.year for point in points)}"


def absences(points: Sequence[CatchPoint], fleets: Iterable[str]) -> list[str]:
    """Says which fleets count as 0 in a year when others have a catch."""
    return [
        f"'{fleet}' has no catch for {year_ranges(lacking)}, when other fleets do, and is taken to have "
        "caught nothing then."
        for fleet, lacking in years_lacking(points, fleets, {point.year for point in points}).items()
    ]


def years_lacking(
    points: Sequence[CatchPoint], fleets: Iterable[str], every: set[int]
) -> dict[str, set[int]]:
    """By fleet, of those that lack any."""
    years: dict[str, set[int]] = {fleet: set() for fleet in fleets}
    for point in points:
        years.setdefault(point.fleet, set()).add(point.year)
    return {fleet: every - own for fleet, own in years.items() if every - own}


def whole_catch(
    table: Table,
    found: dict[str, Cells],
    columns: dict[str, Column],
    names: Column | None,
    data: Data,
    years: range,
) -> list[CatchPoint]:
    """Refuses any year that a fleet lacks. `columns` hold the fleets' amounts, and `names` their names."""
    summed = {row.year for row in table.rows if row.year in years and len(found) > 1}
    recorded = Counter(point.year for cells in found.values() for _, point in cells if point)
    rows_of = grouped(table.rows, lambda row: plain(row.text(names)))
    points = []
    doubts: dict[Column, Doubt] = {}
    for fleet, cells in found.items():
        rule = data.fill.get(fleet)
        filled = set(range(rule.years[0], rule.years[1] + 1) if rule else ())
        column = columns.get(fleet) or next(iter(columns.values()))
        rows = rows_of[plain(fleet) if names else ""]
        # A year with an amount for some of its parts is not one of no catch.
        begun = {row.year for row in rows if row.number_or_none(column) is not None}
        others = set(recorded) - begun
        if column.answer.or_zero:
            cells = _with_zeros(table, fleet, cells, column, others - filled)
        _refuse_withheld(table, fleet, cells, column, set(years) - filled)
        if gap := _gap(table, fleet, cells, column, summed, filled):
            row, problem, lacking = gap
            if not lacking <= others or column.answer.or_zero:
                raise row.error(problem)
            said = column.answer or Answer("released" if column.meaning == "released" else "catch")
            problem += " Or say that no record means no catch."
            doubts.setdefault(column, Doubt(column, problem, [str(said._replace(or_zero=True))], row=row))
        points += [point for _, point in cells if point]
    if doubts:
        raise table.ask(*doubts.values())
    return points


def _with_zeros(table: Table, fleet: str, found: Cells, column: Column, years: set[int]) -> Cells:
    """Up to the fleet's last record. Any later catch may only be late, and stays unreported."""
    known = [(row, point) for row, point in found if point or _withheld_by(table, row, column)]
    last = max((row.year for row, _ in known), default=0)
    zeros = sorted(year for year in years - {row.year for row, _ in known} if year < last)
    if zeros:
        table.note(f"'{fleet}' has no record for {year_ranges(zeros)}, which data.columns says is no catch")
    rows = {row.year: row for row in table.rows}
    unexplained = [(row, None) for row, point in found if point is None and row.year not in years]
    added = [(rows[year], CatchPoint(fleet, year, 0.0, None, "")) for year in zeros]
    return sorted([*known, *unexplained, *added], key=lambda cell: cell[0].year)


def _gap(
    table: Table, fleet: str, found: Cells, column: Column, summed: set[int], filled: set[int]
) -> tuple[Row, str, set[int]] | None:
    """Its row, message and years. In the years `summed` with other fleets, a blank would pass for 0."""
    years = {row.year for row, point in found if point} | filled
    what = f"the catch{of_fleet(fleet)}"
    span = range(min(years, default=0), max(years, default=0))
    for row, point in found:
        if point is None and row.year not in filled and (not years or row.year in span or row.year in summed):
            _refuse_withheld(table, fleet, [(row, None)], column, {row.year})
            problem = f"{what} is missing. Give the amount, or 0 if nothing was caught."
            return row, problem, {row.year}
    if gaps := set(span) - years:
        row = min((row for row, _ in found), key=lambda row: (row.year < min(gaps), row.year))
        problem = f"{what} has a gap before this year, in {year_ranges(gaps)}. Add the catch, or 0."
        return row, problem, gaps
    if lost := [row.year for row, point in found if point is None and row.year not in filled]:
        table.note(f"{what} is blank or withheld in {year_ranges(lost)}")
    return None


def _withheld_by(table: Table, row: Row, catch: Column) -> Column | None:
    """The column that marks its catch as confidential."""
    marks = [catch, *(column for column in table.columns if column.meaning == "confidentiality")]
    return next((column for column in marks if is_withheld(row.text(column))), None)


def _refuse_withheld(table: Table, fleet: str, found: Cells, catch: Column, years: set[int]) -> None:
    for row, point in found:
        if point is None and row.year in years and (column := _withheld_by(table, row, catch)):
            problem = (
                f"the catch{of_fleet(fleet)} is withheld as confidential, and to count it as 0 would "
                "understate the catch. Ask its source for it, alone or pooled with other rows; or write your "
                f"estimate; or fill {row.year} from other years with data.fill, under '{fleet}'."
            )
            if column == catch:
                raise row.error(problem)
            public = next((cell for cell in column.cells if not is_withheld(cell)), "public")
            problem += " Only if it is slight, leave such rows out."
            raise table.ask(Doubt(column, problem, [f"only {label(public)}"], row=row))
