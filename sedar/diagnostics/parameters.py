"""Parameters that the data cannot tell apart, or about which they say nothing."""

from collections.abc import Collection
from itertools import combinations

import numpy as np
import pandas as pd

from sedar.inference.mode import Mode
from sedar.inference.posterior import Posterior

HIGH_CORRELATION = 0.95
_WIDE = 20  # times: a narrower flat prior is taken as knowledge
_NARROWED, _MOVED = 0.85, 0.25  # of the width of the prior's middle half


def correlated_pairs(posterior: Posterior, theta: np.ndarray) -> pd.DataFrame:
    """Among single parameters, from values [draw, free]."""
    single = [
        i for i, prior in enumerate(posterior.priors) if not prior.parameter.years and np.ptp(theta[:, i]) > 0
    ]
    matrix = np.corrcoef(theta[:, single], rowvar=False) if len(single) > 1 else np.zeros((0, 0))
    rows = [
        (posterior.names[single[i]], posterior.names[single[j]], matrix[i, j])
        for i, j in combinations(range(len(matrix)), 2)
        if abs(matrix[i, j]) > HIGH_CORRELATION
    ]
    return pd.DataFrame(rows, columns=["first", "second", "correlation"])


def not_updated(posterior: Posterior, theta: np.ndarray) -> list[str]:
    """Single parameters whose middle half is about as wide as the prior's, and in about the same place."""
    names = []
    for name, prior, draws in zip(posterior.names, posterior.priors, theta.T, strict=True):
        if not prior.parameter.years:
            # On the scale of the prior's own probabilities, its middle half runs from 0.25 to 0.75.
            low, middle, high = prior.probability(np.quantile(draws, [0.25, 0.5, 0.75]))
            if high - low > 0.5 * _NARROWED and abs(middle - 0.5) < 0.5 * _MOVED:
                names.append(name)
    return names


def undetermined(posterior: Posterior, best: Mode, theta: np.ndarray, leading: Collection[str]) -> list[str]:
    """The labels of `leading` parameters that a bound holds in, and the data do not.

    That is one on a bound at the mode, or one with a wide flat prior whose 95% interval reaches the
    outer tenth of that prior's range, on the log scale.
    """
    labels = []
    for name, prior, side, draws in zip(posterior.names, posterior.priors, best.bound, theta.T, strict=True):
        reaches = False
        if prior.family in ("uniform", "log_uniform") and 0 < _WIDE * prior.lower <= prior.upper:
            margin, (low, high) = (prior.upper / prior.lower) ** 0.1, np.quantile(draws, [0.025, 0.975])
            reaches = low < prior.lower * margin or high > prior.upper / margin
        if name in leading and (side or reaches):
            labels.append(prior.parameter.label)
    return labels
