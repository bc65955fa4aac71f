"""The draws that a run stored, made ready to project again."""

import numpy as np

from sedar.advice.batches import BatchedDraws
from sedar.config.schema import Config
from sedar.ensemble.pooling import FittedRun
from sedar.errors import SedarError
from sedar.inference.problem import Problem
from sedar.inputs.dataset import Dataset
from sedar.results.result import Result
from sedar.results.store import load
from sedar.status.fit import AssessedDraws

_CHECKED = 100  # draws


def stored_draws(problem: Problem, result: Result) -> AssessedDraws:
    posterior = result.draws["posterior"]
    count = posterior.sizes["chain"] * posterior.sizes["draw"]
    names = [name for name, _ in problem.posterior.structure.free]
    if names != list(result.tables.parameters.query("family != 'fixed'")["name"].unique()):
        raise _other_model(result)
    thetas = np.hstack([posterior[name].to_numpy().reshape(count, -1) for name in names])
    return AssessedDraws(
        thetas, {name: posterior[name].to_numpy().ravel() for name in result.estimates.index}
    )


def checked_draws(problem: Problem, result: Result) -> AssessedDraws:
    draws = stored_draws(problem, result)
    check_draws(problem, result, draws.thetas, result.draws["posterior"]["ssb"].to_numpy()[..., -1].ravel())
    return draws


def stored_mode(result: Result) -> AssessedDraws:
    free = result.tables.parameters.query("family != 'fixed'")
    estimates = {str(name): np.array([mode]) for name, mode in result.estimates["mode"].items()}
    return AssessedDraws(free["mode"].to_numpy(float)[None], estimates)


def check_draws(problem: Problem, result: Result, thetas: np.ndarray, ssb: np.ndarray) -> None:
    """That the model, as it now is, turns these values into the last year's biomass that was stored."""
    if thetas.shape[1] != len(problem.posterior.names):
        raise _other_model(result)
    some = np.linspace(0, len(thetas) - 1, min(len(thetas), _CHECKED)).astype(int)
    batched = BatchedDraws(problem, thetas[some], seed=None)
    found = batched.joined(start.ssb for start in batched.starts)
    if not np.allclose(found, ssb[some], rtol=1e-4, atol=1e-6 * np.median(ssb), equal_nan=True):
        raise _other_model(result)


def as_fitted(result: Result, config: Config, dataset: Dataset) -> FittedRun:
    """`result` may have let go of its draws, which are read from its folder when they are needed."""

    def with_draws() -> tuple[Problem, AssessedDraws]:
        assert result.folder
        problem = Problem.of(config, dataset)
        return problem, stored_draws(problem, load(result.folder))

    return FittedRun(config, result.status, result.facts.fits_catch, with_draws)


def _other_model(result: Result) -> SedarError:
    return SedarError(
        f"{result.folder}: the stored draws no longer give the stored stock, because the model or the "
        f"folder's files have changed since. Fit again with: python -m sedar rerun {result.folder}"
    )
