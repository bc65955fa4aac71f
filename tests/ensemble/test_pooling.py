"""Pooled status and advice, against a weighted mixture of separate NumPy projections."""

import json
import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from helpers import TESTS, config_of, pdf_pages
from numpy_stocks import DRAWS, POUNDS, Schaefer
from pytest import approx

import sedar
from sedar.cli import main
from sedar.ensemble import mixture
from sedar.ensemble.mixture import stratified
from sedar.ensemble.pooling import FittedRun, PoolCandidate, differences, pool
from sedar.standards.formatting import number
from sedar.standards.status import Status
from sedar.sweeps.plan import plan

QUICK = ["stock=x", "inference=mode", "inference.starts=3", "report=none", "stock.management.p_star=0.4"]


def candidate(name, weight, stock, *overrides, chances=(0.1, 0.2), has_scale=True):
    problem, draws = stock.for_sedar("stock.management.p_star=0.3", *overrides)
    status = Status(
        overfished=False,
        overfishing=False,
        p_overfished=chances[0],
        p_overfishing=chances[1],
        standing="supported",
        reason="",
    )
    return PoolCandidate(
        name, name, weight, FittedRun(problem.config, status, has_scale, lambda: (problem, draws))
    )


def test_pooled_limits_are_quantiles_of_the_weighted_mixture(empty):
    stocks, runs = [], []
    for r, weight, chances in ((0.3, 1, (0.2, 0.9)), (0.5, 3, (0.0, 0.3))):
        stocks.append(Schaefer(catch=80, depletion=0.7, r=r))
        runs.append(candidate(str(r), weight, stocks[-1], chances=chances))
    found = pool(runs)
    assert (found.status.p_overfished, found.status.p_overfishing) == approx((0.05, 0.45))
    assert (found.status.overfishing, found.status.standing, found.weight_lost) == (False, "supported", 0)
    for year in found.advice.by_year:
        first, second = (stock.at(stock.mfmt)[1] for stock in stocks)
        mixed = np.concatenate([first, second, second, second])
        assert (year.ofl, year.abc) == approx(np.quantile(mixed, [0.5, 0.3], method="inverted_cdf"), rel=1e-4)
        stocks = [stock.after([year.abc]) for stock in stocks]
        risk = np.average([(stock.last_f > stock.mfmt).mean() for stock in stocks], weights=[1, 3])
        assert [year.p_overfishing, risk] == approx([0.3, 0.3], abs=2 / DRAWS)


def test_an_ensembles_members_keep_their_weights_when_fewer_draws_are_projected(empty, monkeypatch):
    parts, problems, means = [], [], []
    for catch, count in ((100, 200), (20, 600)):
        stock = Schaefer(catch=catch, depletion=0.7, spread=0.01)
        problem, draws = stock.for_sedar("stock.projection.draws=150")
        result = SimpleNamespace(draws=draws, estimates={"median": {}})
        parts.append(mixture.Share(result, np.arange(count), f_scale=1, ssb_scale=1))
        problems.append(problem)
        means.append(stock.last_ssb[:count].mean() * POUNDS)
    monkeypatch.setattr(mixture, "stored_draws", lambda _, result: result.draws)
    _, (forecast, _), _ = mixture.posing(parts, problems, parts[1].result)([])
    # The table of projections takes plain means and quantiles of these draws.
    assert forecast.last_ssb.mean() == approx(np.average(means, weights=[1, 3]), rel=0.02)
    assert np.mean(means) != approx(np.average(means, weights=[1, 3]), rel=0.05)


