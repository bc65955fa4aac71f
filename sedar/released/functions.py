"""Functions of released versions that today's code has no use for."""

from typing import Any

from sedar.biology.arrays import Array, ArrayLike, jnp


def knife_edge(ages: Array, age: ArrayLike) -> Array:
    return jnp.where(ages >= age, 1.0, 0.0)


def has_scale(problem: Any) -> bool:
    return problem.setup.has_scale
