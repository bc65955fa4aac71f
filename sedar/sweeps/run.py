"""Runs the jobs that a sweep's folder lacks, then compares them all."""

import json
from collections.abc import Sequence
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from sedar import assessment
from sedar.errors import NoRoom, SedarError
from sedar.results.comparison import Comparison, Member
from sedar.results.folder import scratch_beside
from sedar.runtime.progress import Progress
from sedar.runtime.project import Project, in_project, located, project_folder
from sedar.runtime.sharing import Task, share_out
from sedar.runtime.stopping import on_stop
from sedar.sweeps.launch import check_launcher, launch
from sedar.sweeps.plan import Job, Plan, plan
from sedar.text import clean
from sedar.version import __version__

_MANIFEST = "sweep.json"
_ENDINGS = {"pdf": b"%%EOF", "html": b"</html>"}  # of a report that is whole


def sweep(
    overrides: Sequence[str], progress: Progress | None = None, *, project: Project = None
) -> Comparison:
    """`overrides` are as on the command line after `-m`. A job that fails is listed, and raises nothing."""
    progress = progress or Progress()
    with in_project(project):
        planned = plan(overrides)
        elsewhere = check_launcher(planned.launcher)
        folder = _open(planned.out, planned.jobs, progress)
        kept = f"Finished runs are kept. To go on, repeat the command with out={folder}"
        try:
            with on_stop(lambda: kept):
                trouble = _run_missing(planned, folder, elsewhere, progress)
                return _compare(planned, folder, trouble, progress)
        except KeyboardInterrupt:
            raise KeyboardInterrupt(kept) from None
        except NoRoom as error:
            raise NoRoom(f"{error}\n{kept}") from None


def _run_missing(planned: Plan, folder: Path, elsewhere: bool, progress: Progress) -> str:
    """Returns what a launcher itself failed at, if anything."""
    jobs = [job for job in planned.jobs if job.inputs]
    for job in jobs:
        _failure_file(job, folder).unlink(missing_ok=True)
        if (run := folder / str(job.number)).exists():
            from sedar.sweeps import earlier

            if why := earlier.why_not_kept(job, run):
                earlier.set_aside(run, why, progress)
    missing = [job for job in jobs if not _is_done(job, folder)]
    if done := len(jobs) - len(missing):
        progress.say(f"{done} of {len(planned.jobs)} runs are already in {folder}.")
    if elsewhere and missing:
        with progress.stage("launch", f"Waiting for {len(missing)} runs"):
            tasks = [partial(_attempt, job, folder, project_folder(), None) for job in missing]
            return launch(tasks, planned.launcher, folder / "launcher")
    own = [Task(_title(job), partial(_attempt, job, folder, project_folder())) for job in missing]
    share_out(own, progress, in_turn="hydra/launcher=basic" in planned.launcher)
    return ""


def _compare(planned: Plan, folder: Path, trouble: str, progress: Progress) -> Comparison:
    from sedar.report.publishing import publish_comparison
    from sedar.sweeps.pool import pool_runs

    members = [_member(job, folder, trouble) for job in planned.jobs]
    comparison = Comparison(members, folder, pool_runs(planned, members, progress))
    publish_comparison(comparison, progress)
    return comparison


def _title(job: Job) -> str:
    return f"Run {job.number}: {' '.join(f'{key}={value}' for key, value in job.swept.items())}"


def _open(out: str | None, jobs: list[Job], progress: Progress) -> Path:
    """A new folder, or that of an earlier try whose finished runs are all among these jobs."""
    folder = located(out or f"reports/sweep-{datetime.now():%Y%m%d-%H%M%S}").resolve()
    while out is None:
        try:
            folder.mkdir(parents=True)
            break
        except FileExistsError:
            folder = folder.with_name(f"{folder.name}-2")
    manifest = {
        "format": 1,
        "version": __version__,
        "swept": [job.swept for job in jobs],
        "fingerprints": {str(job.number): job.fingerprint for job in jobs},
    }
    if (folder / _MANIFEST).is_file():
        _take_over(folder, manifest, progress)
    elif folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise SedarError(f"out: {folder} already holds something. Name a new or empty folder, or remove it.")
    _write_whole(folder / _MANIFEST, json.dumps(manifest, indent=2))
    return folder


def _take_over(folder: Path, manifest: dict[str, Any], progress: Progress) -> None:
    """Another version of sedar has other fingerprints, so its sweep is known by the values that it swept."""
    try:
        before = json.loads((folder / _MANIFEST).read_text(encoding="utf-8"))
        old = dict(before["fingerprints"])
    except (ValueError, KeyError, TypeError):
        raise SedarError(f"{folder / _MANIFEST} is damaged. Name a new folder with out=DIR.") from None
    new = manifest["fingerprints"]
    numbers = [number for number in new | old if number.isdecimal() and (folder / number).exists()]
    if before.get("version") != __version__ and before.get("swept") == manifest["swept"]:
        from sedar.sweeps import earlier

        for number in numbers:
            earlier.set_aside(folder / number, earlier.OTHER_VERSION, progress)
    elif other := [number for number in numbers if old.get(number) != new.get(number)]:
        raise SedarError(
            f"out: run {other[0]} in {folder} has other settings or data than this sweep's. Repeat the "
            "earlier command to finish that sweep, or name a new folder."
        )


def _is_done(job: Job, folder: Path) -> bool:
    assert job.inputs
    run = folder / str(job.number)
    form = job.inputs[0].report.format
    if form == "none":
        return (run / "tables").exists()
    report = run / f"report.{form}"
    return report.is_file() and report.read_bytes().rstrip().endswith(_ENDINGS[form])


def _failure_file(job: Job, folder: Path) -> Path:
    return folder / f"{job.number}-failed.txt"


def _attempt(job: Job, folder: Path, project: Path, progress: Progress | None) -> None:
    """It may run on another machine, so a failure is left in a file."""
    assert job.inputs
    (config, dataset), own = job.inputs, folder / str(job.number)
    try:
        if own.exists():
            from sedar.report.publishing import render

            render(own, config.report.format == "pdf", progress, project=project)
        else:
            config = config.model_copy(update={"out": str(own)})
            with in_project(project):
                assessment.run(config, dataset, job.overrides, progress or Progress())
    except NoRoom:
        raise
    except Exception as error:
        cause = str(error) if isinstance(error, SedarError) else f"The run failed: {error!r}"
        _write_whole(_failure_file(job, folder), cause)


def _write_whole(file: Path, text: str) -> None:
    with scratch_beside(file) as scratch:
        (scratch / file.name).write_text(text + "\n", encoding="utf-8")
        (scratch / file.name).replace(file)


def _member(job: Job, folder: Path, trouble: str) -> Member:
    from sedar.results.store import load

    file, result = _failure_file(job, folder), None
    failure = job.refusal or (clean(file.read_text(encoding="utf-8")).strip() if file.exists() else "")
    if job.inputs and (folder / str(job.number)).exists():
        try:
            result = load(folder / str(job.number))
        except SedarError as error:
            failure = str(error)
    elif not failure:
        failure = trouble or "The run did not finish."
    return Member.of(job.number, job.swept, result, failure)
