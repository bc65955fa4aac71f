"""Runs shared among the cores."""

import os
import time
from functools import partial

import pytest

from sedar.runtime import sharing, worker
from sedar.runtime.progress import Progress
from sedar.runtime.sharing import Task, share_out
from sedar.runtime.stopping import on_stop


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    for module in (worker, sharing):
        monkeypatch.setattr(module, "cores", lambda: 2)


def sign(file, progress):
    file.write_text(str(os.getpid()))


def wait_for(file, progress):
    deadline = time.monotonic() + 60
    while not file.exists() and time.monotonic() < deadline:
        time.sleep(0.02)


def die_unless_here(file, progress):
    sign(file, progress)
    if progress is None:
        os._exit(1)


def interrupt_after(file, progress):
    wait_for(file, progress)
    raise KeyboardInterrupt


def clear_up(file, progress):
    with on_stop(file.unlink):
        sign(file, progress)
        time.sleep(60)


def in_two_parts(file, wait_on, dies, progress):
    sign(file.with_suffix(".begun"), progress)
    wait_for(wait_on.with_suffix(".begun"), progress)
    return partial(die_unless_here if dies else sign, file, progress)


@pytest.mark.parametrize("dies", [False, True])
def test_no_rest_is_begun_before_all_are_midway_and_a_lost_one_is_done_again(tmp_path, dies):
    first, second = tmp_path / "first", tmp_path / "second"
    tasks = [Task("", partial(in_two_parts, *files, dies)) for files in ((first, second), (second, first))]
    midway = []
    share_out(tasks, Progress(), False, lambda: midway.extend(sorted(tmp_path.iterdir())))
    assert [file.name for file in midway] == ["first.begun", "second.begun"]
    assert [int(file.read_text()) == os.getpid() for file in (first, second)] == [True, dies]


@pytest.mark.parametrize(("second", "is_here"), [(sign, False), (die_unless_here, True)])
def test_a_run_goes_to_another_process_and_comes_back_if_that_dies(tmp_path, second, is_here):
    file = tmp_path / "done"
    share_out([Task("", partial(each, file)) for each in (wait_for, second)], Progress(), in_turn=False)
    assert (int(file.read_text()) == os.getpid()) == is_here


def test_an_interruption_lets_the_other_process_clear_up_and_starts_nothing_more(tmp_path):
    tasks = [Task("", partial(each, tmp_path / "busy")) for each in (interrupt_after, clear_up)]
    with pytest.raises(KeyboardInterrupt):
        share_out([*tasks, Task("", partial(sign, tmp_path / "late"))], Progress(), in_turn=False)
    assert not list(tmp_path.iterdir())
