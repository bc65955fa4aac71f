"""New advice from a stored run, with no refit."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from sedar.advice.run_advice import advise
from sedar.config.first_units import WITHHELD
from sedar.ensemble.stored_runs import check_draws, checked_draws, stored_mode
from sedar.inference.convergence import check_chains, check_weights
from sedar.inference.mode import Search, refit
from sedar.inference.optimiser import Mode
from sedar.inference.problem import Problem
from sedar.inference.summaries import storable
from sedar.pipeline.gather import gather, versions
from sedar.pipeline.review import Grounds, Review, judged, mode_table
from sedar.results.result import Result
from sedar.standards.failures import ModeFailure
from sedar.status.changes import same_limits
from sedar.status.fit import AssessedDraws, Draws, Fit, draw
from sedar.status.outcomes import Outcomes
from sedar.status.structural_error import as_applied, structural_error

_REVIEWED = (
    *("modes", "retrospective_paths", "retrospective_errors", "mohn", "hindcast", "series_checks"),
    *("correlations", "profiles", "sensitivities", "self_test"),
)
_BESIDE_THE_OFL = {  # the keys of a projection that have no effect on the first OFL
    *("alternatives", "advice_years", "last_year", "draws"),
    *("f", "catch", "catch_tonnes", "decision_catches", "decision_f"),
}


def readvise(problem: Problem, stored: Result, overrides: Sequence[str]) -> Result:
    """`problem` has the stored run's fit settings and the new rules. `overrides` are only recorded."""
    config = problem.config
    same_rules = config.stock.model_dump() == stored.config.stock.model_dump()
    if not _is_linearised(stored):
        draws = checked_draws(problem, stored)
        if _same_limits(problem, stored) and _same_error(problem, stored):
            result = _new_advice(problem, stored, draws)
        else:
            result = _new_status(problem, stored, draws.thetas)
    elif same_rules and _advice_stands(stored):
        result = stored
    else:
        last_ssb = stored.trajectory("ssb")["mode"].to_numpy()[-1:]
        check_draws(problem, stored, stored_mode(stored).thetas, last_ssb)
        result = _new_status(problem, stored, None)
    result = _with_standing_yields(result, problem, stored)
    notes = [*stored.run.notes, *problem.notes, *_notes(stored, result, problem, same_rules)]
    run = result.run.model_copy(
        update={
            "date": date.today().isoformat(),
            "overrides": list(overrides),
            "versions": stored.run.versions if result is stored else versions(),
            "notes": [note for note in dict.fromkeys(notes) if note != WITHHELD],
            "limits_withheld": False,
            "pool": stored.run.pool if same_rules else None,
        }
    )
    data = stored.config.data.model_copy(
        update={"columns": config.data.columns, "catch_unit": config.data.catch_unit}
    )
    changed = {"stock": as_applied(problem), "data": data, "report": config.report}
    return replace(result, config=stored.config.model_copy(update=changed), run=run)


def _same_limits(problem: Problem, stored: Result) -> bool:
    return same_limits(problem.config.stock, stored.config.stock, problem.setup.model.projected_fleets)


def _with_standing_yields(result: Result, problem: Problem, stored: Result) -> Result:
    """The sensitivity runs' parameters are not stored, so their OFLs cannot follow a new projection."""
    runs = result.tables.sensitivities
    yields = dict(stored.run.base_yields) if len(runs) else {}
    now, before = (config.stock.projection for config in (problem.config, stored.config))
    if yields and now.model_dump(exclude=_BESIDE_THE_OFL) != before.model_dump(exclude=_BESIDE_THE_OFL):
        yields = {"msy_tonnes": yields["msy_tonnes"]}
        runs = runs.assign(ofl_tonnes=np.nan, ofl_year=np.nan)
    elif yields == result.run.base_yields:
        return result
    run = result.run.model_copy(update={"base_yields": yields})
    return replace(result, run=run, tables=replace(result.tables, sensitivities=runs))


def _same_error(problem: Problem, stored: Result) -> bool:
    return structural_error(problem) == (stored.config.stock.management.structural_error or None)


def _advice_stands(stored: Result) -> bool:
    """The first release's advice does, unless it was withheld or its ABC should have kept to F rebuild."""
    advice = stored.run.advice
    return not (stored.status.overfished and advice and advice.abc) and not stored.run.limits_withheld


def _is_linearised(stored: Result) -> bool:
    return not (stored.sampled or stored.run.real_draws)


def _new_advice(problem: Problem, stored: Result, draws: AssessedDraws) -> Result:
    advised = advise(problem, draws, stored_mode(stored), stored.status, stored.has_spread)
    tables = replace(
        stored.tables, projections=storable(advised.projections), decisions=storable(advised.decisions)
    )
    run = stored.run.model_copy(update={"status": advised.status, "advice": advised.advice})
    return replace(stored, run=run, tables=tables)


