"""What a verdict is judged on, gathered alike from a full run, from one of its stocks and from a refit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from sedar.diagnostics.information import Information, Ratios, information, without_observations
from sedar.diagnostics.moved_bounds import Effect, Estimates, Fitted, effect_of_moving
from sedar.inference import laplace
from sedar.inference.convergence import SampleCheck
from sedar.inference.optimiser import Mode
from sedar.inference.prior_draws import PriorDraws
from sedar.inference.problem import Problem
from sedar.status.assessed import PointEstimates, point_estimates, point_estimator
from sedar.status.fit import Draws, Fit
from sedar.status.outcomes import Outcome
from sedar.status.structural_error import LimitErrors

_REFIT_DRAWS = 60


@dataclass(frozen=True)
class Evidence:
    problem: Problem
    mode: Mode
    theta: np.ndarray  # [draw, free]
    draws: Mapping[str, np.ndarray]  # of the estimates, each [draw]
    centre: Mapping[str, float]  # their medians, or their values at the mode if nothing was sampled
    harvest: np.ndarray  # [year], of the whole and at the mode
    sample: SampleCheck | None  # None if nothing was sampled
    information: Information | None  # how far the data move this stock's status; None if that is unknown
    estimates_at: Callable[[np.ndarray], Estimates]  # for values [point, free]
    residuals: Callable[[], np.ndarray]  # [series, year], at the mode
    errors: LimitErrors | None = None  # structural ones. Only `chances` includes them
    _moved: dict[tuple[int, int], Effect] = field(default_factory=dict, init=False)

    @property
    def sampled(self) -> bool:
        return self.sample is not None

    @property
    def fitted(self) -> Fitted:
        return Fitted(self.problem, self.mode, self.theta, self.draws, self.sampled, self.estimates_at)

    @property
    def chances(self) -> tuple[float, float]:
        """The probabilities that the stock is overfished, and of overfishing."""
        draws = self.errors.on_ratios(self.draws) if self.errors else self.draws
        return float((draws["msst_ratio"] < 1).mean()), float((draws["f_ratio"] > 1).mean())

    @property
    def has_spread(self) -> bool:
        return self.sampled or bool(np.ptp(self.theta, axis=0).any())

    def effect_of_moving(self, position: int, side: int) -> Effect:
        """Of one bound. It takes refits, which are made only once."""
        if (position, side) not in self._moved:
            self._moved[position, side] = effect_of_moving(self.fitted, position, side)
        return self._moved[position, side]

    def fixed_value(self, name: str) -> float | None:
        """None if the parameter is estimated, or if the model does not have it."""
        fixed = {prior.parameter.name: prior.centre for prior in self.problem.priors if not prior.free}
        return fixed.get(name)

    @property
    def estimates_steepness(self) -> bool:
        fixed = [prior.parameter for prior in self.problem.priors if not prior.free]
        return not any(parameter.role in ("steepness", "alpha_minus_1") for parameter in fixed)


class Checks(NamedTuple):
    """The results of the diagnostics. The tables have the same columns as those of a `Result`."""

    modes: pd.DataFrame
    series: pd.DataFrame
    mohn: pd.DataFrame
    profiles: pd.DataFrame
    failed_peels: float  # their share
    foresight: list[str]  # what carries later years into the peels


def of_run(fit: Fit, draws: Draws, prior: PriorDraws) -> list[Evidence]:
    """For the whole, and then for each stock if there are several."""
    problem = fit.problem
    found = information(problem, prior, draws.flat, lambda thetas: _ratios(problem, fit.outcomes.of(thetas)))

    def evidence(position: int, estimates_of: Callable[[Outcome], dict[str, np.ndarray]]) -> Evidence:
        by_draw = estimates_of(draws.outcome)
        mode = estimates_of(fit.at_mode)
        return Evidence(
            problem=problem,
            mode=fit.search.best,
            theta=draws.flat,
            draws=by_draw,
            centre={name: float(np.median(by_draw[name]) if draws.check else mode[name]) for name in by_draw},
            harvest=_harvest(fit.at_mode),
            sample=draws.check,
            information=found and found._replace(distance=found.distance[position]),
            estimates_at=lambda thetas: estimates_of(fit.outcomes.of(thetas)),
            residuals=lambda: fit.at_mode.fit["residual"],
            errors=draws.errors,
        )

    def of_whole(outcome: Outcome) -> dict[str, np.ndarray]:
        rules = fit.outcomes.rules
        spr = outcome.benchmarks["spr"][..., rules.benchmarks.index(rules.proxy)]
        return _estimates(problem, outcome) | {"spr_at_mfmt": spr}

    stocks = range(len(problem.setup.stocks))
    return [
        evidence(0, of_whole),
        *(evidence(1 + stock, partial(_of_stock, stock=stock)) for stock in stocks),
    ]


class _Points:
    """One problem's point estimates, each worked out only once."""

    def __init__(self, problem: Problem) -> None:
        with_fit = problem.setup.inference.fault is not None
        estimator = cache(partial(point_estimator, problem, with_fit))
        self.problem = problem
        self._at = cache(lambda theta: estimator()(np.frombuffer(theta)))

    def at(self, theta: np.ndarray) -> PointEstimates:
        return self._at(theta.tobytes())

    def estimates(self, thetas: np.ndarray) -> dict[str, np.ndarray]:
        points = [_estimates(self.problem, self.at(theta)) for theta in thetas]
        return {name: np.array([point[name] for point in points]) for name in points[0]}

    def ratios(self, thetas: np.ndarray) -> np.ndarray:
        return _tested(self.estimates(thetas))[:, None]

    def residuals(self, thetas: np.ndarray) -> np.ndarray:
        return np.array([self.at(theta).fit["residual"] for theta in thetas])


