"""The files in a stock's own folder of data, and what each of their tables is used for."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import NamedTuple, get_args

from sedar.config.data import Data, table_name
from sedar.config.origins import Key, dotted
from sedar.drafts.draft import Draft
from sedar.drafts.series import Changes, columns_of, evident_series, new_series
from sedar.drafts.tables import ReadTable, Tables, named_files, read_tables
from sedar.drafts.yaml_edits import at
from sedar.errors import SedarError, suggest, unwritten
from sedar.inputs import grids
from sedar.inputs.files import InputFile, check_bytes, safe_name, split_sheet
from sedar.inputs.headers import plain
from sedar.inputs.layout import Layout, layout_of
from sedar.inputs.questions import Answers, Question
from sedar.inputs.sources import topic_of
from sedar.inputs.vocabulary import INDEX
from sedar.runtime.project import Project, in_project, located, within_reach
from sedar.runtime.stopping import uninterrupted

_TABLES = (".csv", ".tsv", ".txt", ".dat", ".prn", ".xlsx", ".xlsm")
MORE_INDICES = "series"
# The uses that a name or a heading can show. The catch is last, so that its unit is sought only once.
_EVIDENT = ("indices", "effort", "catch")
_OF_OTHER_TABLES = r"\b(ages?|lengths?|sizes?|se|errors?|discards?|releas\w+|numbers?|old|notes?)\b"


class Sheet(NamedTuple):
    file: str  # as a key of `data` would name it
    title: str
    layout: Layout | None
    problem: str = ""  # why it has no table

    def holds(self, table: ReadTable) -> bool:
        if table.layout and self.layout:
            return table.layout.file.removeprefix("data/") == self.layout.file
        return table.file == self.file


def uses() -> list[str]:
    """The keys of `data` that take a table, from its schema."""
    names = Data().table_names
    return [
        name
        for name, field in Data.model_fields.items()
        if name in names or "file" in getattr((get_args(field.annotation) or [None])[-1], "model_fields", ())
    ]


def keep_file(folder: str, name: str, content: bytes, *, project: Project = None) -> str:
    """Saves a table in data/FOLDER, under a new name if another file has this one, and gives its path."""
    wanted = Path(safe_name(name).lstrip("."))
    if wanted.suffix.lower() not in _TABLES:
        raise SedarError(f"{name} is no table that sedar reads. Save it as CSV or as xlsx.")
    check_bytes(name, len(content))
    with in_project(project), uninterrupted:
        for number in count(1):
            own = wanted if number == 1 else wanted.with_stem(f"{wanted.stem}-{number}")
            path = within_reach(located("data") / folder / own)
            try:
                if not (path.exists() or path.is_symlink()):
                    path.parent.mkdir(parents=True, exist_ok=True)
                    _write_whole(path, content)
                if path.is_file() and path.read_bytes() == content:
                    break
            except OSError as error:
                raise unwritten(error, path.parent) from None
    return f"{folder}/{own}"


def _write_whole(path: Path, content: bytes) -> None:
    file = path.open("xb")
    try:
        with file:
            file.write(content)
    except OSError:
        path.unlink()
        raise


def sheets_of(draft: Draft) -> list[Sheet]:
    """Every file in data/STOCK, with a workbook's sheets one by one."""
    found: list[Sheet] = []
    with in_project(draft.project):
        for path in sorted((located("data") / draft.stock).glob("[!.]*")):
            if path.suffix.lower() in _TABLES and path.is_file():
                name = f"{draft.stock}/{path.name}"
                try:
                    found += _sheets(InputFile.read("data", name, [located("data")]))
                except SedarError as error:
                    found.append(Sheet(name, path.stem, None, str(error)))
    return found


def unused(draft: Draft) -> list[Sheet]:
    """The tables in data/STOCK that no key names."""
    found = [sheet for sheet in sheets_of(draft) if sheet.layout]
    tables = read_tables(draft).tables if found else []
    return [sheet for sheet in found if not any(map(sheet.holds, tables))]


def later_copy(table: ReadTable, found: Sequence[Sheet], tables: Sequence[ReadTable]) -> Sheet | None:
    """This table in the last file that `keep_file` numbered after its own, unless that is in use."""
    if not (own := next((sheet for sheet in found if sheet.holds(table)), None)):
        return None
    original, number = _numbered(own)
    later = [sheet for sheet in found if _numbered(sheet)[0] == original and _numbered(sheet)[1] > number]
    last = max(later, key=_numbered, default=None)
    return last if last and last.layout and not any(map(last.holds, tables)) else None


def _numbered(sheet: Sheet) -> tuple[str, int]:
    """The name without the number of its copy, and that number. A year is no such number."""
    found = re.fullmatch(r"([^#]*)-([1-9]\d?)(\.\w+(?:#.*)?)", sheet.file)
    return (found[1] + found[3], int(found[2])) if found else (sheet.file, 1)


