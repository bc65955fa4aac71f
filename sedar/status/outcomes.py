"""Everything that follows from one set of parameter values, computed for many sets at once."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp
from sedar.inference.density import Arguments, Structure
from sedar.inference.problem import Problem
from sedar.models.protocol import Description
from sedar.runtime.compiled import compiled
from sedar.status.assessed import Levels, Rules, assess, assess_stocks, fit_of, over_draws
from sedar.status.benchmarks import MSY, benchmarks_for

_CURVE_POINTS = 31


class Outcome(NamedTuple):
    """Named arrays. For many draws, each gains a first axis."""

    estimates: dict[str, Any]
    trajectory: dict[str, Any]  # [year]
    benchmarks: dict[str, Any]  # [benchmark]
    equilibrium: dict[str, Any]  # [point] on a grid of F
    stock_recruit: dict[str, Any]  # [point]
    at_age: dict[str, Any]  # [age]
    selectivity: dict[str, Any]  # [age]
    fleet_f: dict[str, Any]  # [year]
    stock_estimates: dict[str, Any]  # [stock]
    stock_trajectory: dict[str, Any]  # [stock, year]
    fit: dict[str, Any]  # [series, year]
    likelihood: dict[str, Any]  # negative log terms
    by_age: dict[str, Any]  # [year, age]; kept only on request, for its size


@compiled(static=3)
def _outcomes(
    structure: Structure,
    rules: Rules,
    has_scale: bool,
    arguments: Arguments,
    levels: Levels,
    largest_f: float,
    thetas: Array,
) -> Outcome:
    grid = jnp.linspace(0, 1, _CURVE_POINTS)

    def one(theta: Array) -> Outcome:
        description, benchmarks, estimates, trajectory = assess(structure, rules, theta, arguments, levels)
        fit, likelihood, objective = fit_of(structure, theta, arguments)
        curves = jax.vmap(levels.changes.outlook(description).equilibrium)(grid * largest_f)
        spawners, recruits = description.outlook.recruits_from(
            grid**2 * jnp.maximum(1.0, trajectory["ssb"].max() / curves.ssb[0])
        )
        at_msy = {"f_msy": benchmarks["f"][rules.benchmarks.index(MSY)]} if MSY in rules.benchmarks else {}
        if at_msy and has_scale:
            at_msy["msy"] = benchmarks["harvest"][rules.benchmarks.index(MSY)]
        stock_estimates, stock_trajectory = assess_stocks(description, rules, levels)
        by_age = {"numbers": description.numbers_at_age, "f": description.f_at_age, **description.by_sex}
        return Outcome(
            estimates={"objective": objective} | at_msy | estimates,
            trajectory=trajectory | _more_series(description, has_scale),
            benchmarks=benchmarks,
            equilibrium={"f": grid * largest_f, **curves._asdict()},
            stock_recruit={"ssb": spawners, "recruits": recruits},
            at_age=dict(description.at_age),
            selectivity=dict(description.selectivity),
            fleet_f=dict(description.fleet_f),
            stock_estimates=stock_estimates,
            stock_trajectory=stock_trajectory,
            fit=fit,
            likelihood=likelihood,
            by_age={name: table for name, table in by_age.items() if table is not None},
        )

    # One at a time, since the histories of a whole batch would outgrow the processor's cache.
    return jax.lax.map(one, thetas)


def _more_series(description: Description, has_scale: bool) -> dict[str, Array]:
    history, series = description.trajectory, {}
    if has_scale and history.harvest is not None and history.vulnerable_biomass is not None:
        series["harvest_rate"] = history.harvest / (history.vulnerable_biomass + 1e-100)
    if description.recruitment_deviations is not None:
        series["recruitment_deviations"] = description.recruitment_deviations
    return series


class Outcomes:
    """Evaluates outcomes for one problem. The equilibrium curves span a range of F that suits its mode."""

    def __init__(self, problem: Problem, mode: np.ndarray) -> None:
        self.problem, self.largest_f = problem, 1.0
        self.rules = _rules_of(problem)
        estimates = self.at(mode).estimates
        mfmt, current, at_msy = (float(estimates.get(name, 0.0)) for name in ("mfmt", "f_current", "f_msy"))
        self.largest_f = max(4 * mfmt, 1.5 * current, min(2 * at_msy, 8 * mfmt))

    def at(self, theta: np.ndarray) -> Outcome:
        """For one set of values."""
        return jax.tree.map(lambda array: array[0], self.of(theta[None], by_age=True))

    def of(self, thetas: np.ndarray, by_age: bool = False) -> Outcome:
        """For values [draw, free]."""
        batch = _of_batch(self.problem, self.largest_f)
        return over_draws(
            batch if by_age else lambda own: batch(own)._replace(by_age={}),
            self.problem.posterior.padded.widened(thetas),
        )


def compile_ahead(problem: Problem) -> None:
    """What `Outcomes` will need, which does not depend on the mode."""
    over_draws(_of_batch(problem, 1.0), problem.posterior.padded.filler[None])


def _rules_of(problem: Problem) -> Rules:
    stock = problem.config.stock
    return Rules.of(stock, benchmarks_for(stock.management, problem.setup.model.benchmarks))


def _of_batch(problem: Problem, largest_f: float) -> Callable[[np.ndarray], Outcome]:
    padded = problem.posterior.padded
    settings = padded.arguments, Levels.of_benchmarks(problem), largest_f
    return partial(_outcomes, padded.structure, _rules_of(problem), problem.setup.has_scale, *settings)
