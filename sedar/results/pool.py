"""The status and the advice of several runs together."""

from typing import Any

from pydantic import BaseModel

from sedar.standards.advice import Advice
from sedar.standards.status import Standing, Status


class PooledRun(BaseModel):
    name: str
    label: str
    weight: float  # as stated, over the sum for all runs
    status_weight: float = 0.0  # as used
    advice_weight: float = 0.0
    p_overfished: float | None = None
    p_overfishing: float | None = None
    standing: Standing = "not_determined"
    left_out: str = ""  # why it is not in the status


class Pool(BaseModel):
    runs: list[PooledRun]
    status: Status
    weight_lost: float = 0.0  # that of the runs left out of the status
    estimates: dict[str, dict[str, float | None]] = {}  # of the status ratios: median, lower and upper
    advice: Advice | None = None
    why_no_advice: str = ""  # where there is a status
    decisions: list[dict[str, Any]] = []  # the rows of the decision table

    @property
    def left_out(self) -> list[str]:
        """A sentence for each run that is missing from the status, or from the advice alone."""
        lines = []
        for run in self.runs:
            which = f"“{run.label}”, with {run.weight:.0%} of the weight,"
            if run.left_out:
                lines.append(f"{which} is left out: {run.left_out.rstrip('.')}.")
            elif self.advice and not run.advice_weight:
                lines.append(
                    f"{which} is left out of the catch advice: it has no scale, so gives no weight of fish."
                )
        return lines
