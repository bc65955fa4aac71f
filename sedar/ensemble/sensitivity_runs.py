"""Pools a run with its sampled sensitivity runs."""

from collections.abc import Mapping

import pandas as pd

from sedar.ensemble.pooling import Candidate, Fitted, differences, pool, subject
from sedar.ensemble.weights import BASE, stated_weights
from sedar.inference.problem import Problem
from sedar.results.pool import Pool
from sedar.standards.status import Status
from sedar.status.fit import Sample


def as_fitted(problem: Problem, status: Status, draws: Sample) -> Fitted:
    return Fitted(problem.config, status, problem.setup.has_scale, lambda: (problem, draws))


def with_sensitivities(
    problem: Problem, base: Fitted, table: pd.DataFrame, fitted: Mapping[str, Fitted]
) -> Pool | None:
    """`table` is that of the sensitivity runs, and `fitted` has those that were sampled."""
    if not (weights := stated_weights(problem)):
        return None
    candidates = [Candidate(BASE, "Base run", weights[0], base)]
    for row, weight in zip(table.itertuples(), weights[1:], strict=True):
        own, why_not = fitted.get(str(row.name)), ""
        if own is None:
            why_not = f"it failed. {row.failure}"
        elif subject(own.config) != subject(base.config):
            why_not = "it gives the status of another stock or year"
        elif keys := differences([base.config, own.config]):
            why_not = f"it changes {keys}, which is a choice and not an uncertainty"
        candidates.append(Candidate(str(row.name), str(row.label), weight, own, why_not))
    return pool(candidates)
