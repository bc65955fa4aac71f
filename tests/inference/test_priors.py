"""Every prior against SciPy, and the sampler against the priors."""

from dataclasses import dataclass, replace
from types import SimpleNamespace
from unittest import mock

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from helpers import problem_of
from pytest import approx
from scipy import integrate, stats

from sedar.config.priors import Prior
from sedar.config.schema import Inference
from sedar.errors import SedarError
from sedar.inference import nuts
from sedar.inference.convergence import check_chains, plainly_fails
from sedar.inference.density import constrain
from sedar.inference.families import FAMILIES
from sedar.inference.mode import find_modes, search_from
from sedar.inference.posterior import Posterior
from sedar.inference.priors import resolve_priors
from sedar.models.protocol import Model, Parameter, Setup
from sedar.standards.failures import SampleFailure

INF = np.inf
CASES = {
    "uniform": ({"distribution": "uniform", "lower": -1, "upper": 3}, stats.uniform(-1, 4)),
    "log_uniform": ({"distribution": "log_uniform", "lower": 0.1, "upper": 30}, stats.loguniform(0.1, 30)),
    "proportion": ({"distribution": "logit_uniform", "lower": -2, "upper": 9}, stats.logistic()),
    "normal": ({"distribution": "normal", "centre": -2, "sd": 3}, stats.norm(-2, 3)),
    "below": ({"distribution": "normal", "centre": 2, "cv": 0.5, "upper": 2.5}, stats.norm(2, 1)),
    "between": (
        {"distribution": "normal", "centre": 0.5, "cv": 2, "lower": 0.01, "upper": 2},
        stats.norm(0.5, 1),
    ),
    "half_normal": ({"distribution": "half_normal", "sd": 2}, stats.halfnorm(0, 2)),
    "lognormal": (
        {"distribution": "lognormal", "centre": 3, "cv": 0.4},
        stats.lognorm(np.log(1.16) ** 0.5, scale=3),
    ),
    "log_variance": (
        {"distribution": "lognormal", "centre": 3, "log_variance": 1.44, "upper": 9},
        stats.lognorm(1.2, scale=3),
    ),
    "gamma": ({"distribution": "gamma", "centre": 2, "cv": 0.5, "lower": 0.5}, stats.gamma(4, scale=0.5)),
    "beta": ({"distribution": "beta", "centre": 0.25, "sd": (3 / 144) ** 0.5}, stats.beta(2, 6)),
}


@dataclass(frozen=True)
class Toy(Model):
    """Only a likelihood, which by default says nothing."""

    likelihood: object = None
    series: tuple = ()
    predict = describe = None

    def log_likelihood(self, values, data):
        return {"toy": self.likelihood(values) if self.likelihood else jnp.zeros(())}


def posterior_of(priors, likelihood=None):
    setup = Setup(Toy(likelihood), None, [Parameter(name, name, lower=-INF) for name in priors], {}, {})
    config = SimpleNamespace(
        priors={k: Prior(**v) for k, v in priors.items()}, model=SimpleNamespace(generic_priors={})
    )
    return Posterior.of(setup.model, None, resolve_priors(setup, config)[0])


def truncated(name):
    """The SciPy distribution, with the probability below the lower bound and within both."""
    written, distribution = CASES[name]
    below = distribution.cdf(written.get("lower", -INF))
    return distribution, below, distribution.cdf(written.get("upper", INF)) - below


def test_every_family_has_a_case():
    assert {written["distribution"] for written, _ in CASES.values()} == set(FAMILIES)


@pytest.mark.parametrize("name", CASES)
def test_density_against_scipy(name):
    posterior, (distribution, below, mass) = posterior_of({"x": CASES[name][0]}), truncated(name)
    structure, arguments = posterior.structure, posterior.arguments
    x = distribution.ppf(below + mass * np.array([0.02, 0.3, 0.6, 0.97]))
    proper, at_mode = jax.jit(
        jax.vmap(lambda v: [structure.log_prior(v, arguments, p) for p in (True, False)])
    )(x[:, None])
    assert np.asarray(proper) == approx(distribution.logpdf(x) - np.log(mass))
    assert posterior.priors[0].density(x) == approx(distribution.pdf(x) / mass)
    # The mode reads a prior on the log scale as a density of the logarithm.
    if name == "proportion":  # and a logit's as flat
        assert np.ptp(at_mode) == 0
    else:
        assert np.asarray(at_mode - proper) == approx(np.log(x) if name.startswith("log") else np.zeros(4))

    line = np.linspace(-30, 30, 6001)[:, None]
    density, theta = jax.jit(
        jax.vmap(lambda u: (structure.log_density(u, arguments), constrain(u, arguments)[0]))
    )(line)
    assert integrate.trapezoid(np.exp(density), line[:, 0]) == approx(1, abs=1e-6)
    assert posterior.unconstrain(np.asarray(theta[2500:3500])) == approx(line[2500:3500], abs=1e-9)


