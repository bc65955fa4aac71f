"""The stocks: their fixed structure, and the arrays that parameter values make of it."""

from dataclasses import dataclass

import numpy as np

from sedar.biology.arrays import Array, jnp
from sedar.biology.movement import transfer
from sedar.biology.per_recruit import LifeHistory
from sedar.models.catchatage.dynamics import Dynamics
from sedar.models.catchatage.lengths import LengthStructure
from sedar.models.catchatage.selection import Sizes
from sedar.models.common.deviations import Deviations
from sedar.models.common.life import Life
from sedar.models.common.steepness import alpha_of
from sedar.models.protocol import Process, Values
from sedar.runtime.tables import Tabled

Floats = tuple[float, ...]


@dataclass(frozen=True)
class Substock:
    name: str
    suffix: str  # of its parameters' names
    settling: Tabled | None  # [h]; without it, recruits settle in proportion to attraction
    by_season: Tabled  # [h, s]: multipliers of attraction
    by_age: Tabled  # [h, a]: likewise
    ratios: Tabled  # multipliers of m, linf and k
    spawning_habitat: int | None
    deviations: Deviations  # of recruitment

    def values(self, values: Values) -> Values:
        ratios = zip(("m", "linf", "k"), self.ratios(values), strict=True)
        return {**values, **{name: values[name] * ratio for name, ratio in ratios}}


@dataclass(frozen=True)
class Stocks:
    stocks: tuple[Substock, ...]
    life: Life
    habitats: tuple[str, ...]  # as in parameters' names
    distances: Tabled  # [j, h]
    seasons: int
    curve: str
    plus_group: bool
    female_share: float
    length_cv: float
    lengths: LengthStructure | None
    lag: int  # years from spawning to recruitment
    starts_with_r0: bool  # whatever the F before the first year

    def with_growth(self, values: Values) -> Values:
        return self.lengths.with_growth(values) if self.lengths else values

    def lives(self, values: Values) -> list[LifeHistory]:
        values = self.with_growth(values)
        return [self.life(stock.values(values)) for stock in self.stocks]

    def recruitment_multipliers(self, values: Values) -> Array:
        """[y, x]: exp(deviation), by which recruitment differs from its curve."""
        return jnp.exp(jnp.stack([stock.deviations(values) for stock in self.stocks], axis=1))

    def recruitment_process(self, values: Values) -> Process:
        processes = [stock.deviations.process(values) for stock in self.stocks]
        return Process(
            last=jnp.stack([process.last for process in processes]),
            rho=jnp.stack([process.rho for process in processes]),
            sd=jnp.stack([process.sd for process in processes]),
            bias_corrected=processes[0].bias_corrected,
        )

    def sizes(self, values: Values, lives: list[LifeHistory], times: Floats, caught: bool = False) -> Sizes:
        """At these fractions of the year. Fish that fleets catch may have their own table of weights."""
        ages = lives[0].ages[None] + np.array(times)[:, None]
        length = jnp.stack([life.growth.length(ages) for life in lives], axis=1)
        weight = jnp.stack([life.growth.weight(ages) for life in lives], axis=1)
        if table := self.life.catch_weights if caught else self.life.weights:
            weight = jnp.broadcast_to(table(values), weight.shape)
        sizes = Sizes(lives[0].ages, length, max(self.length_cv, 1e-6) * length, weight, self.lengths)
        if self.lengths is None:
            return sizes
        key = jnp.array([[self.lengths.key(values, life, time) for life in lives] for time in times])
        if table:
            return sizes._replace(key=key)
        class_weight = self.lengths.weights(lives[0].growth)
        return sizes._replace(weight=key @ class_weight, key=key, class_weight=class_weight)

    def dynamics(self, values: Values, lives: list[LifeHistory]) -> Dynamics:
        count = len(self.stocks)
        parents = np.zeros((count, count, len(self.habitats)))
        transfers = []
        settling = []
        for x, (stock, life) in enumerate(zip(self.stocks, lives, strict=True)):
            attraction = jnp.array([values.get(f"attraction{stock.suffix}_{h}", 1.0) for h in self.habitats])
            transfers.append(self._transfer(values, stock, life, attraction))
            shares = attraction if stock.settling is None else stock.settling(values)
            settling.append(shares / shares.sum())
            if stock.spawning_habitat is None:
                parents[x, x, :] = 1
            else:
                parents[x, :, stock.spawning_habitat] = 1
        m = jnp.stack([life.natural_mortality for life in lives])[None, :, None] / self.seasons
        return Dynamics(
            natural_mortality=jnp.broadcast_to(m, (self.seasons, count, len(self.habitats), m.shape[-1])),
            eggs=self.female_share * jnp.stack([self._eggs(values, life) for life in lives]),
            transfer=jnp.einsum("sxajh->sxjha", jnp.stack(transfers, axis=1)),
            settling=jnp.stack(settling),
            parents=parents,
            spawning_time=self.life.spawning_time,
            plus_group=self.plus_group,
            lag=self.lag,
            curve=self.curve,
            r0=jnp.array([values[f"r0{stock.suffix}"] for stock in self.stocks]),
            alpha=jnp.array([alpha_of(values, self.curve, stock.suffix) for stock in self.stocks]),
        )

    def _eggs(self, values: Values, life: LifeHistory) -> Array:
        return self.lengths.eggs(values, life, self.life.spawning_time) if self.lengths else life.eggs.values

    def _transfer(self, values: Values, stock: Substock, life: LifeHistory, attraction: Array) -> Array:
        """[s, a, j, h], at a velocity of diffusion × (mid-year length / L∞) ^ diffusion_exponent."""
        multipliers = jnp.einsum("hs,ha->sah", stock.by_season(values), stock.by_age(values))
        size = life.growth.length(life.ages + 0.5) / life.growth.linf
        velocity = values.get(f"diffusion{stock.suffix}", 0.0) * size ** values.get("diffusion_exponent", 0.0)
        return transfer(attraction[None, None] * multipliers, self.distances(values), velocity[None])
