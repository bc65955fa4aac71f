"""What moving a bound would do to the answer, found by following the fit beyond it."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sedar.inference.families import FAMILIES
from sedar.inference.mode import refit
from sedar.inference.optimiser import Mode
from sedar.inference.posterior import Objective, Posterior
from sedar.inference.priors import ResolvedPrior
from sedar.inference.problem import Problem

# The status, and what scales a catch limit.
ANSWERS = ("msst_ratio", "f_ratio", "ssb_current", "mfmt")
_MOVE = 5.0  # times, for a positive bound. Any other moves by the width of its prior
_MOVES = 3
_FINEST_STEP = 1 / 64  # of one move
_RULED_OUT = 6.0  # a rise in the objective
_OUT_OF_REACH = 6.0  # standard errors from the mode
_TIE = 0.01  # in the objective
_QUANTILES = (0.5, 0.05, 0.95)

Estimates = Mapping[str, np.ndarray]  # each [draw]


class Fitted(NamedTuple):
    problem: Problem
    mode: Mode
    theta: np.ndarray  # [draw, free]
    draws: Estimates
    sampled: bool
    estimates_at: Callable[[np.ndarray], Estimates]  # for values [point, free]


class Effect(NamedTuple):
    """Changes are the largest among `ANSWERS`, on the log scale."""

    centre: float = 0.0
    interval: float = 0.0  # in either end of the 90% interval
    other_verdict: bool = False
    far_enough: float | None = None  # a bound short of which the data stop the parameter, if there is one


def effect_of_moving(fitted: Fitted, position: int, side: int) -> Effect:
    """Of the lower (-1) or upper (1) bound of the free parameter at this position.

    A profile beyond the bound, joined to the draws where they end, gives the posterior without that bound.
    """
    prior, draws = fitted.problem.posterior.priors[position], fitted.theta[:, position]
    bound = prior.upper if side > 0 else prior.lower
    on_scale = np.log if FAMILIES[prior.family].logarithmic else np.asarray
    gaps = np.abs(on_scale(draws) - on_scale(bound))
    sd = float(gaps.std()) if np.ptp(draws) else 0.0
    slab = sd / 4
    if sd and gaps.min() > (slab if fitted.sampled else _OUT_OF_REACH * sd):
        return Effect()
    if _moved(prior, side, _MOVES) == bound:  # The model itself ends there.
        return Effect()

    moves, thetas, rises = map(np.array, zip(*_profile(fitted, position, side), strict=True))
    possible = np.isfinite(rises)
    if not possible[0]:
        return Effect()
    stops = not rises[-1] < rises[possible].min() + _RULED_OUT
    far_enough = _moved(prior, side, max(math.ceil(moves[-1]), 1)) if stops else None
    thetas = thetas[possible]
    rises = rises[possible]
    if sd:
        at_bound = np.mean(gaps <= slab) / slab if fitted.sampled else _normal_density(rises[0], sd)
        steps = np.abs(np.diff(on_scale(thetas[:, position])))
        widths = (np.append(steps, 0) + np.append(0, steps)) / 2
        beyond = at_bound * widths * np.exp(np.minimum(rises[0] - rises, 100))
        weights = np.append(np.full(len(draws), 1 / len(draws)), beyond)
    else:  # The answer is that at the best fit, and of fits that are as good, the farthest counts.
        best = np.argmin(rises - _TIE * np.arange(len(rises)))
        if rises[best] > 1:
            return Effect()
        weights = np.append(np.zeros(len(draws)), np.arange(len(rises)) == best)
    outside = fitted.estimates_at(thetas)
    inside = fitted.draws if sd else fitted.estimates_at(fitted.mode.theta[None])
    before = np.array([np.quantile(inside[name], _QUANTILES, method="inverted_cdf") for name in ANSWERS])
    joined = [np.append(fitted.draws[name], outside[name]) for name in ANSWERS]
    after = np.array(
        [np.quantile(each, _QUANTILES, method="inverted_cdf", weights=weights) for each in joined]
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        change = np.nan_to_num(np.abs(np.log(after / before)))
    other_verdict = ((before[:2, 0] > 1) != (after[:2, 0] > 1)).any()
    return Effect(float(change[:, 0].max()), float(change[:, 1:].max()), bool(other_verdict), far_enough)


def _normal_density(rise: float, sd: float) -> float:
    """Where the objective is this far above the mode's."""
    return math.exp(-max(rise, 0.0)) / (math.sqrt(2 * math.pi) * sd)


def _moved(prior: ResolvedPrior, side: int, moves: float) -> float:
    """The bound after so many moves, as far as the model is defined."""
    bound, parameter = prior.upper if side > 0 else prior.lower, prior.parameter
    if prior.lower >= 0 and parameter.lower >= 0:
        moved = bound * _MOVE ** (side * moves)
    else:
        moved = bound + side * moves * float(np.ptp(prior.quantile([0.01, 0.99])))
    end = min(parameter.upper, FAMILIES[prior.family].top) if side > 0 else parameter.lower
    if math.isfinite(end):
        end += 0.001 * (bound - end)
    return min(moved, end) if side > 0 else max(moved, end)


def _profile(fitted: Fitted, position: int, side: int) -> Iterator[tuple[float, np.ndarray, float]]:
    """From the bound outward: the moves made, the best values there, and the objective's rise from the mode.

    It ends where the data rule out going on.
    """
    prior, theta = fitted.problem.posterior.priors[position], fitted.mode.theta
    posterior = _widened(fitted.problem, prior.parameter.name, side)
    at_mode = float(Objective(posterior)(theta)[0])
    held = np.arange(len(theta)) == position
    moves, least = 0.0, math.inf
    while True:
        start = np.where(held, _moved(prior, side, moves), theta)
        found = refit(posterior, [start], held, proof="none")
        rise = found.objective - at_mode
        theta = found.theta
        yield moves, theta, rise
        least = min(least, rise)
        if not rise < least + _RULED_OUT or _moved(prior, side, moves) == _moved(prior, side, _MOVES):
            return
        moves = min(max(2 * moves, _FINEST_STEP), moves + 1 / 2, _MOVES)


def _widened(problem: Problem, name: str, side: int) -> Posterior:
    """The other flat priors on the scale give way too, or a larger stock would only meet the bound on F."""
    priors = {prior.parameter.name: prior for prior in problem.priors}
    priors[name] = _wider(priors[name], side)
    for other in set(problem.setup.inference.leading) & set(problem.posterior.names) - {name}:
        if not FAMILIES[priors[other].family].spread:
            priors[other] = _wider(_wider(priors[other], -1), 1)
    posterior = Posterior.of(problem.setup.model, problem.setup.data, list(priors.values()))
    return posterior.laid_out_as(problem.posterior)


def _wider(prior: ResolvedPrior, side: int) -> ResolvedPrior:
    bound = _moved(prior, side, _MOVES + 1)
    family = FAMILIES[prior.family]
    wider = replace(prior, upper=bound) if side > 0 else replace(prior, lower=bound)
    if family.spread:
        return wider
    return replace(wider, shape=family.shape(wider.centre, 0.0, wider.lower, wider.upper))
