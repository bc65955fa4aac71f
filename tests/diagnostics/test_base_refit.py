"""Which integrated mode the peels and sensitivity runs start from."""

import numpy as np
import pytest
from helpers import problem_of

from sedar.diagnostics import refits
from sedar.inference.optimiser import Mode


def mode_at(value):
    return Mode(np.array([value]), 0.0, 0.0, np.zeros(1), np.eye(1))


@pytest.mark.parametrize(
    ("best", "median", "expected"),
    [
        (1.0, 1.1, (1.0, True)),  # the same mode
        (1.0, 3.0, (3.0, True)),
        (1.0, -1.0, (1.0, True)),  # none from the median
        (-1.0, 3.0, (3.0, True)),
        (-1.0, -2.0, (-1.0, False)),
    ],
)
def test_the_draws_have_the_last_word(monkeypatch, best, median, expected):
    """Here an integrated mode is wherever its search starts, and there is none below 0."""
    monkeypatch.setattr(refits, "marginal_mode", lambda _, start: None if start[0] < 0 else mode_at(start[0]))
    base = refits.BaseRefit.of(problem_of("stock=goliath"), mode_at(best), np.full((3, 1), median))
    assert (base.mode.theta[0], base.integrated) == expected
