"""The keys of `conf/model/ssra.yaml`, and what the model needs of a stock."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from sedar.config.base import Fraction, Positive, Schema
from sedar.config.schema import Config
from sedar.inputs.dataset import Dataset
from sedar.models.common import needs as need
from sedar.models.common.options import ReductionSettings


class CompensationPrior(Schema):
    median: Annotated[float, Field(gt=1)]
    log_variance: Positive


class Settings(ReductionSettings):
    compensation_prior: CompensationPrior | None = None
    catchability: Literal["likeliest", "equal_means"] = "likeliest"
    mortality_before_spawning: bool = True
    plus_group_grows: bool = False
    catch_weight_timing: Fraction = 0.5


def needs(config: Config, dataset: Dataset) -> Iterator[need.Need]:
    yield from need.of_stock_reduction(config, dataset)
