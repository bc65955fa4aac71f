"""Stock reduction analysis: a stock, led by MSY and its F or steepness, that must supply its catches."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp
from sedar.biology.per_recruit import LifeHistory
from sedar.biology.recruitment import CURVES, StockRecruit
from sedar.models.common.catches import CATCH
from sedar.models.common.compositions import age_shares, compare_ages, mean_class, redraw_counts
from sedar.models.common.curves import FisherySelectivity
from sedar.models.common.deviations import Deviations
from sedar.models.common.extra_cv import extra_cvs
from sedar.models.common.f_walk import F_WALK, USUAL_F, log_density_of_f, log_density_of_usual_f
from sedar.models.common.life import Episode, Life, at_age, extra_mortality
from sedar.models.common.population import Counted, History, Population, PopulationOutlook, Scale
from sedar.models.common.samples import Sample
from sedar.models.common.surveys import (
    Survey,
    abundance,
    compare,
    likeliest_catchability,
    redraw,
    selectivities,
)
from sedar.models.protocol import (
    OF_RECRUITMENT,
    Data,
    Description,
    Model,
    Observations,
    Prediction,
    Question,
    Values,
)

OBSERVED_F = "(observed F)"  # a row of the observations
LARGEST_SOLVED_F = 5.0  # the highest F that is tried for a year's catch, or for the peak of yield
_LARGEST_ALPHA = 1e6
_SMALLEST_F_MSY = 1e-8
_HALVINGS = 22
_FIRST_YEARS = 3
_HIGH_F_MSY = 1.0


class Drivers(NamedTuple):
    catch: Any  # [year], kg
    kilograms: Any  # in the catch file's unit
    ages: Any  # [aged series, year, age], counts
    beliefs: Any  # the numbers of the model's `derived_priors`
    counted: Counted | None = None
    samples: Any = ()  # [sampled year, class] for each of the model's `samples`


class Reconstruction(NamedTuple):
    """The stock's past, for one set of parameter values."""

    population: Population
    unfished_recruits: Array
    f_msy: Array
    possible: Array  # whether any stock-recruit curve has its peak yield at this F
    f: Array  # [year]
    selectivity: Array  # [year, age]
    history: History


def from_leading(
    life: LifeHistory, curve: StockRecruit, selectivity: Array, f_msy: Array, msy: Array
) -> tuple[Array, Array, Array]:
    """The alpha and unfished recruitment that put peak yield `msy` at `f_msy` (Martell et al. 2008).

    The third result says whether any do. None can if `f_msy` lies past the peak of yield per recruit.
    """

    def logs(f: Array) -> tuple[Array, Array]:
        fate = life.fate(f, selectivity)
        return jnp.log(life.spawners_per_recruit(fate)), jnp.log(life.yield_per_recruit(fate))

    (log_spawners, log_yield), slopes = jax.jvp(logs, (f_msy,), (jnp.ones(()),))
    spr = jnp.exp(log_spawners) / life.spawners_per_recruit(life.unfished_fate())
    alpha = curve.alpha_at_peak(spr, *slopes)
    possible = (alpha < _LARGEST_ALPHA) & (alpha * spr > 1)
    alpha = jnp.where(possible, alpha, _LARGEST_ALPHA / spr)
    # MSY = R0 × yield per recruit × relative SSB / SPR
    return alpha, msy / jnp.exp(log_yield) * spr / curve.equilibrium_ssb(alpha, spr), possible


