"""The exhibits of a grouper with two sexes, platoons and releases, against the NumPy simulator's truth."""

import re
from contextlib import chdir

import numpy as np
import numpy_reef_fish as fish
import pandas as pd
import pytest
from helpers import problem_of, short_pages, values_of
from pytest import approx

import sedar
from sedar.models.catchatage.samples import CompositionSeries, SamplePart
from sedar.models.catchatage.samples_exhibits import FittedComposition, samples_exhibits
from sedar.models.protocol import AtMode
from sedar.report.pdf import can_make_pdf
from sedar.report.tables import build_tables

TRUTH = fish.simulate()
SAMPLED = np.isin(fish.YEARS, fish.SAMPLED)
SETTINGS = [
    "inference=mode",
    f"priors.steepness={fish.STEEPNESS}",
    "data.discard_fractions=fractions.csv",
    "data.compositions.weighed={file: weights.csv, of: lines, kind: weights}",
    "data.compositions.sizes={file: sizes.csv, of: traps, kind: lengths_at_age, sex: by_sex}",
]


def write_stock(random=None):
    """With the landed lengths again as weights, and the traps' mean lengths at ages 2 to 8."""
    fish.write(TRUTH, random)
    lengths = pd.read_csv("lengths.csv")
    lengths["weight (kg)"] = 1e-5 * lengths.pop("length") ** 3
    lengths.to_csv("weights.csv", index=False)
    seen = TRUTH["seen"][SAMPLED, :, 1:8]
    cells = pd.MultiIndex.from_product([fish.SAMPLED, ["female", "male"], fish.AGES[1:8]])
    means = {"mean_length": (seen @ fish.MIDDLES / seen.sum(axis=-1)).ravel(), "count": 5}
    pd.DataFrame(means, cells).to_csv("sizes.csv", index_label=["year", "sex", "age"])


@pytest.fixture(scope="module")
def at_truth(tmp_path_factory):
    """The stock, and the exhibits by key, of exact data at the true values."""
    with chdir(tmp_path_factory.mktemp("grouper")):
        write_stock()
        problem = problem_of("stock=own", *SETTINGS)
    exhibits = problem.setup.report.exhibits(AtMode(values_of(problem, **fish.PARAMETERS), {}, {}))
    return problem.config.stock.aged(), {exhibit.key: exhibit for exhibit in exhibits}


def curves(exhibit):
    return {pane.title: {mark.label: mark.y for mark in pane.marks} for pane in exhibit.panes}


def test_every_part_of_every_sample_has_one_panel_and_exact_data_lie_on_their_fits(at_truth):
    _, exhibits = at_truth
    assert {pane.title: pane.x for pane in exhibits["compositions_0"].panes} == {
        "lines: lengths": "Length (cm)",
        "traps: ages of females": "Age (years)",
        "traps: ages of males": "Age (years)",
        "lines: weights": "Weight (kg)",
        "traps: ages at length": "Age (years)",
    }
    for key in ("compositions_0", "lengths_at_age_0"):
        for title, marks in curves(exhibits[key]).items():
            assert marks["Observed"] == approx(marks["Fitted"], abs=1e-3), title
    bubbles = [exhibit.panes[0].marks[0] for key, exhibit in exhibits.items() if "residuals" in key]
    assert len(bubbles) == 7
    assert max(np.nanmax(np.abs(np.array(mark.z, float))) for mark in bubbles) < 0.2


def test_ages_at_length_are_shown_as_the_mean_age_of_each_length(at_truth):
    (pane,) = at_truth[1]["ages_at_length_0"].panes
    fitted, observed = (dict(zip(mark.x, mark.y, strict=True)) for mark in pane.marks)
    seen = TRUTH["seen"][SAMPLED].sum(axis=1)
    of_50_cm = (seen[..., list(fish.EDGES).index(50)] / seen.sum(axis=(1, 2))[:, None]).sum(axis=0)
    assert [fitted[50], observed[50]] == approx([of_50_cm @ fish.AGES / of_50_cm.sum()] * 2, rel=1e-3)


