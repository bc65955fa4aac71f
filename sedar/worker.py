"""A second process for work that Python cannot share among threads: laying out a PDF, or a sweep's runs.

`multiprocessing` will not do: a fork is unsafe beside JAX's threads, and a spawn reruns the user's script.
"""

import contextlib
import gc
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Any, TypeVar

from sedar.threads import cores

T = TypeVar("T")
U = TypeVar("U")
_GRACE = 3.0  # seconds in which an interrupted job may clear up
_SERVE = "import sys; sys.path[:] = sys.argv[1:]; from sedar.worker import serve; serve()"


class Worker:
    """With no process, or one that fails, a job is done here when its result is asked for."""

    def __init__(self, process: subprocess.Popen[bytes] | None, messenger: ThreadPoolExecutor) -> None:
        self._process, self._messenger = process, messenger

    def start(self, job: Callable[..., T], *arguments: Any) -> Callable[[], T]:
        """Gives a function that waits for the result. Jobs are done in turn."""
        here = partial(job, *arguments)
        if self._process is None:
            return here
        return partial(_result, self._messenger.submit(_exchange, self._process, here), here)

    def completes(self, job: Callable[[], None]) -> bool:
        """Waits for a job that must not be done in this thread. False if the process could not do it."""
        if self._process is None:
            return False
        return _result(self._messenger.submit(_exchange, self._process, job), lambda: False) is None


def _exchange(process: subprocess.Popen[bytes], job: Callable[[], T]) -> T:
    assert process.stdin and process.stdout
    pickle.dump(job, process.stdin)
    process.stdin.flush()
    return pickle.load(process.stdout)


def _result(sent: Future[T], here: Callable[[], U]) -> T | U:
    with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
        return sent.result()
    return here()


@contextlib.contextmanager
def worker(wanted: bool) -> Iterator[Worker]:
    process = None
    if wanted and cores() > 1:
        with contextlib.suppress(OSError):
            # -P, or it would import from the stock's folder.
            command = [sys.executable, "-P", "-c", _SERVE, *filter(None, sys.path)]
            pipe = subprocess.PIPE
            process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
    messenger = ThreadPoolExecutor(1)
    try:
        yield Worker(process, messenger)
    except BaseException:
        if process:
            process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(_GRACE)
        raise
    finally:
        if process:
            process.kill()
        messenger.shutdown(cancel_futures=True)
        if process:
            with contextlib.suppress(OSError), process:  # closes its pipes, and waits
                pass


def serve() -> None:
    """Ends with its input, or at the first error, which the parent then meets for itself."""
    gc.set_threshold(100_000)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the parent too, which passes it on once.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a library prints must stay out of the answers.
    while True:
        pickle.dump(pickle.load(sys.stdin.buffer)(), answers)
        answers.flush()
