"""The catch-at-age model against a NumPy simulator, NOAA's operating model and its own limits."""

from pathlib import Path

import jax.numpy as jnp
import numpy as np
import pandas as pd
import pytest
import two_stocks
from helpers import evaluate, problem_of, shared, write_stock
from pytest import approx
from scipy import stats
from scipy.special import expit

import sedar
from sedar.advice.one_draw import Future, project
from sedar.biology.movement import transfer
from sedar.biology.recruitment import CURVES
from sedar.config import resources
from sedar.inference.mode import refit
from sedar.models.catchatage.mean_lengths import mean_length
from sedar.models.catchatage.samples import DENSITIES, expected_shares
from sedar.status.benchmarks import MSY, solve
from sedar.status.fit import fit_mode

pytestmark = pytest.mark.usefixtures("empty")
TEXTS, TRUTH = two_stocks.simulate()


def true_values(sides=(0, 1), alone=False):
    values = {}
    for side in sides:
        name = two_stocks.SIDES[side]
        own = "" if alone else f"_{name}"
        values |= {f"r0{own}": two_stocks.R0[side], f"alpha_minus_1{own}": two_stocks.ALPHA - 1}
        values[f"recruitment{own}_innovations"] = TRUTH["deviations"][1:, side] / 0.4
        for gear in two_stocks.GEARS:
            key = f"{gear}_{name}".replace(" ", "_")
            values |= {f"f_{key}": 1, f"effort_{key}_sd": 1, f"effort_{key}_rho": 0}
            values[f"effort_{key}_innovations"] = np.log(TRUTH["effort"][gear, side])
    return values


MOVING = {
    "diffusion_east": 0.5,
    "diffusion_west": 0.4,
    "attraction_east_west": 0.3,
    "attraction_west_east": 0.2,
}


def test_the_bundled_data_are_those_of_the_simulator():
    for name, text in TEXTS.items():
        assert (resources.packaged("data") / "red_snapper" / name).read_text() == text


def test_a_fleets_retention_is_shown_under_its_last_size_limit():
    sedar.init("own", "catchatage")
    setup = Path("conf/setup/own_catchatage.yaml")
    limits = "size_limits: {1995: 25, 2000: 38, 2010: 25}\n      release_mortality: 0.2"
    setup.write_text(setup.read_text().replace("# size_limits: {2005: 35}", limits))
    problem = problem_of("stock=own", "stock.at_length.cv=0.1")

    def released(model, values, data):
        observer = model.observer(values, data.drivers)
        period = model.fleets.fleets[0].selection.periods[0]
        return model.gears(observer)[period].released, observer.system.sizes.length

    shares, lengths = evaluate(problem, released)
    assert shares == approx(stats.norm.cdf(25, lengths, 0.1 * lengths))


def test_movement_conserves_fish_and_has_its_limits():
    attraction, distance = np.array([0.2, 1.0, 0.5]), np.array([[0, 1, 3], [1, 0, 2], [3, 2, 0.0]])
    still, some, free = (transfer(attraction, distance, jnp.array(speed)) for speed in (0.0, 0.7, np.inf))
    assert some.sum(axis=0) == approx(np.ones(3))
    assert still == approx(np.eye(3))
    assert free == approx(np.tile(attraction[:, None] / 1.7, 3))


def test_true_values_give_the_simulators_stocks_and_fates_and_the_future_reaches_the_equilibrium():
    def look(model, values, data):
        observer, description = model.observer(values, data.drivers), model.describe(values, data)
        fates = observer.catches
        seasons, outlook = observer.history.seasons, description.outlook
        fishing = (seasons.mean_numbers * (seasons.mortality - 0.2 / 3)).sum(axis=(1, 2, 3, 4))
        future = project(outlook, 0.1, Future(np.zeros(300), 0.0))[1]
        # One effort is a different F on each stock.
        each = [
            own.equilibrium(0.1 * outlook.directed.sum() / own.directed.sum()).spr
            for _, own in description.stocks.values()
        ]
        return observer.history.spawners, fates, fishing, future, outlook.equilibrium(0.1), each

    problem = problem_of("stock=red_snapper")
    spawners, fates, killed, future, equilibrium, each = evaluate(problem, look, **true_values(), **MOVING)
    assert spawners / 1000 == approx(np.array(TRUTH["ssb"]), rel=1e-9)
    true = np.array([[own.sum(axis=1) for own in year.values()] for year in TRUTH["fates"]])
    for position, key in enumerate([("landed", False), ("released", False), ("landed", True)]):
        assert fates[key] == approx(true[..., position], rel=1e-9)
    dying = np.repeat([gear[3] for gear in two_stocks.GEARS.values()], 2)
    landed, alive, dead = (
        fates["landed", False],
        *(fates["released", False] * p for p in (1 - dying, dying)),
    )
    assert landed + alive + dead == approx(fates["all", False])
    assert (landed + dead).sum(axis=1) == approx(killed)
    assert (future.ssb[-1], future.harvest[-1]) == approx((equilibrium.ssb, equilibrium.harvest), rel=1e-6)
    assert equilibrium.spr == approx(min(each))


