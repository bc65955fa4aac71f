"""What a model said of a stock, and the file that keeps it."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from track.case import Case

RATIOS = ("msst_ratio", "f_ratio")


class Job(NamedTuple):
    case: Case
    model: str
    level: str
    overrides: list[str]
    checked: bool  # whether the refits are made, without which no verdict is supported


@dataclass(frozen=True)
class Answer:
    case: Case
    standing: str
    reason: str
    cpu_seconds: float
    draws: dict[str, np.ndarray]  # each [draw, ...]; empty if there was no fit

    @property
    def has_verdict(self) -> bool:
        return self.standing != "not_determined"

    def store(self, file: Path) -> None:
        file.parent.mkdir(parents=True, exist_ok=True)
        draws = {name: values.astype(np.float32) for name, values in self.draws.items()}
        partial = file.with_suffix(".part.npz")
        np.savez(partial, standing=self.standing, reason=self.reason, cpu_seconds=self.cpu_seconds, **draws)
        partial.replace(file)

    @classmethod
    def stored(cls, case: Case, file: Path) -> "Answer":
        with np.load(file) as arrays:
            draws = dict(arrays)
        facts = [draws.pop(name).item() for name in ("standing", "reason", "cpu_seconds")]
        return cls(case, *facts, draws)

    def line(self) -> str:
        parts = [] if self.has_verdict else [self.reason]
        for name in RATIOS if self.draws else ():
            lower, median, upper = np.quantile(self.draws[name], [0.025, 0.5, 0.975], method="nearest")
            parts.append(
                f"{name} {median:.2f} ({lower:.2f}-{upper:.2f}) against {self.case.answer[name]:.2f}"
            )
        return f"{self.case.name}, {self.cpu_seconds:.0f} s: {'; '.join(parts)}"
