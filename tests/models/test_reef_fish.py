"""Two sexes, change of sex, platoons, releases and red tides, against a NumPy simulator."""

import re
from pathlib import Path

import jax
import numpy as np
import numpy_reef_fish as fish
import pytest
from helpers import config_of, evaluate, problem_of, values_of
from pytest import approx
from scipy.special import expit, ndtr

import sedar
from sedar.advice.one_draw import Future, project
from sedar.inputs.dataset import read_dataset
from sedar.models.catchatage.samples import expected_shares
from sedar.models.catchatage.series import expected_amount
from sedar.status.fit import fit_mode

pytestmark = pytest.mark.usefixtures("empty")
KNOWN = ["stock=own", "inference=mode", f"priors.steepness={fish.STEEPNESS}"]


def course(model, values, data):
    description = model.describe(values, data)
    return description.trajectory.ssb, description.estimates


def test_true_values_give_the_simulators_stock_and_data_and_the_future_reaches_the_equilibrium():
    def look(model, values, data):
        observer, outlook = model.observer(values, data.drivers), model.describe(values, data).outlook
        shares = [expected_shares(observer, sample) for sample in model.compositions]
        future = project(outlook, 0.2, Future(np.zeros(300), 0.0))[1].ssb[-1], outlook.equilibrium(0.2).ssb
        return course(model, values, data), model.predict(values, data).expected, shares, future

    fish.write(truth := fish.simulate(male_weight=0.5))
    problem = problem_of(*KNOWN, "stock.sexes.spawners=0.5", "data.discard_fractions=fractions.csv")
    (ssb, estimates), expected, (lengths, ages, aged), (far, steady) = evaluate(
        problem, look, **fish.PARAMETERS
    )
    expected = dict(zip(problem.setup.model.series, expected, strict=True))
    assert [estimates["b0"], *ssb] == approx([truth["unfished"], *truth["ssb"]], rel=1e-9)
    assert estimates["male_share"] == approx(truth["male_share"][-1], rel=1e-9)
    assert estimates["unfished_male_share"] == approx(truth["unfished_male_share"], rel=1e-9)
    assert expected["(landings: lines)"] == approx(truth["landings"], rel=1e-9)
    assert expected["(discards: lines)"] == approx(truth["releases"], rel=1e-9, abs=1e-9)
    assert expected["(share released: lines)"] == approx(truth["fraction"], rel=1e-9, abs=1e-9)
    assert expected["traps"] == approx(truth["index"] / fish.R0, rel=1e-9)
    landed, by_sex = truth["landed_lengths"], truth["seen"].sum(axis=-1)
    assert lengths[:, 0] == approx(landed / landed.sum(axis=1, keepdims=True), abs=1e-12)
    assert ages == approx(by_sex / by_sex.sum(axis=(1, 2), keepdims=True), abs=1e-12)
    of_50_cm = truth["seen"][..., list(fish.EDGES).index(50)].sum(axis=1)
    position = problem.setup.model.compositions[-1].given.index((50, 55))
    assert aged[:, position] == approx(of_50_cm / of_50_cm.sum(axis=1, keepdims=True), abs=1e-12)
    assert far == approx(steady, rel=1e-6)


def test_two_identical_sexes_give_the_answer_of_one():
    def look(model, values, data):
        outlook = model.describe(values, data).outlook
        return (
            course(model, values, data)[0],
            model.log_likelihood(values, data),
            outlook.equilibrium(0.3).spr,
        )

    sedar.init("own", "catchatage")
    alike = ["stock.sexes.spawners=females", "model.males.ratios.k=1"]
    one, two = (problem_of("stock=own", *own) for own in (["model.female_share=0.5"], alike))
    assert len(two.setup.model.stocks.sex_of_group) == 2
    of_two, of_one = (np.hstack(jax.tree.leaves(evaluate(problem, look))) for problem in (two, one))
    assert of_two == approx(of_one, rel=1e-10)