def from_steepness(
    life: LifeHistory, curve: StockRecruit, selectivity: Array, alpha: Array, msy: Array
) -> tuple[Array, Array]:
    """The F of peak yield, found by bisection, and the unfished recruitment that makes that yield `msy`."""
    unfished = life.spawners_per_recruit(life.unfished_fate())

    def harvest(log_f: Array) -> Array:
        """The equilibrium yield for each unfished recruit. It is negative where F collapses the stock."""
        fate = life.fate(jnp.exp(log_f), selectivity)
        spr = life.spawners_per_recruit(fate) / unfished
        return life.yield_per_recruit(fate) * curve.equilibrium_ssb(alpha, spr) / spr

    def halve(_: int, ends: Array) -> Array:
        """`ends` has a row below the peak and one above it. Each holds a log F and the slope of yield."""
        middle = ends[:, 0].mean()
        level, slope = jax.lax.stop_gradient(jax.jvp(harvest, (middle,), (jnp.ones(()),)))
        rising = (level > 0) & (slope > 0)
        return jnp.where(jnp.stack([rising, ~rising])[:, None], jnp.stack([middle, slope])[None], ends)

    bracket = jnp.array([[np.log(_SMALLEST_F_MSY), 1.0], [np.log(LARGEST_SOLVED_F), 0.0]])
    (low, rise), (high, fall) = jax.lax.fori_loop(0, _HALVINGS, halve, bracket)
    log_f = jax.lax.stop_gradient(low + (high - low) * rise / (rise + jnp.abs(fall)))
    # Yield is level in F at its peak, so its gradient in the parameters is exact with that F held.
    peak, slope = jax.jvp(harvest, (log_f,), (jnp.ones(()),))
    # The peak moves by -(change in slope) / curvature. This leaves the F, but gives it that gradient.
    curvature = jax.lax.stop_gradient(jnp.where(fall < 0, (fall - rise) / (high - low), -jnp.inf))
    return jnp.exp(log_f - (slope - jax.lax.stop_gradient(slope)) / curvature), msy / peak


