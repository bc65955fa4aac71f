"""MSY and the first OFL at one best fit, for a sensitivity run and for the base run that it is compared with.

The OFL is what a `Forecast` of that fit with no chance in it gives. A forecast would compile two more
functions for each form of the model, so this uses the one that the fit's status came from.
"""

from functools import partial

import numpy as np

from sedar.advice.f_for_catch import TriedYear, solve_efforts, solve_f
from sedar.advice.fishery import ManagedFishery
from sedar.advice.forecast import highest_f, terms_of_catch
from sedar.advice.interim import interim_years
from sedar.config.amount import Amount
from sedar.errors import SedarError
from sedar.inference.problem import Problem
from sedar.status.assessed import point_estimator
from sedar.status.coming_years import Harvests, Plan


def point_yields(problem: Problem, theta: np.ndarray) -> dict[str, float]:
    """Under the names of their columns in the table of sensitivity runs. A model with no scale has none."""
    if (plan := Plan.unfished(problem)) is None:
        return {}
    fishery = ManagedFishery.of(problem)
    estimate = partial(point_estimator(problem, with_fit=problem.setup.inference.fault is not None), theta)
    point = estimate(plan)
    yields = {"msy_tonnes": Amount(float(point.estimates.get("msy", np.nan)), fishery.unit).tonnes}
    try:
        interim = interim_years(fishery)
    except SedarError:  # The stated catches are of a fleet that this run lacks.
        return yields

    def harvests() -> Harvests:
        found = estimate(plan).harvests
        assert found is not None
        return found

    def tried(year: int, f: np.ndarray, effort: np.ndarray | None = None) -> TriedYear:
        """Leaves the plan with this year so fished."""
        plan.f[year] = f[0]
        plan.effort[year] = 1.0 if effort is None else effort[0]
        found = harvests()
        return TriedYear(f, found.interim[[year]], found.slope[[year]], found.by_fleet[[year]], [])

    def taking(
        year: int, wanted: np.ndarray, guess: np.ndarray, effort: np.ndarray | None = None
    ) -> TriedYear:
        return solve_f(partial(tried, year, effort=effort), wanted, guess, highest_f(point.estimates["mfmt"]))

    terms = terms_of_catch(fishery, point.trajectory.get("harvest", 0 * point.trajectory["f"])[None])
    is_directed = np.array([not fleet.bycatch for fleet in fishery.fleets], bool)
    guess = point.estimates["f_current"][None]
    for year, (_, fishing, *_) in enumerate(interim):
        unit = terms["harvest_unit" if fishing.of == "catch" else "recent_catch"]
        solve = partial(taking, year, fishing.amount * unit)
        if any(fishing.shares):
            guess = solve_efforts(solve, guess, np.array(fishing.shares), is_directed).f
        else:
            guess = solve(guess).f
    return yields | {
        "ofl_tonnes": Amount(float(harvests().at_mfmt), fishery.unit).tonnes,
        "ofl_year": fishery.stock.last_year + 1 + len(interim),
    }
