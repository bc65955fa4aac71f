"""Where searches for the mode begin."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sedar.inference.coordinates import Coordinates, by_name
from sedar.inference.optimiser import Optimiser
from sedar.inference.posterior import Objective, Posterior
from sedar.inference.prior_draws import taking_the_catch
from sedar.inference.problem import Problem

_TAIL = 0.05  # of each prior, in which no search starts
_ANNUAL_JITTER = 0.07  # in prior SDs. More in a year's value, such as its F, only makes a start wild
_CANDIDATES = 8  # for each start that must take the catch
_MET = 0.05  # in prior SDs
_GRID, _ZOOMS = 18, 5
_CLIFF = 500.0  # a rise in the objective


class Start(NamedTuple):
    theta: np.ndarray
    route: int  # starts that have already met share one, and together test no more than one does


def independent_starts(problem: Problem, count: int) -> list[Start]:
    """Where the catch binds the fit tightly, a third go by way of looser data, and the rest go directly."""
    posterior, seed = problem.posterior, problem.config.seed
    if not problem.setup.inference.looser_data:
        return [Start(theta, route) for route, theta in enumerate(starting_points(posterior, count, seed))]
    loosened = by_looser_data(problem, starting_points(posterior, -(-count // 3), seed))
    direct = direct_starts(problem, count - len(loosened))
    return loosened + [Start(theta, route) for route, theta in enumerate(direct, len(loosened))]


def starting_points(posterior: Posterior, count: int, seed: int) -> list[np.ndarray]:
    """The priors' starts or centres, then a Latin hypercube over the priors."""
    box = Coordinates(posterior)
    centre = box.inside(box.of(np.array([prior.first_guess for prior in posterior.priors])), 0.05)
    points = [box.theta(centre)]
    if count == 1:
        return points
    objective = Objective(posterior)
    for x in _hypercube(posterior, count - 1, np.random.default_rng(seed)):
        nearer = (box.theta(centre + (x - centre) / 2**halvings) for halvings in range(6))
        points.append(next((theta for theta in nearer if np.isfinite(objective(theta)).all()), box.theta(x)))
    return points


def _hypercube(posterior: Posterior, count: int, random: np.random.Generator) -> np.ndarray:
    """[point, free], in the coordinates of the search."""
    box = Coordinates(posterior)
    theta = np.tile([float(prior.centre) for prior in posterior.priors], (count, 1))
    jitter = np.zeros(theta.shape)
    for position in by_name(posterior):
        if (prior := posterior.priors[position]).parameter.years:
            jitter[:, position] = random.normal(0, _ANNUAL_JITTER, count)
        else:
            shares = (random.permutation(count) + random.random(count)) / max(count, 1)
            theta[:, position] = prior.quantile(_TAIL + (1 - 2 * _TAIL) * shares)
    return box.inside(box.of(theta) + jitter, 0.01)


def by_looser_data(problem: Problem, points: Sequence[np.ndarray]) -> list[Start]:
    """Each point brought near the mode of the model's `looser_data`.

    Those can drive every start onto a bound that is a trap, such as an extra CV of 0. So in every other
    start, a parameter that ends on a bound goes back to where it began.
    """
    posterior, ends = problem.posterior, list(points)
    for data in problem.setup.inference.looser_data:
        ends = list(map(Optimiser(posterior.with_data(data)).approach, ends))
    box, objective, starts = Coordinates(posterior), Objective(posterior), []
    places = box.inside(box.of(np.array(ends)))
    for position, (point, end, place) in enumerate(zip(points, ends, places, strict=True)):
        freed = np.where(box.side(place) == 0, end, point)
        route = int(np.argmax(np.abs(places - place).max(axis=1) < _MET))
        starts.append(
            Start(freed if position % 2 == 0 and np.isfinite(objective(freed)).all() else end, route)
        )
    return starts


def direct_starts(problem: Problem, count: int) -> list[np.ndarray]:
    """Stocks that take the catch. Each is the best of a few points of its own, spread over the priors."""
    posterior, setup = problem.posterior, problem.setup
    box, objective = Coordinates(posterior), Objective(posterior)
    random, starts = np.random.default_rng([problem.config.seed, 8]), []
    leading = [posterior.names.index(name) for name in setup.inference.leading if name in posterior.names]
    is_leading = np.isin(np.arange(len(posterior.names)), leading)

    def best_of(points: np.ndarray) -> np.ndarray:
        if leading and setup.exact_catch:
            points = np.array([_beside_collapse(box, objective, x, leading[0]) for x in points])
        candidates = taking_the_catch(posterior, box.theta(points))[0]
        return candidates[_values(objective, candidates).argmin()]

    for _ in range(count):
        points = _hypercube(posterior, _CANDIDATES, random)
        start = best_of(points)
        if len(leading) > 1 and setup.exact_catch:
            # Chance values of the rest, such as the size of the errors, hide which stock fits best.
            rest = Optimiser(posterior, held=is_leading).approach(start)
            start = best_of(np.where(is_leading, points, box.of(rest)))
        starts.append(start)
    return starts


def _beside_collapse(box: Coordinates, objective: Objective, x: np.ndarray, scale: int) -> np.ndarray:
    """The best point along one parameter, on grids that close in on the least stock that supplies the catch.

    The last depletion runs through most of its range within a hair of that cliff, so the best fit can be a
    ridge there that no search from afar would meet.
    """
    low, high = np.clip([x[scale] - 6, x[scale] + 6], box.lower[scale], box.upper[scale])
    best, least = x, np.inf
    for _ in range(_ZOOMS):
        points = np.tile(x, (_GRID, 1))
        points[:, scale] = np.linspace(low, high, _GRID)
        values = _values(objective, box.theta(points))
        if values.min() < least:
            best, least = points[values.argmin()], values.min()
        edge = int(np.argmax(values < least + _CLIFF))
        if edge == 0:
            break
        low, high = points[edge - 1, scale], points[min(edge + 1, _GRID - 1), scale]
    return best


def _values(objective: Objective, thetas: np.ndarray) -> np.ndarray:
    both = objective(thetas)
    return np.where(np.isfinite(both).all(axis=1), both[:, 0], np.inf)
