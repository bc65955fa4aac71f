"""Advice from catch alone, against a plain NumPy version."""

import numpy as np
import pandas as pd
import pytest
from helpers import problem_of, write_stock
from pytest import approx

import sedar

pytestmark = pytest.mark.usefixtures("empty")
YEARS = np.arange(1991, 2021)
CATCH = np.interp(YEARS, [1991, 2003, 2020], [20, 300, 90])
ASSUMED = "priors.depletion={distribution:beta,centre:0.4,sd:0.1}"


@pytest.fixture(autouse=True)
def stock(empty):
    own = {"default_model": "production", "first_year": 1991, "last_year": 2020, "M": 0.1}
    write_stock(
        own | {"management": {"msy_proxy": "msy", "msst": 0.5, "p_star": 0.4}},
        {"catch": "catch.csv", "catch_unit": "t"},
        catch=pd.DataFrame({"year": YEARS, "catch": CATCH}),
    )


def schaefer(r, capacity):
    """The mean biomass of each year, and that before the catch of the next."""
    biomass, means = capacity, []
    for catch in CATCH:
        left = np.maximum(biomass - catch, 0.01 * biomass)
        means.append((biomass - left) / np.log(biomass / left))
        biomass = capacity / (1 + (capacity / left - 1) * np.exp(-r))
    return np.array(means), biomass


def plain(year, count=40_000):
    random = np.random.default_rng(1)
    depletion, f_msy = random.beta(9.2, 13.8, count), random.lognormal(np.log(0.087), 0.6, count)
    low, high = np.full(count, 100.0), np.full(count, 1e6)
    for _ in range(40):
        capacity = np.sqrt(low * high)
        small = schaefer(2 * f_msy, capacity)[0][year - 1991] < depletion * capacity
        low, high = np.where(small, capacity, low), np.where(small, high, capacity)
    years = year - 1990
    dcac = CATCH[:years].sum() / (years + (1 - depletion) / (0.5 * f_msy))
    means, last = schaefer(2 * f_msy, capacity)
    possible = (CATCH[:, None] / means).max(axis=0) < 2
    return capacity[possible], (last * -np.expm1(-f_msy))[possible], dcac[possible]


@pytest.mark.parametrize("year", [2020, 2012])
@pytest.mark.slow
def test_the_advice_is_that_of_a_plain_version_and_there_is_no_verdict(year):
    options = [
        ASSUMED,
        f"model.depletion_year={year}",
        "report=none",
    ]
    result = sedar.assess("own", overrides=options)
    assert (result.status.standing, result.status.assumed) == ("not_determined", True)
    assert (result.status.overfished, result.status.p_overfishing) == (None, None)
    capacity, ofl, dcac = plain(year)
    assert result.estimates.at["b0", "median"] == approx(np.median(capacity), rel=0.03)
    assert result.estimates.at["dcac", "median"] == approx(np.median(dcac), rel=0.03)
    assert result.run.advice.ofl == approx(np.median(ofl), rel=0.04)
    assert result.run.advice.abc == approx(np.quantile(ofl, 0.4), rel=0.04)


def test_with_no_assumption_it_says_how_to_state_one():
    with pytest.raises(sedar.SedarError, match=r"priors\.depletion"):
        problem_of("stock=own")
    with pytest.raises(sedar.SedarError, match="depletion_year: 1980"):
        problem_of("stock=own", ASSUMED, "model.depletion_year=1980")
