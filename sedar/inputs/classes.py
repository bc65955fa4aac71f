"""Reads fish by age or length: a row for each fish or each class, or a column; as counts, or proportions."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sedar.config.stock import Stock
from sedar.inputs import class_columns
from sedar.inputs import vocabulary as words
from sedar.inputs.cells import Column, Doubt, Row, Said, grouped
from sedar.inputs.class_labels import (
    SEXES,
    Label,
    class_of_cell,
    class_of_heading,
    classes_across,
    with_open_ends,
)
from sedar.inputs.headers import is_label, meaning, plain
from sedar.inputs.measures import Measure, unit_column
from sedar.inputs.parts import refuse_totals
from sedar.inputs.possible import Class
from sedar.inputs.questions import IGNORE
from sedar.inputs.table import Table
from sedar.inputs.units import FISH, WrittenUnit, length_unit


class Frequencies(NamedTuple):
    kind: str  # age or length
    column: Column  # whose heading may give the unit
    classes: list[Class]
    is_counted: bool  # or else each row is one fish


class _Wanted(NamedTuple):
    kinds: tuple[str, ...]
    name: str
    stock: Stock
    groups: list[Column]  # that divide a year's rows
    pools_fleets: bool


def read_frequencies(
    table: Table,
    kinds: tuple[str, ...],
    name: str,
    stock: Stock,
    origin: Column | None = None,
    pools_fleets: bool = False,
    sex: Column | None = None,
) -> Frequencies:
    """`kinds` are age, length or both. `origin` names the fish's stock."""
    summed = [
        column
        for column in table.columns
        if (column.meaning == "sum" if column.answer else plain(column.heading) in words.PERIOD)
    ]
    wanted = _Wanted(kinds, name, stock, [*filter(None, [origin, sex]), *summed], pools_fleets)
    across = {column: found for column, found in classes_across(table).items() if column not in wanted.groups}
    down = [column for column in table.columns if column.meaning in kinds and column not in across]
    are_ages = sum(found.is_understood for found in across.values()) > 1
    if across and not down and (are_ages or not class_columns.length_columns(table)):
        found = _wide(table, wanted, across)
    else:
        ages = [column for column, found in across.items() if found.kind == "age" or not found.prefix]
        is_key = len(kinds) > 1 and len(ages) > 1 and down and down[0].meaning == "length"
        if is_key and not any(column.answer for column in (*down, *ages)):  # lengths down and ages across
            choices = [{down[0]: "sum"}, dict.fromkeys(ages, "count")]
            raise table.ask(Doubt(down[0], class_columns.both_kinds(down[0]), choices))
        found = _long(table, wanted)
    return found._replace(classes=with_open_ends(found.classes))


def _long(table: Table, wanted: _Wanted) -> Frequencies:
    classes, kind = class_columns.class_column(table, wanted.kinds, wanted.stock)
    counts, is_shares = _counts(table, classes)
    if counts:
        class_columns.refuse_numbering(table, counts[0])
    else:
        may_be_single = wanted.kinds == ("length",) or table.has_repeats(classes)
        may_be_single |= table.has_repeats() and (kind == "length" or table.layout.is_stacked)
        class_columns.ask_for_counts(table, classes, may_be_single)
        each = "value" if table.layout.is_stacked else "row"
        table.note(f"there is no column of counts, so each {each} is taken as one fish")
    size = class_columns.size_column(table, counts, [classes], is_shares) if counts else None
    table.leave_all_but(
        classes,
        *counts,
        size,
        *wanted.groups,
        unit_column(table) if kind == "length" else None,
        lacking=["sample_size"] if counts and not size else (),
        known=["stock"] if len(wanted.kinds) > 1 else (),
        is_harmless=lambda heading: class_columns.describes_fish(heading) or _is_code(table, heading),
    )
    class_columns.ask_of_kinds(table, counts, wanted.pools_fleets)
    rows = _distinct_rows(table, wanted, counts, classes) if counts else table.rows
    found = list(_classes_down(table, rows, classes, kind, counts))
    if not found:
        raise table.error(f"no fish has its {kind}. Add them.")
    if size:
        found = class_columns.sized(table, found, size, wanted.groups)
    elif counts:
        class_columns.refuse_shares(table, counts, wanted.groups, is_shares)
    role = "proportion" if is_shares else "count" if counts else kind
    years = (each.row.year for each in found)
    total = sum(each.fish for each in found)
    table.record(counts[0] if counts else classes, role, years, wanted.name, total=total, total_unit=FISH)
    return Frequencies(kind, classes, found, bool(counts))


