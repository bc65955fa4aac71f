"""The whole configuration, and the groups too small for a file of their own."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, PrivateAttr, SerializeAsAny, field_validator, model_validator

from sedar.config import limits
from sedar.config.base import Schema
from sedar.config.data import Data
from sedar.config.origins import Origins
from sedar.config.pool import Pooling
from sedar.config.priors import Prior
from sedar.config.stock import MassUnit, Stock
from sedar.errors import suggest
from sedar.standards.quantities import QUANTITIES


class ModelSettings(Schema):
    """Each model extends this with its own structure."""

    has_life_history: ClassVar[bool] = True
    has_spawners: ClassVar[bool] = True  # if not, its status is that of all fishable biomass

    name: str
    title: str
    default_inference: str = "nuts"
    generic_priors: dict[str, Prior] = Field(default_factory=dict)

    @property
    def weighed_discards(self) -> tuple[str, ...]:
        """The fleets whose discards it takes for weights, where their table states no unit."""
        return ()


class Inference(Schema):
    method: Literal["nuts", "mode", "sir"] = "nuts"
    starts: Annotated[int, Field(ge=1, le=1000)] = 12
    chains: Annotated[int, Field(ge=2, le=64)] = 4
    warmup: Annotated[int, Field(ge=0, le=100_000)] = 500
    draws: Annotated[int, Field(ge=10, le=100_000)] = 1000
    max_draws: Annotated[int, Field(ge=10, le=100_000)] = 8000
    target_acceptance: Annotated[float, Field(gt=0.5, lt=1)] = 0.9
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
    refits: Literal["integrated", "mode"] = "integrated"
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
    pool: Pooling = Pooling()
    report: Report = Report()
    sensitivities: dict[str, Sensitivity | None] = Field(default_factory=dict)
    published: Published | None = None
    _origins: Origins = PrivateAttr(default_factory=Origins)

    @property
    def origins(self) -> Origins:
        """Where its settings were written. A run's folder does not keep that."""
        return self._origins

    def with_origins(self, origins: Origins) -> Self:
        config = self.model_copy()
        config._origins = origins
        return config

    @model_validator(mode="after")
    def _selectivities_fit_the_ages(self) -> Self:
        for name, series in self.data.fitted_series.items():
            try:
                if series.selectivity and self.stock.ages:
                    series.selectivity.check(self.stock.ages)
            except ValueError as error:
                raise ValueError(f"data.series.{name}.selectivity: {error}") from None
        return self
