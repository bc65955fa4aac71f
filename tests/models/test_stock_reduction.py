"""The two stock reduction analyses: algebra, simulated truth, and SEDAR 47."""

import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
import pytest
import reference
from helpers import pdf_pages, problem_of, values_of
from pytest import approx
from scipy import stats

import sedar
from sedar.advice.one_draw import Future, project
from sedar.config import resources
from sedar.inference import sir
from sedar.inference.posterior import Objective
from sedar.models.common.reduction import CATCH
from sedar.status.benchmarks import benchmarks_for, solve
from sedar.status.fit import draw, fit_mode

YEARS, AGES = np.arange(1991, 2016), np.arange(1, 11)
PUBLISHED = pd.read_csv(resources.packaged("data") / "goliath/published_ssra.csv").set_index("year")


def simulated(workdir, model, *overrides, cv=0.1, **options):
    """Writes a simulated fishery's catch and indices. Returns the truth and the overrides that read them."""
    truth, random = reference.simfish_fishery(pulse=model == "sra", **options), np.random.default_rng(2)
    pd.DataFrame({"year": YEARS, "catch": truth["catch"]}).to_csv(workdir / "catch.csv", index=False)
    indices = {"year": YEARS}
    for name, curve in {
        "adults": reference.logistic(AGES, 4, 0.7),
        "young": reference.dome(AGES, 1.5, 0.5),
    }.items():
        indices |= {
            name: 1e-5 * truth["numbers"] @ curve * np.exp(random.normal(0, cv, 25)),
            f"{name}_cv": cv,
        }
    pd.DataFrame(indices).to_csv(workdir / "indices.csv", index=False)
    return truth, [
        "stock=simfish",
        f"model={model}",
        "data={catch:catch.csv,catch_unit:t,indices:indices.csv,series:{adults:{timing:0},young:{timing:0}}}",
        f"priors.recruitment_sd={options.get('recruitment_sd', 0.3)}",
        "priors.extra_cv=0",
        *(["stock.spawning_time=0"] if model == "sra" else []),
        *overrides,
    ]


def at_truth(problem, truth):
    rate = (
        {"u_msy": 1 - np.exp(-truth["f_msy"])}
        if problem.config.model.name == "sra"
        else {"f_msy": truth["f_msy"]}
    )
    annual = {"annual_f": truth["f"]} if problem.config.model.catch == "observed" else {}
    return values_of(
        problem, msy_tonnes=truth["msy"], recruitment_innovations=truth["innovations"], **rate, **annual
    )


@pytest.mark.parametrize("recruitment", ["beverton_holt", "ricker"])
@pytest.mark.parametrize("model", ["ssra", "sra"])
def test_yield_peaks_at_the_leading_parameters_for_random_life_histories(
    workdir, no_rank_promotion, model, recruitment
):
    problem = problem_of(
        *simulated(workdir, model, f"model.recruitment={recruitment}", "model.catch=exact")[1]
    )
    setup, random, size = problem.setup, np.random.default_rng(0), 300
    f_msy, mortality = np.exp(random.uniform(np.log(0.02), np.log(3), size)), random.uniform(0.05, 0.6, size)
    varied = (
        {"f_msy": f_msy, "m": mortality}
        if model == "ssra"
        else {"u_msy": -np.expm1(-f_msy), "survival": np.exp(-mortality)}
    )
    ranges = {
        "msy_tonnes": (1, 900),
        "k": (0.08, 0.6),
        "linf": (20, 200),
        "maturity_age_at_50_percent": (1, 6),
    }
    varied |= {
        name: random.uniform(*ends, size)
        for name, ends in (ranges | {"fishery_all_age_at_50_percent": (1, 6)}).items()
    }

    def one(changes, f):
        values = values_of(problem) | changes
        outlook = setup.model.describe(values, setup.data).outlook
        curve = jax.vmap(outlook.equilibrium)(f * jnp.array([1, 0.1, 0.5, 0.99, 1.01, 2, 5])).harvest
        return (
            curve,
            setup.model.run(values, setup.data.drivers).possible,
            sum(setup.model.log_likelihood(values, setup.data).values()),
        )

    curve, possible, likelihood = jax.device_get(jax.jit(jax.vmap(one))(varied, f_msy))
    # A Ricker curve can peak at any F; a Beverton-Holt one only below Fmax.
    assert possible.all() if recruitment == "ricker" else 100 < possible.sum() < size
    assert curve[possible, 0] == approx(varied["msy_tonnes"][possible], rel=1e-8)
    assert (curve[possible].argmax(axis=1) == 0).all()
    assert np.isfinite(curve).all()
    assert np.isfinite(likelihood[possible]).all()
    assert (likelihood[~possible] == -np.inf).all()