def _counts(table: Table, classes: Column) -> tuple[list[Column], bool]:
    """The columns that are added, and whether they are proportions."""
    if said := [column for column in table.columns if column.answer.role == "count"]:
        return said, False
    percentages = (column for column in table.columns if column.meaning in ("percent", "pct", "percentage"))
    if shares := table.find("proportion") or next(percentages, None):
        return [shares], True
    values = table.find("value")
    values = None if values == classes else values
    if values and class_columns.are_shares(table, [values]):
        return [values], True
    counts = table.find("count")
    # With the years across, the cells have no heading of their own.
    is_turned = values is not None and table.layout.is_turned
    return list(filter(None, [values if is_turned and not counts else counts])), False


def _is_code(table: Table, heading: str) -> bool:
    """Nothing above 0, as in Stock Synthesis's columns for options, can be a count."""
    columns = [column for column in table.columns if column.heading == heading]
    return all(row.number_or_zero(column) <= 0 for column in columns for row in table.rows)


def _distinct_rows(table: Table, wanted: _Wanted, counts: list[Column], classes: Column | None) -> list[Row]:
    for column in wanted.groups:
        if column.meaning != "stock":
            refuse_totals(table, column, counts, by_sums=False)
    return list(table.once_a_year(classes, *wanted.groups, values=counts, summed=True))


def _classes_down(
    table: Table, rows: Iterable[Row], classes: Column, kind: str, counts: list[Column]
) -> Iterator[Class]:
    measure = _measure(table, counts[0]) if counts else None
    unread = 0
    for row in rows:
        amounts = [row.amount(column) for column in counts] or [1.0]
        if counts and plain(row.text(classes)) in words.TOTAL:
            table.note("rows of totals are not used")
            continue
        is_blank = all(amount is None for amount in amounts)
        if is_blank and (len(counts) > 1 or table.layout.is_turned):
            table.note("a blank count is taken as no fish")
            is_blank = False
        fish = sum(amount or 0.0 for amount in amounts) * (measure.factor(row) if measure else 1.0)
        found = class_of_cell(row, classes, kind, fish)
        if is_blank or (counts and found is None):
            raise row.error(f"the {kind} or its count is missing. Give both, with 0 for no fish.")
        if found is None:
            unread += 1
        elif not counts and kind == "length" and not (found.value or found.upper):
            raise row.error("the length is 0. Leave it blank if the fish was not measured.")
        else:
            yield found
    if unread:
        table.note(f"{unread:,} fish with no {kind} are not used")


def _measure(table: Table, counts: Column) -> Measure | None:
    """Counts in thousands are of a catch, and not of the fish that were sampled."""
    heading = counts.parsed
    if counts.answer.unit:
        return Measure(table, counts, "count", FISH)
    is_plain = heading.unit in (WrittenUnit(), WrittenUnit(FISH)) and not heading.unclear
    if not (counts.answer or is_plain):
        problem = (
            f"'{counts.heading}' is not a plain count of the fish sampled, which sets a year's weight. "
            "Call it proportion and add a column sample_size; or call it count, to use it as it stands."
        )
        raise table.ask(Doubt(counts, problem, ["proportion", "count"], "count"))
    return None


