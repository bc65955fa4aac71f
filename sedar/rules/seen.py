"""What a rule is given, and what it gives back. A case is one real stock, or each of many simulated ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sedar.inputs.spans import year_ranges


@dataclass(frozen=True)
class Seen:
    """Series are [case, year], with NaN where there is no record. They hold no year that is not yet known."""

    years: range
    index: np.ndarray
    catch: np.ndarray
    mean_length: np.ndarray  # of the fish from the length at first capture up
    previous_catch: np.ndarray  # [case]: the last advice; NaN if there is none

    def last(self, series: str, count: int, until: int | None = None) -> tuple[np.ndarray, range]:
        """[case, count], and its years. They end with the series' last record, or its last by that year."""
        recorded = np.array(self.years)[np.isfinite(getattr(self, series)).any(axis=0)]
        end = int(max(recorded[recorded <= (until or self.years[-1])], default=self.years[-1]))
        years = range(end - count + 1, end + 1)
        return self.during(series, years), years

    def during(self, series: str, years: range) -> np.ndarray:
        """[case, year]"""
        values = getattr(self, series)
        positions = np.array(years) - self.years[0]
        return np.where(np.isin(years, self.years), values[:, positions.clip(0, len(self.years) - 1)], np.nan)

    def mean(self, series: str, count: int, until: int | None = None) -> "Step":
        """Of its last years, all of which must have a record."""
        values, years = self.last(series, count, until)
        what = {"index": "the index", "catch": "the whole catch in weight", "mean_length": "a mean length"}[
            series
        ]
        label = series.replace("_", " ").capitalize() if count == 1 else f"Mean {series}"
        return Step(
            label, year_ranges(years), values.mean(axis=1), f"{what} in {year_ranges(years)}, with no gap"
        )


class Step(NamedTuple):
    """One line of a rule's arithmetic."""

    label: str
    how: str
    value: Any  # [case], or one number; NaN where it cannot be had
    needs: str = ""  # for a value, in words that follow "It needs"


class Ruling(NamedTuple):
    catch: np.ndarray  # [case]; NaN where the rule can give none
    multiplier: np.ndarray | None = None  # of the catch that it starts from; by default, of the last advice
    steps: Sequence[Step] = ()


def log_slope(values: np.ndarray, years: Sequence[int]) -> np.ndarray:
    """[case]: the least-squares slope of the logarithm. It is NaN if any value is not above 0."""
    centred = np.array(years) - np.mean(years)
    return np.log(np.where(values > 0, values, np.nan)) @ centred / (centred @ centred)


def last_advice(seen: Seen, start: Step, share: float = 1.0) -> Step:
    """Where there has been none, a share of `start` takes its place."""
    if np.isfinite(seen.previous_catch).all():
        return Step("Last advice", "As given", seen.previous_catch)
    how = f"None was given, so {'' if share == 1 else f'{share:g} of '}the mean catch of {start.how}"
    value = np.where(np.isnan(seen.previous_catch), share * start.value, seen.previous_catch)
    return Step("Last advice", how, value, f"rule.previous_catch, or {start.needs}")
