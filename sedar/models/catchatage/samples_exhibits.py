"""The fits to compositions, to ages at a given length and to mean lengths at age, for the report."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sedar.config.stock import AgedStock
from sedar.models.catchatage.samples import CompositionSeries
from sedar.models.common.sample_exhibits import SampleFit, figure_of, residual_bubbles, sample_exhibits
from sedar.standards.exhibits import Exhibit, Pane, mark


class FittedComposition(NamedTuple):
    """A year has one sample or, of ages at a given length, one for each length k."""

    series: CompositionSeries
    label: str
    counts: np.ndarray  # [y, k, t, c]
    shares: np.ndarray  # [y, k, t, c]: those expected, which sum to 1 in each sample
    theta: float

    @classmethod
    def of(
        cls, series: CompositionSeries, label: str, counts: np.ndarray, shares: np.ndarray, theta: float
    ) -> "FittedComposition":
        """From tables as the likelihood has them, with the lengths and the parts on one axis."""
        shape = len(counts), -1, len(series.parts), len(series.classes)
        return cls(series, label, np.reshape(counts, shape), np.reshape(shares, shape), theta)

    @property
    def sizes(self) -> np.ndarray:
        """[y, k]"""
        return np.einsum("yktc->yk", self.counts)

    @property
    def worth(self) -> np.ndarray:
        """[y, k], in independent fish."""
        return (self.sizes > 0) * self.series.worth(self.sizes, self.theta)


class FittedLengthsAtAge(NamedTuple):
    """Each array is [y, t, c]."""

    series: CompositionSeries
    label: str
    fish: np.ndarray
    observed: np.ndarray
    mean: np.ndarray
    variance: np.ndarray  # of the length of one fish


def samples_exhibits(
    compositions: list[FittedComposition], lengths_at_age: list[FittedLengthsAtAge], stock: AgedStock
) -> list[Exhibit]:
    return [
        *sample_exhibits([part for fitted in compositions for part in _by_part(fitted, stock)]),
        *_ages_at_length([fitted for fitted in compositions if fitted.series.given], stock),
        *_lengths_at_age(lengths_at_age, stock),
    ]


def _titles(series: CompositionSeries, label: str) -> list[str]:
    """One for each part of a sample."""
    whole = label.replace(" by stock", "")
    return [f"{whole} {part.label}".strip() for part in series.parts]


def _by_part(fitted: FittedComposition, stock: AgedStock) -> Iterator[SampleFit]:
    """A year's ages at each length are summed over the lengths, as observed and as expected."""
    series = fitted.series
    sizes = np.einsum("yk->y", fitted.sizes)
    # With w the share of a year's fish that are of each length, and n their worth:
    #   expected = Σ w p;  variance = Σ w² p (1 - p) / n
    weights = fitted.sizes / np.where(sizes > 0, sizes, 1)[:, None]
    worth = np.where(fitted.sizes > 0, fitted.worth, 1)
    expected = np.einsum("yk,yktc->ytc", weights, fitted.shares)
    variances = np.einsum("yk,yktc->ytc", weights**2 / worth, fitted.shares * (1 - fitted.shares))
    notes = [
        "Ages are summed over the lengths that were aged, so they are not those of the whole catch."
        * bool(series.given),
        "Years that were pooled are shown at the last of them." * bool(series.pooled),
    ]
    for t, title in enumerate(_titles(series, fitted.label)):
        yield SampleFit(
            title=title,
            measure=series.measure,
            unit={"age": "years", "length": stock.growth.length_unit, "weight": "kg"}[series.measure],
            years=np.array(stock.years),
            middles=series.middles,
            observed=np.einsum("ykc->yc", fitted.counts[:, :, t]),
            expected=expected[:, t],
            sizes=sizes,
            effective_sizes=np.einsum("yk->y", fitted.worth),
            note=" ".join(filter(None, notes)),
            variances=variances[:, t],
        )


def _ages_at_length(samples: list[FittedComposition], stock: AgedStock) -> list[Exhibit]:
    panes = []
    for fitted in samples:
        series = fitted.series
        observed = np.einsum("yktc->tkc", fitted.counts)
        expected = np.einsum("yk,yktc->tkc", fitted.sizes, fitted.shares)
        lower_edges = np.array(series.given)[:, 0]
        for t, title in enumerate(_titles(series, fitted.label)):
            aged = observed[t].sum(axis=1) > 0
            means = [
                fish[aged] @ series.middles / fish[aged].sum(axis=1) for fish in (expected[t], observed[t])
            ]
            x = f"Length ({stock.growth.length_unit})"
            panes += _fit(title, x, "Mean age (years)", lower_edges[aged], *means)
    return figure_of(
        panes,
        key="ages_at_length",
        section="6.4",
        text="The ages of fish of a given length bear on growth",
        caption="Mean age in each class of length, at its lower edge, pooled over years by sample size, and "
        "its fit at the mode.",
        alt="Points with a fitted line, rising with length",
    )


def _lengths_at_age(samples: list[FittedLengthsAtAge], stock: AgedStock) -> list[Exhibit]:
    panes = []
    by_year: list[Exhibit] = []
    for fitted in samples:
        ages = fitted.series.middles
        # residual = (observed mean - expected mean) / √(variance / n)
        residuals = (fitted.observed - fitted.mean) * np.sqrt(fitted.fish / fitted.variance)
        for t, title in enumerate(_titles(fitted.series, fitted.label)):
            fish = fitted.fish[:, t]
            aged = fish.any(axis=0)
            sampled = fish.any(axis=1)
            if not aged.any():
                continue
            means = [
                np.average(lengths[:, t, aged], axis=0, weights=fish[:, aged])
                for lengths in (fitted.mean, fitted.observed)
            ]
            panes += _fit(
                title, "Age (years)", f"Mean length ({stock.growth.length_unit})", ages[aged], *means
            )
            cells = np.ma.masked_where(fish == 0, residuals[:, t])[sampled]
            bubbles = mark("bubbles", ages, np.array(stock.years)[sampled], z=cells)
            pane = Pane(title=title, x="Age (years)", x_is="age", y="Year", marks=[bubbles])
            key = f"lengths_at_age_residuals_{len(by_year)}"
            by_year += residual_bubbles(pane, key, "Standardised residuals of mean length")
    pooled = figure_of(
        panes,
        key="lengths_at_age",
        section="6.4",
        text="The mean lengths of aged fish bear on growth"
        + ", and appendix B has their residuals by year" * bool(by_year),
        caption="Mean length at each age as it was read, pooled over years by sample size, and its fit at "
        "the mode.",
        alt="Points with a fitted line, rising with age",
    )
    return pooled + by_year


def _fit(title: str, x: str, y: str, at: np.ndarray, fitted: np.ndarray, observed: np.ndarray) -> list[Pane]:
    """No pane, if there is nothing to show."""
    marks = [mark("line", at, fitted, "Fitted"), mark("points", at, observed, "Observed")]
    return [Pane(title=title, x=x, y=y, marks=marks)] if len(at) else []
