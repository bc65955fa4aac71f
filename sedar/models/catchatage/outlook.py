"""Equilibria and the future: the directed fleets scale together, and bycatch stays fixed."""

from dataclasses import dataclass

import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.typing import ArrayLike

from sedar.models.catchatage.dynamics import Gear, Seasons, State
from sedar.models.catchatage.history import Fishery
from sedar.models.protocol import Equilibrium, Outlook, Process, Year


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

    def _landings(self, f: ArrayLike, seasons: Seasons) -> Array:
        """[x], of the directed fleets."""
        per_fish = jnp.tensordot(self.directed, self.gear.taking("landed"), axes=1)
        landed = per_fish * self.fishery.sizes.weight[:, :, None] * seasons.mean
        return landed.sum(axis=(0, 2, 3)) * self.stocks * f

    def equilibrium(self, f: ArrayLike, spawn_once: ArrayLike = False) -> Equilibrium:
        """Its SPR is that of the stock with the least."""
        fishery, r0 = self.fishery, self.fishery.world.r0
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
        world = self.fishery.world
        recruits = jnp.exp(deviation) * world.recruits(
            state.past_spawners[0] / self.fishery.unfished_spawners
        )
        following, seasons, spawners = world.year(
            state, recruits, world.mortality(self.gear, self.directed * f + self.bycatch)
        )
        return following, Year(
            recruits @ self.stocks,
            spawners @ self.stocks / self.kilograms,
            self._landings(f, seasons).sum() / self.kilograms,
        )

    def recruits_from(self, depletion: Array) -> tuple[Array, Array]:
        """With every stock equally depleted."""
        recruits = jnp.vectorize(
            lambda share: self.fishery.world.recruits(share * jnp.ones(len(self.stocks))) @ self.stocks
        )
        return depletion * (self.fishery.unfished_spawners @ self.stocks) / self.kilograms, recruits(
            depletion
        )
