"""Compiled code once ran on through spare years. There are none now, so no model's `padded` is called."""

from typing import Any

from sedar.biology.arrays import Array, jnp

SPARE_YEARS = "(spare years)"


def spare_after(last_year: int) -> int:
    return 0


def last_year(values: Any) -> int:
    return -1


def is_real(values: Any, count: int) -> Array:
    return jnp.ones(count, bool)


def ending_in_last_year(values: Any, array: Array, axis: int = 0) -> Array:
    return array


def unpadded(original: Any, *arguments: Any, **keywords: Any) -> Any:
    return original


longer = longer_positions = repeating = filled = unpadded
