"""The stocks and the runs of a project folder, from their smallest files, so that a list comes at once."""

import json
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Literal, NamedTuple

from sedar.config import resources
from sedar.config.files import read_yaml
from sedar.errors import SedarError
from sedar.runtime.project import Project, in_project, project_folder, within_reach
from sedar.text import clean, clean_values

Kind = Literal["assessment", "interim", "evaluation", "comparison"]
_DEPTH = 2  # of folders that are searched, and one more under reports/


class ListedStock(NamedTuple):
    stock: str  # what follows stock= in a command
    name: str
    model: str  # its default
    is_own: bool
    simulated: bool


class ListedRun(NamedTuple):
    folder: str  # from the project folder
    kind: Kind
    written: datetime
    stock: str = ""
    model: str = ""  # or the rule of an interim
    simulated: bool = False
    overfished: bool | None = None
    overfishing: bool | None = None
    standing: str = ""


def list_stocks(*, project: Project = None) -> list[ListedStock]:
    """The user's own first, then the bundled ones."""
    found = []
    with in_project(project):
        for stock in resources.choices("stock"):
            file = resources.config_file(f"stock/{stock}") or Path()
            values = _with_inherited(_values(file))
            simulated = _values(resources.config_file(f"data/{stock}")).get("simulated") is True
            name = str(values.get("name") or stock).replace("\\${", "${")  # as the config reads it
            model = str(values.get("default_model") or "")
            found.append(ListedStock(stock, name, model, resources.is_own(file), simulated))
    return sorted(found, key=lambda own: (not own.is_own, own.name.casefold()))


def _with_inherited(values: dict[str, object]) -> dict[str, object]:
    """A variant of a stock, such as goliath_2006, names its original under `defaults`."""
    defaults = values.get("defaults")
    inherited: dict[str, object] = {}
    for name in defaults if isinstance(defaults, list) else []:
        if name in resources.choices("stock"):
            inherited |= _values(resources.config_file(f"stock/{name}"))
    return inherited | values


def _values(file: Path | None) -> dict[str, object]:
    """A faulty file is listed all the same. Opening the stock says what is wrong."""
    with suppress(SedarError, OSError):
        return read_yaml(file) if file else {}
    return {}


def list_runs(*, project: Project = None) -> list[ListedRun]:
    """What a run, `advise`, `interim`, `evaluate`, `compare` or a sweep wrote, the latest first."""
    with in_project(project):
        found = list(_runs_in(project_folder(), _DEPTH))
    return sorted(found, key=lambda run: run.written, reverse=True)


def _runs_in(parent: Path, depth: int) -> Iterator[ListedRun]:
    with suppress(OSError):
        for folder in parent.iterdir():
            if folder.name.startswith(".") or folder.is_symlink() or not folder.is_dir():
                continue
            if run := listed_run(folder):
                yield run
            left = depth if folder == project_folder() / "reports" else depth - 1
            if left and (run is None or run.kind == "comparison"):
                yield from _runs_in(folder, left)


def listed_run(folder: Path) -> ListedRun | None:
    """None if sedar did not write this folder of the project's."""
    name = clean(folder.relative_to(project_folder()).as_posix())
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError, SedarError):
        if (table := folder / "comparison.csv").is_file():
            return ListedRun(name, "comparison", datetime.fromtimestamp(table.stat().st_mtime))
        file = within_reach(folder / "summary.json")
        summary = clean_values(json.loads(file.read_text(encoding="utf-8")))
        written = datetime.fromtimestamp(file.stat().st_mtime)
        run = ListedRun(name, "evaluation", written, summary["stock"], "", bool(summary.get("simulated")))
        if "evaluation" in summary:
            return run
        if "rule" in summary:
            return run._replace(kind="interim", model=summary["rule"]["name"])
        status = summary["status"]
        return run._replace(
            kind="assessment",
            model=summary["model"],
            overfished=status["overfished"],
            overfishing=status["overfishing"],
            standing=status.get("standing", "provisional"),  # as the first release's runs are loaded
        )
    return None
