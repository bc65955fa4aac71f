"""The stocks, templates and run folders of each release work on today's code.

results/test_first_release.py and pipeline/test_advise_again.py have more on the first release's folders.
"""

import json
from contextlib import chdir
from pathlib import Path

import pytest
from helpers import problem_of
from pytest import approx
from releases import (
    MODELS,
    RELEASES,
    assert_same_mode,
    copy_stock,
    files_of,
    lines_of,
    summary_of,
    unpack,
    write,
)
from signatures import all_keys, paths, template_values

import sedar
from sedar.report.markup import environment

pytestmark = pytest.mark.usefixtures("empty")
TEMPLATES = "models_and_templates.tar.xz"
MODE = ["inference=mode", "inference.starts=3"]
CONVERTED = [
    *((release, stock) for release in RELEASES for stock in ("from_dat", "from_inp")),
    ("second_release", "from_a7inp"),
]
# A corrected result, listed in docs/upgrading.md, with the setting that gives the earlier one.
AS_RELEASED = {("first_release", "ssra"): ["model.catchability=equal_means"]}


def read(file):
    return Path(file).read_text(encoding="utf-8")


@pytest.mark.parametrize("release", RELEASES)
def test_every_key_and_choice_is_still_known(release):
    assert set(lines_of(release, "keys.txt")) - all_keys() == set()


@pytest.mark.parametrize("model", [model for release, model in MODELS if release == "second_release"])
def test_a_stock_from_init_sets_up(model):
    copy_stock("second_release", model)
    assert type(problem_of("stock=simulated").setup.model).__module__.startswith(f"sedar.models.{model}")


@pytest.mark.parametrize(("release", "stock"), CONVERTED)
def test_a_converted_stock_sets_up(release, stock):
    unpack(release, "converted.tar.xz")
    assert (
        problem_of(f"stock={stock}").config.model.name
        == json.loads(read(f"runs/{stock}/summary.json"))["model"]
    )


@pytest.mark.parametrize("release", RELEASES)
def test_a_converted_data_file_of_stock_synthesis_sets_up_once_it_is_completed(release):
    unpack(release, "converted.tar.xz")
    curve = "selectivity={form:logistic,age_at_50_percent:2,slope:1}"
    completion = [
        "stock={M:0.4,growth:{linf:60,k:0.3,t0:0,length_unit:cm},weight:{coefficient:0.01,exponent:3,unit:g}}",
        "stock.maturity={form:knife_edge,age:2}",
        f"data.series.Divers.{curve}",
        *(f"model.fleets.{fleet}.{curve}" for fleet in ("Nets", "Rods", "Trawl")),
        "stock.at_length.cv=0.1",
        "model.fleets.Rods={size_limits:{2001:30},release_mortality:0.1}",
        "model.fleets.Trawl.release_mortality=1",
    ]
    if release == "first_release":  # It left out a fleet's last years of no catch: see docs/upgrading.md.
        with pytest.raises(sedar.SedarError, match="Add the catch, or 0 if nothing was caught"):
            problem_of("stock=from_ss", *completion)
        for table, fleet, first in (("catch", "Nets", 2004), ("landed_numbers", "Rods", 2003)):
            with Path(f"data/from_ss/{table}.csv").open("a") as file:
                file.writelines(f"{year},{fleet},0,\n" for year in range(first, 2007))
    assert problem_of("stock=from_ss", *completion).setup.stocks == ("area_1", "area_2")


@pytest.mark.slow
@pytest.mark.parametrize(("release", "stock"), CONVERTED)
def test_a_converted_stock_has_the_mode_that_it_had(release, stock):
    unpack(release, "converted.tar.xz")
    result = sedar.assess(stock, overrides=[*MODE, "diagnostics=none", "report=none"])
    assert_same_mode(result, json.loads(read(f"runs/{stock}/summary.json")))


