"""Each year's lengths are a multinomial sample from the equilibrium at that year's F."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp
from sedar.biology.growth import Growth
from sedar.biology.sexes import SpawnersByLength
from sedar.models.common.compositions import log_multinomial, mean_class, redraw_counts
from sedar.models.lbspr.classes import PACKAGE_GROUPS
from sedar.models.lbspr.groups import Fishery, Groups, Ogive
from sedar.models.lbspr.outlook import GroupOutlook
from sedar.models.protocol import Data, Description, Model, Prediction, Trajectory, Values

_LEAST_SHARE = 1e-6  # keeps a fish longer than any group grows from being impossible


class Samples(NamedTuple):
    edges: Any  # [class + 1], of the model's classes, from 0
    pooling: Any  # [class, sampled class]: 1 where the first lies in the second
    middles: Any  # [sampled class]
    fish: Any  # [measured year, sampled class]


@dataclass(frozen=True)
class LengthBasedSpr(Model):
    series: tuple[str, ...]
    years: range
    ages: range
    measured: tuple[int, ...]  # positions of the years with lengths
    cv: float
    kilograms: float  # in the stock's unit of weight
    eggs_exponent: float | None
    lifespan: int
    group_count: int = PACKAGE_GROUPS
    joined: int = 1  # how many of the data's classes make one that is fitted
    sexes: SpawnersByLength | None = None
    benchmarks: ClassVar[tuple[str, ...]] = ("spr", "slope")

    def groups(self, values: Values, samples: Samples) -> Groups:
        coefficient, exponent = values["weight_coefficient"] * self.kilograms, values["weight_exponent"]
        return Groups(
            samples.edges,
            Growth(values["linf"], values["k"], values["t0"], coefficient, exponent),
            values["m_over_k"] * values["k"],
            self.cv,
            Ogive(values["maturity_length"], values["maturity_width"]),
            self.eggs_exponent or exponent,
            self.group_count,
            self.joined,
            self.sexes,
        )

    def fishing(self, values: Values) -> tuple[Array, Ogive]:
        """F and selectivity, each [measured year]."""
        f = values["f_over_m"] * values["m_over_k"] * values["k"]
        return f, Ogive(*(jnp.broadcast_to(values[f"selection_{key}"], f.shape) for key in Ogive._fields))

    def by_year(self, function: Callable[[Fishery, Array], Any], values: Values, samples: Samples) -> Any:
        """For each measured year's selectivity and F. Years that share a selectivity share its sums."""
        selectivity = Ogive(*(jnp.asarray(values[f"selection_{key}"]) for key in Ogive._fields))
        axes = jax.tree.map(lambda each: 0 if each.ndim else None, selectivity)
        groups = self.groups(values, samples)
        each_year = jax.vmap(lambda curve, f: function(groups.under(curve), f), (axes, 0))
        return each_year(selectivity, self.fishing(values)[0])

    def shares(self, values: Values, samples: Samples) -> Array:
        """[measured year, sampled class]."""
        return self.by_year(Fishery.caught, values, samples) @ samples.pooling

    def predict(self, values: Values, data: Data[Samples]) -> Prediction:
        """The density is that of all the counts, while the residual is that of the mean length."""
        samples, (value, _, used) = data.drivers, data.observations
        shares, size = self.shares(values, samples), samples.fish.sum(axis=1)
        mean = shares @ samples.middles
        sd = jnp.sqrt(((shares * (samples.middles[None] - mean[:, None]) ** 2).sum(axis=1) + 1e-12) / size)
        log_density = log_multinomial(samples.fish, shares + _LEAST_SHARE)
        mean, sd, log_density = (each[None, self._latest] for each in (mean, sd, log_density))
        return Prediction(
            mean, sd, jnp.where(used, (value - mean) / sd, 0.0), jnp.where(used, log_density, 0)
        )

    @property
    def _latest(self) -> np.ndarray:
        """For each year, which of the measured years it repeats."""
        return np.maximum(np.searchsorted(self.measured, np.arange(len(self.years)), "right") - 1, 0)

    def log_likelihood(self, values: Values, data: Data[Samples]) -> dict[str, Array]:
        return self.by_series(self.predict(values, data))

    def simulate(self, values: Values, data: Data[Samples], key: Array) -> Data[Samples]:
        samples = data.drivers
        value, _, used = data.observations
        drawn = redraw_counts(samples.fish, self.shares(values, samples), key)
        fish = jnp.where(used[0, np.array(self.measured), None], drawn, samples.fish)
        means = jnp.where(used, mean_class(fish, samples.middles)[None, self._latest], value)
        observations = data.observations._replace(value=means)
        return data._replace(observations=observations, drivers=samples._replace(fish=fish))

    def describe(self, values: Values, data: Data[Samples]) -> Description:
        groups, (f, selectivity) = self.groups(values, data.drivers), self.fishing(values)
        last = Ogive(selectivity.length[-1], selectivity.width[-1])
        outlook = GroupOutlook.of(groups, last, f, self.lifespan)
        if any(jnp.ndim(values[f"selection_{key}"]) for key in Ogive._fields):
            eggs, vulnerable = self.by_year(Fishery.per_recruit, values, data.drivers)
        else:
            eggs, vulnerable = jax.vmap(outlook.settled.at, out_axes=1)(f)
        spr, middle = (eggs / outlook.unfished_eggs)[self._latest], jnp.array(self.ages) + 0.5
        length = groups.growth.length(middle)
        return Description(
            Trajectory(f[self._latest], spr, harvest=(f * vulnerable)[self._latest]),
            {
                "natural_mortality": groups.m,
                "generation_time": outlook.generation_time(),
                "depletion": spr[-1],
            },
            outlook,
            {
                "length_at_age": length,
                "weight_at_age": groups.growth.weight(middle),
                "maturity_at_age": groups.maturity.at(length),
            },
            {self.series[0]: last.at(length)},
        )
