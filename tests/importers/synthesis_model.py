"""An invented Stock Synthesis model: its four files, with simulated data that have no noise.

The dynamics follow the program's manual, and share no code with sedar. Each settlement is its own cohort.
"""

from pathlib import Path

import numpy as np
from scipy.special import expit, ndtr

YEARS, AGES, EDGES = np.arange(2001, 2021), np.arange(11), np.arange(2.0, 62, 2)
MIDDLES, BINS, AGE_BINS = EDGES + 1, [10, 20, 24, 30, 36, 44], [1, 2, 3, 5, 8]
M, R0, STEEPNESS, SIGMA, INITIAL_F, DYING = 0.3, 400.0, 0.8, 0.4, 0.15, 0.25
F = np.interp(YEARS, [2001, 2010, 2020], [0.15, 0.6, 0.2])
DEVIATIONS = 0.3 * np.sin(np.arange(1998, 2021))  # from three years before the first
WEIGHT, AGEING_SD = 1.2e-5 * MIDDLES**3, 0.3 + 0.08 * AGES


def key(time, settles):
    """[settlement, age, length]. Growth is linear up to age 0.75, and the CV follows length."""
    age = np.maximum(AGES + time - settles[:, None], 0)
    linf = 14 + (48 - 14) / (1 - np.exp(-0.3 * (8 - 0.75)))
    mean = np.where(age < 0.75, 2 + 12 * age / 0.75, linf + (14 - linf) * np.exp(-0.3 * (age - 0.75)))
    cv = np.interp(mean, [14, 48], [0.15, 0.08])
    return np.diff(ndtr((np.r_[-np.inf, EDGES[1:], np.inf] - mean[..., None]) / (cv * mean)[..., None]))


def double_normal(peak):
    """Level after its peak, falling to a half at the last length, and small below the data's first bin."""
    x, end = MIDDLES[4:], peak + 2 + (0.99 * MIDDLES[-1] - peak - 2) * expit(-1)
    up, down = np.exp(-((x - peak) ** 2) / np.exp(4)), np.exp(-((x - end) ** 2) / np.exp(5))
    up, down = expit(-4) + expit(4) * (up - up[0]) / (1 - up[0]), 1 - 0.5 * (down - 1) / (down[-1] - 1)
    first, second = (expit(20 * (x - at) / (1 + abs(x - at))) for at in (peak, end))
    curve = up * (1 - first) + first * (1 - second + down * second)
    return np.r_[curve[0] * (MIDDLES[:4] / x[0]) ** 2, curve]


def simulate(months):
    settles = (np.array(months) - 1) / 12
    recruit, middle = np.exp(M * settles) / len(months), key(0.5, settles)
    eggs = key(0, settles) @ (expit(0.4 * (MIDDLES - 30)) * 2e-3 * MIDDLES**3.2) * (AGES > 0)
    kept, divers = expit(2) * expit((MIDDLES - 24) / 1.5), expit(np.log(19) * (MIDDLES - 18) / 6)

    def mortality(f, caught):
        return M + f * middle @ (caught * (kept + DYING * (1 - kept)))

    def steady(z):
        numbers = recruit[:, None] * np.exp(-np.c_[0 * settles, np.cumsum(z, axis=1)[:, :-1]])
        numbers[:, -1] /= 1 - np.exp(-z[:, -1])
        return numbers

    def by_length(numbers):
        return np.einsum("sa,sal->l", numbers, middle)

    unfished = R0 * (steady(mortality(0, kept)) * eggs).sum()
    z = mortality(INITIAL_F, double_normal(26))
    numbers = R0 * steady(z)
    earlier = INITIAL_F * by_length(numbers * -np.expm1(-z) / z) @ (double_normal(26) * kept * WEIGHT)
    luck, rows = np.exp(DEVIATIONS - SIGMA**2 / 2), []
    numbers[:, 1:4] *= luck[2::-1]
    for year, f, factor in zip(YEARS, F, luck[3:], strict=True):
        caught, ssb = double_normal(26 if year <= 2008 else 32), (numbers * eggs).sum()
        padded = ssb + 0.1  # as in the program
        share = 4 * STEEPNESS * padded / (unfished * (1 - STEEPNESS) + padded * (5 * STEEPNESS - 1))
        numbers[:, 0], z = R0 * share * factor * recruit, mortality(f, caught)
        mean, july = numbers * -np.expm1(-z) / z, numbers * np.exp(-z / 2)
        read = np.diff(
            ndtr((np.r_[-np.inf, AGE_BINS[1:], np.inf] - AGES[:, None] - 0.5) / AGEING_SD[:, None])
        )
        landed, seen = f * by_length(mean) * caught * kept, by_length(july) * divers
        rows.append(
            {
                "ssb": ssb,
                "catch": landed @ WEIGHT,
                "discards": f * by_length(mean) @ (caught * (1 - kept)),
                "index": seen.sum(),
                "landed_lengths": _binned(landed),
                "seen_lengths": _binned(seen),
                "ages": _shares((mean * (middle @ (caught * kept))).sum(axis=0) @ read),
            }
        )
        left = numbers * np.exp(-z)
        numbers = np.c_[0 * settles, left[:, :-2], left[:, -2:].sum(axis=1)]
    return {name: np.array([row[name] for row in rows]) for name in rows[0]} | {
        "unfished": unfished,
        "earlier": earlier,
    }