@pytest.fixture(scope="module")
def values_of_run(tmp_path_factory):
    """What templates see of each release's stored run. That of the second has diagnostics."""
    found = {}
    for release in RELEASES:
        with chdir(tmp_path_factory.mktemp(release)):
            unpack(release, "production/run.tar.xz")
            found[release] = template_values(sedar.load("run"))
    return found


@pytest.mark.parametrize("release", RELEASES)
def test_templates_have_the_values_that_they_had(release, values_of_run):
    assert set(lines_of(release, "template_values.txt")) - set(paths(values_of_run[release])) == set()


@pytest.mark.parametrize("release", RELEASES)
def test_templates_may_be_copied_singly_or_all_together(release, values_of_run):
    values = values_of_run["second_release"]
    for path, content in files_of(release, TEMPLATES).items():
        if path.endswith((".html", ".css")) and ("/models/" not in path or "production" in path):
            write(path, content)
            assert "Executive summary" in environment().get_template("report.html").render(values), path
            Path(path).unlink()
    unpack(release, TEMPLATES, "templates/")
    assert "Executive summary" in environment().get_template("report.html").render(values)


@pytest.mark.slow
@pytest.mark.parametrize(("release", "model"), MODELS)
def test_a_stock_and_templates_of_a_release_give_its_mode_its_files_and_a_report(release, model):
    copy_stock(release, model)
    unpack(release, TEMPLATES, "templates/")
    write(
        "templates/sections/cover.html",
        b"<p>Our own cover.</p>" + Path("templates/sections/cover.html").read_bytes(),
    )
    overrides = [*MODE, "diagnostics=none", "report=html", *AS_RELEASED.get((release, model), [])]
    result = sedar.assess("simulated", overrides=overrides)
    released = summary_of(release, model)
    assert_same_mode(result, released)
    assert set(paths(released)) - set(paths(json.loads(read(result.folder / "summary.json")))) == set()
    assert "Our own cover." in read(result.folder / "report.html")


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_a_sweep_is_reported_by_the_templates_of_a_release(release):
    copy_stock(release, "sra")
    unpack(release, TEMPLATES, "templates/")
    briefly = ["diagnostics=none", "report=html", "hydra/launcher=basic"]
    comparison = sedar.sweep(["stock=simulated", "stock.M=0.2,0.25", *briefly])
    assert [member.failure for member in comparison.members] == ["", ""]
    assert f"sedar {sedar.__version__}" in read(comparison.folder / "comparison.html")
    assert json.loads(read(comparison.folder / "sweep.json"))["version"] == sedar.__version__


def test_a_run_of_the_second_release_opens_and_takes_other_rules():
    unpack("second_release", "production/run.tar.xz")
    released = json.loads(read("run/summary.json"))
    result = sedar.load("run")
    assert (result.run.versions["sedar"], result.status.standing) == ("0.1.0", "provisional")
    assert result.run.advice.ofl == released["advice"]["ofl"]
    advised = sedar.advise("run", ["stock.management.abc_buffer=0.9"]).run.advice
    assert (advised.ofl, advised.abc) == approx((released["advice"]["ofl"], 0.9 * released["advice"]["ofl"]))


@pytest.mark.slow
def test_a_run_of_the_second_release_reruns_to_the_same_mode():
    unpack("second_release", "production/run.tar.xz")
    released = json.loads(read("run/summary.json"))
    again = sedar.rerun("run", ["diagnostics={peels:0,profiles:false,sensitivities:false}"])
    assert_same_mode(again, released)
    assert {file.name for file in Path("run").iterdir()} <= {file.name for file in again.folder.iterdir()}


@pytest.mark.slow
def test_a_run_of_the_second_release_renders_its_tables_and_names_its_own_version():
    unpack("second_release", "production/run.tar.xz")
    tables = list(Path("run/tables").iterdir())
    for table in tables:
        table.unlink()
    sedar.render("run")
    assert all(table.exists() for table in tables)
    assert "made with sedar 0.1.0" in read("run/report.html")
