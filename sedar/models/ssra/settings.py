"""The keys of `conf/model/ssra.yaml`."""

from typing import Annotated

from pydantic import Field

from sedar.config.base import Fraction, Positive, Schema
from sedar.models.common.options import ReductionSettings


class CompensationPrior(Schema):
    median: Annotated[float, Field(gt=1)]
    log_variance: Positive


class Settings(ReductionSettings):
    compensation_prior: CompensationPrior | None = None
    mortality_before_spawning: bool = True
    catch_weight_timing: Fraction = 0.5
