"""A bound matters to a verdict as far as a run without it gives another answer."""

import shutil

import numpy as np
import pytest
from helpers import TESTS, problem_of
from pytest import approx

import sedar
from sedar.pipeline.refitting import status_of
from sedar.status.fit import draw, fit_mode

NO_CHECKS = ["diagnostics=none", "report=none"]
METHODS = ["mode", *(pytest.param(method, marks=pytest.mark.slow) for method in ("nuts", "sir"))]


@pytest.fixture
def enter(tmp_path, monkeypatch):
    return lambda folder: monkeypatch.chdir(shutil.copytree(TESTS / "faults" / folder, tmp_path / "stock"))


def msy_between(lower, upper):
    return f"priors.msy={{distribution:log_uniform,lower:{lower},upper:{upper}}}"


def fitted(method, *overrides):
    """The status, and the draws of MSY and of F / MFMT."""
    others = ["priors.carrying_capacity={lower:700,upper:8000}", "priors.observation_sd.upper=0.5"]
    fit = fit_mode(problem_of("stock=x", f"inference={method}", "inference.starts=3", *others, *overrides))
    draws = draw(fit)
    return status_of(fit, draws), draws.outcome.estimates["msy"], draws.outcome.estimates["f_ratio"]


@pytest.mark.parametrize("method", METHODS)
def test_bounds_count_as_far_as_they_change_the_answer(enter, method):
    """The data put MSY near 230 t, give or take 10."""
    enter("rebuild-chance")
    _, msy, free = fitted(method, msy_between(150, 400))
    wide = [] if method == "sir" else [(150, 1e7), (0.01, 400)]  # They would need too many proposals.
    changes = []
    for lower, upper in [*wide, (np.quantile(msy, 0.6), 400), (280, 400)]:
        status, _, bounded = fitted(method, msy_between(lower, upper))
        change = abs(np.log(np.median(bounded) / np.median(free)))
        assert (status.standing == "not_determined") == (change > np.log(1.2))
        if not 0.03 < change < 0.07:  # Close to 5%, chance decides.
            assert ("bound" in status.reason) == (change > 0.05)
        changes.append(change)
    assert changes[-2] < np.log(1.2) < changes[-1]


@pytest.mark.slow
def test_a_sensitivity_run_and_new_advice_keep_their_verdicts_under_a_wide_range(enter):
    enter("rebuild-chance")
    wide = ["sensitivities.fox=null", "sensitivities.wide.overrides=['priors.msy.upper=1e9']"]
    overrides = [*NO_CHECKS, "inference=mode", msy_between(150, 1e7), "diagnostics.sensitivities=true", *wide]
    result = sedar.assess("x", overrides=overrides)
    assert result.tables.sensitivities["standing"].tolist() == ["provisional"]
    again = sedar.advise(result.folder, ["stock.management.msst=0.6"])
    assert again.status.standing == "provisional"
    assert "bound" not in again.status.reason


@pytest.mark.slow
def test_stock_synthesis_s_wide_range_of_r0_changes_nothing(enter):
    enter("shared-extra-cv")
    r0 = "priors.r0={distribution:log_uniform,centre:100000,lower:25000,upper:1.0e+11}"
    usual, wide = (
        sedar.assess("toy", overrides=[*NO_CHECKS, "inference=mode", "data.discards=null", *prior])
        for prior in ([], [r0])
    )
    assert wide.estimates.at["msst_ratio", "mode"] == approx(
        usual.estimates.at["msst_ratio", "mode"], rel=1e-4
    )
    assert wide.status.reason == usual.status.reason
    assert wide.status.overfished is False
