"""The keys of `conf/model/catchfree.yaml`, and what the model needs of a stock."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from sedar.config.base import Span
from sedar.config.schema import Config, ModelSettings
from sedar.inputs.dataset import Dataset
from sedar.inputs.spans import year_ranges
from sedar.models.common import needs as need
from sedar.models.common.options import Block, Event, ExtraCv, UnknownSelectivity


class Settings(ModelSettings):
    recruitment: Literal["beverton_holt", "ricker"] = "beverton_holt"
    recruitment_years: Span | None = None
    historic_effort: Literal["file", "constant", "ramp"] = "file"
    start: Literal["unfished", "fished"] = "unfished"
    f_prior: Literal["flat", "natural_mortality"] = "flat"
    bias_correction: bool = False
    modern_year: int | None = None
    effort_throughout: bool = False
    ban_year: int | None = None
    ban_reference_years: Annotated[int, Field(ge=1)] = 1
    selectivity: dict[str, Block] = Field(default_factory=dict)
    unknown_selectivity: UnknownSelectivity = "maturity"
    events: dict[str, Event] = Field(default_factory=dict)
    index_variance: Literal["cv", "unsquared_cv"] = "cv"
    extra_cv: ExtraCv = "shared"


def needs(config: Config, dataset: Dataset) -> Iterator[need.Need]:
    settings, years = config.model, config.stock.years
    assert isinstance(settings, Settings)
    yield from need.an_index(config, dataset)
    yield from need.index_selectivities(config, dataset)
    yield from need.no_projected_catch(config)
    if settings.historic_effort == "file":
        ban = min(settings.ban_year or years.stop, years.stop)
        modern = settings.modern_year or max(min((p.year for p in dataset.indices), default=0), years[1])
        needed = range(years[0], ban if settings.effort_throughout else min(modern, ban))
        if missing := set(needed) - set(dataset.effort):
            what = f"model.historic_effort=ramp or constant, for want of effort in {year_ranges(missing)}"
            yield need.Need(what, is_setting=True, example="model.historic_effort=constant")
