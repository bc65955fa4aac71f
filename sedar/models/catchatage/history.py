"""The stocks' course through the years of the assessment."""

from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp
from sedar.models.catchatage.dynamics import Dynamics, FishingGear, Seasons, StockState
from sedar.models.catchatage.exact_catch import rates_for
from sedar.models.catchatage.fleets import Fleets
from sedar.models.catchatage.selection import Sizes
from sedar.models.catchatage.stocks import Biology, Stocks
from sedar.models.common.life import extra_mortality
from sedar.models.protocol import Values


class SteadyState(NamedTuple):
    """The equilibrium under constant fishing. All but the recruits are for one recruit a year."""

    numbers: Array  # [g, h, a], before movement
    seasons: Seasons
    spawners: Array  # [x, p]
    recruits: Array  # [x]


class Landings(NamedTuple):
    """Those of the fleets whose rates are solved for. Each is [y, f], with 0 for the other fleets."""

    amount: Any  # in kg or fish
    in_weight: Any


class StockHistory(NamedTuple):
    rates: Array  # [y, f]: catchability times effort
    effort: Array  # [y, f], over its median
    seasons: Seasons  # [y, s, g, h, a]
    recruits: Array  # [y, x]
    spawners: Array  # [y, x]
    end: StockState  # after the last year
    earlier_rates: Array  # [f], of the equilibrium before the first year
    earlier: Seasons  # [s, g, h, a], of that equilibrium


@dataclass(frozen=True)
class FisherySystem:
    """The stocks and fleets at one set of parameter values: all that does not change from year to year."""

    stocks: Stocks
    fleets: Fleets
    values: Values
    kilograms: Array  # in one unit of the catch
    biologies: list[Biology]
    dynamics: Dynamics
    sizes: Sizes  # of the fish that the fleets catch
    gear: FishingGear  # by regime
    unfished: Seasons
    unfished_spawners: Array  # [x]

    def gear_in(self, year: int) -> FishingGear:
        """By fleet, in the year at this position."""
        return self.gear.rows(self.fleets.regimes.of_year[year])

    def mortality(self, rates: Array, in_force: Any) -> Array:
        """[..., s, g, h, a]: Z, for the fleets' rates [..., f] under the regimes in force [..., r]."""
        return self.dynamics.mortality(self.gear, rates @ self.fleets.regimes.of_fleet * in_force)

    def with_events(self, mortality: Array) -> Array:
        """[y, s, g, h, a]: Z, with the extra M of red tides and the like, spread evenly over their years."""
        extra = extra_mortality(self.stocks.episodes, self.values)
        return mortality if extra is None else mortality + extra[:, None, None, None] / self.stocks.seasons

    def steady(self, gear: FishingGear, rates: Array) -> SteadyState:
        return self.steady_under(self.dynamics.mortality(gear, rates))

    def steady_under(self, mortality: Array) -> SteadyState:
        numbers, seasons = self.dynamics.per_recruit(mortality)
        spawners = self.dynamics.spawners_by_parent(seasons)
        recruits = self.dynamics.steady_recruits(spawners, self.unfished_spawners)
        return SteadyState(numbers, seasons, spawners, recruits)

    def with_recruits(self, recruits: Array) -> "FisherySystem":
        """With this many [x] in every year, whatever the spawners."""
        dynamics = replace(self.dynamics, curve="constant", r0=recruits)
        unfished = _for_recruits(self.unfished, dynamics.by_group(recruits / self.dynamics.r0))
        return replace(self, dynamics=dynamics, unfished_spawners=dynamics.spawners(unfished))

    def f_at_age(self, gear: FishingGear, counted: np.ndarray | None = None) -> Array:
        """[f, a], for a rate of 1: the F on all stocks or those counted [x], over their unfished spread."""
        counted = np.ones(len(self.stocks.stocks)) if counted is None else counted
        numbers = self.unfished.numbers * self.dynamics.by_group(counted)[None, :, None, None] + 1e-100
        spread = numbers / jnp.einsum("sgha->sa", numbers)[:, None, None]
        exposure = jnp.einsum("fsgha->fsga", gear.presence[:, :, None, :, None] * spread[None])
        return jnp.einsum("fsga->fa", exposure * gear.killing)

    def apical_f(self, gear: FishingGear, rates: Array, counted: np.ndarray | None = None) -> Array:
        """The F that these rates [f] put on the most selected age."""
        return (rates @ self.f_at_age(gear, counted)).max()


