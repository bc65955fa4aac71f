"""The OFL and the ABC by year, under the council's control rule."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from sedar.advice.forecast import Fished, Fishing, Forecast
from sedar.config.management import Management, StructuralError
from sedar.config.meeting import Ramp, buffer_in

_WHEN_LATE = 0.75  # of MFMT: the most for a stock that has missed its target year


class RebuildingPlan(NamedTuple):
    f: float
    last_year: int


class Phase(NamedTuple):
    """A change of ABC that is taken in steps."""

    last_abc: float  # in the unit of the advice
    years: range


class ControlRule(NamedTuple):
    management: Management
    has_spread: bool = True  # if not, the draws say nothing of the OFL's uncertainty
    plan: RebuildingPlan | None = None  # whose F caps the ABC
    phase: Phase | None = None

    def in_year_of(self, forecast: Forecast) -> "ControlRule":
        """A plan outlasts its target year until the stock has rebuilt: 50 CFR 600.310(j)(3)(vi)."""
        is_past = self.plan is not None and forecast.year > self.plan.last_year
        is_over = is_past and forecast.reached(forecast.last_ssb_ratio, 0.5) >= 1
        return self._replace(plan=None) if is_over else self


class Limits(NamedTuple):
    """One year's catch limits, in the unit of the advice. As multiples of no harvest they are infinite."""

    ofl: float
    lower: float  # with `upper`, the OFL's 95% interval
    upper: float
    log_sd: float  # of the OFL
    abc: float | None
    at_mfmt: Fished
    depletion: float | None = None  # only under a ramp


class AdvisedYear(NamedTuple):
    year: int
    limits: Limits
    fishing: Fishing  # the ABC or, where there is none, the OFL
    fished: Fished
    rule: ControlRule  # as it stood in that year


def limits_of(forecast: Forecast, rule: ControlRule) -> Limits:
    """The limits for the year at which the forecast stands."""
    # OFL = the median, over the draws, of each draw's catch at its MFMT
    _, at_mfmt = forecast.fish(Fishing("mfmt", 1.0))
    ofl = forecast.median(at_mfmt.catch)
    lower = forecast.quantile(at_mfmt.catch, 0.025)
    upper = forecast.quantile(at_mfmt.catch, 0.975)
    abc = _abc_by_rule(forecast, at_mfmt.catch, ofl, rule)
    depletion = None
    if abc is not None:
        if ramp := rule.management.ramp:
            depletion = forecast.median(at_mfmt.ssb / forecast.criteria.unfished_ssb)
            abc = min(abc, ofl) * ramp_multiplier(ramp, depletion)
        most = min(_cap_of_plan(forecast, rule), ofl)
        abc = min(_phased(min(abc, most), rule.phase, forecast.year), most)
    return Limits(ofl, lower, upper, _log_sd(forecast, at_mfmt.catch), abc, at_mfmt, depletion)


def ramp_multiplier(ramp: Ramp, depletion: float) -> float:
    """The Pacific Council's 40-10 rule.

    >>> [round(ramp_multiplier(Ramp(closed=0.1, full=0.4), d), 3) for d in (0.05, 0.25, 0.5)]
    [0.0, 0.8, 1.0]
    """
    if not ramp.closed < depletion < ramp.full:
        return float(depletion >= ramp.full)
    return (ramp.full / depletion) * (depletion - ramp.closed) / (ramp.full - ramp.closed)


def _phased(abc: float, phase: Phase | None, year: int) -> float:
    if phase is None or year not in phase.years:
        return abc
    # In year k of n:  ABC = the last ABC + (k / n) (the rule's ABC - the last ABC)
    return phase.last_abc + (phase.years.index(year) + 1) / len(phase.years) * (abc - phase.last_abc)


def _log_sd(forecast: Forecast, catches: np.ndarray) -> float:
    """It comes from the middle of the draws, because a few collapsed ones would swamp a plain SD."""
    # SD = log(q84 / q16) / 2, since those quantiles of a normal lie one SD on each side of its median
    low = forecast.quantile(catches, 0.1587)
    high = forecast.quantile(catches, 0.8413)
    return math.log(high / low) / 2 if 0 < low < math.inf else math.inf


def _catch_at(forecast: Forecast, fishing: Fishing, quantile: float = 0.5) -> float:
    _, fished = forecast.fish(fishing)
    return forecast.quantile(fished.catch, quantile)


def _abc_by_rule(forecast: Forecast, at_mfmt: np.ndarray, ofl: float, rule: ControlRule) -> float | None:
    management = rule.management
    if management.abc_f_fraction:
        return _catch_at(forecast, Fishing("mfmt", buffer_in(management.abc_f_fraction, forecast.year)))
    if management.abc_buffer:
        return buffer_in(management.abc_buffer, forecast.year) * ofl
    if management.p_star is None:
        return ofl if management.ramp else None
    # With a stated sigma, ABC = OFL exp(sigma z), where z is the normal quantile at P*.
    z = special.ndtri(management.p_star)
    sigmas = [sigma for sigma in (management.ofl_sigma, management.ofl_sigma_floor) if sigma]
    if not (sigmas or rule.has_spread) and isinstance(management.structural_error, StructuralError):
        sigmas = [management.structural_error.f]  # A fit with no spread has this error alone.
    candidates = [float(ofl * np.exp(sigma * z)) for sigma in sigmas]
    # With none, it is the quantile at P* of the draws' catches at MFMT. A floor on sigma can only lower it.
    if management.ofl_sigma is None and rule.has_spread:
        candidates.append(forecast.quantile(at_mfmt, management.p_star))
    abc = min(candidates, default=None)
    if abc is None or (growth := management.ofl_sigma_growth) is None or not 0 < abc < ofl < math.inf:
        return abc
    # Sigma is multiplied by 1 + rate (year - from), and so is log(ABC / OFL).
    return ofl * (abc / ofl) ** (1 + growth.rate * max(forecast.year - growth.from_year, 0))


def _cap_of_plan(forecast: Forecast, rule: ControlRule) -> float:
    """The most that a rebuilding plan lets the ABC be."""
    if rule.plan is None:
        return math.inf
    cap = _catch_at(forecast, Fishing("f", rule.plan.f), 1 - rule.management.rebuild_probability)
    if forecast.year > rule.plan.last_year:
        return min(cap, _catch_at(forecast, Fishing("mfmt", _WHEN_LATE)))
    return cap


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
    first_abc = years[0].limits.abc if years else None
    if not first_abc:
        return first_abc

    def to_spare(catch: float) -> float:
        future = forecast
        in_force = rule
        least_abc = 10 * first_abc  # The root finder needs a finite value.
        for _ in years[1:]:
            future = future.fish(Fishing("catch", catch))[0]
            in_force = in_force.in_year_of(future)
            least_abc = min(least_abc, limits_of(future, in_force).abc or 0.0)
        return least_abc - catch

    return largest(to_spare, first_abc, guess=min(year.fishing.amount for year in years))


def largest(to_spare: Callable[[float], float], most: float, guess: float = 0.0) -> float:
    """The largest value from 0 to `most` at which a falling function is not negative, or else 0.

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
