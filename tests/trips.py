"""Simulated trips, on which the fleet drifts toward the best area as the years pass."""

import numpy as np
import pandas as pd
from scipy.special import expit

EFFECTS = np.array([0.4, 0.5, 0.2, 0, -0.3, -0.4, -0.2, -0.5, -0.1, -0.3])
CUTS = np.array([0.0, 1.5, 3.0])


def trips(method, count, seed=1):
    """The records, and each year's true mean over the same mix of areas and seasons."""
    random = np.random.default_rng(seed)
    year, season, hours = (
        random.integers(0, 10, count),
        random.integers(0, 4, count),
        random.uniform(1, 6, count),
    )
    area = random.binomial(2, 0.1 + 0.08 * year)
    place = np.array([-0.8, 0, 0.8])[area] + np.array([0, 0.5, 0.2, -0.5])[season]
    log, every = EFFECTS[year] + place, EFFECTS[:, None] + place
    if method == "poisson":
        catch, truth = random.poisson(hours * np.exp(log)), np.exp(every)
    elif method == "ordinal":
        catch = np.searchsorted(CUTS, log + random.logistic(size=count))
        truth = expit(every[..., None] - CUTS).sum(axis=-1)
    else:
        noise = (
            random.gamma(2, 0.5, count) if method == "delta_gamma" else random.lognormal(-0.18, 0.6, count)
        )
        catch, truth = (
            (random.random(count) < expit(log)) * hours * np.exp(log) * noise,
            expit(every) * np.exp(every),
        )
    columns = {"year": 2001 + year, "area": np.array(["bay", "pass", "reef"])[area], "season": season}
    columns |= {"moon": random.integers(0, 4, count), "hours": hours.round(2), "catch": catch.round(3)}
    return pd.DataFrame(columns), truth.mean(axis=1)