def test_correlated_priors_against_scipy():
    pair = {"correlated_with": "linf", "correlation": -0.9}
    posterior = posterior_of(
        {"linf": CASES["normal"][0], "k": {"distribution": "lognormal", "centre": 3, "log_sd": 0.2} | pair}
    )
    joint = stats.multivariate_normal([-2, np.log(3)], [[9, -0.9 * 0.6], [-0.9 * 0.6, 0.04]])
    found = posterior.structure.log_prior(jnp.array([1.0, 2.2]), posterior.arguments, proper=True)
    assert found == approx(joint.logpdf([1.0, np.log(2.2)]) - np.log(2.2))


def first_converged(posterior, draws):
    mode = find_modes(posterior, 1, seed=1).best.theta
    for sample in nuts.sample(posterior, mode, Inference(draws=draws), seed=1):
        named = dict(zip(posterior.names, np.moveaxis(sample.steps.theta, -1, 0), strict=True))
        check = check_chains(named, {}, sample.steps.diverging)
        if not check.failures:
            return named, check.statistics
    raise AssertionError(check.failures)


def assert_quantiles(draws, cdf, ess, name):
    """Shares below three quantiles, within 4.5 standard errors."""
    for level in (0.1, 0.5, 0.9):
        assert (cdf(draws) < level).mean() == approx(level, abs=4.5 * np.sqrt(level * (1 - level) / ess)), (
            name
        )


def test_the_sampler_extends_itself_and_returns_every_family():
    draws, statistics = first_converged(
        posterior_of({name: written for name, (written, _) in CASES.items()}), draws=50
    )
    assert draws["normal"].shape[1] > 50
    for name in CASES:
        distribution, below, mass = truncated(name)
        shares = (distribution.cdf(draws[name]) - below) / mass
        assert_quantiles(
            shares, lambda share: share, statistics.loc[name, ["ess_bulk", "ess_tail"]].min(), name
        )


def test_draws_that_diverge_too_often_are_given_up_early_and_alike_on_any_cores(monkeypatch):
    def cliff(values):
        return jnp.where(values["x"] > 0.5, -jnp.inf, 0.0)

    posterior = posterior_of({"x": {"distribution": "normal", "centre": 0, "sd": 1}}, cliff)
    settings = Inference(chains=2, warmup=50, draws=500)
    samples = []
    for cores in (1, 2):
        monkeypatch.setattr("sedar.runtime.threads.cores", lambda cores=cores: cores)
        tick = mock.Mock()
        samples.append(next(nuts.sample(posterior, np.zeros(1), settings, 1, tick)))
        done, planned = np.sum([call.args for call in tick.call_args_list], axis=0)
        assert done < 0.6 * planned
    assert samples[0].target_acceptance == 0.99
    assert samples[0].steps.theta.shape == (2, 500, 1)
    assert np.array_equal(samples[0].steps.theta, samples[1].steps.theta)


@pytest.mark.slow
def test_sampling_a_stock_with_no_data_returns_the_priors():
    problem = problem_of("stock=goliath")
    draws, statistics = first_converged(problem.posterior.with_data(problem.setup.data.until(-1)), draws=500)
    priors = {
        "phi1": stats.uniform(0, 0.5),
        "phi2": stats.truncnorm(-0.98, 9, 1, 1),
        "phi3": stats.gamma(6.25, scale=0.16464 / 6.25),
        "alpha_minus_1": stats.lognorm(1.310438**0.5, scale=2.648087),
        "linf": stats.truncnorm(-8.5, (3000 - 2221) / 244.31, 2221, 244.31),
        "q_reef": stats.truncnorm(-0.49, 9.5, 0.5, 1),
        "extra_cv": stats.uniform(0, 1),
        "recruitment_innovations[2000]": stats.norm(),
    }
    for name, prior in priors.items():
        assert_quantiles(draws[name], prior.cdf, statistics.loc[name, ["ess_bulk", "ess_tail"]].min(), name)


