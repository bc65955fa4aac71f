"""Tables 6.9.1 to 6.9.4, laid out as in SEDAR 47, and the comparison with published results."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from sedar.report.tables.advice import estimates_table
from sedar.report.tables.table import (
    Column,
    Panel,
    Printed,
    Table,
    centre,
    decimals_of,
    estimate_columns,
    rounded,
    text,
    value,
)
from sedar.results.result import Result
from sedar.standards.formatting import NONE, counted, fixed, listing, missing, number
from sedar.standards.quantities import QUANTITIES

_QUANTILES = {"lower": "2.5%", "q25": "25%", "median": "50%", "q75": "75%", "upper": "97.5%"}
_PEELED = {
    "numbers": "Numbers",
    "recruits": "Recruits",
    "f": "F",
    "total_biomass": "Total biomass",
    "vulnerable_biomass": "Vulnerable biomass",
    "ssb": "SSB",
}
_LAPLACE = "Nothing was sampled: all but the mode come from the Laplace approximation."


def key_parameters(result: Result) -> Iterator[Table]:
    frame = estimates_table(
        result, list(QUANTITIES), ["mode", "mean", "sd", *_QUANTILES, "mcse", "rhat", "ess_bulk", "ess_tail"]
    )
    frame = frame.rename(columns={"mcse": "time_series_se"})
    effort = result.run.effort
    frame.insert(
        5, "naive_se", frame["sd"] / np.sqrt(effort.chains * effort.draws) if result.sampled else np.nan
    )
    # A quantity that follows from fixed parameters alone has no spread, only rounding error.
    frame.loc[frame["sd"] < 1e-9 * frame["mean"].abs(), ["sd", "naive_se"]] = 0.0
    label = text("label", "Quantity", "label")
    if frame["sd"].isna().all():
        panel = Panel([label, value("mode", "Mode")])
        note = "This fit has no intervals: see section 6.5."
        yield Table("key_parameters", "6.9", "The objective and key quantities.", frame, [panel], note)
        return
    moments = [label, value("mean", "Mean"), value("sd", "SD")]
    has_chains = result.sampled and not result.members
    if has_chains:
        errors = {"naive_se": "Naive", "time_series_se": "Effective" if effort.proposals else "Time-series"}
        moments += [value(*error, partial(number, digits=2), "Standard error") for error in errors.items()]
    if effort.proposals:
        moments.append(rounded("ess_bulk", "ESS", 0))
    elif has_chains:
        moments.append(rounded("rhat", "R-hat", 3))
        moments += [rounded("ess_bulk", "Bulk", 0, "ESS"), rounded("ess_tail", "Tail", 0, "ESS")]

    def quantile(cell: float) -> str:
        return "no limit" if result.sampled and missing(cell) else number(cell)

    quantiles = [label, *(value(*pair, quantile) for pair in _QUANTILES.items())]
    quantiles += [value("mode", "Mode")] if result.has_mode else []
    note = "The naive standard error treats draws as independent; the other allows for their correlation."
    if result.members:
        note = "The draws of all the models are pooled. Section 6.5 has each one's convergence."
    if infinite := int(result.estimates["infinite_draws"].max()):
        note += (
            f" Means and errors of ratios leave out {counted(infinite, 'draw')} with a reference point of 0."
        )
    caption = "The objective and key quantities: (a) means and their errors, (b) quantiles."
    if result.members:
        caption = "Key quantities: (a) means, (b) quantiles."
    panels = [Panel(moments, "(a) Means"), Panel(quantiles, "(b) Quantiles")]
    if result.sampled:
        yield Table("key_parameters", "6.9", caption, frame, panels, note)
        return
    # The stored median then repeats the mode, and so is no quantile of the draws.
    drawn = [column for column in quantiles if column.heading != _QUANTILES["median"]]
    printed = Printed(frame.to_dict("records"), [panels[0], panels[1]._replace(columns=drawn)])
    yield Table("key_parameters", "6.9", caption, frame, panels, _LAPLACE, printed=printed)


def _by_year(result: Result, key: str, names: tuple[str, ...]) -> Iterator[Table]:
    frame = pd.DataFrame({"year": result.config.stock.years})
    names = tuple(name for name in names if len(result.trajectory(name)))
    columns = [text("year", "Year", "label")]
    headings = {"median": centre(result), "mean": "Mean", "lower": "2.5%", "upper": "97.5%"}
    for name in names:
        rows = result.trajectory(name)
        decimals = decimals_of(rows["median"])
        for statistic, heading in headings.items():
            if rows[statistic].notna().any():
                frame[f"{name}_{statistic}"] = rows[statistic].to_numpy()
                columns.append(
                    rounded(f"{name}_{statistic}", heading, decimals, result.label_with_unit(name))
                )
    has_intervals = len(columns) > 3
    subject = " and ".join(map(result.label, names)).capitalize()
    caption = f"{subject} by year{', with 95% intervals' if has_intervals else ''}."
    note = _LAPLACE if has_intervals and not result.sampled else ""
    yield Table(key, "6.9", caption, frame, [Panel(columns)], note)


def mortality_and_numbers(result: Result) -> Iterator[Table]:
    return _by_year(result, "mortality_and_numbers", ("f", "numbers", "total_mortality"))


def biomass(result: Result) -> Iterator[Table]:
    return _by_year(result, "biomass", ("vulnerable_biomass", "ssb"))


def retrospective(result: Result) -> Iterator[Table]:
    errors = result.tables.retrospective_errors
    if errors.empty:
        return
    relative = ((errors["peel"] - errors["full"]) / errors["full"]).where(errors["converged"])
    peels = errors.assign(error=relative).pivot(index="last_year", columns="name", values="error")
    peels.index = [f"Data to {year}" for year in peels.index]
    statistics = {"rho": "Mohn's rho", "e2": "E2", "forecast_rho": "Forecast rho"}
    mohn = result.tables.mohn.set_index("name").T.rename(index=statistics)
    names = [name for name in _PEELED if name in peels]
    frame = pd.concat([peels, mohn.astype(float)])[names].replace([np.inf, -np.inf], np.nan)
    frame = frame.rename_axis("peel").reset_index()
    columns = [text("peel", "Peel", "label")]
    columns += [rounded(name, result.worded(_PEELED[name]), 2) for name in names]
    note = (
        "Each peel shows (peel − full) / full in its last year, both as best fits, and Mohn's rho is the "
        "mean of those. E2, as printed in SEDAR 47, is the sum of (peel − full) / peel."
    )
    if "forecast_rho" in result.tables.mohn:
        note += " Forecast rho is Mohn's rho one year after each peel's data end."
    if result.run.foresight:
        note += f" The peels are not blind: later years shaped {listing(result.run.foresight)}."
    if not errors["converged"].all():
        note += f" {NONE} marks a peel that did not converge."
    yield Table("retrospective", "6.9", "Retrospective errors.", frame, [Panel(columns)], note)


def published(result: Result) -> Iterator[Table]:
    source = result.config.published
    frame = estimates_table(result, list(source.estimates) if source else [])
    if source is None or frame.empty:
        return
    values = [float(source.estimates[name]) * result.published_factor(name) for name in frame["name"]]
    frame.insert(2, "published", values)

    def as_printed(name: str) -> str:
        if (factor := result.published_factor(name)) != 1:
            return number(float(source.estimates[name]) * factor)
        return fixed(float(source.estimates[name]), len(source.estimates[name].partition(".")[2]))

    columns = [
        text("label", "Quantity", "label"),
        Column("Published", lambda row: as_printed(row["name"])),
        *(column._replace(group="This run") for column in estimate_columns(result)),
    ]
    yield Table("published", "6.10", f"This run beside {source.source}.", frame, [Panel(columns)])
