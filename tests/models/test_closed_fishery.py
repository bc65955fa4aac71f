"""A fishery that has been closed keeps its limits. The truth is the example's stock, simulated in NumPy."""

import shutil
from pathlib import Path

import jax
import numpy as np
import pandas as pd
import pytest
import reference
from example import AGES, YEARS, F
from helpers import TESTS, problem_of, values_of, write_stock
from pytest import approx
from scipy import optimize

import sedar
from sedar.status.benchmarks import proxy_of, solve

pytestmark = pytest.mark.usefixtures("empty")
QUICK = ["inference=mode", "inference.starts=2", "diagnostics=none", "report=none"]
MATURITY = reference.logistic(AGES, 3, 0.5)
ASPIC = ["model.state_space=false", "model.form=schaefer"]


def f_at_40_percent(selectivity, bycatch=0.0):
    def spawners(fishing):
        total = 0.3 + fishing
        numbers = np.exp(-np.append(0, np.cumsum(total[:-1])))
        numbers[-1] /= 1 - np.exp(-total[-1])
        return numbers * MATURITY @ reference.simfish_weight(AGES)

    return optimize.brentq(lambda f: spawners(f * selectivity + bycatch) / spawners(0 * AGES) - 0.4, 0, 5)


def close_the_example(years_closed):
    """Rewrites the tables of `init`. Gives the true catch at F40% in the year after them."""
    random, f40 = np.random.default_rng(1), f_at_40_percent(MATURITY)
    f = np.append(np.where(YEARS[-1] - years_closed < YEARS, 0.0, F), f40)
    fishing, weight = np.outer(f, MATURITY), reference.simfish_weight
    numbers, ages, total, _ = reference.population(
        AGES, np.full(10, 0.3), fishing, lambda age: MATURITY * weight(age), 0, 8, np.zeros(len(f))
    )
    vulnerable = 1e6 * numbers * MATURITY * (1 - np.exp(-total)) / total
    biomass = (vulnerable * weight(ages + 0.5)).sum(axis=1) / 1000

    def index(name, seen):
        value = seen[:-1] * random.lognormal(0, 0.1, len(YEARS))
        return pd.DataFrame({"index": name, "year": YEARS, "value": value, "cv": 0.1})

    aged = [
        (year, age, round(100 * fish / row.sum()))
        for year, row in zip(YEARS[:-years_closed], vulnerable, strict=False)
        for age, fish in zip(AGES, row, strict=True)
    ]
    adults = index("adults", numbers @ reference.logistic(AGES, 4, 0.7))
    tables = {
        "catch": pd.DataFrame({"year": YEARS, "catch": (f * biomass)[:-1]}),
        "effort": pd.DataFrame({"year": YEARS, "effort": 1e4 * f[:-1]}),
        "indices": pd.concat([adults, index("young", numbers @ reference.dome(AGES, 1.5, 0.5))]),
        "biomass": index("biomass", biomass),
        "ages": pd.DataFrame(aged, columns=["year", "age", "count"]),
    }
    for file in Path("data/own").glob("*.csv"):
        tables[file.stem].to_csv(file, index=False)
    return tables, f40 * biomass[-1]


@pytest.mark.slow
@pytest.mark.parametrize("years_closed", [1, 3, 10])
@pytest.mark.parametrize(
    ("model", "form"),
    [
        ("production", []),
        ("production", ASPIC),
        ("production", [*ASPIC, "model.time=discrete"]),
        ("production", [*ASPIC, "model.conditioned_on=effort", "data.effort=effort.csv"]),
        ("synthesis", []),
        ("sra", ["model.catch=exact"]),
        ("ssra", []),
        ("catchatage", []),
    ],
    ids=["state_space", "aspic", "discrete", "by_effort", "synthesis", "sra", "ssra", "catchatage"],
)
def test_a_closed_fishery_has_a_verdict_and_catch_limits(model, form, years_closed):
    sedar.init("own", model)
    tables, true_ofl = close_the_example(years_closed)
    tables["effort"].to_csv("effort.csv", index=False)
    result = sedar.assess("own", overrides=[*QUICK, *form])
    status, advice, mode = result.status, result.run.advice, result.estimates["mode"]
    assert (status.standing, status.overfished, status.overfishing) == ("provisional", False, False)
    assert 0 < advice.abc < advice.ofl
    if years_closed >= 3:
        assert mode["f_current"] == 0
        assert "on overfishing" not in status.reason
    # Two models have the simulation's own equations. The others have an F, and a limit, of their own: `sra`
    # takes its catch in one pulse, at the weights of the start of the year.
    factor = 1.3 if model in ("ssra", "catchatage") else 2
    selectivity = MATURITY
    if model == "ssra":  # It estimates the ages that are caught, and its F is that on those ages.
        fitted = result.tables.parameters.set_index("name")["mode"]
        selectivity = reference.logistic(
            AGES, *fitted[["fishery_all_age_at_50_percent", "fishery_all_slope"]]
        )
    assert abs(np.log(mode["mfmt"] / f_at_40_percent(selectivity))) < np.log(factor)
    assert abs(np.log(advice.ofl / true_ofl)) < np.log(factor)