def system_of(stocks: Stocks, fleets: Fleets, values: Values, kilograms: Array) -> FisherySystem:
    biologies = stocks.biologies(values)
    dynamics = stocks.dynamics(values, biologies)
    times = tuple((season + stocks.life.catch_time) / stocks.seasons for season in range(stocks.seasons))
    sizes = stocks.sizes(biologies, times, caught=True)
    gear = fleets.gear(values, sizes)
    per_recruit = dynamics.per_recruit(dynamics.natural_mortality)[1]
    unfished = _for_recruits(per_recruit, dynamics.by_group(dynamics.r0))
    spawners = dynamics.spawners(unfished)
    unit = kilograms if stocks.has_scale else spawners.sum()
    return FisherySystem(stocks, fleets, values, unit, biologies, dynamics, sizes, gear, unfished, spawners)


def history_of(system: FisherySystem, early_effort: Array, landings: Landings | None = None) -> StockHistory:
    """The effort [y, f] that was recorded before the data era drives the fishing of those years."""
    dynamics = system.dynamics
    fleets = system.fleets
    values = system.values
    in_force = fleets.regimes.in_force
    # In the data era, rate = median F × effort × catchability, with the last two relative to their medians.
    # Before it, rate = median F × prehistoric scale × recorded effort / median effort.
    in_data_era = np.array([fleet.fishing for fleet in fleets.fleets]).T
    effort = fleets.relative(values, "effort")
    scale = fleets.parameter(values, "prehistoric", 1.0) / fleets.parameter(values, "effort", 1.0)
    relative = effort * fleets.relative(values, "catchability")
    relative = jnp.where(in_data_era, relative, early_effort * scale[None])
    rates = fleets.parameter(values, "f", 0.0)[None] * relative
    mortality = system.with_events(system.mortality(rates, in_force))
    has_power = fleets.any_has(values, "power")
    exact = _ExactCatch.of(system, landings) if landings else None
    added = system.stocks.spawners_added * system.kilograms if system.stocks.spawners_added else 0.0

    def step(state: StockState, year: tuple[Any, ...]) -> tuple[StockState, Any]:
        rates, mortality, in_force, multipliers, in_data_era, exact = year

        def under(mortality: Array) -> tuple[StockState, Seasons, Array, Array]:
            by_curve = dynamics.coming_recruits(state, mortality, system.unfished_spawners, added)
            recruits = multipliers * by_curve
            return *dynamics.year(state, recruits, mortality), recruits

        if has_power:
            # Catchability is multiplied by (vulnerable numbers / their unfished value) ^ power.
            abundance = _vulnerable(system, state.numbers) / _vulnerable(system, system.unfished.numbers[0])
            gain = rates * (abundance ** (fleets.parameter(values, "power", 0.0) * in_data_era) - 1)
            rates += gain
            mortality += system.mortality(gain, in_force) - dynamics.natural_mortality
        if exact:
            solved = rates_for(exact.amount, lambda own: exact.reach(under(mortality + exact.deaths(own))[1]))
            rates += solved
            mortality += exact.deaths(solved)
        following, seasons, spawners, recruits = under(mortality)
        return following, (rates, seasons, recruits, spawners)

    first_rates = rates[0]
    if exact:  # Only the fleets' shares count, so the unfished stock will do.
        first = jax.tree.map(lambda array: array[0], exact)
        first_rates += first.amount / (first.reach(system.unfished) + 1e-30)
    first_gear = system.gear_in(0)
    earlier_rates = _earlier_rates(system, first_gear, first_rates)
    steady = system.steady(first_gear, earlier_rates)
    r0 = dynamics.r0
    earlier_recruits = r0 if system.stocks.starts_with_r0 else jnp.maximum(steady.recruits, 1e-9 * r0)
    earlier = _for_recruits(steady.seasons, dynamics.by_group(earlier_recruits))
    # The first year is that equilibrium, but for the deviations of its youngest cohorts.
    ages = len(system.sizes.ages)
    deviations = jnp.stack([stock.deviations.initial(values, ages) for stock in system.stocks.stocks])
    steady = steady._replace(numbers=steady.numbers * dynamics.by_group(jnp.exp(deviations))[:, None])
    start = _first_state(system, steady, earlier_recruits)
    years = (rates, mortality, in_force, system.stocks.recruitment_multipliers(values), in_data_era, exact)
    end, (rates, seasons, recruits, spawners) = jax.lax.scan(step, start, years)
    if exact:
        effort = jnp.where(np.array([[fleet.exact for fleet in fleets.fleets]]), rates + 1e-100, effort)
    elif not has_power:  # Z was known before the loop. The gradient is quicker if it does not pass through.
        seasons = seasons._replace(mortality=mortality)
    return StockHistory(rates, effort, seasons, recruits, spawners, end, earlier_rates, earlier)


