"""The questions of a meeting, against separate NumPy projections of the same draws."""

from functools import partial

import numpy as np
import pytest
from helpers import config_of, problem_of, values_of
from numpy_sectors import Sectors, gear
from numpy_stocks import DRAWS, POUNDS, Schaefer
from pytest import approx
from scipy.special import ndtri

import sedar
from sedar.advice.alternatives import answer, posing, under_rules
from sedar.advice.fishery import ManagedFishery
from sedar.advice.forecast import Fishing, Forecast
from sedar.advice.recruitment import compare_recruitment
from sedar.config.load import amended
from sedar.models import registry
from sedar.pipeline.preparing import check_settings
from sedar.results.result import select
from sedar.standards.status import Status
from sedar.status.changes import Changes

pytestmark = pytest.mark.usefixtures("workdir")
RULES, PROJECTION = "stock.management", "stock.projection"
SECTORS = "sectors={commercial:{fleets:[line],share:0.3},recreational:{fleets:[charter,angler],share:0.7}}"
SHORT = f"{PROJECTION}={{advice_years:3,last_year:2024}}"
HEALTHY = Status(overfished=False, overfishing=False, p_overfished=None, p_overfishing=None)


def stock_of(model):
    return Schaefer(catch=80, depletion=0.5) if model == "production" else Sectors()


def asked(stock, *overrides):
    """As a meeting would be answered, with no rebuilding plan to cap the ABC."""
    problem, draws = stock.for_sedar(SHORT, f"{RULES}.p_star=0.4")
    return answer(posing(problem, draws), overrides, HEALTHY.model_copy(update={"assumed": True}), True)


def follows(advice, stock, abc_of=lambda year, catches, ssb: np.quantile(catches, 0.4)):
    for year in advice.by_year:
        ssb, catches, _, _ = stock.at(stock.mfmt)
        assert (year.ofl, year.abc) == approx((np.median(catches), abc_of(year, catches, ssb)), rel=1e-3)
        stock = stock.after([year.abc])
        assert advice.ssb_ratio_by_year[year.year] == approx(
            np.median(stock.last_ssb / stock.ssb_ref), rel=1e-3
        )


@pytest.mark.parametrize("model", ["production", "catchatage"])
def test_a_ramp_on_a_sigma_that_grows_is_phased_in(model):
    stock = stock_of(model)
    unfished = stock.capacity if model == "production" else stock.spawners0
    last_abc = 0.9 * np.median(stock.at(stock.mfmt)[1])
    advice = asked(
        stock,
        "management={ofl_sigma:0.5,ofl_sigma_growth:{rate:0.075,from:2020},ramp:{closed:0.1,full:0.8}}",
        f"management.phase_in={{from:{last_abc * stock.unit},years:3}}",
    )

    def abc_of(year, catches, ssb):
        count, depletion, ofl = year.year - 2020, np.median(ssb / unfished), np.median(catches)
        plain = ofl * np.exp(0.5 * (1 + 0.075 * count) * ndtri(0.4))
        ramped = plain * 0.8 / depletion * (depletion - 0.1) / 0.7
        assert ramped < 0.97 * plain
        assert year.depletion == approx(depletion, rel=1e-3)
        return min(last_abc + count / 3 * (ramped - last_abc), ofl)

    follows(advice, stock, abc_of)
    plain = asked(stock, *advice.overrides, "management.ramp=null")
    assert [year.abc_without_ramp for year in advice.by_year] == [year.abc for year in plain.by_year]


def test_petrale_soles_buffers():
    """Those of the forecast file of its 2023 assessment, from the Pacific Council's sigma and P*."""
    published = [0.935, 0.93, 0.926, 0.922, 0.917, 0.913, 0.909, 0.904, 0.9, 0.896]
    stock, years = stock_of("production"), "projection={first_year:2025,advice_years:10}"
    advice = asked(
        stock, years, "management={p_star:0.45,ofl_sigma:0.5,ofl_sigma_growth:{rate:0.075,from:2024}}"
    )
    assert [round(year.abc / year.ofl, 3) for year in advice.by_year] == published
    advice = asked(stock, years, "management.abc_buffer={2025:0.935,2026:0.93,2030:0.9}")
    assert [year.abc / year.ofl for year in advice.by_year] == approx([0.935, *[0.93] * 4, *[0.9] * 5])


