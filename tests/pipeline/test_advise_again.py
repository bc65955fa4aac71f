"""`advise`: new advice from a run's stored draws."""

import json
import shutil
import tarfile
from pathlib import Path

import numpy as np
import pytest
from helpers import TESTS
from pytest import approx

import sedar
from sedar.cli import main
from sedar.status import fit

RULES = "stock.management"


def summary(folder):
    return json.loads(Path(folder, "summary.json").read_text())


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    folder = shutil.copytree(TESTS / "faults/rebuild-chance", tmp_path_factory.mktemp("advise") / "stock")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        quick = ["inference=mode", "diagnostics=none", "report=none"]
        return sedar.assess("x", overrides=[*quick, f"{RULES}.p_star=0.4", "out=run"]).folder


@pytest.fixture
def run(fitted, tmp_path, monkeypatch):
    """A copy of the run, far from its stock's files, where nothing can be fitted."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(fit, "search_modes", None)
    monkeypatch.setattr(fit, "_METHODS", {})
    return shutil.copytree(fitted, "run")


def last_and_next_biomass(result):
    """Schaefer's equation in continuous time, from each draw's last biomass and F."""
    draws = result.draws["posterior"]
    capacity, last, f = (np.ravel(each) for each in (draws["b0"], draws["ssb"][..., -1], draws["f"][..., -1]))
    r = 4 * np.ravel(draws["msy"]) / capacity
    return last, last * np.exp(r - f) / (1 + r * last / capacity * np.expm1(r - f) / (r - f)), r, capacity


def test_with_no_overrides_it_repeats_the_run(run):
    assert main(["advise", "run", "out=again"]) == 0
    first, again = summary("run"), summary("again")
    for key in ("advice", "status", "estimates", "convergence"):
        assert again[key] == first[key]
    assert len(first["advice"]["by_year"]) == 5
    for table in Path("run/tables").iterdir():
        assert Path("again/tables", table.name).read_text() == table.read_text()
    assert Path("again/inputs.sha256").read_text() == Path("run/inputs.sha256").read_text()


def test_another_p_star_is_another_quantile_of_the_catch_at_f_msy(run):
    result = sedar.advise(run, [f"{RULES}={{p_star:0.2,msst:0.01}}"])
    _, start, r, capacity = last_and_next_biomass(sedar.load(run))
    catch = capacity / 2 * np.log1p(2 * start / capacity * np.expm1(r / 2))
    assert (result.run.advice.ofl, result.run.advice.abc) == approx(np.quantile(catch, [0.5, 0.2]), rel=1e-3)
    assert sedar.load(result.folder).config.stock.management.p_star == 0.2


def test_other_limits_give_another_status_from_the_same_draws(run):
    result, stored = sedar.advise(run, [f"{RULES}={{msst:1,f_years:3}}"]), sedar.load(run)
    last, _, r, capacity = last_and_next_biomass(stored)
    f = np.exp(np.log(stored.draws["posterior"]["f"][0, :, -3:]).mean("year")).to_numpy()
    assert result.status.p_overfished == approx((last < capacity / 2).mean(), abs=1e-3)
    assert result.status.p_overfished > stored.status.p_overfished
    assert np.ravel(result.draws["posterior"]["f_ratio"]) == approx(f / (r / 2), rel=1e-3)
    assert (result.status.standing, result.status.reason) == ("provisional", stored.status.reason)


@pytest.mark.parametrize(
    "override",
    ["stock.last_year=2015", "model.form=fox", "inference=nuts", "seed=2", "stock={first_year:1995}"],
)
def test_a_change_to_the_fit_is_refused(run, override, capsys):
    assert main(["advise", "run", override, "out=other"]) == 2
    assert f"python -m sedar rerun run {override}" in capsys.readouterr().err
    assert not Path("other").exists()


def test_a_folder_that_was_changed_is_refused(run):
    config = Path("run/config.yaml")
    config.write_text((before := config.read_text()).replace("form: schaefer", "form: fox"))
    with pytest.raises(sedar.SedarError, match=r"model\.form is \"fox\" there"):
        sedar.advise(run)
    config.write_text(before)
    index = Path("run/inputs/biomass.csv")
    index.write_text("\n".join(index.read_text().splitlines()[:-1]))
    with pytest.raises(sedar.SedarError, match=r"biomass\.csv is missing or has changed"):
        sedar.advise(run)


OTHERS = ("catchfree", "sra", "ssra", "meanlength", "synthesis", "catchatage")


@pytest.mark.parametrize("model", ["production", *(pytest.param(m, marks=pytest.mark.slow) for m in OTHERS)])
def test_a_run_of_the_first_release_gives_its_advice_again_and_takes_new_rules(model, empty):
    with tarfile.open(TESTS / "stored/first_release" / model / "run.tar.xz") as archive:
        for member in (member for member in archive if member.isfile()):
            Path(member.name).parent.mkdir(parents=True, exist_ok=True)
            Path(member.name).write_bytes(archive.extractfile(member).read())
    old = summary("run")["advice"]
    again = summary(sedar.advise("run", ["report=none"]).folder)["advice"]
    assert {key: again[key] for key in old} == old
    new = sedar.advise("run", ["report=none", f"{RULES}.abc_buffer=0.1", "stock.projection.first_year=2023"])
    assert any("New draws were made" in note for note in new.run.notes)
    assert new.status.standing != "supported"
    if new.status.standing == "provisional":
        assert [year.year for year in new.run.advice.by_year] == list(range(2023, 2028))


@pytest.mark.slow
def test_a_sampled_run_of_the_first_release_with_no_verdict_gets_no_advice(empty):
    for overrides in ([], [f"{RULES}.msy_proxy=0.3"]):
        result = sedar.advise(TESTS / "stored/format_1", ["report=none", *overrides])
        assert (result.status.standing, result.run.advice) == ("not_determined", None)