def test_starts_find_both_modes_and_report_the_better():
    def two_peaks(values):
        return jnp.logaddexp(-2 * (values["x"] + 1.5) ** 2, 1 - 2 * (values["x"] - 4) ** 2)

    search = find_modes(
        posterior_of({"x": {"distribution": "uniform", "centre": 0, "lower": -6, "upper": 6}}, two_peaks),
        12,
        1,
    )
    assert [mode.theta[0] for mode in search.modes] == approx([4, -1.5], abs=1e-6)
    assert sum(mode.starts for mode in search.modes) == 12
    assert search.best.covariance[0, 0] == approx(0.25)


def test_a_maximum_on_a_bound_is_not_taken_for_a_mode():
    posterior = posterior_of(
        {"x": {"distribution": "uniform", "lower": 0, "upper": 2}}, lambda v: -((v["x"] ** 2 - 1) ** 2)
    )
    assert search_from(posterior, [np.zeros(1)]).best.theta == approx([1])


def test_an_undetermined_parameter_gives_no_converged_mode():
    flat = {"distribution": "uniform", "lower": 0, "upper": 2}
    search = find_modes(posterior_of({"x": flat, "y": flat}, lambda v: -((v["x"] - v["y"]) ** 2)), 1, 1)
    assert not search.best.converged


def test_chains_that_disagree_or_diverge_fail():
    good, calm = np.random.default_rng(0).normal(size=(4, 500)), np.zeros((4, 500), bool)
    assert not check_chains({"x": good}, {"constant": np.ones((4, 500))}, calm).failures
    assert (
        SampleFailure.HIGH_RHAT
        in check_chains({"x": good + np.array([[0], [0], [0], [1]])}, {}, calm).failures
    )
    assert SampleFailure.SMALL_ESS in check_chains({"x": good[:, :60]}, {}, calm).failures
    assert SampleFailure.DIVERGED in check_chains({"x": good}, {}, good > 2).failures


def test_a_quick_look_finds_the_one_slow_parameter_and_passes_good_chains():
    theta = np.random.default_rng(0).normal(size=(4, 1000, 30))
    calm = np.zeros((4, 1000), bool)
    assert not plainly_fails(theta, calm)
    theta[..., 17] = np.repeat(theta[:, :20, 17], 50, axis=1)
    assert plainly_fails(theta, calm)


def test_priors_can_be_fixed_replaced_and_amended():
    changes = ["priors.phi2=1.5", "priors.k=fixed", "priors.phi3={distribution:beta,centre:0.2,sd:0.1}"]
    changes += ["priors.t0={distribution:normal,sd:0.2}", "priors.q_reef={upper:5}"]
    priors = {
        prior.parameter.name: replace(prior, parameter=None)
        for prior in problem_of("stock=goliath", *changes).priors
    }
    assert (priors["phi2"].free, priors["phi2"].centre, priors["k"].centre) == (False, 1.5, 0.0937)
    assert (priors["phi3"].shape, priors["phi3"].upper) == (approx((3, 12)), 1)
    assert priors["t0"].shape == (-0.6842, 0.2)
    assert (priors["q_reef"].upper, priors["q_reef"].shape, priors["q_enp"].upper) == (5, (0.5, 1), 10)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("priors.ph2=1", "priors.ph2: the model has no such parameter. Did you mean 'phi2'"),
        ("priors.k=-1", "priors.k: it cannot be -1"),
        ("priors.phi2=fixed", "priors.phi2: it has no stated value"),
        ("priors.phi2.lower=20", "priors.phi2: its bounds are 20 and 10"),
        ("priors.phi2={distribution:uniform}", "needs both bounds"),
        ("priors.phi2={distribution:gamma,centre:1}", "takes its spread as cv or sd"),
        ("priors.phi2={distribution:normal,centre:100,sd:1,upper:2}", "almost none of it"),
        ("priors.t0.sd=1", "To estimate it, give a distribution"),
        ("priors.m={distribution:uniform,lower:0.1,upper:0.2}", "stock.M puts its centre"),
        ("priors.k={distribution:normal,cv:0.1,correlated_with:phi1,correlation:0.5}", "'phi1' must be"),
    ],
)
def test_bad_priors_are_refused(override, message):
    with pytest.raises(SedarError, match=message):
        problem_of("stock=goliath", override)


def test_a_prior_that_is_centred_beyond_a_bound_is_named_with_the_median_that_applies(workdir):
    def notes(centre):
        problem = problem_of(
            "stock=simfish", f"priors.adults_slope={{distribution:normal,centre:{centre},sd:1}}"
        )
        return [note for note in problem.notes if "adults_slope" in note]

    (note,) = notes(-1)
    assert "centred at -1, below its lower bound of 0" in note
    assert f"median of {stats.truncnorm(1, INF, loc=-1).median():.3g}" in note
    assert not notes(1)