def one_side(side):
    """Overrides that leave one stock in one habitat, with its own fleets."""
    other = two_stocks.SIDES[1 - side]
    for name in ("landings", "discards", "effort"):
        Path(f"{name}.csv").write_text(
            "".join(row for row in TEXTS[f"{name}.csv"].splitlines(True) if other not in row)
        )
    config = problem_of("stock=red_snapper").config.model_dump(mode="json")
    fleets = {
        name: own | {"habitats": []} for name, own in config["model"]["fleets"].items() if other not in name
    }
    data = {
        "simulated": True,
        "catch_unit": "t",
        "catch": "landings.csv",
        "discards": "discards.csv",
        "effort": "effort.csv",
    }
    write_stock(config["stock"], data, {"seasons": 3, "fleets": fleets})
    return problem_of("stock=own")


def summary(model, values, data):
    description = model.describe(values, data)
    stocks = description.stocks.values() or [(description.trajectory, description.outlook)]
    return [
        jnp.hstack([own.ssb, own.f, *outlook.equilibrium(0.2)]) for own, outlook in stocks
    ], model.log_likelihood(values, data)


@pytest.mark.slow
def test_two_unconnected_stocks_equal_two_single_stocks():
    both, terms = evaluate(
        problem_of("stock=red_snapper"), summary, **true_values(), diffusion_east=0, diffusion_west=0
    )
    for side in (0, 1):
        (alone,), own_terms = evaluate(one_side(side), summary, **true_values([side], alone=True))
        assert both[side] == approx(alone, rel=1e-9)
        assert own_terms == approx({name: terms[name] for name in own_terms})


def test_spawning_by_habitat_reaches_its_equilibrium_and_has_no_plus_group_if_asked():
    def look(model, values, data):
        outlook = model.describe(values, data).outlook
        return (
            project(outlook, 0.1, Future(np.zeros(300), 0.0))[1].ssb[-1],
            outlook.equilibrium(0.1).ssb,
            outlook.system.unfished.numbers,
        )

    homes = "stocks:{east:{spawning_habitat:east},west:{spawning_habitat:west}}"
    problem = problem_of(
        "stock=red_snapper", f"model={{spawning:habitat,recruitment:ricker,plus_group:false,{homes}}}"
    )
    last, equilibrium, unfished = evaluate(
        problem, look, **true_values() | MOVING | {"alpha_minus_1_east": 4, "alpha_minus_1_west": 5}
    )
    assert last == approx(equilibrium, rel=1e-6)
    assert unfished[0].sum(axis=1) == approx(np.outer(two_stocks.R0, np.exp(-0.2 * np.arange(15))))


