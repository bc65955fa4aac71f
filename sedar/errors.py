"""The one kind of error that users see without a traceback."""

import errno
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

from sedar.text import clean


class SedarError(Exception):
    """A problem the user can put right. The message names the place, the cause and the fix."""

    def __str__(self) -> str:
        """It may quote a path or a word of a command, which are used as they were given."""
        return clean(super().__str__())


class NoRoom(SedarError):
    """The disk is full, so nothing more should be tried."""


def is_no_room(error: OSError) -> bool:
    return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def unwritten(error: OSError, folder: Path) -> SedarError:
    """What to raise when a file of ours could not be written in this folder."""
    if is_no_room(error):
        return NoRoom(
            f"Cannot write in {folder}: {error.strerror}. Make room there and in the folder for temporary "
            "files, or work on another disk."
        )
    return SedarError(
        f"Cannot write in {folder}: {error.strerror or error}. Get permission there, or choose another place."
    )


def suggest(word: str, valid: Iterable[str]) -> str:
    """A sentence that names the nearest valid word, or all of them when none is near.

    >>> suggest("last_yaer", ["first_year", "last_year"])
    "Did you mean 'last_year'?"
    """
    by_lower_case = {name.lower(): name for name in valid}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1)
    if nearest:
        return f"Did you mean '{by_lower_case[nearest[0]]}'?"
    return f"Choose from: {', '.join(by_lower_case.values()) or '(none)'}."
