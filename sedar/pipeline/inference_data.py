"""The draws, in the groups that ArviZ expects."""

from typing import Any

import numpy as np
import xarray as xr

from sedar.status.fit import Draws, Fit
from sedar.version import __version__

_AXES = ("chain", "draw")


def inference_data(fit: Fit, draws: Draws) -> xr.DataTree:
    coordinates = {axis: np.arange(size) for axis, size in zip(_AXES, draws.theta.shape, strict=False)}
    groups = {"posterior": _posterior(fit, draws).assign_coords(coordinates)}
    if draws.sample:
        steps = draws.sample.steps
        statistics = {
            "lp": steps.log_density,
            "diverging": steps.diverging,
            "n_steps": steps.leapfrogs,
            "energy": steps.energy,
        }
        groups["sample_stats"] = xr.Dataset(
            {name: (_AXES, values) for name, values in statistics.items()}, coordinates
        )
    observed, log_likelihood = _pointwise(fit, draws)
    groups |= {"observed_data": observed, "log_likelihood": log_likelihood.assign_coords(coordinates)}
    return xr.DataTree.from_dict(groups)


def _posterior(fit: Fit, draws: Draws) -> xr.Dataset:
    """Parameters, key quantities, F and spawning biomass."""
    shape = draws.theta.shape[:2]
    variables: dict[str, Any] = {
        name: (_AXES, values.reshape(shape)) for name, values in draws.widened.estimates.items()
    }
    for name in ("f", "ssb"):
        variables[name] = ((*_AXES, "year"), draws.outcome.trajectory[name].reshape(*shape, -1))
    years: dict[str, Any] = {"year": list(fit.problem.config.stock.years)}
    named = fit.problem.posterior.named(draws.theta)
    for prior in (prior for prior in fit.problem.priors if prior.free):
        name, values = prior.parameter.name, named[prior.parameter.name]
        if prior.parameter.years:
            years[f"{name}_year"] = list(prior.parameter.years)
            variables[name] = ((*_AXES, f"{name}_year"), values)
        else:
            variables[name] = (_AXES, values)
    made_by = {"inference_library": "sedar", "inference_library_version": __version__}
    return xr.Dataset(variables, years, attrs={"method": fit.problem.config.inference.method} | made_by)


def _pointwise(fit: Fit, draws: Draws) -> tuple[xr.Dataset, xr.Dataset]:
    """One variable for all series, so that `loo` needs no name. An exact catch is no observation."""
    setup = fit.problem.setup
    observations = setup.data.observations
    rows, columns = np.nonzero(observations.used & ~setup.rows(setup.series.exact & setup.series.catch))
    places = {
        "observation": np.arange(len(rows)),
        "series": ("observation", np.array(setup.model.series)[rows]),
        "year": ("observation", np.array(fit.problem.config.stock.years)[columns]),
    }
    densities = draws.outcome.fit["log_density"][:, rows, columns].reshape(*draws.theta.shape[:2], len(rows))
    return (
        xr.Dataset({"value": ("observation", np.asarray(observations.value)[rows, columns])}, places),
        xr.Dataset({"value": ((*_AXES, "observation"), densities)}, places),
    )
