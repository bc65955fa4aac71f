"""The model's likelihood, and its account of the stocks."""

from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp, stats
from sedar.biology.recruitment import CURVES
from sedar.models.catchatage.dynamics import Gear
from sedar.models.catchatage.fleets import Fleets
from sedar.models.catchatage.history import fishery_of, history_of
from sedar.models.catchatage.observing import Observer, Series, Survey
from sedar.models.catchatage.outlook import FisheryOutlook
from sedar.models.catchatage.samples import Sample, compare_sample
from sedar.models.catchatage.selection import Period
from sedar.models.catchatage.stocks import Stocks
from sedar.models.common.extra_cv import extra_cv_of
from sedar.models.common.life import at_age
from sedar.models.common.surveys import compare, likeliest_catchability
from sedar.models.protocol import (
    Data,
    Description,
    Model,
    Observations,
    Prediction,
    Process,
    ProjectedFleet,
    Trajectory,
    Values,
)

CURRENT_F = "(current F)"
_RESCALINGS = 20


class Drivers(NamedTuple):
    early_effort: Any  # [year, f]; 0 from the data era on
    kilograms: Any  # in the unit of the catch
    multipliers: Any  # [plain series], of the overall variance
    counts: Any  # one array for each sample
    current_f: Any  # the mean and SD of a prior, or None


