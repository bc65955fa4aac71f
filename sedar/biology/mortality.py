"""Natural mortality at age, and the share of a cohort that is caught."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from sedar.biology.growth import Growth


def lorenzen(growth: Growth, ages: ArrayLike, exponent: ArrayLike) -> Array:
    """The shape of M at age: a power of mid-year weight (Lorenzen 1996)."""
    return growth.weight(jnp.asarray(ages) + 0.5) ** exponent


def share_caught(fishing: Array, total: Array) -> Array:
    """Baranov's equation, for each fish alive at the start of the year."""
    return fishing / total * -jnp.expm1(-total)
