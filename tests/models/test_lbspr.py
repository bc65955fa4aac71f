"""LBSPR against its package's example, a fish-by-fish simulation and algebra."""

import jax
import numpy as np
import pandas as pd
import pytest
from helpers import problem_of, shared, values_of, write_stock
from pytest import approx

import sedar
from sedar.advice.one_draw import Future, project
from sedar.models.lbspr.groups import Ogive
from sedar.status.fit import fit_mode

pytestmark = pytest.mark.usefixtures("empty")
YEARS = range(2001, 2007)
FIXED = ["priors.m_over_k=1.5", "priors.linf=100", "priors.maturity_length=66", "model.largest_sample=null"]
FIXED += ["inference.starts=3"]


def write(lengths, **sample):
    stock = {
        "default_model": "lbspr",
        "first_year": YEARS[0],
        "last_year": YEARS[-1],
        "first_age": 1,
        "last_age": 20,
        "M": 0.3,
        "growth": {"linf": 100, "k": 0.2, "t0": 0, "length_unit": "cm"},
        "weight": {"coefficient": 0.01, "exponent": 3, "unit": "g"},
        "maturity": {"form": "knife_edge", "age": 5},
        "at_length": {"maturity": 66, "maturity_95": 70},
        "management": {"msy_proxy": 0.4, "msst": 0.75},
    }
    data = {"compositions": {"landed": {"file": "lengths.csv", "of": "all fleets"} | sample}}
    write_stock(stock, data, lengths=lengths)


def logistic(length, half, nearly_all):
    return 1 / (1 + np.exp(-np.log(19) * (length - half) / (nearly_all - half)))


def lives(f, since=0.0, f_since=0.0):
    """Length, selectivity, survivors and eggs [fish, age], for F changed `since` years ago."""
    age, score = np.arange(0.01, 40, 0.02)[None], np.linspace(-2.15, 2.15, 87)[:, None]
    multiple = 1 + 0.1 * score
    length = 100 * multiple * -np.expm1(-0.2 * age)
    selected = logistic(length, 50, 60)
    met, steps = np.cumsum(selected * 0.02, axis=1), round(since / 0.02)
    earlier = np.pad(met, ((0, 0), (steps, 0)))[:, : age.size]
    alive = np.exp(-(score**2) / 2 - 0.3 * age - f * earlier - f_since * (met - earlier))
    return length, selected, alive, (alive * logistic(length / multiple, 66, 70) * length**3).sum()


def simulated(f):
    length, selected, alive, _ = lives(f)
    caught, random = (alive * selected).ravel(), np.random.default_rng(1)
    fish = [(y, x // 1) for y in YEARS for x in random.choice(length.ravel(), 3000, p=caught / caught.sum())]
    return pd.DataFrame(fish, columns=["year", "length"]).value_counts().sort_index().reset_index()


@pytest.mark.slow
def test_the_packages_example_gives_the_self_consistent_sprs():
    lengths = pd.read_csv(shared("validation/lbspr/lengths.csv"))
    write(lengths.assign(year=lengths["year"] + 2000), classes="middle")
    flat = [  # The package maximises the likelihood alone.
        f"priors.{name}={{distribution:log_uniform,lower:0.01,upper:100}}"
        for name in ("f_over_m", "selection_length", "selection_width")
    ]
    fit = fit_mode(problem_of("stock=own", "inference=mode", "model.selectivity_by_year=true", *FIXED, *flat))
    assert fit.at_mode.trajectory["ssb"] == approx(
        [0.4164, 0.4185, 0.4118, 0.4627, 0.3286, 0.5230], abs=0.005
    )


def test_a_simulated_truth_is_recovered():
    write(simulated(0.45))
    fit = fit_mode(problem_of("stock=own", "inference=mode", *FIXED))
    assert fit.at_mode.trajectory["ssb"].mean() == approx(lives(0.45)[3] / lives(0)[3], abs=0.015)
    assert fit.at_mode.trajectory["f"].mean() == approx(0.45, rel=0.07)


def test_a_closure_rebuilds_the_stock_as_its_cohorts_grow_up():
    write(simulated(0.45))
    problem = problem_of("stock=own", *FIXED)
    values = values_of(problem, f_over_m=np.full(6, 1.5), selection_length=50, selection_width=10)

    def ssb(values, f):
        outlook = problem.setup.model.describe(values, problem.setup.data).outlook
        return project(outlook, f, Future(np.zeros(40), 0.0))[1].ssb, outlook.equilibrium(f).ssb

    expected = [lives(0.45, since=year + 0.5)[3] / lives(0)[3] for year in range(10)]
    assert np.array(jax.jit(ssb)(values, 0.0)[0][:10]) == approx(expected, abs=0.015)
    path, settled = jax.jit(ssb)(values, 0.2)
    assert float(path[-1]) == approx(float(settled), rel=1e-6)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda table: table.assign(length=table["length"] * 10), "very long for stock.growth.linf"),
        (lambda table: table.assign(length=table["length"] / 10), "very short for stock.growth.linf"),
        (lambda table: table[table["year"] > 2002], "Set it to 2003"),
        (lambda table: table[table["length"].between(50, 52)], "3 classes"),
    ],
)
def test_lengths_that_cannot_be_this_stocks_are_refused(change, words):
    write(change(simulated(0.45)))
    with pytest.raises(sedar.SedarError, match=words):
        problem_of("stock=own")


