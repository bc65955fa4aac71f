"""Simulated stocks with a known status. It shares no code with sedar, and breaks the models' assumptions.

Every stock has autocorrelated recruitment, an M that is known only roughly, error in its catch
and indices noisier than they state. Each 16 stocks in a row also have every combination of `TRAITS`, of which
the last three go either way with equal chance. F follows real stocks' histories where those are at hand.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from track.case import SIMULATED, Case, last_samples

TRAITS = ("fished_start", "recruitment_change", "selectivity_change", "catchability_drift")
YEARS, AGES = np.arange(1981, 2021), np.arange(1, 21)
MSST = 0.75
_BURN_IN = 40
_ADULTS = (4, 20)  # the ages over which M is stated


class Biology(NamedTuple):
    """Arrays are by age. Fish spawn at the start of the year, and the last age holds all older fish."""

    mortality: np.ndarray
    weight: np.ndarray  # at mid-year
    eggs: np.ndarray
    steepness: float

    def survivors(self, fishing: np.ndarray) -> np.ndarray:
        total = self.mortality + fishing
        alive = np.exp(-np.append(0, np.cumsum(total[:-1])))
        alive[-1] /= -np.expm1(-total[-1])
        return alive

    def caught(self, numbers: np.ndarray, fishing: np.ndarray) -> np.ndarray:
        total = self.mortality + fishing
        return numbers * fishing / total * -np.expm1(-total)

    def recruits(self, spawners: float) -> float:
        """Beverton and Holt's, as a share of the unfished number."""
        depletion, h = spawners / (self.survivors(0 * AGES) @ self.eggs), self.steepness
        return 4 * h * depletion / (1 - h + (5 * h - 1) * depletion)

    def at_msy(self, selectivity: np.ndarray) -> tuple[float, float]:
        """F and spawning biomass."""
        unfished, h, rows = self.survivors(0 * AGES) @ self.eggs, self.steepness, []
        for f in np.geomspace(0.01, 5, 1000):
            alive = self.survivors(f * selectivity)
            spr = alive @ self.eggs / unfished
            recruits = (4 * h * spr - 1 + h) / ((5 * h - 1) * spr)
            harvest = recruits * self.caught(alive, f * selectivity) @ self.weight
            rows.append((harvest, f, recruits * spr * unfished))
        return max(rows)[1:]

    def history(self, fishing: np.ndarray, luck: np.ndarray) -> np.ndarray:
        """Numbers [year, age] at the start of each year, from an unfished stock."""
        numbers = [self.survivors(0 * AGES)]
        for rates, factor in zip(fishing[:-1], luck[1:], strict=True):
            left = numbers[-1] * np.exp(-self.mortality - rates)
            recruits = factor * self.recruits(numbers[-1] @ self.eggs)
            numbers.append(np.array([recruits, *left[:-2], left[-2:].sum()]))
        return np.array(numbers)


def cases(f_histories: Path, count: int = 48, seed: int = 2024) -> list[Case]:
    """`f_histories` is a table of history, year and F over that at MSY. It need not exist."""
    histories = []
    if f_histories.exists():
        histories = [f.to_numpy() for _, f in pd.read_csv(f_histories).groupby("history")["f_ratio"]]
    return [_case(number, np.random.default_rng([seed, number]), histories) for number in range(count)]


def _logistic(middle: float) -> np.ndarray:
    return 1 / (1 + np.exp(-(AGES - middle) / (0.2 * middle)))


def _ar1(random: np.random.Generator, count: int, sd: float, rho: float) -> np.ndarray:
    values = [random.normal(0, sd)]
    for _ in range(count - 1):
        values.append(rho * values[-1] + random.normal(0, sd * np.sqrt(1 - rho**2)))
    return np.array(values)


def _relative_f(random: np.random.Generator, fished_start: bool, histories: list[np.ndarray]) -> np.ndarray:
    """Over that at MSY, from the start of the burn-in."""
    if histories:
        history = histories[random.integers(len(histories))][-len(YEARS) :]
        # A shorter history is led up to from its first level, or from next to no fishing.
        first = history[0] if fished_start else min(history[0], 0.05)
        f = np.append(np.linspace(first, history[0], len(YEARS) - len(history)), history)
    else:
        # It rises to a peak and moves to a last level.
        first = random.uniform(0.5, 1.5) if fished_start else 0.05
        peak, last = np.exp(random.uniform(np.log([0.7, 0.3]), np.log([3.5, 2.5])))
        peak_year = YEARS[0] + random.integers(12, 28)
        trend = np.interp(YEARS, [YEARS[0], peak_year, peak_year + 8], [first, peak, last])
        f = trend * np.exp(_ar1(random, len(YEARS), 0.2, 0.5))
    return np.append(np.full(_BURN_IN, first if fished_start else 0.0), f)


