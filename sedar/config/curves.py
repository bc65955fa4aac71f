"""Values by age, as a table or as a curve."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from sedar.config.base import NotNegative, Positive, Schema

# The numbers that each form of curve takes, in the order of its function in `biology.selectivity`.
CURVE_KEYS: dict[str, tuple[str, ...]] = {
    "knife_edge": ("age",),
    "logistic": ("age_at_50_percent", "slope"),
    "dome": ("peak_age", "cv"),
    "double_logistic": ("age_at_50_percent", "slope", "descending_age", "descending_slope"),
    "double_normal": ("peak", "plateau_logit", "log_ascending", "log_descending"),
    "table": ("values",),
}
OPTIONAL_CURVE_KEYS: dict[str, tuple[str, ...]] = {"double_normal": ("first_logit", "last_logit")}


class AtAge(Schema):
    """Supplied values, one for each age from `first_age` (by default the stock's)."""

    values: list[NotNegative] | None = None
    first_age: int | None = None

    def over(self, ages: range) -> list[float]:
        values = self.values or []
        first = ages[0] if self.first_age is None else self.first_age
        last = first + len(values) - 1
        if first > ages[0] or last < ages[-1] or (self.first_age is None and last > ages[-1]):
            raise ValueError(
                f"its {len(values)} values cover ages {first}-{last}, but the stock has ages "
                f"{ages[0]}-{ages[-1]}. Give one value for each age, and first_age for a longer table."
            )
        return values[ages[0] - first : ages[-1] - first + 1]


class DoubleNormal(Schema):
    """The six numbers of Stock Synthesis's curve, on its scales."""

    peak: NotNegative | None = None  # where the plateau begins
    plateau_logit: float | None = None  # its share of the range that is left
    log_ascending: float | None = None  # of twice the variance of the rising limb
    log_descending: float | None = None
    first_logit: float | None = None  # the height at the start; by default wherever the limb falls
    last_logit: float | None = None


class Curve(AtAge, DoubleNormal):
    """Selectivity or maturity over age. Only the keys of its form are read."""

    form: Literal["knife_edge", "logistic", "dome", "double_logistic", "double_normal", "table"]
    age: NotNegative | None = None
    age_at_50_percent: float | None = None
    slope: Positive | None = None
    peak_age: Positive | None = None
    cv: Annotated[float, Field(gt=0, lt=1)] | None = None
    descending_age: float | None = None
    descending_slope: Positive | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        missing = [key for key in CURVE_KEYS[self.form] if getattr(self, key) is None]
        if missing:
            raise ValueError(f"a {self.form} curve needs {' and '.join(missing)}. Add it.")
        if self.form == "table" and max(self.values or [0]) > 1:
            raise ValueError("values are proportions and cannot exceed 1. Divide them by the largest.")
        return self

    def check(self, ages: range) -> None:
        if self.form == "table" and not any(self.over(ages)):
            raise ValueError("every value is 0. At least one age needs a value above 0.")
        key = CURVE_KEYS[self.form][0]
        if self.form != "table" and (age := getattr(self, key)) > ages[-1]:
            raise ValueError(f"{key} {age:g} is beyond the last age, {ages[-1]}. Give an age, not a length.")
