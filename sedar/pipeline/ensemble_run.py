"""Runs each member of an ensemble as an ordinary run, then pools them and writes the ensemble's folder."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from sedar.config.schema import Config
from sedar.errors import NoRoom, SedarError
from sedar.inputs.dataset import Dataset
from sedar.pipeline.members import Member, prepared
from sedar.results.folder import Destination, scratch_beside
from sedar.results.result import Result
from sedar.runtime import xla
from sedar.runtime.progress import Progress
from sedar.runtime.project import in_project, project_folder
from sedar.runtime.shared import one_at_a_time
from sedar.runtime.sharing import Task, share_out

# Makes a member's run, into the folder that its config names. It must pickle.
MakeRun = Callable[[Config, Dataset, Progress], object]


def run_ensemble(
    config: Config,
    dataset: Dataset,
    members: Sequence[Member],
    make_run: MakeRun,
    overrides: Sequence[str],
    progress: Progress,
    notes: Sequence[str] = (),
) -> Result:
    """`overrides` are only recorded."""
    destination = Destination(config)
    with scratch_beside(destination.path) as scratch:
        tasks = [
            Task(
                f"Member {member.name}",
                partial(_attempt, make_run, *member.inputs, scratch / member.name, project_folder()),
            )
            for member in members
            if member.inputs
        ]
        with progress.timed("members"):
            share_out(tasks, progress, in_turn=False)
        members = [
            member._replace(failure=member.failure or _failure(scratch / member.name)) for member in members
        ]
        with progress.stage("pool", "Pooling the members"):
            xla.configure()
            with one_at_a_time:
                from sedar.pipeline.combine import Finished, combine
                from sedar.report.publishing import publish
                from sedar.results.store import load

            finished = {
                member.name: Finished(load(scratch / member.name), prepared(*member.inputs))
                for member in members
                if member.inputs and not member.failure
            }
            with xla.one_blas_thread():
                result, inputs = combine(config, dataset, members, finished, notes, overrides)
        return publish(result, inputs, destination, progress)


def _attempt(
    make_run: MakeRun,
    config: Config,
    dataset: Dataset,
    folder: Path,
    project: Path,
    progress: Progress | None,
) -> None:
    """It may run in another process, so a failure is left in a file."""
    try:
        with in_project(project):
            make_run(config.model_copy(update={"out": str(folder)}), dataset, progress or Progress())
    except NoRoom:
        raise
    except Exception as error:
        cause = str(error) if isinstance(error, SedarError) else repr(error)
        folder.with_suffix(".txt").write_text(f"it failed. {cause}", encoding="utf-8")


def _failure(folder: Path) -> str:
    file = folder.with_suffix(".txt")
    return file.read_text(encoding="utf-8") if file.exists() else ""