def test_a_production_model_keeps_its_recent_process_error_and_divides_its_catch():
    stock = stock_of("production")
    stock.mean_error = 0.05 * stock.values["process_innovations"][:, 2:5].mean(axis=1)
    advice = asked(
        stock,
        "projection.recruitment.years=[2017,2019]",
        "management={acl_buffer:0.9,sectors:{a:{share:0.25,act_buffer:0.8},b:{share:0.75}}}",
    )
    follows(advice, stock)
    for year in advice.by_year:
        a, b = year.sectors.values()
        assert np.array([year.acl, a.acl, a.act, b.acl]) / year.abc == approx([0.9, 0.225, 0.18, 0.675])


def test_a_state_space_stock_settles_at_the_equilibrium_of_its_mean_error():
    sedar.init("s", "production")
    problem = problem_of("stock=s")
    values = values_of(problem, biomass_path=np.linspace(1.5, 0.6, 30))
    description = problem.setup.model.describe(values, problem.setup.data)
    outlook = Changes(np.repeat([0, 0.1], [20, 10])).outlook(description)
    r, shape, capacity = float(description.estimates["r"]), 1.188, float(description.estimates["b0"])
    error, share = float(description.process_errors[-10:].mean()), np.exp(float(outlook.state))
    assert error < -0.02
    for year in range(300):
        before = (1 + (share ** (1 - shape) - 1) * np.exp(-r)) ** (1 / (1 - shape)) * np.exp(error)
        catch, share = capacity * before * -np.expm1(-0.1), before * np.exp(-0.1)
        if not year:
            assert outlook.step(outlook.state, 0.1, 0.0)[1].harvest == approx(catch)
    assert outlook.equilibrium(0.1).harvest == approx(catch)


def test_sectors_under_new_rules_and_recent_recruitment():
    stock = Sectors()
    follows(asked(stock), stock)
    recent = np.mean(stock.recruits[-6:], axis=0)
    future = stock.asked(commercial=0.3)
    future.set_benchmarks(np.mean(stock.recruits[:4], axis=0))
    assert np.median(future.mfmt / stock.mfmt) < 0.95
    slot = gear(), gear(released=0.3, dying=0.1), gear(limit=42, largest=62, dying=0.15)
    interim = stock.asked(mean_recruits=recent).after([stock.catch[-3:].mean()])
    future = interim.asked(commercial=0.3, gears=slot, mfmt=future.mfmt, ssb_ref=future.ssb_ref)
    advice = asked(
        stock,
        f"management.{SECTORS}",
        "management.recruitment.years=[2009,2012]",
        "projection={first_year:2022,recruitment:{years:[2015,2020]}}",
        "projection.fleets.angler={size_limit:42,max_size:62,release_mortality:0.15}",
        "projection.fleets.charter={released_share:0.3,release_mortality:0.1}",
    )
    follows(advice, future)
    for year in advice.by_year:
        assert [own.acl / year.abc for own in year.sectors.values()] == approx([0.3, 0.7])


@pytest.mark.slow
def test_benchmarks_that_follow_a_size_limit_and_shares_at_any_f():
    stock = Sectors()
    future = stock.asked(commercial=0.3, gears=(gear(), gear(), gear(limit=45, dying=0.25)))
    future.set_benchmarks()
    changes = [
        f"management.{SECTORS}",
        "management.future_selectivity=true",
        "projection.fleets.angler.size_limit=45",
    ]
    problem, draws = under_rules(*stock.for_sedar(SHORT), changes)
    assert draws.estimates["mfmt"] == approx(future.mfmt, rel=1e-3)
    peak = under_rules(problem, draws, ["management.msy_proxy=msy"])[1].estimates["mfmt"]
    below, at_peak, above = (future.equilibrium_yield(share * peak) for share in (0.99, 1, 1.01))
    assert ((below < at_peak) & (above < at_peak)).all()
    forecast = Forecast.of(problem, draws)
    for f in (0.01, 0.5, 3.0):
        assert forecast.fish(Fishing("f", f))[1].catch == approx(future.at(np.full(DRAWS, f))[1], rel=3e-4)
    assert forecast.ssb_ratio_after(0.2, 20) == approx(
        future.after(f=0.2, years=20).last_ssb / future.ssb_ref, rel=1e-3
    )


