"""Findings on how well the model fits and forecasts each series."""

from collections.abc import Iterator

import pandas as pd

from sedar.report.findings.check import Check, some_of
from sedar.results.result import Result
from sedar.standards.formatting import counted, fixed, listing, probability
from sedar.standards.thresholds import FEWEST_POINTS, LARGE_RMSE, RARE


def _statistic(result: Result, column: str) -> pd.Series:
    """By series label, where there is one."""
    table = result.tables.series_checks
    return table.set_index(table["series"].map(result.run.labels))[column].dropna()


def _testable(result: Result) -> bool:
    """A fit can meet a few points whatever the stock is doing."""
    return bool((result.tables.series_checks["points"] >= FEWEST_POINTS).any())


def residuals(result: Result) -> Iterator[Check]:
    rmse = _statistic(result, "rmse")
    if poor := [f"{name} ({fixed(value, 2)})" for name, value in rmse.items() if value > LARGE_RMSE]:
        yield Check(
            "Residuals",
            "caution",
            f"The model misses {some_of(poor)} by more than the stated errors allow, so the intervals are "
            "too narrow. The figures are root mean squares of standardised residuals, and should be near 1.",
            f"the model fits {counted(len(poor), 'series')} poorly",
        )
    elif _testable(result):
        text = (
            f"No series' standardised residuals have a root mean square above {fixed(rmse.max(), 2)}; "
            f"{LARGE_RMSE} would be a poor fit."
        )
        yield Check("Residuals", "pass", text)
    else:
        yield Check("Residuals", "not tested", f"No series has {FEWEST_POINTS} or more residuals to test.")


def runs(result: Result) -> Iterator[Check]:
    p = _statistic(result, "runs_p")
    if failed := list(p.index[p < RARE]):
        text = (
            f"The residuals of {some_of(failed)} stay on one side for years at a time (runs test, p < "
            f"{RARE}), so the model misses a trend."
        )
        yield Check("Runs", "caution", text, f"residuals show trends in {counted(len(failed), 'series')}")
    elif len(p):
        text = f"The signs of the residuals pass the runs test; the smallest p is {probability(p.min())}."
        yield Check("Runs", "pass", text)
    else:
        text = "Every series is too short, or is met too closely, to show a trend."
        yield Check("Runs", "not tested", text)


def predictive(result: Result) -> Iterator[Check]:
    p = _statistic(result, "predictive_p")
    wider, narrower = list(p.index[p < RARE / 2]), list(p.index[p > 1 - RARE / 2])
    parts = [
        f"{side} than {some_of(names)}" for side, names in (("less", wider), ("more", narrower)) if names
    ]
    if parts:
        text = f"Data simulated from the posterior would scatter {', and '.join(parts)}."
        brief = f"the predictive check fails for {counted(len(wider + narrower), 'series')}"
        yield Check("Predictive check", "caution", text, brief)
    elif len(p) and _testable(result):
        text = "Data simulated from the posterior would scatter about as much as each real series."
        yield Check("Predictive check", "pass", text)
    else:
        needed = "more observations" if result.sampled else "a sampled posterior"
        yield Check("Predictive check", "not tested", f"It needs {needed}.")


def hindcast(result: Result) -> Iterator[Check]:
    mase = _statistic(result, "mase")
    if failed := [f"{name} ({fixed(value, 2)})" for name, value in mase.items() if value >= 1]:
        text = (
            f"The model forecasts {some_of(failed)} no better than repeating the last value does. The "
            "figures are MASE, and should be under 1."
        )
        brief = f"the model forecasts {counted(len(failed), 'series')} poorly"
        yield Check("Hindcast", "caution", text, brief)
    elif len(mase) and result.run.foresight:
        text = f"The forecasts are not blind, as later years shaped {listing(result.run.foresight)}."
        yield Check("Hindcast", "not tested", text)
    elif len(mase):
        text = (
            "The model forecasts each index better than repeating its last value does: MASE is at most "
            f"{fixed(mase.max(), 2)}."
        )
        yield Check("Hindcast", "pass", text)
    else:
        yield Check("Hindcast", "not tested", "No retrospective fit had an observation to forecast.")
