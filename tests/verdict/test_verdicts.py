"""Simulated stocks on which a verdict once had no support, each with its answer from algebra or NumPy."""

import json
import re
import shlex
import shutil
from dataclasses import replace
from pathlib import Path

import jax.numpy as jnp
import numpy as np
import pandas as pd
import pytest
from helpers import TESTS, problem_of, shared
from pytest import approx
from scipy import integrate, optimize, stats

import sedar
from sedar.cli import main
from sedar.diagnostics.information import without_observations
from sedar.inference.convergence import check_chains
from sedar.inference.mode import search_modes
from sedar.report.findings import checks
from sedar.status.criteria import biomass_ratio, current_f, f_ratio
from sedar.status.fit import draw, fit_mode
from sedar.verdict import evidence
from sedar.verdict.judge import judge

NUTS = ["diagnostics=none", "report=none"]
QUICK = ["inference=mode", *NUTS]
FLAT = ["stock=x", "data.indices=flat.csv", "data.drop=[young]"]


@pytest.fixture
def enter(tmp_path, monkeypatch):
    def into(folder):
        monkeypatch.chdir(shutil.copytree(TESTS / "faults" / folder, tmp_path / "stock"))

    return into


def run(*overrides):
    return sedar.assess(overrides=overrides)


def advised_change(status):
    """The overrides in a remedy, as a user would copy them."""
    return [shlex.split(word)[0] for word in re.findall(r"'[\w.]+=[^']+'|[\w.]+=[\w.]*\w", status.remedy)]


def levels(result):
    return {check.topic: check.level for check in checks(result)}


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    [
        ["model.catch=exact", "inference=sir"],
        ["model.catch=exact", "inference=sir", "priors.msy_tonnes.upper_factor=50"],
        ["model=catchfree", "model.historic_effort=ramp"],
    ],
)
def test_three_vague_points_give_no_verdict_and_no_advice(enter, model):
    enter("flat-index")
    result = run(*FLAT, *NUTS, *model)
    assert result.status.standing == "not_determined"
    assert "hardly bear on the status" in result.status.reason
    assert result.run.advice is None


@pytest.mark.slow
def test_a_degenerate_mode_gets_no_verdict_and_its_remedy_gives_one(tmp_path, monkeypatch):
    monkeypatch.chdir(
        shutil.copytree(shared("faults/m-table"), tmp_path / "stock", copy_function=shutil.copyfile)
    )
    overrides = [
        "stock=sa_vermilion_snapper",
        "model=catchatage",
        *QUICK,
        "inference.starts=2",
        f"out={tmp_path}/a",
    ]
    status = run(*overrides).status
    assert (status.standing, status.overfishing) == ("not_determined", None)
    assert run(*overrides, *advised_change(status), f"out={tmp_path}/b").status.standing == "provisional"


@pytest.mark.slow
def test_a_fit_with_no_fishing_gets_no_verdict(workdir):
    """A stock that starts unfished has no room to rise, so no F at all comes nearest."""
    years = np.arange(1993, 2016)
    rising = pd.DataFrame({"index": "adults", "year": years, "value": np.linspace(1, 1.5, 23), "cv": 0.05})
    rising.to_csv("rising.csv", index=False)
    overrides = ["stock=simfish", "data.indices=rising.csv", "data.drop=[young]", "model.ban_year=null"]
    result = run(*overrides, *QUICK, "inference.starts=3")
    assert result.estimates.at["f_ratio", "mode"] == approx(0, abs=1e-6)
    assert result.status.standing == "not_determined"
    assert "no fishing mortality in any year" in result.status.reason


def test_a_missing_last_row_of_catch_is_refused(enter, capsys):
    enter("missing-catch")
    assert main(["stock=x", *QUICK, "stock.last_year=2006", "data.catch=to2005.csv"]) == 2
    assert "no catch for 2006" in capsys.readouterr().err


def ehrhardt_ault(mean, linf=60, k=0.25, t0=-0.5, first=35, oldest=21):
    """Z from a mean length, by integrating over the ages that are caught."""
    start = t0 - np.log(1 - first / linf) / k

    def excess(z):
        def weighted(age):
            return np.exp(-z * (age - start)) * (linf * (1 - np.exp(-k * (age - t0))) - mean)

        return integrate.quad(weighted, start, oldest)[0]

    return optimize.brentq(excess, 0.01, 5)


