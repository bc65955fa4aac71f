"""`data.columns` and tables with several uses, through a stock's config."""

import shlex
import shutil
from pathlib import Path

import pytest
import yaml
from helpers import TESTS, config_of
from pytest import approx

import sedar
from sedar.config.load import load_stored
from sedar.errors import SedarError
from sedar.inputs.dataset import read_dataset
from sedar.inputs.earlier import read_stored_run
from sedar.models import registry

BOATS = "year,Commercial,Charter boats\n2001,100,40\n2002,120,45\n"


@pytest.fixture(autouse=True)
def stock(tmp_path, monkeypatch):
    """A simulated stock with one series, `biomass`."""
    monkeypatch.chdir(shutil.copytree(TESTS / "stored/first_release/production", tmp_path / "stock"))


def dataset(*overrides, **tables):
    for name, text in tables.items():
        Path(f"{name}.csv").write_text(text, encoding="utf-8")
    return read_dataset(config_of("stock=simulated", *overrides))


def test_a_question_is_answered_by_its_overrides_or_its_line():
    with pytest.raises(SedarError) as asked:
        dataset("data.catch=c.csv", c="Season,Hook,Net,Total\n2001,,,140\n2002,120,45,165\n")
    *_, line, _, overrides = str(asked.value).splitlines()
    by_overrides = dataset("data.catch=c.csv", *shlex.split(overrides))
    with Path("conf/data/simulated.yaml").open("a") as file:
        file.write(f"\n{line}\n")
    assert dataset("data.catch=c.csv").catch == by_overrides.catch
    assert sum(point.catch for point in by_overrides.catch) == 305


def test_each_choice_is_an_override_that_gives_what_it_says():
    with pytest.raises(SedarError) as asked:
        dataset("data.catch=c.csv", c=BOATS)
    lines = [line for line in str(asked.value).splitlines() if line.startswith('    "')]
    for line, tonnes in zip(lines, (305, 220), strict=True):
        found = dataset("data.catch=c.csv", *shlex.split(line, comments=True))
        assert sum(point.catch for point in found.catch) == tonnes
        assert f"2001–2002: {tonnes} t" in line


def test_a_year_without_one_fleets_effort_has_no_catch_per_effort():
    tables = {
        "c": "year,hook,net\n2001,10,30\n2002,10,30\n2003,20,40",
        "e": "year,fleet,effort\n2001,hook,1\n2001,net,3\n2002,hook,1\n2003,hook,1\n2003,net,2",
    }
    rate = ["data.indices=null", "data.series.biomass.catch_per_effort=true"]
    found = dataset("data.catch=c.csv", "data.effort=e.csv", *rate, **tables)
    assert {point.year: point.value for point in found.indices} == {2001: 10, 2003: 20}


@pytest.mark.parametrize("further", ["effort", "Rainfall", "SST"])
def test_one_table_of_catch_and_cpue(further):
    text = f"year,catch,cpue,{further}\n2001,100,2.5,40\n2002,120,2,60\n"
    found = dataset("data.catch=t.csv", "data.indices=t.csv", t=text)
    assert [point.catch for point in found.catch] == [100, 120]
    assert [point.value for point in found.indices] == [2.5, 2]
    assert any(further in note for note in found.notes)


def test_an_index_is_not_added_to_the_fleets_beside_it():
    text = "year,Commercial,Recreational,trawl\n2001,100,50,25\n2002,120,40,20\n"
    both = ["data.catch=t.csv", "data.indices=t.csv", "data.series.biomass.label=Trawl"]
    with pytest.raises(SedarError, match="'trawl' is read as the index"):
        dataset(*both, t=text)
    found = dataset(*both, "data.columns.catch.trawl=ignore")
    assert sum(point.catch for point in found.catch) == 310
    assert [point.value for point in found.indices] == [25, 20]


def test_a_separate_table_of_log_ses():
    tables = {
        "i": "Yr,biomass\n2001,2100\n2002,NA\n2003,1500",
        "se": "Yr,biomass\n2001,0.2\n2002,NA\n2003,0.1",
    }
    found = dataset("data.indices=i.csv", "data.index_log_se=se.csv", **tables)
    assert [point.cv for point in found.indices] == approx([0.202017, 0.100251], rel=1e-5)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("data.columns.cach.commercial=catch", "no table.*catch"),
        ("data.columns.catch.charter_boats=boats", "has no use here"),
        ("data.columns.catch.charter_boats=catch in boxes", "the unit 'boxes'"),
    ],
)
def test_a_wrong_answer_is_refused(override, message):
    with pytest.raises(SedarError, match=message):
        dataset("data.catch=c.csv", override, c=BOATS)