def test_residuals_of_ages_summed_over_lengths_have_a_variance_of_one(at_truth):
    stock = at_truth[0].model_copy(update={"first_year": 21})
    shares = np.tile([[0.9, 0.08, 0.02], [0.05, 0.25, 0.7]], (len(stock.years), 1, 1))
    counts = np.random.default_rng(0).multinomial([60, 20], shares)
    parts = (SamplePart("", (0,)),)
    series = CompositionSeries("", None, "age", (1, 2, 3), parts, "multinomial", "", None, (), 0.0, range(0))
    fitted = FittedComposition.of(series._replace(given=((10, 20), (20, 30))), "Aged", counts, shares, 1.0)
    bubbles = next(each for each in samples_exhibits([fitted], [], stock) if "residuals" in each.key)
    assert np.var(bubbles.panes[0].marks[0].z, axis=0) == approx([1, 1, 1], abs=0.1)


def test_the_sexes_have_their_own_growth_and_mortality_and_the_true_sex_ratio(at_truth):
    _, exhibits = at_truth
    schedules = curves(exhibits["sexes_0"])
    for sex, linf, m in zip(("Females", "Males"), fish.LINF, fish.M, strict=True):
        assert schedules["Length at mid-year"][sex] == approx(linf * -np.expm1(-fish.K * (fish.AGES + 1)))
        assert schedules["Natural mortality"][sex] == approx([m] * len(fish.AGES))
    shares = curves(exhibits["male_share"])[""]
    assert shares["Estimated"] == approx(TRUTH["male_share"])
    assert shares["With no fishing"][0] == approx(TRUTH["unfished_male_share"])


def test_retention_is_the_share_of_each_sexs_catch_that_is_legal_and_not_released(at_truth):
    _, exhibits = at_truth
    panels = curves(exhibits["retention_0"])
    for sex, key in zip(("females", "males"), fish.key(0.5), strict=True):
        caught = np.tensordot(fish.PLATOONS, key, axes=1) * fish.CAUGHT
        legal = caught @ (fish.EDGES >= fish.LIMIT) / caught.sum(axis=1)
        kept = panels[f"lines: {sex}"]
        assert list(kept) == ["1991–1999", "2000–2009", "2010–2020"]
        assert kept["2000–2009"] == approx(legal, abs=1e-5)
        assert kept["2010–2020"] == approx(legal * (1 - fish.RELEASED_SHARE), abs=1e-5)
    fleet = {heading: cells[0] for heading, cells in exhibits["fleets"].columns.items()}
    assert fleet["Legal fish released (%)"] == approx(100 * fish.RELEASED_SHARE)
    assert fleet["Released dead"] == approx(fish.DYING * TRUTH["releases"][-1], abs=1)
    recorded = exhibits["discard_fractions"].columns["lines, by number"]
    assert recorded == approx(TRUTH["fraction"][fish.YEARS >= fish.LIMIT_YEAR])


@pytest.mark.slow
@pytest.mark.usefixtures("empty")
def test_the_report_describes_the_grouper_and_has_its_males_at_age():
    write_stock(np.random.default_rng(1))
    result = sedar.assess("own", overrides=[*SETTINGS, "inference.starts=1", "diagnostics=none"])
    text = " ".join(re.sub("<[^>]+>", "", (result.folder / "report.html").read_text()).split())
    for words in (
        "(SSB) of both sexes",
        "3 platoons",
        "becomes male",
        "natural mortality in 2006, at ages 2–8",
    ):
        assert words in text
    now, unfished = map(float, re.search(r"Males are (\S+)% of adults, against (\S+)%", text).groups())
    assert now == approx(100 * TRUTH["male_share"][-1], rel=0.15)
    assert unfished == approx(100 * TRUTH["unfished_male_share"], abs=0.5)

    assert result.facts.conditional_series == ["(aged)", "(sizes)"]
    tables = build_tables(sedar.load(result.folder))
    every, females, males = (
        tables[f"{whose}numbers_at_age"].frame.filter(like="age_").to_numpy()
        for whose in ("", "female_", "male_")
    )
    assert females + males == approx(every)
    seen = TRUTH["seen"].sum(axis=-1)
    assert males / every == approx(seen[:, 1] / seen.sum(axis=1), abs=0.01)
    # Before the size limit, F at age is the fleet's rate times the mean selectivity of a sex's lengths.
    f = [tables[f"{sex}_f_at_age"].frame.filter(like="age_").to_numpy()[5] for sex in ("female", "male")]
    selected = np.einsum("p,epal,l->ea", fish.PLATOONS, fish.key(0.5), fish.CAUGHT)
    assert np.array(f)[:, 2:] == approx(fish.F[5] * selected[:, 2:], rel=0.15)
    assert not can_make_pdf() or short_pages(result.folder / "report.pdf") == []
