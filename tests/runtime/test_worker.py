import os
import sys

import pytest

from sedar.runtime import worker as module
from sedar.runtime.worker import worker


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(module, "cores", lambda: 2)


def test_jobs_run_elsewhere_and_an_error_is_met_here(tmp_path, monkeypatch):
    (tmp_path / "pickle.py").write_text("raise SystemExit")
    monkeypatch.chdir(tmp_path)
    with worker(wanted=True) as second:
        second.start(print, "noise")
        assert second.start(os.getpid)() != os.getpid()
        with pytest.raises(ValueError, match="invalid literal"):
            second.start(int, "x")()
        assert second.start(os.getpid)() == os.getpid()


def test_without_a_second_process_they_run_here(monkeypatch):
    monkeypatch.setattr(sys, "executable", "no such program")
    with worker(wanted=True) as second:
        assert second.start(os.getpid)() == os.getpid()
