"""The fit: the mode, then draws by the chosen method, with all that follows from each draw."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sedar.inference import laplace, nuts, sir
from sedar.inference.convergence import MIN_ESS, SampleCheck, check_chains, check_weights, plainly_fails
from sedar.inference.mode import Search, refuse_fault, search_modes, with_one_more_start
from sedar.inference.problem import Problem
from sedar.runtime.progress import Tick, no_tick
from sedar.status.outcomes import Outcome, Outcomes
from sedar.status.structural_error import LimitErrors, limit_errors, own_ratios

_LAPLACE_DRAWS = 2000


class AssessedDraws(NamedTuple):
    """Sets of parameter values, and what was estimated from each."""

    thetas: np.ndarray  # [draw, free]
    estimates: Mapping[str, np.ndarray]  # [draw], under the standard names

    def thinned(self, most: int | None) -> "AssessedDraws":
        """Evenly spaced."""
        if most is None or len(self.thetas) <= most:
            return self
        rows = np.linspace(0, len(self.thetas) - 1, most).astype(int)
        return AssessedDraws(self.thetas[rows], {name: own[rows] for name, own in self.estimates.items()})


@dataclass(frozen=True)
class Fit:
    problem: Problem
    search: Search
    outcomes: Outcomes
    at_mode: Outcome

    @property
    def assessed(self) -> AssessedDraws:
        """The mode, as a sample of one."""
        return AssessedDraws(self.search.best.theta[None], self.at_mode.estimates)


@dataclass(frozen=True)
class Draws:
    theta: np.ndarray  # [chain, draw, free]
    outcome: Outcome  # [chain * draw, ...]
    sample: nuts.Sample | None = None
    check: SampleCheck | None = None  # None for Laplace draws
    proposals: int = 0
    errors: LimitErrors | None = None  # structural ones, if the rules ask for them

    def under_rules_of(self, problem: Problem) -> "Draws":
        """With any structural error."""
        return replace(self, errors=limit_errors(problem, self.flat))

    @cached_property
    def widened(self) -> Outcome:
        """What the status rests on and the report shows. `outcome` is the model's own."""
        own = self.outcome
        if self.errors is None:
            return own
        return own._replace(
            estimates=self.errors.on_ratios(own.estimates) | own_ratios(own.estimates),
            trajectory=self.errors.on_ratios(own.trajectory),
            stock_estimates=self.errors.on_ratios(own.stock_estimates),
            stock_trajectory=self.errors.on_ratios(own.stock_trajectory),
        )

    @property
    def flat(self) -> np.ndarray:
        """[chain * draw, free]."""
        return self.theta.reshape(-1, self.theta.shape[-1])

    @property
    def assessed(self) -> AssessedDraws:
        return AssessedDraws(self.flat, self.widened.estimates)

    @property
    def has_spread(self) -> bool:
        """False for a mode with no Hessian, where nothing was sampled."""
        return self.check is not None or bool(np.ptp(self.flat, axis=0).any())


def fit_mode(problem: Problem, tick: Tick = no_tick) -> Fit:
    search = search_modes(problem, tick)
    return _checked(problem, search, Outcomes(problem, search.best.theta))


def _checked(problem: Problem, search: Search, outcomes: Outcomes) -> Fit:
    at_mode = outcomes.at(search.best.theta)
    refuse_fault(problem, search.best, lambda: at_mode.fit["expected"])
    return Fit(problem, search, outcomes, at_mode)


def draw(fit: Fit, tick: Tick = no_tick) -> Draws:
    return _METHODS[fit.problem.config.inference.method](fit, tick).under_rules_of(fit.problem)


def with_mode_from_draws(fit: Fit, draws: Draws) -> Fit:
    """A sampler can reach a better mode than any start did, so search once more from its best draw."""
    if draws.check is None:
        return fit
    theta = draws.flat[draws.outcome.estimates["objective"].argmin()]
    search = with_one_more_start(fit.problem.posterior, fit.search, theta)
    return fit if search is fit.search else _checked(fit.problem, search, fit.outcomes)


def _laplace(fit: Fit, tick: Tick) -> Draws:
    def residuals(thetas: np.ndarray) -> np.ndarray:
        return fit.outcomes.of(thetas).fit["residual"]

    def status(thetas: np.ndarray) -> np.ndarray:
        estimates = fit.outcomes.of(thetas).estimates
        return np.column_stack([estimates["msst_ratio"], estimates["f_ratio"]])

    theta = laplace.draws(fit.problem, fit.search.best, _LAPLACE_DRAWS, residuals, status)
    return Draws(theta[None], fit.outcomes.of(theta))


def _nuts(fit: Fit, tick: Tick) -> Draws:
    config, posterior = fit.problem.config, fit.problem.posterior
    for sample in nuts.sample(posterior, fit.search.best.theta, config.inference, config.seed, tick):
        draws = None if plainly_fails(sample.steps.theta, sample.steps.diverging) else _assessed(fit, sample)
        if draws and draws.check and not draws.check.failures:
            break
    return draws or _assessed(fit, sample)


def _assessed(fit: Fit, sample: nuts.Sample) -> Draws:
    theta = sample.steps.theta
    outcome = fit.outcomes.of(theta.reshape(-1, theta.shape[-1]))
    parameters = dict(zip(fit.problem.posterior.names, np.moveaxis(theta, -1, 0), strict=True))
    derived = {name: values.reshape(theta.shape[:2]) for name, values in outcome.estimates.items()}
    return Draws(theta, outcome, sample, check_chains(parameters, derived, sample.steps.diverging))


def _sir(fit: Fit, tick: Tick) -> Draws:
    config, posterior = fit.problem.config, fit.problem.posterior
    wanted, most = max(config.inference.draws, MIN_ESS), config.inference.max_proposals
    theta, size, proposals = sir.resample(posterior, wanted, most, config.seed, tick)
    outcome = fit.outcomes.of(theta)
    named = {**outcome.estimates, **dict(zip(posterior.names, theta.T, strict=True))}
    return Draws(theta[None], outcome, check=check_weights(named, size), proposals=proposals)


_METHODS: dict[str, Callable[[Fit, Tick], Draws]] = {"mode": _laplace, "nuts": _nuts, "sir": _sir}
