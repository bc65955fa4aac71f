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


def longer(span: range, years: range, spare: int) -> range:
    return span


def longer_positions(positions: tuple[int, ...], count: int, spare: int) -> tuple[int, ...]:
    return positions


def repeating(by_year: tuple[Any, ...], spare: int) -> tuple[Any, ...]:
    return by_year


def filled(array: Any, spare: int, axis: int = 0, value: float = 0) -> Any:
    return array
