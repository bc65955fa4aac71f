"""Two simulated stocks, each with many sets of parameter values, projected in NumPy with no code of sedar's.

Each gives the overrides and the values with which sedar should project the same stock.
"""

import copy

import numpy as np
import pandas as pd
import reference
from helpers import problem_of, write_stock

from sedar.advice.run_advice import advise
from sedar.pipeline.preparing import check_settings
from sedar.standards.status import Status
from sedar.status.fit import AssessedDraws

DRAWS, POUNDS = 801, 1000 / 0.45359237
SHOCKS = np.random.default_rng([1, 3]).standard_normal((80, DRAWS))  # the documented stream, for seed 1


def root(falling, high, halvings=32):
    low, high = np.zeros(DRAWS), np.full(DRAWS, high)
    for _ in range(halvings):
        middle = (low + high) / 2
        above = falling(middle) > 0
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    return low


class Stock:
    """`at(f)` gives the coming year's SSB, catch in tonnes and catch in numbers, and the next state."""

    years_on, unit = 0, 1  # `unit` is a tonne in that of the catch file

    def f_for(self, catch):
        return root(lambda f: catch - self.at(f)[1], 3.0)

    def after(self, catches=(), f=None, years=0):
        """The stock after these catches and then these years at F."""
        stock = copy.copy(self)
        for catch in [*catches, *[None] * years]:
            stock.last_f = np.full(DRAWS, f) if catch is None else stock.f_for(catch)
            stock.last_state = stock.state
            stock.last_ssb, _, _, stock.state = stock.at(stock.last_f)
            stock.years_on += 1
        return stock

    def chance_rebuilt(self):
        return (self.last_ssb >= self.ssb_ref).mean()

    def for_sedar(self, *overrides):
        """The problem, and the same draws."""
        problem = problem_of(*self.overrides, *overrides)
        thetas = np.column_stack([self.values[name] for name, _ in problem.posterior.structure.free])
        ssb_ref, ssb = self.unit * self.ssb_ref, self.unit * self.last_ssb
        estimates = {"f_current": self.last_f, "mfmt": self.mfmt, "ssb_ref": ssb_ref, "msst": 0.75 * ssb_ref}
        estimates |= {"f_ratio": self.last_f / self.mfmt, "ssb_ratio": ssb / ssb_ref}
        return problem, AssessedDraws(thetas, estimates | {"msst_ratio": ssb / estimates["msst"]})

    def advised(self, *overrides):
        problem, draws = self.for_sedar(*overrides)
        overfished = bool((draws.estimates["msst_ratio"] < 1).mean() > 0.5)
        status = Status(overfished=overfished, overfishing=False, p_overfished=None, p_overfishing=None)
        first = AssessedDraws(
            draws.thetas[:1], {name: values[:1] for name, values in draws.estimates.items()}
        )
        check_settings(problem)
        return advise(problem, draws, first, status, has_spread=True)


class Schaefer(Stock):
    """Logistic growth in continuous time, with process error, to 2020."""

    unit, mean_error = POUNDS, 0.0

    def __init__(self, catch, depletion, r=0.4, spread=0.15):
        random, years = np.random.default_rng(5), np.arange(2015, 2021)
        self.r, self.capacity = (centre * random.lognormal(0, spread, DRAWS) for centre in (r, 1000))
        start, innovations = depletion * random.lognormal(0, spread, DRAWS), random.normal(size=(DRAWS, 6))
        self.mfmt, self.ssb_ref, self.state = self.r / 2, self.capacity / 2, start * self.capacity
        self.shocks, self.catch = np.vstack([innovations.T, SHOCKS]), catch * np.linspace(1.2, 0.9, 6)
        self.__dict__ |= self.after(self.catch).__dict__
        self.values = {
            "r": self.r,
            "carrying_capacity": self.capacity,
            "initial_depletion": start,
            "process_innovations": innovations,
        }
        write_stock(
            {"first_year": 2015, "last_year": 2020, "management": {"msy_proxy": "msy", "msst": 0.75}},
            {"catch": "catch.csv", "catch_unit": "lb", "indices": "indices.csv", "series": {"cpue": {}}},
            catch=pd.DataFrame({"year": years, "trawl": 0.75 * self.catch, "line": 0.25 * self.catch})
            .melt("year", var_name="fleet", value_name="catch")
            .assign(catch=lambda table: table["catch"] * POUNDS),
            indices=pd.DataFrame({"year": years, "cpue": np.linspace(2, 1, 6)}),
        )
        self.values["carrying_capacity"] = self.capacity * POUNDS
        self.overrides = [
            "stock=own",
            "model=production",
            "model={leading:r,process_error:true}",
            "priors.initial_depletion={distribution:uniform,lower:0.01,upper:2}",
            "priors.process_sd=0.05",
            "priors.observation_sd=0.2",
        ]

    def at(self, f):
        start, net = self.state * np.exp(self.mean_error + 0.05 * self.shocks[self.years_on]), self.r - f
        crowding = 1 + self.r / self.capacity * start * np.expm1(net) / net
        return start, f * self.capacity / self.r * np.log(crowding), None, start * np.exp(net) / crowding


