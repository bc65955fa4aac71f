"""The stretch of tails changes the sampler's speed, and not what it samples."""

from dataclasses import dataclass

import jax
import numpy as np
import pytest
from helpers import config_of
from pytest import approx
from scipy import special, stats

from sedar.config.priors import Prior
from sedar.config.schema import Inference
from sedar.inference import nuts, whitening
from sedar.inference.posterior import Posterior
from sedar.inference.priors import resolve_priors
from sedar.inference.stretch import Stretch, best_stretch
from sedar.inference.whitening import Whitening
from sedar.models import protocol

BOTH = np.ones(2, bool)


def test_the_jacobian_and_the_gradients_are_those_of_the_map():
    own = Whitening.linear(np.array([1.0, -2.0]), np.eye(2))._replace(stretch=Stretch(np.array([0.05, 0.0])))

    def log_density(white):
        logits, log_jacobian = own.unconstrained(white)
        return log_jacobian - (logits**2).sum() / 2

    white = np.array([2.0, 0.5])
    logits, log_jacobian = map(np.asarray, own.unconstrained(white))
    assert logits == approx([3 + 0.05 * 27, -1.5])
    assert log_jacobian == approx(np.log(1 + 0.15 * 9))
    (back,), (gradient,) = own.white(logits[None], -logits[None])
    assert back == approx(white)
    assert gradient == approx(np.asarray(jax.grad(log_density)(white)))


def test_flat_priors_are_stretched_and_a_straight_ridge_is_left_alone():
    random = np.random.default_rng(1)
    flat = random.logistic(size=(800, 2))
    assert best_stretch(flat, 1 - 2 * special.expit(flat), np.array([True, False])).cubic.tolist() == [
        0.05,
        0,
    ]
    covariance = np.array([[1.0, -0.9999], [-0.9999, 1.0]])
    ridge = random.multivariate_normal([0, 0], covariance, 800)
    assert not best_stretch(ridge - 3, -ridge @ np.linalg.inv(covariance), BOTH).cubic.any()


@dataclass(frozen=True)
class Shares(protocol.Model):
    series = ()

    def log_likelihood(self, values, data):
        return {"seen": 3 * jax.numpy.log(values["seen"])}

    predict = describe = None


@pytest.mark.slow
def test_stretched_draws_follow_their_beta_distributions(monkeypatch):
    flat, stretches = Prior(distribution="uniform", lower=0, upper=1), []
    parameters = [protocol.Parameter(name, name, 0.5, upper=1.0, prior=flat) for name in ("seen", "unseen")]
    setup = protocol.Setup(Shares(), protocol.Data(None, None), parameters, units={}, labels={})
    config = config_of("stock=goliath").model_copy(update={"priors": {}})
    posterior = Posterior.of(setup.model, setup.data, resolve_priors(setup, config)[0])
    monkeypatch.setattr(
        whitening, "best_stretch", lambda *own: stretches.append(best_stretch(*own)) or stretches[-1]
    )
    settings = Inference(method="nuts", chains=4, warmup=500, draws=5000, max_draws=5000)
    steps = next(nuts.sample(posterior, np.array([0.9, 0.5]), settings, seed=1)).steps
    assert stretches[-1].cubic.all()
    seen, unseen = np.concatenate(steps.theta).T
    assert stats.kstest(seen[::5], stats.beta(4, 1).cdf).pvalue > 0.001
    assert stats.kstest(unseen[::5], stats.uniform.cdf).pvalue > 0.001
    on_logits = np.log(seen**4 * (1 - seen) * unseen * (1 - unseen))
    assert steps.log_density.ravel() == approx(on_logits, abs=1e-6)
    assert (steps.energy + steps.log_density).mean() == approx(1, abs=0.05)  # half a chi-square of 2


@pytest.mark.parametrize("steep", [np.nan, np.inf, 1e200])
def test_a_draw_on_a_cliff_leaves_the_whitening_to_the_others(steep):
    sd = np.array([0.1, 1.0, 5.0])
    draws = sd * np.random.default_rng(1).standard_normal((4000, 3))
    gradients = -draws / sd**2
    gradients[7, 0] = steep
    start = whitening.Whitening.linear(np.zeros(3), np.eye(3))
    found = start.improved(draws, gradients, np.array([True, False, False]))
    assert np.diag(found.root) == approx(sd, rel=0.05)
    assert start.improved(draws, np.full_like(draws, steep), np.ones(3, bool)) is start
