"""The keys of `conf/model/synthesis.yaml`, and what the model needs of a stock."""

from collections.abc import Iterator
from typing import ClassVar, Literal

from sedar.config.schema import Config, ModelSettings
from sedar.inputs.dataset import Dataset
from sedar.models.common import needs as need
from sedar.models.common.options import ExtraCv


class Settings(ModelSettings):
    has_spawners: ClassVar[bool] = False

    start: Literal["equilibrium", "estimated"] = "estimated"
    extra_cv: ExtraCv = "shared"


def needs(config: Config, dataset: Dataset) -> Iterator[need.Need]:
    yield from need.catch_and_effort_by_fleet(config, dataset)
    yield from need.life_history_by_length(config)
    yield from need.spr_proxy(config)
    yield from need.constant_catchability(config)
    yield from need.no_catch_rates(config)
    for name, series in config.data.fitted_series.items():
        if series.relative_to_unfished:
            yield need.Need(f"data.series.{name}.use=false", is_setting=True)
