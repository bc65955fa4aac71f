"""What a review panel expects: the fits to samples, the tables by year, and each sensitivity run's yields."""

from contextlib import chdir
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import problem_of, short_pages, values_of
from pytest import approx
from scipy import stats

import sedar
from sedar.models.common.sample_exhibits import SampleFit, sample_exhibits
from sedar.models.protocol import AtMode
from sedar.report.pdf import can_make_pdf
from sedar.report.tables import build_tables
from sedar.results.result import select

MODE = ["inference=mode", "inference.starts=2", "diagnostics={peels:0,profiles:false}"]
TWO_FLEETS = """# @package _global_
model:
  catch_cv: 0.1
  fleets:
    line:
      selectivity: {form: logistic, age_at_50_percent: 3, slope: 0.5}
      size_limits: {2000: 30, 2010: 36}
      release_mortality: 0.3
    trap:
      selectivity: {form: table, values: TRAP}
sensitivities:
  higher_m: {label: Higher M, overrides: [stock.M=0.25]}
"""


def sample(observed, expected, sizes, **others):
    years = 2000 + np.arange(len(sizes))
    ages = np.arange(len(observed[0]))
    arrays = (np.array(each, float) for each in (observed, expected, sizes))
    return SampleFit("Females", "age", "years", years, ages, *arrays, **others)


def test_one_sex_is_compared_as_a_part_of_the_whole_sample():
    females = sample([[30, 10], [0, 0], [5, 5]], [[0.2, 0.2], [0.3, 0.3], [0.2, 0.5]], [100, 0, 25])
    pooled, yearly, bubbles = sample_exhibits([females])
    fitted, observed = pooled.panes[0].marks
    assert observed.y == approx([35 / 125, 15 / 125])
    assert fitted.y == approx([0.2, (20 + 12.5) / 125])
    histograms = yearly.panes[0].marks[0]
    assert histograms.names == ["2000, n = 100", "2002, n = 25"]
    assert np.array(histograms.z) == approx(np.array([[0.3, 0.1], [0.2, 0.2]]))
    assert "of the whole sample" in yearly.caption
    # (30 - 20) / √(100 × 0.2 × 0.8), and (5 - 12.5) / √(25 × 0.5 × 0.5)
    assert np.array(bubbles.panes[0].marks[0].z) == approx(np.array([[2.5, -2.5], [0, -3]]))
    assert "3 are beyond ±2, and the largest is −3.0, at age 1 in 2002" in bubbles.text


def test_residuals_of_dirichlet_samples_have_a_variance_of_one_at_their_effective_size():
    random = np.random.default_rng(0)
    shares = np.tile([0.1, 0.2, 0.3, 0.4], (2000, 1))
    counts = random.multinomial(200, random.dirichlet(0.1 * 200 * shares[0], 2000))
    worth = np.full(2000, (1 + 0.1 * 200) / (1 + 0.1))
    residuals = sample(counts, shares, counts.sum(axis=1), effective_sizes=worth).residuals
    assert (residuals.mean(), residuals.var()) == approx((0, 1), abs=0.06)


def first_ofl_at_the_mode(result):
    """By the forecast that makes the run's own advice."""
    rows = select(result.tables.projections, name="harvest", scenario="mfmt", year=result.run.advice.year)
    return rows["mode"].item()


def sensitivity_table(result):
    return build_tables(result)["sensitivities"].frame.set_index("name")


@pytest.fixture(scope="module")
def two_fleets(tmp_path_factory):
    """Interim catches by fleet, and a new size limit and lower recruitment in the projections."""
    with chdir(tmp_path_factory.mktemp("two_fleets")):
        sedar.init("snook", "catchatage")
        catch = pd.read_csv("data/snook/catch.csv", comment="#")
        shares = {"line": 0.7, "trap": 0.3}
        parts = [catch.assign(fleet=name, catch=share * catch["catch"]) for name, share in shares.items()]
        pd.concat(parts).to_csv("data/snook/catch.csv", index=False)
        ages = sedar.check("snook").config.stock.ages
        trap = str(np.minimum(np.arange(1, len(ages) + 1) / 4, 1).tolist())
        Path("conf/setup/snook_catchatage.yaml").write_text(TWO_FLEETS.replace("TRAP", trap))
        overrides = [
            *MODE,
            "data.compositions.landed_ages.of=line",
            "stock.at_length.cv=0.1",
            "stock.projection.draws=100",
            "stock.projection.first_year=2023",
            "stock.projection.interim_catch={2021:{line:40,trap:120}}",
            "stock.projection.fleets.line.size_limit=45",
            "stock.projection.recruitment.years=[2011,2020]",
        ]
        result = sedar.assess("snook", overrides=overrides)
        return sedar.load(result.folder.resolve())


