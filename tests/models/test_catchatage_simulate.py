"""The catch-at-age model's simulated data, against the moments of the distributions that it fits."""

from contextlib import chdir
from pathlib import Path
from types import SimpleNamespace

import jax
import numpy as np
import pandas as pd
import pytest
from helpers import problem_of, values_of
from pytest import approx

import sedar
from sedar.models.catchatage.model import CURRENT_F
from sedar.models.catchatage.samples import expected_shares
from sedar.runtime.compiled import QUICKLY

DRAWS = 1000
ERROR = 5 / DRAWS**0.5  # five standard errors of the mean of a standardised variable
THETA = 0.1
SETUP = """# @package _global_
stock: {at_length: {cv: 0.15}}
data:
  catch: catch.csv
  discards: discards.csv
  effort: effort.csv
  lengths: {measured: {file: means.csv, fleet: net}}
  compositions:
    landed_ages: {use: false}
    plain: {file: ages.csv, of: net}
    pooled: {file: ages.csv, of: line, pooled: [[2008, 2010]], added: 0.02}
    clumped: {file: lengths.csv, of: net, likelihood: dirichlet}
    robust: {file: lengths.csv, of: line, likelihood: robust}
model:
  catch_cv: 0.25
  catch_offset: 0.2
  current_f: {mean: 0.3, sd: 0.1}
  fleets:
    net: {size_limits: {1991: 25}, release_mortality: 0.3}
    line: {error: normal}
"""


def write(name, columns, rows):
    pd.DataFrame(rows, columns=columns.split()).to_csv(f"{name}.csv", index=False)


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    """A stock with every kind of observation, and data drawn from it. One year's ages are masked."""
    with chdir(tmp_path_factory.mktemp("stock")):
        sedar.init("own", "catchatage")
        Path("conf/setup/own_catchatage.yaml").write_text(SETUP)
        years = range(1991, 2021)
        write("catch", "year fleet catch", [(year, fleet, 50) for year in years for fleet in ("net", "line")])
        write("discards", "year fleet discards", [(year, "net", 900) for year in years])
        write("effort", "year fleet effort", [(year, "net", 20) for year in years])
        write("means", "year mean_length n", [(2000, 40, 30), (2001, 41, 50)])
        write("ages", "year age count", [(year, age, 10) for year in (2009, 2010, 2020) for age in (2, 3, 4)])
        sizes = {2005: 20, 2006: 1000}
        write("lengths", "year length count", [(y, cm, n) for y, n in sizes.items() for cm in (25, 40, 50)])
        problem = problem_of("stock=own")
    model = problem.setup.model
    kept = np.ones_like(problem.setup.data.observations.used)
    kept[model.series.index("(plain)"), -1] = False
    data = problem.setup.data.masked(kept)
    values = values_of(problem, theta_clumped=THETA, extra_cv=0.2)

    def draw(key):
        drawn = model.simulate(values, data, key)

        def terms(theta):
            found = model.log_likelihood(values | {"theta_clumped": theta}, drawn)
            return found["(clumped)"], found[CURRENT_F]

        (_, of_f), (score, _) = jax.jvp(terms, (THETA,), (1.0,))
        return drawn, model.predict(values, drawn).residual, score, of_f

    def look(keys):
        observer = model.observer(values, data.drivers)
        shares = [expected_shares(observer, sample) for sample in model.compositions]
        return *jax.vmap(draw)(keys), shares

    found = jax.device_get(
        jax.jit(look, compiler_options=QUICKLY)(jax.random.split(jax.random.key(1), DRAWS))
    )
    names = ["drawn", "residuals", "score", "density_of_f", "shares"]
    return SimpleNamespace(model=model, data=data, **dict(zip(names, found, strict=True)))


@pytest.mark.parametrize(
    "name",
    [
        "(landings: net)",
        "(landings: line)",
        "(discards: net)",
        "(effort: net)",
        "measured",
        "(plain)",
        "(clumped)",
    ],
)
def test_the_likelihood_finds_standardised_residuals(simulated, name):
    row = simulated.model.series.index(name)
    residuals = simulated.residuals[:, row, simulated.data.observations.used[row]]
    assert residuals.size
    assert residuals.mean(axis=0) == approx(0, abs=ERROR)
    assert residuals.std(axis=0) == approx(1, abs=ERROR)


@pytest.mark.parametrize(
    ("name", "year", "size", "worth", "added"),
    [
        ("(plain)", 2010, 30, 30, 0),
        ("(pooled)", 2010, 60, 60, 0.02),
        ("(clumped)", 2005, 60, (1 + THETA * 60) / (1 + THETA), 0),
        ("(robust)", 2005, 60, 60, 0),
        ("(robust)", 2006, 3000, 1000, 0),
    ],
)
def test_shares_have_the_covariance_of_as_many_fish_as_a_sample_is_worth(
    simulated, name, year, size, worth, added
):
    position = [sample.name for sample in simulated.model.compositions].index(name)
    counts = simulated.drawn.drivers.counts[position][:, year - 1991, 0]
    expected = simulated.shares[position][year - 1991, 0]
    assert np.allclose(counts.sum(axis=1), size)
    assert counts.mean(axis=0) / size == approx(expected, abs=ERROR * 0.5 / worth**0.5)
    scale = 1 + added * len(expected)
    chances = expected * scale - added
    covariance = (np.diag(chances) - np.outer(chances, chances)) / worth / scale**2
    assert np.cov(counts.T / size) == approx(covariance, abs=2 * ERROR * covariance.max())


def test_years_that_are_not_fitted_keep_their_counts(simulated):
    plain, pooled, *_ = simulated.drawn.drivers.counts
    assert (plain[:, -1] == simulated.data.drivers.counts[0][-1]).all()
    assert not pooled[:, 2009 - 1991].any()


def test_the_score_of_the_dirichlet_parameter_has_a_mean_of_zero(simulated):
    assert simulated.score.mean() == approx(0, abs=ERROR * simulated.score.std())


def test_the_stated_f_is_normal_about_the_true_one(simulated):
    stated, sd = simulated.drawn.drivers.current_f.T
    assert stated.std() == approx(0.1, rel=ERROR)
    assert (sd == 0.1).all()
    # The mean log density of a normal variable is -log(SD √(2π)) - 1/2.
    assert simulated.density_of_f.mean() == approx(-np.log(0.1 * (2 * np.pi) ** 0.5) - 0.5, abs=ERROR)


def test_the_residual_of_a_robust_sample_of_3000_fish_has_an_sd_of_1(simulated):
    """It is fitted and drawn as 1,000 fish, so its mean has their standard error."""
    residuals = simulated.residuals[:, simulated.model.series.index("(robust)"), 2006 - 1991]
    assert residuals.std() == approx(1, abs=ERROR)