@pytest.mark.parametrize(("model", "catch"), [("ssra", "exact"), ("ssra", "observed"), ("sra", "exact")])
def test_true_parameters_give_the_simulated_stock(workdir, no_rank_promotion, model, catch):
    truth, overrides = simulated(workdir, model, f"model.catch={catch}")
    problem = problem_of(*overrides)
    setup = problem.setup

    def evaluate(values):
        trajectory = setup.model.describe(values, setup.data).trajectory
        return trajectory, setup.model.predict(values, setup.data).expected

    trajectory, expected = jax.device_get(jax.jit(evaluate)(at_truth(problem, truth)))
    # The simulator finds F at MSY on a grid, to 0.0005.
    assert trajectory.f == approx(truth["f"], rel=0.01)
    assert trajectory.ssb == approx(truth["ssb"], rel=0.01)
    assert trajectory.numbers == approx(truth["numbers"].sum(axis=1), rel=0.01)
    assert expected[setup.model.series.index(CATCH)] == approx(
        truth["catch"], rel=1e-10 if catch == "exact" else 0.01
    )


def test_a_fished_start_is_an_equilibrium_and_bias_correction_keeps_the_mean(workdir):
    problem = problem_of(*simulated(workdir, "ssra", "priors.initial_f=0.2")[1])
    setup, shocks = problem.setup, np.random.default_rng(0).standard_normal((20_000, 1))

    def evaluate(values):
        description = setup.model.describe(values, setup.data)
        futures = jax.vmap(lambda shock: project(description.outlook, 0.2, Future(shock, 0.6))[1].recruits)(
            shocks
        )
        return description.trajectory, description.outlook.equilibrium(0.2), futures.mean()

    values = values_of(problem, f_msy=0.3, annual_f=np.full(25, 0.2), recruitment_sd=0)
    trajectory, equilibrium, mean_recruits = jax.device_get(jax.jit(evaluate)(values))
    assert trajectory.ssb == approx(np.full(25, equilibrium.ssb))
    assert trajectory.transitional_spr == approx(np.full(25, equilibrium.spr))
    assert mean_recruits == approx(equilibrium.recruits, rel=0.02)


def test_ages_are_multinomial_and_exact_catch_has_an_exact_gradient(workdir):
    truth, overrides = simulated(workdir, "ssra", "model.catch=exact", "data.series.adults.ages=ages.csv")
    (workdir / "ages.csv").write_text("year,age,count\n2000,3,12\n2000,5,30\n2000,10,4\n2000,14,1\n")
    problem = problem_of(*overrides, "model.events={tide:{years:[2012]}}")
    setup, posterior = problem.setup, problem.posterior
    terms = jax.jit(setup.model.log_likelihood)(at_truth(problem, truth), setup.data)
    selected = truth["numbers"][9] * reference.logistic(AGES, 4, 0.7)
    counts = np.bincount([3, 5, 10], [12, 30, 5], minlength=11)[1:]
    assert terms["(adults ages)"] == approx(
        stats.multinomial(47, selected / selected.sum()).logpmf(counts), rel=0.005
    )

    def both(point):
        return Objective(posterior)(point)

    theta = np.array([1.1 * truth["msy"], truth["f_msy"], 0.2, *truth["innovations"]])
    steps = np.diag(1e-6 * np.maximum(np.abs(theta), 0.1))
    differences = [(both(theta + step)[0] - both(theta - step)[0]) / (2 * step.sum()) for step in steps]
    assert both(theta)[1:] == approx(differences, rel=1e-4, abs=1e-5)


