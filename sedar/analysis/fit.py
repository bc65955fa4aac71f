"""The fit: the mode, then draws by the chosen method, with all that follows from each draw."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import jax
import numpy as np

from sedar.advice.outcomes import Outcome, Outcomes
from sedar.advice.rebuilding import ForDraws
from sedar.diagnostics.convergence import MIN_ESS, SampleCheck, check_chains, check_weights
from sedar.inference import nuts, sir
from sedar.inference.laplace import Laplace
from sedar.inference.link import Link
from sedar.inference.mode import Search, bettered, find_modes, refuse_fault
from sedar.inference.problem import Problem
from sedar.progress import Tick, no_tick
from sedar.quantities import QUANTITIES


@dataclass(frozen=True)
class Fit:
    problem: Problem
    search: Search
    outcomes: Outcomes
    at_mode: Outcome


@dataclass(frozen=True)
class Draws:
    theta: np.ndarray  # [chain, draw, free]
    outcome: Outcome  # [chain * draw, ...]
    for_each: ForDraws
    sample: nuts.Sample | None = None
    check: SampleCheck | None = None  # None for Laplace draws
    proposals: int = 0


def fit_mode(problem: Problem, tick: Tick = no_tick) -> Fit:
    config = problem.config
    search = find_modes(problem.posterior, config.inference.starts, config.seed, tick, problem.setup.easier)
    return _checked(problem, search, Outcomes(problem, search.best.theta))


def _checked(problem: Problem, search: Search, outcomes: Outcomes) -> Fit:
    at_mode = outcomes.at(search.best.theta)
    refuse_fault(problem, search.best, lambda: at_mode.fit["expected"])
    return Fit(problem, search, outcomes, at_mode)


def draw(fit: Fit, tick: Tick = no_tick) -> Draws:
    return _METHODS[fit.problem.config.inference.method](fit, tick)


def revised(fit: Fit, draws: Draws) -> Fit:
    """A sampler can reach a better mode than any start did, so search once more from its best draw."""
    if draws.check is None:
        return fit
    theta = draws.theta.reshape(-1, draws.theta.shape[-1])[draws.outcome.estimates["objective"].argmin()]
    search = bettered(fit.problem.posterior, fit.search, theta)
    return fit if search is fit.search else _checked(fit.problem, search, fit.outcomes)


def _laplace(fit: Fit, tick: Tick) -> Draws:
    mode, arguments = fit.search.best, fit.problem.posterior.arguments
    laplace = Laplace(mode, fit.problem.config.seed)

    def linearised(path: tuple[Any, ...], at_mode: np.ndarray, at_probes: np.ndarray) -> np.ndarray:
        group, name = (path[0].name, path[1].key) if path else ("", "")
        if group == "equilibrium":  # Its logarithm has no bound to its slope where F collapses the stock.
            unbounded = Link(np.array(-math.inf), np.array(math.inf))
            return np.maximum(laplace.draws(at_mode, at_probes[1:], unbounded), 0.0)
        quantity = QUANTITIES.get(group) or QUANTITIES.get(name)
        upper = fit.problem.setup.ceilings.get(name, quantity.upper if quantity else math.inf)
        link = Link(
            np.where(at_probes[0] >= 0, 0.0, -math.inf), np.where(at_probes[0] <= upper, upper, math.inf)
        )
        return laplace.draws(at_mode, at_probes[1:], link)

    def for_each(function: Callable[[np.ndarray, bool], Any]) -> Any:
        """Chance in future recruitment is simulated at the mode, and the parameters' share added to it."""
        centre = function(np.tile(mode.theta, (len(laplace.scores), 1)), True)
        probes = function(np.vstack([mode.theta, laplace.probes]), False)
        return jax.tree_util.tree_map_with_path(linearised, centre, probes)

    theta = laplace.draws(mode.theta, laplace.probes, Link(arguments.lower, arguments.upper))
    return Draws(theta[None], for_each(fit.outcomes.of), for_each)


def _at(theta: np.ndarray) -> ForDraws:
    return lambda function: function(theta.reshape(-1, theta.shape[-1]), True)


def _nuts(fit: Fit, tick: Tick) -> Draws:
    config, posterior = fit.problem.config, fit.problem.posterior
    for sample in nuts.sample(posterior, fit.search.best.theta, config.inference, config.seed, tick):
        theta = sample.steps.theta
        outcome = _at(theta)(fit.outcomes.of)
        parameters = dict(zip(posterior.names, np.moveaxis(theta, -1, 0), strict=True))
        derived = {name: values.reshape(theta.shape[:2]) for name, values in outcome.estimates.items()}
        check = check_chains(parameters, derived, sample.steps.diverging)
        if not check.failures:
            break
    return Draws(theta, outcome, _at(theta), sample, check)


def _sir(fit: Fit, tick: Tick) -> Draws:
    config, posterior = fit.problem.config, fit.problem.posterior
    wanted, most = max(config.inference.draws, MIN_ESS), config.inference.max_proposals
    theta, size, proposals = sir.resample(posterior, wanted, most, config.seed, tick)
    outcome = fit.outcomes.of(theta)
    named = {**outcome.estimates, **dict(zip(posterior.names, theta.T, strict=True))}
    return Draws(theta[None], outcome, _at(theta), check=check_weights(named, size), proposals=proposals)


_METHODS: dict[str, Callable[[Fit, Tick], Draws]] = {"mode": _laplace, "nuts": _nuts, "sir": _sir}
