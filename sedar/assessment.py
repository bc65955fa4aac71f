"""The pipeline: config, inputs, model, inference, diagnostics, advice, result, report."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from sedar.config.advising import refuse_changes_to_the_fit
from sedar.config.ensemble import EnsembleSettings
from sedar.config.load import load
from sedar.config.notes import config_notes
from sedar.config.origins import Origins
from sedar.config.overrides import with_choices
from sedar.config.schema import Config
from sedar.inputs.dataset import Dataset, read_dataset
from sedar.models import registry
from sedar.pipeline.ensemble_run import Begun, run_ensemble
from sedar.pipeline.members import Member, new_members, notes_on_members, stored_members
from sedar.pipeline.stored_inputs import stored_inputs
from sedar.results.ensemble import MEMBERS
from sedar.results.folder import Destination
from sedar.runtime import xla
from sedar.runtime.interpreter import give_back_memory
from sedar.runtime.progress import Progress
from sedar.runtime.project import Project, in_project, located
from sedar.runtime.shared import one_at_a_time
from sedar.runtime.threads import all_at_once
from sedar.verdict.announcement import announcement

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
        config, dataset = stored_inputs(located(folder), overrides)
        recorded = ["rerun", str(folder), *overrides]
        if isinstance(config.model, EnsembleSettings):
            members = stored_members(config, located(folder), overrides)
            return fit_members(config, dataset, members, recorded, progress or Progress())
        return run(config, dataset, recorded, progress or Progress())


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
        is_ensemble = (located(folder) / MEMBERS).is_dir()
        free = [text for text in overrides if is_ensemble and text.lstrip("+").startswith("pool.")]
        refuse_changes_to_the_fit(located(folder), [text for text in overrides if text not in free])
        config, dataset = stored_inputs(located(folder), overrides)
        recorded = ["advise", str(folder), *overrides]
        if isinstance(config.model, EnsembleSettings):
            members = stored_members(config, located(folder), overrides)
            return run_ensemble(config, dataset, members, partial(_advise, recorded), recorded, progress)
        return _advise(recorded, config, dataset, progress)


def _advise(overrides: Sequence[str], config: Config, dataset: Dataset, progress: Progress) -> "Result":
    """On the run that `dataset` was read from."""
    destination = Destination(config)
    with progress.stage("load", "Loading the run"):
        xla.configure()
        with one_at_a_time:
            from sedar.diagnostics.unused_settings import with_setting_notes
            from sedar.pipeline.advise_again import readvise
            from sedar.pipeline.preparing import prepare
            from sedar.report.publishing import publish
            from sedar.results import store

        assert dataset.run_folder
        stored = store.load(dataset.run_folder)
        inputs = store.read_inputs(stored)
        # The stored run already has the notes on its data and its model.
        problem = with_setting_notes(replace(prepare(config, dataset), notes=[]))
    with xla.one_blas_thread(), progress.stage("advise", "Working out advice"):
        result = readvise(problem, stored, overrides)
    progress.show(result)
    return publish(result, inputs, destination, progress)


def run(config: Config, dataset: Dataset, overrides: Sequence[str], progress: Progress) -> "Result":
    """From a checked config and its data. `overrides` are recorded, and an ensemble passes them on."""
    if isinstance(config.model, EnsembleSettings):
        return fit_members(config, dataset, new_members(config, dataset, overrides), overrides, progress)
    begun = _begin(overrides, config, dataset, progress)
    progress.say(announcement(begun.status, has_standing=False))
    return begun.finish()


def _begin(overrides: Sequence[str], config: Config, dataset: Dataset, progress: Progress) -> Begun:
    """One model's run, as far as its verdict."""
    destination = Destination(config)
    # The numerical libraries load only now, so that a mistake in the input is reported at once.
    with progress.stage("load", "Loading the model"):
        xla.configure()
        with one_at_a_time:
            from sedar.advice.run_advice import advise
            from sedar.diagnostics.unused_settings import with_setting_notes
            from sedar.pipeline.gather import gather
            from sedar.pipeline.preparing import prepare
            from sedar.pipeline.review import Grounds, review
            from sedar.pipeline.spare_thread import working_ahead
            from sedar.report.publishing import publish
            from sedar.runtime.compiled import forget_old_code
            from sedar.status.fit import draw, fit_mode, with_mode_from_draws
            from sedar.verdict.judge import verdict_of

        forget_old_code()
        problem = with_setting_notes(prepare(config, dataset))
    with xla.one_blas_thread(), working_ahead(problem) as begin_prior_draws:
        with progress.stage("fit", "Finding the mode") as tick:
            fit = fit_mode(problem, tick)
        prior_draws = begin_prior_draws()
        with progress.stage("sample", "Drawing the posterior") as tick:
            draws = draw(fit, tick)
            fit = with_mode_from_draws(fit, draws)
        with progress.stage("judge", "Testing the verdict"):
            grounds = Grounds.of(fit, draws, prior_draws())
            status = verdict_of(grounds.evidence[0])

    def finish() -> "Result":
        give_back_memory()
        with xla.one_blas_thread():
            with progress.stage("diagnose", "Checks and advice") as tick:
                checked, advised = all_at_once(  # No check can change the verdict, on which the advice rests.
                    partial(review, fit, draws, tick, grounds),
                    partial(advise, problem, draws.assessed, fit.assessed, status, draws.has_spread),
                )
            with progress.stage("advise", "Making the tables"):
                result, inputs = gather(fit, draws, advised.as_judged(checked.status), checked, overrides)
        progress.show(result)
        give_back_memory()
        return publish(result, inputs, destination, progress)

    return Begun(status, draws.errors is not None, finish)


def fit_members(
    config: Config, dataset: Dataset, members: Sequence[Member], overrides: Sequence[str], progress: Progress
) -> "Result":
    notes = [*config_notes(config), *notes_on_members(members)]
    return run_ensemble(config, dataset, members, partial(_fit_member, overrides), overrides, progress, notes)


def _fit_member(overrides: Sequence[str], config: Config, dataset: Dataset, progress: Progress) -> Begun:
    """It is not told where its settings were written, since one that it leaves unused may serve another."""
    return _begin(overrides, config.with_origins(Origins()), dataset, progress)
