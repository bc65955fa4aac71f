"""An age-structured population with one recruit a year when unfished (Porch et al. 2006, eq. 1-13)."""

from dataclasses import dataclass
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from sedar.biology.cohort import Cohorts, grow_older
from sedar.biology.per_recruit import LifeHistory
from sedar.biology.recruitment import StockRecruit
from sedar.models.protocol import Equilibrium, Outlook, Process, Trajectory, Year


class State(NamedTuple):
    cohorts: Cohorts  # before the year's recruits arrive
    past_ssb: Array  # [first age], oldest first: the parents of the coming recruits


class Conditions(NamedTuple):
    """What a year does to any population. Computing all years' at once keeps the loop over them short."""

    survival: Array  # [age]
    survival_to_spawning: Array  # [age]
    recruitment_multiplier: Array


class History(NamedTuple):
    cohorts: Cohorts  # [year, age] and [year], recruits included
    ssb: Array  # [year], relative to the unfished level
    fishing: Array  # [year, age]
    mortality: Array  # [year, age], total
    end: State


class Scale(NamedTuple):
    """Turns the population's own units (fish and kg for each unfished recruit) into reported ones."""

    recruits: ArrayLike
    numbers: ArrayLike
    ssb: ArrayLike  # the unfished level
    biomass: ArrayLike  # for the catch too
    vulnerable_biomass: ArrayLike


@dataclass(frozen=True)
class Population:
    life: LifeHistory
    curve: StockRecruit
    alpha: Array
    unfished_spawners: Array
    lag: int  # years from spawning to recruitment: the first age

    @classmethod
    def of(cls, life: LifeHistory, curve: StockRecruit, alpha: Array) -> "Population":
        unfished_spawners = life.spawners(life.unfished(), life.natural_mortality)
        return cls(life, curve, alpha, unfished_spawners, life.last_age + 1 - len(life.ages))

    def unfished(self) -> State:
        return State(self.life.unfished(), jnp.ones(self.lag))

    def spr(self, fishing: Array) -> Array:
        return self.life.spawners_per_recruit(fishing) / self.unfished_spawners

    def conditions(self, mortality: Array, deviation: Array) -> Conditions:
        """For total mortality [..., age] and deviations in log recruitment [...]."""
        return Conditions(
            jnp.exp(-mortality), jnp.exp(-mortality * self.life.spawning_time), jnp.exp(deviation)
        )

    def step(self, state: State, conditions: Conditions) -> tuple[State, tuple[Cohorts, Array]]:
        survival, survival_to_spawning, multiplier = conditions
        cohorts = state.cohorts
        if self.lag:
            cohorts = self._recruit(cohorts, state.past_ssb[0], multiplier)
        ssb = (
            self.life.eggs.total(cohorts.numbers * survival_to_spawning, cohorts.plus_age)
            / self.unfished_spawners
        )
        if not self.lag:
            cohorts = self._recruit(cohorts, ssb, multiplier)
        following = grow_older(cohorts, survival, self.life.last_age)
        return State(following, jnp.append(state.past_ssb, ssb)[1:]), (cohorts, ssb)

    def simulate(self, start: State, fishing: Array, mortality: Array, deviations: Array) -> History:
        end, years = jax.lax.scan(self.step, start, self.conditions(mortality, deviations))
        return History(*years, fishing, mortality, end)

    def transitional_spr(self, first: Cohorts, mortality: Array) -> Array:
        """[year]: each age has the survival that its own cohort had, from equal recruitments."""

        def step(cohorts: Cohorts, year: Array) -> tuple[Cohorts, Array]:
            cohorts = cohorts._replace(numbers=cohorts.numbers.at[0].set(1.0))
            return grow_older(cohorts, jnp.exp(-year), self.life.last_age), self.life.spawners(cohorts, year)

        return jax.lax.scan(step, first, mortality)[1] / self.unfished_spawners

    def trajectory(
        self, history: History, first: Cohorts, f: Array, selectivity: Array, scale: Scale
    ) -> Trajectory:
        """`first` is the first year's cohorts for one recruit, and `selectivity` is [year, age]."""
        numbers, plus_age = history.cohorts
        weight = self.life.weight(0.0)
        return Trajectory(
            f=f,
            ssb=history.ssb * scale.ssb,
            recruits=numbers[:, 0] * scale.recruits,
            numbers=numbers.sum(axis=1) * scale.numbers,
            total_biomass=weight.total(numbers, plus_age) * scale.biomass,
            vulnerable_biomass=weight.total(numbers * selectivity, plus_age) * scale.vulnerable_biomass,
            harvest=self.life.harvest(history.cohorts, history.fishing, history.mortality) * scale.biomass,
            static_spr=jax.vmap(self.spr)(history.fishing),
            transitional_spr=self.transitional_spr(first, history.mortality),
        )

    def _recruit(self, cohorts: Cohorts, ssb: Array, multiplier: Array) -> Cohorts:
        recruits = self.curve.recruits(self.alpha, ssb) * multiplier
        return cohorts._replace(numbers=jnp.concatenate([recruits[None], cohorts.numbers[1:]]))


@dataclass(frozen=True)
class PopulationOutlook(Outlook):
    population: Population
    selectivity: Array  # [age]
    scale: Scale
    state: State
    process: Process

    def equilibrium(self, f: ArrayLike, spawn_once: ArrayLike = False) -> Equilibrium:
        population, life = self.population, self.population.life
        fishing = jnp.where(spawn_once, life.maturity, self.selectivity) * f
        spr, yield_per_recruit = population.spr(fishing), life.yield_per_recruit(fishing)
        ssb = jnp.maximum(population.curve.equilibrium_ssb(population.alpha, spr), 0.0)
        recruits = ssb / spr
        return Equilibrium(
            spr=spr,
            yield_per_recruit=yield_per_recruit,
            recruits=recruits * self.scale.recruits,
            ssb=ssb * self.scale.ssb,
            harvest=recruits * yield_per_recruit * self.scale.biomass,
        )

    def step(self, state: State, f: Array, deviation: Array) -> tuple[State, Year]:
        life, scale = self.population.life, self.scale
        fishing = f * self.selectivity
        mortality = life.natural_mortality + fishing
        following, (cohorts, ssb) = self.population.step(
            state, self.population.conditions(mortality, deviation)
        )
        harvest = life.harvest(cohorts, fishing, mortality)
        return following, Year(cohorts.numbers[0] * scale.recruits, ssb * scale.ssb, harvest * scale.biomass)

    def recruits_from(self, depletion: Array) -> tuple[Array, Array]:
        recruits = self.population.curve.recruits(self.population.alpha, depletion)
        return depletion * self.scale.ssb, recruits * self.scale.recruits
