"""Writes years, or rows, as ranges."""

from collections.abc import Iterable
from itertools import groupby


def year_ranges(years: Iterable[int]) -> str:
    """
    >>> year_ranges([1990, 1991, 1992, 1995])
    '1990–1992, 1995'
    """
    runs = groupby(enumerate(sorted(set(years))), key=lambda pair: pair[1] - pair[0])
    spans = [[year for _, year in run] for _, run in runs]
    words = [f"{span[0]}–{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans]
    return ", ".join(words if len(words) <= 20 else [*words[:18], "…", words[-1]])
