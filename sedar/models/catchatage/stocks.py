"""The stocks: their fixed structure, and the arrays that parameter values make of it."""

from dataclasses import dataclass

import numpy as np

from sedar.biology.arrays import Array, jnp
from sedar.biology.movement import transfer
from sedar.biology.per_recruit import LifeHistory
from sedar.models.catchatage.dynamics import Dynamics
from sedar.models.catchatage.lengths import Lengths
from sedar.models.catchatage.selection import Sizes
from sedar.models.common.deviations import Deviations
from sedar.models.common.life import Life
from sedar.models.common.steepness import alpha_of
from sedar.models.protocol import Values
from sedar.runtime.tables import Tabled

Floats = tuple[float, ...]


@dataclass(frozen=True)
class Stock:
    name: str
    suffix: str  # of its parameters' names
    settling: Tabled | None  # [h]; None: by attraction
    by_season: Tabled  # [h, s]
    by_age: Tabled  # [h, a]
    ratios: Tabled  # of m, linf and k
    spawning_habitat: int | None
    deviations: Deviations


@dataclass(frozen=True)
class Stocks:
    stocks: tuple[Stock, ...]
    life: Life
    habitats: tuple[str, ...]  # as in parameters' names
    distances: Tabled  # [h, h]
    seasons: int
    curve: str
    plus_group: bool
    female_share: float
    length_cv: float
    lengths: Lengths | None
    lag: int  # years from spawning to recruitment
    starts_with_r0: bool  # whatever the F before the first year

    def with_growth(self, values: Values) -> Values:
        return self.lengths.with_growth(values) if self.lengths else values

    def lives(self, values: Values) -> list[LifeHistory]:
        values = self.with_growth(values)
        return [
            self.life(
                {
                    **values,
                    **{
                        key: values[key] * ratio
                        for key, ratio in zip(("m", "linf", "k"), stock.ratios(values), strict=True)
                    },
                }
            )
            for stock in self.stocks
        ]

    def sizes(self, values: Values, lives: list[LifeHistory], times: Floats, caught: bool = False) -> Sizes:
        """At these fractions of the year. Fish that fleets catch may have their own table of weights."""
        ages = lives[0].ages[None] + np.array(times)[:, None]
        length, weight = (
            jnp.stack([getattr(life.growth, name)(ages) for life in lives], axis=1)
            for name in ("length", "weight")
        )
        if table := self.life.catch_weights if caught else self.life.weights:
            weight = jnp.broadcast_to(table(values), weight.shape)
        sizes = Sizes(length, max(self.length_cv, 1e-6) * length, weight)
        if (lengths := self.lengths) is None:
            return sizes
        key = jnp.array([[lengths.key(values, life, time) for life in lives] for time in times])
        if table:
            return sizes._replace(lengths=lengths, key=key)
        by_class = lengths.weights(lives[0].growth)
        return sizes._replace(weight=key @ by_class, lengths=lengths, key=key, class_weight=by_class)

    def eggs(self, values: Values, life: LifeHistory) -> Array:
        return self.lengths.eggs(values, life, self.life.spawning_time) if self.lengths else life.eggs.values

    def dynamics(self, values: Values, lives: list[LifeHistory]) -> Dynamics:
        moves, settling = [], []
        for stock, life in zip(self.stocks, lives, strict=True):
            attraction = jnp.array(
                [values.get(f"attraction{stock.suffix}_{name}", 1.0) for name in self.habitats]
            )
            varied = stock.by_season(values).T[:, None] * stock.by_age(values).T[None]  # [s, a, h]
            size = life.growth.length(life.ages + 0.5) / life.growth.linf
            velocity = values.get(f"diffusion{stock.suffix}", 0.0) * size ** values.get(
                "diffusion_exponent", 0.0
            )
            moves.append(transfer(attraction[None, None] * varied, self.distances(values), velocity[None]))
            shares = attraction if stock.settling is None else stock.settling(values)
            settling.append(shares / shares.sum())
        count = len(self.stocks)
        parents = np.zeros((count, count, len(self.habitats)))
        for x, stock in enumerate(self.stocks):
            parents[
                (x, x) if stock.spawning_habitat is None else (x, slice(None), stock.spawning_habitat)
            ] = 1
        return Dynamics(
            natural_mortality=jnp.stack([life.natural_mortality for life in lives]),
            eggs=self.female_share * jnp.stack([self.eggs(values, life) for life in lives]),
            transfer=jnp.moveaxis(jnp.stack(moves, axis=1), 2, -1),
            settling=jnp.stack(settling),
            parents=parents,
            spawning_time=self.life.spawning_time,
            plus_group=self.plus_group,
            lag=self.lag,
            curve=self.curve,
            r0=jnp.array([values[f"r0{stock.suffix}"] for stock in self.stocks]),
            alpha=jnp.array([alpha_of(values, self.curve, stock.suffix) for stock in self.stocks]),
        )
