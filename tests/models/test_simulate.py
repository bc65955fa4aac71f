"""Each model's `simulate` draws from its likelihood. The expected values are the distributions' moments."""

from dataclasses import dataclass, replace
from pathlib import Path

import jax
import numpy as np
import pandas as pd
import pytest
from helpers import problem_of
from pytest import approx
from scipy import stats

import sedar
from sedar.diagnostics.self_test import simulated_data
from sedar.models import registry
from sedar.models.common.compositions import redraw_counts
from sedar.models.production.index_errors import draw_errors
from sedar.models.production.model import Production
from sedar.runtime.compiled import QUICKLY

pytestmark = pytest.mark.usefixtures("empty")
DRAWS = 400
ERROR = 5 / DRAWS**0.5  # five standard errors of the mean of a standardised variable
ASPIC = "model.state_space=false"


def example(model, *overrides):
    sedar.init("own", model)
    return problem_of("stock=own", *overrides)


def medians(problem):
    return np.array([prior.quantile(0.5) for prior in problem.posterior.priors])


def simulate(problem, theta=None):
    """The prediction at `theta`, by default the priors' medians, and data [draw, ...] from there."""
    theta = medians(problem) if theta is None else theta
    predict = jax.jit(problem.setup.model.predict, compiler_options=QUICKLY)
    truth = predict(problem.posterior.named(theta), problem.setup.data)
    random = np.random.default_rng(1)
    drawn = [simulated_data(problem, theta, random) for _ in range(DRAWS)]
    return jax.tree.map(np.asarray, truth), jax.tree.map(lambda *draws: np.stack(draws), *drawn)


def standard_errors_of(problem, truth, drawn):
    """[draw, observation]: each redrawn observation's error, over the SD that the likelihood gives it."""
    setup = problem.setup
    redrawn = setup.data.observations.used & ~setup.rows(setup.series.exact & setup.series.catch)
    is_normal = np.broadcast_to(setup.rows(setup.series.normal), redrawn.shape)[redrawn]
    value, expected = drawn.observations.value[:, redrawn], truth.expected[redrawn]
    return np.where(is_normal, value - expected, np.log(np.abs(value / expected))) / truth.sd[redrawn]


def assert_standardised(errors):
    assert errors.size
    assert errors.mean(axis=0) == approx(0, abs=ERROR)
    assert errors.std(axis=0) == approx(1, abs=ERROR)
    assert errors.std() == approx(1, abs=ERROR / 3)


@pytest.mark.parametrize("model", registry.names())
def test_every_observation_is_drawn_with_the_mean_and_sd_of_its_likelihood(model):
    problem = example(model)
    assert problem.setup.model.can_simulate
    truth, drawn = simulate(problem)
    assert_standardised(standard_errors_of(problem, truth, drawn))
    used = problem.setup.data.observations.used
    assert (drawn.observations.used == used).all()
    if model == "lbspr":  # Its likelihood reads the counts, of which the observation is the mean.
        samples = problem.setup.data.drivers
        means = drawn.drivers.fish @ samples.middles / samples.fish.sum(axis=1)
        assert np.allclose(means, drawn.observations.value[:, used])


def test_least_absolute_values_draw_laplace_errors_and_keep_an_exact_catch():
    problem = example("production", ASPIC, "model.objective=least_absolute_values")
    truth, drawn = simulate(problem)
    errors = standard_errors_of(problem, truth, drawn)
    assert stats.kstest(errors.ravel(), stats.laplace(scale=0.5**0.5).cdf).pvalue > 1e-3
    assert (drawn.observations.value[:, -1] == problem.setup.data.observations.value[-1]).all()


def test_a_normal_index_keeps_its_standard_error_and_a_catch_from_effort_is_drawn():
    sedar.init("own", "synthesis")
    settings = ASPIC, "model.conditioned_on=effort", "data.series.biomass.error=normal"
    problem = problem_of("stock=own", "model=production", "stock.management.msy_proxy=msy", *settings)
    truth, drawn = simulate(problem)
    value, cv, used = problem.setup.data.observations
    errors = standard_errors_of(problem, truth, drawn)
    assert errors.shape[1] == used.sum()
    assert_standardised(errors)
    assert np.allclose(np.abs(drawn.observations.value * drawn.observations.cv)[:, 0], (value * cv)[0])


