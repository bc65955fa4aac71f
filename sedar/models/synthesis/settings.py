"""The keys of `conf/model/synthesis.yaml`."""

from typing import Literal

from sedar.config.schema import ModelSettings


class Settings(ModelSettings):
    start: Literal["equilibrium", "estimated"] = "estimated"
