"""Lays samples of ages and lengths out as rows of the observations."""

from bisect import bisect, bisect_left
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from sedar.config.data import AgeingError, Composition
from sedar.errors import SedarError, suggest
from sedar.inputs.compositions import Count
from sedar.inputs.indices import IndexPoint
from sedar.inputs.spans import year_ranges
from sedar.models.catchatage.observing import FishSource
from sedar.models.catchatage.samples import CompositionSeries, MeanLengthSeries
from sedar.models.catchatage.series_setup import SeriesRows
from sedar.models.common.extra_cv import extra_cv_parameters
from sedar.models.protocol import Parameter
from sedar.runtime.tables import Tabled
from sedar.text import identifier


class SampleRows:
    """Gathers the samples. It adds their points, labels and parameters to those of the `rows` before it."""

    def __init__(self, rows: SeriesRows) -> None:
        self.rows = rows
        self.stock = rows.config.stock.aged()
        self.compositions: list[CompositionSeries] = []
        self.counts: list[np.ndarray] = []  # [y, x, c] for each composition
        self.mean_lengths: list[MeanLengthSeries] = []
        self.inverse_sizes: list[np.ndarray] = []  # [y] for each series of mean lengths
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
                self._add_composition(name, described[name], counts)

    def _add_composition(self, name: str, stated: Composition, counts: list[Count]) -> None:
        key = f"data.compositions.{name}"
        years = self.stock.years
        source = self._source(key, stated, counts)
        classes = self._classes(key, stated, counts)
        by_length = counts[0].by_length
        pooled = [range(bisect_left(years, start), bisect(years, end)) for start, end in stated.pooled]
        sample = CompositionSeries(
            name=f"({name})",
            source=source,
            by_length=by_length,
            classes=tuple(map(float, classes)),
            by_stock=bool(counts[0].stock),
            likelihood=stated.likelihood,
            theta=f"theta_{identifier(name)}",
            reading=None if by_length else self._reading(key, stated.ageing_error, classes),
            pooled=tuple(filter(None, pooled)),
            added=stated.added,
        )
        table = self._table(key, sample, counts)
        self.compositions.append(sample)
        self.counts.append(table)
        self.belongs_to[sample.name] = stated.of if source.survey else sample.name
        means = [
            IndexPoint(sample.name, year, float(np.average(sample.middles, weights=by_class)), None)
            for year, by_class in zip(years, np.einsum("yxc->yc", table), strict=True)
            if by_class.any()
        ]
        label = f"{self.rows.labels.get(stated.of, stated.of)}: {'lengths' if by_length else 'ages'}"
        label += " released" * (stated.part == "released") + " by stock" * sample.by_stock
        unit = f"Mean length ({self.stock.growth.length_unit})" if by_length else "Mean age (years)"
        self.rows.add(sample.name, label, unit, means)
        if stated.likelihood == "dirichlet":
            theta = Parameter(sample.theta, f"{label}, Dirichlet theta", role="theta", series=stated.of)
            self.rows.parameters.append(theta)

    def _source(self, key: str, stated: Composition, counts: list[Count]) -> FishSource:
        """Also records the parameters of selectivity that the samples inform."""
        source = self.rows.source(stated.of, f"{key}.of")
        sampled = sorted({self.stock.years.index(count.year) for count in counts if count.fish})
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
        longest = max(count.value for count in counts if count.fish)
        if by_length and lengths and longest > 2 * lengths.middles[-1] - lengths.edges[-1]:
            raise SedarError(
                f"{key} has fish of length {classes[-1]:g}, and the model's classes end at "
                f"{lengths.edges[-1]:.3g}. Check the unit and the growth, pool the longest fish, or give "
                "model.lengths.classes."
            )
        return classes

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

    def _table(self, key: str, sample: CompositionSeries, counts: list[Count]) -> np.ndarray:
        """[y, x, c]. The samples of a run of pooled years are all in its last."""
        origins = [stock.name for stock in self.rows.stocks.stocks]
        if unknown := {count.stock for count in counts if sample.by_stock} - set(origins):
            raise SedarError(f"{key}: there is no stock '{min(unknown)}'. {suggest(min(unknown), origins)}")
        table = np.zeros((len(self.stock.years), len(origins) if sample.by_stock else 1, len(sample.classes)))
        for count in (count for count in counts if count.fish):
            x = origins.index(count.stock) if sample.by_stock else 0
            c = max(bisect(sample.classes, count.value) - 1, 0)
            table[self.stock.years.index(count.year), x, c] += count.fish
        for years in sample.pooled:
            table[years[-1]] = table[years.start : years.stop].sum(axis=0)
            table[years.start : years[-1]] = 0.0
        return sample.with_added(table, np.einsum("yxc->y", table)[:, None, None])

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
