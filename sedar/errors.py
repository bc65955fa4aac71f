"""The one kind of error that users see without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches

from sedar.text import clean


class SedarError(Exception):
    """A problem the user can put right. The message names the place, the cause and the fix."""

    def __str__(self) -> str:
        """It may quote a path or a word of a command, which are used as they were given."""
        return clean(super().__str__())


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
