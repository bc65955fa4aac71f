"""The files that other programs read: `summary.json`, `comparison.json`, and any table as CSV."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from sedar.results.bridge import MOVED, largest_move
from sedar.results.comparison import Comparison
from sedar.results.result import FORMAT, Result
from sedar.results.seal import finite


def summary(result: Result) -> dict[str, Any]:
    run = result.run
    return {
        "format": FORMAT,
        "version": run.versions["sedar"],
        "stock": result.config.stock_id,
        "model": result.config.model.name,
        "inference": result.config.inference.method,
        "simulated": result.config.data.simulated,
        "estimates": result.estimates[["mode", "median", "lower", "upper"]].to_dict(orient="index"),
        "units": {name: result.unit(name) for name in result.estimates.index},
        "status": run.status.model_dump(),
        "odds": run.odds.model_dump() if run.odds else None,
        "stocks": {name: status.model_dump() for name, status in run.stock_status.items()},
        "advice": run.advice.model_dump() if run.advice else None,
        "pool": run.pool.model_dump() if run.pool else None,
        "ensemble": run.ensemble.model_dump() if run.ensemble else None,
        "convergence": run.convergence.model_dump(),
        "notes": run.notes,
        "timing": run.timing,
    }


def write_pool(comparison: Comparison, folder: Path) -> None:
    if comparison.pool:
        write_json({"format": FORMAT} | comparison.pool.model_dump(), folder / "comparison.json", indent=2)


def write_differences(comparison: Comparison, folder: Path) -> None:
    steps = comparison.steps
    moves = {name: largest_move(name, steps) for name in MOVED}
    values = {
        "format": FORMAT,
        "runs": comparison.table.to_dict(orient="records"),
        "differences": [own._asdict() for own in comparison.differences or []],
        "steps": [{"label": step.label} | step.model_dump() for step in steps],
        "moved_most": {name: move[0].label for name, move in moves.items() if move},
    }
    write_json(values, folder / "comparison.json", indent=2)


def write_json(values: Any, path: Path, indent: int | None = None) -> None:
    path.write_text(
        json.dumps(finite(values), indent=indent, ensure_ascii=False, allow_nan=False) + "\n",
        encoding="utf-8",
    )


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def as_text(cell: Any) -> Any:
        return (
            f"'{cell}"
            if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r"))
            else cell
        )

    safe = table.copy()
    for column in safe.columns:
        if not pd.api.types.is_numeric_dtype(safe[column]):
            safe[column] = safe[column].map(as_text)
    safe.rename(columns=as_text).to_csv(path, index=False, lineterminator="\n")
