"""Simulates the example tables that `init` hands out. Run it to write them again."""

from pathlib import Path

import numpy as np
import pandas as pd
import reference

YEARS, AGES = np.arange(1991, 2021), np.arange(1, 11)
F = np.interp(YEARS, [1991, 2000, 2006, 2012, 2020], [0.04, 0.45, 0.55, 0.2, 0.18])


def tables():
    """By file name, with the true relative SSB."""
    random, maturity = np.random.default_rng(1), reference.logistic(AGES, 3, 0.5)
    fishing, weight = np.outer(F, maturity), reference.simfish_weight
    deviations = np.append(0, random.normal(0, 0.3, len(YEARS) - 1))
    numbers, ages, total, ssb = reference.population(
        AGES, np.full(10, 0.3), fishing, lambda age: maturity * weight(age), 0, 8, deviations
    )
    caught = 1e6 * numbers * fishing / total * (1 - np.exp(-total))
    tonnes = (caught * weight(ages + 0.5)).sum(axis=1) / 1000
    indices = pd.concat(
        pd.DataFrame(
            {
                "index": name,
                "year": YEARS,
                "value": numbers @ curve * random.lognormal(0, 0.15, 30),
                "cv": 0.15,
            }
        )[4:]
        for name, curve in (
            ("adults", reference.logistic(AGES, 4, 0.7)),
            ("young", reference.dome(AGES, 1.5, 0.5)),
        )
    )
    found = {"indices.csv": indices, "catch.csv": pd.DataFrame({"year": YEARS, "catch": tonnes})}
    vulnerable = (numbers * maturity * weight(ages + 0.5) * (1 - np.exp(-total)) / total).sum(axis=1)
    found["biomass.csv"] = pd.DataFrame(
        {"index": "biomass", "year": YEARS, "value": vulnerable * random.lognormal(0, 0.1, 30), "cv": 0.1}
    )
    found["effort.csv"] = pd.DataFrame({"year": YEARS, "effort": 1e4 * F * random.lognormal(0, 0.05, 30)})
    aged = np.array([random.multinomial(100, row / row.sum()) for row in caught])
    found["ages.csv"] = pd.DataFrame(
        {"year": np.repeat(YEARS, 10), "age": np.tile(AGES, 30), "count": aged.ravel()}
    )[150:]
    samples = [
        60 * (1 - np.exp(-0.25 * (random.choice(own, 400, p=row / row.sum()) + random.random(400) + 0.5)))
        for own, row in zip(ages, caught, strict=True)
    ]
    found["lengths.csv"] = pd.DataFrame(
        [(year, own[own >= 35].mean(), (own >= 35).sum()) for year, own in zip(YEARS, samples, strict=True)],
        columns=["year", "mean_length", "n"],
    )
    classes = [
        (year, 2 * (length * random.normal(1, 0.1) // 2))
        for year, own in zip(YEARS, samples, strict=True)
        for length in own
    ]
    found["length_classes.csv"] = (
        pd.DataFrame(classes, columns=["year", "length"]).value_counts().sort_index().reset_index()
    )
    adults = numbers @ reference.logistic(AGES, 4, 0.7)
    found["reserve.csv"] = pd.DataFrame(
        {"year": YEARS, "value": adults / adults[0] * random.lognormal(0, 0.2, 30), "cv": 0.2}
    )[-5:]
    texts = {
        name: "# Simulated example data\n" + table.to_csv(index=False, float_format="%.4g")
        for name, table in found.items()
    }
    return texts, ssb


def true_status(rules):
    """The last year's F / MFMT and SSB / MSST, under a stock's rules, from equilibria on a grid."""
    maturity, grid, equilibria = reference.logistic(AGES, 3, 0.5), np.linspace(0, 1.5, 3001), []
    for f in grid:
        total = 0.3 + f * maturity
        numbers = np.exp(-np.append(0, np.cumsum(total[:-1])))
        numbers[-1] /= 1 - np.exp(-total[-1])
        ages = AGES + (AGES[-1] == AGES) / np.expm1(total[-1])
        caught = numbers * f * maturity / total * (1 - np.exp(-total))
        equilibria.append(
            (
                numbers * maturity @ reference.simfish_weight(ages),
                caught @ reference.simfish_weight(ages + 0.5),
            )
        )
    spawners, per_recruit = np.transpose(equilibria)
    spr = spawners / spawners[0]
    ssb = (8 * spr - 1) / 7
    limit = (
        np.argmax(per_recruit * ssb / spr) if rules.msy_proxy == "msy" else np.argmax(spr <= rules.msy_proxy)
    )
    return {"f_ratio": F[-1] / grid[limit], "msst_ratio": tables()[1][-1] / (rules.msst * ssb[limit])}


if __name__ == "__main__":
    for name, text in tables()[0].items():
        (Path(__file__).parents[1] / "data/example" / name).write_text(text)
