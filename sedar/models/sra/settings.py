"""The keys of `conf/model/sra.yaml`."""

from typing import Literal

from sedar.models.common.options import Belief, ReductionSettings


class Settings(ReductionSettings):
    catch: Literal["exact", "observed"] = "exact"
    current_biomass_tonnes: Belief | None = None
    current_u: Belief | None = None
