"""Finds and reads the files that a config names, and keeps what came of each."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from sedar.config import resources
from sedar.config.schema import Config
from sedar.errors import SedarError
from sedar.inputs.asking import read_file
from sedar.inputs.cells import Doubt
from sedar.inputs.files import InputFile, spare_copy
from sedar.inputs.questions import IGNORE
from sedar.inputs.table import Table
from sedar.runtime.project import project_folder

T = TypeVar("T")
# The sheet of a workbook to read when none is named, by the last part of the key.
_SHEETS = {
    "indices": "ind(ex|ices)|cpue|survey",
    "index_log_se": r"\bse\b|error",
    "catch": "catch|landing|removal",
    "effort": "effort",
    "ages": r"\bages?\b",
}


def topic_of(key: str) -> str:
    """A pattern for the name of the sheet that holds this key's table. It may be empty."""
    return _SHEETS.get(key.rpartition(".")[2], "")


class Sources:
    """The first refusal of a table is raised. If it `goes_on`, each is kept, and its table gives nothing."""

    def __init__(self, config: Config, run_folder: Path | None = None, goes_on: bool = False) -> None:
        self.data = config.data
        self.run_folder = run_folder
        self.goes_on = goes_on
        self.files: list[InputFile] = []
        self.notes: list[str] = []
        # These three are by the key of the config that names the file.
        self.tables: dict[str, Table] = {}
        self.found: dict[str, Any] = {}
        self.refusals: dict[str, SedarError] = {}

    def file(self, key: str, name: str) -> InputFile:
        folders = [*filter(None, [self.run_folder]), project_folder(), *resources.search_path("data")]
        copy = self.run_folder / spare_copy(name) if self.run_folder else None
        if copy and copy.is_file():
            file = InputFile(key, name, copy.read_bytes())
        else:
            file = InputFile.read(key, name, folders)
        if not self.data.simulated and b"# Simulated" in file.content[:20]:
            raise SedarError(
                f"{name}, row 1: these data are marked as simulated. Put your own in their place and delete "
                f"that row, or set {key} to null, or set data.simulated to true."
            )
        self.files.append(file)
        return file

    def read(self, key: str, name: str, read: Callable[..., T], *arguments: Any) -> T | None:
        """`read` is given the table, and then the `arguments`. None if the table is refused."""
        data = self.data
        topic = topic_of(key)
        # A general table has columns for each of its uses, and others besides.
        indices = {data.indices, *(series.file for series in data.series.values())}
        uses = [data.catch, data.effort, data.discards, data.landed_numbers, data.f_observations, *indices]

        def read_own(table: Table) -> T:
            has_own_sheet = re.search(topic or "$^", table.file.partition(", sheet")[2], re.I)
            table.is_shared = uses.count(name) > 1 and not has_own_sheet
            return read(table, *arguments)

        try:
            table, found = read_file(self.file(key, name), read_own, data.decimal, [], topic, data.columns)
        except SedarError as error:
            self.refuse(key, error)
            return None
        self.notes += [note for note in table.notes if note not in self.notes]
        self.tables[key] = table
        self.found[key] = found
        return found

    def points(self, key: str, name: str | None, read: Callable[..., list[T]], *arguments: Any) -> list[T]:
        return (self.read(key, name, read, *arguments) if name else None) or []

    def refuse(self, key: str, error: SedarError) -> None:
        if not self.goes_on:
            raise error
        self.refusals.setdefault(key, error)

    def check_shared_catch(self) -> None:
        """A column that is an index, the effort or F must not pass for a fleet as well."""
        catch = self.tables.get("data.catch")
        if catch is None or not catch.is_shared:
            return
        uses = {
            own.heading: own.taken_for
            for key, table in self.tables.items()
            for own in table.readings(key)
            if table.file == catch.file and own.taken_for in ("index", "effort", "f")
        }
        added = {own.heading for own in catch.readings("data.catch") if own.taken_for == "catch"}
        for column in catch.columns:
            if column.heading in added and column.heading in uses and not column.answer:
                problem = f"'{column.heading}' is read as the {uses[column.heading]}, and would be catch too."
                self.refuse(
                    "data.catch", catch.ask(Doubt(column, problem, [IGNORE], "catch", is_supported=True))
                )
