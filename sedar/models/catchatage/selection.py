"""Which fish a fleet or a survey catches and keeps, by age and by length, and how that changes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp, special
from sedar.biology.lengths import shares_above
from sedar.models.catchatage.by_sex import CurveBySex
from sedar.models.catchatage.dynamics import FishingGear
from sedar.models.catchatage.lengths import LengthStructure
from sedar.models.protocol import Values


class Sizes(NamedTuple):
    """The sizes of the fish in each season. Only a model by length has the last three fields."""

    ages: Array  # [a]
    length: Array  # [s, g, a]
    sd: Array  # [s, g, a], of length
    weight: Array  # [s, g, a]
    sex: np.ndarray  # [g]: the position of its sex
    lengths: LengthStructure | None = None
    key: Array | None = None  # [s, g, a, l]: the share of each age that is in each class
    class_weight: Array | None = None  # [g, l]; None where a table gives the weights

    def by_group(self, by_sex: Array) -> Array:
        """[..., g, size], from [..., sex, size]. A single row stays as it is, and stands for all."""
        return by_sex if by_sex.shape[-2] == 1 else by_sex[..., self.sex, :]


@dataclass(frozen=True)
class SelectivityPeriod:
    """The curves of the years in which they stay the same."""

    name: str
    label: str
    by_age: CurveBySex
    by_length: CurveBySex | None = None
    retention: CurveBySex | None = None
    release_survival: CurveBySex | None = None
    release_mortality: str = ""  # the name of its parameter
    changed: tuple[tuple[str, str], ...] = ()  # parameters, each with the one that takes its place

    def values(self, values: Values) -> Values:
        return {**values, **{usual: values[instead] for usual, instead in self.changed}}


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

    With `largest` [r], longer fish are released too. So is `released_share` [r] of the legal fish.
    """

    def stacked(name: str, over: Any) -> Array:
        """[r, g, size]: the curve of this name in each period."""
        runs = groupby(periods, attrgetter(name))
        curves = [sizes.by_group(_in_periods(curve, list(run), values, over)) for curve, run in runs]
        groups = max(own.shape[1] for own in curves)
        return jnp.concatenate([jnp.broadcast_to(own, (len(own), groups, len(over))) for own in curves])

    by_age = stacked("by_age", sizes.ages)
    dying = jnp.array([period.values(values).get(period.release_mortality, 0.0) for period in periods])
    mortality = dying[:, None, None, None]
    selectivity = by_age[:, None]
    weight = jnp.broadcast_to(sizes.weight, (len(periods), *sizes.weight.shape))
    if sizes.lengths is None or sizes.key is None:
        released = _released(sizes, limits, largest, released_share)
        ones = jnp.ones((len(periods), 1, 1))
        return FishingGear(
            presence, selectivity, released, mortality, weight, weight, weight, by_age, ones, ones
        )

    def at_age(by_class: Array) -> Array:
        """The mean over the fish of each age: the sum over classes of key × value."""
        by_group = jnp.broadcast_to(by_class, (len(periods), len(sizes.sex), by_class.shape[-1]))
        return jnp.einsum("sgal,rgl->rsga", sizes.key, by_group)

    def mean_weight(by_class: Array) -> Array:
        if sizes.class_weight is None:
            return weight
        return at_age(by_class * sizes.class_weight[None]) / (at_age(by_class) + 1e-30)

    middles = sizes.lengths.middles
    caught = stacked("by_length", middles)
    kept = stacked("retention", middles)
    legal = shares_above(sizes.lengths.edges, limits)
    if largest is not None:
        legal = jnp.maximum(legal - shares_above(sizes.lengths.edges, largest), 0.0)
    if released_share is not None:
        legal *= 1 - released_share[:, None]
    kept *= legal[:, None]
    dead = freed = caught * (1 - kept)
    if any(period.release_survival for period in periods):
        # The share that die of their release = 1 - (1 - release mortality) × the curve of survival.
        dead = freed * (1 - (1 - dying[:, None, None]) * stacked("release_survival", middles))
        mortality = at_age(dead) / (at_age(freed) + 1e-30)
    return FishingGear(
        presence=presence,
        selectivity=selectivity * at_age(caught),
        released=at_age(freed) / (at_age(caught) + 1e-30),
        release_mortality=mortality,
        landed_weight=mean_weight(caught * kept),
        released_weight=mean_weight(freed),
        dead_weight=mean_weight(dead),
        by_age=by_age,
        by_length=caught,
        kept=kept,
    )


def _in_periods(
    curve: CurveBySex | None, periods: list[SelectivityPeriod], values: Values, over: Any
) -> Array:
    """[period, sex, size], or 1 with no curve. It is compiled once, however many periods it has."""
    if curve is None:
        return jnp.ones((len(periods), 1, len(over)))
    changed = {usual for period in periods for usual, _ in period.changed}
    names = [name for key in curve.keys if (name := f"{curve.prefix}_{key}") in changed]
    numbers = {name: jnp.array([period.values(values)[name] for period in periods]) for name in names}
    return jax.vmap(lambda own: curve({**values, **own}, over), axis_size=len(periods))(numbers)


def _released(sizes: Sizes, limits: Any, largest: Any, released_share: Any) -> Array:
    """[r, s, g, a]. Lengths at age are normal, so a share Φ((limit - mean length) / SD) are under a limit."""

    def under(length: Array) -> Array:
        return special.ndtr((length[:, None, None, None] - sizes.length[None]) / sizes.sd[None])

    released = jnp.where(limits[:, None, None, None] > 0, under(limits), 0.0)
    if largest is not None:
        released = 1 - jnp.maximum(under(largest) - released, 0.0)
    if released_share is not None:
        released += (1 - released) * released_share[:, None, None, None]
    return released
