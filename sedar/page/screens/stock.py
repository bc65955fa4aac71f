"""The stock: its life history, the council's rules and its model. And the screen from which a run starts."""

from contextlib import suppress
from functools import partial
from typing import Any

from starlette.responses import Response

from sedar.commands.check import check
from sedar.config import resources
from sedar.config.files import read_yaml
from sedar.config.origins import dotted
from sedar.config.rule import Rule
from sedar.drafts import sheets, starting
from sedar.drafts.curves import life_curves
from sedar.drafts.draft import Draft
from sedar.drafts.listing import list_runs
from sedar.drafts.tables import read_tables
from sedar.errors import SedarError
from sedar.inputs.questions import Question
from sedar.page import faults
from sedar.page.forms import WORDS, Field, change_of, form_of, text_of
from sedar.page.plots import Line, Panel, Picture, Plot
from sedar.page.screens.editing import draft_as_seen, draft_of, forms_of, marked_forms, saved, screen
from sedar.page.visit import Visit
from sedar.pipeline.interim_inputs import of_stock
from sedar.rules.records import supported_rules

_SECTIONS = {
    "about": "name scientific_name region first_year last_year fished_before",
    "life": "max_age m_estimator M first_age last_age growth weight maturity",
    "rules": "management.msy_proxy management.msst management.p_star management.t_max management.f_years "
    "management.structural_error projection.first_year projection.advice_years projection.interim_catch",
    "other_rules": "management projection",
}


def show(visit: Visit) -> Response:
    draft = draft_of(visit)
    forms = marked_forms(draft)
    readiness = _readiness(visit, draft, forms)
    stock = forms["stock"]
    stock.take("default_model")
    # Few need these, so they are folded away.
    stock.children += stock.take("growth.richards", "weight.unusual")
    forms["model"].take("name", "title", "generic_priors")
    lacks_years = any(draft.values["stock"].get(key) is None for key in ("first_year", "last_year"))
    return screen(
        visit,
        "stock",
        draft,
        sections={name: stock.take(*keys.split()) for name, keys in _SECTIONS.items()},
        forms=forms,
        curves=_curves(visit, draft),
        years=read_tables(draft).years if lacks_years else None,
        **readiness,
    )


def show_start(visit: Visit) -> Response:
    draft = draft_of(visit)
    rules = dict.fromkeys(resources.choices("rule"), "")
    with suppress(SedarError):
        rules = supported_rules(*of_stock(draft.overrides))
    return screen(
        visit,
        "start",
        draft,
        runs=[run for run in list_runs() if run.stock == draft.stock],
        rules=dict(sorted(rules.items(), key=lambda rule: bool(rule[1]))),
        rule_titles=rule_titles(),
        rule_form=rule_form(),
        unused=[sheet.file.partition("/")[2] for sheet in sheets.unused(draft)],
        **_readiness(visit, draft, marked_forms(draft)),
    )


def rule_titles() -> dict[str, str]:
    files = {name: resources.config_file(f"rule/{name}") for name in resources.choices("rule")}
    return {name: str(read_yaml(file).get("title") or name) for name, file in files.items() if file}


def rule_form() -> Field:
    form = form_of(Rule, ("rule",), None, is_required=False)
    form.take("name", "function", "title", "source", "own")
    return form


def _readiness(visit: Visit, draft: Draft, forms: dict[str, Field]) -> dict[str, Any]:
    """What `check` says. It is left for the second request, unless the forms already show a fault."""
    fields = faults.by_name(*forms.values())
    labels = {own.key: faults.whole_label(own, fields) for own in fields.values()}
    wanted = [
        (own, labels[own.key]) for own in fields.values() if own.key[1:] and (own.is_needed or own.problem)
    ]
    values: dict[str, Any] = {"wanted": wanted, "checked": None, "refusal": "", "has_question": False}
    values["in_labels"] = partial(faults.in_labels, fields=fields)
    values["replaced"] = [
        (labels[key], fields[dotted(key)].text or "nothing", text_of(value))
        for key, value in draft.replaced().items()
        if key in labels
    ]
    values["is_pending"] = not (wanted or visit.waits)
    if visit.waits and not wanted:
        try:
            values["checked"] = found = check(overrides=draft.overrides)
            faults.place(found.models[found.model].refusal, *forms.values())
        except SedarError as error:
            values |= {"refusal": str(error), "has_question": isinstance(error, Question)}
            faults.place(str(error), *forms.values())
    order = list(WORDS["models"])
    names = sorted(resources.choices("model"), key=lambda name: [*order, name].index(name))
    values["models"] = {
        name: (WORDS["models"].get(name, ""), starting.has_set_up(draft, name)) for name in names
    }
    return values


def _curves(visit: Visit, draft: Draft) -> Picture | None:
    if not (curves := life_curves(draft)):
        return None
    drawn = [
        ("Length at mid-year", curves.length_unit, curves.length),
        ("Weight at mid-year", "kg", curves.kilograms),
        ("Maturity", "Share mature", curves.maturity),
        ("Natural mortality", "Per year", curves.mortality),
    ]
    panels = [
        Panel("lines", title, "Age", unit, [Line("", list(curves.ages), values)])
        for title, unit, values in drawn
        if values
    ]
    alt = f"By age: {', '.join(panel.title.lower() for panel in panels)}."
    return visit.site.plots.offer(
        Plot(panels, 2, 4.2, 1.8, draft.values["data"].get("simulated") is True), alt
    )


def change(visit: Visit) -> Response:
    draft = draft_as_seen(visit)
    changes = dict([change_of(list(forms_of(draft).values()), visit.form)])
    return _save(visit, draft, changes)


def take_years(visit: Visit) -> Response:
    draft = draft_as_seen(visit)
    if not (years := read_tables(draft).years):
        raise SedarError("No table has been read yet. Add the data first.")
    return _save(visit, draft, {("stock", "first_year"): years[0], ("stock", "last_year"): years[-1]})


def choose_model(visit: Visit) -> Response:
    draft = draft_as_seen(visit)
    if (model := visit["model"]) not in resources.choices("model"):
        raise SedarError(f"There is no model '{model}'.")
    changes = {("stock", "default_model"): model}
    draft.change(changes)
    files = starting.set_up(draft, model) if visit["set_up"] else []
    words = (
        f"Wrote {' and '.join(f'conf/{file.parent.name}/{file.name}' for file in files)}. " if files else ""
    )
    return saved(visit, draft_of(visit), dict(changes), f"{words}Saved as")


def _save(visit: Visit, draft: Draft, changes: dict[Any, Any]) -> Response:
    files = draft.change(changes)
    return saved(visit, draft, changes, f"Saved in {' and '.join(files) or 'no file'}, as")