def test_the_reef_fish_that_init_offers_releases_fish_and_changes_sex():
    sedar.init("own", "catchatage")
    keys = (
        "size_limits|released_share|release_mortality|events|discards|at_length|sexes|spawners|males_at_age"
    )
    for file in Path("conf").rglob("own*.yaml"):
        if file.parent.name != "priors":
            file.write_text(re.sub(rf"(?m)^( *)# ( *({keys}):)", r"\1\2", file.read_text()))
    Path("releases.csv").write_text("year,discards\n2018,9000\n2019,12000\n")
    problem = problem_of("stock=own")
    free = {prior.parameter.name for prior in problem.priors if prior.free}
    assert {"released_share_all_fleets_1991", "red_tide_mortality"} <= free
    assert problem.config.stock.sexes.males_at_age.age_at_50_percent == 7


@pytest.mark.slow
def test_the_fit_recovers_the_change_of_sex_the_platoons_the_releases_and_the_red_tide():
    """Each estimate starts away from the truth, and must end within three of its standard errors of it."""
    fish.write(truth := fish.simulate(), np.random.default_rng(1))
    true = {
        "sex_change_age": fish.CHANGE_AGE,
        "sex_change_top": fish.CHANGE_TOP,
        "platoon_sd_ratio": fish.SD_RATIO,
        "released_share_lines_2010": fish.RELEASED_SHARE,
        "red_tide_mortality": fish.TIDE,
    }
    priors = [
        f"priors.{name}={{distribution: uniform, centre: {1.5 * value}, lower: 0.01, upper: {2.4 * value}}}"
        for name, value in true.items()
    ]
    problem = problem_of(*KNOWN, *priors, "inference.starts=1")
    fit = fit_mode(problem)
    names = problem.posterior.names
    estimates = dict(zip(names, fit.search.best.theta, strict=True))
    errors = dict(zip(names, np.sqrt(np.diag(fit.search.best.covariance)), strict=True))
    for name, value in true.items():
        assert abs(estimates[name] - value) < 3 * errors[name] < 1.5 * value, name
    assert fit.at_mode.trajectory["ssb"] == approx(truth["ssb"], rel=0.1)
    assert fit.at_mode.estimates["male_share"] == approx(truth["male_share"][-1], rel=0.1)


def test_a_share_of_females_in_a_model_with_one_sex_is_a_share_of_its_eggs():
    """Only females count, so the SSB is that of a stock whose maturity is their share times their own."""
    ages = np.arange(1, 11)
    mature, female = expit((ages - 3) / 0.5), 1 - expit((ages - 7) / 1.0)
    sexes = "stock.sexes={spawners: females, males_at_age: {form: logistic, age_at_50_percent: 7, slope: 1}}"
    sedar.init("own", "ssra")
    problem = problem_of("stock=own", sexes)
    life = problem.setup.model.life(values_of(problem))
    assert life.eggs.values == approx(life.growth.weight(ages) * mature * female)
    assert life.adults[1] == approx(1 - female)


def test_blocks_multiply_an_index_and_richardss_curve_gives_the_lengths():
    def look(model, values, data):
        observer = model.observer(values, data.drivers)
        return expected_amount(
            observer, model.annual[model.series.index("adults")]
        ), observer.system.sizes.length

    sedar.init("own", "catchatage")
    blocks = "model.indices.adults.catchability_blocks={2001: 1.5, 2011: 0.5}"
    curve = ["stock=own", "stock.growth.richards=0.5"]
    (plain, lengths), (blocked, _) = (evaluate(problem_of(*curve, *own), look) for own in ([], [blocks]))
    assert blocked / plain == approx(np.repeat([1, 1.5, 0.5], 10))
    assert lengths[0, 0] == approx(60 * (1 - 0.5 * np.exp(-0.25 * (np.arange(1, 11) + 1))) ** 2)


