"""Lays samples of ages and lengths out as rows of the observations."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from sedar.config.data import AgeingError, Composition
from sedar.errors import SedarError, suggest
from sedar.inputs.compositions import Count
from sedar.inputs.indices import IndexPoint
from sedar.inputs.spans import year_ranges
from sedar.models.catchatage.samples import Sample, class_middles
from sedar.models.catchatage.series_setup import Rows
from sedar.models.common.extra_cv import extra_cv_parameters
from sedar.models.protocol import Parameter
from sedar.runtime.tables import Tabled
from sedar.text import identifier


class SampleRows:
    """It adds its points and labels to those of the `rows` before it."""

    def __init__(self, rows: Rows) -> None:
        self.rows, self.config, self.dataset = rows, rows.config, rows.dataset
        self.stock, self.stocks, self.fleets = rows.stock, rows.stocks, rows.fleets
        self.samples: dict[str, Sample] = {}
        self.counts: list[np.ndarray] = []
        self.parameters: list[Parameter] = []
        self.belongs_to: dict[str, str] = {}
        self.sampled: dict[
            str, str
        ] = {}  # the parameters of selectivity that compositions bear on, and their keys
        self._compositions()
        self._mean_lengths()

    def _classes(self, key: str, own: Composition, counts: list[Count]) -> Sequence[float]:
        stock = self.stock
        classes: Sequence[float] = sorted({count.value for count in counts})
        if not counts[0].by_length:
            last = min(own.last_age or stock.last_age, stock.last_age)
            classes = own.age_classes or range(stock.first_age, last + 1)
            if classes[-1] > stock.last_age and not (own.ageing_error and own.ageing_error.sd):
                raise SedarError(
                    f"{key}.age_classes go beyond the stock's last age, {stock.last_age}. End them there."
                )
        if len(classes) < 2 or (counts[0].by_length and not (stock.at_length.cv or self.stocks.lengths)):
            raise SedarError(
                f"{key} needs two classes or more and, for lengths, stock.at_length.cv. Give them."
            )
        if (
            counts[0].by_length
            and (lengths := self.stocks.lengths)
            and classes[-1] > lengths.edges[-1]
            and any(
                count.fish for count in counts if count.value > 2 * lengths.middles[-1] - lengths.edges[-1]
            )
        ):
            raise SedarError(
                f"{key} has fish of length {classes[-1]:g}, and the model's classes end at "
                f"{lengths.edges[-1]:.3g}. Check the unit and the growth, pool the longest fish, or give "
                "model.lengths.classes."
            )
        return classes

    def _reading(self, key: str, error: AgeingError | None, classes: Sequence[float]) -> Tabled:
        """The first and last classes hold the tails."""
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

    def _pooled(self, own: Composition) -> tuple[range, ...]:
        years = self.stock.years
        runs = [
            range(max(first, years[0]) - years[0], min(last, years[-1]) + 1 - years[0])
            for first, last in own.pooled
        ]
        return tuple(run for run in runs if run)

    def _compositions(self) -> None:
        described, by_name = dict(self.config.data.compositions), defaultdict(list)
        for count in self.dataset.compositions:
            by_name[count.name].append(count)
        for series, year, age, fish in self.dataset.ages:
            described[f"{series} ages"] = Composition(file="", of=series)
            by_name[f"{series} ages"].append(Count("", year, "", False, age, fish))
        for name, counts in by_name.items():
            if any(count.fish for count in counts):
                self._composition(name, described[name], counts)

    def _composition(self, name: str, own: Composition, counts: list[Count]) -> None:
        key, stock, origins = (
            f"data.compositions.{name}",
            self.stock,
            [each.name for each in self.stocks.stocks],
        )
        sampler, by_length, by_stock = (
            self.rows.sampler(own.of, f"{key}.of"),
            counts[0].by_length,
            bool(counts[0].stock),
        )
        seen = sorted({stock.years.index(count.year) for count in counts if count.fish})
        if sampler.survey:
            self.belongs_to[f"({name})"] = own.of
            self.sampled |= sampler.survey.selection.parameters_in(seen)
        else:
            sampler, fleet = sampler._replace(part=own.part), self.fleets.fleets[sampler.fleet or 0]
            self.sampled |= fleet.selection.parameters_in(seen)
            if none := [stock.years[year] for year in seen if fleet.takes_none(own.part, year)]:
                raise SedarError(
                    f"{key}: '{own.of}' {own.part} no fish in {year_ranges(none)}. Change part, or the "
                    "fleet's size_limits."
                )
        if unknown := {count.stock for count in counts if by_stock} - set(origins):
            raise SedarError(f"{key}: there is no stock '{min(unknown)}'. {suggest(min(unknown), origins)}")
        classes = self._classes(key, own, counts)
        sample = Sample(
            sampler,
            by_length,
            tuple(map(float, classes)),
            by_stock,
            own.likelihood,
            f"theta_{identifier(name)}",
            None if by_length else self._reading(key, own.ageing_error, classes),
            self._pooled(own),
            own.added,
        )
        table = np.zeros((len(stock.years), len(origins) if by_stock else 1, len(classes)))
        for count in (count for count in counts if count.fish):
            position = max(int(np.searchsorted(classes, count.value, "right")) - 1, 0)
            table[stock.years.index(count.year), origins.index(count.stock) if by_stock else 0, position] += (
                count.fish
            )
        for run in sample.pooled:
            table[run[-1]], table[run[0] : run[-1]] = table[run.start : run.stop].sum(axis=0), 0.0
        table = (table + own.added * table.sum(axis=(1, 2), keepdims=True)) / (1 + own.added * table[0].size)
        means = [
            IndexPoint("", year, float(np.average(class_middles(sample), weights=row)), None)
            for year, row in zip(stock.years, table.sum(axis=1), strict=True)
            if row.any()
        ]
        self.samples[f"({name})"] = sample
        self.counts.append(table)
        what = "lengths" if by_length else "ages"
        label = (
            f"{self.rows.labels.get(own.of, own.of)}: "
            f"{what}{' released' if own.part == 'released' else ''}{' by stock' if by_stock else ''}"
        )
        self.rows.add(
            f"({name})",
            label,
            f"Mean length ({stock.growth.length_unit})" if by_length else "Mean age (years)",
            means,
        )
        if own.likelihood == "dirichlet":
            self.parameters.append(
                Parameter(sample.theta, f"{label}, Dirichlet theta", role="theta", series=own.of)
            )

    def _mean_lengths(self) -> None:
        years = self.stock.years
        for name, source in self.config.data.fitted_lengths.items():
            if not (points := [point for point in self.dataset.lengths if point.source == name]):
                continue
            only = self.fleets.fleets[0].name if len(self.fleets.fleets) == 1 else ""
            self.samples[name] = Sample(
                self.rows.sampler(source.fleet or only, f"data.lengths.{name}.fleet"), True, (), False, "", ""
            )
            shares = np.zeros(len(years))
            for point in points:
                if not (point.cv or point.fish):
                    raise SedarError(
                        f"{point.place}: the mean length has no error. Add a column se, cv or n."
                    )
                shares[years.index(point.year)] = 0.0 if point.cv else 1 / (point.fish or 1)
            self.counts.append(shares)
            unit = f"Mean length ({self.stock.growth.length_unit})"
            self.rows.add(
                name,
                f"{source.label or name}: mean length",
                unit,
                [IndexPoint("", p.year, p.mean, p.cv) for p in points],
            )
        if sources := [name for name, sample in self.samples.items() if not sample.classes]:
            only_source = None if sources[1:] else sources[0]
            shared = Parameter("length_cv", "Extra CV of mean lengths", series=only_source, closed=True)
            labels = {name: self.rows.labels[name] for name in sources}
            self.parameters += extra_cv_parameters(self.config, shared, labels)
