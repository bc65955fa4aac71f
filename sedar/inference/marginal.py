"""The best fit with the annual values integrated out by Laplace's method, as in TMB (Kristensen et al. 2016).

The joint mode also chooses every year's deviation, and so favours whatever lets small deviations do much,
such as a high F. The posterior counts how many sets of deviations fit. To second order that adds half the log
determinant of their Hessian to the objective, and the minimum then lies near the posterior median.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import linalg

from sedar.inference.descent import bfgs, hessian, inverse_of
from sedar.inference.optimiser import Mode, Optimiser
from sedar.inference.posterior import Posterior

_TOLERANCE = 0.02  # of the gradient, for one prior SD
_INNER_TOLERANCE = 1e-4
_NOISE = 1e-3  # in the objective, since its determinant is by differences
_NEAR = 0.1  # posterior SDs from the minimum
_STEP = 0.004  # in SDs, for third derivatives
_STEPS, _FEW_STEPS = 40, 3
_FAR = 1.0  # a fall in the objective over those few steps
_LEAST_ROOM = 0.1  # the share of the way to a bound that one step must leave
_OFF_BOUND = 0.05  # prior SDs
_LEVEL_AT_BOUNDS = ("uniform", "normal", "half_normal")  # priors that do not keep a mode off them


def can_integrate(posterior: Posterior) -> bool:
    annual = [bool(prior.parameter.years) for prior in posterior.priors]
    return any(annual) and not all(annual) and posterior.structure.model.smooth


def marginal_mode(posterior: Posterior, start: np.ndarray, held: np.ndarray | None = None) -> Mode | None:
    """The one nearest `start`, with the annual values that fit best there. None if none is found."""
    search = _Search(Optimiser(posterior, held), start)
    if search.best is None:
        return None
    for _ in range(_STEPS):  # From afar, the curvature changes faster than BFGS can learn it.
        if search.descend(_FEW_STEPS) < _FAR:
            break
    for _ in range(3):
        gain = search.descend(_STEPS)
        if (mode := search.mode()) or gain <= 0:
            break
    return mode and replace(mode, theta=np.where(search.optimiser.held, start, mode.theta))


class _Point(NamedTuple):
    """In the coordinates of the search."""

    x: np.ndarray  # [free]
    value: float
    gradient: np.ndarray  # [outer]
    root: np.ndarray  # [inner, inner], of the annual values' covariance
    response: np.ndarray  # [inner, outer]: how their best fit moves with the others


class _Search:
    """The annual values are `inner`, and the other free parameters `outer`."""

    def __init__(self, optimiser: Optimiser, start: np.ndarray) -> None:
        self.optimiser, self.box, priors = optimiser, optimiser.coordinates, optimiser.posterior.priors
        annual = np.array([bool(prior.parameter.years) for prior in priors])
        self.inner, self.outer = annual & ~optimiser.held, ~annual & ~optimiser.held
        self.flat = np.array([prior.family in _LEVEL_AT_BOUNDS for prior in priors])[self.outer]
        x = self.box.inside(self.box.of(start))
        x[self.outer] = np.where(self.flat, self.box.inside(x, _OFF_BOUND)[self.outer], x[self.outer])
        self.best = self._at(x, None)

    def descend(self, steps: int) -> float:
        """From the curvature at the best point so far. Gives the fall in the objective."""
        assert self.best is not None
        first, lower, upper = self.best, self.box.lower[self.outer], self.box.upper[self.outer]
        if np.abs(first.gradient).max(initial=0.0) >= _TOLERANCE:
            inverse = inverse_of(self.curvature())[0]
            bfgs(self.evaluate, first.x[self.outer], inverse, lower, upper, _TOLERANCE, steps, _NOISE)
        return first.value - self.best.value

    def evaluate(self, outer: np.ndarray) -> tuple[float, np.ndarray]:
        assert self.best is not None
        x = self.best.x.copy()
        x[self.inner] += self.best.response @ (outer - x[self.outer])
        x[self.outer] = outer
        if np.array_equal(x, self.best.x):
            return self.best.value, self.best.gradient
        # Right beside a bound the logit is so steep that the search would need many steps to leave.
        too_near = (self._room(x) < _LEAST_ROOM * self._room(self.best.x)).any()
        point = None if too_near else self._at(self.box.inside(x), self.best.root @ self.best.root.T)
        if point is None:
            return np.inf, np.zeros(len(outer))
        if point.value <= self.best.value + _NOISE:
            self.best = point
        return point.value, point.gradient

    def curvature(self) -> np.ndarray:
        """[outer, outer], without that of the determinant. It is enough to choose a step."""
        assert self.best is not None
        x, steps = self.best.x, np.eye(len(self.outer))[self.outer]
        steps[:, self.inner] = self.best.response.T
        ahead, behind = np.split(self.optimiser.gradients(np.vstack([x + 1e-6 * steps, x - 1e-6 * steps])), 2)
        matrix = (ahead - behind) / 2e-6 @ steps.T
        return (matrix + matrix.T) / 2 + np.diag((self._room(x) ** -2.0).sum(axis=0))

    def mode(self) -> Mode | None:
        assert self.best is not None
        x, value, gradient, root, response = self.best
        bound = self.box.side(x)
        free = bound[self.outer] * gradient >= 0
        inverse = np.zeros((len(free), len(free)))
        inverse[np.ix_(free, free)] = inverse_of(self.curvature()[np.ix_(free, free)])[0]
        if gradient @ inverse @ gradient > _NEAR**2:
            return None
        spread = np.eye(len(x))[:, self.outer]
        spread[self.inner] = response
        covariance = spread @ inverse @ spread.T
        covariance[np.ix_(self.inner, self.inner)] += root @ root.T
        theta = self.box.theta(x)
        slope = self.box.slope(theta)
        # It has passed its own test of the gradient, which a determinant by differences makes a looser one.
        return Mode(theta, value, 0.0, bound, covariance * np.outer(slope, slope))

    def _at(self, x: np.ndarray, covariance: np.ndarray | None) -> _Point | None:
        inner, gradients = self.inner, self.optimiser.gradients
        if (fitted := self._fit_inner(x, covariance)) is None:
            return None
        x, steps = fitted, np.eye(len(x))[inner]
        value, gradient = self.optimiser.evaluate(x)
        rows = (gradients(x + 1e-7 * steps) - gradient) / 1e-7
        try:
            factor = linalg.cholesky((rows[:, inner] + rows[:, inner].T) / 2)
        except linalg.LinAlgError:
            return None
        root = linalg.solve_triangular(factor, np.eye(len(factor)))
        response = -root @ (root.T @ rows[:, self.outer])
        # The gradient of the log determinant is the sum of the gradient's second derivatives along the root.
        steps[:, inner] = _STEP * root.T
        beyond_linear = gradients(x + steps) - gradient - steps[:, inner] @ rows
        total, room = gradient + beyond_linear.sum(axis=0) / _STEP**2, self._room(x)
        return _Point(
            x,
            value + np.log(np.diag(factor)).sum() - np.log(room[np.isfinite(room)]).sum(),
            total[self.outer] + total[inner] @ response - 1 / room[0] + 1 / room[1],
            root,
            response,
        )

    def _room(self, x: np.ndarray) -> np.ndarray:
        """[2, outer]: the distance to each bound at which the prior is level, and else infinite.

        Its logarithm puts the search on the logit scale, where a mode is near the median and not on a bound.
        """
        room = np.array([x - self.box.lower, self.box.upper - x])[:, self.outer]
        return np.where(self.flat, np.maximum(room, 1e-12), np.inf)

    def _fit_inner(self, x: np.ndarray, covariance: np.ndarray | None) -> np.ndarray | None:
        inner, x = self.inner, x.copy()

        def evaluate(own: np.ndarray) -> tuple[float, np.ndarray]:
            x[inner] = own
            value, gradient = self.optimiser.evaluate(x)
            return value, gradient[inner]

        own, lower, upper = x[inner], self.box.lower[inner], self.box.upper[inner]
        if not np.isfinite(evaluate(own)[0]):
            return None
        for _ in range(5):
            if covariance is None:
                covariance = inverse_of(hessian(self.optimiser.gradients, x, inner, rough=True))[0]
            own, covariance = bfgs(evaluate, own, covariance, lower, upper, _INNER_TOLERANCE, _STEPS), None
            if np.abs(evaluate(own)[1]).max() < 10 * _INNER_TOLERANCE:
                return x
        return None
