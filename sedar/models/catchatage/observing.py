"""The fish that each fleet and survey meets, given the history (Porch 2004, eq. 14-20)."""

from dataclasses import dataclass, field
from functools import cached_property, reduce
from itertools import product
from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jnp
from sedar.models.catchatage.dynamics import FishingGear, Seasons
from sedar.models.catchatage.history import FisherySystem, StockHistory
from sedar.models.catchatage.selection import Selection, Sizes, gear_of
from sedar.models.catchatage.stocks import Floats


class SurveyDesign(NamedTuple):
    selection: Selection
    timing: float  # a fraction of the year
    places: tuple[Floats, ...]  # [g, h]: 1 where it looks


class FishSource(NamedTuple):
    """Whose fish are counted: a part of a fleet's catch, what a survey sees or, with neither, spawners."""

    fleet: int | None = None
    part: str = "landed"  # or released, or all
    survey: SurveyDesign | None = None


class AvailableFish(NamedTuple):
    """The fish that a fleet or a survey could catch. A survey has one season."""

    numbers: Array  # [y, s, g, a]
    gear: FishingGear  # by regime
    in_force: np.ndarray  # [y, r]
    sizes: Sizes

    def caught(self, part: str, in_weight: bool = False) -> Array:
        """[y, s, g, a], for a rate of 1."""
        return self.numbers * jnp.tensordot(self.in_force, self.gear.share(part, in_weight), axes=1)

    def during(self, years: slice) -> "AvailableFish":
        return self._replace(numbers=self.numbers[years], in_force=self.in_force[years])

    def at_length(self, part: str) -> Array:
        """[y, g, l], in a model by length: N × selectivity at age × key × the share taken at length."""
        selected = self.numbers * jnp.tensordot(self.in_force, self.gear.by_age, axes=1)[:, None]
        taken = jnp.tensordot(self.in_force, self._taken(part), axes=1)
        return jnp.einsum("ysga,sgal->ygl", selected, self.sizes.key) * taken

    def at_age_over(self, part: str, weights: np.ndarray) -> Array:
        """[y, g, k, a]: the fish taken at each age, summed over lengths with each of weights [k, l]."""
        assert self.sizes.key is not None
        taken = self.sizes.key[None] * self._taken(part)[:, None, :, None]
        by_regime = jnp.einsum("rsgal,kl->rsgka", taken, weights) * self.gear.by_age[:, None, :, None]
        by_year = jnp.tensordot(self.in_force, by_regime, axes=1) if len(by_regime) > 1 else by_regime
        return sum_over(1, self.numbers[:, :, :, None] * by_year)  # seasons

    def _taken(self, part: str) -> Array:
        """[r, g, l]"""
        kept = self.gear.kept
        return self.gear.by_length * {"landed": kept, "released": 1 - kept, "all": 1.0}[part]


@dataclass(frozen=True)
class Observer:
    system: FisherySystem
    history: StockHistory
    # What several samples share is worked out once, which makes their gradient far quicker to compile.
    _fish: dict[FishSource, AvailableFish] = field(default_factory=dict)
    _sizes: dict[float, Sizes] = field(default_factory=dict)

    @cached_property
    def mean_numbers(self) -> Array:
        """[y, s, g, h, a]"""
        return self.history.seasons.mean_numbers

    @cached_property
    def catches(self) -> dict[tuple[str, bool], Array]:
        """By part, and by whether in kg. Each [y, f] is rate × the sum of mean numbers × the share taken."""
        regimes = self.system.fleets.regimes
        catches = {}
        for key in product(("all", "released", "dead", "landed"), (False, True)):
            by_regime = jnp.einsum("ysgha,rsgha->yr", self.mean_numbers, self.system.gear.catching(*key))
            catches[key] = self.history.rates * ((by_regime * regimes.in_force) @ regimes.of_fleet.T)
        return catches

    def available(self, source: FishSource) -> AvailableFish:
        fleet, _, survey = source = source._replace(part="all")
        if source not in self._fish:
            self._fish[source] = (
                self.surveyed(survey, self.history.seasons) if survey else self._fished(fleet)
            )
        return self._fish[source]

    def surveyed(self, survey: SurveyDesign, seasons: Seasons) -> AvailableFish:
        numbers = sum_over(
            2, seasons.at(survey.timing) * np.array(survey.places)[None, ..., None]
        )  # habitats
        gear, sizes = self.gear_of_survey(survey)
        in_force = np.eye(len(survey.selection.periods))[list(survey.selection.period_of_year)]
        return AvailableFish(numbers[:, None], gear, in_force, sizes)

    def _fished(self, fleet: int | None) -> AvailableFish:
        regimes = self.system.fleets.regimes
        positions = np.flatnonzero(regimes.fleet == fleet)
        gear = self.system.gear.rows(slice(positions[0], positions[-1] + 1))
        numbers = sum_over(3, self.mean_numbers * gear.presence[0][None, :, None, :, None])  # habitats
        return AvailableFish(numbers, gear, regimes.in_force[:, positions], self.system.sizes)

    def gear_of_survey(self, survey: SurveyDesign) -> tuple[FishingGear, Sizes]:
        """Its gear in each of its periods, with no size limit, and the sizes of the fish when it looks."""
        system = self.system
        periods = survey.selection.periods
        sizes = self._sizes_at(survey.timing)
        presence = jnp.ones((len(periods), 1, 1))
        return gear_of(periods, np.zeros(len(periods)), presence, system.values, sizes), sizes

    def _sizes_at(self, time: float) -> Sizes:
        stocks = self.system.stocks
        if (stocks.seasons, stocks.life.catch_time, stocks.life.catch_weights) == (
            1,
            time,
            stocks.life.weights,
        ):
            return self.system.sizes
        if time not in self._sizes:
            self._sizes[time] = stocks.sizes(self.system.biologies, (time,))
        return self._sizes[time]


def sum_over(axis: int, array: Array) -> Array:
    """The sum along a short inner axis, in a form that the compiler can vectorise, as it cannot `einsum`."""
    return reduce(jnp.add, jnp.unstack(array, axis=axis))
