"""The fleets: their fixed structure, and the arrays that parameter values make of it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sedar.biology.arrays import Array, jnp
from sedar.models.catchatage.dynamics import Gear
from sedar.models.catchatage.selection import Selection, Sizes, gear_of
from sedar.models.catchatage.stocks import Floats
from sedar.models.common.deviations import Deviations, stacked
from sedar.models.protocol import Values
from sedar.runtime.tables import Tabled


@dataclass(frozen=True)
class Fleet:
    name: str
    key: str  # in its parameters' names
    selection: Selection
    presence: tuple[Floats, ...]  # [s, h]
    size_limits: Tabled | None  # each that it has had; infinite if it keeps nothing
    limit_of_year: tuple[int, ...]  # which of those, counted from 1; 0 for none
    fishing: tuple[bool, ...]  # [year], in the data era
    bycatch: bool
    allocation: float
    effort_deviations: Deviations
    catchability_deviations: Deviations
    effort_trend: int
    catchability_trend: int
    f_share: float | None = None  # of the directed fleets' F in benchmarks, in place of its recent one
    keeping: tuple[bool, ...] = ()  # [year]: false where it released all of its fish

    def limit_in(self, year: int) -> float:
        """By the year's position, and not for compiled code. It is 0 if there is none."""
        return (0.0, *(self.size_limits.numbers if self.size_limits else ()))[self.limit_of_year[year]]

    def limits(self, values: Values) -> Any:
        """Finite, and in the order of `limit_of_year`."""
        if self.size_limits is None:
            return np.zeros(1)
        return jnp.append(0.0, jnp.minimum(self.size_limits(values), 1e9))

    def takes_none(self, part: str, year: int) -> bool:
        """Whether it lands, or releases, no fish in the year at this position."""
        if part == "released":
            return not (self.limit_in(year) or self.selection.periods[0].retention)
        return part == "landed" and self.limit_in(year) == np.inf


@dataclass(frozen=True)
class Fleets:
    fleets: tuple[Fleet, ...]

    @property
    def is_open(self) -> np.ndarray:
        """[year]: whether any fleet landed fish that has a share in the directed F of the future."""
        directed = [fleet for fleet in self.fleets if fleet.allocation and not fleet.bycatch]
        fishing = np.array([fleet.fishing for fleet in directed])
        landing = fishing & np.array([fleet.keeping for fleet in directed])
        return np.asarray((landing if landing.any() else fishing).any(axis=0))

    def future_eras(self) -> np.ndarray:
        """[f]: the last year's. A fleet that a closure had releasing all goes back to its rules before it."""
        eras = self.eras()[2]
        last_open = np.flatnonzero(self.is_open)[-1]
        return np.where([fleet.keeping[-1] for fleet in self.fleets], eras[-1], eras[last_open])

    def allocation_years(self, count: int) -> np.ndarray:
        """The positions of the years that set the fleets' shares."""
        return np.flatnonzero(self.is_open)[-count:]

    def eras(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """An era is a fleet under one size limit and one selectivity.

        Gives their fleets, the positions of their limits and periods [era, 2], and the eras [year, f].
        """
        rules = [
            [(f, *pair) for pair in zip(fleet.limit_of_year, fleet.selection.period_of_year, strict=True)]
            for f, fleet in enumerate(self.fleets)
        ]
        distinct, positions = np.unique(np.reshape(rules, (-1, 3)), axis=0, return_inverse=True)
        return distinct[:, 0], distinct[:, 1:], positions.reshape(len(rules), -1).T

    def gear(self, values: Values, ages: Array, sizes: Sizes) -> Gear:
        """By era, and not by fleet."""
        owners, rules, _ = self.eras()
        periods = [self.fleets[f].selection.periods[int(i)] for f, i in zip(owners, rules[:, 1], strict=True)]
        presence = jnp.array([self.fleets[f].presence for f in owners])
        limits = jnp.array(
            [self.fleets[f].limits(values)[i] for f, i in zip(owners, rules[:, 0], strict=True)]
        )
        return gear_of(periods, limits, presence, values, ages, sizes)

    def in_force(self) -> np.ndarray:
        """[year, era]: 1 or 0."""
        owners, _, current = self.eras()
        return 1.0 * (current[:, owners] == np.arange(len(owners)))

    def owning(self) -> np.ndarray:
        """[f, era]: 1 or 0."""
        return np.eye(len(self.fleets))[:, self.eras()[0]]

    def each(self, values: Values, name: str, default: float) -> Array:
        return jnp.array([values.get(f"{name}_{fleet.key}", default) for fleet in self.fleets])

    def course(self, values: Values, of: str) -> Array:
        """[year, f]: effort or catchability over its median, by a polynomial trend and AR(1) deviations."""
        logs = stacked([getattr(fleet, f"{of}_deviations") for fleet in self.fleets], values)
        time = jnp.linspace(-1, 1, len(logs))[:, None]
        for degree in range(1, 1 + max(getattr(fleet, f"{of}_trend") for fleet in self.fleets)):
            logs += self.each(values, f"{of}_trend_{degree}", 0.0)[None] * time**degree
        return jnp.exp(logs)
