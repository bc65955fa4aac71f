"""Numbers by stock, habitat and age through the seasons of a year (Porch 2004, eq. 2-14 and 19-20).

Axes are named x (stock), h (habitat), a (age), s (season) and f (fleet). One cohort recruits each year.
"""

from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp
from sedar.biology.recruitment import CURVES


class Seasons(NamedTuple):
    numbers: Array  # [s, x, h, a], at the start of each season, after its movement
    mortality: Array  # [s, x, h, a], over each season

    def at(self, time: float) -> Array:
        """[..., x, h, a], at a fraction of the year."""
        count = self.numbers.shape[-4]
        season = min(int(time * count + 1e-9), count - 1)
        numbers, part = self.numbers[..., season, :, :, :], time * count - season
        return numbers * jnp.exp(-part * self.mortality[..., season, :, :, :]) if part > 1e-9 else numbers

    @property
    def mean(self) -> Array:
        return self.numbers * (1 - jnp.exp(-self.mortality)) / self.mortality


class Gear(NamedTuple):
    """What the fleets do to a fish, for each unit of their rates."""

    presence: Array  # [f, s, h], summing to 1 over the seasons
    selectivity: Array  # [f, s, x, a], or with one season and stock for all
    released: Array  # [f, s, x, a]: the share of the caught fish that are
    release_mortality: Array  # [f]
    landed_weight: Array  # [f, s, x, a], of a fish
    released_weight: Array
    by_age: Array  # [f, a]. This and the next make up the selectivity
    by_length: Array  # [f, class]
    kept: Array  # [f, class]

    @property
    def killing(self) -> Array:
        """[f, s, x, a]"""
        return self.selectivity * (1 - (1 - self.release_mortality[:, None, None, None]) * self.released)

    def in_habitats(self, share: Array) -> Array:
        """[f, s, x, h, a]: the rate on a fish there, from the share [f, s, x, a] of fish that count."""
        return self.presence[:, :, None, :, None] * share[:, :, :, None]

    def share(self, part: str, in_weight: bool = False) -> Array:
        """[f, s, x, a]: of the fish within reach, those landed, released or all caught, or their kg."""
        landed, released = 1 - self.released, self.released
        if in_weight:
            landed, released = landed * self.landed_weight, released * self.released_weight
        return self.selectivity * {"landed": landed, "released": released, "all": landed + released}[part]

    def taking(self, part: str, in_weight: bool = False) -> Array:
        """[f, s, x, h, a]: times the mean numbers, it gives that part of the catch."""
        return self.in_habitats(self.share(part, in_weight))

    def dying(self, in_weight: bool = False) -> Array:
        """Likewise, for the released fish that die."""
        return self.taking("released", in_weight) * self.release_mortality[:, None, None, None, None]


class State(NamedTuple):
    numbers: Array  # [x, h, a], before the year's recruits and movement
    past_spawners: Array  # [lag or 1, x], oldest first


