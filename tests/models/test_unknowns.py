"""A fished start, an unknown selectivity, creep and samples of the catch, against algebra and NumPy."""

import shutil

import jax
import numpy as np
import pandas as pd
import pytest
from helpers import problem_of, values_of
from pytest import approx
from scipy import special, stats

import sedar
from sedar.config import resources
from sedar.models.protocol import AtMode

pytestmark = pytest.mark.usefixtures("empty")
AGES = np.arange(1, 11)


def ssra(*overrides):
    if "snook" not in resources.choices("stock"):
        sedar.init("snook", "ssra")
    return problem_of("stock=snook", *overrides)


def last_years_of(name):
    table = pd.read_csv(resources.packaged("data") / "example" / name, comment="#")
    table[table["year"] > 2015].to_csv(name, index=False)
    return table[table["year"] > 2015]


@pytest.mark.parametrize("model", ["production", "ssra", "catchfree", "catchatage"])
def test_a_fisherys_index_is_expected_to_gain_on_the_stock_by_its_creep(model):
    sedar.init("snook", model)
    name = "biomass" if model == "production" else "adults"
    problem = problem_of("stock=snook", f"data.series.{name}.kind=fishery")
    predict = jax.jit(lambda values: problem.setup.model.predict(values, problem.setup.data).expected)
    without, crept = (predict(values_of(problem, **{f"creep_{name}": creep})) for creep in (0.0, 0.03))
    slopes = np.diff(np.log(crept / without), axis=1)
    is_fishery = np.array(problem.setup.model.series) == name
    assert slopes == approx(np.outer(0.03 * is_fishery, np.ones(29)), abs=1e-9)
    assert not any("creep" in own for own in problem_of("stock=snook").posterior.names)


@pytest.mark.parametrize("file", ["ages.csv", "length_classes.csv"])
def test_samples_need_only_their_file_and_are_multinomial_on_baranovs_catch(file):
    table = last_years_of(file)
    problem = ssra(f"data.compositions.landed={file}")
    model, data = problem.setup.model, problem.setup.data
    f = np.linspace(0.1, 0.6, 30)
    values = values_of(problem, annual_f=f, fishery_all_age_at_50_percent=2.5, fishery_all_slope=0.5)
    numbers, terms = jax.jit(
        lambda own: (model.describe(own, data).numbers_at_age, model.log_likelihood(own, data))
    )(values)
    fishing = np.outer(f, 1 / (1 + np.exp((2.5 - AGES) / 0.5)))
    caught = (np.asarray(numbers) * fishing / (0.3 + fishing) * -np.expm1(-0.3 - fishing))[-5:]
    counts = table.pivot(index="year", columns=table.columns[1], values="count").fillna(0)
    if file != "ages.csv":
        length = 60 * -np.expm1(-0.25 * (AGES + 1))
        edges = np.array([-np.inf, *counts.columns[1:], np.inf])
        caught = caught @ np.diff(stats.norm.cdf(edges, length[:, None], 0.1 * length[:, None]))
    shares = caught / caught.sum(axis=1, keepdims=True) + 1e-4
    shares /= shares.sum(axis=1, keepdims=True)
    fish = 50 * counts.to_numpy() / counts.to_numpy().sum(axis=1, keepdims=True)
    constant = 5 * special.gammaln(51) - special.gammaln(fish + 1).sum()
    assert terms["(landed)"] == approx(constant + (fish * np.log(shares)).sum(), rel=1e-9)
    _, yearly, _ = problem.setup.report.exhibits(AtMode(values, {}, {}))
    observed, fitted = yearly.panes[0].marks
    assert observed.y == list(counts.index)
    assert np.array([observed.z, fitted.z]) == approx(np.array([fish / 50, shares]))
    assert any("at most 50 fish" in note for note in problem.notes)


def test_released_settings_leave_samples_unfitted():
    shutil.copy(resources.packaged("data") / "example/ages.csv", "ages.csv")
    problem = ssra("data.compositions.landed=ages.csv", "model.fit_compositions=false")
    assert "(landed)" not in problem.setup.model.series
    assert "This set-up does not use the compositions that were supplied." in problem.notes


def test_an_estimated_start_is_near_the_equilibrium_under_a_share_of_the_first_f():
    problem = ssra("model.plus_group_grows=false")
    fixed = ssra("model.plus_group_grows=false", "priors.initial_f=0.1")

    def first_ssb(problem, **changes):
        values = values_of(problem, annual_f=np.full(30, 0.2), **changes)
        found = jax.jit(lambda own: problem.setup.model.run(own, problem.setup.data.drivers).history.ssb)(
            values
        )
        return float(found[0])

    assert first_ssb(problem, earlier_f_share=0.5) == approx(first_ssb(fixed), rel=0.01)
    assert "earlier_f_share" not in ssra("stock.fished_before=false").posterior.names


def test_the_prior_on_the_usual_f_has_the_gradient_of_the_f_at_msy():
    problem = ssra()

    @jax.jit
    def term(steepness):
        values = values_of(problem) | {"steepness": steepness}
        return problem.setup.model.log_likelihood(values, problem.setup.data)["(usual F)"]

    by_differences = float(term(0.7001) - term(0.6999)) / 0.0002
    assert abs(by_differences) > 1
    assert float(jax.grad(term)(0.7)) == approx(by_differences, rel=1e-3)


@pytest.mark.parametrize(
    ("override", "age"),
    [
        ("seed=1", 3),
        ("stock.first_caught.age=2", 2),
        (f"stock.first_caught.length={60 * -np.expm1(-1.25)}", 4),
    ],
)
def test_an_unknown_selectivity_is_centred_where_fish_are_first_caught(override, age):
    (prior,) = (own for own in ssra(override).priors if own.parameter.name == "fishery_all_age_at_50_percent")
    assert (prior.family, prior.centre) == ("lognormal", approx(age))


def test_a_peel_that_loses_every_sample_keeps_the_selectivity_that_they_informed():
    sedar.init("snook", "catchatage")
    last_years_of("ages.csv")
    problem = problem_of("stock=snook", "data.compositions.landed_ages.file=ages.csv")
    assert problem.with_priors_as_of(2015).posterior.names == problem.posterior.names
