"""Equilibria and the future: the directed fleets scale together, and bycatch stays fixed."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import Array, ArrayLike, jax, jnp
from sedar.models.catchatage.dynamics import FishingGear, StockState
from sedar.models.catchatage.history import FisherySystem
from sedar.models.catchatage.sectors import efforts_for
from sedar.models.protocol import AtAge, Equilibrium, FleetRules, Outlook, Process, Sectors, Year


class DeathRates(NamedTuple):
    """Rates of death by fishing, in fish or in kg, each [s, g, h, a]."""

    bycatch: Array
    landed: Array  # by the directed fleets at F = 1
    discarded: Array  # likewise

    @classmethod
    def of(cls, gear: FishingGear, directed: Array, bycatch: Array, in_weight: bool) -> "DeathRates":
        """From the fleets' rates [f]."""
        landed = gear.catching("landed", in_weight)
        dying = gear.catching("dead", in_weight)
        return cls(
            bycatch=jnp.einsum("f,fsgha->sgha", bycatch, landed + dying),
            landed=jnp.einsum("f,fsgha->sgha", directed, landed),
            discarded=jnp.einsum("f,fsgha->sgha", directed, dying),
        )


class Deaths(NamedTuple):
    """They are summed over the fleets once, and not in every projected year."""

    in_fish: DeathRates
    in_kg: DeathRates

    @classmethod
    def of(cls, gear: FishingGear, directed: Array, bycatch: Array) -> "Deaths":
        return cls(*(DeathRates.of(gear, directed, bycatch, in_weight) for in_weight in (False, True)))


@dataclass(frozen=True)
class FisheryOutlook(Outlook):
    system: FisherySystem
    gear: FishingGear  # by fleet
    directed: Array  # [f]: the rates that make F = 1
    bycatch: Array  # [f]
    counted: np.ndarray  # [x]: 1 for the stocks that it reports on
    state: StockState
    process: Process
    deaths: Deaths = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "deaths", Deaths.of(self.gear, self.directed, self.bycatch))

    def equilibrium(self, f: ArrayLike, spawn_once: ArrayLike = False) -> Equilibrium:
        return self.equilibrium_under(self.deaths, f)[0]

    def step(self, state: StockState, f: Array, deviation: Array) -> tuple[StockState, Year]:
        return self.year_under(self.deaths, state, f, deviation)[:2]

    def step_by_fleet(
        self, state: StockState, f: Array, deviation: Array, effort: Array
    ) -> tuple[StockState, Year, Array]:
        directed = self._at_f_of_1(self.gear, self.directed * effort)
        deaths = Deaths.of(self.gear, directed, self.bycatch * effort)
        following, year, numbers = self.year_under(deaths, state, f, deviation)
        landed = jnp.einsum("fsgha,sgha->f", self.gear.catching("landed", in_weight=True), numbers)
        return following, year, f * directed * landed / self.system.kilograms

    def at_age(self, state: StockState, f: Array, deviation: Array) -> AtAge:
        """Over all groups and habitats."""
        _, year, mean = self.year_under(self.deaths, state, f, deviation)
        numbers = jnp.einsum("gha->a", state.numbers).at[0].set(year.recruits)
        deaths = jnp.einsum("sgha->sa", self._mortality(self.deaths, f) * mean)
        landed = f * jnp.einsum("sgha->a", self.deaths.in_fish.landed * mean)
        mortality = (deaths / (jnp.einsum("sgha->sa", mean) + 1e-100)).sum(axis=0)
        return AtAge(numbers, mortality, landed / (numbers + 1e-100))

    def held_at(self, level: Array) -> "FisheryOutlook":
        return replace(self, system=self.system.with_recruits(level))

    def under(self, rules: FleetRules) -> "FisheryOutlook":
        gear = self.system.fleets.gear_under(rules, self.system.values, self.system.sizes)
        return replace(self, gear=gear, directed=self._at_f_of_1(gear, self.directed))

    def divided(self, sectors: Sectors) -> "SectorOutlook":
        return SectorOutlook(self, sectors)

    def _in_groups(self, of_stocks: ArrayLike) -> Array:
        """[s, g, h, a], from [x]."""
        return self.system.dynamics.by_group(of_stocks)[None, :, None, None]

    def _at_f_of_1(self, gear: FishingGear, rates: Array) -> Array:
        return rates / (self.system.apical_f(gear, rates, self.counted) + 1e-100)

    def _mortality(self, deaths: Deaths, f: ArrayLike) -> Array:
        """Z = M + F (landed + discarded) + bycatch"""
        bycatch, landed, discarded = deaths.in_fish
        return self.system.dynamics.natural_mortality + f * (landed + discarded) + bycatch

    def equilibrium_under(self, deaths: Deaths, f: ArrayLike) -> tuple[Equilibrium, Array]:
        """Its SPR is that of the stock with the least, and its yield is the directed fleets' landings.

        Also gives the mean numbers [s, g, h, a] of the stocks that are counted, with a few after a collapse.
        """
        r0 = self.system.dynamics.r0
        steady = self.system.steady_under(self._mortality(deaths, f))
        per_recruit = steady.seasons.mean_numbers * self._in_groups(self.counted)
        # Yield per recruit [x] = F × the sum of the rate of landing in kg × mean numbers.
        landings = self.system.dynamics.by_stock(jnp.einsum("sgha->g", deaths.in_kg.landed * per_recruit)) * f
        equilibrium = Equilibrium(
            spr=jnp.where(self.counted, steady.spawners @ r0 / self.system.unfished_spawners, jnp.inf).min(),
            yield_per_recruit=landings @ r0 / (r0 @ self.counted),
            recruits=steady.recruits @ self.counted,
            ssb=steady.spawners @ steady.recruits @ self.counted / self.system.kilograms,
            harvest=landings @ steady.recruits / self.system.kilograms,
        )
        return equilibrium, per_recruit * self._in_groups(steady.recruits + 1e-9 * r0)

    def year_under(
        self, deaths: Deaths, state: StockState, f: Array, deviation: Array
    ) -> tuple[StockState, Year, Array]:
        """Also gives the mean numbers [s, g, h, a] of the stocks that are counted."""
        dynamics = self.system.dynamics
        in_fish, in_kg = deaths
        mortality = self._mortality(deaths, f)
        by_curve = dynamics.coming_recruits(state, mortality, self.system.unfished_spawners)
        recruits = jnp.exp(deviation) * by_curve
        following, seasons, spawners = dynamics.year(state, recruits, mortality)
        numbers = seasons.mean_numbers * self._in_groups(self.counted)
        year = Year(
            recruits=recruits @ self.counted,
            ssb=spawners @ self.counted / self.system.kilograms,
            harvest=f * (in_kg.landed * numbers).sum() / self.system.kilograms,
            harvest_numbers=f * (in_fish.landed * numbers).sum(),
            discards=((f * in_kg.discarded + in_kg.bycatch) * numbers).sum() / self.system.kilograms,
            discard_numbers=((f * in_fish.discarded + in_fish.bycatch) * numbers).sum(),
        )
        return following, year, numbers

    def recruits_from(self, depletion: Array) -> tuple[Array, Array]:
        """With every stock equally depleted."""

        def recruits(depletion: Array) -> Array:
            return self.system.dynamics.recruits(jnp.full(len(self.counted), depletion)) @ self.counted

        ssb = depletion * (self.system.unfished_spawners @ self.counted) / self.system.kilograms
        return ssb, jnp.vectorize(recruits)(depletion)


