"""One model on one stock, through the stages of a run as far as its verdict."""

import contextlib
import tempfile
import time
from typing import Any

import numpy as np

from sedar.config.load import load
from sedar.diagnostics.refits import BaseRefit
from sedar.errors import SedarError
from sedar.inference.problem import Problem
from sedar.inputs.dataset import read_dataset
from sedar.models import registry
from sedar.pipeline.refitting import status_of
from sedar.pipeline.review import review
from sedar.runtime import xla
from sedar.status.fit import draw, fit_mode, with_mode_from_draws
from track.analyst import STOCK, write_stock
from track.case import Case
from track.scores import RATIOS, SURE


def run(case: Case, model: str, overrides: list[str]) -> dict[str, Any]:
    record = {"model": model, "stock": case.name, "simulated": case.simulated, "traits": case.traits}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), xla.one_blas_thread():
        write_stock(case, model)
        try:
            return record | {"overrides": overrides} | _assessed(case, overrides)
        except SedarError as error:
            return record | {"overrides": overrides, "standing": "not_determined", "reason": str(error)}


def _assessed(case: Case, overrides: list[str]) -> dict[str, Any]:
    """The checks that need refits are made only where a verdict is both sure and wrong."""
    began = time.process_time()
    config = load([f"stock={STOCK}", *overrides], registry.schema_of)
    fit = fit_mode(Problem.of(config, read_dataset(config)))
    draws = draw(fit)
    fit = with_mode_from_draws(fit, draws)
    status, seconds = status_of(fit, draws), time.process_time() - began
    base = BaseRefit.of(fit.problem, fit.search.best).in_view_of(fit.problem, draws.flat)
    refit = fit.outcomes.at(base.mode.theta)
    ratios = {}
    for name in RATIOS:
        values, reference = draws.outcome.estimates[name], getattr(case, name)
        lower, median, upper = np.quantile(values, [0.025, 0.5, 0.975], method="nearest").tolist()
        ratios[name] = {
            "reference": reference,
            "lower": lower,
            "median": median,
            "upper": upper,
            "p_wrong": float(((values > 1) != (reference > 1)).mean()),
            "mode": float(fit.at_mode.estimates[name]),
            "refit": float(refit.estimates[name]),
        }
    checked = status.overfished is not None and any(own["p_wrong"] > SURE for own in ratios.values())
    if checked and config.diagnostics.peels:
        status = review(fit, draws).status
    return ratios | {
        "standing": status.standing,
        "reason": status.reason,
        "checked": checked and bool(config.diagnostics.peels),
        "cpu_seconds": seconds,
        "draws": len(draws.flat),
        "leapfrogs": draws.sample and float(draws.sample.steps.leapfrogs.mean()),
        "medians": {
            name: float(np.median(values))
            for name, values in draws.outcome.estimates.items()
            if name in ("steepness", "natural_mortality")
        },
    }
