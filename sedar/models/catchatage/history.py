"""The stocks' course through the years of the assessment."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp
from sedar.biology.per_recruit import LifeHistory
from sedar.models.catchatage.dynamics import Dynamics, FishingGear, Seasons, StockState
from sedar.models.catchatage.fleets import Fleets
from sedar.models.catchatage.selection import Sizes
from sedar.models.catchatage.stocks import Stocks
from sedar.models.protocol import Values


class SteadyState(NamedTuple):
    """The equilibrium under constant fishing. All but the recruits are for one recruit a year."""

    numbers: Array  # [x, h, a], before movement
    seasons: Seasons
    spawners: Array  # [x, p]
    recruits: Array  # [x]


class StockHistory(NamedTuple):
    rates: Array  # [y, f]: catchability times effort
    effort: Array  # [y, f], over its median
    seasons: Seasons  # [y, s, x, h, a]
    recruits: Array  # [y, x]
    spawners: Array  # [y, x]
    end: StockState  # after the last year
    earlier_rates: Array  # [f], of the equilibrium before the first year
    earlier: Seasons  # [s, x, h, a], of that equilibrium


@dataclass(frozen=True)
class FisherySystem:
    """The stocks and fleets at one set of parameter values: all that does not change from year to year."""

    stocks: Stocks
    fleets: Fleets
    values: Values
    kilograms: Array  # in one unit of the catch
    lives: list[LifeHistory]  # [x]
    dynamics: Dynamics
    sizes: Sizes  # of the fish that the fleets catch
    gear: FishingGear  # by regime
    unfished: Seasons
    unfished_spawners: Array  # [x]

    def gear_in(self, year: int) -> FishingGear:
        """By fleet, in the year at this position."""
        return self.gear.rows(self.fleets.regimes.of_year[year])

    def mortality(self, rates: Array, in_force: Any) -> Array:
        """[..., s, x, h, a]: Z, for the fleets' rates [..., f] under the regimes in force [..., r]."""
        return self.dynamics.mortality(self.gear, rates @ self.fleets.regimes.of_fleet * in_force)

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
        unfished = _for_recruits(self.unfished, recruits / self.dynamics.r0)
        return replace(self, dynamics=dynamics, unfished_spawners=dynamics.spawners(unfished))

    def f_at_age(self, gear: FishingGear, counted: np.ndarray | None = None) -> Array:
        """[f, a], for a rate of 1: the F on all stocks or those counted [x], over their unfished spread."""
        counted = np.ones(len(self.lives)) if counted is None else counted
        numbers = self.unfished.numbers * counted[None, :, None, None] + 1e-100
        spread = numbers / jnp.einsum("sxha->sa", numbers)[:, None, None]
        exposure = jnp.einsum("fsxha->fsxa", gear.presence[:, :, None, :, None] * spread[None])
        return jnp.einsum("fsxa->fa", exposure * gear.killing)

    def apical_f(self, gear: FishingGear, rates: Array, counted: np.ndarray | None = None) -> Array:
        """The F that these rates [f] put on the most selected age."""
        return (rates @ self.f_at_age(gear, counted)).max()


def system_of(stocks: Stocks, fleets: Fleets, values: Values, kilograms: Array) -> FisherySystem:
    lives = stocks.lives(values)
    dynamics = stocks.dynamics(values, lives)
    times = tuple((season + stocks.life.catch_time) / stocks.seasons for season in range(stocks.seasons))
    sizes = stocks.sizes(values, lives, times, caught=True)
    gear = fleets.gear(values, sizes)
    unfished = _for_recruits(dynamics.per_recruit(dynamics.natural_mortality)[1], dynamics.r0)
    spawners = dynamics.spawners(unfished)
    return FisherySystem(stocks, fleets, values, kilograms, lives, dynamics, sizes, gear, unfished, spawners)


def history_of(system: FisherySystem, early_effort: Array) -> StockHistory:
    """The effort [y, f] that was recorded before the data era drives the fishing of those years."""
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
    mortality = system.mortality(rates, in_force)
    has_power = fleets.any_has(values, "power")

    def step(state: StockState, year: tuple[Any, ...]) -> tuple[StockState, Any]:
        rates, mortality, in_force, multipliers, in_data_era = year
        if has_power:
            # Catchability is multiplied by (vulnerable numbers / their unfished value) ^ power.
            abundance = _vulnerable(system, state.numbers) / _vulnerable(system, system.unfished.numbers[0])
            rates *= abundance ** (fleets.parameter(values, "power", 0.0) * in_data_era)
            mortality = system.mortality(rates, in_force)
        recruits = multipliers * system.dynamics.coming_recruits(state, mortality, system.unfished_spawners)
        following, seasons, spawners = system.dynamics.year(state, recruits, mortality)
        return following, (rates, seasons, recruits, spawners)

    first_gear = system.gear_in(0)
    earlier_rates = _earlier_rates(system, first_gear, rates[0])
    steady = system.steady(first_gear, earlier_rates)
    r0 = system.dynamics.r0
    earlier_recruits = r0 if system.stocks.starts_with_r0 else jnp.maximum(steady.recruits, 1e-9 * r0)
    earlier = _for_recruits(steady.seasons, earlier_recruits)
    # The first year is that equilibrium, but for the deviations of its youngest cohorts.
    ages = len(system.sizes.ages)
    deviations = [stock.deviations.initial(values, ages) for stock in system.stocks.stocks]
    steady = steady._replace(numbers=steady.numbers * jnp.exp(jnp.stack(deviations))[:, None])
    start = _first_state(system, steady, earlier_recruits)
    years = (rates, mortality, in_force, system.stocks.recruitment_multipliers(values), in_data_era)
    end, (rates, seasons, recruits, spawners) = jax.lax.scan(step, start, years)
    if not has_power:  # Z was known before the loop, and the gradient is quicker if it does not pass through.
        seasons = seasons._replace(mortality=mortality)
    return StockHistory(rates, effort, seasons, recruits, spawners, end, earlier_rates, earlier)


def spawners_at_r0(system: FisherySystem, rates: Array) -> Array:
    """[y, x]: the spawners that the rates [y, f] would have left, had every cohort been R0 recruits."""
    r0 = system.dynamics.r0

    def step(state: StockState, mortality: Array) -> tuple[StockState, Array]:
        following, _, spawners = system.dynamics.year(state, r0, mortality)
        return following, spawners

    gear = system.gear_in(0)
    start = _first_state(system, system.steady(gear, _earlier_rates(system, gear, rates[0])), r0)
    return jax.lax.scan(step, start, system.mortality(rates, system.fleets.regimes.in_force))[1]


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
    return StockState(steady.numbers * recruits[:, None, None], past_spawners)


def _for_recruits(per_recruit: Seasons, recruits: Array) -> Seasons:
    return per_recruit._replace(numbers=per_recruit.numbers * recruits[None, :, None, None])


def _vulnerable(system: FisherySystem, numbers: Array) -> Array:
    """[f]: the fish [x, h, a], recruits apart, that each fleet's gear of the first year would select."""
    gear = system.gear_in(0)
    within_reach = jnp.einsum("fsh,xha->fa", gear.presence, numbers)
    selectivity = gear.selectivity.mean(axis=(1, 2))  # over seasons and stocks
    return jnp.einsum("fa->f", (within_reach * selectivity)[:, 1:]) + 1e-100