@pytest.mark.slow
@pytest.mark.parametrize("years_closed", [1, 10])
def test_catch_alone_gives_a_closed_fishery_catch_limits(years_closed):
    sedar.init("own", "production")
    close_the_example(years_closed)
    assumed = ["data.drop=[biomass]", "priors.depletion={distribution:beta,centre:0.6,sd:0.05}"]
    result = sedar.assess("own", overrides=[*QUICK, *assumed])
    mode, advice = result.estimates["mode"], result.run.advice
    assert mode["mfmt"] == approx(mode["f_msy"], rel=0.01)
    assert 0 < advice.abc < advice.ofl


@pytest.mark.slow
def test_a_fleet_that_only_releases_lands_nothing_and_reopens_under_its_earlier_rules():
    shutil.copytree(TESTS / "faults/dropped-landings", ".", dirs_exist_ok=True)
    for name in ("catch", "numbers"):
        table = pd.read_csv(f"data/toy/{name}.csv", comment="#")
        table.loc[table["year"] > 2017, table.select_dtypes("number").columns[1]] = 0
        table.to_csv(f"closed_{name}.csv", index=False)
    common = ["stock=toy", "data.discards=toy/released.csv", "data.compositions.boat_ages.use=false"]
    closed = problem_of(*common, "data.catch=closed_catch.csv", "data.landed_numbers=closed_numbers.csv")
    earlier = problem_of(*common, "stock.last_year=2017")

    def harvest_and_limit(problem):
        def of(values):
            fitted = problem.setup.model.describe(values, problem.setup.data)
            limit = solve(fitted.outlook, (proxy_of(problem.config.stock.management),))
            return (
                fitted.trajectory.harvest,
                fitted.trajectory.f,
                limit["f"][0],
                limit["yield_per_recruit"][0],
            )

        return jax.jit(of)(values_of(problem))

    harvest, f, *limit = harvest_and_limit(closed)
    assert list(harvest[-3:]) == approx([0, 0, 0], abs=1e-9)
    assert min(harvest[-4], f[-1]) > 0
    assert np.array(limit) == approx(np.array(harvest_and_limit(earlier)[2:]), rel=1e-6)


@pytest.mark.parametrize(
    ("last_fished", "shares"),
    [
        ({"line": 2010, "trap": 2010}, {"line": 0.1, "trap": 0.3}),
        pytest.param({"line": 2020, "trap": 2015}, {"line": 0.1}, marks=pytest.mark.slow),
        pytest.param({"line": 2017, "trap": 2015}, {"line": 0.1, "trap": 0.1}, marks=pytest.mark.slow),
    ],
)
def test_shares_are_those_of_the_last_years_with_fishing_while_bycatch_goes_on(last_fished, shares):
    middles = {"line": 3, "trap": 6, "shrimp": 1}
    curves = {
        name: {"form": "logistic", "age_at_50_percent": age, "slope": 0.5} for name, age in middles.items()
    }
    rows = [(y, name, 100 * (y <= last_fished.get(name, 2020))) for name in middles for y in YEARS[10:]]
    stock = {"default_model": "catchatage", "first_year": 2001, "last_year": 2020, "first_age": 1}
    stock |= {"last_age": 10, "M": 0.3, "maturity": curves["line"], "spawning_time": 0}
    stock |= {"growth": {"linf": 60, "k": 0.25, "t0": -0.5, "length_unit": "cm"}}
    stock |= {"weight": {"coefficient": 0.012, "exponent": 3, "unit": "g"}}
    stock |= {"management": {"msy_proxy": 0.4, "msst": 0.75}}
    fleets = {name: {"selectivity": curve, "bycatch": name == "shrimp"} for name, curve in curves.items()}
    catch = pd.DataFrame(rows, columns=["year", "fleet", "catch"])
    write_stock(stock, {"catch": "catch.csv", "catch_unit": "t"}, {"fleets": fleets}, catch=catch)
    problem = problem_of("stock=own")

    def mfmt(values):
        outlook = problem.setup.model.describe(values, problem.setup.data).outlook
        return solve(outlook, (proxy_of(problem.config.stock.management),))["f"][0]

    selected = {name: reference.logistic(AGES, age, 0.5) for name, age in middles.items()}
    selected = {name: curve / curve.max() for name, curve in selected.items()}
    directed = sum(share * selected[name] for name, share in shares.items())
    expected = f_at_40_percent(directed / directed.max(), 0.05 * selected["shrimp"])
    values = values_of(problem, f_line=0.1, f_trap=0.3, f_shrimp=0.05)
    assert float(jax.jit(mfmt)(values)) == approx(expected, rel=0.002)
