"""Shares the runs of a sweep or an ensemble among this machine's cores."""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from functools import partial
from itertools import chain
from typing import NamedTuple

from sedar.runtime.progress import Progress
from sedar.runtime.threads import cores, leaving, taken_from
from sedar.runtime.worker import Worker, worker

_MOST_AT_ONCE = 4  # since each takes about 1.5 GB


class Task(NamedTuple):
    title: str
    do: Callable[[Progress | None], None]  # It must pickle.


def share_out(tasks: Sequence[Task], progress: Progress, in_turn: bool) -> None:
    """This process takes the first. A task whose worker dies is done here."""
    waiting = deque(tasks)
    helpers = 0 if in_turn else min(cores(), len(tasks), _MOST_AT_ONCE) - 1

    def others() -> int:
        """The cores that a run leaves to the rest. The last to start can soon have them all."""
        return cores() - cores() // (helpers + 1) if waiting else 0

    def here(task: Task) -> None:
        progress.say(task.title)
        _leaving(others(), task, progress.anew())

    def feed(other: Worker) -> None:
        for task in taken_from(waiting):
            if not other.completes(partial(_leaving, others(), task, None)):
                waiting.append(task)
                return
            progress.say(f"{task.title} ended, on another core.")

    with ThreadPoolExecutor(max(helpers, 1)) as feeders, ExitStack() as workers:
        first = [waiting.popleft()] if waiting else []
        feeding = [feeders.submit(feed, workers.enter_context(worker(True))) for _ in range(helpers)]
        for task in chain(first, taken_from(waiting)):
            here(task)
        wait(feeding)
    for task in waiting:
        here(task)


def _leaving(count: int, task: Task, progress: Progress | None) -> None:
    with leaving(count):
        task.do(progress)
