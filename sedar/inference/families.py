"""The prior distributions: one row each, with two shape numbers `a` and `b`."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from scipy import stats

from sedar.inference.tfp import probability


def _tfd(name: str) -> Callable[..., Any]:
    return lambda *shape: getattr(probability().distributions, name)(*shape)


class Family(NamedTuple):
    shape: Callable[[float, float, float, float], tuple[float, float]]  # (a, b) of centre, SD and bounds
    density: Callable[[Any, Any], Any]  # the TFP distribution, before truncation
    reference: Callable[[float, float], Any]  # the same in SciPy, for quantiles and the mass within bounds
    spread: bool = True  # whether it takes one
    positive: bool = False
    logarithmic: bool = False  # the density is that of the logarithm
    logit: bool = False  # the parameter is one, and the density is that of its proportion
    top: float = math.inf


def _beta_shape(mean: float, sd: float, lower: float, upper: float) -> tuple[float, float]:
    size = mean * (1 - mean) / sd**2 - 1
    return mean * size, (1 - mean) * size


FAMILIES = {
    "uniform": Family(
        lambda centre, sd, lower, upper: (lower, upper),
        _tfd("Uniform"),
        lambda a, b: stats.uniform(a, b - a),
        spread=False,
    ),
    "log_uniform": Family(
        lambda centre, sd, lower, upper: (math.log(lower), math.log(upper)),
        _tfd("Uniform"),
        lambda a, b: stats.loguniform(math.exp(a), math.exp(b)),
        spread=False,
        positive=True,
        logarithmic=True,
    ),
    "logit_uniform": Family(
        lambda centre, sd, lower, upper: (lower, upper),
        _tfd("Uniform"),
        lambda a, b: stats.logistic(),
        spread=False,
        logit=True,
    ),
    "normal": Family(lambda centre, sd, lower, upper: (centre, sd), _tfd("Normal"), stats.norm),
    "half_normal": Family(
        lambda centre, sd, lower, upper: (0.0, sd),
        lambda a, b: _tfd("HalfNormal")(b),
        stats.halfnorm,
        positive=True,
    ),
    "lognormal": Family(
        lambda median, log_sd, lower, upper: (math.log(median), log_sd),
        _tfd("Normal"),
        lambda a, b: stats.lognorm(b, scale=math.exp(a)),
        positive=True,
        logarithmic=True,
    ),
    "gamma": Family(
        lambda mean, sd, lower, upper: ((mean / sd) ** 2, mean / sd**2),
        _tfd("Gamma"),
        lambda a, b: stats.gamma(a, scale=1 / b),
        positive=True,
    ),
    "beta": Family(_beta_shape, _tfd("Beta"), stats.beta, positive=True, top=1.0),
}
