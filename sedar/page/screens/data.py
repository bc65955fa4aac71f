"""Data: a stock's files, what the reader took each column for, and the series plotted."""

import json
import re
from functools import partial
from typing import Any

from starlette.responses import Response

from sedar.config.origins import dotted
from sedar.drafts import series, sheets
from sedar.drafts.draft import Draft
from sedar.drafts.tables import ReadTable, read_tables
from sedar.drafts.yaml_edits import at
from sedar.errors import SedarError
from sedar.inputs.questions import blank_in
from sedar.inputs.table import IGNORED
from sedar.page import faults, menus
from sedar.page.forms import Field
from sedar.page.plots import Plot
from sedar.page.screens.data_panels import panels_of
from sedar.page.screens.editing import draft_as_seen, draft_of, marked_forms, saved, screen
from sedar.page.visit import Visit

_MOST_ROWS = 100
_MOST_PANELS = 24


def show(visit: Visit) -> Response:
    draft = draft_of(visit)
    found = read_tables(draft)
    forms = marked_forms(draft)
    form = forms["data"]
    faults.place(found.problem, form)
    in_labels = partial(faults.in_labels, fields=faults.by_name(*forms.values()))
    labels = {child.key[-1]: child.label for child in form.children}
    unit = form.take("catch_unit")[0]
    if found.lacks_unit:
        unit.is_needed, unit.problem = True, ""
    tables = sorted(found.tables, key=lambda table: (table.name != "catch", table.name != "indices"))
    cards = [_card(visit, draft, table, form, labels, found.lacks_unit) for table in tables]
    kept = sheets.sheets_of(draft)
    for card in cards:
        card["later_copy"] = sheets.later_copy(card["table"], kept, tables)
    names = sorted(sheets.uses(), key=lambda name: name not in ("catch", "indices", "compositions"))
    in_use = {table.key[1]: table.file for table in tables if len(table.key) == 2}
    return screen(
        visit,
        "data",
        draft,
        cards=cards,
        sheets=[(sheet, [card["title"] for card in cards if sheet.holds(card["table"])]) for sheet in kept],
        uses={
            name: labels[name] + (", in place of the present table" if name in in_use else "")
            for name in sorted(names, key=lambda name: name != "catch")
            if name != sheets.MORE_INDICES or "indices" in in_use
        },
        problem=found.problem,
        in_labels=in_labels,
        lacks_unit=found.lacks_unit,
        unit=unit,
        about=form.take("source", "simulated", "decimal"),
        rest=form,
    )


def _card(
    visit: Visit, draft: Draft, table: ReadTable, form: Field, labels: dict[Any, str], lacks_unit: bool
) -> dict[str, Any]:
    title = labels.get(table.key[1], str(table.key[1])) + (f": {table.key[2]}" if table.key[3:] else "")
    hides_unit = lacks_unit and table.key[1] in ("catch", "releases", "discards")
    states_unit = any(reading.unit for reading in table.readings if reading.total is not None)
    # Without a unit, what the reader converted is in a unit that nobody chose.
    shows_amounts = table.is_read and not (hides_unit and states_unit)
    panels = panels_of(draft, table, hides_unit) if shows_amounts and table.points else []
    plot = Plot(
        panels[:_MOST_PANELS],
        2,
        6.4,
        2.3 if len(panels) == 1 else 1.6,
        draft.values["data"].get("simulated") is True,
    )
    records = table.layout.records if table.layout else []
    faulty = [int(line) for line in re.findall(r", (?:row|column) (\d+):", table.problem)]
    entries = _entries(draft, table, form)
    is_indices = table.name == "indices" and table.layout is not None
    return {
        "table": table,
        "key": dotted(table.key),
        "title": title,
        "menus": menus.menus_of(draft, table),
        "rows": [row for place, row in enumerate(records) if place < _MOST_ROWS or row[0] in faulty],
        "faulty": faulty,
        "questions": menus.questions_of(table, with_outcomes=not hides_unit),
        "picture": panels and visit.site.plots.offer(plot, f"{title}, by year."),
        "readings": [
            own
            for own in table.readings
            if shows_amounts and (own.name or own.total is not None or own.unit) and own.taken_for != IGNORED
        ],
        "hides_unit": hides_unit,
        "is_switched_off": bool(entries) and all(at(own.value, ("use",)) is False for own, _ in entries),
        "entries": entries,
        "has_no_series": is_indices and not entries,
        "new_series": _undescribed(draft, table) if is_indices else [],
    }


