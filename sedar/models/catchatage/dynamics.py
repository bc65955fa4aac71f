"""Numbers by group, habitat and age through the seasons of a year (Porch 2004, eq. 2-14 and 19-20)."""

from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp
from sedar.biology.recruitment import CURVES

_NEWTON_STEPS = 40


class Seasons(NamedTuple):
    numbers: Array  # [..., s, g, h, a], at the start of each season, after its movement
    mortality: Array  # [..., s, g, h, a]: Z, over each season

    def at(self, time: float) -> Array:
        """[..., g, h, a]: N exp(-Z t), at a fraction of the year, when t of its season has passed."""
        count = self.numbers.shape[-4]
        season = min(int(time * count + 1e-9), count - 1)
        passed = time * count - season
        numbers = self.numbers[..., season, :, :, :]
        return numbers * jnp.exp(-passed * self.mortality[..., season, :, :, :]) if passed > 1e-9 else numbers

    @property
    def mean_numbers(self) -> Array:
        """[..., s, g, h, a]: N (1 - exp(-Z)) / Z. Times a fishing rate, this is Baranov's catch."""
        return self.numbers * (1 - jnp.exp(-self.mortality)) / self.mortality


class FishingGear(NamedTuple):
    """What the fleets do to a fish at a fishing rate of 1. The first axis may be regimes and not fleets."""

    presence: Array  # [f, s, h], summing to 1 over the seasons
    selectivity: Array  # [f, s, g, a], or with one season and group for all
    released: Array  # [f, s, g, a]: the share of the caught fish that are released
    release_mortality: Array  # [f, s, g, a]: the share of the released fish that die
    landed_weight: Array  # [f, s, g, a], of one fish
    released_weight: Array  # [f, s, g, a]
    dead_weight: Array  # [f, s, g, a], of one that dies of its release
    by_age: Array  # [f, g, a]. This and the next make up the selectivity
    by_length: Array  # [f, g, l]
    kept: Array  # [f, g, l]

    def rows(self, positions: np.ndarray | Array | slice | int) -> "FishingGear":
        return FishingGear(*(array[positions] for array in self))

    @property
    def killing(self) -> Array:
        """[f, s, g, a]: selectivity (1 - share released × share of those that survive)."""
        return self.selectivity * (1 - (1 - self.release_mortality) * self.released)

    def in_habitats(self, share: Array) -> Array:
        """[f, s, g, h, a]: the fleet's presence in the habitat × a share [f, s, g, a] of the fish there."""
        return self.presence[:, :, None, :, None] * share[:, :, :, None]

    def share(self, part: str, in_weight: bool = False) -> Array:
        """[f, s, g, a]: of the fish within reach, those landed, released, dead of that or all caught."""
        if part == "dead":
            dead = self.released * self.release_mortality
            return self.selectivity * dead * (self.dead_weight if in_weight else 1.0)
        landed = (1 - self.released) * (self.landed_weight if in_weight else 1.0)
        released = self.released * (self.released_weight if in_weight else 1.0)
        return self.selectivity * {"landed": landed, "released": released, "all": landed + released}[part]

    def catching(self, part: str, in_weight: bool = False) -> Array:
        """[f, s, g, h, a]. Times the mean numbers, it gives that part of the catch."""
        return self.in_habitats(self.share(part, in_weight))


class StockState(NamedTuple):
    numbers: Array  # [g, h, a], at the start of a year, before its recruits and movement
    past_spawners: Array  # [lag or 1, x], oldest first


