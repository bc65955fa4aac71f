"""The stocks: their fixed structure, and the arrays that parameter values make of it."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jnp
from sedar.biology.movement import transfer
from sedar.biology.per_recruit import LifeHistory
from sedar.models.catchatage.dynamics import Dynamics
from sedar.models.catchatage.lengths import LengthStructure
from sedar.models.catchatage.selection import Sizes
from sedar.models.common.deviations import Deviations
from sedar.models.common.life import Episode, Life, at_age
from sedar.models.common.sexes import FEMALE, MALE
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


class Biology(NamedTuple):
    """That of one stock and sex, with the values that gave it."""

    values: Values
    life: LifeHistory
    sex: int | None  # None if the sexes are one population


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
    male_life: Life | None = None  # None if the sexes are one population
    male_parameters: tuple[str, ...] = ()  # those for which males have a value of their own, or a ratio
    episodes: tuple[Episode, ...] = ()
    spawners_added: float = 0.0
    has_scale: bool = True  # if not, the unit of weight is the unfished SSB

    @property
    def sex_of_group(self) -> np.ndarray:
        """[g]"""
        platoons = self.lengths.platoons.shape[0] if self.lengths and self.lengths.platoons else 1
        return np.tile(np.arange(2 if self.male_life else 1).repeat(platoons), len(self.stocks))

    @property
    def stock_of_group(self) -> np.ndarray:
        """[g]"""
        return np.arange(len(self.stocks)).repeat(len(self.sex_of_group) // len(self.stocks))

    def with_growth(self, values: Values) -> Values:
        return self.lengths.with_growth(values) if self.lengths else values

    def of_males(self, values: Values) -> Values:
        own = {name: values.get(f"{name}_male", values[name]) for name in self.male_parameters}
        return {**values, **{name: own[name] * values.get(f"{name}_male_ratio", 1.0) for name in own}}

    def biologies(self, values: Values) -> list[Biology]:
        """One for each stock and sex."""
        sexes: list[tuple[int | None, Life, Values]] = [(None, self.life, values)]
        if self.male_life:
            females = replace(self.life, sexes=None)
            sexes = [(FEMALE, females, values), (MALE, self.male_life, self.of_males(values))]
        return [
            Biology(own, life(own), sex)
            for stock in self.stocks
            for sex, life, of_sex in sexes
            for own in [stock.values(self.with_growth(of_sex))]
        ]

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

    def sizes(self, biologies: list[Biology], times: Floats, caught: bool = False) -> Sizes:
        """At these fractions of the year. Fish that fleets catch may have their own table of weights."""
        values, first, _ = biologies[0]
        ages = first.ages[None] + np.array(times)[:, None]
        length = self.for_platoons([each.life.growth.length(ages) for each in biologies], axis=1)
        weight = self.for_platoons([each.life.growth.weight(ages) for each in biologies], axis=1)
        if table := self.life.catch_weights if caught else self.life.weights:
            weight = jnp.broadcast_to(table(values), weight.shape)
        sd = max(self.length_cv, 1e-6) * length
        sizes = Sizes(first.ages, length, sd, weight, self.sex_of_group, self.lengths)
        if (lengths := self.lengths) is None:
            return sizes
        key = jnp.stack(
            [jnp.concatenate([lengths.key(*each[:2], time) for each in biologies]) for time in times]
        )
        if table:
            return sizes._replace(key=key)
        class_weight = self.for_platoons([lengths.weights(each.life.growth) for each in biologies])
        weight = jnp.einsum("sgal,gl->sga", key, class_weight)
        return sizes._replace(weight=weight, key=key, class_weight=class_weight)

    def dynamics(self, values: Values, biologies: list[Biology]) -> Dynamics:
        count = len(self.stocks)
        parents = np.zeros((count, count, len(self.habitats)))
        sexes = len(biologies) // count
        born, changing = self._sexes(biologies[0])
        transfers = []
        settling = []
        for x, stock in enumerate(self.stocks):
            attraction = jnp.array([values.get(f"attraction{stock.suffix}_{h}", 1.0) for h in self.habitats])
            shares = attraction if stock.settling is None else stock.settling(values)
            settling.append(born[:, None] * (shares / shares.sum())[None])
            for each in biologies[x * sexes : (x + 1) * sexes]:
                transfers.append(self._transfer(values, stock, each.life, attraction))
            if stock.spawning_habitat is None:
                parents[x, x, :] = 1
            else:
                parents[x, :, stock.spawning_habitat] = 1
        m = (
            self.for_platoons([each.life.natural_mortality for each in biologies])[None, :, None]
            / self.seasons
        )
        return Dynamics(
            natural_mortality=jnp.broadcast_to(
                m, (self.seasons, m.shape[1], len(self.habitats), m.shape[-1])
            ),
            eggs=self.female_share * jnp.concatenate([self._eggs(each) for each in biologies]),
            transfer=jnp.einsum("sgajh->sgjha", self.for_platoons(transfers, axis=1)),
            settling=jnp.concatenate(settling),
            parents=parents,
            spawning_time=self.life.spawning_time,
            plus_group=self.plus_group,
            lag=self.lag,
            curve=self.curve,
            r0=jnp.array([values[f"r0{stock.suffix}"] for stock in self.stocks]),
            alpha=jnp.array([alpha_of(values, self.curve, stock.suffix) for stock in self.stocks]),
            changing=None if changing is None else changing[self.sex_of_group],
        )

    def adults(self, biologies: list[Biology]) -> Array:
        """[g, sex, a]: the shares of a group's fish that are mature females, and mature males."""
        return jnp.concatenate([self._of_adults(each, in_ssb=False) for each in biologies])

    def at_age(self, values: Values, life: LifeHistory) -> dict[str, Array]:
        """The schedules that a report shows. Maturity by length is its mean over the lengths of each age."""
        schedules = at_age(life)
        if self.lengths and "length_at_maturity" in values:
            key = self.lengths.key(values, life, self.life.spawning_time)
            by_class, _ = self.lengths.spawning_by_class(values, life.growth)
            # mature[a] = Σ share of the platoon × share of its age in the class × maturity of the class
            mature = jnp.einsum("g,gal,l->a", self.lengths.platoon_shares(values), key, by_class)
            schedules["maturity_at_age"] = (life.maturity > 0) * mature
        return schedules

    def generation_time(self, values: Values, unfished_spawners: Array) -> Array:
        """The mean age of unfished spawners, weighted by what each adds to the SSB of all the stocks [x]."""
        each = [self._generation_time(stock.values(self.with_growth(values))) for stock in self.stocks]
        return jnp.stack(each) @ (unfished_spawners / unfished_spawners.sum())

    def _generation_time(self, values: Values) -> Array:
        life = self.life(values)
        eggs = life.eggs.values
        if self.lengths and self.lengths.spawning:
            eggs = self.lengths.platoon_shares(values) @ self._eggs(Biology(values, life, None))
        if self.plus_group:
            return life._replace(eggs=life.eggs._replace(values=eggs)).generation_time()
        # No fish outlives the last age, so  T = Σ age × survivors × eggs / Σ survivors × eggs
        mortality = life.natural_mortality
        survivors = jnp.exp(mortality - jnp.cumsum(mortality)) * life.unfished_fate().survival_to_spawning
        return life.ages @ (survivors * eggs) / (survivors @ eggs)

    def for_platoons(self, by_biology: list[Array], axis: int = 0) -> Array:
        """Stacks them as groups: every platoon has the value of its stock and sex."""
        platoons = len(self.sex_of_group) // len(by_biology)
        return jnp.stack([each for each in by_biology for _ in range(platoons)], axis=axis)

    def _sexes(self, females: Biology) -> tuple[Array, Array | None]:
        """The share of a stock's recruits in each of its groups, and any chance [sex, a] of a change."""
        values, life, _ = females
        platoons = self.lengths.platoon_shares(values) if self.lengths else jnp.ones(1)
        if not (self.male_life and (ratio := self.life.sexes)):
            return platoons, None
        ages_and_lengths = life.ages, life.growth.length(life.ages + self.life.spawning_time)
        female = ratio.female(values, *ages_and_lengths)[0]
        changes = ratio.changes_to or ratio.is_stated
        changing = jnp.stack(ratio.chances(values, *ages_and_lengths)) if changes else None
        return jnp.concatenate([female * platoons, (1 - female) * platoons]), changing

    def _eggs(self, biology: Biology) -> Array:
        """[platoon, a]: what one fish adds to the SSB."""
        by_sex = self._of_adults(biology, in_ssb=True)
        sexes = self.life.sexes
        return jnp.einsum("e,gea->ga", np.array(sexes.weights), by_sex) if sexes else by_sex[:, FEMALE]

    def _of_adults(self, biology: Biology, in_ssb: bool) -> Array:
        """[platoon, sex, a]: the share that are adults of each sex or, `in_ssb`, that times their output.

        In a model by length it is the mean over classes. Where `stock.maturity` is 0, no female spawns.
        """
        values, life, sex = biology
        ratio = self.life.sexes
        time = self.life.spawning_time
        length = life.growth.length(life.ages + time)
        mature = life.maturity[:, None]  # From here on each is [a, l], with one class if none is needed.
        fecundity = self.life.fecundity
        lengths = self.lengths
        if lengths and (lengths.spawning or (lengths.platoons and not fecundity)):
            key = lengths.key(values, life, time)
            by_class, output = (each[None] for each in lengths.spawning_by_class(values, life.growth))
            mature = (mature > 0) * by_class if "length_at_maturity" in values else mature
        else:
            key = jnp.ones((len(self.sex_of_group) // len(self.stocks) // (2 if self.male_life else 1), 1, 1))
            lengths = None
            output = (fecundity(values) if fecundity else life.growth.weight(life.ages + time))[:, None]
        if ratio is None or sex is not None:
            female = jnp.full((1, 1), float(sex != MALE))
        elif ratio.by_length and lengths:
            female = ratio.female_at_length(values, jnp.array(lengths.middles))[None]
        else:
            female = ratio.female(values, life.ages, length)[:, None]
        males = (
            ratio.mature_males(values, life.ages, mature.T).T.reshape(len(mature), -1) if ratio else mature
        )
        weighed = key * (output if in_ssb else jnp.ones((1, 1)))[None]
        shares = female * mature, (1 - female) * males
        return jnp.stack([(weighed * share[None]).sum(axis=-1) for share in shares], axis=1)

    def _transfer(self, values: Values, stock: Substock, life: LifeHistory, attraction: Array) -> Array:
        """[s, a, j, h], at a velocity of diffusion × (mid-year length / L∞) ^ diffusion_exponent."""
        multipliers = jnp.einsum("hs,ha->sah", stock.by_season(values), stock.by_age(values))
        size = life.growth.length(life.ages + 0.5) / life.growth.linf
        velocity = values.get(f"diffusion{stock.suffix}", 0.0) * size ** values.get("diffusion_exponent", 0.0)
        return transfer(attraction[None, None] * multipliers, self.distances(values), velocity[None])
