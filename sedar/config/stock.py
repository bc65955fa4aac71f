"""The `stock` group: years, ages and life history."""

import math
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from sedar.config import limits
from sedar.config.base import Fraction, Positive, Schema, Span, validate
from sedar.config.curves import CURVE_KEYS as CURVE_KEYS
from sedar.config.curves import OPTIONAL_CURVE_KEYS as OPTIONAL_CURVE_KEYS
from sedar.config.curves import AtAge as AtAge
from sedar.config.curves import Curve as Curve
from sedar.config.curves import DoubleNormal as DoubleNormal
from sedar.config.management import Management, Projection, check_years
from sedar.config.priors import Prior
from sedar.config.sexes import Sexes

KILOGRAMS = {"g": 1e-3, "kg": 1.0, "lb": 0.45359237, "t": 1e3}
CENTIMETRES = {"mm": 0.1, "cm": 1.0, "m": 100.0, "in": 2.54}
LengthUnit = Literal["mm", "cm", "m", "in"]
MassUnit = Literal["g", "kg", "lb", "t"]


class MortalityEstimator(NamedTuple):
    """M is `coefficient` times the oldest age to the power `exponent`."""

    source: str
    coefficient: float
    exponent: float
    log_sd: float | None = None  # of the prior that comes with it


M_ESTIMATORS = {
    "then": MortalityEstimator("Then et al. 2015", 4.899, -0.916),
    "hamel_cope": MortalityEstimator("Hamel and Cope 2022", 5.40, -1.0, log_sd=0.31),
}


def m_from_max_age(max_age: float, estimator: str = "then") -> float:
    chosen = M_ESTIMATORS[estimator]
    return chosen.coefficient * max_age**chosen.exponent


class Fecundity(AtAge):
    unit: str | None = None  # of the values and so of SSB, such as eggs; by default they count as kg


class NaturalMortality(AtAge):
    form: Literal["constant", "lorenzen", "table"] = "constant"
    exponent: float = -0.288
    ages: Span | None = None  # `stock.M` is the mean over these; by default all


class Growth(Schema):
    linf: Positive
    k: Positive
    t0: float
    length_unit: LengthUnit
    richards: Annotated[float, Field(ge=-10, le=10)] | None = None  # the shape of Richards's curve

    @model_validator(mode="after")
    def _has_a_shape(self) -> Self:
        if self.richards == 0:
            raise ValueError("richards cannot be 0. For Gompertz's curve, give 0.001.")
        return self

    def length_at(self, age: float) -> float:
        if (shape := self.richards) is None:
            return self.linf * -math.expm1(-self.k * (age - self.t0))
        left = math.exp(min(-self.k * (age - self.t0), 700))
        return self.linf * max(1 - shape * left, 1e-9) ** (1 / shape)

    def age_at(self, length: float) -> float:
        shape = self.richards or 1.0
        return self.t0 - math.log((1 - (length / self.linf) ** shape) / shape) / self.k


class Weight(Schema):
    coefficient: Positive
    exponent: Positive
    unit: MassUnit
    unusual: bool = False  # true turns off the check on the weight that these numbers imply

    def kilograms(self, length: float) -> float:
        logarithm = math.log(self.coefficient) + self.exponent * math.log(length)
        return math.exp(min(logarithm, 700.0)) * KILOGRAMS[self.unit]

    def fault(self, growth: Growth) -> str | None:
        """What is absurd about the largest fish. Mixing mm with cm, or g with kg, errs about 1,000-fold."""
        kilograms, centimetres = self.kilograms(growth.linf), growth.linf * CENTIMETRES[growth.length_unit]
        # Grams for 100 cubic cm of length run from about 0.05 in eels to 100 in lobsters, by carapace length.
        if 0.01 < centimetres < 1000 and kilograms < 5000 and 0.02 < 1e5 * kilograms / centimetres**3 < 200:
            return None
        return f"a fish of {growth.linf:g} {growth.length_unit} would weigh {kilograms:,.4g} kg"


class Logit(Schema):
    intercept: float
    slope: float


class AtLength(Schema):
    """Life history by length, in the unit of growth."""

    first_capture: Positive | None = None  # every longer fish is fully vulnerable
    maturity: Positive | None = None  # by default the length at the age of maturity
    maturity_95: Positive | None = None  # at which 95% are mature, for a model with a curve by length
    cv: Annotated[float, Field(ge=0, le=0.3)] = 0.0  # of length at age
    female: Logit | None = None  # the share that are female, for a species that changes sex
    eggs_exponent: Positive | None = None  # a female's eggs go as length to this power; by default as weight
    eggs_coefficient: Positive | None = None  # of that power, in the unit of fecundity


class FirstCaught(Schema):
    """Roughly where half of the fish have come within the fishery's reach."""

    age: Positive | None = None
    length: Positive | None = None  # in the unit of growth

    @model_validator(mode="after")
    def _one_measure(self) -> Self:
        if self.age and self.length:
            raise ValueError("age and length say the same thing. Keep one.")
        return self


