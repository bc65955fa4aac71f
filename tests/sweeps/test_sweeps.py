"""Sweeps and their comparison, on the simulated stock."""

import json
import re
import shutil

import pandas as pd
import pytest
from helpers import TESTS, pdf_pages, printed, run_sedar, word_text
from pytest import approx
from stored_runs import sealed_run

import sedar
from sedar import assessment
from sedar.cli import main
from sedar.inputs.dataset import read_dataset
from sedar.sweeps import earlier
from sedar.sweeps.plan import Job, plan

QUICK = ["stock=simfish", "inference=mode", "inference.starts=2", "diagnostics=none", "report=none"]
QUICK.append("priors.extra_cv=0")


@pytest.mark.slow
def test_a_sweep_compares_its_runs_lists_a_failure_and_finds_the_flip(workdir, capsys):
    # The simulated stock is well under the biomass at 95% SPR, and far above a hundredth of it.
    key = "stock.management.msst"
    assert main(["-m", *QUICK, "stock.management.msy_proxy=0.95", f"{key}=0.01,-1,1", "out=sweep"]) == 1
    assert f"Run 1 ({key}=-1) failed: {key}" in capsys.readouterr().out
    table = pd.read_csv("sweep/comparison.csv")
    assert list(table[key]) == [0.01, -1, 1]
    assert list(table["failure"].notna()) == [False, True, False]
    for number in (0, 2):
        summary = json.loads((workdir / f"sweep/{number}/summary.json").read_text())
        assert table.at[number, "f_ratio"] == approx(summary["estimates"]["f_ratio"]["median"])
        sheet = pd.read_excel("sweep/tables.xlsx", "1a", header=3)
        assert sheet.at[number, "f_ratio"] == approx(summary["estimates"]["f_ratio"]["median"], rel=1e-14)
    text = " ".join(pdf_pages("sweep/comparison.pdf"))
    assert "(overfished below 1)" in text  # an axis of its last figure
    for shown in (text, word_text("sweep/comparison.docx")):
        ratios = re.search(r" 2 1 (\S+) \([^)]*\) (\S+) \(", shown).groups()
        for words, name in zip(ratios, ("msst_ratio", "f_ratio"), strict=True):
            value, half_unit = printed(words)
            assert value == approx(summary["estimates"][name]["median"], abs=half_unit)
    assert f"The stock becomes overfished as {key} goes from 0.01 to 1" in text
    assert "Kobe plot" in text
    assert "The data are simulated" in text


@pytest.mark.slow
def test_an_interrupted_sweep_does_only_what_is_missing(workdir, monkeypatch):
    overrides, run, started = [*QUICK, "stock.M=0.2,0.3,0.4", "out=sweep"], assessment.run, []
    overrides.append("hydra/launcher=basic")

    def troubled(config, *rest):
        started.append(config.stock.M)
        if len(started) in (2, 3):
            raise (ArithmeticError("a fault"), KeyboardInterrupt)[len(started) - 2]
        return run(config, *rest)

    monkeypatch.setattr(assessment, "run", troubled)
    with pytest.raises(KeyboardInterrupt, match="Finished runs are kept"):
        sedar.sweep(overrides)
    assert "a fault" in (workdir / "sweep/1-failed.txt").read_text()
    assert not sedar.sweep(overrides).failed
    assert started == [0.2, 0.3, 0.4, 0.3, 0.4]
    with pytest.raises(sedar.SedarError, match="other settings or data"):
        sedar.sweep([*overrides, "seed=2"])


@pytest.mark.slow
def test_damaged_runs_and_those_of_another_version_are_set_aside_and_run_again(workdir, monkeypatch):
    overrides = [*QUICK, "stock.M=0.2,0.3", "out=sweep", "hydra/launcher=basic"]
    sweep = workdir / "sweep"

    def again(message):
        with pytest.warns(UserWarning, match=message):
            assert sedar.sweep(overrides).pool.status == pooled

    with monkeypatch.context() as patch:
        for module in ("pipeline.gather", "sweeps.run"):
            patch.setattr(f"sedar.{module}.__version__", "0.1.0")
        pooled = sedar.sweep(overrides).pool.status
    (sweep / "0/notes.txt").write_text("mine")
    again("another version")
    assert (sweep / "0-earlier-1/notes.txt").read_text() == "mine"
    assert sedar.load(sweep / "0").run.versions["sedar"] == sedar.__version__
    (sweep / "0/posterior.nc").write_bytes((sweep / "0/posterior.nc").read_bytes()[:5000])
    again("Run 0 is damaged")
    assert not (sweep / "1-earlier-2").exists()


