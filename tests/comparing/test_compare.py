"""`compare`, and the bridge, on a simulated stock and its update."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import TESTS, config_of, word_text, write_stock
from pytest import approx

import sedar
from sedar.cli import main
from sedar.comparing.assessed import Assessed, by_year
from sedar.comparing.differences import differences
from sedar.comparing.moves import between, moves
from sedar.inputs.dataset import read_dataset

QUICK = ["stock=own", "model=production", "inference=mode", "diagnostics=none", "report=none"]


def write_simulated(old_catch_times=1.0):
    """A Schaefer stock with a capacity of 1,000 t, fished down and left to recover."""
    years, biomass, rows = np.arange(1991, 2021), 1000.0, []
    for f in np.interp(years, [1991, 2005, 2010, 2020], [0.05, 0.4, 0.1, 0.15]):
        rows.append((biomass, f * biomass))
        biomass += 0.4 * biomass * (1 - biomass / 1000) - f * biomass
    biomass, catch = np.array(rows).T
    index = biomass * np.random.default_rng(3).lognormal(0, 0.08, len(years))
    write_stock(
        {
            "first_year": 1991,
            "last_year": 2020,
            "management": {"msy_proxy": "msy", "msst": 0.5, "p_star": 0.4},
        },
        {
            "catch": "catch.csv",
            "catch_unit": "t",
            "indices": "indices.csv",
            "series": {"cpue": {}},
            "simulated": True,
        },
        catch=pd.DataFrame({"year": years, "catch": old_catch_times * catch}),
        indices=pd.DataFrame({"year": years, "cpue": index}),
    )


def assessed(*overrides):
    config = config_of(*overrides)
    return Assessed(config, read_dataset(config))


def test_the_bridge_ends_at_the_two_runs_and_names_a_planted_change(empty, capsys):
    write_simulated()
    old = sedar.assess(overrides=[*QUICK, "stock.last_year=2018", "out=old"])
    write_simulated(old_catch_times=1.6)
    new = sedar.assess(overrides=[*QUICK, "stock.management.p_star=0.3", "out=new"])
    assert main(["compare", "old", "new", "--steps", "out=both", "report=html"]) == 0
    found = json.loads(Path("both/comparison.json").read_text())
    steps = found["steps"]
    labels = ["The first run", "Revised old data", "New years of catch", "Index “cpue”", "Management rules"]
    assert [step["label"] for step in steps] == labels
    for step, run in ((steps[0], old), (steps[-1], new)):
        assert (step["ofl"], step["abc"]) == (run.run.advice.ofl, run.run.advice.abc)
        assert step["msst_ratio"] == run.estimates.at["msst_ratio", "median"]
    # More catch in every year makes a production model's stock larger by as much, and leaves its status.
    assert steps[1]["ofl"] == approx(1.6 * steps[0]["ofl"], rel=1e-3)
    assert steps[1]["f_ratio"] == approx(steps[0]["f_ratio"], rel=1e-3)
    assert steps[-2]["ofl"] == approx(steps[-1]["ofl"], rel=1e-3)
    assert found["moved_most"]["ofl"] == "Revised old data"
    words = "the OFL (+60%) came from this step: Revised old data (Catch)"
    assert words in word_text("both/comparison.docx")
    assert words in " ".join(capsys.readouterr().out.split())
    assert {(own["what"], own["change"]) for own in found["differences"]} == {
        ("Catch", "revised in 1991–2018; added for 2019–2020"),
        ("Index “cpue”", "added for 2019–2020"),
        ("stock.last_year", "2018 → 2020"),
        ("stock.management.p_star", "0.4 → 0.3"),
    }


def test_the_moves_add_up_to_the_new_run(empty):
    sedar.init("s", "catchatage")
    old = assessed("stock=s", "stock.last_year=2015", "data.drop=[young]", "model.fleets={}")
    new = assessed("stock=s", "stock.M=0.35", "priors.steepness=0.8", "model.recruitment=ricker", "seed=4")
    found = moves(old, new)
    assert [move.label for move in found][-4:] == [
        "Life history",
        "Settings of the model",
        "Priors",
        "Sampling",
    ]
    assert (found[0].label, found[-4].what) == ("New years of catch", ["stock.M"])
    last = between(old, new, found)
    assert not list(differences(last, new))
    first = between(old, new, found[:1])
    assert max(by_year(first.dataset.catch)) == 2020
    assert first.dataset.indices and by_year(first.dataset.indices) == by_year(old.dataset.indices)


def test_discard_fractions_and_ages_with_lengths_are_compared_and_bridged(empty):
    sedar.init("s", "catchatage")

    def with_tables(share, fish):
        Path("shares.csv").write_text(f"year,proportion,cv\n2010,{share},0.2\n")
        Path("key.csv").write_text(f"year,age,length,count\n2011,2,25,{fish}\n2011,3,30,9\n")
        sample = "data.compositions.key={file:key.csv,kind:ages_at_length}"
        return assessed("stock=s", "data.discard_fractions=shares.csv", sample)

    old = with_tables(0.1, 5)
    new = with_tables(0.3, 7)
    assert dict(differences(old, new)) == {
        "Discard fractions": "revised in 2010",
        "Ages with lengths “key”": "revised in 2011",
    }
    last = between(old, new, moves(old, new))
    assert [point.catch for point in last.dataset.discard_fractions] == [0.3]
    assert [point.fish for point in last.dataset.aged_lengths] == [7, 9]
    assert last.config.data.compositions["key"].use


@pytest.mark.slow
def test_runs_of_both_releases_are_compared_with_no_refit(empty):
    releases = ("first_release", "second_release")
    for release in releases:
        shutil.unpack_archive(TESTS / "stored" / release / "production/run.tar.xz", release, filter="data")
    comparison = sedar.compare([f"{release}/run" for release in releases], out="both")
    assert len(comparison.table) == 2
    assert Path("both/comparison.html").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["a"], "two run folders or more"),
        (["a", "a", "a", "--steps"], "bridges two runs"),
        (["a", "b"], "not a whole run"),
        (["a", "a", "stock.M=0.2"], "takes the runs as they are"),
        (["a", "a", "out=a"], "already holds something"),
    ],
)
def test_a_mistake_is_refused(empty, capsys, arguments, words):
    shutil.copytree(TESTS / "stored/format_1", "a")
    assert main(["compare", *arguments]) == 2
    assert words in capsys.readouterr().err