class PriorStatus(NamedTuple):
    """What a run's priors and catch give, for the refits that only leave out some of its indices."""

    draws: PriorDraws
    ratios: Ratios

    @classmethod
    def of(cls, problem: Problem, draws: PriorDraws) -> "PriorStatus":
        return cls(draws, _Points(problem).ratios)


def of_refit(problem: Problem, mode: Mode, prior: PriorStatus | None) -> Evidence:
    """It rests on a few Laplace draws. `prior` is the base run's, if it has the same priors and catch."""
    points = _Points(problem)
    theta = laplace.draws(problem, mode, _REFIT_DRAWS, points.residuals)
    centre = {name: float(values[0]) for name, values in points.estimates(mode.theta[None]).items()}
    prior = prior or PriorStatus(without_observations(problem), points.ratios)
    found = information(problem, prior.draws, theta, points.ratios, prior.ratios)
    return Evidence(
        problem=problem,
        mode=mode,
        theta=theta,
        draws=points.estimates(theta),
        centre=centre,
        harvest=_harvest(points.at(mode.theta)),
        sample=None,
        information=found and found._replace(distance=found.distance[0]),
        estimates_at=points.estimates,
        residuals=cache(lambda: point_estimates(problem, mode.theta).fit["residual"]),
    )


def _estimates(problem: Problem, outcome: Outcome | PointEstimates) -> dict[str, np.ndarray]:
    estimates = {**outcome.estimates, "peak_f_ratio": outcome.trajectory["f_ratio"].max(axis=-1)}
    if problem.setup.verdict.ssb_is_depletion:
        estimates["depletion"] = estimates["ssb_current"]
    return estimates


def _harvest(outcome: Outcome | PointEstimates) -> np.ndarray:
    """Zeros for a model that has none."""
    return outcome.trajectory.get("harvest", np.zeros_like(outcome.trajectory["f"]))


def _of_stock(outcome: Outcome, stock: int) -> dict[str, np.ndarray]:
    estimates = {name: values[..., stock] for name, values in outcome.stock_estimates.items()}
    return estimates | {"peak_f_ratio": outcome.stock_trajectory["f_ratio"][..., stock, :].max(axis=-1)}


def _tested(estimates: Estimates) -> np.ndarray:
    """The ratios that the data must bear on, [draw, ratio]. A closed fishery is tested on its peak F."""
    f_ratio = np.where(estimates["f_current"] > 0, estimates["f_ratio"], estimates["peak_f_ratio"])
    return np.column_stack([estimates["msst_ratio"], f_ratio])


def _ratios(problem: Problem, outcome: Outcome) -> np.ndarray:
    """[draw, stock, ratio], the whole first."""
    stocks = [_of_stock(outcome, stock) for stock in range(len(problem.setup.stocks))]
    return np.stack([_tested(part) for part in (_estimates(problem, outcome), *stocks)], axis=1)
