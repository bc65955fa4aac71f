"""A run's draws as true stocks, and the data that they would give."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sedar.advice.alternatives import under_rules
from sedar.advice.batches import Trial
from sedar.advice.forecast import Fished, Fishing, Forecast, RunForecast
from sedar.advice.stepping import Watch
from sedar.advice.watching import Watched
from sedar.config.rule import Evaluation, Rule
from sedar.ensemble.stored_runs import checked_draws
from sedar.errors import SedarError
from sedar.inference.problem import Problem
from sedar.pipeline.stored_inputs import stored_inputs
from sedar.results.ensemble import MEMBERS
from sedar.results.result import Result
from sedar.status.fit import AssessedDraws

_USUAL_LENGTH_CV = 0.1  # at age
_YEARS_OF_ERROR = 5  # the last with an index, whose SD goes on
_MOST_RHO = 0.9


class Conditions(NamedTuple):
    """Of a robustness trial."""

    words: str
    productivity: float = 1.0
    creep: float = 0.0  # in log catchability, each year
    power: float = 1.0  # of abundance, which the index follows
    overage: float = 1.0  # the mean catch over the advice


TRIALS = {
    "base": Conditions("The stock, its index and its catch go on as in the fit"),
    "poor_recruitment": Conditions("Recruitment, or productivity, is 30% lower", productivity=0.7),
    "creep": Conditions("Catchability rises by 2% a year, and nobody knows", creep=0.02),
    "hyperstable_index": Conditions("The index follows the square root of abundance", power=0.5),
    "catch_over_limit": Conditions("The catch is 20% over the advice", overage=1.2),
}


def true_stocks(
    result: Result, count: int, overrides: Sequence[str]
) -> Iterator[tuple[Problem, AssessedDraws]]:
    """Evenly spaced draws of the run or, by their weights, of an ensemble's members with a scale.

    A draw is the truth here, and so its limits have no structural error.
    """
    assert result.folder
    if not (result.sampled or result.run.real_draws):
        raise SedarError(
            f"{result.folder} stores no draws. Make a run that does: python -m sedar rerun {result.folder}"
        )
    runs: dict[Path, tuple[Result, float]] = {result.folder: (result, 1.0)}
    if ensemble := result.run.ensemble:
        fitted = [own for own in ensemble.members if own.name in result.members]
        scaled = [own for own in fitted if result.members[own.name].facts.fits_catch] or fitted
        chosen = [own for own in fitted if own.advice_weight] or scaled
        runs = {result.folder / MEMBERS / own.name: (result.members[own.name], own.weight) for own in chosen}
    total = sum(weight for _, weight in runs.values())
    for folder, (run, weight) in runs.items():
        problem = Problem.of(*stored_inputs(folder, []))
        draws = checked_draws(problem, run)
        size = min(len(own.draws["posterior"]["f_ratio"].to_numpy().ravel()) for own, _ in runs.values())
        draws = draws.thinned(max(round(min(count, size) * weight / total), 1))
        yield under_rules(problem, draws, [*overrides, "stock.management.structural_error=false"])


@dataclass(frozen=True)
class Observed:
    """Each [draw]."""

    index: np.ndarray
    mean_length: np.ndarray


@dataclass(frozen=True)
class OperatingModel:
    """All rules meet the same random numbers. Years count from 0, the first after the data."""

    problem: Problem
    start: RunForecast
    past: Watch
    conditions: Conditions
    index_errors: np.ndarray  # [year, draw], of the logarithm
    length_errors: np.ndarray  # [year, draw], likewise, beginning with the years of the data
    catch_factors: np.ndarray  # [year, draw]
    lc: float | None

    @classmethod
    def of(
        cls,
        problem: Problem,
        draws: AssessedDraws,
        rule: Rule,
        settings: Evaluation,
        conditions: Conditions,
        years: int,
    ) -> "OperatingModel":
        """`rule` names the index, and any length at first capture."""
        config = problem.config
        (name,) = rule.index
        series = config.data.series[name]
        length_cv = config.stock.at_length.cv or _USUAL_LENGTH_CV
        watched = Watched(name, series.units == "weight", series.timing, rule.lc, length_cv)
        (start,) = Forecast.of(problem, draws, trial=Trial(watched, conditions.productivity)).runs
        assert isinstance(start, RunForecast)
        past = start.batched.gathered([own.watch for own in start.batched.starts])
        size = len(draws.thetas)
        random = np.random.default_rng([config.seed, 11])
        of_index, of_catch = random.standard_normal((2, years, size))
        of_length = random.standard_normal((len(config.stock.years) + years, size))
        used = problem.setup.data.observations.used[problem.setup.model.series.index(name)]
        index_errors = _index_errors(
            past, used, name in problem.setup.series.normal, settings.index_cv, of_index
        )
        catch_sd = _log_sd(settings.catch_cv)
        catch_factors = conditions.overage * np.exp(catch_sd * of_catch - catch_sd**2 / 2)
        lc = rule.lc or (
            float(np.median(past.lc)) if np.isfinite(past.lc).all() else _length_at_maturity(problem)
        )
        return cls(
            problem,
            start,
            past,
            conditions,
            index_errors,
            _log_sd(settings.length_cv) * of_length,
            catch_factors,
            lc,
        )

    def fish(self, stock: RunForecast, fishing: Fishing) -> tuple[RunForecast, Fished, Observed]:
        year = stock.year
        stock, fished = stock.fish(fishing)
        assert stock.last_sight
        # index = the last fitted one × (abundance / the last abundance)^power × exp(creep × years + error)
        change = np.maximum(stock.last_sight.abundance / self.past.sight.abundance[:, -1], 0.0)
        logs = self.conditions.creep * (year + 1) + self.index_errors[year]
        index = self.past.fit.expected[:, -1] * change**self.conditions.power * np.exp(logs)
        length = self._mean_length(stock.last_sight.mean_length, fished.f)
        return (
            stock,
            fished,
            Observed(index, length * np.exp(self.length_errors[self.past.f.shape[1] + year])),
        )

    @property
    def past_lengths(self) -> np.ndarray:
        """[draw, year]"""
        lengths = self._mean_length(self.past.sight.mean_length, self.past.f)
        return lengths * np.exp(self.length_errors[: lengths.shape[1]].T)

    def _mean_length(self, by_age: np.ndarray, f: np.ndarray) -> np.ndarray:
        stock = self.problem.config.stock
        if np.isfinite(self.past.lc).all() or not (stock.growth and stock.M and self.lc):
            return by_age
        # With no ages, Beverton and Holt's equilibrium:  mean length = (K L∞ + Z Lc) / (K + Z)
        z = stock.M + f
        return (stock.growth.k * stock.growth.linf + z * self.lc) / (stock.growth.k + z)


def _log_sd(cv: float) -> float:
    return float(np.sqrt(np.log1p(cv**2)))


def _length_at_maturity(problem: Problem) -> float | None:
    stock = problem.config.stock
    age = stock.first_caught.age or (stock.maturity and stock.maturity.age_at_50_percent)
    return stock.first_caught.length or (stock.growth.length_at(age) if stock.growth and age else None)


def _index_errors(
    past: Watch, used: np.ndarray, is_normal: bool, cv: float | None, normals: np.ndarray
) -> np.ndarray:
    """[year, draw]: an AR(1) process, with the last years' SD and the residuals' autocorrelation."""
    fit = past.fit
    sds = (fit.sd / fit.expected if is_normal else fit.sd)[:, used][:, -_YEARS_OF_ERROR:]
    sd = sds.mean(axis=1) if cv is None else _log_sd(cv)
    residuals = np.asarray(fit.residual)  # They are 0 in a year with no index.
    # rho = Σ residual[t] residual[t - 1] / Σ residual²
    rho = (residuals[:, 1:] * residuals[:, :-1]).sum(axis=1) / ((residuals**2).sum(axis=1) + 1e-100)
    rho = rho.clip(0.0, _MOST_RHO)
    errors = [residuals[:, -1]]
    for normal in normals:
        errors.append(rho * errors[-1] + np.sqrt(1 - rho**2) * normal)
    return np.array(errors[1:]) * np.asarray(sd)
