"""Settings as people type them, in any shell."""

from pathlib import Path

import pytest
from helpers import config_of

from sedar.cli import main
from sedar.commands.arguments import rejoined, undashed
from sedar.config.overrides import parse

pytestmark = pytest.mark.usefixtures("workdir")
PATHS = [r"\\server\share\c.csv", r"C:\new folder\(2) O'Neil, año\table.csv", r"..\data\c.csv", "C:\\runs\\"]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("--stock simfish --model=ssra", ["stock=simfish", "model=ssra"]),
        ("stock=simfish --model ssra -seed 2", ["stock=simfish", "model=ssra", "seed=2"]),
        ("'data.drop=[reef]' seed=2", ["data.drop=[reef]", "seed=2"]),
        ("'priors.k={distribution: normal, cv: 0.2}'", ["priors.k={distribution: normal, cv: 0.2}"]),
        ("--data.catch 'my catch.csv' seed=2", ["data.catch=my catch.csv", "seed=2"]),
    ],
)
def test_dashes_and_the_quotes_that_cmd_leaves(typed, meant):
    assert undashed(rejoined(typed.split())) == meant


def test_the_command_line_takes_them(capsys):
    assert main(["--stock", "simfish", "--model=ssra", "'data.drop=[a,", "b]'"]) == 2
    assert "drop names 'a'" in capsys.readouterr().err
    assert main(["stock=simfish", "--model"]) == 2
    assert "--model has no value" in capsys.readouterr().err
    assert main(["init", "'Red", "drum'", "model=ssra"]) == 0
    assert config_of("stock=red_drum").model.name == "ssra"


@pytest.mark.parametrize("path", PATHS)
def test_a_windows_path_keeps_its_backslashes(path):
    assert config_of("stock=simfish", f"data.indices={path}").data.indices == path


def test_a_sweep_over_windows_paths():
    (override,) = parse([rf"data.catch={PATHS[0]},{PATHS[2]}"], sweeps=True)
    jobs = parse([f"data.catch={text}" for text in override.sweep_string_iterator()])
    assert [job.value() for job in jobs] == [PATHS[0], PATHS[2]]


@pytest.mark.parametrize(
    ("written", "meant"),
    [*((path, path) for path in PATHS[:3]), (r"C:\\a\\b.csv", r"C:\a\b.csv"), (r"a\xF1o.csv", "año.csv")],
)
def test_a_windows_path_in_double_quotes_in_yaml(written, meant):
    Path("conf/data/simfish.yaml").write_text(f'indices: "{written}"', encoding="utf-8")
    assert config_of("stock=simfish").data.indices == meant


def test_a_number_in_quotes_is_that_number():
    rules = config_of("stock=simfish", "stock.management={msst:'0.5',msy_proxy:'0.3'}").stock.management
    assert (rules.msst, rules.msy_proxy) == (0.5, 0.3)
    assert config_of("stock=simfish", "priors.steepness='0.8'").priors["steepness"].centre == 0.8


@pytest.mark.parametrize("value", ["true", "'high'", "'nan'"])
def test_a_prior_that_is_no_number_is_refused(value, capsys):
    assert main(["check", "stock=simfish", f"priors.steepness={value}"]) == 2
    assert "priors.steepness" in capsys.readouterr().err


def test_the_default_model_and_method_can_be_set_on_the_command_line():
    config = config_of("stock=simfish", "stock.default_model=ssra", "model.default_inference=mode")
    assert (config.model.name, config.inference.method) == ("ssra", "mode")
