"""Refits without the last years' observations: the retrospective (Mohn 1999) and the hindcast."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from sedar.diagnostics.refits import BaseRefit
from sedar.errors import SedarError
from sedar.inference.mode import Search, refit
from sedar.inference.optimiser import Mode
from sedar.inference.problem import Problem
from sedar.inference.starts import direct_starts, starting_points
from sedar.runtime.progress import Tick, no_tick
from sedar.runtime.threads import on_all_cores
from sedar.status.assessed import PEELED, PointEstimates, point_estimates

_FRESH_STARTS = 3  # where the catch is exact


class Retrospective(NamedTuple):
    paths: pd.DataFrame  # last_year, name, year, value
    # last_year, name, converged, peel, full: the values in that last year; next_peel, next_full: a year on
    errors: pd.DataFrame
    hindcast: pd.DataFrame  # series, year, observed, forecast, naive: each from the data before that year
    foresight: list[str]  # what carries later years into the peels


def retrospective(
    problem: Problem, search: Search, tick: Tick = no_tick, base: BaseRefit | None = None
) -> Retrospective:
    """A peel masks observations, so it needs no compilation.

    Each takes away one more year that has fitted observations, and leaves some. Without the catch alone, a
    fit would hardly change, and would pass a test that it never took.
    """
    config, years = problem.config, problem.config.stock.years
    base = base or BaseRefit(search.best, integrated=False)
    value, _, used = problem.setup.data.observations
    peels = 0 if problem.setup.report.no_peels else config.diagnostics.peels
    observed = np.flatnonzero(problem.setup.fitted.any(axis=0))
    positions = [int(position) - 1 for position in observed[:0:-1] if position > 1][:peels]
    paths, errors, hindcast, foresight = [], [], [], _foresight(problem, positions)
    tick(0, len(positions))
    full = point_estimates(problem, base.mode.theta).trajectory if positions else {}

    def fit_until(position: int) -> tuple[Mode, PointEstimates]:
        shortened = problem.with_data(problem.setup.data.until(position))
        try:
            shortened = shortened.with_priors_as_of(years[position])
        except SedarError:
            foresight.append("the priors that are centred on the data")
        mode = base.refit(shortened, base.mode.theta, partial(_joint_mode, shortened, search))
        tick(1, 0)
        return mode, point_estimates(shortened, mode.theta)

    for position, (mode, peel) in zip(positions, on_all_cores(fit_until, positions), strict=True):
        for name in (name for name in PEELED if name in full):
            path = peel.trajectory[name]
            paths += [(years[position], name, years[i], path[i]) for i in range(position + 1)]
            pairs = (each[i] for i in (position, position + 1) for each in (path, full[name]))
            errors.append((years[position], name, mode.converged, *pairs))
        for row, name in enumerate(problem.setup.model.series):
            before, ahead = value[row, : position + 1][used[row, : position + 1]], (row, position + 1)
            if mode.converged and name in config.data.sources and used[ahead] and len(before):
                hindcast.append(
                    (name, years[position + 1], value[ahead], peel.fit["expected"][ahead], before[-1])
                )
    if base.integrated and positions:  # Otherwise the result holds this path already, as its mode.
        for name in (name for name in PEELED if name in full):
            paths += [(years[-1], name, *point) for point in zip(years, full[name], strict=True)]
    return Retrospective(
        pd.DataFrame(paths, columns=["last_year", "name", "year", "value"]),
        pd.DataFrame(
            errors, columns=["last_year", "name", "converged", "peel", "full", "next_peel", "next_full"]
        ),
        pd.DataFrame(hindcast, columns=["series", "year", "observed", "forecast", "naive"]),
        list(dict.fromkeys(foresight)),
    )


def _joint_mode(shortened: Problem, search: Search) -> Mode:
    starts = [mode.theta for mode in search.modes[:3] or [search.best]]
    starts += starting_points(shortened.posterior, 1, shortened.config.seed)
    if shortened.setup.exact_catch:
        starts += direct_starts(shortened, _FRESH_STARTS)
    return refit(shortened.posterior, starts, covariance=search.best.covariance)


def _foresight(problem: Problem, positions: list[int]) -> list[str]:
    """Inputs that were worked out from all the years at once, and that a peel cannot work out again."""
    data, setup, found = problem.config.data, problem.setup, []
    if problem.dataset.f_observations and "f_observations" in setup.reads:
        found.append("the observations of F")
    for name, series in data.fitted_series.items():
        if name in setup.model.series and series.standardise and series.standardise.method != "stratified":
            found.append(f"the standardisation of {setup.labels[name]}")
        if name in setup.model.series and series.selectivity_from:
            found.append(f"the selectivity of {setup.labels[name]}")
    earliest = problem.config.stock.years[min(positions, default=-1)]
    found += [
        f"the filled-in catch of {fleet}"
        for fleet, rule in data.fill.items()
        if rule.years[0] <= earliest < rule.mean_of[1]
    ]
    return found


def mohn_statistics(errors: pd.DataFrame) -> pd.DataFrame:
    """By quantity, over the peels that converged: Mohn's rho, SEDAR 47's E2, and forecast rho."""
    usable = errors[errors["converged"].astype(bool)]
    difference = usable["peel"] - usable["full"]
    terms = pd.DataFrame(
        {
            "name": usable["name"],
            "rho": difference / usable["full"],
            "e2": difference / usable["peel"],
            "forecast_rho": usable["next_peel"] / usable["next_full"] - 1,
        }
    )
    statistics = terms.groupby("name", sort=False).agg({"rho": "mean", "e2": "sum", "forecast_rho": "mean"})
    return statistics.replace([np.inf, -np.inf], np.nan).reset_index()


def mase(hindcast: pd.DataFrame, floor: float = 0.0) -> float:
    """A series' mean absolute log error of forecast, over that of repeating its last value or the `floor`."""
    values = hindcast[["observed", "forecast", "naive"]].astype(float)
    logs = np.log(values[(values > 0).all(axis=1)])
    naive_error = max((logs["observed"] - logs["naive"]).abs().mean(), floor)
    return (
        float((logs["observed"] - logs["forecast"]).abs().mean() / naive_error) if naive_error > 0 else np.nan
    )
