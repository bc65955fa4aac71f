"""Every fish that the data say was caught, in one table for the models, the advice and the report."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple, Self

from sedar.config.amount import Amount, Unit
from sedar.inputs.amounts import CatchPoint


class Fate(StrEnum):
    LANDED = "landings"
    DEAD = "dead discards"
    DISCARDED = "discards"  # alive or dead; only a model's release mortality tells how many died


class Removal(NamedTuple):
    fleet: str
    year: int
    fate: Fate
    amount: Amount
    cv: float | None
    note: str  # marks a value that is not a record, such as "interpolated"


@dataclass(frozen=True)
class Removals:
    """Its methods each select some of the rows, as in `removals.killed.weighed.during([2020])`."""

    rows: tuple[Removal, ...]

    @classmethod
    def of(
        cls,
        catch: Iterable[CatchPoint],
        landed_numbers: Iterable[CatchPoint],
        discards: Iterable[CatchPoint],
        unit: Unit,
        weighed_discards: Collection[str],
    ) -> Self:
        """From the tables as read. Discards are numbers of fish, but for those of the fleets named."""

        def row(point: CatchPoint, fate: Fate, value: float, its_unit: Unit) -> Removal:
            return Removal(point.fleet, point.year, fate, Amount(value, its_unit), point.cv, point.note)

        rows = []
        for point in catch:
            if point.catch > point.dead_releases or not point.catch:
                rows.append(row(point, Fate.LANDED, point.catch - point.dead_releases, unit))
            if point.dead_releases:
                rows.append(row(point, Fate.DEAD, point.dead_releases, unit))
        for point in landed_numbers:
            rows.append(row(point, Fate.LANDED, point.catch, Unit.FISH))
        for point in discards:
            its_unit = unit if point.fleet in weighed_discards else Unit.FISH
            rows.append(row(point, Fate.DISCARDED, point.catch, its_unit))
        return cls(tuple(rows))

    def __iter__(self) -> Iterator[Removal]:
        return iter(self.rows)

    def __bool__(self) -> bool:
        """Whether any fish were caught. Records of 0 do not count."""
        return any(row.amount.value for row in self)

    def that_are(self, *fates: Fate) -> "Removals":
        return Removals(tuple(row for row in self if row.fate in fates))

    def by(self, *fleets: str) -> "Removals":
        return Removals(tuple(row for row in self if row.fleet in fleets))

    def during(self, years: Collection[int]) -> "Removals":
        return Removals(tuple(row for row in self if row.year in years))

    @property
    def killed(self) -> "Removals":
        return self.that_are(Fate.LANDED, Fate.DEAD)

    @property
    def weighed(self) -> "Removals":
        return Removals(tuple(row for row in self if row.amount.is_weight))

    @property
    def counted(self) -> "Removals":
        return Removals(tuple(row for row in self if not row.amount.is_weight))

    @property
    def fleets(self) -> list[str]:
        """Those that caught any fish, in the order of their first rows."""
        return list(dict.fromkeys(row.fleet for row in self if row.amount.value))

    @property
    def years(self) -> set[int]:
        """Those with a record, even of 0."""
        return {row.year for row in self}

    @property
    def is_known_weight(self) -> bool:
        """Whether the data by themselves give the weight of all that was killed."""
        return not (self.counted or self.that_are(Fate.DISCARDED))

    def total(self, unit: Unit) -> float:
        """Weights and numbers cannot be added, so select one kind first."""
        return sum(row.amount.to(unit) for row in self if row.amount.value)

    def points(self) -> list[CatchPoint]:
        """Each fleet's total in each year, of rows in one unit. It has the CV of its largest part."""
        parts = defaultdict(list)
        for row in self:
            parts[row.fleet, row.year].append(row)
        points = []
        for (fleet, year), rows in parts.items():
            largest = max(rows, key=lambda row: row.amount.value)
            total = Removals(tuple(rows)).total(largest.amount.unit)
            points.append(CatchPoint(fleet, year, total, largest.cv, largest.note))
        return points

    def by_year(self, years: Iterable[int], unit: Unit) -> list[float]:
        totals: dict[int, float] = defaultdict(float)
        for row in self:
            totals[row.year] += row.amount.to(unit)
        return [totals[year] for year in years]