def test_each_fleets_releases_can_have_their_own_mortality():
    sedar.init("own", "ssra")
    Path("released.csv").write_text("year,fleet,released,mean weight (kg)\n2020,a,1000,2\n2020,b,1000,2\n")
    stated = "data.releases={file: released.csv, mortality: {a: 0.1, b: 0.4}}"
    catch = read_dataset(config_of("stock=own", stated)).catch
    assert {point.fleet: point.catch for point in catch if point.dead_releases} == approx(
        {"a": 0.2, "b": 0.8}
    )
    with pytest.raises(sedar.SedarError, match=r"released.csv, .*3.*mortality has no fleet 'b'"):
        read_dataset(config_of("stock=own", stated.replace("b:", "c:")))


def test_releases_in_years_with_a_released_share_of_0_and_no_size_limit_are_refused():
    """None would be expected, and the extra CV of every series would grow to cover the misfit."""
    fish.write(fish.simulate())
    rules = "model.fleets.lines={size_limits: {2015: 0}, released_share: {2018: 0}}"
    with pytest.raises(sedar.SedarError, match="has some in 2018–2020, when it releases nothing"):
        problem_of("stock=own", rules)


def test_maturity_by_length_gives_a_maturity_at_age_that_follows_growth():
    def schedules(model, values, data):
        return model.stocks.at_age(values, model.stocks.life(values))

    fish.write(fish.simulate())
    by_length = ["model.lengths.spawning=true", "stock.at_length={maturity: 50, maturity_95: 60}"]
    found = evaluate(problem_of("stock=own", *by_length), schedules, linf=fish.LINF[1])
    mature = expit(np.log(19) * (fish.MIDDLES - 50) / 10)
    assert found["maturity_at_age"] == approx(fish.PLATOONS @ (fish.key(0)[1] @ mature))


def generation_time(model, values, data):
    return model.describe(values, data).estimates["generation_time"]


@pytest.mark.parametrize(("plus_group", "oldest"), [("true", 400), ("false", 10)])
def test_generation_time_follows_maturity_by_length_and_ends_with_the_oldest_fish(plus_group, oldest):
    sedar.init("own", "catchatage")
    edges = np.arange(0.0, 100, 2)
    by_length = [
        f"model.lengths={{spawning: true, classes: {edges.tolist()}}}",
        "stock.at_length={maturity: 50, maturity_95: 55, cv: 0.1}",
    ]
    problem = problem_of("stock=own", *by_length, "stock.spawning_time=0", f"model.plus_group={plus_group}")
    ages = np.arange(1, oldest + 1)
    mean = 60 * (1 - np.exp(-0.25 * (np.minimum(ages, 10)[:, None] + 0.5)))
    shares = np.diff(ndtr((edges[1:] - mean) / (0.1 * mean)), prepend=0, append=1)
    eggs = shares @ (expit(np.log(19) * (edges + 1 - 50) / 5) * (edges + 1) ** 3)
    expected = np.average(ages, weights=np.exp(-0.3 * ages) * eggs)
    assert evaluate(problem, generation_time, m=0.3) == approx(expected, rel=1e-6)


def test_the_generation_time_of_several_stocks_follows_their_own_mortality():
    """Without a plus group, and with eggs that do not depend on M, it is a sum over ten ages."""

    def look(model, values, data):
        described = model.describe(values, data)
        return described.estimates["generation_time"], described.at_age

    sedar.init("own", "catchatage")
    stocks = "model.stocks={quick: {m_ratio: 2}, slow: {m_ratio: 0.5}}"
    problem = problem_of("stock=own", stocks, "stock.spawning_time=0", "model.plus_group=false")
    found, at_age = evaluate(problem, look, m=0.3, r0_quick=3e5, r0_slow=1e5)
    ages = np.arange(1, 11)
    unfished = 3e5 * np.exp(-0.6 * (ages - 1)) + 1e5 * np.exp(-0.15 * (ages - 1))
    eggs = at_age["maturity_at_age"] * (1 - np.exp(-0.25 * (ages + 0.5))) ** 3
    assert found == approx(np.average(ages, weights=unfished * eggs), rel=1e-6)