def test_prehistoric_effort_trends_power_catchability_and_lengths_follow_their_equations():
    sedar.init("snook", "catchatage")
    effort = np.linspace(1, 30, 30)
    pd.DataFrame({"year": range(1991, 2021), "effort": effort}).to_csv("effort.csv", index=False)
    Path("lengths.csv").write_text("year,length,count\n2010,30,5\n2010,40,9\n2010,50,3\n")
    fleet = "{catchability: power, effort_trend: 1, size_limits: {2005: 35}, release_mortality: 0.5}"
    setup = Path("conf/setup/snook_catchatage.yaml")
    setup.write_text(f"# @package _global_\nmodel: {{data_year: 2001, fleets: {{all fleets: {fleet}}}}}")
    problem = problem_of(
        "stock=snook",
        "stock={M:0.3,at_length:{cv:0.1}}",
        "data={effort:effort.csv,compositions:{sizes:{file:lengths.csv,of:'all fleets'}}}",
    )

    def look(model, values, data):
        observer = model.observer(values, data.drivers)
        history, sample = observer.history, model.compositions[-1]
        return (
            history.rates[:, 0],
            history.seasons,
            expected_shares(observer, sample)[19, 0],
            mean_length(observer, sample.source)[0][19],
        )

    changes = {"f": 0.2, "effort": 20, "prehistoric": 1.5, "effort_trend_1": 0.3, "power": -0.4}
    rates, seasons, shares, mean = evaluate(
        problem, look, **{f"{name}_all_fleets": value for name, value in changes.items()}
    )
    ages, numbers, total = np.arange(1, 11), seasons.numbers[:, 0, 0, 0], seasons.mortality[19, 0, 0, 0]
    selectivity = expit((ages - 3) / 0.5)
    vulnerable = numbers[:, 1:] @ selectivity[1:]
    assert rates[:10] == approx(0.2 * 1.5 * effort[:10] / 20)
    assert rates[10:] == approx(
        (0.2 * np.exp(0.3 * np.linspace(-1, 1, 30)) * (vulnerable / vulnerable[0]) ** -0.4)[10:]
    )
    length, grid = 60 * (1 - np.exp(-0.25 * (ages + 1))), np.arange(35.005, 100, 0.01)
    landed = stats.norm.pdf(grid[:, None], length, 0.1 * length) @ (
        numbers[19] * selectivity * -np.expm1(-total) / total
    )
    assert shares == approx(np.histogram(grid, [0, 40, 50, 100], weights=landed)[0] / landed.sum(), rel=1e-5)
    assert mean == approx(np.average(grid, weights=landed), rel=1e-5)


def test_the_likelihoods_of_compositions_are_scipys():
    counts, size, shares = np.array([[3.0, 0, 7]]), np.array([[10.0]]), np.array([[0.2, 0.1, 0.7]])
    found = {name: density(counts, size, shares, 2.0)[0] for name, density in DENSITIES.items()}
    perfect = stats.multinomial.logpmf(counts[0], 10, counts[0] / 10)
    assert found["multinomial"] == approx(stats.multinomial.logpmf(counts[0], 10, shares[0]) - perfect)
    assert found["dirichlet"] == approx(stats.dirichlet_multinomial.logpmf([3, 0, 7], 20 * shares[0], 10))
    sd = np.sqrt((np.array([0.21, 0, 0.21]) + 0.1 / 3) / 10)
    floor = 0.01 * stats.norm.pdf(0, 0, sd)
    assert found["robust"] == approx(np.log(stats.norm.pdf(counts[0] / 10, shares[0], sd) + floor).sum())


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("model.indices.survey_east.habitats=[north]", "there is no habitat 'north'"),
        ("model.fleets.trawl={bycatch:true}", "model.fleets.trawl has no landings"),
        ("data.compositions.handline_east.of=handline", "'handline' is no fleet"),
        ("stock.growth={linf:35}", "size_limits: 40 is above the asymptotic length"),
        ("model.seasons=2", "seasons must count from 1 to 2"),
    ],
)
def test_a_structure_that_cannot_be_is_refused(override, message):
    with pytest.raises(sedar.SedarError, match=message):
        problem_of("stock=red_snapper", override)


def noaa(case):
    """The operating model as a stock, its tables of truth, and its true parameters."""
    folder = shared("validation/noaa_operating_model")
    table = {
        file.stem: pd.read_csv(file).query(f"case == '{case}'").drop(columns="case")
        for file in folder.glob("*.csv")
    }
    ages, logistic = table["age_comp"].assign(count=lambda own: own.value * own.n), {"form": "logistic"}
    for name in ("catch", "index"):
        table[name]["year"] += 1990
    stock = {
        **{"first_year": 1991, "last_year": 2020, "first_age": 1, "last_age": 12, "M": 0.2},
        "growth": {"linf": 800, "k": 0.18, "t0": -1.36, "length_unit": "mm"},
        "weight": {"coefficient": 2.5e-8, "exponent": 3, "unit": "kg"},
        "maturity": logistic | {"age_at_50_percent": 2.25, "slope": 1 / 3},
        "management": {"msy_proxy": "msy", "msst": 0.5},
        "default_model": "catchatage",
    }
    guess = logistic | {"age_at_50_percent": 3, "slope": 0.7}
    data = {
        **{"catch": "catch.csv", "catch_unit": "t", "indices": "survey.csv"},
        "series": {"survey": {"selectivity": guess, "timing": 0}},
        "compositions": {
            "a": {"file": "fleet1.csv", "of": "all fleets"},
            "b": {"file": "survey1.csv", "of": "survey"},
        },
    }
    model = {
        "female_share": 0.5,
        "start": "first_year",
        "catch_weight_timing": 0,
        "fleets": {"all fleets": {"selectivity": guess}},
    }
    samples = {
        name: own[["age", "count"]].assign(year=own.year + 1990) for name, own in ages.groupby("series")
    }
    catch, survey = table["catch"].rename(columns={"value": "catch"}), table["index"].assign(index="survey")
    write_stock(stock, data, model, catch=catch, survey=survey, **samples)
    return (
        problem_of("stock=own", "inference.starts=2"),
        table,
        table["true_series"].pivot(index="year", columns="quantity", values="value"),
    )


