"""Whether the fitted observations bear on the status: its posterior beside what priors and catch give."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sedar.inference.prior_draws import PriorDraws, prior_draws, sampled_prior_draws
from sedar.inference.problem import Problem
from sedar.inference.weights import effective_size, resampled

_ROUND = 250  # draws of the priors
_MOST_VALUES = 500_000  # draws times free parameters, since a larger model takes longer for each
_WANTED, _USABLE = 150, 30  # effective sizes
_FIRST_LOOK, _CLOSER_LOOK = 100, 1000  # draws whose status is worked out
_PLAIN = 0.6  # a distance that a first look cannot have got by chance
_GONE = 0.05  # SSB over MSST. Any data at all rule out a stock that is gone, and that shows nothing

# For values [draw, free], an array [draw, stock, 2] of SSB / MSST and F / MFMT. The first stock is the whole.
Ratios = Callable[[np.ndarray], np.ndarray]


class Information(NamedTuple):
    distance: np.ndarray  # [stock, 2]: 0 if the observations leave a ratio as it was, and at most 1
    indifferent: bool  # the observations hardly prefer any stock that the priors allow to any other


def distance(first: np.ndarray, second: np.ndarray) -> float:
    """Kuiper's: the most by which the two samples differ in the probability of any interval.

    >>> distance(np.arange(100), np.arange(25, 75))
    0.5
    """
    points = np.concatenate([first, second])
    below = [np.searchsorted(np.sort(own), points, "right") / len(own) for own in (first, second)]
    return float(np.ptp(np.append(below[0] - below[1], 0.0)))


def without_observations(problem: Problem) -> PriorDraws:
    """Enough draws to show the priors and the catch and, if weights can, the posterior too."""
    if problem.setup.inference.has_states:
        return sampled_prior_draws(problem)
    random = np.random.default_rng([problem.config.seed, 7])
    most = _MOST_VALUES / len(problem.posterior.names)
    rounds, log_weights = [], np.zeros(0)
    while True:
        rounds.append(prior_draws(problem, _ROUND, random))
        log_weights = np.append(log_weights, rounds[-1].weighted_by(problem.posterior))
        draws = PriorDraws(*map(np.concatenate, zip(*rounds, strict=True)))
        before, after = effective_size(draws.log_weights), effective_size(log_weights)
        within_reach = 3 < after < _WANTED
        if len(log_weights) >= min(most, 40 * _ROUND) or (before >= _WANTED and not within_reach):
            return draws


def information(
    problem: Problem, prior: PriorDraws, theta: np.ndarray, ratios: Ratios, prior_ratios: Ratios | None = None
) -> Information | None:
    """`theta` holds the run's own draws. None if the priors and the catch could not be sampled.

    `prior_ratios` is for the prior's draws, where other runs have already worked theirs out.

    Weak data leave a sampler lost and a mode arbitrary, but then the prior's draws, weighted by the
    likelihood, are a good sample of the posterior. So both are compared, and the nearer counts.
    """
    size = effective_size(prior.log_weights)
    if size < _USABLE:
        return None
    log_weights = prior.weighted_by(problem.posterior)
    weighted_size = effective_size(log_weights)
    for count in (_FIRST_LOOK, _CLOSER_LOOK):
        samples = [theta[np.linspace(0, len(theta) - 1, min(count, len(theta))).astype(int)]]
        if weighted_size >= _USABLE:
            samples.append(prior.theta[resampled(log_weights, count)])
        before = _of_distinct(prior_ratios or ratios, prior.theta[resampled(prior.log_weights, count)])
        found = np.min([_distances(before, _of_distinct(ratios, own)) for own in samples], axis=0)
        if found.min() > _PLAIN:
            break
    return Information(found, indifferent=weighted_size > size / 2)


def _of_distinct(ratios: Ratios, theta: np.ndarray) -> np.ndarray:
    distinct, positions = np.unique(theta, axis=0, return_inverse=True)
    return ratios(distinct)[positions.ravel()]


def _distances(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """[stock, 2]. Where the posterior itself has the stock gone, no draw is set aside."""
    found = np.zeros(before.shape[1:])
    for stock in range(len(found)):
        first, second = before[:, stock], after[:, stock]
        left = first[:, 0] > _GONE, second[:, 0] > _GONE
        if min(own.mean() for own in left) > 0.1:
            first, second = first[left[0]], second[left[1]]
        found[stock] = [distance(first[:, ratio], second[:, ratio]) for ratio in range(2)]
    return found
