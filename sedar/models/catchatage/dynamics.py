"""Numbers by stock, habitat and age through the seasons of a year (Porch 2004, eq. 2-14 and 19-20)."""

from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp
from sedar.biology.recruitment import CURVES

_NEWTON_STEPS = 40


class Seasons(NamedTuple):
    numbers: Array  # [..., s, x, h, a], at the start of each season, after its movement
    mortality: Array  # [..., s, x, h, a]: Z, over each season

    def at(self, time: float) -> Array:
        """[..., x, h, a]: N exp(-Z t), at a fraction of the year, when t of its season has passed."""
        count = self.numbers.shape[-4]
        season = min(int(time * count + 1e-9), count - 1)
        passed = time * count - season
        numbers = self.numbers[..., season, :, :, :]
        return numbers * jnp.exp(-passed * self.mortality[..., season, :, :, :]) if passed > 1e-9 else numbers

    @property
    def mean_numbers(self) -> Array:
        """[..., s, x, h, a]: N (1 - exp(-Z)) / Z. Times a fishing rate, this is Baranov's catch."""
        return self.numbers * (1 - jnp.exp(-self.mortality)) / self.mortality


class FishingGear(NamedTuple):
    """What the fleets do to a fish at a fishing rate of 1. The first axis may be regimes and not fleets."""

    presence: Array  # [f, s, h], summing to 1 over the seasons
    selectivity: Array  # [f, s, x, a], or with one season and stock for all
    released: Array  # [f, s, x, a]: the share of the caught fish that are released
    release_mortality: Array  # [f]
    landed_weight: Array  # [f, s, x, a], of one fish
    released_weight: Array  # [f, s, x, a]
    by_age: Array  # [f, a]. This and the next make up the selectivity
    by_length: Array  # [f, l]
    kept: Array  # [f, l]

    def rows(self, positions: np.ndarray | Array | slice | int) -> "FishingGear":
        return FishingGear(*(array[positions] for array in self))

    @property
    def killing(self) -> Array:
        """[f, s, x, a]: selectivity (1 - share released × share of those that survive)."""
        return self.selectivity * (1 - (1 - self.release_mortality[:, None, None, None]) * self.released)

    def in_habitats(self, share: Array) -> Array:
        """[f, s, x, h, a]: the fleet's presence in the habitat × a share [f, s, x, a] of the fish there."""
        return self.presence[:, :, None, :, None] * share[:, :, :, None]

    def share(self, part: str, in_weight: bool = False) -> Array:
        """[f, s, x, a]: of the fish within reach, those landed, released or all caught, or their kg."""
        landed = (1 - self.released) * (self.landed_weight if in_weight else 1.0)
        released = self.released * (self.released_weight if in_weight else 1.0)
        return self.selectivity * {"landed": landed, "released": released, "all": landed + released}[part]

    def catching(self, part: str, in_weight: bool = False) -> Array:
        """[f, s, x, h, a]. Times the mean numbers, it gives that part of the catch."""
        return self.in_habitats(self.share(part, in_weight))


class StockState(NamedTuple):
    numbers: Array  # [x, h, a], at the start of a year, before its recruits and movement
    past_spawners: Array  # [lag or 1, x], oldest first


