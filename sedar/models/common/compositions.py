"""Ages in a survey's samples, as multinomial counts."""

from collections.abc import Sequence

import numpy as np

from sedar.biology.arrays import Array, jnp, special
from sedar.biology.mortality import surviving
from sedar.biology.per_recruit import LifeHistory
from sedar.config.stock import AgedStock
from sedar.inputs.annual import AgeCount
from sedar.inputs.indices import IndexPoint
from sedar.models.common.population import History
from sedar.models.common.surveys import Survey
from sedar.models.protocol import Observations, Prediction, Values

_LEAST_SHARE = 1e-9  # keeps a fish of an age that the survey cannot select from being impossible


def row_name(survey: Survey) -> str:
    return f"({survey.name} ages)"


def age_counts(
    surveys: Sequence[Survey], counts: Sequence[AgeCount], stock: AgedStock
) -> tuple[np.ndarray, list[IndexPoint]]:
    """Counts [survey, year, age], with older fish in the plus group, and each sample's mean age."""
    names = [survey.name for survey in surveys]
    table = np.zeros((len(names), len(stock.years), len(stock.ages)))
    for series, year, age, count in counts:
        if series in names:
            table[
                names.index(series), year - stock.first_year, min(age, stock.last_age) - stock.first_age
            ] += count
    means = [
        IndexPoint(row_name(survey), year, float(np.average(stock.ages, weights=sample)), None)
        for survey, samples in zip(surveys, table, strict=True)
        for year, sample in zip(stock.years, samples, strict=True)
        if sample.any()
    ]
    return table, means


def compare_ages(
    survey: Survey,
    counts: Array,
    observations: Observations,
    values: Values,
    life: LifeHistory,
    history: History,
) -> Prediction:
    """One row: the density is that of all the counts, while the residual is that of the mean age."""
    present = history.cohorts.numbers * surviving(history.fate.mortality, survey.timing)
    selected = present * survey.selectivity(values, life.ages)[None, :] + 1e-100
    shares = selected / selected.sum(axis=1, keepdims=True)
    size, mean = counts.sum(axis=1), shares @ life.ages
    sd = jnp.sqrt((shares @ life.ages**2 - mean**2 + 1e-12) / jnp.where(size > 0, size, 1.0))
    log_density = special.gammaln(size + 1) + (
        counts * jnp.log(shares + _LEAST_SHARE) - special.gammaln(counts + 1)
    ).sum(axis=1)
    residual = jnp.where(observations.used, (observations.value - mean[None]) / sd[None], 0.0)
    return Prediction(mean[None], sd[None], residual, jnp.where(observations.used, log_density[None], 0.0))