def test_a_run_is_kept_only_if_it_is_whole_and_the_jobs_own(empty, monkeypatch):
    run = sealed_run()
    config = sedar.load(run).config
    job = Job(0, {}, [], (config, read_dataset(config, run)))
    assert "another version" in earlier.why_not_kept(job, run)
    monkeypatch.setattr(earlier, "__version__", "0.1.0")
    assert earlier.why_not_kept(job, run) is None
    other = Job(0, {}, [], (config.model_copy(update={"seed": 2}), job.inputs[1]))
    assert "other settings" in earlier.why_not_kept(other, run)
    for name in ("posterior.nc", "result.json", "summary.json", "inputs/catch.csv", "config.yaml"):
        whole = (run / name).read_bytes()
        (run / name).write_bytes(whole[: len(whole) // 2])
        assert "damaged" in earlier.why_not_kept(job, run), name
        (run / name).write_bytes(whole)


def test_ranges_several_keys_and_groups_expand(workdir):
    jobs = plan(["stock=goliath", "model=catchfree,ssra", "stock.M=range(0.1,0.25,0.1)"]).jobs
    assert [(job.inputs[0].model.name, job.inputs[0].stock.M) for job in jobs] == [
        (model, m) for model in ("catchfree", "ssra") for m in (0.1, 0.2)
    ]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("stock.M=0.2", "needs a key with several values"),
        ("seed=range(2000)", "more than 1,000 runs"),
        ("seed=shuffle(range(1000000000000))", "more than 1,000 runs"),
        ("stock.M=range(0.1,0.9,0)", "a step that is not 0"),
        ("stock.M=range(nan,0.9,0.1)", "gives no values"),
        ("seed=range(1,5,0)", "a step that is not 0"),
        ("stock.m=1,2", "Did you mean 'M'"),
        ("seed=1,2 hydra/launcher=ray", "no launcher 'ray'"),
        ("seed=1,2 hydra/launcher=joblib hydra.launcher._target_=os.system", "not allowed"),
        ("seed=1,2 hydra/launcher=joblib hydra.launcher.n_job=2", "n_job"),
        ("seed=1,2 out=data", "already holds something"),
    ],
)
def test_bad_sweeps_are_refused_before_any_run(workdir, words, message):
    with pytest.raises(sedar.SedarError, match=message):
        sedar.sweep(["stock=simfish", *words.split()])
    assert not (workdir / "reports").exists()


@pytest.mark.slow
def test_a_sweep_over_m_gives_the_fitted_m_if_that_has_a_prior(workdir):
    for prior, out in (("{distribution:lognormal,cv:0.3}", "free"), ("fixed", "held")):
        table = sedar.sweep([*QUICK, "stock.M=0.15,0.3", f"priors.m={prior}", f"out={out}"]).table
        low, high = table["natural_mortality"]
        text = " ".join(pdf_pages(f"{out}/comparison.pdf"))
        assert (f"The fits put M at {low:.3f} to {high:.3f}" in text) == (out == "free")
        assert ("Fitted M" in text) == (out == "free")


@pytest.mark.parametrize("launcher", ["joblib", "submitit_local"])
@pytest.mark.slow
def test_a_launcher_gives_the_numbers_of_the_plain_sweep(workdir, launcher):
    overrides = [*QUICK, "stock.M=0.2,0.3", "out=sweep"]
    plain = sedar.sweep(overrides).table  # whose second run is on another core
    shutil.rmtree(workdir / "sweep/1")
    (workdir / "submitit.py").write_text("open('sprung', 'w')")
    done = run_sedar("-m", *overrides, f"hydra/launcher={launcher}", cwd=workdir)
    assert done.returncode == 0, done.stdout + done.stderr
    assert list(pd.read_csv("sweep/comparison.csv")["f_ratio"]) == approx(list(plain["f_ratio"]), rel=1e-12)
    assert not (workdir / "sprung").exists()


@pytest.mark.slow
def test_workers_started_from_the_checkout_find_the_package(tmp_path):
    """The jobs fail at once, in the workers, on a prior that the model does not have."""
    words = ["stock=goliath", "seed=1,2", "priors.no_such=1", "hydra/launcher=joblib", "report=none"]
    run_sedar("-m", *words, "hydra.launcher.n_jobs=2", f"out={tmp_path}", cwd=TESTS.parent)
    assert "no_such" in (tmp_path / "0-failed.txt").read_text()