@pytest.mark.parametrize("model", ["ssra", "sra"])
@pytest.mark.slow
def test_the_mode_recovers_the_truth_in_any_unit_of_catch(workdir, model):
    truth, overrides = simulated(
        workdir, model, "inference.starts=3", *(["priors.survival=fixed"] if model == "sra" else []), cv=0.05
    )
    in_tonnes = fit_mode(problem_of(*overrides)).at_mode
    assert in_tonnes.estimates["msy"] == approx(truth["msy"], rel=0.15)
    assert in_tonnes.trajectory["ssb"] == approx(truth["ssb"], rel=0.15)
    assert in_tonnes.trajectory["f"] == approx(truth["f"], rel=0.15)
    for unit, in_a_tonne in {"kg": 1000, "lb": 2204.62262185}.items():
        pd.DataFrame({"year": YEARS, "catch": truth["catch"] * in_a_tonne}).to_csv(
            workdir / "catch.csv", index=False
        )
        estimates = fit_mode(problem_of(*overrides, f"data.catch_unit={unit}")).at_mode.estimates
        for name, factor in {
            "f_ratio": 1,
            "msst_ratio": 1,
            "msy": in_a_tonne,
            "ssb_current": in_a_tonne,
        }.items():
            assert estimates[name] == approx(in_tonnes.estimates[name] * factor, rel=1e-5)


@pytest.mark.parametrize("model", ["ssra", "sra"])
@pytest.mark.slow
def test_a_catch_that_no_stock_could_supply_is_explained(workdir, model):
    bounds = "priors.msy_tonnes={distribution:uniform,lower:1,upper:5}"
    _, overrides = simulated(
        workdir, model, bounds, "inference.starts=1", *(["priors.survival=fixed"] if model == "sra" else [])
    )
    with pytest.raises(
        sedar.SedarError, match=r"no stock within the priors' bounds could supply this catch.*\d{4}"
    ):
        fit_mode(problem_of(*overrides))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("year,catch\n1991,5\n", r"\(catch.csv\) has no catch for 1992–2015"),
        ("year,catch\n" + "".join(f"{year},0\n" for year in YEARS), "every catch is 0"),
        (
            "year,fleet,catch\n1991,b,1\n1993,b,1\n" + "".join(f"{y},a,1\n" for y in YEARS),
            r"row 3: the catch of 'b' has a gap.*1992",
        ),
    ],
)
def test_catch_series_that_cannot_drive_a_stock(workdir, rows, message):
    _, overrides = simulated(workdir, "ssra")
    (workdir / "catch.csv").write_text(rows)
    with pytest.raises(sedar.SedarError, match=message):
        problem_of(*overrides)


@pytest.mark.slow
def test_sir_and_nuts_agree_and_a_short_sir_gives_no_verdict(workdir, monkeypatch):
    small = [
        "model.recruitment_years=[2000,2004]",
        "priors.survival=fixed",
        "inference.starts=2",
        "model.index_log_variance=0.1",
    ]
    truth, overrides = simulated(workdir, "sra", *small, recruitment_sd=0.1)
    by_sir, by_nuts = (
        draw(fit_mode(problem_of(*overrides, f"inference={method}"))) for method in ("sir", "nuts")
    )
    assert not by_sir.check.failures
    assert not by_nuts.check.failures
    for name in ("msy", "u_msy", "depletion", "msst_ratio"):
        error = np.hypot(by_sir.check.statistics.at[name, "mcse"], by_nuts.check.statistics.at[name, "mcse"])
        ours, theirs = by_sir.outcome.estimates[name], by_nuts.outcome.estimates[name]
        assert ours.mean() == approx(theirs.mean(), abs=4 * error)
        assert np.subtract(*np.quantile(ours, [0.9, 0.1])) == approx(
            np.subtract(*np.quantile(theirs, [0.9, 0.1])), rel=0.15
        )
    low, high = np.quantile(by_sir.outcome.estimates["msy"], [0.005, 0.995])
    assert low < truth["msy"] < high

    with monkeypatch.context() as patch:  # Rounds so short that the first would satisfy these few draws.
        patch.setattr(sir, "_ROUND", 1)
        patch.setattr(sir, "_BATCH", 400)
        assert not draw(fit_mode(problem_of(*overrides, "inference.draws=10"))).check.failures

    result = sedar.assess(overrides=[*overrides, "inference.max_proposals=300", "diagnostics=none"])
    assert (result.status.overfished, result.run.convergence.ok) == (None, False)
    assert result.status.remedy in pdf_pages(result.folder / "report.pdf")[1]


