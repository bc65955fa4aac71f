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
    has_recruits = criteria.recent_recruits > 0
    if future and has_recruits.any():
        by_year = np.array([year.recruits[has_recruits] for year in future])
        span = min(RECENT_RECRUITMENT, len(future))
        # The first years set the catch limits, and the last ones the chance of rebuilding.
        projected, first = max(
            (float(np.median(by_year[first : first + span].mean(axis=0))), forecast.year + first)
            for first in (0, len(future) - span)
        )
        recent = np.median(criteria.recent_recruits[has_recruits])
        compared = RecruitmentCompared(recent=recent, projected=projected, years=(first, first + span - 1))
        ratio = projected / recent
        text = (
            f"In {year_ranges(range(first, first + span))} the projections assume {ratio:.1f} times the "
            f"recruitment of {year_ranges(years)}. {ending}"
        )
        return compared, {"Recruitment": text} if ratio > 1 + _MUCH_MORE else {}
    has_errors = np.isfinite(criteria.recent_error)
    # An error of -e a year takes as much from the stock as an F of e does.
    loss = -criteria.recent_error[has_errors]
    if not len(loss) or (loss > 0).mean() < _LIKELY:
        return None, {}
    text = (
        f"In {year_ranges(years)} the stock grew by {np.median(loss):.0%} a year less than the projections "
        f"assume, as under poor recruitment. {ending}"
    )
    return None, {"Recruitment": text} if np.median(loss / criteria.mfmt[has_errors]) > _MUCH_MORE else {}
