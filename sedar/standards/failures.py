"""The ways in which a search for the mode, or a sample, can fail to converge."""

from enum import StrEnum, auto


class ModeFailure(StrEnum):
    LARGE_GRADIENT = auto()
    INDEFINITE_HESSIAN = auto()
    UNCONFIRMED = auto()  # It lies on a kink, and no second start reached it.


class SampleFailure(StrEnum):
    DIVERGED = auto()
    HIGH_RHAT = auto()
    SMALL_ESS = auto()
