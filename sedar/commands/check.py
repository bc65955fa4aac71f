"""Reads a stock's settings and tables and sets each model up for them, exactly as a run would."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sedar.config import resources
from sedar.config.ensemble import EnsembleSettings
from sedar.config.load import amended, load
from sedar.config.notes import config_notes
from sedar.config.origins import Setting
from sedar.config.overrides import with_choices
from sedar.config.schema import Config
from sedar.config.stock import AgedStock
from sedar.errors import SedarError
from sedar.inputs.dataset import Dataset, read_alike, read_dataset
from sedar.inputs.table import Reading
from sedar.models import registry
from sedar.pipeline.interim_inputs import of_stock
from sedar.pipeline.members import new_members, prepared
from sedar.results.folder import Destination
from sedar.rules.records import supported_rules
from sedar.runtime import cache
from sedar.runtime.project import Project, in_project

_OF_ONE_MODEL = ("model", "priors", "setup")  # overrides that would make no sense to another


class Support(NamedTuple):
    """What stands between a stock and one model."""

    lacks: list[str]  # data and life history
    changes: list[str]  # of settings
    refusal: str = ""  # the error with which a run would stop, even after those changes
    members: tuple[str, ...] = ()  # of an ensemble

    @property
    def ready(self) -> bool:
        return not (self.lacks or self.changes or self.refusal)


@dataclass(frozen=True)
class StockCheck:
    config: Config
    readings: list[Reading]  # what each column of each file was taken for
    settings: dict[str, Setting]  # by dotted key, with its value and source; any other has its default
    model: str  # the one that a run would use
    models: dict[str, Support]
    notes: list[str]
    rules: dict[str, str] = field(default_factory=dict)  # what each rule of `interim` lacks, if anything

    @property
    def ready(self) -> bool:
        return self.models[self.model].ready


def check(
    stock: str | None = None,
    model: str | None = None,
    overrides: Sequence[str] = (),
    *,
    project: Project = None,
) -> StockCheck:
    """Takes what `assess` takes, and refuses the settings and tables that it would. It writes nothing."""
    cache.size_limit()  # refuses a bad one
    overrides = with_choices(stock, model, overrides)
    with in_project(project):
        try:
            config = load(overrides, registry.schema_of)
        except SedarError as error:
            raise SedarError(f"{error}{_rules_without_a_model(overrides)}") from None
        dataset, chosen = read_dataset(config), config.origins.options["model"]
        Destination(config)  # refuses an `out` that a run would
        shared = [text for text in overrides if _group_of(text) not in _OF_ONE_MODEL]
        models = {
            name: _support(config, dataset, overrides)
            if name == chosen
            else _other_model(name, shared, config, dataset)
            for name in resources.choices("model")
        }
        settings = {setting.name: setting for setting in config.origins.in_force.values()}
        notes = [*config_notes(config), *_faulty_sensitivities(config), *dataset.notes]
        return StockCheck(
            config, dataset.readings, settings, chosen, models, notes, supported_rules(config, dataset)
        )


def _rules_without_a_model(overrides: Sequence[str]) -> str:
    """A stock may be described well enough for `interim`, and not for a fit."""
    try:
        names = [name for name, lacks in supported_rules(*of_stock(overrides)).items() if not lacks]
    except SedarError:
        return ""
    return f"\nOnly a fit needs that. With interim, the data support {', '.join(names)}." if names else ""


def _faulty_sensitivities(config: Config) -> Iterator[str]:
    for name, run in config.sensitivities.items():
        if run and config.diagnostics.sensitivities:
            try:
                amended(config, run.overrides, registry.schema_of)
            except SedarError as error:
                yield f"sensitivities.{name} will be listed as failed. {error}"


def _group_of(override: str) -> str:
    return override.lstrip("+~").partition("=")[0].partition(".")[0]


def _other_model(name: str, overrides: list[str], base: Config, dataset: Dataset) -> Support:
    """With that model's own set-up, which may bring other data."""
    try:
        config = load([*overrides, f"model={name}"], registry.schema_of)
        return _support(config, dataset if read_alike(config, base) else read_dataset(config), overrides)
    except SedarError as error:
        absent = [key for key, own in AgedStock.model_fields.items() if own.is_required()]
        absent = [key for key in absent if getattr(base.stock, key) is None]
        if absent and str(error).startswith("stock"):
            return Support([f"a life history (stock: {', '.join(absent)})"], [])
        return Support([], [], str(error).splitlines()[0])


def _support(config: Config, dataset: Dataset, overrides: Sequence[str]) -> Support:
    """The run's own set-up decides. A model's `needs` only put a refusal in better words."""
    if isinstance(config.model, EnsembleSettings):
        try:
            members = new_members(config, dataset, overrides)
        except SedarError as error:
            return Support([], [], str(error))
        return Support([], [], members=tuple(member.name for member in members if member.inputs))
    if not (refusal := _refusal(config, dataset)):
        return Support([], [])
    needs = registry.needs_of(config, dataset)
    lacks = [need.what for need in needs if not need.is_setting]
    changes = [need for need in needs if need.is_setting]
    if changes and not lacks:
        refusal = _refusal_after([need.example or need.what for need in changes], config, dataset)
    return Support(lacks, [need.what for need in changes], refusal)


def _refusal_after(changes: list[str], config: Config, dataset: Dataset) -> str:
    try:
        changed = amended(config, changes, registry.schema_of)
    except SedarError:  # A user's own model may word a change as no override.
        return ""
    return _refusal(changed, dataset if read_alike(changed, config) else read_dataset(changed))


def _refusal(config: Config, dataset: Dataset) -> str:
    try:
        prepared(config, dataset)
    except SedarError as error:
        return str(error)
    return ""
