"""Times the stages of a run and, on a console, shows their progress."""

import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rich import progress as bars
from rich.console import Console

from sedar.runtime.stopping import on_stop
from sedar.text import clean

# Called with the work just done, and with the work just added to the stage.
Tick = Callable[[int, int], None]


def no_tick(done: int, added: int) -> None:
    """For callers that show no progress."""


class Progress:
    def __init__(self, console: Console | None = None) -> None:
        self.console = console or Console(quiet=True)
        self.timing: dict[str, float] = {}

    def anew(self) -> "Progress":
        """For a run within this one, which is timed by itself."""
        return Progress(self.console)

    def warn(self, message: str) -> None:
        if self.console.quiet:
            warnings.warn(message, stacklevel=2)
        else:
            self.say(message)

    def say(self, message: str) -> None:
        self.console.print(clean(message), markup=False, highlight=False, emoji=False, soft_wrap=True)

    def show(self, result: Any) -> None:
        """Is given a run's `Result` before its report is laid out. The command line then prints it."""

    @contextmanager
    def timed(self, key: str) -> Iterator[None]:
        """Adds the seconds spent to `timing[key]`."""
        started = time.perf_counter()
        yield
        self.timing[key] = round(self.timing.get(key, 0.0) + time.perf_counter() - started, 2)

    @contextmanager
    def stage(self, key: str, title: str) -> Iterator[Tick]:
        """Shows one bar, and is `timed`."""
        columns = bars.TextColumn("{task.description:<22}"), bars.BarColumn(), bars.TimeElapsedColumn()
        display = bars.Progress(*columns, console=self.console, disable=self.console.quiet)
        with self.timed(key), on_stop(display.stop), display:  # It hides the cursor until it is stopped.
            task = display.add_task(title, total=None)
            additions: list[int] = []

            def tick(done: int, added: int) -> None:
                if added:
                    additions.append(added)
                    # One step is held back, so that the clock runs until the stage ends.
                    display.update(task, total=sum(additions) + 1)
                display.advance(task, done)

            yield tick
            display.update(task, total=1, completed=1)
