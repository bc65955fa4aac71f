"""Assumptions that a run's own inputs put in doubt, and that no test of fit would show. Each is a clause."""

from collections.abc import Iterator

import numpy as np

from sedar.config.amount import Unit
from sedar.verdict.evidence import Evidence

_UNFISHED = 0.9  # of the carrying capacity
_UNDER_WAY = 0.5  # the first year's catch over the mean
_INCOMPLETE = 0.6  # the last year's catch over the least of the three before
_NO_CATCH = 0.005  # the last year's catch over the mean of the three before
_LEAP = 3.0  # the last year's catch over the largest before


def doubtful_assumptions(evidence: Evidence) -> Iterator[str]:
    yield from evidence.problem.setup.verdict.doubts
    lost = evidence.problem.config.data.not_converted
    if lost.data:
        yield "some of the original model's data were left out when it was converted"
    if lost.model:
        yield "some of the original model's options were changed when it was converted"
    yield from _fished_before(evidence)
    yield from _last_catch(evidence)


def _fished_before(evidence: Evidence) -> Iterator[str]:
    problem = evidence.problem
    starts_full = (evidence.fixed_value("initial_depletion") or 0.0) >= _UNFISHED
    if not (problem.setup.verdict.starts_unfished or evidence.fixed_value("initial_f") == 0 or starts_full):
        return
    years = problem.config.stock.years
    removals = problem.dataset.removals
    catch = evidence.harvest
    if removals and removals.is_known_weight and not problem.setup.has_scale:
        catch = np.array(removals.by_year(years, Unit.TONNES))
    if catch[0] > _UNDER_WAY * catch.mean():
        yield f"the stock is taken as unfished before {years[0]}, though its fishery was by then under way"


def _last_catch(evidence: Evidence) -> Iterator[str]:
    catch = evidence.harvest
    year = evidence.problem.config.stock.last_year
    three_before = catch[-4:-1]
    if not evidence.problem.setup.has_scale or len(catch) < 4 or not three_before.min() > 0:
        return
    share = catch[-1] / three_before.mean()
    has_fallen = catch[-1] < _INCOMPLETE * three_before.min()
    # At the usual catch, F / MFMT would be about f_ratio / share. It matters if that passes 1.
    matters = share < 0.05 or share <= evidence.centre["f_ratio"] <= 1
    if has_fallen and share < _NO_CATCH:
        yield f"{year} has little or no catch, which is right for a closed fishery but not for late records"
    elif has_fallen and matters:
        yield f"the catch of {year} is only {share:.0%} of the recent level, and may be incomplete"
    if catch[-1] > _LEAP * catch[:-1].max():
        yield f"the catch of {year} is {catch[-1] / catch[:-1].max():.0f} times any before, and may be a slip"
