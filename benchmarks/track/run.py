"""One model on one stock, through the stages of a run as far as its verdict."""

import contextlib
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from sedar.config.load import load
from sedar.errors import SedarError
from sedar.inputs.dataset import read_dataset
from sedar.models import registry
from sedar.models.common.catches import peak_catch
from sedar.pipeline.preparing import prepare
from sedar.pipeline.review import review
from sedar.runtime import xla
from sedar.standards.status import Status
from sedar.status.fit import Draws, Fit, draw, fit_mode, with_mode_from_draws
from track import full_setup
from track.analyst import IN_FULL, STOCK, write_stock
from track.answers import RATIOS, Answer, Job
from track.case import VALIDATION

_KEPT = 2000  # draws
# The scorer adds the structural error itself, from the other regions.
_ALWAYS = ["stock.management.structural_error=false", "diagnostics.sensitivities=false"]
_SHORT = ["diagnostics=none", "inference={starts: 1, chains: 2, warmup: 250, draws: 500, max_draws: 500}"]


def run(job: Job, file: Path) -> Answer:
    """Stores the answer as soon as it has one."""
    xla.configure()
    began = time.process_time()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), xla.one_blas_thread():
        if job.model == IN_FULL:
            full_setup.write_stock(job.case, VALIDATION / "south_atlantic" / job.case.name)
        else:
            write_stock(job.case, job.model, job.level)
        try:
            status, draws = _assessed(job)
        except SedarError as error:
            status, draws = Status.not_determined(str(error)), {}
    answer = Answer(job.case, status, time.process_time() - began, draws)
    answer.store(file)
    return answer


def _assessed(job: Job) -> tuple[Status, dict[str, np.ndarray]]:
    overrides = [f"stock={STOCK}", *_ALWAYS, *(_SHORT if job.short else []), *job.overrides]
    config = load(overrides, registry.schema_of)
    fit = fit_mode(prepare(config, read_dataset(config)))
    draws = draw(fit)
    if job.short and draws.check:
        draws = replace(draws, check=draws.check._replace(failures={}))
    fit = with_mode_from_draws(fit, draws)
    return review(fit, draws).status, _kept(job, fit, draws)


def _kept(job: Job, fit: Fit, draws: Draws) -> dict[str, np.ndarray]:
    """The status, and what is needed to try another prior by reweighting."""
    rows = np.linspace(0, len(draws.flat) - 1, _KEPT).astype(int)
    estimates = {name: values[rows] for name, values in draws.outcome.estimates.items()}
    catch = job.case.catch.to_numpy()
    f = draws.outcome.trajectory["f"][rows][:, catch > 0]
    kept = {name: estimates[name] for name in RATIOS}
    if {"f_msy", "msy"} <= set(estimates) and job.model != IN_FULL:
        kept["usual_f_ratio"] = np.exp(np.log(f) @ catch[catch > 0] / catch.sum()) / estimates["f_msy"]
        kept["msy_over_peak"] = estimates["msy"] / peak_catch(catch)
        fixed = {prior.parameter.name: prior.centre for prior in fit.problem.priors}
        kept["usual_f_prior"] = np.array([fixed["usual_f_ratio"], fixed["usual_f_sd"]])
    for name, values in zip(fit.problem.posterior.names, draws.flat[rows].T, strict=True):
        if "[" not in name:
            kept[f"parameter_{name}"] = values
    return kept
