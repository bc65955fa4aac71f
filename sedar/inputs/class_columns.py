"""Decides which columns of a sample are its classes, its counts and its size, and which divide its rows."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import pairwise

from sedar.config.stock import KILOGRAMS, Stock
from sedar.errors import SedarError
from sedar.inputs import row_labels
from sedar.inputs import vocabulary as words
from sedar.inputs.cells import Column, Doubt, Row, Said, grouped, headings_of, totals_of
from sedar.inputs.class_labels import SEXES, class_of_cell, read_label
from sedar.inputs.headers import is_label, is_other_quantity, plain
from sedar.inputs.numbers import MISSING
from sedar.inputs.parts import doubt_of_signs
from sedar.inputs.possible import Class, age_fault, likely_units
from sedar.inputs.questions import IGNORE, Answer, label
from sedar.inputs.spans import quoted, year_ranges
from sedar.inputs.table import FLEETS, PARTS, Table
from sedar.inputs.units import FISH, OF_LENGTH, length_unit, read_heading

_MOST_KINDS = 8  # A column with more labels than this names trips or fish, and not kinds of sample.
_LARGEST_CODE = 20
_FEWEST_NUMBERED = 5
_NO_CLASSES = ("count", "proportion", "sample_size", "mean_length", "mean_weight", "fleet")
_NEARLY_ALL = 0.95
_Key = tuple[object, ...]  # of one sample: a year, and perhaps the labels of one part of it


def describes_fish(heading: str) -> bool:
    found = read_heading(heading)
    is_weight = not found.name and ("weight" in plain(heading) or found.unit.name in KILOGRAMS)
    is_known = found.name in (("age",), ("length",), ("depth",), ("id",))
    return is_label(heading) or is_weight or is_known or _has_length_unit(heading)


def _has_length_unit(heading: str) -> bool:
    """A lone M is for males, and `in` may be a word."""
    unit = length_unit(heading)[0]
    is_suffix = "_" in plain(heading) and plain(heading).endswith(("_in", "inches"))
    return unit in ("mm", "cm") or (unit is not None and is_suffix)


def possible_kinds(classes: Sequence[Class], kinds: Collection[str], stock: Stock) -> tuple[list[str], bool]:
    """What these numbers could be, as answers; and whether the stock can have only the first."""
    values = sorted({each.value for each in classes})
    is_age = "age" in kinds and not age_fault(classes, stock) and not any(each.upper for each in classes)
    units = likely_units(classes, stock.growth) if "length" in kinds and stock.growth else []
    usual = stock.growth.length_unit if stock.growth else ""
    lengths = ["length"] if usual in units else [f"length in {unit}" for unit in units]
    if not is_age:
        return lengths, len(lengths) == 1
    are_yearly = all(after - before == 1 for before, after in pairwise(values))
    is_only = not lengths or (are_yearly and usual not in units)
    return ["age", *lengths] if are_yearly else [*lengths, "age"], is_only


def class_column(table: Table, kinds: tuple[str, ...], stock: Stock) -> tuple[Column, str]:
    """With its kind."""
    if table.layout.is_stacked and len(kinds) == 1 and not table.columns[-1].answer:
        return table.columns[-1], kinds[0]
    found = table.find(*kinds)
    if found is None:
        raise _ask_for_classes(table, kinds, stock)
    if found.meaning == "age" and "length" in kinds and not found.answer:
        _ask_age_or_length(table, found)
    rest = found.tokens - {"age", "ages", "y", "yr", "yrs", "year", "years", "in"}
    if found.meaning == "age" and rest and not found.answer:
        problem = f"'{found.heading}' may not be in years. Convert it, unless it is."
        raise table.ask(Doubt(found, problem, ["age"]))
    return found, found.meaning


def length_columns(table: Table) -> list[Column]:
    return [
        column
        for column in table.columns
        if not column.answer and column.meaning != "mean_length" and any(map(read_label, set(column.cells)))
        if column.meaning == "length" or (_has_length_unit(column.heading) and not read_label(column.heading))
    ]


def _ask_for_classes(table: Table, kinds: tuple[str, ...], stock: Stock) -> SedarError:
    measured = length_columns(table) if "length" in kinds else []
    unknown = [
        column
        for column in table.unanswered
        if column.meaning not in _NO_CLASSES and not describes_fish(column.heading)
    ]
    named = [column for column in measured if column.tokens & (OF_LENGTH - {"of", "total"})]
    choices: list[Said] = []
    is_plain = False  # whether the last column that could be the classes shows that it is
    for column in named or [*measured, *unknown]:
        classes = _as_classes(table, column)
        if column in measured:
            unit = length_unit(column.heading)[0]
            choices.append({column: f"length in {unit}"})
            is_plain = stock.growth is not None and unit in likely_units(classes, stock.growth)
        elif len({each.value for each in classes}) > 1:
            said = [kind for kind in kinds if kind in column.tokens]
            answers, is_only = possible_kinds(classes, said or kinds, stock)
            choices += [{column: answer} for answer in answers]
            is_plain = is_only and bool(said or len(unknown) == 1 == len(kinds) or table.layout.is_stacked)
    is_supported = is_plain and len({column for choice in choices for column in choice}) == 1
    headings = ", ".join(column.heading for column in table.columns)[:200]
    problem = f"no column is named {' or '.join(kinds)} among {headings}."
    if table.layout.is_stacked:
        problem = "it is not said whether the values under the years are ages or lengths."
    if not choices:
        return table.error(
            f"{problem} None has values that this stock could have. Give the column that name."
        )
    return table.ask(Doubt(table.years, problem, choices[:8], is_supported=is_supported))


def _as_classes(table: Table, column: Column) -> list[Class]:
    """One fish a row; or none, if some cell could be no class."""
    try:
        return [found for row in table.rows if (found := class_of_cell(row, column, "length", 1.0))]
    except SedarError:
        return []


def _ask_age_or_length(table: Table, ages: Column) -> None:
    """A table of ages may give the mean length of each. Any other with both could be a sample of either."""
    lengths = length_columns(table)
    if lengths and table.has_repeats(ages):
        choices = [{ages: "age", lengths[0]: "sum"}, {lengths[0]: "length", ages: "sum"}]
        raise table.ask(Doubt(ages, both_kinds(lengths[0]), choices, "age"))


def both_kinds(lengths: Column) -> str:
    return (
        f"the fish have both an age and a '{lengths.heading}'. They are a sample of either only if they were "
        "taken at random. If a set number of each length were aged, as for an age-length key, apply the key "
        "to the lengths first."
    )


def ask_for_counts(table: Table, classes: Column, may_be_single: bool) -> None:
    """Where no column is named as the count, any other numbers may be."""
    numeric = [
        column for column in table.unanswered if column.is_numeric and not describes_fish(column.heading)
    ]
    free = [
        column for column in numeric if column != classes and column.meaning not in ("sample_size", "fleet")
    ]
    if not free:
        if not may_be_single:
            raise table.error("no column is named count, and no class comes twice in a year. Add the counts.")
        return
    totals = [column for column in free if row_labels.is_total(label(column.heading))]
    sexes = [column for column in free if set(column.parsed.words or ["?"]) <= SEXES]
    ignored = dict.fromkeys(free, IGNORE)
    parts = [column for column in free if column not in totals]
    choices: list[Said] = [ignored | {column: "count"} for column in [*totals, *parts][:5]]
    if len(parts) > 1:
        choices.insert(len(totals), ignored | dict.fromkeys(sexes if len(sexes) > 1 else parts, "count"))
    is_by_class = _is_by_class(table, classes)
    if may_be_single:
        choices.insert(len(choices) if is_by_class else 0, ignored)
    is_lone = len(free) == 1 and is_by_class and not is_other_quantity(free[0].heading)
    is_lone &= all(row.number_or_zero(free[0]).is_integer() for row in table.rows)
    is_whole = len(totals) == 1 and len(parts) > 1 and row_labels.adds_up(table.rows, totals[0], parts)
    problem = f"no column is named count, though the fish may be counted in {headings_of(free[:12])}."
    is_supported = is_lone or is_whole or len(sexes) == len(free) > 1
    raise table.ask(Doubt(free[0], problem, choices, ignored if may_be_single else "", is_supported))


def _is_by_class(table: Table, classes: Column) -> bool:
    """Whether each year lists classes once, in rising order, as a table of frequencies does."""
    by_year = grouped(_as_classes(table, classes), lambda each: each.row.year)
    steps = [after.value - before.value for year in by_year.values() for before, after in pairwise(year)]
    least = min(steps, default=0.0)
    return len(steps) > 1 and least > 0 and 2 * sum(math.isclose(step, least) for step in steps) > len(steps)


def refuse_numbering(table: Table, counts: Column) -> None:
    """`Fish` or `Number` may number the fish, and not count them."""
    values = [row.number_or_none(counts) for row in table.rows]
    follows = [before is not None and after in (before + 1, 1) for before, after in pairwise(values)]
    is_long = len(set(values)) >= _FEWEST_NUMBERED
    if not counts.answer and is_long and all(follows):
        problem = f"'{counts.heading}' rises by one in each row, as if it numbered single fish."
        raise table.ask(Doubt(counts, problem, [IGNORE, "count"], "count"))


def ask_of_kinds(table: Table, counts: Sequence[Column], pools_fleets: bool) -> None:
    """Rows of other species, fleets or fates would be taken into the sample."""
    pooled = (PARTS - FLEETS) | {"id", "station", "site", "status"} | (FLEETS if pools_fleets else set())
    doubts = []
    for column in table.unanswered:
        if column in table.used or column.meaning == "note":
            continue
        names = {label(cell) for cell in column.cells if cell.casefold() not in MISSING}
        is_species = column.tokens & words.SPECIES
        is_pooled = column.tokens & pooled
        has_labels = len(names) > 1 and _holds_labels(table, column, counts)
        is_code = column.meaning == "fleet" or (has_labels and column.is_numeric and not is_pooled)
        is_named = column.meaning in ("fleet", "index") or is_species
        has_kinds = has_labels and len(names) <= min(_MOST_KINDS, len(table.rows) - 1)
        if is_code and (doubt := doubt_of_signs(column, "sum", IGNORE)):
            doubts.append(doubt)
        elif len(names) > 1 and (is_species or not is_pooled) and (is_named or has_kinds):
            sums = row_labels.sums_by_label(table.rows, column, counts)
            answers = row_labels.to_add(sums, Answer("sum"), are_parts=False).answers
            problem = f"'{column.heading}' has {quoted(list(sums)[:5])}, which may not be one sample."
            doubts.append(Doubt(column, problem, answers, IGNORE))
    if doubts:
        raise table.ask(*doubts)


def _holds_labels(table: Table, column: Column, counts: Sequence[Column]) -> bool:
    """Text, or small codes such as Stock Synthesis's partition."""
    if not column.is_numeric:
        return True
    if not counts or describes_fish(column.heading) or is_other_quantity(column.heading):
        return False
    values = [row.number_or_zero(column) for row in table.rows]
    return all(value.is_integer() and abs(value) <= _LARGEST_CODE for value in values)


