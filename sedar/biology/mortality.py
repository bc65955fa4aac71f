"""Natural mortality at age, and the share of a cohort that is caught."""

import math
from collections.abc import Callable

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from sedar.biology.growth import Growth


def lorenzen(growth: Growth, ages: ArrayLike, exponent: ArrayLike) -> Array:
    """The shape of M at age: a power of mid-year weight (Lorenzen 1996)."""
    return jnp.exp(exponent * jnp.log(growth.weight(jnp.asarray(ages) + 0.5)))


def surviving(mortality: Array, time: float = 1.0) -> Array:
    """exp(-mortality * time). Whole months are powers of one month, and so share one exponential."""
    months = round(12 * time)
    if abs(12 * time - months) > 1e-12 or mortality.ndim < 2:
        return jnp.exp(-mortality * time)
    return _for_a_month(mortality) ** months


@jax.custom_jvp
def _for_a_month(mortality: Array) -> Array:
    """By its series, in half the time of XLA's exponential. A year's survival is right to within 1e-14.

    It ends in a division, which XLA does not repeat for each use of the result as it would an exponential.
    """
    rate = mortality / 12
    even = odd = jnp.zeros(())
    for power in range(12, -1, -2):
        even = even * rate**2 + 1 / math.factorial(power)
        odd = odd * rate**2 + 1 / math.factorial(power + 1)
    return 1 / (even + rate * odd)


_for_a_month.defjvps(lambda change, share, _: -share * change / 12)


def share_caught(fishing: Array, total: Array) -> Array:
    """Baranov's equation, for each fish alive at the start of the year."""
    return fishing / total * (1 - surviving(total))


def f_for_catch(
    harvest: Callable[[Array], Array], catch: ArrayLike, below: Array, most: float, steps: int = 6
) -> Array:
    """Newton's method from `below` the root. Harvest is concave in F, so steps rise to it, or to `most`."""

    def newton(f: Array) -> Array:
        taken, slope = jax.jvp(harvest, (f,), (jnp.ones(()),))
        return jnp.clip(f + (catch - taken) / (slope + 1e-100), 0.0, most)

    # One differentiable step from the root gives the root's exact gradient.
    return newton(jax.lax.stop_gradient(jax.lax.fori_loop(0, steps, lambda _, f: newton(f), below)))
