"""The samples of a whole Stock Synthesis model, with their own bins."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any, NamedTuple

from sedar.biology.lengths import middles_of
from sedar.config.data import table_name
from sedar.config.stock import KILOGRAMS
from sedar.importers.ledger import no_effect
from sedar.importers.stock_synthesis.data import PARTS, DataConverter
from sedar.importers.stock_synthesis.data_file import SURVEY, Compositions, Options, Record, is_exact
from sedar.importers.stock_synthesis.refusals import refuse
from sedar.importers.stock_synthesis.specs import Priors, Spec
from sedar.inputs.spans import year_ranges
from sedar.text import identifier

_Period = tuple[int, int] | None  # the years of a super-period
_UNUSED = "no converted sample uses it"
_AT_LENGTH, _AT_AGE = "ages_at_length", "lengths_at_age"
_SIZE = {"length": 2, "weight": 2, "age": 5, _AT_AGE: 3}  # where a row's values have the sample size
_SEXES = ("pooled", "female", "male", "by_sex")  # by the file's code


class _Group(NamedTuple):
    """The rows that make one sample."""

    kind: str  # length, weight, age, or one of the two kinds that have both
    fleet: int
    part: int
    ageing: int
    sex: int
    method: int


class SampleConverter:
    def __init__(self, data: DataConverter, priors: Priors, thetas: list[Spec], two_sexes: bool) -> None:
        self.data = data
        self.file = file = data.file
        self.result = data.result
        self.priors = priors
        self.thetas = thetas
        self.two_sexes = two_sexes
        self.sampled: set[int] = set()  # fleets
        self.with_pooled_tails: set[str] = set()
        self.using_theta: dict[int, list[str]] = defaultdict(list)
        self.ageing_errors: set[int] = set()
        self.used: list[Any] = []  # the options and bins of the converted samples
        self._convert("length", file.lengths)
        self._convert("age", file.ages)
        self._convert(_AT_AGE, replace(file.ages, options={}, rows=file.lengths_at_age))
        for sizes in file.sizes:
            self._convert("weight" if sizes.unit in KILOGRAMS else "length", sizes)
        self._account()

    def _account(self) -> None:
        data, file = self.data, self.file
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
        no_effect(_UNUSED, [spec for i, spec in enumerate(self.thetas, 1) if i not in self.using_theta])
        no_effect(_UNUSED, [each for i, each in enumerate(file.ageing, 1) if i not in self.ageing_errors])
        samples = self.result.data.get("compositions", {}).values()
        if not any(sample.get("kind") == _AT_LENGTH for sample in samples):
            no_effect("it matters only for ages at a given length", file.length_code)
        for own in (file.lengths, file.ages, *file.sizes):
            parts = [*own.options.values(), *([] if own.bins == file.classes else [own.bins])]
            no_effect(_UNUSED, [each for each in parts if not any(each is used for used in self.used)])
            no_effect(
                "no sample keeps the sexes apart",
                [each.joined for each in own.options.values() if each.joined or not self.two_sexes],
            )

    def _convert(self, kind: str, own: Compositions) -> None:
        file = self.file
        groups: dict[_Group, list[tuple[Record, _Period]]] = defaultdict(list)
        for row, run in self._fitted(own.rows, kind):
            sex, part, *rest = row.values
            is_negative = kind != _AT_AGE and min(row.values[_SIZE[kind] :]) < 0
            if sex not in (0, 1, 2, 3) or part not in (0, 1, 2) or is_negative:
                raise row.line.error("a sex or a partition is unknown, or a count is negative. Correct it.")
            if kind in ("age", _AT_AGE) and not (rest[0].is_integer() and 0 < rest[0] <= len(file.ageing)):
                raise row.line.error(f"there is no ageing error {rest[0]:g}. Correct it.")
            group = self._group(kind, own, row)
            if row.values[_SIZE[kind]] > 0:
                groups[group].append((row, run))
            else:
                self.result.leave(f"Samples of {self._name(group)}, which have no weight, are left out.", row)
        for group, rows in sorted(groups.items(), key=lambda item: item[0].fleet):
            fleet = file.fleet(group.fleet)
            if fleet.name not in self.data.fleets and fleet.kind != SURVEY:
                what = _plural(kind).replace("_", " ")
                sentence = f"The {what} of {fleet.name}, which has no catch, are left out."
                self.data.lose("data", sentence, rows)
            elif sample := self._sample(group, own, rows):
                sample |= {"of": fleet.name} | ({"part": PARTS[group.part]} if fleet.is_fishing else {})
                self.result.data.setdefault("compositions", {})[self._name(group)] = sample
                self.sampled.add(group.fleet)
                self.used += [own.options.get(group.fleet), own.bins]

    def _group(self, kind: str, own: Compositions, row: Record) -> _Group:
        return _Group(
            kind=_AT_LENGTH if kind == "age" and self.data.is_at_length(row) else kind,
            fleet=row.fleet,
            part=int(row.values[1]) if self.file.fleet(row.fleet).is_fishing else 0,
            ageing=int(row.values[2]) if kind in ("age", _AT_AGE) else 0,
            sex=int(row.values[0]) * self.two_sexes,
            method=own.method,
        )

    def _name(self, group: _Group) -> str:
        words = [
            self.file.fleet(group.fleet).name,
            _plural(group.kind),
            PARTS[group.part] if group.part else "",
            ("", "of_females", "of_males", "by_sex")[group.sex],
            str(group.ageing) if group.ageing > 1 else "",
            f"method_{group.method}" if group.method > (group.kind == "weight") else "",
        ]
        return "_".join(filter(None, words))

    def _fitted(self, rows: list[Record], kind: str) -> Iterator[tuple[Record, _Period]]:
        for period in self.data.in_periods(rows, _plural(kind).replace("_", " ")):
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

    def _cells(
        self, group: _Group, own: Compositions, row: Record
    ) -> Iterator[tuple[tuple[Any, ...], float, float]]:
        """The year, any sex and length, and the class of each cell; its fish; and any mean length."""
        count = len(own.bins)
        bins = self._bins(own, own.options.get(group.fleet, Options()))
        is_fishing = self.file.fleet(group.fleet).is_fishing
        fish = self.data.shares(row, count, is_fishing, self.two_sexes)
        lengths = [0.0] * len(fish)
        if group.kind == _AT_AGE:
            no_effect("it only says that the row is fitted", row.values[3])
            means = row._replace(values=row.values[: -count * max(self.file.sexes, 1)])
            lengths = self.data.shares(means, count, is_fishing, self.two_sexes)
            no_effect(
                "no fish of this age was measured",
                [pair for pair in zip(fish, lengths, strict=True) if min(pair) <= 0],
            )
            fish = [max(each, 0.0) * (length > 0) for each, length in zip(fish, lengths, strict=True)]
        elif any(fish):
            if own.in_biomass:
                fish = [each / weight for each, weight in zip(fish, cycle(self._middle_weights(own)))]
            total = sum(fish)
            fish = [row.values[_SIZE.get(group.kind, _SIZE["age"])] * each / total for each in fish]
        given = (self._lengths_of(row),) if group.kind == _AT_LENGTH else ()
        for position, (each, length) in enumerate(zip(fish, lengths, strict=True)) if any(fish) else ():
            edge = bins[min(position % count, len(bins) - 1)]
            edge = max(int(edge), self.result.stock["first_age"]) if group.ageing else edge
            sex = (_SEXES[1 + position // count],) if group.sex == 3 else ()
            if each or group.kind not in (_AT_LENGTH, _AT_AGE):
                yield (row.year, *sex, *given, edge), each, length

    def _middle_weights(self, own: Compositions) -> list[float]:
        self.data.lose(
            "model", "Size frequencies of biomass become numbers, at the middle weight of each class."
        )
        middles = middles_of(tuple(map(abs, own.bins)))
        return (
            middles if own.unit in KILOGRAMS else middles ** self.result.stock["weight"]["exponent"]
        ).tolist()

    def _lengths_of(self, row: Record) -> str:
        """The range of an age sample. The program takes whole classes of the population."""
        file = self.file
        edges = [*file.classes, 2 * file.classes[-1] - file.classes[-2]]
        named = {1: file.classes, 2: file.lengths.bins}.get(file.length_code)
        ends = []
        for stated, widest in zip(row.values[3:5], (edges[0], edges[-2]), strict=True):
            if named and stated > len(named):
                raise row.line.error(f"there is no length bin {stated:g}. Correct it.")
            length = widest if stated <= 0 else named[max(int(stated), 1) - 1] if named else stated
            ends.append(min(max(bisect(edges, length), 1), len(edges) - 1))
        if ends[0] > ends[1]:
            raise row.line.error("its range of lengths ends before it begins. Correct it.")
        return f"{edges[ends[0] - 1]:g}-{edges[ends[1]]:g}"

    def _table(self, group: _Group, own: Compositions, rows: list[Record]) -> list[Sequence[Any]]:
        """With its header."""
        totals: dict[tuple[Any, ...], list[float]] = defaultdict(lambda: [0.0, 0.0])
        for cell, fish, length in (found for row in rows for found in self._cells(group, own, row)):
            totals[cell][0] += fish
            totals[cell][1] += fish * length
        classes = {_AT_LENGTH: ["length (cm)", "age"], _AT_AGE: ["age", "mean_length (cm)"], "age": ["age"]}
        size = f"{group.kind} ({own.unit})" if own.method else group.kind
        header = ("year", *["sex"] * (group.sex == 3), *classes.get(group.kind, [size]), "count")
        return [header] + [
            (*cell, *([round(total / fish, 9)] if group.kind == _AT_AGE else []), round(fish, 9))
            for cell, (fish, total) in totals.items()
        ]

    def _sample(self, group: _Group, own: Compositions, rows: list[tuple[Record, _Period]]) -> dict[str, Any]:
        name, number = self._name(group), group.fleet
        options = own.options.get(number, Options())
        cells = self._table(group, own, [row for row, _ in rows])
        if not cells[1:]:
            self.result.leave(f"Samples of {name}, which have no fish, are left out.", rows)
            return {}
        table = f"{_plural(group.kind)}_{number}_{re.sub(r'[^A-Za-z0-9_]', '', name)[-60:]}.csv"
        self.result.tables[table] = cells
        self.result.data.setdefault("columns", {})[table_name(f"compositions.{name}")] = {"count": "count"}
        sample: dict[str, Any] = {"file": table} | (
            {"classes": "lower_edge"} if group.kind == "length" else {}
        )
        sample |= {} if group.kind in ("length", "age") else {"kind": _plural(group.kind)}
        sample |= {"sex": _SEXES[group.sex]} if group.sex else {}
        sample |= self._age_settings(own, options, group.ageing) if group.ageing else {}
        if group.kind == _AT_AGE:
            if any(run for _, run in rows):
                self.data.lose("model", f"A super-period of {name} is taken as of its fitted year alone.")
            return sample
        if options.added > 0:
            is_pooled = (
                self.file.sexes > 1 and not self.two_sexes and all(row.values[0] == 3 for row, _ in rows)
            )
            sample["added"] = options.added * (2 if is_pooled else 1)
        if options.joined > 0 and group.sex == 3:
            self.data.lose(
                "model", f"The sexes are not pooled in the first classes of {name}.", options.joined
            )
        if runs := sorted({run for _, run in rows if run and run[0] < run[1]}):
            sample["pooled"] = [list(run) for run in runs]
        if options.tail >= 0:
            self.with_pooled_tails.add(self.file.fleet(number).name)
        if options.error:
            if options.error != 1 or options.parameter not in range(1, len(self.thetas) + 1):
                refuse(options.line, "another likelihood of compositions, or one with no parameter")
                return sample
            sample["likelihood"] = "dirichlet"
            self.priors.carry_logarithm(f"theta_{identifier(name)}", self.thetas[int(options.parameter) - 1])
            self.using_theta[int(options.parameter)].append(name)
        return sample

    def _bins(self, own: Compositions, options: Options) -> list[float]:
        if not 0 <= options.pooled_bins <= len(own.bins) - 2:
            line = options.line if options.line.file else self.file.lines["lengths"]
            raise line.error("these options leave a sample fewer than two bins. Correct them.")
        if own.method and own.bins[0] < 0:
            self.data.lose("model", "Fish below the first class of a size frequency are counted in it.")
        return [
            abs(edge) if own.method else edge for edge in own.bins[: len(own.bins) - int(options.pooled_bins)]
        ]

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


def _plural(kind: str) -> str:
    return kind if kind in (_AT_LENGTH, _AT_AGE) else f"{kind}s"
