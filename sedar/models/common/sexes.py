"""The share of each age that is female, and what each sex adds to the SSB."""

import math
from dataclasses import dataclass

from sedar.biology.arrays import Array, jnp, special
from sedar.biology.sexes import SpawnersByLength, chances_for, females_left, normal_ogive
from sedar.config.sexes import Sexes
from sedar.config.stock import AgedStock
from sedar.errors import SedarError
from sedar.models.common.curves import AgeCurve
from sedar.models.protocol import Parameter, Values
from sedar.runtime.tables import Tabled
from sedar.standards.formatting import stated

FEMALE, MALE = range(2)  # positions on an axis of sexes
SEXES = ("female", "male")


@dataclass(frozen=True)
class SexRatio:
    """The share of females is stated by age or by length, or follows from that at birth and any change."""

    weights: tuple[float, float]  # of each sex in the SSB
    changes_to: str  # empty if no yearly chance is stated
    chance: Tabled | None  # [age]; without it, a normal ogive
    from_age: int
    share: AgeCurve | None  # of the sex that its prefix names
    by_length: bool
    male_maturity: AgeCurve | None  # without it, all males are mature or they follow the females' curve
    all_males_mature: bool

    @classmethod
    def of(cls, stock: AgedStock) -> "SexRatio | None":
        if not (sexes := stock.sexes):
            return None
        change = sexes.change
        curve = sexes.males_at_age or sexes.females_at_age
        prefix = "males_at_age" if sexes.males_at_age else "females_at_age"
        maturity = sexes.males and sexes.males.maturity
        return cls(
            weights=sexes.weights,
            changes_to=change.to if change else "",
            chance=Tabled.of("sex change", change.over(stock.ages)) if change and change.values else None,
            from_age=change.from_age if change else 0,
            share=AgeCurve.of(prefix, curve, stock.ages) if curve else None,
            by_length=_is_by_length(stock, sexes),
            male_maturity=AgeCurve.of("male_maturity", maturity, stock.ages) if maturity else None,
            all_males_mature=not maturity and _becomes_male(stock, sexes),
        )

    @property
    def is_stated(self) -> bool:
        return bool(self.share or self.by_length)

    def parameters(self, stock: AgedStock) -> list[Parameter]:
        sexes = stock.sexes
        assert sexes
        found = []
        if self.male_maturity and sexes.males and sexes.males.maturity:
            found += self.male_maturity.parameters(sexes.males.maturity, "Maturity of males")
        if self.share:
            whose = "males" if sexes.males_at_age else "females"
            return found + self.share.parameters(getattr(sexes, self.share.prefix), f"Share of {whose}")
        if self.by_length and (logit := stock.at_length.female):
            return found + [
                Parameter(f"female_{key}", f"Logit of the share of females: {key}", value, lower=-math.inf)
                for key, value in logit.model_dump().items()
            ]
        label = "Share of recruits that are female"
        found.append(Parameter("female_at_birth", label, sexes.female_recruits, upper=1, closed=True))
        if (change := sexes.change) and not change.values:
            found += [
                Parameter("sex_change_age", "Change of sex: age", change.age, lower=-math.inf),
                Parameter("sex_change_sd", "Change of sex: SD", change.sd),
                Parameter("sex_change_top", "Change of sex: top chance", change.top, upper=1, closed=True),
            ]
        return found

    def female_at_length(self, values: Values, lengths: Array) -> Array:
        return special.expit(values["female_intercept"] + values["female_slope"] * lengths)

    def female(self, values: Values, ages: Array, lengths: Array) -> Array:
        """[age], where the sexes die alike. `lengths` are the means at spawning."""
        if self.share:
            share = self.share(values, ages)
            return 1 - share if self.share.prefix == "males_at_age" else share
        if self.by_length:
            return self.female_at_length(values, lengths)
        return females_left(values["female_at_birth"], *self.chances(values, ages, lengths))

    def chances(self, values: Values, ages: Array, lengths: Array) -> tuple[Array, Array]:
        """[age]: that a female becomes male at the end of the year, and that a male becomes female."""
        if self.is_stated:
            return chances_for(self.female(values, ages, lengths))
        none = jnp.zeros(len(ages))
        if not self.changes_to:
            return none, none
        if self.chance:
            chance = self.chance(values)
        else:
            chance = normal_ogive(ages, *(values[f"sex_change_{key}"] for key in ("age", "sd", "top")))
        chance = chance * (ages >= self.from_age)
        return (chance, none) if self.changes_to == "male" else (none, chance)

    def mature_males(self, values: Values, ages: Array, mature_females: Array) -> Array:
        """[age]: the share of males that are mature."""
        if self.male_maturity:
            return (ages > 0) * self.male_maturity(values, ages)
        return 1.0 * (ages > 0) if self.all_males_mature else mature_females


