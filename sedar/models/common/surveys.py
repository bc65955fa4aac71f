"""What each index sees of the population, and the error with which it is observed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sedar.biology.arrays import Array, ArrayLike, jnp
from sedar.biology.mortality import surviving
from sedar.biology.per_recruit import LifeHistory
from sedar.config.schema import Config
from sedar.config.stock import Curve
from sedar.errors import SedarError
from sedar.inputs.dataset import Dataset
from sedar.inputs.indices import IndexPoint
from sedar.models.common.creep import creep_names, creep_parameters, log_creep
from sedar.models.common.curves import AgeCurve, FisherySelectivity, names_in_any_form
from sedar.models.common.extra_cv import extra_cv_name
from sedar.models.common.fitted_selectivity import fit_selectivity
from sedar.models.common.needs import estimates_selectivity
from sedar.models.common.population import History
from sedar.models.common.unknown_selectivity import for_an_index
from sedar.models.protocol import Observations, Parameter, Prediction, Values
from sedar.text import identifier


@dataclass(frozen=True)
class Survey:
    name: str
    selectivity: AgeCurve
    timing: float  # the fraction of the year at which it is taken
    in_weight: bool
    lognormal: bool
    relative: bool  # to the unfished state, and so without a catchability

    def unfished(self, values: Values, life: LifeHistory) -> Array:
        cohorts = life.unfished()
        present = cohorts.numbers * jnp.exp(-life.natural_mortality * self.timing)
        return self.count(values, life, present, cohorts.plus_age)

    def count(self, values: Values, life: LifeHistory, present: Array, plus_age: Array) -> Array:
        selectivity = self.selectivity(values, life.ages)
        if self.in_weight:
            return life.weight(self.timing).times(selectivity).total(present, plus_age)
        return present @ selectivity


def abundance(surveys: Sequence[Survey], values: Values, life: LifeHistory, history: History) -> Array:
    """[series, year], before catchability (Porch et al. 2006, eq. 18 and 20)."""
    numbers, plus_age = history.cohorts
    present = {
        timing: numbers * surviving(history.fate.mortality, timing) if timing else numbers
        for timing in sorted({survey.timing for survey in surveys})
    }
    rows = []
    for survey in surveys:
        count = survey.count(values, life, present[survey.timing], plus_age)
        creep = jnp.exp(log_creep(survey.name, values, len(numbers)))
        rows.append(count / survey.unfished(values, life) if survey.relative else count * creep)
    return jnp.stack(rows)


def selectivities(
    fishery: FisherySelectivity, surveys: Sequence[Survey], values: Values, ages: Array
) -> dict[str, Array]:
    curves = {curve.prefix: curve for curve in fishery.curves}
    curves |= {survey.name: survey.selectivity for survey in surveys}
    return {name: curve(values, ages) for name, curve in curves.items()}


def compare(
    observations: Observations,
    expected: Array,
    lognormal: Sequence[bool],
    extra_cv: Array,
    unsquared: Sequence[bool] | Array,
) -> Prediction:
    """Lognormal or normal errors, with an extra CV [series] beyond each year's own.

    SEDAR 47 added the annual CV `unsquared` to the log variance, as if it were a variance already.
    """
    is_log = np.array(lognormal)[:, None]
    extra_cv = extra_cv[:, None]
    value, cv, _ = observations
    # lognormal: variance of the logarithm = log(1 + extra CV²) + log(1 + CV²)
    variance = jnp.log1p(extra_cv**2) + jnp.where(jnp.asarray(unsquared)[:, None], cv, jnp.log1p(cv**2))
    if not all(lognormal):
        # normal: variance = (CV × observed)² + (extra CV × expected)²
        variance = jnp.where(is_log, variance, (cv * value) ** 2 + (extra_cv * expected) ** 2)
    return compare_with_sd(observations, expected, lognormal, jnp.sqrt(variance))


def compare_with_sd(
    observations: Observations, expected: Array, lognormal: Sequence[bool], sd: Array
) -> Prediction:
    """Lognormal or normal errors with this SD [series, year]."""
    is_log = np.array(lognormal)[:, None]
    value, _, used = observations
    log_value = jnp.log(jnp.where(is_log, value, 1.0))
    error = log_value - jnp.log(expected + 1e-100)
    if not all(lognormal):
        error = jnp.where(is_log, error, value - expected)
    residual = jnp.where(used, error / sd, 0.0)
    log_density = -0.5 * residual**2 - jnp.log(sd) - 0.5 * np.log(2 * np.pi) - log_value
    return Prediction(expected, sd, residual, jnp.where(used, log_density, 0.0))


def redraw(
    observations: Observations,
    prediction: Prediction,
    lognormal: Sequence[bool],
    errors: Array,
    exact: ArrayLike = False,
) -> Observations:
    """The inverse of `compare`: the observations that have these standardised errors [series, year].

    The rows that are `exact` [series, 1] stay as they are.
    """
    value, cv, used = observations
    is_log = np.array(lognormal)[:, None]
    noise = prediction.sd * errors
    drawn = jnp.where(is_log, prediction.expected * jnp.exp(noise), prediction.expected + noise)
    drawn = jnp.where(used & ~jnp.asarray(exact), drawn, value)
    # A normal error is stated as CV × value. The new CV keeps that standard error.
    new_cv = jnp.where(is_log | (drawn == value), cv, cv * jnp.abs(value / drawn))
    return Observations(drawn, new_cv, used)


def likeliest_catchability(seen: Array, observations: Observations, variance: Array) -> Array:
    """[series], under lognormal errors: a weighted geometric mean."""
    log_ratio, usable = log_ratios(seen, observations)
    # log q = Σ (log ratio / variance) / Σ (1 / variance)
    weight = usable / variance
    return jnp.exp((weight * log_ratio).sum(axis=1) / (weight.sum(axis=1) + 1e-100))


def log_ratios(seen: Array, observations: Observations) -> tuple[Array, Array]:
    """[series, year]: log(observed / seen), and whether each can be used."""
    value, _, used = observations
    return jnp.log(jnp.where(value > 0, value, 1.0)) - jnp.log(seen + 1e-100), used & (value > 0)


def observations_of(names: Sequence[str], points: Sequence[IndexPoint], years: range) -> Observations:
    shape = len(names), len(years)
    value = np.ones(shape)
    cv = np.ones(shape)
    used = np.zeros(shape, bool)
    for point in points:
        cell = names.index(point.series), years.index(point.year)
        value[cell] = point.value
        cv[cell] = point.cv or 0.0
        used[cell] = True
    return Observations(value, cv, used)


@dataclass(frozen=True)
class SurveysPart:
    surveys: tuple[Survey, ...]
    parameters: list[Parameter]  # of their selectivities and their creep
    labels: dict[str, str]
    switched_off: set[str]

    @property
    def indices(self) -> dict[str, str]:
        """The labels of those that have a catchability and an extra CV."""
        return {survey.name: self.labels[survey.name] for survey in self.surveys if not survey.relative}


def flat_at_zero(name: str) -> SedarError:
    return SedarError(f"data.series.{name}: every value is 0, so it shows no trend. Put it in data.drop.")


def survey_curve(config: Config, dataset: Dataset, name: str, default: Curve | None = None) -> Curve:
    """The selectivity of a series that has values, fitted beforehand if it asks for that."""
    series = config.data.series[name]
    points = [point for point in dataset.indices if point.series == name]
    if series.relative_to_unfished and not all(point.cv and point.value for point in points):
        raise SedarError(
            f"data.series.{name}: each value relative to the unfished state, and its CV, must be above 0."
        )
    if not any(point.value for point in points):
        raise flat_at_zero(name)
    if (shape := series.selectivity or default) is None:
        raise SedarError(
            f"data.series.{name}.selectivity: this model needs the ages that an index sees. Add a curve."
        )
    if series.selectivity_from:
        counts = [count for count in dataset.selectivity_ages if count.series == name]
        shape = fit_selectivity(name, shape, series.selectivity_from.f, counts, config.stock.aged())
        dataset.notes.append(
            f"The selectivity of '{name}' is fitted beforehand to "
            f"{sum(c.fish for c in counts):,.0f} aged fish."
        )
    return shape


def set_up_surveys(config: Config, dataset: Dataset) -> SurveysPart:
    """The series in use that have observations within the assessment's years."""
    surveys = []
    parameters = []
    labels = {}
    for name, series in config.data.fitted_series.items():
        if not any(point.series == name for point in dataset.indices):
            continue
        is_unknown = series.selectivity is None and estimates_selectivity(config)
        guess = for_an_index(config.stock.aged(), series.kind) if is_unknown else None
        shape = survey_curve(config, dataset, name, guess.curve if guess else None)
        curve = AgeCurve.of(identifier(name), shape, config.stock.ages, f"data.series.{name}")
        labels[name] = series.label or name
        own = [replace(parameter, series=name) for parameter in curve.parameters(shape, labels[name])]
        parameters += guess.uncertain(own) if guess and not series.selectivity_from else own
        if not series.relative_to_unfished:
            parameters += creep_parameters(config, {name: labels[name]})
        surveys.append(
            Survey(
                name,
                curve,
                series.timing,
                in_weight=series.units == "weight",
                lognormal=series.error == "lognormal",
                relative=series.relative_to_unfished,
            )
        )
    if not surveys:
        stock = config.stock
        raise SedarError(
            f"No index has values in {stock.first_year}–{stock.last_year}, so there is nothing to fit. "
            "Check data.series, data.drop and the stock's years."
        )
    switched_off = set().union(*(names_in_any_form(identifier(name)) for name in config.data.series))
    switched_off |= set(map(extra_cv_name, config.data.series)) | creep_names(config)
    return SurveysPart(tuple(surveys), parameters, labels, switched_off)
