"""Work shared among threads."""

import threading

import pytest

from sedar.runtime import threads
from sedar.runtime.threads import in_turns, on_all_cores


@pytest.fixture(autouse=True)
def three_cores(monkeypatch):
    monkeypatch.setattr(threads, "cores", lambda: 3)


def test_every_core_is_used_and_results_keep_their_order():
    together = threading.Barrier(3, timeout=30)

    def job(number):
        together.wait()
        return number

    assert on_all_cores(job, range(6)) == list(range(6))


def test_each_job_keeps_the_order_of_its_steps():
    taken = [[] for _ in range(7)]

    def job(own):
        for step in range(200):
            own.append(step)
            yield

    in_turns([job(own) for own in taken])
    assert taken == [list(range(200))] * 7


@pytest.mark.parametrize("in_helper", [False, True])
def test_an_error_stops_the_other_jobs(in_helper):
    caller = threading.get_ident()

    def endless():
        while (threading.get_ident() != caller) != in_helper:
            yield
        raise ValueError("failed")

    with pytest.raises(ValueError, match="failed"):
        in_turns([endless() for _ in range(4)])
