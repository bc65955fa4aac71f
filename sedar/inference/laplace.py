"""Laplace intervals by the delta method, as draws, so that they can be summarised like a sample.

Each quantity is normal on the log scale (the logit scale, between two limits) around its value at the mode.
Passing normal parameters through the model itself would stray off the posterior's curved ridges, and would
give probabilities that contradict the mode. Parameters on a bound are held there.
"""

import numpy as np

from sedar.inference.link import Link
from sedar.inference.mode import Mode

_PAIRS = 1000
_STEP = 1e-4  # in standard errors


class Laplace:
    def __init__(self, mode: Mode, seed: int) -> None:
        covariance = np.zeros((len(mode.theta),) * 2) if mode.covariance is None else mode.covariance
        inner = np.diag(covariance) > 0
        root = np.zeros((len(mode.theta), inner.sum()))
        root[inner] = np.linalg.cholesky(covariance[np.ix_(inner, inner)])
        self.probes = mode.theta + _STEP * np.concatenate([root.T, -root.T])
        # Orthonormal columns make the draws' covariance exact; mirrored pairs make their median the mode.
        pairs = max(_PAIRS, 2 * root.shape[1])
        normal = np.random.default_rng([seed, 2]).standard_normal((pairs, root.shape[1]))
        half = np.linalg.qr(normal)[0] * np.sqrt(pairs)
        self.scores = np.concatenate([np.zeros((1, root.shape[1])), half, -half])

    def standard_error(self, at_probes: np.ndarray) -> float:
        ahead, behind = np.split(at_probes, 2)
        return float(np.linalg.norm(ahead - behind) / (2 * _STEP))

    def draws(self, at_mode: np.ndarray, at_probes: np.ndarray, link: Link) -> np.ndarray:
        """[draw, ...], from a quantity at the mode (by draw, if it has its own noise) and at `probes`."""
        ahead, behind = np.split(link.to_line(at_probes), 2)
        with np.errstate(invalid="ignore"):
            slopes = np.nan_to_num((ahead - behind) / (2 * _STEP), nan=0.0, posinf=0.0, neginf=0.0)
        shift = np.tensordot(self.scores, slopes, axes=1)
        return np.where(np.abs(shift) < 1e-9, at_mode, link.from_line(link.to_line(at_mode) + shift))
