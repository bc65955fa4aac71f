"""The ways of fishing that a run projects from the first year of advice, and the table of their results."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from sedar.advice.fishery import ManagedFishery
from sedar.advice.forecast import Fished, Fishing, Forecast
from sedar.config.amount import Amount, Unit
from sedar.config.stock import Stock
from sedar.inference.summaries import summarise


class Scenario(NamedTuple):
    name: str
    label: str
    plan: Sequence[Fishing]  # for each year
    fished: Sequence[Fished] = ()  # what the plan gives, if that has been worked out already


def years_projected(stock: Stock) -> int:
    """The number of years from the first of the advice. Advice that starts late is projected to its end."""
    advised = stock.projection.years_of_advice(stock.last_year)
    last_year = stock.projection_years[-1]
    if advised[0] > stock.last_year + 1:
        last_year = max(last_year, advised[-1])
    return last_year - advised[0] + 1


def stated_scenarios(fishery: ManagedFishery) -> list[Scenario]:
    """The scenarios that do not depend on the advice."""
    projection = fishery.stock.projection
    unit = fishery.unit
    years = years_projected(fishery.stock)
    constant = [
        ("no_fishing", "No fishing", Fishing("f", 0.0)),
        ("f_current", "Current F", Fishing("f_current", 1.0)),
        ("mfmt", "F at MFMT", Fishing("mfmt", 1.0)),
        ("mfmt_75", "F at 75% of MFMT", Fishing("mfmt", 0.75)),
    ]
    if projection.f is not None:
        constant.append(("stated_f", f"F = {projection.f:g}", Fishing("f", projection.f)))
    if (tonnes := projection.catch_tonnes) is not None:
        catch = Amount(tonnes, Unit.TONNES).to(unit)
        constant.append(("stated_catch", f"Catch of {_in_full(catch)} {unit}", Fishing("catch", tonnes)))
    scenarios = [Scenario(name, label, [fishing] * years) for name, label, fishing in constant]
    if (stated := projection.catch) is not None:
        catches = list(stated.values()) if isinstance(stated, dict) else [stated]
        label = f"Stated catch of {_in_full(catches[0])} {unit}" if len(catches) == 1 else "Stated catches"
        plan = [
            Fishing("catch", fishery.in_advice_unit(catch, "stock.projection.catch")) for catch in catches
        ]
        scenarios.append(Scenario("stated_catches", label, plan + [plan[-1]] * (years - len(plan))))
    return scenarios


def _in_full(catch: float) -> str:
    return f"{catch:,.6g}" if catch < 1e5 else f"{catch:,.0f}"


def projected_names(fishery: ManagedFishery, forecast: Forecast) -> list[str]:
    """The fields of `Fished` that this model gives. A trial year shows if it has numbers and discards."""
    names = ["f", "f_ratio", "harvest", "msst_ratio", "recruits", "ssb", "ssb_ratio"]
    if not fishery.has_scale:
        return [*names, "catch"]
    _, fished = forecast.fish(Fishing("f", 0.1))
    optional = ("harvest_numbers", "discards", "discard_numbers")
    return names + [name for name in optional if np.any(getattr(fished, name) > 1e-9 * fished.harvest)]


def summarised(
    scenario: Scenario,
    names: list[str],
    first_year: int,
    at_mode: list[Fished],
    drawn: list[Fished],
    has_spread: bool,
) -> pd.DataFrame:
    """One scenario's rows in the result's table of projections."""

    def by_name(years: list[Fished]) -> dict[str, np.ndarray]:
        return {name: np.column_stack([getattr(year, name) for year in years]) for name in names}

    draws = by_name(drawn)
    years = range(first_year, first_year + len(drawn))
    mode = by_name(at_mode) if at_mode else None
    table = summarise(mode, draws, has_spread, scenario=[scenario.name], year=years)
    p_above_1 = np.concatenate([(values >= 1).mean(axis=0) for values in draws.values()])
    has_chance = table["name"].str.endswith("_ratio") & has_spread
    return table.assign(label=scenario.label, p_above_1=np.where(has_chance, p_above_1, np.nan))
