"""What the three screens of a stock share: its draft, its forms, and the answer to a change."""

from typing import Any

from starlette.responses import JSONResponse, Response

from sedar.config.data import Data
from sedar.config.origins import Key, dotted
from sedar.config.priors import Prior
from sedar.config.stock import AgedStock, Stock
from sedar.drafts.draft import ChangedOnDisk, Draft
from sedar.drafts.questions import written
from sedar.drafts.yaml_edits import at
from sedar.models import registry
from sedar.page import faults
from sedar.page.forms import Field, form_of
from sedar.page.visit import Done, Visit


def draft_of(visit: Visit) -> Draft:
    return Draft(visit["stock"], visit.request.query_params.get("model"))


def draft_as_seen(visit: Visit) -> Draft:
    """For a change, which must be to the files that the screen showed."""
    draft = draft_of(visit)
    if draft.version != visit["version"]:
        raise ChangedOnDisk
    return draft


def forms_of(draft: Draft) -> dict[str, Field]:
    model = registry.schema_of(str(at(draft.values, ("model", "name"))))
    schemas = {
        "stock": AgedStock if model.has_life_history else Stock,
        "data": Data,
        "model": model,
        "priors": dict[str, Prior],
    }
    return {group: form_of(schema, (group,), draft.values.get(group)) for group, schema in schemas.items()}


def marked_forms(draft: Draft) -> dict[str, Field]:
    forms = forms_of(draft)
    for form in forms.values():
        faults.mark(form)
    return forms


def screen(visit: Visit, template: str, draft: Draft, **values: Any) -> Response:
    asked = visit.request.query_params.get("model")
    return visit.screen(template, draft=draft, asked=asked, done=visit.site.done.get(draft.stock), **values)


def saved(
    visit: Visit, draft: Draft, changes: dict[Key, Any], words: str = "Saved in its files, as"
) -> Response:
    """The screen stays, and says what was written."""
    overrides = [f"{dotted(key)}={written(value)}" for key, value in changes.items()]
    visit.site.done[draft.stock] = Done(f"{words} {'  '.join(overrides)}".strip())
    return JSONResponse({"version": draft.version})
