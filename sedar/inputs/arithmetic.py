"""What the numbers themselves show: that a column is a subtotal, a running total, a share or a code."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, combinations, pairwise
from statistics import StatisticsError, correlation, fmean, median, pstdev
from typing import NamedTuple, TypeVar

Values = Sequence[float]  # by row, with 0 for a blank
K = TypeVar("K")
# Ranges of the excess, (whole - parts) / whole. A subtotal is more often above its parts than below.
_BANDS = ((-0.003, 0.01), (-0.005, 0.03), (-0.01, 0.06), (-0.05, 0.05), (-0.02, 0.12), (-0.02, 0.2))
_LOWEST = min(low for low, _ in _BANDS)
_HIGHEST = max(high for _, high in _BANDS)
_SCATTER = 0.4  # at most, the range over which the excess of a separate fleet of that size would wander
_CHANCE = 0.002  # below which a likeness is asked about
_FIXED = 0.02  # the CV below which shares are taken as fixed, and only the size of the excess tells
_MOST_ROWS = 300


class Rounded(NamedTuple):
    """The numbers of one column or label, and how exactly they are written."""

    values: Values  # in one unit for the whole table
    written: Values  # as the file has them
    step: float  # to which the values were rounded

    def at(self, rows: Sequence[int]) -> "Rounded":
        return Rounded([self.values[row] for row in rows], [self.written[row] for row in rows], self.step)


def series_of(written: Values, factor: float = 1.0) -> Rounded:
    places = next((n for n in range(7) if all(round(value, n) == value for value in written)), 7)
    return Rounded([value * factor for value in written], written, factor * 10.0**-places)


class Sum(NamedTuple):
    parts: tuple[int, ...]  # positions among the other series
    is_certain: bool  # it holds in every row, and could hardly do so by chance


def find_sum(whole: Rounded, others: Sequence[Rounded]) -> Sum | None:
    """Two or more of the others that add up to it, in all rows or nearly all."""
    rows = [row for row, value in enumerate(whole.values) if value]
    pool = [n for n, own in enumerate(others) if 0 < sum(own.values[row] for row in rows) < sum(whole.values)]
    best: tuple[int, tuple[int, ...]] | None = None
    for parts in subsets(pool) if len(rows) > 1 else ():
        slack, misses = (whole.step + sum(others[n].step for n in parts)) / 2, 0
        for row in rows:
            value = whole.values[row]
            gap = abs(sum(others[n].values[row] for n in parts) - value)
            misses += gap > max(0.002 * value, min(slack, 0.02 * value))
            if 5 * misses > len(rows):
                break
        else:
            best = min(best or (misses, parts), (misses, parts), key=lambda own: (own[0], -len(own[1])))
    if best is None:
        return None
    misses, parts = best
    blanks = [row for row, value in enumerate(whole.values) if not value]
    # Where fleets are fixed shares of one total, two can add up to a third by chance.
    is_fixed = all(ratio(others[n].values, whole.values) for n in parts)
    is_whole = not misses and not any(others[n].values[row] for n in parts for row in blanks)
    return Sum(parts, is_whole and len(rows) > 2 and not is_fixed)


def subsets(pool: list[int]) -> Iterator[tuple[int, ...]]:
    """All of them in a narrow table. In a wide one: the small ones, and neighbours."""
    largest = len(pool) if len(pool) <= 8 else 3 if len(pool) <= 20 else 1
    for size in range(2, largest + 1):
        yield from combinations(pool, size)
    for size in range(largest + 1, len(pool) + 1) if len(pool) <= 30 else [len(pool)]:
        yield from (tuple(pool[start : start + size]) for start in range(len(pool) - size + 1))


def ratio(first: Values, second: Values, tolerance: float = 0.01) -> float | None:
    """The one multiple that the first is of the second, if there is one."""
    if not sum(first) or not sum(second):
        return None
    times = sum(first) / sum(second)
    alike = all(math.isclose(a, times * b, rel_tol=tolerance) for a, b in zip(first, second, strict=True))
    return times if alike else None


def agree(first: Rounded, second: Rounded) -> bool:
    """Whether they are the same amounts, but for rounding."""
    slack = (first.step + second.step) / 2
    pairs = zip(first.values, second.values, strict=True)
    return all(math.isclose(a, b, rel_tol=0.02, abs_tol=slack) for a, b in pairs)


def are_close(first: Rounded, second: Rounded) -> bool:
    """Whether they stay within a tenth of each other, though not as fixed shares of one total do."""
    pairs = [(a, b) for a, b in zip(first.values, second.values, strict=True) if a or b]
    is_near = len(pairs) > 2 and all(math.isclose(a, b, rel_tol=0.1) for a, b in pairs)
    return is_near and not ratio(first.values, second.values, 0.002)


def _total(series: Sequence[Rounded]) -> list[float]:
    return [sum(row) for row in zip(*(own.values for own in series), strict=True)]


def is_running_total(own: Rounded, others: Sequence[Rounded]) -> bool:
    if len(own.values) < 3 or len(set(own.values)) < 3:
        return False
    return any(
        math.isclose(ratio(own.values[::order], list(accumulate(values[::order]))) or 0, 1, rel_tol=0.005)
        for values in (*(other.values for other in others), _total(others))
        for order in (1, -1)
    )


def unlike_catch(own: Rounded, others: Sequence[Rounded], beside_fleets: bool) -> str:
    """Why a column with an unknown name may be no fleet; empty if nothing suggests that.

    `beside_fleets` is whether some of the others are known to be fleets.
    """
    written, total, rows = own.written, _total(others), len(own.written)
    whole = all(value.is_integer() for value in written)
    if min(written) < 0:
        return "has negative values"
    if rows < 3 or not any(written) or not any(total):
        return ""
    if len(set(written)) == 1 and len(set(total)) > 1:
        return "is the same in every row, as a code would be"
    if whole and {b - a for a, b in pairwise(written)} in ({1}, {-1}) and not 1 < min(written) < 1600:
        return "counts the rows or the years"
    if _is_share(own, others, total):
        return "is a share of the other columns"
    times = ratio(own.values, total, 0.005)
    if times and len(others) > 1 and not ratio(others[0].values, total, 0.02):
        return "is a fixed multiple of the other columns' sum"
    if times and any(math.isclose(max(times, 1 / times), n, rel_tol=0.002) for n in (2.2046, 1000, 2204.6)):
        return "is the other columns in another unit"
    if not beside_fleets and len(others) < 2:
        return ""
    if sum(own.values) > (20 if beside_fleets else 100) * sum(total):
        return "is far larger than the other columns together"
    if is_fraction(own, others):
        return "is always under 1, as a fraction would be"
    if rows < 6:
        return ""
    if whole and min(written) >= 10 and 3 * len(set(written)) <= rows < 1.2 * len(set(total)):
        return "has only a few values, as a code would"
    if whole and min(written) > 0 and not any(all(v.is_integer() for v in o.written) for o in others):
        return "alone is in whole numbers, as a count would be"
    if pstdev(written) < 0.05 * fmean(written) and pstdev(total) > 0.2 * fmean(total):
        return "hardly varies, unlike the other columns"
    is_larger = beside_fleets and not times and sum(own.values) > 2 * sum(total)
    if is_larger and _correlation(own.values, total) > 0.9:
        return "follows the other columns' sum at several times its size, as their value would"
    return ""


def is_fraction(own: Rounded, others: Sequence[Rounded]) -> bool:
    return min(own.written) > 0 and max(own.written) < 1 and min(_total(others)) > 100 * max(own.values)


def _is_share(own: Rounded, others: Sequence[Rounded], total: Values) -> bool:
    return max(own.written) <= 100 and any(
        all(
            math.isclose(share, scale * part / whole, rel_tol=0.002, abs_tol=min(own.step / 2, 0.02 * share))
            for share, part, whole in zip(own.written, other.values, total, strict=True)
            if whole
        )
        for other in others
        for scale in (1, 100)
    )


def _correlation(first: Values, second: Values) -> float:
    try:
        return correlation(first, second)
    except StatisticsError:
        return 0.0


def near_sums(series: Mapping[K, Rounded]) -> dict[K, list[K]]:
    """Those that closely follow the sum of others, as a subtotal with confidential landings does."""
    found: dict[K, list[K]] = {}
    for name in sorted(series, key=lambda name: sum(series[name].values)):
        others = [other for other in series if other != name and other not in found]
        if parts := near_sum(series[name], [series[other] for other in others]):
            found[name] = [others[position] for position in parts]
    return found


def near_sum(whole: Rounded, others: Sequence[Rounded]) -> tuple[int, ...]:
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


def _excess(whole: Rounded, parts: Sequence[Rounded], rows: Sequence[int]) -> dict[int, float]:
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


def _is_beyond_chance(
    whole: Rounded, parts: Sequence[Rounded], excess: dict[int, float], trials: int
) -> bool:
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


def _wander(part: Rounded, whole: Rounded, rows: Sequence[int]) -> float:
    """The CV of its share."""
    shares = [abs(part.values[row]) / whole.values[row] for row in rows]
    return pstdev(shares) / fmean(shares) if any(shares) else 0.0


def _at_least(hits: int, rows: int, each: float) -> float:
    """The upper tail of the binomial distribution."""
    return sum(math.comb(rows, k) * each**k * (1 - each) ** (rows - k) for k in range(hits, rows + 1))