@pytest.mark.slow
def test_the_base_row_has_the_msy_and_the_ofl_of_the_mode(two_fleets):
    base = sensitivity_table(two_fleets).loc["base"]
    assert base["msy"] == approx(two_fleets.estimates.at["msy", "mode"], rel=1e-6)
    assert base["ofl"] == approx(first_ofl_at_the_mode(two_fleets), rel=1e-4)


@pytest.mark.slow
def test_the_fleets_f_at_age_carries_each_cohort_to_the_next_year(two_fleets):
    numbers, f = (
        table.pivot(index="year", columns="age", values="median").to_numpy()
        for table in (two_fleets.tables.numbers_at_age, two_fleets.tables.f_at_age)
    )
    m = select(two_fleets.tables.at_age, name="mortality_at_age")["mode"].to_numpy()
    assert numbers[1:, 1:-1] == approx((numbers * np.exp(-f - m))[:-1, :-2])


@pytest.mark.slow
def test_retention_is_the_share_of_each_age_above_the_size_limit(two_fleets):
    (pane,) = next(each.panes for each in two_fleets.run.exhibits if each.key == "retention_0")
    length = select(two_fleets.tables.at_age, name="length_at_age")["mode"].to_numpy()
    assert pane.title == "line"
    assert [mark.label for mark in pane.marks] == ["1991–1999", "2000–2009", "2010–2020"]
    for mark, limit in zip(pane.marks, (0, 30, 36), strict=True):
        assert mark.y == approx(stats.norm.sf(limit, length, 0.1 * length), abs=1e-5)


@pytest.mark.slow
def test_the_yearly_fits_have_the_mean_ages_that_the_likelihood_saw(two_fleets):
    exhibit = next(each for each in two_fleets.run.exhibits if each.key == "composition_years_0")
    observed, fitted = exhibit.panes[0].marks
    rows = select(two_fleets.observed, series="(landed_ages)")
    assert observed.y == list(rows["year"])
    assert np.array(observed.z) @ observed.x == approx(rows["observed"].to_numpy())
    assert np.array(fitted.z) @ fitted.x == approx(rows["mode"].to_numpy())
    assert not can_make_pdf() or short_pages(two_fleets.folder / "report.pdf") == []


@pytest.mark.slow
@pytest.mark.parametrize("model", ["production", "ssra"])
def test_a_sensitivity_run_has_the_yields_of_a_whole_run_with_its_settings(model, empty):
    sedar.init("snook", model)
    common = [*MODE, "report=none", "stock.projection.first_year=2022", "stock.projection.draws=100"]
    common.append("data.catch_unit=lb")
    change = "stock.management.msst=0.6" if model == "production" else "stock.M=0.25"
    others = [f"sensitivities.{name}=null" for name in sedar.check("snook").config.sensitivities]
    result = sedar.assess(
        "snook", overrides=[*common, *others, f"sensitivities.other.overrides=['{change}']"]
    )
    whole = sedar.assess("snook", overrides=[*common, *others, change])
    row = sensitivity_table(result).loc["other"]
    assert row["msy"] == approx(whole.estimates.at["msy", "mode"], rel=1e-3)
    assert row["ofl"] == approx(first_ofl_at_the_mode(whole), rel=1e-3)

    # A new control rule leaves the OFLs as they were, but they cannot follow another interim catch.
    same = sedar.advise(result.folder, ["stock.management.p_star=0.3"])
    assert sensitivity_table(same).at["other", "ofl"] == approx(row["ofl"])
    changed = sedar.advise(result.folder, ["stock.projection.interim_catch={2021:10}"])
    assert "ofl" not in sensitivity_table(changed)
    assert sensitivity_table(changed).at["other", "msy"] == approx(row["msy"])


@pytest.mark.slow
def test_two_identical_sexes_move_as_one(empty):
    def movement(*overrides):
        problem = problem_of("stock=red_snapper", *overrides)
        exhibits = problem.setup.report.exhibits(AtMode(values_of(problem), {}, {}))
        table, figure = (each for each in exhibits if each.section == "6.10")
        return table.columns["To west"], [mark.y for pane in figure.panes for mark in pane.marks]

    two_sexes = movement("stock.sexes.spawners=females", "model.female_share=1", "model.males.ratios.k=1")
    for of_two, of_one in zip(two_sexes, movement(), strict=True):
        assert np.array(of_two) == approx(np.array(of_one))
