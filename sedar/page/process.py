"""A worker process of the page's. It ends when its input closes, even if the page is killed."""

import contextlib
import json
import os
import pickle
import subprocess
import threading
from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from sedar.errors import SedarError
from sedar.page import work
from sedar.runtime import worker
from sedar.runtime.project import CONFINED_TO

_GRACE = 4.0  # seconds in which it may clear up
_MOST_ANSWERS = 500


class Process:
    def __init__(self, folder: Path, hear: Callable[[dict[str, Any]], None] = lambda event: None) -> None:
        """`hear` is given each event of `work.Reporting`."""
        pipe = subprocess.PIPE
        variables = os.environ | {CONFINED_TO: str(folder)}
        self._process = subprocess.Popen(
            worker.command(), stdin=pipe, stdout=pipe, stderr=pipe, cwd=folder, env=variables
        )
        self._last_words: deque[str] = deque(maxlen=3)
        self._listener = threading.Thread(target=self._listen, args=[hear], daemon=True)
        self._listener.start()

    def _listen(self, hear: Callable[[dict[str, Any]], None]) -> None:
        assert self._process.stderr
        with self._process.stderr as lines:
            for line in lines:
                other, mark, event = line.decode(errors="replace").partition(work.EVENT)
                if mark:
                    hear(json.loads(event))
                elif other.strip():
                    self._last_words.append(other.strip())

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            value, fault = worker.exchange(self._process, partial(work.attempt, function, *arguments))
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.close()
            raise SedarError(
                f"Its process ended early, with the code {self._process.returncode}, as it would if memory "
                f"ran out. Try again. {' '.join(self._last_words)}".strip()
            ) from None
        if fault:
            raise SedarError(fault)
        return value

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def close(self) -> None:
        assert self._process.stdin and self._process.stdout
        with contextlib.suppress(OSError):
            self._process.stdin.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(_GRACE)
        self._process.kill()
        self._process.wait()
        self._listener.join(1)
        self._process.stdout.close()


class Meetings:
    """One run at a time stays loaded and compiled. Answers are remembered while their run is unchanged."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._turn = threading.Lock()
        self._process: Process | None = None
        self._loaded: tuple[str, int] | None = None
        self._answers: dict[object, Any] = {}

    def _identity(self, run: str) -> tuple[str, int]:
        return run, (self._folder / run / "result.json").stat().st_mtime_ns

    def known(self, run: str, overrides: list[str]) -> Any:
        """The `Advice`, or None if it has not been worked out."""
        return self._answers.get((self._identity(run), *overrides))

    def ask(self, run: str, overrides: list[str]) -> Any:
        with self._turn:
            if advice := self.known(run, overrides):
                return advice
            identity = self._identity(run)
            if not (self._process and self._process.is_alive and self._loaded == identity):
                self.close()
                self._process = Process(self._folder)
                self._loaded = identity
            advice = self._process.call(work.ask, run, overrides)
            if len(self._answers) >= _MOST_ANSWERS:
                del self._answers[next(iter(self._answers))]
            self._answers[identity, *overrides] = advice
            return advice

    def close(self) -> None:
        if self._process:
            self._process.close()
