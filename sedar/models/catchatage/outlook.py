"""Equilibria and the future: the directed fleets scale together, and bycatch stays fixed."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import Array, ArrayLike, jnp
from sedar.models.catchatage.dynamics import FishingGear, StockState
from sedar.models.catchatage.history import FisherySystem
from sedar.models.protocol import Equilibrium, Outlook, Process, Year


class DeathRates(NamedTuple):
    """Rates of death by fishing, in fish or in kg, each [s, x, h, a]."""

    bycatch: Array
    landed: Array  # by the directed fleets at F = 1
    discarded: Array  # likewise


@dataclass(frozen=True)
class FisheryOutlook(Outlook):
    system: FisherySystem
    gear: FishingGear  # by fleet
    directed: Array  # [f]: the rates that make F = 1
    bycatch: Array  # [f]
    counted: np.ndarray  # [x]: 1 for the stocks that it reports on
    state: StockState
    process: Process
    in_fish: DeathRates = field(init=False)  # summed over fleets once, and not in every projected year
    in_kg: DeathRates = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "in_fish", self._death_rates(in_weight=False))
        object.__setattr__(self, "in_kg", self._death_rates(in_weight=True))

    def _death_rates(self, in_weight: bool) -> DeathRates:
        landed = self.gear.catching("landed", in_weight)
        released = self.gear.catching("released", in_weight)
        dying = jnp.einsum("fsxha,f->fsxha", released, self.gear.release_mortality)
        return DeathRates(
            bycatch=jnp.einsum("f,fsxha->sxha", self.bycatch, landed + dying),
            landed=jnp.einsum("f,fsxha->sxha", self.directed, landed),
            discarded=jnp.einsum("f,fsxha->sxha", self.directed, dying),
        )

    def equilibrium(self, f: ArrayLike, spawn_once: ArrayLike = False) -> Equilibrium:
        """Its SPR is that of the stock with the least, and its yield is the directed fleets' landings."""
        r0 = self.system.dynamics.r0
        steady = self.system.steady(self.gear, self.directed * f + self.bycatch)
        # Yield per recruit [x] = F × the sum of the rate of landing in kg × mean numbers.
        landings = jnp.einsum("sxha->x", self.in_kg.landed * steady.seasons.mean_numbers) * self.counted * f
        return Equilibrium(
            spr=jnp.where(self.counted, steady.spawners @ r0 / self.system.unfished_spawners, jnp.inf).min(),
            yield_per_recruit=landings @ r0 / (r0 @ self.counted),
            recruits=steady.recruits @ self.counted,
            ssb=steady.spawners @ steady.recruits @ self.counted / self.system.kilograms,
            harvest=landings @ steady.recruits / self.system.kilograms,
        )

    def step(self, state: StockState, f: Array, deviation: Array) -> tuple[StockState, Year]:
        return self._year(state, f, deviation)[:2]

    def step_by_fleet(
        self, state: StockState, f: Array, deviation: Array, effort: Array
    ) -> tuple[StockState, Year, Array]:
        directed = self.directed * effort
        directed /= self.system.apical_f(self.gear, directed, self.counted) + 1e-100
        changed = replace(self, directed=directed, bycatch=self.bycatch * effort)
        following, year, numbers = changed._year(state, f, deviation)
        landed = jnp.einsum("fsxha,sxha->f", self.gear.catching("landed", in_weight=True), numbers)
        return following, year, f * directed * landed / self.system.kilograms

    def _year(self, state: StockState, f: Array, deviation: Array) -> tuple[StockState, Year, Array]:
        """Also gives the mean numbers [s, x, h, a] of the stocks that are counted."""
        dynamics = self.system.dynamics
        # Z = M + F (landed + discarded) + bycatch
        landed = f * self.in_fish.landed
        discarded = f * self.in_fish.discarded + self.in_fish.bycatch
        mortality = dynamics.natural_mortality + landed + discarded
        by_curve = dynamics.coming_recruits(state, mortality, self.system.unfished_spawners)
        recruits = jnp.exp(deviation) * by_curve
        following, seasons, spawners = dynamics.year(state, recruits, mortality)
        numbers = seasons.mean_numbers * self.counted[None, :, None, None]
        year = Year(
            recruits=recruits @ self.counted,
            ssb=spawners @ self.counted / self.system.kilograms,
            harvest=f * (self.in_kg.landed * numbers).sum() / self.system.kilograms,
            harvest_numbers=(landed * numbers).sum(),
            discards=((f * self.in_kg.discarded + self.in_kg.bycatch) * numbers).sum()
            / self.system.kilograms,
            discard_numbers=(discarded * numbers).sum(),
        )
        return following, year, numbers

    def recruits_from(self, depletion: Array) -> tuple[Array, Array]:
        """With every stock equally depleted."""

        def recruits(depletion: Array) -> Array:
            return self.system.dynamics.recruits(jnp.full(len(self.counted), depletion)) @ self.counted

        ssb = depletion * (self.system.unfished_spawners @ self.counted) / self.system.kilograms
        return ssb, jnp.vectorize(recruits)(depletion)
