"""Summarises draws as the result's long tables."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from sedar.advice.run_advice import Advised
from sedar.inference.summaries import storable, summarise
from sedar.inputs.annual import PublishedPoint
from sedar.inputs.catch import CatchPoint
from sedar.inputs.removals import Removals
from sedar.pipeline.review import Review
from sedar.results.result import Tables
from sedar.standards.quantities import QUANTITIES
from sedar.status.fit import Draws, Fit
from sedar.status.structural_error import own_ratios

_CHAIN_COLUMNS = ["rhat", "ess_bulk", "ess_tail", "mcse"]
_DRAWS_BY_AGE = 500  # evenly spaced; all of them would take hundreds of megabytes


def tabulate(fit: Fit, draws: Draws, review: Review, advised: Advised) -> Tables:
    stock = fit.problem.config.stock
    dataset = fit.problem.dataset
    rates = fit.outcomes.rules.benchmarks
    mode = fit.at_mode._replace(estimates=fit.at_mode.estimates | own_ratios(fit.at_mode.estimates))
    outcome = draws.widened

    def summary(group: str, **axes: Sequence[Any]) -> pd.DataFrame:
        return _summary(getattr(mode, group), getattr(outcome, group), draws, **axes)

    estimates = summary("estimates").sort_values("name", key=lambda names: names.map(list(QUANTITIES).index))
    if draws.check is None:  # The objective is at its minimum, and draws around it say nothing of it.
        spread = ["mean", "sd", "lower", "q25", "q75", "upper"]
        estimates.loc[estimates["name"] == "objective", spread] = np.nan
    estimates["infinite_draws"] = [int(np.isinf(outcome.estimates[name]).sum()) for name in estimates["name"]]
    terms = sorted(mode.likelihood, key=lambda name: (*fit.problem.setup.model.series, name).index(name))
    benchmarks = summary("benchmarks", benchmark=[benchmark.name for benchmark in rates])
    benchmarks["label"] = benchmarks["benchmark"].map({b.name: b.label for b in rates})
    stocks = list(fit.problem.setup.stocks)
    by_stock = summary("stock_estimates", stock=stocks)
    by_stock["p_above_1"] = [
        p for values in outcome.stock_estimates.values() for p in (values > 1).mean(axis=0)
    ]
    parameters = _parameters(fit, draws)
    tables = Tables(
        estimates=_with_chain_statistics(estimates, estimates["name"].str.removeprefix("own_"), draws),
        parameters=parameters.assign(not_updated=parameters["name"].isin(review.not_updated)),
        prior_densities=_prior_densities(fit, draws),
        trajectories=summary("trajectory", year=stock.years),
        benchmarks=benchmarks,
        projections=advised.projections,
        decisions=advised.decisions,
        equilibrium=summary("equilibrium", f=mode.equilibrium["f"]),
        stock_recruit=pd.DataFrame(mode.stock_recruit),
        at_age=summary("at_age", age=stock.ages),
        selectivity=summary("selectivity", age=stock.ages),
        fleet_f=summary("fleet_f", year=stock.years),
        stock_estimates=by_stock,
        stock_trajectories=summary("stock_trajectory", stock=stocks, year=stock.years),
        standardised=pd.DataFrame(dataset.standardised, columns=["index", "year", "value", "cv"]),
        fits=_fits(fit, draws),
        **_by_age(fit, draws),
        likelihood=pd.DataFrame({"name": terms, "mode": [float(mode.likelihood[name]) for name in terms]}),
        **review.tables,
        catch=pd.DataFrame(dataset.catch, columns=CatchPoint._fields).astype({"cv": float}),
        removals=_removals(dataset.removals),
        published=pd.DataFrame(dataset.published, columns=PublishedPoint._fields),
    )
    return Tables(**{name: storable(table) for name, table in tables.by_name().items()})


def _removals(removals: Removals) -> pd.DataFrame:
    rows = [
        (row.fleet, row.year, str(row.fate), row.amount.value, str(row.amount.unit), row.cv, row.note)
        for row in removals
    ]
    columns = ["fleet", "year", "fate", "amount", "unit", "cv", "note"]
    return pd.DataFrame(rows, columns=columns).astype({"cv": float})


def _summary(
    mode: dict[str, Any], drawn: dict[str, Any], draws: Draws, **axes: Sequence[Any]
) -> pd.DataFrame:
    """Where nothing was sampled, the mode is the estimate, and stands in the median's place."""
    table = summarise(mode, drawn, draws.has_spread, **axes)
    return table if draws.check else table.assign(median=table["mode"])


