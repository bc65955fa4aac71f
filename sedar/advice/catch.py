"""The OFL and the ABC by year, under the council's control rule."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from sedar.advice.forecast import Fished, Fishing, Forecast
from sedar.config.management import Management

_WHEN_LATE = 0.75  # of MFMT: the most for a stock that has missed its target year


class RebuildingPlan(NamedTuple):
    f: float
    last_year: int


class ControlRule(NamedTuple):
    management: Management
    has_spread: bool = True  # if not, the draws say nothing of the OFL's uncertainty
    plan: RebuildingPlan | None = None  # whose F caps the ABC

    def in_year_of(self, forecast: Forecast) -> "ControlRule":
        """A plan outlasts its target year until the stock has rebuilt: 50 CFR 600.310(j)(3)(vi)."""
        is_past = self.plan is not None and forecast.year > self.plan.last_year
        is_over = is_past and forecast.reached(forecast.last_ssb_ratio, 0.5) >= 1
        return self._replace(plan=None) if is_over else self


class Limits(NamedTuple):
    """One year's, in the unit of the advice. Without a scale or a last harvest they are infinite."""

    ofl: float
    lower: float
    upper: float
    log_sd: float  # of the OFL
    abc: float | None
    at_mfmt: Fished


class AdvisedYear(NamedTuple):
    year: int
    limits: Limits
    fishing: Fishing  # the ABC or, where there is none, the OFL
    fished: Fished
    rule: ControlRule  # as it stood in that year


def limits_of(forecast: Forecast, rule: ControlRule) -> Limits:
    """For the forecast's own year. The OFL is the median of each draw's catch at its MFMT."""
    at_mfmt = forecast.fish(Fishing("mfmt", 1.0))[1]
    lower, low, ofl, high, upper = (
        forecast.quantile(at_mfmt.catch, share) for share in (0.025, 0.1587, 0.5, 0.8413, 0.975)
    )
    # The middle of the draws gives the SD, which a few collapsed ones would otherwise swamp.
    log_sd = math.log(high / low) / 2 if 0 < low < math.inf else math.inf
    abc = _by_rule(forecast, at_mfmt.catch, ofl, rule)
    if abc is not None and rule.plan:
        at_plan = forecast.fish(Fishing("f", rule.plan.f))[1].catch
        abc = min(abc, forecast.quantile(at_plan, 1 - rule.management.rebuild_probability))
        if forecast.year > rule.plan.last_year:
            abc = min(abc, forecast.quantile(forecast.fish(Fishing("mfmt", _WHEN_LATE))[1].catch, 0.5))
    return Limits(ofl, lower, upper, log_sd, None if abc is None else min(abc, ofl), at_mfmt)


def _by_rule(forecast: Forecast, at_mfmt: np.ndarray, ofl: float, rule: ControlRule) -> float | None:
    management = rule.management
    if management.abc_f_fraction:
        return forecast.quantile(forecast.fish(Fishing("mfmt", management.abc_f_fraction))[1].catch, 0.5)
    if management.abc_buffer:
        return management.abc_buffer * ofl
    if management.p_star is None:
        return None
    sigmas = [sigma for sigma in (management.ofl_sigma, management.ofl_sigma_floor) if sigma]
    candidates = [float(ofl * np.exp(sigma * special.ndtri(management.p_star))) for sigma in sigmas]
    if management.ofl_sigma is None and rule.has_spread:
        candidates.append(forecast.quantile(at_mfmt, management.p_star))
    return min(candidates, default=None)


def advised_years(forecast: Forecast, rule: ControlRule, count: int) -> tuple[Forecast, list[AdvisedYear]]:
    """Each year's limits assume that the earlier ABCs were taken. They stop at an OFL that is not finite."""
    years = []
    for year in range(forecast.year, forecast.year + count):
        rule = rule.in_year_of(forecast)
        limits = limits_of(forecast, rule)
        if not math.isfinite(limits.ofl):
            break
        fishing = Fishing("catch", limits.ofl if limits.abc is None else limits.abc)
        forecast, fished = forecast.fish(fishing)
        years.append(AdvisedYear(year, limits, fishing, fished, rule))
    return forecast, years


def constant_abc(forecast: Forecast, rule: ControlRule, years: Sequence[AdvisedYear]) -> float | None:
    """The largest catch that, taken every year, is in no year above what the rule then allows."""
    if not years or not (first := years[0].limits.abc):
        return years[0].limits.abc if years else None

    def to_spare(catch: float) -> float:
        stock, in_force, least = forecast, rule, math.inf
        for _ in years[1:]:
            stock = stock.fish(Fishing("catch", catch))[0]
            in_force = in_force.in_year_of(stock)
            least = min(least, limits_of(stock, in_force).abc or 0.0)
        return min(least, 10 * first) - catch

    return largest(to_spare, first, guess=min(year.fishing.amount for year in years))


def largest(to_spare: Callable[[float], float], most: float, guess: float = 0.0) -> float:
    """The largest value from 0 to `most` at which a falling function is not negative; else 0.

    >>> round(largest(lambda x: 2 - x**2, 3), 3), largest(lambda x: 2 - x**2, 1), largest(lambda x: -1, 3)
    (1.414, 1, 0.0)
    """
    tried: dict[float, float] = {}

    def at(value: float) -> float:
        if value not in tried:
            tried[value] = to_spare(value)
        return tried[value]

    if at(most) >= 0:
        return most
    low, high = (guess, most) if at(guess) >= 0 else (0.0, guess)
    if at(low) < 0:
        return 0.0
    optimize.brentq(at, low, high, xtol=1e-7 * most, rtol=1e-4)
    return max(value for value, spare in tried.items() if spare >= 0)
