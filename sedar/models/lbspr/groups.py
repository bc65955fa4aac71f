"""The equilibrium of growth-type groups: fish that differ in their asymptotic length."""

from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import Array, ArrayLike, jnp, special
from sedar.biology.growth import Growth
from sedar.biology.sexes import SpawnersByLength
from sedar.models.lbspr.classes import PACKAGE_GROUPS

_LOG_OF_NONE = -1000.0  # its exponential is 0
_ROUNDING = 1e-12  # A group's limit often lies on a class's edge, and chance must not put it beyond.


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
    number: int = PACKAGE_GROUPS
    joined: int = 1  # how many of the data's classes make one of these
    sexes: SpawnersByLength | None = None  # without it, all mature fish count

    @property
    def middles(self) -> Array:
        return (self.edges[None, 1:] + self.edges[None, :-1]) / 2

    @property
    def scores(self) -> np.ndarray:
        """[group, 1]: asymptotic lengths, in SDs from their mean."""
        return np.linspace(-2, 2, self.number)[:, None]

    @property
    def multiples(self) -> np.ndarray:
        """[group, 1], of the asymptotic length."""
        return 1 + self.cv * self.scores

    @property
    def shares(self) -> np.ndarray:
        """[group, 1], of the recruits. More groups than the package's stand for endlessly many."""
        density = np.exp(-(self.scores**2) / 2)
        if self.number > PACKAGE_GROUPS:
            density[[0, -1]] /= 2  # the trapezoid rule
        return density / density.sum()

    def eggs(self, length: Array, multiples: np.ndarray) -> Array:
        """[group, length], in an arbitrary unit. Each group matures at the same share of its own limit."""
        eggs = self.maturity.at(length / multiples) * (length / self.growth.linf) ** self.eggs_exponent
        return eggs * self.sexes.counted(length) if self.sexes else eggs

    def kilograms(self, length: Array) -> Array:
        return self.growth.weight_coefficient * length**self.growth.weight_exponent

    def under(self, selectivity: Ogive) -> "Fishery":
        """F acts as at the lower edge of a class of the data, and so at the mean edge of those joined."""
        selected = selectivity.at(self.middles - jnp.diff(self.edges)[None] / (2 * self.joined))
        room = self.growth.linf * self.multiples - self.edges[None, :-1]
        reached = room > _ROUNDING * self.growth.linf
        age = jnp.log(room[:, :1] / jnp.where(reached, room, 1.0)) / self.growth.k
        earlier = np.triu(np.ones((age.shape[1] - 1, age.shape[1])), 1)
        return Fishery(
            m=self.m,
            log_unfished=jnp.where(reached, np.log(self.shares) - self.m * age, _LOG_OF_NONE),
            exposure=reached * ((jnp.diff(age) * selected[:, :-1]) @ earlier),
            selected=selected[0],
            in_catch=selectivity.at(self.middles[0]),
            eggs=self.eggs(self.middles, self.multiples),
            kilograms=self.kilograms(self.middles[0]),
        )


class Fishery(NamedTuple):
    """All that does not depend on F, for one recruit a year. Each is [group, class] or [class]."""

    m: Array
    log_unfished: Array  # of the fish that reach the class, with no fishing
    exposure: Array  # selectivity times years, summed over the classes before
    selected: Array
    in_catch: Array  # selectivity at the middle of the class
    eggs: Array  # of a fish
    kilograms: Array

    def entering(self, f: ArrayLike) -> Array:
        # log N = log unfished N - F × exposure. As a matrix product, its gradient is far quicker.
        terms = jnp.stack([self.log_unfished.ravel(), -self.exposure.ravel()])
        return jnp.exp(jnp.array([1.0, f]) @ terms).reshape(self.exposure.shape)

    def caught(self, f: ArrayLike) -> Array:
        """The share of the catch in each class."""
        # N = (entering - leaving) / Z, and none outgrows the last class
        entering = self.entering(f).sum(axis=0)
        fish = -jnp.diff(entering, append=0.0) / (self.m + f * self.selected) * self.in_catch + 1e-200
        return fish / fish.sum()

    def per_recruit(self, f: ArrayLike) -> tuple[Array, Array]:
        """Eggs and vulnerable biomass."""
        # The sum of w (entering - leaving) / Z is that of entering times the rise in w / Z.
        entering = self.entering(f)
        years = 1 / (self.m + f * self.selected)
        eggs = entering * jnp.diff(self.eggs * years[None], prepend=0.0)
        vulnerable = entering @ jnp.diff(self.selected * self.kilograms * years, prepend=0.0)
        return eggs.sum(), vulnerable.sum()
