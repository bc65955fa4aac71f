"""Series that an extra CV has left with next to no say in the fit."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from sedar.inference.problem import Problem
from sedar.models.protocol import Parameter

_LARGE = 0.25  # an extra CV
_NO_FIT = 0.5  # likewise, at which the model follows a series only to within a factor of 2.5
_LOST = 0.25  # the share of its weight that a series keeps
_CHANCE = 0.01


class Outweighed(NamedTuple):
    series: str
    extra: Parameter
    value: float  # of that extra CV
    by_others: bool  # it fits well, and others that share the extra CV do not


def outweighed(
    problem: Problem, theta: np.ndarray, residuals: Callable[[], np.ndarray]
) -> Iterator[Outweighed]:
    """At these values, whose standardised residuals are [series, year]."""
    setup = problem.setup
    _, cv, used = setup.data.observations
    for prior, value in zip(problem.posterior.priors, theta, strict=True):
        extra = prior.parameter
        for series in extra.widens if value > _LARGE else ():
            row = setup.model.series.index(series)
            if not (points := used[row].sum()):
                continue
            # Weight is the reciprocal of variance.
            stated = np.log1p(cv[row, used[row]] ** 2).mean()
            if stated / (stated + np.log1p(value**2)) > _LOST:
                continue
            squares = (residuals()[row, used[row]] ** 2).sum()
            is_shared = len(extra.widens) > 1
            if (
                is_shared
                and squares < _LOST * points
                and special.chdtr(max(points - 1, 1), squares) < _CHANCE
            ):
                yield Outweighed(series, extra, float(value), by_others=True)
            elif stated and value > _NO_FIT:
                yield Outweighed(series, extra, float(value), by_others=False)