def test_a_structural_error_alone_can_lift_the_need_to_rebuild():
    """Of the draws, 55% are just under MSST and the rest far above it. An error moves half of the former."""
    problem, draws = stock_of("production").for_sedar(SHORT, f"{RULES}.p_star=0.4")
    ratio = np.where(np.arange(DRAWS) < 0.55 * DRAWS, 0.999, 10.0)
    draws = draws._replace(estimates={**draws.estimates, "ssb_current": ratio * draws.estimates["msst"]})
    overfished = HEALTHY.model_copy(update={"overfished": True})
    ask = partial(answer, posing(problem, draws), status=overfished, has_spread=True)
    assert ask(["management.p_star=0.3"]).rebuilding
    assert not ask(["management.structural_error={biomass:0.3,f:0.3}"]).rebuilding


def test_the_recruitment_of_a_pool_follows_its_weights():
    stock = Sectors()
    problem, draws = stock.for_sedar(SHORT)
    recent = np.mean(stock.recruits[-10:], axis=0)
    halves = np.array_split(np.argsort(recent), 2)
    runs = [
        Forecast.of(
            problem, draws._make((draws.thetas[own], {k: v[own] for k, v in draws.estimates.items()}))
        )
        for own in halves
    ]
    pool = Forecast.pooled(runs, [0.9, 0.1])
    compared, _ = compare_recruitment(ManagedFishery.of(problem), pool, pool.through([Fishing("f", 0.1)])[1])
    # Half of the weight is five ninths of the way up the poorer half.
    assert compared.recent == approx(np.quantile(recent[halves[0]], 5 / 9), rel=2e-3)


def test_it_warns_of_recruitment_above_that_of_recent_years():
    stock = Sectors()
    advice = asked(stock)
    assert advice.recruitment.recent == approx(np.median(np.mean(stock.recruits[-10:], axis=0)))
    assert advice.recruitment.projected < 1.3 * advice.recruitment.recent
    assert "Recruitment" not in advice.cautions
    hopeful = asked(stock, "projection.recruitment.years=[2009,2009]")
    future, recruits = stock.asked(mean_recruits=stock.r0), []
    first, last = hopeful.recruitment.years
    for _ in range(2021, last + 1):
        recruits.append(future.recruited()[0][:, 0])
        future = future.after([1.0])
    assert hopeful.recruitment.projected == approx(np.median(np.mean(recruits[first - 2021 :], axis=0)), 1e-3)
    assert "times the recruitment of 2011–2020" in hopeful.cautions["Recruitment"]
    assert "Recruitment" not in asked(stock_of("production")).cautions


def test_thinned_draws_give_the_first_ofl_of_those_draws():
    stock = Sectors()
    catches = stock.at(stock.mfmt)[1]  # This year's recruits are too young to be caught.
    advice = asked(stock, "projection.draws=101")
    expected = np.quantile(catches[::8], [0.025, 0.5, 0.975], method="nearest")
    assert [advice.ofl_lower, advice.ofl, advice.ofl_upper] == approx(expected, rel=1e-3)


def test_an_alternative_is_the_advice_under_its_overrides():
    stock = stock_of("production")
    named = f"{PROJECTION}.alternatives={{slow:['management.phase_in={{from:{50 * POUNDS},years:4}}']}}"
    advice = stock.advised(SHORT, f"{RULES}.p_star=0.4", named).advice
    alone = stock.advised(SHORT, f"{RULES}={{p_star:0.4,phase_in:{{from:{50 * POUNDS},years:4}}}}")
    assert advice.alternatives["slow"].by_year == alone.advice.by_year != advice.by_year
    assert "600.310(f)(2)(ii)(A)" in advice.cautions["Alternatives"]
    chances = select(alone.projections, scenario="abc", name="ssb_ratio").set_index("year")["p_above_1"]
    assert advice.alternatives["slow"].year_rebuilt == next(iter(chances[chances >= 0.5].index), None)


