"""How the fish of one age spread over classes of length."""

from typing import TypeVar

import numpy as np

from sedar.biology.arrays import Array, jnp, special

Lengths = TypeVar("Lengths", np.ndarray, Array)


def middles_of(edges: tuple[float, ...]) -> np.ndarray:
    """From lower edges. The last class is as wide as the one before."""
    widths = np.diff(edges)
    return np.array(edges) + np.append(widths, widths[-1] if len(widths) else 0) / 2


def class_shares(mean: Array, sd: Array, edges: tuple[float, ...]) -> Array:
    """[..., class], of normal lengths. The first and last classes hold the tails."""
    inner = jnp.broadcast_to(jnp.array(edges[1:]), (*mean.shape, len(edges) - 1))
    below = special.ndtr((inner - mean[..., None]) / sd[..., None])
    return jnp.diff(below, prepend=0.0, append=1.0)


def shares_above(edges: tuple[float, ...], lengths: Lengths) -> Lengths:
    """[length, class]: how much of each class lies above each length.

    >>> shares_above((0, 2, 4), np.array([0.0, 3.0])).tolist()
    [[1.0, 1.0, 1.0], [0.0, 0.5, 1.0]]
    """
    lower = np.array(edges)
    upper = 2 * middles_of(edges) - lower
    return ((upper[None] - lengths[:, None]) / (upper - lower)[None]).clip(0.0, 1.0)


def regrouping(edges: tuple[float, ...], wider: tuple[float, ...]) -> np.ndarray:
    """[class, wider class]: the share of each that falls in each. The first and last hold the tails."""
    return -np.diff(shares_above(edges, np.array([-np.inf, *wider[1:], np.inf])), axis=0).T
