"""Draws of the parameters from a normal approximation at the mode, each of them a possible stock.

The normal is on the scale of the search, cut off at the bounds, with parameters on a bound held there. Where
importance weights can correct it to the posterior, as they can with few parameters, they do. Weights that
rest on a few draws would only narrow the intervals, so the draws are then left as they are.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from sedar.inference.coordinates import Coordinates, by_name
from sedar.inference.optimiser import Mode
from sedar.inference.posterior import Objective, Posterior
from sedar.inference.problem import Problem
from sedar.inference.weights import effective_size, resampled

_ROUNDS = 20  # of proposals, at the most
_LEAST_SHARE = 0.02  # of the proposals, that their weights must be worth
_WIDER = 1.25  # than the normal, for proposals that will be weighted
_TRIED = 200  # draws, whose status is compared with the mode's
_STEP = 1e-4  # in standard errors
_SHORTFALL = 2.0  # standard errors of an exact catch

Residuals = Callable[[np.ndarray], np.ndarray]  # [draw, series, year], for values [draw, free]
Quantities = Callable[[np.ndarray], np.ndarray]  # [draw, quantity], likewise


def draws(
    problem: Problem, mode: Mode, count: int, residuals: Residuals, status: Quantities | None = None
) -> np.ndarray:
    """[draw, free]. With no curvature, or no possible stock near the mode, all are the mode.

    So they are if the `status` of unweighted draws lies all to one side of the mode's. That happens where a
    stock was once barely able to supply its catch, so that a little more recruitment changes its course.
    """
    posterior, setup = problem.posterior, problem.setup
    if mode.covariance is None or not mode.covariance.any():
        return np.tile(mode.theta, (count, 1))
    normal, objective = _Normal(posterior, mode, problem.config.seed), Objective(posterior)
    theta, log_weights = np.zeros((0, len(mode.theta))), np.zeros(0)
    for _ in range(_ROUNDS):
        proposed, log_density = normal.propose(count, _WIDER)
        theta = np.vstack([theta, proposed])
        log_weights = np.append(log_weights, -objective(proposed)[:, 0] - log_density)
        size = effective_size(log_weights)
        if size >= count or size < max(_LEAST_SHARE * len(theta), 10):
            break
    if size >= count / 4:
        return theta[resampled(log_weights, count)]

    kept = np.zeros((0, len(mode.theta)))
    for _ in range(_ROUNDS):
        proposed = normal.propose(count, 1.0)[0]
        proposed = proposed[np.isfinite(objective(proposed)[:, 0])]
        if setup.exact_catch and len(proposed):
            missed = np.abs(residuals(proposed)) * setup.rows(setup.series.catch)
            proposed = proposed[missed.max(axis=(1, 2)) < _SHORTFALL]
        kept = np.vstack([kept, proposed])
        if len(kept) >= count:
            break
    if not len(kept) or (status and not _surround(status(np.vstack([mode.theta, kept[:_TRIED]])))):
        return np.tile(mode.theta, (count, 1))
    return kept[np.arange(count) % len(kept)]


def _surround(values: np.ndarray) -> bool:
    """Whether the first row lies within the 95% intervals of the others."""
    lower, upper = np.quantile(values[1:], [0.025, 0.975], axis=0, method="nearest")
    return not ((values[0] < lower) | (values[0] > upper)).any()


class _Normal:
    def __init__(self, posterior: Posterior, mode: Mode, seed: int) -> None:
        assert mode.covariance is not None
        self.box, self.mode, self.random = Coordinates(posterior), mode, np.random.default_rng([seed, 2])
        self.inner = np.array([i for i in by_name(posterior) if mode.covariance[i, i] > 0])
        slope = self.box.slope(mode.theta)[self.inner]
        self.root = np.linalg.cholesky(
            mode.covariance[np.ix_(self.inner, self.inner)] / np.outer(slope, slope)
        )

    def propose(self, count: int, width: float) -> tuple[np.ndarray, np.ndarray]:
        """Values and their log densities, each parameter drawn within its bounds given those before it."""
        box, centre, root = self.box, self.box.of(self.mode.theta), width * self.root
        half = self.random.uniform(1e-9, 1 - 1e-9, (len(root), -(-count // 2)))
        chances = np.hstack([half, 1 - half])[:, :count]  # Mirrored pairs steady the median.
        x, scores, log_density = np.tile(centre, (count, 1)), np.zeros(chances.shape), np.zeros(count)
        for row, position in enumerate(self.inner):
            mean, sd = centre[position] + root[row, :row] @ scores[:row], root[row, row]
            low, high = (special.ndtr((end[position] - mean) / sd) for end in (box.lower, box.upper))
            scores[row] = np.clip(special.ndtri(low + chances[row] * (high - low)), -8, 8)
            x[:, position] = np.clip(mean + sd * scores[row], box.lower[position], box.upper[position])
            log_density -= scores[row] ** 2 / 2 + np.log(np.maximum(high - low, 1e-300))
        theta = np.tile(self.mode.theta, (count, 1))
        theta[:, self.inner] = box.theta(x)[:, self.inner]
        return theta, log_density


def standard_errors(mode: Mode, quantities: Quantities) -> np.ndarray:
    """By the delta method, as AD Model Builder gives them, for a function of values [point, free]."""
    assert mode.covariance is not None
    inner = np.diag(mode.covariance) > 0
    steps = np.zeros((inner.sum(), len(mode.theta)))
    steps[:, inner] = _STEP * np.linalg.cholesky(mode.covariance[np.ix_(inner, inner)]).T
    differences = quantities(mode.theta + steps) - quantities(mode.theta - steps)
    return np.linalg.norm(differences, axis=0) / (2 * _STEP)
