"""What each series and sample should show, given the history (Porch 2004, eq. 14-20 and 25-27)."""

from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import product
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.scipy.special import gammaln, ndtr
from jax.scipy.stats import norm

from sedar.models.catchatage.history import Fishery, History
from sedar.models.catchatage.parts import Fleets, Floats, Sizes, Stocks
from sedar.models.common.deviations import Deviations
from sedar.models.common.surveys import Survey
from sedar.models.protocol import Observations, Prediction, Values


class Sampler(NamedTuple):
    """Whose fish are counted: a part of a fleet's catch, or what a survey sees."""

    fleet: int | None
    part: str = "landed"
    survey: Survey | None = None
    places: tuple[Floats, ...] = ()  # [x, h], for a survey


class Series(NamedTuple):
    """One row of plain observations."""

    kind: str  # indices, landings, discards or effort
    sampler: Sampler
    in_weight: bool = False
    lognormal: bool = True
    deviations: Deviations | None = None  # in an index's catchability


class Sample(NamedTuple):
    """One row of compositions, or of mean lengths if it has no classes."""

    sampler: Sampler
    by_length: bool
    classes: Floats  # the first age or length of each
    by_stock: bool
    likelihood: str
    theta: str  # the parameter of the Dirichlet-multinomial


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
        totals, weight = {}, self.fishery.sizes.weight[None, :, :, None]
        for part, in_weight in product(("all", "released", "landed"), (False, True)):
            taking = self.fishery.by_era.taking(part)
            by_era = jnp.einsum("ysxha,esxha->ye", self.mean, taking * weight if in_weight else taking)
            totals[part, in_weight] = (by_era * self.fleets.in_force()) @ self.fleets.owning().T
        return totals

    def fish(self, sampler: Sampler, part: str | None = None) -> tuple[Array, Sizes]:
        """[year, s, x, a], with their sizes. A survey has one season."""
        if (survey := sampler.survey) is None:
            eras = np.flatnonzero(self.fleets.eras()[0] == sampler.fleet)
            gear = self.fishery.gear(slice(eras[0], eras[-1] + 1))
            taking = jnp.tensordot(self.fleets.in_force()[:, eras], gear.taking(part or sampler.part), axes=1)
            return _over(3, self.mean * taking), self.fishery.sizes
        return self._seen(sampler, self.history.seasons.at(survey.timing))[:, None], self.stocks.sizes(
            self.fishery.lives, (survey.timing,)
        )

    def _seen(self, sampler: Sampler, numbers: Array) -> Array:
        assert sampler.survey
        selectivity = sampler.survey.selectivity(self.values, self.fishery.lives[0].ages)
        return _over(2, numbers * (np.array(sampler.places)[..., None] * selectivity[None, None])[None])

    def expected(self, series: Series, kilograms: Array) -> Array:
        """[year]. An index is still to be scaled by its catchability."""
        history, sampler = self.history, series.sampler
        if sampler.survey:
            fish, sizes = self.fish(sampler)
            weight = sizes.weight if series.in_weight else jnp.ones_like(sizes.weight)
            total = (fish * weight[None]).sum(axis=(1, 2, 3))
            if sampler.survey.relative:
                total /= (
                    self._seen(sampler, self.fishery.unfished.at(sampler.survey.timing)[None]) * weight
                ).sum()
        elif series.kind == "effort":
            assert sampler.fleet is not None
            return (
                self.values[f"effort_{self.fleets.fleets[sampler.fleet].key}"]
                * history.effort[:, sampler.fleet]
            )
        else:
            total = (history.rates * self.totals[sampler.part, series.in_weight])[:, sampler.fleet]
            total /= (
                history.effort[:, sampler.fleet]
                if series.kind == "indices"
                else kilograms
                if series.in_weight
                else 1.0
            )
        return total * jnp.exp(series.deviations(self.values)) if series.deviations else total

    def _kept_lengths(self, sampler: Sampler) -> tuple[np.ndarray, np.ndarray]:
        """The lengths [year] between which a sampler's fish lie."""
        years = len(self.history.rates)
        low, high = np.full(years, -1e9), np.full(years, 1e9)
        if sampler.fleet is None or sampler.part == "all":
            return low, high
        limits = np.minimum(self.fleets.fleets[sampler.fleet].limits, 1e9)
        limits = np.where(limits > 0, limits, low)
        return (limits, high) if sampler.part == "landed" else (low, limits)

    def shares(self, sample: Sample) -> Array:
        """[year, stock, class]. There is one stock unless the sample tells them apart."""
        if sample.by_length:
            fish, sizes = self.fish(sample.sampler, "all")
            spans, which = np.unique(
                np.column_stack(self._kept_lengths(sample.sampler)), axis=0, return_inverse=True
            )
            edges = np.clip(np.array([-1e9, *sample.classes[1:], 1e9])[None], spans[:, :1], spans[:, 1:])
            below = ndtr(
                (edges[:, None, None, None] - sizes.length[None, ..., None]) / sizes.sd[None, ..., None]
            )
            counts = jnp.einsum("ysxa,ysxac->yxc", fish, jnp.diff(below, axis=-1)[which.ravel()])
        else:
            lumped = np.minimum(np.arange(len(self.stocks.life.ages)), len(sample.classes) - 1)
            counts = _over(1, self.fish(sample.sampler)[0]) @ np.eye(len(sample.classes))[lumped]
        counts = (counts if sample.by_stock else _over(1, counts)[:, None]) + 1e-100
        return counts / counts.sum(axis=(1, 2), keepdims=True)

    def mean_length(self, sample: Sample) -> tuple[Array, Array]:
        """The mean and variance [year] of normal lengths at age, cut off at any size limit."""
        fish, (mean, sd, _) = self.fish(sample.sampler, "all")
        low = self._kept_lengths(sample.sampler)[0][:, None, None, None]
        score = jnp.clip((low - mean[None]) / sd[None], -30, 30)
        kept, edge = fish * ndtr(-score), fish * sd[None] * norm.pdf(score)
        moments = (
            kept,
            kept * mean[None] + edge,
            kept * (mean**2 + sd**2)[None] + edge * (2 * mean[None] + score * sd[None]),
        )
        count, first, second = (moment.sum(axis=(1, 2, 3)) + 1e-100 for moment in moments)
        return first / count, second / count - (first / count) ** 2

    def compare_sample(
        self, sample: Sample, counts: Array, observations: Observations, extra_cv: Array
    ) -> Prediction:
        """One row. A composition's density is that of its counts, and its residual that of their mean.

        For mean lengths, `counts` [year] is 1 over the number of fish, or 0 if their error is given.
        """
        value, cv, used = (array[0] for array in observations)
        if sample.classes:
            shares, size = self.shares(sample), counts.sum(axis=(1, 2))
            middles, flat = np.array(middles_of(sample)), shares.sum(axis=1)
            mean, effective = flat @ middles, jnp.where(size > 0, size, 1.0)
            theta = self.values.get(sample.theta, 1.0)
            density = DENSITIES[sample.likelihood](
                counts.reshape(len(size), -1), effective[:, None], shares.reshape(len(size), -1) + 1e-9, theta
            )
            effective = (
                (1 + theta * effective) / (1 + theta) if sample.likelihood == "dirichlet" else effective
            )
            sd = jnp.sqrt((flat @ middles**2 - mean**2 + 1e-9) / effective)
        else:
            mean, variance = self.mean_length(sample)
            sd = jnp.sqrt((cv * value) ** 2 + counts * jnp.maximum(variance, 1e-9) + (extra_cv * mean) ** 2)
            density = norm.logpdf(value, mean, sd)
        return Prediction(
            mean[None],
            sd[None],
            jnp.where(used, (value - mean) / sd, 0.0)[None],
            jnp.where(used, density, 0.0)[None],
        )


