"""The state-space production model, against algebra and plain matrix formulas."""

from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from helpers import problem_of
from pytest import approx
from scipy import integrate, stats

import sedar
from sedar.models.production.index_errors import fit_indices
from sedar.models.production.pulse import ProductionCurve, PulseOutlook, log_mean_survival

pytestmark = pytest.mark.usefixtures("empty")


def prior_of(name, *overrides):
    return next(p for p in problem_of("stock=own", *overrides).priors if p.parameter.name == name)


@pytest.mark.parametrize("shape", [0.6, 1.188, 2])
def test_growth_solves_the_curve_and_an_equilibrium_stays(shape):
    curve = ProductionCurve(jnp.array(0.4), jnp.array(shape))
    solved = integrate.solve_ivp(
        lambda _, p: 0.4 * p * (1 - p ** (shape - 1)) / (shape - 1), (0, 1), [0.2], rtol=1e-10, atol=1e-12
    )
    assert np.exp(curve.grown(np.log(0.2))) == approx(solved.y[0, -1])

    outlook, state = PulseOutlook(curve, 1000.0, None, None), jnp.zeros(())
    step = jax.jit(lambda state: outlook.step(state, 0.15, 0.0))
    for _ in range(300):
        state, year = step(state)
    steady = outlook.equilibrium(0.15)
    assert np.array([year.ssb, year.harvest]) == approx(np.array([steady.ssb, steady.harvest]))


def test_the_change_of_variables_has_a_jacobian_of_one():
    def seen(x):
        mean = x[0] + log_mean_survival(jnp.exp(x[1]))
        return jnp.stack([mean, mean + x[1]])

    assert np.linalg.det(jax.jit(jax.jacobian(seen))(jnp.array([-1.0, 0.3]))) == approx(1)


def test_the_filter_gives_a_multivariate_normal_with_the_catchability_integrated_out():
    random, years = np.random.default_rng(1), np.array([0, 1, 4, 5, 7])
    ratio, variance = random.normal(2, 0.4, (1, 8)), random.uniform(0.01, 0.1, (1, 8))
    used = np.isin(np.arange(8), years)[None]
    fit = fit_indices(ratio, variance, used, jnp.array([0.3]), 0.5, np.array([True]))
    errors = stats.multivariate_normal(
        cov=np.diag(variance[used]) + 0.09 * 0.5 ** np.abs(years[:, None] - years[None])
    )
    integral = integrate.quad(lambda log_q: errors.pdf(ratio[used] - log_q), -2, 6)[0]
    assert fit.log_density.sum() + fit.log_width[0] == approx(np.log(integral / np.sqrt(2 * np.pi)))


def test_productivity_comes_from_life_history_or_resilience_or_is_wide():
    sedar.init("own", "production")
    assert prior_of("f_msy", "stock.max_age=27").centre == approx(0.87 * 5.4 / 27)
    assert prior_of("f_msy", "stock.M=0.1", "model.shark_or_ray=true").centre == approx(0.041)
    assert prior_of("f_msy", "model.resilience=medium").centre == approx(np.sqrt(0.2 * 0.8) / 2)
    assert prior_of("f_msy", "stock.max_age=null").shape[1] == 1


@pytest.mark.parametrize("override", ["model.conditioned_on=effort", "priors.biomass_path=1"])
def test_settings_of_the_other_forms_are_refused_by_name(override):
    sedar.init("own", "production")
    with pytest.raises(sedar.SedarError, match=override.partition("=")[0]):
        problem_of("stock=own", override)


def test_hamel_and_cope_bring_their_uncertainty_to_a_model_that_fixed_m():
    sedar.init("own", "ssra")
    Path("conf/priors/own_ssra.yaml").write_text("steepness: 0.7")
    prior = prior_of("m", "stock.max_age=20")
    assert prior.quantile(stats.norm.cdf([0, 1])) == approx(0.27 * np.exp([0, 0.31]))
    assert not prior_of("m", "stock.m_estimator=then").free
    assert not prior_of("m", "priors.m=fixed").free
