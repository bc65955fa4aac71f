"""An age-structured population with one recruit a year when unfished (Porch et al. 2006, eq. 1-13)."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from sedar.biology.arrays import Array, ArrayLike, jax, jnp
from sedar.biology.cohort import Cohorts, grow_older
from sedar.biology.per_recruit import Fate, LifeHistory
from sedar.biology.recruitment import StockRecruit
from sedar.models.common.sexes import adult_sex_ratios
from sedar.models.protocol import AtAge, Equilibrium, Outlook, Process, Trajectory, Year

_GENERATIONS = 5


class State(NamedTuple):
    cohorts: Cohorts  # before the year's recruits arrive
    past_ssb: Array  # [lag], oldest first: the parents of the coming recruits

    def deviating(self, logs: Array) -> "State":
        """With the numbers at age times exp(logs)."""
        return self._replace(cohorts=self.cohorts._replace(numbers=self.cohorts.numbers * jnp.exp(logs)))


class History(NamedTuple):
    cohorts: Cohorts  # [year, age] and [year], recruits included
    ssb: Array  # [year], relative to the unfished level
    fate: Fate  # [year, age]
    following: State  # [year, ...], as each year leaves the stock

    def state_after(self, year: Any) -> State:
        return jax.tree.map(lambda array: array[year], self.following)

    @property
    def end(self) -> State:
        return self.state_after(-1)


class Counted(NamedTuple):
    """Landings in numbers, which stand in the catch at a nominal weight. Each is [year], or one year's."""

    share: Any  # of the catch
    nominal_weight: Any

    def correction(self, mean_weight: Array) -> Array:
        """The catch's true weight over its nominal one."""
        return 1 + self.share * (mean_weight / self.nominal_weight - 1)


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
    lag: int  # years from spawning to recruitment

    @classmethod
    def of(cls, life: LifeHistory, curve: StockRecruit, alpha: Array, lag: int) -> "Population":
        return cls(life, curve, alpha, life.spawners_per_recruit(life.unfished_fate()), lag)

    def unfished(self) -> State:
        return State(self.life.unfished(), jnp.ones(self.lag))

    def under(self, fate: Fate) -> State:
        """The equilibrium, with next to no fish if this fate collapses the stock."""
        spr = self.spr(fate)
        return self._settled(fate, jnp.maximum(self.curve.equilibrium_ssb(self.alpha, spr), 1e-9), spr)

    def long_under(self, fate: Fate) -> State:
        """After some generations of this fate. Unlike an equilibrium, it has no kink where F is too high."""
        spr = self.spr(fate)
        ssb = jnp.ones(())
        for _ in range(_GENERATIONS):
            ssb = spr * self.curve.recruits(self.alpha, ssb)
        return self._settled(fate, ssb, spr)

    def _settled(self, fate: Fate, ssb: Array, spr: Array) -> State:
        cohorts = self.life.equilibrium(fate)
        # recruits = relative SSB / SPR
        return State(cohorts._replace(numbers=cohorts.numbers * ssb / spr), jnp.full(self.lag, ssb))

    def spr(self, fate: Fate) -> Array:
        return self.life.spawners_per_recruit(fate) / self.unfished_spawners

    def step(self, state: State, fate: Fate, multiplier: Array) -> tuple[State, tuple[Cohorts, Array]]:
        """One year, with the curve's recruitment times `multiplier`."""
        cohorts = state.cohorts
        if self.lag:
            cohorts = self._recruit(cohorts, state.past_ssb[0], multiplier)
        ssb = self.life.spawners(cohorts, fate) / self.unfished_spawners
        if not self.lag:
            cohorts = self._recruit(cohorts, ssb, multiplier)
        following = grow_older(cohorts, fate.survival, self.life.last_age)
        return State(following, jnp.append(state.past_ssb, ssb)[1:]), (cohorts, ssb)

    def simulate(self, start: State, fate: Fate, deviations: Array) -> History:
        """The years under a known fate [year, age], with deviations [year] in log recruitment."""

        def step(state: State, year: tuple[Fate, Array]) -> tuple[State, Any]:
            following, seen = self.step(state, *year)
            return following, (seen, following)

        (cohorts, ssb), following = jax.lax.scan(step, start, (fate, jnp.exp(deviations)))[1]
        return History(cohorts, ssb, fate, following)

    def simulate_catches(
        self,
        start: State,
        selectivity: Array,
        extra: Array | None,
        deviations: Array,
        catch: Array,
        most: float,
        counted: Counted | None = None,
    ) -> tuple[Array, History]:
        """Solves for each year's F, up to `most`, as it goes. Needs a lag, so that recruits come before F."""

        def step(state: State, year: Any) -> tuple[State, Any]:
            selectivity, extra, multiplier, catch, counted = year
            present = self._recruit(state.cohorts, state.past_ssb[0], multiplier)
            f = self.life.f_for_catch(present, selectivity, extra, catch, most)
            for _ in range(0 if counted is None else 2):  # The mean weight hardly depends on the year's F.
                weight = self.life.mean_catch_weight(present, self.life.fate(f, selectivity, extra).caught)
                true_catch = catch * counted.correction(weight)
                f = self.life.f_for_catch(present, selectivity, extra, true_catch, most)
            following, seen = self.step(state, self.life.fate(f, selectivity, extra), multiplier)
            return following, (f, seen, following)

        years = selectivity, extra, jnp.exp(deviations), catch, counted
        f, (cohorts, ssb), following = jax.lax.scan(step, start, years)[1]
        return f, History(cohorts, ssb, self.life.fate(f, selectivity, extra), following)

    def transitional_spr(self, first: Cohorts, fates: Fate) -> Array:
        """[year]: each age has the survival that its own cohort had, from equal recruitments."""

        def step(cohorts: Cohorts, fate: Fate) -> tuple[Cohorts, Array]:
            cohorts = cohorts._replace(numbers=cohorts.numbers.at[0].set(1.0))
            return grow_older(cohorts, fate.survival, self.life.last_age), self.life.spawners(cohorts, fate)

        return jax.lax.scan(step, first, fates)[1] / self.unfished_spawners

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
            harvest=self.life.harvest(history.cohorts, history.fate) * scale.biomass,
            static_spr=jax.vmap(self.spr)(self.life.fate(f, selectivity)),
            transitional_spr=self.transitional_spr(first, history.fate),
        )

    def sex_ratios(self, history: History) -> dict[str, Array]:
        if (adults := self.life.adults) is None:
            return {}
        return adult_sex_ratios(adults @ history.cohorts.numbers[-1], adults @ self.life.unfished().numbers)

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
        population = self.population
        life = self.population.life
        fate = life.fate(f, jnp.where(spawn_once, life.maturity, self.selectivity))
        spr = population.spr(fate)
        yield_per_recruit = life.yield_per_recruit(fate)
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
        life = self.population.life
        scale = self.scale
        fate = life.fate(f, self.selectivity)
        following, (cohorts, ssb) = self.population.step(state, fate, jnp.exp(deviation))
        return following, Year(
            recruits=cohorts.numbers[0] * scale.recruits,
            ssb=ssb * scale.ssb,
            harvest=life.harvest(cohorts, fate) * scale.biomass,
            harvest_numbers=cohorts.numbers @ fate.caught * scale.numbers,
        )

    def at_age(self, state: State, f: Array, deviation: Array) -> AtAge:
        fate = self.population.life.fate(f, self.selectivity)
        _, (cohorts, _) = self.population.step(state, fate, jnp.exp(deviation))
        return AtAge(cohorts.numbers * self.scale.numbers, fate.mortality, fate.caught)

    def held_at(self, level: Array) -> "PopulationOutlook":
        recruits = level[0] / self.scale.recruits
        # In equilibrium, relative SSB = relative recruits × SPR.
        constant = self.population.curve._replace(
            recruits=lambda alpha, ssb: recruits, equilibrium_ssb=lambda alpha, spr: recruits * spr
        )
        return replace(self, population=replace(self.population, curve=constant))

    def recruits_from(self, depletion: Array) -> tuple[Array, Array]:
        recruits = self.population.curve.recruits(self.population.alpha, depletion)
        return depletion * self.scale.ssb, recruits * self.scale.recruits
