"""The keys of `conf/model/sra.yaml`."""

from typing import Literal

from sedar.config.base import NotNegative, Positive, Schema
from sedar.models.common.options import ReductionSettings


class Belief(Schema):
    """A normal prior."""

    mean: NotNegative
    sd: Positive


class Settings(ReductionSettings):
    catch: Literal["exact", "observed"] = "exact"
    current_biomass_tonnes: Belief | None = None
    current_u: Belief | None = None