@pytest.mark.parametrize("case", ["FIMS_C0", "FIMS_C1"])
def test_noaas_true_parameters_give_its_numbers_at_age_and_msy(case):
    def look(model, values, data):
        numbers = model.observer(values, data.drivers).history.seasons.numbers[:, 0, 0, 0]
        return numbers, solve(model.describe(values, data).outlook, (MSY,))["harvest"][0]

    problem, table, series = noaa(case)
    true = {
        "r0": 1e6,
        "alpha_minus_1": 4 * 0.75 / 0.25 - 1,
        "recruitment_innovations": series["logR_dev"].values[1:] / 0.4,
    }
    true |= {"f_all_fleets": 1, "effort_all_fleets_sd": 1, "effort_all_fleets_rho": 0}
    true |= {"fleet_all_fleets_age_at_50_percent": 2, "fleet_all_fleets_slope": 1}
    numbers, msy = evaluate(problem, look, **true, effort_all_fleets_innovations=np.log(series["F"].values))
    assert numbers.ravel() == approx(table["true_at_age"].query("quantity == 'N'")["value"].values, rel=0.001)
    assert msy == approx(table["true_refpts"].set_index("quantity").at["msy", "value"], rel=0.001)


@pytest.mark.slow
@pytest.mark.parametrize("case", ["FIMS_C0", "FIMS_C1"])
def test_the_fit_to_noaas_data_is_near_the_truth(case):
    problem, _, series = noaa(case)
    fit = fit_mode(problem)
    errors = {
        name: np.median(np.abs(fit.at_mode.trajectory[name] / series[theirs] - 1))
        for name, theirs in (("ssb", "SSB"), ("f", "F"), ("recruits", "recruits"))
    }
    assert fit.search.best.converged
    assert max(errors.values()) < 0.1


@pytest.mark.slow
def test_stock_sizes_and_movement_are_recovered():
    fit = fit_mode(problem_of("stock=red_snapper", "inference.starts=1"))
    names, best = fit.problem.posterior.names, fit.search.best
    for name, true in (MOVING | {"r0_east": 2e6, "r0_west": 3e6}).items():
        estimate, error = best.theta[names.index(name)], np.diag(best.covariance)[names.index(name)] ** 0.5
        assert abs(estimate - true) < 3 * error
        assert estimate == approx(true, rel=0.2)
    assert approx(np.array(TRUTH["ssb"]), rel=0.15) == fit.at_mode.stock_trajectory["ssb"].T


@pytest.mark.slow
def test_no_fixed_extra_cv_fits_hogfish_better_than_the_mode():
    """An extra CV of 0 is a worse mode, and the one that the easier data lead to."""
    fit = fit_mode(problem_of("stock=hogfish", "model=catchatage"))
    posterior, best = fit.problem.posterior, fit.search.best
    held = np.array(posterior.names) == "extra_cv"
    for cv in (0.01, 0.2, 0.4, 0.6):
        assert best.objective <= refit(posterior, [np.where(held, cv, best.theta)], held).objective


@pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)
def test_the_least_steepness_leaves_an_unfished_stock_unfished_whatever_the_rounding(curve):
    spr = jnp.array([1 - 1e-15, 1, 1 + 1e-15])
    assert curve.equilibrium_ssb(curve.alpha(jnp.array(0.2 + 1e-16)), spr) == approx(np.ones(3))
