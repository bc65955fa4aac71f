"""A run: its verdict, its advice and its files, in the words of its report."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from starlette.responses import FileResponse, Response

from sedar.config import resources
from sedar.drafts.listing import ListedRun, list_runs, listed_run
from sedar.errors import SedarError
from sedar.page.screens.jobs import evaluation_form
from sedar.page.screens.stock import rule_form, rule_titles
from sedar.page.visit import Visit, leads_inward
from sedar.report import catches, findings, odds
from sedar.report.tables.alternatives import alternatives
from sedar.report.tables.catch_advice import in_brief
from sedar.report.tables.ensemble import members
from sedar.results import store
from sedar.results.result import Result
from sedar.runtime.project import within_reach

_FORMS = {
    ".pdf": "The report, as PDF",
    ".docx": "The report, for Word",
    ".xlsx": "Every table, as a workbook",
    ".csv": "Results, as CSV",
    ".json": "A summary, as JSON",
}
_NAMES = ("report", "comparison", "tables", "results", "evaluation", "summary")
# A colleague's run may hold anything, so what the browser shows of it can run no script and fetch nothing.
_INERT = "sandbox; default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'"


def result_of(visit: Visit, run: ListedRun) -> Result:
    folder = visit.site.folder / run.folder
    stamps = [
        file.stat().st_mtime_ns
        for file in sorted(folder.rglob("*.*"))
        if file.suffix in (".json", ".nc", ".yaml") and file.stem != "alternatives"
    ]
    return _loaded(folder, *stamps)


@lru_cache(maxsize=3)
def _loaded(folder: Path, *stamps: int) -> Result:
    return store.load(folder)


def show(visit: Visit) -> Response:
    run = visit.run()
    folder = visit.site.folder / run.folder
    names = [f"{name}{ending}" for ending in _FORMS for name in _NAMES]
    jobs = [job for job in visit.site.jobs.every if job.folder == run.folder]
    values: dict[str, Any] = {
        "run": run,
        "downloads": {name: _FORMS[Path(name).suffix] for name in names if (folder / name).is_file()},
        "html": next(
            (name for name in ("report.html", "comparison.html") if (folder / name).is_file()), None
        ),
        "warnings": jobs[-1].warnings if jobs else [],
        "words": jobs[0].command.words if jobs else [],
    }
    if run.kind != "assessment":
        return visit.screen("document", **values)
    result = result_of(visit, run)
    # The folder that `out` names is now taken.
    words = [word for word in result.run.overrides if not word.startswith("out=")]
    values |= _findings(result) | {"words": words}
    return visit.screen(
        "run",
        **values,
        has_figure=(folder / "figures" / "S.1.svg").is_file(),
        others=[other for other in list_runs() if other.kind == "assessment" and other.folder != run.folder],
        has_stock=run.stock in resources.choices("stock"),
        rules=rule_titles(),
        rule_form=rule_form(),
        evaluation_form=evaluation_form(),
    )


def _findings(result: Result) -> dict[str, Any]:
    advice = result.run.advice if result.status.allows_advice else None
    is_determined = result.status.overfished is not None
    checks = findings.full_checks(result)
    return {
        "result": result,
        "verdicts": findings.verdicts(result),
        "standing": findings.standing(result),
        "record": f"{odds.record_in_words(result)} {odds.error_in_words(result)}" if is_determined else "",
        "members": [table.shown() for table in members(result)][:1] if result.members else [],
        "limits": [table.shown() for table in (*in_brief(result), *alternatives(result))] if advice else [],
        "rule": advice and catches.abc_definition(advice, result.config.stock.management),
        "interim": advice and catches.interim_in_words(advice, result.config),
        "rebuilding": advice and catches.rebuilding_in_words(advice),
        "cautions": [own for own in checks if own.level in ("caution", "fail") and own.kind != "no_verdict"],
        "untested": [own.topic.lower() for own in checks if own.level == "not tested"],
    }


def file(visit: Visit) -> Response:
    """Only the files of runs are served."""
    name = Path(visit["file"])
    path = visit.site.folder / name
    folders = [visit.site.folder / parent for parent in name.parents[:-1]]
    if not (leads_inward(str(name)) and within_reach(path).is_file() and any(map(listed_run, folders))):
        raise SedarError(f"'{name}' is no file of a run in this folder.")
    if path.suffix in (".html", ".svg"):
        return FileResponse(path, headers={"Content-Security-Policy": _INERT})
    return FileResponse(path, filename=f"{path.parent.name}-{path.name}")
