"""The equations. Recruitment is constant, so relative biomass in equilibrium is the SPR."""

import math
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, ArrayLike, jax, jnp
from sedar.biology.continuous import Lifetime, Unfished
from sedar.models import protocol
from sedar.models.common.lifetime import LifeByLength, at_age
from sedar.models.common.surveys import compare_with_sd, redraw
from sedar.models.protocol import ABSENT, Data, Prediction, Process, Values


def mean_length(life: Lifetime, z: Any, lifespan: bool) -> Array:
    """In equilibrium. With a `lifespan` it is Ehrhardt and Ault's, and else Beverton and Holt's."""
    growth = life.growth
    to_grow = growth.linf - life.first_capture
    share = z / (z + growth.k)
    if lifespan:
        years = life.max_age - growth.t0 + jnp.log(to_grow / growth.linf) / growth.k
        share *= jnp.expm1(-(z + growth.k) * years) / jnp.expm1(-z * years)
    return growth.linf - to_grow * share


def changing_mean_length(life: Lifetime, z: Array, changes: Array, year: Array) -> Array:
    """Gedamke and Hoenig's, for Z [period] that steps at the dates `changes`, both in order of time."""
    k, z = life.growth.k, z[::-1]
    since = jnp.append(
        0.0, jnp.maximum(year - changes[::-1], 0.0)
    )  # the end of each period, the latest first
    spans = jnp.diff(since)

    def integral(rate: Array) -> Array:
        reached = jnp.exp(-jnp.append(0.0, jnp.cumsum(rate[:-1] * spans)))
        return (reached * jnp.append(-jnp.expm1(-rate[:-1] * spans), 1.0) / rate).sum()

    return life.growth.linf - (life.growth.linf - life.first_capture) * integral(z + k) / integral(z)


@dataclass(frozen=True)
class MeanLengthModel(protocol.Model):
    series: tuple[str, ...]
    life: LifeByLength
    method: str
    years: range
    ages: range
    measured: tuple[int, ...]  # positions of the years with their own Z; none if Z has periods
    periods: int
    female: tuple[float, float] | None
    eggs_exponent: float | None
    benchmarks: ClassVar[tuple[str, ...]] = ("spr", "slope")

    def steps(self, values: Values) -> tuple[Array, Array]:
        z = jnp.array([values[f"z_{period + 1}"] for period in range(self.periods)])
        return z, jnp.sort(jnp.array([values[f"change_{period}"] for period in range(1, self.periods)]))

    def total_mortality(self, values: Values, data: Data[Array]) -> Array:
        """[year]. A year without lengths keeps the Z of the last that had some."""
        if self.periods:
            z, changes = self.steps(values)
            return z[0] + jnp.clip(np.array(self.years)[:, None] + 1 - changes[None], 0, 1) @ jnp.diff(z)
        seen = self._seen(data)
        latest = jax.lax.cummax(jnp.where(seen, np.arange(len(seen)), jnp.argmax(seen)))
        return values["annual_z"][latest][
            np.maximum(np.searchsorted(self.measured, np.arange(len(self.years)), "right") - 1, 0)
        ]

    def _seen(self, data: Data[Array]) -> Array:
        return data.observations.used.any(axis=0)[np.array(self.measured)]

    def predict(self, values: Values, data: Data[Array]) -> Prediction:
        life, (value, cv, _) = self.life(values), data.observations
        variance = (cv * value) ** 2
        if self.periods:
            mean = jax.vmap(changing_mean_length, (None, None, None, 0))(
                life, *self.steps(values), jnp.array(self.years)
            )
            variance += values["length_sd"] ** 2 * data.drivers
        else:
            mean = mean_length(life, self.total_mortality(values, data), self.method == "ehrhardt_ault")
        expected = jnp.broadcast_to(mean, value.shape)
        return compare_with_sd(data.observations, expected, [False] * len(self.series), jnp.sqrt(variance))

    def log_likelihood(self, values: Values, data: Data[Array]) -> dict[str, Array]:
        terms = self.by_series(self.predict(values, data))
        if not self.periods:
            # When a source is masked, the Z of a year that only it had bears on nothing, and needs a peak.
            unseen = ~self._seen(data)
            terms[self.series[0]] -= 0.5 * (unseen * jnp.log(values["annual_z"]) ** 2).sum()
        return terms

    def simulate(self, values: Values, data: Data[Array], key: Array) -> Data[Array]:
        errors = jax.random.normal(key, data.observations.value.shape)
        drawn = redraw(data.observations, self.predict(values, data), [False] * len(self.series), errors)
        return data._replace(observations=drawn)

    def describe(self, values: Values, data: Data[Array]) -> protocol.Description:
        life, z = self.life(values), self.total_mortality(values, data)
        f, memory = jnp.maximum(z - life.m, 0.0), math.ceil(life.max_age)
        before = jnp.full(memory, jnp.maximum(values["z_1"] - life.m, 0.0) if self.periods else f[-1])
        fish = life.without_fishing(life.spawners()), life.unfished(life.first_capture)
        outlook = _Outlook(life, fish, life.ssb(0.0), _State.of(fish, before), Process.none())
        if self.periods:
            end, years = jax.lax.scan(lambda past, f: outlook.step(past, f, f), outlook.state, f)
            ssb, harvest = years.ssb, years.harvest
            outlook = replace(outlook, state=end)
        else:
            *_, ssb, harvest = jax.vmap(outlook.equilibrium)(f)
        estimates = {
            "natural_mortality": life.m,
            "z_current": z[-1],
            "generation_time": life.generation_time(),
            "female_spr": life.female_spr(f[-1], self.female, self.eggs_exponent),
        }
        return protocol.Description(
            protocol.Trajectory(f, ssb, harvest=harvest, total_mortality=z),
            estimates,
            outlook,
            at_age(life, self.ages),
        )


class _State(NamedTuple):
    past: Array  # F in past years, the latest first
    spawners: Array
    vulnerable: Array

    @classmethod
    def of(cls, fish: tuple[Unfished, Unfished], past: Array) -> "_State":
        return cls(past, fish[0].after(past), fish[1].after(past))


@dataclass(frozen=True)
class _Outlook(protocol.Outlook):
    life: Lifetime
    fish: tuple[Unfished, Unfished]  # the mature and the vulnerable
    unfished_spawners: Array
    state: _State
    process: Process

    def equilibrium(self, f: ArrayLike, spawn_once: ArrayLike = False) -> protocol.Equilibrium:
        spr, harvest = self.life.spr(f), self.life.yield_per_recruit(f)
        return protocol.Equilibrium(spr, harvest, ABSENT, spr, harvest)

    def step(self, state: _State, f: Array, deviation: Array) -> tuple[_State, protocol.Year]:
        """Biomass is the mean of that at the year's start and at its end."""
        end = _State.of(self.fish, jnp.append(f, state.past[:-1]))
        ssb, vulnerable = (state.spawners + end.spawners) / 2, (state.vulnerable + end.vulnerable) / 2
        return end, protocol.Year(ABSENT, ssb / self.unfished_spawners, f * vulnerable)
