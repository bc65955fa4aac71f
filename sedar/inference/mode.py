"""The posterior mode from several starts, with its curvature.

The search keeps bounds as bounds (L-BFGS-B, then projected Newton steps). Transforming them away would
leave a parameter that belongs on a bound drifting along a flat tail, where it looks like any stalled search.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import jax
import numpy as np
from scipy import linalg, optimize

from sedar.errors import SedarError
from sedar.inference.families import FAMILIES
from sedar.inference.posterior import Posterior, objective_and_gradient
from sedar.inference.problem import Problem
from sedar.models.protocol import BestFit, Data
from sedar.progress import Tick, no_tick

GRADIENT_TOLERANCE = 1e-4  # change in the objective for one prior SD of a parameter
_ON_BOUND = 1e-4  # in prior SDs
_SAME_OBJECTIVE = 1e-4
_NEWTON_STEPS = 20
_JITTER = 0.7  # in prior SDs


@dataclass(frozen=True)
class Mode:
    theta: np.ndarray
    objective: float
    max_gradient: float  # projected onto the bounds
    bound: np.ndarray  # -1 on the lower bound, 1 on the upper, else 0
    covariance: np.ndarray | None  # 0 for parameters on bounds; None if the Hessian is not positive definite
    starts: int = 1  # how many searches ended here
    on_kink: bool = False  # it then has no gradient or Hessian, and has converged if separate starts agree

    @property
    def converged(self) -> bool:
        if self.on_kink:
            return self.starts > 1
        return self.max_gradient < GRADIENT_TOLERANCE and self.covariance is not None


@dataclass(frozen=True)
class Search:
    best: Mode
    modes: list[Mode]  # distinct and converged, the best first
    starts: int


class Coordinates:
    """Parameters in units of their prior's spread, as logarithms where the prior is on that scale."""

    def __init__(self, posterior: Posterior) -> None:
        priors = posterior.priors
        self.logarithmic = np.array([FAMILIES[prior.family].logarithmic for prior in priors])
        low, high = np.array([prior.middle for prior in priors]).T
        self.scale = np.ones(len(priors))
        self.scale = (self.of(high) - self.of(low)) / 2
        # Just inside, since a density or the model may be undefined on the bound itself.
        self.lower = self.of(posterior.arguments.lower) + 1e-9
        self.upper = self.of(posterior.arguments.upper) - 1e-9

    def of(self, theta: np.ndarray) -> np.ndarray:
        with np.errstate(divide="ignore"):
            return (
                np.where(self.logarithmic, np.log(np.where(self.logarithmic, theta, 1.0)), theta) / self.scale
            )

    def theta(self, x: np.ndarray) -> np.ndarray:
        scaled = x * self.scale
        return np.where(self.logarithmic, np.exp(np.minimum(scaled, 700.0)), scaled)

    def slope(self, theta: np.ndarray) -> np.ndarray:
        return np.where(self.logarithmic, theta, 1.0) * self.scale

    def side(self, x: np.ndarray) -> np.ndarray:
        """-1 on the lower bound, 1 on the upper, else 0."""
        return (self.upper - x < _ON_BOUND).astype(int) - (x - self.lower < _ON_BOUND)

    def inside(self, x: np.ndarray, margin: float = 0.0) -> np.ndarray:
        return np.clip(x, self.lower + margin, self.upper - margin)


def find_modes(
    posterior: Posterior, starts: int, seed: int, tick: Tick = no_tick, easier: Sequence[Data] = ()
) -> Search:
    return search_from(
        posterior, approached(posterior, starting_points(posterior, starts, seed), easier), tick
    )


def approached(posterior: Posterior, points: list[np.ndarray], easier: Sequence[Data]) -> list[np.ndarray]:
    """Each point brought near the mode of the `easier` data, in turn."""
    for data in easier:
        points = list(map(_Optimiser(posterior.with_data(data)).approach, points))
    return points


def refit(posterior: Posterior, starts: Sequence[np.ndarray], held: np.ndarray | None = None) -> Mode:
    """The best mode only, with `held` parameters kept at their first start's values."""
    optimiser = _Optimiser(posterior, held)
    if not posterior.structure.model.smooth:
        starts = [*starts, *starting_points(posterior, 4, seed=0)]
        return _search(optimiser, [np.where(optimiser.held, starts[0], start) for start in starts]).best
    ends = [optimiser.approach(np.where(optimiser.held, starts[0], start)) for start in starts]
    best = min(ends, key=lambda end: optimiser.evaluate(optimiser.coordinates.of(end))[0])
    return optimiser.descend(best, is_near=True) or Mode(best, np.inf, np.inf, np.zeros(len(best), int), None)


def refuse_fault(problem: Problem, mode: Mode, expected: Callable[[], np.ndarray]) -> None:
    """Raises the model's own explanation if its best fit is no fit at all."""
    if problem.setup.fault:
        on_upper_bound = {
            name for name, side in zip(problem.posterior.names, mode.bound, strict=True) if side > 0
        }
        if fault := problem.setup.fault(
            BestFit(problem.posterior.named(mode.theta), expected(), on_upper_bound)
        ):
            raise SedarError(fault)


