"""OFL, ABC and rebuilding, against separate NumPy projections of the same draws."""

import numpy as np
import pandas as pd
import pytest
from helpers import config_of, problem_of
from numpy_stocks import DRAWS, POUNDS, Aged, Schaefer
from pytest import approx

from sedar import SedarError
from sedar.advice.control_rule import ControlRule, RebuildingPlan, advised_years
from sedar.advice.forecast import Forecast
from sedar.pipeline.preparing import check_settings
from sedar.report.catches import landings_within
from sedar.results.result import select

pytestmark = pytest.mark.usefixtures("workdir")
RULES, PROJECTION = "stock.management", "stock.projection"
ONE_DRAW = 1.01 / DRAWS


def healthy(model):
    return Schaefer(catch=80, depletion=0.7) if model == "production" else Aged(last_f=0.15)


def overfished(model):
    return Schaefer(catch=40, depletion=0.17, r=0.35, spread=0.1) if model == "production" else Aged(0.55)


@pytest.mark.parametrize("model", ["production", "ssra"])
def test_limits_by_year_after_interim_catches(model):
    stock = healthy(model)
    last, unit = (2020, POUNDS) if model == "production" else (2015, 1)
    _, advice, projections, decisions = stock.advised(
        f"{RULES}.p_star=0.3",
        f"{PROJECTION}={{first_year:{last + 3},advice_years:4,interim_catch:{{{last + 1}:{110 * unit}}}}}",
    )
    interim = [110, stock.catch[-3:].mean()]
    assert [year.tonnes for year in advice.interim] == approx(interim)
    assert [year.stated for year in advice.interim] == [True, False]
    assert [year.year for year in advice.by_year] == list(range(last + 3, last + 7))
    assert (advice.year, advice.ofl, advice.abc) == (last + 3, advice.by_year[0].ofl, advice.by_year[0].abc)

    now = first = stock.after(interim)
    for year in advice.by_year:
        _, catch, numbers, _ = now.at(now.mfmt)
        assert (year.ofl, year.abc) == approx(np.quantile(catch, [0.5, 0.3]), rel=1e-4)
        assert (year.ofl_lower, year.ofl_upper) == approx(np.quantile(catch, [0.025, 0.975]), rel=1e-4)
        if model == "ssra":
            at_abc = now.at(now.f_for(year.abc))[2]
            assert (year.ofl_numbers, year.abc_numbers) == approx(np.median([numbers, at_abc], 1), rel=1e-4)
        now = now.after([year.abc])
        assert [year.p_overfishing, (now.last_f > now.mfmt).mean()] == approx([0.3, 0.3], abs=2 * ONE_DRAW)
        row = select(projections, scenario="abc", name="ssb", year=year.year)
        assert row["median"].item() == approx(np.median(now.last_ssb) * unit, rel=1e-4)

    def riskiest(catch):
        return max((first.after([catch] * years).last_f > stock.mfmt).mean() for years in range(1, 5))

    assert riskiest(0.9999 * advice.constant_abc) <= 0.3 < riskiest(1.005 * advice.constant_abc)
    for row in decisions[decisions["year"] == last + 4].itertuples():
        then = first.after([row.amount] * 2)
        expected = [(then.last_f > then.mfmt).mean(), (then.last_ssb < 0.75 * then.ssb_ref).mean()]
        assert [row.p_overfishing, row.p_overfished] == approx(expected, abs=ONE_DRAW)
        assert row.p_rebuilt == approx(then.chance_rebuilt(), abs=ONE_DRAW)
    assert decisions["amount"].nunique() == 8


@pytest.mark.parametrize(
    ("rule", "share", "caution"),
    [
        ("p_star:0.3,ofl_sigma:0.5", np.exp(-0.5 * 0.5244005), ""),
        ("p_star:0.3,ofl_sigma:0.2,ofl_sigma_floor:0.6", np.exp(-0.6 * 0.5244005), ""),
        ("p_star:0.3,ofl_sigma_floor:1", np.exp(-0.5244005), ""),
        ("p_star:0.3,ofl_sigma:0.1", np.exp(-0.1 * 0.5244005), "log SD of only 0.10"),
        ("p_star:0.3,abc_buffer:0.8", 0.8, ""),
        ("abc_buffer:0.25", 0.25, "give 0.75"),
        ("p_star:0.7,ofl_sigma_floor:0.5", 1, "600.310(f)(2)(i)"),
        ("abc_f_fraction:1.2", 1, "held at the OFL"),
    ],
)
def test_control_rules_that_give_a_share_of_the_ofl(rule, share, caution):
    advice = healthy("production").advised(f"{RULES}={{{rule}}}", f"{PROJECTION}.last_year=2021").advice
    assert [year.abc / year.ofl for year in advice.by_year] == approx([share] * 5, rel=1e-6)
    assert caution in " ".join(advice.cautions.values())
    assert bool(advice.cautions) == bool(caution)


