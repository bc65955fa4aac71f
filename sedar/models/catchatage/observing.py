"""What each series should show, given the history (Porch 2004, eq. 14-20)."""

from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import product
from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jnp
from sedar.models.catchatage.dynamics import Gear, Seasons
from sedar.models.catchatage.fleets import Fleets
from sedar.models.catchatage.history import Fishery, History
from sedar.models.catchatage.selection import Selection, Sizes, gear_of
from sedar.models.catchatage.stocks import Floats, Stocks
from sedar.models.common.deviations import Deviations
from sedar.models.protocol import Values


class Survey(NamedTuple):
    selection: Selection
    timing: float
    places: tuple[Floats, ...]  # [x, h]: 1 where it looks


class Sampler(NamedTuple):
    """Whose fish are counted: a part of a fleet's catch, what a survey sees or, with neither, spawners."""

    fleet: int | None
    part: str = "landed"
    survey: Survey | None = None


class Series(NamedTuple):
    """One row of plain observations."""

    kind: str  # indices, landings, discards or effort
    sampler: Sampler
    in_weight: bool = False
    lognormal: bool = True
    deviations: Deviations | None = None  # in an index's catchability
    relative: bool = False  # to the unfished state
    earlier: bool = False  # it is of the equilibrium before the first year
    catchability: str = ""  # its parameter, if it is not the likeliest value
    extra_cv: str = ""  # likewise, if it is not the overall one


class Reach(NamedTuple):
    """The fish that a fleet or a survey could catch. A survey has one season."""

    numbers: Array  # [year, s, x, a]
    gear: Gear  # by era
    in_force: np.ndarray  # [year, era]
    sizes: Sizes

    def fish(self, part: str, in_weight: bool = False) -> Array:
        """[year, s, x, a], for a rate of 1."""
        return self.numbers * jnp.tensordot(self.in_force, self.gear.share(part, in_weight), axes=1)


@dataclass(frozen=True)
class Observer:
    stocks: Stocks
    fleets: Fleets
    fishery: Fishery
    history: History
    values: Values

    @cached_property
    def mean(self) -> Array:
        return self.history.seasons.mean

    @cached_property
    def totals(self) -> dict[tuple[str, bool], Array]:
        """By part, in numbers or in kg. Each [year, f], for a rate of 1."""
        totals = {}
        for part, in_weight in product(("all", "released", "landed"), (False, True)):
            by_era = jnp.einsum("ysxha,esxha->ye", self.mean, self.fishery.by_era.taking(part, in_weight))
            totals[part, in_weight] = (by_era * self.fleets.in_force()) @ self.fleets.owning().T
        return totals

    def reach(self, sampler: Sampler, seasons: Seasons | None = None) -> Reach:
        """A survey can look at other `seasons` than the history's."""
        if (survey := sampler.survey) is None:
            eras = np.flatnonzero(self.fleets.eras()[0] == sampler.fleet)
            gear = self.fishery.gear(slice(eras[0], eras[-1] + 1))
            numbers = over(3, self.mean * gear.presence[0][None, :, None, :, None])
            return Reach(numbers, gear, self.fleets.in_force()[:, eras], self.fishery.sizes)
        present = (seasons or self.history.seasons).at(survey.timing)
        numbers = over(2, present * np.array(survey.places)[None, ..., None])[:, None]
        return Reach(numbers, *self.gear_of_survey(survey))

    def gear_of_survey(self, survey: Survey) -> tuple[Gear, np.ndarray, Sizes]:
        lives, periods = self.fishery.lives, survey.selection.periods
        sizes, everywhere = (
            self.stocks.sizes(self.values, lives, (survey.timing,)),
            jnp.ones((len(periods), 1, 1)),
        )
        gear = gear_of(periods, np.zeros(len(periods)), everywhere, self.values, lives[0].ages, sizes)
        return gear, survey.selection.in_force(), sizes

    def expected(self, series: Series, kilograms: Array) -> Array:
        """[year]. An index is still to be scaled by its catchability."""
        history, sampler = self.history, series.sampler
        if sampler.survey:
            total = self.reach(sampler).fish("all", series.in_weight).sum(axis=(1, 2, 3))
            if series.relative:
                unfished = Seasons(*(array[None] for array in self.fishery.unfished))
                total /= self.reach(sampler, unfished).fish("all", series.in_weight).sum(axis=(1, 2, 3))
        elif sampler.fleet is None:
            unit = self.fishery.unfished_spawners.sum() if series.relative else kilograms
            total = history.spawners.sum(axis=1) / unit
        elif series.kind == "effort":
            return (
                self.values[f"effort_{self.fleets.fleets[sampler.fleet].key}"]
                * history.effort[:, sampler.fleet]
            )
        else:
            total = self._of_fleet(series, sampler.fleet)
            if series.kind == "indices":
                total /= history.effort[:, sampler.fleet]
            elif series.in_weight:
                total /= kilograms
        return total * jnp.exp(series.deviations(self.values)) if series.deviations else total

    def _of_fleet(self, series: Series, fleet: int) -> Array:
        history, part = self.history, series.sampler.part
        if not series.earlier:
            return (history.rates * self.totals[part, series.in_weight])[:, fleet]
        taking = self.fishery.by_era.taking(part, series.in_weight)[self.fleets.eras()[2][0, fleet]]
        return jnp.full(
            len(history.rates), history.earlier_rates[fleet] * (taking * history.earlier.mean).sum()
        )


def over(axis: int, array: Array) -> Array:
    """The sum along a short inner axis, in a form that the compiler can vectorise."""
    return reduce(jnp.add, jnp.unstack(array, axis=axis))
