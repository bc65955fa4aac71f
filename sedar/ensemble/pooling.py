"""One status and one catch advice from several runs, whose draws are mixed by weight."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from sedar.advice import guidelines
from sedar.advice.catch_limits import catch_advice
from sedar.advice.decision_table import decision_table
from sedar.advice.fishery import ManagedFishery
from sedar.advice.forecast import Forecast
from sedar.advice.interim import after_interim, interim_years
from sedar.config.management import ABC_RULES
from sedar.config.schema import Config
from sedar.inference.problem import Problem
from sedar.results.pool import Pool, PooledRun
from sedar.standards.advice import Advice
from sedar.standards.status import Status
from sedar.status.fit import AssessedDraws
from sedar.verdict.judge import judge_pool

_RATIOS = ("f_ratio", "msst_ratio", "ssb_ratio")
_QUANTILES = {"median": 0.5, "lower": 0.025, "upper": 0.975}
_MOST_DRAWS = 24_000  # in a pool. Beyond this, each run gives an evenly spaced part of its draws.
_LEAST_FROM_EACH = 500
_CONTROL_RULE = (
    *ABC_RULES,
    "ofl_sigma",
    "ofl_sigma_floor",
    "ofl_sigma_growth",
    "phase_in",
    "acl_buffer",
    "sectors",
)
_REBUILDING_RULE = ("t_max", "rebuild_year", "rebuild_probability")


class FittedRun(NamedTuple):
    config: Config
    status: Status
    has_scale: bool
    load: Callable[[], tuple[Problem, AssessedDraws]]


class PoolCandidate(NamedTuple):
    name: str
    label: str
    weight: float
    fitted: FittedRun | None
    why_not: str = ""  # if it is not fitted, or is known not to belong


def subject(config: Config) -> tuple[str, int]:
    """What a status is the status of. Runs that differ in this answer different questions."""
    return config.stock.name, config.stock.last_year


def _terms(config: Config) -> dict[str, Any]:
    """What must be the same for there to be one ABC."""
    stock = config.stock
    years = stock.projection.years_of_advice(stock.last_year)
    keys = (*_CONTROL_RULE, *_REBUILDING_RULE)
    rules = {f"stock.management.{key}": getattr(stock.management, key) for key in keys}
    return rules | {"stock.projection.first_year": years[0], "stock.projection.advice_years": len(years)}


def differences(configs: Sequence[Config]) -> str:
    """The keys that keep these runs from having one ABC."""
    terms = [_terms(config) for config in configs]
    keys = [key for key in terms[0] if any(other[key] != terms[0][key] for other in terms)]
    proxies = {config.stock.management.msy_proxy for config in configs if config.model.has_life_history}
    # A model with no life history can take only MSY itself, so there the proxy is nobody's choice.
    return " and ".join(["stock.management.msy_proxy", *keys] if len(proxies) > 1 else keys)


def pool(candidates: Sequence[PoolCandidate]) -> Pool:
    total = sum(run.weight for run in candidates)
    statuses = [run.fitted.status for run in candidates if run.fitted and run.weight and not run.why_not]
    assumed = [status for status in statuses if status.assumed]
    # Runs on catch alone have no verdict. They give the advice only where no other run can.
    on_catch_alone = bool(assumed) and all(status.overfished is None for status in statuses)
    runs = [listed(candidate, total, on_catch_alone) for candidate in candidates]
    members = [
        (run, candidate.fitted)
        for run, candidate in zip(runs, candidates, strict=True)
        if candidate.fitted and not run.left_out
    ]
    members.sort(key=lambda member: member[1].config.model_dump_json())  # so that no order can matter
    if not members:
        return Pool(runs=runs, status=Status.not_determined("no run has a verdict to pool"), weight_lost=1.0)
    subjects = {subject(fitted.config) for _, fitted in members}
    if len(subjects) > 1:
        what = "of different stocks" if len({name for name, _ in subjects}) > 1 else "for different years"
        return Pool(runs=runs, status=Status.not_determined(f"the runs give the status {what}"))
    lost = sum(run.weight for run in runs if run.left_out)
    most = max(_MOST_DRAWS // len(members), _LEAST_FROM_EACH)
    loaded = {run.name: _thinned(*fitted.load(), most) for run, fitted in members}
    if on_catch_alone:
        found = Pool(runs=runs, status=assumed[0], weight_lost=lost)
    else:
        kept = sum(run.weight for run, _ in members)
        for run, _ in members:
            run.status_weight = run.weight / kept
        status = judge_pool([(run.label, run.status_weight, fitted.status) for run, fitted in members], lost)
        estimates = _estimates([(run.status_weight, loaded[run.name][1]) for run, _ in members])
        found = Pool(runs=runs, status=status, weight_lost=lost, estimates=estimates)
    _add_advice(found, members, loaded)
    return found


def listed(candidate: PoolCandidate, total: float, on_catch_alone: bool) -> PooledRun:
    run = PooledRun(name=candidate.name, label=candidate.label, weight=candidate.weight / total)
    status = candidate.fitted.status if candidate.fitted else None
    if status:
        run.p_overfished = status.p_overfished
        run.p_overfishing = status.p_overfishing
        run.standing = status.standing
    if not candidate.weight:
        run.left_out = "its weight is 0"
    elif status is None or candidate.why_not:
        run.left_out = candidate.why_not
    elif status.assumed and on_catch_alone:
        pass
    elif status.overfished is None:
        run.left_out = f"it has no verdict, because {status.why_not}"
    elif status.p_overfished is None:
        run.left_out = "it has no measure of its uncertainty"
    return run


def _thinned(problem: Problem, draws: AssessedDraws, most: int) -> tuple[Problem, AssessedDraws]:
    return problem, draws.thinned(most)


def _estimates(runs: Sequence[tuple[float, AssessedDraws]]) -> dict[str, dict[str, float | None]]:
    """Only ratios, which have no unit."""
    weights = np.concatenate([np.full(len(run.thetas), weight / len(run.thetas)) for weight, run in runs])
    found = {}
    for name in _RATIOS:
        values = np.concatenate([run.estimates[name] for _, run in runs])
        levels = np.quantile(values, list(_QUANTILES.values()), method="inverted_cdf", weights=weights)
        found[name] = dict(zip(_QUANTILES, levels.tolist(), strict=True))
    return found


def _add_advice(
    found: Pool,
    members: Sequence[tuple[PooledRun, FittedRun]],
    loaded: Mapping[str, tuple[Problem, AssessedDraws]],
) -> None:
    """Catches in weight are what a council needs, so they go before multiples of the last harvest."""
    if keys := differences([fitted.config for _, fitted in members]):
        found.why_no_advice = f"the runs differ in {keys}, which is a choice and not an uncertainty"
        return
    chosen = [(run, fitted) for run, fitted in members if fitted.has_scale] or members
    weight = sum(run.weight for run, _ in chosen)
    for run, _ in chosen:
        run.advice_weight = run.weight / weight
    weights = [run.advice_weight for run, _ in chosen]
    forecast = Forecast.pooled([after_interim(*loaded[run.name])[0] for run, _ in chosen], weights)
    overfished = (
        found.status.overfished or sum(run.advice_weight * (run.p_overfished or 0) for run, _ in chosen) > 0.5
    )
    fisheries = [ManagedFishery.of(loaded[run.name][0]) for run, _ in chosen]
    found.advice = catch_advice(fisheries[0], forecast, overfished, has_spread=True).advice
    found.decisions = decision_table(fisheries[0], forecast, found.advice).to_dict(orient="records")
    _keep_what_is_shared(found.advice, fisheries)


def _keep_what_is_shared(advice: Advice, fisheries: Sequence[ManagedFishery]) -> None:
    """Each run takes its own interim catches, and has its own record of the catch and rules for status."""
    if not advice.has_scale and _differ([fishery.last_tonnes for fishery in fisheries]):
        advice.last_catch_tonnes = None
        for year in advice.by_year:
            year.ofl_tonnes = year.abc_tonnes = None
    for year, *by_run in zip(advice.interim, *map(interim_years, fisheries), strict=True):
        if _differ([interim.tonnes for interim in by_run]):
            year.tonnes = None
            year.source = "each run's own catch"
    for fishery in fisheries:
        advice.cautions |= guidelines.on_status(fishery.stock.management)


def _differ(tonnes: Sequence[float | None]) -> bool:
    """By more than a change of unit would round them."""
    return len({None if catch is None else f"{catch:.9g}" for catch in tonnes}) > 1
