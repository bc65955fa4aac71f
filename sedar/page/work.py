"""What a worker does for the page. Its working directory is the page's folder, as a command's would be."""

import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from sedar.errors import SedarError
from sedar.runtime.progress import Progress, Tick

EVENT = "\x1e"  # starts a line of progress, among whatever libraries print


class Command(NamedTuple):
    name: str  # of one of sedar's Python functions
    folders: tuple[str, ...] = ()
    overrides: tuple[str, ...] = ()

    @property
    def words(self) -> list[str]:
        """As on the command line."""
        return [*([] if self.name == "assess" else [self.name]), *self.folders, *self.overrides]


class Reporting(Progress):
    """Tells the page of each stage, and how far it has come."""

    def anew(self) -> Progress:
        return Reporting()

    def warn(self, message: str) -> None:
        _tell(warning=message)

    def say(self, message: str) -> None:
        _tell(heading=message)

    @contextmanager
    def stage(self, key: str, title: str) -> Iterator[Tick]:
        def tick(done: int, added: int) -> None:
            _tell(done=int(done), added=int(added))

        _tell(stage=title)
        with self.timed(key):
            yield tick
        _tell(ended=title)


def _tell(**event: object) -> None:
    os.write(2, f"{EVENT}{json.dumps(event)}\n".encode())


def attempt(function: Callable[..., Any], *arguments: Any) -> tuple[Any, str]:
    """Its value, or else why it has none."""
    try:
        return function(*arguments), ""
    except (SedarError, OSError) as error:
        return None, str(error)
    except Exception as error:
        return None, f"sedar has a fault here: {error!r}. The same command in a terminal shows where."


def carry_out(command: Command) -> str:
    """Gives the folder that it wrote."""
    function = getattr(import_module("sedar"), command.name)
    if command.name == "compare":
        made = function(command.folders, steps="--steps" in command.overrides, progress=Reporting())
    elif command.name == "render":
        made = function(*command.folders, progress=Reporting())
    else:
        made = function(*command.folders, overrides=list(command.overrides), progress=Reporting())
    return Path(made.folder).resolve().relative_to(Path.cwd().resolve()).as_posix()


def ask(run: str, overrides: list[str]) -> Any:
    return _meeting(run).ask(overrides)


@cache
def _meeting(run: str) -> Any:
    return import_module("sedar").Meeting(run)
