"""Tables of a pool of runs."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from sedar.config.schema import Config
from sedar.report.tables import catch_advice
from sedar.report.tables.table import Panel, Table, text, value, verdict_chances
from sedar.results.pool import Pool
from sedar.results.result import Result
from sedar.standards.formatting import NONE


def of_sensitivities(result: Result) -> Iterator[Table]:
    if result.run.pool:
        yield from tables(result.run.pool, result.config, "6.7")


def tables(pool: Pool, config: Config, section: str) -> Iterator[Table]:
    """The weights, then the limits by year and the decision table."""
    if not pool.status.allows_advice:
        return

    def share(weight: float) -> str:
        return f"{weight:.0%}" if weight >= 0.095 else f"{weight:.1%}" if weight else NONE

    whole = {
        "label": "Pooled",
        "weight": 1.0,
        "status_weight": float(not pool.status.assumed),
        "advice_weight": float(bool(pool.advice)),
    }
    whole |= pool.status.model_dump(include={"p_overfished", "p_overfishing"})
    columns = [
        text("label", "Run", "label"),
        value("weight", "Stated", share, "Weight"),
        value("status_weight", "In status", share, "Weight"),
        value("advice_weight", "In advice", share, "Weight"),
        *verdict_chances(),
    ]
    frame = pd.DataFrame([*(run.model_dump() for run in pool.runs), whole])
    note = "Each run is measured against its own limits."
    yield Table("pool", section, "The runs in the pool.", frame, [Panel(columns)], note)
    if pool.advice:
        for table in (
            *catch_advice.by_year(pool.advice, config),
            *catch_advice.decisions(pool.advice, config, pd.DataFrame(pool.decisions)),
        ):
            caption = f"Pooled {table.caption[0].lower()}{table.caption[1:]}"
            yield replace(table, key=f"pool_{table.key}", section=section, caption=caption)