class _ExactCatch(NamedTuple):
    """For every year or, inside the loop over them, for one."""

    amount: Array  # [y, f]
    landing: Array  # [y, f, s, g, h, a], at a rate of 1, in the unit of the amount
    killing: Array  # likewise, in fish

    @classmethod
    def of(cls, system: FisherySystem, landings: Landings) -> "_ExactCatch":
        gear = system.gear
        regimes = system.fleets.regimes
        in_force = regimes.in_force[:, None] * regimes.of_fleet[None]  # [y, f, r]
        weighed = in_force * landings.in_weight[..., None]
        landing = jnp.tensordot(weighed, gear.catching("landed", in_weight=True), axes=1)
        landing += jnp.tensordot(in_force - weighed, gear.catching("landed"), axes=1)
        return cls(landings.amount, landing, jnp.tensordot(in_force, gear.in_habitats(gear.killing), axes=1))

    def reach(self, seasons: Seasons) -> Array:
        """[f]: the landings at a rate of 1."""
        return (self.landing * seasons.mean_numbers[None]).sum(axis=(1, 2, 3, 4))

    def deaths(self, rates: Array) -> Array:
        """[s, g, h, a]: the F of these rates [f]."""
        return reduce(jnp.add, (rate * killing for rate, killing in zip(rates, self.killing, strict=True)))


def spawners_at_r0(system: FisherySystem, history: StockHistory) -> Array:
    """[y, x]: the spawners that its deaths would have left, had every cohort been R0 recruits."""
    r0 = system.dynamics.r0

    def step(state: StockState, mortality: Array) -> tuple[StockState, Array]:
        following, _, spawners = system.dynamics.year(state, r0, mortality)
        return following, spawners

    start = _first_state(system, system.steady(system.gear_in(0), history.earlier_rates), r0)
    return jax.lax.scan(step, start, history.seasons.mortality)[1]


def _earlier_rates(system: FisherySystem, first_gear: FishingGear, first_rates: Array) -> Array:
    """[f], before the first year: each fleet's parameter, or the first year's, scaled to any `initial_f`."""
    if system.fleets.any_has(system.values, "initial_f"):
        return system.fleets.parameter(system.values, "initial_f", 0.0)
    if "initial_f" not in system.values:
        return first_rates
    first_f = system.apical_f(first_gear, first_rates)
    return first_rates * (system.values["initial_f"] / (first_f + 1e-100))


def _first_state(system: FisherySystem, steady: SteadyState, recruits: Array) -> StockState:
    past_spawners = jnp.tile(steady.spawners @ recruits, (max(system.dynamics.lag, 1), 1))
    return StockState(steady.numbers * system.dynamics.by_group(recruits)[:, None, None], past_spawners)


def _for_recruits(per_recruit: Seasons, recruits: Array) -> Seasons:
    """`recruits` [g] are those of each group's stock."""
    return per_recruit._replace(numbers=per_recruit.numbers * recruits[None, :, None, None])


def _vulnerable(system: FisherySystem, numbers: Array) -> Array:
    """[f]: the fish [g, h, a], recruits apart, that each fleet's gear of the first year would select."""
    gear = system.gear_in(0)
    within_reach = jnp.einsum("fsh,gha->fa", gear.presence, numbers)
    selectivity = gear.selectivity.mean(axis=(1, 2))  # over seasons and groups
    return jnp.einsum("fa->f", (within_reach * selectivity)[:, 1:]) + 1e-100
