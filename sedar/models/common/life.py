"""Life history from parameter values."""

import math
from dataclasses import dataclass
from statistics import fmean
from typing import Any

import numpy as np

from sedar.biology.arrays import Array, in_numpy, jnp
from sedar.biology.growth import Growth
from sedar.biology.mortality import lorenzen
from sedar.biology.per_recruit import LifeHistory, Schedule
from sedar.config.stock import KILOGRAMS, AgedStock, AtAge
from sedar.errors import SedarError
from sedar.models.common.curves import AgeCurve
from sedar.models.common.options import Event
from sedar.models.common.sexes import SexRatio, sexes_in_words
from sedar.models.protocol import Parameter, Values
from sedar.runtime.tables import Tabled
from sedar.text import identifier


@dataclass(frozen=True)
class Life:
    ages: range
    mortality_table: Tabled | None  # None: Lorenzen's curve
    mortality_ages: range  # those over which M is averaged
    maturity: AgeCurve
    fecundity: Tabled | None
    kilograms: float  # in the stock's unit of weight
    spawning_time: float
    mortality_before_spawning: bool = True
    catch_time: float = 0.5  # fraction of the year at which the catch is weighed
    plus_group_grows: bool = True  # whether its weight follows its mean age
    pulse: bool = False
    weights: Tabled | None = None  # in kg, in place of those of growth
    catch_weights: Tabled | None = None
    sexes: SexRatio | None = None  # of a population that is not divided by sex

    @classmethod
    def of(cls, stock: AgedStock, catch_unit: str = "kg") -> "Life":
        """Models report SSB in the unit of the catch, so a fecundity with its own unit is scaled by that."""
        kilograms = KILOGRAMS[stock.weight.unit]

        def scaled(name: str, table: AtAge | None, factor: float) -> Tabled | None:
            if not table:
                return None
            return Tabled.of(f"stock.{name}", (factor * value for value in table.over(stock.ages)))

        mortality = stock.natural_mortality
        table = mortality.over(stock.ages) if mortality.form == "table" else [1.0] * len(stock.ages)
        averaged = None if mortality.form == "constant" else mortality.ages
        first, last = averaged or (stock.first_age, stock.last_age)
        egg_scale = KILOGRAMS[catch_unit] if stock.fecundity and stock.fecundity.unit else 1.0
        weights = scaled("weight", stock.weight_at_age, kilograms)
        return cls(
            ages=stock.ages,
            mortality_table=None if mortality.form == "lorenzen" else Tabled.of("stock.M", table),
            mortality_ages=range(first, last + 1),
            maturity=AgeCurve.of("maturity", stock.maturity, stock.ages),
            fecundity=scaled("fecundity", stock.fecundity, egg_scale) or weights,
            kilograms=kilograms,
            spawning_time=stock.spawning_time,
            weights=weights,
            catch_weights=scaled("catch_weight", stock.catch_weight_at_age or stock.weight_at_age, kilograms),
            sexes=SexRatio.of(stock),
        )

    def parameters(self, stock: AgedStock) -> list[Parameter]:
        growth = stock.growth
        weight = stock.weight
        others = [
            Parameter("linf", f"Asymptotic length ({growth.length_unit})", growth.linf),
            Parameter("k", "Growth rate K", growth.k),
            Parameter("t0", "Age at zero length", growth.t0, lower=-math.inf),
            Parameter("weight_coefficient", "Length–weight coefficient", weight.coefficient),
            Parameter("weight_exponent", "Length–weight exponent", weight.exponent),
            *self.maturity.parameters(stock.maturity, "Maturity"),
            *(self.sexes.parameters(stock) if self.sexes else []),
        ]
        if growth.richards:
            others.append(
                Parameter("richards", "Shape of Richards's curve", growth.richards, lower=-math.inf)
            )
        # M at age = m × shape, where m is set so that the mean over `mortality_ages` is the stock's M
        if self.mortality_table is None:
            exponent = stock.natural_mortality.exponent
            others.append(Parameter("m_exponent", "Exponent of weight in M", exponent, lower=-math.inf))
            with in_numpy():
                scale = stock.M / float(self.mean_mortality(self._mortality_shape(stated_values(others))))
        else:
            scale = stock.M / fmean(
                self.mortality_table.numbers[self.ages.index(age)] for age in self.mortality_ages
            )
        is_constant = stock.natural_mortality.form == "constant"
        label = "Natural mortality" if is_constant else "Scale of natural mortality"
        return [Parameter("m", label, scale, set_by="stock.M", prior=stock.m_prior), *others]

    def __call__(self, values: Values) -> LifeHistory:
        ages = jnp.array(self.ages, float)
        last_age = self.ages[-1]
        growth = self._growth(values)
        # Fish of age 0 are the year's own recruits and cannot be among its spawners.
        maturity = jnp.where(ages > 0, self.maturity(values, ages), 0.0)

        def schedule(table: Tabled | None, timing: float) -> Schedule:
            if table is None:
                return Schedule.of_weight(growth, ages, timing, last_age, self.plus_group_grows)
            return Schedule(jnp.asarray(table(values)), None, 0.0, last_age)

        spawning = maturity
        adults = None
        if self.sexes:
            # Of all fish, (share female × their maturity) are mature females, and likewise for males.
            female = self.sexes.female(values, ages, growth.length(ages + self.spawning_time))
            adults = jnp.stack(
                [female * maturity, (1 - female) * self.sexes.mature_males(values, ages, maturity)]
            )
            spawning = np.array(self.sexes.weights) @ adults
        natural_mortality = values["m"] * self._mortality_shape(values)
        return LifeHistory(
            ages=ages,
            last_age=last_age,
            growth=growth,
            natural_mortality=natural_mortality,
            natural_survival=jnp.exp(-natural_mortality),
            maturity=maturity,
            eggs=schedule(self.fecundity, self.spawning_time).times(spawning),
            catch_weight=schedule(self.catch_weights, self.catch_time),
            spawning_time=self.spawning_time if self.mortality_before_spawning else 0.0,
            pulse=self.pulse,
            weights=None if self.weights is None else jnp.asarray(self.weights(values)),
            adults=adults,
        )

    def mean_mortality(self, at_age: Array) -> Array:
        first = self.ages.index(self.mortality_ages[0])
        return at_age[first : first + len(self.mortality_ages)].mean()

    def estimates(self, life: LifeHistory) -> dict[str, Array]:
        return {
            "natural_mortality": self.mean_mortality(life.natural_mortality),
            "generation_time": life.generation_time(),
        }

    def _growth(self, values: Values) -> Growth:
        coefficient = values["weight_coefficient"] * self.kilograms
        exponent = values["weight_exponent"]
        return Growth(
            values["linf"], values["k"], values["t0"], coefficient, exponent, values.get("richards")
        )

    def _mortality_shape(self, values: Values) -> Array:
        if self.mortality_table is None:
            return lorenzen(self._growth(values), np.array(self.ages), values["m_exponent"])
        return jnp.asarray(self.mortality_table(values))


