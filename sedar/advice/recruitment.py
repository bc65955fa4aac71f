"""Whether the projections assume a more productive stock than recent years had."""

from collections.abc import Sequence

import numpy as np

from sedar.advice.fishery import ManagedFishery
from sedar.advice.forecast import Fished, Forecast
from sedar.advice.stepping import RECENT_RECRUITMENT
from sedar.inputs.spans import year_ranges
from sedar.standards.advice import RecruitmentCompared

_MUCH_MORE = 0.3  # of recent recruitment or, for process errors, of MFMT
_LIKELY = 0.8  # that recent process errors were below those of the future


def compare_recruitment(
    fishery: ManagedFishery, forecast: Forecast, future: Sequence[Fished]
) -> tuple[RecruitmentCompared | None, dict[str, str]]:
    """Also gives any caution, by topic. In a pool, each test takes the draws of the models that it suits."""
    criteria = forecast.criteria
    years = fishery.stock.years[-RECENT_RECRUITMENT:]
    key = f"stock.projection.recruitment.years=[{years[0]},{years[-1]}]"
    ending = f"If such years go on, the outlook is too hopeful. To project them, set {key}."
    weights = np.ones(len(criteria.mfmt)) if forecast.weights is None else forecast.weights

    def median(values: np.ndarray, among: np.ndarray) -> float:
        return float(np.quantile(values[among], 0.5, method="inverted_cdf", weights=weights[among]))

    has_recruits = (criteria.recent_recruits > 0) & (weights > 0)
    if future and has_recruits.any():
        by_year = np.array([year.recruits for year in future])
        span = min(RECENT_RECRUITMENT, len(future))
        # The first years set the catch limits, and the last ones the chance of rebuilding.
        projected, first = max(
            (median(by_year[first : first + span].mean(axis=0), has_recruits), forecast.year + first)
            for first in (0, len(future) - span)
        )
        recent = median(criteria.recent_recruits, has_recruits)
        compared = RecruitmentCompared(recent=recent, projected=projected, years=(first, first + span - 1))
        ratio = projected / recent
        text = (
            f"In {year_ranges(range(first, first + span))} the projections assume {ratio:.1f} times the "
            f"recruitment of {year_ranges(years)}. {ending}"
        )
        return compared, {"Recruitment": text} if ratio > 1 + _MUCH_MORE else {}
    has_errors = np.isfinite(criteria.recent_error) & (weights > 0)
    # An error of -e a year takes as much from the stock as an F of e does.
    loss = -criteria.recent_error
    if not has_errors.any() or np.average(loss > 0, weights=weights * has_errors) < _LIKELY:
        return None, {}
    text = (
        f"In {year_ranges(years)} the stock grew by {median(loss, has_errors):.0%} a year less than the "
        f"projections assume, as under poor recruitment. {ending}"
    )
    return None, {"Recruitment": text} if median(loss / criteria.mfmt, has_errors) > _MUCH_MORE else {}
