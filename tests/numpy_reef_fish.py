"""A simulated grouper with two sexes, platoons, releases and a red tide, in NumPy with no code of sedar's.

Arrays of fish are [sex, platoon, age], with the females first.
"""

import numpy as np
import pandas as pd
from helpers import write_stock
from scipy.special import expit, ndtr

AGES, YEARS = np.arange(1, 13), np.arange(1991, 2021)
EDGES = np.arange(10.0, 131, 5)
MIDDLES = EDGES + 2.5
WEIGHT = 1e-8 * MIDDLES**3  # in tonnes
M, LINF, K, CV = np.array([0.2, 0.25]), np.array([85.0, 95.0]), 0.22, 0.12
R0, STEEPNESS, SIGMA = 5e5, 0.8, 0.4
PLATOONS, SD_RATIO = np.array([0.15, 0.7, 0.15]), 0.7
CHANGE_AGE, CHANGE_SD, CHANGE_TOP = 6.0, 2.0, 0.4
TIDE_YEAR, TIDE_AGES, TIDE = 2006, (2, 8), 0.5
LIMIT_YEAR, LIMIT, CLOSURE_YEAR, RELEASED_SHARE, DYING = 2000, 50.0, 2010, 0.3, 0.25
F = np.interp(YEARS, [1991, 2003, 2012, 2020], [0.05, 0.45, 0.35, 0.2])
DEVIATIONS = np.append(0, np.random.default_rng(4).normal(0, SIGMA, len(YEARS) - 1))
CAUGHT, SEEN = expit((MIDDLES - 45) / 5), expit((AGES - 2) / 0.5)
SAMPLED = YEARS[4::3]
# The truth, under the names of the parameters of the stock that `write` makes
PARAMETERS = {
    "r0": R0,
    "recruitment_innovations": DEVIATIONS[1:] / SIGMA,
    "f_lines": 1,
    "effort_lines_sd": 1,
    "effort_lines_rho": 0,
    "effort_lines_innovations": np.log(F),
    "red_tide_mortality": TIDE,
}


def key(time):
    """[sex, platoon, age, length]"""
    mean = LINF[:, None, None] * (1 - np.exp(-K * (AGES + time + 0.5)))
    between = CV * mean / np.hypot(1, SD_RATIO)
    mean = mean + np.array([-1, 0, 1])[:, None] * between
    below = ndtr((EDGES[1:] - mean[..., None]) / (SD_RATIO * between[..., None]))
    return np.diff(below, prepend=0, append=1)


def a_year_older(survivors):
    risen = ndtr((AGES - CHANGE_AGE) / CHANGE_SD) - ndtr(-CHANGE_AGE / CHANGE_SD)
    changing = survivors[0] * CHANGE_TOP * risen / risen[-1]
    changed = survivors + np.array([-changing, changing])
    older = np.roll(changed, 1, axis=-1)
    older[..., -1] += changed[..., -1]
    older[..., 0] = 0
    return older


def simulate(male_weight=1.0):
    """The truth of each year, and the unfished stock's. The SSB counts males at `male_weight`."""
    mature = np.array([expit((AGES - 3) / 0.5), np.ones(len(AGES))])[:, None]
    spawning = mature * (key(0) @ WEIGHT) * np.array([1, male_weight])[:, None, None]
    numbers = np.zeros((2, 3, len(AGES)))
    for _ in range(400):
        numbers = a_year_older(numbers * np.exp(-M)[:, None, None])
        numbers[0, :, 0] = R0 * PLATOONS
    unfished = ssb = (numbers * spawning).sum()
    truth = {
        "unfished": unfished,
        "unfished_male_share": (numbers * mature)[1].sum() / (numbers * mature).sum(),
    }
    for year, f, deviation in zip(YEARS, F, DEVIATIONS, strict=True):
        by_curve = 4 * STEEPNESS * ssb / (unfished * (1 - STEEPNESS) + ssb * (5 * STEEPNESS - 1))
        numbers[0, :, 0] = R0 * by_curve * np.exp(deviation) * PLATOONS
        ssb = (numbers * spawning).sum()
        kept = np.where(
            (year < LIMIT_YEAR) | (EDGES >= LIMIT), 1 - RELEASED_SHARE * (year >= CLOSURE_YEAR), 0
        )
        tide = TIDE * (year == TIDE_YEAR) * (TIDE_AGES[0] <= AGES) * (TIDE_AGES[1] >= AGES)
        z = M[:, None, None] + tide + f * key(0.5) @ (CAUGHT * (kept + DYING * (1 - kept)))
        caught = f * (numbers * -np.expm1(-z) / z)[..., None] * key(0.5) * CAUGHT
        seen = (numbers * SEEN)[..., None] * key(0)
        for name, value in {
            "ssb": ssb,
            "male_share": (numbers * mature)[1].sum() / (numbers * mature).sum(),
            "landings": (caught * kept * WEIGHT).sum(),
            "releases": (caught * (1 - kept)).sum(),
            "fraction": (caught * (1 - kept)).sum() / caught.sum(),
            "index": seen.sum(),
            "landed_lengths": (caught * kept).sum(axis=(0, 1, 2)),
            "seen": seen.sum(axis=1),  # [sex, age, length]
        }.items():
            truth.setdefault(name, []).append(value)
        numbers = a_year_older(numbers * np.exp(-z))
    return {name: np.array(value)[()] for name, value in truth.items()}


