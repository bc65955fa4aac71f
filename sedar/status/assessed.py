"""The status of the stock for one set of parameter values, and the means to work it out for many."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from sedar.biology.arrays import Array, jax, jnp
from sedar.config.stock import Stock
from sedar.inference.density import Arguments, Structure
from sedar.inference.problem import Problem
from sedar.models.protocol import PROFILE, Description, Process
from sedar.runtime.compiled import QUICKLY, batches, compiled, pruned
from sedar.runtime.threads import on_all_cores
from sedar.status.benchmarks import MSY, Benchmark, proxy_of, solve
from sedar.status.changes import Changes
from sedar.status.coming_years import Harvests, Plan, harvests
from sedar.status.criteria import biomass_ratio, criteria, f_ratio

T = TypeVar("T")
_BATCH = 25  # one size for every call, so one compilation
_LARGE_BATCH = 250
# The series that refits are compared on. The others, the SPRs above all, take longer than these.
_JUDGED = ("f", "f_ratio", "harvest")
PEELED = ("numbers", "recruits", "f", "total_biomass", "vulnerable_biomass", "ssb")


class Rules(NamedTuple):
    """The part of a stock's rules that is compiled in."""

    benchmarks: tuple[Benchmark, ...]
    proxy: Benchmark
    current_years: int
    f_years: int

    @classmethod
    def of(cls, stock: Stock, benchmarks: tuple[Benchmark, ...] = ()) -> "Rules":
        proxy, f_years = proxy_of(stock.management), min(stock.management.years_of_f, len(stock.years))
        return cls(benchmarks or (proxy,), proxy, stock.management.current_years, f_years)


class Levels(NamedTuple):
    """The part that is an argument."""

    msst_fraction: Any
    recruitment_sd: Any  # NaN: that of the fit
    changes: Changes = Changes()
    productivity: Any = 1.0  # of the future, as a share of the fit's

    @classmethod
    def of(cls, stock: Stock, changes: Changes | None = None) -> "Levels":
        cv = stock.projection.recruitment_cv
        return cls(
            stock.msst_fraction,
            math.nan if cv is None else math.sqrt(math.log1p(cv**2)),
            changes or Changes(),
        )

    @classmethod
    def of_benchmarks(cls, problem: Problem) -> "Levels":
        stock = problem.config.stock
        return cls.of(stock, Changes.of_benchmarks(stock, problem.setup.model.projected_fleets))

    def future_sd(self, process: Process) -> Array:
        stated = self.recruitment_sd if process.of_recruitment else math.nan
        return jnp.where(jnp.isnan(stated), process.sd, stated)


class Assessed(NamedTuple):
    description: Description
    benchmarks: dict[str, Array]
    estimates: dict[str, Array]
    trajectory: dict[str, Array]


def describe(structure: Structure, theta: Array, arguments: Arguments) -> Description:
    return structure.model.describe(structure.values(theta, arguments), arguments.data)


def assess(
    structure: Structure, rules: Rules, theta: Array, arguments: Arguments, levels: Levels
) -> Assessed:
    return _assess(describe(structure, theta, arguments), rules, levels)


def _assess(description: Description, rules: Rules, levels: Levels) -> Assessed:
    benchmarks = solve(levels.changes.outlook(description), rules.benchmarks)
    history = description.trajectory
    mfmt, ssb_ref = (benchmarks[name][rules.benchmarks.index(rules.proxy)] for name in ("f", "ssb"))
    estimates = description.estimates | criteria(
        history, mfmt, ssb_ref, levels.msst_fraction, rules.current_years, rules.f_years
    )
    trajectory = {name: series for name, series in history._asdict().items() if series is not None}
    ratios = {
        "f_ratio": f_ratio(history.f, mfmt),
        "msst_ratio": biomass_ratio(history.ssb, estimates["msst"]),
    }
    return Assessed(description, benchmarks, estimates, trajectory | ratios)


def assess_stocks(
    description: Description, rules: Rules, levels: Levels
) -> tuple[dict[str, Array], dict[str, Array]]:
    """Each of several stocks against its own limits: criteria [stock] and histories [stock, year]."""
    each = []
    for position, (history, _) in enumerate(description.stocks.values()):
        outlook = levels.changes.outlook(description, position)
        at_proxy = {name: values[0] for name, values in solve(outlook, (rules.proxy,)).items()}
        own = criteria(
            history, at_proxy["f"], at_proxy["ssb"], levels.msst_fraction, rules.current_years, rules.f_years
        )
        ratios = {
            "ssb": history.ssb,
            "f_ratio": f_ratio(history.f, own["mfmt"]),
            "msst_ratio": biomass_ratio(history.ssb, own["msst"]),
        }
        each.append((own | {"found": at_proxy["found"]}, ratios))
    return jax.tree.map(lambda *rows: jnp.stack(rows), *each) if each else ({}, {})


