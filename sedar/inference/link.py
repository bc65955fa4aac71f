"""Maps bounded values to the real line and back, in NumPy."""

from typing import NamedTuple

import numpy as np
from scipy import special


class Link(NamedTuple):
    """A logit between two bounds, a logarithm from one, and no change without any."""

    lower: np.ndarray
    upper: np.ndarray

    def to_line(self, value: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            above, below = np.log(value - self.lower), np.log(self.upper - value)
            return self._select(above - below, above, below, value)

    def from_line(self, value: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            both = self.lower + (self.upper - self.lower) * special.expit(value)
            return self._select(both, self.lower + np.exp(value), self.upper - np.exp(value), value)

    def _select(
        self, both: np.ndarray, above: np.ndarray, below: np.ndarray, neither: np.ndarray
    ) -> np.ndarray:
        has_lower, has_upper = np.isfinite(self.lower), np.isfinite(self.upper)
        return np.select([has_lower & has_upper, has_lower, has_upper], [both, above, below], neither)