@dataclass(frozen=True)
class Dynamics:
    """The stocks' biology at one set of parameter values. One cohort recruits each year."""

    natural_mortality: Array  # [s, x, h, a], over each season
    eggs: Array  # [x, a]
    transfer: Array  # [s, x, j, h, a]: the chance of moving from h to j
    settling: Array  # [x, h]: the share of the recruits that settle in each habitat
    parents: np.ndarray  # [x, p, h]: 1 where the fish of p in h count as the spawners of x
    spawning_time: float
    plus_group: bool
    lag: int  # years from spawning to recruitment
    curve: str
    r0: Array  # [x]
    alpha: Array  # [x]

    @property
    def steepness(self) -> Array:
        """The mean over the stocks."""
        return jnp.ones(()) if self.curve == "constant" else CURVES[self.curve].steepness(self.alpha).mean()

    def mortality(self, gear: FishingGear, rates: Array) -> Array:
        """[..., s, x, h, a]: Z = M + the sum over fleets of rate [..., f] × presence × killing."""
        fishing = jnp.tensordot(rates, gear.in_habitats(gear.killing), axes=1)
        return jnp.broadcast_to(self.natural_mortality, fishing.shape) + fishing

    def through_seasons(self, numbers: Array, mortality: Array) -> tuple[Seasons, Array]:
        """The seasons that follow from numbers [x, h, a], and the survivors at the year's end."""
        present = []
        for transfer, z in zip(self.transfer, mortality, strict=True):
            # Fish first move, N[j] = sum over h of transfer[j, h] N[h], and then die, N exp(-Z).
            if numbers.shape[1] > 1:
                arrivals = (transfer[:, :, h] * numbers[:, h, None] for h in range(numbers.shape[1]))
                numbers = reduce(jnp.add, arrivals)
            present.append(numbers)
            numbers = numbers * jnp.exp(-z)
        return Seasons(jnp.stack(present), mortality), numbers

    def spawners_by_parent(self, seasons: Seasons) -> Array:
        """[x, p]: the sum over habitats and ages of N × eggs, at the time of spawning."""
        eggs = jnp.einsum("pha->ph", seasons.at(self.spawning_time) * self.eggs[:, None])
        return jnp.einsum("xph->xp", self.parents * eggs[None])

    def spawners(self, seasons: Seasons) -> Array:
        """[x]"""
        return jnp.einsum("xp->x", self.spawners_by_parent(seasons))

    def recruits(self, depletion: Array) -> Array:
        """[x]: R = R0 curve(S / S0)."""
        if self.curve == "constant":
            return self.r0 * jnp.ones_like(depletion)
        return self.r0 * CURVES[self.curve].recruits(self.alpha, depletion)

    def coming_recruits(self, state: StockState, mortality: Array, unfished_spawners: Array) -> Array:
        """[x], by the curve. With no lag their parents spawn this year, and fish of age 0 never do."""
        spawners = state.past_spawners[0]
        if not self.lag:
            spawners = self.spawners(self.through_seasons(state.numbers, mortality)[0])
        return self.recruits(spawners / unfished_spawners)

    def year(self, state: StockState, recruits: Array, mortality: Array) -> tuple[StockState, Seasons, Array]:
        """The next year's state, and this year's seasons and spawners [x]."""
        settled = recruits[:, None] * self.settling
        numbers = jnp.concatenate([settled[..., None], state.numbers[..., 1:]], axis=-1)
        seasons, survivors = self.through_seasons(numbers, mortality)
        spawners = self.spawners(seasons)
        past_spawners = jnp.concatenate([state.past_spawners[1:], spawners[None]])
        return StockState(self._a_year_older(survivors), past_spawners), seasons, spawners

    def _a_year_older(self, survivors: Array) -> Array:
        """[x, h, a]: N[a + 1] = survivors[a], and a plus group also keeps its own survivors."""
        oldest = survivors[..., -2:-1] + (survivors[..., -1:] if self.plus_group else 0.0)
        return jnp.concatenate([jnp.zeros_like(oldest), survivors[..., :-2], oldest], axis=-1)

    def per_recruit(self, mortality: Array) -> tuple[Array, Seasons]:
        """The equilibrium for one recruit a year: numbers [x, h, a] before movement, and the seasons."""
        # P [x, j, h, a] is the chance that a fish which starts a year in h is alive in j at its end.
        identity = jnp.eye(self.settling.shape[1])
        starts = jnp.broadcast_to(identity[:, None, :, None], (len(identity), *mortality.shape[1:]))
        passage = jax.vmap(lambda start: self.through_seasons(start, mortality)[1], out_axes=2)(starts)

        # N[a + 1] = P[a] N[a]. The plus group solves (I - P) N = the fish that enter it.
        def older(numbers: Array, passage: Array) -> tuple[Array, Array]:
            return jnp.einsum("xjh->xj", passage * numbers[:, None]), numbers

        oldest, younger = jax.lax.scan(older, self.settling, jnp.einsum("xjha->axjh", passage)[:-1])
        if self.plus_group:
            oldest = solve_linear(identity[None] - passage[..., -1], oldest)
        numbers = jnp.einsum("axh->xha", jnp.concatenate([younger, oldest[None]]))
        return numbers, self.through_seasons(numbers, mortality)[0]

    def steady_recruits(self, per_recruit: Array, unfished_spawners: Array) -> Array:
        """[x]: the R that solves R = R0 curve(spawners per recruit [x, p] R / S0); 0 after a collapse."""
        if self.curve == "constant":
            return self.r0
        depletion_per_recruit = jnp.diag(per_recruit) / unfished_spawners
        if np.einsum("xxh->xh", self.parents).all():  # No stock's recruits depend on another's fish.
            depletion = CURVES[self.curve].equilibrium_ssb(self.alpha, depletion_per_recruit * self.r0)
            return jnp.maximum(depletion, 0.0) / depletion_per_recruit

        def improve(_: int, recruits: Array) -> Array:
            """A Newton step for each stock, with the others held."""
            depletion = per_recruit @ recruits / unfished_spawners
            by_curve, slope = jax.jvp(self.recruits, (depletion,), (depletion_per_recruit,))
            return jnp.maximum(recruits + (by_curve - recruits) / jnp.maximum(1 - slope, 0.05), 0.0)

        return jax.lax.fori_loop(0, _NEWTON_STEPS, improve, self.r0)


def solve_linear(matrix: Array, vector: Array) -> Array:
    """Gauss-Jordan for each stock. Survival is under 1, so no pivot is 0, and LAPACK would be slower."""
    rows = jnp.concatenate([matrix, vector[..., None]], axis=-1)
    for i, is_pivot in enumerate(np.eye(vector.shape[-1], dtype=bool)):
        pivot = rows[:, i : i + 1] / rows[:, i : i + 1, i : i + 1]
        rows = jnp.where(is_pivot[None, :, None], pivot, rows - rows[:, :, i : i + 1] * pivot)
    return rows[..., -1]
