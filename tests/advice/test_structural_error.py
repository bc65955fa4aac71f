"""The structural error in catch advice, and F in another model's terms, against NumPy."""

import numpy as np
import pytest
from numpy_stocks import DRAWS, Schaefer
from pytest import approx
from scipy import stats

from sedar.advice.forecast import Fishing, Forecast

pytestmark = pytest.mark.usefixtures("empty")


def test_where_the_posterior_is_sure_the_error_alone_spreads_the_ofl_and_the_risks():
    stock = Schaefer(catch=60, depletion=0.7, spread=1e-4)
    rules = "stock.management={p_star:0.3,structural_error:{biomass:0.4,f:0.6}}"
    year = stock.advised(rules).advice.by_year[0]
    # Each of many draws is fished at its own MFMT times a lognormal factor.
    factors = np.random.default_rng(2).lognormal(0, 0.6, (100, DRAWS))
    catches = np.concatenate([stock.at(stock.mfmt * own)[1] for own in factors])
    assert (year.ofl, year.abc) == approx(np.quantile(catches, [0.5, 0.3]), rel=0.02)
    assert (year.ofl_lower, year.ofl_upper) == approx(np.quantile(catches, [0.025, 0.975]), rel=0.06)
    assert year.p_overfishing == approx(0.3, abs=0.005)
    log_ratio = np.log(stock.at(stock.mfmt)[0] / stock.ssb_ref)
    assert year.p_rebuilt == approx(stats.norm.cdf(log_ratio / 0.4).mean(), abs=0.03)


def test_in_another_models_terms_f_and_biomass_change_and_nothing_else_does():
    stock = Schaefer(catch=60, depletion=0.7)
    forecast = Forecast.of(*stock.for_sedar()).in_other_terms(f_scale=2, ssb_scale=0.5)
    after, fished = forecast.fish(Fishing("f", 0.3))
    ssb, catch, *_ = stock.at(0.15)
    assert (fished.catch, fished.f_ratio) == (approx(catch), approx(0.15 / stock.mfmt))
    assert (fished.f, fished.ssb) == (approx(0.3), approx(0.5 * ssb * stock.unit))
    assert after.last_ssb_ratio == approx(ssb / stock.ssb_ref)
    assert forecast.criteria.mfmt == approx(2 * stock.mfmt)
