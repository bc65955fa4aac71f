"""Surplus production, its ASPIC importer, and the continuous recruitment and effort model."""

import re
from pathlib import Path

import jax.numpy as jnp
import numpy as np
import pandas as pd
import pytest
from helpers import TESTS, problem_of, shared, write_stock
from pytest import approx
from scipy.integrate import solve_ivp

import sedar
from sedar.advice.forecast import Fishing, Forecast
from sedar.cli import main
from sedar.models.production import equilibrium_fit
from sedar.models.production.dynamics import Surplus
from sedar.pipeline.refitting import status_of
from sedar.status.fit import draw, fit_mode

pytestmark = pytest.mark.usefixtures("empty")
YEARS = np.arange(1991, 2021)
F = np.interp(YEARS, [1991, 2003, 2008, 2013, 2020], [0.03, 0.4, 0.35, 0.05, 0.1])
RULES = {"msy_proxy": "msy", "msst": 0.5}


def growth(p, r, shape):
    return -r * p * np.log(p) if shape == 1 else r * p * (1 - p ** (shape - 1)) / (shape - 1)


def integrated(p, f, r, shape):
    """The share at the year's end, and its mean."""
    return solve_ivp(
        lambda _, y: [growth(y[0], r, shape) - f * y[0], y[0]], (0, 1), [p, 0], rtol=1e-10, atol=1e-12
    ).y[:, -1]


def simulate(shape=2, continuous=True, noise=0.03, process=0.0):
    """r is 0.5 and K is 1,000. Gives the starting biomass, the catch and an index."""
    random, p, rows = np.random.default_rng(1), 1.0, []
    for f in F:
        p *= random.lognormal(0, process)
        end, mean = integrated(p, f, 0.5, shape) if continuous else (p + growth(p, 0.5, shape) - f * p, p)
        rows.append((1000 * p, 1000 * f * mean, 2 * mean * random.lognormal(0, noise)))
        p = end
    return np.array(rows).T


def fitted(years, catch, index, *overrides, **tables):
    write_stock(
        {"first_year": int(min(years)), "last_year": int(max(years)), "management": RULES},
        {"catch": "catch.csv", "catch_unit": "t", "indices": "indices.csv", "series": {"cpue": {}}},
        catch=pd.DataFrame({"year": years, "catch": catch}),
        indices=pd.DataFrame({"year": years, "cpue": index}),
        **tables,
    )
    return fit_mode(problem_of("stock=own", "model=production", "inference.starts=3", *overrides))


@pytest.mark.parametrize("shape", [0.6, 1, 2, 3.5])
def test_a_year_solves_the_differential_equation(shape):
    surplus = Surplus(jnp.array(0.5), jnp.array(float(shape)), continuous=True, logistic=shape == 2)
    for p, f in ((1.2, 0.0), (0.6, 0.5), (0.05, 2.0)):
        passage = surplus.year(jnp.array(p), jnp.array(f))
        assert (passage.end, passage.mean) == approx(integrated(p, f, 0.5, shape), rel=1e-7)
        assert surplus.f_for(jnp.array(p), f * passage.mean, 8.0) == approx(f, abs=1e-8)
    level = float(surplus.equilibrium(0.1))
    assert growth(level, 0.5, shape) == approx(0.1 * level)


@pytest.mark.parametrize(
    ("shape", "continuous", "settings"),
    [
        (2, True, "objective:least_absolute_values"),
        (1, False, "form:fox,time:discrete,leading:r"),
        (3, True, "form:pella_tomlinson,conditioned_on:effort"),
    ],
)
def test_every_form_recovers_simulated_truth(shape, continuous, settings):
    biomass, catch, index = simulate(shape, continuous)
    effort = pd.DataFrame({"year": YEARS, "effort": 300 * F})
    fit = fitted(YEARS, catch, index, f"model={{{settings}}}", "data.effort=effort.csv", effort=effort)
    grid = np.linspace(0.001, 1, 1000)
    assert fit.search.best.converged
    assert fit.at_mode.estimates["msy"] == approx(1000 * growth(grid, 0.5, shape).max(), rel=0.03)
    assert fit.at_mode.trajectory["ssb"] == approx(biomass, rel=0.1)
    assert fit.at_mode.estimates["mfmt"] == approx(fit.at_mode.estimates["f_msy"], rel=1e-4)


