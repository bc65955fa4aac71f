"""ASPIC's forms (Prager 1994): the catch or the effort drives the stock, and the series observe it."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, ArrayLike, jax, jnp, stats
from sedar.models import protocol
from sedar.models.common.surveys import compare_with_sd, likeliest_catchability, log_ratios, redraw
from sedar.models.production.dynamics import Passage, Surplus, share_at_msy
from sedar.models.protocol import ABSENT, Data, Observations, Prediction, Process, Question, Values

START = "(start)"  # the likelihood term that holds the first biomass under the carrying capacity
_LAPLACE_SCALE = 0.5**0.5  # which gives an SD of 1


class Index(NamedTuple):
    timing: str  # start, mean or end
    scale: str  # free, absolute (q is 1) or relative (to the unfished state)
    lognormal: bool


class Drivers(NamedTuple):
    catch: Any  # [year]
    effort: Any  # [fleet, year], each over its mean
    weights: Any  # [series]
    initial_penalty: Any  # the weight of the term START, or None


class BiomassHistory(NamedTuple):
    surplus: Surplus
    start: Array  # [year], as shares of the carrying capacity
    passage: Passage  # [year]
    f: Array
    fleet_f: Array  # [fleet, year]


@dataclass(frozen=True)
class Production(protocol.Model):
    series: tuple[str, ...]  # the indices; then the catch, or each fleet's if effort drives the stock
    indices: tuple[Index, ...]
    fleets: tuple[tuple[str, str], ...]  # each one's name and parameter of mean F; none if driven by catch
    shape: float | None  # None: a parameter
    continuous: bool
    absolute_values: bool  # least absolute values, which is to say Laplace errors
    process_error: bool
    largest_f: float
    benchmarks: ClassVar[tuple[str, ...]] = ("yield",)

    @property
    def smooth(self) -> bool:
        return not self.absolute_values

    def sd(self, values: Values, name: str) -> Array:
        return values[f"{name}_sd"] if f"{name}_sd" in values else values[f"{name}_precision"] ** -0.5

    def process_errors(self, values: Values) -> Array:
        return self.sd(values, "process") * values["process_innovations"]

    def run(self, values: Values, drivers: Drivers) -> BiomassHistory:
        capacity = values["carrying_capacity"]
        shape = jnp.asarray(self.shape or values["shape"])
        # MSY = (r / shape) × capacity × share at MSY
        r = values["r"] if "r" in values else shape * values["msy"] / (capacity * share_at_msy(shape))
        surplus = Surplus(r, shape, self.continuous, logistic=self.shape == 2)
        multipliers = jnp.ones(len(drivers.catch))  # of each year's starting biomass
        if self.process_error:
            multipliers = jnp.exp(self.process_errors(values))
        fleet_f = jnp.array([values[name] for _, name in self.fleets])[:, None] * drivers.effort

        def step(share: Array, year: tuple[Array, ...]) -> tuple[Array, Any]:
            multiplier, catch, f_from_effort = year
            start = share * multiplier
            f = f_from_effort if self.fleets else surplus.f_for(start, catch, self.largest_f)
            passage = surplus.year(start, f)
            return passage.end, (start, passage, f)

        years = multipliers, drivers.catch / capacity, fleet_f.sum(axis=0)
        start, passage, f = jax.lax.scan(step, values["initial_depletion"], years)[1]
        return BiomassHistory(surplus, start, passage, f, fleet_f)

    @property
    def answers(self) -> frozenset[Question]:
        return frozenset({Question.FUTURE_RECRUITMENT} if self.process_error else ())

    def predict(self, values: Values, data: Data[Drivers]) -> Prediction:
        return self._predict(values, data, self.run(values, data.drivers))

    def _by_row(self, of_indices: list[bool], of_catches: bool) -> np.ndarray:
        """[series]"""
        return np.array(of_indices + [of_catches] * (len(self.series) - len(self.indices)))

    @property
    def _lognormal(self) -> list[bool]:
        return self._by_row([index.lognormal for index in self.indices], True).tolist()

    @property
    def _fitted(self) -> np.ndarray:
        """[series, 1]: false for the catch that drives the stock, which is exact."""
        return self._by_row([True] * len(self.indices), bool(self.fleets))[:, None]

    def _predict(self, values: Values, data: Data[Drivers], run: BiomassHistory) -> Prediction:
        capacity = values["carrying_capacity"]
        value, cv, used = data.observations
        shares = {"start": run.start, "mean": run.passage.mean, "end": run.passage.end}
        # catch = F × mean biomass
        harvest = (run.fleet_f if self.fleets else run.f[None]) * run.passage.mean[None]
        seen = capacity * jnp.vstack([*(shares[index.timing] for index in self.indices), harvest])
        has_extra_sd = self._by_row([index.scale != "relative" for index in self.indices], bool(self.fleets))
        extra_sd = (self.sd(values, "observation") * has_extra_sd)[:, None]
        weights = data.drivers.weights[:, None]
        log_variance = (extra_sd**2 + jnp.log1p(cv**2)) / weights ** (2 if self.absolute_values else 1)
        # index = q × biomass
        likeliest = self._catchability(seen, data.observations, log_variance)
        fixed = {"absolute": 1.0, "relative": 1 / capacity}
        q = [fixed.get(index.scale, likeliest[row]) for row, index in enumerate(self.indices)]
        expected = jnp.array(q + [1.0] * len(harvest))[:, None] * seen
        normal_variance = ((cv * value) ** 2 + (extra_sd * expected) ** 2) / weights
        sd = jnp.sqrt(jnp.where(np.array(self._lognormal)[:, None], log_variance, normal_variance))
        fit = compare_with_sd(data.observations, expected, self._lognormal, sd)
        if not self.absolute_values:
            return fit
        # Laplace's density takes the place of the normal, but the penalty on an unmet catch stays smooth.
        change = stats.laplace.logpdf(fit.residual, scale=_LAPLACE_SCALE) - stats.norm.logpdf(fit.residual)
        return fit._replace(log_density=fit.log_density + jnp.where(used & self._fitted, change, 0.0))

    def _catchability(self, seen: Array, observations: Observations, variance: Array) -> Array:
        """[series]: the likeliest, from the weighted mean of the log ratios or else from their median."""
        if not self.absolute_values:
            return likeliest_catchability(seen, observations, variance)
        ratios, usable = log_ratios(seen, observations)
        order = jnp.argsort(ratios, axis=1)
        ranked = jnp.take_along_axis(ratios, order, axis=1)
        weight = jnp.cumsum(jnp.take_along_axis(usable / jnp.sqrt(variance), order, axis=1), axis=1)
        # Between the two middle values of an even count all fit equally well, and we take halfway.
        middle = [jnp.argmax(weight >= weight[:, -1:] * half, axis=1) for half in (0.5 - 1e-9, 0.5 + 1e-9)]
        return jnp.exp(jnp.take_along_axis(ranked, jnp.stack(middle, axis=1), axis=1).mean(axis=1))

    def log_likelihood(self, values: Values, data: Data[Drivers]) -> dict[str, Array]:
        run = self.run(values, data.drivers)
        terms = self.by_series(self._predict(values, data, run))
        terms |= data.pull.term(run.start[-1])
        if data.drivers.initial_penalty is not None:
            excess = jnp.maximum(jnp.log(values["initial_depletion"]), 0.0) / self.sd(values, "observation")
            loss = excess / _LAPLACE_SCALE if self.absolute_values else excess**2 / 2
            terms[START] = -data.drivers.initial_penalty * loss
        return terms

    def simulate(self, values: Values, data: Data[Drivers], key: Array) -> Data[Drivers]:
        shape = data.observations.value.shape
        if self.absolute_values:
            errors = _LAPLACE_SCALE * jax.random.laplace(key, shape)
        else:
            errors = jax.random.normal(key, shape)
        drawn = redraw(data.observations, self.predict(values, data), self._lognormal, errors, ~self._fitted)
        return data._replace(observations=drawn)

    def describe(self, values: Values, data: Data[Drivers]) -> protocol.Description:
        surplus, start, passage, f, fleet_f = self.run(values, data.drivers)
        capacity = values["carrying_capacity"]
        f_msy = surplus.r / surplus.shape
        estimates = {"r": surplus.r, "f_msy": f_msy, "msy": f_msy * capacity * share_at_msy(surplus.shape)}
        process = Process.none()
        if self.process_error:
            process = process._replace(sd=self.sd(values, "process"))
        return protocol.Description(
            protocol.Trajectory(f, capacity * start, harvest=capacity * f * passage.mean),
            estimates | {"b0": capacity, "depletion": start[-1]},
            _Outlook(surplus, capacity, passage.end[-1], process),
            fleet_f={name: row for (name, _), row in zip(self.fleets, fleet_f, strict=True)},
            process_errors=self.process_errors(values) if self.process_error else None,
        )


@dataclass(frozen=True)
class _Outlook(protocol.Outlook):
    surplus: Surplus
    capacity: Array
    state: Array
    process: Process
    mean_error: ArrayLike = 0.0  # of the process

    def equilibrium(self, f: ArrayLike, spawn_once: ArrayLike = False) -> protocol.Equilibrium:
        biomass = self.capacity * self.surplus.equilibrium(f)
        return protocol.Equilibrium(ABSENT, ABSENT, ABSENT, biomass, biomass * f)

    def step(self, state: Array, f: Array, deviation: Array) -> tuple[Array, protocol.Year]:
        start = state * jnp.exp(self.mean_error + deviation)
        passage = self.surplus.year(start, f)
        return passage.end, protocol.Year(ABSENT, self.capacity * start, self.capacity * f * passage.mean)

    def held_at(self, level: Array) -> "_Outlook":
        return replace(self, mean_error=level[0])
