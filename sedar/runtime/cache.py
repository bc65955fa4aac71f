"""The files of compiled code: a folder for each version of sedar, and one limit on the size of them all.

Other processes may be reading, writing and pruning at the same time. A file appears whole or not at all,
and whoever finds one gone compiles again.
"""

import os
import re
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

from sedar.errors import SedarError

_DEFAULT_MB = 1000
_FOLDERS = "compiled-" + "[0-9a-f]" * 32
_OUR_FILE = re.compile(r"[0-9a-f]{64}(\.\d+)?")  # It ends in a process's number until it is whole.


def size_limit() -> int:
    """In bytes."""
    megabytes = os.environ.get("SEDAR_CACHE_MB", "").strip() or str(_DEFAULT_MB)
    if not re.fullmatch(r"[0-9]{1,12}", megabytes):
        raise SedarError(
            f"SEDAR_CACHE_MB is '{megabytes}', which is not a whole number of megabytes. Set it as in "
            f"SEDAR_CACHE_MB=500, or unset it to have {_DEFAULT_MB}."
        )
    return int(megabytes) * 10**6


def folder_for(digest: str) -> Path:
    root = Path(os.environ.get("SEDAR_CACHE_DIR") or user_cache_path("sedar")).absolute()
    prune(root)
    return root / f"compiled-{digest[:32]}"


def read(file: Path) -> bytes:
    with suppress(OSError):
        os.utime(file)  # Many disks keep no time of last reading.
    return file.read_bytes()


def write(file: Path, contents: bytes) -> None:
    partial = file.with_suffix(f".{os.getpid()}")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(contents)
        partial.replace(file)
    finally:
        partial.unlink(missing_ok=True)
    prune(file.parents[1])


def prune(root: Path) -> None:
    """Removes our least recently used files until the rest fit the limit, and the folders this empties."""
    files: dict[Path, os.stat_result] = {}
    for file in root.glob(f"{_FOLDERS}/*"):
        with suppress(OSError):
            if _OUR_FILE.fullmatch(file.name) and not file.parent.is_symlink():
                files[file] = file.lstat()
    excess = sum(found.st_size for found in files.values()) - size_limit()
    for file in sorted(files, key=lambda file: files[file].st_mtime):
        if excess <= 0:
            return
        with suppress(OSError):
            file.unlink(missing_ok=True)
            excess -= files[file].st_size
            file.parent.rmdir()  # It fails unless the folder is empty.
