"""Signals, on real processes. The busy one holds a pipe open, which closes only when it has ended."""

import os
import select
import signal
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = [pytest.mark.usefixtures("empty"), pytest.mark.skipif(sys.platform == "win32", reason="POSIX")]
PATIENCE = 60  # seconds. The work below would take hours.
JOBS = """
import hashlib, os, signal, sys
from pathlib import Path
from sedar.runtime import worker
from sedar import cli
from sedar.results.folder import scratch_beside

def endless(fifo):
    '''Like a compilation, it is one call that Python cannot interrupt.'''
    with scratch_beside(Path("reports/run")) as scratch, open(fifo, "w", buffering=1) as news:
        (scratch / "half").write_text("of a run")
        print(os.getpid(), file=news)
        hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1)

def in_a_worker(fifo):
    worker.cores = lambda: 2
    with worker.worker(True) as second:
        second.start(endless, fifo)()

def by_a_launcher(fifo):
    from functools import partial
    from sedar.sweeps.launch import check_launcher, launch
    overrides = ["hydra/launcher=joblib", "hydra.launcher.n_jobs=2"]
    check_launcher(overrides)
    launch([partial(endless, os.path.abspath(fifo))], overrides, Path("logs").resolve())

def main(name):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
    cli._dispatch = lambda _: globals()[name]("fifo")
    cli.main(["run"])
"""


@pytest.mark.parametrize(
    ("where", "sent"),
    [
        ("endless", "SIGINT"),
        ("in_a_worker", "SIGTERM"),
        ("in_a_worker", "SIGKILL"),
        pytest.param("in_a_worker", "SIGINT", marks=pytest.mark.slow),
        pytest.param("by_a_launcher", "SIGKILL", marks=pytest.mark.slow),
    ],
)
def test_everything_ends_and_nothing_is_left(where, sent):
    Path("jobs.py").write_text(JOBS)
    os.mkfifo("fifo")
    number = getattr(signal, sent)
    script = f"import os, sys; sys.path.append(os.getcwd()); import jobs; jobs.main({where!r})"
    with (
        Path("said").open("w") as said,
        subprocess.Popen([sys.executable, "-c", script], stderr=said) as parent,
        Path("fifo").open() as news,
    ):
        busy = int(news.readline())
        assert (busy == parent.pid) == (where == "endless")
        parent.send_signal(number)
        if not select.select([news], [], [], PATIENCE)[0]:
            os.kill(busy, signal.SIGKILL)
            pytest.fail("the work went on")
    assert not list(Path("reports").iterdir())
    if sent != "SIGKILL":
        assert parent.returncode == 128 + number
        assert Path("said").read_text() == "Interrupted. Nothing unfinished was kept.\n"
