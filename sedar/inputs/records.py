"""Reads a file of trips or survey stations, and has it standardised as an index."""

from typing import TYPE_CHECKING, Any

from sedar.config.data import Standardisation
from sedar.errors import SedarError, suggest
from sedar.inputs.files import InputFile
from sedar.inputs.headers import plain
from sedar.inputs.numbers import MISSING
from sedar.inputs.table import Column, Table, read_table

if TYPE_CHECKING:
    from sedar.indices.standardised import Standardised

_DONE: dict[tuple[Any, ...], "Standardised"] = {}  # Sensitivity runs ask for the same index again.


def standardised(file: InputFile, how: Standardisation, label: str, decimal: str | None) -> "Standardised":
    from sedar.indices import standardise

    key = (file.key, file.name, file.sha256, how.model_dump_json(), label, decimal)
    if key not in _DONE:
        notes: list[str] = []
        records = _records(read_table(file, decimal, notes), how, file.key)
        try:
            found = standardise(records, how, label)
        except SedarError as error:
            raise SedarError(f"{file.name}: {error}") from None
        _DONE[key] = found._replace(notes=notes + [f"{file.name}: {note}." for note in found.notes])
    return _DONE[key]


def _records(table: Table, how: Standardisation, key: str) -> Any:
    """A data frame with the columns year, response and effort, and the others as `:name`."""
    import pandas as pd

    def column(name: str) -> Column:
        found = [each for each in table.columns if plain(each.heading) == plain(name)]
        if len(found) != 1:
            headings = [each.heading for each in table.columns]
            raise table.error(
                f"{key.removesuffix('.file')} needs one column '{name}'. {suggest(name, headings)}"
            )
        return found[0]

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
        if name in how.bins:
            return pd.cut(
                amounts(name), [-1, *sorted(set(how.bins[name])), float("inf")], right=False
            ).astype(object)
        own, spelling = column(name), {}  # type: ignore[var-annotated]
        return parsed(
            own,
            lambda row: (
                None
                if (text := row.text(own).casefold()) in MISSING
                else spelling.setdefault(text, row.text(own))
            ),
        )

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
    return records[usable]
