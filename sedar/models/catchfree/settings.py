"""The keys of `conf/model/catchfree.yaml`."""

from typing import Annotated, Literal

from pydantic import Field

from sedar.config.base import Span
from sedar.config.schema import ModelSettings
from sedar.models.common.options import Block, Event


class Settings(ModelSettings):
    recruitment: Literal["beverton_holt", "ricker"] = "beverton_holt"
    recruitment_years: Span | None = None
    historic_effort: Literal["file", "constant", "ramp"] = "file"
    modern_year: int | None = None
    effort_throughout: bool = False
    ban_year: int | None = None
    ban_reference_years: Annotated[int, Field(ge=1)] = 1
    selectivity: dict[str, Block] = Field(default_factory=dict)
    events: dict[str, Event] = Field(default_factory=dict)
    index_variance: Literal["cv", "unsquared_cv"] = "cv"