@dataclass(frozen=True)
class Dynamics:
    """The stocks' biology at one set of parameter values. One cohort recruits each year."""

    natural_mortality: Array  # [s, g, h, a], over each season
    eggs: Array  # [g, a]
    transfer: Array  # [s, g, j, h, a]: the chance of moving from h to j
    settling: Array  # [g, h]: the share of its stock's recruits that are of the group, in each habitat
    parents: np.ndarray  # [x, p, h]: 1 where the fish of p in h count as the spawners of x
    spawning_time: float
    plus_group: bool
    lag: int  # years from spawning to recruitment
    curve: str
    r0: Array  # [x]
    alpha: Array  # [x]
    changing: Array | None = None  # [g, a]: the chance of changing sex at the end of the year

    def by_group(self, of_stocks: Any) -> Any:
        """[g], from [x]: the value of each group's stock."""
        groups = len(self.settling) // len(self.parents)
        return of_stocks.repeat(groups, axis=0) if groups > 1 else of_stocks

    def by_stock(self, of_groups: Array) -> Array:
        """[x, ...], from [g, ...]: the sum over each stock's groups."""
        return of_groups.reshape(len(self.parents), -1, *of_groups.shape[1:]).sum(axis=1)

    @property
    def steepness(self) -> Array:
        """The mean over the stocks."""
        return jnp.ones(()) if self.curve == "constant" else CURVES[self.curve].steepness(self.alpha).mean()

    def mortality(self, gear: FishingGear, rates: Array) -> Array:
        """[..., s, g, h, a]: Z = M + the sum over fleets of rate [..., f] × presence × killing."""
        fishing = jnp.tensordot(rates, gear.in_habitats(gear.killing), axes=1)
        return jnp.broadcast_to(self.natural_mortality, fishing.shape) + fishing

    def through_seasons(self, numbers: Array, mortality: Array) -> tuple[Seasons, Array]:
        """The seasons that follow from numbers [g, h, a], and the survivors at the year's end."""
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
        eggs = self.by_stock(jnp.einsum("gha->gh", seasons.at(self.spawning_time) * self.eggs[:, None]))
        return jnp.einsum("xph->xp", self.parents * eggs[None])

    def spawners(self, seasons: Seasons) -> Array:
        """[x]"""
        return jnp.einsum("xp->x", self.spawners_by_parent(seasons))

    def recruits(self, depletion: Array) -> Array:
        """[x]: R = R0 curve(S / S0)."""
        if self.curve == "constant":
            return self.r0 * jnp.ones_like(depletion)
        return self.r0 * CURVES[self.curve].recruits(self.alpha, depletion)

    def coming_recruits(
        self, state: StockState, mortality: Array, unfished_spawners: Array, added: Any = 0.0
    ) -> Array:
        """[x], by the curve. With no lag their parents spawn this year, and fish of age 0 never do."""
        spawners = state.past_spawners[0]
        if not self.lag:
            spawners = self.spawners(self.through_seasons(state.numbers, mortality)[0])
        return self.recruits((spawners + added) / unfished_spawners)

    def year(self, state: StockState, recruits: Array, mortality: Array) -> tuple[StockState, Seasons, Array]:
        """The next year's state, and this year's seasons and spawners [x]."""
        settled = self.by_group(recruits)[:, None] * self.settling
        numbers = jnp.concatenate([settled[..., None], state.numbers[..., 1:]], axis=-1)
        seasons, survivors = self.through_seasons(numbers, mortality)
        spawners = self.spawners(seasons)
        past_spawners = jnp.concatenate([state.past_spawners[1:], spawners[None]])
        if self.changing is not None:
            survivors = self._after_change(survivors, self.changing[:, None])
        return StockState(self._a_year_older(survivors), past_spawners), seasons, spawners

    def _after_change(self, survivors: Array, chance: Array) -> Array:
        """[g, ...]: each group loses survivors × chance to the same platoon of the other sex."""
        leaving = survivors * chance
        return survivors - leaving + self._to_other_sex(leaving)

    def _to_other_sex(self, fish: Array) -> Array:
        return fish.reshape(len(self.parents), 2, -1)[:, ::-1].reshape(fish.shape)

    def _a_year_older(self, survivors: Array) -> Array:
        """[g, h, a]: N[a + 1] = survivors[a], and a plus group also keeps its own survivors."""
        oldest = survivors[..., -2:-1] + (survivors[..., -1:] if self.plus_group else 0.0)
        return jnp.concatenate([jnp.zeros_like(oldest), survivors[..., :-2], oldest], axis=-1)

    def per_recruit(self, mortality: Array) -> tuple[Array, Seasons]:
        """The equilibrium for one recruit a year: numbers [g, h, a] before movement, and the seasons."""
        # P [g, j, h, a] is the chance that a fish which starts a year in h is alive in j at its end.
        identity = jnp.eye(self.settling.shape[1])
        starts = jnp.broadcast_to(identity[:, None, :, None], (len(identity), *mortality.shape[1:]))
        passage = jax.vmap(lambda start: self.through_seasons(start, mortality)[1], out_axes=2)(starts)

        def surviving(passage: Array, numbers: Array) -> Array:
            return jnp.einsum("gjh->gj", passage * numbers[:, None])

        # N[a + 1] = P[a] N[a], after any change of sex.
        def older(numbers: Array, age: tuple[Array, Array | None]) -> tuple[Array, Array]:
            passage, chance = age
            left = surviving(passage, numbers)
            return left if chance is None else self._after_change(left, chance[:, None]), numbers

        chances = None if self.changing is None else self.changing.T[:-1]
        oldest, younger = jax.lax.scan(
            older, self.settling, (jnp.einsum("gjha->agjh", passage)[:-1], chances)
        )
        # The plus group solves (I - P) N = the fish that enter it.
        last = passage[..., -1]
        if self.plus_group and self.changing is None:
            oldest = solve_linear(identity[None] - last, oldest)
        elif self.plus_group and self.changing is not None:
            # Fish that change sex leave one plus group, and enter the other.
            chance = self.changing[:, -1:]
            oldest = solve_linear(identity[None] - (1 - chance[..., None]) * last, oldest)
            oldest += solve_linear(
                identity[None] - last, self._to_other_sex(chance * surviving(last, oldest))
            )
        numbers = jnp.einsum("agh->gha", jnp.concatenate([younger, oldest[None]]))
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
    """Gauss-Jordan for each group. Survival is under 1, so no pivot is 0, and LAPACK would be slower."""
    rows = jnp.concatenate([matrix, vector[..., None]], axis=-1)
    for i, is_pivot in enumerate(np.eye(vector.shape[-1], dtype=bool)):
        pivot = rows[:, i : i + 1] / rows[:, i : i + 1, i : i + 1]
        rows = jnp.where(is_pivot[None, :, None], pivot, rows - rows[:, :, i : i + 1] * pivot)
    return rows[..., -1]
