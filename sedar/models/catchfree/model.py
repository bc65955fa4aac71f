"""The equations. Numbers are relative to unfished recruitment, so no catch is needed."""

from dataclasses import dataclass
from typing import NamedTuple

from sedar.biology.arrays import Array, jax, jnp
from sedar.biology.cohort import Cohorts
from sedar.biology.recruitment import CURVES
from sedar.models.common.curves import FisherySelectivity
from sedar.models.common.deviations import Deviations
from sedar.models.common.extra_cv import extra_cvs
from sedar.models.common.life import Episode, Life, at_age, extra_mortality
from sedar.models.common.population import History, Population, PopulationOutlook, Scale
from sedar.models.common.steepness import alpha_of
from sedar.models.common.surveys import Survey, abundance, compare, redraw, selectivities
from sedar.models.protocol import OF_RECRUITMENT, Data, Description, Model, Prediction, Question, Values
from sedar.runtime.tables import Tabled


class Eras(NamedTuple):
    """The model's years, in the order in which they come. The last two may be empty."""

    historic: range  # F follows effort
    modern: range  # F deviates from year to year
    ban: range  # F is a fraction of its earlier level


class RelativeHistory(NamedTuple):
    population: Population
    f: Array  # [year]
    selectivity: Array  # [year, age]
    history: History
    first: Cohorts  # the first year's, for one recruit


@dataclass(frozen=True)
class CatchFree(Model):
    series: tuple[str, ...]
    life: Life
    recruitment: str
    recruitment_deviations: Deviations
    eras: Eras
    effort_throughout: bool
    ban_reference_years: int
    f_deviations: Deviations
    fishery: FisherySelectivity
    episodes: tuple[Episode, ...]
    surveys: tuple[Survey, ...]
    catchability_deviations: tuple[Deviations | None, ...]  # one for each survey
    unsquared_cv: Tabled  # for each survey, 1 if its CV is added unsquared
    fished_start: bool = False

    def apical_f(self, values: Values, effort: Array) -> Array:
        """Porch et al. (2006) eq. 24."""
        historic, modern, ban = map(len, self.eras)
        if "first_effort" in values:
            effort = effort + values["first_effort"] * (1 - effort)
        f = values["phi1"] * effort[: historic + modern]
        if modern:
            level = f[historic:] if self.effort_throughout else values["phi2"] * f[historic - 1]
            deviations = self.f_deviations(values)[historic : historic + modern]
            f = jnp.concatenate([f[:historic], level * jnp.exp(deviations)])
        if ban:
            f = jnp.concatenate([f, jnp.full(ban, values["phi3"] * f[-self.ban_reference_years :].mean())])
        return f

    def run(self, values: Values, data: Data[Array]) -> RelativeHistory:
        life = self.life(values)
        population = Population.of(
            life, CURVES[self.recruitment], alpha_of(values, self.recruitment), lag=self.life.ages[0]
        )
        f = self.apical_f(values, effort=data.drivers)
        selectivity = self.fishery.by_year(values, life.ages)
        fishing = self.fishery.mortality(values, life.ages, f)
        fate = life.fate(1.0, fishing, extra_mortality(self.episodes, values))
        start, first = population.unfished(), life.unfished()
        if self.fished_start:
            before = life.fate(values["phi1"] * values.get("first_effort", data.drivers[0]), selectivity[0])
            start, first = population.long_under(before), life.equilibrium(before)
        history = population.simulate(start, fate, self.recruitment_deviations(values))
        return RelativeHistory(population, f, selectivity, history, first)

    @property
    def answers(self) -> frozenset[Question]:
        return OF_RECRUITMENT

    def predict(self, values: Values, data: Data[Array]) -> Prediction:
        return self._predict(values, data, self.run(values, data))

    def log_likelihood(self, values: Values, data: Data[Array]) -> dict[str, Array]:
        run = self.run(values, data)
        ssb = run.history.ssb[-1]
        return self.by_series(self._predict(values, data, run)) | data.pull.term(ssb)

    def _predict(self, values: Values, data: Data[Array], run: RelativeHistory) -> Prediction:
        seen = abundance(self.surveys, values, run.population.life, run.history)
        expected = []
        for survey, deviations, row in zip(self.surveys, self.catchability_deviations, seen, strict=True):
            q = 1.0 if survey.relative else values[f"q_{survey.selectivity.prefix}"]
            expected.append(q * row * (jnp.exp(deviations(values)) if deviations else 1.0))
        is_index = [not survey.relative for survey in self.surveys]
        return compare(
            data.observations,
            jnp.stack(expected),
            lognormal=[survey.lognormal for survey in self.surveys],
            extra_cv=extra_cvs(self.series, values) * jnp.array(is_index),
            unsquared=self.unsquared_cv(values) > 0,
        )

    def simulate(self, values: Values, data: Data[Array], key: Array) -> Data[Array]:
        errors = jax.random.normal(key, data.observations.value.shape)
        lognormal = [survey.lognormal for survey in self.surveys]
        drawn = redraw(data.observations, self.predict(values, data), lognormal, errors)
        return data._replace(observations=drawn)

    def describe(self, values: Values, data: Data[Array]) -> Description:
        population, f, selectivity, history, first = self.run(values, data)
        life = population.life
        unfished, weight = life.unfished(), life.weight(0.0)
        scale = Scale(
            recruits=1.0,
            numbers=1 / unfished.numbers.sum(),
            ssb=1.0,
            biomass=1 / weight.total(*unfished),
            vulnerable_biomass=1 / weight.total(unfished.numbers[None, :] * selectivity, unfished.plus_age),
        )
        estimates = self.life.estimates(life) | {"steepness": population.curve.steepness(population.alpha)}
        estimates |= population.sex_ratios(history)
        if self.eras.ban:
            estimates["f_reduction_percent"] = 100 * (1 - values["phi3"])

        process = self.recruitment_deviations.process(values)
        return Description(
            trajectory=population.trajectory(history, first, f, selectivity, scale),
            estimates=estimates,
            at_age=at_age(life),
            selectivity=selectivities(self.fishery, self.surveys, values, life.ages),
            outlook=PopulationOutlook(population, selectivity[-1], scale, history.end, process),
            numbers_at_age=history.cohorts.numbers * scale.numbers,
            recruitment_deviations=self.recruitment_deviations(values),
            f_at_age=self.fishery.mortality(values, life.ages, f),
        )
