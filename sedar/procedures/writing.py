"""The folder and the forms that `interim` and `evaluate` write."""

import json
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import Any

from sedar.config.schema import Config
from sedar.report.document import Content, write_document
from sedar.report.figures import draw
from sedar.report.figures.style import Plot
from sedar.report.pdf import printer
from sedar.report.tables.table import Table
from sedar.results import seal
from sedar.results.exports import write_csv
from sedar.results.folder import Destination, scratch_beside
from sedar.results.result import FORMAT
from sedar.runtime.progress import Progress
from sedar.version import __version__


def destination_of(config: Config, command: str) -> Destination:
    name = f"reports/{Path(config.stock_id).name}-{command}-{datetime.now():%Y%m%d-%H%M%S}"
    return Destination(config.model_copy(update={"out": config.out or name}), chosen=bool(config.out))


def write_folder(
    destination: Destination,
    config: Config,
    template: str,
    values: dict[str, Any],
    tables: Sequence[Table],
    plots: Iterator[Plot],
    summary: dict[str, Any],
    write_more: Callable[[Path], object],
    progress: Progress,
) -> Path:
    simulated = config.data.simulated
    notice = None
    with scratch_beside(destination.path) as scratch:
        with progress.stage("report", "Writing the report"), printer(config.report.format == "pdf") as pdf:
            if config.report.format != "none":
                figures = draw(plots, simulated)
                today = date.today()
                values = values | {
                    "stock": config.stock.name,
                    "simulated": simulated,
                    "date": f"{today:%B} {today.day}, {today.year}",
                    "version": __version__,
                    "tables": {table.key: table.shown() for table in tables},
                    "figures": {key: drawing.shown() for key, drawing in figures.items()},
                }
                title = f"{config.stock.name} · {template}{' · simulated data' * simulated}"
                notice = write_document(
                    Content("report", title, values, tables, figures.values(), template), scratch, pdf
                )
            (scratch / "tables").mkdir()
            for table in tables:
                write_csv(table.frame, scratch / "tables" / f"{table.number}.csv")
            head = {
                "format": FORMAT,
                "version": __version__,
                "stock": config.stock_id,
                "simulated": simulated,
            }
            text = json.dumps(seal.finite(head | summary), indent=2, ensure_ascii=False, allow_nan=False)
            (scratch / "summary.json").write_text(text + "\n", encoding="utf-8")
            write_more(scratch)
        folder = destination.adopt(scratch)
    if notice:
        progress.warn(notice)
    return folder
