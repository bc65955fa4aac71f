"""A data file as it was read, so that a run's copy and hash are of the bytes that were fitted."""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path, PurePath

from sedar.config import limits, resources
from sedar.errors import SedarError
from sedar.runtime.project import within_reach


@dataclass(frozen=True)
class InputFile:
    key: str  # the config key that names it
    name: str  # as written there, perhaps with #SHEET
    content: bytes

    @classmethod
    def read(cls, key: str, name: str, folders: list[Path]) -> "InputFile":
        written = Path(split_sheet(name)[0])
        own = written.expanduser() if written.parts[:1] == ("~",) else written
        spellings = own, Path(str(own).replace("\\", "/"))  # A config may have been written on Windows.
        places = (folder / spelling for spelling in spellings for folder in folders)
        path = next(filter(Path.is_file, places), None)
        if path is None:
            raise SedarError(
                f"{key}: cannot find '{written}'. Give its path from the working directory or ./data."
            )
        within_reach(path, resources.packaged("data"))
        check_bytes(name, path.stat().st_size)
        return cls(key, name, path.read_bytes())

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def check_bytes(name: str, size: int) -> None:
    if size > limits.FILE_BYTES:
        raise SedarError(
            f"{name} is {size / 1e6:,.0f} MB, and the limit is {limits.FILE_BYTES / 1e6:g} MB. Save only the "
            "rows and columns that the assessment needs."
        )


def split_sheet(name: str) -> tuple[str, str | None]:
    """
    >>> split_sheet("run #2/book.xlsx#Catch"), split_sheet("no#sheet.csv")
    (('run #2/book.xlsx', 'Catch'), ('no#sheet.csv', None))
    """
    found = re.fullmatch(r"(.*\.xls[xm])#(.*)", name, re.IGNORECASE)
    return (found[1], found[2]) if found else (name, None)


def safe_name(name: str) -> str:
    return re.sub(r"[^\w.-]+", "_", PurePath(split_sheet(name)[0].replace("\\", "/")).name)


def spare_copy(name: str) -> str:
    """Where a run keeps a file that only its sensitivity runs read, whose overrides still use this name."""
    digest = hashlib.sha256(name.encode()).hexdigest()[:8]
    return f"inputs/{digest}-{safe_name(name)}"
