"""The steps from one assessment to the next, and which of them moved the answer most."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from pydantic import BaseModel

if TYPE_CHECKING:
    from sedar.results.result import Result

MOVED = ("msst_ratio", "f_ratio", "ofl")


class BridgeStep(BaseModel):
    """Ratios are medians. A step with no verdict has only its reason."""

    labels: list[str]  # several, if some could not be fitted without the last
    changes: list[str]
    failure: str = ""
    last_year: int | None = None
    msst_ratio: float | None = None
    f_ratio: float | None = None
    p_overfished: float | None = None
    p_overfishing: float | None = None
    advice_year: int | None = None
    advice_unit: str | None = None
    ofl: float | None = None
    abc: float | None = None

    @classmethod
    def of(cls, labels: list[str], changes: list[str], result: "Result") -> "BridgeStep":
        status = result.status
        step = cls(labels=labels, changes=changes, last_year=result.config.stock.last_year)
        if not status.allows_advice:
            step.failure = f"It has no verdict, because {status.why_not}."
            return step
        step.msst_ratio, step.f_ratio = result.estimates.loc[["msst_ratio", "f_ratio"], "median"].tolist()
        step.p_overfished = status.p_overfished
        step.p_overfishing = status.p_overfishing
        if advice := result.run.advice:
            step.advice_year = advice.year
            step.advice_unit = advice.unit
            step.ofl = advice.ofl
            step.abc = advice.abc
        return step

    @property
    def label(self) -> str:
        return " + ".join(self.labels)


def changes_in(name: str, steps: Sequence[BridgeStep]) -> list[float | None]:
    """Each step's value over the last one before it. There is none across a change of unit."""
    found: list[float | None] = []
    last = None
    for step in steps:
        value = getattr(step, name)
        comparable = value and last and (name != "ofl" or last.advice_unit == step.advice_unit)
        found.append(value / getattr(last, name) if comparable and last else None)
        last = step if value else last
    return found


def largest_move(name: str, steps: Sequence[BridgeStep]) -> tuple[BridgeStep, float] | None:
    """The step that changed this quantity by the largest percentage, up or down, and its factor."""
    moves = [(step, factor) for step, factor in zip(steps, changes_in(name, steps), strict=True) if factor]
    return max(moves, key=lambda move: abs(move[1] - 1), default=None)
