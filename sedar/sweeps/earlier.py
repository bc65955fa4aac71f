"""Decides what a sweep may keep of the runs that are already in its folder. It deletes none of them."""

import json
from itertools import count
from pathlib import Path

from sedar.config.origins import dotted, leaves
from sedar.errors import SedarError
from sedar.results import store
from sedar.results.result import Result, config_as_recorded
from sedar.runtime.progress import Progress
from sedar.sweeps.plan import Job
from sedar.version import __version__

OTHER_VERSION = "was made by another version of sedar"


def why_not_kept(job: Job, run: Path) -> str | None:
    """A clause about the run, or None if it is this job's own, whole, and from this version of sedar."""
    try:
        result = store.load(run)
        store.read_inputs(result)
        json.loads((run / "summary.json").read_bytes())
        is_whole = all((run / name).stat().st_size for name in ("config.yaml", "results.csv"))
    except (SedarError, OSError, ValueError):
        is_whole = False
    if not is_whole:
        return "is damaged, or has been changed"
    if result.run.versions.get("sedar") != __version__:
        return OTHER_VERSION
    return None if _is_of(job, result) else "has other settings or data"


def set_aside(run: Path, why: str, progress: Progress) -> None:
    names = (run.with_name(f"{run.name}-earlier-{number}") for number in count(1))
    kept = run.rename(next(name for name in names if not name.exists()))
    progress.warn(f"Run {run.name} {why}, so it will be run again. What was there is kept as {kept}.")


def _is_of(job: Job, result: Result) -> bool:
    """A run names its own copies of the inputs, so those are compared by their contents."""
    assert job.inputs
    config, dataset = job.inputs
    files = {record.key for record in result.run.inputs}
    planned = config_as_recorded(config.model_dump(mode="json"))
    wanted, found = (
        {
            key: value
            for key, value in leaves(each.model_dump(mode="json", exclude={"out", "report"}))
            if dotted(key) not in files
        }
        for each in (planned, result.config)
    )
    fitted = {(record.key, record.sha256) for record in result.run.inputs}
    return wanted == found and all((file.key, file.sha256) in fitted for file in dataset.files)
