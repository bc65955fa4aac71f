"""The model's likelihood, its simulated data, and its account of the stocks."""

from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp, stats
from sedar.models.catchatage.dynamics import FishingGear
from sedar.models.catchatage.fleets import Fleets
from sedar.models.catchatage.history import Landings, history_of, spawners_at_r0, system_of
from sedar.models.catchatage.mean_lengths import LengthsAtAge, MeanLengthSeries
from sedar.models.catchatage.observing import Observer, SurveyDesign
from sedar.models.catchatage.outlook import FisheryOutlook
from sedar.models.catchatage.samples import EVERY_YEAR, CompositionSeries
from sedar.models.catchatage.selection import SelectivityPeriod
from sedar.models.catchatage.series import AnnualSeries, compare_annual, errors_for_residuals, expected_amount
from sedar.models.catchatage.stocks import Stocks
from sedar.models.common.compositions import mean_class
from sedar.models.common.sexes import SEXES, adult_sex_ratios
from sedar.models.common.surveys import redraw
from sedar.models.protocol import (
    Data,
    Description,
    Model,
    Observations,
    Prediction,
    ProjectedFleet,
    Question,
    Trajectory,
    Values,
)

CURRENT_F = "(current F)"
_RESCALINGS = 20


class Drivers(NamedTuple):
    early_effort: Any  # [y, f]; 0 from the data era on
    kilograms: Any  # in one unit of the catch
    multipliers: Any  # [annual series], of the overall variance
    counts: Any  # [y, t, c] for each composition
    inverse_sizes: Any  # [y] for each series of mean lengths
    current_f: Any  # the mean and SD of the stated F in the last year, or None
    lengths_at_age: Any = ()  # [2, y, t, c] for each such sample
    landings: Landings | None = None


