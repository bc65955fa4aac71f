"""What stands behind a run's probabilities: its model's track record, and any structural error."""

from collections.abc import Mapping
from typing import Self

import numpy as np
from pydantic import BaseModel

from sedar.config.management import StructuralError
from sedar.config.track_record import Record, measured_error


class Odds(BaseModel):
    track_record: Record | None  # None if the model has none with such data
    structural_error: (
        StructuralError | None
    )  # None if the status has none. An ensemble's members have their own
    widened: bool  # whether the status includes one
    measured: bool  # If not, the user stated it.
    own_p_overfished: float  # without it
    own_p_overfishing: float

    @classmethod
    def of(cls, own: Mapping[str, np.ndarray], record: Record | None, error: StructuralError | None) -> Self:
        """`own` has the draws of the status ratios, without the error."""
        return cls(
            track_record=record,
            structural_error=error,
            widened=error is not None,
            measured=error == measured_error(record),
            own_p_overfished=float((own["msst_ratio"] < 1).mean()),
            own_p_overfishing=float((own["f_ratio"] > 1).mean()),
        )
