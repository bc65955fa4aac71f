"""People finish a report in Word and Excel, so writing it again must not lose what they changed."""

import hashlib
from itertools import count
from pathlib import Path

_RECORD = ".as-written.sha256"
_EDITABLE = (".docx", ".xlsx")


def keep_edited_files(new: Path, folder: Path) -> list[str]:
    """Copies aside each file in `folder` that one in `new` will replace, if it is not as sedar wrote it."""
    files = [file for file in sorted(new.iterdir()) if file.suffix in _EDITABLE]
    record = folder / _RECORD
    known = record.read_text(encoding="utf-8", errors="replace").split() if record.is_file() else []
    notices = []
    for old in (folder / file.name for file in files):
        if old.is_file() and _digest(old) not in known:
            copies = (old.with_stem(f"{old.stem}-edited-{number}") for number in count(1))
            copy = next(each for each in copies if not each.exists() or _digest(each) == _digest(old))
            (new / copy.name).write_bytes(old.read_bytes())  # so that no half of a copy is ever left
            (new / copy.name).replace(copy)
            notices.append(f"{old.name} had been changed since it was written. It is kept as {copy}.")
    if files:
        (new / _RECORD).write_text("".join(f"{_digest(file)}  {file.name}\n" for file in files), "utf-8")
    return notices


def _digest(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()
