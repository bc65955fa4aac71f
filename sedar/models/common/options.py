"""Settings that several models take. Imports no JAX."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from sedar.config.base import Fraction, NotNegative, Positive, Schema, Span
from sedar.config.schema import ModelSettings
from sedar.config.stock import CURVE_KEYS, OPTIONAL_CURVE_KEYS, Curve, DoubleNormal

ExtraCv = Literal["shared", "by_series"]
UnknownSelectivity = Literal["maturity", "estimated"]
_LENGTH_KEYS = {
    "logistic": (("length_at_50_percent", "slope"), ("top",)),
    "double_normal": (CURVE_KEYS["double_normal"], OPTIONAL_CURVE_KEYS["double_normal"]),
}


class Block(Curve):
    """The fishery's selectivity from one year until the next block begins."""

    from_year: int | None = None  # by default the first year


class ByLength(DoubleNormal):
    """Selectivity or retention over length, in the unit of growth. Only the keys of its form are read."""

    form: Literal["logistic", "double_normal"]
    length_at_50_percent: float | None = None
    slope: Positive | None = None
    top: Fraction | None = None  # the height that a logistic curve rises to; by default 1
    from_length: NotNegative = 0.0  # where a double normal starts. Below, it falls as the square of length

    @property
    def keys(self) -> tuple[str, ...]:
        required, optional = _LENGTH_KEYS[self.form]
        return *required, *(key for key in optional if getattr(self, key) is not None)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if missing := [key for key in self.keys if getattr(self, key) is None]:
            raise ValueError(f"a {self.form} curve by length needs {' and '.join(missing)}. Add it.")
        return self


class Event(Schema):
    """An extra natural mortality, the same in each of its years."""

    years: Annotated[list[int], Field(min_length=1)]
    ages: Span | None = None  # by default all


class Belief(Schema):
    """A normal prior."""

    mean: NotNegative
    sd: Positive


class ReductionSettings(ModelSettings):
    """What the stock reduction analyses share."""

    recruitment: Literal["beverton_holt", "ricker"] = "beverton_holt"
    recruitment_years: Span | None = None
    initial_deviations: Annotated[int, Field(ge=0)] = 0
    bias_correction: bool = True
    f_walk: bool = False
    catch: Literal["exact", "observed"] = "observed"
    catch_cv: Positive = 0.05
    selectivity: dict[str, Block] = Field(default_factory=dict)
    unknown_selectivity: UnknownSelectivity = "maturity"
    msy_selectivity: str | None = None
    start: Literal["initial_f", "estimated"] = "initial_f"
    expected_msy: Positive | None = None
    usual_f_by_first_catch: bool = False
    fit_compositions: bool = False
    most_fish: Positive = 50
    events: dict[str, Event] = Field(default_factory=dict)
    index_log_variance: Positive | None = None
    extra_cv: ExtraCv = "shared"
