"""Two stocks, two habitats, three seasons and ten fleets, in plain NumPy that shares no code with sedar.

Run it to write the data of `stock=red_snapper` again. Every value is invented.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import norm

YEARS, AGES, SIDES = np.arange(1991, 2021), np.arange(1, 16), ("east", "west")
M, ALPHA, R0 = 0.2, 15, np.array([2e6, 3e6])
DIFFUSION, ATTRACTION = np.array([0.5, 0.4]), np.array([[1, 0.3], [0.2, 1]])
# Selectivity, seasons, size limit, release mortality, and effort in 1991, 2003, 2011 and 2020.
GEARS = {
    "handline": (1 / (1 + np.exp(-(AGES - 3) / 0.5)), (0, 1, 2), 33, 0.7, (0.03, 0.16, 0.1, 0.05)),
    "longline": (1 / (1 + np.exp(-(AGES - 6) / 1.0)), (0, 1, 2), 0, 0, (0.01, 0.06, 0.04, 0.02)),
    "recreational": (1 / (1 + np.exp(-(AGES - 2.5) / 0.5)), (1,), 40, 0.2, (0.03, 0.2, 0.15, 0.08)),
    "closed season": (1 / (1 + np.exp(-(AGES - 2.5) / 0.5)), (0, 2), np.inf, 0.2, (0.01, 0.04, 0.07, 0.08)),
    "shrimp": (
        np.where(AGES == 1, 1, np.where(AGES == 2, 0.3, 0)),
        (0, 1, 2),
        np.inf,
        1,
        (0.1, 0.3, 0.15, 0.1),
    ),
}
SURVEY = 1 / (1 + np.exp(-(AGES - 2) / 0.6))


def length(age):
    return 86 * (1 - np.exp(-0.19 * (age + 0.4)))


def weight(age):
    return 1.7e-5 * length(age) ** 2.95


def move(numbers):
    moved = np.zeros_like(numbers)
    for stock, origin in np.ndindex(2, 2):
        pull = ATTRACTION[stock] * np.exp(-(np.arange(2) != origin).astype(float) / DIFFUSION[stock])
        moved[stock] += np.outer(pull / pull.sum(), numbers[stock, origin])
    return moved


def live_a_year(numbers, recruits, effort):
    """From numbers [stock, habitat, age]: next year's, the spawners, mid-year numbers and fleets' fates."""
    numbers[:, :, 0] = np.diag(recruits)
    fates = {key: np.zeros((3, len(AGES))) for key in effort}  # landed, released, kg landed
    for season in range(3):
        numbers, age = move(numbers), AGES + (season + 0.5) / 3
        total, rates = np.full((2, len(AGES)), M / 3), {}
        for gear, side in effort:
            selectivity, seasons, limit, dying, _ = GEARS[gear]
            rate, small = (
                effort[gear, side] * selectivity * (season in seasons) / len(seasons),
                norm.cdf(limit, length(age), 0.1 * length(age)) * (limit > 0),
            )
            total[side] += rate * (1 - small + small * dying)
            rates[gear, side] = rate, small
        for (gear, side), (rate, small) in rates.items():
            caught = rate / total[side] * (1 - np.exp(-total[side])) * numbers[:, side].sum(axis=0)
            fates[gear, side] += [caught * (1 - small), caught * small, caught * (1 - small) * weight(age)]
        if season == 1:
            middle = numbers * np.exp(-total / 2)
        numbers = numbers * np.exp(-total)
    older = np.roll(numbers, 1, axis=2)
    older[:, :, -1] += numbers[:, :, -1]
    return older, middle.sum(axis=1) @ ((AGES >= 3) * weight(AGES + 0.5)), middle, fates


def simulate(seed=1):
    """The tables as text by file name, and the truth."""
    random, numbers = np.random.default_rng(seed), np.zeros((2, 2, len(AGES)))
    for _ in range(200):
        numbers, unfished, _, _ = live_a_year(numbers, R0, {})
    effort = {
        (gear, side): (1.3, 0.8)[side]
        * np.interp(YEARS, [1991, 2003, 2011, 2020], GEARS[gear][4])
        * random.lognormal(0, 0.15, 30)
        for gear in GEARS
        for side in (0, 1)
    }
    deviations = np.vstack([np.zeros(2), random.normal(0, 0.4, (29, 2))])
    rows, truth, spawners = {}, {"ssb": [], "fates": [], "effort": effort, "deviations": deviations}, unfished

    def record(file, **columns):
        rows.setdefault(file, []).append(
            pd.DataFrame({"year": year, **columns}, index=range(np.size(columns.get("age"))))
        )

    for i, year in enumerate(YEARS):
        share = spawners / unfished
        recruits = R0 * ALPHA * share / (1 + (ALPHA - 1) * share) * np.exp(deviations[i])
        numbers, spawners, middle, fates = live_a_year(
            numbers, recruits, {key: own[i] for key, own in effort.items()}
        )
        truth["ssb"].append(spawners / 1000)
        truth["fates"].append(fates)
        for (gear, side), (landed, released, kilograms) in fates.items():
            fleet = f"{gear} {SIDES[side]}"
            if landed.any():
                record(
                    "landings.csv",
                    fleet=fleet,
                    catch=kilograms.sum() / 1000 * random.lognormal(0, 0.05),
                    cv=0.05,
                )
                if year >= 2001:
                    record(
                        f"ages_{gear}_{SIDES[side]}.csv",
                        age=AGES,
                        count=random.multinomial(100, landed / landed.sum()),
                    )
            if released.any():
                record(
                    "discards.csv", fleet=fleet, discards=released.sum() * random.lognormal(0, 0.2), cv=0.2
                )
            if gear == "shrimp":
                record(
                    "effort.csv",
                    fleet=fleet,
                    effort=1000 * effort[gear, side][i] * random.lognormal(0, 0.1),
                    cv=0.1,
                )
        for side, name in enumerate(SIDES):
            seen = middle[:, side] * SURVEY
            record(
                "indices.csv",
                index=f"survey_{name}",
                value=1e-6 * seen.sum() * random.lognormal(0, 0.15),
                cv=0.15,
            )
            if year >= 2006:
                counts = random.multinomial(200, seen.ravel() / seen.sum())
                record(
                    f"origins_{name}.csv",
                    stock=np.repeat(SIDES, len(AGES)),
                    age=np.tile(AGES, 2),
                    count=counts,
                )
    texts = {
        name: "# Simulated data\n" + pd.concat(parts).to_csv(index=False, float_format="%.6g")
        for name, parts in rows.items()
    }
    return texts, truth


if __name__ == "__main__":
    for name, text in simulate()[0].items():
        (Path(__file__).parents[1] / "data/red_snapper" / name).write_text(text)
