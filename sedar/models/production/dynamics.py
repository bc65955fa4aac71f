"""One year of a stock whose biomass is the share P of its carrying capacity.

Its growth is r P (1 - P^(n - 1)) / (n - 1): Schaefer's for a shape n of 2, and Fox's as n nears 1.
"""

from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import Array, ArrayLike, jnp
from sedar.biology.mortality import f_for_catch

FLOOR = 1e-3  # in yearly steps, which could otherwise overshoot zero
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_TIMES = np.append((_NODES + 1) / 2, 1.0)


def expm1_over(x: Array) -> Array:
    """(exp(x) - 1) / x, which is 1 at 0. With it one formula serves every shape, Fox's included."""
    safe = jnp.where(jnp.abs(x) < 1e-6, 1.0, x)
    return jnp.where(jnp.abs(x) < 1e-6, 1 + x / 2, jnp.expm1(safe) / safe)


def log1p_over(x: Array) -> Array:
    """log(1 + x) / x, which is 1 at 0."""
    safe = jnp.where(jnp.abs(x) < 1e-6, 1.0, jnp.maximum(x, -1 + 1e-12))
    return jnp.where(jnp.abs(x) < 1e-6, 1 - x / 2, jnp.log1p(safe) / safe)


def share_at_msy(shape: Array) -> Array:
    """n^(1 / (1 - n))"""
    return jnp.exp(-log1p_over(shape - 1))


class Passage(NamedTuple):
    """Shares of the carrying capacity."""

    mean: Array  # over the year; the catch is F times this
    end: Array


class Surplus(NamedTuple):
    r: Array
    shape: Array
    continuous: bool
    logistic: bool = False  # the shape is known to be 2, which has a far quicker solution

    def growth(self, p: Array) -> Array:
        return -self.r * p * jnp.log(p) * expm1_over((self.shape - 1) * jnp.log(p))

    def equilibrium(self, f: ArrayLike) -> Array:
        """P = (1 - (n - 1) F / r)^(1 / (n - 1)), or 0 where F collapses the stock."""
        x = -(self.shape - 1) * f / self.r
        return jnp.where(x > -1, jnp.exp(-1 / self.r * f * log1p_over(x)), 0.0)

    def year(self, p: Array, f: Array) -> Passage:
        if not self.continuous:
            # P next year = P + growth - F P
            grown = jnp.maximum(p + self.growth(p), 2 * FLOOR)
            taken = jnp.minimum(f * p, grown - FLOOR)
            return Passage(jnp.where(taken < f * p, taken / jnp.maximum(f, 1e-100), p), grown - taken)
        if self.logistic:
            # dP/dt = (r - F) P - r P², solved by Prager (1994)
            crowding = self.r * p * expm1_over(self.r - f)
            end = p * jnp.exp(self.r - f) / (1 + crowding)
            return Passage(jnp.log1p(crowding) / self.r, jnp.maximum(end, 1e-9))
        # v = (P^(1 - n) - 1) / (1 - n) follows the linear equation dv/dt = -(r + (1 - n) F) v - F.
        power = 1 - self.shape
        rate = self.r + power * f
        start = jnp.log(p) * expm1_over(power * jnp.log(p))
        v = start * jnp.exp(-rate * _TIMES) - f * _TIMES * expm1_over(-rate * _TIMES)
        path = jnp.exp(v * log1p_over(power * v))  # P at the times of Gauss's quadrature, and at the end
        return Passage(path[:-1] @ _WEIGHTS / 2, jnp.maximum(path[-1], 1e-9))

    def f_for(self, p: Array, catch: Array, most: float) -> Array:
        if not self.continuous:
            return jnp.minimum(catch / p, most)
        return f_for_catch(lambda f: f * self.year(p, f).mean, catch, jnp.zeros(()), most, steps=7)
