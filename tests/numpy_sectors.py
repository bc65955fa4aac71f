"""A simulated stock with three fleets in two sectors, projected in NumPy with no code of sedar's."""

import copy

import numpy as np
import pandas as pd
from helpers import write_stock
from numpy_stocks import DRAWS, SHOCKS, Stock, root
from scipy.special import expit, ndtr

AGES = np.arange(1, 9)
LENGTH = 80 * (1 - np.exp(-0.25 * (AGES + 0.5)))  # at mid-year, in cm, with a CV of 0.1
WEIGHT = 1e-8 * LENGTH**3  # in tonnes
EGGS = expit((AGES - 3) / 0.5) * 1e-8 * (80 * (1 - np.exp(-0.25 * AGES))) ** 3
FIRST_CAUGHT = {"line": 4.5, "charter": 2.5, "angler": 1.5}
SELECTIVITY = np.array([expit((AGES - age) / 0.5) for age in FIRST_CAUGHT.values()])
SD, RHO, YEARS = 0.4, 0.5, np.arange(2009, 2021)


def gear(limit=0, largest=np.inf, released=0.0, dying=0.0):
    """The share of the fish caught at each age that is kept, and the share that dies."""
    kept = (ndtr((largest - LENGTH) / (0.1 * LENGTH)) - ndtr((limit - LENGTH) / (0.1 * LENGTH))) * (
        1 - released
    )
    return kept, kept + (1 - kept) * dying