def finely(f, groups=101, width=0.2):
    """The catch by class and the SPR, by following many groups, within two SDs, in small steps of age."""
    age, score = np.arange(0.001, 60, 0.002)[None], (np.arange(groups)[:, None] + 0.5) / groups * 4 - 2
    length = 100 * (1 + 0.1 * score) * -np.expm1(-0.2 * age)
    selected = logistic(length, 50, 60)
    unfished = np.exp(-(score**2) / 2 - 0.3 * age)
    alive = unfished * np.exp(-f * 0.002 * np.cumsum(selected, axis=1))
    eggs = logistic(length / (1 + 0.1 * score), 66, 70) * length**3
    caught, edges = np.histogram(length, np.arange(30, 120, width), weights=alive * selected)
    return edges[:-1], caught / caught.sum(), (alive * eggs).sum() / (unfished * eggs).sum()


@pytest.mark.slow
@pytest.mark.parametrize("f", [0.1, 0.45])
def test_fine_classes_give_the_spr_of_very_many_groups(f):
    lower, shares, spr = finely(f)
    rows = [
        (year, round(x, 1), 1e6 * share) for year in YEARS for x, share in zip(lower, shares, strict=True)
    ]
    write(pd.DataFrame(rows, columns=["year", "length", "count"]).round({"count": 0}))
    fit = fit_mode(problem_of("stock=own", "inference=mode", *FIXED, "model.largest_sample=5000"))
    assert fit.at_mode.trajectory["ssb"] == approx(spr, abs=0.003)


def test_the_series_in_f_is_the_equilibrium_by_length():
    write(simulated(0.45))
    problem = problem_of("stock=own", *FIXED)
    model, data, f = problem.setup.model, problem.setup.data, np.array([0, 0.01, 0.2, 0.7, 3, 10])

    def both(values):
        fishery = model.groups(values, data.drivers).under(Ogive(50.0, 10.0))
        eggs, vulnerable = jax.vmap(fishery.per_recruit)(f)
        settled = jax.vmap(model.describe(values, data).outlook.equilibrium)(f)
        return (eggs / eggs[0], vulnerable * f), (settled.spr, settled.harvest)

    summed, series = jax.jit(both)(values_of(problem, selection_length=50, selection_width=10))
    assert np.array(series) == approx(np.array(summed), abs=1e-5)


def test_the_share_of_females_is_stated_and_so_takes_no_prior():
    write(pd.DataFrame({"year": YEARS[0], "length": range(30, 90, 5), "count": 20}), classes="lower_edge")
    sexes = ["stock.sexes.spawners=females", "stock.at_length.female={intercept: 7, slope: -0.1}"]
    assert problem_of("stock=own", *sexes).setup.model.sexes.counted(70.0) == approx(0.5)
    with pytest.raises(sedar.SedarError, match="female_slope"):
        problem_of("stock=own", *sexes, "priors.female_slope=-0.2")
