"""The projections and the catch advice of a run."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from sedar.advice.catch_advice import catch_advice
from sedar.advice.fishery import Fishery
from sedar.advice.forecast import Fished, Fishing, Forecast
from sedar.advice.interim import after_interim, interim_years
from sedar.advice.scenarios import Scenario, stated_scenarios, years_projected
from sedar.inference.problem import Problem
from sedar.inference.summaries import summarise
from sedar.standards.advice import Advice, no_decisions
from sedar.standards.status import Status
from sedar.status.fit import Sample

_PROJECTED = ("f", "f_ratio", "harvest", "msst_ratio", "recruits", "ssb", "ssb_ratio")


class Advised(NamedTuple):
    status: Status  # with whether the stock is approaching an overfished state
    advice: Advice | None
    projections: pd.DataFrame
    decisions: pd.DataFrame


def advise(problem: Problem, draws: Sample, mode: Sample, status: Status, has_spread: bool) -> Advised:
    """There is no advice without a status, found or assumed, but there are projections."""
    fishery = Fishery.of(problem)
    forecast, interim = after_interim(problem, draws)
    scenarios, years = stated_scenarios(fishery), years_projected(problem.config.stock)
    advice, decisions, projected = None, no_decisions(), {}
    if status.overfished is not None:
        status = _with_outlook(status, forecast, interim, has_spread)
    if status.allows_advice:
        advice, decisions, plan, at_abc = catch_advice(
            fishery, forecast, bool(status.overfished), has_spread, years
        )
        advice.cautions = _on_interim(fishery, interim) | advice.cautions
        if plan and plan.f:
            span = max(years, plan.last_year - forecast.year + 1)
            scenarios.append(Scenario("f_rebuild", "F rebuild", [Fishing("f", plan.f)] * span))
        if at_abc:
            scenarios.append(Scenario("abc", "ABC", [fishing for fishing, _ in at_abc]))
            projected["abc"] = [fished for _, fished in at_abc]
    at_mode, mode_interim = after_interim(problem, mode, chance=False)
    extras = _extras(fishery, forecast)
    tables = [
        _projection(
            problem,
            scenario,
            extras,
            mode_interim + at_mode.through(scenario.plan)[1],
            interim + (projected.get(scenario.name) or forecast.through(scenario.plan)[1]),
            has_spread,
        )
        for scenario in scenarios
    ]
    return Advised(status, advice, pd.concat(tables).sort_values("name", kind="stable"), decisions)


def _with_outlook(status: Status, forecast: Forecast, interim: list[Fished], has_spread: bool) -> Status:
    """The two years after the data take any interim catches, and else the current F."""
    soon = interim[:2] + forecast.through([Fishing("f_current", 1.0)] * (2 - len(interim)))[1]
    chance = forecast.chance(np.any([year.msst_ratio < 1 for year in soon], axis=0))
    return status.model_copy(
        update={
            "p_approaching_overfished": chance if has_spread else None,
            "approaching_overfished": not status.overfished and chance > 0.5,
        }
    )


def _on_interim(fishery: Fishery, interim: list[Fished]) -> dict[str, str]:
    for year, fished in zip(interim_years(fishery), interim, strict=True):
        short = (fished.catch < 0.99 * year.fishing.amount).mean()
        if year.fishing.of == "catch" and short > 0.05:
            return {
                "Interim catch": f"In {short:.0%} of draws the stock cannot supply the catch of {year.year}. "
                "Check stock.projection.interim_catch and its unit."
            }
    return {}


def _extras(fishery: Fishery, forecast: Forecast) -> list[str]:
    """What only some models have to project."""
    if not fishery.has_scale:
        return ["catch"]
    fished = forecast.fish(Fishing("f", 0.1))[1]
    return [
        name
        for name in ("harvest_numbers", "discards", "discard_numbers")
        if np.any(getattr(fished, name) > 1e-9 * fished.harvest)
    ]


def _projection(
    problem: Problem,
    scenario: Scenario,
    extras: list[str],
    at_mode: list[Fished],
    drawn: list[Fished],
    has_spread: bool,
) -> pd.DataFrame:
    names = [*_PROJECTED, *extras]
    mode, draws = (
        {name: np.column_stack([getattr(year, name) for year in years]) for name in names}
        for years in (at_mode, drawn)
    )
    first = problem.config.stock.last_year + 1
    table = summarise(
        mode, draws, has_spread, scenario=[scenario.name], year=range(first, first + len(drawn))
    )
    above = np.concatenate([(values >= 1).mean(axis=0) for values in draws.values()])
    is_chance = table["name"].str.endswith("_ratio") & has_spread
    return table.assign(label=scenario.label, p_above_1=np.where(is_chance, above, np.nan))
