"""The fit: the mode, then draws by the chosen method, with all that follows from each draw."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sedar.advice.outcomes import Outcome, Outcomes
from sedar.config.schema import Config
from sedar.diagnostics.convergence import ChainCheck, check_chains
from sedar.inference import nuts
from sedar.inference.laplace import Laplace
from sedar.inference.link import Link
from sedar.inference.mode import Search, find_modes
from sedar.inference.posterior import Posterior
from sedar.inference.priors import ResolvedPrior, resolve_priors
from sedar.inputs.dataset import Dataset
from sedar.models import registry
from sedar.models.protocol import Setup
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
    check: ChainCheck | None = None


def fit_mode(problem: Problem, tick: Tick = no_tick) -> Fit:
    config = problem.config
    search = find_modes(problem.posterior, config.inference.starts, config.seed, tick)
    outcomes = Outcomes(problem.posterior, config.stock, search.best.theta, config.seed)
    return Fit(problem, search, outcomes, outcomes.at(search.best.theta))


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


_METHODS: dict[str, Callable[[Fit, Tick], Draws]] = {"mode": _laplace, "nuts": _nuts}
