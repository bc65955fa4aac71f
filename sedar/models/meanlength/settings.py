"""The keys of `conf/model/meanlength.yaml`."""

from typing import Annotated, Literal

from pydantic import Field

from sedar.config.base import Positive
from sedar.config.schema import ModelSettings


class Settings(ModelSettings):
    method: Literal["ehrhardt_ault", "beverton_holt", "gedamke_hoenig"] = "ehrhardt_ault"
    change_points: Annotated[int, Field(ge=0, le=6)] = 1
    size_limits: list[Positive] = Field(default_factory=list)
