"""The whole configuration, and the groups too small for a file of their own."""

from typing import Annotated, Literal, Self

from pydantic import Field, SerializeAsAny, field_validator, model_validator

from sedar import limits
from sedar.config.base import Fraction, NotNegative, Positive, Schema
from sedar.config.priors import Prior
from sedar.config.stock import Curve, MassUnit, Stock
from sedar.errors import suggest
from sedar.quantities import QUANTITIES


class Series(Schema):
    """What one index measures."""

    label: str | None = None
    description: str = ""
    use: bool = True
    file: str | None = None  # by default `data.indices`
    first_year: int | None = None  # earlier values are left out
    ages: str | None = None  # a file of the ages in its samples
    selectivity: Curve
    units: Literal["numbers", "weight"] = "numbers"
    timing: Fraction = 0.5
    error: Literal["lognormal", "normal"] = "lognormal"
    cv: NotNegative | None = None  # for years in which the file gives none
    relative_to_unfished: bool = False
    catchability: Literal["constant", "ar1"] = "constant"

    @model_validator(mode="after")
    def _has_catchability(self) -> Self:
        if self.relative_to_unfished and self.catchability != "constant":
            raise ValueError("a series relative to the unfished state has no catchability. Remove that key.")
        return self


class Data(Schema):
    indices: str | None = None
    catch: str | None = None
    catch_unit: MassUnit | None = None
    decimal: Literal["point", "comma"] | None = None  # needed only where a file leaves it open
    effort: str | None = None
    f_observations: str | None = None
    f_cv: Positive | None = None  # for years in which that file gives none
    f_source: str = ""  # where those observations come from, for the report
    series: dict[str, Series] = Field(default_factory=dict)
    drop: list[str] = Field(default_factory=list)
    source: str = ""
    index_runs_origin: str = ""  # who asked for the runs without each index and with each alone
    simulated: bool = False

    @property
    def fitted_series(self) -> dict[str, Series]:
        return {name: series for name, series in self.series.items() if series.use and name not in self.drop}

    @field_validator("drop", mode="before")
    @classmethod
    def _one_or_several(cls, value: object) -> object:
        return [value] if isinstance(value, str) else value

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for name in self.drop:
            if name not in self.series:
                raise ValueError(f"drop names '{name}', which is no series. {suggest(name, self.series)}")
        if len(self.series) > limits.SERIES:
            raise ValueError(
                f"there are {len(self.series)} series, and the limit is {limits.SERIES}. Remove some."
            )
        if self.catch and not self.catch_unit:
            raise ValueError("a catch file needs its unit. Set data.catch_unit to g, kg, lb or t.")
        return self


class ModelSettings(Schema):
    """Each model extends this with its own structure."""

    name: str
    title: str
    default_inference: str = "nuts"
    generic_priors: dict[str, Prior] = Field(default_factory=dict)


class Inference(Schema):
    method: Literal["nuts", "mode", "sir"] = "nuts"
    starts: Annotated[int, Field(ge=1, le=1000)] = 12
    chains: Annotated[int, Field(ge=2, le=64)] = 4
    warmup: Annotated[int, Field(ge=0, le=100_000)] = 500
    draws: Annotated[int, Field(ge=10, le=100_000)] = 1000
    max_draws: Annotated[int, Field(ge=10, le=100_000)] = 8000
    target_acceptance: Annotated[float, Field(gt=0.5, lt=1)] = 0.85
    max_proposals: Annotated[int, Field(ge=1, le=10**10)] = 5_000_000

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        if self.chains * self.max_draws > limits.DRAWS:
            raise ValueError(
                f"chains times max_draws is over the limit of {limits.DRAWS:,}. Lower one of them."
            )
        return self


class Diagnostics(Schema):
    peels: Annotated[int, Field(ge=0)] = 5
    profiles: bool = True
    sensitivities: bool = True
    sample_sensitivities: bool = False
    self_test: Annotated[int, Field(ge=0, le=10_000)] = 0  # simulated data sets


class Sensitivity(Schema):
    label: str = ""
    origin: str = ""  # who asked for it
    overrides: Annotated[list[str], Field(min_length=1)]


class Report(Schema):
    format: Literal["pdf", "html", "none"] = "pdf"
    prepared_by: str = ""
    prepared_for: str = ""


class Published(Schema):
    """An earlier assessment of the stock, shown beside the run."""

    source: str
    estimates: dict[str, str] = Field(default_factory=dict)  # text, to keep the digits as printed
    trajectories: str | None = None
    mass_unit: MassUnit | None = None  # of its biomass and yield; by default that of the catch
    differences: str = ""
    review_outcome: str = ""  # one sentence, repeated in the executive summary
    review: str = ""

    @field_validator("estimates")
    @classmethod
    def _standard_names(cls, estimates: dict[str, str]) -> dict[str, str]:
        for name, value in estimates.items():
            if name not in QUANTITIES:
                raise ValueError(f"'{name}' is no standard estimate. {suggest(name, QUANTITIES)}")
            try:
                float(value)
            except ValueError:
                raise ValueError(f"{name} is '{value}'. Give a number.") from None
        return estimates


class Config(Schema):
    stock_id: str  # the option chosen in the `stock` group
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 1
    out: str | None = None
    stock: Stock
    data: Data
    model: SerializeAsAny[ModelSettings]
    priors: dict[str, Prior] = Field(default_factory=dict)
    inference: Inference = Inference()
    diagnostics: Diagnostics = Diagnostics()
    report: Report = Report()
    sensitivities: dict[str, Sensitivity | None] = Field(default_factory=dict)
    published: Published | None = None

    @model_validator(mode="after")
    def _selectivities_fit_the_ages(self) -> Self:
        for name, series in self.data.fitted_series.items():
            try:
                series.selectivity.check(self.stock.ages)
            except ValueError as error:
                raise ValueError(f"data.series.{name}.selectivity: {error}") from None
        return self
