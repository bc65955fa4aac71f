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
from sedar.progress import Tick, no_tick

GRADIENT_TOLERANCE = 1e-4  # change in the objective for one prior SD of a parameter
_ON_BOUND = 1e-4  # in prior SDs
_SAME_OBJECTIVE = 1e-4
_JITTER = 0.7  # in prior SDs


@dataclass(frozen=True)
class Mode:
    theta: np.ndarray
    objective: float
    max_gradient: float  # projected onto the bounds
    bound: np.ndarray  # -1 on the lower bound, 1 on the upper, else 0
    covariance: np.ndarray | None  # 0 for parameters on bounds; None if the Hessian is not positive definite
    starts: int = 1  # how many searches ended here

    @property
    def converged(self) -> bool:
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
        ranges = {id(prior): prior.quantile([0.16, 0.84]) for prior in {id(p): p for p in priors}.values()}
        low, high = np.array([ranges[id(prior)] for prior in priors]).T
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

    def inside(self, x: np.ndarray, margin: float = 0.0) -> np.ndarray:
        return np.clip(x, self.lower + margin, self.upper - margin)


def find_modes(posterior: Posterior, starts: int, seed: int, tick: Tick = no_tick) -> Search:
    return search_from(posterior, starting_points(posterior, starts, seed), tick)


def starting_points(posterior: Posterior, starts: int, seed: int) -> list[np.ndarray]:
    """The priors' centres, then random points around them."""
    coordinates = Coordinates(posterior)
    centre = coordinates.inside(coordinates.of(np.array([prior.centre for prior in posterior.priors])), 0.05)
    jitter = np.random.default_rng(seed).normal(0, _JITTER, (starts - 1, len(centre)))
    points = [centre, *coordinates.inside(centre + jitter, 0.05)]
    return [coordinates.theta(point) for point in points]


def search_from(posterior: Posterior, starts: Sequence[np.ndarray], tick: Tick = no_tick) -> Search:
    optimiser = _Optimiser(posterior)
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
    for end in (end for end in finite if end.converged):
        if modes and end.objective - modes[-1].objective < _SAME_OBJECTIVE:
            modes[-1] = replace(modes[-1], starts=modes[-1].starts + 1)
        else:
            modes.append(end)
    # A search that stalled below every true mode shows that none of them is the best fit.
    beaten = not modes or finite[0].objective < modes[0].objective - _SAME_OBJECTIVE
    return Search(finite[0] if beaten else modes[0], modes, len(starts))


def hessian(gradient: Callable[[np.ndarray], np.ndarray], x: np.ndarray, among: np.ndarray) -> np.ndarray:
    """Central differences of the exact gradient: quicker here than compiling second derivatives."""
    steps = 1e-5 * np.eye(len(x))[among]
    rows = np.array([(gradient(x + step) - gradient(x - step))[among] / 2e-5 for step in steps])
    return (rows + rows.T).reshape(len(steps), len(steps)) / 2


class _Optimiser:
    def __init__(self, posterior: Posterior) -> None:
        self.posterior = posterior
        self.arguments = jax.device_put(posterior.arguments)
        self.coordinates = Coordinates(posterior)

    def evaluate(self, x: np.ndarray) -> tuple[float, np.ndarray]:
        theta = self.coordinates.theta(x)
        both = np.asarray(objective_and_gradient(self.posterior.structure, theta, self.arguments))
        if not np.isfinite(both).all():
            return np.inf, np.zeros(len(x))
        return float(both[0]), both[1:] * self.coordinates.slope(theta)

    def descend(self, start: np.ndarray) -> Mode | None:
        x = self.coordinates.inside(self.coordinates.of(start))
        if not np.isfinite(self.evaluate(x)[0]):
            return None
        for _ in range(4):
            x, mode = self._polish(self._quasi_newton(x))
            better = self._off_a_bound(x, mode)
            if better is None and mode.max_gradient < GRADIENT_TOLERANCE:
                break
            x = x if better is None else better
        return mode

    def _quasi_newton(self, x: np.ndarray) -> np.ndarray:
        ceiling = self.evaluate(x)[0] + 1e3

        def finite(point: np.ndarray) -> tuple[float, np.ndarray]:
            # The line search can back away from a high value, but not from an infinite one.
            value, gradient = self.evaluate(point)
            return (value if np.isfinite(value) else ceiling), gradient

        bounds = optimize.Bounds(self.coordinates.lower, self.coordinates.upper)
        options = {"maxiter": 3000, "maxcor": 20, "ftol": 1e-12, "gtol": 1e-3}
        return optimize.minimize(finite, x, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x

    def _polish(self, x: np.ndarray) -> tuple[np.ndarray, Mode]:
        box = self.coordinates
        for attempt in range(8):
            bound = (box.upper - x < _ON_BOUND).astype(int) - (x - box.lower < _ON_BOUND)
            x = np.select([bound < 0, bound > 0], [box.lower, box.upper], x)
            value, gradient = self.evaluate(x)
            largest = float(np.abs(np.where(bound * gradient < 0, 0.0, gradient)).max())
            inner = bound == 0
            inverse = _inverse(hessian(lambda point: self.evaluate(point)[1], x, inner))
            if inverse is None or largest < GRADIENT_TOLERANCE / 100 or attempt == 7:
                break
            step = np.zeros(len(x))
            step[inner] = -inverse @ gradient[inner]
            trials = (box.inside(x + step / 2**halvings) for halvings in range(12))
            lower = next((trial for trial in trials if self.evaluate(trial)[0] <= value + 1e-10), None)
            if lower is None:
                break
            x = lower
        limits = self.posterior.arguments
        theta = np.select([bound < 0, bound > 0], [limits.lower, limits.upper], box.theta(x))
        if not np.isfinite(objective_and_gradient(self.posterior.structure, theta, self.arguments)[0]):
            theta = box.theta(x)
        covariance = None
        if inverse is not None:
            slope = box.slope(theta)[inner]
            covariance = np.zeros((len(x), len(x)))
            covariance[np.ix_(inner, inner)] = inverse * np.outer(slope, slope)
        return x, Mode(theta, value, largest, bound, covariance)

    def _off_a_bound(self, x: np.ndarray, mode: Mode) -> np.ndarray | None:
        """A better point just inside a bound. A CV of 0 has no gradient even where it is a maximum."""
        for position in np.flatnonzero(mode.bound):
            trial = x.copy()
            trial[position] -= 0.02 * mode.bound[position]
            if self.evaluate(trial)[0] < mode.objective - 1e-9:
                return trial
        return None


def _inverse(matrix: np.ndarray) -> np.ndarray | None:
    """None unless positive definite by more than the error of the differences."""
    eigenvalues, vectors = linalg.eigh(matrix) if matrix.size else (np.ones(0), matrix)
    return (vectors / eigenvalues) @ vectors.T if (eigenvalues > 1e-6).all() else None
