"""A plain NumPy population, written from the papers' equations and sharing no code with sedar.

Run it to write the simulated stock's data again.
"""

from pathlib import Path

import numpy as np


def logistic(ages, middle, slope):
    return 1 / (1 + np.exp(-(ages - middle) / slope))


def dome(ages, peak, cv):
    return (ages / peak * np.exp(1 - ages / peak)) ** (1 / cv**2 - 1)


def ar1(innovations, rho):
    states = [0.0]
    for innovation in innovations:
        states.append(rho * states[-1] + innovation)
    return np.array(states[1:])


def simfish_weight(age):
    return 0.012e-3 * (60 * (1 - np.exp(-0.25 * (age + 0.5)))) ** 3


def population(ages, natural, fishing, eggs, spawning_time, alpha, deviations, ricker=False, extra=0.0):
    """Numbers, mean ages and mortality by year and age, and relative SSB. `eggs` is a function of ages."""
    unfished = np.ones(len(ages))
    for a in range(1, len(ages)):
        unfished[a] = unfished[a - 1] * np.exp(-natural[a - 1])
    unfished[-1] /= 1 - np.exp(-natural[-1])
    mean_ages = ages.astype(float)
    mean_ages[-1] += 1 / (np.exp(natural[-1]) - 1)
    spawners0 = np.sum(eggs(mean_ages) * unfished * np.exp(-natural * spawning_time))
    total = natural + fishing + extra
    numbers, all_numbers, all_ages, ssb = unfished.copy(), [], [], []
    for y, z in enumerate(total):
        for lagged in (True, False):
            if not lagged:
                ssb.append(np.sum(eggs(mean_ages) * numbers * np.exp(-z * spawning_time)) / spawners0)
            if lagged == (ages[0] > 0):
                s = ssb[y - ages[0]] if y >= ages[0] else 1.0
                median = s * alpha ** (1 - s) if ricker else alpha * s / (1 + (alpha - 1) * s)
                numbers[0] = median * np.exp(deviations[y])
        all_numbers.append(numbers.copy())
        all_ages.append(mean_ages.copy())
        alive = numbers * np.exp(-z)
        mean_ages[-1] = (ages[-1] * alive[-2] + (mean_ages[-1] + 1) * alive[-1]) / (alive[-2] + alive[-1])
        numbers = np.array([0, *alive[:-2], alive[-2] + alive[-1]])
    return np.array(all_numbers), np.array(all_ages), total, np.array(ssb)


def simfish(seed=1, cv=0.1):
    """Rising effort to 2000, five heavy years, then a ban. Returns the indices file's text, SSB and F."""
    random, ages = np.random.default_rng(seed), np.arange(1, 11)
    f = 0.5 * np.arange(1, 11) / 10
    f = np.append(f, 1.3 * f[-1] * np.exp(ar1(random.normal(0, 0.15**0.5, 5), 0.5)))
    f = np.append(f, np.full(10, 0.2 * f[-1]))
    deviations = np.append(np.zeros(10), ar1(random.normal(0, 0.15**0.5, 15), 0.5))
    maturity = logistic(ages, 3, 0.5)
    numbers, _, total, ssb = population(
        ages,
        np.full(10, 0.3),
        np.outer(f, maturity),
        lambda a: maturity * simfish_weight(a + 0.25),
        0.25,
        10,
        deviations,
    )
    lines = ["index,year,value,cv"]
    for name, selectivity in (("adults", logistic(ages, 4, 0.7)), ("young", dome(ages, 1.5, 0.5))):
        values = 40 * (numbers * np.exp(-total / 2)) @ selectivity * np.exp(random.normal(0, cv, 25))
        lines += [f"{name},{1991 + y},{values[y]:.4g},{cv}" for y in range(2, 25)]
    return "\n".join(lines) + "\n", ssb, f


def simfish_fishery(pulse, seed=1, recruitment_sd=0.3, alpha=6.0, unfished_recruits=1e6):
    """A fishery that rises and falls, written with its own loop. Catch and SSB are in tonnes."""
    random, ages = np.random.default_rng(seed), np.arange(1, 11)
    maturity, timing = logistic(ages, 3, 0.5), (0, 0) if pulse else (0.25, 0.5)
    eggs, weight = maturity * simfish_weight(ages + timing[0]), simfish_weight(ages + timing[1])

    def fate(f):
        """Survival, spawning output and catch in weight, for a fish at the start of the year."""
        if pulse:
            taken = maturity * (1 - np.exp(-f))
            return np.exp(-0.3) * (1 - taken), eggs, taken * weight
        z = 0.3 + f * maturity
        return np.exp(-z), eggs * np.exp(-z * timing[0]), f * maturity / z * (1 - np.exp(-z)) * weight

    def per_recruit(f):
        survival, spawn, caught = fate(f)
        numbers = np.append(1, np.cumprod(survival[:-1]))
        numbers[-1] /= 1 - survival[-1]
        return numbers, numbers @ spawn, numbers @ caught

    numbers, spawners0, _ = per_recruit(0)
    grid = np.linspace(0, 1.5, 3001)
    curve = [
        ypr * (alpha - spawners0 / spawners) / (alpha - 1) for _, spawners, ypr in map(per_recruit, grid)
    ]
    f = np.interp(np.arange(25), [0, 11, 14, 17, 24], [0.03, 0.7, 0.7, 0.1, 0.1])
    truth = {"f": f, "ssb": [], "catch": [], "numbers": [], "total": 0.3 + np.outer(f, maturity)}
    deviations = random.normal(-(recruitment_sd**2) / 2, recruitment_sd, 25)
    for year in range(25):
        survival, spawn, caught = fate(f[year])
        s = numbers @ spawn / spawners0
        truth["numbers"].append(numbers * unfished_recruits)
        truth["ssb"].append(numbers @ spawn * unfished_recruits / 1000)
        truth["catch"].append(numbers @ caught * unfished_recruits / 1000)
        alive = numbers * survival
        numbers = np.array(
            [alpha * s / (1 + (alpha - 1) * s) * np.exp(deviations[year]), *alive[:-2], alive[-2:].sum()]
        )
    leading = {"msy": max(curve) * unfished_recruits / 1000, "f_msy": grid[np.argmax(curve)]}
    innovations = (deviations[:24] + recruitment_sd**2 / 2) / max(recruitment_sd, 1e-300)
    return {name: np.array(values) for name, values in truth.items()} | leading | {"innovations": innovations}


if __name__ == "__main__":
    (Path(__file__).parent / "simulated/data/simfish_indices.csv").write_text(simfish()[0])
