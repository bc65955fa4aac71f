"""Summarises named arrays of draws as a long table."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

_QUANTILES = {"lower": 0.025, "q25": 0.25, "median": 0.5, "q75": 0.75, "upper": 0.975}


def summarise(
    mode: Mapping[str, np.ndarray] | None,
    draws: Mapping[str, np.ndarray],
    has_spread: bool,
    **axes: Sequence[Any],
) -> pd.DataFrame:
    if not draws:
        return pd.DataFrame(columns=["name", *axes, "mode", "mean", "sd", *_QUANTILES])
    table = pd.DataFrame(product(draws, *axes.values()), columns=["name", *axes])
    table["mode"] = np.concatenate([np.ravel(mode[name]) for name in draws]) if mode else np.nan
    table[["mean", "sd", *_QUANTILES]] = np.concatenate([_statistics(array) for array in draws.values()])
    if not has_spread:
        table[["mean", "sd", *_QUANTILES]] = np.nan
        table["median"] = table["mode"]
    return table


def storable(table: pd.DataFrame) -> pd.DataFrame:
    """JSON has no infinity, and a stored run must render as the fresh one did."""
    return table.replace([np.inf, -np.inf], np.nan).reset_index(drop=True)


def _statistics(draws: np.ndarray) -> np.ndarray:
    """[cell, statistic]. Quantiles keep the infinite ratios of draws whose reference is 0; moments cannot."""
    values = np.sort(np.ascontiguousarray(draws.reshape(len(draws), -1).T, float))
    finite = np.isfinite(values)
    with np.errstate(all="ignore"):
        count = finite.sum(axis=1)
        mean = np.where(finite, values, 0.0).sum(axis=1) / count
        sd = np.sqrt(
            np.square(np.where(finite, values - mean[:, None], 0.0)).sum(axis=1)
            / np.where(count > 1, count - 1, np.nan)
        )
        below, part = np.divmod(np.array(list(_QUANTILES.values())) * (len(draws) - 1), 1)
        low, high = values[:, below.astype(int)], values[:, np.ceil(below + part).astype(int)]
        quantiles = np.where(np.isnan(values[:, -1:]), np.nan, low + (high - low) * part)
    return np.column_stack([mean, sd, quantiles])