@pytest.mark.slow
def test_one_year_with_no_f_does_not_decide_current_f(enter):
    assert [
        float(current_f(np.array(f))) for f in ([0, 0.6, 0.6], [1e-5, 0.6, 0.6], [0.2, 0.4, 0.8])
    ] == approx([0.4, 0.4, 0.4], abs=1e-5)
    enter("zero-f")
    window = ["stock.first_year=2018", "data.lengths.landings.file=a.csv", "stock.management.current_years=3"]
    result = run("stock=x", *QUICK, *window)
    f = ehrhardt_ault(41) - result.estimates.at["natural_mortality", "mode"]
    assert result.estimates.at["f_current", "mode"] == approx(2 * f / 3, rel=0.01)
    assert result.status.overfishing
    # Relative SSB is at most 1, and MSST is 0.75 of 0.4.
    assert result.draws["posterior"]["msst_ratio"].max() <= 1 / 0.3 + 1e-6
    assert levels(result)["Residuals"] == levels(result)["Retrospective"] == "not tested"


@pytest.mark.slow
def test_the_chance_of_overfishing_at_the_mode_is_near_the_sampled_one(enter):
    enter("collapse")
    quick, sampled = (run("stock=y", *method) for method in (QUICK, NUTS))
    assert quick.status.p_overfishing == approx(sampled.status.p_overfishing, abs=0.02)
    assert quick.estimates.at["msst_ratio", "upper"] <= 1 / 0.3 + 1e-6


def test_a_limit_or_a_reference_of_zero_is_never_met():
    assert f_ratio(jnp.array([0.1, 0.0]), jnp.zeros(2)).tolist() == [np.inf, 0]
    assert biomass_ratio(jnp.array([5.0, 5.0]), jnp.array([0.0, 2.0])).tolist() == [0, 2.5]


@pytest.mark.slow
def test_where_bycatch_alone_passes_the_target_mfmt_is_zero(enter):
    enter("bycatch-limit")
    result = run("stock=byc", *NUTS, "stock.management.msy_proxy=0.585", "stock.management.msst=0.5")
    mfmt = result.draws["posterior"]["mfmt"]
    assert (mfmt == 0).mean() > 0.1
    assert mfmt.max() < 1
    assert result.status.p_overfishing == approx(0.96, abs=0.03)
    assert "Bycatch" in result.run.cautions


@pytest.mark.slow
def test_peels_begin_where_the_index_ends(enter):
    enter("empty-peels")
    result = run("stock=s", "inference=mode", "report=none", "diagnostics.profiles=false")
    errors = result.tables.retrospective_errors.query("name == 'ssb'").set_index("last_year")
    assert sorted(errors.index) == [2010, 2011, 2012, 2013, 2014]
    assert (errors["peel"] / errors["full"] - 1).abs().max() > 0.01
    assert "nothing but the catch is known after 2015" in result.status.reason


def test_a_start_at_fifty_times_the_carrying_capacity_is_refused(enter):
    enter("empty-peels")
    with pytest.raises(sedar.SedarError, match=r"initial_depletion: 50 .* 0\.5 for 50%"):
        problem_of("stock=s", "priors.initial_depletion=50")


@pytest.mark.slow
def test_peels_that_keep_observed_f_say_that_they_are_not_blind(empty):
    result = run("stock=goliath", "model=ssra", *QUICK, "diagnostics.peels=2", "inference.starts=3")
    (retrospective,) = (check for check in checks(result) if check.topic == "Retrospective")
    assert retrospective.level != "pass"
    assert "not blind" in retrospective.text
    assert levels(result)["Hindcast"] != "pass"


