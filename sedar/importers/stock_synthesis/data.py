"""The catch, indices and discards of a data file, as tables. It has tonnes, and thousands of fish."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any, NamedTuple

from sedar.importers.conversion import Conversion
from sedar.importers.ledger import no_effect
from sedar.importers.stock_synthesis.data_file import (
    BYCATCH,
    DEPLETION,
    EFFORT,
    EQUILIBRIUM,
    LANDING,
    PREDATOR,
    SPAWNERS,
    DataFile,
    Record,
)
from sedar.importers.words import Line
from sedar.inputs.cells import cv_of_log_se, grouped
from sedar.inputs.spans import year_ranges

NORMAL, _BIAS_CORRECTED = -1, 1  # among an index's errors; 0 is lognormal, and more is Student's t
PARTS = ("all", "released", "landed")
_OF_INDICES = ("index", "year", "value", "cv")


class _Point(NamedTuple):
    year: int
    month: float
    value: float
    cv: float


def table_of_counts(kind: str, counts: dict[tuple[int, Any], float]) -> list[Sequence[Any]]:
    return [("year", kind, "count"), *((*cell, round(fish, 9)) for cell, fish in counts.items())]


class DataConverter:
    def __init__(self, file: DataFile, result: Conversion) -> None:
        self.file = file
        self.result = result
        self.result.data["catch_unit"] = "t"
        self.lose = result.lose
        self.fleets: dict[str, dict[str, Any]] = {}
        self.series: dict[str, dict[str, Any]] = {}
        self.places: dict[str, dict[str, Any]] = {}
        self.series_of: dict[int, list[str]] = defaultdict(list)  # by fleet
        self.discarding_years: dict[str, set[int]] = {}  # by fleet
        self.with_effort: set[int] = set()
        self.catch()
        self.indices()
        self.discards()

    def fishing(self, number: int) -> dict[str, Any]:
        """A fleet's settings. Only one that has data enters the model."""
        fleet = self.file.fleet(number)
        own: dict[str, Any] = {"habitats": [f"area_{fleet.area}"]} if self.file.areas > 1 else {}
        if fleet.kind == BYCATCH:
            own |= {"bycatch": self.file.bycatch[number].rule != 1, "retains": False}
        return self.fleets.setdefault(fleet.name, own)

    def in_periods(self, records: list[Record], what: str) -> Iterator[list[Record]]:
        """Each fitted row alone, and all the rows of each super-period together, as they end."""
        periods: dict[int, list[Record]] = defaultdict(list)
        unfitted = []
        for record in records:
            if abs(record.fleet) in periods or record.month < 0:
                (period := periods[abs(record.fleet)]).append(record)
                if record.month < 0 and len(period) > 1:
                    yield periods.pop(abs(record.fleet))
            elif self.file.fits(record):
                yield [record]
            else:
                unfitted.append(record)
        for first, *_ in periods.values():
            raise first.line.error("this super-period has no end. Make its last month negative.")
        if unfitted:
            self.result.leave(
                f"Rows of {what} that are outside the years, or marked as not fitted ({len(unfitted)}), are "
                "left out.",
                unfitted,
            )

    def fitted(self, records: list[Record], what: str) -> list[tuple[int, list[Record]]]:
        """By fleet. A super-period gives its one fitted row to each of its years."""
        by_fleet: dict[int, list[Record]] = {abs(record.fleet): [] for record in records}
        for rows in self.in_periods(records, what):
            by_fleet[abs(rows[0].fleet)] += rows if len(rows) == 1 else self.spread(rows, what)
        return [(number, rows) for number, rows in by_fleet.items() if rows]

    def with_kinds(
        self, records: list[Record], kinds: dict[int, tuple[int, float]], what: str
    ) -> list[tuple[int, list[Record]]]:
        fitted = self.fitted(records, what)
        idle = [item for item in kinds.items() if item[0] not in dict(fitted)]
        no_effect(f"this fleet has no {what} that are fitted", idle)
        return fitted

    def spread(self, period: list[Record], what: str) -> list[Record]:
        years = sorted({row.year for row in period if row.year in self.file.years})
        name = f"{what} of {self.file.fleet(period[0].fleet).name} in {year_ranges(years)}"
        mean = next((row for row in period if row.fleet > 0), None)
        if mean is None or len(mean.values) > 2:
            self.lose("data" if mean else None, f"The {name}, a super-period, are left out.", period)
            return []
        self.lose(
            "model",
            f"The {name} were one mean over a super-period. Each year has that mean, with its error widened "
            "so that together they weigh as much.",
            [row.cells[1:] for row in period if row is not mean],
            mean.cells[1],
        )
        values = [mean.values[0], mean.values[1] * len(years) ** 0.5]
        return [mean._replace(year=year, month=abs(mean.month), values=values) for year in years]

    def points(self, records: list[Record], error: str, what: str) -> list[_Point]:
        """`error` is log_se, se or cv."""
        points = []
        for line, year, month, _, (value, spread), *_ in records:
            if value > 0 and spread <= 0:
                raise line.error(f"the error is {spread:g}. Give one above 0.")
            if value > 0:
                cv = {"log_se": cv_of_log_se(spread), "se": spread / value, "cv": spread}[error]
                points.append(_Point(year, month, value, cv))
        if empty := [record for record in records if record.values[0] <= 0]:
            self.lose(
                "data", f"Values of the {what} that are not above 0 ({len(empty)}) are left out.", empty
            )
        return points

    def is_at_length(self, ages: Record) -> bool:
        """Whether an age sample is of only some lengths."""
        least, most = self.file.all_lengths
        return ages.values[3] > least or 0 < ages.values[4] < most

    def unconditional(self, rows: list[Record]) -> list[Record]:
        """Those age samples that cover every length."""
        by_length = grouped(rows, self.is_at_length)
        if conditional := by_length[True]:
            name = self.file.fleet(rows[0].fleet).name
            sentence = f"The ages at a given length from {name} ({len(conditional)} rows) are left out."
            self.lose("data", sentence, conditional)
        return by_length[False]

    def shares(self, row: Record, bins: int, partitioned: bool, by_sex: bool = False) -> list[float]:
        """Of the sexes that a sample covers. A row has the females' bins, and then any males'."""
        sex, part = row.values[:2]
        every = row.values[-bins * max(self.file.sexes, 1) :]
        kept = every if sex == 3 else every[-bins:] if sex == 2 else every[:bins]
        if len(kept) < len(every):
            no_effect("the sample is not of this sex", every[:bins] if sex == 2 else every[bins:])
        if not by_sex and every[:bins] == every[-bins:]:
            no_effect("there is one sex, or both have the same counts", sex)
        no_effect("a survey keeps all that it sees", [] if partitioned else part)
        return kept

    def catch(self) -> None:
        by_fleet: dict[int, dict[int, list[Record]]] = defaultdict(lambda: defaultdict(list))
        for record in self.file.catch:
            fleet = self.file.fleet(record.fleet)
            no_effect("a year's seasons are added up", record.cells[1])
            if not record.values[0]:
                no_effect("its catch is 0, as with no row", record.cells[:3], record.cells[4])
                no_effect("this fleet lands nothing", record if fleet.kind != LANDING else [])
            elif min(record.values) < 0 and fleet.kind == LANDING:
                raise record.line.error("a catch or its error is negative. Correct it.")
            elif fleet.kind != LANDING:
                self.result.leave(f"The landings of {fleet.name} are left out, as in the program.", record)
            elif record.year == EQUILIBRIUM and self.file.whole:
                continue
            elif record.year == EQUILIBRIUM:
                self.lose(
                    "data",
                    f"The equilibrium catch of {fleet.name} is left out. Give priors.initial_f to start a "
                    "fished stock.",
                    record,
                )
            elif not self.file.fits(record):
                self.result.leave(
                    f"Landings of {fleet.name} that are outside the years, or marked as not fitted, are left "
                    "out.",
                    record,
                )
            else:
                by_fleet[record.fleet][record.year].append(record)
        for number, own in sorted(by_fleet.items()):
            fleet, rows = self.file.fleet(number), []
            self.fishing(number)
            self.repeated_catch(fleet.name, own)
            if idle := range(max(own) + 1, self.file.years.stop):
                self.result.assumed.append(
                    f"{fleet.name} has no landings for {year_ranges(idle)}. They are 0, as in the program; "
                    "if they are only late, add them."
                )
            for year in self.file.years:
                total = sum(record.values[0] for record in own[year])
                weighted_error = sum(math.prod(record.values) for record in own[year])
                cv = cv_of_log_se(weighted_error / total) if total else 0
                rows.append((year, fleet.name, round(total * (1 if fleet.in_weight else 1000), 9), cv or ""))
            self.result.add_rows(
                "catch" if fleet.in_weight else "landed_numbers", ("year", "fleet", "catch", "cv"), rows
            )

    def repeated_catch(self, name: str, by_year: dict[int, list[Record]]) -> None:
        """The program adds up the rows of one season, and warns of it. A copied row is surely a slip."""
        added = set()
        for year, records in by_year.items():
            lines: dict[tuple[float, float], Line] = {}
            for line, _, season, _, (catch, _), *_ in records:
                if (season, catch) in lines:
                    raise line.error(
                        f"this catch of {name} in {year} repeats line {lines[season, catch].number}. Remove "
                        "one or, if both are real, write their sum on one line."
                    )
                lines[season, catch] = line
            if len({record.month for record in records}) < len(records):
                added.add(year)
        if added:
            self.result.assumed.append(
                f"{name} has several rows of catch for one season in {year_ranges(sorted(added))}. They are "
                "added up, as the program does."
            )

    def indices(self) -> None:
        for number, records in self.with_kinds(self.file.indices, self.file.index_kinds, "indices"):
            fleet, (units, error) = self.file.fleet(number), self.file.index_kinds.get(number, (-1, 0))
            if (
                units not in (0, 1, *([EFFORT] if fleet.is_fishing else [SPAWNERS, DEPLETION]))
                or fleet.kind == PREDATOR
            ):
                self.lose(
                    "data",
                    f"The index of {fleet.name} is left out, since sedar lacks its units ({units}) or its "
                    "type of fleet.",
                    records,
                    units,
                    error,
                )
                continue
            points = self.points(records, "se" if error == NORMAL else "log_se", f"index of {fleet.name}")
            if error == _BIAS_CORRECTED:
                points = [point._replace(value=point.value * math.hypot(1, point.cv)) for point in points]
                self.result.assumed.append(
                    f"The index of {fleet.name} is bias-corrected. sedar fits medians, so each value is "
                    "multiplied by exp(SE^2 / 2), which has the same effect."
                )
            elif error > 0:
                self.lose(
                    "model", f"The t-distribution of the index of {fleet.name} becomes lognormal.", error
                )
            elif error == NORMAL and units == EFFORT:
                self.lose(
                    "model", f"The normal errors of the effort of {fleet.name} become lognormal.", error
                )
            by_month = len({point.year for point in points}) < len(points)
            if len({point[:2] for point in points}) < len(points) or (by_month and units == EFFORT):
                raise records[0].line.error(f"{fleet.name} has two values for one date. Keep one.")
            if units == EFFORT:
                self.fishing(number)
                self.with_effort.add(number)
                rows = [(point.year, fleet.name, point.value, point.cv) for point in points]
                self.result.add_rows("effort", ("year", "fleet", "effort", "cv"), rows)
                continue
            for month in sorted({point.month * by_month for point in points}):
                own = [point for point in points if point.month * by_month == month]
                name = f"{fleet.name}_cpue" if fleet.is_fishing else fleet.name
                name += f"_month_{month:g}" if by_month else ""
                self.result.add_rows("indices", _OF_INDICES, [(name, p.year, p.value, p.cv) for p in own])
                self.series_of[number].append(name)
                self.series[name] = {
                    "description": ("Spawning biomass" if self.file.indexes_spawners(number) else ""),
                    "units": "weight" if units else "numbers",
                    "timing": min(max(fmean(point.month - 1 for point in own) / 12, 0), 1),
                    "error": "normal" if error == NORMAL else "lognormal",
                }
                if units == DEPLETION:
                    self.series[name]["relative_to_unfished"] = True
                if fleet.is_fishing:
                    self.places[name] = {"fleet": fleet.name}
                elif self.file.areas > 1:
                    self.places[name] = {"habitats": [f"area_{fleet.area}"]}

    def discards(self) -> None:
        no_effect(
            "discards are of the whole year", [row.cells[1] for row in self.file.discards if row.month > 0]
        )
        for number, records in self.with_kinds(self.file.discards, self.file.discard_kinds, "discards"):
            fleet, (units, error) = self.file.fleet(number), self.file.discard_kinds.get(number, (0, 0))
            kind = {-1: "se", -2: "log_se"}.get(int(error), "cv")
            points = self.points(records, kind, f"discards of {fleet.name}")
            if units not in (1, 2, 3) or not fleet.is_fishing or len({p.year for p in points}) < len(points):
                self.lose(
                    "data",
                    f"The discards of {fleet.name} are left out, since they are not one total a year of a "
                    "fishing fleet.",
                    records,
                    [item for item in self.file.discard_kinds.items() if item[0] == number],
                )
                continue
            is_fraction = units == 2
            if error not in ((0, NORMAL) if is_fraction else (-2,)):
                family = "normal" if is_fraction else "lognormal"
                sentence = (
                    f"The distribution of the discards of {fleet.name} becomes {family}, with their CV."
                )
                self.lose("model", sentence, error)
            in_weight = units < 3 and fleet.in_weight
            self.fishing(number).update({"discard_units": "weight"} if in_weight else {})
            self.discarding_years[fleet.name] = {point.year for point in points}
            if is_fraction:
                for row in (row for row in records if row.values[0] >= 1):
                    raise row.line.error(f"the fraction is {row.values[0]:g}. Give one under 1.")
                rows = [(p.year, fleet.name, p.value, p.cv) for p in points]
                self.result.add_rows("discard_fractions", ("year", "fleet", "fraction", "cv"), rows)
                continue
            scale = 1 if in_weight else 1000
            rows = [(p.year, fleet.name, round(p.value * scale, 9), p.cv) for p in points]
            self.result.add_rows("discards", ("year", "fleet", "discards", "cv"), rows)
