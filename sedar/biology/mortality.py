"""Natural mortality at age, and the share of a cohort that is caught."""

from collections.abc import Callable

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from sedar.biology.growth import Growth


def lorenzen(growth: Growth, ages: ArrayLike, exponent: ArrayLike) -> Array:
    """The shape of M at age: a power of mid-year weight (Lorenzen 1996)."""
    return growth.weight(jnp.asarray(ages) + 0.5) ** exponent


def share_caught(fishing: Array, total: Array) -> Array:
    """Baranov's equation, for each fish alive at the start of the year."""
    return fishing / total * (1 - jnp.exp(-total))  # XLA does not vectorise expm1


def f_for_catch(
    harvest: Callable[[Array], Array], catch: ArrayLike, below: Array, most: float, steps: int = 6
) -> Array:
    """Newton's method from `below` the root. Harvest is concave in F, so steps rise to it, or to `most`."""

    def newton(f: Array) -> Array:
        taken, slope = jax.jvp(harvest, (f,), (jnp.ones(()),))
        return jnp.clip(f + (catch - taken) / (slope + 1e-100), 0.0, most)

    # One differentiable step from the root gives the root's exact gradient.
    return newton(jax.lax.stop_gradient(jax.lax.fori_loop(0, steps, lambda _, f: newton(f), below)))
