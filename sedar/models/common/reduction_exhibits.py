"""A stock reduction's fit to its samples of ages and lengths, at the mode."""

import numpy as np

from sedar.biology.arrays import Array
from sedar.config.stock import AgedStock
from sedar.models.common.compositions import age_shares, row_name
from sedar.models.common.reduction import Drivers, StockReduction
from sedar.models.common.sample_exhibits import SampleFit, sample_exhibits
from sedar.models.protocol import AtMode, Values
from sedar.runtime.compiled import QUICKLY, compiled
from sedar.standards.exhibits import Exhibit


@compiled(static=1, **QUICKLY)
def _shares(model: StockReduction, values: Values, drivers: Drivers) -> tuple[list[Array], list[Array]]:
    """Those expected [year, class] of the surveys' ages, and of the other samples."""
    run = model.run(values, drivers)
    life = run.population.life
    of_surveys = [age_shares(survey, values, life, run.history) for survey in model.aged]
    return of_surveys, [sample.shares(values, life, run.history, run.selectivity) for sample in model.samples]


def exhibits(
    model: StockReduction, drivers: Drivers, labels: dict[str, str], stock: AgedStock, mode: AtMode
) -> list[Exhibit]:
    if not (model.aged or model.samples):
        return []

    def fit(
        row: str, by_length: bool, years: np.ndarray, middles: np.ndarray, counts: np.ndarray, shares: Array
    ) -> SampleFit:
        measure, unit = ("length", stock.growth.length_unit) if by_length else ("age", "years")
        sizes = counts.sum(axis=1)
        return SampleFit(labels[row], measure, unit, years, middles, counts, np.asarray(shares), sizes)

    of_surveys, of_samples = _shares(model, mode.values, drivers)
    years = np.array(stock.years)
    fits = [
        fit(row_name(survey), False, years, np.array(stock.ages), counts, shares)
        for survey, counts, shares in zip(model.aged, drivers.ages, of_surveys, strict=True)
    ]
    fits += [
        fit(sample.name, sample.by_length, years[list(sample.years)], sample.middles, counts, shares)
        for sample, counts, shares in zip(model.samples, drivers.samples, of_samples, strict=True)
    ]
    return sample_exhibits(fits)
