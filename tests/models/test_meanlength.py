"""Mortality from mean length, and per-recruit analysis."""

import numpy as np
import pandas as pd
import pytest
from helpers import TESTS, problem_of, shared, values_of, write_stock
from pytest import approx

import sedar
from sedar.models.protocol import AtMode
from sedar.status.fit import draw, fit_mode

pytestmark = pytest.mark.usefixtures("empty")
HOGFISH = ["stock=hogfish", "inference=mode", "inference.starts=2", "priors.m=fixed"]
SIMULATED = {
    "first_year": 1991,
    "last_year": 2020,
    "first_age": 1,
    "last_age": 30,
    "M": 0.15,
    "growth": {"linf": 100, "k": 0.15, "t0": 0, "length_unit": "cm"},
    "weight": {"coefficient": 0.01, "exponent": 3, "unit": "g"},
    "maturity": {"form": "knife_edge", "age": 3},
    "at_length": {"first_capture": 30},
    "management": {"msy_proxy": 0.4, "msst": 0.75},
}


def hogfish_with(mean, *overrides):
    pd.DataFrame({"year": [2001], "mean_length": mean, "se": 2}).to_csv("mean.csv", index=False)
    return problem_of(
        *HOGFISH, "data.lengths.recreational={file:mean.csv,unit:mm}", "stock.first_year=1999", *overrides
    )


def life_of(problem, **changes):
    return problem.setup.model.life(values_of(problem, **changes))


@pytest.mark.slow
def test_a_mean_of_340_mm_gives_the_published_mortality_and_benchmarks():
    fit = fit_mode(hogfish_with(340))
    assert fit.at_mode.estimates["z_current"] == approx(0.7084, abs=5e-5)
    assert fit.at_mode.estimates["f_current"] == approx(0.7084 - 0.13025, abs=5e-5)
    assert sorted(
        f
        for b, f in zip(fit.outcomes.rules.benchmarks, fit.at_mode.benchmarks["f"], strict=True)
        if b.kind == "slope"
    ) == approx([0.102, 0.164], abs=5e-4)


def test_beverton_and_holt_is_their_formula():
    found = fit_mode(hogfish_with(340, "model.method=beverton_holt")).at_mode.estimates["z_current"]
    assert found == approx(0.0798 * (912.57 - 340) / (340 - 275.5), rel=1e-5)


@pytest.mark.parametrize(
    ("mean", "cause"), [(270, "not above the length at first capture"), (700, "even if none died")]
)
def test_an_impossible_mean_length_is_explained(mean, cause):
    with pytest.raises(sedar.SedarError, match=rf"mean.csv, row 2: .*{cause}"):
        hogfish_with(mean)


def test_yield_and_spr_are_those_of_sedar_6():
    problem, table = problem_of(*HOGFISH), pd.read_csv(TESTS / "expected/sedar6_table_4_2.csv")
    # The table's first rows are rounded, and two are out of line with their neighbours.
    table, life = table[(table.f >= 0.001) & ~table.f.isin([0.104, 0.504])], life_of(problem)
    assert [life.yield_per_recruit(f) for f in table.f] == approx(list(table.ypr_kg), rel=0.04)
    assert [life.spr(f) for f in table.f] == approx(list(table.spr), rel=0.04)
    assert life_of(problem, first_capture=524).spr(0.566) == approx(0.398, abs=5e-4)
    assert life_of(problem, first_capture=456).spr(0.13025) == approx(0.550, abs=5e-4)


def test_spread_in_length_and_sex_change_match_a_sum_over_fish():
    multiples = 1 + 0.1 * np.linspace(-3, 3, 601)[:, None]
    ages = np.arange(0.0025, 23, 0.005)
    length = multiples * 912.57 * (1 - np.exp(-0.0798 * (ages + 1.776)))
    eggs = (length > 165.6) * length**3.05 / (1 + np.exp(0.00952 * length - 4.4601))
    unfished = np.exp(-(((multiples - 1) / 0.1) ** 2) / 2 - 0.13025 * ages)
    fished = unfished * np.exp(-0.3 * 0.005 * np.cumsum(length > 275.5, axis=1))
    life = life_of(problem_of(*HOGFISH, "stock.at_length.cv=0.1"))
    assert life.female_spr(0.3, (4.4601, -0.00952), 3.05) == approx(
        (fished * eggs).sum() / (unfished * eggs).sum(), rel=0.003
    )
    assert life.mean_length(0.3) == approx(np.average(length, weights=fished * (length > 275.5)), rel=0.003)


