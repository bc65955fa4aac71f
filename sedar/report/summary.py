"""Keeps the executive summary to one page, by giving its later cautions in brief."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import Any

from sedar.report.findings.check import Check

# full: texts; brief: clauses; tight: whether the type is smaller; bare: whether a clause is only a topic
Form = dict[str, Any]


def forms(checks: Sequence[Check]) -> list[Form]:
    """From the longest to the shortest. A caution with no brief form is cut last, to its gist or topic.

    >>> [form["brief"] for form in forms([Check(*each) for each in (
    ...     ("A", "caution", "A.", "a"), ("Catch", "caution", "B."), ("C", "caution", "C.", "c"))])]
    [[], ['c'], ['c'], ['see “Catch” in the table of checks', 'c']]
    """
    raised = [
        *(check for check in checks if check.level == "fail" and check.kind != "no_verdict"),
        *(check for check in checks if check.level == "caution"),
        *(check for check in checks if check.level == "not tested" and check.brief),
    ]
    cut: set[int] = set()
    found = [_form(raised, cut, tight=False)]
    later = range(len(raised) - 1, 0, -1)
    for position in (position for position in later if raised[position].brief):
        cut.add(position)
        found.append(_form(raised, cut, tight=False))
    found.append(_form(raised, cut, tight=True))
    rest = [position for position in later if not raised[position].brief]
    for position in sorted(rest, key=lambda position: not raised[position].gist):
        cut.add(position)
        found.append(_form(raised, cut, tight=True))
    return found


def _form(raised: Sequence[Check], cut: set[int], tight: bool) -> Form:
    return {
        "full": [check.text for position, check in enumerate(raised) if position not in cut],
        "brief": [_clause(raised[position]) for position in sorted(cut)],
        "tight": tight,
        "bare": any(not (raised[position].brief or raised[position].gist) for position in cut),
    }


def _clause(check: Check) -> str:
    return check.brief or check.gist or f"see “{check.topic}” in the table of checks"


def longest_that_fits(choices: Sequence[Form], fits: Callable[[Form], bool]) -> Form:
    """Or the shortest, if none does."""
    return choices[bisect_left(choices, True, hi=len(choices) - 1, key=fits)]
