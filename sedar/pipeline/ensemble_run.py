"""Runs each member of an ensemble as an ordinary run, then pools them and writes the ensemble's folder.

Every member goes as far as its verdict before any begins its checks, which the ensemble's does not need.
A member may run in another process, so it leaves its verdict or its failure in a file.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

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
from sedar.runtime.sharing import Rest, Task, share_out
from sedar.standards.status import Status
from sedar.verdict.announcement import announcement


class Begun(NamedTuple):
    """A run that has come to its verdict."""

    status: Status  # with no standing yet
    widened: bool  # by a structural error
    finish: Callable[[], Result]


# Makes or begins a member's run, into the folder that its config names. It must pickle.
MakeRun = Callable[[Config, Dataset, Progress], Result | Begun]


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
            for member in reversed(members)  # The last is the slowest, and its progress is shown.
            if member.inputs
        ]
        with progress.timed("members"):
            share_out(tasks, progress, in_turn=False, midway=partial(_announce, members, scratch, progress))
        members = [
            member._replace(failure=member.failure or _failure(scratch / member.name)) for member in members
        ]
        for member in members:
            if member.failure and _verdict_file(scratch / member.name).exists():
                progress.say(f"The verdict above is withdrawn, since {member.name} failed after its draws.")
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
        progress.show(result)
        return publish(result, inputs, destination, progress)


def _attempt(
    make_run: MakeRun,
    config: Config,
    dataset: Dataset,
    folder: Path,
    project: Path,
    progress: Progress | None,
) -> Rest | None:
    def finish(begun: Begun) -> None:
        with _noting_failure(folder), in_project(project):
            begun.finish()

    with _noting_failure(folder), in_project(project):
        made = make_run(config.model_copy(update={"out": str(folder)}), dataset, progress or Progress())
        if isinstance(made, Begun):
            _verdict_file(folder).write_text(json.dumps([made.status.model_dump(), made.widened]), "utf-8")
            return partial(finish, made)
    return None


def _announce(members: Sequence[Member], scratch: Path, progress: Progress) -> None:
    with one_at_a_time:
        from sedar.verdict.of_members import MemberVerdict, verdict_of_members

    verdicts = {}
    for member in members:
        if (file := _verdict_file(scratch / member.name)).exists():
            status, widened = json.loads(file.read_text("utf-8"))
            verdicts[member.name] = MemberVerdict(Status.model_validate(status), widened)
    if verdicts:
        status = verdict_of_members({member.name: member.weight for member in members}, verdicts)
        progress.say(announcement(status, has_standing=True))


def _verdict_file(folder: Path) -> Path:
    return folder.with_suffix(".json")


@contextmanager
def _noting_failure(folder: Path) -> Iterator[None]:
    try:
        yield
    except NoRoom:
        raise
    except Exception as error:
        cause = str(error) if isinstance(error, SedarError) else repr(error)
        folder.with_suffix(".txt").write_text(f"it failed. {cause}", encoding="utf-8")


def _failure(folder: Path) -> str:
    file = folder.with_suffix(".txt")
    return file.read_text(encoding="utf-8") if file.exists() else ""
