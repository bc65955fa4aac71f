"""Mean lengths, of all fish or at each age: expected values, likelihood and simulation."""

from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp, special, stats
from sedar.models.catchatage.observing import FishSource, Observer, sum_over
from sedar.models.catchatage.samples import EVERY_YEAR, CompositionSeries, row_of, size_limits
from sedar.models.common.extra_cv import extra_cv_of
from sedar.models.protocol import Observations, Prediction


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
        return row_of(observations, mean, sd, stats.norm.logpdf(observations.value[0], mean, sd), EVERY_YEAR)


class LengthsAtAge(NamedTuple):
    """A row of the observations that holds the mean length of the aged fish.

    Its table [2, y, t, c] has the numbers of fish that were read as each age, and then their mean lengths.
    """

    ages: CompositionSeries  # whose fish they are, and how their ages were read

    def moments(self, observer: Observer, years: slice = EVERY_YEAR) -> tuple[Array, Array]:
        """The mean and variance [y, t, c] of length, from the sums over the fish of 1, length and length²."""
        ages = self.ages
        available = observer.available(ages.source).during(years)
        assert available.sizes.lengths and ages.reading
        powers = available.sizes.lengths.middles[None] ** np.arange(3)[:, None]
        sums = ages.in_parts(available.at_age_over(ages.source.part, powers))
        count, total, squares = (
            jnp.einsum("ytka,ac->kytc", sums, ages.reading(observer.system.values)) + 1e-30
        )
        return total / count, jnp.maximum(squares / count - (total / count) ** 2, 1e-6)

    def compare(
        self, observer: Observer, table: Array, observations: Observations, years: slice
    ) -> Prediction:
        """Each mean is normal, with the variance of length at that age over its number of fish."""
        fish, observed = table[:, years]
        mean, variance = self.moments(observer, years)
        density = stats.norm.logpdf(observed, mean, jnp.sqrt(variance / jnp.where(fish > 0, fish, 1.0)))
        weights = fish + 1e-30
        size = jnp.einsum("ytc->y", weights)
        sd = jnp.sqrt(jnp.einsum("ytc,ytc->y", weights, variance)) / size
        total = jnp.einsum("ytc->y", jnp.where(fish > 0, density, 0.0))
        return row_of(observations, jnp.einsum("ytc,ytc->y", weights, mean) / size, sd, total, years)

    def simulate(self, observer: Observer, table: Array, key: Array) -> Array:
        fish = table[0]
        mean, variance = self.moments(observer)
        errors = jax.random.normal(key, fish.shape) * jnp.sqrt(variance / jnp.where(fish > 0, fish, 1.0))
        return jnp.stack([fish, (fish > 0) * (mean + errors)])


def mean_length(observer: Observer, source: FishSource) -> tuple[Array, Array]:
    """The mean and variance [y] of length, from the sums over the fish of 1, length and length²."""
    available = observer.available(source)
    if lengths := available.sizes.lengths:
        fish = sum_over(1, available.at_length(source.part))  # groups
        sums = [fish @ lengths.middles**power for power in range(3)]
    else:
        # Of normal lengths above a limit at z = (limit - μ) / σ, with P = Φ(-z) and D = σ φ(z), the three
        # sums are P, P μ + D, and P (μ² + σ²) + D (2 μ + z σ).
        mean = available.sizes.length[None]
        sd = available.sizes.sd[None]
        limits, limit_of_year = size_limits(observer, source)
        z = jnp.clip((limits[limit_of_year, None, None, None] - mean) / sd, -30, 30)
        kept = special.ndtr(-z)
        edge = sd * stats.norm.pdf(z)
        moments = [kept, kept * mean + edge, kept * (mean**2 + sd**2) + edge * (2 * mean + z * sd)]
        fish = available.caught("all")
        sums = [jnp.einsum("ysga->y", fish * moment) for moment in moments]
    count, total, squares = (value + 1e-100 for value in sums)
    return total / count, squares / count - (total / count) ** 2
