"""The benchmark's scoring, on made-up answers whose scores follow from algebra."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import special

from sedar.standards.status import Status

sys.path.append(str(Path(__file__).parents[1] / "benchmarks"))
from track import left_out, scores
from track.answers import Answer
from track.case import Case

SCORES = special.ndtri((np.arange(2000) + 0.5) / 2000)


def answer(name, region, truth, median, sd=0.1):
    """The biomass ratio is the inverse of the F ratio, in the truth and in the draws."""
    empty = pd.DataFrame()
    known = {"f_ratio": truth, "msst_ratio": 1 / truth}
    case = Case(name, region, range(9), range(9), 0.2, {}, pd.Series(np.ones(9)), empty, empty, {}, known)
    f = median * np.exp(sd * SCORES)
    chance = float((f > 1).mean())
    return Answer(case, Status.of(chance, chance), 0.0, {"f_ratio": f, "msst_ratio": 1 / f})


def test_the_scores_of_known_misses():
    no_verdict = replace(answer("d", "North", 2, 2), status=Status.not_determined("it did not converge"))
    answers = [answer("a", "North", 2, 2), answer("b", "North", 2, 0.5), answer("c", "North", 0.25, 0.5)]
    assert scores.score([*answers, no_verdict]) == {
        "Verdicts": "3 of 4",
        "Right": "4 of 6",
        "Factor": "2.00 / 2.00",  # the median of 1, 4 and 2
        "Bias": "1.00 / 1.00",  # and of 1, 1/4 and 2
        "Hold": "33.3%",
        "Brier": f"{(0 + 1 + 0 + 0.5**2) / 4:.3f}",
        "Sure and wrong": "2",
        "Overfishing found": "1 of 3",
        "False alarms": "0 of 1",
    }


def test_the_structural_error_is_what_the_misses_have_beyond_the_draws():
    misses = 0.5 * SCORES[5::10]
    answers = [answer(str(miss), "North", np.exp(miss), 1, sd=0.3) for miss in misses]
    assert left_out.structural_error(answers).f == pytest.approx(np.sqrt(0.5**2 - 0.3**2), abs=0.02)


def test_a_region_is_widened_by_the_misses_of_the_others_alone():
    exact = [answer(f"n{each}", "North", 1, 1, sd=0.01) for each in range(5)]
    missed = [answer(f"s{each}", "South", np.exp(1.96 * 0.6), 1, sd=0.01) for each in range(5)]
    north, *_, south = left_out.by_region(exact + missed, left_out.widening)
    assert np.log(north.draws["f_ratio"]).std() == pytest.approx(0.6, abs=0.02)
    assert np.log(south.draws["f_ratio"]).std() < 0.06


def test_the_ensemble_pools_the_members_on_the_stocks_that_all_have():
    first = [answer("a", "North", 1, 2), answer("b", "North", 1, 2)]
    pooled = scores.with_ensemble({"first": first, "second": [answer("b", "North", 1, 0.5)]})
    assert {model: len(answers) for model, answers in pooled.items()} == dict.fromkeys(pooled, 1)
    assert pooled["ensemble"][0].status.p_overfishing == pytest.approx(0.5)
