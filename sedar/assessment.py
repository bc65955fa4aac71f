"""The pipeline: config, inputs, model, inference, diagnostics, advice, result, report."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from sedar.config.advising import refuse_changes_to_the_fit
from sedar.config.load import load, load_stored
from sedar.config.overrides import with_choices
from sedar.config.schema import Config
from sedar.errors import SedarError
from sedar.inputs.dataset import Dataset, read_dataset
from sedar.inputs.earlier import read_stored_run
from sedar.models import registry
from sedar.results.folder import Destination
from sedar.runtime import xla
from sedar.runtime.progress import Progress
from sedar.runtime.project import Project, in_project, located
from sedar.runtime.shared import one_at_a_time

if TYPE_CHECKING:
    from sedar.results.result import Result


def assess(
    stock: str | None = None,
    model: str | None = None,
    overrides: Sequence[str] = (),
    progress: Progress | None = None,
    *,
    project: Project = None,
) -> "Result":
    """Assesses a stock and writes its run folder. `overrides` are as on the command line.

    `project` is a folder that takes the place of the working directory, here and in the other functions.
    """
    overrides = with_choices(stock, model, overrides)
    with in_project(project):
        config = load(overrides, registry.schema_of)
        return run(config, read_dataset(config), overrides, progress or Progress())


def rerun(
    folder: str | Path,
    overrides: Sequence[str] = (),
    progress: Progress | None = None,
    *,
    project: Project = None,
) -> "Result":
    """Repeats a run, into a new folder, from the config and inputs that it stored."""
    with in_project(project):
        config, dataset = _stored_inputs(located(folder), overrides)
        return run(config, dataset, ["rerun", str(folder), *overrides], progress or Progress())


def advise(
    folder: str | Path,
    overrides: Sequence[str] = (),
    progress: Progress | None = None,
    *,
    project: Project = None,
) -> "Result":
    """New advice under other rules, into a new folder, from the draws that a run stored."""
    progress = progress or Progress()
    with in_project(project):
        refuse_changes_to_the_fit(located(folder), overrides)
        config, dataset = _stored_inputs(located(folder), overrides)
        destination = Destination(config)
        with progress.stage("load", "Loading the run"):
            xla.configure()
            with one_at_a_time:
                from sedar.diagnostics.unused_settings import with_setting_notes
                from sedar.pipeline.advise_again import readvise
                from sedar.pipeline.preparing import prepare
                from sedar.report.publishing import publish
                from sedar.results import store

            stored = store.load(folder)
            inputs = store.read_inputs(stored)
            # The stored run already has the notes on its data and its model.
            problem = with_setting_notes(replace(prepare(config, dataset), notes=[]))
        with xla.one_blas_thread(), progress.stage("advise", "Working out advice"):
            result = readvise(problem, stored, ["advise", str(folder), *overrides])
        return publish(result, inputs, destination, progress)


def _stored_inputs(folder: Path, overrides: Sequence[str]) -> tuple[Config, Dataset]:
    if not (file := folder / "config.yaml").is_file():
        raise SedarError(f"{folder} has no config.yaml, so it is not a run. Name a folder that sedar wrote.")
    return read_stored_run(
        folder, lambda answers: load_stored(file, [*overrides, *answers], registry.schema_of)
    )


def run(config: Config, dataset: Dataset, overrides: Sequence[str], progress: Progress) -> "Result":
    """From a checked config and its data. `overrides` are only recorded."""
    destination = Destination(config)
    # The numerical libraries load only now, so that a mistake in the input is reported at once.
    with progress.stage("load", "Loading the model"):
        xla.configure()
        with one_at_a_time:
            from sedar.advice.run_advice import advise
            from sedar.diagnostics.unused_settings import with_setting_notes
            from sedar.pipeline.gather import gather
            from sedar.pipeline.preparing import prepare
            from sedar.pipeline.review import review
            from sedar.pipeline.spare_thread import working_ahead
            from sedar.report.publishing import publish
            from sedar.status.fit import draw, fit_mode, with_mode_from_draws

        problem = with_setting_notes(prepare(config, dataset))
    with xla.one_blas_thread(), working_ahead(problem) as begin_refits:
        with progress.stage("fit", "Finding the mode") as tick:
            fit = fit_mode(problem, tick)
        refitting = begin_refits(fit)
        with progress.stage("sample", "Drawing the posterior") as tick:
            draws = draw(fit, tick)
            fit = with_mode_from_draws(fit, draws)
        with progress.stage("diagnose", "Checking the fit") as tick:
            checked = review(fit, draws, tick, refitting)
        with progress.stage("advise", "Working out advice"):
            advised = advise(problem, draws.assessed, fit.assessed, checked.status, draws.has_spread)
            result, inputs = gather(fit, draws, advised, checked, overrides)
    return publish(result, inputs, destination, progress)
