"""Reads samples of ages or lengths: `year`, `age` or `length`, `count`, and perhaps `stock`."""

from typing import NamedTuple

from sedar.config.stock import AgedStock
from sedar.inputs.lengths import length_factor
from sedar.inputs.table import Table


class Count(NamedTuple):
    name: str
    year: int
    stock: str  # empty if the fish were not traced to one
    by_length: bool
    value: float  # an age, or the lower edge of a length class
    fish: float


def read_composition(table: Table, name: str, stock: AgedStock) -> list[Count]:
    classes, fish, origin = table.need("age", "length"), table.need("count"), table.find("stock")
    table.leave_all_but(classes, fish, origin, known=["stock"])
    by_length = classes.meaning == "length"
    factor = length_factor(table, classes, None, stock) if by_length else 1.0
    counts = []
    for row in table.once_a_year(classes, origin):
        value, count = row.amount(classes), row.amount(fish)
        if value is None or count is None or (origin and not row.text(origin)):
            raise row.error("a cell is blank. Fill it in, with a count of 0 if there were no fish.")
        if not by_length and (not value.is_integer() or (count and value < stock.first_age)):
            raise row.error(
                f"age is {value:g}. Write a whole age from stock.first_age, {stock.first_age}, upward."
            )
        counts.append(Count(name, row.year, row.text(origin), by_length, value * factor, count))
    return counts