def _new_status(problem: Problem, stored: Result, thetas: np.ndarray | None) -> Result:
    """With no `thetas`, new draws are made around the stored mode."""
    mode = _mode(stored)
    if thetas is None and not mode.on_kink:
        mode = replace(
            refit(problem.posterior, [mode.theta], proof="precise"), starts=mode.starts, routes=mode.routes
        )
    outcomes = Outcomes(problem, mode.theta)
    search = Search(mode, [mode] if mode.converged else [], stored.run.effort.starts)
    fit = Fit(problem, search, outcomes, outcomes.at(mode.theta))
    draws = draw(fit) if thetas is None else _draws(fit, stored, thetas)
    review = _review(fit, draws, stored)
    advised = advise(problem, draws.assessed, fit.assessed, review.status, draws.has_spread)
    result = gather(fit, draws, advised, review, [])[0]
    result.run.effort = stored.run.effort.model_copy(
        update={"sample_failures": result.run.effort.sample_failures}
    )
    result.run.inputs = stored.run.inputs
    if "sample_stats" in stored.draws:
        result.draws["sample_stats"] = stored.draws["sample_stats"]
    return result


def _mode(stored: Result) -> Mode:
    """Its covariance is not stored. Once there are draws, all that matters is whether there was one."""
    free = stored.tables.parameters.query("family != 'fixed'")
    failures = stored.run.effort.mode_failure_kinds
    has_covariance = stored.facts.smooth and ModeFailure.INDEFINITE_HESSIAN not in failures
    modes = stored.tables.modes
    best = modes.iloc[0] if len(modes) and not failures else pd.Series({"starts": 1})
    gradient = stored.run.convergence.max_gradient
    return Mode(
        theta=free["mode"].to_numpy(float),
        objective=float(stored.estimates.at["objective", "mode"]),
        max_gradient=np.nan if gradient is None else gradient,
        bound=free["bound"].to_numpy(int),
        covariance=np.zeros((len(free),) * 2) if has_covariance else None,
        starts=int(best["starts"]),
        routes=int(best.get("routes", 0)),
        on_kink=not stored.facts.smooth,
    )


def _draws(fit: Fit, stored: Result, thetas: np.ndarray) -> Draws:
    """The new ratios must pass the tests of convergence, as the old ones did."""
    outcome = fit.outcomes.of(thetas)
    shape = stored.draws["posterior"]["f_ratio"].shape  # [chain, draw]
    parameters = dict(zip(fit.problem.posterior.names, thetas.T, strict=True))

    def by_chain(named: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        return {name: values.reshape(shape) for name, values in named.items()}

    check = None
    if "sample_stats" in stored.draws:
        diverging = stored.draws["sample_stats"]["diverging"].to_numpy()
        check = check_chains(by_chain(parameters), by_chain(outcome.estimates), diverging)
    elif stored.sampled:
        check = check_weights(outcome.estimates | parameters, stored.run.convergence.min_ess or 1.0)
    draws = Draws(thetas.reshape(*shape, -1), outcome, check=check, proposals=stored.run.effort.proposals)
    return draws.under_rules_of(fit.problem)


def _review(fit: Fit, draws: Draws, stored: Result) -> Review:
    """The stored diagnostics, but for those that were measured against other limits."""
    old = stored.tables
    tables = {name: getattr(old, name) for name in _REVIEWED}
    if not _same_limits(fit.problem, stored):
        best = mode_table(fit)
        # The other modes' parameters are not stored, so their ratios under the new limits are unknown.
        rivals = old.modes[len(best) :].assign(f_ratio=np.nan, ssb_ratio=np.nan, msst_ratio=np.nan)
        tables["modes"] = pd.concat([best, rivals], ignore_index=True) if len(rivals) else best
        tables |= {"sensitivities": old.sensitivities[:0], "self_test": old.self_test[:0]}
    not_updated = list(old.parameters.loc[old.parameters["not_updated"].astype(bool), "name"].unique())
    # The first release did not keep later years out of its peels.
    foresight = stored.run.foresight if stored.run.real_draws else ["the priors of an earlier sedar"]
    found = judged(fit, Grounds.of(fit, draws), tables, foresight, not_updated)
    return replace(found, base_refit=stored.run.base_refit if len(tables["sensitivities"]) else {})


def _notes(stored: Result, result: Result, problem: Problem, same_rules: bool) -> Iterator[str]:
    if result is stored:
        yield (
            "This repeats the one year of advice that an earlier sedar made by a linear approximation. Any "
            "change to the rules makes new draws around the same mode, and advice for several years."
        )
    elif _is_linearised(stored):
        yield (
            "An earlier sedar stored a linear approximation in place of draws. New draws were made around "
            "the same mode, so the probabilities and the advice differ for this reason too."
        )
    old = stored.run.advice
    new = result.run.advice
    if old and new and old.abc is not None and new.rebuilding and not old.rebuilding and same_rules:
        yield (
            "The stock is overfished, so its ABC now keeps to F rebuild, as 50 CFR 600.310(f)(3)(ii) "
            "requires. The ABC that an earlier sedar gave did not."
        )
    if len(stored.tables.sensitivities) and not _same_limits(problem, stored):
        yield "The sensitivity runs had other limits, and are left out. To have them, use rerun."
    elif stored.run.pool and not same_rules:
        yield "The sensitivity runs' draws are not stored. To pool them under these rules, use rerun."