def test_with_two_sexes_the_generation_time_of_females_follows_maturity_by_length():
    """All are born female, and a share of them changes sex at the end of each year."""
    fish.write(fish.simulate())
    by_length = ["model.lengths.spawning=true", "stock.at_length={maturity: 50, maturity_95: 60}"]
    problem = problem_of("stock=own", *by_length, "stock.sexes.spawners=females")
    risen = ndtr((fish.AGES - fish.CHANGE_AGE) / fish.CHANGE_SD) - ndtr(-fish.CHANGE_AGE / fish.CHANGE_SD)
    female = np.cumprod(np.append(1, 1 - fish.CHANGE_TOP * risen / risen[-1]))[:-1]
    mature = expit(np.log(19) * (fish.MIDDLES - 50) / 10)
    eggs = female * (fish.PLATOONS @ (fish.key(0)[0] @ (mature * fish.WEIGHT)))
    ages = np.arange(1, 400)
    expected = np.average(ages, weights=np.exp(-fish.M[0] * ages) * eggs[np.minimum(ages, 12) - 1])
    assert evaluate(problem, generation_time) == approx(expected, rel=1e-6)


CHANGE = "stock.sexes={spawners: both, change: {to: male, age: 6, sd: 1.5, top: 0.4}}"


def test_one_sex_can_have_its_own_selectivity_at_age():
    sedar.init("own", "catchatage")
    problem = problem_of(
        "stock=own", CHANGE, "model.indices.adults.males={age_at_50_percent: 1, height: 0.5}"
    )
    ages = np.arange(1.0, 11)
    curves = problem.setup.model.surveys[0].selection.periods[0].by_age(values_of(problem), ages)
    assert np.array(curves) == approx(np.array([expit((ages - 4) / 0.7), 0.5 * expit((ages - 5) / 0.7)]))


@pytest.mark.parametrize(
    "males", ["stock.sexes.males.growth.linf=90", "model.males.values.linf=90", "model.males.ratios.linf=1.5"]
)
def test_the_classes_of_length_reach_three_sds_beyond_the_larger_sex(males):
    sedar.init("own", "catchatage")
    problem = problem_of("stock=own", CHANGE, males, "stock.at_length.cv=0.1", "model.platoons.count=3")
    assert problem.setup.model.stocks.lengths.edges[-1] == approx(90 * 1.3)


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ("stock.sexes.female_at_birth=0", "every recruit is male"),
        ("stock.sexes.spawners=female", r"^stock.sexes.spawners.*: should be 'females'"),
        ("model.males.ratios.linf=120", "120 times as long"),
        ("model.fleets.lines.males.height=50", "height is over 10"),
        ("model.fleets.lines.males.length_slope=-6", "slope' -1 for males"),
        ("stock.sexes.males.maturity={form: logistic, age_at_50_percent: 3, slope: -1}", "greater than 0"),
        ("stock.at_length.female={intercept: -5, slope: 0.1}", "become male with age, but"),
        ("model.fleets.lines.released_share={2019: 1}", "is 1 in 2019–2020, when it has landings"),
        ("data.compositions.own={file: sexed.csv, sex: female}", "sexed.csv, row 3: these fish are male"),
    ],
)
def test_a_slip_is_refused(slip, words):
    fish.write(fish.simulate())
    Path("sexed.csv").write_text("year,sex,age,count\n2020,F,3,10\n2020,M,3,10\n")
    with pytest.raises(sedar.SedarError, match=words):
        problem_of("stock=own", "stock.sexes.males=null", slip)


@pytest.mark.slow
def test_hogfish_has_fewer_males_than_it_would_unfished_and_they_are_the_more_depleted():
    def estimates(spawners):
        overrides = ["setup=hogfish_hermaphrodite", f"stock.sexes.spawners={spawners}", "inference=mode"]
        return fit_mode(problem_of("stock=hogfish", "model=catchatage", *overrides)).at_mode.estimates

    females, males = estimates("females"), estimates("males")
    assert males["male_share"] < males["unfished_male_share"]
    assert males["depletion"] < females["depletion"]
    assert males["f_current"] == approx(females["f_current"], rel=1e-4)  # Its recruitment is constant.
