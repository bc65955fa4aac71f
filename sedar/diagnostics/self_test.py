"""Refits to data simulated from the fit, to see whether the model can find an answer that is known."""

from functools import partial
from itertools import compress

import numpy as np
import pandas as pd

from sedar.biology.arrays import Array, jax
from sedar.inference.laplace import standard_errors
from sedar.inference.mode import refit
from sedar.inference.optimiser import Mode
from sedar.inference.problem import Problem
from sedar.models.protocol import Data, Model, Values
from sedar.runtime.compiled import QUICKLY, compiled
from sedar.runtime.progress import Tick, no_tick
from sedar.status.assessed import point_estimates

_TESTED = ("ssb_current", "f_current", "msst_ratio", "f_ratio")


def self_test(problem: Problem, best: Mode, tick: Tick = no_tick) -> pd.DataFrame:
    """By quantity: the median relative error, and how often the 95% Laplace interval held the truth.

    The history of the stock stays that of the mode. A model that assumes its status has nothing to test.
    """
    count = 0 if problem.setup.verdict.assumes_status else problem.config.diagnostics.self_test
    random = np.random.default_rng([problem.config.seed, 6])
    tick(0, count)
    rows: list[tuple[str, float, bool]] = []
    for _ in range(count):
        replicate = problem.with_data(simulated_data(problem, best.theta, random))
        mode = refit(replicate.posterior, [best.theta], covariance=best.covariance, proof="precise")
        if mode.converged and mode.covariance is not None:
            logs = partial(_logs, replicate)
            with np.errstate(all="ignore"):  # Mean lengths can put F at 0, which has no logarithm.
                truth = _logs(problem, best.theta[None])[0]
                errors = logs(mode.theta[None])[0] - truth
                covered = np.abs(errors) <= 1.96 * standard_errors(mode, logs)
            rows += compress(zip(_TESTED, np.expm1(errors), covered, strict=True), np.isfinite(truth))
        tick(1, 0)
    by_name = pd.DataFrame(rows, columns=["name", "error", "covered"]).groupby("name", sort=False)
    table = by_name.agg(fits=("error", "size"), bias=("error", "median"), coverage=("covered", "mean"))
    return table.reset_index().assign(from_likelihood=problem.setup.model.can_simulate)


def simulated_data(problem: Problem, theta: np.ndarray, random: np.random.Generator) -> Data:
    """From the model's `simulate`. Without one, each series gets independent errors of its predicted SD."""
    setup = problem.setup
    if setup.model.can_simulate:
        drawn = _simulate(setup.model, problem.posterior.named(theta), setup.data, random.integers(2**31))
        return jax.tree.map(lambda old, new: np.asarray(new) if np.ndim(old) else old, setup.data, drawn)
    observations = setup.data.observations
    fit = point_estimates(problem, theta).fit
    noise = fit["sd"] * random.standard_normal(observations.value.shape)
    normal = setup.rows(setup.series.normal)
    value = np.where(normal, fit["expected"] + noise, fit["expected"] * np.exp(noise * ~normal))
    redrawn = observations.used & ~setup.rows({*setup.series.exact, *setup.series.belongs_to})
    return setup.data._replace(
        observations=observations._replace(value=np.where(redrawn, value, observations.value))
    )


@compiled(static=1, **QUICKLY)
def _simulate(model: Model, values: Values, data: Data, seed: Array) -> Data:
    return model.simulate(values, data, jax.random.key(seed))


def _logs(problem: Problem, thetas: np.ndarray) -> np.ndarray:
    """[point, quantity]."""
    points = [point_estimates(problem, theta).estimates for theta in thetas]
    return np.log([[point[name] for name in _TESTED] for point in points])
