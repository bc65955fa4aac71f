"""Every draw of a run, or of several pooled runs, carried forward a year at a time."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Literal, NamedTuple

import numpy as np

from sedar.advice import stepping
from sedar.advice.fishery import Fishery
from sedar.biology.arrays import jax
from sedar.config.amount import Amount, Unit
from sedar.inference.problem import Problem
from sedar.inputs.removals import Fate
from sedar.runtime.compiled import batches
from sedar.runtime.threads import on_all_cores
from sedar.status.assessed import Levels
from sedar.status.fit import Sample

LARGEST_F = 3.0  # a draw that cannot supply a catch is fished at this, or at 1.5 times its MFMT if more
_BATCH = 500  # one size for every call, so one compilation
_TOLERANCE = 1e-6  # of a catch, as a share of it
_QUICK_STEPS, _MOST_STEPS = 5, 40


class Fishing(NamedTuple):
    """One year's: an F, a catch in the unit of the advice, or a multiple of one of each draw's `Criteria`."""

    of: Literal["f", "f_current", "mfmt", "catch", "recent_catch", "closed"]  # closed: not even bycatch
    amount: float = 0.0
    shares: tuple[float, ...] = ()  # of a catch, among the model's projected fleets


class Fished(NamedTuple):
    """One year, each [draw]. Masses are in the model's unit, but for `catch`."""

    catch: np.ndarray
    f: np.ndarray
    f_ratio: np.ndarray
    ssb_ratio: np.ndarray
    msst_ratio: np.ndarray
    recruits: np.ndarray
    ssb: np.ndarray
    harvest: np.ndarray
    harvest_numbers: np.ndarray
    discards: np.ndarray
    discard_numbers: np.ndarray


class Criteria(NamedTuple):
    """What each draw is measured against, each [draw]."""

    f_current: np.ndarray
    mfmt: np.ndarray
    ssb_ref: np.ndarray
    msst: np.ndarray
    generation_time: np.ndarray  # NaN for a model without one
    harvest_unit: np.ndarray  # the model's harvest for one unit of the advice
    recent_catch: np.ndarray  # the mean of the last few years, in the model's unit
    dead_share: np.ndarray  # of the catch in the last years with landings, that was released and died


def biomass_ratio(ssb: np.ndarray, reference: np.ndarray) -> np.ndarray:
    """As in the status, a reference of 0 is never met."""
    return np.divide(ssb, reference, out=np.zeros(len(ssb)), where=reference > 0)


class Population:
    """The draws of one run, in batches. States are lists with one item for each batch."""

    def __init__(self, problem: Problem, thetas: np.ndarray, seed: int | None) -> None:
        """With no seed, future recruitment has no chance in it."""
        padded = problem.posterior.padded
        self.structure, self.size = padded.structure, len(thetas)
        self.fleets = self.structure.model.projected_fleets
        self.settings = padded.arguments, jax.device_put(Levels.of(problem.config.stock))
        self.rows = batches(self.size, _BATCH)
        self.thetas = [jax.device_put(padded.widened(thetas[rows])) for rows in self.rows]
        self.random = None if seed is None else np.random.default_rng([seed, 3])
        self.shocks: list[np.ndarray] = []
        self.steps: dict[bool, Callable[..., stepping.Step]] = {}
        self.starts = self._start(by_fleet=False)

    def _start(self, by_fleet: bool) -> list[stepping.Start]:
        return on_all_cores(partial(stepping.start, self.structure, by_fleet, *self.settings), self.thetas)

    @cached_property
    def _starts_by_fleet(self) -> list[stepping.Start]:
        return self._start(by_fleet=True)

    def joined(self, parts: Iterable[Any]) -> np.ndarray:
        return np.concatenate([np.asarray(part) for part in parts])[: self.size]

    def step(
        self, states: list[Any], year: int, f: np.ndarray, effort: np.ndarray | None = None
    ) -> list[stepping.Step]:
        """`year` counts from 0. A draw meets the same shock in a given year, however it is fished."""
        while len(self.shocks) <= year:
            self.shocks.append(self.random.standard_normal(self.size) if self.random else np.zeros(self.size))
        by_fleet = effort is not None
        effort = np.ones((self.size, len(self.fleets))) if effort is None else effort
        starts = self._starts_by_fleet if by_fleet else self.starts
        calls = [
            (*self.settings, thetas, start.constants, state, f[rows], self.shocks[year][rows], effort[rows])
            for thetas, start, state, rows in zip(self.thetas, starts, states, self.rows, strict=True)
        ]
        if by_fleet not in self.steps:
            self.steps[by_fleet] = stepping.step.like(self.structure, by_fleet, *calls[0])
        return on_all_cores(lambda call: self.steps[by_fleet](*call), calls)


