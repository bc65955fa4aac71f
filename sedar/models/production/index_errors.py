"""The likelihood of indices whose errors are autocorrelated, by a Kalman filter."""

from typing import Any, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp
from sedar.biology.deviations import autoregressive


class IndexFit(NamedTuple):
    log_catchability: Array  # [series]
    log_density: Array  # [series, year], given the years before
    log_width: Array  # [series]: what integrating over the catchability adds to the likelihood


def fit_indices(
    log_ratio: Array, variance: Array, used: Array, extra_sd: Array, rho: Array, free: np.ndarray
) -> IndexFit:
    """The log ratio of an index to biomass is its log catchability, a sampling error and an AR(1) error.

    The first three arguments are [series, year]. Filtering a row of ones beside the ratios gives the
    generalised least-squares catchability. That is 1 for a series that is not `free`.
    """
    extra_variance = extra_sd**2

    def step(state: Any, year: Any) -> tuple[Any, tuple[Array, ...]]:
        expected_ratio, expected_one, state_variance = state
        ratio, sampling_variance, is_used = year
        ratio_error = ratio - expected_ratio
        one_error = 1 - expected_one
        total = state_variance + sampling_variance
        gain = is_used * state_variance / total
        following = (
            rho * (expected_ratio + gain * ratio_error),
            rho * (expected_one + gain * one_error),
            rho**2 * state_variance * (1 - gain) + (1 - rho**2) * extra_variance,
        )
        return following, (ratio_error, one_error, total)

    start = jnp.zeros_like(extra_variance), jnp.zeros_like(extra_variance), extra_variance
    years = log_ratio.T, variance.T, jnp.asarray(used, float).T
    ratio, one, total = (by_year.T for by_year in jax.lax.scan(step, start, years)[1])
    # log q = Σ (one × ratio / variance) / Σ (one² / variance), of the filter's errors
    precision = jnp.where(used.any(axis=1), (used * one**2 / total).sum(axis=1), 1.0)
    log_q = free * (used * one * ratio / total).sum(axis=1) / precision
    density = -0.5 * ((ratio - log_q[:, None] * one) ** 2 / total + jnp.log(2 * np.pi * total))
    return IndexFit(log_q, jnp.where(used, density, 0.0), -0.5 * free * jnp.log(precision))


def draw_errors(variance: Array, extra_sd: Array, rho: Array, key: Array) -> Array:
    """[series, year]: a sampling error plus a stationary AR(1) error, as `fit_indices` takes them."""
    sampling, innovations = jax.random.normal(key, (2, *variance.shape))
    innovations = innovations.at[:, 1:].multiply(jnp.sqrt(1 - rho**2))
    return jnp.sqrt(variance) * sampling + extra_sd[:, None] * autoregressive(innovations.T, rho).T
