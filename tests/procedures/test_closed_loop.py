"""The closed loop, against a separate one in NumPy with the same random numbers."""

import copy
import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import reference
from helpers import TESTS, word_text
from numpy_stocks import DRAWS, Aged, Schaefer
from pytest import approx
from scipy import stats

import sedar
from sedar.cli import main
from sedar.config.rule import Evaluation, load_rule
from sedar.procedures.closed_loop import REFERENCES, closed_loop, history, scores
from sedar.procedures.operating_model import TRIALS, Conditions, OperatingModel
from sedar.rules.applying import Procedure
from sedar.rules.records import seen_in, with_stock

YEARS, LAG, LC = 6, 2, 30.0
SURVEY = "{selectivity:{form:logistic,age_at_50_percent:2,slope:0.7},units:numbers,timing:0.25}"


def operating(stock, rule, conditions, years=YEARS, overrides=(), **settings):
    if isinstance(stock, Aged):
        pd.DataFrame({"year": range(2001, 2016), "cpue": np.linspace(3, 2, 15)}).to_csv(
            "cpue.csv", index=False
        )
        overrides = [
            "data.series=null",
            f"data={{indices:cpue.csv,series:{{cpue:{SURVEY}}}}}",
            "priors.extra_cv=0.2",
            *overrides,
        ]
    problem, draws = stock.for_sedar(*overrides)
    last = problem.config.stock.last_year
    rule = load_rule(rule, [f"rule={{index:cpue,lc:{LC},reference_year:{last}}}"])
    rule = with_stock(rule, problem.config, problem.dataset)
    model = OperatingModel.of(problem, draws, rule, Evaluation(**settings), conditions, years + LAG - 1)
    return (
        model,
        history(model, seen_in(problem.dataset, rule, problem.config.stock.years)),
        Procedure.of(rule),
    )


def in_numpy(stock, model, known, advise, observe, conditions):
    """`advise` has the index, the mean lengths, the catches and the last advice. Only the fit is sedar's."""
    random = np.random.default_rng([1, 11])
    of_index, of_catch = random.standard_normal((2, YEARS + 1, DRAWS))
    of_length = random.standard_normal((len(known.years) + YEARS + 1, DRAWS))[len(known.years) :]
    fit = model.past.fit
    rho = np.clip(
        (fit.residual[:, 1:] * fit.residual[:, :-1]).sum(axis=1) / (fit.residual**2).sum(axis=1), 0, 0.9
    )
    error, catch_sd = fit.residual[:, -1], np.sqrt(np.log(1.01))
    index, lengths, catches = list(known.index.T), list(known.mean_length.T), list(known.catch.T / stock.unit)
    advice, ssbs = None, []
    for year in range(YEARS + 1):
        wanted = stock.catch[-3:].mean()
        if year:
            advice = advise(year - 1, index[:-1], lengths[:-1], catches[:-1], advice)
            wanted = conditions.overage * advice * np.exp(catch_sd * of_catch[year] - catch_sd**2 / 2)
        after = stock.after([wanted])
        abundance, length = observe(stock, after.last_f)
        error = rho * error + np.sqrt(1 - rho**2) * of_index[year]
        change = abundance**conditions.power * np.exp(conditions.creep * (year + 1) + fit.sd[:, -1] * error)
        index.append(fit.expected[:, -1] * change)
        lengths.append(length * np.exp(np.sqrt(np.log(1 + 0.03**2)) * of_length[year]))
        catches.append(stock.at(after.last_f)[1])
        ssbs.append(after.last_ssb / stock.ssb_ref)
        stock = after
    return np.transpose(catches[-YEARS:]), np.transpose(ssbs[1:])


def test_a_production_model_under_islope_in_all_the_trials_at_once(workdir):
    stock, conditions = Schaefer(catch=80, depletion=0.6), Conditions("", 0.7, 0.02, 0.5, 1.2)
    model, known, procedure = operating(stock, "islope", conditions)
    course = closed_loop(model, known, procedure, LAG, YEARS)
    stock.mean_error, last = -0.3 * stock.r / 2, stock.last_ssb

    def islope(year, index, lengths, catches, advice):
        slope = np.polyfit(range(5), np.log(index[-5:]), 1)[0]
        return (0.8 * np.mean(catches[-5:], axis=0) if advice is None else advice) * (1 + 0.4 * slope)

    catches, ratios = in_numpy(
        stock, model, known, islope, lambda own, f: (own.at(f)[0] / last, 0.0), conditions
    )
    assert course.catch / stock.unit == approx(catches, rel=1e-3)
    assert course.ssb_ratio == approx(ratios, rel=1e-3)


