"""Lays stored runs side by side and, if asked, fits the bridge between two."""

from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cache
from itertools import pairwise
from pathlib import Path

from sedar.comparing.assessed import Assessed
from sedar.comparing.bridge import bridge, spans_of
from sedar.comparing.differences import differences
from sedar.errors import SedarError
from sedar.report.publishing import publish_comparison
from sedar.results import store
from sedar.results.comparison import Comparison, Difference, Member
from sedar.results.ensemble import MEMBERS
from sedar.results.folder import Destination, scratch_beside
from sedar.results.result import Result
from sedar.runtime.progress import Progress
from sedar.runtime.project import Project, in_project, located
from sedar.text import clean


def compare(
    folders: Sequence[str | Path],
    steps: bool = False,
    out: str | Path | None = None,
    progress: Progress | None = None,
    *,
    pdf: bool = True,
    project: Project = None,
) -> Comparison:
    """Give the older run first. Only with `steps` is anything fitted."""
    if isinstance(folders, str | Path) or len(folders) < 2:
        raise SedarError(
            "compare needs two run folders or more, as in: python -m sedar compare reports/OLD reports/NEW"
        )
    if steps and len(folders) > 2:
        raise SedarError(
            f"--steps bridges two runs, and {len(folders)} were named. Name the old one and the new."
        )
    progress = progress or Progress()
    with in_project(project):
        paths = [located(folder).resolve() for folder in folders]
        results = [store.load(path) for path in paths]
        for result in results:
            store.read_inputs(result)
        where = out or f"reports/comparison-{datetime.now():%Y%m%d-%H%M%S}"
        destination = Destination(results[0].config.model_copy(update={"out": str(where)}), chosen=bool(out))
        read = cache(Assessed.of)
        found = [
            Difference(number, *difference)
            for number, pair in enumerate(pairwise(results), 2)
            for difference in _differences(*pair, read)
        ]
        members = [
            Member.of(number, {"folder": name}, result, "")
            for number, (name, result) in enumerate(zip(_names(paths), results, strict=True), 1)
        ]
        fitted = []
        if steps:
            old, new = results
            spans = spans_of(old, new, read)
            with scratch_beside(destination.path) as scratch:
                fitted = list(bridge(old, new, spans, scratch, progress))
        with scratch_beside(destination.path) as scratch:
            publish_comparison(Comparison(members, scratch, differences=found, steps=fitted), progress, pdf)
            return Comparison(members, destination.adopt(scratch), differences=found, steps=fitted)


def _differences(old: Result, new: Result, read: Callable[[Path], Assessed]) -> list[tuple[str, str]]:
    assert old.folder and new.folder
    found = list(differences(read(old.folder), read(new.folder)))
    for name in (name for name in old.members if name in new.members):
        pair = (read(folder / MEMBERS / name) for folder in (old.folder, new.folder))
        found += [
            (f"{what}, in {name}", change)
            for what, change in differences(*pair)
            if (what, change) not in found
        ]
    was, now = (result.run.versions["sedar"] for result in (old, new))
    return found + ([("The version of sedar", f"{was} → {now}")] if was != now else [])


def _names(paths: Sequence[Path]) -> list[str]:
    """As few of the last parts of the paths as tell them apart."""
    depth = 1
    while len({path.parts[-depth:] for path in paths}) < len(set(paths)):
        depth += 1
    return [clean("/".join(path.parts[-depth:])) for path in paths]
