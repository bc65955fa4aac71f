"""Natural mortality at age, and the share of a cohort that is caught."""

import math
from collections.abc import Callable

from sedar.biology.arrays import Array, ArrayLike, jax, jnp
from sedar.biology.growth import Growth

_SERIES = [1 / math.factorial(power) for power in range(14)]  # of exp(x)


def lorenzen(growth: Growth, ages: ArrayLike, exponent: ArrayLike) -> Array:
    """The shape of M at age: a power of mid-year weight (Lorenzen 1996)."""
    return jnp.exp(exponent * jnp.log(growth.weight(jnp.asarray(ages) + 0.5)))


def surviving(mortality: Array, time: float = 1.0) -> Array:
    """exp(-mortality * time). In a table, 6 to 12 whole months are powers of one month, which they share.

    That is quicker, at the price of six times the rounding error in a Hessian, which is then about 3e-6.
    """
    months = round(12 * time)
    if abs(12 * time - months) > 1e-12 or months < 6 or mortality.ndim < 2:
        return jnp.exp(-mortality * time)
    for_a_month = jax.custom_jvp(_for_a_month)
    for_a_month.defjvps(lambda change, share, _: -share * change / 12)
    return for_a_month(mortality) ** months


def _for_a_month(mortality: Array) -> Array:
    """By its series, in half the time of XLA's exponential. Survival is right to 14 digits up to a Z of 6.

    It ends in a division, which XLA does not repeat for each use of the result as it would an exponential.
    """
    rate = mortality / 12
    return 1 / (_polynomial(_SERIES[0::2], rate**2) + rate * _polynomial(_SERIES[1::2], rate**2))


def _polynomial(terms: list[float], x: Array) -> Array:
    return terms[0] + x * (_polynomial(terms[1:], x) if len(terms) > 2 else terms[1])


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
