"""Refits at the mode without the last years' observations: the retrospective (Mohn 1999) and the hindcast."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from sedar.advice.assessed import brief
from sedar.inference.mode import Search, refit, starting_points
from sedar.inference.problem import Problem
from sedar.progress import Tick, no_tick

_QUANTITIES = ("numbers", "recruits", "f", "total_biomass", "vulnerable_biomass", "ssb")


class Retrospective(NamedTuple):
    paths: pd.DataFrame  # last_year, name, year, value
    errors: pd.DataFrame  # last_year, name, converged, peel, full: the values in that last year
    hindcast: pd.DataFrame  # series, year, observed, forecast, naive: each from the data before that year


def retrospective(problem: Problem, search: Search, tick: Tick = no_tick) -> Retrospective:
    """A peel masks observations, so it needs no compilation. Peels that would leave no data are not run."""
    config, data, years = problem.config, problem.setup.data, problem.config.stock.years
    value, _, used = data.observations
    peels = 0 if problem.setup.no_peels else config.diagnostics.peels
    positions = [p for p in range(len(years) - 2, 0, -1)[:peels] if used[:, : p + 1].any()]
    paths, errors, hindcast = [], [], []
    tick(0, len(positions))
    for position in positions:
        shortened = problem.with_data(data.until(position))
        starts = [mode.theta for mode in search.modes[:3] or [search.best]] + starting_points(
            problem.posterior, 1, config.seed
        )
        mode = refit(shortened.posterior, starts, covariance=search.best.covariance)
        peel, full = brief(shortened, mode.theta), brief(problem, search.best.theta).trajectory
        for name in (name for name in _QUANTITIES if name in full):
            path = peel.trajectory[name]
            paths += [(years[position], name, years[i], path[i]) for i in range(position + 1)]
            errors.append((years[position], name, mode.converged, path[position], full[name][position]))
        for row, name in enumerate(problem.setup.model.series):
            before, ahead = value[row, : position + 1][used[row, : position + 1]], (row, position + 1)
            if mode.converged and name in config.data.sources and used[ahead] and len(before):
                hindcast.append(
                    (name, years[position + 1], value[ahead], peel.fit["expected"][ahead], before[-1])
                )
        tick(1, 0)
    return Retrospective(
        pd.DataFrame(paths, columns=["last_year", "name", "year", "value"]),
        pd.DataFrame(errors, columns=["last_year", "name", "converged", "peel", "full"]),
        pd.DataFrame(hindcast, columns=["series", "year", "observed", "forecast", "naive"]),
    )


def mohn_statistics(errors: pd.DataFrame) -> pd.DataFrame:
    """By quantity, over the peels that converged: Mohn's rho, and the E2 that SEDAR 47 printed."""
    usable = errors[errors["converged"].astype(bool)]
    difference = usable["peel"] - usable["full"]
    terms = pd.DataFrame(
        {"name": usable["name"], "rho": difference / usable["full"], "e2": difference / usable["peel"]}
    )
    statistics = terms.groupby("name", sort=False).agg(rho=("rho", "mean"), e2=("e2", "sum"))
    return statistics.replace([np.inf, -np.inf], np.nan).reset_index()


def mase(hindcast: pd.DataFrame) -> float:
    """A series' mean absolute log error of forecast, over that of repeating its last value."""
    values = hindcast[["observed", "forecast", "naive"]].astype(float)
    logs = np.log(values[(values > 0).all(axis=1)])
    naive_error = (logs["observed"] - logs["naive"]).abs().mean()
    return (
        float((logs["observed"] - logs["forecast"]).abs().mean() / naive_error) if naive_error > 0 else np.nan
    )
