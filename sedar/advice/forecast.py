"""Every draw of a run, or of several pooled runs, carried forward a year at a time."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Literal, NamedTuple

import numpy as np

from sedar.advice.batches import MOST_YEARS, BatchedDraws, Trial
from sedar.advice.f_for_catch import TriedYear, solve_efforts, solve_f
from sedar.advice.fishery import ManagedFishery
from sedar.advice.watching import Sight
from sedar.config.amount import Amount, Unit
from sedar.inference.problem import Problem
from sedar.inputs.removals import Fate
from sedar.models.protocol import Year
from sedar.runtime.threads import on_all_cores
from sedar.status.fit import AssessedDraws
from sedar.status.structural_error import limit_errors

HIGHEST_PROJECTED_F = 3.0  # for a draw that cannot supply a catch, unless 1.5 times its MFMT is more


class Fishing(NamedTuple):
    """How one year is fished. `of` says what `amount` is.

    It is an F, a catch in the unit of the advice, or a multiple of each draw's current F, MFMT or recent
    catch. An F of 0 leaves the bycatch, and "closed" stops that too.
    """

    of: Literal["f", "f_current", "mfmt", "catch", "recent_catch", "closed"]
    amount: Any = 0.0  # one number or, for a single run, [draw]
    shares: tuple[float, ...] = ()  # of a catch, among the model's projected fleets


class Fished(NamedTuple):
    """What a year of fishing gave, each [draw]. Masses are in the model's unit, but for `catch`."""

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
    dead_share: np.ndarray  # dead discards over the catch, in the last years with landings
    ssb_current: np.ndarray
    unfished_ssb: np.ndarray  # this and the next two are as in `ForecastStart`
    recent_recruits: np.ndarray
    recent_error: np.ndarray


def biomass_ratio(ssb: np.ndarray, reference: np.ndarray) -> np.ndarray:
    """As in the status, a reference of 0 is never met."""
    return np.divide(ssb, reference, out=np.zeros(len(ssb)), where=reference > 0)


def highest_f(mfmt: np.ndarray) -> np.ndarray:
    return np.maximum(HIGHEST_PROJECTED_F, 1.5 * mfmt)


@dataclass(frozen=True)
class RunForecast:
    """One run's stock at the start of a year."""

    batched: BatchedDraws
    criteria: Criteria
    states: list[Any]
    year: int  # from 0
    last_f: np.ndarray
    last_sight: Sight | None = None  # in a closed loop

    def fish(self, fishing: Fishing) -> tuple["RunForecast", Fished]:
        criteria = self.criteria
        year = self._year_of(fishing)
        stock = {
            name: self.batched.joined(getattr(step.year, name) for step in year.steps)
            for name in Year._fields
        }
        with np.errstate(divide="ignore", invalid="ignore"):
            # Where there was no last harvest, any catch is an infinite multiple of it.
            catch = np.where(criteria.harvest_unit > 0, year.harvest / criteria.harvest_unit, np.inf)
            f_ratio = np.where(year.f > 0, year.f / criteria.mfmt, 0.0)
        ssb_ratio = biomass_ratio(stock["ssb"], criteria.ssb_ref)
        msst_ratio = biomass_ratio(stock["ssb"], criteria.msst)
        fished = Fished(catch, year.f, f_ratio, ssb_ratio, msst_ratio, **stock)
        states = [step.state for step in year.steps]
        sight = self.batched.gathered([step.sight for step in year.steps])
        return replace(self, states=states, year=self.year + 1, last_f=year.f, last_sight=sight), fished

    def ssb_after(self, f: float, years: int) -> np.ndarray:
        """In the last of this many years at F."""
        states = self.states
        for first in range(0, years, MOST_YEARS):
            skipped = min(years - first, MOST_YEARS) - 1
            year = self.batched.step(states, self.year + first, np.full(self.batched.size, f), None, skipped)
            states = [step.state for step in year.steps]
        return self.batched.joined(step.year.ssb for step in year.steps)

    def _year_of(self, fishing: Fishing) -> TriedYear:
        criteria = self.criteria
        is_directed = np.array([not fleet.bycatch for fleet in self.batched.fleets], bool)
        match fishing.of:
            case "catch":
                solve = partial(self._taking, fishing.amount * criteria.harvest_unit)
                if any(fishing.shares):
                    return solve_efforts(solve, self.last_f, np.array(fishing.shares), is_directed)
                return solve(self.last_f)
            case "recent_catch":
                return self._taking(fishing.amount * criteria.recent_catch, self.last_f)
            case "f_current" | "mfmt":
                return self._at(fishing.amount * getattr(criteria, fishing.of))
            case "closed" if not is_directed.all():
                no_effort = np.zeros((self.batched.size, len(is_directed)))
                return self._at(np.zeros(self.batched.size), no_effort)
        return self._at(np.full(self.batched.size, fishing.amount, float))

    def _at(self, f: np.ndarray, effort: np.ndarray | None = None) -> TriedYear:
        return self.batched.step(self.states, self.year, f, effort)

    def _taking(self, harvest: np.ndarray, guess: np.ndarray, effort: np.ndarray | None = None) -> TriedYear:
        return solve_f(partial(self._at, effort=effort), harvest, guess, highest_f(self.criteria.mfmt))


