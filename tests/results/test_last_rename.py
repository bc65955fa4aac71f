"""A finished run outlives a program that holds its files, as a virus scanner does on Windows."""

import re
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from helpers import TESTS

import sedar
from sedar.report import publishing
from sedar.results import folder as folders
from sedar.runtime.progress import Progress

STORED = TESTS / "stored/format_1"
pytestmark = pytest.mark.usefixtures("empty")


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(folders.time, "sleep", taken.append)
    return taken


@pytest.fixture(autouse=True)
def stored_tables_as_the_report(monkeypatch):
    def write(result, folder, form, meanwhile):
        shutil.copytree(STORED / "tables", folder / "tables")

    monkeypatch.setattr(publishing, "write_report", write)


def hold(monkeypatch, method, name, times=10**6, failure=None):
    """The first `times` moves to this name are refused."""
    move, refusals = getattr(Path, method), iter(range(times))

    def guarded(source, target):
        if Path(target).name == name and next(refusals, None) is not None:
            raise failure or PermissionError(13, "Access is denied")
        return move(source, target)

    monkeypatch.setattr(Path, method, guarded)


def finish():
    """Publishes a stored fit as a new run."""
    result = sedar.load(STORED)
    inputs = [(STORED / record.stored).read_bytes() for record in result.run.inputs]
    destination = folders.Destination(SimpleNamespace(stock_id="s", model=result.config.model, out="run"))
    return publishing.publish(result, inputs, destination, Progress())


def kept_in(error):
    return Path(re.search("hidden folder (.*)", str(error.value))[1])


def test_a_brief_hold_only_delays_the_run(monkeypatch, pauses):
    hold(monkeypatch, "rename", "run", times=2)
    hold(monkeypatch, "replace", "6.9.1.csv", times=1)
    assert finish().folder == Path("run").resolve()
    assert Path("run/tables/6.9.1.csv").exists()
    assert len(pauses) == 3
    assert not list(Path().rglob(".unfinished-*"))


@pytest.mark.parametrize("failure", [None, OSError(16, "Device or resource busy"), KeyboardInterrupt()])
def test_a_run_that_cannot_take_its_name_is_kept_whole(monkeypatch, failure):
    hold(monkeypatch, "rename", "run", failure=failure)
    with pytest.raises((sedar.SedarError, KeyboardInterrupt)) as error:
        finish()
    assert not Path("run").exists()
    assert sedar.load(kept_in(error)).estimates.equals(sedar.load(STORED).estimates)
    assert (kept_in(error) / "summary.json").exists()
    assert (kept_in(error) / "tables/6.9.1.csv").exists()


def test_a_held_table_costs_neither_the_fit_nor_the_table(monkeypatch):
    hold(monkeypatch, "replace", "6.9.1.csv")
    with pytest.raises(sedar.SedarError, match=r"(?s)run.tables.6\.9\.1\.csv.*The fit is saved") as error:
        finish()
    assert Path("run/summary.json").exists()
    assert Path("run/tables/6.9.2.csv").exists()
    assert (kept_in(error) / "tables/6.9.1.csv").exists()


def test_a_report_that_is_open_elsewhere_stays_and_so_does_the_new_one(monkeypatch):
    run = Path(shutil.copytree(STORED, "run"))
    (run / "report.pdf").write_text("old")
    hold(monkeypatch, "replace", "report.pdf")
    with (
        pytest.raises(sedar.SedarError, match=r"report\.pdf: Access is denied\. Close") as error,
        folders.scratch_beside(run / "report") as scratch,
    ):
        for name in ("report.html", "report.pdf"):
            (scratch / name).write_text("new")
        folders.move_files(scratch, run)
    files = run / "report.html", run / "report.pdf", kept_in(error) / "report.pdf"
    assert [file.read_text() for file in files] == ["new", "old", "new"]
