"""Catch limits come from all of the removals, in one unit, and the report shows them all."""

import json
import shutil
from itertools import pairwise
from pathlib import Path

import pandas as pd
import pytest
from helpers import TESTS, problem_of
from pytest import approx

import sedar
from sedar.advice.fishery import ManagedFishery
from sedar.config.amount import Unit
from sedar.inputs.removals import Fate

pytestmark = pytest.mark.usefixtures("empty")
QUICK = ["inference=mode", "inference.starts=2", "diagnostics=none"]
CATCH_FREE = ["model=catchfree", "model.historic_effort=ramp"]
COUNTED = ["stock=own", "data.catch=null", "data.landed_numbers=fish.csv"]


def use(fault):
    shutil.copytree(TESTS / "faults" / fault, ".", dirs_exist_ok=True)


def total(file):
    return (
        pd.read_csv(file, comment="#").select_dtypes("number").drop(columns=["year", "cv"], errors="ignore")
    )


def test_the_table_holds_each_file_in_its_own_unit():
    use("dropped-landings")
    Path("r.csv").write_text("year,landings,released,mean weight (kg)\n2020,1000,500,2\n")
    overrides = ["data.discards=toy/released.csv", "data.releases={file:r.csv,mortality:0.1}"]
    removals = problem_of("stock=toy", *CATCH_FREE, *overrides).dataset.removals
    weighed, counted, released = (
        total(f"data/toy/{name}.csv").sum().item() for name in ("catch", "numbers", "released")
    )
    assert removals.that_are(Fate.LANDED).weighed.total(Unit.KILOGRAMS) == approx(1000 * weighed + 2000)
    assert removals.that_are(Fate.DEAD).total(Unit.KILOGRAMS) == approx(100)
    assert removals.killed.counted.total(Unit.FISH) == approx(counted)
    assert removals.that_are(Fate.DISCARDED).total(Unit.FISH) == approx(released)
    with pytest.raises(TypeError, match="no weight"):
        removals.killed.total(Unit.TONNES)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["model=production"], r"data\.landed_numbers \(toy/numbers\.csv\): this model cannot weigh"),
        (["model=production", "model.state_space=false"], "cannot weigh"),
        (["model=production", "data.series.survey.use=false", "priors.depletion=0.4"], "cannot weigh"),
        (["model=ssra", "data.discards=toy/released.csv"], r"data\.discards .* how many of these fish died"),
        (["model=sra", "data.discards=toy/released.csv"], "how many of these fish died"),
        (
            ["model=ssra", "data.effort=effort.csv", "data.series.survey.catch_per_effort=true"],
            "only the catch that was weighed",
        ),
    ],
)
def test_no_model_takes_a_part_of_the_removals_for_the_whole(overrides, message):
    use("dropped-landings")
    pd.DataFrame({"year": range(2001, 2021), "effort": 10}).to_csv("effort.csv", index=False)
    with pytest.raises(sedar.SedarError, match=message):
        problem_of("stock=toy", *overrides)


@pytest.mark.parametrize("model", ["ssra", "sra"])
def test_a_gap_in_one_fleets_counted_landings_is_not_a_zero(model):
    use("dropped-landings")
    pd.read_csv("data/toy/numbers.csv", comment="#").query("year != 2010").to_csv("gap.csv", index=False)
    with pytest.raises(sedar.SedarError, match=r"data\.landed_numbers has no catch of 'anglers' for 2010"):
        problem_of("stock=toy", f"model={model}", "data.landed_numbers=gap.csv")


def test_one_fleet_can_have_counted_landings_and_dead_releases():
    use("counted-landings")
    for name in ("fish", "rel"):
        pd.read_csv(f"{name}.csv").assign(fleet="anglers").to_csv(f"{name}.csv", index=False)
    problem = problem_of(*COUNTED, "data.releases={file:rel.csv,mortality:0.2}")
    kilograms, counted = problem.setup.data.drivers.catch, problem.setup.data.drivers.counted
    assert kilograms * (1 - counted.share) == approx(0.2 * pd.read_csv("rel.csv")["released"])


