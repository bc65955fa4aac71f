"""The stock's history, and how the series see it."""

from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, ArrayLike, jax, jnp, stats
from sedar.models.common.surveys import likeliest_catchability, log_ratios, redraw
from sedar.models.production.dynamics import Passage, Surplus, share_at_msy
from sedar.models.protocol import (
    ABSENT,
    Data,
    Description,
    Equilibrium,
    Model,
    Observations,
    Outlook,
    Prediction,
    Process,
    Trajectory,
    Values,
    Year,
)

START = "(start)"  # the likelihood term that holds the first biomass under the carrying capacity


class Index(NamedTuple):
    timing: str  # start, mean or end
    scale: str  # free, absolute (q is 1) or relative (to the unfished state)
    lognormal: bool


class Drivers(NamedTuple):
    catch: Any  # [year]
    effort: Any  # [fleet, year], each over its mean
    weights: Any  # [series]
    initial_penalty: Any


class Run(NamedTuple):
    surplus: Surplus
    start: Array  # [year], as shares of the carrying capacity
    passage: Passage  # [year]
    f: Array
    fleet_f: Array  # [fleet, year]


@dataclass(frozen=True)
class Production(Model):
    series: tuple[str, ...]  # the indices; then the catch, or each fleet's if effort drives the stock
    indices: tuple[Index, ...]
    fleets: tuple[
        tuple[str, str], ...
    ]  # names, and the parameters of their mean F; none if the catch drives it
    shape: float | None  # None: a parameter
    continuous: bool
    absolute_values: bool
    process_error: bool
    largest_f: float
    benchmarks: ClassVar[tuple[str, ...]] = ("yield",)

    @property
    def smooth(self) -> bool:
        return not self.absolute_values

    def sd(self, values: Values, name: str) -> Array:
        return values[f"{name}_sd"] if f"{name}_sd" in values else values[f"{name}_precision"] ** -0.5

    def run(self, values: Values, drivers: Drivers) -> Run:
        capacity, shape = values["carrying_capacity"], jnp.asarray(self.shape or values["shape"])
        r = values["r"] if "r" in values else shape * values["msy"] / (capacity * share_at_msy(shape))
        surplus, years = Surplus(r, shape, self.continuous, self.shape == 2), len(drivers.catch)
        luck = (
            jnp.exp(self.sd(values, "process") * values["process_innovations"])
            if self.process_error
            else jnp.ones(years)
        )
        fleet_f = jnp.array([values[name] for _, name in self.fleets])[:, None] * drivers.effort

        def step(p: Array, year: tuple[Array, ...]) -> tuple[Array, Any]:
            luck, catch, f = year
            f = f if self.fleets else surplus.f_for(p * luck, catch, self.largest_f)
            passage = surplus.year(p * luck, f)
            return passage.end, (p * luck, passage, f)

        inputs = luck, drivers.catch / capacity, fleet_f.sum(axis=0)
        start, passage, f = jax.lax.scan(step, values["initial_depletion"], inputs)[1]
        return Run(surplus, start, passage, f, fleet_f)

    def predict(self, values: Values, data: Data[Drivers]) -> Prediction:
        return self._predict(values, data, self.run(values, data.drivers))

    def _predict(self, values: Values, data: Data[Drivers], run: Run) -> Prediction:
        capacity, count, (value, cv, used) = values["carrying_capacity"], len(self.indices), data.observations
        shares = {"start": run.start, **run.passage._asdict()}
        harvest = (run.fleet_f if self.fleets else run.f[None]) * run.passage.mean[None]
        seen = capacity * jnp.vstack([*(shares[index.timing] for index in self.indices), harvest])
        fitted = np.array(
            [index.scale != "relative" for index in self.indices] + [bool(self.fleets)] * len(harvest)
        )
        extra, weights = (self.sd(values, "observation") * fitted)[:, None], data.drivers.weights[:, None]
        variance = (extra**2 + jnp.log1p(cv**2)) / weights ** (2 if self.absolute_values else 1)
        free = self._catchability(seen, data.observations, variance)
        q = [
            {"free": free[row], "absolute": 1.0, "relative": 1 / capacity}[index.scale]
            for row, index in enumerate(self.indices)
        ]
        expected = jnp.array(q + [1.0] * len(harvest))[:, None] * seen
        is_log = np.array([index.lognormal for index in self.indices] + [True] * len(harvest))[:, None]
        log_value = jnp.log(jnp.where(is_log, value, 1.0))
        sd = jnp.sqrt(jnp.where(is_log, variance, ((cv * value) ** 2 + (extra * expected) ** 2) / weights))
        residual = jnp.where(
            used, jnp.where(is_log, log_value - jnp.log(expected + 1e-100), value - expected) / sd, 0.0
        )
        # The penalty on a catch that is not met stays smooth.
        robust = self.absolute_values & ((np.arange(len(seen)) < count) | bool(self.fleets))[:, None]
        density = jnp.where(
            robust, stats.laplace.logpdf(residual, scale=0.5**0.5), stats.norm.logpdf(residual)
        )
        return Prediction(expected, sd, residual, jnp.where(used, density - jnp.log(sd) - log_value, 0.0))

    def _catchability(self, seen: Array, observations: Observations, variance: Array) -> Array:
        """The likeliest: a weighted mean of the log ratios or, for absolute values, their median."""
        if not self.absolute_values:
            return likeliest_catchability(seen, observations, variance)
        ratios, usable = log_ratios(seen, observations)
        order = jnp.argsort(ratios, axis=1)
        weight = jnp.cumsum(jnp.take_along_axis(usable / jnp.sqrt(variance), order, 1), axis=1)
        # Between the two middle values of an even count all fit equally well, and we take halfway.
        middle = jnp.stack(
            [jnp.argmax(weight >= weight[:, -1:] * half, axis=1) for half in (0.5 - 1e-9, 0.5 + 1e-9)], 1
        )
        return jnp.exp(jnp.take_along_axis(ratios, jnp.take_along_axis(order, middle, 1), 1).mean(axis=1))

    def log_likelihood(self, values: Values, data: Data[Drivers]) -> dict[str, Array]:
        run = self.run(values, data.drivers)
        terms = self.by_series(self._predict(values, data, run))
        terms |= data.pull.term(run.start[-1])
        if data.drivers.initial_penalty is not None:
            excess = jnp.maximum(jnp.log(values["initial_depletion"]), 0.0) / self.sd(values, "observation")
            terms[START] = -data.drivers.initial_penalty * (
                2**0.5 * excess if self.absolute_values else excess**2 / 2
            )
        return terms

    def simulate(self, values: Values, data: Data[Drivers], key: Array) -> Data[Drivers]:
        shape = data.observations.value.shape
        if self.absolute_values:
            errors = 0.5**0.5 * jax.random.laplace(key, shape)
        else:
            errors = jax.random.normal(key, shape)
        catches = len(self.series) - len(self.indices)
        lognormal = [index.lognormal for index in self.indices] + [True] * catches
        exact = np.array([False] * len(self.indices) + [not self.fleets] * catches)[:, None]
        drawn = redraw(data.observations, self.predict(values, data), lognormal, errors, exact)
        return data._replace(observations=drawn)

    def describe(self, values: Values, data: Data[Drivers]) -> Description:
        surplus, start, passage, f, fleet_f = self.run(values, data.drivers)
        capacity, zero = values["carrying_capacity"], jnp.zeros(())
        f_msy = surplus.r / surplus.shape
        estimates = {"r": surplus.r, "f_msy": f_msy, "msy": f_msy * capacity * share_at_msy(surplus.shape)}
        process = Process(
            zero, zero, self.sd(values, "process") if self.process_error else zero, False, False
        )
        return Description(
            Trajectory(f, capacity * start, harvest=capacity * f * passage.mean),
            estimates | {"b0": capacity, "depletion": start[-1]},
            _Outlook(surplus, capacity, passage.end[-1], process),
            fleet_f={name: row for (name, _), row in zip(self.fleets, fleet_f, strict=True)},
        )


@dataclass(frozen=True)
class _Outlook(Outlook):
    surplus: Surplus
    capacity: Array
    state: Array
    process: Process

    def equilibrium(self, f: ArrayLike, spawn_once: ArrayLike = False) -> Equilibrium:
        biomass = self.capacity * self.surplus.equilibrium(f)
        return Equilibrium(ABSENT, ABSENT, ABSENT, biomass, biomass * f)

    def step(self, state: Array, f: Array, deviation: Array) -> tuple[Array, Year]:
        start = state * jnp.exp(deviation)
        passage = self.surplus.year(start, f)
        return passage.end, Year(ABSENT, self.capacity * start, self.capacity * f * passage.mean)
