"""Which fish a fleet or a survey catches and keeps, by age and by length, and how that changes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jnp, special
from sedar.biology.lengths import shares_above
from sedar.models.catchatage.dynamics import FishingGear
from sedar.models.catchatage.lengths import LengthStructure
from sedar.models.common.curves import AgeCurve, LengthCurve
from sedar.models.protocol import Values


class Sizes(NamedTuple):
    """The sizes of the fish in each season. Only a model by length has the last three fields."""

    ages: Array  # [a]
    length: Array  # [s, x, a]
    sd: Array  # [s, x, a], of length
    weight: Array  # [s, x, a]
    lengths: LengthStructure | None = None
    key: Array | None = None  # [s, x, a, l]: the share of each age that is in each class
    class_weight: Array | None = None  # [l]; None where a table gives the weights


@dataclass(frozen=True)
class SelectivityPeriod:
    """The curves of the years in which they stay the same."""

    name: str
    label: str
    by_age: AgeCurve
    by_length: LengthCurve | None = None
    retention: LengthCurve | None = None
    release_mortality: str = ""  # the name of its parameter
    changed: tuple[tuple[str, str], ...] = ()  # parameters, each with the one that takes its place

    def values(self, values: Values) -> Values:
        return {**values, **{usual: values[instead] for usual, instead in self.changed}}

    def over_classes(self, curve: LengthCurve | None, values: Values, middles: np.ndarray) -> Array:
        """[l]: one of its curves by length, or 1 if it has no such curve."""
        return curve(self.values(values), middles) if curve else jnp.ones(len(middles))


@dataclass(frozen=True)
class Selection:
    periods: tuple[SelectivityPeriod, ...]
    period_of_year: tuple[int, ...]

    def parameters_in(self, positions: Sequence[int]) -> dict[str, str]:
        """The parameters of selectivity in the years at these positions, each with its key in its curve."""
        return {
            dict(period.changed).get(name := f"{curve.prefix}_{key}", name): key
            for period in (self.periods[self.period_of_year[year]] for year in positions)
            for curve in (period.by_age, period.by_length)
            if curve
            for key in curve.keys
        }


def gear_of(
    periods: Sequence[SelectivityPeriod],
    limits: Any,
    presence: Array,
    values: Values,
    sizes: Sizes,
    largest: Any = None,
    released_share: Any = None,
) -> FishingGear:
    """One row for each period, under its size limit [r]. A limit of 0 is none.

    With `largest` [r], longer fish are released too, and so is `released_share` [r] of those in the slot.
    """
    by_age = jnp.stack([period.by_age(period.values(values), sizes.ages) for period in periods])
    dying = jnp.array([period.values(values).get(period.release_mortality, 0.0) for period in periods])
    selectivity = by_age[:, None, None]
    weight = jnp.broadcast_to(sizes.weight, (len(periods), *sizes.weight.shape))
    if sizes.lengths is None or sizes.key is None:
        # Lengths at age are normal, so the share released is Φ((limit - mean length) / SD).
        limit = limits[:, None, None, None]
        released = jnp.where(limit > 0, special.ndtr((limit - sizes.length[None]) / sizes.sd[None]), 0.0)
        if largest is not None:
            # share kept = (share under the largest length - share under the limit) × (1 - released share)
            in_slot = (
                special.ndtr((largest[:, None, None, None] - sizes.length[None]) / sizes.sd[None]) - released
            )
            released = 1 - jnp.maximum(in_slot, 0.0) * (1 - released_share[:, None, None, None])
        ones = jnp.ones((len(periods), 1))
        return FishingGear(presence, selectivity, released, dying, weight, weight, by_age, ones, ones)

    def at_age(by_class: Array) -> Array:
        """The mean over the fish of each age: the sum over classes of key × value."""
        return jnp.einsum("sxal,rl->rsxa", sizes.key, by_class)

    def mean_weight(by_class: Array) -> Array:
        if sizes.class_weight is None:
            return weight
        return at_age(by_class * sizes.class_weight[None]) / (at_age(by_class) + 1e-30)

    middles = sizes.lengths.middles
    caught = jnp.stack([period.over_classes(period.by_length, values, middles) for period in periods])
    kept = jnp.stack([period.over_classes(period.retention, values, middles) for period in periods])
    legal = shares_above(sizes.lengths.edges, limits)
    if largest is not None:
        legal = jnp.maximum(legal - shares_above(sizes.lengths.edges, largest), 0.0) * (
            1 - released_share[:, None]
        )
    kept *= legal
    freed = caught * (1 - kept)
    return FishingGear(
        presence=presence,
        selectivity=selectivity * at_age(caught),
        released=at_age(freed) / (at_age(caught) + 1e-30),
        release_mortality=dying,
        landed_weight=mean_weight(caught * kept),
        released_weight=mean_weight(freed),
        by_age=by_age,
        by_length=caught,
        kept=kept,
    )
