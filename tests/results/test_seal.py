"""A run's config, inputs, tables and draws belong together, or the folder is refused."""

import json
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
import yaml
from pytest import approx
from stored_runs import released_run, replace_in, sealed_run

import sedar
from sedar.config.load import load_stored
from sedar.models import registry

pytestmark = pytest.mark.usefixtures("empty")
either = pytest.mark.parametrize("make", [released_run, pytest.param(sealed_run, marks=pytest.mark.slow)])


@either
def test_an_edited_unit_is_refused_by_all_but_rerun(make):
    run = make()
    replace_in(run / "config.yaml", "catch_unit: t", "catch_unit: lb")
    for command in (sedar.load, sedar.render, sedar.advise):
        with pytest.raises(
            sedar.SedarError, match=r'data\.catch_unit is "lb" there, but "t" in result\.json'
        ):
            command(run)


@pytest.mark.slow
def test_rerun_fits_the_edited_config():
    """The same numbers, now called pounds, give 0.45359237 / 1000 of the tonnes."""
    run = sealed_run()
    before = sedar.rerun(run).run.advice.ofl
    replace_in(run / "config.yaml", "catch_unit: t", "catch_unit: lb")
    assert sedar.rerun(run).run.advice.ofl == approx(before * 0.45359237e-3, rel=1e-3)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("seed: 1\n", "", "seed is absent"), ("seed: 1\n", "seed: [", "config.yaml is damaged")],
)
def test_any_other_edit_is_refused(old, new, message):
    replace_in((run := released_run()) / "config.yaml", old, new)
    with pytest.raises(sedar.SedarError, match=message):
        sedar.load(run)


def test_a_unit_edited_in_both_files_is_refused():
    replace_in((run := sealed_run()) / "config.yaml", "catch_unit: t", "catch_unit: lb")
    replace_in(run / "result.json", '"catch_unit": "t"', '"catch_unit": "lb"')
    with pytest.raises(sedar.SedarError, match=r"result\.json has changed"):
        sedar.load(run)


@pytest.mark.slow
def test_comments_and_line_ends_change_nothing_and_threads_may_share_a_run():
    run = sealed_run()
    for name, head in (("config.yaml", b"# checked\n"), ("result.json", b"")):
        (run / name).write_bytes((head + (run / name).read_bytes()).replace(b"\n", b"\r\n"))
    with ThreadPoolExecutor(2) as threads:
        assert [result.config.data.catch_unit for result in threads.map(sedar.load, [run] * 2)] == ["t"] * 2


@either
def test_another_runs_file_or_half_of_one_is_refused(make):
    run, other = make(), released_run("sra")
    for name in ("posterior.nc", "result.json"):
        own = (run / name).read_bytes()
        for content in ((other / name).read_bytes(), own[: len(own) // 2], b"", b"[]"):
            (run / name).write_bytes(content)
            with pytest.raises(sedar.SedarError, match="sedar rerun"):
                sedar.load(run)
        (run / name).write_bytes(own)


def test_an_unsealed_run_knows_other_draws_of_the_same_model():
    draws = sedar.load(run := released_run()).draws
    draws["posterior"]["ssb"] = 1.001 * draws["posterior"]["ssb"]
    draws.to_netcdf(run / "posterior.nc", engine="h5netcdf")
    with pytest.raises(sedar.SedarError, match="different runs"):
        sedar.load(run)


def test_render_says_that_an_input_has_changed(monkeypatch):
    monkeypatch.setattr("sedar.report.publishing.write_report", lambda *_, **__: None)
    replace_in((run := released_run()) / "inputs/catch.csv", "1991", "1990")
    with pytest.warns(UserWarning, match=r"as they were fitted.*catch\.csv is missing or has changed"):
        sedar.render(run)


def test_limits_that_an_earlier_sedar_gave_in_kg_as_tonnes_are_not_shown():
    run = released_run("ssra")
    stored = json.loads((run / "result.json").read_text())
    stored["config"]["data"] |= {"catch": None, "catch_unit": None, "landed_numbers": "inputs/catch.csv"}
    (run / "config.yaml").write_text(yaml.safe_dump(stored["config"]))
    stored["run"]["units"]["harvest"] = "kg"
    (run / "result.json").write_text(json.dumps(stored))
    result = sedar.load(run)
    assert (result.run.advice.ofl, result.run.advice.by_year) == (None, [])
    assert "called them tonnes" in result.run.notes[-1]
    assert load_stored(run / "config.yaml", [], registry.schema_of).data.catch_unit == "kg"


def test_stockplotr_finds_its_reference_lines_and_relative_biomass():
    """It wants one row with no year for each line. Schaefer's stock has MSY = F x B there, at half of K."""
    rows = pd.read_csv(sealed_run() / "results.csv")
    single = rows[rows["year"].isna()].set_index("label")["estimate"]
    biomass, f = single["spawning_biomass_msy"], single["fishing_mortality_msy"]
    assert (biomass, f * biomass) == approx((single["b0"] / 2, single["msy"]), rel=1e-3)
    past = rows[rows["era"] == "time"]
    ratio = past[past["label"].str.contains("spawning_biomass_spawning_biomass_msy|spawning_biomass_ratio")]
    ssb = past[past["label"] == "spawning_biomass"]
    assert list(ratio["year"]) == list(ssb["year"])
    assert list(ratio["estimate"]) == approx(list(ssb["estimate"] / biomass))