def write(truth, random=None):
    """`stock=own`, with data that are exact or, with `random`, have errors."""

    def measured(values, cv):
        return values * (random.lognormal(0, cv, len(values)) if random else 1)

    def sample(fish, size, **axes):
        shares = (fish / fish.reshape(len(fish), -1).sum(axis=1).reshape(-1, *[1] * len(axes)))[4::3]
        flat = shares.reshape(len(shares), -1)
        counts = random.multinomial(size, flat) if random else size * flat
        index = pd.MultiIndex.from_product([SAMPLED, *axes.values()], names=["year", *axes])
        return pd.DataFrame({"count": counts.ravel()}, index).reset_index()

    by_age_and_length = truth["seen"].sum(axis=1)
    aged = sample(by_age_and_length, 300, age=AGES, length=EDGES).query("count > 0.01")
    releasing = YEARS >= LIMIT_YEAR
    change = {"to": "male", "age": CHANGE_AGE, "sd": CHANGE_SD, "top": CHANGE_TOP}
    stock = {
        "default_model": "catchatage",
        "first_year": 1991,
        "last_year": 2020,
        "first_age": 1,
        "last_age": 12,
        "M": 0.2,
        "growth": {"linf": 85, "k": K, "t0": -0.5, "length_unit": "cm"},
        "weight": {"coefficient": 1e-5, "exponent": 3, "unit": "kg"},
        "maturity": {"form": "logistic", "age_at_50_percent": 3, "slope": 0.5},
        "at_length": {"cv": CV},
        "spawning_time": 0,
        "sexes": {"spawners": "both", "change": change, "males": {"M": 0.25, "growth": {"linf": 95}}},
        "management": {"msy_proxy": 0.4, "msst": 0.75},
    }
    seen = {"form": "logistic", "age_at_50_percent": 2, "slope": 0.5}
    data = {
        "simulated": True,
        "catch": "catch.csv",
        "catch_unit": "t",
        "discards": "releases.csv",
        "indices": "indices.csv",
        "series": {"traps": {"selectivity": seen, "units": "numbers", "timing": 0}},
        "compositions": {
            "lengths": {"file": "lengths.csv", "of": "lines", "classes": "lower_edge"},
            "ages": {"file": "ages.csv", "of": "traps", "sex": "by_sex"},
            "aged": {"file": "aged.csv", "of": "traps", "kind": "ages_at_length"},
        },
    }
    lines = {
        "length_selectivity": {"form": "logistic", "length_at_50_percent": 45, "slope": 5},
        "size_limits": {LIMIT_YEAR: LIMIT},
        "released_share": {CLOSURE_YEAR: RELEASED_SHARE},
        "release_mortality": DYING,
    }
    model = {
        "lengths": {"classes": EDGES.tolist()},
        "platoons": {"count": 3, "sd_ratio": SD_RATIO},
        "events": {"red_tide": {"years": [TIDE_YEAR], "ages": list(TIDE_AGES)}},
        "fleets": {"lines": lines},
    }
    by_year = pd.DataFrame({"year": YEARS, "fleet": "lines"})
    write_stock(
        stock,
        data,
        model,
        catch=by_year.assign(catch=measured(truth["landings"], 0.03), cv=0.03),
        releases=by_year.assign(discards=measured(truth["releases"], 0.1), cv=0.1)[releasing],
        indices=pd.DataFrame(
            {"index": "traps", "year": YEARS, "value": measured(truth["index"], 0.08) / R0, "cv": 0.08}
        ),
        lengths=sample(truth["landed_lengths"], 500, length=EDGES),
        ages=sample(truth["seen"].sum(axis=-1), 500, sex=["female", "male"], age=AGES),
        aged=aged.assign(length=[f"{edge:g}-{edge + 5:g}" for edge in aged["length"]]),
    )
    by_year.assign(fraction=truth["fraction"], cv=0.1)[releasing].to_csv("fractions.csv", index=False)