def _undescribed(draft: Draft, table: ReadTable) -> list[str]:
    labels = series.labelled_series(table.layout) if table.layout and not table.is_read else []
    return [label for label in labels if not series.is_described(label, draft)]


def _entries(draft: Draft, table: ReadTable, form: Field) -> list[tuple[Field, list[Field]]]:
    """The series or the sample that the table holds, each with the fields that everyone should see."""
    if table.name == "indices":
        entries = form.take(*(f"series.{name}" for name in sheets.of_main_table(draft)))
    else:
        entries = form.take(dotted(table.key[1:-1])) if table.key[2:] and table.key[-1] == "file" else []
    return [
        (own, own.take("label", "kind", "units", "use", "of", "classes", "mortality"))
        for own in entries
        if own.children
    ]


def add_files(visit: Visit) -> Response:
    draft = draft_as_seen(visit)
    if not visit.uploads:
        raise SedarError("Choose a file to add.")
    changes = sheets.add_files(draft, [(upload.name, upload.content) for upload in visit.uploads])
    words = f"Kept in data/{draft.stock}. " + (
        "By its names and headings," if changes else "Say what it holds."
    )
    return saved(visit, draft, changes, words)


def use(visit: Visit) -> Response:
    draft = draft_as_seen(visit)
    return saved(visit, draft, sheets.use(draft, visit["file"], visit["use"]))


def _table(visit: Visit, draft: Draft) -> ReadTable:
    for table in read_tables(draft).tables:
        if dotted(table.key) == visit["table"]:
            return table
    raise SedarError("This table is no longer in use. Reload the page.")


def stop_using(visit: Visit) -> Response:
    draft = draft_as_seen(visit)
    return saved(visit, draft, sheets.stop_using(draft, _table(visit, draft).key))


def use_later_copy(visit: Visit) -> Response:
    """Only the file changes, so what was said of the table and its columns stays."""
    draft = draft_as_seen(visit)
    table = _table(visit, draft)
    if not (copy := sheets.later_copy(table, sheets.sheets_of(draft), read_tables(draft).tables)):
        raise SedarError("This table has no later copy. Reload the page.")
    return saved(visit, draft, sheets.save(draft, {table.key: copy.file}))


def say_column(visit: Visit) -> Response:
    draft = draft_as_seen(visit)
    table = _table(visit, draft)
    if not (table.layout and visit["position"] in map(str, range(len(table.layout.headings)))):
        raise SedarError("This column is no longer there. Reload the page.")
    position = int(visit["position"])
    if visit["value"] == menus.NEW_INDEX:
        changes = series.column_as_series(draft, table, position)
    else:
        changes = series.say_column(draft, table, position, visit["value"])
    return saved(visit, draft, sheets.save(draft, changes))


def answer(visit: Visit) -> Response:
    draft = draft_as_seen(visit)
    offered = {
        json.dumps(choice): choice for query in _table(visit, draft).queries for choice in query.choices
    }
    if not (choice := offered.get(visit["choice"])):
        raise SedarError("The reader no longer asks this. Reload the page.")
    if blank := blank_in(choice):
        if not visit["blank"]:
            raise SedarError(f"Write your own {blank.lower()} in the box.")
        choice = {key: text.replace(blank, visit["blank"]) for key, text in choice.items()}
    return saved(visit, draft, sheets.save(draft, series.chosen(draft, choice)))


def add_series(visit: Visit) -> Response:
    draft = draft_as_seen(visit)
    return saved(
        visit, draft, sheets.save(draft, series.new_series(_undescribed(draft, _table(visit, draft)), draft))
    )
