"""What if: a run's advice under other rules. The question is in the address, as overrides."""

import re
from itertools import count
from typing import Any

from starlette.responses import Response

from sedar.config.management import AS_ASSESSED, Management, Projection
from sedar.drafts import questions
from sedar.drafts.yaml_edits import put
from sedar.errors import SedarError
from sedar.inputs.headers import plain
from sedar.page import faults
from sedar.page.forms import Field, change_of, form_of
from sedar.page.screens.jobs import begin
from sedar.page.screens.run import result_of
from sedar.page.screens.side_by_side import Answer, headlines, picture, rows_of
from sedar.page.visit import Visit
from sedar.page.work import Command
from sedar.report import catches, findings
from sedar.results.result import Result

_NOW = "This question"
_MOST_INTERIM_YEARS = 15


def _asked(visit: Visit) -> list[str]:
    return visit.request.query_params.getlist("set")


def _forms(result: Result, rules: dict[str, Any]) -> tuple[Field, Field]:
    """With a place for each fleet's rules, and for the catch of each year before the advice."""
    fleets = [own["name"] for own in result.run.facts.get("fleets", []) if isinstance(own, dict)]
    values = rules["projection"] | {
        "fleets": dict.fromkeys(fleets) | (rules["projection"].get("fleets") or {})
    }
    projection = form_of(Projection, ("stock", "projection"), values)
    (interim,) = (own for own in projection.children if own.key[-1] == "interim_catch")
    stated = interim.value or {}
    last_year, first = result.config.stock.last_year, values.get("first_year")
    years = range(last_year + 1, first if isinstance(first, int) else 0)[:_MOST_INTERIM_YEARS]
    unit = result.config.data.mass_unit
    interim.kind = "group"
    interim.hint = "A blank year takes the usual assumption."
    interim.children = [
        Field((*interim.key, year), "any", stated.get(year), f"{year} ({unit})")
        for year in sorted({*map(str, years), *stated})
    ]
    management = form_of(Management, ("stock", "management"), rules["management"])
    for own in management.walk():
        if own.key[2:3] == ("sectors",) and own.key[4:] == ("fleets",) and fleets[1:]:
            own.kind = "ticks"
            own.choices = {name: name for name in [*fleets, *(own.value or [])]}
            own.hint = ""
    for own in projection.children:
        if own.key[-1] == "first_year":
            own.default = str(last_year + 1)
            own.hint = "With a later year, you can give the catches until then."
    return management, projection


def show(visit: Visit) -> Response:
    run = visit.run()
    result = result_of(visit, run)
    if not result.status.allows_advice:
        raise SedarError(f"{run.folder} has no verdict, and so no advice: {result.status.why_not}.")
    stock = result.config.stock
    asked = _asked(visit)
    management, projection = _forms(result, questions.rules_under(stock, asked))
    kept = questions.kept_alternatives(run.folder)
    named: dict[str, list[str]] = {AS_ASSESSED: []} | _alternatives(result, kept)
    if asked not in named.values():
        named[_NOW] = asked
    answers = [_answer(visit, run.folder, name, overrides) for name, overrides in named.items()]
    now = next(answer for answer in answers if answer.overrides == asked)
    faults.place(now.problem, management, projection)
    lacks_values = any(own.is_needed for form in (management, projection) for own in form.walk())
    is_pending = any(not (answer.advice or answer.problem) for answer in answers)
    worked = [] if is_pending else [answer for answer in answers if answer.advice]
    projection.take("alternatives")
    fleets = projection.take("fleets")[0]
    for fleet in fleets.children:
        fleet.is_entry = False
    in_place_of_p_star = [key for key in ("abc_buffer", "abc_f_fraction") if getattr(stock.management, key)]
    first = [
        *management.take("p_star", *in_place_of_p_star),
        *projection.take("first_year", "interim_catch", "recruitment.years"),
    ]
    projection.take("recruitment")
    return visit.screen(
        "what_if",
        run=run,
        result=result,
        verdicts=findings.verdicts(result),
        standing=findings.standing(result),
        asked=asked,
        first=[own for own in first if own.kind != "group" or own.children],
        sectors=management.take("sectors")[0],
        fleets=fleets,
        rest=[management, projection],
        is_pending=is_pending,
        answers=answers,
        now=now,
        lacks_values=lacks_values,
        is_kept=now.name != _NOW,
        kept=kept,
        headlines=headlines(now, answers[0], result) if worked and now.advice else [],
        rows=rows_of(worked, result),
        worked=worked,
        picture=worked and picture(visit.site.plots, worked, result),
        interim=now.advice and catches.interim_in_words(now.advice, result.config),
        words=_advise(run.folder, asked).words,
    )


