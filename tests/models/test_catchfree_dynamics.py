"""The model's options against algebra and an independent simulator."""

import jax
import numpy as np
import pytest
import reference
from helpers import problem_of, values_of
from pytest import approx
from scipy import optimize, stats

from sedar.advice.one_draw import Future, project
from sedar.inference.posterior import Objective
from sedar.status.benchmarks import benchmarks_for, solve
from sedar.status.fit import fit_mode

pytestmark = pytest.mark.usefixtures("no_rank_promotion")
YEARS = np.arange(1991, 2016)


def compiled(problem, function, **changes):
    """`function` of the model's description. Compiling it whole is much quicker than running it eagerly."""
    setup = problem.setup
    run = jax.jit(lambda values: function(setup.model.describe(values, setup.data)))
    return jax.device_get(run(values_of(problem, **changes)))


@pytest.mark.parametrize(
    "overrides", [[], ["model.recruitment=ricker", "stock.first_age=0"], ["stock.first_age=3"]]
)
def test_an_unfished_stock_stays_unfished(overrides):
    trajectory = compiled(problem_of("stock=goliath", *overrides), lambda d: d.trajectory, phi1=0)._asdict()
    assert not trajectory.pop("f").any()
    assert not trajectory.pop("harvest").any()
    assert trajectory.pop("total_mortality") is None
    for name, series in trajectory.items():
        assert series == approx(np.ones(65), abs=1e-12), name


@pytest.mark.parametrize("curve", ["beverton_holt", "ricker"])
def test_a_long_projection_reaches_the_analytic_equilibrium(workdir, curve):
    problem, f, alpha = problem_of("stock=simfish", f"model.recruitment={curve}"), 0.2, 4.0
    years, equilibrium = compiled(
        problem,
        lambda d: (project(d.outlook, f, Future(np.zeros(600), 0.0))[1], d.outlook.equilibrium(f)),
        alpha_minus_1=alpha - 1,
    )
    spr = spawners_per_recruit(f) / spawners_per_recruit(0)
    ssb = (alpha * spr - 1) / (alpha - 1) if curve == "beverton_holt" else 1 + np.log(spr) / np.log(alpha)
    assert (years.ssb[-1], years.recruits[-1]) == approx((ssb, ssb / spr), rel=1e-9)
    assert (equilibrium.spr, equilibrium.ssb, equilibrium.harvest) == approx(
        (spr, ssb, years.harvest[-1]), rel=1e-9
    )


def per_recruit(f):
    ages = np.arange(1.0, 11)
    maturity = reference.logistic(ages, 3, 0.5)
    total = 0.3 + f * maturity
    numbers = np.exp(-np.append(0, np.cumsum(total[:-1])))
    numbers[-1] /= 1 - np.exp(-total[-1])
    ages[-1] += 1 / np.expm1(total[-1])
    return ages, numbers, maturity, total


def spawners_per_recruit(f):
    ages, numbers, maturity, total = per_recruit(f)
    return np.sum(numbers * np.exp(-total / 4) * maturity * reference.simfish_weight(ages + 0.25))


def yield_per_recruit(f):
    ages, numbers, maturity, total = per_recruit(f)
    return np.sum(
        numbers * f * maturity / total * (1 - np.exp(-total)) * reference.simfish_weight(ages + 0.5)
    )


@pytest.mark.parametrize("alpha", [1.3, 6.0])
def test_benchmarks_against_scipy(workdir, alpha):
    problem = problem_of("stock=simfish", "stock.management.msy_proxy=0.35")
    wanted = benchmarks_for(problem.config.stock.management)
    solved, estimates = compiled(
        problem, lambda d: (solve(d.outlook, wanted), d.estimates), alpha_minus_1=alpha - 1
    )
    f = dict(zip((benchmark.name for benchmark in wanted), solved["f"], strict=True))

    def slope(function, x):
        return (function(x + 1e-6) - function(x - 1e-6)) / 2e-6

    def spr(x):
        return spawners_per_recruit(x) / spawners_per_recruit(0)

    def equilibrium_yield(x):
        return yield_per_recruit(x) * (alpha - 1 / spr(x))

    assert f["spr_35"] == approx(optimize.brentq(lambda x: spr(x) - 0.35, 0, 5), rel=1e-6)
    tenth = 0.1 * slope(yield_per_recruit, 0)
    assert f["f_0.1"] == approx(
        optimize.brentq(lambda x: slope(yield_per_recruit, x) - tenth, 0, 5), rel=1e-6
    )
    assert f["msy"] == approx(optimize.brentq(lambda x: slope(equilibrium_yield, x), 0, 3), rel=1e-6)
    ages, numbers, maturity, total = per_recruit(0)
    weights = numbers * np.exp(-total / 4) * maturity * reference.simfish_weight(ages + 0.25)
    assert estimates["generation_time"] == approx(np.average(ages, weights=weights))


