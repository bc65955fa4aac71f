"""Rules that need only an index and the catch."""

import numpy as np

from sedar.config.rule import Rule
from sedar.inputs.spans import year_ranges
from sedar.rules.seen import Ruling, Seen, Step, last_advice, log_slope
from sedar.rules.smoother import loess_weights

_SMOOTHED_YEARS = 33
_YEARS_IN_A_FIT = 9.9


def ismooth(seen: Seen, rule: Rule) -> Ruling:
    """Years with no index are left out, as in NOAA's PlanBsmooth."""
    values, window = seen.last("index", _SMOOTHED_YEARS)
    recorded = np.isfinite(values).all(axis=0)
    years = np.array(window)[recorded]
    span = _YEARS_IN_A_FIT / (np.ptp(years) + 1) if len(years) else 0.0
    if len(years) < 6 or span * len(years) < 5:
        needs = f"six years of the index in {year_ranges(window)}, with no long gaps between them"
        return Ruling(np.full(len(values), np.nan), steps=[Step("Smooth", "", np.nan, needs)])
    smooth = values[:, recorded] @ loess_weights(years, span, years[-3:]).T
    steps = [
        Step(f"Smoothed index, {year}", f"Loess over {len(years)} years, with a span of {span:.3g}", own)
        for year, own in zip(years[-3:], smooth.T, strict=True)
    ]
    # multiplier = exp(the slope of the logarithms of the last three smoothed values)
    multiplier = np.exp(log_slope(smooth, years[-3:].tolist()))
    steps.append(
        Step("Trend", "The exponential of their logarithms' slope", multiplier, "a smoothed index above 0")
    )
    base = seen.mean("catch", rule.years)
    if np.isnan(seen.catch).all():
        base = Step("Last advice", "As given, since no catch is recorded", seen.previous_catch)
    return Ruling(multiplier * base.value, multiplier, [*steps, base])


def index_ratio(seen: Seen, rule: Rule) -> Ruling:
    catch = rule.previous_catch if rule.reference_catch is None else rule.reference_catch
    year = rule.reference_year
    if catch is None or year is None:
        lacking = ["rule.reference_catch"] * (catch is None) + ["rule.reference_year"] * (year is None)
        needs = f"{' and '.join(lacking)}, or a stored run with an ABC"
        return Ruling(np.full(len(seen.index), np.nan), steps=[Step("Reference", "", np.nan, needs)])
    recent = seen.mean("index", 1 if rule.buffered else 3)
    _, (last_year,) = seen.last("index", 1)
    around = (
        range(year, year + 1) if rule.buffered else range(year - 1, max(min(year + 1, last_year), year) + 1)
    )
    needs = f"the index in {year_ranges(around)}, with no gap and not all 0"
    mean = seen.during("index", around).mean(axis=1)
    reference = Step("Reference index", year_ranges(around), np.where(mean > 0, mean, np.nan), needs)
    steps = [Step("Reference catch", f"For the index of {year}", catch), recent, reference]
    sd = 0.0
    if rule.buffered:
        sd = np.nan if rule.index_sd is None else rule.index_sd
        steps.append(
            Step("SD", "Of the index's residuals, added to both", sd, "rule.index_sd, or a stored run")
        )
    # catch = reference catch × (recent index + SD) / (reference index + SD)
    ratio = (recent.value + sd) / (reference.value + sd)
    return Ruling(catch * ratio, ratio, steps)


def islope(seen: Seen, rule: Rule) -> Ruling:
    values, years = seen.last("index", 5)
    needs = f"the index in {year_ranges(years)}, with no gap and no 0"
    slope = Step("Slope", f"Of the log index, {year_ranges(years)}", log_slope(values, years), needs)
    previous = last_advice(seen, seen.mean("catch", 5), share=0.8)
    # catch = the last advice × (1 + 0.4 slope)
    multiplier = np.maximum(1 + 0.4 * slope.value, 0.0)
    return Ruling(
        previous.value * multiplier,
        multiplier,
        [previous, slope, Step("Change", "1 + 0.4 × slope", multiplier)],
    )


def itarget(seen: Seen, rule: Rule) -> Ruling:
    """Its level of the index and its catch stay those of the reference year."""
    recent = seen.mean("index", 5)
    usual = seen.mean("index", 10, rule.reference_year)
    catch = seen.mean("catch", 5, rule.reference_year)
    level = recent.value / usual.value
    # Above 0.8:  0.5 (1 + (level - 0.8) / 0.7).  Below:  0.5 (level / 0.8)²
    multiplier = 0.5 * np.where(level > 0.8, 1 + (level - 0.8) / 0.7, (level / 0.8) ** 2)
    steps = [
        recent,
        usual,
        Step("Level", "The first over the second", level, "an index that is not all 0"),
        catch,
    ]
    steps.append(Step("Share", "0.5 (1 + (level − 0.8) / 0.7) or, below 0.8, 0.5 (level / 0.8)²", multiplier))
    return Ruling(catch.value * multiplier, multiplier, steps)


def mean_catch(seen: Seen, rule: Rule) -> Ruling:
    catch = seen.mean("catch", rule.years)
    return Ruling(catch.value, np.ones_like(catch.value), [catch])