def _case(number: int, random: np.random.Generator, histories: list[np.ndarray]) -> Case:
    way = dict(zip(TRAITS, random.choice([-1, 1], len(TRAITS)), strict=True))
    traits = [trait for place, trait in enumerate(TRAITS) if number >> place & 1]
    m = np.exp(random.uniform(np.log(0.1), np.log(0.45)))
    believed_m = float(m * random.lognormal(0, 0.31))
    k = m / 1.5 * random.lognormal(0, 0.3)
    length = 800 * -np.expm1(-k * (AGES + 1.0))  # at mid-year, with a t0 of -0.5
    mature_at = float(np.clip(-np.log(1 - random.uniform(0.45, 0.65)) / k - 0.5, 1.5, 10))
    weight, maturity = 1.5e-8 * length**3, _logistic(mature_at)
    mortality = m * (length / length[_ADULTS[0] - 1 :].mean()) ** -0.75
    biology = Biology(mortality, weight, maturity * weight, random.uniform(0.55, 0.9))

    caught_at, count = mature_at * random.uniform(0.6, 1.1), _BURN_IN + len(YEARS)
    selectivity = np.tile(_logistic(caught_at), (count, 1))
    if "selectivity_change" in traits:
        selectivity[:-15] = _logistic(caught_at * 1.5 ** float(way["selectivity_change"]))
    f_msy, ssb_msy = biology.at_msy(selectivity[-1])
    f = f_msy * _relative_f(random, "fished_start" in traits, histories)
    sd = random.uniform(0.3, 0.8)
    luck = np.exp(_ar1(random, count, sd, random.uniform(0, 0.7)) - sd**2 / 2)
    if "recruitment_change" in traits:
        luck[-12:] *= 2.0 ** way["recruitment_change"]
    fishing = f[:, None] * selectivity
    numbers, fishing = biology.history(fishing, luck)[_BURN_IN:], fishing[_BURN_IN:]

    caught, mid_year = biology.caught(numbers, fishing), numbers * np.exp(-(mortality + fishing) / 2)
    seen_at = mature_at * random.uniform(0.4, 1.0)
    drift = 0.02 * way["catchability_drift"] * (YEARS - YEARS[0]) if "catchability_drift" in traits else 0.0
    seen = {
        ("cpue", "weight", 30): (mid_year * selectivity[_BURN_IN:]) @ weight * np.exp(drift),
        ("survey", "numbers", 20): mid_year @ _logistic(seen_at),
    }
    indices = []
    for (name, units, span), values in seen.items():
        noisy = values * random.lognormal(0, np.hypot(0.2, random.uniform(0, 0.25)), len(YEARS))
        table = pd.DataFrame({"index": name, "year": YEARS, "value": noisy, "cv": 0.2, "units": units})
        table["kind"] = "survey" if name == "survey" else "fishery"
        indices.append(table.tail(span))
    samples = [
        (year, age, fish)
        for year, row in zip(YEARS[-20:], caught[-20:], strict=True)
        for age, fish in zip(AGES, random.multinomial(50, row / row.sum()), strict=True)
    ]
    tonnes = 1000 * caught @ weight * random.lognormal(0, 0.1, len(YEARS))
    return Case(
        name=f"simulated_{number:02}",
        region=SIMULATED,
        years=range(YEARS[0], YEARS[-1] + 1),
        ages=range(AGES[0], AGES[-1] + 1),
        adult_m=believed_m,
        life_history={
            "natural_mortality": {"form": "lorenzen", "exponent": -0.25, "ages": list(_ADULTS)},
            "growth": {"linf": 800.0, "k": float(k), "t0": -0.5, "length_unit": "mm"},
            "weight": {"coefficient": 1.5e-8, "exponent": 3.0, "unit": "kg"},
            "maturity": {"form": "logistic", "age_at_50_percent": mature_at, "slope": 0.2 * mature_at},
            "spawning_time": 0.0,
        },
        catch=pd.Series(tonnes, YEARS),
        indices=pd.concat(indices),
        samples=last_samples(pd.DataFrame(samples, columns=["year", "age", "count"]), "age"),
        management={"msy_proxy": "msy", "msst": MSST, "f_years": 3},
        answer={
            "msst_ratio": float(numbers[-1] @ biology.eggs / (MSST * ssb_msy)),
            "f_ratio": float(np.exp(np.log(f[-3:]).mean()) / f_msy),
        },
        traits=" ".join(traits),
    )