class SectorOutlook(Outlook):
    """The fleets of a sector scale together, and each sector's effort is whatever takes its share."""

    def __init__(self, whole: FisheryOutlook, sectors: Sectors) -> None:
        self.whole = whole
        self.state = whole.state
        self.process = whole.process
        self.shares = sectors.shares
        # These have an entry for each sector, at an effort of 1.
        rates = [members * whole.directed for members in sectors.fleets]
        self.f_at_age = [own @ whole.system.f_at_age(whole.gear, whole.counted) for own in rates]
        self.deaths = [Deaths.of(whole.gear, own, whole.bycatch) for own in rates]

    def equilibrium(self, f: ArrayLike, spawn_once: ArrayLike = False) -> Equilibrium:
        deaths = self._at_shares(lambda deaths: self.whole.equilibrium_under(deaths, f)[1], with_slope=True)
        return self.whole.equilibrium_under(deaths, f)[0]

    def step(self, state: StockState, f: Array, deviation: Array) -> tuple[StockState, Year]:
        year_under = partial(self.whole.year_under, state=state, f=f, deviation=deviation)
        return year_under(self._at_shares(lambda deaths: year_under(deaths)[2], with_slope=False))[:2]

    def at_age(self, state: StockState, f: Array, deviation: Array) -> AtAge:
        """With the fleets in their recent proportions, which is near enough for a survey."""
        return self.whole.at_age(state, f, deviation)

    def recruits_from(self, depletion: Array) -> tuple[Array, Array]:
        return self.whole.recruits_from(depletion)

    def _at_shares(self, mean_numbers: Callable[[Deaths], Array], with_slope: bool) -> Deaths:
        def landings(efforts: Array) -> Array:
            """[sector], in proportion: effort × the sum of the rate of landing in kg × mean numbers."""
            numbers = mean_numbers(self._together(efforts))
            return efforts * jnp.stack([(own.in_kg.landed * numbers).sum() for own in self.deaths])

        return self._together(efforts_for(self.shares, landings, with_slope))

    def _together(self, efforts: Array) -> Deaths:
        """Of all the sectors, with their efforts scaled to make F = 1."""

        def total(*by_sector: Array) -> Array:
            return reduce(jnp.add, (effort * own for effort, own in zip(efforts, by_sector, strict=True)))

        # The slope of `max` rests on a test of equality, which the compiler's rounding can upset.
        f_at_age = total(*self.f_at_age)
        efforts = efforts / f_at_age[jnp.argmax(f_at_age)]
        in_fish, in_kg = jax.tree.map(total, *self.deaths)
        fixed = self.whole.deaths
        return Deaths(
            in_fish._replace(bycatch=fixed.in_fish.bycatch), in_kg._replace(bycatch=fixed.in_kg.bycatch)
        )