def lengths_by_year(z_at, fish):
    """Samples from cohorts that recruit every week, under a Z that depends on the date."""
    random, since = np.random.default_rng(1), np.arange(0.01, 60, 0.02)
    for year in range(1991, 2021):
        alive = np.exp(-0.02 * np.cumsum(z_at(year - since)))
        years = random.choice(since, fish, p=alive / alive.sum())
        yield pd.DataFrame({"year": year, "length": np.round(100 - 70 * np.exp(-0.15 * years), 1)})


@pytest.mark.slow
def test_a_change_in_mortality_is_recovered_from_simulated_lengths():
    lengths = pd.concat(lengths_by_year(lambda date: np.where(date < 2003.5, 0.25, 0.6), 500))
    counts = lengths.value_counts().rename("count").reset_index()
    counts.loc[len(counts)] = [2000, 12, 1000]  # under the length at first capture
    write_stock(SIMULATED, {"lengths": {"catch": {"file": "lengths.csv"}}}, lengths=counts)
    problem = problem_of("stock=own", "model=meanlength", "model.method=gedamke_hoenig", "inference.starts=3")
    values = problem.posterior.named(fit_mode(problem).search.best.theta)
    assert (values["z_1"], values["z_2"]) == approx((0.25, 0.6), rel=0.04)
    assert values["change_1"] == approx(2003.5, abs=0.4)
    assert any("1,000 fish under" in note for note in problem.notes)


def test_classes_of_length_must_say_what_they_stand_for_and_years_need_lengths():
    counts = pd.DataFrame({"year": 2020, "length": [25, 30, 35, 40], "count": [9, 2, 1, 1]})
    write_stock(SIMULATED, {"lengths": {"catch": {"file": "lengths.csv"}}}, lengths=counts)
    own, edges = ["stock=own", "model=meanlength"], "data.lengths.catch.classes=lower_edge"
    for overrides, message in (
        ([], "classes of 5 cm"),
        ([edges], "lengths begin in 2020"),
        (["stock.at_length.first_capture=50"], "every fish is under"),
    ):
        with pytest.raises(sedar.SedarError, match=message):
            problem_of(*own, *overrides)
    assert problem_of(*own, edges, "stock.first_year=2018").dataset.lengths[0].mean == 36.25


@pytest.mark.slow
def test_the_intervals_of_annual_mortality_cover_the_truth():
    means = pd.concat(lengths_by_year(lambda date: 0.4 + 0 * date, 150)).groupby("year")["length"]
    table = means.agg(mean_length="mean", n="size").reset_index()
    write_stock(SIMULATED, {"lengths": {"catch": {"file": "lengths.csv"}}}, lengths=table)
    fit = fit_mode(problem_of("stock=own", "model=meanlength", "inference=mode", "inference.starts=1"))
    logs = np.log(draw(fit).outcome.trajectory["total_mortality"] / 0.4)
    errors = np.log(fit.at_mode.trajectory["total_mortality"] / 0.4)
    # The RMS of 30 standard normal values lies in this range 99% of the time.
    assert 0.68 < np.sqrt(np.mean((errors / logs.std(axis=0)) ** 2)) < 1.34


@pytest.mark.slow
def test_goosefish_has_the_change_points_of_mlz():
    folder = shared("validation/goosefish")
    stock = SIMULATED | {"first_year": 1963, "last_year": 2002, "M": 0.1}
    stock["growth"] = stock["growth"] | {"linf": 126, "k": 0.108}
    write_stock(stock, {"lengths": {"survey": {"file": str(folder / "mean_length.csv")}}})
    problem = problem_of("stock=own", "model=meanlength", "model={method:gedamke_hoenig,change_points:2}")
    values = problem.posterior.named(fit_mode(problem).search.best.theta)
    known = pd.read_csv(folder / "expected.csv").query("change_points == 2").set_index("quantity")["value"]
    assert [values[f"z_{i}"] for i in (1, 2, 3)] == approx([known[f"Z[{i}]"] for i in (1, 2, 3)], abs=0.005)
    assert sorted(values[f"change_{i}"] for i in (1, 2)) == approx(
        [known[f"yearZ[{i}]"] for i in (1, 2)], abs=0.1
    )


def test_the_spr_of_one_sex_is_not_called_that_of_both():
    problem = hogfish_with(340, "stock.sexes.spawners=females", "stock.at_length.eggs_exponent=null")
    estimates = {"f_current": 0.3, "mfmt": 0.1, "ssb_ref": 0.3}
    mode = AtMode(values_of(problem), estimates, {"ssb": np.ones(3), "f_ratio": np.ones(3)})
    columns = problem.setup.report.exhibits(mode)[1].columns
    assert "SPR, both sexes" not in columns
    assert columns["SPR, those in the SSB"] == approx(columns["SPR, females"])
