"""Converting the input of ASPIC 5 and 7. The simulated stock has MSY 125 and K 1000."""

import re
from pathlib import Path

import pandas as pd
import pytest
from helpers import TESTS, config_of, problem_of, shared
from pytest import approx

import sedar
from sedar.importers import read_foreign
from sedar.inputs.dataset import read_dataset
from sedar.status.fit import fit_mode

pytestmark = pytest.mark.usefixtures("empty")
FIVE, SEVEN = "inp", "a7inp"
BY_EFFORT = ("YLD", "EFT")
WITH_CVS = (r"(?m)^(\d{4} \S+( \S+)?)$(?=\n(\d{4} |\"|\Z))", r"\1 0.25")
GAPS = (r"(?m)^(2003|2004|2020) (\S+) \S+$", r"\1 \2 -1")


def changed(ending, *edits):
    text = (TESTS / f"foreign/simulated.{ending}").read_text()
    for old, new in edits:
        text, count = re.subn(old, new, text)
        assert count, old
    (path := Path(f"stock.{ending}")).write_text(text)
    return path


def converted(ending, *edits):
    return read_foreign(changed(ending, *edits))


def dataset_of(ending, *edits):
    made = sedar.convert(changed(ending, *edits), "old")
    return read_dataset(config_of("stock=old")), " ".join(made.left_behind + made.assumed)


def bounds(prior):
    return prior["lower"], prior["centre"], prior["upper"]


def test_both_versions_give_the_same_stock():
    five, seven = converted(FIVE), converted(SEVEN)
    assert (five.program, seven.program) == ("an ASPIC 5 input file", "an ASPIC 7 input file")
    assert (seven.tables, seven.data, seven.stock) == (five.tables, five.data, five.stock)
    assert seven.settings == five.settings | {"leading": "r"}
    assert seven.settings["weights"] == {"series_2": 2}
    assert seven.tables["indices.csv"][1] == ["series_1", 1991, 29.619 / 14.635]


@pytest.mark.parametrize(
    ("edits", "wanted"),
    [
        # In the logistic model r is 2 Fmsy, and K is 2 MSY / Fmsy.
        ([], {"r": (0.02, 0.16, 3), "carrying_capacity": (20 / 1.5, 2000, 200_000)}),
        ([("Fmsy 0.08 1", "Fmsy 0.25 0")], {"r": 0.5, "carrying_capacity": (80, 640, 8000)}),
        ([("MSY 80 1 10 1000", "MSY 150 0")], {"msy": 150, "carrying_capacity": (200, 3750, 30_000)}),
        ([("MSY 80 1", "MSY 80 0"), ("0.08 1", "0.08 0")], {"msy": 80, "carrying_capacity": 2000}),
        # In Fox's, r is Fmsy, and Bmsy is K / e.
        ([("LOGISTIC", "FOX")], {"r": (0.01, 0.08, 1.5), "carrying_capacity": (18.1219, 2718.28, 271_828)}),
    ],
)
def test_msy_and_f_msy_become_the_models_parameters(edits, wanted):
    priors = converted(SEVEN, *edits).priors
    assert priors.pop("initial_depletion") == 1
    assert priors.keys() == wanted.keys()
    for name, prior in priors.items():
        assert (bounds(prior) if isinstance(prior, dict) else prior) == approx(wanted[name], rel=1e-5)


@pytest.mark.parametrize(
    ("ending", "edits"),
    [
        (FIVE, [("LOGISTIC YLD SSE", "GENFIT YLD SSE 25 63 50 8d0")]),
        (SEVEN, [("LOGISTIC", "GENFIT"), ("DATA", "pos 50 1 25 63 8.0\nDATA")]),
    ],
)
def test_the_shape_keeps_its_bounds(ending, edits):
    """Bmsy / K is n^(1 / (1 - n)): 0.25 for an n of 0.5, 0.5 for 2, and 0.62996 for 4."""
    assert bounds(converted(ending, *edits).priors["shape"]) == approx((0.5, 2, 4), rel=1e-3)


def test_a_grid_of_one_shape_fixes_it():
    assert converted(FIVE, ("LOGISTIC YLD SSE", "GENGRID YLD SSE 25 25 5 8")).priors["shape"] == 0.5


def test_fortrans_quotes_and_trailing_remarks_do_not_matter():
    edits = [
        ("BOT", "'bot'"),
        ("\nCE", "\n'CE' effort and catch"),
        ('"Simulated stock"', "'Simulated stock'"),
    ]
    assert converted(FIVE, *edits) == converted(FIVE)


def test_maximum_likelihood_keeps_the_cvs():
    dataset, _ = dataset_of(SEVEN, ("SSE", "MLE"), WITH_CVS)
    assert [point.cv for point in dataset.indices] == [0.25] * 55


def test_wtdsse_is_an_objective_and_its_yearly_weighting_is_listed():
    assert converted(FIVE, ("SSE", "WTDSSE")) == converted(FIVE)
    weighted = converted(FIVE, ("SSE", "WTDSSE"), WITH_CVS)
    assert weighted.tables == converted(FIVE).tables
    assert "The yearly weighting of series_2 (WTDSSE)" in " ".join(weighted.left_behind)


