"""The stock beyond the data. Recruitment is constant, and cohorts carry the F that they have met."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import Array, ArrayLike, jnp
from sedar.models.lbspr.groups import Groups, Ogive
from sedar.models.protocol import ABSENT, Equilibrium, Outlook, Process, Year


class Ages(NamedTuple):
    """Each [group, year of life], at mid-year and with no fishing."""

    eggs: Array  # as shares of all
    vulnerable: Array
    selectivity: Array
    exposure: Array  # the selectivities of the earlier years, summed

    @classmethod
    def of(cls, groups: Groups, selectivity: Ogive, lifespan: int) -> "Ages":
        age = np.arange(lifespan)[None] + 0.5
        length = groups.multiples * groups.growth.linf * -jnp.expm1(-groups.growth.k * age)
        fish, selected = groups.shares * jnp.exp(-groups.m * age), selectivity.at(length)
        eggs, vulnerable = fish * groups.eggs(length), fish * selected * groups.kilograms(length)
        return cls(eggs / eggs.sum(), vulnerable, selected, jnp.cumsum(selected, axis=1) - selected)


@dataclass(frozen=True)
class GroupOutlook(Outlook):
    groups: Groups
    selectivity: Ogive
    ages: Ages
    unfished_eggs: Array
    state: Array  # [group, year of life]: the F that each has met, summed
    process: Process

    @classmethod
    def of(cls, groups: Groups, selectivity: Ogive, f: Array, lifespan: int) -> "GroupOutlook":
        ages, zero = Ages.of(groups, selectivity, lifespan), jnp.zeros(())
        calm = Process(zero, zero, zero, False, False)
        return cls(
            groups, selectivity, ages, groups.per_recruit(0.0, selectivity)[0], f * ages.exposure, calm
        )

    def equilibrium(self, f: ArrayLike, spawn_once: ArrayLike = False) -> Equilibrium:
        eggs, harvest = self.groups.per_recruit(f, self.selectivity)
        return Equilibrium(eggs / self.unfished_eggs, harvest, ABSENT, eggs / self.unfished_eggs, harvest)

    def step(self, state: Array, f: Array, deviation: Array) -> tuple[Array, Year]:
        """The equilibrium at this F, by length, and the cohorts' distance from that equilibrium, by age."""
        ages, settled = self.ages, self.equilibrium(f)
        now, then = (jnp.exp(-met - f * ages.selectivity / 2) for met in (state, f * ages.exposure))
        ssb = jnp.maximum(settled.ssb + (ages.eggs * (now - then)).sum(), 0.0)
        harvest = settled.harvest * (ages.vulnerable * now).sum() / (ages.vulnerable * then).sum()
        older = jnp.pad((state + f * ages.selectivity)[:, :-1], ((0, 0), (1, 0)))
        return older, Year(ABSENT, ssb, harvest)

    def generation_time(self) -> Array:
        lived = self.ages.eggs.sum(axis=0) @ (np.arange(self.ages.eggs.shape[1]) + 0.5)
        return lived + self.groups.growth.t0
