"""The equations: dN/dt = R - Z N, with F the sum of each fleet's catchability times its effort.

All fish weigh the same, so N and R are held in the unit of the catch.
"""

from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

from sedar.biology.arrays import Array, ArrayLike, jax, jnp
from sedar.biology.continuous import Lifetime
from sedar.models import protocol
from sedar.models.common.deviations import Deviations
from sedar.models.common.extra_cv import extra_cvs
from sedar.models.common.lifetime import LifeByLength, at_age
from sedar.models.common.surveys import compare, likeliest_catchability, redraw
from sedar.models.protocol import OF_RECRUITMENT, Data, Prediction, Process, Question, Values


def one_year(start: Array, recruits: Array, z: Array) -> tuple[Array, Array]:
    """The stock at the year's end, and its mean over the year."""
    level = recruits / z
    return level + (start - level) * jnp.exp(-z), level + (start - level) * -jnp.expm1(-z) / z


class FishableHistory(NamedTuple):
    fleet_f: Array  # [fleet, year]
    recruits: Array  # [year]
    mean: Array  # [year]
    end: Array


@dataclass(frozen=True)
class Synthesis(protocol.Model):
    series: tuple[str, ...]  # the indices, then each fleet's catch
    lognormal: tuple[bool, ...]  # [series]
    fleets: tuple[tuple[str, str], ...]  # names, and the parameters of their mean F
    life: LifeByLength
    ages: range
    recruitment_deviations: Deviations
    benchmarks: ClassVar[tuple[str, ...]] = ("spr", "slope")

    def run(self, values: Values, effort: Array) -> FishableHistory:
        fleet_f = jnp.array([values[key] for _, key in self.fleets])[:, None] * effort
        z = values["m"] + fleet_f.sum(axis=0)
        recruits = values["recruitment"] * jnp.exp(self.recruitment_deviations(values))
        start = values.get("initial_ratio", 1.0) * values["recruitment"] / z[0]
        end, mean = jax.lax.scan(lambda stock, year: one_year(stock, *year), start, (recruits, z))
        return FishableHistory(fleet_f, recruits, mean, end)

    @property
    def answers(self) -> frozenset[Question]:
        return OF_RECRUITMENT

    def predict(self, values: Values, data: Data[Array]) -> Prediction:
        run, count = self.run(values, data.drivers), len(self.series) - len(self.fleets)
        indices, seen = data.observations.rows(0, count), jnp.tile(run.mean, (count, 1))
        of_indices = extra_cvs(self.series[:count], values)
        variance = jnp.log1p(indices.cv**2) + jnp.log1p(of_indices**2)[:, None]
        q = likeliest_catchability(seen, indices, variance)
        extra_cv = jnp.append(of_indices, extra_cvs(self.series[count:], values, "catch_cv"))
        expected = jnp.vstack([q[:, None] * seen, run.fleet_f * run.mean[None]])
        return compare(data.observations, expected, self.lognormal, extra_cv, [False] * len(self.series))

    def log_likelihood(self, values: Values, data: Data[Array]) -> dict[str, Array]:
        f = self.run(values, data.drivers).fleet_f[:, -1].sum()
        return self.by_series(self.predict(values, data)) | data.pull.term(f)

    def simulate(self, values: Values, data: Data[Array], key: Array) -> Data[Array]:
        errors = jax.random.normal(key, data.observations.value.shape)
        drawn = redraw(data.observations, self.predict(values, data), self.lognormal, errors)
        return data._replace(observations=drawn)

    def describe(self, values: Values, data: Data[Array]) -> protocol.Description:
        (fleet_f, recruits, mean, end), life = self.run(values, data.drivers), self.life(values)
        return protocol.Description(
            protocol.Trajectory(fleet_f.sum(axis=0), mean, recruits, harvest=fleet_f.sum(axis=0) * mean),
            {"natural_mortality": life.m, "generation_time": life.generation_time()},
            _Outlook(life, values["recruitment"], end, self.recruitment_deviations.process(values)),
            at_age(life, self.ages),
            fleet_f={name: row for (name, _), row in zip(self.fleets, fleet_f, strict=True)},
            recruitment_deviations=self.recruitment_deviations(values),
        )


@dataclass(frozen=True)
class _Outlook(protocol.Outlook):
    life: Lifetime
    recruitment: Array
    state: Array
    process: Process

    def equilibrium(self, f: ArrayLike, spawn_once: ArrayLike = False) -> protocol.Equilibrium:
        """The model has no growth, so SPR and yield per recruit come from the life history."""
        stock = self.recruitment / (self.life.m + f)
        return protocol.Equilibrium(
            self.life.spr(f), self.life.yield_per_recruit(f), self.recruitment, stock, stock * f
        )

    def step(self, state: Array, f: Array, deviation: Array) -> tuple[Array, protocol.Year]:
        recruits = self.recruitment * jnp.exp(deviation)
        end, mean = one_year(state, recruits, self.life.m + f)
        return end, protocol.Year(recruits, mean, f * mean)

    def held_at(self, level: Array) -> "_Outlook":
        return replace(self, recruitment=level[0])