@dataclass(frozen=True)
class Dynamics:
    natural_mortality: Array  # [x, a], for a year
    eggs: Array  # [x, a]
    transfer: Array  # [s, x, to, from, a]
    settling: Array  # [x, h]
    parents: np.ndarray  # [x, of stock, in habitat]: 1 where fish count as the stock's spawners
    spawning_time: float
    plus_group: bool
    lag: int
    curve: str
    r0: Array  # [x]
    alpha: Array  # [x]

    def mortality(self, gear: Gear, rates: Array) -> Array:
        """[..., s, x, h, a], for rates [..., f]."""
        fishing = jnp.tensordot(rates, gear.in_habitats(gear.killing), axes=1)
        return jnp.broadcast_to(self.natural_mortality[:, None] / len(self.transfer), fishing.shape) + fishing

    def through(self, numbers: Array, mortality: Array) -> tuple[Seasons, Array]:
        """Also gives the survivors at the year's end."""
        present = []
        for transfer, z in zip(self.transfer, mortality, strict=True):
            if numbers.shape[1] > 1:
                arrivals = (transfer[:, :, h] * numbers[:, h, None] for h in range(numbers.shape[1]))
                numbers = reduce(jnp.add, arrivals)
            present.append(numbers)
            numbers = numbers * jnp.exp(-z)
        return Seasons(jnp.stack(present), mortality), numbers

    def spawners_by_parent(self, seasons: Seasons) -> Array:
        """[x, of stock]"""
        return (self.parents * (seasons.at(self.spawning_time) * self.eggs[:, None]).sum(axis=-1)[None]).sum(
            axis=-1
        )

    def recruits(self, depletion: Array) -> Array:
        return self.r0 * (
            jnp.ones_like(depletion)
            if self.curve == "constant"
            else CURVES[self.curve].recruits(self.alpha, depletion)
        )

    def coming_recruits(self, state: State, mortality: Array, unfished: Array) -> Array:
        """[x], by the curve. With no lag their parents spawn this year, and fish of age 0 never do."""
        parents = state.past_spawners[0]
        if not self.lag:
            parents = self.spawners_by_parent(self.through(state.numbers, mortality)[0]).sum(axis=1)
        return self.recruits(parents / unfished)

    def year(self, state: State, recruits: Array, mortality: Array) -> tuple[State, Seasons, Array]:
        """The next state, this year's seasons and its spawners [x]."""
        numbers = jnp.concatenate(
            [(recruits[:, None] * self.settling)[..., None], state.numbers[..., 1:]], axis=-1
        )
        seasons, alive = self.through(numbers, mortality)
        oldest = alive[..., -2:-1] + (alive[..., -1:] if self.plus_group else 0.0)
        older = jnp.concatenate([jnp.zeros_like(oldest), alive[..., :-2], oldest], axis=-1)
        spawners = self.spawners_by_parent(seasons).sum(axis=1)
        return State(older, jnp.concatenate([state.past_spawners[1:], spawners[None]])), seasons, spawners

    def per_recruit(self, mortality: Array) -> tuple[Array, Seasons]:
        """The equilibrium for one recruit a year to each stock: numbers before movement, and the seasons."""
        habitats = self.settling.shape[1]
        starts = jnp.broadcast_to(jnp.eye(habitats)[:, None, :, None], (habitats, *mortality.shape[1:]))
        passage = jax.vmap(lambda start: self.through(start, mortality)[1], out_axes=2)(
            starts
        )  # [x, to, from, a]

        def older(numbers: Array, passage: Array) -> tuple[Array, Array]:
            return (passage * numbers[:, None]).sum(axis=-1), numbers

        oldest, younger = jax.lax.scan(older, self.settling, jnp.moveaxis(passage, -1, 0)[:-1])
        if self.plus_group:
            oldest = _solve(jnp.eye(habitats)[None] - passage[..., -1], oldest)
        numbers = jnp.moveaxis(jnp.concatenate([younger, oldest[None]]), 0, -1)
        return numbers, self.through(numbers, mortality)[0]

    def steady_recruits(self, per_recruit: Array, unfished: Array) -> Array:
        """[x], from spawners per recruit [x, of stock] and unfished spawners [x]; 0 after a collapse."""
        own = jnp.diag(per_recruit) / unfished
        if self.curve == "constant":
            return self.r0
        if self.parents[np.arange(len(own)), np.arange(len(own))].all():
            return jnp.maximum(CURVES[self.curve].equilibrium_ssb(self.alpha, own * self.r0), 0.0) / own

        def improve(_: int, recruits: Array) -> Array:
            """A Newton step for each stock, with the others held."""
            made, slope = jax.jvp(self.recruits, (per_recruit @ recruits / unfished,), (own,))
            return jnp.maximum(recruits + (made - recruits) / jnp.maximum(1 - slope, 0.05), 0.0)

        return jax.lax.fori_loop(0, 40, improve, self.r0)


def _solve(matrix: Array, vector: Array) -> Array:
    """For each stock. Survival is under 1, so no pivot is 0, and this is quicker than a call to LAPACK."""
    rows = jnp.concatenate([matrix, vector[..., None]], axis=-1)
    for i in range(vector.shape[-1]):
        pivot = rows[:, i : i + 1] / rows[:, i : i + 1, i : i + 1]
        rows = jnp.where(
            (np.arange(vector.shape[-1]) == i)[None, :, None], pivot, rows - rows[:, :, i : i + 1] * pivot
        )
    return rows[..., -1]