class Sectors(Stock):
    """`line` is the commercial sector. `asked` sets its share, the `gears` or the `mean_recruits`."""

    gears = (gear(), gear(), gear(limit=30, dying=0.25))
    commercial = mean_recruits = None

    def __init__(self):
        random = np.random.default_rng(8)
        self.m, self.r0 = (centre * random.lognormal(0, 0.15, DRAWS) for centre in (0.25, 1e6))
        self.rates = np.array([0.12, 0.04, 0.06]) * random.lognormal(0, 0.2, (DRAWS, 3))
        innovations = random.normal(-0.6, 0.5, (DRAWS, len(YEARS) - 1))
        self.spawners0 = self.r0 * (self.per_recruit(np.zeros((DRAWS, 3))) @ EGGS)
        self.state = (
            self.r0[:, None] * self.per_recruit(np.zeros((DRAWS, 3))),
            self.spawners0,
            np.zeros(DRAWS),
        )
        self.shocks = np.vstack([np.zeros(DRAWS), innovations.T, SHOCKS])
        self.last_f, self.recruits, landed = self.apical(self.rates), [], []
        for _ in YEARS:
            self.last_ssb, by_fleet, recruits, self.state = self.year(self.rates)
            self.recruits.append(recruits)
            landed.append(np.median(by_fleet, axis=0))
            self.years_on += 1
        self.catch = np.sum(landed, axis=1)
        self.set_benchmarks()
        self.values = {"m": self.m, "r0": self.r0, "recruitment_innovations": innovations}
        for name, rates in zip(FIRST_CAUGHT, self.rates.T, strict=True):
            self.values |= {f"f_{name}": rates, f"effort_{name}_innovations": np.zeros((DRAWS, len(YEARS)))}
        fleets = {
            name: {"selectivity": {"form": "logistic", "age_at_50_percent": age, "slope": 0.5}}
            for name, age in FIRST_CAUGHT.items()
        }
        fleets["angler"] |= {"size_limits": {2009: 30}, "release_mortality": 0.25}
        life = {
            "growth": {"linf": 80, "k": 0.25, "t0": 0, "length_unit": "cm"},
            "weight": {"coefficient": 1e-5, "exponent": 3, "unit": "kg"},
            "maturity": {"form": "logistic", "age_at_50_percent": 3, "slope": 0.5},
        }
        write_stock(
            {"first_year": 2009, "last_year": 2020, "first_age": 1, "last_age": 8, "M": 0.25, **life}
            | {"spawning_time": 0, "at_length": {"cv": 0.1}, "management": {"msy_proxy": 0.4, "msst": 0.75}},
            {
                "catch": "catch.csv",
                "catch_unit": "t",
                "indices": "indices.csv",
                "series": {"cpue": {"selectivity": life["maturity"]}},
            },
            {"fleets": fleets, "start": "initial_f", "bias_correction": True, "female_share": 1},
            catch=pd.DataFrame(landed, columns=[*FIRST_CAUGHT])
            .assign(year=YEARS)
            .melt("year", var_name="fleet", value_name="catch"),
            indices=pd.DataFrame({"year": YEARS, "cpue": np.linspace(2, 1, len(YEARS))}),
        )
        self.overrides = [
            "stock=own",
            "model=catchatage",
            "priors.m={distribution:lognormal,cv:0.2}",
            *(
                f"priors.{own}"
                for own in ("alpha_minus_1=7", "extra_cv=0.1", "effort_sd=0.3", "effort_rho=0")
            ),
            *(f"priors.{own}" for own in (f"recruitment_sd={SD}", f"recruitment_rho={RHO}", "initial_f=0")),
        ]

    def asked(self, **changes):
        stock = copy.copy(self)
        stock.__dict__ |= changes
        if "mean_recruits" in changes:
            stock.state, stock.held_from = (*self.state[:2], np.zeros(DRAWS)), self.years_on
        return stock

    def fishing(self, rates):
        return rates @ (SELECTIVITY * [killed for _, killed in self.gears])

    def apical(self, rates):
        return self.fishing(rates).max(axis=1)

    def landings(self, numbers, rates):
        z = self.m[:, None] + self.fishing(rates)
        return rates * (
            (numbers * (1 - np.exp(-z)) / z * WEIGHT) @ (SELECTIVITY * [kept for kept, _ in self.gears]).T
        )

    def per_recruit(self, rates):
        survival = np.exp(-self.m[:, None] - self.fishing(rates))
        numbers = np.column_stack([np.ones(DRAWS), np.cumprod(survival[:, :-1], axis=1)])
        numbers[:, -1] /= 1 - survival[:, -1]
        return numbers

    def rates_at(self, f, numbers_under):
        """Bisects for the commercial sector's part of the effort."""

        def rates(part):
            efforts = self.rates * np.column_stack([part, 1 - part, 1 - part])
            return efforts * (np.maximum(f, 1e-12) / self.apical(efforts))[:, None]

        def short(part):
            landed = self.landings(numbers_under(rates(part)), rates(part))
            return self.commercial - landed[:, 0] / landed.sum(axis=1)

        return rates(np.full(DRAWS, 0.5) if self.commercial is None else root(short, 1.0, halvings=20))

    def set_benchmarks(self, mean_recruits=None):
        def spr(f):
            return self.r0 * (self.per_recruit(self.rates_at(f, self.per_recruit)) @ EGGS) / self.spawners0

        self.mfmt = root(lambda f: spr(f) - 0.4, 2.0, halvings=20)
        recruits = self.r0 * (8 - 1 / 0.4) / 7 if mean_recruits is None else mean_recruits
        self.ssb_ref = 0.4 * self.spawners0 * recruits / self.r0

    def equilibrium_yield(self, f):
        rates = self.rates_at(f, self.per_recruit)
        numbers = self.per_recruit(rates)
        recruits = (8 * self.r0 - self.spawners0 / (numbers @ EGGS)) / 7
        return recruits * self.landings(numbers, rates).sum(axis=1)

    def recruited(self):
        numbers, spawners, level = self.state
        level = RHO * level + SD * self.shocks[self.years_on]
        share = spawners / self.spawners0
        recruits = self.r0 * 8 * share / (1 + 7 * share) * np.exp(level - SD**2 / 2 / (1 - RHO**2))
        if not self.years_on:
            recruits = self.r0
        if self.mean_recruits is not None:
            variance = SD**2 * (RHO ** (2 * np.arange(self.years_on - self.held_from + 1))).sum()
            recruits = self.mean_recruits * np.exp(level - variance / 2)
        return np.column_stack([recruits, numbers[:, 1:]]), level

    def year(self, rates):
        numbers, level = self.recruited()
        alive = numbers * np.exp(-self.m[:, None] - self.fishing(rates))
        older = np.column_stack([np.zeros(DRAWS), alive[:, :-2], alive[:, -2:].sum(axis=1)])
        return numbers @ EGGS, self.landings(numbers, rates), numbers[:, 0], (older, numbers @ EGGS, level)

    def at(self, f):
        numbers, _ = self.recruited()
        ssb, landed, _, state = self.year(self.rates_at(f, lambda rates: numbers))
        return ssb, landed.sum(axis=1), None, state

    def f_for(self, catch):
        return root(lambda f: catch - self.at(f)[1], 3.0, halvings=20)