def test_process_error_follows_a_simulated_stock_that_varies():
    biomass, catch, index = simulate(continuous=False, process=0.1)
    fit = fitted(
        YEARS,
        catch,
        index,
        "model={time:discrete,process_error:true}",
        "priors.process_sd=0.1",
        "priors.observation_sd=0.03",
    )
    found = fit.at_mode.trajectory["ssb"]
    assert found / found.mean() == approx(biomass / biomass.mean(), rel=0.1)
    assert fit.at_mode.estimates["msy"] == approx(125, rel=0.15)


def test_data_with_no_contrast_get_no_verdict():
    index = np.random.default_rng(1).lognormal(0, 0.2, 30)
    fit = fitted(YEARS, np.full(30, 10.0), index, "inference=mode")
    assert status_of(fit, draw(fit)).overfished is None


def test_advice_is_in_the_users_unit_and_claims_no_releases(capsys):
    fitted(YEARS, *simulate()[1:])
    words = ["stock=own", "model=production", "inference=mode", "inference.starts=3", "diagnostics=none"]
    assert main([*words, "data.catch_unit=lb", "report=html", "out=run"]) == 0
    printed = re.search(r"Catch in 2021 \(lb\): OFL ([\d.]+)", capsys.readouterr().out)[1]
    tonnes = sedar.load("run").run.advice.ofl
    assert float(printed) == approx(tonnes / 0.45359237e-3, rel=0.005)
    assert "include dead releases only if it does" in Path("run/report.html").read_text()


def test_the_equilibrium_fit_finds_the_peak_of_equilibrium_data():
    effort = np.linspace(10, 150, 12)
    unfished, slope = equilibrium_fit.fit(effort, 3 * (1 - effort / 200), shape=2)
    assert (unfished, 1 / (2 * slope)) == approx((3, 100))


def test_a_simulated_aspic_file_with_several_series_converts_and_recovers_its_truth():
    made = sedar.convert(TESTS / "foreign/simulated.inp", "old")
    assert any("replaced by sampling" in line for line in made.left_behind)
    problem = problem_of("stock=old", "inference.starts=3")
    assert problem.config.model.timing == {"series_1": "mean", "series_2": "start"}
    assert problem.config.model.weights == {"series_2": 2}
    estimates = fit_mode(problem).at_mode.estimates
    assert (estimates["msy"], estimates["b0"]) == approx((125, 1000), rel=0.05)


def test_a_damaged_aspic_file_is_refused_at_its_line():
    Path("bad.inp").write_text((TESTS / "foreign/simulated.inp").read_text().replace("\n1995 ", "\n1959 ", 1))
    with pytest.raises(sedar.SedarError, match=r"bad.inp, line 29: .* should have the year 1995"):
        sedar.convert("bad.inp", "old")


def test_swordfish_gives_the_answer_of_aspic():
    folder = shared("validation/aspic_swordfish")
    sedar.convert(folder / "original/swon.inp", "swordfish")
    fit, known = (
        fit_mode(problem_of("stock=swordfish")),
        pd.read_csv(folder / "expected.csv", index_col=0)["value"],
    )
    assert fit.search.best.converged
    assert (fit.at_mode.estimates["msy"], fit.at_mode.estimates["b0"]) == approx(
        (known["msy"], known["k"]), rel=0.005
    )


def polacheck(stock, row, *overrides):
    folder = shared("validation/polacheck")
    catch, index, known = (
        pd.read_csv(folder / f"{name}.csv").query(f"stock == '{stock}'")
        for name in ("catch", "index", "expected")
    )
    fit = fitted(catch.year.values, catch.value.values, index.value.values, *overrides)
    return fit, known[known.fit == row].set_index("quantity")["value"]


def test_albacore_gives_the_answer_of_aspic():
    fit, known = polacheck(
        "albacore", "aspic_7.02", "priors.initial_depletion={distribution:uniform,lower:0.1,upper:3}"
    )
    next_year = Forecast.of(fit.problem, fit.assessed, chance=False).fish(Fishing("f", 0.0))[1]
    found = fit.at_mode.estimates["msy"], fit.at_mode.estimates["b0"], next_year.ssb.item()
    assert found == approx(tuple(known[["MSY", "K", "B1990"]]), rel=0.005)


