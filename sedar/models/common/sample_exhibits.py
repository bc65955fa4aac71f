"""The figures of a fit to samples of ages, lengths or weights: pooled, year by year, and as residuals."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sedar.standards.exhibits import BY_YEAR, Exhibit, Mark, Pane, mark
from sedar.standards.formatting import counted, fixed, stated

_LEAST_VARIANCE = 1e-9  # of a share, so that a fish in a class that cannot be caught has a finite residual


class SampleFit(NamedTuple):
    """One composition, or one sex or stock of a joint one. Years with a size of 0 are left out."""

    title: str
    measure: str  # age, length or weight
    unit: str
    years: np.ndarray  # [year]
    middles: np.ndarray  # [class]
    observed: np.ndarray  # [year, class], counts
    expected: np.ndarray  # [year, class], shares of the year's whole sample
    sizes: np.ndarray  # [year], of the whole sample
    effective_sizes: np.ndarray | None = None  # [year], if the likelihood counts the sample as fewer fish
    note: str = ""  # a sentence for the captions
    variances: np.ndarray | None = None  # [year, class], of the shares, if a year sums several samples

    @property
    def shares(self) -> np.ndarray:
        """[year, class], as observed."""
        return self.observed / self.sizes[:, None]

    @property
    def worth(self) -> np.ndarray:
        """[year], in independent fish."""
        return self.sizes if self.effective_sizes is None else self.effective_sizes

    @property
    def residuals(self) -> np.ndarray:
        """[year, class], Pearson's."""
        # residual = (observed share - p) / √(p (1 - p) / n), where p is the expected share
        worth = self.worth[:, None]
        variance = self.expected * (1 - self.expected) / worth if self.variances is None else self.variances
        return (self.shares - self.expected) / np.sqrt(np.maximum(variance, _LEAST_VARIANCE / worth))


def sample_exhibits(samples: Sequence[SampleFit]) -> list[Exhibit]:
    """Call it once, with all of a model's samples. The pooled fits go in section 6.4, and the rest in B."""
    samples = [_in_sampled_years(sample) for sample in samples if sample.sizes.any()]
    is_uneven = any(np.ptp(np.diff(sample.middles)) > 1e-6 for sample in samples if len(sample.middles) > 1)
    exhibits = figure_of(
        [_pooled(sample) for sample in samples],
        key="compositions",
        section="6.4",
        text="Appendix B has the fit to each year's samples. Pooled over the years, they should match the "
        "fitted compositions",
        caption="Compositions, pooled over years by sample size, and their fit at the mode."
        + " Proportions are of whole classes, so a wider class stands higher." * is_uneven,
        alt="Bars with a fitted line",
    )
    for position, sample in enumerate(samples):
        exhibits.append(_by_year(sample, f"composition_years_{position}"))
        pane = _pane(sample, "Year", [mark("bubbles", sample.middles, sample.years, z=sample.residuals)])
        key = f"composition_residuals_{position}"
        exhibits += residual_bubbles(pane, key, "Pearson residuals", sample.note)
    return exhibits


def figure_of(panes: list[Pane], key: str, alt: str, **words: Any) -> list[Exhibit]:
    """One exhibit, or none if there are no panes."""
    alt = f"{alt}, in {counted(len(panes), 'panel')}."
    return [Exhibit(key=f"{key}_0", alt=alt, panes=panes, **words)] if panes else []


def _in_sampled_years(sample: SampleFit) -> SampleFit:
    sampled = sample.sizes > 0
    return sample._replace(
        years=sample.years[sampled],
        observed=sample.observed[sampled],
        expected=sample.expected[sampled],
        sizes=sample.sizes[sampled],
        effective_sizes=sample.worth[sampled],
        variances=None if sample.variances is None else sample.variances[sampled],
    )


def _pane(sample: SampleFit, y: str, marks: list[Mark]) -> Pane:
    x_is: Any = "age" if sample.measure == "age" else "other"
    x = f"{sample.measure.capitalize()} ({sample.unit})"
    return Pane(title=sample.title, x=x, x_is=x_is, y=y, marks=marks)


def _pooled(sample: SampleFit) -> Pane:
    # Each year's shares are weighted by its sample size.
    weights = sample.sizes / sample.sizes.sum()
    line = mark("line", sample.middles, weights @ sample.expected, "Fitted")
    bars = mark("bars", sample.middles, weights @ sample.shares, "Observed")
    return _pane(sample, "Proportion", [line, bars])


def _by_year(sample: SampleFit, key: str) -> Exhibit:
    observed = mark("histograms", sample.middles, sample.years, "Observed", sample.shares)
    observed.names = [
        f"{year}, n = {fixed(fish, int(fish < 1))}"
        for year, fish in zip(sample.years, sample.worth, strict=True)
    ]
    fitted = mark("curves", sample.middles, sample.years, "Fitted", sample.expected)
    is_part = not np.allclose(sample.observed.sum(axis=1), sample.sizes)
    caption = [
        f"{sample.title}. Each year's sample and its fit at the mode; n is the effective number of fish.",
        "Proportions and n are of the whole sample, of which this is a part." if is_part else "",
        sample.note,
    ]
    years = counted(len(sample.years), "year")
    return Exhibit(
        key=key,
        section=BY_YEAR,
        text=f"{sample.title}. The model is fitted to the samples of {years}",
        caption=" ".join(filter(None, caption)),
        alt=f"A histogram with a fitted line for each sampled year, the last of which is {sample.years[-1]}.",
        panes=[_pane(sample, "Proportion", [observed, fitted])],
    )


def residual_bubbles(pane: Pane, key: str, kind: str, note: str = "") -> list[Exhibit]:
    """The pane has one mark, of bubbles. One year shows no pattern, and so gets no figure."""
    (bubbles,) = pane.marks
    if len(bubbles.y) < 2:
        return []
    residuals = np.array(bubbles.z, float)
    year, column = np.unravel_index(np.nanargmax(np.abs(residuals)), residuals.shape)
    measure, _, unit = pane.x.rstrip(")").partition(" (")
    size = stated(float(f"{bubbles.x[column]:.4g}"))
    place = f"age {size}" if pane.x_is == "age" else f"a {measure.lower()} of {size} {unit}"
    largest = f"{fixed(residuals[year, column], 1)}, at {place} in {bubbles.y[year]:.0f}"
    beyond = int((np.abs(residuals) > 2).sum())
    caption = (
        f"{pane.title}. {kind} at the mode, observed less fitted. A circle's area is in proportion to its "
        f"residual. {note}"
    )
    exhibit = Exhibit(
        key=key,
        section=BY_YEAR,
        text=f"{pane.title}. Of the {np.isfinite(residuals).sum():,} residuals, {beyond or 'none'} "
        f"{'is' if beyond < 2 else 'are'} beyond ±2, and the largest is {largest}",
        caption=caption.strip(),
        alt=f"Filled and open circles on a grid of years and classes. The largest residual is {largest}.",
        panes=[pane],
    )
    return [exhibit]
