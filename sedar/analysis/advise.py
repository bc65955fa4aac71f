"""The verdicts and the catch advice of a run."""

import math
import re

import numpy as np

from sedar.advice.catch import catch_limits
from sedar.advice.rebuilding import rebuilding
from sedar.advice.status import Verdict, verdicts
from sedar.analysis.fit import Draws, Fit
from sedar.config.stock import KILOGRAMS
from sedar.diagnostics.parameters import undetermined
from sedar.results.result import Advice, Status


def status_of(fit: Fit, draws: Draws) -> Status:
    outcome, rules = draws.outcome, fit.outcomes.rules
    converged = not draws.check.failures if draws.check else fit.search.best.converged
    has_limit = outcome.benchmarks["found"][:, rules.benchmarks.index(rules.proxy)]
    overfished, overfishing = verdicts(outcome.estimates, has_limit, converged)
    theta = draws.theta.reshape(-1, draws.theta.shape[-1])
    if open_ := undetermined(fit.problem.posterior, fit.search.best, theta, fit.problem.setup.leading):
        part, _, label = re.sub(r" \(.*\)$", "", open_[0]).rpartition(": ")
        label = label if label[1].isupper() else f"the {label[0].lower()}{label[1:]}"
        why = f"the data do not determine {label}" + f" of {part}" * bool(part)
        overfished = overfishing = Verdict(None, None, why)
    has_spread = draws.check is not None or fit.search.best.covariance is not None
    status = Status(
        overfished=overfished.answer,
        overfishing=overfishing.answer,
        p_overfished=overfished.probability if has_spread else None,
        p_overfishing=overfishing.probability if has_spread else None,
        why_not=overfished.why_not,
    )
    if overfished.answer is not None:
        soon = _projected(fit, draws, "msst_ratio", "f_current")[:, :2]
        chance = float((soon < 1).any(axis=1).mean())
        status.p_approaching_overfished = chance if has_spread else None
        status.approaching_overfished = not overfished.answer and chance > 0.5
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
    else:
        at_mfmt = np.where(last_harvest > 0, at_mfmt / np.maximum(last_harvest, 1e-300), np.inf)
    limits = catch_limits(at_mfmt, config.stock.management) if has_scale or last_harvest.any() else None
    if limits and not np.isfinite([limits.ofl, limits.abc or 0]).all():
        limits = None
    if limits and status.p_overfished is None:  # With no spread, only a stated one gives an ABC.
        limits = limits._replace(
            lower=math.nan, upper=math.nan, abc=config.stock.management.ofl_sigma and limits.abc
        )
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
