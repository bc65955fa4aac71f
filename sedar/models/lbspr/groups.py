"""The equilibrium of growth-type groups: fish that differ in their asymptotic length."""

from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import Array, ArrayLike, jnp, special
from sedar.biology.growth import Growth

_SCORES = np.linspace(-2, 2, 13)[:, None]
_SHARES = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()


class Ogive(NamedTuple):
    length: Array  # at 50%
    width: Array  # from there to 95%

    def at(self, length: ArrayLike) -> Array:
        return special.expit(np.log(19) * (length - self.length) / self.width)


class Groups(NamedTuple):
    edges: Array  # [class + 1], from 0
    growth: Growth
    m: Array
    cv: float
    maturity: Ogive  # of the middle group
    eggs_exponent: ArrayLike

    @property
    def middles(self) -> Array:
        return (self.edges[None, 1:] + self.edges[None, :-1]) / 2

    @property
    def multiples(self) -> np.ndarray:
        """[group, 1], of the asymptotic length."""
        return 1 + self.cv * _SCORES

    @property
    def shares(self) -> np.ndarray:
        """[group, 1], of the recruits."""
        return _SHARES

    def standing(self, f: ArrayLike, selectivity: Ogive) -> Array:
        """Fish [group, class], for one recruit a year. None outgrows the last class."""
        room = self.growth.linf * self.multiples - self.edges[None, :-1]
        reached = room > 0
        years = -jnp.diff(jnp.log(jnp.where(reached, room, 1.0))) / self.growth.k
        z = self.m + f * selectivity.at(self.edges[None, :-1])
        deaths = jnp.cumsum(jnp.where(reached[:, 1:], z[:, :-1] * years, 0.0), axis=1)
        entering = reached * jnp.exp(-jnp.pad(deaths, ((0, 0), (1, 0))))
        return self.shares * -jnp.diff(entering, append=0.0) / z

    def eggs(self, length: Array) -> Array:
        """[group, length], in an arbitrary unit. Each group matures at the same share of its own limit."""
        return self.maturity.at(length / self.multiples) * (length / self.growth.linf) ** self.eggs_exponent

    def kilograms(self, length: Array) -> Array:
        return self.growth.weight_coefficient * length**self.growth.weight_exponent

    def caught(self, f: ArrayLike, selectivity: Ogive) -> Array:
        """The share of the catch in each class."""
        fish = (self.standing(f, selectivity) * selectivity.at(self.middles)).sum(axis=0) + 1e-200
        return fish / fish.sum()

    def per_recruit(self, f: ArrayLike, selectivity: Ogive) -> tuple[Array, Array]:
        """Eggs and yield."""
        fish = self.standing(f, selectivity)
        vulnerable = fish * selectivity.at(self.edges[None, :-1]) * self.kilograms(self.middles)
        return (fish * self.eggs(self.middles)).sum(), vulnerable.sum() * f
