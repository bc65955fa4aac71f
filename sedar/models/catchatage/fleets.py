"""The fleets: their fixed structure, and the arrays that parameter values make of it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jnp
from sedar.models.catchatage.dynamics import FishingGear
from sedar.models.catchatage.selection import Selection, SelectivityPeriod, Sizes, gear_of
from sedar.models.catchatage.stocks import Floats
from sedar.models.common.blocks import Blocks
from sedar.models.common.deviations import Deviations, stacked
from sedar.models.protocol import FleetRules, ProjectedFleet, Values
from sedar.runtime.tables import Tabled

_ANY_LENGTH = 1e9  # a finite limit that no fish reaches


@dataclass(frozen=True)
class FishingFleet:
    name: str
    key: str  # in its parameters' names
    selection: Selection
    presence: tuple[Floats, ...]  # [s, h]
    size_limits: Tabled | None  # all that it has had; a limit is infinite if it keeps nothing
    limit_of_year: tuple[int, ...]  # [y]: which of those, counted from 1; 0 for none
    fishing: tuple[bool, ...]  # [y]: false before the data era
    keeping: tuple[bool, ...]  # [y]: false where it released all of its fish
    releasing_legal: tuple[bool, ...]  # [y]: true where its stated released share is above 0
    bycatch: bool
    allocation: float
    f_share: float | None  # of the directed fleets' F in benchmarks, in place of its recent one
    effort_deviations: Deviations
    catchability_deviations: Deviations
    effort_trend: int  # the degree of a polynomial
    catchability_trend: int
    releases: bool  # whether it has a release mortality
    released_shares: Blocks  # of its legal fish
    catchability_blocks: Blocks  # multipliers
    exact: bool  # its rate is solved for, from its landings

    def limit_in(self, year: int) -> float:
        """The size limit in the year at this position, or 0 if there is none. It is not for compiled code."""
        return (0.0, *(self.size_limits.numbers if self.size_limits else ()))[self.limit_of_year[year]]

    def limits(self, values: Values) -> Any:
        """The size limits, made finite, in the order in which `limit_of_year` counts them."""
        if self.size_limits is None:
            return np.zeros(1)
        return jnp.append(0.0, jnp.minimum(self.size_limits(values), _ANY_LENGTH))

    def takes_none(self, part: str, year: int) -> bool:
        """Whether it lands, or releases, no fish in the year at this position."""
        if part == "released":
            by_size = self.limit_in(year) or self.selection.periods[0].retention
            return not (by_size or self.releasing_legal[year])
        return part == "landed" and self.limit_in(year) == np.inf


class Regimes(NamedTuple):
    """A regime is one fleet under one size limit, released share and selectivity, in the fleets' order."""

    fleet: np.ndarray  # [r]: the position of its fleet
    limit: np.ndarray  # [r]: that of its size limit among the fleet's
    share: np.ndarray  # [r]: that of its released share
    period: list[SelectivityPeriod]  # [r]
    of_year: np.ndarray  # [y, f]: the regime that each fleet is under
    in_force: np.ndarray  # [y, r]: 1 or 0
    of_fleet: np.ndarray  # [f, r]: 1 or 0


