"""The length and age compositions of a whole Stock Synthesis model, with their own bins."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from sedar.config.data import table_name
from sedar.importers.stock_synthesis.data import PARTS, DataConverter
from sedar.importers.stock_synthesis.data_file import Compositions, Options, Record
from sedar.importers.stock_synthesis.specs import Priors, Spec, unsupported
from sedar.inputs.spans import year_ranges
from sedar.text import identifier

Run = tuple[int, int] | None  # the years of a super-period


class Samples:
    def __init__(self, data: DataConverter, priors: Priors, thetas: list[Spec]) -> None:
        self.data, self.file, self.result, self.priors, self.thetas = (
            data,
            data.file,
            data.result,
            priors,
            thetas,
        )
        self.sampled: set[int] = set()  # fleets
        self.with_pooled_tails: set[str] = set()
        self.using_theta: dict[int, list[str]] = defaultdict(list)
        self._convert("length", self.file.lengths)
        self._convert("age", self.file.ages)
        if self.with_pooled_tails:
            data.leave(
                f"The pooling of sparse tails in the samples of {', '.join(sorted(self.with_pooled_tails))}."
            )
        for names in self.using_theta.values():
            if names[1:]:
                data.leave(
                    f"That {', '.join(names)} share a Dirichlet-multinomial parameter: each has its own."
                )

    def _convert(self, kind: str, own: Compositions) -> None:
        groups: dict[tuple[int, int, int], list[tuple[Record, Run]]] = defaultdict(list)
        conditional, file = 0, self.file
        for row, run in self._fitted(own.rows, kind):
            sex, part, *rest = row.values
            if sex not in (0, 1, 2, 3) or part not in (0, 1, 2) or min(rest[3 * (kind == "age") :]) < 0:
                raise self.data.words.error(
                    "a sex or a partition is unknown, or a count is negative. Correct it.", row.line
                )
            if kind == "age" and not (rest[0].is_integer() and 0 < rest[0] <= len(file.ageing)):
                raise self.data.words.error(f"there is no ageing error {rest[0]:g}. Correct it.", row.line)
            if kind == "age" and (rest[1] > file.all_lengths[0] or 0 < rest[2] < file.all_lengths[1]):
                conditional += 1
                continue
            groups[
                row.fleet,
                int(part) if file.fleets[row.fleet - 1].kind < 3 else 0,
                int(rest[0]) if kind == "age" else 0,
            ].append((row, run))
        if conditional:
            self.data.leave(f"Rows of ages at a given length ({conditional}).")
        for (number, part, ageing), rows in groups.items():
            fleet = file.fleets[number - 1]
            if fleet.kind < 3 and fleet.name not in self.data.fleets:
                self.data.leave(f"The {kind}s of {fleet.name}, which has no catch.")
                continue
            name = (
                f"{fleet.name}_{kind}s"
                + (f"_{PARTS[part]}" if part else "")
                + (f"_{ageing}" if ageing > 1 else "")
            )
            sample = self._sample(kind, name, number, own, rows)
            if sample and kind == "age":
                sample |= self._age_settings(own, own.options.get(number, Options()), ageing)
            if sample:
                sample |= {"of": fleet.name} | ({"part": PARTS[part]} if fleet.kind < 3 else {})
                self.result.data.setdefault("compositions", {})[name] = sample
                self.sampled.add(number)

    def _fitted(self, rows: list[Record], kind: str) -> Iterator[tuple[Record, Run]]:
        for period in self.data.in_periods(rows, f"{kind}s"):
            years = [row.year for row in period if row.year in self.file.years]
            for row in period:
                if row.fleet > 0 and row.year in years:
                    yield row, (min(years), max(years)) if len(period) > 1 else None

    def _sample(
        self, kind: str, name: str, number: int, own: Compositions, rows: list[tuple[Record, Run]]
    ) -> dict[str, Any]:
        options = own.options.get(number, Options())
        bins, counts = self._bins(own, options), defaultdict[tuple[int, float], float](float)
        for row, _ in rows:
            size, *shares = row.values[2 if kind == "length" else 5 :]
            if (sex := row.values[0]) < 3:
                shares = shares[-len(own.bins) :] if sex == 2 else shares[: len(own.bins)]
            for position, share in enumerate(shares if size and any(shares) else []):
                edge = bins[min(position % len(own.bins), len(bins) - 1)]
                edge = max(int(edge), self.result.stock["first_age"]) if kind == "age" else edge
                counts[row.year, edge] += size * share / sum(shares)
        if not counts:
            self.data.leave(f"The samples {name}, which have no weight.")
            return {}
        table = f"{kind}s_{number}_{re.sub(r'[^A-Za-z0-9_]', '', name)[-60:]}.csv"
        self.result.tables[table] = [
            ("year", kind, "count"),
            *((*cell, round(n, 9)) for cell, n in counts.items()),
        ]
        self.result.data.setdefault("columns", {})[table_name(f"compositions.{name}")] = {"count": "count"}
        sample: dict[str, Any] = {"file": table}
        if options.added > 0:
            sample["added"] = options.added * (
                2 if all(row.values[0] == 3 for row, _ in rows) and self.file.sexes > 1 else 1
            )
        if runs := sorted({run for _, run in rows if run and run[0] < run[1]}):
            sample["pooled"] = [list(run) for run in runs]
            years = year_ranges(year for first, last in runs for year in range(first, last + 1))
            self.result.assumed.append(
                f"In the super-periods of {name} ({years}) each year has the same weight."
            )
        if options.tail >= 0:
            self.with_pooled_tails.add(self.file.fleets[number - 1].name)
        if options.error:
            if options.error != 1 or not 0 < options.parameter <= len(self.thetas):
                raise unsupported(
                    self.data.words,
                    "another likelihood of compositions, or one with no parameter",
                    options.line,
                )
            sample["likelihood"] = "dirichlet"
            self.priors.carry_logarithm(f"theta_{identifier(name)}", self.thetas[options.parameter - 1])
            self.using_theta[options.parameter].append(name)
        return sample

    def _bins(self, own: Compositions, options: Options) -> list[float]:
        if not 0 <= options.pooled_bins <= len(own.bins) - 2:
            raise self.data.words.error(
                "these options leave a sample fewer than two bins. Correct them.", options.line
            )
        return own.bins[: len(own.bins) - options.pooled_bins]

    def _age_settings(self, own: Compositions, options: Options, ageing: int) -> dict[str, Any]:
        bins, (mean, sd) = self._bins(own, options), self.file.ageing[ageing - 1]
        if bins != sorted({int(edge) for edge in bins}):
            raise self.data.words.error(
                "the age bins are not whole ages that rise. Correct them.", self.file.lines["ages"]
            )
        first, unbiased = self.result.stock["first_age"], [age + 0.5 for age in range(len(mean))]
        mean = [usual if stated < 0 else stated for stated, usual in zip(mean, unbiased, strict=True)]
        settings: dict[str, Any] = {"age_classes": [int(edge) for edge in bins]}
        if mean != unbiased or max(sd) > 0.1 or bins[-1] > self.file.last_age:
            settings["ageing_error"] = {"sd": [max(each, 1e-3) for each in sd[first:]]}
            settings["ageing_error"] |= {"mean": mean[first:]} if mean != unbiased else {}
        return settings
