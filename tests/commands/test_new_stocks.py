"""`init`."""

import re
from pathlib import Path

import example
import pytest
from helpers import config_of, problem_of
from pytest import approx

import sedar
from sedar.cli import main
from sedar.config import resources
from sedar.models import registry

NAME = "<b>O'Neil & {{7*7}}</b> ${x}"
pytestmark = pytest.mark.usefixtures("empty")


@pytest.mark.parametrize("model", registry.names())
def test_init_gives_a_stock_for_every_model(model):
    made = sedar.init(NAME, model)
    problem = problem_of(f"stock={made.stock}")
    assert (problem.config.stock.name, problem.config.model.name) == (NAME, model)
    assert problem.config.data.simulated
    assert not re.search(
        "goliath|grouper|hogfish", "".join(file.read_text() for file in made.files), re.IGNORECASE
    )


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
    assert approx(5.4 / 37) == config_of("stock=snook", "stock.max_age=37").stock.M
    then = config_of("stock=snook", "stock.max_age=37", "stock.m_estimator=then")
    assert approx(0.179322, abs=1e-6) == then.stock.M  # SEDAR 47's
    assert config_of("stock=snook", "stock.M=0.2").stock.M == 0.2
