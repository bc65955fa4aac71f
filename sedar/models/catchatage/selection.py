"""Which fish a fleet or a survey catches and keeps, by age and by length, and how that changes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jnp, special
from sedar.biology.lengths import shares_above
from sedar.models.catchatage.dynamics import Gear
from sedar.models.catchatage.lengths import Lengths
from sedar.models.common.curves import AgeCurve, LengthCurve
from sedar.models.protocol import Values


class Sizes(NamedTuple):
    """Of the fish in each season, [s, x, a]. Only a model by length has the last three."""

    length: Array
    sd: Array
    weight: Array
    lengths: Lengths | None = None
    key: Array | None = None  # [s, x, a, class]
    class_weight: Array | None = None  # [class]; None where a table gives the weights


@dataclass(frozen=True)
class Period:
    """Years in which the curves stay the same."""

    name: str
    label: str
    by_age: AgeCurve
    by_length: LengthCurve | None = None
    retention: LengthCurve | None = None
    release_mortality: str = ""  # its parameter
    changed: tuple[tuple[str, str], ...] = ()  # parameters, each with the one that takes its place

    def values(self, values: Values) -> Values:
        return {**values, **{usual: values[own] for usual, own in self.changed}}


@dataclass(frozen=True)
class Selection:
    periods: tuple[Period, ...]
    period_of_year: tuple[int, ...]

    def in_force(self) -> np.ndarray:
        """[year, period]: 1 or 0."""
        return np.eye(len(self.periods))[list(self.period_of_year)]

    def parameters_in(self, positions: Sequence[int]) -> dict[str, str]:
        """Those of selectivity in these years, each with its key in its curve."""
        return {
            dict(period.changed).get(name := f"{curve.prefix}_{key}", name): key
            for period in (self.periods[self.period_of_year[year]] for year in positions)
            for curve in (period.by_age, period.by_length)
            if curve
            for key in curve.keys
        }


def gear_of(
    periods: Sequence[Period], limits: Any, presence: Array, values: Values, ages: Array, sizes: Sizes
) -> Gear:
    """One row for each period, under its size limit. A limit of 0 is none."""
    own = [(period, period.values(values)) for period in periods]
    by_age = jnp.stack([period.by_age(numbers, ages) for period, numbers in own])
    dying = jnp.array([numbers.get(period.release_mortality, 0.0) for period, numbers in own])
    selected, weight = by_age[:, None, None], jnp.broadcast_to(sizes.weight, (len(own), *sizes.weight.shape))
    if sizes.lengths is None or sizes.key is None:
        least, ones = limits[:, None, None, None], jnp.ones((len(own), 1))
        released = jnp.where(least > 0, special.ndtr((least - sizes.length[None]) / sizes.sd[None]), 0.0)
        return Gear(presence, selected, released, dying, weight, weight, by_age, ones, ones)

    middles, key = sizes.lengths.middles, sizes.key

    def over_classes(curve: LengthCurve | None, numbers: Values) -> Array:
        return curve(numbers, middles) if curve else jnp.ones(len(middles))

    def total(by_class: Array) -> Array:
        return jnp.einsum("sxal,el->esxa", key, by_class)

    def mean_weight(by_class: Array) -> Array:
        if sizes.class_weight is None:
            return weight
        return total(by_class * sizes.class_weight[None]) / (total(by_class) + 1e-30)

    caught = jnp.stack([over_classes(period.by_length, numbers) for period, numbers in own])
    kept = jnp.stack([over_classes(period.retention, numbers) for period, numbers in own])
    kept *= shares_above(sizes.lengths.edges, limits)
    landed, freed = caught * kept, caught * (1 - kept)
    return Gear(
        presence=presence,
        selectivity=selected * total(caught),
        released=total(freed) / (total(caught) + 1e-30),
        release_mortality=dying,
        landed_weight=mean_weight(landed),
        released_weight=mean_weight(freed),
        by_age=by_age,
        by_length=caught,
        kept=kept,
    )