def stated_values(parameters: list[Parameter]) -> dict[str, Any]:
    return {
        parameter.name: np.array(parameter.stated, float)
        for parameter in parameters
        if parameter.stated is not None
    }


def supplied_tables(stock: AgedStock) -> dict[str, str]:
    """Rows for the report's life history."""
    whose = {"the stock": stock.weight_at_age, "the catch": stock.catch_weight_at_age}
    weighed = " and ".join(name for name, table in whose.items() if table)
    rows = {"Weight at age": f"Supplied for {weighed}, in place of that by length"} if weighed else {}
    if stock.fecundity and stock.fecundity.unit:
        rows["Fecundity"] = f"Supplied for each age, in {stock.fecundity.unit}"
    return rows | sexes_in_words(stock)


def at_age(life: LifeHistory) -> dict[str, Array]:
    return {
        "length_at_age": life.growth.length(life.ages + 0.5),
        "weight_at_age": life.weight(0.5).values,
        "mortality_at_age": life.natural_mortality,
        "maturity_at_age": life.maturity,
    }


@dataclass(frozen=True)
class Episode:
    """Extra natural mortality in some years and ages, such as a cold kill."""

    parameter: Parameter
    in_year: tuple[bool, ...]
    at_age: tuple[bool, ...]

    def __call__(self, values: Values) -> Array:
        return values[self.parameter.name] * np.outer(self.in_year, self.at_age)


def extra_mortality(episodes: tuple[Episode, ...], values: Values) -> Array | None:
    """[year, age], or None if there is none."""
    return jnp.stack([episode(values) for episode in episodes]).sum(axis=0) if episodes else None


def set_up_episodes(
    events: dict[str, Event], stock: AgedStock
) -> tuple[tuple[Episode, ...], set[str], list[str]]:
    """The episodes within the years, the parameter names of all, and notes on those outside."""
    episodes = []
    names = set()
    notes = []
    for name, event in events.items():
        first, last = event.ages or (stock.first_age, stock.last_age)
        parameter = Parameter(
            f"{identifier(name)}_mortality", f"Extra mortality: {name}", role="event_mortality", closed=True
        )
        episode = Episode(
            parameter,
            tuple(year in event.years for year in stock.years),
            tuple(first <= age <= last for age in stock.ages),
        )
        if not any(episode.at_age):
            raise SedarError(
                f"model.events.{name}.ages: the stock has none of these ages. Name some that it has."
            )
        if outside := [str(year) for year in event.years if year not in stock.years]:
            notes.append(f"Event '{name}' in {', '.join(outside)} lies outside the assessment's years.")
        if any(episode.in_year):
            episodes.append(episode)
        names.add(parameter.name)
    return tuple(episodes), names, notes