def test_no_limit_goes_above_the_one_that_it_comes_from():
    advice = asked(
        stock_of("production"),
        "management={acl_buffer:1.2,sectors:{all:{share:1,act_buffer:1.1}},phase_in:{from:1e9,years:2}}",
    )
    first = advice.by_year[0]
    assert first.ofl == first.abc == first.acl == first.sectors["all"].act
    for topic, paragraph in {"ACL": "(f)(4)(i)", "ACT": "(g)(4)", "Phase-in": "(f)(2)(ii)(A)"}.items():
        assert paragraph in advice.cautions[topic]


@pytest.mark.parametrize(
    ("model", "override", "words"),
    [
        ("production", "projection.fleets.trawl.size_limit=30", "does not know which fish"),
        ("production", "management.recruitment.years=[2016,2018]", "cannot give benchmarks"),
        ("production", "projection.recruitment.years=[2016,2021]", "Give years from 2015 to 2020"),
        ("production", "management.sectors={a:{share:0.6},b:{share:0.5}}", "sum to 1.1"),
        ("production", "management.acl_buffer=0.9", "needs an ABC"),
        ("production", "management.abc_buffer={2023:0.9}", "advice starts in 2021"),
        ("production", "management={abc_buffer:0.9,ofl_sigma_growth:{rate:0.1,from:2020}}", "acts through P"),
        ("production", "management.ramp={closed:0.4,full:0.1}", "closed must be below"),
        ("production", "projection.alternatives={a:['stock.M=0.3']}", "alternatives.a: stock.M"),
        ("production", "projection.alternatives={a b (c): [management.ofl_sigma=1]}", "would change nothing"),
        ("production", "projection.recruitment.years=2016-2020", "such as .2011, 2020."),
        ("production", "management.sectors={a: 0.4, b: 0.6}", "Its keys are fleets, share"),
        ("catchatage", "projection.fleets.anglers.size_limit=30", "Did you mean 'angler'"),
        ("catchatage", "projection.fleets.line.size_limit=30", "Set its release_mortality"),
        ("catchatage", "projection.fleets.line.release_mortality=0.1", "releases no fish"),
        ("catchatage", "projection.fleets.angler.size_limit=450", "Give it in that unit"),
        ("catchatage", "projection.fleets.angler.max_size=25", "today's limit of 30"),
        (
            "catchatage",
            "management.sectors={line:{share:0.5},angler:{share:0.5}}",
            "'charter' is in no sector",
        ),
        ("catchatage", "management.sectors={a:{share:0.5},b:{share:0.5}}", "'a' is no fleet"),
    ],
)
def test_what_cannot_be_answered_is_refused(model, override, words):
    overrides = stock_of(model).overrides
    with pytest.raises(sedar.SedarError, match=words):
        check_settings(problem_of(*overrides, f"stock.{override}"))


def test_a_size_limit_that_is_dated_after_the_data_is_named():
    problem = problem_of(*Sectors().overrides, "model.fleets.angler.size_limits={2023:45}")
    assert any("set stock.projection.fleets.angler.size_limit" in note for note in problem.notes)


def test_keys_named_from_are_stored_under_that_name():
    config = config_of("stock=goliath", f"{RULES}={{p_star:0.4,phase_in:{{from:9,years:2}}}}")
    assert config.model_dump()["stock"]["management"]["phase_in"] == {"from": 9, "years": 2}


def test_numbered_names_merge_with_those_that_were_stored():
    stored = f"{RULES}={{p_star:0.4,abc_buffer:{{2015:0.9,2018:0.8}}}}"
    config = config_of("stock=goliath", stored, f"{RULES}.sectors={{1: {{share: 1, act_buffer: 0.9}}}}")
    changes = [
        f"{RULES}.sectors={{1: {{share: 0.3}}, 2: {{share: 0.7}}}}",
        f"{RULES}.abc_buffer={{2018: null}}",
    ]
    rules = amended(config, changes, registry.schema_of).stock.management
    assert (rules.sectors["1"].share, rules.sectors["1"].act_buffer, rules.abc_buffer) == (
        0.3,
        0.9,
        {2015: 0.9},
    )
