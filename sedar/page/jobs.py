"""The queue of commands that take a while. One runs at a time, in a process of its own."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any

from sedar.errors import SedarError
from sedar.page.process import Process
from sedar.page.work import Command, carry_out


class State(StrEnum):
    WAITING = "waiting"
    RUNNING = "running"
    FINISHED = "finished"
    FAILED = "failed"
    STOPPED = "stopped"


@dataclass
class Stage:
    title: str
    is_heading: bool = False
    began: float = field(default_factory=time.monotonic)
    ended: float | None = None
    done: int = 0
    total: int = 0

    @property
    def seconds(self) -> float:
        return (self.ended or time.monotonic()) - self.began


@dataclass
class Job:
    number: int
    title: str
    command: Command
    back: str  # the address of the screen that it was started from
    state: State = State.WAITING
    stages: list[Stage] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    folder: str = ""  # that it wrote
    problem: str = ""
    process: Process | None = None

    @property
    def is_active(self) -> bool:
        return self.state in (State.WAITING, State.RUNNING)

    def hear(self, event: dict[str, Any]) -> None:
        going = [stage for stage in self.stages if not (stage.ended or stage.is_heading)]
        if "warning" in event:
            self.warnings.append(event["warning"])
        elif "heading" in event or "stage" in event:
            self.stages.append(Stage(event.get("stage") or event["heading"], "heading" in event))
        elif going and "ended" in event:
            going[-1].ended = time.monotonic()
        elif going:
            going[-1].done += event["done"]
            going[-1].total += event["added"]


class Jobs:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._queue = ThreadPoolExecutor(1)
        self._changing = threading.Lock()
        self.every: list[Job] = []

    def __getitem__(self, number: int) -> Job:
        if not 0 < number <= len(self.every):
            raise SedarError("There is no such job. Finished runs are listed under Stocks and runs.")
        return self.every[number - 1]

    def active(self) -> list[Job]:
        return [job for job in self.every if job.is_active]

    def add(self, title: str, command: Command, back: str) -> Job:
        with self._changing:
            self.every.append(job := Job(len(self.every) + 1, title, command, back))
        self._queue.submit(self._do, job)
        return job

    def _do(self, job: Job) -> None:
        try:
            with self._changing:
                if not job.is_active:
                    return
                job.process = Process(self._folder, job.hear)
                job.state = State.RUNNING
            job.folder = job.process.call(carry_out, job.command)
        except (SedarError, OSError) as error:
            job.problem = str(error)
        if job.process:
            job.process.close()
        with self._changing:
            if job.folder or job.is_active:
                job.state = State.FINISHED if job.folder else State.FAILED

    def stop(self, job: Job) -> None:
        """It returns when the process has ended."""
        with self._changing:
            if job.is_active:
                job.state = State.STOPPED
        if job.process:
            job.process.close()

    def close(self) -> None:
        for job in reversed(self.active()):
            self.stop(job)
        self._queue.shutdown(wait=False)