def test_an_age_structured_model_under_rfb(workdir):
    stock = Aged(last_f=0.25)
    model, known, procedure = operating(stock, "rfb", TRIALS["base"])
    course = closed_loop(model, known, procedure, LAG, YEARS)
    growth = model.problem.config.stock.growth
    length = growth.linf * (1 - np.exp(-growth.k * (stock.ages + 0.5 - growth.t0)))
    above = stats.norm.sf(LC, length, 0.1 * length)
    mean_above = stats.truncnorm.mean((LC - length) / (0.1 * length), np.inf, length, 0.1 * length)

    def seen(numbers, f):
        survival, _, _, caught = stock.fate(f)
        landed = numbers * caught * above
        return numbers * survival**0.25 @ reference.logistic(
            stock.ages, 2, 0.7
        ), landed @ mean_above / landed.sum(axis=1)

    last, last_length = seen(stock.last_state, stock.last_f)
    assert model.past.sight.mean_length[:, -1] == approx(last_length)

    def observe(own, f):
        abundance, mean_length = seen(own.state, f)
        return abundance / last, mean_length

    def rfb(year, index, lengths, catches, advice):
        if year % 2:
            return advice
        previous = np.mean(catches[-3:], axis=0) if advice is None else advice
        r = np.mean(index[-2:], axis=0) / np.mean(index[-5:-2], axis=0)
        b = np.minimum(index[-1] / (1.4 * 2), 1)
        catch = (
            previous
            * r
            * lengths[-1]
            / (0.75 * LC + 0.25 * growth.linf)
            * b
            * (0.95 if growth.k < 0.2 else 0.9)
        )
        return np.where(b < 1, catch, np.clip(catch, 0.7 * previous, 1.2 * previous))

    catches, ratios = in_numpy(copy.copy(stock), model, known, rfb, observe, TRIALS["base"])
    assert course.catch == approx(catches, rel=1e-3)
    assert course.ssb_ratio == approx(ratios, rel=1e-3)

    calm = ["stock.projection.recruitment_cv=0"]
    model, known, _ = operating(stock, "rfb", TRIALS["base"], 100, calm)
    course = closed_loop(model, known, REFERENCES["f_msy"], LAG, 100)
    assert course.ssb_ratio[:, -1] == approx(1, rel=1e-3)
    assert course.catch[:, -1] == approx(stock.values["msy_tonnes"], rel=1e-3)
    assert scores(course, course) | {"p_no_overfishing": 1, "long_term_yield": 1} == scores(course, course)


@pytest.mark.parametrize("lag", [1, 2])
def test_a_rule_sees_no_year_that_it_could_not(workdir, lag):
    model, known, procedure = operating(Schaefer(catch=80, depletion=0.6), "mean_catch", TRIALS["base"])
    years = []

    def spy(seen, rule):
        years.append(
            (seen.years[-1], *(2014 + own.shape[1] for own in (seen.index, seen.catch, seen.mean_length)))
        )
        assert seen.index.base is None
        return seen.catch[:, -1]

    closed_loop(model, known, procedure._replace(function=spy), lag, 3)
    first_advised = 2020 + lag
    assert years == [(year - lag,) * 4 for year in range(first_advised, first_advised + 3)]


def test_from_a_run_to_its_evaluation_and_the_next_advice(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(TESTS / "faults/rebuild-chance", tmp_path / "stock"))
    quick = ["inference=mode", "diagnostics=none", "report=none", "stock.management.p_star=0.4", "out=run"]
    run = sedar.assess("x", overrides=quick)
    assert (
        main(
            ["evaluate", "run", "evaluation={years:12,draws:200,trials:[creep]}", "report=html", "out=tested"]
        )
        == 0
    )
    table = pd.read_csv("tested/evaluation.csv").set_index(["rule", "trial"])
    summary = json.loads(Path("tested/summary.json").read_text())
    assert set(summary["left_out"]) == {"rfb", "chr"} and len(table) == 2 * 8
    assert table.loc[("no_fishing", "base"), ["p_no_overfishing", "long_term_yield"]].tolist() == [1, 0]
    assert (
        table.at[("itarget", "creep"), "p_no_overfishing"]
        <= table.at[("itarget", "base"), "p_no_overfishing"]
    )
    base = table.xs("base", level="trial").drop(["no_fishing", "f_msy"])
    safe = base[(base["p_no_overfishing"] >= 0.6) & (base["p_not_overfished_long_term"] >= 0.5)]
    assert summary["best_rule"] == (safe["long_term_yield"].idxmax() if len(safe) else None)
    assert (f"{summary['best_rule']} yields most" if len(safe) else "No rule keeps") in word_text(
        "tested/report.docx"
    )

    (name,) = run.indices
    old = run.observed.query("series == @name").set_index("year")["observed"]
    last = run.config.stock.last_year
    new = pd.concat([old, pd.Series({last + 1: old[last], last + 2: 20 * old[last]})])
    (3 * new).rename(name).rename_axis("year").to_csv("newer.csv")
    found = sedar.interim("run", "index_ratio", ["data.indices=newer.csv", "report=html"])
    assert found.abc == approx(
        run.run.advice.abc * new.iloc[-3:].mean() / new.loc[last - 1 : last + 1].mean()
    )
    assert found.forecast["outside"].tolist() == [False, True]
    assert f"In {last + 2} the index lies above" in found.cautions[0]

    def from_file(values, *overrides):
        values.rename(name).rename_axis("year").to_csv("newer.csv")
        return sedar.interim("run", "index_ratio", ["data.indices=newer.csv", "report=none", *overrides])

    assert from_file(new.loc[last:], "rule.previous_catch=1").abc == approx(found.abc)
    assert from_file(100 * new, "rule.buffered=true").abc == approx(from_file(new, "rule.buffered=true").abc)
    with pytest.raises(sedar.SedarError, match="reference_catch too"):
        from_file(new, f"rule.reference_year={last - 3}")
    Path("later.csv").write_text(f"year,catch\n{last + 1},30\n{last + 2},60\n")
    continued = sedar.interim("run", "mean_catch", ["data.catch=later.csv", "report=none"])
    assert continued.catch == approx((found.seen.catch[0, found.seen.years.index(last)] + 90) / 3)
