"""Writes lists in messages: years or rows as ranges, and names in quotes."""

from collections.abc import Iterable
from itertools import groupby


def year_ranges(years: Iterable[int]) -> str:
    """
    >>> year_ranges([1990, 1991, 1992, 1995])
    '1990–1992, 1995'
    """
    runs = groupby(enumerate(sorted(set(years))), key=lambda pair: pair[1] - pair[0])
    spans = [[year for _, year in run] for _, run in runs]
    return abridged(f"{span[0]}–{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans)


def abridged(names: Iterable[str], joint: str = ", ") -> str:
    every = list(names)
    return joint.join(every if len(every) <= 20 else [*every[:18], "…", every[-1]])


def quoted(names: Iterable[str]) -> str:
    return ", ".join(map(repr, names))
