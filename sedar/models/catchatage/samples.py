"""Compositions and mean lengths: expected values, likelihood and simulation (Porch 2004, eq. 25-27)."""

from typing import Any, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp, special, stats
from sedar.biology.lengths import middles_of, regrouping
from sedar.models.catchatage.observing import AvailableFish, FishSource, Observer, sum_over
from sedar.models.catchatage.stocks import Floats
from sedar.models.common.compositions import redraw_counts
from sedar.models.common.extra_cv import extra_cv_of
from sedar.models.protocol import Observations, Prediction
from sedar.runtime.tables import Tabled

_LEAST_SHARE = 1e-9  # keeps a fish in a class that the gear cannot select from being impossible
_MOST_ROBUST_FISH = 1000  # The robust likelihood takes a larger sample for one of this size.
_NO_LIMIT = 1e9  # longer than any fish


class CompositionSeries(NamedTuple):
    """A row of the observations that holds the mean age or length of counts [y, x, c]."""

    name: str
    source: FishSource
    by_length: bool
    classes: Floats  # [c]: the first age or length of each
    by_stock: bool  # If not, the counts have one stock.
    likelihood: str
    theta: str  # the name of the parameter of the Dirichlet-multinomial
    reading: Tabled | None  # [a, c]: the chance that a fish of each age is put in each class
    pooled: tuple[range, ...]  # positions of years. The last of each run has its counts
    added: float  # to each share

    @property
    def middles(self) -> np.ndarray:
        """[c]"""
        if self.by_length:
            return middles_of(self.classes)
        return np.array(self.classes) + np.append(np.diff(self.classes) - 1, 0) / 2

    def with_added(self, counts: Any, totals: Any = 1.0) -> Any:
        """[y, x, c]: (count + added × the year's total) / (1 + added × the number of cells)."""
        return (counts + self.added * totals) / (1 + self.added * counts[0].size)

    def compare(self, observer: Observer, counts: Array, observations: Observations) -> Prediction:
        """The density is that of the counts, and the residual that of their mean age or length."""
        shares = expected_shares(observer, self)
        size = jnp.einsum("yxc->y", counts)
        size = jnp.where(size > 0, size, 1.0)
        theta = observer.system.values.get(self.theta, 1.0)
        cells = shares.reshape(len(size), -1) + _LEAST_SHARE
        density = DENSITIES[self.likelihood](counts.reshape(cells.shape), size[:, None], cells, theta)
        # SD of the mean = √(variance / n), where a Dirichlet sample counts as (1 + θ n) / (1 + θ) fish.
        by_class = jnp.einsum("yxc->yc", shares)
        mean = by_class @ self.middles
        variance = by_class @ self.middles**2 - mean**2 + 1e-9
        worth = (1 + theta * size) / (1 + theta) if self.likelihood == "dirichlet" else size
        return _row(observations, mean, jnp.sqrt(variance / worth), density)

    def simulate(self, observer: Observer, counts: Array, key: Array) -> Array:
        """[y, x, c]: new samples of the same sizes.

        Fournier's likelihood is no distribution, so it gets the multinomial samples that it approximates.
        """
        shares = _sampled_shares(observer, self).reshape(len(counts), -1)
        size = jnp.einsum("yxc->y", counts)[:, None] + 1e-100
        share_key, count_key = jax.random.split(key)
        if self.likelihood == "dirichlet":
            theta = observer.system.values[self.theta]
            shares = jax.random.dirichlet(share_key, theta * size * (shares + _LEAST_SHARE) + _LEAST_SHARE)
        fish = jnp.minimum(size, _MOST_ROBUST_FISH) if self.likelihood == "robust" else size
        drawn = redraw_counts(fish * shares, shares, count_key) * size / fish
        return self.with_added(drawn.reshape(counts.shape), size[..., None])


class MeanLengthSeries(NamedTuple):
    name: str
    source: FishSource

    def compare(self, observer: Observer, inverse_size: Array, observations: Observations) -> Prediction:
        """Normal errors. `inverse_size` [y] is 1 over the number of fish, or 0 if a CV is stated."""
        values = observer.system.values
        mean, variance = mean_length(observer, self.source)
        # SD² = (stated CV × observed)² + variance of length / n + (extra CV × expected)²
        stated = observations.cv[0] * observations.value[0]
        extra = extra_cv_of(self.name, values, values.get("length_cv", 0.0)) * mean
        sd = jnp.sqrt(stated**2 + inverse_size * jnp.maximum(variance, 1e-9) + extra**2)
        return _row(observations, mean, sd, stats.norm.logpdf(observations.value[0], mean, sd))


def expected_shares(observer: Observer, sample: CompositionSeries) -> Array:
    """[y, x, c]"""
    return sample.with_added(_sampled_shares(observer, sample))


