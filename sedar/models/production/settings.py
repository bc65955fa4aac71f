"""The keys of `conf/model/production.yaml`."""

from typing import ClassVar, Literal

from pydantic import Field

from sedar.config.base import NotNegative, Positive
from sedar.config.schema import ModelSettings


class Settings(ModelSettings):
    has_life_history: ClassVar[bool] = False

    form: Literal["schaefer", "fox", "pella_tomlinson"] = "schaefer"
    time: Literal["continuous", "discrete"] = "continuous"
    conditioned_on: Literal["catch", "effort"] = "catch"
    leading: Literal["msy", "r"] = "msy"
    objective: Literal["least_squares", "least_absolute_values"] = "least_squares"
    process_error: bool = False
    errors_as: Literal["sd", "precision"] = "sd"
    timing: dict[str, Literal["start", "mean", "end"]] = Field(default_factory=dict)
    weights: dict[str, Positive] = Field(default_factory=dict)
    absolute: list[str] = Field(default_factory=list)
    initial_penalty: NotNegative = 0.0
    largest_f: Positive = 8.0
