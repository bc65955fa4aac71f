"""Curves over age or length, for selectivity and maturity."""

from sedar.biology.arrays import Array, ArrayLike, jnp, special


def logistic(ages: Array, age_at_50_percent: ArrayLike, slope: ArrayLike) -> Array:
    """Porch et al. (2006) eq. 23. The slope is in years: a smaller one is steeper."""
    return special.expit((ages - age_at_50_percent) / slope)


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
    log_rising = -jnp.logaddexp(0.0, (age_at_50_percent - ages) / slope)
    log_falling = -jnp.logaddexp(0.0, (ages - descending_age) / descending_slope)
    log_curve = log_rising + log_falling
    return jnp.exp(log_curve - log_curve.max())


def double_normal(
    sizes: Array,
    peak: ArrayLike,
    plateau_logit: ArrayLike,
    log_ascending: ArrayLike,
    log_descending: ArrayLike,
    first_logit: ArrayLike | None = None,
    last_logit: ArrayLike | None = None,
    height: ArrayLike = 1.0,
) -> Array:
    """Methot and Wetzel (2013): two half-normal limbs, smoothly joined to a plateau, over ages or lengths.

    The plateau is at `height`. A limb with a logit is stretched to end at that proportion.
    """
    shortest = peak + sizes[1] - sizes[0]
    end = shortest + (0.99 * sizes[-1] - shortest) * special.expit(plateau_logit)
    rising = _limb(sizes - peak, log_ascending, first_logit, 0, height)
    falling = _limb(sizes - end, log_descending, last_logit, -1, height)
    past_peak, past_end = (special.expit(20 * x / (1 + jnp.abs(x))) for x in (sizes - peak, sizes - end))
    return jnp.maximum(rising * (1 - past_peak) + past_peak * (height + (falling - height) * past_end), 0.0)


def _limb(
    distances: Array, log_width: ArrayLike, logit: ArrayLike | None, end: int, height: ArrayLike
) -> Array:
    """A limb of no width is a step. Without the small constant its spike would trap samplers."""
    fall = -jnp.expm1(-(distances**2 + 1e-5) / jnp.exp(log_width))
    if logit is None:
        return (1 - fall) * height
    drop = special.expit(-jnp.asarray(logit)) + height - 1
    return -drop * fall / (fall[end] + 1e-12) + height