@dataclass(frozen=True)
class StockReduction(Model):
    series: tuple[str, ...]  # the surveys, the catch, any observed F, `aged`, then `samples`
    life: Life
    recruitment: str
    lag: int  # years from spawning to recruitment
    recruitment_deviations: Deviations
    fishery: FisherySelectivity
    msy_block: int  # the block of selectivity under which MSY is defined
    episodes: tuple[Episode, ...]
    surveys: tuple[Survey, ...]
    aged: tuple[Survey, ...]  # those that have samples of ages
    fished_years: tuple[int, ...] | None  # positions of the years whose F is a parameter; None solves for F
    samples: tuple[Sample, ...] = field(default=(), kw_only=True)  # from `data.compositions`

    @property
    def answers(self) -> frozenset[Question]:
        return OF_RECRUITMENT

    @abstractmethod
    def life_history(self, values: Values) -> LifeHistory: ...

    @abstractmethod
    def f_msy(self, values: Values) -> Array:
        """From the model's leading rate. Where steepness is a parameter, there is no such rate."""

    def catchability(self, seen: Array, observations: Observations, extra_cv: Array) -> Array:
        """[survey], in closed form."""
        variance = jnp.log1p(observations.cv**2) + jnp.log1p(extra_cv**2)[:, None]
        return likeliest_catchability(seen, observations, variance)

    @abstractmethod
    def derived_priors(self, run: Reconstruction, data: Data[Drivers]) -> dict[str, Array]:
        """Log densities of what is believed about quantities that are not parameters."""

    def run(self, values: Values, drivers: Drivers) -> Reconstruction:
        life = self.life_history(values)
        curve = CURVES[self.recruitment]
        msy = 1000 * values["msy_tonnes"]
        selectivity = self.fishery.by_year(values, life.ages)
        at_msy = self.fishery.curves[self.msy_block](values, life.ages)
        if "steepness" in values:
            alpha = curve.alpha(values["steepness"])
            f_msy, unfished_recruits = from_steepness(life, curve, at_msy, alpha, msy)
            possible = unfished_recruits > 0
        else:
            f_msy = self.f_msy(values)
            alpha, unfished_recruits, possible = from_leading(life, curve, at_msy, f_msy, msy)
        population = Population.of(life, curve, alpha, self.lag)
        earlier = life.fate(self._earlier_f(values), selectivity[0])
        start = population.long_under(earlier) if "earlier_f_share" in values else population.under(earlier)
        start = start.deviating(self.recruitment_deviations.initial(values, len(life.ages)))
        extra = extra_mortality(self.episodes, values)
        deviations = self.recruitment_deviations(values)
        if self.fished_years is None:
            catch = drivers.catch / unfished_recruits
            f, history = population.simulate_catches(
                start, selectivity, extra, deviations, catch, LARGEST_SOLVED_F, drivers.counted
            )
        else:
            f = self._annual_f(values)
            history = population.simulate(start, life.fate(f, selectivity, extra), deviations)
        return Reconstruction(population, unfished_recruits, f_msy, possible, f, selectivity, history)

    def _annual_f(self, values: Values) -> Array:
        """[year], where F is a parameter."""
        unfished = jnp.zeros(len(self.fishery.block_of_year))
        return unfished.at[np.array(self.fished_years)].set(values["annual_f"], unique_indices=True)

    def _earlier_f(self, values: Values) -> Array:
        """Before the first year. If it is a share of the first years' F, a new fishery starts unfished."""
        if "earlier_f_share" not in values:
            return values["initial_f"]
        return values["earlier_f_share"] * self._annual_f(values)[:_FIRST_YEARS].mean()

    def predict(self, values: Values, data: Data[Drivers]) -> Prediction:
        return self._predict(values, data, self.run(values, data.drivers))

    def log_likelihood(self, values: Values, data: Data[Drivers]) -> dict[str, Array]:
        run = self.run(values, data.drivers)
        terms = self.by_series(self._predict(values, data, run))
        terms[CATCH] += jnp.where(run.possible, 0.0, -jnp.inf)
        if "f_sd" in values:
            terms[F_WALK] = log_density_of_f(run.f, values["f_sd"])
        elif self.fished_years is not None:
            # In a year that a retrospective has peeled no catch sets F, so it is tied to the year before.
            unseen = ~data.observations.used[self.series.index(CATCH)]
            peeled = unseen[np.array(self.fished_years)]
            terms[CATCH] -= 0.5 * (peeled[1:] * jnp.diff(jnp.log(values["annual_f"])) ** 2).sum()
        if "usual_f_sd" in values:
            terms[USUAL_F] = log_density_of_usual_f(run.f / _capped(run.f_msy), data.drivers.catch, values)
        steepness = run.population.curve.steepness(run.population.alpha)
        return terms | self.derived_priors(run, data) | data.pull.term(steepness)

    def given_catch(self, values: Values, data: Data[Drivers]) -> tuple[Values, Array]:
        if self.fished_years is None:
            return values, jnp.zeros(())
        known_start = {"initial_f": jnp.zeros(()), **values}
        known_start.pop("earlier_f_share", None)
        f = replace(self, fished_years=None).run(known_start, data.drivers).f
        return {**values, "annual_f": f[np.array(self.fished_years)]}, jnp.zeros(())

    def describe(self, values: Values, data: Data[Drivers]) -> Description:
        population, recruits, f_msy, _, f, selectivity, history = self.run(values, data.drivers)
        life = population.life
        mass = recruits / data.drivers.kilograms
        scale = Scale(recruits, recruits, mass * population.unfished_spawners, mass, mass)
        estimates = self.life.estimates(life) | {
            "steepness": population.curve.steepness(population.alpha),
            "f_msy": f_msy,
            "msy": 1000 * values["msy_tonnes"] / data.drivers.kilograms,
            "b0": jnp.asarray(scale.ssb),
            "depletion": history.ssb[-1],
        }
        estimates |= population.sex_ratios(history)
        first = life.equilibrium(life.fate(self._earlier_f(values), selectivity[0]))
        process = self.recruitment_deviations.process(values)
        return Description(
            trajectory=population.trajectory(history, first, f, selectivity, scale),
            estimates=estimates,
            at_age=at_age(life),
            selectivity=selectivities(self.fishery, self.surveys, values, life.ages),
            outlook=PopulationOutlook(population, selectivity[-1], scale, history.end, process),
            numbers_at_age=history.cohorts.numbers * scale.numbers,
            recruitment_deviations=self.recruitment_deviations(values),
            f_at_age=life.fate(f, selectivity).mortality - life.natural_mortality[None],
        )

    def simulate(self, values: Values, data: Data[Drivers], key: Array) -> Data[Drivers]:
        run = self.run(values, data.drivers)
        life = run.population.life
        error_key, age_key = jax.random.split(key)
        errors = jax.random.normal(error_key, data.observations.value.shape)
        exact = np.array([name == CATCH and self.fished_years is None for name in self.series])
        prediction = self._predict(values, data, run)
        value, cv, used = redraw(data.observations, prediction, self._lognormal, errors, exact[:, None])
        drivers = data.drivers
        if self.fished_years is not None:
            row = self.series.index(CATCH)
            catch = jnp.where(used[row], value[row] * drivers.kilograms, drivers.catch)
            drivers = drivers._replace(catch=catch)
        if self.aged:
            rows = slice(self._annual, self._annual + len(self.aged))
            shares = jnp.stack([age_shares(survey, values, life, run.history) for survey in self.aged])
            ages = jnp.where(used[rows, :, None], redraw_counts(drivers.ages, shares, age_key), drivers.ages)
            value = value.at[rows].set(jnp.where(used[rows], mean_class(ages, life.ages), value[rows]))
            drivers = drivers._replace(ages=ages)
        samples = []
        for sample, counts in zip(self.samples, drivers.samples, strict=True):
            row = self.series.index(sample.name)
            shares = sample.shares(values, life, run.history, run.selectivity)
            samples.append(redraw_counts(counts, shares, jax.random.fold_in(age_key, row)))
            means = sample.in_every_year(mean_class(samples[-1], jnp.asarray(sample.middles)), value.shape[1])
            value = value.at[row].set(jnp.where(used[row], means[0], value[row]))
        drivers = drivers._replace(samples=tuple(samples))
        return data._replace(observations=Observations(value, cv, used), drivers=drivers)

    @property
    def _annual(self) -> int:
        """The number of rows before those of ages and lengths."""
        return len(self.series) - len(self.aged) - len(self.samples)

    @property
    def _lognormal(self) -> list[bool]:
        """[series]. The entries for age samples are not used."""
        return [survey.lognormal for survey in self.surveys] + [True] * (len(self.series) - len(self.surveys))

    def _predict(self, values: Values, data: Data[Drivers], run: Reconstruction) -> Prediction:
        life = run.population.life
        history = run.history
        rows = data.observations.rows
        surveys = len(self.surveys)
        annual = self._annual
        is_index = np.array([not survey.relative for survey in self.surveys] + [False] * (annual - surveys))
        extra_cv = extra_cvs(self.series[:annual], values) * is_index
        # index = q × abundance, where q is 1 for a series that is relative to the unfished state
        seen = abundance(self.surveys, values, life, history)
        q = jnp.where(is_index[:surveys], self.catchability(seen, rows(0, surveys), extra_cv[:surveys]), 1.0)
        catch = life.harvest(history.cohorts, history.fate)
        if counted := data.drivers.counted:
            catch /= counted.correction(life.mean_catch_weight(history.cohorts, history.fate.caught))
        catch_and_f = jnp.stack([catch * run.unfished_recruits / data.drivers.kilograms, run.f])
        expected = jnp.concatenate([q[:, None] * seen, catch_and_f[: annual - surveys]])
        parts = [compare(rows(0, annual), expected, self._lognormal[:annual], extra_cv, [False] * annual)]
        for row, (survey, counts) in enumerate(zip(self.aged, data.drivers.ages, strict=True), annual):
            parts.append(compare_ages(survey, counts, rows(row, row + 1), values, life, history))
        for sample, counts in zip(self.samples, data.drivers.samples, strict=True):
            row = self.series.index(sample.name)
            shares = sample.shares(values, life, history, run.selectivity)
            parts.append(sample.compare(counts, shares, rows(row, row + 1)))
        return Prediction(*(jnp.concatenate(arrays) for arrays in zip(*parts, strict=True)))


def _capped(f_msy: Array) -> Array:
    """Where fish spawn before they can be caught, yield has hardly a peak, and no fishery aims at it."""
    return f_msy / (1 + (f_msy / _HIGH_F_MSY) ** 4) ** 0.25
