"""What the reader makes of each of a stock's tables. One that is in doubt does not hide the others."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from sedar.config.base import validate
from sedar.config.data import Data, table_name
from sedar.config.origins import Key, dotted, leaves
from sedar.config.schema import Config, ModelSettings
from sedar.drafts.draft import Draft
from sedar.errors import SedarError
from sedar.inputs.dataset import Reader, read_with, topic_of
from sedar.inputs.layout import Layout, layout_of
from sedar.inputs.questions import Answers, Query, Question, blank_in, merged
from sedar.inputs.table import Reading
from sedar.models import registry
from sedar.pipeline.interim_inputs import UNREAD_RULES
from sedar.runtime.project import in_project

_ANY_YEARS = {"first_year": 1600, "last_year": 2599}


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
        try:
            config = _config(draft, data | ({"catch_unit": unit_if_none} if found.lacks_unit else {}))
            read_with(_Recorder(config, found.tables), config)
        except SedarError as error:
            found.problem = (
                "" if any(table.problem or table.queries for table in found.tables) else str(error)
            )
        for table in found.tables:
            table.layout = table.layout or _layout(table, config)
    return found


def _layout(table: ReadTable, config: Config) -> Layout | None:
    key = dotted(table.key)
    try:
        file = Reader(config, None).file(key, table.file)
        return layout_of(file, [], topic_of(key), Answers(table.name, config.data.columns))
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


class _Recorder(Reader):
    """It keeps each table's outcome, and goes on after a refusal."""

    def __init__(self, config: Config, tables: list[ReadTable]) -> None:
        super().__init__(config, None)
        self._by_name = {table.name: table for table in tables}

    def read(self, key: str, name: str, read: Callable[..., Any], *arguments: Any) -> Any:
        table = self._by_name.get(table_name(key)) or ReadTable((), name)
        attempt = partial(super().read, key, name, read, *arguments)
        self.notes = table.notes
        try:
            found = attempt()
            table.points = list(found) if isinstance(found, list) else []
            self._keep(table, key)
            return found
        except Question as question:
            table.queries = list(question.queries)
            table.problem = question.remains
            self._try_first_choices(question, table, key, attempt)
        except SedarError as error:
            table.problem = str(error)
        finally:
            self.notes = []
        table.notes = []
        return []

    def _keep(self, table: ReadTable, key: str) -> None:
        table.layout = self.tables[-1][1].layout
        table.readings = list(self.tables[-1][1].readings(key))

    def _try_first_choices(
        self, question: Question, table: ReadTable, key: str, attempt: Callable[[], object]
    ) -> None:
        """To show what the other columns were taken for."""
        chosen = merged([query.choices[0] for query in question.queries])
        stated = self.data
        self.data = stated.model_copy(update={"columns": question.answers.after(chosen).columns})
        with suppress(SedarError):
            if not blank_in(chosen):
                attempt()
                self._keep(table, key)
        self.data = stated

    def check_shared_catch(self) -> None:
        try:
            super().check_shared_catch()
        except Question as question:
            catch = self._by_name["catch"]
            catch.queries = catch.queries or list(question.queries)
            catch.points = []

    def lengths(self) -> list[Any]:
        return self._with_life_history("lengths", super().lengths)

    def samples(self, read: Callable[..., list[Any]], *kinds: str | None) -> list[Any]:
        return self._with_life_history("compositions", partial(super().samples, read, *kinds))

    def _with_life_history(self, kind: str, read: Callable[[], list[Any]]) -> list[Any]:
        with suppress(SedarError):
            return read()
        for table in self._by_name.values():
            if table.key[1] == kind:
                table.problem = (
                    "Ages and lengths are read against the life history. Give the stock's ages, natural "
                    "mortality, growth, weight and maturity."
                )
        return []
