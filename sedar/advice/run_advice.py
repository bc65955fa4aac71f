"""The projections and the catch advice of one run."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from sedar.advice import guidelines
from sedar.advice.alternatives import Posing, answer, posing
from sedar.advice.catch_limits import catch_advice
from sedar.advice.decision_table import decision_table
from sedar.advice.forecast import Fished, Fishing, Forecast
from sedar.advice.interim import AfterInterim, after_interim, caution_on_interim
from sedar.advice.scenarios import Scenario, projected_names, stated_scenarios, summarised, years_projected
from sedar.inference.problem import Problem
from sedar.standards.advice import Advice, no_decisions
from sedar.standards.status import Status
from sedar.status.fit import AssessedDraws


class Advised(NamedTuple):
    status: Status  # with whether the stock is approaching an overfished state
    advice: Advice | None
    projections: pd.DataFrame
    decisions: pd.DataFrame

    def as_judged(self, status: Status) -> "Advised":
        """For advice that was worked out before the checks had given its verdict a standing."""
        outlook = self.status.model_dump(include={"approaching_overfished", "p_approaching_overfished"})
        return self._replace(status=status.model_copy(update=outlook))


def advise(
    problem: Problem, draws: AssessedDraws, mode: AssessedDraws, status: Status, has_spread: bool
) -> Advised:
    """A run with no status, found or assumed, gets projections but no advice."""
    at_mode = after_interim(problem, mode, chance=False)
    return advise_on(posing(problem, draws), at_mode, status, has_spread)


def advise_on(pose: Posing, mode: AfterInterim | None, status: Status, has_spread: bool) -> Advised:
    """From the forecasts of the draws and, where there is one, of the mode."""
    fishery, (forecast, interim), _ = pose([])
    scenarios = stated_scenarios(fishery)
    if status.overfished is not None:
        status = _with_outlook(status, forecast, interim, has_spread)

    advice = None
    decisions = no_decisions()
    if status.allows_advice:
        years = years_projected(fishery.stock)
        advice, plan, abc_years = catch_advice(fishery, forecast, bool(status.overfished), has_spread, years)
        advice.cautions = caution_on_interim(fishery, interim) | advice.cautions
        if has_spread:
            decisions = decision_table(fishery, forecast, advice)
        for name, overrides in fishery.stock.projection.alternatives.items():
            advice.alternatives[name] = answer(pose, overrides, status, has_spread)
        advice.cautions |= guidelines.on_alternatives(advice)
        if plan and plan.f:
            span = max(years, plan.last_year - forecast.year + 1)
            scenarios.append(Scenario("f_rebuild", "F rebuild", [Fishing("f", plan.f)] * span))
        if abc_years:
            fishing, fished = zip(*abc_years, strict=True)
            scenarios.append(Scenario("abc", "ABC", fishing, fished))

    names = projected_names(fishery, forecast)
    tables = []
    for scenario in scenarios:
        at_mode = [*mode[1], *mode[0].through(scenario.plan)[1]] if mode else []
        projected = [*interim, *(scenario.fished or forecast.through(scenario.plan)[1])]
        tables.append(
            summarised(scenario, names, fishery.stock.last_year + 1, at_mode, projected, has_spread)
        )
    return Advised(status, advice, pd.concat(tables).sort_values("name", kind="stable"), decisions)


def _with_outlook(status: Status, forecast: Forecast, interim: list[Fished], has_spread: bool) -> Status:
    """A stock is approaching overfished if it is likely to be under MSST within two years of the data.

    Those years take the interim catches if there are any, and otherwise the current F.
    """
    _, at_current_f = forecast.through([Fishing("f_current", 1.0)] * (2 - len(interim)))
    two_years = interim[:2] + at_current_f
    chance = forecast.chance(np.any([year.msst_ratio < 1 for year in two_years], axis=0))
    return status.model_copy(
        update={
            "p_approaching_overfished": chance if has_spread else None,
            "approaching_overfished": not status.overfished and chance > 0.5,
        }
    )