@dataclass(frozen=True)
class CatchAtAge(Model):
    series: tuple[str, ...]  # the names of `annual`, `compositions`, `mean_lengths` and `lengths_at_age`
    annual: tuple[AnnualSeries, ...]
    compositions: tuple[CompositionSeries, ...]
    mean_lengths: tuple[MeanLengthSeries, ...]
    stocks: Stocks
    fleets: Fleets
    allocation_years: int
    lengths_at_age: tuple[LengthsAtAge, ...] = ()
    benchmarks: ClassVar[tuple[str, ...]] = ("spr", "slope", "yield")

    @property
    def answers(self) -> frozenset[Question]:
        return frozenset(Question)

    @property
    def projected_fleets(self) -> tuple[ProjectedFleet, ...]:
        return self.fleets.projected(self.allocation_years)

    @property
    def surveys(self) -> list[SurveyDesign]:
        sources = [series.source for series in self.annual + self.compositions + self.mean_lengths]
        sources += [sample.ages.source for sample in self.lengths_at_age]
        return list(dict.fromkeys(source.survey for source in sources if source.survey))

    @property
    def catch_rows(self) -> list[int]:
        """The rows of each fleet's landings or, if it has none, of its discards."""
        landing = {series.source.fleet for series in self.annual if series.kind == "landings"}
        return [
            row
            for row, series in enumerate(self.annual)
            if (series.kind == "landings" and not series.earlier)
            or (series.kind == "discards" and series.source.fleet not in landing)
        ]

    def observer(self, values: Values, drivers: Drivers) -> Observer:
        system = system_of(self.stocks, self.fleets, values, drivers.kilograms)
        return Observer(system, history_of(system, drivers.early_effort, drivers.landings))

    def predict(self, values: Values, data: Data[Drivers]) -> Prediction:
        return self._predict(self.observer(values, data.drivers), data)

    def _predict(self, observer: Observer, data: Data[Drivers], in_every_year: bool = True) -> Prediction:
        """The likelihood needs a sample's expected values only over the span of its years."""
        drivers = data.drivers

        def row(name: str) -> Observations:
            position = self.series.index(name)
            return data.observations.rows(position, position + 1)

        def years(sample: CompositionSeries) -> slice:
            return EVERY_YEAR if in_every_year else slice(sample.span.start, sample.span.stop)

        annual = data.observations.rows(0, len(self.annual))
        parts = [compare_annual(observer, self.annual, annual, drivers.multipliers)] if self.annual else []
        for sample, counts in zip(self.compositions, drivers.counts, strict=True):
            parts.append(sample.compare(observer, counts, row(sample.name), years(sample)))
        for means, inverse_sizes in zip(self.mean_lengths, drivers.inverse_sizes, strict=True):
            parts.append(means.compare(observer, inverse_sizes, row(means.name)))
        for at_ages, table in zip(self.lengths_at_age, drivers.lengths_at_age, strict=True):
            parts.append(at_ages.compare(observer, table, row(at_ages.ages.name), years(at_ages.ages)))
        return Prediction(*(jnp.concatenate(arrays) for arrays in zip(*parts, strict=True)))

    def log_likelihood(self, values: Values, data: Data[Drivers]) -> dict[str, Array]:
        observer = self.observer(values, data.drivers)
        terms = self.by_series(self._predict(observer, data, in_every_year=False))
        terms |= data.pull.term(observer.system.dynamics.steepness)
        if data.drivers.current_f is not None:
            # The stated F is knowledge of the last year, so a peel removes it with that year's data.
            density = stats.norm.logpdf(_last_f(observer), *data.drivers.current_f)
            terms[CURRENT_F] = data.observations.used[:, -1].any() * density
        return terms

    def simulate(self, values: Values, data: Data[Drivers], key: Array) -> Data[Drivers]:
        observer = self.observer(values, data.drivers)
        prediction = self._predict(observer, data)
        error_key, f_key, *count_keys = jax.random.split(key, 2 + len(self.compositions))
        z = jax.random.normal(error_key, prediction.sd.shape)
        rows = slice(len(self.annual))
        errors = errors_for_residuals(self.annual, z[rows], prediction.sd[rows])
        lognormal = [series.lognormal for series in self.annual] + [False] * (len(z) - len(self.annual))
        exact = np.array([[series.exact] for series in self.annual] + [[False]] * (len(z) - len(self.annual)))
        value, cv, used = redraw(data.observations, prediction, lognormal, z.at[rows].set(errors), exact)
        # That also drew the mean lengths. A composition's row is then set to the mean of its new counts.
        new_counts = []
        for sample, counts, count_key in zip(self.compositions, data.drivers.counts, count_keys, strict=True):
            row = self.series.index(sample.name)
            drawn = sample.simulate(observer, counts, count_key)
            means = mean_class(jnp.einsum("ytc->yc", drawn), jnp.asarray(sample.middles))
            value = value.at[row].set(jnp.where(used[row], means, value[row]))
            new_counts.append(jnp.where(used[row, :, None, None], drawn, counts))
        new_tables = []
        for at_ages, table in zip(self.lengths_at_age, data.drivers.lengths_at_age, strict=True):
            row = self.series.index(at_ages.ages.name)
            new_tables.append(at_ages.simulate(observer, table, jax.random.fold_in(f_key, row)))
            fish, lengths = new_tables[-1]
            means = jnp.einsum("ytc,ytc->y", fish, lengths) / (jnp.einsum("ytc->y", fish) + 1e-100)
            value = value.at[row].set(jnp.where(used[row], means, value[row]))
        drivers = data.drivers._replace(counts=new_counts, lengths_at_age=new_tables)
        if drivers.current_f is not None:
            _, sd = drivers.current_f
            stated_f = _last_f(observer) + sd * jax.random.normal(f_key)
            drivers = drivers._replace(current_f=jnp.stack([stated_f, sd]))
        return data._replace(observations=data.observations._replace(value=value, cv=cv), drivers=drivers)

    def given_catch(self, values: Values, data: Data[Drivers]) -> tuple[Values, Array]:
        """Scales each fleet's effort in each year by its catch over that expected, again and again."""
        observed, _, used = data.observations
        rows = [row for row in self.catch_rows if not self.annual[row].exact]

        def rescaled(_: int, values: Values) -> Values:
            observer = self.observer(values, data.drivers)
            changed = dict(values)
            for row in rows:
                series = self.annual[row]
                fleet = self.fleets.fleets[series.source.fleet or 0]
                expected = expected_amount(observer, series)
                # The mean of log(observed / expected) goes into the median F, and the rest into effort.
                change = used[row] * jnp.clip(jnp.log(observed[row] / (expected + 1e-100)), -2, 2)
                level = change.sum() / jnp.maximum(used[row].sum(), 1)
                changed |= fleet.effort_deviations.moved(changed, used[row] * (change - level))
                changed[f"f_{fleet.key}"] *= jnp.exp(level)
            return changed

        return jax.lax.fori_loop(0, _RESCALINGS, rescaled, dict(values)) if rows else values, jnp.zeros(())

    def gears(self, observer: Observer) -> dict[SelectivityPeriod, FishingGear]:
        """Of each period of each fleet and survey, under its last size limit, without the leading axis."""
        regimes = self.fleets.regimes
        latest = {regimes.period[r]: r for r in (*range(len(regimes.period)), *regimes.of_year.ravel())}
        gears = {period: observer.system.gear.rows(r) for period, r in latest.items()}
        for survey in self.surveys:
            gear, _ = observer.gear_of_survey(survey)
            gears |= {period: gear.rows(r) for r, period in enumerate(survey.selection.periods)}
        return gears

    def describe(self, values: Values, data: Data[Drivers]) -> Description:
        observer = self.observer(values, data.drivers)
        system = observer.system
        history = observer.history
        stocks = self.stocks.stocks
        trajectory, outlook = self._account(observer, np.ones(len(stocks)))
        with_growth = self.stocks.with_growth(values)
        life = self.stocks.life(with_growth)
        estimates = self.stocks.life.estimates(life)
        estimates["generation_time"] = self.stocks.generation_time(values, system.unfished_spawners)
        if self.stocks.has_scale:
            estimates["b0"] = system.unfished_spawners.sum() / system.kilograms
        if self.stocks.life.sexes:
            adults = self.stocks.adults(system.biologies)
            now, unfished = history.seasons.numbers[-1, 0], system.unfished.numbers[0]
            estimates |= adult_sex_ratios(*(jnp.einsum("gha,gea->e", own, adults) for own in (now, unfished)))
        estimates["depletion"] = history.spawners[-1].sum() / system.unfished_spawners.sum()
        if self.stocks.curve != "constant":
            estimates["steepness"] = system.dynamics.steepness
        fleet_f = _f_at_age(observer, outlook.counted).max(axis=-1)
        by_curve = jnp.einsum("yx->y", history.recruits / self.stocks.recruitment_multipliers(values))
        gears = self.gears(observer)
        return Description(
            trajectory=_in_full(trajectory, observer, outlook),
            estimates=estimates,
            outlook=outlook,
            at_age=self.stocks.at_age(with_growth, life),
            # Selectivity [s, g, a] is shown as its mean over seasons and groups.
            selectivity={period.name: gear.selectivity.mean(axis=(0, 1)) for period, gear in gears.items()},
            fleet_f={fleet.name: fleet_f[:, f] for f, fleet in enumerate(self.fleets.fleets)},
            stocks={
                stock.name: self._account(observer, counted)
                for stock, counted in zip(stocks, np.eye(len(stocks)), strict=True)
                if len(stocks) > 1
            },
            numbers_at_age=jnp.einsum("ygha->ya", history.seasons.numbers[:, 0]),
            recruitment_deviations=jnp.log(trajectory.recruits / by_curve),
            f_at_age=jnp.einsum("yfa->ya", _f_at_age(observer, outlook.counted)),
            by_sex=_by_sex(observer) if self.stocks.male_life else {},
        )

    def _account(self, observer: Observer, counted: np.ndarray) -> tuple[Trajectory, FisheryOutlook]:
        """The past and the future of the stocks that are counted [x], taken together."""
        system = observer.system
        history = observer.history
        is_directed = self.fleets.is_directed
        f = jnp.einsum("yfa,f->ya", _f_at_age(observer, counted), is_directed).max(axis=1)
        gear = system.gear.rows(self.fleets.future_regimes())
        rates = self.fleets.future_rates(history.rates, self.allocation_years)
        directed = rates * is_directed / (system.apical_f(gear, rates * is_directed, counted) + 1e-100)
        process = self.stocks.recruitment_process(system.values)
        bycatch = rates * (1 - is_directed)
        outlook = FisheryOutlook(system, gear, directed, bycatch, counted, history.end, process)
        ssb = history.spawners @ counted / system.kilograms
        return Trajectory(f, ssb, history.recruits @ counted), outlook


