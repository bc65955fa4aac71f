"""Every example in the manual is taken from its page and run.

A block of YAML goes into the file that its page names before it, in a stock that `init` has made. Commands
and Python run in a copy of the folder that the tutorials leave.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from helpers import TESTS, config_of, needs_pdf
from manual import FENCED, PAGES, ROOT, examples
from trips import trips

import sedar
from sedar.inputs.dataset import read_dataset
from sedar.pipeline.members import prepared

TUTORIALS = ["tutorial.md", "tutorial-meeting.md", "tutorial-next-year.md"]
# These pages' YAML is for other people's data, and is taken from the page by the tests that have those.
TESTED_ELSEWHERE = {
    "jabba.md": "models/test_jabba.py",
    "stock-synthesis.md": "importers/test_stock_synthesis.py",
}
# Installing and benchmarking change the machine or take hours, so only the files that they name are checked.
NOT_RUN = re.compile(r"(make|pip|conda|source|sudo|python benchmarks/\S+)( |$)")
SHELL = examples("sh")
ENVIRONMENT = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}


def bash(script, folder):
    done = subprocess.run(
        ["bash", "-euc", script], cwd=folder, env=ENVIRONMENT, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return " ".join(done.stdout.split())


def script_of(page):
    return "".join(example.text for example in SHELL if example.page == page)


def commands():
    """Those outside the tutorials, a block at a time, without the ones that are not run."""
    for example in SHELL:
        lines = [line for line in example.text.splitlines() if not NOT_RUN.match(line)]
        if lines and example.page not in TUTORIALS:
            yield pytest.param("\n".join(lines), id=str(example))


def merged(values, changes):
    """A whole prior replaces the one that was there."""
    if not (isinstance(values, dict) and isinstance(changes, dict)) or "distribution" in changes:
        return changes
    return values | {key: merged(values.get(key), change) for key, change in changes.items()}


def write_tables_that_examples_name():
    years = range(1991, 2021)
    for name, heading, rows in (
        ("releases", "year,fleet,discards,cv", ["all fleets,9000,0.3"]),
        ("released", "year,released,mean weight (kg)", ["9000,0.4"]),
        ("by_state", "Year,State,Charter boats,Catch (M lb),Wert", ["FL,20,300,7", "GA,5,90,3", "SC,1,8,2"]),
    ):
        lines = [heading, *(f"{year},{row}" for year in years for row in rows)]
        Path(f"{name}.csv").write_text("\n".join(lines))
    records = trips("delta_lognormal", 600)[0].rename(columns={"catch": "snapper"})
    records.assign(depth=records.moon * 12 + 2).to_csv("trips.csv", index=False)


def test_every_block_is_of_a_kind_that_is_tested_or_is_only_shown():
    languages = {language for page in PAGES for language, _ in FENCED.findall(page.read_text("utf-8"))}
    assert languages <= {"sh", "yaml", "python", "r", ""}
    for page, test in TESTED_ELSEWHERE.items():
        assert f"docs/{page}" in (TESTS / test).read_text()


def test_commands_that_are_not_run_name_targets_and_files_that_exist():
    text = "".join(example.text for example in SHELL)
    targets = set(re.findall(r"^make ([\w-]+)", text, re.M))
    files = set(re.findall(r"benchmarks/\S+\.py|\S+\.yml", text))
    assert targets and targets <= set(re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.M))
    assert files and all((ROOT / file).is_file() for file in files)


@pytest.mark.parametrize(
    "example",
    [each for each in examples("yaml") if each.page not in TESTED_ELSEWHERE and "/rule/" not in each.file],
    ids=str,
)
def test_yaml_gives_a_stock_that_is_ready_to_fit(example, empty):
    assert example.file, "Name the file that this YAML belongs in, before the block."
    file = Path(example.file)
    stock, _, model = file.stem.partition("_")
    sedar.init(stock, model or {"grouper": "catchatage", "snapper": "ssra"}[stock])
    write_tables_that_examples_name()
    values = merged(yaml.safe_load(file.read_text()) or {}, yaml.safe_load(example.text))
    file.write_text("# @package _global_\n" * (file.parent.name == "setup") + yaml.safe_dump(values))
    config = config_of(f"stock={stock}")
    assert prepared(config, read_dataset(config))


@pytest.mark.parametrize("example", [each for each in examples("yaml") if "/rule/" in each.file], ids=str)
def test_a_rule_of_your_own_gives_a_catch(example, empty):
    sedar.init("snapper", "production")
    (function,) = (each.text for each in examples("python") if each.text.startswith("def "))
    Path("mine.py").write_text(function)
    (file := Path(example.file)).parent.mkdir()
    file.write_text(example.text)
    assert sedar.interim("snapper", file.stem, ["report=none"]).abc > 0


def test_the_first_tutorial_is_ready_to_run_and_prints_what_it_says(tmp_path):
    printed = bash(script_of("tutorial.md").partition("python -m sedar stock=")[0], tmp_path)
    for words in ("3,950,000 lb", "supported, by production and ssra", "ready to run"):
        assert words in printed


@pytest.fixture(scope="module")
def tutorials(tmp_path_factory):
    """The folder that they leave, and what they printed."""
    needs_pdf()
    folder = tmp_path_factory.mktemp("tutorials")
    printed = bash("".join(map(script_of, TUTORIALS)), folder)
    return folder / "snook-assessment", printed


@pytest.fixture
def folder(tutorials, tmp_path):
    """A copy of that, with what the examples take the reader to have."""
    copy = shutil.copytree(tutorials[0], tmp_path / "copy")
    shutil.copy(TESTS / "foreign/simulated.inp", copy / "swordfish.inp")
    shutil.copytree(TESTS / "foreign/two_fleets", copy / "my_model")
    for project in ("assessments/gulf", "assessments/atlantic", "stocks"):
        for part in ("conf", "data"):
            shutil.copytree(copy / part, copy / project / part)
    return copy


@pytest.mark.slow
def test_the_tutorials_give_the_results_that_they_describe(tutorials):
    reports, printed = tutorials[0] / "reports", tutorials[1]
    names = ("mine", "cautious", "later", "poor")
    first, cautious, later, poor = (sedar.load(reports / name).run for name in names)
    assert first.status.standing == "provisional"
    assert [first.status.p_overfished, first.status.p_overfishing] == pytest.approx([0.75, 0.7], abs=0.05)
    assert first.advice.abc == pytest.approx(36, rel=0.1)  # in tonnes, which is 80,000 lb
    assert max(cautious.advice.abc, poor.advice.abc) < first.advice.abc
    assert later.advice.year == 2021 and later.advice.abc < first.advice.by_year[2].abc
    assert later.advice.year_rebuilt <= later.advice.rebuild_year
    assert "index_ratio yields most" in printed and "The ABC for 2022" in printed
    for file in ("mine/report", "meeting/report", "rules/report", "next/report", "changes/comparison"):
        assert (reports / f"{file}.pdf").stat().st_size


@pytest.mark.slow
@pytest.mark.parametrize("script", list(commands()))
def test_commands(script, folder):
    if "sedar serve" not in script:
        assert bash(script, folder)
        return
    for line in script.splitlines():
        command = [*shlex.split(line, comments=True), "--no-browser"]
        with subprocess.Popen(command, cwd=folder, env=ENVIRONMENT, stdout=subprocess.PIPE) as server:
            try:
                assert any(b"http://" in printed for printed in server.stdout)
            finally:
                server.terminate()


@pytest.mark.slow
@pytest.mark.parametrize("example", examples("python"), ids=str)
def test_python(example, folder):
    (folder / "example.py").write_text(example.text, encoding="utf-8")
    printed = bash("python example.py", folder)
    assert bool(printed) == ("print(" in example.text)