def _alternatives(result: Result, kept: dict[str, list[str]]) -> dict[str, list[str]]:
    """The run's own, and then those kept here, with whole keys."""
    return {
        name: [re.sub("^(?=management|projection)", "stock.", text) for text in overrides]
        for name, overrides in (result.config.stock.projection.alternatives | kept).items()
    }


def _answer(visit: Visit, run: str, name: str, overrides: list[str]) -> Answer:
    meetings = visit.site.meetings
    try:
        return Answer(name, overrides, (meetings.ask if visit.waits else meetings.known)(run, overrides))
    except SedarError as error:
        return Answer(name, overrides, None, str(error))


def change(visit: Visit) -> Response:
    run = visit.run()
    result = result_of(visit, run)
    rules = questions.rules_under(result.config.stock, _asked(visit))
    key, value = change_of(_forms(result, rules), visit.form)
    put(rules, key[1:], value)
    sectors = rules["management"].get("sectors") or {}
    if key[2] == "sectors" and key[-1] == "share" and len(sectors) == 2 and isinstance(value, int | float):
        (other,) = sectors.keys() - {key[3]}
        sectors[other]["share"] = round(1 - value, 10)  # so that one slider divides the catch
    return visit.go("what-if", run.folder, set=questions.overrides_for(result.config.stock, rules))


def keep(visit: Visit) -> Response:
    run = visit.run()
    asked = _asked(visit)
    if visit["remove"]:
        questions.keep_alternative(run.folder, visit["remove"], None)
    else:
        if visit["name"] in (_NOW, *result_of(visit, run).config.stock.projection.alternatives):
            raise SedarError("Give this alternative a name that no other has.")
        visit.site.meetings.ask(run.folder, asked)  # refuses what has no answer
        questions.keep_alternative(run.folder, visit["name"], asked)
    return visit.go("what-if", run.folder, set=asked)


def _advise(run: str, overrides: list[str], *more: str) -> Command:
    return Command("advise", (run,), (*overrides, "report=pdf", *more))


def save(visit: Visit) -> Response:
    """One alternative as a run or, with no name, the run's own advice with all that were kept beside it."""
    run = visit.run()
    kept = questions.kept_alternatives(run.folder)
    named = _alternatives(result_of(visit, run), kept) | {_NOW: _asked(visit)}
    if name := visit["name"]:
        if name not in named:
            raise SedarError("This alternative is no longer there. Reload the page.")
        overrides = named[name]
    else:
        overrides = [f"stock.projection.alternatives={questions.written(kept)}"]
    ending = "what-if" if name == _NOW else plain(name)[:40] or "alternatives"
    start = f"reports/{run.folder.rpartition('/')[2]}-{ending}"
    places = (f"{start}-{number}" if number > 1 else start for number in count(1))
    taken = {word for job in visit.site.jobs.active() for word in job.command.overrides}
    out = next(own for own in places if not (visit.site.folder / own).exists() and f"out={own}" not in taken)
    command = _advise(run.folder, overrides, f"out={out}")
    return begin(visit, f"Advice: {name or 'the alternatives side by side'}", command, "what-if", run.folder)
