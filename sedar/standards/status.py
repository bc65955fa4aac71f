"""The two verdicts, and how far they can be trusted."""

from collections.abc import Sequence
from typing import Any, Literal

from pydantic import BaseModel, model_validator

Standing = Literal["supported", "provisional", "not_determined"]
VERDICT_OF_RATIO = {"msst_ratio": "overfished", "f_ratio": "overfishing"}
TOPIC_OF_VERDICT = {"overfished": "whether the stock is overfished", "overfishing": "overfishing"}


def gives_other_verdict(fits: Any, overfished: bool, overfishing: bool) -> Any:
    """For each row of a table that has the two status ratios."""
    return ((fits["msst_ratio"] < 1) != overfished) | ((fits["f_ratio"] > 1) != overfishing)


class Status(BaseModel):
    """None where the status cannot be determined, and then `why_not` says why."""

    overfished: bool | None
    overfishing: bool | None
    p_overfished: float | None
    p_overfishing: float | None
    approaching_overfished: bool | None = None
    p_approaching_overfished: float | None = None  # of being under MSST within two years at the current F
    why_not: str = ""
    standing: Standing
    reason: str  # for the standing; it follows "because"
    remedy: str = ""  # the one change most likely to help, if there is one
    remedy_overrides: list[str] = []  # those that it names
    doubts_of_inputs: list[str] = []  # the clauses of the reason that no other model would answer
    left_to_priors: list[str] = []  # the verdicts on which the data add little
    assumed: bool = False  # not determined, but stated by the analyst, so that there is catch advice

    @property
    def allows_advice(self) -> bool:
        return self.overfished is not None or self.assumed

    @classmethod
    def of(cls, p_overfished: float, p_overfishing: float, **others: Any) -> "Status":
        """Each verdict follows its probability."""
        verdicts = {"overfished": p_overfished > 0.5, "overfishing": p_overfishing > 0.5}
        return cls(p_overfished=p_overfished, p_overfishing=p_overfishing, **verdicts, **others)

    @classmethod
    def not_determined(cls, reason: str, remedy: str = "", overrides: Sequence[str] = ()) -> "Status":
        unknown = dict.fromkeys(("overfished", "overfishing", "p_overfished", "p_overfishing"))
        why = {"why_not": reason, "remedy": remedy, "remedy_overrides": list(overrides)}
        return cls.model_validate(unknown | why)

    @model_validator(mode="before")
    @classmethod
    def _default_standing(cls, values: Any) -> Any:
        """The first release gave none."""
        if not isinstance(values, dict) or "standing" in values:
            return values
        if values.get("overfished") is None:
            return values | {"standing": "not_determined", "reason": values.get("why_not", "")}
        reason = "it was made by an earlier sedar, which did not test whether the data bear on the status"
        return values | {"standing": "provisional", "reason": reason}