def test_what_cannot_be_pooled_is_left_out_and_named(empty):
    stock, short = Schaefer(catch=80, depletion=0.7), "stock.projection.advice_years=1"
    good = candidate("good", 2, stock, short)
    relative = candidate("relative", 1, stock, short, chances=(0.4, 0.8), has_scale=False)
    stuck = good._replace(
        label="stuck", fitted=good.fitted._replace(status=Status.not_determined("it is lost"))
    )
    found = pool(
        [good, relative, stuck._replace(name="stuck"), PoolCandidate("bad", "bad", 3, None, "it failed")]
    )
    assert found.weight_lost == approx(5 / 8)
    assert found.status.p_overfishing == approx((2 * 0.2 + 0.8) / 3)
    assert (found.status.standing, found.status.reason) == (
        "provisional",
        "runs with 62% of the weight are left out",
    )
    assert found.advice.ofl == approx(np.median(stock.at(stock.mfmt)[1]), rel=1e-4)
    assert found.left_out == [
        "“relative”, with 12% of the weight, is left out of the catch advice: it has no scale, so gives no "
        "weight of fish.",
        "“stuck”, with 25% of the weight, is left out: it has no verdict, because it is lost.",
        "“bad”, with 38% of the weight, is left out: it failed.",
    ]
    assert (pool([stuck]).status.standing, pool([stuck]).advice) == ("not_determined", None)

    found = pool([good, candidate("cautious", 1, stock, short, "stock.management.p_star=0.1")])
    assert found.advice is None
    assert "differ in stock.management.p_star" in found.why_no_advice
    earlier = good.fitted.config.model_copy(
        update={"stock": good.fitted.config.stock.model_copy(update={"last_year": 2019})}
    )
    found = pool([good, good._replace(name="earlier", fitted=good.fitted._replace(config=earlier))])
    assert found.status.reason == "the runs give the status for different years"


def test_each_run_brings_its_own_share_of_dead_discards_in_any_order(empty):
    stock, runs = Schaefer(catch=80, depletion=0.7), []
    pd.DataFrame({"year": range(2015, 2021), "released": 20_000, "mean weight (kg)": 1}).to_csv(
        "r.csv", index=False
    )
    for mortality, weight in ((0.1, 1), (0.9, 3)):
        releases = f"data.releases={{file:r.csv,mortality:{mortality}}}"
        runs.append(candidate(str(mortality), weight, stock, releases, "stock.projection.advice_years=1"))
    forward, backward = pool(runs).advice, pool(runs[::-1]).advice
    assert forward == backward
    share = np.average([dead / (dead + stock.catch[-3:].mean()) for dead in (2, 18)], weights=[1, 3])
    (year,) = forward.by_year
    assert (year.abc_landings, year.abc_dead_discards) == approx([(1 - share) * year.abc, share * year.abc])


def test_the_msy_proxy_is_a_choice_wherever_a_model_leaves_one(empty):
    def configs(*each):
        return [
            config_of("stock=goliath", "setup=null", f"model={m}", f"stock.management.msy_proxy={p}")
            for m, p in each
        ]

    assert differences(configs(("ssra", 0.3), ("ssra", 0.4))) == "stock.management.msy_proxy"
    assert differences(configs(("ssra", "msy"), ("catchfree", 0.4))) == "stock.management.msy_proxy"
    assert differences(configs(("production", "msy"), ("ssra", 0.4), ("sra", 0.4))) == ""


def test_runs_on_catch_alone_pool_their_advice_unless_another_has_a_verdict(empty):
    assumed, stocks, runs = (
        Status.not_determined("it was assumed").model_copy(update={"assumed": True}),
        [],
        [],
    )
    for depletion, weight in ((0.5, 3), (0.9, 1)):
        stocks.append(Schaefer(catch=80, depletion=depletion))
        judged = candidate(str(depletion), weight, stocks[-1], "stock.projection.advice_years=1")
        runs.append(judged._replace(fitted=judged.fitted._replace(status=assumed)))
    found = pool(runs)
    low, high = (stock.at(stock.mfmt)[1] for stock in stocks)
    expected = np.quantile(np.concatenate([low, low, low, high]), [0.5, 0.3], method="inverted_cdf")
    assert (found.advice.ofl, found.advice.abc) == approx(expected, rel=1e-4)
    assert (found.status.overfished, found.status.assumed, found.weight_lost) == (None, True, 0)
    assert pool([runs[0], judged]).advice.ofl == approx(np.median(high), rel=1e-4)


