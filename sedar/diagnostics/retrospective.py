"""Refits at the mode without the last years' observations (Mohn 1999)."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from sedar.advice.outcomes import Outcomes
from sedar.inference.mode import Search, search_from, starting_points
from sedar.inference.posterior import Posterior
from sedar.progress import Tick, no_tick

_QUANTITIES = ("numbers", "recruits", "f", "total_biomass", "vulnerable_biomass", "ssb")
_FRESH_STARTS = 3


class Retrospective(NamedTuple):
    paths: pd.DataFrame  # last_year, name, year, value
    errors: pd.DataFrame  # last_year, name, converged, peel, full: the values in that last year


def retrospective(
    posterior: Posterior,
    search: Search,
    outcomes: Outcomes,
    years: range,
    peels: int,
    seed: int,
    tick: Tick = no_tick,
) -> Retrospective:
    """A peel masks observations, so it needs no compilation. Peels that would leave no data are not run."""
    data = posterior.arguments.data
    positions = [p for p in range(len(years) - 2, 0, -1)[:peels] if data.until(p).observations.used.any()]
    starts = [mode.theta for mode in search.modes[:3]] + starting_points(posterior, _FRESH_STARTS, seed)
    full = outcomes.at(search.best.theta).trajectory
    paths, errors = [], []
    for position in positions:
        mode = search_from(posterior.with_data(data.until(position)), starts, tick).best
        peel = outcomes.at(mode.theta).trajectory
        for name in (name for name in _QUANTITIES if name in full):
            paths += [(years[position], name, years[i], peel[name][i]) for i in range(position + 1)]
            errors.append((years[position], name, mode.converged, peel[name][position], full[name][position]))
    return Retrospective(
        pd.DataFrame(paths, columns=["last_year", "name", "year", "value"]),
        pd.DataFrame(errors, columns=["last_year", "name", "converged", "peel", "full"]),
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
