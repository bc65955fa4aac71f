"""Shortens the tails that a logit gives to parameters whose posterior reaches a bound.

Those tails are exponential, and out there the parameter no longer bears on the others, so a chain that
strays along one is slow to return. Sampling v, where the logit is v + c v^3, brings the bound within reach.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import linalg

_CUBIC = 0.05
_HARM = 0.1  # a rise in the Fisher divergence


class Stretch(NamedTuple):
    cubic: Any  # [free], 0 where there is none

    def logits(self, point: Any) -> Any:
        return point + self.cubic * point**3

    def slope(self, point: Any) -> Any:
        return 1 + 3 * self.cubic * point**2

    def points(self, logits: np.ndarray) -> np.ndarray:
        """The inverse of `logits`.

        >>> Stretch(np.array([0.0, 0.25])).points(np.array([4.0, 4.0])).round(12)
        array([4., 2.])
        """
        scale = np.sqrt(3 * np.where(self.cubic > 0, self.cubic, 1.0))
        return np.where(self.cubic > 0, 2 / scale * np.sinh(np.arcsinh(1.5 * scale * logits) / 3), logits)

    def undo(self, draws: np.ndarray, gradients: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Both [draw, free]. The gradients become those of the density with this map's Jacobian."""
        points = self.points(draws)
        return points, gradients * self.slope(points) + 6 * self.cubic * points / self.slope(points)


def best_stretch(draws: np.ndarray, gradients: np.ndarray, candidates: np.ndarray) -> Stretch:
    """Every candidate [free] is stretched, unless that bends a ridge which is straight on the logit scale."""
    cubic = np.zeros(len(candidates))
    if not candidates.any():
        return Stretch(cubic)

    def divergence(cubic: np.ndarray) -> float:
        """From the unit sphere, under the best linear whitening, but for a constant."""
        spread, steepness = (np.atleast_2d(np.cov(own.T)) for own in Stretch(cubic).undo(draws, gradients))
        return 2 * float(np.sqrt(np.abs(linalg.eigvals(spread @ steepness))).sum())

    least = divergence(cubic)
    for position in np.flatnonzero(candidates):
        trial = np.where(np.arange(len(cubic)) == position, _CUBIC, cubic)
        if (found := divergence(trial)) < least + _HARM:
            cubic, least = trial, found
    return Stretch(cubic)