@dataclass(frozen=True)
class Fleets:
    fleets: tuple[FishingFleet, ...]

    @property
    def is_directed(self) -> np.ndarray:
        """[f]: 1, or 0 for bycatch."""
        return np.array([not fleet.bycatch for fleet in self.fleets], float)

    @property
    def open_years(self) -> np.ndarray:
        """The positions of the years with landings by a fleet that has a share of the future directed F."""
        directed = [fleet for fleet in self.fleets if fleet.allocation and not fleet.bycatch]
        fishing = np.array([fleet.fishing for fleet in directed])
        landing = fishing & np.array([fleet.keeping for fleet in directed])
        return np.flatnonzero((landing if landing.any() else fishing).any(axis=0))

    @property
    def regimes(self) -> Regimes:
        rules = [
            (f, limit, fleet.selection.period_of_year[year], fleet.released_shares.block_of_year[year])
            for f, fleet in enumerate(self.fleets)
            for year, limit in enumerate(fleet.limit_of_year)
        ]
        distinct, positions = np.unique(rules, axis=0, return_inverse=True)
        owners, limits, _, shares = distinct.T
        periods = [self.fleets[f].selection.periods[period] for f, _, period, _ in distinct]
        of_year = positions.reshape(len(self.fleets), -1).T
        in_force = 1.0 * (of_year[:, owners] == np.arange(len(owners)))
        return Regimes(
            owners, limits, shares, periods, of_year, in_force, np.eye(len(self.fleets))[:, owners]
        )

    def future_regimes(self) -> np.ndarray:
        """[f]: the last year's. A fleet that a closure had releasing all goes back to its rules before it."""
        of_year = self.regimes.of_year
        keeping = [fleet.keeping[-1] for fleet in self.fleets]
        return np.where(keeping, of_year[-1], of_year[self.open_years[-1]])

    def projected(self, years: int) -> tuple[ProjectedFleet, ...]:
        """The directed fleets keep their shares of F in this many last open years."""
        is_stated = any(fleet.f_share is not None for fleet in self.fleets)
        found = []
        for fleet in self.fleets:
            fished = any(fleet.fishing[year] for year in self.open_years[-years:])
            has_f = bool(fleet.allocation and (fleet.f_share if is_stated else fished))
            limit = fleet.limit_in(-1 if fleet.keeping[-1] else self.open_years[-1])
            found.append(ProjectedFleet(fleet.name, fleet.bycatch, has_f, fleet.releases, limit))
        return tuple(found)

    def future_rates(self, rates: Array, years: int) -> Array:
        """[f]. Directed fleets keep their mean rates of the last open years; bycatch, of the last years."""
        directed = rates[self.open_years[-years:]].mean(axis=0)
        if any(fleet.f_share is not None for fleet in self.fleets):
            directed = jnp.array([fleet.f_share or 0.0 for fleet in self.fleets])
        allocation = np.array([fleet.allocation for fleet in self.fleets])
        return jnp.where(self.is_directed, directed, rates[-years:].mean(axis=0)) * allocation

    def gear(self, values: Values, sizes: Sizes) -> FishingGear:
        """With one row for each regime."""
        presence = jnp.array([self.fleets[f].presence for f in self.regimes.fleet])
        shares = self._shares(values) if any(fleet.released_shares.names for fleet in self.fleets) else None
        return gear_of(self.regimes.period, self._limits(values), presence, values, sizes, None, shares)

    def gear_under(self, rules: FleetRules, values: Values, sizes: Sizes) -> FishingGear:
        """With one row for each fleet: its future regime, changed by the rules."""
        rows = self.future_regimes()
        periods = [self.regimes.period[row] for row in rows]
        presence = jnp.array([fleet.presence for fleet in self.fleets])
        limits = jnp.where(jnp.isnan(rules.size_limit), self._limits(values)[rows], rules.size_limit)
        largest = jnp.nan_to_num(rules.max_size, nan=_ANY_LENGTH)
        shares = jnp.where(jnp.isnan(rules.released_share), self._shares(values)[rows], rules.released_share)
        gear = gear_of(periods, limits, presence, values, sizes, largest, shares)
        dying = jnp.asarray(rules.release_mortality)[:, None, None, None]
        return gear._replace(
            release_mortality=jnp.where(jnp.isnan(dying), gear.release_mortality, dying),
            dead_weight=jnp.where(jnp.isnan(dying), gear.dead_weight, gear.released_weight),
        )

    def _shares(self, values: Values) -> Array:
        """[r]: the share of its legal fish that each regime releases."""
        pairs = zip(self.regimes.fleet, self.regimes.share, strict=True)
        return jnp.array([self.fleets[f].released_shares.levels(values, 0.0)[block] for f, block in pairs])

    def _limits(self, values: Values) -> Array:
        """[r]: the size limit of each regime."""
        pairs = zip(self.regimes.fleet, self.regimes.limit, strict=True)
        return jnp.array([self.fleets[f].limits(values)[position] for f, position in pairs])

    def parameter(self, values: Values, name: str, default: float) -> Array:
        """[f]: each fleet's parameter `NAME_FLEET`, or the default where it has none."""
        return jnp.array([values.get(f"{name}_{fleet.key}", default) for fleet in self.fleets])

    def any_has(self, values: Values, name: str) -> bool:
        return any(f"{name}_{fleet.key}" in values for fleet in self.fleets)

    def relative(self, values: Values, quantity: str) -> Array:
        """[y, f]: effort or catchability over its median, exp(AR(1) deviation + sum of trend[k] time^k)."""
        logs = stacked([getattr(fleet, f"{quantity}_deviations") for fleet in self.fleets], values)
        time = jnp.linspace(-1, 1, len(logs))[:, None]
        for degree in range(1, 1 + max(getattr(fleet, f"{quantity}_trend") for fleet in self.fleets)):
            logs += self.parameter(values, f"{quantity}_trend_{degree}", 0.0)[None] * time**degree
        if quantity == "catchability" and any(fleet.catchability_blocks.names for fleet in self.fleets):
            logs += jnp.log(
                jnp.stack([fleet.catchability_blocks(values, 1.0) for fleet in self.fleets], axis=1)
            )
        return jnp.exp(logs)