def _in_full(trajectory: Trajectory, observer: Observer, outlook: FisheryOutlook) -> Trajectory:
    """With what is reported only for all stocks together. An SPR is that of the stock with the least."""
    system = observer.system
    rates = observer.history.rates
    numbers = observer.history.seasons.numbers[:, 0]
    weight = system.stocks.sizes(system.biologies, (0.0,)).weight[0]
    biomass = jnp.einsum("ygha,ga->ya", numbers, weight) / system.kilograms
    # Selectivity = the directed F at age / its largest value. A year with no fishing takes the future's.
    directed_f = jnp.einsum("yfa,f->ya", _f_at_age(observer, outlook.counted), system.fleets.is_directed)
    future = outlook.directed @ system.f_at_age(outlook.gear)
    f = trajectory.f[:, None]
    selectivity = jnp.where(f > 0, directed_f / (f + 1e-100), future[None])
    per_recruit = jax.vmap(system.steady)(system.gear.rows(system.fleets.regimes.of_year), rates).spawners
    return trajectory._replace(
        numbers=jnp.einsum("ygha->y", numbers),
        total_biomass=jnp.einsum("ya->y", biomass),
        vulnerable_biomass=jnp.einsum("ya,ya->y", biomass, selectivity),
        harvest=jnp.einsum("yf->y", observer.catches["landed", True]) / system.kilograms,
        static_spr=(per_recruit @ system.dynamics.r0 / system.unfished_spawners[None]).min(axis=1),
        transitional_spr=(spawners_at_r0(system, observer.history) / system.unfished_spawners[None]).min(
            axis=1
        ),
    )