@dataclass(frozen=True)
class _InOtherTerms:
    """A run whose F and biomass are given as another model measures them. Its ratios and catches stay."""

    run: "RunForecast | _InOtherTerms"
    f_scale: float
    ssb_scale: float

    @property
    def criteria(self) -> Criteria:
        own = self.run.criteria
        own = own._replace(f_current=own.f_current * self.f_scale, mfmt=own.mfmt * self.f_scale)
        of_biomass = ("ssb_ref", "msst", "ssb_current", "unfished_ssb")
        return own._replace(**{name: getattr(own, name) * self.ssb_scale for name in of_biomass})

    def ssb_after(self, f: float, years: int) -> np.ndarray:
        return self.run.ssb_after(f / self.f_scale, years) * self.ssb_scale

    def fish(self, fishing: Fishing) -> tuple["_InOtherTerms", Fished]:
        if fishing.of == "f":
            fishing = fishing._replace(amount=fishing.amount / self.f_scale)
        run, fished = self.run.fish(fishing)
        return replace(self, run=run), fished._replace(
            f=fished.f * self.f_scale, ssb=fished.ssb * self.ssb_scale
        )


def terms_of_catch(fishery: ManagedFishery, harvest: np.ndarray) -> dict[str, np.ndarray]:
    """The fields of `Criteria` on the catch. The data give it, unless the model must weigh counted fish.

    `harvest` is the model's own, [draw, year].
    """
    everywhere = np.ones(len(harvest))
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
    runs: tuple[RunForecast | _InOtherTerms, ...]
    last_ssb: np.ndarray  # [draw], in the year before
    weights: np.ndarray | None = None  # [draw], summing to 1; None if they are equal

    @classmethod
    def of(
        cls, problem: Problem, draws: AssessedDraws, chance: bool = True, trial: Trial | None = None
    ) -> "Forecast":
        """For the year after the data. Without `chance`, recruitment has no new shocks."""
        draws = draws if trial else draws.thinned(problem.config.stock.projection.draws)
        batched = BatchedDraws(problem, draws.thetas, problem.config.seed if chance else None, trial)
        last_ssb = batched.joined(start.ssb for start in batched.starts)
        known = {"generation_time": np.full(batched.size, np.nan), "ssb_current": last_ssb, **draws.estimates}
        for name in ("unfished_ssb", "recent_recruits", "recent_error"):
            known[name] = batched.joined(getattr(start, name) for start in batched.starts)
        harvest = batched.joined(start.harvest for start in batched.starts)
        known |= terms_of_catch(ManagedFishery.of(problem), harvest)
        criteria = Criteria(*(np.ravel(known[name]) for name in Criteria._fields))
        if errors := limit_errors(problem, draws.thetas):
            criteria = criteria._replace(
                mfmt=criteria.mfmt * errors.mfmt,
                ssb_ref=criteria.ssb_ref * errors.ssb_ref,
                msst=criteria.msst * errors.ssb_ref,
            )
        states = [start.state for start in batched.starts]
        run = RunForecast(batched, criteria, states, year=0, last_f=criteria.f_current)
        return cls(problem.config.stock.last_year + 1, (run,), last_ssb)

    @classmethod
    def pooled(cls, forecasts: Sequence["Forecast"], weights: Sequence[float]) -> "Forecast":
        """Joins single runs that have one year and one unit. A run's weight is shared among its draws."""
        sizes = [len(forecast.last_ssb) for forecast in forecasts]
        return cls(
            forecasts[0].year,
            tuple(run for forecast in forecasts for run in forecast.runs),
            np.concatenate([forecast.last_ssb for forecast in forecasts]),
            np.repeat(np.array(weights) / sum(weights) / sizes, sizes),
        )

    def in_other_terms(self, f_scale: float, ssb_scale: float) -> "Forecast":
        runs = tuple(_InOtherTerms(run, f_scale, ssb_scale) for run in self.runs)
        return replace(self, runs=runs, last_ssb=self.last_ssb * ssb_scale)

    @property
    def last_ssb_ratio(self) -> np.ndarray:
        return biomass_ratio(self.last_ssb, self.criteria.ssb_ref)

    @property
    def p_overfished(self) -> float:
        """At the end of the assessment."""
        return self.chance(biomass_ratio(self.criteria.ssb_current, self.criteria.msst) < 1)

    @cached_property
    def criteria(self) -> Criteria:
        return Criteria(*map(np.concatenate, zip(*(run.criteria for run in self.runs), strict=True)))

    def fish(self, fishing: Fishing) -> tuple["Forecast", Fished]:
        runs, by_run = zip(*on_all_cores(lambda run: run.fish(fishing), self.runs), strict=True)
        fished = Fished(*map(np.concatenate, zip(*by_run, strict=True)))
        return replace(self, year=self.year + 1, runs=runs, last_ssb=fished.ssb), fished

    def through(self, plan: Iterable[Fishing]) -> tuple["Forecast", list[Fished]]:
        forecast = self
        years = []
        for fishing in plan:
            forecast, fished = forecast.fish(fishing)
            years.append(fished)
        return forecast, years

    def ssb_ratio_after(self, f: float, years: int) -> np.ndarray:
        """In the last of this many years of advice at F. It is far quicker than fishing each of them."""
        if years < 1:
            return self.last_ssb_ratio
        ssb = np.concatenate([run.ssb_after(float(f), years) for run in self.runs])
        return biomass_ratio(ssb, self.criteria.ssb_ref)

    def quantile(self, values: np.ndarray, share: float) -> float:
        """Always one of the draws' own values, so that infinite ones do no harm."""
        if self.weights is None:
            return float(np.quantile(values, share, method="nearest"))
        return float(np.quantile(values, share, method="inverted_cdf", weights=self.weights))

    def median(self, values: np.ndarray) -> float:
        return self.quantile(values, 0.5)

    def reached(self, values: np.ndarray, chance: float) -> float:
        """The highest level that the values have at least this chance of reaching."""
        return -float(np.quantile(-values, chance, method="inverted_cdf", weights=self.weights))

    def mean(self, values: np.ndarray) -> float:
        return float(np.average(values, weights=self.weights))

    def chance(self, happens: np.ndarray) -> float:
        return self.mean(happens)

    def risks(self, fished: Fished) -> dict[str, float]:
        return {
            "p_overfishing": self.chance(fished.f_ratio > 1 + 1e-5),  # beyond the error in solving for F
            "p_overfished": self.chance(fished.msst_ratio < 1),
            "p_rebuilt": self.chance(fished.ssb_ratio >= 1),
        }
