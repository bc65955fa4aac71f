"""Numbers and years as people write them: `1.234,5`, `25%`, `FY 2001`, `2001/02`, `2001 Q3`."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from sedar.inputs.vocabulary import MONTHS

MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "nd", "-", "--", "–", "—", "."}
_SPACES = " \xa0\u202f\u2009'’"
_FORMS = {
    mark: re.compile(
        rf"[+-]?(([1-9]\d{{0,2}}([{groups}{_SPACES}])\d{{3}}(\3\d{{3}})*|\d+)([{point}]\d*)?|[{point}]\d+)([eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, point, groups in (("point", ".", ","), ("comma", ",", "."))
}
YEAR = re.compile(r"(?<!\d)(1[6-9]|2[01])\d\d(?!\d)", re.ASCII)
_FOOTNOTE = re.compile(r"\([^()]*\)|\[[^][]*\]|[*†‡¹²³⁴⁵⁶⁷⁸⁹]")
_PERIOD = re.compile(
    r"(q|qtr|quarter|h|m|month|w|wave|week) ?\d\d?|\d\d?( \d\d?)?( 00 00 00)?|(\d\d? )?(?P<month>[a-z]+)",
    re.ASCII,
)
_SEVERAL_YEARS = re.compile(
    r"[<>≤≥+\d]|\b(s|pre|post|before|after|since|from|to|until|and|onwards?|mean|average|avg|total)\b"
)


class Exact(str):
    """A number that a workbook holds as a number, and which therefore has no doubtful marks."""


@lru_cache(maxsize=2**16)
def readings(text: str) -> dict[str, float]:
    """What it is worth under each decimal mark that can read it. A percentage gives its fraction.

    >>> readings("1,234"), readings("1.234,5"), readings("25%")
    ({'point': 1234.0, 'comma': 1.234}, {'comma': 1234.5}, {'point': 0.25, 'comma': 0.25})
    """
    digits = text.replace("−", "-").removeprefix("'").removesuffix("%").strip()
    found = {}
    for mark, form in _FORMS.items():
        if form.fullmatch(digits):
            plain = re.sub(f"[{_SPACES}{',' if mark == 'point' else '.'}]", "", digits).replace(",", ".")
            if math.isfinite(value := float(plain)):
                found[mark] = value / 100 if text.endswith("%") else value
    return found


def is_number(text: str) -> bool:
    return bool(readings(text))


def is_withheld(text: str) -> bool:
    """Whether it is a mark for a confidential value."""
    return bool(
        re.fullmatch(r"(?i)[(\[]?(conf\.?|confid\w*\.?|withheld|suppressed|redacted|c|x+|\*+)[)\]]?", text)
    )


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks without which some of these cells could not be read."""
    written = {cell for cell in cells if not isinstance(cell, Exact)}
    return {next(iter(found)) for cell in written if len(found := readings(cell)) == 1}


class Year(NamedTuple):
    year: int
    period: str = ""  # a part of that year
    is_split: bool = False  # it runs into the next calendar year


@lru_cache(maxsize=4096)
def read_year(text: str, has_months: bool = False) -> Year | None:
    """None unless it names one year. `has_months` makes 2001-02 a February.

    >>> [read_year(text)[:2] for text in ("FY2001", "1999/00", "2001 Q3", "2003 (preliminary)")]
    [(2001, ''), (1999, ''), (2001, 'q3'), (2003, '')]
    >>> read_year("2001-2005"), read_year("1990s")
    (None, None)
    """
    if numbers := readings(text):
        whole = [value for value in numbers.values() if value.is_integer() and 0 <= value < 10_000]
        return Year(int(whole[0])) if whole and not text.endswith("%") else None
    label = _FOOTNOTE.sub(" ", text[:200]).casefold().strip() or text.strip("()[]")
    if not (found := YEAR.search(label)):
        return None
    year, before, after = int(found[0]), label[: found.start()], label[found.end() :]
    following = re.match(rf" ?[/–—_-] ?({year + 1}|{(year + 1) % 100:02})(?![\d/.-])", after)
    is_split = following is not None and not has_months
    if following and is_split:
        after = after[following.end() :]
    rest = " ".join(re.findall(r"[^\W_]+|[<>≤≥+]", f"{before} {after}"))
    if (period := _PERIOD.fullmatch(rest)) and period["month"] in (None, *MONTHS):
        # 2001-15 is a span of years, and no month.
        return None if rest.isdigit() and int(rest) > 12 else Year(year, rest, is_split)
    return None if _SEVERAL_YEARS.search(rest) else Year(year, "", is_split)


def period_order(period: str) -> tuple[int, ...] | None:
    """Where it comes in the year, if its label tells.

    >>> period_order("Q3"), period_order("March"), period_order("wet")
    ((3,), (3,), None)
    """
    names = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
    if (start := period[:3].casefold()) in names:
        return (names.index(start) + 1,)
    return tuple(map(int, re.findall(r"[0-9]{1,4}", period))) or None