def size_column(
    table: Table, counts: Sequence[Column], taken: Collection[Column], is_needed: bool
) -> Column | None:
    free = [column for column in table.columns if column not in counts and column not in taken]
    said = [column for column in free if column.answer.role == "sample_size"]
    named = [column for column in free if column.meaning in ("sample_size", "count") and column.is_numeric]
    found = said or named
    if len(found) > 1:
        found.sort(key=lambda column: column.meaning != "sample_size")
        problem = f"{' and '.join(repr(column.heading) for column in found)} could each be the sample size."
        ignored = dict.fromkeys(found, IGNORE)
        choices = [ignored | {column: "sample_size"} for column in found[:6]]
        raise table.ask(Doubt(found[0], problem, choices, ignored))
    if found and not is_needed and found[0].meaning == "count":
        return found[0] if are_shares(table, counts) else None
    return found[0] if found else None


def are_shares(table: Table, columns: Sequence[Column], groups: Sequence[Column] = ()) -> bool:
    """Fractions that come to no more than 1 in a sample or, unless they are called counts, to 100."""
    cells = [(row, row.amount(column) or 0.0) for row in table.rows for column in columns]
    amounts = [amount for _, amount in cells]
    totals = totals_of((_sample(row, groups), amount) for row, amount in cells)
    sums = [total for total in totals.values() if total]
    has_fractions = any(amount % 1 for amount in amounts)
    is_percent = all(math.isclose(total, 100, rel_tol=0.01) for total in sums)
    is_percent &= plain(columns[0].heading) != "count" and len(sums) > 1
    if is_percent and len(sums) > 2 and columns[0].meaning != "count":
        return True
    if columns[0].meaning != "count" and all(amount <= 1 for amount in amounts):
        return has_fractions
    return has_fractions and (all(total < 1.05 for total in sums) or is_percent)


