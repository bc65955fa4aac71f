"""The stock beyond the data. Recruitment is constant, and cohorts carry the F that they have met."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, legendre

from sedar.biology.arrays import Array, ArrayLike, jax, jnp
from sedar.models.lbspr.groups import Groups, Ogive
from sedar.models.protocol import ABSENT, Equilibrium, Outlook, Process, Year

_NODES = chebyshev.chebpts2(16)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
_HIGHEST_F = 50.0
# Cohorts change smoothly from group to group, so Gauss's rule needs few of them.
_POINTS, _WEIGHTS = legendre.leggauss(5)
_SCORES = 2 * _POINTS[:, None]
_SHARES = _WEIGHTS[:, None] * np.exp(-(_SCORES**2) / 2)


class OfF(NamedTuple):
    """Positive functions of F, which advice needs so often that each is kept as a Chebyshev series.

    The series is of their logarithm, in log(1 + F / M). It gives SPR to within about 0.00001.
    """

    series: Array  # [term, function]
    m: Array
    highest_f: Array

    @classmethod
    def of(cls, functions: Callable[[Array], Array], m: Array, highest_f: Array) -> "OfF":
        f = m * jnp.expm1((_NODES + 1) / 2 * jnp.log1p(highest_f / m))
        return cls(_TO_SERIES @ jnp.log(jnp.maximum(jax.lax.map(functions, f), 1e-300)), m, highest_f)

    def at(self, f: ArrayLike) -> Array:
        """[function], by Clenshaw's recurrence."""
        x = 2 * jnp.log1p(jnp.minimum(f, self.highest_f) / self.m) / jnp.log1p(self.highest_f / self.m) - 1

        def add(sums: tuple[Array, Array], term: Array) -> tuple[tuple[Array, Array], None]:
            last, before = sums
            return (term + 2 * x * last - before, last), None

        zero = jnp.zeros(self.series.shape[1])
        last, before = jax.lax.scan(add, (zero, zero), self.series[:0:-1])[0]
        return jnp.exp(self.series[0] + x * last - before)


class Ages(NamedTuple):
    """Each [group, year of life], at mid-year and with no fishing."""

    eggs: Array  # as shares of all
    vulnerable: Array
    selectivity: Array
    exposure: Array  # the selectivities of the earlier years, summed

    @classmethod
    def of(cls, groups: Groups, selectivity: Ogive, lifespan: int) -> "Ages":
        age = np.arange(lifespan)[None] + 0.5
        multiples = 1 + groups.cv * _SCORES
        length = groups.growth.linf * -jnp.expm1(-groups.growth.k * age) * multiples
        fish = _SHARES * jnp.exp(-groups.m * age)
        selected = selectivity.at(length)
        eggs = fish * groups.eggs(length, multiples)
        vulnerable = selected * fish * groups.kilograms(length)
        return cls(eggs / eggs.sum(), vulnerable, selected, jnp.cumsum(selected, axis=1) - selected)

    def totals(self, surviving: Array) -> tuple[Array, Array]:
        """Eggs and vulnerable biomass."""
        return (self.eggs * surviving).sum(), (self.vulnerable * surviving).sum()


@dataclass(frozen=True)
class GroupOutlook(Outlook):
    settled: OfF  # eggs and vulnerable biomass in equilibrium, by length
    ages: Ages
    unfished_eggs: Array
    t0: Array
    state: Array  # [group, year of life]: the share that fishing has left
    process: Process

    @classmethod
    def of(cls, groups: Groups, selectivity: Ogive, f: Array, lifespan: int) -> "GroupOutlook":
        """`f` is that of each measured year."""
        ages = Ages.of(groups, selectivity, lifespan)
        fishery = groups.under(selectivity)

        def settled(f: Array) -> Array:
            return jnp.stack(fishery.per_recruit(f))

        curves = OfF.of(settled, groups.m, jnp.maximum(_HIGHEST_F, 2 * f.max()))
        zero = jnp.zeros(())
        calm = Process(zero, zero, zero, False, False)
        return cls(curves, ages, curves.at(0.0)[0], groups.growth.t0, jnp.exp(-f[-1] * ages.exposure), calm)

    def equilibrium(self, f: ArrayLike, spawn_once: ArrayLike = False) -> Equilibrium:
        eggs, vulnerable = self.settled.at(f)
        spr = eggs / self.unfished_eggs
        return Equilibrium(spr, vulnerable * f, ABSENT, spr, vulnerable * f)

    def step(self, state: Array, f: Array, deviation: Array) -> tuple[Array, Year]:
        """The equilibrium at this F, by length, and the cohorts' distance from that equilibrium, by age."""
        eggs, vulnerable = self.settled.at(f)
        half_year = jnp.exp(-f * self.ages.selectivity / 2)
        eggs_by_age, vulnerable_by_age = self.ages.totals(jnp.exp(-f * self.ages.exposure) * half_year)
        eggs_now, vulnerable_now = self.ages.totals(state * half_year)
        ssb = jnp.maximum(eggs / self.unfished_eggs + eggs_now - eggs_by_age, 0.0)
        harvest = f * vulnerable * vulnerable_now / vulnerable_by_age
        older = jnp.pad((state * half_year**2)[:, :-1], ((0, 0), (1, 0)), constant_values=1.0)
        return older, Year(ABSENT, ssb, harvest)

    def generation_time(self) -> Array:
        return self.ages.eggs.sum(axis=0) @ (np.arange(self.ages.eggs.shape[1]) + 0.5) + self.t0