def starting_points(posterior: Posterior, starts: int, seed: int) -> list[np.ndarray]:
    """The priors' centres, then random points around them."""
    coordinates = Coordinates(posterior)
    centre = coordinates.inside(coordinates.of(np.array([prior.centre for prior in posterior.priors])), 0.05)
    jitter = np.random.default_rng(seed).normal(0, _JITTER, (starts - 1, len(centre)))
    # Jitter in a year's value, such as its F, only makes a start wild.
    jitter *= np.array([0.1 if prior.parameter.years else 1.0 for prior in posterior.priors])
    optimiser, points = _Optimiser(posterior), [centre]
    for offset in jitter:
        nearer = (coordinates.inside(centre + offset / 2**halvings, 0.05) for halvings in range(6))
        points.append(next((x for x in nearer if np.isfinite(optimiser.evaluate(x)[0])), centre + offset))
    return [coordinates.theta(point) for point in points]


def search_from(posterior: Posterior, starts: Sequence[np.ndarray], tick: Tick = no_tick) -> Search:
    return _search(_Optimiser(posterior), starts, tick)


def _search(optimiser: "_Optimiser", starts: Sequence[np.ndarray], tick: Tick = no_tick) -> Search:
    tick(0, len(starts))
    ends = []
    for start in starts:
        ends.append(optimiser.descend(start))
        tick(1, 0)
    finite = sorted((end for end in ends if end), key=lambda end: end.objective)
    if not finite:
        raise SedarError(
            "The model gives no finite likelihood at any starting point. Check the priors' centres and fixed "
            "values, the life history's units, and that every observation has an error above 0."
        )
    modes: list[Mode] = []
    for end in (end for end in finite if end.converged or end.on_kink):
        if modes and end.objective - modes[-1].objective < _SAME_OBJECTIVE:
            modes[-1] = replace(modes[-1], starts=modes[-1].starts + 1)
        else:
            modes.append(end)
    # A search that stalled below every true mode shows that none of them is the best fit.
    beaten = not modes or finite[0].objective < modes[0].objective - _SAME_OBJECTIVE
    return Search(finite[0] if beaten else modes[0], modes, len(starts))


def hessian(
    gradients: Callable[[np.ndarray], np.ndarray],
    x: np.ndarray,
    among: np.ndarray,
    rough: bool = False,
    step: float = 1e-6,
) -> np.ndarray:
    """Differences of exact gradients [point, free]: quicker here than compiling second derivatives.

    They are central, unless `rough`, which halves the work and is good enough to choose a step.
    """
    steps = step * np.eye(len(x))[among]
    ahead, behind = np.split(gradients(np.vstack([x + steps, x if rough else x - steps])), [len(steps)])
    rows = (ahead - behind)[:, among] / (step if rough else 2 * step)
    return (rows + rows.T) / 2


