"""Compositions: expected values, likelihood and simulation (Porch 2004, eq. 25-27)."""

from typing import Any, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp, special
from sedar.biology.lengths import middles_of, regrouping, shares_above
from sedar.models.catchatage.observing import AvailableFish, FishSource, Observer, sum_over
from sedar.models.catchatage.stocks import Floats
from sedar.models.common.compositions import redraw_counts
from sedar.models.protocol import Observations, Prediction
from sedar.runtime.tables import Tabled

EVERY_YEAR = slice(None)
_LEAST_SHARE = 1e-9  # keeps a fish in a class that the gear cannot select from being impossible
MOST_ROBUST_FISH = 1000  # The robust likelihood takes a larger sample for one of this size.
_NO_LIMIT = 1e9  # longer than any fish


class SamplePart(NamedTuple):
    label: str  # empty if it is the whole sample
    groups: tuple[int, ...]


class CompositionSeries(NamedTuple):
    """A row of the observations that holds the mean age or size of counts [y, t, c].

    Ages at a given length have each part once for each length, and each length is a sample of its own.
    """

    name: str
    source: FishSource
    measure: str  # age, length or weight
    classes: Floats  # [c]: the first age, length or kg of each
    parts: tuple[SamplePart, ...]
    likelihood: str
    theta: str  # the name of the parameter of the Dirichlet-multinomial
    reading: Tabled | None  # [a, c]: the chance that a fish of each age is put in each class
    pooled: tuple[range, ...]  # positions of years. The last of each run has its counts
    added: float  # to each share
    span: range  # positions of years, from the first that was sampled to the last
    given: tuple[tuple[float, float], ...] = ()  # the classes of length, each with its two edges

    @property
    def middles(self) -> np.ndarray:
        """[c]"""
        if self.measure != "age":
            return middles_of(self.classes)
        return np.array(self.classes) + np.append(np.diff(self.classes) - 1, 0) / 2

    def as_samples(self, table: Any) -> Any:
        """[y, sample, cell], from [y, t, c]."""
        return table.reshape(len(table), len(self.given) or 1, -1)

    def with_added(self, counts: Any, totals: Any = 1.0) -> Any:
        """[y, sample, cell]: (count + added × the sample's total) / (1 + added × the number of cells)."""
        return (counts + self.added * totals) / (1 + self.added * counts.shape[-1])

    def worth(self, fish: Any, theta: Any) -> Any:
        """The independent fish that samples of these sizes count as in the likelihood."""
        if self.likelihood == "dirichlet":
            # effective size = (1 + θ n) / (1 + θ)
            return (1 + theta * fish) / (1 + theta)
        return fish.clip(max=MOST_ROBUST_FISH) if self.likelihood == "robust" else fish

    def compare(
        self, observer: Observer, counts: Array, observations: Observations, years: slice
    ) -> Prediction:
        """The density is that of the counts, and the residual that of their mean age or size."""
        shares = self.with_added(_sampled_shares(observer, self, years))
        counts = self.as_samples(counts[years])
        fish = counts.sum(axis=-1)
        size = jnp.where(fish > 0, fish, 1.0)
        theta = observer.system.values.get(self.theta, 1.0)
        cells = shares.reshape(size.size, -1) + _LEAST_SHARE
        density = DENSITIES[self.likelihood](counts.reshape(cells.shape), size.reshape(-1, 1), cells, theta)
        # SD of the mean = √(variance / effective size)
        middles = np.tile(self.middles, len(self.parts))
        mean = shares @ middles
        variance = shares @ middles**2 - mean**2 + 1e-9
        # A year's samples count by their numbers of fish.
        weights = (fish + 1e-30) / (fish + 1e-30).sum(axis=1, keepdims=True)
        sd = jnp.sqrt((weights**2 * variance / self.worth(size, theta)).sum(axis=1))
        density = (density.reshape(fish.shape) * (fish > 0)).sum(axis=1)
        return row_of(observations, (weights * mean).sum(axis=1), sd, density, years)

    def simulate(self, observer: Observer, counts: Array, key: Array) -> Array:
        """[y, t, c]: new samples of the same sizes.

        Fournier's likelihood is no distribution, so it gets the multinomial samples that it approximates.
        """
        shares = _sampled_shares(observer, self, EVERY_YEAR)
        size = self.as_samples(counts).sum(axis=-1, keepdims=True) + 1e-100
        share_key, count_key = jax.random.split(key)
        if self.likelihood == "dirichlet":
            theta = observer.system.values[self.theta]
            shares = jax.random.dirichlet(share_key, theta * size * (shares + _LEAST_SHARE) + _LEAST_SHARE)
        fish = jnp.minimum(size, MOST_ROBUST_FISH) if self.likelihood == "robust" else size
        drawn = redraw_counts(fish * shares, shares, count_key) * size / fish * (size > 1e-99)
        return self.with_added(drawn, size * (size > 1e-99)).reshape(counts.shape)

    def in_parts(self, fish: Array) -> Array:
        """[y, t, ...], from [y, g, ...]."""
        by_group = jnp.unstack(fish, axis=1)
        return jnp.stack([sum(by_group[group] for group in part.groups) for part in self.parts], axis=1)


def expected_shares(observer: Observer, sample: CompositionSeries) -> Array:
    """[y, t, c]"""
    shares = sample.with_added(_sampled_shares(observer, sample, EVERY_YEAR))
    return shares.reshape(len(shares), -1, len(sample.classes))


