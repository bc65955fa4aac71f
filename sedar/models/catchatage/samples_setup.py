"""Lays samples of ages and lengths out as rows of the observations."""

from bisect import bisect, bisect_left
from collections import defaultdict
from collections.abc import Sequence
from itertools import product

import numpy as np
from scipy.special import ndtr

from sedar.config.data import AgeingError, Composition
from sedar.errors import SedarError, suggest
from sedar.inputs.cells import grouped
from sedar.inputs.compositions import Count
from sedar.inputs.indices import IndexPoint
from sedar.inputs.sizes import AgedLength
from sedar.inputs.spans import year_ranges
from sedar.models.catchatage.mean_lengths import LengthsAtAge, MeanLengthSeries
from sedar.models.catchatage.observing import FishSource
from sedar.models.catchatage.samples import CompositionSeries, SamplePart
from sedar.models.catchatage.series_setup import SeriesRows
from sedar.models.common.extra_cv import extra_cv_parameters
from sedar.models.common.sexes import SEXES
from sedar.models.protocol import Parameter
from sedar.runtime.tables import Tabled
from sedar.text import identifier


class SampleRows:
    """Gathers the samples. It adds their points, labels and parameters to those of the `rows` before it."""

    def __init__(self, rows: SeriesRows) -> None:
        self.rows = rows
        self.stock = rows.config.stock.aged()
        self.compositions: list[CompositionSeries] = []
        self.counts: list[np.ndarray] = []  # [y, t, c] for each composition
        self.mean_lengths: list[MeanLengthSeries] = []
        self.inverse_sizes: list[np.ndarray] = []  # [y] for each series of mean lengths
        self.lengths_at_age: list[LengthsAtAge] = []
        self.lengths_by_age: list[np.ndarray] = []  # [2, y, t, c] for each of those
        self.belongs_to: dict[str, str] = {}  # each composition's survey, or else its own name
        self.informed: dict[str, str] = {}  # the parameters of selectivity that they bear on, and their keys
        self._add_compositions()
        self._add_mean_lengths()

    def _add_compositions(self) -> None:
        described = dict(self.rows.config.data.compositions)
        by_name = defaultdict(list)
        for count in self.rows.dataset.compositions:
            by_name[count.name].append(count)
        for series, year, age, fish in self.rows.dataset.ages:
            described[f"{series} ages"] = Composition(file="", of=series)
            by_name[f"{series} ages"].append(Count("", year, "", False, age, fish))
        for name, counts in by_name.items():
            if any(count.fish for count in counts):
                sample = self._sample(name, described[name], counts)
                self._add_composition(sample, described[name], self._table(sample, described[name], counts))
        for name, records in grouped(self.rows.dataset.aged_lengths, lambda record: record.name).items():
            if records := [record for record in records if record.fish]:
                self._add_aged_lengths(name, described[name], records)

    def _sample(self, name: str, stated: Composition, counts: list[Count]) -> CompositionSeries:
        key = f"data.compositions.{name}"
        years = self.stock.years
        classes = self._classes(key, stated, counts)
        measure = "weight" if stated.kind == "weights" else "length" if counts[0].by_length else "age"
        runs = [range(bisect_left(years, start), bisect(years, end)) for start, end in stated.pooled]
        pooled = tuple(filter(None, runs))
        sampled = sorted(map(years.index, {count.year for count in counts if count.fish}))
        spanned = sampled + [year for run in pooled for year in run]
        return CompositionSeries(
            name=f"({name})",
            source=self._source(key, stated, sampled),
            measure=measure,
            classes=tuple(self._kilograms(each) if measure == "weight" else float(each) for each in classes),
            parts=tuple(self._parts(key, stated, counts).values()),
            likelihood=stated.likelihood,
            theta=f"theta_{identifier(name)}",
            reading=self._reading(key, stated.ageing_error, classes) if measure == "age" else None,
            pooled=pooled,
            added=stated.added,
            span=range(min(spanned), max(spanned) + 1),
        )

    def _kilograms(self, length: float) -> float:
        return self.stock.weight.kilograms(length) if length else 0.0

    def _parts(self, key: str, stated: Composition, counts: list[Count]) -> dict[tuple[str, str], SamplePart]:
        """By the stock and the sex that the counts name."""
        stocks = self.rows.stocks
        names = [stock.name for stock in stocks.stocks]
        if unknown := {count.stock for count in counts} - {*names, ""}:
            raise SedarError(f"{key}: there is no stock '{min(unknown)}'. {suggest(min(unknown), names)}")
        parts = {}
        for stock, sex in product(
            names if counts[0].stock else [""], SEXES if stated.sex == "by_sex" else [""]
        ):
            whose = sex or (stated.sex if stated.sex in SEXES else "")
            groups = [
                group
                for group, (x, e) in enumerate(zip(stocks.stock_of_group, stocks.sex_of_group, strict=True))
                if stock in ("", names[x]) and whose in ("", SEXES[e])
            ]
            label = " ".join(filter(None, [sex and f"of {sex}s", stock and f"of the {stock} stock"]))
            parts[stock, sex] = SamplePart(label, tuple(groups))
        return parts

    def _add_composition(self, sample: CompositionSeries, stated: Composition, table: np.ndarray) -> None:
        """The samples of a run of pooled years are all in its last."""
        for years in sample.pooled:
            table[years[-1]] = table[years.start : years.stop].sum(axis=0)
            table[years.start : years[-1]] = 0.0
        samples = sample.as_samples(table)
        table = sample.with_added(samples, samples.sum(axis=-1, keepdims=True)).reshape(table.shape)
        self.compositions.append(sample)
        self.counts.append(table)
        label = self._add_row(sample, stated, table, sample.middles * table, sample.measure)
        if stated.likelihood == "dirichlet":
            theta = Parameter(sample.theta, f"{label}, Dirichlet theta", role="theta", series=stated.of)
            self.rows.parameters.append(theta)

    def _add_row(
        self,
        sample: CompositionSeries,
        stated: Composition,
        fish: np.ndarray,
        totals: np.ndarray,
        measure: str,
    ) -> str:
        """Its values are the mean `measure` of each year's fish [y, t, c]. Gives its label."""
        self.belongs_to[sample.name] = stated.of if sample.source.survey else sample.name
        means = [
            IndexPoint(sample.name, year, float(total.sum() / counted.sum()), None)
            for year, counted, total in zip(self.stock.years, fish, totals, strict=True)
            if counted.any()
        ]
        what = (stated.kind or f"{measure}s").replace("_", " ")
        label = f"{self.rows.labels.get(stated.of, stated.of)}: {what}"
        if sample.source.fleet is not None:
            label += {"landed": "", "released": " released", "all": " caught"}[stated.part]
        label += f" of {stated.sex}s" * (stated.sex in SEXES)
        label += " by stock" * ("stock" in sample.parts[0].label)
        if label in self.rows.labels.values():
            label += f" {sample.name}"
        units = {"age": "years", "length": self.stock.growth.length_unit, "weight": "kg"}
        self.rows.add(sample.name, label, f"Mean {measure} ({units[measure]})", means)
        return label

    def _add_aged_lengths(self, name: str, stated: Composition, records: list[AgedLength]) -> None:
        counts = [Count(name, each.year, "", False, each.age, each.fish, each.sex) for each in records]
        sample = self._sample(name, stated, counts)
        if stated.kind == "lengths_at_age":
            fish = self._table(sample, stated, counts)
            summed = [
                count._replace(fish=count.fish * each.length)
                for count, each in zip(counts, records, strict=True)
            ]
            totals = self._table(sample, stated, summed)
            self.lengths_at_age.append(LengthsAtAge(sample))
            self.lengths_by_age.append(np.stack([fish, totals / np.where(fish > 0, fish, 1)]))
            self._add_row(sample, stated, fish, totals, "length")
            return
        by_length = grouped(zip(records, counts, strict=True), lambda pair: (pair[0].length, pair[0].upper))
        given = sorted(by_length)
        tables = [self._table(sample, stated, [count for _, count in by_length[edges]]) for edges in given]
        self._check_longest(f"data.compositions.{name}", given[-1][0])
        self._add_composition(sample._replace(given=tuple(given)), stated, np.concatenate(tables, axis=1))

    def _source(self, key: str, stated: Composition, sampled: list[int]) -> FishSource:
        """Also records the parameters of selectivity that the samples of these years inform."""
        source = self.rows.source(stated.of, f"{key}.of")
        if source.survey:
            self.informed |= source.survey.selection.parameters_in(sampled)
            return source
        fleet = self.rows.fleets.fleets[source.fleet or 0]
        self.informed |= fleet.selection.parameters_in(sampled)
        if empty := [self.stock.years[year] for year in sampled if fleet.takes_none(stated.part, year)]:
            raise SedarError(
                f"{key}: '{stated.of}' {stated.part} no fish in {year_ranges(empty)}. Change part, or the "
                "fleet's size_limits."
            )
        return source._replace(part=stated.part)

    def _classes(self, key: str, stated: Composition, counts: list[Count]) -> Sequence[float]:
        stock = self.stock
        lengths = self.rows.stocks.lengths
        by_length = counts[0].by_length
        classes: Sequence[float] = sorted({count.value for count in counts})
        if not by_length:
            last = min(stated.last_age or stock.last_age, stock.last_age)
            classes = stated.age_classes or range(stock.first_age, last + 1)
            if classes[-1] > stock.last_age and not (stated.ageing_error and stated.ageing_error.sd):
                raise SedarError(
                    f"{key}.age_classes go beyond the stock's last age, {stock.last_age}. End them there."
                )
        if len(classes) < 2 or (by_length and not (stock.at_length.cv or lengths)):
            raise SedarError(
                f"{key} needs two classes or more and, for lengths, stock.at_length.cv. Give them."
            )
        if by_length:
            self._check_longest(key, max(count.value for count in counts if count.fish))
        return classes

    def _check_longest(self, key: str, longest: float) -> None:
        lengths = self.rows.stocks.lengths
        if lengths and longest > 2 * lengths.middles[-1] - lengths.edges[-1]:
            raise SedarError(
                f"{key} has fish of length {longest:g}, and the model's classes end at "
                f"{lengths.edges[-1]:.3g}. Check the unit and the growth, pool the longest fish, or give "
                "model.lengths.classes."
            )

    def _reading(self, key: str, error: AgeingError | None, classes: Sequence[float]) -> Tabled:
        """[a, c]: the chance that an age is read into a class. The end classes hold the tails."""
        ages = np.array(self.stock.ages)
        lists = [error.mean, error.sd, error.matrix, *(error.matrix or [])] if error else []
        if any(len(values) != len(ages) for values in lists if values):
            raise SedarError(
                f"{key}.ageing_error needs {len(ages)} values in each list, one for each age. Give them."
            )
        edges = np.array([-np.inf, *classes[1:], np.inf])
        if error and error.sd:
            mean = np.array(error.mean or ages + 0.5)
            below = ndtr((edges - mean[:, None]) / np.array(error.sd)[:, None])
        else:
            below = np.array((error and error.matrix) or np.eye(len(ages))) @ (ages[:, None] < edges)
        return Tabled.of_rows(f"{key}.ageing_error", np.diff(below) / below[:, -1:])

    def _table(self, sample: CompositionSeries, stated: Composition, counts: list[Count]) -> np.ndarray:
        """[y, t, c]"""
        parts = list(self._parts("", stated, counts))
        table = np.zeros((len(self.stock.years), len(parts), len(sample.classes)))
        first_year = self.stock.first_year
        for count in (count for count in counts if count.fish):
            size = self._kilograms(count.value) if sample.measure == "weight" else count.value
            c = max(bisect(sample.classes, size) - 1, 0)
            table[count.year - first_year, parts.index((count.stock, count.sex)), c] += count.fish
        return table

    def _add_mean_lengths(self) -> None:
        rows = self.rows
        only_fleet = rows.fleets.fleets[0].name if len(rows.fleets.fleets) == 1 else ""
        for name, stated in rows.config.data.fitted_lengths.items():
            if not (points := [point for point in rows.dataset.lengths if point.source == name]):
                continue
            source = rows.source(stated.fleet or only_fleet, f"data.lengths.{name}.fleet")
            inverse_size = np.zeros(len(self.stock.years))
            for point in points:
                if not (point.cv or point.fish):
                    raise SedarError(
                        f"{point.place}: the mean length has no error. Add a column se, cv or n."
                    )
                inverse_size[self.stock.years.index(point.year)] = 0.0 if point.cv else 1 / (point.fish or 1)
            self.mean_lengths.append(MeanLengthSeries(name, source))
            self.inverse_sizes.append(inverse_size)
            means = [IndexPoint(name, point.year, point.mean, point.cv) for point in points]
            unit = f"Mean length ({self.stock.growth.length_unit})"
            rows.add(name, f"{stated.label or name}: mean length", unit, means)
        if labels := {sample.name: rows.labels[sample.name] for sample in self.mean_lengths}:
            only_series = self.mean_lengths[0].name if len(labels) == 1 else None
            shared = Parameter("length_cv", "Extra CV of mean lengths", series=only_series, closed=True)
            rows.parameters += extra_cv_parameters(rows.config, shared, labels)
