"""Run folders appear whole or not at all, and never take the place of anything."""

import errno
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import count
from pathlib import Path

from sedar.config.schema import Config
from sedar.errors import SedarError


class Destination:
    """Checked when made, so that a bad `out` is refused before the fit and not after it."""

    def __init__(self, config: Config) -> None:
        name = re.sub(r"[^\w.-]+", "_", f"{config.stock_id}-{config.model.name}")
        self.chosen = config.out is not None
        self.path = (
            Path(config.out or f"reports/{name}-{datetime.now():%Y%m%d-%H%M%S}").expanduser().resolve()
        )
        if self.chosen and self.path.exists() and (not self.path.is_dir() or any(self.path.iterdir())):
            raise SedarError(
                f"out: {self.path} already holds something. Name a new or empty folder, or remove it."
            )
        if self.path == Path.cwd().resolve():
            raise SedarError("out: a run cannot replace the working directory. Name a folder inside it.")
        existing = next(folder for folder in self.path.parents if folder.exists())
        if not (existing.is_dir() and os.access(existing, os.W_OK)):
            raise SedarError(f"out: cannot write in {existing}. Choose another place with out=DIR.")

    def adopt(self, finished: Path) -> Path:
        """Renames the finished folder into place. If another run took the name meanwhile, adds a number."""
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


@contextmanager
def scratch_beside(path: Path) -> Iterator[Path]:
    """A hidden folder on the same disk as `path`, removed afterwards unless it has been renamed."""
    scratch = path.parent / f".unfinished-{secrets.token_hex(4)}"
    try:
        scratch.mkdir(parents=True)
        yield scratch
    except OSError as error:
        raise SedarError(
            f"Cannot write in {path.parent}: {error.strerror or error}. Make room or get permission there, "
            "or choose another place with out=DIR."
        ) from None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