@dataclass(frozen=True)
class CatchAtAge(Model):
    series: tuple[str, ...]  # those of `plain`, then those of `samples`
    plain: tuple[Series, ...]
    samples: tuple[Sample, ...]
    stocks: Stocks
    fleets: Fleets
    allocation_years: int
    catch_offset: float = 0.0  # the share of each year's landings that is added to them and to their fit
    benchmarks: ClassVar[tuple[str, ...]] = ("spr", "slope", "yield")

    @property
    def projected_fleets(self) -> tuple[ProjectedFleet, ...]:
        return tuple(ProjectedFleet(fleet.name, fleet.bycatch) for fleet in self.fleets.fleets)

    def observer(self, values: Values, drivers: Drivers) -> Observer:
        fishery = fishery_of(self.stocks, self.fleets, values)
        return Observer(
            self.stocks,
            self.fleets,
            fishery,
            history_of(fishery, self.stocks, self.fleets, values, drivers.early_effort),
            values,
        )

    def predict(self, values: Values, data: Data[Drivers]) -> Prediction:
        return self._predict(self.observer(values, data.drivers), data)

    def _predict(self, observer: Observer, data: Data[Drivers]) -> Prediction:
        count, values = len(self.plain), observer.values
        parts = [self._compare_plain(observer, data.observations.rows(0, count), data.drivers)]
        for row, (sample, counts) in enumerate(zip(self.samples, data.drivers.counts, strict=True), count):
            parts.append(
                compare_sample(
                    observer,
                    sample,
                    counts,
                    data.observations.rows(row, row + 1),
                    extra_cv_of(self.series[row], values, values.get("length_cv", 0.0)),
                )
            )
        return Prediction(*(jnp.concatenate(arrays) for arrays in zip(*parts, strict=True)))

    def _compare_plain(self, observer: Observer, observations: Observations, drivers: Drivers) -> Prediction:
        values = observer.values
        overall = values.get("extra_cv", 0.0) * drivers.multipliers**0.5
        names = self.series[: len(self.plain)]
        extra_cv = jnp.stack([extra_cv_of(name, values, overall[row]) for row, name in enumerate(names)])
        seen = jnp.stack([observer.expected(series, drivers.kilograms) for series in self.plain])
        variance = jnp.log1p(observations.cv**2) + jnp.log1p(extra_cv**2)[:, None]
        free = np.array(
            [own.kind == "indices" and not (own.relative or own.catchability) for own in self.plain]
        )
        stated = jnp.array([values.get(own.catchability, 1.0) for own in self.plain])
        expected = (
            jnp.where(free, likeliest_catchability(seen, observations, variance), stated)[:, None] * seen
        )
        offset = np.array([self.catch_offset * (own.kind == "landings") for own in self.plain])[:, None]
        return compare(
            observations,
            (expected + offset * observations.value) / (1 + offset),
            [series.lognormal for series in self.plain],
            extra_cv,
            [False] * len(self.plain),
        )._replace(expected=expected)

    def log_likelihood(self, values: Values, data: Data[Drivers]) -> dict[str, Array]:
        observer = self.observer(values, data.drivers)
        terms = self.by_series(self._predict(observer, data)) | data.pull.term(self._steepness(observer))
        if data.drivers.current_f is not None:
            fishery, everyone = observer.fishery, np.ones(len(self.stocks.stocks))
            f = (
                (observer.history.rates[-1] * self._directed)
                @ fishery.f_at_age(fishery.gear(self.fleets.eras()[2][-1]), everyone)
            ).max()
            # It is knowledge of the last year, so a retrospective peel takes it away with that year's data.
            terms[CURRENT_F] = jnp.any(data.observations.used, axis=0)[-1] * stats.norm.logpdf(
                f, *data.drivers.current_f
            )
        return terms

    @property
    def catch_rows(self) -> list[int]:
        """Each fleet's landings or, if it has none, its discards."""
        landing = {series.sampler.fleet for series in self.plain if series.kind == "landings"}
        return [
            row
            for row, series in enumerate(self.plain)
            if (series.kind == "landings" and not series.earlier)
            or (series.kind == "discards" and series.sampler.fleet not in landing)
        ]

    def given_catch(self, values: Values, data: Data[Drivers]) -> tuple[Values, Array]:
        """Scales each fleet's effort in each year by its catch over that expected, again and again."""
        observed, _, used = data.observations

        def rescaled(_: int, values: Values) -> Values:
            observer, changed = self.observer(values, data.drivers), dict(values)
            for row in self.catch_rows:
                series = self.plain[row]
                fleet = self.fleets.fleets[series.sampler.fleet or 0]
                expected = observer.expected(series, data.drivers.kilograms)
                change = used[row] * jnp.clip(jnp.log(observed[row] / (expected + 1e-100)), -2, 2)
                level = change.sum() / jnp.maximum(used[row].sum(), 1)
                changed |= fleet.effort_deviations.moved(changed, used[row] * (change - level))
                changed[f"f_{fleet.key}"] *= jnp.exp(level)
            return changed

        return jax.lax.fori_loop(0, _RESCALINGS, rescaled, dict(values)), jnp.zeros(())

    @property
    def _directed(self) -> np.ndarray:
        return np.array([not fleet.bycatch for fleet in self.fleets.fleets], float)

    def _steepness(self, observer: Observer) -> Array:
        dynamics = observer.fishery.dynamics
        return (
            jnp.ones(())
            if dynamics.curve == "constant"
            else CURVES[dynamics.curve].steepness(dynamics.alpha).mean()
        )

    @property
    def surveys(self) -> list[Survey]:
        samplers = [own.sampler for own in self.plain] + [own.sampler for own in self.samples]
        return list(dict.fromkeys(sampler.survey for sampler in samplers if sampler.survey))

    def gears(self, observer: Observer) -> dict[Period, Gear]:
        """Of each period of each fleet and survey, under its last size limit, without the leading axis."""
        owners, rules, eras = self.fleets.eras()
        latest = {
            self.fleets.fleets[owners[era]].selection.periods[rules[era, 1]]: era
            for era in (*range(len(owners)), *eras.ravel())
        }
        found = {period: observer.fishery.gear(era) for period, era in latest.items()}
        for survey in self.surveys:
            gear = observer.gear_of_survey(survey)[0]
            for position, period in enumerate(survey.selection.periods):
                found[period] = Gear(*(array[position] for array in gear))
        return found

    def _future_rates(self, rates: Array) -> Array:
        """[f]. Directed fleets keep their shares of the last years with fishing, and bycatch its recent F."""
        fleets = self.fleets.fleets
        is_open = self.fleets.is_open
        counted = is_open & (jnp.cumsum(is_open[::-1])[::-1] <= self.allocation_years)
        directed = counted @ rates / counted.sum()
        if any(fleet.f_share is not None for fleet in fleets):
            directed = jnp.array([fleet.f_share or 0.0 for fleet in fleets])
        bycatch = rates[-self.allocation_years :].mean(axis=0)
        return jnp.where(self._directed, directed, bycatch) * np.array([fleet.allocation for fleet in fleets])

    def describe(self, values: Values, data: Data[Drivers]) -> Description:
        observer, kilograms = self.observer(values, data.drivers), data.drivers.kilograms
        fishery, history, fleets, count = (
            observer.fishery,
            observer.history,
            self.fleets.fleets,
            len(self.stocks.stocks),
        )
        eras, processes = (
            self.fleets.eras()[2],
            [stock.deviations.process(values) for stock in self.stocks.stocks],
        )
        last, rho, sd = (jnp.stack([process[i] for process in processes]) for i in range(3))
        recent = self._future_rates(history.rates)

        def account(stocks: np.ndarray) -> tuple[Array, Trajectory, FisheryOutlook]:
            unit = jax.vmap(lambda own: fishery.f_at_age(fishery.gear(own), stocks))(jnp.asarray(eras))
            f_at_age, directed = history.rates[..., None] * unit, recent * self._directed
            gear = fishery.gear(self.fleets.future_eras())
            outlook = FisheryOutlook(
                fishery,
                gear,
                directed / ((directed @ fishery.f_at_age(gear, stocks)).max() + 1e-100),
                recent * (1 - self._directed),
                stocks,
                kilograms,
                history.end,
                Process(last, rho, sd, processes[0].bias_corrected),
            )
            f = (f_at_age * self._directed[None, :, None]).sum(axis=1).max(axis=1)
            return (
                f_at_age,
                Trajectory(f, history.spawners @ stocks / kilograms, history.recruits @ stocks),
                outlook,
            )

        f_at_age, whole, outlook = account(np.ones(count))
        numbers, weight = (
            history.seasons.numbers[:, 0].sum(axis=2),
            self.stocks.sizes(values, fishery.lives, (0.0,)).weight,
        )
        selectivity = jnp.where(
            whole.f[:, None] > 0,
            (f_at_age * self._directed[None, :, None]).sum(axis=1) / (whole.f[:, None] + 1e-100),
            (outlook.directed @ fishery.f_at_age(outlook.gear, outlook.stocks))[None],
        )
        unfished, r0 = fishery.unfished_spawners, fishery.dynamics.r0
        replayed = history_of(
            fishery, self.stocks, self.fleets, values, data.drivers.early_effort, history.rates
        )
        static = jax.vmap(lambda own, rates: fishery.steady(fishery.gear(own), rates)[2] @ r0)(
            jnp.asarray(eras), history.rates
        )
        trajectory = whole._replace(
            numbers=numbers.sum(axis=(1, 2)),
            total_biomass=(numbers * weight).sum(axis=(1, 2)) / kilograms,
            vulnerable_biomass=(numbers * weight * selectivity[:, None]).sum(axis=(1, 2)) / kilograms,
            harvest=(history.rates * observer.totals["landed", True]).sum(axis=1) / kilograms,
            static_spr=(static / unfished[None]).min(axis=1),
            transitional_spr=(replayed.spawners / unfished[None]).min(axis=1),
        )
        life = self.stocks.life(self.stocks.with_growth(values))
        estimates = self.stocks.life.estimates(life) | {
            "b0": unfished.sum() / kilograms,
            "depletion": history.spawners[-1].sum() / unfished.sum(),
        }
        multipliers = jnp.exp(jnp.stack([stock.deviations(values) for stock in self.stocks.stocks], axis=1))
        return Description(
            trajectory,
            estimates | ({} if self.stocks.curve == "constant" else {"steepness": self._steepness(observer)}),
            outlook,
            at_age(life),
            {
                period.name: gear.selectivity.mean(axis=(0, 1))
                for period, gear in self.gears(observer).items()
            },
            {fleet.name: f_at_age[:, i].max(axis=1) for i, fleet in enumerate(fleets)},
            {
                stock.name: account(np.eye(count)[x])[1:]
                for x, stock in enumerate(self.stocks.stocks)
                if count > 1
            },
            numbers_at_age=numbers.sum(axis=1),
            recruitment_deviations=jnp.log(whole.recruits / (history.recruits / multipliers).sum(axis=1)),
        )
