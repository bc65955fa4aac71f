"""Years for which a sizeable fleet has no record of catch, and which a model would take for no catch."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from sedar.errors import SedarError
from sedar.inputs.catch import ALL_FLEETS, CatchPoint
from sedar.inputs.removals import Removals
from sedar.inputs.spans import year_ranges

_SIZEABLE = 0.05  # of all the catch in the year next to the gap, and of the fleet's own largest
_RECENT = 5  # years. Records that end so lately may only be late, and they bear on the current F


class Unreported(NamedTuple):
    fleet: str
    years: range

    def __str__(self) -> str:
        whose = "" if self.fleet == ALL_FLEETS else f" of '{self.fleet}'"
        return f"catch{whose} for {year_ranges(self.years)}"


def unrecorded(removals: Removals, years: range) -> list[Unreported]:
    """The gaps in all that was killed, whether it was weighed or counted."""
    return unreported(years, removals.killed.weighed.points(), removals.killed.counted.points())


def unreported(years: range, *tables: Sequence[CatchPoint]) -> list[Unreported]:
    """Before a fleet's first record and after its last, unless it was only beginning or dying out then.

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
        first, last = min(by_year), max(by_year)
        for year, span in ((first, range(years[0], first)), (last, range(last + 1, years.stop))):
            if span and by_year[year]:
                gaps.append(Unreported(fleet, span))
    return gaps


def late(gaps: list[Unreported], years: range) -> list[Unreported]:
    """Earlier gaps are often a fishery's real start or end, and only make the verdict provisional."""
    return [gap for gap in gaps if gap.years.stop == years.stop and len(gap.years) <= _RECENT]


def refuse_unreported(gaps: list[Unreported], years: range) -> None:
    for gap in late(gaps, years):
        raise SedarError(
            f"data.catch has no {gap}, and a missing year is not a year of no catch. Add the catch, or 0 "
            f"if nothing was caught; or set stock.last_year={gap.years[0] - 1}."
        )
