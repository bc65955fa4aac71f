"""Compiled code runs on to a year that ends in 0 or 5, so that one compilation serves five last years.

The spare years have no observations. Whatever else looks at the end of the history must ask where that is.
"""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np

from sedar.biology.arrays import Array, jnp

T = TypeVar("T")
SPARE_YEARS = "(spare years)"  # their number, among the values of compiled code
_STEP = 5


def spare_after(last_year: int) -> int:
    """
    >>> spare_after(2020), spare_after(2021)
    (0, 4)
    """
    return -last_year % _STEP


def last_year(values: Mapping[str, Any]) -> Any:
    """The position of the last real year, counted from the end."""
    return -1 - values.get(SPARE_YEARS, 0)


def is_real(values: Mapping[str, Any], count: int) -> Array:
    """For the last `count` years."""
    return jnp.arange(-count, 0) <= last_year(values)


def ending_in_last_year(values: Mapping[str, Any], array: Array, axis: int = 0) -> Array:
    """With the spare years moved to the start, where they repeat the first year."""
    if SPARE_YEARS not in values:
        return array
    return jnp.take(array, jnp.arange(array.shape[axis]) - values[SPARE_YEARS], axis, mode="clip")


def longer(span: range, years: range, spare: int) -> range:
    """A span that reaches the end of the years goes on through the spare ones.

    >>> longer(range(5, 9), range(9), 2), longer(range(5, 8), range(9), 2)
    (range(5, 11), range(5, 8))
    """
    if not span:
        return range(0)
    return range(span.start, years.stop + spare) if span.stop >= years.stop else span


def longer_positions(positions: tuple[int, ...], count: int, spare: int) -> tuple[int, ...]:
    """Likewise, for some positions among `count` years."""
    return (*positions, *range(count, count + spare)) if count - 1 in positions else positions


def repeating(by_year: tuple[T, ...], spare: int) -> tuple[T, ...]:
    return by_year + by_year[-1:] * spare


def filled(array: np.ndarray, spare: int, axis: int = 0, value: float = 0) -> np.ndarray:
    shape = list(array.shape)
    shape[axis] = spare
    return np.concatenate([array, np.full(shape, value, array.dtype)], axis)
