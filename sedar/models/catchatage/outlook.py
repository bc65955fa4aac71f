"""Equilibria and the future: the directed fleets scale together, and bycatch stays fixed."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import Array, ArrayLike, jnp
from sedar.models.catchatage.dynamics import Gear, Seasons, State
from sedar.models.catchatage.history import Fishery
from sedar.models.protocol import Equilibrium, Outlook, Process, Year


class Rates(NamedTuple):
    """Of death by fishing, in fish or in kg, each [s, x, h, a]."""

    bycatch: Array
    landed: Array  # by the directed fleets at F = 1
    discarded: Array  # likewise


@dataclass(frozen=True)
class FisheryOutlook(Outlook):
    fishery: Fishery
    gear: Gear
    directed: Array  # [f]: the rates that make F = 1
    bycatch: Array  # [f]
    stocks: np.ndarray  # [x]: 1 for those that it reports on
    kilograms: Array  # in the unit of the catch
    state: State
    process: Process
    rates: Rates = field(init=False)  # summed over fleets once, and not in every projected year
    rates_in_kg: Rates = field(init=False)

    def __post_init__(self) -> None:
        for name, in_weight in (("rates", False), ("rates_in_kg", True)):
            landed, dying = self.gear.taking("landed", in_weight), self.gear.dying(in_weight)
            rates = Rates(
                bycatch=jnp.tensordot(self.bycatch, landed + dying, axes=1),
                landed=jnp.tensordot(self.directed, landed, axes=1),
                discarded=jnp.tensordot(self.directed, dying, axes=1),
            )
            object.__setattr__(self, name, rates)

    def _landings(self, f: ArrayLike, seasons: Seasons) -> Array:
        """[x], of the directed fleets."""
        landed = self.rates_in_kg.landed * seasons.mean
        return landed.sum(axis=(0, 2, 3)) * self.stocks * f

    def equilibrium(self, f: ArrayLike, spawn_once: ArrayLike = False) -> Equilibrium:
        """Its SPR is that of the stock with the least."""
        fishery, r0 = self.fishery, self.fishery.dynamics.r0
        _, seasons, spawners, recruits = fishery.steady(self.gear, self.directed * f + self.bycatch)
        landings = self._landings(f, seasons)
        return Equilibrium(
            spr=jnp.where(self.stocks, spawners @ r0 / fishery.unfished_spawners, jnp.inf).min(),
            yield_per_recruit=landings @ r0 / (r0 @ self.stocks),
            recruits=recruits @ self.stocks,
            ssb=spawners @ recruits @ self.stocks / self.kilograms,
            harvest=landings @ recruits / self.kilograms,
        )

    def step(self, state: State, f: Array, deviation: Array) -> tuple[State, Year]:
        return self._year(state, f, deviation)[:2]

    def step_by_fleet(
        self, state: State, f: Array, deviation: Array, effort: Array
    ) -> tuple[State, Year, Array]:
        directed = self.directed * effort
        directed /= (directed @ self.fishery.f_at_age(self.gear, self.stocks)).max() + 1e-100
        changed = replace(self, directed=directed, bycatch=self.bycatch * effort)
        following, year, numbers = changed._year(state, f, deviation)
        landed = jnp.tensordot(self.gear.taking("landed", True), numbers, axes=4) / self.kilograms
        return following, year, f * directed * landed

    def _year(self, state: State, f: Array, deviation: Array) -> tuple[State, Year, Array]:
        """Also gives the mean numbers [s, x, h, a]."""
        dynamics, rates, in_kg = self.fishery.dynamics, self.rates, self.rates_in_kg
        landed, discarded = f * rates.landed, f * rates.discarded + rates.bycatch
        mortality = dynamics.natural_mortality[None, :, None] / len(landed) + landed + discarded
        recruits = jnp.exp(deviation) * dynamics.coming_recruits(
            state, mortality, self.fishery.unfished_spawners
        )
        following, seasons, spawners = dynamics.year(state, recruits, mortality)
        numbers = seasons.mean * self.stocks[None, :, None, None]
        year = Year(
            recruits=recruits @ self.stocks,
            ssb=spawners @ self.stocks / self.kilograms,
            harvest=f * (in_kg.landed * numbers).sum() / self.kilograms,
            harvest_numbers=(landed * numbers).sum(),
            discards=((f * in_kg.discarded + in_kg.bycatch) * numbers).sum() / self.kilograms,
            discard_numbers=(discarded * numbers).sum(),
        )
        return following, year, numbers

    def recruits_from(self, depletion: Array) -> tuple[Array, Array]:
        """With every stock equally depleted."""
        recruits = jnp.vectorize(
            lambda share: self.fishery.dynamics.recruits(share * jnp.ones(len(self.stocks))) @ self.stocks
        )
        return depletion * (self.fishery.unfished_spawners @ self.stocks) / self.kilograms, recruits(
            depletion
        )