class Text(Schema):
    """Background for the report, in Markdown."""

    introduction: str = ""
    management_history: str = ""
    life_history: str = ""
    catches: str = ""
    indices: str = ""
    research_recommendations: str = ""
    references: str = ""


class Stock(Schema):
    """A model without ages needs no life history. The others take an `AgedStock`."""

    name: str
    scientific_name: str = ""
    region: str = ""
    default_model: str | None = None
    first_year: int
    last_year: int
    first_age: Annotated[int, Field(ge=0)] | None = None
    last_age: int | None = None
    max_age: Positive | None = None  # of the oldest fish known
    M: Positive | None = None  # by default from max_age
    m_estimator: Literal["then", "hamel_cope"] = "then"
    natural_mortality: NaturalMortality = NaturalMortality()
    growth: Growth | None = None
    weight: Weight | None = None
    weight_at_age: AtAge | None = None  # all year, in the unit of weight; by default from growth
    catch_weight_at_age: AtAge | None = None  # by default the stock's
    maturity: Curve | None = None
    at_length: AtLength = AtLength()
    sexes: Sexes | None = None  # by default SSB is that of all mature fish
    fecundity: Fecundity | None = None  # by default the weight at spawning
    spawning_time: Fraction = 0.0
    lifespan: Literal["long", "short"] = "long"
    fished_before: bool | None = None  # the first year; by default unknown
    first_caught: FirstCaught = FirstCaught()  # by default near maturity
    management: Management
    projection: Projection = Projection()
    background: str | None = None  # a Markdown file in conf/stock
    text: Text = Text()

    @property
    def years(self) -> range:
        return range(self.first_year, self.last_year + 1)

    @property
    def ages(self) -> range:
        return range(self.first_age or 0, 0 if self.last_age is None else self.last_age + 1)

    @property
    def projection_years(self) -> range:
        return range(self.last_year + 1, (self.projection.last_year or self.last_year + 20) + 1)

    @property
    def m_is_from_max_age(self) -> bool:
        return self.max_age is not None and m_from_max_age(self.max_age, self.m_estimator) == self.M

    @property
    def m_source(self) -> str:
        return M_ESTIMATORS[self.m_estimator].source

    @property
    def m_prior(self) -> Prior | None:
        """The estimator's uncertainty. It stays when M is stated, so that `stock.M` moves only the centre."""
        log_sd = M_ESTIMATORS[self.m_estimator].log_sd
        return Prior(distribution="lognormal", log_sd=log_sd) if log_sd else None

    @property
    def msst_fraction(self) -> float:
        rule = self.management.msst
        return max(1 - (self.M or 0.0), 0.5) if rule == "one_minus_m" else rule

    @model_validator(mode="before")
    @classmethod
    def _default_m(cls, values: Any) -> Any:
        if not isinstance(values, dict) or values.get("M") is not None or "m" in values:
            return values
        age = values.get("max_age")
        age = float(age) if isinstance(age, str) and age.replace(".", "", 1).isdecimal() else age
        if isinstance(age, int | float) and 0 < age < math.inf:
            # An unknown estimator is refused under its own key.
            known = str(values.get("m_estimator")) in M_ESTIMATORS
            return values | {"M": m_from_max_age(age, values["m_estimator"] if known else "then")}
        if cls.model_fields["M"].is_required():
            raise ValueError(
                "give M, the natural mortality, or max_age, the age in years of the oldest fish."
            )
        return values

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        for keys, span, most in (
            ("first_year to last_year", self.years, limits.YEARS),
            ("first_age to last_age", self.ages, limits.AGES),
            ("0 to first_age", range(self.first_age or 0), limits.AGES),
            ("last_year to projection.last_year", self.projection_years, limits.PROJECTION_YEARS),
        ):
            if span.stop - span.start > most:
                raise ValueError(
                    f"{keys} spans {span.stop - span.start:,}, and the limit is {most:,}. Shorten it."
                )
        if (
            self.weight
            and self.growth
            and not self.weight.unusual
            and (fault := self.weight.fault(self.growth))
        ):
            raise ValueError(
                f"by growth and weight, {fault}. Check growth.length_unit and weight.unit: the weight "
                "coefficient must be for those same units. If that weight is right, set weight.unusual=true."
            )
        return self

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len(self.years) < max(3, self.management.current_years):
            raise ValueError(
                f"first_year {self.first_year} to last_year {self.last_year} is too short. An assessment "
                "needs at least 3 years, and at least management.current_years."
            )
        if self.management.msst == "one_minus_m" and self.M is None:
            raise ValueError("management.msst is one_minus_m, which needs M. Give that, or a fraction.")
        if not self.projection_years:
            raise ValueError(f"projection.last_year must come after last_year, {self.last_year}. Raise it.")
        check_years(self.management, self.projection, self.years)
        return self

    def aged(self) -> "AgedStock":
        return (
            self
            if isinstance(self, AgedStock)
            else validate(AgedStock, self.model_dump(exclude_none=True), "stock")
        )


