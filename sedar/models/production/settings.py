"""The keys of `conf/model/production.yaml`, and what the model needs of a stock."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from sedar.config.base import NotNegative, Positive
from sedar.config.schema import Config, ModelSettings
from sedar.inputs.dataset import Dataset
from sedar.models.common import needs as need


class Settings(ModelSettings):
    has_life_history: ClassVar[bool] = False
    has_spawners: ClassVar[bool] = False

    state_space: bool = False
    resilience: Literal["very_low", "low", "medium", "high"] | None = None
    shark_or_ray: bool = False
    expected_msy: Positive | None = None
    usual_f_by_first_catch: bool = False
    process_sd_by_m: bool = False
    depletion_year: int | None = None
    catch_cv: Positive = 0.1
    form: Literal["schaefer", "fox", "pella_tomlinson"] = "schaefer"
    b_msy_over_k: Annotated[float, Field(ge=0.1, le=0.9)] | None = None  # fixes the shape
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


def is_catch_only(config: Config, dataset: Dataset) -> bool:
    return "depletion" in config.priors and any(need.an_index(config, dataset))


def needs(config: Config, dataset: Dataset) -> Iterator[need.Need]:
    assert isinstance(config.model, Settings)
    if config.model.conditioned_on == "effort":
        yield from need.catch_and_effort_by_fleet(config, dataset)
        yield from need.no_catch_rates(config)
    else:
        yield from need.catch_in_every_year(config, dataset)
        if "depletion" not in config.priors and any(need.an_index(config, dataset)):
            yield need.Need("an index (data.indices) or, for advice alone, an assumed priors.depletion")
    yield from need.constant_catchability(config)
    yield from need.msy_proxy(config)
