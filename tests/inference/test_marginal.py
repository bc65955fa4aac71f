"""Laplace's method is exact for a linear, normal model, whose marginal likelihood is known by algebra."""

from dataclasses import dataclass

import numpy as np
import pytest
from helpers import config_of
from jax.scipy.stats import norm
from pytest import approx
from scipy import optimize, stats

from sedar.config.priors import Prior
from sedar.inference.marginal import marginal_mode
from sedar.inference.mode import find_modes
from sedar.inference.posterior import Posterior
from sedar.inference.priors import resolve_priors
from sedar.models import protocol

YEARS, ERROR = range(1991, 2021), 0.3
SEEN = np.random.default_rng(1).normal(2, np.hypot(0.4, ERROR), len(YEARS))


@dataclass(frozen=True)
class Noise(protocol.Model):
    series = ()

    def log_likelihood(self, values, data):
        return {"seen": norm.logpdf(data.drivers, values["level"] + values["sd"] * values["z"], ERROR).sum()}

    predict = describe = None


@pytest.fixture(scope="module")
def posterior():
    wide = Prior(distribution="normal", sd=1)
    parameters = [
        protocol.Parameter("level", "Level", 1.5, lower=-np.inf, prior=wide),
        protocol.Parameter("sd", "SD", 0.5, prior=wide),
        protocol.Parameter("z", "Deviations", lower=-np.inf, years=YEARS),
    ]
    setup = protocol.Setup(Noise(), protocol.Data(None, SEEN), parameters, units={}, labels={})
    config = config_of("stock=goliath").model_copy(update={"priors": {}})
    return Posterior.of(setup.model, setup.data, resolve_priors(setup, config)[0])


def by_algebra():
    def objective(x):
        seen = stats.norm.logpdf(SEEN, x[0], np.hypot(x[1], ERROR)).sum()
        return -seen - stats.norm.logpdf(x, [1.5, 0.5]).sum() - np.log(x[1])  # on the log scale of the SD

    return optimize.minimize(objective, [1.5, 0.5], method="Nelder-Mead").x


def test_the_integrated_fit_is_that_of_the_marginal_likelihood_and_the_joint_mode_is_not(posterior):
    level, sd = by_algebra()
    joint = find_modes(posterior, 2, 1).best.theta
    found = posterior.named(marginal_mode(posterior, joint).theta)
    assert [found["level"], found["sd"]] == approx([level, sd], abs=0.005)
    assert found["z"] == approx(sd * (SEEN - level) / (sd**2 + ERROR**2), abs=0.02)
    assert posterior.named(joint)["sd"] > 3 * sd


@pytest.mark.parametrize("start", [(-3, 0.001), (-3, 4), (6, 0.05), (2, 6)])
def test_it_is_found_from_afar_and_from_beside_a_bound(posterior, start):
    found = marginal_mode(posterior, np.append(start, np.zeros(len(YEARS))))
    assert found.theta[:2] == approx(by_algebra(), abs=0.005)
