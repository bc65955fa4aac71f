"""The stocks' course through the years of the assessment."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp
from sedar.biology.per_recruit import LifeHistory
from sedar.models.catchatage.dynamics import Dynamics, Gear, Seasons, State
from sedar.models.catchatage.fleets import Fleets
from sedar.models.catchatage.selection import Sizes
from sedar.models.catchatage.stocks import Stocks
from sedar.models.protocol import Values


@dataclass(frozen=True)
class Fishery:
    """All that does not change from year to year."""

    lives: list[LifeHistory]
    dynamics: Dynamics
    sizes: Sizes
    by_era: Gear
    unfished: Seasons
    unfished_spawners: Array  # [x]

    def gear(self, eras: Any) -> Gear:
        """By fleet, in these eras [f]."""
        return Gear(*(array[eras] for array in self.by_era))

    def steady(self, gear: Gear, rates: Array) -> tuple[Array, Seasons, Array, Array]:
        """Numbers and seasons for one recruit, spawners per recruit [x, of stock], and recruits [x]."""
        numbers, seasons = self.dynamics.per_recruit(self.dynamics.mortality(gear, rates))
        spawners = self.dynamics.spawners_by_parent(seasons)
        return numbers, seasons, spawners, self.dynamics.steady_recruits(spawners, self.unfished_spawners)

    def f_at_age(self, gear: Gear, stocks: np.ndarray) -> Array:
        """[f, a], for a rate of 1: the F on these stocks [x], averaged over their unfished spread."""
        weights = self.unfished.numbers * stocks[None, :, None, None] + 1e-100
        weights /= weights.sum(axis=(1, 2), keepdims=True)
        return ((gear.presence[:, :, None, :, None] * weights[None]).sum(axis=3) * gear.killing).sum(
            axis=(1, 2)
        )


class History(NamedTuple):
    """Each is by year, but for the last three."""

    rates: Array  # [year, f]: catchability times effort
    effort: Array  # [year, f], over its median
    seasons: Seasons
    recruits: Array  # [year, x]
    spawners: Array  # [year, x]
    end: State
    earlier_rates: Array  # [f], of the equilibrium before the first year
    earlier: Seasons


def fishery_of(stocks: Stocks, fleets: Fleets, values: Values) -> Fishery:
    lives = stocks.lives(values)
    dynamics = stocks.dynamics(values, lives)
    times = tuple((season + stocks.life.catch_time) / stocks.seasons for season in range(stocks.seasons))
    sizes = stocks.sizes(values, lives, times, caught=True)
    gear = fleets.gear(values, lives[0].ages, sizes)
    shape = stocks.seasons, len(lives), len(stocks.habitats), len(lives[0].ages)
    one = dynamics.per_recruit(
        jnp.broadcast_to(dynamics.natural_mortality[None, :, None] / stocks.seasons, shape)
    )[1]
    unfished = one._replace(numbers=one.numbers * dynamics.r0[None, :, None, None])
    return Fishery(lives, dynamics, sizes, gear, unfished, dynamics.spawners_by_parent(unfished).sum(axis=1))


def history_of(
    fishery: Fishery,
    stocks: Stocks,
    fleets: Fleets,
    values: Values,
    early_effort: Array,
    equal_recruits: Array | None = None,
) -> History:
    """`early_effort` [year, f] drives the prehistoric era. `equal_recruits` are rates to replay from R0."""
    dynamics, in_force = fishery.dynamics, fleets.in_force()
    fishing = np.array([fleet.fishing for fleet in fleets.fleets]).T
    scaled = (
        early_effort * (fleets.each(values, "prehistoric", 1.0) / fleets.each(values, "effort", 1.0))[None]
    )
    effort = fleets.course(values, "effort")
    rates = fleets.each(values, "f", 0.0)[None] * jnp.where(
        fishing, effort * fleets.course(values, "catchability"), scaled
    )
    rates, power = (
        (rates, fleets.each(values, "power", 0.0))
        if equal_recruits is None
        else (equal_recruits, jnp.zeros(len(fleets.fleets)))
    )
    has_power = equal_recruits is None and any(f"power_{fleet.key}" in values for fleet in fleets.fleets)

    first, before = fishery.gear(fleets.eras()[2][0]), rates[0]
    if "initial_f" in values:
        before *= values["initial_f"] / (
            (before @ fishery.f_at_age(first, np.ones(len(stocks.stocks)))).max() + 1e-100
        )
    if any(f"initial_f_{fleet.key}" in values for fleet in fleets.fleets):
        before = fleets.each(values, "initial_f", 0.0)
    numbers, earlier, spawners, recruits = fishery.steady(first, before)
    replays = equal_recruits is not None
    recruits = dynamics.r0 if replays or stocks.starts_with_r0 else jnp.maximum(recruits, 1e-9 * dynamics.r0)
    earlier = earlier._replace(numbers=earlier.numbers * recruits[None, :, None, None])
    if not replays:
        initial = [stock.deviations.initial(values, numbers.shape[-1]) for stock in stocks.stocks]
        numbers *= jnp.exp(jnp.stack(initial))[:, None]
    start = State(numbers * recruits[:, None, None], jnp.tile(spawners @ recruits, (max(dynamics.lag, 1), 1)))

    def vulnerable(numbers: Array) -> Array:
        within_reach = first.presence.sum(axis=1) @ numbers.sum(axis=0)[:, 1:]
        return (within_reach * first.selectivity.mean(axis=(1, 2))[:, 1:]).sum(axis=1) + 1e-100

    def mortality_under(rates: Array, in_force: Any) -> Array:
        return dynamics.mortality(fishery.by_era, rates @ fleets.owning() * in_force)

    def step(state: State, year: tuple[Array, ...]) -> tuple[State, Any]:
        rates, mortality, in_force, luck, in_data_era = year
        if has_power:
            rates *= (vulnerable(state.numbers) / vulnerable(fishery.unfished.numbers[0])) ** (
                power * in_data_era
            )
            mortality = mortality_under(rates, in_force)
        recruits = (
            dynamics.r0
            if replays
            else luck * dynamics.coming_recruits(state, mortality, fishery.unfished_spawners)
        )
        following, seasons, spawners = dynamics.year(state, recruits, mortality)
        return following, (rates, seasons, recruits, spawners)

    luck, mortality = (
        jnp.exp(jnp.stack([stock.deviations(values) for stock in stocks.stocks], axis=1)),
        mortality_under(rates, in_force),
    )
    end, (rates, seasons, recruits, spawners) = jax.lax.scan(
        step, start, (rates, mortality, jnp.asarray(in_force), luck, jnp.asarray(fishing))
    )
    return History(
        rates,
        effort,
        seasons if has_power else seasons._replace(mortality=mortality),
        recruits,
        spawners,
        end,
        before,
        earlier,
    )