@pytest.mark.parametrize(("before_spawning", "f50"), [("true", 0.0754), ("false", 0.0826)])
def test_table_6_6_1_gives_both_values_of_f_at_50_percent_spr(before_spawning, f50):
    problem = problem_of("stock=goliath", "model=ssra", f"model.mortality_before_spawning={before_spawning}")
    setup, stock = problem.setup, problem.config.stock
    rates = jax.jit(
        lambda v: solve(setup.model.describe(v, setup.data).outlook, benchmarks_for(stock.management))["f"]
    )
    assert rates(values_of(problem))[3] == approx(f50, abs=0.00005)
    assert stock.msst_fraction == approx(0.82, abs=0.005)


@pytest.mark.slow
def test_given_the_published_f_the_dynamics_are_near_tables_6_9_2_and_6_9_3(tmp_path):
    """Against a prototype's estimates and median errors, the latter stated in whole percents."""
    PUBLISHED["f"].to_csv(tmp_path / "f.csv")
    overrides = [f"data.f_observations={tmp_path / 'f.csv'}", "data.f_cv=0.10025", "model.catch_cv=0.02"]
    overrides.append("model.compensation_prior=null")
    fit = fit_mode(problem_of("stock=goliath", "model=ssra", "inference.starts=2", *overrides))
    for name, limit in {"f": 8, "vulnerable_biomass": 8, "ssb": 9, "numbers": 21}.items():
        ours = fit.at_mode.trajectory[name][1975 - 1950 :] / (1 if name in ("f", "numbers") else 1000)
        assert 100 * np.median(np.abs(ours / PUBLISHED[name] - 1)) == approx(limit, abs=1), name
    estimates = [fit.at_mode.estimates[name] for name in ("msy", "f_msy", "steepness")]
    assert [*estimates, fit.at_mode.trajectory["ssb"][-1]] == approx([81e3, 0.186, 0.96, 1.9e6], rel=0.01)


def test_the_default_mode_is_the_prototypes():
    estimates = fit_mode(problem_of("stock=goliath", "model=ssra", "inference.starts=2")).at_mode.estimates
    assert (estimates["msy"], estimates["ssb_current"]) == (approx(56e3, abs=500), approx(2.1e6, abs=5e4))
    assert (estimates["f_msy"], estimates["steepness"]) == approx((0.18, 0.95), abs=0.005)


@pytest.mark.slow
def test_the_bundled_observations_of_f_are_the_catch_free_mode(tmp_path):
    folder = sedar.assess(
        "goliath", overrides=["inference=mode", "diagnostics=none", "report=none", f"out={tmp_path / 'run'}"]
    ).folder
    bundled = pd.read_csv(resources.packaged("data") / "goliath/catchfree_f.csv")
    pd.testing.assert_frame_equal(pd.read_csv(folder / "f_at_mode.csv"), bundled, rtol=1e-5)


def test_stock_m_moves_the_range_of_survival_and_scenario_2_its_priors():
    def priors(*overrides):
        return {
            prior.parameter.name: prior
            for prior in problem_of("stock=goliath", "model=sra", *overrides).priors
        }

    default, changed = priors(), priors("stock.M=0.2", "setup=goliath_sra_scenario_2")
    assert (default["survival"].lower, default["survival"].upper) == approx((0.8, 0.95))
    assert (changed["survival"].lower + changed["survival"].upper) / 2 == approx(np.exp(-0.2))
    assert (changed["msy_tonnes"].upper, changed["u_msy"].upper, changed["recruitment_sd"].centre) == (
        68.7,
        0.2,
        0.5,
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "choice", [["model=ssra"], ["model=sra"], ["model=sra", "setup=goliath_sra_scenario_2"]], ids=" ".join
)
def test_the_default_goliath_runs_converge(tmp_path, choice):
    result = sedar.assess("goliath", overrides=[*choice, f"out={tmp_path / 'run'}"])
    assert result.run.convergence.ok
    pages = pdf_pages(result.folder / "report.pdf")
    assert "do not set the stock's size" in pages[1]
    assert "Contents" in pages[2]
    assert {f"6.9.{number}.csv" for number in (1, 2, 3, 4)} <= {
        file.name for file in (result.folder / "tables").iterdir()
    }
    if choice == ["model=ssra"]:  # A lower M makes the mode's own MSY and F at MSY an impossible pair.
        assert (result.tables.profiles.groupby("name")["value"].nunique() == 7).all()
