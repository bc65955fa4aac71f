"""The Python functions, in a project folder and on several threads at once."""

import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import hydra
import matplotlib
import pandas as pd
import pytest
from helpers import TESTS, pdf_pages, word_text
from threadpoolctl import threadpool_info, threadpool_limits

import sedar
from sedar.runtime import xla

QUICK = ["inference=mode", "inference.starts=2", "diagnostics=none", "report=none"]


@pytest.fixture
def projects(tmp_path, monkeypatch):
    """Two whose files have the same names and other contents, and an empty working directory."""
    north, south = (shutil.copytree(TESTS / "simulated", tmp_path / name) for name in ("north", "south é"))
    stock = south / "conf/stock/simfish.yaml"
    stock.write_text(stock.read_text().replace("M: 0.3", "M: 0.2").replace("Simulated fish", "Southern fish"))
    for project, rise in ((north, 1.01), (south, 0.98)):
        indices = pd.read_csv(project / "data/simfish_indices.csv", comment="#")
        indices["value"] *= rise ** (indices["year"] - 2000)
        indices.to_csv(project / "other.csv", index=False)
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")
    yield north, south
    assert not any((tmp_path / "elsewhere").iterdir())


def at_once(function, items):
    with ThreadPoolExecutor(len(items)) as threads:
        return list(threads.map(function, items))


def numbers(result):
    summary = json.loads((result.folder / "summary.json").read_text())
    return {key: value for key, value in summary.items() if key != "timing"}


def contents(folder):
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_two_projects_at_once_give_what_each_gives_alone_in_its_folder(projects, monkeypatch):
    overrides = [*QUICK, "data.indices=other.csv"]
    together = at_once(lambda each: sedar.assess("simfish", overrides=overrides, project=each), projects)
    assert [result.config.stock.M for result in together] == [0.3, 0.2]
    for project, result in zip(projects, together, strict=True):
        assert result.folder.parent == project / "reports"
        assert sedar.load(result.folder.relative_to(project), project=project).folder == result.folder
        monkeypatch.chdir(project)
        assert numbers(result) == numbers(sedar.assess("simfish", overrides=overrides))


@pytest.mark.parametrize("source", ["simulated.dat", "simulated.a7inp", "simulated.ss", "two_fleets"])
def test_new_stocks_are_written_in_the_project_as_in_a_working_directory(projects, monkeypatch, source):
    given, current = (shutil.copytree(TESTS / "foreign", project / "new") for project in projects)
    made = [*sedar.convert(source, "old", project=given).files, *sedar.init("snook", project=given).files]
    assert all(given in file.parents and file.is_file() for file in made)
    monkeypatch.chdir(current)
    sedar.convert(source, "old")
    assert Path("conf/stock/snook.yaml") in sedar.init("snook").files
    assert contents(given) == contents(current)


def test_a_project_holds_for_one_call_and_must_be_a_folder(projects):
    assert sedar.check("simfish", project="../south é").config.stock.name == "Southern fish"
    with pytest.raises(sedar.SedarError, match=r"no conf/stock/simfish\.yaml"):
        sedar.check("simfish")
    with pytest.raises(sedar.SedarError, match=r"project: .*west is not a folder"):
        sedar.init("snook", project="west")


def test_a_project_that_is_no_path_is_refused():
    with pytest.raises(sedar.SedarError, match="project: 3 is not a path"):
        sedar.check("simfish", project=3)


def test_blas_has_one_thread_until_the_last_run_ends():
    def counts():
        return {library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"}

    first, second = xla.one_blas_thread(), xla.one_blas_thread()
    with threadpool_limits(2, "blas"):
        before = counts()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert counts() <= {1}
        second.__exit__(None, None, None)
        assert counts() == before


@pytest.mark.slow
def test_threads_write_pdfs_with_each_projects_templates_and_sensitivity_data(projects, monkeypatch):
    checks = "diagnostics={peels:0,profiles:false}"
    overrides = [*QUICK[:2], checks, "sensitivities={other:{overrides:['data.indices=other.csv']}}"]
    for project in projects:
        report = (TESTS.parent / "templates/report.html").read_text()
        (project / "templates").mkdir()
        (project / "templates/report.html").write_text(report.replace("</body>", f"In {project.name}</body>"))
    settings = dict(matplotlib.rcParams)

    def assessed(project):
        return sedar.assess("simfish", overrides=[*overrides, "out=run"], project=project)

    for project, result in zip(projects, at_once(assessed, projects), strict=True):
        assert f"In {project.name}" in pdf_pages(project / "run/report.pdf")[-1]
        assert "inputs/" in (project / "run/inputs.sha256").read_text().split("other.csv")[0]
        monkeypatch.chdir(project)
        alone = sedar.assess("simfish", overrides=[*overrides, "report=html"])
        assert numbers(result) == numbers(alone)
        assert contents(result.folder / "tables") == contents(alone.folder / "tables")
        assert contents(result.folder / "figures") == contents(alone.folder / "figures")
    assert dict(matplotlib.rcParams) == settings


@pytest.mark.slow
@pytest.mark.parametrize("launcher", [[], ["hydra/launcher=joblib", "hydra.launcher.n_jobs=2"]])
def test_two_sweeps_at_once_within_the_users_own_hydra(projects, launcher):
    overrides = ["stock=simfish", *QUICK, "data.indices=other.csv", "seed=1,2", *launcher]
    with hydra.initialize(version_base="1.3"):
        found = at_once(lambda project: sedar.sweep(overrides, project=project), projects)
    assert "PYTHONSAFEPATH" not in os.environ
    for project, comparison, m in zip(projects, found, (0.3, 0.2), strict=True):
        assert comparison.folder.parent == project / "reports"
        assert [member.result.config.stock.M for member in comparison.members] == [m, m]


@pytest.mark.slow
def test_every_function_can_be_a_new_processs_first_call_at_the_same_time(projects):
    north, _ = projects
    sedar.init("snook", project=north)
    for name in ("a", "b"):
        sedar.assess("snook", overrides=[*QUICK, f"out={name}"], project=north)
    script = f"""
import sedar
from concurrent.futures import ThreadPoolExecutor
calls = [
    ("assess", "snook", None, {QUICK}), ("rerun", "a"), ("advise", "a", ["report=html"]), ("check", "snook"),
    ("init", "drum"), ("convert", {str(TESTS / "foreign/simulated.dat")!r}, "old"), ("load", "a"),
    ("render", "b", False), ("sweep", ["stock=snook", "seed=1,2", *{QUICK}]),
]
with ThreadPoolExecutor(len(calls)) as threads:
    list(threads.map(lambda call: getattr(sedar, call[0])(*call[1:], project={str(north)!r}), calls))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert len(list((north / "reports").iterdir())) == 4
    assert "snook" in word_text(north / "b/report.docx")
