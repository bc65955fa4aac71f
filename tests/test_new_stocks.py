"""`init` and `convert`."""

import re
from pathlib import Path

import example
import pytest
from helpers import TESTS, config_of, expected, problem_of, shared
from pytest import approx

import sedar
from sedar import resources
from sedar.analysis.fit import fit_mode
from sedar.cli import main

NAME = "<b>O'Neil & {{7*7}}</b> ${x}"
pytestmark = pytest.mark.usefixtures("empty")


@pytest.mark.parametrize("model", resources.choices("model"))
def test_init_gives_a_stock_for_every_model(model):
    made = sedar.init(NAME, model)
    problem = problem_of(f"stock={made.stock}")
    assert (problem.config.stock.name, problem.config.model.name) == (NAME, model)
    assert problem.config.data.simulated
    assert not re.search(
        "goliath|grouper|hogfish", "".join(file.read_text() for file in made.files), re.IGNORECASE
    )


@pytest.mark.slow
@pytest.mark.parametrize("model", resources.choices("model"))
def test_the_files_of_init_run_as_they_are(model):
    sedar.init("snook", model)
    result = sedar.assess("snook")
    assert result.run.convergence.ok
    assert result.status.overfishing is not None


def test_the_example_tables_are_those_of_the_simulator():
    for name, text in example.tables()[0].items():
        assert (resources.packaged("data") / "example" / name).read_text() == text


def test_init_overwrites_nothing_and_its_examples_cannot_pass_for_real(capsys):
    Path("data/snook").mkdir(parents=True)
    Path("data/snook/catch.csv").write_text("mine")
    assert main(["init", "snook"]) == 2
    assert "data/snook/catch.csv" in capsys.readouterr().err
    assert [path.read_text() for path in Path().rglob("*.*")] == ["mine"]
    assert [main(words) for words in (["init"], ["init", "goliath"], ["init", "x", "--model", "y"])] == [
        2
    ] * 3
    assert main(["init", "../tarpon"]) == 0
    with pytest.raises(sedar.SedarError, match="marked as simulated"):
        problem_of("stock=tarpon", "data.simulated=false")


def test_m_comes_from_the_maximum_age_unless_it_is_given():
    sedar.init("snook")
    assert approx(0.179322, abs=1e-6) == config_of("stock=snook", "stock.max_age=37").stock.M  # SEDAR 47's
    assert config_of("stock=snook", "stock.M=0.2").stock.M == 0.2


def test_the_catch_free_importer_lists_what_it_leaves(capsys):
    assert main(["convert", str(TESTS / "foreign/simulated.dat"), "--name", "old"]) == 0
    printed = capsys.readouterr().out
    for words in (
        "beta prior on phi2",
        "intercept of historic F",
        "maturity curve",
        "Lengths in cm and weights in g",
    ):
        assert words in printed
        assert words in " ".join(Path("conf/stock/old.yaml").read_text().replace("#", "").split())
    problem = problem_of("stock=old")
    stock, model = problem.config.stock, problem.config.model
    assert (stock.M, stock.management.msy_proxy, stock.projection.f) == (0.3, 0.4, 0.1)
    assert (model.recruitment, model.modern_year, model.ban_year, model.ban_reference_years) == (
        "ricker",
        2003,
        2005,
        2,
    )
    assert [(p.year, p.value) for p in problem.dataset.indices] == [(2003, 1.5), (2004, 0.5), (2006, 1)]
    assert list(problem.dataset.effort.values()) == [0.25, 0.5, 1, 1, 1, 1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("6 2003", "2003", r"simulated.dat, line \d+: the indices should have the year 2003"),
        ("1 4\n", "1 four\n", r"line 4: 'four' stands where the last age should"),
        ("0.1 0 2007\n", "", "ends before the projections"),
    ],
)
def test_a_damaged_file_is_refused_at_its_line(old, new, message):
    for ending in ("dat", "prm"):
        text = (TESTS / f"foreign/simulated.{ending}").read_text()
        Path(f"simulated.{ending}").write_text(text.replace(old, new) if ending == "dat" else text)
    with pytest.raises(sedar.SedarError, match=message):
        sedar.convert("simulated.dat", "old")
    assert not Path("conf").exists()


def test_the_converted_original_files_reach_the_published_mode():
    sedar.convert(shared("data/goliath/original/datapoor.dat"), "converted")
    mode, published = (
        fit_mode(problem_of("stock=converted", "inference.starts=3")).at_mode,
        expected("catchfree_base"),
    )
    assert mode.trajectory["ssb"] == approx(published["relative_ssb"], rel=0.005)
    assert mode.trajectory["f"] == approx(published["apical_F"], rel=0.005)
    assert mode.estimates["f_ratio"] == approx(published["benchmarks"]["SPR50"]["F_ratio"], rel=0.01)