@dataclass(frozen=True)
class _Run:
    """One run's stock at the start of a year."""

    population: Population
    criteria: Criteria
    states: list[Any]
    year: int  # from 0
    last_f: np.ndarray

    def fish(self, fishing: Fishing) -> tuple["_Run", Fished]:
        population, criteria = self.population, self.criteria
        if fishing.of == "catch":
            f, steps = self._taking(fishing.amount * criteria.harvest_unit, np.array(fishing.shares))
        elif fishing.of == "recent_catch":
            f, steps = self._solved(fishing.amount * criteria.recent_catch, self.last_f, None)
        else:
            unit = (
                getattr(criteria, fishing.of) if fishing.of in Criteria._fields else np.ones(population.size)
            )
            closed = fishing.of == "closed" and any(fleet.bycatch for fleet in population.fleets)
            f, effort = fishing.amount * unit, np.zeros((population.size, len(population.fleets)))
            steps = population.step(self.states, self.year, f, effort if closed else None)
        year = {
            name: population.joined(getattr(step.year, name) for step in steps)
            for name in steps[0].year._fields
        }
        with np.errstate(divide="ignore", invalid="ignore"):
            # Where there was no last harvest, any limit is an endless multiple of it.
            catch = np.where(criteria.harvest_unit > 0, year["harvest"] / criteria.harvest_unit, np.inf)
            f_ratio = np.where(f > 0, f / criteria.mfmt, 0.0)
        ssb_ratio, msst_ratio = (biomass_ratio(year["ssb"], own) for own in (criteria.ssb_ref, criteria.msst))
        fished = Fished(catch, f, f_ratio, ssb_ratio, msst_ratio, **year)
        return replace(self, states=[step.state for step in steps], year=self.year + 1, last_f=f), fished

    def _taking(self, harvest: np.ndarray, shares: np.ndarray) -> tuple[np.ndarray, list[stepping.Step]]:
        """With shares, each fleet's effort is scaled by its shortfall until all take their own."""
        f, effort = self.last_f, np.ones((len(harvest), len(shares)))
        if not shares.any():
            return self._solved(harvest, f, None)
        directed = np.array([not fleet.bycatch for fleet in self.population.fleets])
        for _ in range(_MOST_STEPS):
            f, steps = self._solved(harvest, f, effort)
            taken = self.population.joined(step.fleet_harvest for step in steps)
            able = directed & (taken > 0)
            wanted = shares * ((taken * able).sum(axis=1) / np.maximum(able @ shares, 1e-100))[:, None]
            change = np.divide(wanted, taken, out=np.ones_like(taken), where=able)
            if np.abs(change - 1).max() < 100 * _TOLERANCE:
                break
            effort = effort * change
        return f, steps

    def _solved(
        self, harvest: np.ndarray, guess: np.ndarray, effort: np.ndarray | None
    ) -> tuple[np.ndarray, list[stepping.Step]]:
        """Newton's method, at first on the reciprocals of harvest and F, which are nearly in line.

        Harvest is concave in F, so the plain steps that follow are sure to reach the root.
        """
        population, most = self.population, np.maximum(LARGEST_F, 1.5 * self.criteria.mfmt)
        following = np.where(harvest > 0, np.minimum(guess, most), 0.0)
        for count in range(_MOST_STEPS):
            f = following
            steps = population.step(self.states, self.year, f, effort)
            taken = population.joined(step.year.harvest for step in steps)
            slope = np.maximum(population.joined(step.slope for step in steps), 1e-100)
            following = f + (harvest - taken) / slope
            if count < _QUICK_STEPS:
                with np.errstate(all="ignore"):
                    inverse = 1 / f + (1 / harvest - 1 / taken) * (taken / f) ** 2 / slope
                    following = np.where(inverse > 0, 1 / inverse, following)
            following = np.clip(following, 0.0, most)
            if not ((np.abs(harvest - taken) > _TOLERANCE * harvest) & (np.abs(following - f) > 0)).any():
                break
        return f, steps


