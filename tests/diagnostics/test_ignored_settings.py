"""Whole stock folders in which a setting could be passed over."""

import shutil
from pathlib import Path

import pytest
from helpers import problem_of
from pytest import approx

import sedar
from sedar.cli import main
from sedar.diagnostics.unused_settings import with_setting_notes

QUICK = ["inference=mode", "diagnostics=none", "report=none"]


@pytest.fixture
def folder(request, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).parent / "faults" / request.param, tmp_path / "own"))


@pytest.mark.parametrize("folder", ["idle-overrides"], indirect=True)
def test_a_stated_m_under_a_fixed_one_and_an_age_of_another_form(folder):
    problem = problem_of("stock=s", "priors.m=0.15", "stock.M=0.3", "stock.maturity.age=6")
    m, unused = with_setting_notes(problem).notes[:2]
    assert "stock.M still sets the prior on q_trawl." in m
    assert unused.endswith("not used by this run: stock.maturity.age.")


@pytest.mark.slow
@pytest.mark.parametrize("folder", ["setup-wins"], indirect=True)
def test_a_clash_reaches_the_terminal_and_the_summary(folder, capsys):
    assert main(["stock=s", *QUICK, "out=run"]) == 0
    clash = "conf/setup/s_meanlength.yaml overrides conf/stock/s.yaml: stock.at_length.first_capture is 35"
    assert clash in " ".join(capsys.readouterr().out.split())
    assert clash in Path("run/summary.json").read_text()


@pytest.mark.slow
@pytest.mark.parametrize("folder", ["yml-ending"], indirect=True)
def test_priors_in_a_yml_file_give_the_result_of_the_same_priors_typed(folder):
    read = sedar.assess("s", overrides=QUICK)
    typed = sedar.assess("s", overrides=[*QUICK, "priors=null", "priors.initial_depletion=0.4"])
    without = sedar.assess("s", overrides=[*QUICK, "priors=null"])
    msy = [each.estimates.loc["msy", "mode"] for each in (read, typed, without)]
    assert msy[0] == approx(msy[1])
    assert msy[0] != approx(msy[2], rel=0.01)
