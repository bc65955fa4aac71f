"""The fit: the mode, then draws by the chosen method, with all that follows from each draw."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sedar.advice.outcomes import Outcome, Outcomes
from sedar.config.schema import Config
from sedar.diagnostics.convergence import SampleCheck, check_chains, check_weights
from sedar.errors import SedarError
from sedar.inference import nuts, sir
from sedar.inference.laplace import Laplace
from sedar.inference.link import Link
from sedar.inference.mode import Search, find_modes
from sedar.inference.posterior import Posterior
from sedar.inference.priors import ResolvedPrior, resolve_priors
from sedar.inputs.dataset import Dataset
from sedar.models import registry
from sedar.models.protocol import BestFit, Setup
from sedar.progress import Tick, no_tick


@dataclass(frozen=True)
class Problem:
    config: Config
    dataset: Dataset
    setup: Setup
    priors: list[ResolvedPrior]
    posterior: Posterior
    notes: list[str]

    @classmethod
    def of(cls, config: Config, dataset: Dataset) -> "Problem":
        setup = registry.set_up(config, dataset)
        priors, notes = resolve_priors(setup, config)
        posterior = Posterior.of(setup.model, setup.data, priors)
        for key, words in {
            "effort": "effort",
            "f_observations": "observations of F",
            "ages": "age samples",
        }.items():
            if getattr(dataset, key) and key not in setup.reads:
                notes.append(f"This set-up does not use the {words} that were supplied.")
        if config.stock.projection.catch_tonnes is not None and "catch" not in setup.reads:
            raise SedarError(
                "stock.projection.catch_tonnes: this model has no scale, so it cannot project a catch. "
                "Set it to null."
            )
        return cls(config, dataset, setup, priors, posterior, dataset.notes + setup.notes + notes)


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
    sample: nuts.Sample | None = None
    check: SampleCheck | None = None  # None for Laplace draws
    proposals: int = 0


def fit_mode(problem: Problem, tick: Tick = no_tick) -> Fit:
    config = problem.config
    search = find_modes(problem.posterior, config.inference.starts, config.seed, tick, problem.setup.easier)
    outcomes = Outcomes(problem.posterior, config, search.best.theta)
    at_mode = outcomes.at(search.best.theta)
    posterior, best = problem.posterior, search.best
    on_upper_bound = {name for name, side in zip(posterior.names, best.bound, strict=True) if side > 0}
    best_fit = BestFit(posterior.named(best.theta), at_mode.fit["expected"], on_upper_bound)
    if problem.setup.fault and (fault := problem.setup.fault(best_fit)):
        raise SedarError(fault)
    return Fit(problem, search, outcomes, at_mode)


def draw(fit: Fit, tick: Tick = no_tick) -> Draws:
    return _METHODS[fit.problem.config.inference.method](fit, tick)


def _laplace(fit: Fit, tick: Tick) -> Draws:
    mode, arguments = fit.search.best, fit.problem.posterior.arguments
    laplace = Laplace(mode, fit.problem.config.seed)
    theta = laplace.draws(mode.theta, laplace.probes, Link(arguments.lower, arguments.upper))
    return Draws(theta[None], fit.outcomes.around(mode.theta, laplace, fit.problem.setup.ceilings))


def _nuts(fit: Fit, tick: Tick) -> Draws:
    config, posterior = fit.problem.config, fit.problem.posterior
    for sample in nuts.sample(posterior, fit.search.best.theta, config.inference, config.seed, tick):
        theta = sample.steps.theta
        outcome = fit.outcomes.of(theta.reshape(-1, theta.shape[-1]))
        parameters = dict(zip(posterior.names, np.moveaxis(theta, -1, 0), strict=True))
        derived = {name: values.reshape(theta.shape[:2]) for name, values in outcome.estimates.items()}
        check = check_chains(parameters, derived, sample.steps.diverging)
        if not check.failures:
            break
    return Draws(theta, outcome, sample, check)


def _sir(fit: Fit, tick: Tick) -> Draws:
    config, posterior = fit.problem.config, fit.problem.posterior
    theta, size, proposals = sir.resample(posterior, config.inference, config.seed, tick)
    outcome = fit.outcomes.of(theta)
    named = {**outcome.estimates, **dict(zip(posterior.names, theta.T, strict=True))}
    return Draws(theta[None], outcome, check=check_weights(named, size), proposals=proposals)


_METHODS: dict[str, Callable[[Fit, Tick], Draws]] = {"mode": _laplace, "nuts": _nuts, "sir": _sir}
