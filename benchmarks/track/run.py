"""One model on one stock, through the stages of a run as far as its verdict."""

import contextlib
import tempfile
import time
from pathlib import Path

import numpy as np

from sedar.config.load import load
from sedar.errors import SedarError
from sedar.inputs.dataset import read_dataset
from sedar.models import registry
from sedar.pipeline.preparing import prepare
from sedar.pipeline.refitting import status_of
from sedar.pipeline.review import review
from sedar.runtime import xla
from sedar.status.fit import Draws, Fit, draw, fit_mode, with_mode_from_draws
from track.analyst import STOCK, write_stock
from track.answers import RATIOS, Answer, Job

_KEPT = 2000  # draws


def run(job: Job, file: Path) -> Answer:
    """Stores the answer as soon as it has one."""
    xla.configure()
    began = time.process_time()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), xla.one_blas_thread():
        write_stock(job.case, job.model, job.level)
        try:
            standing, reason, draws = _assessed(job)
        except SedarError as error:
            standing, reason, draws = "not_determined", str(error), {}
    answer = Answer(job.case, standing, reason, time.process_time() - began, draws)
    answer.store(file)
    return answer


def _assessed(job: Job) -> tuple[str, str, dict[str, np.ndarray]]:
    config = load([f"stock={STOCK}", *job.overrides], registry.schema_of)
    fit = fit_mode(prepare(config, read_dataset(config)))
    draws = draw(fit)
    fit = with_mode_from_draws(fit, draws)
    status = review(fit, draws).status if job.checked else status_of(fit, draws)
    return status.standing, status.reason, _kept(fit, draws)


def _kept(fit: Fit, draws: Draws) -> dict[str, np.ndarray]:
    """The status, and what is needed to try another prior by reweighting."""
    rows = np.linspace(0, len(draws.flat) - 1, _KEPT).astype(int)
    posterior = fit.problem.posterior
    kept = {name: draws.outcome.estimates[name][rows] for name in RATIOS}
    kept |= {f"{name}_by_year": draws.outcome.trajectory[name][rows] for name in RATIOS}
    for name, values in zip(posterior.names, draws.flat[rows].T, strict=True):
        if "[" not in name:
            kept[f"parameter_{name}"] = values
    return kept
