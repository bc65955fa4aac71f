"""How soon the stock can reach its reference biomass, and the F that gets it there in time.

The rules are those of National Standard 1, 50 CFR 600.310(j)(3).
"""

import math
from typing import NamedTuple

from sedar.advice.control_rule import ControlRule, RebuildingPlan, advised_years, largest
from sedar.advice.forecast import HIGHEST_PROJECTED_F, Fishing, Forecast
from sedar.config.management import Management

HORIZON = 150  # years
SHORT = 10  # years: the time allowed whenever the stock could rebuild within it


class Rebuilding(NamedTuple):
    """Times count the first year of advice as year 1. A value that does not exist is None."""

    t_min: int | None
    t_max: int | None
    year: int | None  # the target
    f: float | None  # 0 if no F is low enough


def rebuilding(forecast: Forecast, management: Management) -> Rebuilding:
    """`forecast` stands at the year in which the plan starts."""
    t_min = _years_to_rebuild(forecast, Fishing("closed"))
    if t_min == 1 and forecast.chance(forecast.last_ssb_ratio >= 1) >= 0.5:
        t_min = 0
    t_max: int | None = SHORT
    if t_min is None or t_min > SHORT:
        rule = management.t_max
        at_75_percent = _years_to_rebuild(forecast, Fishing("mfmt", 0.75)) if rule == "mfmt_75" else None
        t_max = longest_time(t_min, rule, forecast.median(forecast.criteria.generation_time), at_75_percent)
    year = management.rebuild_year or (forecast.year - 1 + t_max if t_max else None)
    if year is None:
        return Rebuilding(t_min, t_max, None, None)

    def to_spare(f: float) -> float:
        return _to_spare(forecast, RebuildingPlan(f, year), management.rebuild_probability)

    return Rebuilding(t_min, t_max, year, largest(to_spare, HIGHEST_PROJECTED_F, _typical_mfmt(forecast)))


def plan_for_abcs(forecast: Forecast, rule: ControlRule, found: Rebuilding, years: int) -> RebuildingPlan:
    """A catch that is fixed beforehand is riskier than the F that it came from, so F may have to be less.

    The plan takes the ABCs in the years of advice, and F in any that remain.
    """
    assert found.f is not None and found.year is not None
    target = found.year

    def to_spare(f: float) -> float:
        plan = RebuildingPlan(f, target)
        after = advised_years(forecast, rule._replace(plan=plan), min(years, target - forecast.year + 1))[0]
        return _to_spare(after, plan, rule.management.rebuild_probability)

    return RebuildingPlan(largest(to_spare, found.f, 0.9 * found.f), target)


def f_after_advice(forecast: Forecast, plan: RebuildingPlan) -> Fishing:
    """The plan's F, but no more than MFMT, because a plan cannot allow overfishing."""
    return Fishing("f", min(plan.f, _typical_mfmt(forecast)))


def _typical_mfmt(forecast: Forecast) -> float:
    return min(forecast.median(forecast.criteria.mfmt), HIGHEST_PROJECTED_F)


def _to_spare(forecast: Forecast, plan: RebuildingPlan, chance: float) -> float:
    """Positive if the stock has better than this chance of being rebuilt in the plan's last year."""
    ssb_ratio = forecast.ssb_ratio_after(plan.f, plan.last_year - forecast.year + 1)
    # log(x), where P(SSB / reference SSB >= x) = chance
    return math.log(max(forecast.reached(ssb_ratio, chance), 1e-9))


def longest_time(
    t_min: int | None, rule: str | None, generation: float, at_75_percent: int | None
) -> int | None:
    """Tmax for a stock that cannot rebuild within ten years.

    >>> [longest_time(12, rule, 18.6, 27) for rule in ("generation", "mfmt_75", "twice_t_min", None)]
    [31, 27, 24, None]
    """
    if t_min is None or (rule == "generation" and not generation <= HORIZON):
        return None
    if rule == "generation":
        return t_min + round(generation)
    return {"mfmt_75": at_75_percent, "twice_t_min": 2 * t_min}.get(rule or "")


def _years_to_rebuild(forecast: Forecast, fishing: Fishing) -> int | None:
    for years in range(1, HORIZON + 1):
        forecast, fished = forecast.fish(fishing)
        if forecast.chance(fished.ssb_ratio >= 1) >= 0.5:
            return years
    return None