def _with_chain_statistics(table: pd.DataFrame, names: Sequence[str], draws: Draws) -> pd.DataFrame:
    statistics = draws.check.statistics if draws.check else pd.DataFrame(columns=_CHAIN_COLUMNS, dtype=float)
    table[_CHAIN_COLUMNS] = statistics.reindex(names)[_CHAIN_COLUMNS].to_numpy()
    return table


def _parameters(fit: Fit, draws: Draws) -> pd.DataFrame:
    posterior = fit.problem.posterior
    best = fit.search.best
    columns = dict(zip(posterior.names, draws.flat.T, strict=True))
    table = _summary(dict(zip(posterior.names, best.theta, strict=True)), columns, draws)
    table = _with_chain_statistics(table, posterior.names, draws).assign(bound=best.bound).set_index("name")
    rows = []
    for prior in fit.problem.priors:
        parameter = prior.parameter
        described = {
            "name": parameter.name,
            "label": parameter.label,
            "family": prior.family,
            "centre": prior.centre,
            "spread": prior.spread,
            "lower_bound": prior.lower,
            "upper_bound": prior.upper,
            "correlated_with": prior.correlated_with or "",
            "correlation": prior.correlation,
            "is_date": parameter.role == "change",
        }
        if not prior.free:
            rows.append(described | {"year": np.nan, "mode": prior.centre, "bound": 0})
            continue
        years: Sequence[float] = parameter.years or [np.nan]
        for year in years:
            element = f"{parameter.name}[{year}]" if parameter.years else parameter.name
            rows.append(described | {"year": year} | table.loc[element].to_dict())
    return pd.DataFrame(rows)


def _prior_densities(fit: Fit, draws: Draws) -> pd.DataFrame:
    """Each single parameter's prior, over its own range and, more finely, over that of the draws."""
    parts = []
    for position, prior in enumerate(fit.problem.posterior.priors):
        if not prior.parameter.years:
            drawn = np.quantile(draws.theta[..., position], [0.002, 0.99])
            ends = [*prior.quantile([0.005, 0.9]), *drawn, fit.search.best.theta[position]]
            values = np.union1d(np.linspace(min(ends), max(ends), 40), np.linspace(drawn[0], drawn[1], 30))
            curve = {"name": prior.parameter.name, "value": values, "density": prior.density(values)}
            parts.append(pd.DataFrame(curve))
    return pd.concat(parts) if parts else pd.DataFrame(columns=["name", "value", "density"])


def _by_age(fit: Fit, draws: Draws) -> dict[str, pd.DataFrame]:
    """Numbers and F, under the names of their tables."""
    if not fit.at_mode.by_age:
        return {}
    stock = fit.problem.config.stock
    some = fit.outcomes.of(draws.flat[:: math.ceil(len(draws.flat) / _DRAWS_BY_AGE)], by_age=True).by_age
    table = _summary(fit.at_mode.by_age, some, draws, year=stock.years, age=stock.ages)
    table = table[["name", "year", "age", "median", "sd"]]
    homes = table["name"].map({"numbers": "numbers_at_age", "f": "f_at_age"}).fillna("sexes_at_age")
    return {str(home): rows.reset_index(drop=True) for home, rows in table.groupby(homes)}


def _fits(fit: Fit, draws: Draws) -> pd.DataFrame:
    """Expected values in every year; observations, with errors at the mode, where there are any."""
    observations = fit.problem.setup.data.observations
    observed = {
        "observed": observations.value,
        "cv": observations.cv,
        "error_sd": fit.at_mode.fit["sd"],
        "residual": fit.at_mode.fit["residual"],
    }
    columns = {name: np.where(observations.used, values, np.nan).ravel() for name, values in observed.items()}
    mode, drawn = ({"expected": outcome.fit["expected"]} for outcome in (fit.at_mode, draws.outcome))
    axes = {"series": fit.problem.setup.model.series, "year": fit.problem.config.stock.years}
    table = _summary(mode, drawn, draws, **axes).drop(columns="name").assign(**columns)
    return table.assign(lognormal=~table["series"].isin(fit.problem.setup.series.normal))