@lru_cache(maxsize=16)
def _sheets(file: InputFile) -> list[Sheet]:
    titles = {file.name: Path(file.name).stem}
    if grids.is_workbook(file):
        titles = {f"{file.name}#{grid.sheet}": grid.sheet for grid in grids.sheets(file) if grid.records}
    found = []
    for name, title in titles.items():
        sheet = InputFile(file.key, name, file.content)
        try:
            found.append(Sheet(name, title, _layout(sheet)))
        except SedarError as error:
            found.append(Sheet(name, title, None, str(error)))
    return found


def _layout(file: InputFile) -> Layout:
    """Where the reader will ask which column is the year, as with the first that may be."""
    answers = Answers("sheet", {})
    try:
        return layout_of(file, [], "", answers)
    except Question as question:
        return layout_of(file, [], "", answers.after(question.queries[0].choices[0]))


def add_files(draft: Draft, files: Sequence[tuple[str, bytes]]) -> Changes:
    """Keeps them, and gives each table the use that its name or headings show, if no other table has it."""
    draft.refuse_if_bundled()
    kept = [keep_file(draft.stock, name, content, project=draft.project) for name, content in files]
    new = [sheet for sheet in sheets_of(draft) if split_sheet(sheet.file)[0] in kept]
    changes: Changes = {}
    for name in _EVIDENT:
        fitting = [sheet for sheet in new if name in _evident_uses(sheet)]
        if len(fitting) == 1 and not draft.values["data"].get(name):
            changes |= use(draft, fitting[0].file, name)
    return changes


def _evident_uses(sheet: Sheet) -> Iterator[str]:
    if sheet.layout is None:
        return
    title = plain(sheet.title).replace("_", " ")
    columns = columns_of(sheet.layout)
    meanings = {column.meaning for column in columns}
    if re.search(_OF_OTHER_TABLES, title) or meanings & {"age", "length", "mean_length"}:
        return
    named = [name for name in _EVIDENT if re.search(topic_of(name), title)]
    if len(named) == 1:
        yield from named
        return
    if meanings & {"catch", "landings"}:
        yield "catch"
    if "index" in meanings or any(column.words & INDEX for column in columns):
        yield "indices"


def use(draft: Draft, file: str, name: str) -> Changes:
    """Saves that the table `file` is the stock's catch, indices or another of the `uses`."""
    sheets = {sheet.file: sheet for sheet in sheets_of(draft)}
    if name not in uses():
        raise SedarError(f"Say what the table holds. {suggest(name, uses())}")
    if not (sheet := sheets.get(file)) or not sheet.layout:
        raise SedarError(sheet.problem if sheet else f"There is no table '{file}'. Add its file again.")
    changes: Changes
    if name == MORE_INDICES:
        if not (changes := new_series(evident_series(sheet.layout), draft, file)):
            changes = new_series([sheet.title], draft, file)
        if not changes:
            raise SedarError("The stock already has indices of those names. Remove them, or rename the file.")
    elif isinstance(Data().model_dump()[name], dict):
        changes = {("data", name, _free_name(draft, plain(sheet.title) or name)): {"file": file}}
    else:
        is_plain = str in get_args(Data.model_fields[name].annotation)
        changes = {("data", name, *([] if is_plain else ["file"])): file}
    if name == "indices" and not of_main_table(draft):
        changes |= new_series(evident_series(sheet.layout), draft)
    return save(draft, changes)


def _free_name(draft: Draft, wanted: str) -> str:
    taken = {name for own in draft.values["data"].values() if isinstance(own, dict) for name in own}
    return next(name for number in count(1) if (name := wanted + f"_{number}" * (number > 1)) not in taken)


def of_main_table(draft: Draft) -> list[str]:
    """The series that `data.indices` holds."""
    series = at(draft.values, ("data", "series")) or {}
    sources = ("file", "standardise", "catch_per_effort")
    return [name for name, own in series.items() if not any(at(own, (key,)) for key in sources)]


def stop_using(draft: Draft, key: Key) -> Changes:
    """Removes the key that names a table, with its series and its answers. The file stays."""
    if key not in named_files(draft):
        raise SedarError(f"{dotted(key)} names no table.")
    changes: Changes = {key[:-1] if key[-1] == "file" else key: None}
    if key == ("data", "indices"):
        changes |= {("data", "series", name): None for name in of_main_table(draft)}
    return save(draft, changes | {("data", "columns", table_name(dotted(key))): None})


def save(draft: Draft, changes: Changes) -> Changes:
    """Then, if the stock has no unit of catch and its table states one throughout, that is saved too."""
    draft.change(changes)
    data = draft.values["data"]
    if data.get("catch") and not data.get("catch_unit") and (unit := _stated_unit(read_tables(draft))):
        changes = changes | {("data", "catch_unit"): unit}
        draft.change({("data", "catch_unit"): unit})
    return changes


def _stated_unit(found: Tables) -> str | None:
    with suppress(StopIteration):
        table = next(table for table in found.tables if table.name == "catch" and table.is_read)
        units = {reading.unit for reading in table.readings if reading.taken_for == "catch"}
        return next(unit for unit in ("g", "kg", "lb", "t") if units == {unit})
    return None
