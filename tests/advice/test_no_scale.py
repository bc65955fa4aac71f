"""Advice from a model with no scale, against the NumPy population of `reference`."""

from pathlib import Path

import jax
import numpy as np
import reference
from helpers import problem_of, values_of
from pytest import approx
from scipy import optimize

from sedar.advice.run_advice import advise
from sedar.standards.status import Status
from sedar.status.fit import AssessedDraws

AGES = np.arange(1, 11)
MATURITY = reference.logistic(AGES, 3, 0.5)


def harvests(f):
    """Of the simulated stock, for one unfished recruit, under this F in each year."""
    fishing = np.outer(f, MATURITY)
    numbers, ages, total, _ = reference.population(
        AGES,
        np.full(10, 0.3),
        fishing,
        lambda a: MATURITY * reference.simfish_weight(a + 0.25),
        0.25,
        4,
        0 * f,
    )
    return (numbers * fishing / total * -np.expm1(-total) * reference.simfish_weight(ages + 0.5)).sum(axis=1)


def test_limits_are_multiples_of_the_last_harvest_and_of_its_record(workdir):
    Path("catch.csv").write_text("year,catch\n2014,500\n2015,2000\n")
    problem = problem_of(
        "stock=simfish",
        "data={catch:catch.csv,catch_unit:kg}",
        "stock.management.abc_buffer=0.8",
        "stock.projection={first_year:2017,advice_years:1,last_year:2017,interim_catch:{2016:3000}}",
        "stock.projection.recruitment_cv=0",
    )
    values, setup = values_of(problem, alpha_minus_1=3), problem.setup
    f = np.asarray(jax.jit(lambda: setup.model.describe(values, setup.data).trajectory.f)())
    theta = np.concatenate([np.ravel(values[name]) for name, _ in problem.posterior.structure.free])
    limits = {"f_current": f[-1], "mfmt": 0.25, "ssb_ref": 0.2, "msst": 0.1}
    sample = AssessedDraws(theta[None], {name: np.array([value]) for name, value in limits.items()})
    status = Status(overfished=False, overfishing=False, p_overfished=None, p_overfishing=None)
    advice = advise(problem, sample, sample, status, has_spread=False).advice

    last = harvests(f)[-1]
    interim = optimize.brentq(lambda own: harvests(np.append(f, own))[-1] - 1.5 * last, 0, 3)
    multiple = harvests(np.append(f, [interim, 0.25]))[-1] / last
    assert advice.unit == "multiple of the last year's harvest"
    assert (advice.ofl, advice.abc) == approx((multiple, 0.8 * multiple), rel=1e-5)
    assert advice.by_year[0].ofl_tonnes == approx(2 * multiple, rel=1e-5)
