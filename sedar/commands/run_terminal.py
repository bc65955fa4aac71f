"""What a run prints: its stages as they pass, its summary before the report is laid out, and its folder."""

from contextlib import suppress
from typing import TYPE_CHECKING

from rich.console import Console

from sedar.runtime.progress import Progress

if TYPE_CHECKING:
    from sedar.results.result import Result


class RunTerminal(Progress):
    def __init__(self) -> None:
        super().__init__(Console(stderr=True))
        self._has_shown = False

    def show(self, result: "Result") -> None:
        """The fit is not yet saved, so a failure, such as a closed pipe, must wait for `end_with`."""
        from sedar.report.terminal import show_summary

        with suppress(Exception, SystemExit):
            show_summary(result)
            self._has_shown = True

    def end_with(self, result: "Result") -> None:
        from sedar.report.terminal import show_folder, show_result

        (show_folder if self._has_shown else show_result)(result)
