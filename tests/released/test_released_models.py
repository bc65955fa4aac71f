"""Each release's own models, copied as a user's packages, work on today's code."""

import json
import shutil
import sys
from pathlib import Path

import jax
import pytest
from helpers import problem_of, values_of
from releases import MODELS, assert_same_mode, copy_model, copy_stock, summary_of

import sedar
from sedar import models
from sedar.config import resources

QUICK = [("first_release", "synthesis")]
NEARLY_ALL_SLOW = [pytest.param(*each, marks=() if each in QUICK else pytest.mark.slow) for each in MODELS]


@pytest.fixture
def name(release, model, empty, monkeypatch):
    name = copy_model(release, model)
    monkeypatch.setattr(models, "__path__", [*models.__path__, str(Path("models").resolve())])
    yield name
    for module in [module for module in sys.modules if module.startswith(f"sedar.models.{name}")]:
        del sys.modules[module]


@pytest.mark.parametrize(("release", "model"), MODELS)
def test_init_writes_its_example_and_it_traces(name, monkeypatch):
    # `init` reads the packaged templates, among which a model's author puts those of the model.
    templates = shutil.copytree(resources.packaged("templates") / "init", "checkout/init").rpartition("/")[0]
    shutil.copytree("templates/init", f"{templates}/init", dirs_exist_ok=True)
    with monkeypatch.context() as patch:
        packaged = resources.packaged
        patch.setattr(
            resources, "packaged", lambda kind: Path(templates) if kind == "templates" else packaged(kind)
        )
        sedar.init("simulated", name)
    problem = problem_of("stock=simulated")
    model, data = problem.setup.model, problem.setup.data
    assert type(model).__module__.startswith(f"sedar.models.{name}")

    def everything(values):
        description = model.describe(values, data)
        outlook = description.outlook
        year = outlook.step(outlook.state, description.trajectory.f[-1], jax.numpy.zeros(()))[1]
        return model.log_likelihood(values, data), description.trajectory.ssb, year.ssb

    terms, ssb, next_ssb = jax.eval_shape(everything, values_of(problem))
    assert set(model.series) <= set(terms)
    assert (ssb.shape, next_ssb.shape) == ((len(problem.config.stock.years),), ())


@pytest.mark.parametrize(("release", "model"), NEARLY_ALL_SLOW)
def test_it_finds_the_mode_that_the_release_found_and_gives_advice_and_a_report(release, model, name):
    copy_stock(release, model)
    for file in Path("conf").glob(f"*/simulated_{model}.yaml"):
        file.rename(file.with_name(f"simulated_{name}.yaml"))
    overrides = ["inference=mode", "inference.starts=3", "diagnostics=none", "report=html"]
    result = sedar.assess("simulated", name, overrides)
    assert_same_mode(result, summary_of(release, model))
    assert result.run.convergence.ok
    assert len(result.tables.projections)

    assert f"made with sedar {sedar.__version__}" in (result.folder / "report.html").read_text("utf-8")
    assert json.loads((result.folder / "summary.json").read_text())["version"] == sedar.__version__
    stored = sedar.load(result.folder)
    assert stored.run.versions["sedar"] == sedar.__version__
    assert stored.draws["posterior"].attrs["inference_library_version"] == sedar.__version__
