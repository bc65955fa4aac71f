"""A second process for work that Python cannot share among threads: laying out a PDF, or a sweep's runs.

`multiprocessing` will not do: a fork is unsafe beside JAX's threads, and a spawn reruns the user's script.
A worker ends when its input closes, as every system sees to when the parent ends, however that comes about.
"""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache, partial
from queue import SimpleQueue
from typing import Any, TypeVar

from sedar.runtime.interpreter import collect_seldom, on_a_long_stack
from sedar.runtime.stopping import at_any_signal, on_stop, stop
from sedar.runtime.threads import cores

T = TypeVar("T")
U = TypeVar("U")
_GRACE = 1.0  # seconds in which a worker may clear up
_WATCH = 0.1  # seconds between looks at a parent
_ENDED = 1  # the exit code of a worker that is no longer wanted
_SERVE = "import sys; sys.path[:] = sys.argv[1:]; from sedar.runtime.worker import serve; serve()"


class Worker:
    """With no process, or one that fails, a job is done here when its result is asked for."""

    def __init__(self, process: subprocess.Popen[bytes] | None, messenger: ThreadPoolExecutor) -> None:
        self._process, self._messenger = process, messenger

    def start(self, job: Callable[..., T], *arguments: Any) -> Callable[[], T]:
        """Gives a function that waits for the result. Jobs are done in turn."""
        here = partial(job, *arguments)
        if self._process is None:
            return here
        return partial(_result, self._messenger.submit(exchange, self._process, here), here)

    def answer(self, job: Callable[[], T]) -> T | None:
        """Waits for a job that must not be done in this thread. None if the process could not do it."""
        if self._process is None:
            return None
        return _result(self._messenger.submit(exchange, self._process, job), lambda: None)


def exchange(process: subprocess.Popen[bytes], job: Callable[[], T]) -> T:
    assert process.stdin and process.stdout
    pickle.dump(pickle.dumps(job), process.stdin)  # as bytes, which can be read with no slow import
    process.stdin.flush()
    return pickle.load(process.stdout)


def _result(sent: Future[T], here: Callable[[], U]) -> T | U:
    with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
        return sent.result()
    return here()


def command() -> list[str]:
    """That starts a worker. With -P, or it would import from the stock's folder."""
    return [sys.executable, "-P", "-c", _SERVE, *filter(None, sys.path)]


@contextlib.contextmanager
def worker(wanted: bool) -> Iterator[Worker]:
    process = None
    if wanted and cores() > 1:
        with contextlib.suppress(OSError):
            pipe = subprocess.PIPE
            process = subprocess.Popen(command(), stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
    messenger = ThreadPoolExecutor(1)

    def dismiss() -> None:
        if process and process.stdin:
            with contextlib.suppress(OSError):
                process.stdin.close()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(_GRACE)
            process.kill()

    with on_stop(dismiss):
        try:
            yield Worker(process, messenger)
        finally:
            dismiss()
            messenger.shutdown(cancel_futures=True)
            if process:
                with contextlib.suppress(OSError), process:  # closes its pipes, and waits
                    pass


def serve() -> None:
    """Ends with its input, or at the first error, which the parent then meets for itself."""
    collect_seldom()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the parent too, which dismisses us.
    requests = os.fdopen(os.dup(0), "rb")
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # On Windows, a wait on this one would hold up imports.
    os.dup2(2, 1)  # Whatever a library prints must stay out of the answers.
    jobs: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                jobs.put(pickle.load(requests))
        finally:
            stop(_ENDED)

    threading.Thread(target=listen, daemon=True).start()
    with at_any_signal():
        try:
            while True:
                pickle.dump(on_a_long_stack(pickle.loads(jobs.get())), answers)
                answers.flush()
        finally:
            stop(_ENDED)


@cache
def end_with(pid: int) -> None:
    """For a worker that a launcher started on this machine, and that has no pipe from the sweep."""

    def watch() -> None:
        _wait_for_end(pid)
        stop(_ENDED)

    if pid != os.getpid():
        threading.Thread(target=watch, daemon=True).start()


def _wait_for_end(pid: int) -> None:
    if sys.platform == "win32":
        import _winapi

        with contextlib.suppress(OSError):
            _winapi.WaitForSingleObject(
                _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, pid), _winapi.INFINITE
            )
    else:
        is_child = os.getppid() == pid
        with contextlib.suppress(ProcessLookupError):
            while not is_child or os.getppid() == pid:
                os.kill(pid, 0)  # This sends nothing, and fails if there is no such process.
                time.sleep(_WATCH)
