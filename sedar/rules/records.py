"""From a stock's tables to what a rule sees."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from sedar.config import resources
from sedar.config.rule import Rule, load_rule
from sedar.config.schema import Config
from sedar.errors import SedarError, suggest
from sedar.inputs.dataset import Dataset
from sedar.models.common.unreported import unrecorded
from sedar.rules.applying import BUILT_IN, Procedure, lack_of
from sedar.rules.seen import Seen

_YEARS_OF_LC = 5


def index_names(dataset: Dataset) -> list[str]:
    """The one that is most up to date comes first, and of those the longest."""
    years = defaultdict(list)
    for point in dataset.indices:
        years[point.series].append(point.year)
    return sorted(years, key=lambda name: (-max(years[name]), -len(years[name])))


def with_stock(rule: Rule, config: Config, dataset: Dataset) -> Rule:
    """With the growth and the length at first capture that it does not state."""
    growth = config.stock.growth
    known = {"linf": growth and growth.linf, "k": growth and growth.k}
    known["lc"] = config.stock.at_length.first_capture or _first_capture(_frequencies(rule, dataset))
    return rule.model_copy(update={key: value for key, value in known.items() if getattr(rule, key) is None})


def seen_in(dataset: Dataset, rule: Rule, years: range) -> Seen:
    """One case. Several indices are averaged, in the years that all of them have."""

    def series(values: Mapping[int, float]) -> np.ndarray:
        return np.array([[values.get(year, np.nan) for year in years]])

    for name in (name for name in rule.index if name not in index_names(dataset)):
        raise SedarError(f"rule.index: there is no index '{name}'. {suggest(name, index_names(dataset))}")
    each = [
        series({own.year: own.value for own in dataset.indices if own.series == name}) for name in rule.index
    ]
    previous = np.array([np.nan if rule.previous_catch is None else rule.previous_catch])
    index = np.mean(each or [series({})], axis=0)
    return Seen(years, index, series(_catches(dataset)), series(_mean_lengths(rule, dataset)), previous)


def _catches(dataset: Dataset) -> dict[int, float]:
    """Of the years in which all that was killed is recorded, and in weight."""
    killed = dataset.removals.killed
    if not killed.years:
        return {}
    gaps = unrecorded(dataset.removals, range(min(killed.years), max(killed.years) + 1))
    years = killed.years - {year for gap in gaps for year in gap.years}
    by_year = {year: killed.during([year]) for year in years}
    return {year: own.total(dataset.mass_unit) for year, own in by_year.items() if not own.counted}


def _source_of_lengths(rule: Rule, dataset: Dataset) -> str | None:
    names = {count.name for count in dataset.compositions if count.by_length}
    names |= {point.source for point in dataset.lengths}
    if rule.lengths is not None and rule.lengths not in names:
        raise SedarError(
            f"rule.lengths: there are no lengths named '{rule.lengths}'. {suggest(rule.lengths, names)}"
        )
    return rule.lengths or (names.pop() if len(names) == 1 else None)


def _frequencies(rule: Rule, dataset: Dataset) -> dict[int, dict[float, float]]:
    """By year and class."""
    source = _source_of_lengths(rule, dataset)
    found: dict[int, dict[float, float]] = defaultdict(lambda: defaultdict(float))
    for count in dataset.compositions:
        if count.name == source and count.by_length and count.fish:
            found[count.year][count.value] += count.fish
    return found


def _first_capture(frequencies: Mapping[int, Mapping[float, float]]) -> float | None:
    """The mean, over the last years, of the first class that has half the numbers of the fullest."""
    last = [frequencies[year] for year in sorted(frequencies)[-_YEARS_OF_LC:]]
    classes = [min(length for length, fish in own.items() if fish >= max(own.values()) / 2) for own in last]
    return float(np.mean(classes)) if classes else None


def _mean_lengths(rule: Rule, dataset: Dataset) -> dict[int, float]:
    """From the class that holds Lc up. A class counts at its lower edge, as it does in Lc."""
    source = _source_of_lengths(rule, dataset)
    means = {point.year: point.mean for point in dataset.lengths if point.source == source}
    frequencies = _frequencies(rule, dataset)
    edges = {count.value for count in dataset.compositions if count.name == source and count.by_length}
    first = max((edge for edge in edges if edge <= (rule.lc or 0) + 1e-9), default=0.0)
    for year, classes in frequencies.items():
        if above := {length: fish for length, fish in classes.items() if length >= first}:
            means[year] = float(np.average(list(above), weights=list(above.values())))
    return means


def supported_rules(config: Config, dataset: Dataset) -> dict[str, str]:
    """What each of sedar's rules lacks with the best of the indices, or an empty text."""
    lacks = {}
    for name in (name for name in resources.choices("rule") if name in BUILT_IN):
        rule = with_stock(load_rule(name, []), config, dataset)
        tried = [rule.model_copy(update={"index": [index]}) for index in index_names(dataset)] or [rule]
        rulings = [Procedure.of(own)(seen_in(dataset, own, config.stock.years)) for own in tried]
        lacks[name] = "" if any(np.isfinite(own.catch[0]) for own in rulings) else lack_of(rulings[0])
    return lacks
