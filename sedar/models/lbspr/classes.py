"""How finely the model follows length. Finer classes than these would add time, and no information."""

import math

import numpy as np

PACKAGE_GROUPS = 13  # of the LBSPR package, which are enough for wide classes
_CLASSES = 50  # from a length of 0 to the asymptotic one


def classes_joined(width: float, linf: float) -> int:
    """How many classes of this width make one that is fitted.

    >>> classes_joined(0.2, 60), classes_joined(2, 60)
    (6, 1)
    """
    return max(round(linf / _CLASSES / width), 1)


def joined(lower: np.ndarray, fish: np.ndarray, width: float) -> tuple[np.ndarray, np.ndarray]:
    """The lower edges and the fish [year, class] of classes that are about this wide, if they were finer."""
    first = np.unique(np.floor((lower - lower[0]) / width + 1e-6), return_index=True)[1]
    return lower[first], np.add.reduceat(fish, first, axis=1)


def groups_needed(width: float, linf: float, cv: float) -> int:
    """Their asymptotic lengths lie within two SDs of `linf`, and no more than a class apart.

    >>> groups_needed(1.2, 60, 0.1), groups_needed(5, 100, 0.1)
    (21, 13)
    """
    return max(math.ceil(4 * cv * linf / width - 1e-6) + 1, PACKAGE_GROUPS)
