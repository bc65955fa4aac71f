"""Shares work among threads, which helps where it is mostly compiled code or compiling.

Work gains a thread only while a core is idle. More would fight over Python's lock, and slow all of it down.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, wait
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from sedar.runtime.interpreter import on_a_long_stack
from sedar.runtime.project import project_threads

T = TypeVar("T")
U = TypeVar("U")
_ENDED = object()
_LOOK = 0.05  # seconds between looks for an idle core
_ENCLOSING: ContextVar[tuple[threading.Event, ...]] = ContextVar("enclosing", default=())


class _Unwanted(BaseException):
    """Leaves a job, because the work that it is a part of has failed or was interrupted."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Cores:
    """A count of those in use, at first by the main thread alone. It bears on speed, and on no result."""

    def __init__(self) -> None:
        self.busy, self._lock = 1, threading.Lock()

    def add(self, count: int) -> None:
        with self._lock:
            self.busy += count

    def claim_one(self) -> bool:
        with self._lock:
            idle = self.busy < cores()
            self.busy += idle
            return idle


_CORES = _Cores()


def has_idle_core() -> bool:
    return _CORES.busy < cores()


@contextmanager
def leaving(count: int) -> Iterator[None]:
    """Leaves this many cores to other work."""
    _CORES.add(count)
    try:
        yield
    finally:
        _CORES.add(-count)


def beside(spare: Executor, job: Callable[[], T]) -> Callable[[], T]:
    """Queues a job for a spare thread. Gives a function that waits for the result, leaving its core idle."""
    future = spare.submit(on_a_long_stack, leaving(1)(job))
    return leaving(-1)(future.result)


def on_all_cores(function: Callable[[T], U], items: Sequence[T], long: bool = False) -> list[U]:
    found: dict[int, U] = {}

    def one(position: int) -> Iterator[None]:
        found[position] = function(items[position])
        yield from ()

    in_turns([one(position) for position in range(len(items))], long)
    return [found[position] for position in range(len(items))]


def all_at_once(*jobs: Callable[[], Any]) -> list[Any]:
    """Their results, in order."""
    return on_all_cores(lambda job: job(), jobs)


def in_turns(jobs: Sequence[Iterator[None]], long: bool = False) -> None:
    """Takes a step of each job in turn, until all have ended or one has failed.

    A step may share out work of its own, which then stops too. An idle core is looked for before each step
    and, if the steps are `long`, during them.
    """
    waiting, stopping = deque(jobs), threading.Event()
    helpers: list[Future[None]] = []
    events = (*_ENCLOSING.get(), stopping)

    def work() -> None:
        token = _ENCLOSING.set(events)
        try:
            take_steps()
        except _Unwanted:
            if not stopping.is_set():
                raise
        finally:
            _ENCLOSING.reset(token)

    def take_steps() -> None:
        for job in taken_from(waiting):
            if any(event.is_set() for event in events):
                raise _Unwanted
            take_idle_core()
            if next(job, _ENDED) is not _ENDED:
                waiting.append(job)

    def take_idle_core() -> None:
        if waiting and _CORES.claim_one():
            helper = pool.submit(on_a_long_stack, work)
            helpers.append(helper)
            helper.add_done_callback(ended)

    def keep_looking() -> None:
        while waiting and not stopping.wait(_LOOK):
            take_idle_core()

    def ended(helper: Future[None]) -> None:
        _CORES.add(-1)
        if helper.exception():
            stopping.set()

    with project_threads(cores()) as pool:
        try:
            if long:
                helpers.append(pool.submit(keep_looking))
            work()
            with leaving(-1):
                for helper in helpers:  # A helper may add others to these.
                    helper.result()
        finally:
            stopping.set()
            for helper in helpers:  # The pool must stay open for any that is starting another.
                wait([helper])


def taken_from(waiting: deque[T]) -> Iterator[T]:
    """Until it is empty, while other threads take from it too."""
    while True:
        try:
            yield waiting.popleft()
        except IndexError:
            return
