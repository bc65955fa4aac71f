"""Everything that follows from one set of parameter values, computed for many sets at once."""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from sedar.advice.benchmarks import MSY, Benchmark, benchmarks_for, proxy_of, solve
from sedar.advice.projections import Future, Scenario, project_scenarios, scenarios_for
from sedar.advice.status import criteria
from sedar.config.schema import Config
from sedar.inference.laplace import Laplace
from sedar.inference.link import Link
from sedar.inference.posterior import Arguments, Posterior, Structure
from sedar.inference.runtime import cores
from sedar.quantities import QUANTITIES

_BATCH = 25  # one size for every call, so one compilation
_CURVE_POINTS = 41


class Outcome(NamedTuple):
    """Named arrays. For many draws, each gains a first axis."""

    estimates: dict[str, Any]
    trajectory: dict[str, Any]  # [year]
    benchmarks: dict[str, Any]  # [benchmark]
    projections: dict[str, Any]  # [scenario, year]
    equilibrium: dict[str, Any]  # [point] on a grid of F
    stock_recruit: dict[str, Any]  # [point]
    at_age: dict[str, Any]  # [age]
    selectivity: dict[str, Any]  # [age]
    fit: dict[str, Any]  # [series, year]
    likelihood: dict[str, Any]  # negative log terms


class Plan(NamedTuple):
    benchmarks: tuple[Benchmark, ...]
    proxy: int  # its position among them
    current_years: int
    scenarios: tuple[Scenario, ...]


class Levels(NamedTuple):
    msst_fraction: Any
    recruitment_sd: Any  # NaN: that of the fit
    largest_f: Any  # of the equilibrium curves


def _outcome(
    structure: Structure, plan: Plan, theta: Array, shocks: Array, arguments: Arguments, levels: Levels
) -> Outcome:
    values = structure.values(theta, arguments)
    description = structure.model.describe(values, arguments.data)
    outlook, trajectory = description.outlook, description.trajectory
    benchmarks = solve(outlook, plan.benchmarks)
    mfmt, ssb_ref = benchmarks["f"][plan.proxy], benchmarks["ssb"][plan.proxy]
    likelihood = {name: -term for name, term in structure.log_likelihood(theta, arguments).items()}
    estimates = {
        "objective": sum(likelihood.values()) - structure.log_prior(theta, arguments, proper=False),
        "f_msy": benchmarks["f"][plan.benchmarks.index(MSY)],
        **description.estimates,
        **criteria(trajectory, mfmt, ssb_ref, levels.msst_fraction, plan.current_years),
    }
    ratios = {"f_ratio": trajectory.f / mfmt, "msst_ratio": trajectory.ssb / estimates["msst"]}
    sd = jnp.where(jnp.isnan(levels.recruitment_sd), outlook.process.sd, levels.recruitment_sd)
    grid = jnp.linspace(0, 1, _CURVE_POINTS)
    spawners, recruits = outlook.recruits_from(
        grid**2 * jnp.maximum(1.0, trajectory.ssb.max() / outlook.equilibrium(0.0).ssb)
    )
    prediction = structure.model.predict(values, arguments.data)
    return Outcome(
        estimates=estimates,
        trajectory={name: series for name, series in trajectory._asdict().items() if series is not None}
        | ratios,
        benchmarks=benchmarks,
        projections=project_scenarios(outlook, plan.scenarios, estimates, Future(shocks, sd)),
        equilibrium={
            "f": grid * levels.largest_f,
            **jax.vmap(outlook.equilibrium)(grid * levels.largest_f)._asdict(),
        },
        stock_recruit={"ssb": spawners, "recruits": recruits},
        at_age=description.at_age,
        selectivity=description.selectivity,
        fit={"expected": prediction.expected, "sd": prediction.sd, "residual": prediction.residual},
        likelihood=likelihood,
    )


@partial(jax.jit, static_argnums=(0, 1))
def _batch(
    structure: Structure, plan: Plan, thetas: Array, shocks: Array, arguments: Arguments, levels: Levels
) -> Outcome:
    return jax.vmap(lambda theta, shock: _outcome(structure, plan, theta, shock, arguments, levels))(
        thetas, shocks
    )


class Outcomes:
    """Evaluates outcomes for one posterior under one stock's rules."""

    def __init__(self, posterior: Posterior, config: Config, mode: np.ndarray) -> None:
        stock, seed = config.stock, config.seed
        benchmarks, cv = benchmarks_for(stock.management), stock.projection.recruitment_cv
        proxy = benchmarks.index(proxy_of(stock.management))
        self.plan = Plan(benchmarks, proxy, stock.management.current_years, scenarios_for(config))
        self.posterior, self.seed, self.horizon = posterior, seed, len(stock.projection_years)
        self.levels = Levels(
            stock.msst_fraction, math.nan if cv is None else math.sqrt(math.log1p(cv**2)), 1.0
        )
        estimates = self.at(mode).estimates
        reach = max(
            4 * estimates["mfmt"],
            1.5 * estimates["f_current"],
            min(2 * estimates["f_msy"], 8 * estimates["mfmt"]),
        )
        self.levels = self.levels._replace(largest_f=float(reach))

    def at(self, theta: np.ndarray) -> Outcome:
        """For one set of values, with no chance in future recruitment."""
        return jax.tree.map(lambda array: array[0], self.of(theta[None], chance=False))

    def of(self, thetas: np.ndarray, chance: bool = True) -> Outcome:
        """For values [draw, free]."""
        shocks = np.random.default_rng([self.seed, 3]).standard_normal((len(thetas), self.horizon)) * chance
        rows = np.minimum(np.arange(-(-len(thetas) // _BATCH) * _BATCH), len(thetas) - 1).reshape(-1, _BATCH)
        structure, arguments = self.posterior.structure, jax.device_put(self.posterior.arguments)

        def one_batch(own: np.ndarray) -> Outcome:
            return jax.tree.map(
                np.asarray, _batch(structure, self.plan, thetas[own], shocks[own], arguments, self.levels)
            )

        with ThreadPoolExecutor(cores()) as pool:
            batches = list(pool.map(one_batch, rows))
        return jax.tree.map(lambda *arrays: np.concatenate(arrays)[: len(thetas)], *batches)

    def around(self, mode: np.ndarray, laplace: Laplace, ceilings: dict[str, float]) -> Outcome:
        """Laplace draws. Only the projections have chance of their own to add to the parameters'."""
        centre = self.of(np.tile(mode, (len(laplace.scores), 1)))
        probes = self.of(np.vstack([mode, laplace.probes]), chance=False)

        def draws(path: tuple[Any, ...], at_mode: np.ndarray, at_probes: np.ndarray) -> np.ndarray:
            group, name = path[0].name, path[1].key
            quantity = QUANTITIES.get(group) or QUANTITIES.get(name)
            upper = ceilings.get(name, quantity.upper if quantity else math.inf)
            link = Link(
                np.where(at_probes[0] >= 0, 0.0, -math.inf), np.where(at_probes[0] <= upper, upper, math.inf)
            )
            return laplace.draws(at_mode, at_probes[1:], link)

        return jax.tree_util.tree_map_with_path(draws, centre, probes)
