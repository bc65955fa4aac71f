"""Samples of ages or lengths as multinomial counts, and the ages that a survey samples."""

from collections.abc import Sequence

import numpy as np

from sedar.biology.arrays import Array, jax, jnp, special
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


def age_shares(survey: Survey, values: Values, life: LifeHistory, history: History) -> Array:
    """[year, age]: the share of each age among the fish that the survey selects."""
    present = history.cohorts.numbers * surviving(history.fate.mortality, survey.timing)
    selected = present * survey.selectivity(values, life.ages)[None, :] + 1e-100
    return selected / selected.sum(axis=1, keepdims=True)


def compare_ages(
    survey: Survey,
    counts: Array,
    observations: Observations,
    values: Values,
    life: LifeHistory,
    history: History,
) -> Prediction:
    """One row. The density is that of the counts [year, age], and the residual that of their mean age."""
    shares = age_shares(survey, values, life, history)
    size = counts.sum(axis=1)
    mean = shares @ life.ages
    variance = shares @ life.ages**2 - mean**2 + 1e-12
    sd = jnp.sqrt(variance / jnp.where(size > 0, size, 1.0))
    log_density = log_multinomial(counts, shares + _LEAST_SHARE)
    residual = jnp.where(observations.used, (observations.value - mean[None]) / sd[None], 0.0)
    return Prediction(mean[None], sd[None], residual, jnp.where(observations.used, log_density[None], 0.0))


def log_multinomial(counts: Array, shares: Array) -> Array:
    """[year], of counts and shares [year, class]."""
    # log L = log n! + Σ (count × log share - log count!)
    by_class = counts * jnp.log(shares) - special.gammaln(counts + 1)
    return special.gammaln(counts.sum(axis=1) + 1) + by_class.sum(axis=1)


def redraw_counts(counts: Array, shares: Array, key: Array) -> Array:
    """Multinomial samples [..., class] from these shares, each of the same size as in `counts`.

    An effective size need not be whole. The nearest whole number of fish is then drawn, and scaled to it.
    """
    size = counts.sum(axis=-1)
    fish = jnp.maximum(jnp.round(size), 1.0)
    return jax.random.multinomial(key, fish, shares) * (size / fish)[..., None]


def mean_class(counts: Array, middles: Array) -> Array:
    """[...]: the mean age or length of samples [..., class]. It is 0 for an empty sample."""
    return counts @ middles / (counts.sum(axis=-1) + 1e-100)