def test_a_benchmark_that_does_not_exist_is_flagged(workdir):
    problem = problem_of("stock=simfish", "model.selectivity={all:{form:knife_edge,age:9}}")
    wanted = benchmarks_for(problem.config.stock.management)
    found = compiled(problem, lambda d: solve(d.outlook, wanted)["found"])
    assert not found[[benchmark.name for benchmark in wanted].index("spr_20")]


@pytest.mark.parametrize("first_age", [0, 2])
def test_every_option_against_the_independent_simulator(workdir, first_age):
    ages = np.arange(first_age, 11)
    maturity, fecundity = np.clip((ages - 1) / 4, 0, 1), ages**2.0
    table = np.linspace(0.6, 0.25, len(ages))
    effort = 1 + np.sin(YEARS) / 2
    (workdir / "effort.csv").write_text(
        "year,effort\n" + "".join(f"{y},{e}\n" for y, e in zip(YEARS, effort, strict=True))
    )
    (workdir / "talk.csv").write_text("index,year,value,cv\ntalk,2005,0.3,0.25\n")
    problem = problem_of(
        "stock=simfish",
        f"stock.first_age={first_age}",
        f"stock.maturity={{form:table,values:{maturity.tolist()}}}",
        f"stock.fecundity={{values:{fecundity.tolist()}}}",
        f"stock.natural_mortality={{form:table,values:{table.tolist()},ages:[4,10]}}",
        "data.effort=effort.csv",
        "priors.phi1=0.2",
        "data.series.adults={units:weight,timing:0.9,error:normal}",
        "data.series.young={catchability:ar1,timing:0.1}",
        "data.series.talk={file:talk.csv,relative_to_unfished:true,selectivity:{form:knife_edge,age:5}}",
        "model={historic_effort:file,effort_throughout:true,recruitment:ricker,ban_reference_years:3}",
        "model.recruitment_years=[1995,2012]",
        "model.events={cold:{years:[2003,2009],ages:[0,3]}}",
        "model.selectivity.old={form:double_logistic,age_at_50_percent:2,slope:0.5,descending_age:7,descending_slope:1}",
        "model.selectivity.new={form:knife_edge,age:4,from_year:1999}",
    )
    random = np.random.default_rng(0)
    shocks = {
        "recruitment": random.normal(size=18),
        "f": random.normal(size=5),
        "q_young": random.normal(size=23),
    }
    changes = {
        "phi1": 0.2,
        "phi3": 0.4,
        "alpha_minus_1": 4,
        "cold_mortality": 0.7,
        "q_adults": 90,
        "q_young": 30,
    }
    changes |= {"extra_cv": 0.2} | {f"{name}_innovations": values for name, values in shocks.items()}

    f = 0.2 * effort
    f[10:15] *= np.exp(reference.ar1(0.15**0.5 * shocks["f"], 0.5))
    f[15:] = 0.4 * f[12:15].mean()
    old = reference.logistic(ages, 2, 0.5) * (1 - reference.logistic(ages, 7, 1))
    fishing = f[:, None] * np.where(YEARS[:, None] < 1999, old / old.max(), ages >= 4)
    natural = table * 0.3 / table[ages >= 4].mean()
    deviations = np.pad(reference.ar1(0.15**0.5 * shocks["recruitment"], 0.5), (4, 3))
    cold = 0.7 * np.outer(np.isin(YEARS, [2003, 2009]), ages <= 3)
    common = ages, natural, fishing, lambda _: maturity * fecundity, 0.25
    numbers, mean_ages, total, ssb = reference.population(*common, 5, deviations, ricker=True, extra=cold)
    q_young = 30 * np.exp(np.pad(reference.ar1(0.1 * shocks["q_young"], 0.5), (2, 0)))
    unfished = np.append(1, numbers[0, 1:])
    indices = [
        90
        * (numbers * np.exp(-0.9 * total) * reference.simfish_weight(mean_ages + 0.9))
        @ reference.logistic(ages, 4, 0.7),
        q_young * ((numbers * np.exp(-0.1 * total)) @ reference.dome(ages, 1.5, 0.5)),
        (numbers * np.exp(-total / 2)) @ (ages >= 5) / ((unfished * np.exp(-natural / 2)) @ (ages >= 5)),
    ]
    harvest = (
        numbers * fishing / total * (1 - np.exp(-total)) * reference.simfish_weight(mean_ages + 0.5)
    ).sum(axis=1)

    trajectory = compiled(problem, lambda d: d.trajectory, **changes)
    assert trajectory.f == approx(f)
    assert trajectory.ssb == approx(ssb)
    assert trajectory.harvest == approx(harvest / (unfished @ reference.simfish_weight(mean_ages[0])))
    # With a huge alpha a Beverton-Holt stock has equal recruitments, and its SSB is the transitional SPR.
    assert trajectory.transitional_spr == approx(
        reference.population(*common, 1e12, np.zeros(25), extra=cold)[3]
    )

    model, data = problem.setup.model, problem.setup.data
    prediction, terms = jax.jit(lambda v: (model.predict(v, data), model.log_likelihood(v, data)))(
        values_of(problem, **changes)
    )
    assert np.asarray(prediction.expected) == approx(np.array(indices))
    adults, young = data.observations.value[:2, 2:]
    normal = stats.norm(indices[0][2:], np.hypot(0.1 * adults, 0.2 * indices[0][2:]))
    assert terms["adults"] == approx(normal.logpdf(adults).sum())
    assert terms["young"] == approx(
        stats.lognorm(np.log(1.04 * 1.01) ** 0.5, scale=indices[1][2:]).logpdf(young).sum()
    )
    assert terms["talk"] == approx(stats.lognorm(np.log(1.0625) ** 0.5, scale=indices[2][14]).logpdf(0.3))


