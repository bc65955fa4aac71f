"""Tells counts of fish from proportions, and scales a sample to its stated size."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence

from sedar.inputs.cells import Column, Doubt, Row, totals_of
from sedar.inputs.headers import plain
from sedar.inputs.possible import Class
from sedar.inputs.questions import IGNORE
from sedar.inputs.spans import year_ranges
from sedar.inputs.table import Table
from sedar.inputs.units import FISH

_NEARLY_ALL = 0.95
_Key = tuple[object, ...]  # of one sample: a year, and perhaps the labels of one part of it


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