@pytest.mark.parametrize("ending", [FIVE, SEVEN])
def test_a_missing_catch_leaves_its_effort_to_drive_the_year(ending):
    dataset, said = dataset_of(ending, BY_EFFORT, GAPS)
    assert {point.year: point.catch for point in dataset.fleet_effort}[2003] == 211.66
    assert {point.year: point.cv for point in dataset.catch if point.cv} == {2003: 5, 2004: 5, 2020: 5}
    assert re.search("series_1 has no catch in 2003.2004.* 2020", said)


def test_a_fixed_q_fixes_the_f_of_a_fleet_whose_effort_drives_the_stock():
    sedar.convert(changed(SEVEN, BY_EFFORT, ("q 0.001 1 1", "q 0.002 0 1")), "old")
    prior = next(p for p in problem_of("stock=old").priors if p.parameter.name == "f_series_1")
    assert prior.centre == approx(0.002 * pd.read_csv("data/old/effort.csv")["effort"].mean())


@pytest.mark.parametrize(
    ("ending", "edit", "words"),
    [
        (FIVE, ("2000 6.1", "2000 0"), "The index of series_2 in 2000, which is 0"),
        (FIVE, WITH_CVS, "The last column of series_1, which SSE does not use"),
        (SEVEN, ("10 1000", "10 1000 lognormal 100 0.3"), "'lognormal 100 0.3' on line 12"),
        (SEVEN, ("B1K 1 0 0.1 2", "B1K 1 1 0.1 80"), "The upper bound of 80 on B1/K"),
    ],
)
def test_nothing_is_dropped_unlisted(ending, edit, words):
    assert words in " ".join(converted(ending, edit).left_behind)


@pytest.mark.parametrize(
    ("ending", "edits", "message"),
    [
        (FIVE, [GAPS], "line 37: series_1 has no catch in 2003.*conditioned on catch"),
        (FIVE, [BY_EFFORT, ("2003 211.66", "2003 -1")], "line 37: the effort of series_1 in 2003 is unknown"),
        (FIVE, [BY_EFFORT, ("\nCE", "\nCC"), GAPS], "the effort of series_1 in 2003 is unknown"),
        (FIVE, [("\n30\n", "\n29\n")], "goes on after its 29 years"),
        (FIVE, [("LOGISTIC YLD SSE", "'EFF'")], "ASPIC 3"),
        (FIVE, [("SSE", "MLE")], "'MLE' is no objective of ASPIC 5"),
        (FIVE, [("\nCE", "\nI1")], "no series has a catch"),
        (SEVEN, [("SSE", "MAP")], "line 5: .*Change MAP to MLE"),
        (SEVEN, [("SSE", "MLE")], "line 19: under MLE, 1991 must end with one CV"),
        (SEVEN, [("30 2\n", "30 1\n")], "line 15: 'q' stands where DATA should"),
        (SEVEN, [("Fmsy", "K")], "line 13: 'K' stands where Fmsy should"),
        (SEVEN, [("1 10 1000", "1 1000 10")], "line 12: MSY .* lower bound first"),
    ],
)
def test_what_cannot_be_read_is_refused_at_its_line(ending, edits, message):
    with pytest.raises(sedar.SedarError, match=message):
        converted(ending, *edits)


@pytest.mark.slow
@pytest.mark.parametrize(
    "edits",
    [
        [],
        [BY_EFFORT, GAPS],
        [("SSE", "MLE"), WITH_CVS],
        [("LOGISTIC", "GENFIT"), ("DATA", "pos 40 1 10 90 8\nDATA")],
    ],
    ids=["least squares", "missing catch", "likelihood", "shape"],
)
def test_version_7_recovers_the_truth(edits):
    sedar.convert(changed(SEVEN, *edits), "old")
    estimates = fit_mode(problem_of("stock=old")).at_mode.estimates
    assert (estimates["msy"], estimates["b0"]) == approx((125, 1000), rel=0.05)


@pytest.mark.slow
def test_albacore_in_version_7_gives_the_answer_of_aspic_7():
    """With bounds as wide as those that SPiCT writes for that program."""
    folder = shared("validation/polacheck")
    catch, index, known = (
        pd.read_csv(folder / f"{name}.csv").query("stock == 'albacore'")
        for name in ("catch", "index", "expected")
    )
    rows = "".join(f"{y} {i} {c}\n" for y, i, c in zip(catch.year, index.value, catch.value, strict=True))
    Path("albacore.a7inp").write_text(
        f'ASPIC-V7\n"Albacore"\nFIT 102\nLOGISTIC YLD SSE\n{len(catch)} 1\n'
        "0 30000\n1e-8 3e-8 1e-4\n8 6 24\n1\n"
        "B1K 0.8 1 0.008 80 penalty 0\nMSY 20 1 0.6 1e5\nFmsy 0.4 1 0.004 40\nq 0.5 1 1 5e-4 50\n"
        f'DATA\n"All fleets"\nCC\n{rows}'
    )
    sedar.convert("albacore.a7inp", "albacore")
    estimates = fit_mode(problem_of("stock=albacore")).at_mode.estimates
    known = known[known.fit == "aspic_7.02"].set_index("quantity")["value"]
    assert (estimates["msy"], estimates["b0"]) == approx((known["MSY"], known["K"]), rel=0.005)
