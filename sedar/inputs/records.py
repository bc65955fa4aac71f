"""Reads a file of trips or survey stations, and has it standardised as an index."""

from typing import TYPE_CHECKING, Any

from sedar.config.data import Standardisation
from sedar.errors import SedarError, suggest
from sedar.inputs.cells import Column
from sedar.inputs.files import InputFile
from sedar.inputs.headers import plain
from sedar.inputs.numbers import MISSING
from sedar.inputs.table import Reading, Table, read_table

if TYPE_CHECKING:
    from sedar.indices.standardised import Standardised

# Sensitivity runs ask for the same index again.
_DONE: dict[tuple[Any, ...], tuple["Standardised", list[Reading]]] = {}


def standardised(
    file: InputFile,
    how: Standardisation,
    label: str,
    decimal: str | None,
    columns: dict[str, dict[str, str]] | None = None,
    readings: list[Reading] | None = None,
) -> "Standardised":
    """What each column was taken for is added to `readings`."""
    from sedar.indices import standardise

    key = (file.key, file.name, file.sha256, how.model_dump_json(), label, decimal, repr(columns))
    if key not in _DONE:
        notes: list[str] = []
        table = read_table(file, decimal, notes, columns=columns)
        records = _records(table, how, file.key)
        try:
            found = standardise(records, how, label)
        except SedarError as error:
            raise SedarError(f"{file.name}: {error}") from None
        notes[:0] = [f"{file.name}: {note}." for note in found.notes]
        _DONE[key] = found._replace(notes=notes), list(table.readings(file.key))
    if readings is not None:
        readings += _DONE[key][1]
    return _DONE[key][0]


def _records(table: Table, how: Standardisation, key: str) -> Any:
    """A data frame with the columns year, response and effort, and the others as `:name`."""
    import pandas as pd

    used: dict[str, Column] = {}

    def column(name: str) -> Column:
        found = [each for each in table.columns if plain(each.heading) == plain(name)]
        if len(found) != 1:
            headings = [each.heading for each in table.columns]
            raise table.error(
                f"{key.removesuffix('.file')} needs one column '{name}'. {suggest(name, headings)}"
            )
        return used.setdefault(name, found[0])

    def parsed(own: Column, read: Any) -> list[Any]:
        """Each distinct cell is read once, in the first row that has it."""
        values: dict[str, Any] = {}
        for row, cell in zip(table.rows, own.cells, strict=True):
            if cell not in values:
                values[cell] = read(row)
        return [values[cell] for cell in own.cells]

    def amounts(name: str) -> Any:
        return pd.Series(parsed(own := column(name), lambda row: row.amount(own, coded=True)), dtype=float)

    def levels(name: str) -> Any:
        """Each as it is first spelled."""
        if name in how.bins:
            edges = [-1, *sorted(set(how.bins[name])), float("inf")]
            return pd.cut(amounts(name), edges, right=False).astype(object)
        spellings: dict[str, str | None] = dict.fromkeys(MISSING)
        return [spellings.setdefault(cell.casefold(), cell) for cell in column(name).cells]

    named = {"fishing_power": [how.gear], "stratified": [how.stratum, how.primary_unit]}.get(how.method, [])
    columns = {"year": parsed(table.years, lambda row: row.year), "response": amounts(how.response)}
    columns["effort"] = amounts(how.effort) if how.effort else 1.0
    columns |= {f":{name}": levels(name) for name in (*how.factors, *named) if plain(name) != "year"}
    records = pd.DataFrame(columns | {f":{name}": amounts(name).fillna(0) > 0 for name in how.species})
    usable = records.notna().all(axis=1) & (records["effort"] > 0)
    if not usable.all():
        first = table.rows[usable.argmin()].line
        table.note(
            f"{(~usable).sum():,} records with a blank or no effort, the first in row {first}, are not used"
        )
    years = records["year"][usable].tolist()
    roles = {how.response: "response", how.effort: "effort"} | dict.fromkeys(how.species, "species")
    for name, own in used.items():
        total = float(records[roles[name]][usable].sum()) if name in (how.response, how.effort) else None
        table.record(own, roles.get(name, "factor"), years, total=total)
    table.leave_all_but(*used.values())  # The config names each column that has a part.
    return records[usable]
