"""Runs every diagnostic on a fit."""

from dataclasses import dataclass

import pandas as pd

from sedar.analysis.advise import status_of
from sedar.analysis.fit import Draws, Fit, draw, fit_mode
from sedar.diagnostics.parameters import correlated_pairs, not_updated
from sedar.diagnostics.profiles import profiles
from sedar.diagnostics.residuals import series_checks
from sedar.diagnostics.retrospective import mohn_statistics, retrospective
from sedar.diagnostics.self_test import self_test
from sedar.diagnostics.sensitivities import sensitivities
from sedar.inference.problem import Problem
from sedar.inputs.files import InputFile
from sedar.progress import Tick, no_tick


@dataclass(frozen=True)
class Review:
    tables: dict[str, pd.DataFrame]  # under the names of the result's tables
    not_updated: list[str]
    files: list[InputFile]  # that sensitivity runs read


def review(fit: Fit, draws: Draws, tick: Tick = no_tick) -> Review:
    problem, best = fit.problem, fit.search.best
    theta = draws.theta.reshape(-1, draws.theta.shape[-1])
    peels = retrospective(problem, fit.search, tick)
    variants = sensitivities(problem, best, _probabilities, tick)
    sampled = draws.outcome.fit["residual"] if draws.check else None
    tables = {
        "retrospective_paths": peels.paths,
        "retrospective_errors": peels.errors,
        "mohn": mohn_statistics(peels.errors),
        "hindcast": peels.hindcast,
        "series_checks": series_checks(problem.setup, fit.at_mode.fit["residual"], sampled, peels.hindcast),
        "correlations": correlated_pairs(problem.posterior, theta),
        "profiles": profiles(problem, best, tick),
        "sensitivities": variants.table,
        "self_test": self_test(problem, best, tick),
    }
    return Review(tables, not_updated(problem.posterior, theta), variants.files)


def _probabilities(problem: Problem) -> tuple[float | None, float | None]:
    fit = fit_mode(problem)
    status = status_of(fit, draw(fit))
    return status.p_overfished, status.p_overfishing
