"""A recruit's life in continuous age, with a knife edge in length (SEDAR 6, section 4.2).

Length at age is spread by groups of fish with their own asymptotic lengths, each caught from its own age.
"""

from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import Array, ArrayLike, jnp, special
from sedar.biology.growth import Growth
from sedar.biology.sexes import SpawnersByLength

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)


def growth_groups(cv: float) -> tuple[np.ndarray, np.ndarray]:
    """Multiples of the asymptotic length, and their shares of the recruits."""
    scores = np.linspace(-3, 3, 13) if cv else np.zeros(1)
    return 1 + cv * scores, np.exp(-(scores**2) / 2) / np.exp(-(scores**2) / 2).sum()


class Ages(NamedTuple):
    """Points over which to integrate, each [group, point]. Recruits are counted at age 0."""

    age: Array
    width: Array  # times the group's share
    length: Array
    exposed: Array  # the years for which a fish has been vulnerable

    def total(self, values: Array, m: Array, fishing: ArrayLike) -> Array:
        """`fishing` is the F that each has met, summed over its life."""
        return (self.width * values * jnp.exp(-m * self.age - fishing)).sum()


class Unfished(NamedTuple):
    """Each [group, point]."""

    biomass: Array
    exposed: Array  # the years for which those fish have been vulnerable

    def after(self, past: Array) -> Array:
        """The biomass at the end of a run of years with these values of F, the latest first."""
        whole = jnp.minimum(self.exposed.astype(int), len(past) - 1)
        fishing = (np.tri(len(past), k=-1) @ past)[whole] + (self.exposed - whole) * past[whole]
        return (self.biomass * jnp.exp(-fishing)).sum()


class Lifetime(NamedTuple):
    growth: Growth
    m: Array
    max_age: float
    cv: float
    first_capture: Array  # this and the next are lengths
    maturity: Array
    sexes: SpawnersByLength | None = None  # without it, all mature fish count

    def above(self, length: ArrayLike) -> Ages:
        """The ages at which fish are at least this long, split where they become vulnerable."""
        multiples, shares = growth_groups(self.cv)
        linf = self.growth.linf * multiples[:, None]

        def age_at(length: ArrayLike) -> Array:
            return jnp.clip(
                self.growth.t0 - jnp.log(jnp.maximum(1 - length / linf, 1e-12)) / self.growth.k,
                0,
                self.max_age,
            )

        first, caught = age_at(length), age_at(self.first_capture)
        middle = jnp.maximum(first, caught)
        spans = [(first, middle - first), (middle, self.max_age - middle)]
        age = jnp.hstack([start + span * (_NODES[None] + 1) / 2 for start, span in spans])
        width = jnp.hstack([span * _WEIGHTS[None] / 2 for _, span in spans]) * shares[:, None]
        return Ages(age, width, self.growth.length(age) * multiples[:, None], jnp.maximum(age - caught, 0.0))

    def weight(self, ages: Ages) -> Array:
        return self.growth.weight_coefficient * ages.length**self.growth.weight_exponent

    def biomass(self, length: ArrayLike, f: ArrayLike) -> Array:
        """Of the fish above a length, for one recruit a year."""
        ages = self.above(length)
        return ages.total(self.weight(ages), self.m, f * ages.exposed)

    def yield_per_recruit(self, f: ArrayLike) -> Array:
        return self.biomass(self.first_capture, f) * f

    def spr(self, f: ArrayLike) -> Array:
        return self.ssb(f) / self.ssb(0.0)

    def ssb(self, f: ArrayLike) -> Array:
        """The weight of the spawners, for one recruit a year."""
        ages = self.spawners()
        return ages.total(self.weight(ages), self.m, f * ages.exposed)

    def spawners(self) -> Ages:
        ages = self.above(self.maturity)
        return ages._replace(width=ages.width * self.sexes.counted(ages.length)) if self.sexes else ages

    def female_spr(self, f: ArrayLike, female: tuple[float, float] | None, exponent: float | None) -> Array:
        """By eggs. `female` has the intercept and slope, in length, of the logit of the female share."""
        ages = self.above(self.maturity)
        eggs = ages.length**exponent if exponent else self.weight(ages)
        eggs *= special.expit(female[0] + female[1] * ages.length) if female else 1.0
        return ages.total(eggs, self.m, f * ages.exposed) / ages.total(eggs, self.m, 0.0)

    def mean_length(self, f: ArrayLike) -> Array:
        ages = self.above(self.first_capture)
        return ages.total(ages.length, self.m, f * ages.exposed) / ages.total(
            jnp.ones(()), self.m, f * ages.exposed
        )

    def generation_time(self) -> Array:
        ages = self.spawners()
        return ages.total(ages.age * self.weight(ages), self.m, 0.0) / self.ssb(0.0)

    def unfished(self, length: ArrayLike) -> Unfished:
        """The fish above a length, for one recruit a year."""
        return self.without_fishing(self.above(length))

    def without_fishing(self, ages: Ages) -> Unfished:
        return Unfished(ages.width * self.weight(ages) * jnp.exp(-self.m * ages.age), ages.exposed)