def _is_by_length(stock: AgedStock, sexes: Sexes) -> bool:
    others = (sexes.change, sexes.males_at_age, sexes.females_at_age, sexes.female_at_birth)
    return stock.at_length.female is not None and all(other is None for other in others)


def _becomes_male(stock: AgedStock, sexes: Sexes) -> bool:
    if sexes.change:
        return sexes.change.to == "male"
    if curve := sexes.males_at_age or sexes.females_at_age:
        shares = curve.over(stock.ages) if curve.form == "table" else [0, 1]
        return shares[-1] > shares[0] if sexes.males_at_age else shares[-1] < shares[0]
    logit = stock.at_length.female
    return bool(logit and _is_by_length(stock, sexes) and logit.slope < 0)


def adult_sex_ratios(now: Array, unfished: Array) -> dict[str, Array]:
    """Estimates, from the numbers of mature fish [sex] at the start of the last year and with no fishing."""
    return {"male_share": now[MALE] / now.sum(), "unfished_male_share": unfished[MALE] / unfished.sum()}


def spawners_by_length(stock: AgedStock) -> SpawnersByLength | None:
    """For a model with no ages. It is None where the SSB is a fixed share of all mature fish's."""
    sexes = stock.sexes
    if not sexes or sexes.spawners == "both":
        return None
    if (logit := stock.at_length.female) is not None:
        return SpawnersByLength(logit.intercept, logit.slope, *sexes.weights)
    if sexes.change or sexes.males_at_age or sexes.females_at_age:
        raise SedarError(
            "stock.sexes gives the change of sex by age, and this model knows fish by their length. Give "
            "stock.at_length.female as well."
        )
    return None


def sexes_in_words(stock: AgedStock) -> dict[str, str]:
    """Rows for the report's life history."""
    if not (sexes := stock.sexes):
        return {}
    born = f"{sexes.female_recruits:.0%} of recruits are female"
    if change := sexes.change:
        first = SEXES[change.to == "female"]
        chance = "that is supplied for each age"
        if not change.values:
            chance = f"that rises to {stated(change.top)}, and fastest at age {stated(change.age)}"
        born += f". A {first} becomes {change.to} with a yearly chance {chance}"
    elif _is_by_length(stock, sexes) and (logit := stock.at_length.female) and logit.slope:
        way = "falls" if logit.slope < 0 else "rises"
        half = f"{-logit.intercept / logit.slope:.4g} {stock.growth.length_unit}"
        born = f"The share of females {way} with length, and is a half at {half}"
    elif sexes.males_at_age or sexes.females_at_age:
        born = f"The share of {'males' if sexes.males_at_age else 'females'} is supplied for each age"
    whose = {"females": "Mature females", "males": "Mature males", "both": "Mature fish of both sexes"}
    if isinstance(sexes.spawners, str):
        return {"Sexes": born, "SSB is that of": whose[sexes.spawners]}
    return {"Sexes": born, "SSB is that of": f"Mature females, and {sexes.spawners:.0%} of mature males"}