def test_a_multiple_becomes_a_weight_only_where_all_of_the_last_catch_was_weighed():
    use("dropped-landings")

    def last_tonnes(*overrides):
        return ManagedFishery.of(problem_of("stock=toy", *CATCH_FREE, *overrides)).last_tonnes

    assert last_tonnes("data.landed_numbers=null") == approx(total("data/toy/catch.csv").iloc[-1].item())
    assert last_tonnes() is None
    assert last_tonnes("data.landed_numbers=null", "data.discards=toy/released.csv") is None
    rows = [f"{year},{fleet},50" for year in range(2001, 2021) for fleet in ("line", "net")]
    Path("late.csv").write_text("\n".join(["year,fleet,catch", *rows[:-1]]))
    assert last_tonnes("data.landed_numbers=null", "data.catch=late.csv") is None


@pytest.mark.parametrize("model", ["ssra", "sra", "catchatage"])
def test_with_no_stated_unit_the_model_and_the_advice_both_work_in_tonnes(model):
    use("counted-landings")
    problem = problem_of(*COUNTED, f"model={model}", "data.catch_unit=null")
    assert (problem.setup.units["msy"], ManagedFishery.of(problem).unit) == ("t", "t")


@pytest.mark.slow
def test_counted_landings_give_one_abc_in_any_unit():
    use("counted-landings")
    found = [
        sedar.assess(overrides=[*COUNTED, *QUICK, "report=none", f"data.catch_unit={unit}"]).run.advice
        for unit in ("null", "t", "lb")
    ]
    assert [advice.abc for advice in found] == approx([found[1].abc] * 3, rel=1e-3)


@pytest.mark.slow
def test_dead_releases_beside_counted_landings_have_their_share_and_are_all_in_section_3():
    use("counted-landings")
    releases = "data.releases={file:rel.csv,mortality:0.2}"
    result = sedar.assess(overrides=[*COUNTED, *QUICK, "report=html", releases])
    # Half as many fish were released as landed, at 1 kg, and a fifth of them died.
    year = result.run.advice.by_year[0]
    kilograms = 1000 * year.abc / year.abc_numbers
    assert year.abc_dead_discards / year.abc == approx(0.1 / (0.1 + kilograms), rel=0.1)
    table = pd.read_csv(result.folder / "tables/3.1.csv").set_index("kind")
    landed = pd.read_csv("fish.csv")["catch"]
    assert table.loc["landings", ["unit", "largest"]].tolist() == ["fish", landed.max()]
    assert table.loc["dead discards", "last"] == approx(0.1 * landed.iloc[-1] / 1000)
    rows = pd.read_csv(result.folder / "results.csv").query("label == 'landings_observed' and unit == 'fish'")
    assert rows["estimate"].tolist() == landed.tolist()
    assert "Landings recorded in numbers peaked at" in (result.folder / "report.html").read_text()


@pytest.mark.slow
def test_a_missed_target_holds_the_abc_until_the_stock_has_rebuilt():
    use("missed-target")
    run = sedar.assess(overrides=["stock=x", *QUICK, "report=none"])
    later = ["first_year=2022", "interim_catch={2021: 600}"]
    overrides = [*(f"stock.projection.{key}" for key in later), "stock.management.rebuild_year=2022"]
    advice = json.loads((sedar.advise(run.folder, overrides).folder / "summary.json").read_text())["advice"]
    years = advice["by_year"]
    assert years[0]["p_rebuilt"] < 0.5
    for before, year in pairwise(years):
        assert (year["abc"] > 0) == (before["p_rebuilt"] >= 0.5 or before["abc"] > 0)
    closed = [year["year"] for year in years if not year["abc"]]
    assert f"the ABC is 0 in 2022–{closed[-1]}" in advice["cautions"]["Rebuilding"]


@pytest.mark.slow
def test_what_a_conversion_lost_shows_in_the_run_and_bears_on_its_standing():
    use("missed-target")
    lost = "data.not_converted={data:['The lengths by sex are left out.'],advice:['Buffers are not used.']}"
    result = sedar.assess(overrides=["stock=x", *QUICK, "report=html", lost])
    summary = json.loads((result.folder / "summary.json").read_text())
    assert "data were left out when it was converted" in summary["status"]["reason"]
    assert "Lost in conversion: Buffers are not used." in summary["notes"]
    assert not any("not used by this run" in note for note in summary["notes"])
    page_2 = (
        (result.folder / "report.html").read_text().partition('id="summary"')[2].partition("</section>")[0]
    )
    assert "The lengths by sex are left out." in page_2
