"""Rows of two surveys or fleets would pass for one series, if their years did not overlap."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import median

from sedar.inputs import row_labels
from sedar.inputs import vocabulary as words
from sedar.inputs.answers import IGNORE, label
from sedar.inputs.cells import Column, Row
from sedar.inputs.headers import is_label, is_other_quantity
from sedar.inputs.numbers import MISSING
from sedar.inputs.parts import words_of
from sedar.inputs.table import Doubt, Table

_OTHER_LEVEL = 3.0  # times as large


def check_one_series(table: Table, rows: Sequence[Row], values: Column, what: str) -> None:
    """`rows` are those of one series. Any column that was not used may divide them."""
    for column in table.columns:
        if column.answer or column == table.years or column in table.used:
            continue
        groups: dict[str, list[Row]] = defaultdict(list)
        for row in rows:
            if row.text(column).casefold() not in MISSING:
                groups[label(row.text(column))].append(row)
        if len(groups) > 1 and _divides(column, list(groups.values()), values, len(rows)):
            problem = (
                f"'{column.heading}' divides {what} into {', '.join(map(repr, list(groups)[:5]))}, which may "
                "not be on one scale. Keep one kind; or give each a series of its own; or, if they are one "
                "series, ignore the column."
            )
            raise table.ask(Doubt(column, problem, [*row_labels.one_kind(groups), IGNORE], IGNORE))


def _divides(column: Column, groups: list[list[Row]], values: Column, rows: int) -> bool:
    """A name does. A remark, a date or a number does only if the values stand apart as well."""
    heading = words_of(column)
    is_place = is_label(column.heading) and bool(heading & (words.PLACE | words.SPECIES))
    if is_place or column.meaning in ("fleet", "index"):
        return True
    if not len(groups) < sum(map(len, groups)) == rows:
        return False
    is_remark = column.meaning == "note" or bool(heading & {"status", "date", "day", "month"})
    if not (column.is_numeric or is_remark):
        return True
    if column.is_numeric and is_other_quantity(column.heading) and not is_label(column.heading):
        return False
    levels = [median(row.number_or_none(values) or 0.0 for row in group) for group in groups]
    return min(map(len, groups)) > 1 and max(levels) > _OTHER_LEVEL * min(levels)