class Aged(Stock):
    """The life history of `simfish`, with Beverton-Holt recruitment and a known F, to 2015."""

    ages = np.arange(1, 11)
    maturity = reference.logistic(ages, 3, 0.5)

    def __init__(self, last_f):
        random, f = np.random.default_rng(6), np.linspace(0.05, last_f, 25)
        self.m, self.alpha, self.r0 = (centre * random.lognormal(0, 0.15, DRAWS) for centre in (0.3, 4, 1e6))
        innovations = random.normal(size=(DRAWS, 24))
        numbers, self.spawners0, _ = self.per_recruit(np.zeros(DRAWS))
        self.mfmt = root(lambda f: self.equilibrium(f + 1e-5)[1] - self.equilibrium(f - 1e-5)[1], 0.8)
        self.ssb_ref, msy = self.equilibrium(self.mfmt)
        self.state, self.shocks = numbers * self.r0[:, None], np.vstack([innovations.T, SHOCKS])
        catches = []
        for each in f:
            catches.append(np.median(self.at(np.full(DRAWS, each))[1]))
            self.__dict__ |= self.after(f=each, years=1).__dict__
        self.catch = np.array(catches)
        pd.DataFrame({"year": np.arange(1991, 2016), "catch": catches}).to_csv("catch.csv", index=False)
        self.values = {"m": self.m, "msy_tonnes": msy, "f_msy": self.mfmt}
        self.values |= {"annual_f": np.tile(f, (DRAWS, 1)), "recruitment_innovations": innovations}
        self.overrides = [
            "stock=simfish",
            "model=ssra",
            "data={catch:catch.csv,catch_unit:t}",
            "stock.management.msy_proxy=msy",
            "priors.m={distribution:lognormal,cv:0.2}",
            "priors.recruitment_sd=0.3",
            "priors.extra_cv=0",
        ]

    def fate(self, f):
        """By age: survival, and spawning output, weight caught and share caught for a fish at the start."""
        z = self.m[:, None] + f[:, None] * self.maturity
        caught = f[:, None] * self.maturity / z * (1 - np.exp(-z))
        eggs = self.maturity * reference.simfish_weight(self.ages + 0.25) * np.exp(-z / 4)
        return np.exp(-z), eggs / 1000, caught * reference.simfish_weight(self.ages + 0.5) / 1000, caught

    def per_recruit(self, f):
        survival, eggs, weight, _ = self.fate(f)
        numbers = np.column_stack([np.ones(DRAWS), np.cumprod(survival[:, :-1], axis=1)])
        numbers[:, -1] /= 1 - survival[:, -1]
        return numbers, (numbers * eggs).sum(axis=1), (numbers * weight).sum(axis=1)

    def equilibrium(self, f):
        _, spawners, weight = self.per_recruit(f)
        recruits = self.r0 * (self.alpha - self.spawners0 / spawners) / (self.alpha - 1)
        return recruits * spawners, recruits * weight

    def at(self, f):
        survival, *per_fish = self.fate(f)
        ssb, weight, numbers = ((self.state * each).sum(axis=1) for each in per_fish)
        share, alive = ssb / (self.spawners0 * self.r0), self.state * survival
        luck = np.exp(0.3 * self.shocks[self.years_on] - 0.3**2 / 2)
        recruits = self.r0 * luck * self.alpha * share / (1 + (self.alpha - 1) * share)
        return ssb, weight, numbers, np.column_stack([recruits, alive[:, :-2], alive[:, -2:].sum(axis=1)])