class AgedStock(Stock):
    first_age: Annotated[int, Field(ge=0)]
    last_age: int
    M: Positive
    growth: Growth
    weight: Weight
    maturity: Curve

    @model_validator(mode="after")
    def _fits_the_ages(self) -> Self:
        if len(self.ages) < 3:
            raise ValueError("last_age must be at least 2 above first_age.")
        first, last = self.natural_mortality.ages or (self.first_age, self.last_age)
        if first < self.first_age or last > self.last_age:
            raise ValueError(
                f"natural_mortality.ages [{first}, {last}] lie outside the stock's ages, "
                f"{self.first_age}-{self.last_age}. Name ages within them."
            )
        if self.max_age and 4 * m_from_max_age(self.max_age) < self.M:
            raise ValueError(
                f"an M of {self.M:g} leaves no fish to reach max_age {self.max_age:g}. Correct one of them."
            )
        first_weighed = self.first_age + (0.5 if self.natural_mortality.form == "lorenzen" else 1)
        if self.growth.length_at(first_weighed) <= 1e-9 * self.growth.linf:
            raise ValueError("growth.t0 gives the first age no length. Lower it or raise first_age.")
        longest = self.growth.length_at(self.last_age + 0.5)
        if self.first_caught.length and not longest / 10 < self.first_caught.length < longest:
            raise ValueError(
                f"first_caught.length is {self.first_caught.length:g}, but fish reach {longest:.3g} by "
                f"last_age. Give it in the unit of growth ({self.growth.length_unit})."
            )
        if (self.first_caught.age or 0) > self.last_age:
            raise ValueError(f"first_caught.age is beyond last_age, {self.last_age}. Correct one of them.")
        key = "maturity"
        try:
            self.maturity.check(self.ages)
            key = "fecundity"
            if self.fecundity and not any(self.fecundity.over(self.ages)):
                raise ValueError("every value is 0. At least one age must spawn.")
            for key in ("weight_at_age", "catch_weight_at_age"):
                if table := getattr(self, key):
                    self._check_weights(table.over(self.ages))
            key = "natural_mortality"
            if self.natural_mortality.form == "table" and not all(self.natural_mortality.over(self.ages)):
                raise ValueError("a value is 0. Every age needs a rate above 0.")
            key = "sexes"
            if self.sexes:
                self.sexes.check(self.ages)
                self._check_males(self.sexes)
        except ValueError as error:
            raise ValueError(f"{key}: {error}") from None
        return self

    def of_males(self) -> "AgedStock":
        """With whatever `sexes.males` states in place of the females' values."""
        if not (males := self.sexes and self.sexes.males):
            return self
        changes: dict[str, Any] = {
            "M": males.M or self.M,
            "growth": self.growth.model_copy(update=males.growth.model_dump(exclude_none=True)),
            "weight": self.weight.model_copy(update=males.weight.model_dump(exclude_none=True)),
        }
        if table := males.natural_mortality:
            stated = table.model_dump() | {"form": "table"}
            changes["natural_mortality"] = self.natural_mortality.model_copy(update=stated)
        return self.model_copy(update=changes)

    def _check_males(self, sexes: Sexes) -> None:
        males = self.of_males()
        slope = self.at_length.female.slope if self.at_length.female else 0.0
        if slope and sexes.second_sex == ("male" if slope > 0 else "female"):
            raise ValueError(
                f"fish become {sexes.second_sex} with age, but at_length.female.slope of {slope:g} has them "
                "do the opposite with length. That logit is of the share of females. Correct one of them."
            )
        if self.fecundity and sexes.weights[1]:
            raise ValueError(
                "spawners counts males, who have no fecundity. Set it to females, or remove stock.fecundity."
            )
        if males.weight != self.weight and (self.weight_at_age or self.catch_weight_at_age):
            raise ValueError("males.weight has no effect beside a table of weights at age. Remove one.")
        if not 0.2 < males.growth.linf / self.growth.linf < 5:
            raise ValueError(
                f"males.growth.linf is far from the females'. Give it in {males.growth.length_unit}."
            )
        if not self.weight.unusual and (fault := males.weight.fault(males.growth)):
            raise ValueError(f"by the males' growth and weight, {fault}. Give them in the females' units.")

    def _check_weights(self, weights: list[float]) -> None:
        """A table in another unit than `weight` errs by a factor of 1,000, or of 2.2 for pounds."""
        heaviest = max(weights) * KILOGRAMS[self.weight.unit]
        expected = self.weight.kilograms(self.growth.length_at(self.last_age + 0.5))
        if not (heaviest and (self.weight.unusual or 0.5 < heaviest / expected < 2)):
            raise ValueError(
                f"its heaviest fish weighs {heaviest:.4g} kg, and one of age {self.last_age} weighs "
                f"{expected:.4g} kg by growth and weight. Give it in {self.weight.unit}, the unit of weight. "
                "If it is right, set weight.unusual=true."
            )
