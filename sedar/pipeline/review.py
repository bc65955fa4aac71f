"""Runs every diagnostic on a fit, and has its verdicts judged."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import pandas as pd

from sedar.advice.point_yields import point_yields
from sedar.diagnostics.information import without_observations
from sedar.diagnostics.parameters import correlated_pairs, not_updated
from sedar.diagnostics.residuals import series_checks
from sedar.diagnostics.retrospective import mohn_statistics
from sedar.diagnostics.sensitivities import compared_estimates
from sedar.ensemble.sensitivity_runs import as_fitted, with_sensitivities
from sedar.inference.prior_draws import PriorDraws
from sedar.inputs.files import InputFile
from sedar.pipeline.refitting import refits_of
from sedar.results.pool import Pool
from sedar.runtime.progress import Tick, no_tick
from sedar.standards.status import Status
from sedar.status.fit import Draws, Fit
from sedar.verdict.evidence import Checks, Evidence, of_run
from sedar.verdict.judge import judge


@dataclass(frozen=True)
class Review:
    status: Status
    stock_status: dict[str, Status]  # if there are several
    information: dict[str, float]  # by status ratio, how far the observations move it
    foresight: list[str]  # what carries later years into the peels
    tables: dict[str, pd.DataFrame]  # under the names of the result's tables
    not_updated: list[str]
    files: Sequence[InputFile] = ()  # that sensitivity runs read
    pool: Pool | None = None  # with the sensitivity runs, if they were sampled
    base_refit: dict[str, float] = field(default_factory=dict)  # its estimates, if it is not the mode
    base_yields: dict[str, float] = field(default_factory=dict)  # its MSY and OFL, for the sensitivity runs


class Grounds(NamedTuple):
    """All that a verdict rests on. Its standing also needs the refits."""

    prior: PriorDraws
    evidence: list[Evidence]  # for the whole, and then for each stock if there are several

    @classmethod
    def of(cls, fit: Fit, draws: Draws, prior: PriorDraws | None = None) -> "Grounds":
        prior = prior or without_observations(fit.problem)
        return cls(prior, of_run(fit, draws, prior))


def review(fit: Fit, draws: Draws, tick: Tick = no_tick, grounds: Grounds | None = None) -> Review:
    problem = fit.problem
    grounds = grounds or Grounds.of(fit, draws)
    refits = refits_of(fit, draws, grounds.prior, tick)
    peels = refits.peels
    variants = refits.variants
    sampled = draws.outcome.fit["residual"] if draws.check else None
    tables = {
        "modes": mode_table(fit),
        "retrospective_paths": peels.paths,
        "retrospective_errors": peels.errors,
        "mohn": mohn_statistics(peels.errors),
        "hindcast": peels.hindcast,
        "series_checks": series_checks(problem.setup, fit.at_mode.fit["residual"], sampled, peels.hindcast),
        "correlations": correlated_pairs(problem.posterior, draws.flat),
        "profiles": refits.profiles,
        "sensitivities": variants.table,
        "self_test": refits.self_test,
    }
    unmoved = not_updated(problem.posterior, draws.flat)
    found = judged(fit, grounds, tables, peels.foresight, unmoved)
    pool = with_sensitivities(
        problem, as_fitted(problem, found.status, draws.assessed), variants.table, refits.fitted
    )
    compared = compared_estimates(problem, refits.base.mode) if refits.base.integrated else {}
    yields = {}
    if found.status.overfished is None:  # With no verdict there is no advice.
        tables["sensitivities"] = variants.table.assign(ofl_tonnes=math.nan)
    elif len(variants.table):
        yields = point_yields(problem, refits.base.mode.theta)
    return replace(found, files=variants.files, pool=pool, base_refit=compared, base_yields=yields)


def judged(
    fit: Fit,
    grounds: Grounds,
    tables: dict[str, pd.DataFrame],
    foresight: list[str],
    not_updated: list[str],
) -> Review:
    """From the tables of the diagnostics, whether fresh or stored."""
    checks = Checks(
        modes=tables["modes"],
        series=tables["series_checks"],
        mohn=tables["mohn"],
        profiles=tables["profiles"],
        failed_peels=1 - tables["retrospective_errors"]["converged"].astype(float).mean(),
        foresight=foresight,
    )
    whole, *parts = grounds.evidence
    status = judge(whole, checks)
    stock_status = {}
    for position, (name, part) in enumerate(zip(fit.problem.setup.stocks, parts, strict=True)):
        of_stock = judge(part, checks._replace(modes=mode_table(fit, position)))
        stock_status[name] = status if status.overfished is None else of_stock
    distances = whole.information.distance.tolist() if whole.information else []
    information = dict(zip(("msst_ratio", "f_ratio"), distances, strict=False))
    return Review(status, stock_status, information, foresight, tables, not_updated)


def mode_table(fit: Fit, stock: int | None = None) -> pd.DataFrame:
    """With the status of the whole, or of one of several stocks."""
    ratios = ["f_ratio", "ssb_ratio", "msst_ratio"]
    rows = []
    for mode in fit.search.modes:
        outcome = fit.outcomes.at(mode.theta)
        found = [outcome.estimates[n] if stock is None else outcome.stock_estimates[n][stock] for n in ratios]
        rows.append([mode.starts, float(outcome.estimates["objective"]), *map(float, found), mode.routes])
    return pd.DataFrame(rows, columns=["starts", "objective", *ratios, "routes"])
