"""A model's tables, which reach compiled code as arguments, so that another value compiles nothing."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sedar.errors import SedarError


@dataclass(frozen=True)
class Tabled:
    """Two are equal whatever their numbers, so compiled code must take those from its values."""

    name: str
    numbers: tuple[float, ...] = field(compare=False)
    shape: tuple[int, ...] = (-1,)

    @classmethod
    def of(cls, name: str, numbers: Iterable[float]) -> "Tabled":
        return cls(f"(table of {name})", tuple(numbers))

    @classmethod
    def of_rows(cls, name: str, rows: ArrayLike) -> "Tabled":
        table = np.asarray(rows, float)
        return replace(cls.of(name, table.ravel().tolist()), shape=table.shape)

    def __call__(self, values: Mapping[str, Any]) -> Any:
        return values[self.name].reshape(self.shape)


def tables_in(*structures: Any) -> dict[str, Any]:
    """The values that the tables anywhere within these need.

    >>> tables_in((1, Tabled.of("m", [0.4, 0.2])))
    {'(table of m)': array([0.4, 0.2])}
    """
    found: dict[str, tuple[float, ...]] = {}
    for table in _within(structures):
        if found.setdefault(table.name, table.numbers) != table.numbers:
            raise SedarError(f"Two series, fleets or blocks both give the {table.name[1:-1]}. Rename one.")
    return {name: np.array(numbers, float) for name, numbers in found.items()}


def _within(part: Any) -> Iterator[Tabled]:
    if isinstance(part, Tabled):
        yield part
    elif is_dataclass(part):
        yield from _within(tuple(getattr(part, each.name) for each in fields(part)))
    elif isinstance(part, tuple):
        for each in part:
            if not isinstance(each, int | float | str):
                yield from _within(each)
