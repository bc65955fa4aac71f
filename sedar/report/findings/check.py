"""One line of the checklist."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from sedar.standards.formatting import listing


class Check(NamedTuple):
    topic: str
    level: Literal["pass", "caution", "fail", "not tested"]
    text: str
    brief: str = ""  # a clause, for a summary that has no room for the text
    kind: str = ""  # the name of the function that made it, by which code and templates pick it out
    gist: str = ""  # like `brief`, but for a text that is cut only when all else has been


def some_of(names: Iterable[str], most: int = 4) -> str:
    """
    >>> some_of("abcdef")
    'a, b, c and 3 more'
    """
    names = list(names)
    return listing(names if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} more"])
