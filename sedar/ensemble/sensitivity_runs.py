"""Pools a run with its sampled sensitivity runs."""

from collections.abc import Mapping

import pandas as pd

from sedar.ensemble.pooling import FittedRun, PoolCandidate, differences, pool, subject
from sedar.ensemble.weights import BASE, stated_weights
from sedar.inference.problem import Problem
from sedar.results.pool import Pool
from sedar.standards.status import Status
from sedar.status.fit import AssessedDraws


def as_fitted(problem: Problem, status: Status, draws: AssessedDraws) -> FittedRun:
    return FittedRun(problem.config, status, problem.setup.has_scale, lambda: (problem, draws))


def with_sensitivities(
    problem: Problem, base: FittedRun, table: pd.DataFrame, fitted: Mapping[str, FittedRun]
) -> Pool | None:
    """`table` is that of the sensitivity runs, and `fitted` has those that were sampled."""
    if not (weights := stated_weights(problem)):
        return None
    candidates = [PoolCandidate(BASE, "Base run", weights[0], base)]
    for row, weight in zip(table.itertuples(), weights[1:], strict=True):
        run = fitted.get(str(row.name))
        why_not = ""
        if run is None:
            why_not = f"it failed. {row.failure}"
        elif subject(run.config) != subject(base.config):
            why_not = "it gives the status of another stock or year"
        elif keys := differences([base.config, run.config]):
            why_not = f"it changes {keys}, which is a choice and not an uncertainty"
        candidates.append(PoolCandidate(str(row.name), str(row.label), weight, run, why_not))
    return pool(candidates)
