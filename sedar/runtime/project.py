"""The project folder, which holds the user's conf/, data/ and templates/, and where relative paths start.

It is the working directory, unless a Python function was given another. Each thread has its own.
"""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from sedar.errors import SedarError

Project = str | Path | None
_GIVEN: ContextVar[Path | None] = ContextVar("project", default=None)
# Projects that may use no file outside themselves. A process hands its own on in this variable.
CONFINED_TO = "SEDAR_CONFINED_TO"
confined = {Path(folder) for folder in [os.environ.get(CONFINED_TO)] if folder}


def project_folder() -> Path:
    return _GIVEN.get() or Path.cwd().resolve()


def located(path: str | Path) -> Path:
    """A path that the user wrote. In the working directory it stays as short as they wrote it."""
    return (_GIVEN.get() or Path()) / os.path.expanduser(path)  # noqa: PTH111 (it fails at a name like ~old)


def within_reach(path: Path, *packaged: Path) -> Path:
    """Refuses a path that leads out of a `confined` project, unless it leads into a `packaged` folder."""
    if confined and (project := project_folder()) in confined:
        place = Path(os.path.realpath(path))
        if not any(place.is_relative_to(folder.resolve()) for folder in (project, *packaged)):
            raise SedarError(
                f"{path} leads out of {project}, and the page uses nothing outside that folder. Put a copy "
                "inside it, or use the command line."
            )
    return path


@contextmanager
def in_project(project: Project) -> Iterator[None]:
    """With None, the project stays what it was."""
    if not isinstance(project, str | os.PathLike | None):
        raise SedarError(f"project: {project!r} is not a path. Name a folder, as text or as a Path.")
    folder = _GIVEN.get() if project is None else located(project).resolve()
    if folder and not folder.is_dir():
        raise SedarError(f"project: {folder} is not a folder. Name one that exists, or create it.")
    token = _GIVEN.set(folder)
    try:
        yield
    finally:
        _GIVEN.reset(token)


def project_threads(count: int) -> ThreadPoolExecutor:
    """Threads that work in this one's project. Any other thread would read from the working directory."""
    return ThreadPoolExecutor(count, initializer=_GIVEN.set, initargs=(_GIVEN.get(),))