def row_of(observations: Observations, mean: Array, sd: Array, density: Array, years: slice) -> Prediction:
    """From values for these years. The others, which have no observations, get harmless ones."""
    first, stop, _ = years.indices(count := observations.used.shape[1])
    mean, sd, density = (
        jnp.pad(own, (first, count - stop), constant_values=1) for own in (mean, sd, density)
    )
    residual = jnp.where(observations.used, (observations.value - mean[None]) / sd[None], 0.0)
    return Prediction(mean[None], sd[None], residual, jnp.where(observations.used, density[None], 0.0))


def _sampled_shares(observer: Observer, sample: CompositionSeries, years: slice) -> Array:
    """[y, sample, cell]: the chance that a sampled fish is of each part and class."""
    available = observer.available(sample.source).during(years)
    part = sample.source.part
    lengths = available.sizes.lengths
    values = observer.system.values
    if sample.reading and sample.given and lengths:
        lower, upper = (shares_above(lengths.edges, edges) for edges in np.array(sample.given).T)
        at_age = sample.in_parts(available.at_age_over(part, lower - upper))
        fish = jnp.einsum("ytka,ac->yktc", at_age, sample.reading(values))
    elif sample.reading:
        fish = sample.in_parts(sum_over(1, available.caught(part))) @ sample.reading(values)
    elif lengths and sample.measure == "weight":
        fish = sample.in_parts(
            jnp.einsum("ygl,glc->ygc", available.at_length(part), _by_weight(observer, sample))
        )
    elif lengths:
        fish = sample.in_parts(available.at_length(part)) @ regrouping(lengths.edges, sample.classes)
    else:
        fish = sample.in_parts(_of_normal_lengths(observer, available, sample, years))
    fish = sample.as_samples(fish) + 1e-100
    shares = fish / fish.sum(axis=-1, keepdims=True)
    first = years.start or 0
    for run in sample.pooled:
        shares = shares.at[run[-1] - first].set(shares[run.start - first : run.stop - first].mean(axis=0))
    return shares


def _by_weight(observer: Observer, sample: CompositionSeries) -> Array:
    """[g, l, c]: the share of each class of length that is in each class of weight."""
    system = observer.system
    assert system.sizes.lengths
    inner = np.array(sample.classes[1:])
    tables = []
    for growth in (biology.life.growth for biology in system.biologies):
        # length = (weight / coefficient) ^ (1 / exponent)
        edges = (inner / growth.weight_coefficient) ** (1 / growth.weight_exponent)
        above = shares_above(system.sizes.lengths.edges, edges)
        tables.append(-jnp.diff(above.T, prepend=1.0, append=0.0))
    return system.stocks.for_platoons(tables)


def _of_normal_lengths(
    observer: Observer, available: AvailableFish, sample: CompositionSeries, years: slice
) -> Array:
    """[y, g, c]. A class has Φ((upper edge - mean) / SD) - Φ((lower edge - mean) / SD) of each age.

    Its legal fish are found with its edges moved up to the size limit.
    """
    sizes = available.sizes
    source = sample.source
    edges = np.array([-_NO_LIMIT, *sample.classes[1:], _NO_LIMIT])

    def between(edges: Any) -> Array:
        """[limit, s, g, a, c], from edges [limit, c + 1]."""
        scores = (edges[:, None, None, None] - sizes.length[None, ..., None]) / sizes.sd[None, ..., None]
        return jnp.diff(special.ndtr(scores), axis=-1)

    limits, limit_of_year = size_limits(observer, source)
    shares = between(jnp.maximum(edges[None], limits[:, None]))[limit_of_year[years]]
    if source.fleet is not None and source.part == "released":
        share = observer.system.fleets.fleets[source.fleet].released_shares(observer.system.values, 0.0)
        under = between(jnp.minimum(edges[None], limits[:, None]))[limit_of_year[years]]
        shares = under + share[years, None, None, None, None] * shares
    return jnp.einsum("ysga,ysgac->ygc", available.caught("all"), shares)


def size_limits(observer: Observer, source: FishSource) -> tuple[Array, np.ndarray]:
    """Those that divide a source's fish, with one below any fish for none, and the limit of each year [y]."""
    if source.fleet is None or source.part == "all":
        return jnp.array([-_NO_LIMIT]), np.zeros(len(observer.history.rates), int)
    fleet = observer.system.fleets.fleets[source.fleet]
    used, limit_of_year = np.unique(fleet.limit_of_year, return_inverse=True)
    return jnp.where(used > 0, fleet.limits(observer.system.values)[used], -_NO_LIMIT), limit_of_year


def _multinomial(counts: Array, size: Array, shares: Array, theta: Array | float) -> Array:
    """Σ count log(share / observed share). The usual constant would take longer than all the rest."""
    return (counts * jnp.log(shares / (counts / size + 1e-100))).sum(axis=1)


def _robust(counts: Array, size: Array, shares: Array, theta: Array | float) -> Array:
    """Fournier et al. (1998): normal in each class, with a floor of 0.01 that forgives outliers."""
    observed = counts / size
    variance = (observed * (1 - observed) + 0.1 / counts.shape[1]) / jnp.minimum(size, MOST_ROBUST_FISH)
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
