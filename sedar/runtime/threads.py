"""Shares work among threads, which helps where it is mostly compiled code or compiling."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from sedar.runtime.project import project_threads

T = TypeVar("T")
U = TypeVar("U")
_ENDED = object()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_all_cores(function: Callable[[T], U], items: Sequence[T]) -> list[U]:
    found: dict[int, U] = {}

    def one(position: int) -> Iterator[None]:
        found[position] = function(items[position])
        yield from ()

    in_turns([one(position) for position in range(len(items))])
    return [found[position] for position in range(len(items))]


def in_turns(jobs: Sequence[Iterator[None]]) -> None:
    """Takes a step of each job in turn, until all have ended or one has failed."""
    waiting = deque(jobs)
    stopping = threading.Event()

    def work() -> None:
        try:
            for job in taken_from(waiting):
                if stopping.is_set():
                    return
                if next(job, _ENDED) is not _ENDED:
                    waiting.append(job)
        except BaseException:
            stopping.set()
            raise

    with project_threads(cores()) as pool:
        helpers = [pool.submit(work) for _ in range(min(cores(), len(jobs)) - 1)]
        work()
        for helper in helpers:
            helper.result()


def taken_from(waiting: deque[T]) -> Iterator[T]:
    """Until it is empty, while other threads take from it too."""
    while True:
        try:
            yield waiting.popleft()
        except IndexError:
            return
