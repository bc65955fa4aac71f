"""Tells whether two configs come to the same problem, without fitting either."""

import hashlib
import io
import pickle
from dataclasses import replace
from types import FunctionType
from typing import Any

from sedar.config.base import Schema
from sedar.inference.problem import Problem

# Keys that are read only before the model is chosen or after it is fitted, so no fingerprint shows them.
OUTSIDE_THE_FIT = (
    *(("stock", key) for key in ("name", "scientific_name", "region", "default_model", "lifespan")),
    *(("stock", key) for key in ("management", "projection", "background", "text")),
    *(("data", key) for key in ("source", "simulated", "cautions", "f_source", "index_runs_origin")),
    ("data", "not_converted"),
    *(("model", key) for key in ("name", "title", "default_inference")),
)


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Schema):  # A set-up may carry a part of the config without using all of it.
            return tuple, ()
        if isinstance(value, FunctionType) and "<" in value.__qualname__:
            return tuple, ([value.__qualname__, *(cell.cell_contents for cell in value.__closure__ or ())],)
        return NotImplemented


def differs_in_vain(changed: Problem, base: Problem) -> bool:
    """Whether its settings differ from those of `base`, and yet the fit and the advice cannot."""
    one, two = changed.config, base.config
    same_rules = (one.stock.management, one.stock.projection) == (two.stock.management, two.stock.projection)
    differs = any(
        getattr(one, group) != getattr(two, group) for group in ("stock", "data", "model", "priors")
    )
    same_search = (one.seed, one.inference) == (two.seed, two.inference)
    return differs and same_rules and same_search and fingerprint(changed) == fingerprint(base)


def fingerprint(problem: Problem, with_tables: bool = True) -> bytes:
    """Of the data as read, the model and its priors."""
    # A stated value counts only through the prior that it centres.
    priors = [replace(prior, parameter=replace(prior.parameter, stated=None)) for prior in problem.priors]
    inference = replace(problem.setup.inference, switched_off=set())
    report = replace(problem.setup.report, notes=[])
    setup = replace(problem.setup, parameters=[], inference=inference, report=report)
    tables = replace(problem.dataset, notes=[]) if with_tables else None
    return digest((tables, setup, priors, problem.config.stock.msst_fraction))


def digest(value: Any) -> bytes:
    pickler = _Pickler(contents := io.BytesIO())
    pickler.fast = True  # so that equal values give equal bytes, whichever of them are one object
    pickler.dump(value)
    return hashlib.sha256(contents.getvalue()).digest()
