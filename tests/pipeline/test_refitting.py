"""Refits that begin before the draws are kept only if the draws show no other mode."""

from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import problem_of

from sedar.diagnostics import refits
from sedar.inference.mode import Search
from sedar.inference.optimiser import Mode
from sedar.pipeline import refitting
from sedar.pipeline.refitting import Refitting


def mode_at(value):
    return Mode(np.array([value]), 0.0, 0.0, np.zeros(1), np.eye(1))


@pytest.fixture
def fit(monkeypatch):
    """Its integrated mode is wherever the search starts, and its refits only say what they started from."""

    def starts(fit, base, tick):
        tick(2, 3)
        return fit.search.best.theta[0], base.mode.theta[0], base.integrated

    monkeypatch.setattr(refits, "marginal_mode", lambda _, start: None if start[0] < 0 else mode_at(start[0]))
    monkeypatch.setattr(refitting, "_refits", starts)
    return SimpleNamespace(problem=problem_of("stock=goliath"), search=Search(mode_at(1.0), [], 1))


@pytest.mark.parametrize("ahead", [False, True])
@pytest.mark.parametrize(
    ("first", "better", "median", "expected"),
    [
        (1.0, None, 1.1, (1.0, 1.0, True)),  # the same mode
        (1.0, None, 3.0, (1.0, 3.0, True)),
        (1.0, None, -1.0, (1.0, 1.0, True)),  # none from the median
        (-1.0, None, 3.0, (-1.0, 3.0, True)),
        (-1.0, None, -1.0, (-1.0, -1.0, False)),
        (1.0, 5.0, 5.1, (5.0, 5.0, True)),
    ],
)
def test_the_draws_have_the_last_word(fit, ahead, first, better, median, expected):
    fit.search, ticks = replace(fit.search, best=mode_at(first)), []
    later = SimpleNamespace(problem=fit.problem, search=Search(mode_at(better), [], 2)) if better else fit
    with ThreadPoolExecutor(1) as spare:
        begun = Refitting(fit, spare if ahead else None)
        draws = SimpleNamespace(flat=np.full((3, 1), median))
        assert begun.finish(later, draws, lambda *tick: ticks.append(tick)) == expected
    assert np.sum(ticks, axis=0).tolist() == [2, 3]


def test_cancelled_refits_stop_at_their_next_step(fit):
    begun = Refitting(fit)
    begun.cancel()
    with pytest.raises(CancelledError):
        begun.finish(fit, SimpleNamespace(flat=np.ones((3, 1))))