def _sample(row: Row, groups: Sequence[Column]) -> _Key:
    return (row.year, row.date.period, *map(row.text, groups)) if groups else (row.year,)


def refuse_shares(table: Table, columns: Sequence[Column], groups: Sequence[Column], is_shares: bool) -> None:
    """Of a table with no sample size."""
    first = columns[0]
    if any(column.answer.role == "count" for column in columns):
        return
    if is_shares or first.is_percentage or are_shares(table, columns) or are_shares(table, columns, groups):
        problem = (
            f"'{first.heading}' holds proportions, which do not say how many fish were sampled. "
            "Add a column sample_size, unless these are numbers of fish."
        )
        # Where the classes are columns, the first may already say whether they are of age or length.
        free = next((column for column in columns if not column.answer), first)
        raise table.ask(Doubt(free, problem, ["count"]))


def sized(table: Table, classes: list[Class], size: Column, groups: Sequence[Column]) -> list[Class]:
    """With each sample's fish adding up to its size. `groups` are the columns that divide a year's rows."""
    rows = list({id(each.row): each.row for each in classes}.values())
    parts = [table.years, *groups] if _has_sizes_by_part(classes, size, [table.years, *groups]) else []
    totals = _totals(classes, parts)
    sizes: dict[_Key, float] = {}
    for row in rows:
        sample = _sample(row, parts)
        stated = row.amount(size) if totals[sample] else None
        if stated is not None and sizes.setdefault(sample, stated) != stated:
            problem = f"'{size.heading}' differs within {row.year}, so it is not that year's sample size."
            raise table.ask(Doubt(size, problem, [IGNORE] if size.answer else ["count", IGNORE], row=row))
    scaled = []
    for each in classes:
        sample = _sample(each.row, parts)
        if each.fish and sample not in sizes:
            raise each.row.error(
                f"{size.heading} is missing in {each.row.year}. Give the number of fish sampled."
            )
        scaled.append(each._replace(fish=each.fish / totals[sample] * sizes[sample]) if each.fish else each)
    if short := [row.year for row in rows if 0 < totals[_sample(row, parts)] < _NEARLY_ALL]:
        table.note(f"the proportions of {year_ranges(short)} come to less than 1, so a class may be missing")
    if parts:
        table.note(f"each part of a year is rescaled to its own '{size.heading}', and the parts are added")
    else:
        table.note(f"each year's classes are rescaled to add up to its '{size.heading}'")
    years = {row.year for row in rows if _sample(row, parts) in sizes}
    table.record(size, "sample_size", years, total=sum(sizes.values()), total_unit=FISH)
    return scaled


def _totals(classes: list[Class], groups: Sequence[Column]) -> dict[_Key, float]:
    return totals_of((_sample(each.row, groups), each.fish) for each in classes)


def _has_sizes_by_part(classes: list[Class], size: Column, groups: Sequence[Column]) -> bool:
    """Whether each sex, season or the like has its own size, and not a copy of the year's."""
    stated: dict[_Key, set[float]] = defaultdict(set)
    for each in classes:
        if (amount := each.row.amount(size)) is not None:
            stated[_sample(each.row, groups)].add(amount)
    years = {sample[0] for sample in stated}
    if len(stated) == len(years) or any(len(sizes) > 1 for sizes in stated.values()):
        return False
    totals = _totals(classes, groups)
    differ = len({(sample[0], *sizes) for sample, sizes in stated.items()}) > len(years)
    return differ or all(math.isclose(totals[sample], min(sizes)) for sample, sizes in stated.items())
