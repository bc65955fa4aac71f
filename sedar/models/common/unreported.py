"""Years for which a sizeable fleet has no record of catch, and which a model would take for no catch."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from sedar.errors import SedarError
from sedar.inputs.amounts import ALL_FLEETS, CatchPoint
from sedar.inputs.removals import Fate, Removals
from sedar.inputs.spans import year_ranges

_SIZEABLE = 0.05  # of all the catch in the year next to the gap, and of the fleet's own largest
_RECENT = 5  # years. Records that end so lately may only be late, and they bear on the current F


class Unreported(NamedTuple):
    fleet: str
    years: range
    is_inside: bool = False  # between two of the fleet's records
    key: str = "data.catch"  # of the table that lacks them

    def __str__(self) -> str:
        whose = "" if self.fleet == ALL_FLEETS else f" of '{self.fleet}'"
        return f"catch{whose} for {year_ranges(self.years)}"


def unrecorded(removals: Removals, years: range) -> list[Unreported]:
    """The gaps in all that was killed, whether it was weighed or counted."""
    killed = removals.killed

    def key(fleet: str) -> str:
        if killed.by(fleet).that_are(Fate.DEAD):
            return "data.releases"
        return "data.landed_numbers" if killed.by(fleet).counted else "data.catch"

    gaps = unreported(years, killed.weighed.points(), killed.counted.points())
    return [gap._replace(key=key(gap.fleet)) for gap in gaps]


def unreported(years: range, *tables: Sequence[CatchPoint]) -> list[Unreported]:
    """Gaps between a fleet's records, and at either end unless it was only beginning or dying out.

    Each table has one unit, and a fleet may pass from one to another.
    """
    sizeable: dict[str, dict[int, bool]] = defaultdict(dict)
    for table in tables:
        totals: dict[int, float] = defaultdict(float)
        largest: dict[str, float] = defaultdict(float)
        for point in table:
            totals[point.year] += point.catch
            largest[point.fleet] = max(largest[point.fleet], point.catch)
        for point in table:
            least = _SIZEABLE * max(totals[point.year], largest[point.fleet])
            sizeable[point.fleet][point.year] = point.catch > least
    gaps = []
    for fleet, by_year in sizeable.items():
        first = min(by_year)
        last = max(by_year)
        for year, span in ((first, range(years[0], first)), (last, range(last + 1, years.stop))):
            if span and by_year[year]:
                gaps.append(Unreported(fleet, span))
        for before, after in pairwise(sorted(by_year)):
            if after > before + 1:
                gaps.append(Unreported(fleet, range(before + 1, after), is_inside=True))
    return gaps


def late(gaps: list[Unreported], years: range) -> list[Unreported]:
    """The gaps to refuse. Others are often where fishing really began or ended."""
    return [
        gap for gap in gaps if gap.is_inside or (gap.years.stop == years.stop and len(gap.years) <= _RECENT)
    ]


def refuse_unreported(gaps: list[Unreported], years: range) -> None:
    for gap in late(gaps, years):
        raise SedarError(
            f"{gap.key} has no {gap}, and a missing year is not a year of no catch. Add the catch, or 0 "
            f"if nothing was caught{'' if gap.is_inside else f'; or set stock.last_year={gap.years[0] - 1}'}."
        )
