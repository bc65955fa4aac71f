"""New points of an index, against what a stored run forecast for them."""

import numpy as np
import pandas as pd

from sedar.advice.fishery import ManagedFishery
from sedar.advice.forecast import Fishing
from sedar.advice.interim import interim_years
from sedar.config.rule import Evaluation, Rule
from sedar.procedures.operating_model import TRIALS, OperatingModel, true_stocks
from sedar.results.result import Result
from sedar.rules.seen import Seen
from sedar.runtime import xla

_DRAWS = 2000


def against_forecast(run: Result, rule: Rule, seen: Seen, scale: float) -> pd.DataFrame:
    """By year: the index, the forecast's median and 95% interval times `scale`, and the catch it assumes."""
    xla.configure()
    _, (last_year,) = seen.last("index", 1)
    years = range(run.config.stock.last_year + 1, last_year + 1)
    forecasts = []
    with xla.one_blas_thread():
        for problem, draws in true_stocks(run, _DRAWS, []):
            plan = [_fishing(run, ManagedFishery.of(problem), seen, year) for year in years]
            model = OperatingModel.of(problem, draws, rule, Evaluation(), TRIALS["base"], len(years))
            stock = model.start
            indices = []
            for fishing, _ in plan:
                stock, _, observed = model.fish(stock, fishing)
                indices.append(observed.index)
            forecasts.append(np.array(indices))
    lower, median, upper = scale * np.quantile(np.hstack(forecasts), [0.025, 0.5, 0.975], axis=1)
    observed_index = seen.during("index", years)[0]
    frame = pd.DataFrame(
        {"year": years, "index": observed_index, "median": median, "lower": lower, "upper": upper}
    )
    return frame.assign(
        outside=(observed_index < lower) | (observed_index > upper), catch=[words for _, words in plan]
    )


def _fishing(run: Result, fishery: ManagedFishery, seen: Seen, year: int) -> tuple[Fishing, str]:
    """The recorded catch if there is one, and else what the run assumed."""
    catch = seen.during("catch", range(year, year + 1))[0, 0]
    if fishery.has_scale and np.isfinite(catch):
        return Fishing("catch", fishery.stated(catch).tonnes), "As recorded"
    for interim in (own for own in interim_years(fishery) if own.year == year):
        return interim.fishing, "The run's interim catch"
    if fishery.has_scale and run.run.advice and (abc := run.run.advice.abc_tonnes_in(year)) is not None:
        return Fishing("catch", abc), "The run's ABC"
    return Fishing("f_current", 1.0), "At the run's current F"