def test_the_state_space_form_draws_a_catch_about_the_one_that_was_taken():
    problem = example("production", "model.catch_cv=0.2")
    catches = problem.setup.data.drivers
    is_error = np.char.startswith(problem.posterior.names, "catch_errors")
    drawn = simulate(problem, np.where(is_error, 1.0, medians(problem)))[1]
    taken = catches.catch * np.exp(catches.log_sd)
    assert_standardised(np.log(drawn.drivers.catch / taken) / np.log1p(0.2**2) ** 0.5)


def test_autocorrelated_errors_have_the_covariance_of_a_stationary_process():
    variance, extra_sd, rho = np.array([0.1, 0.3, 0.2, 0.1]), 0.8, 0.6
    rows = 50_000
    errors = draw_errors(np.tile(variance, (rows, 1)), np.full(rows, extra_sd), rho, jax.random.key(1))
    lags = np.abs(np.subtract.outer(range(4), range(4)))
    assert np.cov(errors.T) == approx(np.diag(variance) + extra_sd**2 * rho**lags, abs=0.025)


def test_counts_have_the_moments_of_the_multinomial_and_keep_their_sizes():
    shares, sizes = np.array([0.5, 0.0, 0.3, 0.2, 0.0]), np.array([20, 7.4, 0.3, 0])
    counts = np.broadcast_to(sizes[:, None] / 5, (10_000, 4, 5))
    draw = jax.jit(redraw_counts, compiler_options=QUICKLY)
    drawn = np.asarray(draw(counts, np.broadcast_to(shares, counts.shape), jax.random.key(1)))
    assert np.allclose(drawn.sum(axis=2), sizes)
    assert drawn.mean(axis=0) == approx(np.outer(sizes, shares), rel=0.1)
    assert np.cov(drawn[:, 0].T) == approx(20 * (np.diag(shares) - np.outer(shares, shares)), abs=0.35)


def test_a_stock_reduction_draws_its_ages_and_keeps_an_exact_catch():
    sedar.init("own", "ssra")
    series = problem_of("stock=own").setup.model.series[0]
    ages = [(year, age, 10) for year in (2000, 2010) for age in range(2, 8)]
    pd.DataFrame(ages, columns=["year", "age", "count"]).to_csv(Path("ages.csv"), index=False)
    problem = problem_of("stock=own", f"data.series.{series}.ages=ages.csv", "model.catch=exact")
    truth, drawn = simulate(problem)
    data, row = problem.setup.data, problem.setup.model.series.index("(catch)")
    assert_standardised(standard_errors_of(problem, truth, drawn))
    fish = drawn.drivers.ages[:, 0, data.observations.used[-1]]
    assert np.allclose(fish.sum(axis=2), 60)
    means = fish @ np.array(problem.config.stock.ages) / 60
    assert np.allclose(means, drawn.observations.value[:, -1, data.observations.used[-1]])
    assert (drawn.observations.value[:, row] == data.observations.value[row]).all()
    assert (drawn.drivers.catch == data.drivers.catch).all()


@dataclass(frozen=True)
class WiderErrors(Production):
    def predict(self, values, data):
        prediction = super().predict(values, data)
        return prediction._replace(sd=3 * prediction.sd)


def test_a_subclass_is_not_drawn_from_its_parents_likelihood():
    problem = example("production", ASPIC)
    model = WiderErrors(**vars(problem.setup.model))
    assert problem.setup.model.can_simulate
    assert not model.can_simulate
    posterior = type(problem.posterior).of(model, problem.setup.data, problem.priors)
    problem = replace(problem, setup=replace(problem.setup, model=model), posterior=posterior)
    assert_standardised(standard_errors_of(problem, *simulate(problem)))
