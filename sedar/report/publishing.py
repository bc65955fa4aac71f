"""Writes a run folder, and renders the report of a stored one again."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from sedar.errors import NoRoom, SedarError
from sedar.report.comparison import write_comparison
from sedar.report.document import write_report
from sedar.results import store
from sedar.results.comparison import Comparison
from sedar.results.edits import keep_edited_files
from sedar.results.ensemble import MEMBERS
from sedar.results.folder import Destination, move_files, scratch_beside
from sedar.results.result import Result
from sedar.runtime.progress import Progress
from sedar.runtime.project import Project, in_project, located
from sedar.text import clean_values


def publish(result: Result, inputs: list[bytes], destination: Destination, progress: Progress) -> Result:
    """If rendering fails, the fit is kept all the same and the error says where."""
    failure: Exception | None = None
    with scratch_beside(destination.path) as scratch:
        result.run.timing = progress.timing
        result.run.overrides = clean_values(result.run.overrides)  # They were recorded as they were typed.
        write_fit = cache(partial(store.write_fit, result, inputs, scratch))
        try:
            _render_into(scratch, result, result.config.report.format, progress, meanwhile=write_fit)
        except OSError:
            raise
        except Exception as error:
            failure = error
        write_fit()
        result.run.timing = dict(progress.timing)
        store.write_summary(result, scratch)
        folder = destination.adopt(scratch)
    if failure:
        cause = str(failure) if isinstance(failure, SedarError) else f"The report failed: {failure!r}."
        cause = cause.replace(str(scratch), str(folder))
        kind = NoRoom if isinstance(failure, NoRoom) else SedarError
        raise kind(f"{cause}\nThe fit is saved. To try again: python -m sedar render {folder}") from failure
    members = {name: replace(own, folder=folder / MEMBERS / name) for name, own in result.members.items()}
    return replace(result, folder=folder, members=members)


def render(
    folder: str | Path, pdf: bool = True, progress: Progress | None = None, *, project: Project = None
) -> Result:
    """Writes the report, tables and figures of a stored run again, with no refit."""
    result = store.load(folder, project=project)
    progress = progress or Progress()
    try:
        store.read_inputs(result)
    except SedarError as error:
        progress.warn(f"The report shows the inputs as they were fitted. {error}")
    with in_project(project):
        _render_into(located(folder), result, "pdf" if pdf else "html", progress)
    return result


def publish_comparison(comparison: Comparison, progress: Progress, pdf: bool = True) -> None:
    _write_into(
        comparison.folder, partial(write_comparison, comparison, with_pdf=pdf), progress, "Comparing the runs"
    )


def _render_into(
    folder: Path, result: Result, form: str, progress: Progress, meanwhile: Callable[[], None] = lambda: None
) -> None:
    write = partial(write_report, result, form=form, meanwhile=meanwhile)
    _write_into(folder, write, progress, "Writing the results" if form == "none" else "Writing the report")


def _write_into(folder: Path, write: Callable[[Path], str | None], progress: Progress, title: str) -> None:
    """Files move in only when all are made, so a failure leaves an earlier report as it was."""
    with scratch_beside(folder / "report") as scratch:
        with progress.stage("report", title):
            notices = [write(scratch), *keep_edited_files(scratch, folder)]
        move_files(scratch, folder)
    for notice in filter(None, notices):
        progress.warn(notice)
