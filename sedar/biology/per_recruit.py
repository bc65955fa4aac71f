"""What fish of each age contribute to spawning and to the catch (Porch et al. 2006, eq. 9 and 11)."""

import math
from typing import NamedTuple

from sedar.biology.arrays import Array, ArrayLike, jnp
from sedar.biology.cohort import Cohorts, per_recruit
from sedar.biology.growth import Growth
from sedar.biology.mortality import f_for_catch, share_caught, surviving


class Schedule(NamedTuple):
    """A value for each fish by age, in which the plus group's may follow that group's mean age."""

    values: Array  # [age], the last being for a fish that has just entered the plus group
    growth: Growth | None  # None: the plus group keeps that value
    timing: float  # fraction of the year at which fish are weighed
    last_age: int

    @classmethod
    def of_weight(
        cls, growth: Growth, ages: Array, timing: float, last_age: int, plus_group_grows: bool
    ) -> "Schedule":
        return cls(growth.weight(ages + timing), growth if plus_group_grows else None, timing, last_age)

    def times(self, factor: Array) -> "Schedule":
        return self._replace(values=self.values * factor)

    def total(self, numbers: Array, plus_age: Array) -> Array:
        """The sum over ages, for numbers [..., age] and the plus group's mean age [...]."""
        total = numbers @ self.values
        if self.growth is None:
            return total
        gain = self.growth.weight(plus_age + self.timing) / self.growth.weight(self.last_age + self.timing)
        return total + numbers[..., -1] * self.values[-1] * (gain - 1)


class Fate(NamedTuple):
    """What a year does to a fish alive at its start. Each is [..., age]."""

    mortality: Array  # the total rate
    survival: Array
    survival_to_spawning: Array
    caught: Array


class LifeHistory(NamedTuple):
    ages: Array
    last_age: int
    growth: Growth
    natural_mortality: Array  # [age]
    natural_survival: Array  # [age]; kept so that loops over years need not work it out
    maturity: Array  # [age]
    eggs: Schedule  # maturity times fecundity
    catch_weight: Schedule
    spawning_time: float  # fraction of the year's mortality that comes before spawning
    pulse: bool  # the catch is taken at the start of the year, not throughout it
    weights: Array | None = None  # [age], all year, in place of those of growth
    adults: Array | None = None  # [sex, age]: the shares of fish that are mature females, and mature males

    def weight(self, timing: float) -> Schedule:
        if self.weights is not None:
            return Schedule(self.weights, None, timing, self.last_age)
        return Schedule.of_weight(
            self.growth, self.ages, timing, self.last_age, self.catch_weight.growth is not None
        )

    def fate(self, f: ArrayLike, selectivity: Array, extra: Array | None = None) -> Fate:
        """Under F [...] on a fully selected fish, and any extra natural mortality [..., age]."""
        f = jnp.asarray(f)[..., None] if jnp.ndim(f) else jnp.asarray(f)
        # As a matrix product, its gradient is ten times as quick as that of a broadcast.
        natural = jnp.ones((*selectivity.shape[:-1], 1)) @ self.natural_mortality[None]
        if extra is not None:
            natural += extra
        if self.pulse:
            caught = selectivity * -jnp.expm1(-f)
            mortality = natural - jnp.log1p(-caught)
            spared = (
                jnp.broadcast_to(self.natural_survival, caught.shape) if extra is None else jnp.exp(-natural)
            )
            survival = spared * (1 - caught)
        else:
            mortality = natural + f * selectivity
            caught, survival = share_caught(f * selectivity, mortality), surviving(mortality)
        to_spawning = (
            surviving(mortality, self.spawning_time) if self.spawning_time else jnp.ones_like(survival)
        )
        return Fate(mortality, survival, to_spawning, caught)

    def unfished_fate(self) -> Fate:
        return self.fate(0.0, self.maturity)

    def equilibrium(self, fate: Fate) -> Cohorts:
        """For one recruit a year."""
        return per_recruit(fate.mortality, self.last_age)

    def unfished(self) -> Cohorts:
        return per_recruit(self.natural_mortality, self.last_age)

    def spawners(self, cohorts: Cohorts, fate: Fate) -> Array:
        return self.eggs.total(cohorts.numbers * fate.survival_to_spawning, cohorts.plus_age)

    def harvest(self, cohorts: Cohorts, fate: Fate) -> Array:
        return self.catch_weight.total(cohorts.numbers * fate.caught, cohorts.plus_age)

    def mean_catch_weight(self, cohorts: Cohorts, caught: Array) -> Array:
        """Of the fish taken, from the share [..., age] of each age that is."""
        numbers = cohorts.numbers * (caught + 1e-30)
        return self.catch_weight.total(numbers, cohorts.plus_age) / numbers.sum(axis=-1)

    def spawners_per_recruit(self, fate: Fate) -> Array:
        return self.spawners(self.equilibrium(fate), fate)

    def yield_per_recruit(self, fate: Fate) -> Array:
        return self.harvest(self.equilibrium(fate), fate)

    def f_for_catch(
        self, cohorts: Cohorts, selectivity: Array, extra: Array | None, catch: Array, most: float
    ) -> Array:
        """The F that takes this catch in one year, or `most` if that is not enough."""
        vulnerable = self.catch_weight.total(cohorts.numbers * selectivity, cohorts.plus_age)
        as_pulse = -jnp.log1p(-jnp.minimum(catch / (vulnerable + 1e-100), -math.expm1(-most)))
        if self.pulse:
            return as_pulse
        return f_for_catch(
            lambda f: self.harvest(cohorts, self.fate(f, selectivity, extra)), catch, as_pulse, most
        )

    def generation_time(self) -> Array:
        """The mean age of unfished spawners, weighted by their fecundity."""
        unfished, fate = self.unfished(), self.unfished_fate()
        by_age = unfished._replace(numbers=unfished.numbers * self.ages.at[-1].set(unfished.plus_age))
        return self.spawners(by_age, fate) / self.spawners(unfished, fate)