def test_without_a_ban_the_modern_era_runs_to_the_end():
    problem = problem_of("stock=goliath", "model.ban_year=null")
    f = compiled(problem, lambda d: d.trajectory.f, phi1=0.2, phi2=1.5)
    assert f[30:] == approx(np.full(35, 1.5 * 0.2 * 0.967))
    assert any("phi3" in note for note in problem.notes)


@pytest.mark.parametrize(("stated", "scale"), [(0.179322, 0.57453), (0.121718, 0.390)])
def test_stock_m_is_the_mean_of_the_lorenzen_curve(stated, scale):
    (prior,) = [
        prior
        for prior in problem_of("stock=goliath", f"stock.M={stated}").priors
        if prior.parameter.name == "m"
    ]
    assert (prior.centre, prior.upper) == approx((scale, 0.7 * scale / 0.57453), rel=1e-4)


def test_gradient_against_finite_differences():
    posterior = problem_of("stock=goliath").posterior
    theta = np.array([prior.quantile(0.3 + 0.005 * i) for i, prior in enumerate(posterior.priors)])

    def both(point):
        return Objective(posterior)(point)

    steps = np.diag(1e-5 * np.maximum(np.abs(theta), 0.1))
    differences = [(both(theta + step)[0] - both(theta - step)[0]) / (2 * step.sum()) for step in steps]
    assert both(theta)[1:] == approx(differences, rel=1e-5, abs=1e-6)


@pytest.mark.slow
def test_generic_priors_recover_the_simulated_stock(workdir):
    text, ssb, _ = reference.simfish()
    assert (workdir / "data/simfish_indices.csv").read_text() == text
    fit = fit_mode(problem_of("stock=simfish"))
    assert fit.search.best.converged
    assert np.median(np.abs(fit.at_mode.trajectory["ssb"] / ssb - 1)) < 0.2