def _f_at_age(observer: Observer, counted: np.ndarray) -> Array:
    """[y, f, a], on the stocks that are counted [x]."""
    by_regime = observer.system.f_at_age(observer.system.gear, counted)
    return observer.history.rates[..., None] * by_regime[observer.system.fleets.regimes.of_year]


def _by_sex(observer: Observer) -> dict[str, Array]:
    """[y, a]: each sex's numbers, and its F, which is the mean over its unfished fish as in `f_at_age`."""
    system = observer.system
    history = observer.history
    fishing = (
        system.mortality(history.rates, system.fleets.regimes.in_force)
        - system.dynamics.natural_mortality[None]
    )
    tables = {}
    for e, sex in enumerate(SEXES):
        groups = np.flatnonzero(system.stocks.sex_of_group == e)
        unfished = system.unfished.numbers[:, groups] + 1e-100
        spread = unfished / jnp.einsum("sgha->sa", unfished)[:, None, None]
        tables[f"{sex}_numbers"] = jnp.einsum("ygha->ya", history.seasons.numbers[:, 0, groups])
        tables[f"{sex}_f"] = jnp.einsum("ysgha,sgha->ya", fishing[:, :, groups], spread)
    return tables


def _last_f(observer: Observer) -> Array:
    system = observer.system
    return system.apical_f(system.gear_in(-1), observer.history.rates[-1] * system.fleets.is_directed)
