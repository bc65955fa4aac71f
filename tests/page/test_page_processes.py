"""Stopped fits and stopped servers, and every screen of every model."""

import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from browsing import served
from stored_runs import released_run
from visiting import Visitor

import sedar
from sedar.config import resources

# A control needs a label of its own, one around it, or one that names it.
UNLABELLED = (
    "(//input[not(@type='hidden')] | //select | //textarea)"
    "[not(@aria-label or ancestor::label or @id = //label/@for)] | //img[not(@alt)]"
)


def working_in(folder):
    """The processes that have this working directory, as the page's workers do."""
    if not Path("/proc/self/cwd").exists():
        pytest.skip("needs /proc, to find processes")
    found = []
    for link in Path("/proc").glob("[0-9]*/cwd"):
        try:
            found += [link.parent.name] if link.readlink() == folder else []
        except OSError:
            continue
    return found


def test_the_command_line_loads_nothing_of_the_page():
    code = "import sys, sedar.cli; sedar.cli.main(['--help']); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.split()
    assert "sedar.cli" in modules
    assert not {"sedar.page", "sedar.drafts", "starlette", "uvicorn", "ruamel.yaml"} & set(modules)


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["the button", "SIGINT", "SIGKILL"])
def test_a_stopped_fit_leaves_no_process_and_loses_nothing(tmp_path, ending):
    sedar.init("snook", "ensemble", project=tmp_path)
    saved = {file: file.read_bytes() for file in tmp_path.rglob("*.*")}
    with served(tmp_path) as (server, address):
        visitor = Visitor(tmp_path, address)
        first = visitor.post("stocks/snook/run")
        visitor.job_showing(visitor.post("stocks/snook/run"), "Waiting its turn")
        visitor.job_showing(first, "Finding the mode")
        assert working_in(tmp_path)
        if ending == "the button":
            visitor.post("jobs/2/stop")
            visitor.post("jobs/1/stop")
            visitor.job_showing(first, "Nothing unfinished was kept")
        else:
            server.send_signal(getattr(signal, ending))
        end = time.monotonic() + 15
        while working_in(tmp_path) and time.monotonic() < end:
            time.sleep(0.1)
        assert working_in(tmp_path) == []
    assert {file: file.read_bytes() for file in tmp_path.rglob("*.*")} == saved
    with served(tmp_path) as (_, again):
        assert again.split("/")[3] != address.split("/")[3]
        assert "snook" in Visitor(tmp_path, again).get("").words("//*[@id='own']//b")


def assert_is_whole(reply):
    assert reply.status == 200, reply.words("//main")
    assert reply.find(UNLABELLED) == []
    names = reply.find("//@id")
    assert {name for name in names if names.count(name) > 1} == set()


@pytest.mark.slow
@pytest.mark.parametrize("model", resources.choices("model"))
def test_every_model_has_all_its_screens_with_labelled_controls(visitor, model):
    sedar.init(stock := f"with_{model}", model, project=visitor.folder)
    for screen in ("data", "stock", "run"):
        assert_is_whole(reply := visitor.get(f"stocks/{stock}/{screen}", X_Whole="yes"))
        assert reply.find("//*[@class='problem' or @class='failure']") == []
    assert reply.words("//*[@id='readiness']/p")[0].startswith(f"Ready to run by {model}")

    started = visitor.post(
        f"stocks/{stock}/run", {"effort": "quick", "overrides": f"report=none out={model}"}
    )
    job = json.loads(started.text)["go"]
    while (reply := visitor.get(job)).status == 200:
        assert reply.find("//*[@class='failure']") == [], reply.words("//main")
        time.sleep(0.5)
    assert_is_whole(reply := visitor.get(f"runs/{model}"))
    status = sedar.load(visitor.folder / model).status
    assert bool(reply.find("//a[.='What if']")) == status.allows_advice
    if status.allows_advice:
        assert_is_whole(reply := visitor.get(f"what-if/{model}", X_Whole="yes"))
        assert reply.words("//*[@id='side-by-side']//thead//th") == ["As assessed"]


@pytest.mark.slow
def test_a_run_of_the_first_release_is_listed_and_opens(visitor, monkeypatch):
    (old := visitor.folder / "reports").mkdir(exist_ok=True)
    monkeypatch.chdir(old)
    run = f"reports/{released_run().as_posix()}"
    assert run in [own.folder for own in sedar.list_runs(project=visitor.folder)]
    assert_is_whole(visitor.get(""))
    assert_is_whole(visitor.get(f"runs/{run}"))