@pytest.mark.slow
def test_a_sensitivity_run_meets_the_guards_of_the_base_run(enter):
    enter("rebuild-chance")
    index = pd.read_csv("data/x/biomass.csv", comment="#")
    index.assign(value=1.0, cv=1000).to_csv("vague.csv", index=False)
    result = run(
        "stock=x",
        *QUICK,
        "diagnostics.sensitivities=true",
        "sensitivities.fox=null",
        "sensitivities.vague.overrides=['data.indices=vague.csv']",
        "sensitivities.held.overrides=['priors.msy={distribution:uniform,lower:400,upper:500}']",
        "sensitivities.lax.overrides=['stock.management.msst=0.6']",
    )
    runs = result.tables.sensitivities.set_index("name")
    assert runs["standing"].to_dict() == {
        "vague": "not_determined",
        "held": "not_determined",
        "lax": "provisional",
    }
    assert "hardly bear" in runs.at["vague", "failure"]
    assert "lower bound of 400" in runs.at["held", "failure"]


@pytest.mark.slow
def test_widening_the_bound_that_is_named_gives_a_verdict(enter, capsys):
    enter("rebuild-chance")
    held = ["stock=x", *QUICK, "priors.msy={distribution:uniform,lower:400,upper:500}"]
    status = run(*held).status
    assert advised_change(status) == ["priors.msy.lower=80"]
    assert main([*held, *advised_change(status), "out=wider"]) == 0
    assert "Provisional, because the posterior was not sampled" in " ".join(capsys.readouterr().out.split())
    assert json.loads(Path("wider/summary.json").read_text())["status"]["standing"] == "provisional"


def test_chains_that_diverge_are_not_told_to_run_for_longer(enter):
    enter("rebuild-chance")
    fit = fit_mode(problem_of("stock=x", *QUICK))
    whole = evidence.of_run(fit, draw(fit), without_observations(fit.problem))[0]
    random = np.random.default_rng(0)
    stuck = {"msy": random.normal(size=(4, 500)) + np.arange(4)[:, None]}
    status = judge(replace(whole, sample=check_chains(stuck, {}, random.random((4, 500)) < 0.05)))
    assert "diverged" in status.reason
    # This posterior is too small a part of the priors for inference=sir, so a parameter must be fixed.
    assert [change.partition("=")[0] for change in advised_change(status)] == ["priors.msy"]


@pytest.mark.slow
def test_the_unit_of_effort_does_not_matter(enter):
    enter("effort-unit")
    first, second = (
        run("stock=x", *NUTS, "model.historic_effort=file", f"data.effort={name}.csv").status
        for name in ("thousands", "hundred_thousands")
    )
    assert first.p_overfished == approx(second.p_overfished, abs=0.05)


def test_effort_is_scaled_only_under_the_generic_prior(enter):
    enter("effort-unit")

    def effort(name, *more):
        return problem_of(
            "stock=x", "model.historic_effort=file", f"data.effort={name}.csv", *more
        ).setup.data.drivers

    assert effort("thousands") == approx(effort("hundred_thousands"), rel=1e-3)
    assert effort("thousands", "priors.phi1=0.1")[0] == 0.4135


@pytest.mark.slow
def test_one_vague_point_hardly_moves_a_stock_reduction(enter):
    enter("vague-outlier")
    without, with_it = (
        run("stock=x", *QUICK, f"data.indices={name}.csv").status for name in ("without", "with")
    )
    assert with_it.p_overfished == approx(without.p_overfished, abs=0.02)


def schaefer(msy, capacity, start, f):
    """The share of the capacity after a year at F, and the year's catch, in closed form."""
    r = 4 * msy / capacity
    crowding = r * start * np.expm1(r - f) / (r - f)
    return start * np.exp(r - f) / (1 + crowding), f * capacity * np.log1p(crowding) / r


def supplying(msy, capacity, start, catch):
    """The same, and F, for the F up to 3 that takes a catch. All are arrays."""
    low, high = np.zeros_like(start), np.full_like(start, 3.0)
    for _ in range(40):
        middle = (low + high) / 2
        short = schaefer(msy, capacity, start, middle)[1] < catch
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return *schaefer(msy, capacity, start, high), high