def _terms_of_catch(fishery: Fishery, population: Population) -> dict[str, np.ndarray]:
    """Those of `Criteria`. The data give the recent catch, but only the model can weigh counted fish."""
    everywhere = np.ones(population.size)
    harvest = population.joined(start.harvest for start in population.starts)
    tonne = Amount(1.0, Unit.TONNES).to(fishery.unit)

    def mean_catch(years: Sequence[int]) -> np.ndarray:
        caught = fishery.limited.during(years)
        if caught.counted:
            return harvest[:, np.array(years) - fishery.stock.years.stop].mean(axis=1)
        return everywhere * caught.total(fishery.unit) / len(years)

    years = fishery.last_open_years
    dead = fishery.limited.during(years).that_are(Fate.DEAD).total(fishery.unit) / len(years)
    return {
        "harvest_unit": everywhere * tonne if fishery.has_scale else harvest[:, -1],
        "recent_catch": mean_catch(fishery.recent_years),
        "dead_share": dead / np.maximum(mean_catch(years), dead) if dead else 0 * everywhere,
    }


@dataclass(frozen=True)
class Forecast:
    """The stock at the start of a year, in every draw. Fishing it gives a new forecast."""

    year: int
    runs: tuple[_Run, ...]
    last_ssb: np.ndarray  # [draw], in the year before
    weights: np.ndarray | None = None  # [draw], summing to 1; None if they are equal

    @classmethod
    def of(cls, problem: Problem, sample: Sample, chance: bool = True) -> "Forecast":
        """For the year after the data. Without `chance`, recruitment has no new shocks."""
        config, (thetas, estimates) = problem.config, sample
        population = Population(problem, thetas, config.seed if chance else None)
        known = {"generation_time": np.full(len(thetas), np.nan), **estimates}
        known |= _terms_of_catch(Fishery.of(problem), population)
        criteria = Criteria(*(np.ravel(known[name]) for name in Criteria._fields))
        run = _Run(population, criteria, [start.state for start in population.starts], 0, criteria.f_current)
        return cls(config.stock.last_year + 1, (run,), population.joined(s.ssb for s in population.starts))

    @classmethod
    def pooled(cls, forecasts: Sequence["Forecast"], weights: Sequence[float]) -> "Forecast":
        """Of single runs in the same year and unit. A run's weight is shared among its draws."""
        sizes = [len(each.last_ssb) for each in forecasts]
        return cls(
            forecasts[0].year,
            tuple(run for each in forecasts for run in each.runs),
            np.concatenate([each.last_ssb for each in forecasts]),
            np.repeat(np.array(weights) / sum(weights) / sizes, sizes),
        )

    @property
    def last_ssb_ratio(self) -> np.ndarray:
        return biomass_ratio(self.last_ssb, self.criteria.ssb_ref)

    @property
    def criteria(self) -> Criteria:
        return Criteria(*map(np.concatenate, zip(*(run.criteria for run in self.runs), strict=True)))

    def fish(self, fishing: Fishing) -> tuple["Forecast", Fished]:
        runs, each = zip(*on_all_cores(lambda run: run.fish(fishing), self.runs), strict=True)
        fished = Fished(*map(np.concatenate, zip(*each, strict=True)))
        return replace(self, year=self.year + 1, runs=runs, last_ssb=fished.ssb), fished

    def through(self, plan: Iterable[Fishing]) -> tuple["Forecast", list[Fished]]:
        forecast, years = self, []
        for fishing in plan:
            forecast, fished = forecast.fish(fishing)
            years.append(fished)
        return forecast, years

    def quantile(self, values: np.ndarray, share: float) -> float:
        """Always one of the draws' own values, so that infinite ones do no harm."""
        if self.weights is None:
            return float(np.quantile(values, share, method="nearest"))
        return float(np.quantile(values, share, method="inverted_cdf", weights=self.weights))

    def reached(self, values: np.ndarray, chance: float) -> float:
        """The highest level that the values have at least this chance of reaching."""
        return -float(np.quantile(-values, chance, method="inverted_cdf", weights=self.weights))

    def mean(self, values: np.ndarray) -> float:
        return float(np.average(values, weights=self.weights))

    def chance(self, happens: np.ndarray) -> float:
        return self.mean(happens)
