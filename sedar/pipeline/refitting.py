"""Every refit of the diagnostics. None can change a verdict, so they follow it."""

from functools import partial
from typing import NamedTuple

import pandas as pd

from sedar.advice.point_yields import point_yields
from sedar.diagnostics.information import without_observations
from sedar.diagnostics.profiles import profiles
from sedar.diagnostics.refits import BaseRefit
from sedar.diagnostics.retrospective import Retrospective, retrospective
from sedar.diagnostics.self_test import self_test
from sedar.diagnostics.sensitivities import Judgement, Sensitivities, Variant, sensitivities
from sedar.ensemble.pooling import FittedRun
from sedar.ensemble.sensitivity_runs import as_fitted
from sedar.inference.optimiser import Mode
from sedar.inference.prior_draws import PriorDraws
from sedar.inference.problem import Problem
from sedar.runtime.progress import Tick
from sedar.runtime.threads import all_at_once
from sedar.standards.status import Status
from sedar.status.fit import Draws, Fit, draw, fit_mode
from sedar.verdict import evidence
from sedar.verdict.judge import judge


class Refits(NamedTuple):
    base: BaseRefit
    fitted: dict[str, FittedRun]  # the variants that were sampled
    variants: Sensitivities
    peels: Retrospective
    profiles: pd.DataFrame
    self_test: pd.DataFrame


def refits_of(fit: Fit, draws: Draws, prior: PriorDraws, tick: Tick) -> Refits:
    problem = fit.problem
    best = fit.search.best
    base = BaseRefit.of(problem, best, draws.flat)
    fitted: dict[str, FittedRun] = {}
    judge_variant = partial(_judge_variant, evidence.PriorStatus.of(problem, prior), fitted)
    peels, profiled, self_tested, variants = all_at_once(
        partial(retrospective, problem, fit.search, tick, base),
        partial(profiles, problem, best, tick),
        partial(self_test, problem, best, tick),
        partial(sensitivities, problem, base, judge_variant, tick),  # Last, since they share out most evenly.
    )
    return Refits(base, fitted, variants, peels, profiled, self_tested)


def status_of(fit: Fit, draws: Draws) -> Status:
    """With none of the checks that need a refit."""
    return judge(evidence.of_run(fit, draws, without_observations(fit.problem))[0])


def _judge_variant(
    base_prior: evidence.PriorStatus,
    fitted: dict[str, FittedRun],
    variant: Variant,
    problem: Problem,
    mode: Mode,
) -> Judgement:
    """A variant that is sampled is added to `fitted`."""
    if problem.config.diagnostics.sample_sensitivities:
        fit = fit_mode(problem)
        draws = draw(fit)
        status = status_of(fit, draws)
        fitted[variant.name] = as_fitted(problem, status, draws.assessed)
        found = Judgement(status.standing, status.reason, status.p_overfished, status.p_overfishing)
    else:
        status = judge(evidence.of_refit(problem, mode, base_prior if variant.kept else None))
        found = Judgement(status.standing, status.reason)
    return found if status.overfished is None else found._replace(yields=point_yields(problem, mode.theta))
