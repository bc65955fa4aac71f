"""A table for each projected scenario."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sedar.report.tables.advice import units_note
from sedar.report.tables.table import Column, Panel, Row, Table, decimals_of, rounded, text, value
from sedar.results.result import Result
from sedar.standards.formatting import chance, interval, within_sentence

_CHANCES = {"p_overfished": "Overfished", "p_rebuilt": "Rebuilt"}


def projections(result: Result) -> Iterator[Table]:
    symbol, last_year = result.worded("SSB"), result.config.stock.last_year
    centre = "medians" if result.has_spread else "at the mode"
    headings = {
        "recruits": "Recruits",
        "f": "F",
        "f_ratio": "F / MFMT",
        "ssb": symbol,
        "msst_ratio": f"{symbol} / MSST",
        "harvest": "Yield",
        "catch": f"× {last_year}",
        "discards": "Discards",
    }
    for (scenario, label), own in result.tables.projections.groupby(["scenario", "label"], sort=False):
        frame = _by_year(own, list(headings))
        if result.status.overfished is None:
            frame[list(_CHANCES)] = np.nan
        frame = frame.dropna(axis=1, how="all")
        columns = [text("year", "Year", "label")]
        for name in (name for name in headings if name in frame):
            columns.append(rounded(name, headings[name], decimals_of(frame[name])))
            if name == "ssb" and "ssb_lower" in frame:
                columns.append(Column("95% interval", _ssb_interval))
        columns += [value(name, word, chance, "Chance") for name, word in _CHANCES.items() if name in frame]
        note = units_note(result, list(frame))
        if "catch" in frame:
            note += f" “{headings['catch']}” is the yield over that of {last_year}."
        if "discards" in frame:
            note += " Discards are dead ones, with bycatch, in the unit of yield."
        if scenario == "abc" and result.has_spread:
            note += " These catches are fixed today, with no later assessment to correct them."
        caption = f"Projection: {within_sentence(label)}. Values are {centre}."
        yield Table(f"projection_{scenario}", "6.8", caption, frame, [Panel(columns)], note)


def _ssb_interval(row: Row) -> str:
    return interval({"lower": row["ssb_lower"], "upper": row["ssb_upper"]})


def _by_year(scenario: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    by = {name: rows.set_index("year") for name, rows in scenario.groupby("name")}
    frame = pd.DataFrame({name: by[name]["median"] for name in names if name in by})
    return frame.assign(
        ssb_lower=by["ssb"]["lower"],
        ssb_upper=by["ssb"]["upper"],
        p_overfished=1 - by["msst_ratio"]["p_above_1"],
        p_rebuilt=by["ssb_ratio"]["p_above_1"],
    ).reset_index()
