"""The `priors` group: a prior or a fixed value for each parameter."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from sedar.config.base import Positive, Schema, unquoted

Family = Literal[
    "fixed", "uniform", "log_uniform", "logit_uniform", "normal", "half_normal", "lognormal", "gamma", "beta"
]
SPREADS = ("cv", "sd", "log_sd", "log_variance")


class Prior(Schema):
    """As written. Without a `distribution` it amends the model's generic prior."""

    distribution: Family | None = None
    centre: float | None = None  # by default the value stated in the stock, data or model config
    cv: Positive | None = None
    sd: Positive | None = None
    log_sd: Positive | None = None
    log_variance: Positive | None = None
    lower: float | None = None
    upper: float | None = None
    lower_factor: Positive | None = None  # bounds as multiples of the centre
    upper_factor: Positive | None = None
    start: float | None = None  # of the first search for the mode; by default the centre
    correlated_with: str | None = None
    correlation: Annotated[float, Field(gt=-1, lt=1)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _shorthand(cls, value: Any) -> Any:
        if value == "fixed":
            return {"distribution": "fixed"}
        value = unquoted(value)
        if isinstance(value, int | float) and not isinstance(value, bool):
            return {"distribution": "fixed", "centre": value}
        if not isinstance(value, dict | Prior):
            raise ValueError(
                f"{value!r} is no prior. Give a number, the word fixed, or keys such as "
                "{distribution: normal, centre: 1, cv: 0.2}."
            )
        return value

    @model_validator(mode="after")
    def _unambiguous(self) -> Self:
        for rivals in (SPREADS, ("lower", "lower_factor"), ("upper", "upper_factor")):
            given = [key for key in rivals if getattr(self, key) is not None]
            if len(given) > 1:
                raise ValueError(
                    f"{' and '.join(given)} say the same thing. Keep one and set the other to null."
                )
        if (self.correlated_with is None) != (self.correlation is None):
            raise ValueError("correlated_with and correlation go together. Give both.")
        return self