@pytest.mark.parametrize("stock", ["albacore", "hake"])
def test_the_discrete_fits_are_those_of_polacheck(stock):
    fit, known = polacheck(stock, "polacheck_obs_error", "model.time=discrete")
    found = [fit.at_mode.estimates[name] for name in ("r", "b0", "msy")]
    assert found == approx(list(known[["r", "K_1000t", "MSY_catch_units"]]), rel=0.03)


@pytest.mark.slow
def test_the_state_space_medians_are_those_of_meyer_and_millars_model():
    def gamma(shape, rate):
        return f"{{distribution:gamma,centre:{shape / rate},cv:{shape**-0.5}}}"

    fit, known = polacheck(
        "albacore",
        "meyer_millar_model_stan_median",
        "model={time:discrete,leading:r,process_error:true,errors_as:precision}",
        f"priors.r={{distribution:lognormal,centre:{np.exp(-1.38)},log_variance:{1 / 3.845}}}",
        f"priors.carrying_capacity={{distribution:lognormal,centre:{np.exp(5.042905)},"
        f"log_variance:{1 / 3.7603664}}}",
        f"priors.process_precision={gamma(3.785518, 0.010223)}",
        f"priors.observation_precision={gamma(1.708603, 0.008613854)}",
        "inference.draws=4000",
    )
    draws = draw(fit)
    values = fit.problem.posterior.named(draws.theta.reshape(-1, draws.theta.shape[-1]))
    found = {
        "growth_rate": values["r"],
        "carrying_capacity": values["carrying_capacity"],
        "sigma2_obs": 1 / values["observation_precision"],
        "sigma2_depletion": 1 / values["process_precision"],
    }
    found |= {
        f"B/K_{1967 + i}": column / values["carrying_capacity"]
        for i, column in enumerate(draws.outcome.trajectory["ssb"].T)
    }
    assert not draws.check.failures
    assert {name: np.median(own) for name, own in found.items()} == approx(dict(known[list(found)]), rel=0.05)


def test_the_continuous_model_recovers_each_fleets_simulated_f():
    random, fleets = np.random.default_rng(1), {"nets": 2 * F, "lines": np.linspace(0.02, 0.3, 30)}
    stock, means = 500 / (0.13025 + 2 * F[0] + 0.02), []
    for z in 0.13025 + sum(fleets.values()):
        stock, mean = solve_ivp(lambda _, y, z=z: [500 - z * y[0], y[0]], (0, 1), [stock, 0], rtol=1e-9).y[
            :, -1
        ]
        means.append(mean)
    table = pd.concat(
        pd.DataFrame(
            {
                "year": YEARS,
                "fleet": name,
                "effort": 70 * f,
                "catch": f * means * random.lognormal(0, 0.02, 30),
            }
        )
        for name, f in fleets.items()
    )
    table.drop(columns="effort").to_csv("catch.csv", index=False)
    table.drop(columns="catch").to_csv("effort.csv", index=False)
    fit = fit_mode(
        problem_of(
            "stock=hogfish",
            "model=synthesis",
            "stock={first_year:1991,last_year:2020}",
            "data={catch:catch.csv,effort:effort.csv,drop:[rvc]}",
            "~data.fill",
            "priors.recruitment_innovations=0",
            "inference.starts=3",
        )
    )
    for name, f in fleets.items():
        assert fit.at_mode.fleet_f[name] == approx(f, rel=0.05)
    assert fit.at_mode.trajectory["ssb"] == approx(means, rel=0.05)


@pytest.mark.slow
def test_the_hogfish_methods_are_compared_and_say_what_the_data_leave_open():
    comparison = sedar.sweep(["stock=hogfish", "model=meanlength,production,synthesis", "out=sweep"])
    assert not comparison.failed
    assert sedar.load("sweep/0").status.overfishing
    for run in "12":
        assert "the data do not determine" in sedar.load(f"sweep/{run}").status.why_not
        assert "the data do not determine" in Path(f"sweep/{run}/report.html").read_text()
