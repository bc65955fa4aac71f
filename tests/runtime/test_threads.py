"""Work shared among threads."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from sedar.runtime import threads
from sedar.runtime.threads import beside, has_idle_core, in_turns, leaving, on_all_cores


@pytest.fixture(autouse=True)
def three_cores(monkeypatch):
    monkeypatch.setattr(threads, "cores", lambda: 3)
    yield
    with leaving(1):
        assert has_idle_core()
    with leaving(2):
        assert not has_idle_core()


def threads_of(count):
    return set(on_all_cores(lambda _: threading.get_ident(), range(count)))


def test_every_core_is_used_and_nested_work_takes_no_more():
    together = threading.Barrier(3, timeout=30)

    def job(number):
        together.wait()
        inner = threads_of(5)
        together.wait()
        return number, inner == {threading.get_ident()}

    assert on_all_cores(job, range(3)) == [(0, True), (1, True), (2, True)]


def test_cores_that_are_left_to_other_work_are_not_used():
    with leaving(2):
        assert threads_of(20) == {threading.get_ident()}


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


@pytest.mark.parametrize("failing", [0, 1])
def test_a_failure_stops_the_work_that_another_job_has_shared_out(failing):
    begun = threading.Event()
    done = []

    def part(number):
        begun.set()
        time.sleep(0.01)
        done.append(number)

    def job(number):
        if number != failing:
            return on_all_cores(part, range(1000))
        begun.wait(60)
        raise ValueError("the cause")

    with pytest.raises(ValueError, match="the cause"):
        on_all_cores(job, [0, 1])
    assert 0 < len(done) < 1000


def test_a_spare_thread_takes_a_core_until_its_job_is_done():
    begun, may_end = threading.Event(), threading.Event()
    with ThreadPoolExecutor(1) as spare, leaving(1):
        result = beside(spare, lambda: begun.set() or may_end.wait(30))
        assert begun.wait(30)
        assert not has_idle_core()
        may_end.set()
        assert result()
        assert has_idle_core()


def test_a_core_that_falls_idle_during_a_long_step_is_taken_up():
    others, second_began = ExitStack(), threading.Event()
    others.enter_context(leaving(2))

    def job(number):
        if number:
            second_began.set()
        else:
            others.close()
        return second_began.wait(30)

    assert on_all_cores(job, range(2), long=True) == [True, True]