def test_a_share_of_mfmt_a_floor_that_does_not_bind_and_no_rule():
    stock = healthy("production")
    at_mfmt = stock.at(stock.mfmt)[1]
    assert stock.advised(f"{RULES}.abc_f_fraction=0.75").advice.abc == approx(
        np.median(stock.at(0.75 * stock.mfmt)[1])
    )
    advice = stock.advised(f"{RULES}={{p_star:0.3,ofl_sigma_floor:0.05}}").advice
    assert advice.abc == approx(np.quantile(at_mfmt, 0.3))
    assert advice.ofl_log_sd == approx(np.log(at_mfmt).std(), rel=0.1)
    advice = stock.advised().advice
    assert (advice.abc, advice.constant_abc) == (None, None)
    assert advice.by_year[1].ofl == approx(np.median(stock.after([advice.ofl]).at(stock.mfmt)[1]), rel=1e-4)


@pytest.mark.parametrize(
    ("model", "chance", "years"), [("production", 0.5, 5), ("production", 0.8, 10), ("ssra", 0.7, 3)]
)
def test_the_abcs_of_an_overfished_stock_rebuild_it_in_time(model, chance, years):
    stock = overfished(model)
    first = 2022 if model == "production" else 2017
    _, advice, projections, _ = stock.advised(
        f"{RULES}={{p_star:0.45,rebuild_probability:{chance}}}",
        f"{PROJECTION}={{first_year:{first},advice_years:{years}}}",
    )
    start = stock.after([stock.catch[-3:].mean()])
    unfished = [start.after(f=0, years=count).chance_rebuilt() for count in (advice.t_min - 1, advice.t_min)]
    assert unfished[0] < 0.5 <= unfished[1]
    assert (advice.rebuilding, advice.t_max, advice.rebuild_year) == (True, 10, first + 9)

    at_f_rebuild = start.at(np.full(DRAWS, advice.f_rebuild))[1]
    assert advice.abc == approx(np.quantile(at_f_rebuild, 1 - chance), rel=1e-4)
    assert advice.abc < np.quantile(start.at(start.mfmt)[1], 0.45)
    planned = start.after(
        [year.abc for year in advice.by_year], advice.f_rebuild, 10 - years
    ).chance_rebuilt()
    constant = start.after(f=advice.f_rebuild, years=10).chance_rebuilt()
    assert min(planned, constant) == approx(chance, abs=2 * ONE_DRAW)
    assert max(planned, constant) < chance + 0.06
    shown = select(projections, scenario="abc", name="ssb_ratio", year=first + 9)["p_above_1"].item()
    assert chance <= shown == advice.p_rebuilt == approx(planned, abs=ONE_DRAW)


def test_a_target_year_and_the_rules_for_a_slow_stock():
    stock = Schaefer(catch=3, depletion=0.1, r=0.12, spread=0.1)
    short = f"{PROJECTION}.decision_f=[0]"
    advice = stock.advised(f"{RULES}.p_star=0.4", short).advice
    assert advice.t_min > 10
    assert (advice.t_max, advice.abc) == (None, None)
    assert "t_max or rebuild_year" in advice.cautions["Rebuilding"]

    advice = stock.advised(f"{RULES}={{p_star:0.4,t_max:twice_t_min,rebuild_year:2070}}", short).advice
    assert advice.t_max == 2 * advice.t_min < 50
    assert stock.after(f=advice.f_rebuild, years=50).chance_rebuilt() == approx(0.5, abs=0.01)
    assert "600.310(j)(3)(i)(C)" in advice.cautions["Target year"]

    advice = stock.advised(f"{RULES}={{p_star:0.4,rebuild_year:2025}}", short).advice
    assert (advice.f_rebuild, advice.abc) == (None, 0)
    assert "by 2025 is under 50%" in advice.cautions["Rebuilding"]


@pytest.mark.parametrize(("target", "is_reached"), [(2022, False), (2030, True)])
def test_a_plan_outlasts_its_target_year_until_the_stock_has_rebuilt(target, is_reached):
    stock, rule = overfished("production"), f"{RULES}={{p_star:0.45,rebuild_year:{target}}}"
    advice = stock.advised(rule, f"{PROJECTION}={{advice_years:12,decision_f:[0]}}").advice
    abcs = [year.abc for year in advice.by_year]
    rebuilt = next(n for n in range(target - 2020, 13) if stock.after(abcs[:n]).chance_rebuilt() >= 0.5)
    assert (2020 + rebuilt == target) == is_reached
    if not is_reached:
        assert abcs[:rebuilt] == [0] * rebuilt
        assert f"the ABC is 0 in 2021–{2020 + rebuilt}" in advice.cautions["Rebuilding"]
        assert "600.310(j)(3)(vi)" in advice.cautions["Rebuilding"]
    then = stock.after(abcs[:rebuilt])
    assert abcs[rebuilt] == approx(np.quantile(then.at(then.mfmt)[1], 0.45), rel=1e-4)


