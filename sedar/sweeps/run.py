"""Runs the jobs that a sweep's folder lacks, then compares them all."""

import json
import os
from collections.abc import Sequence
from datetime import datetime
from functools import partial
from pathlib import Path

from sedar import assessment
from sedar.errors import SedarError
from sedar.progress import Progress
from sedar.results.comparison import Comparison, Member
from sedar.results.folder import scratch_beside
from sedar.sweeps.launch import check_launcher, launch
from sedar.sweeps.local import Task, share_out
from sedar.sweeps.plan import Job, plan

_MANIFEST = "sweep.json"


def sweep(overrides: Sequence[str], progress: Progress | None = None) -> Comparison:
    """`overrides` are as on the command line after `-m`. A job that fails is listed, and raises nothing."""
    progress, planned = progress or Progress(), plan(overrides)
    elsewhere = check_launcher(planned.launcher)
    folder = _open(planned.out, planned.jobs)
    missing = [job for job in planned.jobs if job.inputs and not _is_done(job, folder)]
    if done := sum(job.inputs is not None for job in planned.jobs) - len(missing):
        progress.say(f"{done} of {len(planned.jobs)} runs are already in {folder}.")
    for job in missing:
        _failure_file(job, folder).unlink(missing_ok=True)
    trouble = ""
    try:
        if elsewhere and missing:
            with progress.stage("launch", f"Waiting for {len(missing)} runs"):
                tasks = [partial(_attempt, job, folder, Path.cwd(), None) for job in missing]
                trouble = launch(tasks, planned.launcher, folder / "launcher")
        else:
            own = [Task(_title(job), partial(_attempt, job, folder, Path.cwd())) for job in missing]
            share_out(own, progress, in_turn="hydra/launcher=basic" in planned.launcher)
    except KeyboardInterrupt:
        raise KeyboardInterrupt(
            f"Finished runs are kept. To go on, repeat the command with out={folder}"
        ) from None

    from sedar.publishing import publish_comparison
    from sedar.sweeps.pool import pool_runs

    members = [_member(job, folder, trouble) for job in planned.jobs]
    comparison = Comparison(members, folder, pool_runs(planned, members, progress))
    publish_comparison(comparison, progress)
    return comparison


def _title(job: Job) -> str:
    return f"Run {job.number}: {' '.join(f'{key}={value}' for key, value in job.swept.items())}"


def _open(out: str | None, jobs: list[Job]) -> Path:
    """A new folder, or that of an earlier try whose finished runs are all among these jobs."""
    folder = Path(out or f"reports/sweep-{datetime.now():%Y%m%d-%H%M%S}").expanduser().resolve()
    while out is None:
        try:
            folder.mkdir(parents=True)
            break
        except FileExistsError:
            folder = folder.with_name(f"{folder.name}-2")
    fingerprints = {str(job.number): job.fingerprint for job in jobs}
    if (folder / _MANIFEST).is_file():
        try:
            before = dict(json.loads((folder / _MANIFEST).read_text(encoding="utf-8"))["fingerprints"])
        except (ValueError, KeyError, TypeError):
            raise SedarError(f"{folder / _MANIFEST} is damaged. Name a new folder with out=DIR.") from None
        for number in fingerprints | before:
            if (folder / number).exists() and before.get(number) != fingerprints.get(number):
                raise SedarError(
                    f"out: run {number} in {folder} has other settings or data than this sweep's. Repeat the "
                    "earlier command to finish that sweep, or name a new folder."
                )
    elif folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise SedarError(f"out: {folder} already holds something. Name a new or empty folder, or remove it.")
    with scratch_beside(folder / _MANIFEST) as scratch:
        manifest = {"format": 1, "swept": [job.swept for job in jobs], "fingerprints": fingerprints}
        (scratch / _MANIFEST).write_text(json.dumps(manifest, indent=2) + "\n", encoding="utf-8")
        (scratch / _MANIFEST).replace(folder / _MANIFEST)
    return folder


def _is_done(job: Job, folder: Path) -> bool:
    assert job.inputs
    form = job.inputs[0].report.format
    return (folder / str(job.number) / ("tables" if form == "none" else f"report.{form}")).exists()


def _failure_file(job: Job, folder: Path) -> Path:
    return folder / f"{job.number}-failed.txt"


def _attempt(job: Job, folder: Path, working_directory: Path, progress: Progress | None) -> None:
    """It may run on another machine, so a failure is left in a file."""
    assert job.inputs
    (config, dataset), own = job.inputs, folder / str(job.number)
    os.chdir(working_directory)
    try:
        if own.exists():
            from sedar.publishing import render

            render(own, config.report.format == "pdf", progress)
        else:
            config = config.model_copy(update={"out": str(own)})
            assessment.run(config, dataset, job.overrides, progress or Progress())
    except Exception as error:
        cause = str(error) if isinstance(error, SedarError) else f"The run failed: {error!r}"
        _failure_file(job, folder).write_text(cause + "\n", encoding="utf-8")


def _member(job: Job, folder: Path, trouble: str) -> Member:
    from sedar.results.store import load

    file, result = _failure_file(job, folder), None
    failure = job.refusal or (file.read_text(encoding="utf-8").strip() if file.exists() else "")
    if job.inputs and (folder / str(job.number)).exists():
        try:
            result = load(folder / str(job.number))
        except SedarError as error:
            failure = str(error)
    elif not failure:
        failure = trouble or "The run did not finish."
    return Member.of(job.number, job.swept, result, failure)
