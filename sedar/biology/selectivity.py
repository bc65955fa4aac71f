"""Curves over age, for selectivity and maturity."""

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike


def knife_edge(ages: Array, age: ArrayLike) -> Array:
    return jnp.where(ages >= age, 1.0, 0.0)


def logistic(ages: Array, age_at_50_percent: ArrayLike, slope: ArrayLike) -> Array:
    """Porch et al. (2006) eq. 23. The slope is in years: a smaller one is steeper."""
    return jax.nn.sigmoid((ages - age_at_50_percent) / slope)


def dome(ages: Array, peak_age: ArrayLike, cv: ArrayLike) -> Array:
    """Porch et al. (2006) eq. 25: a gamma curve that is 1 at the peak, which need not be a whole age."""
    relative_age = jnp.where(ages > 0, ages, 1.0) / peak_age
    return jnp.where(ages > 0, jnp.exp((1 / cv**2 - 1) * (jnp.log(relative_age) + 1 - relative_age)), 0.0)


def double_logistic(
    ages: Array,
    age_at_50_percent: ArrayLike,
    slope: ArrayLike,
    descending_age: ArrayLike,
    descending_slope: ArrayLike,
) -> Array:
    """A rising curve times a falling one, rescaled so that the most selected age has 1."""
    log_curve = jax.nn.log_sigmoid((ages - age_at_50_percent) / slope) + jax.nn.log_sigmoid(
        (descending_age - ages) / descending_slope
    )
    return jnp.exp(log_curve - log_curve.max())