def _sampled_shares(observer: Observer, sample: CompositionSeries) -> Array:
    """[y, x, c]: the chance that a sampled fish is of each stock and class."""
    available = observer.available(sample.source)
    sizes = available.sizes
    if sample.reading:
        at_age = sum_over(1, available.caught(sample.source.part))  # seasons
        fish = at_age @ sample.reading(observer.system.values)
    elif sizes.lengths:
        fish = _at_length(available, sample.source.part) @ regrouping(sizes.lengths.edges, sample.classes)
    else:
        # Lengths at age are normal. A class has Φ((upper edge - mean) / SD) - Φ((lower edge - mean) / SD) of
        # them, with its edges moved to within the lengths that the size limit allows.
        shortest, longest, limit_of_year = _length_ranges(observer, sample.source)
        edges = np.array([-_NO_LIMIT, *sample.classes[1:], _NO_LIMIT])
        allowed = jnp.clip(edges[None], shortest[:, None], longest[:, None])[:, None, None, None]
        below = special.ndtr((allowed - sizes.length[None, ..., None]) / sizes.sd[None, ..., None])
        fish = jnp.einsum("ysxa,ysxac->yxc", available.caught("all"), jnp.diff(below, axis=-1)[limit_of_year])
    fish = (fish if sample.by_stock else sum_over(1, fish)[:, None]) + 1e-100
    shares = fish / jnp.einsum("yxc->y", fish)[:, None, None]
    for years in sample.pooled:
        shares = shares.at[years[-1]].set(shares[years.start : years.stop].mean(axis=0))
    return shares


def mean_length(observer: Observer, source: FishSource) -> tuple[Array, Array]:
    """The mean and variance [y] of length, from the sums over the fish of 1, length and length²."""
    available = observer.available(source)
    if lengths := available.sizes.lengths:
        fish = sum_over(1, _at_length(available, source.part))  # stocks
        sums = [fish @ lengths.middles**power for power in range(3)]
    else:
        # Of normal lengths above a limit at z = (limit - μ) / σ, with P = Φ(-z) and D = σ φ(z), the three
        # sums are P, P μ + D, and P (μ² + σ²) + D (2 μ + z σ).
        mean = available.sizes.length[None]
        sd = available.sizes.sd[None]
        shortest, _, limit_of_year = _length_ranges(observer, source)
        z = jnp.clip((shortest[limit_of_year, None, None, None] - mean) / sd, -30, 30)
        kept = special.ndtr(-z)
        edge = sd * stats.norm.pdf(z)
        moments = [kept, kept * mean + edge, kept * (mean**2 + sd**2) + edge * (2 * mean + z * sd)]
        fish = available.caught("all")
        sums = [jnp.einsum("ysxa->y", fish * moment) for moment in moments]
    count, total, squares = (value + 1e-100 for value in sums)
    return total / count, squares / count - (total / count) ** 2


def _row(observations: Observations, mean: Array, sd: Array, density: Array) -> Prediction:
    residual = jnp.where(observations.used, (observations.value - mean[None]) / sd[None], 0.0)
    return Prediction(mean[None], sd[None], residual, jnp.where(observations.used, density[None], 0.0))


def _at_length(available: AvailableFish, part: str) -> Array:
    """[y, x, l], in a model by length: N × selectivity at age × key × selectivity and retention at length."""
    numbers, gear, in_force, sizes = available
    share = gear.by_length * {"landed": gear.kept, "released": 1 - gear.kept, "all": 1.0}[part]
    selected = numbers * (in_force @ gear.by_age)[:, None, None]
    return jnp.einsum("ysxa,sxal->yxl", selected, sizes.key) * (in_force @ share)[:, None]


def _length_ranges(observer: Observer, source: FishSource) -> tuple[Array, Array, np.ndarray]:
    """The shortest and longest of a source's fish under each size limit, and the limit of each year [y]."""
    if source.fleet is None or source.part == "all":
        return jnp.array([-_NO_LIMIT]), jnp.array([_NO_LIMIT]), np.zeros(len(observer.history.rates), int)
    fleet = observer.system.fleets.fleets[source.fleet]
    used, limit_of_year = np.unique(fleet.limit_of_year, return_inverse=True)
    limits = jnp.where(used > 0, fleet.limits(observer.system.values)[used], -_NO_LIMIT)
    endless = jnp.full(len(used), _NO_LIMIT)
    return (limits, endless, limit_of_year) if source.part == "landed" else (-endless, limits, limit_of_year)


def _multinomial(counts: Array, size: Array, shares: Array, theta: Array | float) -> Array:
    """Σ count log(share / observed share). The usual constant would take longer than all the rest."""
    return (counts * jnp.log(shares / (counts / size + 1e-100))).sum(axis=1)


def _robust(counts: Array, size: Array, shares: Array, theta: Array | float) -> Array:
    """Fournier et al. (1998): normal in each class, with a floor of 0.01 that forgives outliers."""
    observed = counts / size
    variance = (observed * (1 - observed) + 0.1 / counts.shape[1]) / jnp.minimum(size, _MOST_ROBUST_FISH)
    kernel = jnp.exp(-((observed - shares) ** 2) / (2 * variance))
    return (jnp.log(kernel + 0.01) - jnp.log(2 * np.pi * variance) / 2).sum(axis=1)


def _dirichlet(counts: Array, size: Array, shares: Array, theta: Array | float) -> Array:
    """With α = θ n share, the log of n! Γ(Σα) / Γ(n + Σα) × Π Γ(count + α) / (Γ(α) count!)."""
    alpha = theta * size * shares
    total = alpha.sum(axis=1)
    whole = special.gammaln(size[:, 0] + 1) + special.gammaln(total) - special.gammaln(size[:, 0] + total)
    by_class = special.gammaln(counts + alpha) - special.gammaln(alpha) - special.gammaln(counts + 1)
    return whole + by_class.sum(axis=1)


# Each gives the log density [y] of counts [y, cell], from the sample sizes [y, 1] and expected shares.
DENSITIES = {"multinomial": _multinomial, "robust": _robust, "dirichlet": _dirichlet}
