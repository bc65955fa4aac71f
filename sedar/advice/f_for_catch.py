"""Solves for the F that takes a given harvest, in all draws at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sedar.advice.stepping import Step

_TOLERANCE = 1e-6  # of a harvest, as a share of it
_QUICK_STEPS = 5
_MOST_STEPS = 40


class TriedYear(NamedTuple):
    """What one year gives when it is fished at `f`."""

    f: np.ndarray  # [draw]
    harvest: np.ndarray  # [draw]
    slope: np.ndarray  # [draw], of the harvest against F
    fleet_harvest: np.ndarray  # [draw, fleet], if the fleets were given efforts
    steps: list[Step]  # all the rest, by batch


def solve_f(
    try_f: Callable[[np.ndarray], TriedYear], wanted: np.ndarray, guess: np.ndarray, highest: np.ndarray
) -> TriedYear:
    """Newton's method. A draw that cannot supply the harvest ends at the highest F."""
    next_f = np.where(wanted > 0, np.minimum(guess, highest), 0.0)
    for count in range(_MOST_STEPS):
        f = next_f
        year = try_f(f)
        taken = year.harvest
        slope = np.maximum(year.slope, 1e-100)
        # The harvest H is concave in F, so plain steps are sure to reach the root:
        #   F' = F + (wanted - H) / (dH/dF)
        next_f = f + (wanted - taken) / slope
        if count < _QUICK_STEPS:
            # 1/H is nearly a straight line in 1/F, so the first steps are taken on those scales:
            #   1/F' = 1/F + (1/wanted - 1/H) (H/F)^2 / (dH/dF)
            with np.errstate(all="ignore"):
                inverse = 1 / f + (1 / wanted - 1 / taken) * (taken / f) ** 2 / slope
                next_f = np.where(inverse > 0, 1 / inverse, next_f)
        next_f = np.clip(next_f, 0.0, highest)
        misses = np.abs(wanted - taken) > _TOLERANCE * wanted
        if not (misses & (np.abs(next_f - f) > 0)).any():
            break
    return year


def solve_efforts(
    solve: Callable[[np.ndarray, np.ndarray], TriedYear],
    guess: np.ndarray,
    shares: np.ndarray,
    is_directed: np.ndarray,
) -> TriedYear:
    """Scales each fleet's effort until it takes its share. `solve(guess, effort)` meets the total."""
    effort = np.ones((len(guess), len(shares)))
    for _ in range(_MOST_STEPS):
        year = solve(guess, effort)
        taken = year.fleet_harvest
        is_fishing = is_directed & (taken > 0)
        # Over the directed fleets that catch anything:
        #   wanted[fleet] = share[fleet] sum(taken) / sum(share)
        #   effort'[fleet] = effort[fleet] wanted[fleet] / taken[fleet]
        per_share = (taken * is_fishing).sum(axis=1) / np.maximum(is_fishing @ shares, 1e-100)
        wanted = shares * per_share[:, None]
        change = np.divide(wanted, taken, out=np.ones_like(taken), where=is_fishing)
        if np.abs(change - 1).max() < 100 * _TOLERANCE:
            break
        effort = effort * change
        guess = year.f
    return year
