"""Every refit of the diagnostics. They start from the mode, so they can run beside the sampler."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Executor
from functools import cache, partial
from typing import NamedTuple, TypeVar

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
from sedar.runtime.progress import Tick, no_tick
from sedar.runtime.threads import beside
from sedar.standards.status import Status
from sedar.status.fit import Draws, Fit, draw, fit_mode
from sedar.verdict import evidence
from sedar.verdict.judge import judge

T = TypeVar("T")


class Refits(NamedTuple):
    base: BaseRefit
    prior: PriorDraws
    peels: Retrospective
    variants: Sensitivities
    fitted: dict[str, FittedRun]  # the variants that were sampled
    profiles: pd.DataFrame
    self_test: pd.DataFrame


class Refitting:
    """Given a spare thread it begins at once, and else when asked. The results are the same."""

    def __init__(self, fit: Fit, spare: Executor | None = None) -> None:
        def begin(job: Callable[[], T]) -> Callable[[], T]:
            return beside(spare, job) if spare else cache(job)

        self._fit, self._tally = fit, _Tally()
        self._base = begin(partial(BaseRefit.of, fit.problem, fit.search.best))
        self._refits = begin(lambda: _refits(fit, self._base(), self._tally))

    def finish(self, fit: Fit, draws: Draws, tick: Tick = no_tick) -> Refits:
        """Starts again if the draws have shown a better mode, or another integrated one."""
        if fit.search is not self._fit.search:
            self.cancel()
            return Refitting(fit).finish(fit, draws, tick)
        base = self._base().in_view_of(fit.problem, draws.flat)
        if base is not self._base():
            self.cancel()
            return _refits(fit, base, tick)
        self._tally.show_on(tick)
        return self._refits()

    def cancel(self) -> None:
        self._tally.cancelled = True


class _Tally:
    """A `Tick` that keeps count until there is a bar to show it, and stops work that is not wanted."""

    def __init__(self) -> None:
        self.cancelled, self._done, self._added = False, 0, 0
        self._tick: Tick = no_tick
        self._lock = threading.Lock()

    def __call__(self, done: int, added: int) -> None:
        if self.cancelled:
            raise CancelledError
        with self._lock:
            self._done, self._added = self._done + done, self._added + added
            self._tick(done, added)

    def show_on(self, tick: Tick) -> None:
        with self._lock:
            self._tick = tick
            tick(self._done, self._added)


def _refits(fit: Fit, base: BaseRefit, tick: Tick) -> Refits:
    problem, best, prior = fit.problem, fit.search.best, without_observations(fit.problem)
    fitted: dict[str, FittedRun] = {}
    judge_variant = partial(_judge_variant, evidence.PriorStatus.of(problem, prior), fitted, tick)
    return Refits(
        base,
        prior,
        retrospective(problem, fit.search, tick, base),
        sensitivities(problem, base, judge_variant, tick),
        fitted,
        profiles(problem, best, tick),
        self_test(problem, best, tick),
    )


def status_of(fit: Fit, draws: Draws) -> Status:
    """With none of the checks that need a refit."""
    return judge(evidence.of_run(fit, draws, without_observations(fit.problem))[0])


def _judge_variant(
    base_prior: evidence.PriorStatus,
    fitted: dict[str, FittedRun],
    tick: Tick,
    variant: Variant,
    problem: Problem,
    mode: Mode,
) -> Judgement:
    """A variant that is sampled is added to `fitted`."""
    if problem.config.diagnostics.sample_sensitivities:

        def uncounted(done: int, added: int) -> None:
            """The bar counts whole variants, but their sampling must be able to stop."""
            tick(0, 0)

        fit = fit_mode(problem, uncounted)
        draws = draw(fit, uncounted)
        status = status_of(fit, draws)
        fitted[variant.name] = as_fitted(problem, status, draws.assessed)
        found = Judgement(status.standing, status.reason, status.p_overfished, status.p_overfishing)
    else:
        status = judge(evidence.of_refit(problem, mode, base_prior if variant.kept else None))
        found = Judgement(status.standing, status.reason)
    return found if status.overfished is None else found._replace(yields=point_yields(problem, mode.theta))