def fit_of(
    structure: Structure, theta: Array, arguments: Arguments
) -> tuple[dict[str, Array], dict[str, Array], Array]:
    """Predictions, the negative log-likelihood terms, and the objective."""
    prediction = structure.model.predict(structure.values(theta, arguments), arguments.data)
    terms = {
        name: -term for name, term in structure.log_likelihood(theta, arguments).items() if name != PROFILE
    }
    objective = sum(terms.values()) - structure.log_prior(theta, arguments, proper=False)
    return prediction._asdict(), terms, objective


class PointEstimates(NamedTuple):
    """What a refit is compared on. It takes a fraction of the time of a whole outcome to compile."""

    estimates: dict[str, Any]
    trajectory: dict[str, Any]
    fit: dict[str, Any]
    likelihood: dict[str, Any]
    harvests: Harvests | None = None  # if there was a plan


@compiled(static=3, **QUICKLY)
def _point_estimates(
    structure: Structure,
    rules: Rules,
    with_fit: bool,
    theta: Array,
    arguments: Arguments,
    levels: Levels,
    plan: Plan | None,
) -> PointEstimates:
    """With a plan, it also gives MSY and the plan's harvests."""
    description = describe(structure, theta, arguments)
    can_solve = plan is not None and MSY.kind in structure.model.benchmarks
    lacks_msy = can_solve and "msy" not in description.estimates
    if lacks_msy:
        rules = rules._replace(benchmarks=(*rules.benchmarks, MSY))
    _, benchmarks, estimates, trajectory = _assess(description, rules, levels)
    if lacks_msy:
        estimates["msy"] = benchmarks["harvest"][-1]
    sd = levels.future_sd(description.outlook.process)
    coming = None if plan is None else harvests(description, plan, sd, estimates["mfmt"])
    if not with_fit:
        return PointEstimates(estimates, _only(trajectory, _JUDGED), {}, {}, coming)
    fit, terms, estimates["objective"] = fit_of(structure, theta, arguments)
    return PointEstimates(estimates, _only(trajectory, (*_JUDGED, *PEELED)), fit, terms, coming)


def _only(series: dict[str, Array], names: tuple[str, ...]) -> dict[str, Array]:
    return {name: series[name] for name in names if name in series}


def point_estimates(problem: Problem, theta: np.ndarray, with_fit: bool = True) -> PointEstimates:
    return point_estimator(problem, with_fit)(theta)


def point_estimator(problem: Problem, with_fit: bool = True) -> Callable[..., PointEstimates]:
    """For many sets of values, since passing the settings takes longer than the sums do.

    Where sensitivity runs need an OFL, the function also takes a `Plan`, and so that compiles nothing more.
    """
    stock, padded = problem.config.stock, problem.posterior.padded
    unfished = jax.device_put(Plan.unfished(problem))
    settings = padded.arguments, jax.device_put(Levels.of_benchmarks(problem))
    rules = Rules.of(stock)
    function = _point_estimates.like(padded.structure, rules, with_fit, padded.filler, *settings, unfished)

    def estimate(theta: np.ndarray, plan: Plan | None = unfished) -> PointEstimates:
        return jax.tree.map(np.asarray, function(padded.widened(theta), *settings, plan))

    return estimate


@compiled(static=2)
def _estimates(
    structure: Structure, rules: Rules, arguments: Arguments, levels: Levels, thetas: Array
) -> dict[str, Array]:
    def one(theta: Array) -> dict[str, Array]:
        return assess(structure, rules, theta, arguments, levels).estimates

    return jax.lax.map(pruned(one), thetas)


def estimates_of(problem: Problem, thetas: np.ndarray) -> dict[str, np.ndarray]:
    """Each [draw]: the status criteria and the model's estimates, without the rest of an outcome."""
    padded = problem.posterior.padded
    levels = jax.device_put(Levels.of_benchmarks(problem))
    batch = partial(_estimates, padded.structure, Rules.of(problem.config.stock), padded.arguments, levels)
    return {
        name: np.asarray(own) for name, own in over_draws(batch, padded.widened(thetas), _LARGE_BATCH).items()
    }


def over_draws(function: Callable[[np.ndarray], T], thetas: np.ndarray, size: int = _BATCH) -> T:
    """Maps a function of a batch of values."""
    wholes: list[T] = []  # The first batch to be done shows their shapes.

    def fill(rows: np.ndarray) -> None:
        found = jax.tree.map(np.asarray, function(thetas[rows]))
        if not wholes:
            wholes.append(jax.tree.map(lambda own: np.empty((len(thetas), *own.shape[1:]), own.dtype), found))
        for whole, own in zip(jax.tree.leaves(wholes[0]), jax.tree.leaves(found), strict=True):
            whole[rows] = own

    on_all_cores(fill, list(batches(len(thetas), size)))
    return wholes[0]
