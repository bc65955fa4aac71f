"""The posterior mode: the best of the modes that several starts reach."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sedar.errors import SedarError
from sedar.inference.optimiser import Mode, Optimiser, Proof
from sedar.inference.posterior import Posterior
from sedar.inference.problem import Problem
from sedar.inference.starts import Start, independent_starts, starting_points
from sedar.models.protocol import BestFit
from sedar.runtime.progress import Tick, no_tick
from sedar.standards.remedies import Remedy, new_bound

_SAME_OBJECTIVE = 1e-4
_ROOM = 1000  # times a bound that keeps a stock too small for its catch, as a slip of one unit can


@dataclass(frozen=True)
class Search:
    best: Mode
    modes: list[Mode]  # distinct and converged, the best first
    starts: int


def search_modes(problem: Problem, tick: Tick = no_tick) -> Search:
    starts = independent_starts(problem, problem.config.inference.starts)
    return _search(Optimiser(problem.posterior), starts, tick)


def find_modes(posterior: Posterior, starts: int, seed: int) -> Search:
    """For a posterior with no catch that binds it."""
    return search_from(posterior, starting_points(posterior, starts, seed))


def search_from(posterior: Posterior, points: Sequence[np.ndarray]) -> Search:
    return _search(Optimiser(posterior), _separate(points))


def _separate(points: Sequence[np.ndarray]) -> list[Start]:
    return [Start(theta, route) for route, theta in enumerate(points)]


def with_one_more_start(posterior: Posterior, search: Search, start: np.ndarray) -> Search:
    """With the mode that one more start leads to, if it is better than any yet found."""
    mode = Optimiser(posterior).descend(start, known=search.modes)
    if mode and mode.converged and mode.objective < search.best.objective - _SAME_OBJECTIVE:
        return Search(mode, [mode, *search.modes], search.starts + 1)
    return search


def refit(
    posterior: Posterior,
    starts: Sequence[np.ndarray],
    held: np.ndarray | None = None,
    covariance: np.ndarray | None = None,
    proof: Proof = "rough",
) -> Mode:
    """The best mode only, with `held` parameters kept at their first start's values.

    The `covariance` of a similar problem's mode shortens the search from the first start.
    """
    optimiser = Optimiser(posterior, held, proof)
    if not posterior.structure.model.smooth:
        starts = [*starts, *starting_points(posterior, 4, seed=0)]
        return _search(optimiser, _separate([np.where(optimiser.held, starts[0], x) for x in starts])).best
    ends = [
        optimiser.approach(np.where(optimiser.held, starts[0], start), None if position else covariance)
        for position, start in enumerate(starts)
    ]
    best = min(ends, key=lambda end: optimiser.evaluate(optimiser.coordinates.of(end))[0])
    return optimiser.descend(best, is_near=True) or Mode(best, np.inf, np.inf, np.zeros(len(best), int), None)


def refuse_fault(problem: Problem, mode: Mode, expected: Callable[[], np.ndarray]) -> None:
    """Raises the model's own explanation if its best fit is no fit at all."""
    if problem.setup.inference.fault:
        on_upper_bound = {
            name for name, side in zip(problem.posterior.names, mode.bound, strict=True) if side > 0
        }
        if fault := problem.setup.inference.fault(
            BestFit(problem.posterior.named(mode.theta), expected(), on_upper_bound)
        ):
            raised = _more_room(problem, on_upper_bound)
            raise SedarError(f"{fault} {Remedy.RAISE_BOUNDS.propose(*raised)}" if raised else fault)


def _more_room(problem: Problem, on_upper_bound: set[str]) -> list[str]:
    """Overrides for a larger stock, if its size may be what keeps it from the catch."""
    setup = problem.setup
    if not (setup.exact_catch or on_upper_bound & set(setup.inference.leading)):
        return []
    # Those that scale the stock have a centre that was worked out from the catch.
    return [
        override
        for prior in problem.priors
        if prior.parameter.name in setup.inference.leading and prior.parameter.stated and prior.upper < np.inf
        for override in new_bound(problem.config.priors, prior.parameter.name, "upper", _ROOM * prior.upper)
    ]


def _search(optimiser: Optimiser, starts: Sequence[Start], tick: Tick = no_tick) -> Search:
    tick(0, len(starts))
    ends: list[Mode | None] = []
    for start in starts:
        ends.append(optimiser.descend(start.theta, known=[end for end in ends if end and end.converged]))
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
    for position, mode in enumerate(modes):
        routes = {
            start.route
            for start, end in zip(starts, ends, strict=True)
            if end and 0 <= end.objective - mode.objective < _SAME_OBJECTIVE
        }
        modes[position] = replace(mode, routes=len(routes))
    # A search that stalled below every true mode shows that none of them is the best fit.
    beaten = not modes or finite[0].objective < modes[0].objective - _SAME_OBJECTIVE
    return Search(finite[0] if beaten else modes[0], modes, len(starts))
