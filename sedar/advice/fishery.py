"""What catch advice needs to know of a stock, beyond the draws of its fit."""

from dataclasses import dataclass
from typing import Self

from sedar.config.amount import Amount, Unit
from sedar.config.stock import Stock
from sedar.errors import SedarError
from sedar.inference.problem import Problem
from sedar.inputs.removals import Fate, Removals
from sedar.models.common.unreported import unrecorded
from sedar.models.protocol import ProjectedFleet
from sedar.status.structural_error import as_applied

RECENT_YEARS = 3


@dataclass(frozen=True)
class ManagedFishery:
    stock: Stock
    removals: Removals
    unit: Unit  # of the model's weights, and of the catches that the user states
    has_scale: bool  # With one, advice is in tonnes. Without, it is a multiple of the last year's harvest.
    fleets: tuple[ProjectedFleet, ...]  # empty if the model projects all fleets as one

    @classmethod
    def of(cls, problem: Problem) -> Self:
        return cls(
            stock=as_applied(problem),
            removals=problem.dataset.removals,
            unit=problem.config.data.mass_unit,
            has_scale=problem.setup.has_scale,
            fleets=problem.setup.model.projected_fleets,
        )

    @property
    def recent_years(self) -> range:
        return self.stock.years[-RECENT_YEARS:]

    @property
    def last_open_years(self) -> list[int]:
        """The recent years or, if the fishery has closed, the last few in which it had landings."""
        landed = {row.year for row in self.limited.that_are(Fate.LANDED) if row.amount.value}
        is_closed = landed and self.stock.last_year not in landed
        return sorted(landed)[-RECENT_YEARS:] if is_closed else list(self.recent_years)

    @property
    def directed_fleets(self) -> list[str]:
        return [fleet.name for fleet in self.fleets if not fleet.bycatch]

    @property
    def limited(self) -> Removals:
        """The removals that a catch limit applies to, which leaves out bycatch."""
        killed = self.removals.killed
        return killed.by(*self.directed_fleets) if self.fleets else killed

    @property
    def last_tonnes(self) -> float | None:
        """The last year's catch, if all of it was weighed. It turns a multiple into a weight."""
        year = self.stock.last_year
        last = self.removals.during([year])
        lacks_a_fleet = any(year in gap.years for gap in unrecorded(self.removals, self.stock.years))
        return last.total(Unit.TONNES) if last and last.is_known_weight and not lacks_a_fleet else None

    def in_advice_unit(self, catch: float, key: str) -> float:
        """Converts a catch that the user stated under the setting `key`."""
        tonnes = self.stated(catch).tonnes
        if self.has_scale:
            return tonnes
        if last_tonnes := self.last_tonnes:
            return tonnes / last_tonnes
        cause = "the weight of all the catch is not" if self.removals else "no catch is"
        raise SedarError(
            f"{key}: this model has no scale, and {cause} recorded for {self.stock.last_year} to measure "
            "another against. Give all of that year's catch in data.catch, or remove this key."
        )

    def stated(self, catch: float) -> Amount:
        """A catch from the settings, with its unit."""
        return Amount(catch, self.unit)