@pytest.mark.slow
def test_a_sweep_on_catch_alone_shows_each_runs_limits_and_the_pooled_ones(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(TESTS / "faults/catch-only-sweep", tmp_path / "stock"))
    words = ["stock=x", "report=none", "priors.depletion.centre=0.2,0.6", "pool.weights=[3,1]", "out=sweep"]
    assert main(["-m", *words]) == 0
    own = [json.loads(Path(f"sweep/{n}/summary.json").read_text())["advice"]["ofl"] for n in "01"]
    pooled = json.loads(Path("sweep/comparison.json").read_text())["advice"]["ofl"]
    assert list(pd.read_csv("sweep/comparison.csv")["ofl"]) == approx(own)
    assert own[0] < pooled < own[1]
    for text in (capsys.readouterr().out, " ".join(pdf_pages("sweep/comparison.pdf"))):
        assert all(number(POUNDS * ofl) in text for ofl in (*own, pooled))


@pytest.fixture
def stock_x(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(TESTS / "faults/rebuild-chance", tmp_path / "stock"))


@pytest.mark.slow
def test_a_sweep_pools_its_runs_by_their_weights(stock_x, capsys):
    words = [*QUICK, "diagnostics=none", "stock.management.msst=0.5,1,7", "out=sweep"]
    assert main(["-m", *words, "pool.weights=[1,3,4]"]) == 1
    assert "with 50% of the weight, is left out: it failed" in " ".join(capsys.readouterr().out.split())
    own = [json.loads(Path(f"sweep/{n}/summary.json").read_text())["status"]["p_overfished"] for n in "01"]
    pooled = json.loads(Path("sweep/comparison.json").read_text())
    assert own[0] != own[1]
    assert pooled["status"]["p_overfished"] == approx(np.average(own, weights=[1, 3]))
    assert (pooled["weight_lost"], len(pooled["advice"]["by_year"])) == (0.5, 5)
    text = " ".join(pdf_pages("sweep/comparison.pdf"))
    assert "Pooled over 2 of 3 runs" in text
    assert "Pooled catch limits by year" in text


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ("[1,2,3]", "3 weights for 2 runs"),
        ("1,2", "one list for the whole sweep"),
        ("[1,-1]", "-1 is no weight"),
        ("[0,0]", "all 0"),
        ("{5:1}", "no run '5'"),
    ],
)
def test_weights_that_suit_no_runs_are_refused_before_any_fit(stock_x, weights, message):
    with pytest.raises(sedar.SedarError, match=message):
        plan(["stock=x", "seed=1,2", f"pool.weights={weights}"])


@pytest.mark.slow
def test_sampled_sensitivity_runs_pool_with_the_base_run(stock_x):
    Path("conf/setup/x_production.yaml").write_text(
        "# @package _global_\nsensitivities:\n"
        "  strict: {overrides: [stock.management.msst=1]}\n"
        "  cautious: {overrides: [stock.management.p_star=0.1]}\n"
    )
    checks = "diagnostics={peels:0,profiles:false,sample_sensitivities:true}"
    with pytest.raises(sedar.SedarError, match="Did you mean 'strict'"):
        sedar.assess(overrides=[*QUICK, checks, "pool.weights={strickt:3}"])
    result = sedar.assess(overrides=[*QUICK, checks, "pool.weights={base:3}"])
    strict = result.tables.sensitivities.set_index("name").at["strict", "p_overfished"]
    found = sedar.load(result.folder).run.pool
    assert found.status.p_overfished == approx((3 * result.status.p_overfished + strict) / 4)
    assert found.weight_lost == approx(0.2)
    assert "it changes stock.management.p_star" in found.left_out[0]


def test_a_members_share_of_the_draws_keeps_the_quantiles_of_both_ratios():
    ratios = np.random.default_rng(1).lognormal(size=(2, 4000))
    rows = stratified(2000, *ratios)
    assert len(set(rows)) == 2000
    for own in ratios:
        shares = np.linspace(0.025, 0.975, 39)
        kept = (own[rows, None] < np.quantile(own, shares)).mean(axis=0)
        assert kept == pytest.approx(shares, abs=0.004)  # Chance alone would give an SD of 0.008.
    assert np.bincount(stratified(8000, *ratios)).tolist() == [2] * 4000
