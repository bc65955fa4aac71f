"""What a reading of a table comes to, in a few words, so that a user can tell one choice from another."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean, median
from typing import Any

from sedar.inputs.spans import year_ranges
from sedar.inputs.table import Table

_MOST_SERIES = 3


def outcome_of(table: Table, result: object) -> str:
    """Of a list of any of the readers' points. Nothing else is described."""
    if not isinstance(result, list):
        return ""
    if not result:
        return "no data"
    first = result[0]
    years = year_ranges(point.year for point in result)
    if hasattr(first, "catch"):
        unit = next((reading.total_unit for reading in table.readings("") if reading.total_unit), "")
        total = f"{_rounded(sum(point.catch for point in result))} {unit}".strip()
        fleets = len({point.fleet for point in result})
        return (
            f"{years}: {total} in all{f', from {fleets} fleets' if fleets > 1 else ''}{_typical_cv(result)}"
        )
    if hasattr(first, "mean"):
        fish = sum(point.fish or 0 for point in result)
        mean = f"a mean length of {_rounded(fmean(point.mean for point in result))} {table.length_unit}"
        return f"{years}: {f'{_rounded(fish)} fish, ' if fish else ''}{mean}{_typical_cv(result)}"
    if hasattr(first, "fish"):
        return f"{years}: {_sample(table, result)}"
    if hasattr(first, "series"):
        return _indices(result)
    if hasattr(first, "f"):
        return f"{years}: a mean F of {_rounded(fmean(point.f for point in result))}{_typical_cv(result)}"
    return years


def _sample(table: Table, counts: Sequence[Any]) -> str:
    classes = [count.age if hasattr(count, "age") else count.value for count in counts if count.fish]
    span = f"{min(classes, default=0):.4g} to {max(classes, default=0):.4g}"
    kind = f"in classes that start at {span} {table.length_unit}" if table.length_unit else f"of ages {span}"
    return f"{_rounded(sum(count.fish for count in counts))} fish {kind}"


def _indices(points: Sequence[Any]) -> str:
    by_series = defaultdict(list)
    for point in points:
        by_series[point.series].append(point)
    described = [
        f"'{name}' for {year_ranges(point.year for point in series)}, with a mean of "
        f"{_rounded(fmean(point.value for point in series))}{_typical_cv(series)}"
        for name, series in by_series.items()
    ]
    return "; ".join(described[:_MOST_SERIES] + ["…"] * (len(described) > _MOST_SERIES))


def _typical_cv(points: Sequence[Any]) -> str:
    cvs = [point.cv for point in points if point.cv]
    return f", and a CV of about {median(cvs):.2g}" if cvs else ""


def _rounded(amount: float) -> str:
    return f"{amount:,.0f}" if 1000 <= amount < 1e15 else f"{amount:.4g}"
