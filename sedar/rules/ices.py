"""The ICES rules for category 3 stocks (Fischer et al. 2020, 2021 and 2022)."""

import numpy as np

from sedar.config.rule import Rule
from sedar.rules.seen import Ruling, Seen, Step, last_advice

_TRIGGER = 1.4  # times the lowest index
_FASTEST_GROWTH = 0.32  # of a stock for rfb


def rfb(seen: Seen, rule: Rule) -> Ruling:
    """catch = the last advice × r × f × b × m"""
    needs = "lengths in data.compositions or data.lengths and, if there are several, rule.lengths"
    length = seen.mean("mean_length", 1)._replace(needs=needs)
    target = _target_length(rule)
    f = Step("f", "The mean length over its target", length.value / target.value)
    by_growth = np.nan if rule.k is None or rule.k >= _FASTEST_GROWTH else 0.95 if rule.k < 0.2 else 0.9
    needs = "a growth rate K under 0.32, in stock.growth or rule.k; or rule.buffer. Faster fish take chr"
    m = Step("m", "The precautionary multiplier", rule.buffer or by_growth, needs)
    previous = last_advice(seen, seen.mean("catch", 3))
    *trend, r = _trend(seen)
    return _safeguarded(
        seen, rule, previous.value * r.value * f.value, previous, [*trend, r, length, target, f], m
    )


def rb(seen: Seen, rule: Rule) -> Ruling:
    """catch = the last advice × r × b × m"""
    previous = last_advice(seen, seen.mean("catch", 3))
    trend = _trend(seen)
    m = Step("m", "The precautionary multiplier", rule.buffer or 1.0)
    return _safeguarded(seen, rule, previous.value * trend[-1].value, previous, trend, m)


def chr(seen: Seen, rule: Rule) -> Ruling:
    """catch = the last index × the target harvest rate × b × m"""
    steps = [Step("Target harvest rate", "As given", rule.harvest_rate)]
    if rule.harvest_rate is None:
        target = _target_length(rule)
        rates = seen.catch / seen.index
        is_past = np.array(seen.years) <= (rule.reference_year or seen.years[-1])
        is_good = (seen.mean_length > target.value) & np.isfinite(rates) & is_past
        mean = np.where(is_good, rates, 0.0).sum(axis=1) / is_good.sum(axis=1)
        how = "The mean of catch over index, in the years when the mean length was above its target"
        needs = "a year with catch, an index and a mean length above its target; or rule.harvest_rate"
        steps = [target, Step("Target harvest rate", how, mean, needs)]
    catch = seen.mean("index", 1).value * steps[-1].value
    m = Step("m", "The precautionary multiplier", rule.buffer or 1.0)
    return _safeguarded(seen, rule, catch, last_advice(seen, seen.mean("catch", 3)), steps, m)


def _trend(seen: Seen) -> list[Step]:
    """r is the last."""
    values, years = seen.last("index", 5)
    recent = seen.mean("index", 2)
    before = values[:, :3].mean(axis=1)
    needs = f"the index in {years[0]}–{years[2]}, with no gap and not all 0"
    earlier = Step("Mean index", f"{years[0]}–{years[2]}", np.where(before > 0, before, np.nan), needs)
    return [recent, earlier, Step("r", "The first over the second", recent.value / earlier.value)]


def _target_length(rule: Rule) -> Step:
    """The mean length at which F is about M."""
    needs = "lengths in data.compositions, or else rule.lc" if rule.linf else "stock.growth or rule.linf"
    if not (rule.lc and rule.linf):
        return Step("Target length", "", np.nan, needs)
    return Step(
        "Target length",
        f"0.75 × Lc, {rule.lc:.4g}, + 0.25 × L∞, {rule.linf:.4g}",
        0.75 * rule.lc + 0.25 * rule.linf,
    )


def _safeguarded(
    seen: Seen, rule: Rule, catch: np.ndarray, previous: Step, steps: list[Step], m: Step
) -> Ruling:
    """Multiplies by b and m and, where b is 1, caps the change."""
    past = seen.index[:, np.array(seen.years) <= (rule.reference_year or seen.years[-1])]
    lowest = np.fmin.reduce(past, axis=1, initial=np.inf)
    trigger = Step("Trigger", "As given", rule.index_trigger)
    if rule.index_trigger is None:
        level = np.where((lowest > 0) & np.isfinite(lowest), _TRIGGER * lowest, np.nan)
        trigger = Step(
            "Trigger", "1.4 × the lowest index", level, "a lowest index above 0, or rule.index_trigger"
        )
    last = seen.mean("index", 1)
    b = Step(
        "b", "The last index over the trigger, but at most 1", np.minimum(last.value / trigger.value, 1.0)
    )
    uncapped = catch * b.value * m.value
    steps = [previous, *steps, last, trigger, b, m, Step("Before the cap", "The product", uncapped)]
    if rule.cap:
        low, high = rule.cap
        capped = np.where(
            b.value < 1, uncapped, np.clip(uncapped, low * previous.value, high * previous.value)
        )
        steps.append(
            Step("After the cap", f"While b is 1, from {low:g} to {high:g} times the last advice", capped)
        )
    return Ruling(steps[-1].value, steps[-1].value / previous.value, steps)
