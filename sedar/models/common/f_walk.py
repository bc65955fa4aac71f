"""Priors on the history of F: its usual level, and a random walk with long tails for changes of rule.

The walk is as in SPiCT (Pedersen and Berg 2017). Under it a catch tends to follow the stock. Without it the
fit drifts to one of two ends: a stock too large to feel its catch, if that is taken as given, or one whose
every fish is caught, if each year's F is free.
"""

import math

import numpy as np

from sedar.biology.arrays import Array, jnp, stats
from sedar.models.common.catches import peak_catch
from sedar.models.protocol import Parameter, Values

F_WALK = "(changes in F)"  # a likelihood term
F_WALK_LABEL = "Changes in F"
F_SD = Parameter("f_sd", "Scale of the yearly changes in log F", 0.2)
USUAL_F = "(usual F)"  # a likelihood term
USUAL_F_LABEL = "Prior on the usual F"
OF_USUAL_F = frozenset({"usual_f_ratio", "usual_f_sd"})
# The intercept and slope of a line through the full assessments of real stocks. See docs/track-record.md.
USUAL_F_LINE = (-0.27, 0.94)
_FIRST_YEARS = 3
_HIGH_F = 2.0  # which takes 86% of the fish in a year
_DEGREES_OF_FREEDOM = 4


def log_density_of_f(f: Array, scale: Array) -> Array:
    """Of log F [year]. The walk starts afresh after a year with no fishing."""
    fished = f > 0
    steps = jnp.diff(jnp.log(jnp.where(fished, f, 1.0)))
    # log F[t] - log F[t - 1] ~ Student's t, and each year has the penalty (F / 2)⁴
    walk = jnp.where(fished[1:] & fished[:-1], stats.t.logpdf(steps, _DEGREES_OF_FREEDOM, scale=scale), 0.0)
    return walk.sum() - ((f / _HIGH_F) ** 4).sum()


def first_catch_share(catch: np.ndarray) -> float:
    """Near 0 for a record that begins with the fishery, and 1 for one that begins at its height.

    >>> first_catch_share(np.array([0, 1, 2, 4, 4, 4, 4, 4]))
    0.25
    """
    return min(float(catch[:_FIRST_YEARS].mean()) / peak_catch(catch), 1.0)


def usual_f_parameters(catch: np.ndarray, by_first_catch: bool) -> list[Parameter]:
    """A record that begins late holds only the years of a grown fishery, whose F tends to be higher."""
    intercept, slope = USUAL_F_LINE
    # log(usual F / F at MSY) = intercept + slope × first catches / peak catches
    ratio = math.exp(intercept + slope * first_catch_share(catch)) if by_first_catch else 1.0
    return [
        Parameter("usual_f_ratio", "Expected usual F over the F at MSY", ratio),
        Parameter("usual_f_sd", "Log SD of the usual F about that", 0.65 if by_first_catch else 0.5),
    ]


def log_density_of_usual_f(f_ratio: Array, catch: Array, values: Values) -> Array:
    """A prior on the level of F: the geometric mean of F over the F at MSY, weighted by each year's catch.

    Chance can explain any index in a stock too large to feel its catch, so data seldom rule that out.
    """
    level = catch @ jnp.log(jnp.where(catch > 0, f_ratio, 1.0)) / catch.sum()
    return stats.norm.logpdf(level, jnp.log(values["usual_f_ratio"]), values["usual_f_sd"])