def test_answers_survive_in_the_config_that_a_run_stores():
    said = {"catch": {"Charter boats": "catch in kg", "Commercial": "ignore"}}
    with Path("conf/data/simulated.yaml").open("a") as file:
        yaml.safe_dump({"columns": said}, file)
    Path("c.csv").write_text(BOATS)
    Path("stored.yaml").write_text(
        yaml.safe_dump(config_of("stock=simulated", "data.catch=c.csv").model_dump(mode="json"))
    )
    shutil.rmtree("conf")
    config = load_stored(Path("stored.yaml"), [], registry.schema_of)
    assert [point.catch for point in read_dataset(config).catch] == approx([0.04, 0.045])


@pytest.mark.slow
def test_answers_reach_the_report_and_survive_a_rerun():
    years = [line.split(",") for line in Path("data/simulated/catch.csv").read_text().splitlines()[2:]]
    rows = [f"{year},{0.75 * float(catch)},{250 * float(catch)},7" for year, catch in years]
    Path("c.csv").write_text("\n".join(["year,Commercial,Charter boats (no. 2),${Odd}", *rows]))
    with Path("conf/data/simulated.yaml").open("a") as file:
        file.write("\ncolumns: {catch: {Charter boats (no. 2): catch in kg, odd: ignore}}\n")
    quick = ["inference=mode", "diagnostics=none", "report=html"]
    first = sedar.assess("simulated", overrides=[*quick, "data.catch=c.csv", "out=first"])
    assert "(25%)" in Path("first/report.html").read_text(encoding="utf-8")
    for folder in ("conf", "data"):
        shutil.rmtree(folder)
    Path("c.csv").unlink()
    again = sedar.rerun("first", ["report=none"])
    assert again.tables.catch["catch"].sum() == approx(sum(float(catch) for _, catch in years))
    assert again.estimates["mode"].to_dict() == approx(first.estimates["mode"].to_dict(), nan_ok=True)


def test_a_run_from_before_the_questions_is_repeated_as_it_was_read():
    shutil.unpack_archive("run.tar.xz", filter="data")
    stored = Path("run/config.yaml")
    Path("run", yaml.safe_load(stored.read_text())["data"]["catch"]).write_text(
        "year,Catch (M lb)\n2001,1000"
    )
    _, found = read_stored_run(Path("run"), lambda more: load_stored(stored, more, registry.schema_of))
    assert [point.catch for point in found.catch] == approx([0.45359237])
    assert "To repeat the run" in found.notes[0]


def test_a_run_that_could_answer_questions_is_not_asked_newer_ones():
    shutil.unpack_archive("run.tar.xz", filter="data")
    stored = Path("run/config.yaml")
    config = yaml.safe_load(stored.read_text())
    config["data"]["columns"] = {}
    stored.write_text(yaml.safe_dump(config))
    rows = "year,area,catch|2001,E,1|2001,W,5|2002,E,2|2003,E,3|2003,W,6"
    Path("run", config["data"]["catch"]).write_text(rows.replace("|", "\n"))

    def repeated(*overrides):
        return read_stored_run(
            Path("run"), lambda more: load_stored(stored, [*overrides, *more], registry.schema_of)
        )[1]

    assert [point.catch for point in repeated().catch] == [6, 2, 9]
    assert "W in 2002" in repeated().notes[0]
    with pytest.raises(SedarError, match="W in 2002"):
        repeated("stock.last_year=2010")


def test_a_fleet_in_numbers_that_lacks_years_gets_a_note():
    found = dataset(
        "data.catch=c.csv",
        "data.landed_numbers=n.csv",
        c="year,catch\n2001,5\n2002,6\n2003,7\n2004,8\n",
        n="year,fleet,landings\n2002,sport,50\n2004,sport,70\n",
    )
    assert "data.landed_numbers has no record of 'sport' for 2001, 2003." in found.notes


def test_rows_that_a_filter_keeps_are_asked_about_under_it_and_not_under_an_ignored_column():
    rows = [
        "2001,Florida,FL,1",
        "2001,Georgia,GA,2",
        "2001,Texas,TX,40",
        "2002,Florida,FL,5",
        "2002,Georgia,GA,3",
    ]
    said = ["data.catch=c.csv", "data.columns.catch={name: ignore, state: only FL or GA}"]
    with pytest.raises(SedarError, match="with another 'state'") as asked:
        dataset(*said, c="\n".join(["year,name,state,catch", *rows]))
    found = dataset(*said, *shlex.split(str(asked.value).splitlines()[-1]))
    assert [point.catch for point in found.catch] == [1 + 2, 5 + 3]


def test_rows_that_differ_only_in_an_ignored_column_are_not_added_in_silence():
    said = "data.columns.catch={area: ignore, state: only FL}"
    with pytest.raises(SedarError, match="To ignore that column leaves out none of its rows"):
        dataset("data.catch=c.csv", said, c="year,state,area,catch\n2001,FL,a,1\n2001,FL,b,2\n2001,GA,a,3\n")
