"""What fish of each age contribute to spawning and to the catch (Porch et al. 2006, eq. 9 and 11)."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from sedar.biology.cohort import Cohorts, per_recruit
from sedar.biology.growth import Growth
from sedar.biology.mortality import share_caught


class Schedule(NamedTuple):
    """A value for each fish by age, in which the plus group's may follow that group's mean age."""

    values: Array  # [age], the last being for a fish that has just entered the plus group
    growth: Growth | None  # None: the plus group keeps that value
    timing: float  # fraction of the year at which fish are weighed
    last_age: int

    @classmethod
    def of_weight(cls, growth: Growth, ages: Array, timing: float, last_age: int) -> "Schedule":
        return cls(growth.weight(ages + timing), growth, timing, last_age)

    def times(self, factor: Array) -> "Schedule":
        return self._replace(values=self.values * factor)

    def total(self, numbers: Array, plus_age: Array) -> Array:
        """The sum over ages, for numbers [..., age] and the plus group's mean age [...]."""
        total = numbers @ self.values
        if self.growth is None:
            return total
        gain = self.growth.weight(plus_age + self.timing) / self.growth.weight(self.last_age + self.timing)
        return total + numbers[..., -1] * self.values[-1] * (gain - 1)


class LifeHistory(NamedTuple):
    ages: Array
    last_age: int
    growth: Growth
    natural_mortality: Array  # [age]
    maturity: Array  # [age]
    eggs: Schedule  # maturity times fecundity
    catch_weight: Schedule
    spawning_time: float  # fraction of the year's mortality that comes before spawning

    def weight(self, timing: float) -> Schedule:
        return Schedule.of_weight(self.growth, self.ages, timing, self.last_age)

    def equilibrium(self, fishing: Array) -> Cohorts:
        return per_recruit(self.natural_mortality + fishing, self.last_age)

    def unfished(self) -> Cohorts:
        return per_recruit(self.natural_mortality, self.last_age)

    def spawners(self, cohorts: Cohorts, mortality: Array) -> Array:
        return self.eggs.total(cohorts.numbers * jnp.exp(-mortality * self.spawning_time), cohorts.plus_age)

    def harvest(self, cohorts: Cohorts, fishing: Array, mortality: Array) -> Array:
        return self.catch_weight.total(cohorts.numbers * share_caught(fishing, mortality), cohorts.plus_age)

    def spawners_per_recruit(self, fishing: Array) -> Array:
        """In equilibrium under fishing mortality [age]."""
        return self.spawners(self.equilibrium(fishing), self.natural_mortality + fishing)

    def yield_per_recruit(self, fishing: Array) -> Array:
        return self.harvest(self.equilibrium(fishing), fishing, self.natural_mortality + fishing)

    def generation_time(self) -> Array:
        """The mean age of unfished spawners, weighted by their fecundity."""
        unfished = self.unfished()
        by_age = unfished._replace(numbers=unfished.numbers * self.ages.at[-1].set(unfished.plus_age))
        return self.spawners(by_age, self.natural_mortality) / self.spawners(unfished, self.natural_mortality)
