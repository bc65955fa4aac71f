"""A `Lifetime` from parameter values, for models that know fish by their length."""

from dataclasses import dataclass, replace

from sedar.biology.arrays import Array, jnp
from sedar.biology.continuous import Lifetime
from sedar.biology.growth import Growth
from sedar.biology.sexes import SpawnersByLength
from sedar.config.stock import KILOGRAMS, AgedStock
from sedar.errors import SedarError
from sedar.models.common.life import Life
from sedar.models.common.sexes import sexes_in_words, spawners_by_length
from sedar.models.protocol import Parameter, Values


@dataclass(frozen=True)
class LifeByLength:
    max_age: float
    cv: float
    kilograms: float  # in the stock's unit of weight
    sexes: SpawnersByLength | None = None

    @classmethod
    def of(cls, stock: AgedStock) -> tuple["LifeByLength", list[Parameter], dict[str, str]]:
        """Also gives its parameters, and rows for the report's table of life history."""
        lengths = stock.at_length
        unit = stock.growth.length_unit
        by_age = mortality_and_growth(stock)
        length_at = stock.growth.length_at
        max_age = stock.max_age or stock.last_age
        age = age_at_maturity(stock)
        maturity = lengths.maturity or (None if age is None else length_at(age))
        for key, length in (("first_capture", lengths.first_capture), ("maturity", maturity)):
            if length is None or not 0 < length < length_at(max_age):
                raise SedarError(
                    f"stock.at_length.{key}: this model needs a length in {unit}, under the "
                    f"{length_at(max_age):.4g} of the oldest fish, and has {length or 'none'}. Set it."
                )
        parameters = [
            *by_age,
            Parameter("first_capture", f"Length at first capture ({unit})", lengths.first_capture),
            Parameter("maturity_length", f"Length at maturity ({unit})", maturity),
        ]
        spread = f"A CV of {lengths.cv:g} at every age" if lengths.cv else "None at any one age"
        rows = {
            "Ages": f"0 to {max_age:g}, continuous; none live longer",
            "Maturity": f"All fish from {maturity:.4g} {unit}",
            "Fecundity": "In proportion to weight"
            if stock.sexes
            else "In proportion to the weight of both sexes",
            "Spawning": "",
            "First capture": f"All fish from {lengths.first_capture:g} {unit}",
            "Spread of length": spread,
        }
        life = cls(max_age, lengths.cv, KILOGRAMS[stock.weight.unit], spawners_by_length(stock))
        return life, parameters, rows | sexes_in_words(stock)

    def __call__(self, values: Values) -> Lifetime:
        coefficient = values["weight_coefficient"] * self.kilograms
        growth = Growth(values["linf"], values["k"], values["t0"], coefficient, values["weight_exponent"])
        lengths = values["first_capture"], values["maturity_length"]
        return Lifetime(growth, values["m"], self.max_age, self.cv, *lengths, self.sexes)


def mortality_and_growth(stock: AgedStock) -> list[Parameter]:
    """Their parameters, for equations that take one M and von Bertalanffy's curve."""
    if stock.natural_mortality.form != "constant":
        raise SedarError("This model has one M for all ages. Set stock.natural_mortality.form=constant.")
    if stock.growth.richards not in (None, 1):
        raise SedarError(
            "stock.growth.richards: this model's equations are for von Bertalanffy's growth. Give such a "
            "curve, with richards=null."
        )
    parameters = replace(Life.of(stock), sexes=None).parameters(stock)
    return [parameter for parameter in parameters if not parameter.name.startswith("maturity")]


def age_at_maturity(stock: AgedStock) -> float | None:
    """At which half of the fish are mature, if the curve's form states it."""
    curve = stock.maturity
    return {"knife_edge": curve.age, "logistic": curve.age_at_50_percent}.get(curve.form)


def at_age(life: Lifetime, ages: range) -> dict[str, Array]:
    middle = jnp.array(ages) + 0.5
    return {"length_at_age": life.growth.length(middle), "weight_at_age": life.growth.weight(middle)}
