"""Indices, landings, discards and effort: expected values, likelihood and simulation."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jnp
from sedar.models.catchatage.dynamics import Seasons
from sedar.models.catchatage.observing import AvailableFish, FishSource, Observer
from sedar.models.common.blocks import Blocks
from sedar.models.common.creep import log_creep
from sedar.models.common.deviations import Deviations
from sedar.models.common.extra_cv import extra_cv_of
from sedar.models.common.surveys import compare, likeliest_catchability
from sedar.models.protocol import Observations, Prediction


class AnnualSeries(NamedTuple):
    """A row of the observations that has one amount a year."""

    name: str
    kind: str  # indices, landings, discards, discard fractions or effort
    source: FishSource
    in_weight: bool = False
    lognormal: bool = True
    offset: float = 0.0  # the share of the observed amount that is added to it and to its fit
    deviations: Deviations | None = None  # in an index's catchability
    relative: bool = False  # to the unfished state
    earlier: bool = False  # it is of the equilibrium before the first year
    catchability: str = ""  # the name of its parameter, if it is not the likeliest value
    has_extra_cv: bool = False  # in place of the overall one
    blocks: Blocks | None = None  # multipliers of an index's catchability
    exact: bool = False  # it is met, and not fitted


def expected_amount(observer: Observer, series: AnnualSeries) -> Array:
    """[y]. An index is still to be scaled by its catchability."""
    system = observer.system
    history = observer.history
    source = series.source
    fleet = source.fleet

    def seen(fish: AvailableFish) -> Array:
        return jnp.einsum("ysga->y", fish.caught("all", series.in_weight))

    if source.survey:
        amount = seen(observer.available(source))
        if series.relative:
            amount /= seen(
                observer.surveyed(source.survey, Seasons(*(array[None] for array in system.unfished)))
            )
    elif fleet is None:
        unit = system.unfished_spawners.sum() if series.relative else system.kilograms
        amount = jnp.einsum("yx->y", history.spawners) / unit
    elif series.kind == "effort" and series.catchability:
        amount = history.rates[:, fleet]
    elif series.kind == "effort":
        amount = system.values[f"effort_{system.fleets.fleets[fleet].key}"] * history.effort[:, fleet]
    elif series.kind == "indices":  # A fleet's index is its catch for each unit of effort, or of its rate.
        effort = history.rates + 1e-100 if series.catchability else history.effort
        amount = observer.catches[source.part, series.in_weight][:, fleet] / effort[:, fleet]
    elif series.kind == "discard fractions":
        released, caught = (
            observer.catches[part, series.in_weight][:, fleet] for part in ("released", "all")
        )
        amount = released / (caught + 1e-30)
    else:
        amount = observer.catches[source.part, series.in_weight][:, fleet]
        if series.earlier:
            regime = system.fleets.regimes.of_year[0, fleet]
            catching = system.gear.catching("landed", series.in_weight)[regime]
            landed = history.earlier_rates[fleet] * (catching * history.earlier.mean_numbers).sum()
            amount = jnp.full_like(amount, landed)
        amount /= system.kilograms if series.in_weight else 1.0
    if series.kind == "indices":
        amount *= jnp.exp(log_creep(series.name, system.values, len(amount)))
    if series.blocks:
        amount *= series.blocks(system.values, 1.0)
    return amount * jnp.exp(series.deviations(system.values)) if series.deviations else amount


def compare_annual(
    observer: Observer, annual: Sequence[AnnualSeries], observed: Observations, multipliers: Array
) -> Prediction:
    """Lognormal or normal errors, with an extra CV. The `multipliers` are of the overall extra variance."""
    values = observer.system.values
    overall_cv = values.get("extra_cv", 0.0) * multipliers**0.5
    extra_cv = jnp.stack([extra_cv_of(series.name, values, overall_cv[i]) for i, series in enumerate(annual)])
    amounts = jnp.stack([expected_amount(observer, series) for series in annual])
    # Expected = catchability × amount. An index with no stated catchability takes the likeliest.
    variance = jnp.log1p(observed.cv**2) + jnp.log1p(extra_cv**2)[:, None]
    free = [series.kind == "indices" and not (series.relative or series.catchability) for series in annual]
    stated = jnp.array([values.get(series.catchability, 1.0) for series in annual])
    catchability = jnp.where(np.array(free), likeliest_catchability(amounts, observed, variance), stated)
    expected = catchability[:, None] * amounts
    # Each is compared with (expected + k observed) / (1 + k), where k is the offset.
    k = np.array([[series.offset] for series in annual])
    softened = (expected + k * observed.value) / (1 + k)
    lognormal = [series.lognormal for series in annual]
    return compare(observed, softened, lognormal, extra_cv, [False] * len(annual))._replace(expected=expected)


def errors_for_residuals(annual: Sequence[AnnualSeries], z: Array, sd: Array) -> Array:
    """[series, y]: the errors, in SDs, to simulate so that `compare_annual` finds the residuals z."""
    # With an offset k, a normal error is (1 + k) SD z, and a lognormal one SD z - log(1 + k - k exp(SD z)).
    k = np.array([series.offset for series in annual])[:, None]
    is_log = np.array([series.lognormal for series in annual], bool)[:, None]
    divisor = jnp.maximum(1 - k * jnp.expm1(sd * z), 0.01)
    return jnp.where(is_log, z - jnp.log(divisor) / sd, (1 + k) * z)
