"""Advice for fleets with discards and bycatch, against the NumPy simulator of the two red snapper stocks."""

import numpy as np
import pytest
from helpers import problem_of, values_of
from pytest import approx
from scipy import optimize
from test_catchatage import MOVING, TRUTH, true_values
from two_stocks import AGES, ALPHA, GEARS, R0, SIDES, live_a_year, weight

from sedar.advice.run_advice import advise
from sedar.results.result import select
from sedar.standards.status import Status
from sedar.status.fit import AssessedDraws

RECENT = {key: own[-3:].mean() for key, own in TRUTH["effort"].items()}
DIRECTED = [key for key in RECENT if key[0] not in ("closed season", "shrimp")]


def simulated_to_2020():
    """Numbers and spawners, and a function that gives one more year."""
    numbers = np.zeros((2, 2, len(AGES)))
    for _ in range(200):
        numbers, unfished, _, _ = live_a_year(numbers, R0, {})

    def year(stock, effort, deviation=0.0):
        share = stock[1] / unfished
        recruits = R0 * ALPHA * share / (1 + (ALPHA - 1) * share) * np.exp(deviation)
        numbers, spawners, _, fates = live_a_year(stock[0].copy(), recruits, effort)
        return (numbers, spawners), fates

    stock = numbers, unfished
    for i, deviation in enumerate(TRUTH["deviations"]):
        stock = year(stock, {key: own[i] for key, own in TRUTH["effort"].items()}, deviation)[0]
    return stock, year


def landed_tonnes(fates, keys=DIRECTED):
    return np.array([fates[key][2].sum() / 1000 for key in keys])


@pytest.mark.slow
def test_interim_catches_by_fleet_dead_discards_and_t_min_without_bycatch(empty):
    stock, year = simulated_to_2020()
    stated = dict(zip(DIRECTED, [150, 100, 20, 60, 300, 90], strict=True))
    by_name = {f"{gear} {SIDES[side]}": catch for (gear, side), catch in stated.items()}

    def with_directed(log_efforts):
        return RECENT | dict(zip(DIRECTED, np.exp(log_efforts), strict=True))

    def misses(log_efforts):
        return np.log(landed_tonnes(year(stock, with_directed(log_efforts))[1]) / list(stated.values()))

    stock = year(stock, with_directed(optimize.fsolve(misses, np.full(6, -3.0))))[0]
    closed, with_bycatch = [stock], [stock]
    for _ in range(6):
        closed.append(year(closed[-1], {})[0])
        with_bycatch.append(year(with_bycatch[-1], with_directed(np.full(6, -np.inf)))[0])
    target = 0.999 * closed[5][1].sum() / 1000
    assert closed[4][1].sum() / 1000 < target > with_bycatch[5][1].sum() / 1000

    problem = problem_of(
        "stock=red_snapper",
        "stock.management.abc_buffer=0.8",
        "stock.projection={first_year:2022,advice_years:1,last_year:2022,recruitment_cv:0}",
    )
    problem.config.stock.projection.interim_catch[2021] = by_name
    values = values_of(problem, **true_values(), **MOVING)
    for name in problem.posterior.arguments.fixed:
        problem = problem.with_fixed(name, values[name])
    theta = np.concatenate([np.ravel(values[name]) for name, _ in problem.posterior.structure.free])
    limits = {"f_current": 0.1, "mfmt": 0.1, "ssb_ref": target, "msst": target / 2}
    truth = AssessedDraws(theta[None], {name: np.array([value]) for name, value in limits.items()})
    status = Status(overfished=False, overfishing=False, p_overfished=None, p_overfishing=None)
    _, advice, projections, _ = advise(problem, truth, truth, status, has_spread=False)

    def projected(name, year):
        return select(projections, scenario="abc", name=name, year=year)["median"].item()

    assert projected("harvest", 2021) == approx(sum(stated.values()), rel=1e-4)
    assert projected("ssb", 2021) == approx(stock[1].sum() / 1000, rel=1e-4)
    assert advice.t_min == 5

    def at(multiple):
        return year(stock, with_directed(np.log([multiple * RECENT[key] for key in DIRECTED])))[1]

    fates = at(optimize.brentq(lambda multiple: landed_tonnes(at(multiple)).sum() - advice.abc, 0.01, 10))
    dead = sum(own[1] * GEARS[gear][3] for (gear, _), own in fates.items())
    first = advice.by_year[0]
    assert first.abc_landings == first.abc
    assert first.abc_numbers == approx(sum(own[0].sum() for own in fates.values()), rel=1e-4)
    assert projected("discard_numbers", 2022) == approx(dead.sum(), rel=1e-4)
    # The simulator does not weigh its discards. They die between the first season and the last.
    assert dead @ weight(AGES + 1 / 6) < 1000 * first.abc_dead_discards < dead @ weight(AGES + 5 / 6)
    assert 1000 * first.abc_dead_discards == approx(dead @ weight(AGES + 0.5), rel=0.05)
