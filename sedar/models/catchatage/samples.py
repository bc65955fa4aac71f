"""What each sample of ages or lengths should show, and its likelihood (Porch 2004, eq. 25-27)."""

from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jnp, special, stats
from sedar.biology.lengths import middles_of, regrouping
from sedar.models.catchatage.observing import Observer, Reach, Sampler, over
from sedar.models.catchatage.stocks import Floats
from sedar.models.protocol import Observations, Prediction
from sedar.runtime.tables import Tabled


class Sample(NamedTuple):
    """One row of compositions, or of mean lengths if it has no classes."""

    sampler: Sampler
    by_length: bool
    classes: Floats  # the first age or length of each
    by_stock: bool
    likelihood: str
    theta: str  # the parameter of the Dirichlet-multinomial
    reading: Tabled | None = None  # [a, class]: the chance that a fish of each age is put in each
    pooled: tuple[range, ...] = ()  # positions of years. The last of each run has its counts
    added: float = 0.0  # to each share


def expected_shares(observer: Observer, sample: Sample) -> Array:
    """[year, stock, class]. There is one stock unless the sample tells them apart."""
    reach, part = observer.reach(sample.sampler), sample.sampler.part
    if sample.reading:
        counts = over(1, reach.fish(part)) @ sample.reading(observer.values)
    elif lengths := reach.sizes.lengths:
        counts = _by_class(reach, part) @ regrouping(lengths.edges, sample.classes)
    else:
        low, high, which = _kept_lengths(observer, sample.sampler)
        edges = jnp.clip(np.array([-1e9, *sample.classes[1:], 1e9])[None], low[:, None], high[:, None])
        mean, sd = reach.sizes.length[None, ..., None], reach.sizes.sd[None, ..., None]
        below = special.ndtr((edges[:, None, None, None] - mean) / sd)
        counts = jnp.einsum("ysxa,ysxac->yxc", reach.fish("all"), jnp.diff(below, axis=-1)[which])
    counts = (counts if sample.by_stock else over(1, counts)[:, None]) + 1e-100
    shares = counts / counts.sum(axis=(1, 2), keepdims=True)
    for run in sample.pooled:
        shares = shares.at[run[-1]].set(shares[run.start : run.stop].mean(axis=0))
    return (shares + sample.added) / (1 + sample.added * shares[0].size)


def _by_class(reach: Reach, part: str) -> Array:
    """[year, x, class], in a model by length."""
    gear, in_force = reach.gear, reach.in_force
    assert reach.sizes.key is not None
    share = gear.by_length * {"landed": gear.kept, "released": 1 - gear.kept, "all": 1.0}[part]
    selected = reach.numbers * (in_force @ gear.by_age)[:, None, None]
    return jnp.einsum("ysxa,sxal->yxl", selected, reach.sizes.key) * (in_force @ share)[:, None]


def _kept_lengths(observer: Observer, sampler: Sampler) -> tuple[Array, Array, np.ndarray]:
    """The lengths between which a sampler's fish lie under each size limit, and the limit of each year."""
    if sampler.fleet is None or sampler.part == "all":
        return jnp.array([-1e9]), jnp.array([1e9]), np.zeros(len(observer.history.rates), int)
    fleet = observer.fleets.fleets[sampler.fleet]
    used, which = np.unique(fleet.limit_of_year, return_inverse=True)
    limits, longest = jnp.where(used > 0, fleet.limits(observer.values)[used], -1e9), jnp.full(len(used), 1e9)
    return (limits, longest, which) if sampler.part == "landed" else (-longest, limits, which)


def mean_length(observer: Observer, sample: Sample) -> tuple[Array, Array]:
    """The mean and variance [year]: by class, or of normal lengths at age cut off at any size limit."""
    reach = observer.reach(sample.sampler)
    if lengths := reach.sizes.lengths:
        fish = over(1, _by_class(reach, sample.sampler.part))
        count, first, second = (fish @ lengths.middles**power + 1e-100 for power in range(3))
    else:
        fish, mean, sd = reach.fish("all"), reach.sizes.length[None], reach.sizes.sd[None]
        low, _, which = _kept_lengths(observer, sample.sampler)
        score = jnp.clip((low[which, None, None, None] - mean) / sd, -30, 30)
        kept, edge = fish * special.ndtr(-score), fish * sd * stats.norm.pdf(score)
        moments = kept, kept * mean + edge, kept * (mean**2 + sd**2) + edge * (2 * mean + score * sd)
        count, first, second = (moment.sum(axis=(1, 2, 3)) + 1e-100 for moment in moments)
    return first / count, second / count - (first / count) ** 2


def compare_sample(
    observer: Observer, sample: Sample, counts: Array, observations: Observations, extra_cv: Array
) -> Prediction:
    """One row. A composition's density is that of its counts, and its residual that of their mean.

    For mean lengths, `counts` [year] is 1 over the number of fish, or 0 if their error is given.
    """
    value, cv, used = (array[0] for array in observations)
    if sample.classes:
        shares, size = expected_shares(observer, sample), counts.sum(axis=(1, 2))
        middles, flat = np.array(class_middles(sample)), shares.sum(axis=1)
        mean, effective = flat @ middles, jnp.where(size > 0, size, 1.0)
        theta = observer.values.get(sample.theta, 1.0)
        density = DENSITIES[sample.likelihood](
            counts.reshape(len(size), -1), effective[:, None], shares.reshape(len(size), -1) + 1e-9, theta
        )
        effective = (1 + theta * effective) / (1 + theta) if sample.likelihood == "dirichlet" else effective
        sd = jnp.sqrt((flat @ middles**2 - mean**2 + 1e-9) / effective)
    else:
        mean, variance = mean_length(observer, sample)
        sd = jnp.sqrt((cv * value) ** 2 + counts * jnp.maximum(variance, 1e-9) + (extra_cv * mean) ** 2)
        density = stats.norm.logpdf(value, mean, sd)
    return Prediction(
        mean[None],
        sd[None],
        jnp.where(used, (value - mean) / sd, 0.0)[None],
        jnp.where(used, density, 0.0)[None],
    )


def class_middles(sample: Sample) -> Floats:
    if sample.by_length:
        return tuple(middles_of(sample.classes))
    return tuple(np.array(sample.classes) + np.append(np.diff(sample.classes) - 1, 0) / 2)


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
    whole = (
        special.gammaln(n + 1) + special.gammaln(alpha.sum(axis=1)) - special.gammaln(n + alpha.sum(axis=1))
    )
    return whole + (
        special.gammaln(counts + alpha) - special.gammaln(alpha) - special.gammaln(counts + 1)
    ).sum(axis=1)


DENSITIES = {"multinomial": _multinomial, "robust": _robust, "dirichlet": _dirichlet}
