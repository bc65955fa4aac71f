"""What the reader makes of each of a stock's tables. One that is in doubt does not hide the others."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from sedar.config.base import validate
from sedar.config.data import Data, table_name
from sedar.config.origins import Key, dotted, leaves
from sedar.config.schema import Config, ModelSettings
from sedar.drafts.draft import Draft
from sedar.errors import SedarError
from sedar.inputs.dataset import NoLifeHistory, read_from
from sedar.inputs.layout import Layout, layout_of
from sedar.inputs.questions import Answers, Query, Question
from sedar.inputs.sources import Sources, topic_of
from sedar.inputs.table import Reading
from sedar.models import registry
from sedar.pipeline.interim_inputs import UNREAD_RULES
from sedar.runtime.project import in_project

_ANY_YEARS = {"first_year": 1600, "last_year": 2599}
_NO_LIFE_HISTORY = (
    "Ages and lengths are read against the life history. Give the stock's ages, natural mortality, growth, "
    "weight and maturity."
)


@dataclass
class ReadTable:
    key: Key  # that names its file
    file: str
    layout: Layout | None = None  # its headings and rows
    readings: list[Reading] = field(default_factory=list)
    points: list[Any] = field(default_factory=list)  # of every year in the file
    queries: list[Query] = field(default_factory=list)  # While it has any, its readings are provisional.
    problem: str = ""
    notes: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        """Under `data.columns`."""
        return table_name(dotted(self.key))

    @property
    def is_read(self) -> bool:
        return bool(self.readings) and not self.queries


@dataclass
class Tables:
    tables: list[ReadTable]
    problem: str = ""  # of the settings, or of no one table
    lacks_unit: bool = False  # Weights are then worked out as if in tonnes, and must not be shown as such.

    @property
    def years(self) -> range:
        """Those of the catch or, with none, of all that was read."""
        caught = [table for table in self.tables if table.name == "catch"]
        years = [point.year for table in caught or self.tables for point in table.points]
        return range(min(years), max(years) + 1) if years else range(0)


def named_files(draft: Draft) -> dict[Key, str]:
    """Each key of `data` that names a file."""
    data = draft.values["data"]
    entries: Any = {
        name: own for name, own in data.items() if name in Data.model_fields and isinstance(own, dict)
    }
    names = Data.model_construct(**entries).table_names
    return {
        key: value
        for key, value in leaves(data, ("data",))
        if value and isinstance(value, str) and table_name(dotted(key)) in names
    }


def read_tables(draft: Draft) -> Tables:
    """It needs no years, rules or life history, but for what the reader of ages and lengths asks."""
    found = _read(draft, "t")
    if found.lacks_unit:
        # A column that states no unit takes the stock's. So only a unit that holds under another is its own.
        for table, other in zip(found.tables, _read(draft, "kg").tables, strict=True):
            stated = {(own.heading, own.name, own.unit) for own in other.readings}
            table.readings = [
                own if (own.heading, own.name, own.unit) in stated else own._replace(unit="")
                for own in table.readings
            ]
    return found


def _read(draft: Draft, unit_if_none: str) -> Tables:
    found = Tables([ReadTable(key, file) for key, file in named_files(draft).items()])
    data = draft.values["data"]
    found.lacks_unit = bool(data.get("catch") or data.get("releases")) and not data.get("catch_unit")
    with in_project(draft.project):
        config = _config(draft, {"simulated": True})
        sources = Sources(config)
        try:
            config = _config(draft, data | ({"catch_unit": unit_if_none} if found.lacks_unit else {}))
            sources = Sources(config, goes_on=True)
            read_from(sources, config)
        except SedarError as error:
            found.problem = "" if sources.refusals else str(error)
        keys = {table_name(key): key for key in (*sources.tables, *sources.refusals)}
        for table in found.tables:
            if table.name in keys:
                _fill(table, sources, keys[table.name])
            table.layout = table.layout or _layout(table, sources)
    return found


def _fill(table: ReadTable, sources: Sources, key: str) -> None:
    read = sources.tables.get(key)
    table.notes = read.notes if read else []
    refusal = sources.refusals.get(key)
    if isinstance(refusal, Question):
        table.queries = list(refusal.queries)
        table.problem = refusal.remains
        read = read or refusal.provisional
    elif refusal:
        table.problem = _NO_LIFE_HISTORY if isinstance(refusal, NoLifeHistory) else str(refusal)
    elif isinstance(points := sources.found[key], list):
        table.points = points
    if read:
        table.layout = read.layout
        table.readings = list(read.readings(key))


def _layout(table: ReadTable, sources: Sources) -> Layout | None:
    key = dotted(table.key)
    try:
        file = sources.file(key, table.file)
        return layout_of(file, [], topic_of(key), Answers(table.name, sources.data.columns))
    except Question as question:
        table.queries = table.queries or list(question.queries)
    except SedarError as error:
        table.problem = table.problem or str(error)
    return None


def _config(draft: Draft, data: dict[str, Any]) -> Config:
    """With as much of the stock as is valid."""
    model = ModelSettings(name=draft.model, title="")
    with suppress(SedarError):
        model = validate(registry.schema_of(draft.values["model"]["name"]), draft.values["model"])
    stock = draft.values["stock"]
    apart = {"name": draft.name, "management": UNREAD_RULES, "projection": {}}
    years = {key: stock.get(key) for key in _ANY_YEARS}
    values = {"stock_id": draft.stock, "data": data, "model": model}
    for own in (stock, stock | _ANY_YEARS, years):
        with suppress(SedarError):
            return validate(Config, values | {"stock": own | apart})
    return validate(Config, values | {"stock": _ANY_YEARS | apart})
