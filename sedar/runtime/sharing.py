"""Shares the runs of a sweep or an ensemble among this machine's cores."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from itertools import chain
from typing import NamedTuple

from sedar.runtime.progress import Progress
from sedar.runtime.threads import cores, leaving, taken_from
from sedar.runtime.worker import Worker, worker

_MOST_AT_ONCE = 4  # since each takes about 1.5 GB

Rest = Callable[[], None]  # of a task. It stays in the process that began the task
_KEPT: deque[Rest] = deque()  # in a worker


class Task(NamedTuple):
    title: str
    do: Callable[[Progress | None], Rest | None]  # It must pickle.


def share_out(
    tasks: Sequence[Task], progress: Progress, in_turn: bool, midway: Callable[[], None] = lambda: None
) -> None:
    """This process takes the first. A task whose worker dies is done here.

    A task may leave a rest. `midway` is called once all have come that far, and before any rest is begun.
    """
    waiting = deque(tasks)
    helpers = 0 if in_turn else min(cores(), len(tasks), _MOST_AT_ONCE) - 1
    rests: deque[tuple[Task, Rest]] = deque()

    def others() -> int:
        """The cores that a run leaves to the rest. The last to start can soon have them all."""
        return cores() - cores() // (helpers + 1) if waiting else 0

    def begin_here(some: Iterable[Task]) -> None:
        for task in some:
            progress.say(task.title)
            with leaving(others()):
                if rest := task.do(progress.anew()):
                    rests.append((task, rest))

    def finish_here() -> None:
        for task, rest in taken_from(rests):
            progress.say(f"{task.title}, continued")
            rest()

    def begin_on(other: Worker) -> list[Task]:
        """Gives those that left a rest there."""
        unfinished = []
        for task in taken_from(waiting):
            has_rest = other.answer(partial(_begin, others(), task))
            if has_rest is None:
                waiting.append(task)
                break
            if has_rest:
                unfinished.append(task)
            progress.say(
                f"{task.title} {'has come to its checks' if has_rest else 'ended'}, on another core."
            )
        return unfinished

    def finish_on(other: Worker, unfinished: list[Task]) -> None:
        for task in unfinished:
            if other.answer(_finish_one):
                progress.say(f"{task.title} ended, on another core.")
            else:
                waiting.append(task)

    with ThreadPoolExecutor(max(helpers, 1)) as feeders, ExitStack() as stack:
        first = [waiting.popleft()] if waiting else []
        workers = [stack.enter_context(worker(True)) for _ in range(helpers)]
        beginning = [feeders.submit(begin_on, other) for other in workers]
        begin_here(chain(first, taken_from(waiting)))
        unfinished = [begun.result() for begun in beginning]
        begin_here(taken_from(waiting))
        midway()
        finishing = feeders.map(finish_on, workers, unfinished)
        finish_here()
        list(finishing)
    begin_here(taken_from(waiting))
    finish_here()


def _begin(left_to_others: int, task: Task) -> bool:
    """In a worker. True if the task has left a rest."""
    with leaving(left_to_others):
        if rest := task.do(None):
            _KEPT.append(rest)
    return rest is not None


def _finish_one() -> bool:
    _KEPT.popleft()()
    return True