def _wide(table: Table, wanted: _Wanted, across: dict[Column, Label]) -> Frequencies:
    """A column for each class; or, as the file may have it, a row for each class and the years across."""
    kind = _kind_across(table, wanted, across)
    counts = list(across)
    first = counts[0]
    if kind == "age" and (lengths := class_columns.length_columns(table)):
        raise table.ask(Doubt(lengths[0], class_columns.both_kinds(lengths[0]), ["sum"], IGNORE))
    size = class_columns.size_column(table, counts, wanted.groups, is_needed=True)
    # Once the sample size is known, what stands before the classes can only describe the rows.
    before = {column.heading for column in table.columns if size and column.position < first.position}

    def is_harmless(heading: str) -> bool:
        is_known = is_label(heading) or meaning(heading) in ("total", "fleet")
        return is_known or heading in before or _is_code(table, heading)

    table.leave_all_but(*across, size, *wanted.groups, lacking=["sample_size"], is_harmless=is_harmless)
    class_columns.ask_of_kinds(table, counts, wanted.pools_fleets)
    found = _classes_across(_distinct_rows(table, wanted, counts, None), across, kind)
    if any(row.amount(column) is None for row in table.rows for column in across):
        table.note("a blank count is taken as no fish")
    if size:
        found = class_columns.sized(table, found, size, wanted.groups)
    else:
        class_columns.refuse_shares(table, counts, wanted.groups, is_shares=False)
    for position, column in enumerate(counts):
        of_column = found[position :: len(counts)]
        years = (each.row.year for each in of_column)
        total = sum(each.fish for each in of_column)
        table.record(column, f"count at {kind}", years, wanted.name, total=total, total_unit=FISH)
    return Frequencies(kind, _heading_of_classes(table, across), found, True)


def _classes_across(rows: Iterable[Row], across: dict[Column, Label], kind: str) -> list[Class]:
    return [
        class_of_heading(row, written, kind, row.amount(column) or 0.0)
        for row in rows
        for column, written in across.items()
    ]


def _heading_of_classes(table: Table, across: dict[Column, Label]) -> Column:
    """The first column, under a heading that states whatever unit the table gives to its classes."""
    first = next(iter(across))
    unit = next((found.unit for found in across.values() if found.unit), "")
    heading = table.layout.corner or first.heading
    if unit and length_unit(heading)[0] != unit:
        heading = f"length ({unit})"
    elif not table.layout.corner and not unit and length_unit(heading)[0] == "m":
        heading = "length"  # m20 is of males
    return Column(heading, first.position, [], first.answer)


def _kind_across(table: Table, wanted: _Wanted, across: dict[Column, Label]) -> str:
    kinds = wanted.kinds
    corner = table.layout.corner
    said = {column.meaning for column in across if column.answer} & {"age", "length"}
    stated = said or {found.kind for found in across.values()} | {meaning(corner)}
    named = sorted(stated & {"age", "length"})
    if len(named) > 1 or (named and named[0] not in kinds):
        raise table.error(
            f"it is not clear that the classes are of {' or '.join(kinds)}. Head them as "
            f"{kinds[0]}_1, {kinds[0]}_2 and so on or, if the years run across, write {kinds[0]} above them."
        )
    is_understood = all(found.is_understood for found in across.values())
    if said or (is_understood and (named or len(kinds) == 1)):
        return named[0] if named else kinds[0]
    raise table.ask(_doubt_of_kind(table, wanted, across))


def _doubt_of_kind(table: Table, wanted: _Wanted, across: dict[Column, Label]) -> Doubt:
    first = next(iter(across))
    by_prefix = grouped(across, lambda column: across[column].prefix)
    classes = _classes_across(table.rows, across, "length")
    answers, is_supported = class_columns.possible_kinds(classes, wanted.kinds, wanted.stock)
    if unit := length_unit(table.layout.corner)[0]:
        answers = [f"length in {unit}"]
        is_supported = "length" in wanted.kinds
    problem = f"the columns from '{first.heading}' on are not headed as {' or '.join(wanted.kinds)}."
    # A longer word, as in Fish 1 or Haul 1, may number something else.
    is_supported &= all(len(prefix) < 2 or prefix in SEXES for prefix in by_prefix)
    answers = answers or list(wanted.kinds)
    choices: list[Said] = list(answers)
    if len(by_prefix) > 1 and not set(by_prefix) <= SEXES:
        problem += (
            " They come in several sets, which may be parts to be added, or kinds of which to keep one."
        )
        is_supported = False
        for kept in list(by_prefix.values())[:4]:
            others = dict.fromkeys((column for column in across if column not in kept), IGNORE)
            choices.append({kept[0]: answers[0]} | others)
    return Doubt(first, problem, choices, is_supported=is_supported)
