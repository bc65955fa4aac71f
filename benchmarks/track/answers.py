"""What a model said of a stock, and the file that keeps it."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sedar.standards.status import Status
from track.case import Case

RATIOS = ("msst_ratio", "f_ratio")
_SMALLEST, _LARGEST = 1e-3, 1e3  # of a ratio, so that a closed fishery's has a logarithm


def logs(ratios: np.ndarray | float) -> np.ndarray:
    return np.log(np.clip(ratios, _SMALLEST, _LARGEST))


class Job(NamedTuple):
    case: Case
    model: str
    level: str
    overrides: list[str]
    short: bool = False  # whether its chains are too short to be tested for convergence


@dataclass(frozen=True)
class Answer:
    case: Case
    status: Status
    cpu_seconds: float
    draws: dict[str, np.ndarray]  # each [draw, ...]; empty if there was no fit

    @property
    def has_verdict(self) -> bool:
        return self.status.standing != "not_determined"

    def miss(self, name: str) -> float:
        """log(median / the full assessment's ratio)"""
        return float(np.median(logs(self.draws[name])) - logs(self.case.answer[name]))

    def store(self, file: Path) -> None:
        file.parent.mkdir(parents=True, exist_ok=True)
        draws = {name: values.astype(np.float32) for name, values in self.draws.items()}
        partial = file.with_suffix(".part.npz")
        np.savez(partial, status=self.status.model_dump_json(), cpu_seconds=self.cpu_seconds, **draws)
        partial.replace(file)

    @classmethod
    def stored(cls, case: Case, file: Path) -> "Answer":
        with np.load(file) as arrays:
            draws = dict(arrays)
        status = Status.model_validate_json(draws.pop("status").item())
        return cls(case, status, draws.pop("cpu_seconds").item(), draws)

    def line(self) -> str:
        parts = [] if self.has_verdict else [self.status.reason]
        for name in RATIOS if self.draws else ():
            lower, median, upper = np.quantile(self.draws[name], [0.025, 0.5, 0.975], method="nearest")
            parts.append(
                f"{name} {median:.2f} ({lower:.2f}-{upper:.2f}) against {self.case.answer[name]:.2f}"
            )
        return f"{self.case.name}, {self.cpu_seconds:.0f} s: {'; '.join(parts)}"
