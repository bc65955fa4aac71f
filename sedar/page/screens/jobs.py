"""Starts the commands that take a while, and shows how each is getting on."""

import shlex

from starlette.responses import RedirectResponse, Response

from sedar.config.rule import Evaluation
from sedar.drafts.questions import written
from sedar.drafts.sheets import keep_file
from sedar.errors import SedarError
from sedar.inputs.files import safe_name
from sedar.page.forms import Field, form_of
from sedar.page.screens.editing import draft_of
from sedar.page.screens.stock import rule_form
from sedar.page.visit import Visit
from sedar.page.work import Command

_QUICK = ("inference=mode", "diagnostics=none")


def evaluation_form() -> Field:
    return form_of(Evaluation, ("evaluation",), None)


def begin(visit: Visit, title: str, command: Command, *back: str) -> Response:
    # A folder whose name starts with a dash or has an equals sign must not pass for an option or an override.
    folders = tuple(f"./{name}" if name[0] == "-" or "/" not in name else name for name in command.folders)
    job = visit.site.jobs.add(title, command._replace(folders=folders), visit.site.link(*back))
    return visit.go("jobs", job.number)


def _overrides(visit: Visit, form: Field | None = None) -> list[str]:
    """Those of the form's filled fields, and then any that were typed."""
    values = {own.name: own.parsed(visit.form.get(own.name, [])) for own in (form.children if form else [])}
    words = shlex.shlex(visit["overrides"], posix=True)
    words.whitespace_split = True
    words.escape = words.commenters = ""
    try:
        typed = list(words)
    except ValueError:
        raise SedarError("A quote is not closed in the other settings. Close it.") from None
    return [*(f"{name}={written(value)}" for name, value in values.items() if value is not None), *typed]


def assess(visit: Visit) -> Response:
    draft = draft_of(visit)
    overrides = (*draft.overrides, *(_QUICK if visit["effort"] == "quick" else ()), *_overrides(visit))
    title = f"{draft.name}, by {draft.model}"
    return begin(visit, title, Command("assess", (), overrides), "stocks", draft.stock, "run")


def interim_of_stock(visit: Visit) -> Response:
    draft = draft_of(visit)
    overrides = (*draft.overrides, f"rule={visit['rule']}", *_overrides(visit, rule_form()))
    title = f"{draft.name}: a catch from an index"
    return begin(visit, title, Command("interim", (), overrides), "stocks", draft.stock, "run")


def interim_of_run(visit: Visit) -> Response:
    run = visit.run()
    overrides = [f"rule={visit['rule']}", *_overrides(visit, rule_form())]
    for upload in visit.uploads:
        if upload.control in ("indices", "catch"):
            kept = keep_file(safe_name(run.stock).strip(".") or "interim", upload.name, upload.content)
            overrides.append(f"data.{upload.control}={kept}")
    command = Command("interim", (run.folder,), tuple(overrides))
    return begin(visit, f"A catch from an index, after {run.folder}", command, "runs", run.folder)


def evaluate(visit: Visit) -> Response:
    run = visit.run()
    command = Command("evaluate", (run.folder,), tuple(_overrides(visit, evaluation_form())))
    return begin(visit, f"Rules in closed loop, on {run.folder}", command, "runs", run.folder)


def render(visit: Visit) -> Response:
    run = visit.run()
    return begin(visit, f"The report of {run.folder}", Command("render", (run.folder,)), "runs", run.folder)


def compare(visit: Visit) -> Response:
    runs = sorted(map(visit.run, visit.form.get("runs", [])), key=lambda run: run.written)
    if len(runs) < 2:
        raise SedarError("Choose two runs or more to compare.")
    command = Command("compare", tuple(run.folder for run in runs), ("--steps",) if visit["steps"] else ())
    return begin(visit, f"A comparison of {len(runs)} runs", command)


def show(visit: Visit) -> Response:
    job = visit.site.jobs[visit["job"]]
    if job.folder and not job.is_active:
        return RedirectResponse(visit.site.link("runs", job.folder), 303)
    return visit.screen("job", job=job)


def stop(visit: Visit) -> Response:
    visit.site.jobs.stop(visit.site.jobs[visit["job"]])
    return visit.go("jobs", visit["job"])


def again(visit: Visit) -> Response:
    job = visit.site.jobs[visit["job"]]
    return visit.go("jobs", visit.site.jobs.add(job.title, job.command, job.back).number)
