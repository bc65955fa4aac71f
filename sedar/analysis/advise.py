"""The verdicts and the catch advice of a run."""

import numpy as np

from sedar.advice.catch import catch_limits
from sedar.advice.rebuilding import rebuilding
from sedar.advice.status import verdicts
from sedar.analysis.fit import Draws, Fit
from sedar.config.stock import KILOGRAMS
from sedar.results.result import Advice, Status


def status_of(fit: Fit, draws: Draws) -> Status:
    outcome, rules = draws.outcome, fit.outcomes.rules
    converged = not draws.check.failures if draws.check else fit.search.best.converged
    has_limit = outcome.benchmarks["found"][:, rules.benchmarks.index(rules.proxy)]
    overfished, overfishing = verdicts(outcome.estimates, has_limit, converged)
    status = Status(
        overfished=overfished.answer,
        overfishing=overfishing.answer,
        p_overfished=overfished.probability,
        p_overfishing=overfishing.probability,
        why_not=overfished.why_not,
    )
    if overfished.answer is not None:
        soon = _projected(fit, draws, "msst_ratio", "f_current")[:, :2]
        status.p_approaching_overfished = float((soon < 1).any(axis=1).mean())
        status.approaching_overfished = not overfished.answer and status.p_approaching_overfished > 0.5
    return status


def _projected(fit: Fit, draws: Draws, name: str, scenario: str) -> np.ndarray:
    return draws.outcome.projections[name][:, [each.name for each in fit.outcomes.scenarios].index(scenario)]


def advise(fit: Fit, draws: Draws) -> tuple[Status, Advice | None]:
    """There is no advice without a status."""
    config, outcome, status = fit.problem.config, draws.outcome, status_of(fit, draws)
    if status.overfished is None:
        return status, None
    at_mfmt = _projected(fit, draws, "harvest", "mfmt")[:, 0]
    has_scale, last_harvest = "catch" in fit.problem.setup.reads, outcome.trajectory["harvest"][:, -1]
    if has_scale:
        at_mfmt = at_mfmt * KILOGRAMS[config.data.catch_unit or "t"] / KILOGRAMS["t"]
    elif last_harvest.all():
        at_mfmt = at_mfmt / last_harvest
    limits = catch_limits(at_mfmt, config.stock.management) if has_scale or last_harvest.all() else None
    advice = Advice(
        year=config.stock.last_year + 1,
        unit="t" if has_scale else "multiple of the last year's harvest",
        ofl=limits.ofl if limits else None,
        ofl_lower=limits.lower if limits else None,
        ofl_upper=limits.upper if limits else None,
        abc=limits.abc if limits else None,
        **rebuilding(fit.problem, outcome, draws.for_each)._asdict(),
    )
    return status, advice