def last_state(result):
    """Each stored draw run through the catches by NumPy: its MSY, capacity and share at the end."""
    msy, capacity = (
        result.draws["posterior"][name].to_numpy().ravel() for name in ("msy", "carrying_capacity")
    )
    share = np.ones(len(msy))
    for catch in result.tables.catch.sort_values("year")["catch"]:
        share, taken, _ = supplying(msy, capacity, share, catch)
        assert taken == approx(catch, rel=0.02), "every draw must have supplied the catch"
    return msy, capacity, share


@pytest.mark.parametrize("probability", [0.5, 0.9])
def test_f_rebuild_at_the_mode_gives_the_stated_chance(enter, probability):
    enter("rebuild-chance")
    result = run("stock=x", *QUICK, f"stock.management.rebuild_probability={probability}")
    msy, capacity, share = last_state(result)
    for _ in range(result.run.advice.t_max - 1):
        share = schaefer(msy, capacity, share, result.run.advice.f_rebuild)[0]
    assert (share >= 0.5).mean() == approx(probability, abs=0.01)


def test_a_stock_that_collapses_in_every_draw_is_never_rebuilt(enter):
    enter("collapse")
    result = run("stock=x", *QUICK, "stock.projection.catch_tonnes=300", "stock.projection.last_year=2040")
    msy, capacity, share = last_state(result)
    for _ in range(19):
        share = supplying(msy, capacity, share, 300)[0]
    last = result.tables.projections.query("scenario == 'stated_catch' and year == 2040").set_index("name")
    assert last.at["ssb_ratio", "p_above_1"] == approx((share >= 0.5).mean(), abs=0.002)
    assert last.at["ssb", "upper"] == approx(np.quantile(share * capacity, 0.975), rel=0.02)
    assert last.at["ssb_ratio", "p_above_1"] < 0.01


def test_the_draws_at_the_mode_of_a_small_model_are_its_posterior(enter):
    """The posterior is worked out on a grid, with catchability at its likeliest as in the model."""
    enter("collapse")
    result, index = run("stock=x", *QUICK), pd.read_csv("data/x/biomass.csv", comment="#")
    msy, capacity = (
        each.ravel() for each in np.meshgrid(np.geomspace(170, 280, 150), np.geomspace(1500, 5000, 150))
    )
    share, logs, possible = np.ones(len(msy)), [], True
    for catch in result.tables.catch.sort_values("year")["catch"]:
        share, taken, f = supplying(msy, capacity, share, catch)
        possible &= taken > 0.99 * catch
        logs.append(np.log(taken / f))
    errors = np.log(index["value"].to_numpy())[:, None] - np.array(logs)
    squares = ((errors - errors.mean(axis=0)) ** 2).sum(axis=0)
    variances = np.linspace(0.01, 0.5, 200)[:, None] ** 2 + np.log1p(0.1**2)
    weights = possible * np.nan_to_num(np.exp(-squares / (2 * variances)) * variances**-15).sum(axis=0)
    exact = stats.rv_discrete(values=(np.unique(msy), weights.reshape(150, 150).sum(axis=0) / weights.sum()))
    assert result.estimates.loc["msy", ["lower", "upper"]].tolist() == approx(
        exact.ppf([0.025, 0.975]), rel=0.015
    )


@pytest.mark.parametrize("seeds", [[1], pytest.param(range(2, 11), marks=pytest.mark.slow)])
def test_the_default_starts_find_aspics_narrow_mode_on_blue_marlin(empty, seeds):
    sedar.convert(shared("validation/aspic_blue_marlin/bumhighpbot.inp"), "marlin")
    for seed in seeds:
        problem = problem_of("stock=marlin", f"seed={seed}")
        best = problem.posterior.named(search_modes(problem).best.theta)
        assert (best["msy"], best["carrying_capacity"]) == approx((4266, 26440), rel=0.005), seed


def test_a_stuck_chain_is_blamed_on_the_parameter_that_is_extreme_where_it_stuck():
    random = np.random.default_rng(0)
    draws = {name: random.normal(size=(4, 200)) for name in ("msy", "process_sd")}
    draws["msy"][0], draws["process_sd"][0] = 0.4, 3.0
    diverging = np.arange(4)[:, None].repeat(200, axis=1) == 0
    assert check_chains(draws, {}, diverging).diverges_with == "process_sd"
