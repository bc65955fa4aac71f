"""`stock.sexes`: who is male, how males differ, and whose biomass is the SSB."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from sedar.config.base import Fraction, Positive, Schema
from sedar.config.curves import AtAge, Curve


class SexChange(AtAge):
    """The chance that a fish changes sex at the end of each age, as `values` or as a normal ogive."""

    to: Literal["male", "female"]
    age: float | None = None  # at which the chance rises fastest
    sd: Positive | None = None  # in years
    top: Fraction | None = None  # the chance at the last age
    from_age: Annotated[int, Field(ge=0)] = 0  # no younger fish changes

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        stated = [number is not None for number in (self.age, self.sd, self.top)]
        if any(stated) if self.values else not all(stated):
            raise ValueError("give age, sd and top, or give values, with a chance for each age.")
        if max(self.values or [0]) > 1:
            raise ValueError("values are yearly chances and cannot exceed 1. Give them as proportions.")
        return self


class MaleGrowth(Schema):
    linf: Positive | None = None
    k: Positive | None = None
    t0: float | None = None


class MaleWeight(Schema):
    coefficient: Positive | None = None
    exponent: Positive | None = None


class Males(Schema):
    """Where they differ from the females, and in the same units."""

    M: Positive | None = None
    natural_mortality: AtAge | None = None  # its shape over the ages
    growth: MaleGrowth = MaleGrowth()
    weight: MaleWeight = MaleWeight()
    maturity: Curve | None = None  # by default all, where females become males, and else the females' curve


class Sexes(Schema):
    spawners: Literal["females", "males", "both"] | Fraction  # or this share of the males, with the females
    female_at_birth: Fraction | None = None  # by default 0.5 or, with `change`, all of the first sex
    change: SexChange | None = None
    males_at_age: Curve | None = None  # this and the next are stated shares, as `at_length.female` is
    females_at_age: Curve | None = None
    males: Males | None = None

    @property
    def weights(self) -> tuple[float, float]:
        """Of females and of males, in the SSB."""
        if isinstance(self.spawners, str):
            return float(self.spawners != "males"), float(self.spawners != "females")
        return 1.0, self.spawners

    @property
    def female_recruits(self) -> float:
        if self.female_at_birth is not None:
            return self.female_at_birth
        return float(self.change.to == "male") if self.change else 0.5

    @property
    def second_sex(self) -> str | None:
        """The one that fish become, if a `change` or a rising curve shows it."""
        for sex, curve in (("male", self.males_at_age), ("female", self.females_at_age)):
            if curve and curve.form in ("logistic", "knife_edge"):
                return sex
        return self.change.to if self.change else None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        shares = [key for key in ("males_at_age", "females_at_age") if getattr(self, key)]
        others = [key for key in ("change", "female_at_birth") if getattr(self, key) is not None]
        if shares and len(keys := shares + others) > 1:
            raise ValueError(f"{keys[0]} and {keys[1]} each say which fish are male. Keep one.")
        if self.change and self.female_recruits == (self.change.to == "female"):
            raise ValueError(f"every recruit is {self.change.to}, so none changes. Correct female_at_birth.")
        counted = [self.female_recruits * self.weights[0], (1 - self.female_recruits) * self.weights[1]]
        if not (self.change or any(counted)):
            raise ValueError("no fish is of the sex that spawners names. Correct female_at_birth.")
        return self

    def check(self, ages: range) -> None:
        males = self.males or Males()
        curves = {"males_at_age": self.males_at_age, "females_at_age": self.females_at_age}
        key = "change"
        try:
            if self.change and self.change.values:
                self.change.over(ages)
            elif self.change and max((self.change.age or 0) / 2, self.change.from_age) > ages[-1]:
                raise ValueError(f"its age is beyond the last, {ages[-1]}. Give an age, not a length.")
            for key, curve in (curves | {"males.maturity": males.maturity}).items():  # noqa: B007
                if curve:
                    curve.check(ages)
            key = "males.natural_mortality"
            if males.natural_mortality and not all(males.natural_mortality.over(ages)):
                raise ValueError("a value is 0. Every age needs a rate above 0.")
        except ValueError as error:
            raise ValueError(f"{key}: {error}") from None