def _shares(counts):
    return counts / counts.sum()


def _binned(by_length):
    return _shares(np.add.reduceat(by_length, [0, *np.searchsorted(EDGES, BINS[1:])]))


def _line(values):
    return " ".join(f"{value:.9g}" for value in values)


def _long(value, lower=-20, upper=99, phase=-1, block=0):
    return f"{lower} {upper} {value:.9g} 0 0 0 {phase} 0 0 0 0 0 {block} {2 if block else 0}"


def files(months=(1,)):
    truth, new = simulate(months), "\n"

    def rows(layout, name, years=YEARS):
        return new.join(layout.format(year, _line(np.atleast_1d(truth[name][year - 2001]))) for year in years)

    data = f"""#V3.30 Simulated data
2001 2020
1 12 # seasons
2 1 1 10 1 # sub-seasons, spawning month, sexes, last age, areas
3
1 -1 1 1 0 Traps
3 1 1 2 0 Divers
3 1 1 2 0 Cameras
-999 1 1 {truth["earlier"]:.9g} 0.1
{rows("{} 1 1 {} 0.05", "catch")}
-9999 0 0 0 0
1 1 0 0
2 0 0 0
3 0 0 0
{rows("{} 7 2 {} 0.1", "index")}
-9999 0 0 0 0
1
1 3 -2
{rows("{} 7 1 {} 0.2", "discards", YEARS[10:])}
-9999 0 0 0 0
0 # mean body size
2 2 2 60 # the population's lengths
1
-1 0 0 0 0 0 1 # options for lengths
-1 0 0 0 0 0 1
-1 0 0 0 0 0 1
6 {_line(BINS)}
{rows("{} 7 1 0 2 200 {}", "landed_lengths", YEARS[:-2])}
2019 -7 1 0 2 200 {_line(truth["landed_lengths"][-2:].mean(axis=0))}
2020 -7 -1 0 2 1 0 0 0 0 0 0
{rows("{} 7 2 0 0 200 {}", "seen_lengths", YEARS[::2])}
{rows("{} 7 3 0 0 100 {}", "seen_lengths", YEARS[-1:])}
-9999 0 0 0 0 0 0 0 0 0 0 0
5 {_line(AGE_BINS)}
1
{_line(-1 + 0 * AGES)}
{_line(AGEING_SD)}
-1 0 0 0 0 0 1 # options for ages
-1 0 0 0 0 0 1
-1 0 0 0 0 0 1
1
{rows("{} 7 1 0 2 1 -1 -1 100 {}", "ages")}
-9999 0 0 0 0 0 0 0 0 0 0 0 0 0
0 0 0 0 0 0
999
"""
    control = f"""0 # wtatage
1 # growth patterns
1 # platoons
3 1 {len(months)} 0
{new.join(f"1 {month} 1 0" for month in months)}
1 1 2001 2008 # blocks
1 1 1 1 1 1
0 # type of M
1 # growth model
0.75 8 -998 0 0 0
1 1 2 # maturity, its first age, and fecundity
0 # change of sex
1
{_long(M)} # M
{new.join(map(_long, (14, 48, 0.3, 0.15, 0.08, 1.2e-5, 3, 30, -0.4, 2e-3, 3.2, *[0] * len(months), 1, 0.5)))}
0 0 0 0 0 0 0 0 0 0
3 0 0 # stock and recruitment
{_long(np.log(R0), 3, 10, 1)} # log R0
{_long(STEEPNESS)} # steepness
{new.join(map(_long, (SIGMA, 0, 0)))}
2 2001 2020 2 1 # deviations
-3 2 -1 1 1900 1900 2100 2100 -1 0 -5 5 0
0.2 -2001
2 4 0.1 1 0 # F
0 2 {INITIAL_F} 0 0 0 1
2 1 0 0 0 1 # catchability
-9999 0 0 0 0 0
{_long(0)}
24 2 0 0 # by length
1 0 0 0
15 0 0 2
0 0 0 0 # by age
0 0 0 0
0 0 0 0
{_long(32, 12, 50, 2, 1)} # peak
{new.join(map(_long, (-1, 4, 5, -4, 0, 24, 1.5, 2, 0, -5, 0.001, DYING, 0)))}
{_long(18, 5, 40, 2)}
{_long(6)}
12 50 26 0 0 0 2
0 # two-dimensional deviations
0
-9999 0 0 # variance adjustments
1 1
-9999 0 0 0 0 # lambdas
0
999
"""
    return {
        "starter.ss": "model.dat\nmodel.ctl\n0 0 1 0 0 0 0 1 1 10\n0 1 0 -1 -1 0\n1e-4\n0 # retrospective",
        "forecast.ss": "1 1 0.35 0.3\n0 0 0 0 -2 0 0 0 0 0 1\n1 # forecast\n"
        "5 1 0 0 0 0 0 0 0\n2 0.4 0.1 0.75",
        "model.dat": data,
        "model.ctl": control,
    }


def write(*changes, months=(1,)):
    """To the folder `model`. Each change is a file, a text in it and what takes that text's place."""
    texts = files(months)
    for name, old, new in changes:
        assert old in texts[name], old
        texts[name] = texts[name].replace(old, new, 1)
    Path("model").mkdir(exist_ok=True)
    for name, text in texts.items():
        Path("model", name).write_text(text)
    return texts
