"""Run folders appear whole or not at all, and never take the place of anything."""

import errno
import os
import re
import secrets
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import TypeVar

from sedar.config.schema import Config
from sedar.errors import SedarError, unwritten
from sedar.runtime.project import located, project_folder, within_reach
from sedar.runtime.stopping import on_stop, uninterrupted

# Seconds between tries. On Windows a virus scanner or an indexer holds a new file for a moment.
_PAUSES = (0.1, 0.2, 0.4, 0.8, 1.5)
_REMOVALS = 5  # tries, since another thread may still be writing
_WHOLE: set[Path] = set()  # hidden folders of finished files, which must not be removed
T = TypeVar("T")


class Unmoved(SedarError):
    """Finished files could not be moved into place. The message says where they are."""


class InterruptedMove(KeyboardInterrupt):
    """Ctrl-C came while a finished run waited for its name. The message says where it is."""


class Destination:
    """Checked when made, so that a bad `out` is refused before the fit and not after it."""

    def __init__(self, config: Config, chosen: bool = True) -> None:
        """An `out` that the user has not `chosen` takes a number, if its name is in use."""
        name = re.sub(r"[^\w.-]+", "_", f"{config.stock_id}-{config.model.name}")
        self.chosen = chosen and config.out is not None
        self.path = located(config.out or f"reports/{name}-{datetime.now():%Y%m%d-%H%M%S}").resolve()
        within_reach(self.path)
        if self.chosen and self.path.exists() and (not self.path.is_dir() or any(self.path.iterdir())):
            raise SedarError(
                f"out: {self.path} already holds something. Name a new or empty folder, or remove it."
            )
        if self.path in (project_folder(), Path.cwd().resolve()):
            raise SedarError("out: a run cannot replace the working directory. Name a folder inside it.")
        existing = next(folder for folder in self.path.parents if folder.exists())
        if not (existing.is_dir() and os.access(existing, os.W_OK)):
            raise SedarError(f"out: cannot write in {existing}. Choose another place with out=DIR.")

    def adopt(self, finished: Path) -> Path:
        """Renames the finished folder into place. If that cannot be done, the folder stays where it is."""
        kept = f"The run is whole, and is kept in the hidden folder {finished}"

        def whereabouts() -> str:
            return kept if finished.exists() else "The run was finished first."

        try:
            with on_stop(whereabouts):
                _WHOLE.add(finished)
                return _patiently(lambda: self._rename(finished))
        except OSError as error:
            raise Unmoved(
                f"Cannot give the run the name {self.path}: {error.strerror or error}. Another program may "
                f"be holding it.\n{kept}\nRename that folder yourself."
            ) from None
        except KeyboardInterrupt:
            raise InterruptedMove(whereabouts()) from None

    def _rename(self, finished: Path) -> Path:
        """If another run took the name meanwhile, adds a number."""
        for attempt in count(1):
            path = self.path.with_name(f"{self.path.name}-{attempt}") if attempt > 1 else self.path
            try:
                if os.name == "nt" and path.is_dir():
                    path.rmdir()
                return finished.rename(path)
            except OSError as error:
                if error.errno not in (errno.ENOTEMPTY, errno.EEXIST, errno.ENOTDIR):
                    raise
        raise AssertionError("unreachable")


def move_files(scratch: Path, folder: Path) -> None:
    """Each file takes the place of its namesake in `folder`. Any that cannot stays in `scratch`."""

    def waiting() -> list[Path]:
        return sorted(path.relative_to(scratch) for path in scratch.rglob("*") if path.is_file())

    def move() -> None:
        failure = None
        for name in waiting():
            try:
                (folder / name).parent.mkdir(exist_ok=True)
                (scratch / name).replace(folder / name)
            except OSError as error:
                failure = error
        if failure:
            raise failure

    try:
        _patiently(move)
    except OSError as error:
        first, *others = waiting()
        more = f" and {len(others)} more" if others else ""
        raise Unmoved(
            f"Cannot replace {folder / first}{more}: {error.strerror or error}. Close any program that has "
            f"it open, and repeat the command.\nWhat is new is kept in the hidden folder {scratch}"
        ) from None


def _patiently(move: Callable[[], T]) -> T:
    for pause in _PAUSES:
        try:
            with uninterrupted:
                return move()
        except PermissionError:
            time.sleep(pause)
    with uninterrupted:
        return move()


@contextmanager
def scratch_beside(path: Path) -> Iterator[Path]:
    """A hidden folder on the same disk as `path`, removed afterwards unless it holds finished files."""
    scratch = path.parent / f".unfinished-{secrets.token_hex(4)}"

    def remove() -> None:
        for _ in range(_REMOVALS):
            if scratch.exists() and scratch not in _WHOLE:
                shutil.rmtree(scratch, ignore_errors=True)

    with on_stop(remove):
        try:
            with uninterrupted:
                scratch.mkdir(parents=True)
            yield scratch
        except (Unmoved, InterruptedMove):
            _WHOLE.add(scratch)
            raise
        except OSError as error:
            raise unwritten(error, path.parent) from None
        finally:
            remove()
