"""What a model needs of a stock, for each model's `settings.needs` to choose from. Imports no JAX.

Each function yields what is lacking, and nothing if all is there. The set-up alone decides whether a stock
is refused. These let `check` name all that is lacking at once, where a set-up stops at the first fault.
"""

from collections.abc import Iterator
from typing import NamedTuple

from sedar.config.schema import Config
from sedar.errors import SedarError
from sedar.inputs.dataset import Dataset
from sedar.inputs.removals import Fate
from sedar.inputs.spans import year_ranges
from sedar.models.common.catches import fleets_with_effort
from sedar.models.common.unreported import Unreported, late, unrecorded


class Need(NamedTuple):
    what: str
    is_setting: bool = False  # it can be met by a change of settings, with no more data
    example: str = ""  # an override that meets it, if `what` is not one


def _indices(config: Config, dataset: Dataset) -> list[str]:
    with_values = {point.series for point in dataset.indices if point.value}
    return [name for name in config.data.fitted_series if name in with_values]


def an_index(config: Config, dataset: Dataset) -> Iterator[Need]:
    if not _indices(config, dataset):
        yield Need("an index of abundance (data.indices)")


def estimates_selectivity(config: Config) -> bool:
    return getattr(config.model, "unknown_selectivity", None) == "estimated"


def index_selectivities(
    config: Config, dataset: Dataset, but: frozenset[str] = frozenset()
) -> Iterator[Need]:
    for name in [] if estimates_selectivity(config) else _indices(config, dataset):
        if name not in but and not config.data.series[name].selectivity:
            yield Need(f"the ages that '{name}' sees (data.series.{name}.selectivity)")


def constant_catchability(config: Config) -> Iterator[Need]:
    for name, series in config.data.fitted_series.items():
        if series.catchability != "constant":
            yield Need(f"data.series.{name}.catchability=constant", is_setting=True)


def no_catch_rates(config: Config) -> Iterator[Need]:
    """For a model that fits catch and effort themselves."""
    for name, series in config.data.fitted_series.items():
        if series.catch_per_effort:
            yield Need(f"data.series.{name}.use=false", is_setting=True)


def catch_in_every_year(config: Config, dataset: Dataset, in_numbers_too: bool = False) -> Iterator[Need]:
    years = config.stock.years
    killed = dataset.removals.killed
    if not in_numbers_too and killed.counted:
        yield Need("a weight for the fish in data.landed_numbers (data.catch)")
    if dataset.removals.that_are(Fate.DISCARDED):
        yield Need("the mortality and weight of the fish in data.discards (data.releases)")
    missing = set(years) - killed.years
    if missing or not killed:
        yield Need(f"catch for {year_ranges(missing or years)} (data.catch)")
    else:
        yield from recent_catch(unrecorded(killed, years), years)


def recent_catch(gaps: list[Unreported], years: range) -> Iterator[Need]:
    for gap in late(gaps, years):
        yield Need(f"{gap} ({gap.key})")


def catch_and_effort_by_fleet(config: Config, dataset: Dataset) -> Iterator[Need]:
    yield from (lacking := list(catch_in_every_year(config, dataset)))
    if not dataset.fleet_effort:
        yield Need("effort (data.effort)")
    elif not lacking:
        try:
            fleets_with_effort(dataset, config.stock.years)
        except SedarError:
            yield Need("effort for each fleet and year that has catch (data.effort)")


def constant_mortality(config: Config) -> Iterator[Need]:
    if config.stock.natural_mortality.form != "constant":
        yield Need("stock.natural_mortality.form=constant", is_setting=True)


def life_history_by_length(config: Config) -> Iterator[Need]:
    stock = config.stock.aged()
    if not stock.at_length.first_capture:
        yield Need("the length at first capture (stock.at_length.first_capture)")
    yield from length_at_maturity(config)
    yield from constant_mortality(config)


def length_at_maturity(config: Config) -> Iterator[Need]:
    stock = config.stock.aged()
    if not stock.at_length.maturity and stock.maturity.form not in ("knife_edge", "logistic"):
        yield Need("the length at maturity (stock.at_length.maturity)")


def spr_proxy(config: Config) -> Iterator[Need]:
    if config.stock.management.msy_proxy == "msy":
        yield Need(
            "an SPR as stock.management.msy_proxy", is_setting=True, example="stock.management.msy_proxy=0.4"
        )


def msy_proxy(config: Config) -> Iterator[Need]:
    if config.stock.management.msy_proxy != "msy":
        yield Need("stock.management.msy_proxy=msy", is_setting=True)


def no_projected_catch(config: Config) -> Iterator[Need]:
    """For a model with no scale."""
    if config.stock.projection.catch_tonnes is not None:
        yield Need("stock.projection.catch_tonnes=null", is_setting=True)


def of_stock_reduction(config: Config, dataset: Dataset) -> Iterator[Need]:
    yield from catch_in_every_year(config, dataset, in_numbers_too=True)
    yield from an_index(config, dataset)
    yield from index_selectivities(config, dataset)
    yield from constant_catchability(config)