def _over(axis: int, array: Array) -> Array:
    """The sum along a short inner axis, in a form that the compiler can vectorise."""
    return reduce(jnp.add, jnp.unstack(array, axis=axis))


def middles_of(sample: Sample) -> Floats:
    widths = np.diff(sample.classes) * sample.by_length
    return tuple(np.array(sample.classes) + np.append(widths, widths[-1:] if len(widths) else 0) / 2)


def _multinomial(counts: Array, size: Array, shares: Array, theta: Array | float) -> Array:
    """Less that of a perfect fit. Its usual constant would take longer than all the rest."""
    return (counts * jnp.log(shares / (counts / size + 1e-100))).sum(axis=1)


def _robust(counts: Array, size: Array, shares: Array, theta: Array | float) -> Array:
    """Fournier et al. (1998): normal in each class, with a floor that forgives outliers."""
    seen = counts / size
    variance = (seen * (1 - seen) + 0.1 / counts.shape[1]) / jnp.minimum(size, 1000)
    return (
        jnp.log(jnp.exp(-((seen - shares) ** 2) / (2 * variance)) + 0.01) - jnp.log(2 * np.pi * variance) / 2
    ).sum(axis=1)


def _dirichlet(counts: Array, size: Array, shares: Array, theta: Array | float) -> Array:
    """The sample is worth (1 + theta n) / (1 + theta) independent fish."""
    alpha, n = theta * size * shares, size[:, 0]
    whole = gammaln(n + 1) + gammaln(alpha.sum(axis=1)) - gammaln(n + alpha.sum(axis=1))
    return whole + (gammaln(counts + alpha) - gammaln(alpha) - gammaln(counts + 1)).sum(axis=1)


DENSITIES = {"multinomial": _multinomial, "robust": _robust, "dirichlet": _dirichlet}
