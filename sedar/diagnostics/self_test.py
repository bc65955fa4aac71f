"""Refits to data simulated from the fit, to see whether the model can find an answer that is known."""

from functools import partial

import numpy as np
import pandas as pd

from sedar.inference.laplace import standard_errors
from sedar.inference.mode import refit
from sedar.inference.optimiser import Mode
from sedar.inference.problem import Problem
from sedar.runtime.progress import Tick, no_tick
from sedar.status.assessed import point_estimates

_TESTED = ("ssb_current", "f_current", "msst_ratio", "f_ratio")


def self_test(problem: Problem, best: Mode, tick: Tick = no_tick) -> pd.DataFrame:
    """By quantity: the median relative error, and how often the 95% Laplace interval held the truth.

    The history of the stock stays that of the mode. Exact series and age samples are not simulated.
    """
    setup, count = problem.setup, problem.config.diagnostics.self_test
    random, observations = np.random.default_rng([problem.config.seed, 6]), setup.data.observations
    normal = np.isin(setup.model.series, list(setup.normal_series))[:, None]
    noisy = (
        ~np.isin(setup.model.series, [*setup.exact_series, *setup.belongs_to])[:, None] & observations.used
    )
    tick(0, count)
    rows: list[tuple[str, float, bool]] = []
    for _ in range(count):
        truth = point_estimates(problem, best.theta)
        expected, noise = (
            truth.fit["expected"],
            truth.fit["sd"] * random.standard_normal(observations.value.shape),
        )
        simulated = np.where(normal, expected + noise, expected * np.exp(np.where(normal, 0.0, noise)))
        value = np.where(noisy, simulated, observations.value)
        replicate = problem.with_data(setup.data._replace(observations=observations._replace(value=value)))
        mode = refit(replicate.posterior, [best.theta], covariance=best.covariance, proof="precise")
        if mode.converged and mode.covariance is not None:
            logs = partial(_logs, replicate)
            errors = logs(mode.theta[None])[0] - _logs(problem, best.theta[None])[0]
            covered = np.abs(errors) <= 1.96 * standard_errors(mode, logs)
            rows += zip(_TESTED, np.expm1(errors), covered, strict=True)
        tick(1, 0)
    by_name = pd.DataFrame(rows, columns=["name", "error", "covered"]).groupby("name", sort=False)
    return by_name.agg(
        fits=("error", "size"), bias=("error", "median"), coverage=("covered", "mean")
    ).reset_index()


def _logs(problem: Problem, thetas: np.ndarray) -> np.ndarray:
    """[point, quantity]."""
    points = [point_estimates(problem, theta).estimates for theta in thetas]
    return np.log([[point[name] for name in _TESTED] for point in points])
