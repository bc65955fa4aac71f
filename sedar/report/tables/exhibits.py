"""Tables that a model or a preparation of data handed over whole."""

from collections.abc import Iterator

import pandas as pd

from sedar.report.tables.table import Column, Panel, Table, rounded, text, value
from sedar.results.result import Result
from sedar.standards.exhibits import Exhibit


def exhibits(result: Result) -> Iterator[Table]:
    for exhibit in result.run.exhibits:
        if not exhibit.panes:
            columns = [_column(exhibit, heading, first=not i) for i, heading in enumerate(exhibit.columns)]
            frame = pd.DataFrame(exhibit.columns)
            key = f"exhibit_{exhibit.key}"
            yield Table(key, exhibit.section, exhibit.caption, frame, [Panel(columns)], exhibit.note)


def _column(exhibit: Exhibit, heading: str, first: bool) -> Column:
    cells = exhibit.columns[heading]
    if first or any(isinstance(cell, str) for cell in cells):
        return text(heading, heading, "label" if first else "text")
    if heading in exhibit.decimals or all(isinstance(cell, int | None) for cell in cells):
        return rounded(heading, heading, exhibit.decimals.get(heading, 0))
    return value(heading, heading)