class _Optimiser:
    def __init__(self, posterior: Posterior, held: np.ndarray | None = None) -> None:
        self.posterior = posterior
        self.held = np.zeros(len(posterior.names), bool) if held is None else held
        self.arguments = jax.device_put(posterior.arguments)
        self.coordinates = Coordinates(posterior)

    def evaluate(self, x: np.ndarray) -> tuple[float, np.ndarray]:
        theta = self.coordinates.theta(x)
        both = objective_and_gradient(self.posterior.structure, theta, self.arguments)
        if not np.isfinite(both).all():
            return np.inf, np.zeros(len(x))
        return float(both[0]), both[1:] * self.coordinates.slope(theta) * ~self.held

    def gradients(self, points: np.ndarray) -> np.ndarray:
        thetas = self.coordinates.theta(points)
        both = objective_and_gradient(self.posterior.structure, thetas, self.arguments)
        usable = np.isfinite(both).all(axis=1, keepdims=True) & ~self.held
        return np.where(usable, both[:, 1:], 0.0) * self.coordinates.slope(thetas)

    def approach(self, start: np.ndarray) -> np.ndarray:
        x = self.coordinates.inside(self.coordinates.of(start))
        return self.coordinates.theta(self._quasi_newton(x)) if np.isfinite(self.evaluate(x)[0]) else start

    def descend(self, start: np.ndarray, is_near: bool = False) -> Mode | None:
        x = self.coordinates.inside(self.coordinates.of(start))
        if not np.isfinite(self.evaluate(x)[0]):
            return None
        if not self.posterior.structure.model.smooth:
            return self._simplex(self._quasi_newton(x))
        for attempt in range(4):
            x, mode = self._polish(x if is_near and not attempt else self._quasi_newton(x))
            better = self._off_a_bound(x, mode)
            if better is None and mode.max_gradient < GRADIENT_TOLERANCE:
                break
            x = x if better is None else better
        return mode

    def _simplex(self, x: np.ndarray) -> Mode:
        """Nelder and Mead's search, which needs no gradient, restarted until that gains nothing."""
        box, free, value = self.coordinates, np.eye(len(x))[~self.held], self.evaluate(x)[0]
        for _ in range(10 if len(free) else 0):
            end = optimize.minimize(
                lambda step, x=x: self.evaluate(box.inside(x + step @ free))[0],
                np.zeros(len(free)),
                method="Nelder-Mead",
                options={
                    "initial_simplex": 0.01 * np.eye(len(free) + 1, len(free), -1),
                    "xatol": 1e-6,
                    "fatol": 1e-7,
                },
            )
            x, gain, value = box.inside(x + end.x @ free), value - end.fun, float(end.fun)
            if gain < 1e-6:
                break
        return Mode(box.theta(x), value, np.nan, box.side(x), None, on_kink=True)

    def _quasi_newton(self, x: np.ndarray) -> np.ndarray:
        """A short search, then the rest in units of the curvature that it finds, which data can make huge."""
        x = self._bounded_search(x, np.ones(len(x)), iterations=25)
        inward = np.where(self.coordinates.upper - x > 1e-6, 1e-6, -1e-6)
        curvature = (np.diag(self.gradients(x + np.diag(inward))) - self.evaluate(x)[1]) / inward
        return self._bounded_search(x, np.clip(curvature, 1.0, 1e6) ** -0.5, iterations=2000)

    def _bounded_search(self, x: np.ndarray, unit: np.ndarray, iterations: int) -> np.ndarray:
        ceiling = self.evaluate(x)[0] + 1e3

        def finite(point: np.ndarray) -> tuple[float, np.ndarray]:
            # The line search can back away from a high value, but not from an infinite one.
            value, gradient = self.evaluate(point * unit)
            return (value if np.isfinite(value) else ceiling), gradient * unit

        bounds = optimize.Bounds(self.coordinates.lower / unit, self.coordinates.upper / unit)
        options = {"maxiter": iterations, "maxcor": 20, "ftol": 1e-12, "gtol": 1e-2}
        end = optimize.minimize(finite, x / unit, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
        return self.coordinates.inside(end.x * unit)

    def _polish(self, x: np.ndarray) -> tuple[np.ndarray, Mode]:
        box = self.coordinates
        stalled = False
        for attempt in range(_NEWTON_STEPS + 1):
            bound = box.side(x)
            x = np.select([bound < 0, bound > 0], [box.lower, box.upper], x)
            value, gradient = self.evaluate(x)
            if (leaving := bound * gradient > GRADIENT_TOLERANCE / 10).any():
                x, bound = x - 2 * _ON_BOUND * bound * leaving, bound * ~leaving
                value, gradient = self.evaluate(x)
            largest = float(np.abs(np.where(bound * gradient < 0, 0.0, gradient)).max())
            inner = (bound == 0) & ~self.held
            last = stalled or largest < GRADIENT_TOLERANCE / 10 or attempt == _NEWTON_STEPS
            inverse, definite = _inverse(hessian(self.gradients, x, inner, rough=not last))
            if last:
                break
            x, stalled = self._newton(x, inverse, inner)
        limits = self.posterior.arguments
        theta = np.select([bound < 0, bound > 0], [limits.lower, limits.upper], box.theta(x))
        if not np.isfinite(objective_and_gradient(self.posterior.structure, theta, self.arguments)[0]):
            theta = box.theta(x)
        covariance = None
        if definite:
            slope = box.slope(theta)[inner]
            covariance = np.zeros((len(x), len(x)))
            covariance[np.ix_(inner, inner)] = inverse * np.outer(slope, slope)
        return x, Mode(theta, value, largest, bound, covariance)

    def _newton(self, x: np.ndarray, inverse: np.ndarray, inner: np.ndarray) -> tuple[np.ndarray, bool]:
        """Steps for as long as one Hessian serves, since a new one is dear. Also says if none helped."""
        start, (value, gradient), step = x, self.evaluate(x), np.zeros(len(x))
        for _ in range(15):
            step[inner] = -inverse @ gradient[inner]
            for halvings in range(12 if x is start else 1):
                trial = self.coordinates.inside(x + step / 2**halvings)
                if (found := self.evaluate(trial))[0] <= value + 1e-10:
                    break
            else:
                break
            x, (value, gradient) = trial, found
            if np.abs(gradient[inner]).max(initial=0.0) < 1e-9:
                break
        return x, x is start

    def _off_a_bound(self, x: np.ndarray, mode: Mode) -> np.ndarray | None:
        """A better point just inside a bound. A CV of 0 has no gradient even where it is a maximum."""
        for position in np.flatnonzero(mode.bound * ~self.held):
            trial = x.copy()
            trial[position] -= 0.02 * mode.bound[position]
            if self.evaluate(trial)[0] < mode.objective - 1e-9:
                return trial
        return None


def _inverse(matrix: np.ndarray) -> tuple[np.ndarray, bool]:
    """The inverse, and whether the matrix is positive definite by more than the error of the differences.

    If it is not, the result still turns a gradient into a step downhill.
    """
    eigenvalues, vectors = linalg.eigh(matrix) if matrix.size else (np.ones(0), matrix)
    definite = bool((eigenvalues > 1e-5).all())
    return (
        vectors / (eigenvalues if definite else np.maximum(np.abs(eigenvalues), 0.1))
    ) @ vectors.T, definite
