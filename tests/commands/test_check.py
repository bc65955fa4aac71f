"""`check`, against what a run then does."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest
from helpers import TESTS, run_sedar

import sedar
from sedar.cli import main
from sedar.config import resources
from sedar.models import registry

pytestmark = pytest.mark.usefixtures("empty")
CHOICES = resources.choices


def runs(*overrides):
    return not refusal_of_a_run(*overrides)


class Fitting(Exception):
    """The run has come as far as its fit."""


def refusal_of_a_run(*overrides):
    with mock.patch("sedar.pipeline.spare_thread.working_ahead", side_effect=Fitting):
        try:
            sedar.assess(overrides=overrides)
        except sedar.SedarError as error:
            return str(error)
        except Fitting:
            return ""


def test_it_needs_no_jax_and_writes_nothing():
    sedar.init("snook")
    before = sorted(Path().rglob("*"))
    environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    done = run_sedar("check", "stock=snook", "stock.last_year=2015", cwd=".", env=environment)
    assert done.returncode == 0
    assert "sedar.commands.check" in done.stderr
    assert " jax" not in done.stderr
    assert sorted(Path().rglob("*")) == before
    printed = " ".join(done.stdout.split())
    for words in (
        "snook (simulated data), 1991–2015",
        "the command line stock.last_year 2015",
        "snook/catch.csv (data.catch)",
        "meanlength lacks lengths",
        "2016–2020 lies outside",
    ):
        assert words in printed


def test_it_gives_each_column_and_the_source_of_each_setting():
    sedar.init("snook")
    Path("c.csv").write_text("Year,Landings (kg)\n1991,1000\n1992,2500\n")
    found = sedar.check("snook", overrides=["data.catch=c.csv"])
    (catch,) = (each for each in found.readings if each.key == "data.catch")
    assert (catch.heading, catch.first_year, catch.last_year, catch.values) == (
        "Landings (kg)",
        1991,
        1992,
        2,
    )
    sources = {key: setting.source.name for key, setting in found.settings.items()}
    assert sources["data.catch"] == "the command line"
    assert sources["stock.growth.k"] == "conf/stock/snook.yaml"
    assert sources["model.historic_effort"] == "conf/setup/snook_catchfree.yaml"
    assert sources["model.recruitment"] == "sedar's conf/model/catchfree.yaml"
    assert found.models["ssra"].lacks == ["catch for 1993–2020 (data.catch)"]


@pytest.mark.parametrize(
    "example",
    [
        model if model == "synthesis" else pytest.param(model, marks=pytest.mark.slow)
        for model in resources.choices("model")
    ],
)
def test_a_model_is_supported_if_and_only_if_it_can_be_set_up(example):
    sedar.init("snook", example)
    found = sedar.check("snook")
    assert found.ready
    assert {name: found.models[name].ready for name in registry.names()} == {
        name: runs("stock=snook", f"model={name}") for name in registry.names()
    }


@pytest.mark.parametrize(
    ("model", "override", "words"),
    [
        (
            "catchatage",
            "data.discards=toy/released.csv model.fleets.anglers.size_limits={2001:0,2008:20}",
            "releases nothing",
        ),
        ("catchatage", "model.fleets.anglers.release_mortality=null", "Set its release_mortality"),
        ("catchatage", "model.fleets.nets.bycatch=true", "has no landings"),
        ("catchatage", "stock.projection={first_year:2022,interim_catch:{2021:{boat:5}}}", "no fleet 'boat'"),
        ("ssra", "priors.steepnes=0.7", "no such parameter"),
        ("ssra", "priors.m={distribution:uniform,lower:0.5,upper:0.2}", "lower < upper"),
        ("catchfree", "model={historic_effort:ramp,ban_year:2001}", "fewer than"),
        ("catchfree", "stock.projection.catch=100 model.historic_effort=ramp", "no scale"),
        ("production", "seed=1", "cannot weigh fish"),
    ],
)
def test_it_refuses_what_the_run_refuses_and_in_the_same_words(model, override, words):
    shutil.copytree(TESTS / "faults/dropped-landings", ".", dirs_exist_ok=True)
    overrides = ["stock=toy", f"model={model}", *override.split()]
    with mock.patch(
        "sedar.config.resources.choices", lambda group: [model] if group == "model" else CHOICES(group)
    ):
        found = sedar.check(overrides=overrides)
    assert not found.ready
    assert words in found.models[model].refusal
    assert found.models[model].refusal == refusal_of_a_run(*overrides)


@pytest.mark.slow
def test_no_bundled_set_up_needs_jax():
    stocks = ["goliath", "goliath_2006", "hogfish", "red_snapper"]
    for model in resources.choices("model"):
        sedar.init(model, model)
        stocks.append(model)
    script = "import sys, sedar; [sedar.check(name) for name in sys.argv[1:]]; sys.exit('jax' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script, *stocks]).returncode == 0


def test_the_changes_that_it_asks_for_are_enough():
    sedar.init("snook", "ssra")
    overrides = ["stock.spawning_time=0.5", "stock.natural_mortality.form=lorenzen"]
    models = sedar.check("snook", overrides=overrides).models
    for name in ("sra", "production"):
        assert models[name].changes
        assert runs("stock=snook", f"model={name}", *overrides, *models[name].changes)


@pytest.mark.parametrize("model", ["production", "ssra", "catchatage"])
def test_a_fleet_whose_records_end_early_is_a_lack(model):
    sedar.init("snook", model)
    years = sedar.check("snook").config.stock.years
    rows = [f"{year},{fleet},50" for year in years for fleet in ("line", "net")]
    Path("c.csv").write_text("\n".join(["year,fleet,catch", *rows[:-1]]))
    overrides = ["data.catch=c.csv"]
    assert (
        f"catch of 'net' for {years[-1]} (data.catch)"
        in sedar.check("snook", None, overrides).models[model].lacks
    )
    assert not runs("stock=snook", *overrides)


@pytest.mark.parametrize("kept", [slice(7, None), slice(-7)])
def test_years_in_which_no_fleet_has_a_record_are_a_lack(kept):
    sedar.init("snook", "catchatage")
    years = sedar.check("snook").config.stock.years
    Path("c.csv").write_text("\n".join(["year,catch", *(f"{year},50" for year in years[kept])]))
    first, *_, last = sorted(set(years) - set(years[kept]))
    lacks = sedar.check("snook", None, ["data.catch=c.csv"]).models["catchatage"].lacks
    assert lacks == [f"catch for {first}–{last} (data.catch)"]


def test_an_asymptotic_length_far_beyond_every_sampled_fish_is_named():
    sedar.init("snook", "ensemble")
    Path("sizes.csv").write_text("year,length (cm),count\n2019,30,8\n2019,40,20\n2019,50,3\n2019,60,0\n")

    def notes(linf):
        found = sedar.check(
            "snook", None, ["data.compositions.landed=sizes.csv", f"stock.growth.linf={linf}"]
        )
        return " ".join(found.notes)

    assert "linf is 600 cm, but no length in the data is over 50 cm" in notes(600)
    assert "linf" not in notes(60)


def test_a_mistyped_sensitivity_run_is_named():
    sedar.init("snook")
    notes = sedar.check("snook", None, ['sensitivities.bad.overrides=["stock.MM=0.2"]']).notes
    (note,) = (note for note in notes if note.startswith("sensitivities."))
    assert "sensitivities.bad" in note
    assert "Did you mean 'M'" in note


def test_a_model_by_length_lacks_the_spread_of_length_at_age():
    sedar.init("snook", "catchatage")
    overrides = ["model.lengths={spread_of: cv}", "stock.at_length.cv=0"]
    lacks = sedar.check("snook", None, overrides).models["catchatage"].lacks
    assert lacks == ["the CV of length at age (stock.at_length.cv)"]
    assert not runs("stock=snook", *overrides)


def test_its_exit_status_says_whether_the_run_could_start(capsys):
    sedar.init("snook", "production")
    assert main(["check", "snook", "data.catch=null"]) == 1
    assert "lacks a life history" in capsys.readouterr().out
    assert main(["check", "stock=snook", "data.catch=absent.csv"]) == 2
    assert "cannot find 'absent.csv'" in capsys.readouterr().err
