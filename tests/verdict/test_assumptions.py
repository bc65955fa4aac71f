"""Slips that leave a good fit and a wrong verdict, made on the simulated example of `init`."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import config_of, problem_of

import sedar
from sedar.inference.mode import search_modes
from sedar.models.common.plus_group import plus_group_doubts
from sedar.verdict import evidence
from sedar.verdict.judge import judge

pytestmark = pytest.mark.usefixtures("empty")


def reason(*overrides):
    problem = problem_of("stock=own", "inference=mode", "inference.starts=3", *overrides)
    found = evidence.of_refit(problem, search_modes(problem).best, None)
    # Whether the data bear on the status is another test, which must not hide these.
    return judge(replace(found, information=None)).reason


@pytest.mark.slow
@pytest.mark.parametrize("model", ["catchfree", "ssra", "catchatage"])
def test_a_start_in_the_middle_of_the_fishery_is_not_taken_for_unfished_in_silence(model):
    sedar.init("own", model)
    unfished = ["model.start=unfished"] if model == "catchfree" else ["priors.initial_f=0"]
    assert "taken as unfished" not in reason(*unfished)
    assert "taken as unfished before 1996" in reason("stock.first_year=1996", *unfished)


@pytest.mark.slow
def test_a_last_catch_that_is_incomplete_is_named():
    """The example's F in 2006 is well over its limit."""
    sedar.init("own", "ssra")
    last = ["stock.last_year=2006", "stock.management.f_years=1"]
    assert "incomplete" not in reason(*last)
    catch = pd.read_csv("data/own/catch.csv", comment="#")
    catch.loc[catch["year"] == 2006, "catch"] /= 3
    catch.to_csv("part.csv", index=False)
    assert "may be incomplete" in reason(*last, "data.catch=part.csv")
    catch.loc[catch["year"] == 2006, "catch"] = 0
    catch.to_csv("closed.csv", index=False)
    assert "right for a closed fishery" in reason(*last, "data.catch=closed.csv")


def test_a_plus_group_that_is_too_young_is_named():
    sedar.init("own", "ssra")
    assert not plus_group_doubts(config_of("stock=own").stock.aged())
    slow = config_of("stock=own", "stock.M=0.1", "stock.growth={k:0.08,t0:0.5}").stock.aged()
    # With weight as the cube of 1 - x, the sum over all ages is four geometric series.
    terms = {0: 1, 1: -3, 2: 3, 3: -1}
    whole = sum(c * np.exp(-0.1 - 0.08 * n) / -np.expm1(-0.1 - 0.08 * n) for n, c in terms.items())
    weighed = np.exp(-0.1 * np.arange(1, 11)) * (-np.expm1(-0.08 * np.arange(1, 11))) ** 3
    kept = weighed[:-1].sum() + weighed[-1] / -np.expm1(-0.1)
    assert f"leaves out {1 - kept / whole:.0%}" in plus_group_doubts(slow)[0]


def test_a_plus_group_whose_fish_go_on_growing_raises_no_doubt():
    sedar.init("own", "catchatage")
    slow = ["stock=own", "stock.M=0.1", "stock.growth={k:0.08}", "stock.at_length.cv=0.1"]
    for lengths in ("{plus_group_decay: null, spawning: true}", "{plus_group_decay: 0.1, spawning: false}"):
        assert "stop growing" in problem_of(*slow, f"model.lengths={lengths}").setup.verdict.doubts[0]
    assert not problem_of(*slow, "model.lengths={plus_group_decay: 0.1, spawning: true}").setup.verdict.doubts