@pytest.mark.parametrize("f_rebuild", [0.05, 1.0])
def test_a_late_stock_is_held_to_the_lesser_of_f_rebuild_and_three_quarters_of_mfmt(f_rebuild):
    stock = overfished("production")
    problem, draws = stock.for_sedar(f"{RULES}.abc_buffer=1")
    rule = ControlRule(problem.config.stock.management, plan=RebuildingPlan(f_rebuild, 2020))
    (year,) = advised_years(Forecast.of(problem, draws), rule, 1)[1]
    assert year.limits.abc == approx(
        np.median(stock.at(np.minimum(f_rebuild, 0.75 * stock.mfmt))[1]), rel=1e-4
    )


def test_stated_catches_by_year_and_by_fleet():
    stock = healthy("production")
    _, advice, projections, _ = stock.advised(
        f"{PROJECTION}={{first_year:2022,interim_catch:{{trawl:{{2021:1e5}}}},catch:{{2022:2e5,2023:1e9}}}}"
    )
    interim = 1e5 / POUNDS + 0.25 * stock.catch[-3:].mean()
    assert advice.interim[0].source == "stated, but for line: the mean catch of 2018–2020"
    harvest, f = (select(projections, scenario="stated_catches", name=n)["median"] for n in ("harvest", "f"))
    assert list(harvest[:2]) == approx([interim * POUNDS, 2e5], rel=1e-5)
    assert list(f[2:4]) == [3, 3]
    impossible = stock.advised(f"{PROJECTION}={{first_year:2022,interim_catch:{{2021:1e9}}}}").advice
    assert "cannot supply the catch of 2021" in impossible.cautions["Interim catch"]


def test_a_closed_fisherys_abc_is_shared_as_in_its_last_years_with_landings():
    stock, years = healthy("production"), range(2015, 2021)
    pd.DataFrame({"year": years, "catch": [80 * POUNDS] * 3 + [0] * 3}).to_csv("catch.csv", index=False)
    pd.DataFrame({"year": years, "released": 1e5, "mean weight (kg)": 1}).to_csv("rel.csv", index=False)
    short = f"{PROJECTION}={{last_year:2021,advice_years:1,decision_f:[0]}}"
    advice = stock.advised(f"{RULES}.p_star=0.4", short, "data.releases={file:rel.csv,mortality:0.2}").advice
    assert landings_within(advice) == approx({2021: 80 / (80 + 20) * advice.abc})


def test_settings_outside_the_guidelines_name_their_paragraphs():
    cautions = (
        healthy("production").advised(f"{RULES}={{msst:0.4,f_years:4,current_years:2}}").advice.cautions
    )
    assert "600.310(e)(2)(ii)(B)" in cautions["MSST"]
    assert all("600.310(e)(2)(ii)(A)(3)" in cautions[topic] for topic in ("Years of F", "Years of biomass"))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("projection.first_year=2015", "the data end in 2015"),
        ("projection.interim_catch={2016:5}", "Set projection.first_year to 2017"),
        ("projection={first_year:2018,interim_catch:{2015:5}}", "already covers"),
        ("projection={first_year:2018,interim_catch:{2016:-5}}", "0 or more"),
        ("projection={first_year:2018,interim_catch:{trawl:5}}", "'trawl' is no year"),
        ("projection.interim_catch=5", "names no year"),
        ("projection.catch={2016:5,2018:5}", "each year in turn from 2016"),
        ("management.rebuild_year=10", "the plan starts in 2016"),
        ("management.f_years=40", "more than the assessment's 25 years"),
        ("management={abc_buffer:0.8,abc_f_fraction:0.75}", "each set the ABC"),
        ("management.abc_buffer=75", "abc_buffer"),
    ],
)
def test_settings_that_make_no_sense_are_refused(words, message):
    with pytest.raises(SedarError, match=message):
        config_of("stock=simfish", f"stock.{words}")


def test_catches_that_cannot_be_projected_are_refused_before_the_fit():
    with pytest.raises(SedarError, match="no scale, and no catch is recorded for 2015"):
        check_settings(
            problem_of("stock=simfish", f"{PROJECTION}={{first_year:2017,interim_catch:{{2016:5}}}}")
        )
    by_fleet = f"{PROJECTION}={{first_year:2022,interim_catch:{{2021:{{trawls:5}}}}}}"
    with pytest.raises(SedarError, match="Did you mean 'trawl'"):
        check_settings(problem_of(*healthy("production").overrides, by_fleet))


def test_approaching_overfished_looks_two_years_past_the_data():
    stock = Schaefer(catch=60, depletion=0.33)
    for overrides, then in (
        ([], stock.after(f=stock.last_f, years=1)),
        ([f"{PROJECTION}={{first_year:2022,interim_catch:{{2021:{150 * POUNDS}}}}}"], stock.after([150])),
    ):
        lowest = np.minimum(then.last_ssb, then.at(then.mfmt)[0])
        status = stock.advised(*overrides).status
        assert status.p_approaching_overfished == approx((lowest < 0.75 * stock.ssb_ref).mean(), abs=ONE_DRAW)
