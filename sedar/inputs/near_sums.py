"""Finds a subtotal that is not quite the sum of its parts, as when it alone holds confidential landings."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean, median, pstdev
from typing import TypeVar

from sedar.inputs.arithmetic import Series, subsets

K = TypeVar("K")
# Ranges of the excess, (whole - parts) / whole. A subtotal is more often above its parts than below.
_BANDS = ((-0.003, 0.01), (-0.005, 0.03), (-0.01, 0.06), (-0.05, 0.05), (-0.02, 0.12), (-0.02, 0.2))
_LOWEST = min(low for low, _ in _BANDS)
_HIGHEST = max(high for _, high in _BANDS)
_SCATTER = 0.4  # at most, the range over which the excess of a separate fleet of that size would wander
_CHANCE = 0.002  # below which a likeness is asked about
_FIXED = 0.02  # the CV below which shares are taken as fixed, and only the size of the excess tells
_MOST_ROWS = 300


def near_sums(series: Mapping[K, Series]) -> dict[K, list[K]]:
    """Those that closely follow the sum of two or more others, with those others."""
    found: dict[K, list[K]] = {}
    for name in sorted(series, key=lambda name: sum(series[name].values)):
        others = [other for other in series if other != name and other not in found]
        if parts := near_sum(series[name], [series[other] for other in others]):
            found[name] = [others[position] for position in parts]
    return found


def near_sum(whole: Series, others: Sequence[Series]) -> tuple[int, ...]:
    """The positions of two or more whose sum it follows in most rows, more closely than by chance."""
    rows = [row for row, value in enumerate(whole.values[:_MOST_ROWS]) if value > 0]
    size = sum(whole.values[row] for row in rows)
    pool = [n for n, own in enumerate(others) if 0 < sum(own.values[row] for row in rows) < size]
    tried = list(subsets(pool))
    fits = []
    for parts in tried:
        columns = [others[n] for n in parts]
        excess = _excess(whole, columns, rows)
        # Parts usually stand together, and there are few such sets to match by chance.
        trials = min(len(pool), len(tried)) if parts[-1] - parts[0] < len(parts) else len(tried)
        if len(excess) > 2 and _is_beyond_chance(whole, columns, excess, trials):
            usual = median(excess.values())
            unsteadiness = fmean(abs(own - usual) for own in excess.values())
            fits.append((unsteadiness + abs(usual) / 10, parts))
    return min(fits)[1] if fits else ()


def _excess(whole: Series, parts: Sequence[Series], rows: Sequence[int]) -> dict[int, float]:
    """By row, where the parts have a record. It is empty if half are far off."""
    excess = {}
    misses = 0
    for row in rows:
        if added := sum(part.values[row] for part in parts):
            excess[row] = 1 - added / whole.values[row]
            misses += not _LOWEST <= excess[row] <= _HIGHEST
            if 2 * misses >= len(rows):
                return {}
    return excess


def _is_beyond_chance(whole: Series, parts: Sequence[Series], excess: dict[int, float], trials: int) -> bool:
    # Years that were split by one set of shares, as early catches often are, count as one.
    by_shares = {
        tuple(round(part.values[row] / whole.values[row], 2) for part in parts): own
        for row, own in excess.items()
    }
    wander = max(_wander(part, whole, list(excess)) for part in parts)
    if len(by_shares) < 3 or wander < _FIXED:
        return trials < 12 and all(0 <= own <= 0.03 for own in excess.values())
    rounding = median(whole.step / whole.values[row] for row in excess)
    # Fleets whose shares hardly change stay near any sum of the right size.
    scatter = min(_SCATTER, 2 * wander)
    for low, high in _BANDS:
        is_usual = 2 * sum(low <= own <= high for own in excess.values()) > len(excess)
        hits = sum(low <= own <= high for own in by_shares.values())
        each = min(max(high - low, rounding) / scatter, 1.0)
        if is_usual and trials * _at_least(hits, len(by_shares), each) < _CHANCE:
            return True
    return False


def _wander(part: Series, whole: Series, rows: Sequence[int]) -> float:
    """The CV of its share."""
    shares = [abs(part.values[row]) / whole.values[row] for row in rows]
    return pstdev(shares) / fmean(shares) if any(shares) else 0.0


def _at_least(hits: int, rows: int, each: float) -> float:
    """The upper tail of the binomial distribution."""
    return sum(math.comb(rows, k) * each**k * (1 - each) ** (rows - k) for k in range(hits, rows + 1))
