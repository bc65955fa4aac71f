"""Cleveland's loess with local quadratics, fitted directly at each point."""

import math

import numpy as np


def loess_weights(years: np.ndarray, span: float, at: np.ndarray) -> np.ndarray:
    """[at, year]: the smooth is these times the values. `span` is the share of the points in each fit."""
    count = min(math.floor(span * len(years) + 1e-9), len(years))
    rows = []
    for year in at:
        distance = np.abs(years - year)
        reach = np.sort(distance)[count - 1] * math.sqrt(max(span, 1.0))
        # Each point has the weight (1 - (distance / reach)³)³.
        root = np.clip(1 - (distance / reach) ** 3, 0, None) ** 1.5
        rows.append(np.linalg.pinv(np.vander(years - year, 3, increasing=True) * root[:, None])[0] * root)
    return np.array(rows)
