"""The length and age compositions of a whole Stock Synthesis model, with their own bins."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from sedar.config.data import table_name
from sedar.importers.ledger import no_effect
from sedar.importers.stock_synthesis.data import PARTS, DataConverter, table_of_counts
from sedar.importers.stock_synthesis.data_file import Compositions, Options, Record, is_exact
from sedar.importers.stock_synthesis.specs import Priors, Spec, unsupported
from sedar.importers.words import Line
from sedar.inputs.spans import year_ranges
from sedar.text import identifier

_Period = tuple[int, int] | None  # the years of a super-period
_UNUSED = "no converted sample uses it"
_SIZE = {"length": 2, "age": 5}  # where a row's values have the sample size, before the bins


class SampleConverter:
    def __init__(self, data: DataConverter, priors: Priors, thetas: list[Spec]) -> None:
        self.data = data
        self.file = data.file
        self.result = data.result
        self.priors = priors
        self.thetas = thetas
        self.sampled: set[int] = set()  # fleets
        self.with_pooled_tails: set[str] = set()
        self.using_theta: dict[int, list[str]] = defaultdict(list)
        self.ageing_errors: set[int] = set()
        self._convert("length", self.file.lengths)
        self._convert("age", self.file.ages)
        if self.with_pooled_tails:
            names = ", ".join(sorted(self.with_pooled_tails))
            data.lose("model", f"Sparse tails are not pooled in the samples of {names}.")
        for sharing in self.using_theta.values():
            if sharing[1:]:
                data.lose(
                    "model",
                    f"The samples {', '.join(sharing)} each have their own Dirichlet-multinomial parameter, "
                    "in place of a shared one.",
                )
        no_effect(_UNUSED, [spec for number, spec in enumerate(thetas, 1) if number not in self.using_theta])
        no_effect(
            _UNUSED, [each for i, each in enumerate(self.file.ageing, 1) if i not in self.ageing_errors]
        )
        no_effect("it matters only for ages at a given length", self.file.length_code)

    def _convert(self, kind: str, own: Compositions) -> None:
        file = self.file
        by_fleet: dict[int, list[Record]] = defaultdict(list)
        runs: dict[Line, _Period] = {}
        for row, run in self._fitted(own.rows, kind):
            sex, part, *rest = row.values
            if sex not in (0, 1, 2, 3) or part not in (0, 1, 2) or min(row.values[_SIZE[kind] :]) < 0:
                raise row.line.error("a sex or a partition is unknown, or a count is negative. Correct it.")
            if kind == "age" and not (rest[0].is_integer() and 0 < rest[0] <= len(file.ageing)):
                raise row.line.error(f"there is no ageing error {rest[0]:g}. Correct it.")
            if row.values[_SIZE[kind]]:
                by_fleet[row.fleet].append(row)
                runs[row.line] = run
            else:
                name = self._name(kind, *self._group(kind, row))
                self.data.result.leave(f"Samples of {name}, which have no weight, are left out.", row)
        groups: dict[tuple[int, int, int], list[tuple[Record, _Period]]] = defaultdict(list)
        for records in by_fleet.values():
            for row in self.data.unconditional(records) if kind == "age" else records:
                groups[self._group(kind, row)].append((row, runs[row.line]))
        converted = []
        for (number, part, ageing), rows in groups.items():
            fleet = file.fleet(number)
            if fleet.is_fishing and fleet.name not in self.data.fleets:
                self.data.lose(
                    "data", f"The {kind}s of {fleet.name}, which has no catch, are left out.", rows
                )
                continue
            name = self._name(kind, number, part, ageing)
            sample = self._sample(kind, name, number, own, rows)
            if sample and kind == "age":
                sample |= self._age_settings(own, own.options.get(number, Options()), ageing)
            if sample:
                sample |= {"of": fleet.name} | ({"part": PARTS[part]} if fleet.is_fishing else {})
                self.result.data.setdefault("compositions", {})[name] = sample
                self.sampled.add(number)
                converted.append(own.options.get(number))
        idle = [each for each in own.options.values() if not any(each is used for used in converted)]
        no_effect(_UNUSED, idle)
        no_effect(_UNUSED, own.bins if not converted and own.bins != file.classes else [])

    def _group(self, kind: str, row: Record) -> tuple[int, int, int]:
        """Its fleet, its part of the catch and its ageing error."""
        part = int(row.values[1]) if self.file.fleet(row.fleet).is_fishing else 0
        return row.fleet, part, int(row.values[2]) if kind == "age" else 0

    def _name(self, kind: str, number: int, part: int, ageing: int) -> str:
        name = f"{self.file.fleet(number).name}_{kind}s"
        return name + (f"_{PARTS[part]}" if part else "") + (f"_{ageing}" if ageing > 1 else "")

    def _fitted(self, rows: list[Record], kind: str) -> Iterator[tuple[Record, _Period]]:
        for period in self.data.in_periods(rows, f"{kind}s"):
            years = [row.year for row in period if row.year in self.file.years]
            if len(period) > 1:
                name = f"{kind}s of {self.file.fleet(period[0].fleet).name} in {year_ranges(years)}"
                self._weigh_equally(period, name, 3 + _SIZE[kind])
            for row in period:
                if self.file.fits(row):
                    yield row, (min(years), max(years)) if len(period) > 1 else None

    def _weigh_equally(self, period: list[Record], name: str, position: int) -> None:
        """A year's weight is 1 in the fitted row, and in the others stands in place of the sample size."""
        others = [row for row in period if row.fleet < 0]
        weights = [row.cells[position] for row in others]
        years = sorted(row.year for row in period)
        is_even = set(weights) == {1} and years == list(range(years[0], years[-1] + 1))
        if not is_even and len(others) < len(period):
            self.data.lose(
                "model", f"Every year has the same weight in the super-period of the {name}.", weights
            )
        idle = [(row.cells[3:position], row.cells[position + 1 :]) for row in others]
        no_effect("it only fills a row of a super-period", idle)

    def _sample(
        self, kind: str, name: str, number: int, own: Compositions, rows: list[tuple[Record, _Period]]
    ) -> dict[str, Any]:
        options = own.options.get(number, Options())
        bins, counts = self._bins(own, options), defaultdict[tuple[int, float], float](float)
        for row, _ in rows:
            size = row.values[_SIZE[kind]]
            shares = self.data.shares(row, len(own.bins), self.file.fleet(number).is_fishing)
            for position, share in enumerate(shares if any(shares) else []):
                edge = bins[min(position % len(own.bins), len(bins) - 1)]
                edge = max(int(edge), self.result.stock["first_age"]) if kind == "age" else edge
                counts[row.year, edge] += size * share / sum(shares)
        if not counts:
            self.data.result.leave(f"Samples of {name}, which have no fish, are left out.", rows)
            return {}
        table = f"{kind}s_{number}_{re.sub(r'[^A-Za-z0-9_]', '', name)[-60:]}.csv"
        self.result.tables[table] = table_of_counts(kind, counts)
        self.result.data.setdefault("columns", {})[table_name(f"compositions.{name}")] = {"count": "count"}
        sample: dict[str, Any] = {"file": table} | ({"classes": "lower_edge"} if kind == "length" else {})
        if options.added > 0:
            has_both_sexes = self.file.sexes > 1 and all(row.values[0] == 3 for row, _ in rows)
            sample["added"] = options.added * (2 if has_both_sexes else 1)
        if runs := sorted({run for _, run in rows if run and run[0] < run[1]}):
            sample["pooled"] = [list(run) for run in runs]
        if options.tail >= 0:
            self.with_pooled_tails.add(self.file.fleet(number).name)
        if options.error:
            if options.error != 1 or options.parameter not in range(1, len(self.thetas) + 1):
                raise unsupported(
                    options.line, "another likelihood of compositions, or one with no parameter"
                )
            sample["likelihood"] = "dirichlet"
            self.priors.carry_logarithm(f"theta_{identifier(name)}", self.thetas[int(options.parameter) - 1])
            self.using_theta[int(options.parameter)].append(name)
        return sample

    def _bins(self, own: Compositions, options: Options) -> list[float]:
        if not 0 <= options.pooled_bins <= len(own.bins) - 2:
            line = options.line if options.line.file else self.file.lines["lengths"]
            raise line.error("these options leave a sample fewer than two bins. Correct them.")
        return own.bins[: len(own.bins) - int(options.pooled_bins)]

    def _age_settings(self, own: Compositions, options: Options, ageing: int) -> dict[str, Any]:
        bins, (mean, sd) = self._bins(own, options), self.file.ageing[ageing - 1]
        if bins != sorted({int(edge) for edge in bins}):
            raise self.file.lines["ages"].error("the age bins are not whole ages that rise. Correct them.")
        self.ageing_errors.add(ageing)
        is_read_true = is_exact((mean, sd)) and bins[-1] <= self.file.last_age
        first = self.result.stock["first_age"]
        no_effect("fish recruit at a later age", mean[:first], sd[:first])
        unbiased = [age + 0.5 for age in range(len(mean))]
        mean = [usual if stated < 0 else stated for stated, usual in zip(mean, unbiased, strict=True)]
        settings: dict[str, Any] = {"age_classes": [int(edge) for edge in bins]}
        if not is_read_true:
            settings["ageing_error"] = {"sd": [max(each, 1e-3) for each in sd[first:]]}
            settings["ageing_error"] |= {"mean": mean[first:]} if mean != unbiased else {}
        return settings
