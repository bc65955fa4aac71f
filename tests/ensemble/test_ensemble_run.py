"""A whole ensemble, against NumPy on the draws that its members stored."""

import contextlib
import json
import shutil
from unittest import mock

import numpy as np
import pytest
from helpers import pdf_pages
from pytest import approx
from scipy import stats

import sedar
from sedar import assessment
from sedar.runtime.progress import Progress
from sedar.standards.formatting import chance
from sedar.verdict.announcement import announcement

QUICK = ["inference=mode", "inference.starts=1", "diagnostics=none"]
WEIGHTS = {"production": 0.25, "ssra": 0.75}


@pytest.fixture(scope="module")
def said():
    with mock.patch.object(Progress, "say") as say:
        yield lambda: [call.args[0] for call in say.call_args_list]


@pytest.fixture(scope="module")
def run(tmp_path_factory, said):
    with contextlib.chdir(tmp_path_factory.mktemp("ensemble")):
        sedar.init("snook", "ensemble")
        overrides = [*QUICK, "pool.weights=[1,3]", "report=none"]
        return sedar.load(sedar.assess("snook", overrides=overrides).folder.resolve())


def drawn(result, name):
    return result.draws["posterior"][name].to_numpy().ravel()


def test_the_verdict_that_is_printed_before_the_checks_is_the_stored_one(run, said):
    lines = said()
    assert lines.index(announcement(run.status, has_standing=True)) < lines.index("Member ssra, continued")


def test_the_status_is_that_of_the_weighted_mixture(run):
    weights = np.concatenate(
        [np.full(len(drawn(run.members[name], "mfmt")), own) for name, own in WEIGHTS.items()]
    )
    summary = json.loads((run.folder / "summary.json").read_text())
    for name, verdict, is_bad in (
        ("msst_ratio", "overfished", np.less),
        ("f_ratio", "overfishing", np.greater),
    ):
        values = np.concatenate([drawn(run.members[member], name) for member in WEIGHTS])
        assert summary["status"][f"p_{verdict}"] == approx(np.average(is_bad(values, 1), weights=weights))
        expected = np.quantile(values, [0.025, 0.5, 0.975], weights=weights, method="inverted_cdf")
        assert [summary["estimates"][name][key] for key in ("lower", "median", "upper")] == approx(
            expected, rel=0.06
        )
    assert run.trajectory("msst_ratio")["median"].iloc[-1] == approx(run.estimates.at["msst_ratio", "median"])
    assert drawn(run, "f_current") / drawn(run, "mfmt") == approx(drawn(run, "own_f_ratio"))


def test_each_members_ratios_have_its_measured_error(run):
    for member in run.members.values():
        record = member.run.odds.track_record
        errors = [
            np.log(drawn(member, name) / drawn(member, f"own_{name}")) for name in ("msst_ratio", "f_ratio")
        ]
        assert np.std(errors, axis=1) == approx([record.biomass_error, record.f_error], rel=0.03)
        assert np.median(errors, axis=1) == approx([0, 0], abs=0.03)
        assert stats.shapiro(errors[1]).pvalue > 0.05


def test_page_two_has_each_members_answer_and_the_record(run, empty):
    assert run.run.odds.track_record is None  # which is of equal weights
    run = sedar.advise(run.folder, ["pool.weights=[1,1]", "report=pdf"])
    pages = pdf_pages(run.folder / "report.pdf")
    for member in run.run.ensemble.members:
        assert f"{member.name} 50%" in pages[1]
        assert chance(member.p_overfishing) in pages[1]
    assert f"On {run.run.odds.track_record.verdicts} real stocks" in pages[1]
    assert "Without structural error" in pages[1]
    assert "Contents" in pages[2]
    assert all(f"Table 6.9.{number}." in " ".join(pages) for number in (1, 2, 3))


def test_with_all_the_weight_on_one_member_advise_gives_that_members_advice(run, empty):
    rules = ["stock.management.p_star=0.3", "report=none"]
    pooled = sedar.advise(run.folder, [*rules, "pool.weights=[0,1]"])
    alone = sedar.advise(run.members["ssra"].folder, rules)
    assert pooled.status.p_overfishing == alone.status.p_overfishing
    ours, theirs = pooled.run.advice, alone.run.advice
    assert (ours.ofl, ours.abc) == approx((theirs.ofl, theirs.abc), rel=0.05)
    assert ours.abc / ours.ofl == approx(np.exp(stats.norm.ppf(0.3) * ours.ofl_log_sd), rel=0.1)
    with pytest.raises(sedar.SedarError, match="production had no weight"):
        sedar.advise(pooled.folder, ["pool.weights=[1,1]"])


def test_a_member_that_fails_is_named_and_its_weight_is_lost(run, empty, monkeypatch):
    fit = assessment._fit_member

    def failing(overrides, config, *rest):
        if config.model.name == "ssra":
            raise sedar.SedarError("No stock can supply the catch.")
        return fit(overrides, config, *rest)

    monkeypatch.setattr(assessment, "_fit_member", failing)
    monkeypatch.setattr("sedar.runtime.sharing.cores", lambda: 1)
    again = sedar.rerun(run.folder, ["report=none"])
    assert (again.run.ensemble.weight_lost, again.status.standing) == (0.75, "provisional")
    assert "No stock can supply the catch" in again.run.ensemble.members[1].left_out
    assert again.status.p_overfished == run.members["production"].status.p_overfished


def test_a_verdict_is_withdrawn_if_a_member_fails_in_its_checks(run, said, empty, monkeypatch):
    monkeypatch.setattr("sedar.pipeline.review.review", mock.Mock(side_effect=sedar.SedarError("No peel.")))
    monkeypatch.setattr("sedar.runtime.sharing.cores", lambda: 1)
    with pytest.raises(sedar.SedarError, match="No peel"):
        sedar.rerun(run.folder, ["pool.weights=[1,0]"])
    assert said()[-1] == "The verdict above is withdrawn, since production failed after its draws."


def test_a_member_from_another_run_is_refused(run, tmp_path):
    copy = shutil.copytree(run.folder, tmp_path / "copy")
    shutil.copytree(copy / "members/ssra", copy / "members/production", dirs_exist_ok=True)
    with pytest.raises(sedar.SedarError, match="members/production is not the run that was pooled"):
        sedar.load(copy)


@pytest.mark.slow
def test_goliath_gives_the_suite_that_its_panel_asked_for(empty):
    result = sedar.assess("goliath", "ensemble", ["diagnostics=none"])
    catchfree, ssra = result.run.ensemble.members
    assert (catchfree.status_weight, catchfree.advice_weight, ssra.advice_weight) == (0.5, 0, 1)
    assert result.members["catchfree"].estimates.at["own_f_ratio", "mode"] == approx(1.50, abs=0.02)
    assert "Contents" in pdf_pages(result.folder / "report.pdf")[2]
