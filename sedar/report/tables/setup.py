"""Tables of what went into the model."""

from collections.abc import Callable, Iterator
from functools import partial

import pandas as pd

from sedar.inputs.spans import year_ranges
from sedar.report.tables.table import Column, Panel, Row, Table, estimate_columns, rounded, text, value
from sedar.results.result import Result, select
from sedar.standards.formatting import FIXED, NONE, fixed, number, stated


def life_history(result: Result) -> Iterator[Table]:
    if result.facts.no_life_history:
        return
    stock = result.config.stock.aged()
    growth, weight, mortality, maturity = stock.growth, stock.weight, stock.natural_mortality, stock.maturity
    first, last = mortality.ages or (stock.first_age, stock.last_age)
    shape = {
        "constant": "the same at all ages",
        "lorenzen": (
            f"the mean over ages {first}–{last} of a curve in weight to the power "
            f"{stated(mortality.exponent)}"
        ),
        "table": f"the mean over ages {first}–{last} of supplied values",
    }[mortality.form]
    matures = {
        "knife_edge": f"All fish from age {stated(maturity.age)}",
        "table": "Supplied for each age",
        "dome": f"Highest at age {stated(maturity.peak_age)}",
        "double_normal": f"Highest at age {stated(maturity.peak)}",
    }.get(maturity.form, f"Half of fish at age {stated(maturity.age_at_50_percent)}")
    rows = {
        "Ages": f"{stock.first_age}–{stock.last_age}, the last including all older fish",
        "Growth": (
            f"Asymptotic length {stated(growth.linf)} {growth.length_unit}, K {stated(growth.k)} per year, "
            f"t0 {stated(growth.t0)} years"
        ),
        "Weight": (
            f"{stated(weight.coefficient)} × length^{stated(weight.exponent)}, in {weight.unit} and "
            f"{growth.length_unit}: {number(weight.kilograms(growth.linf))} kg at the asymptotic length"
        ),
        "Natural mortality": f"{number(stock.M)} per year, {shape}"
        + (
            f"; from a maximum age of {stated(stock.max_age)} ({stock.m_source})"
            if stock.m_is_from_max_age
            else ""
        ),
        "Maturity": matures,
        "Fecundity": "Supplied for each age" if stock.fecundity else "In proportion to weight at spawning",
        "Spawning": f"{fixed(12 * stock.spawning_time, 1)} months into the year",
    }
    rows |= result.facts.life_history
    frame = pd.DataFrame([row for row in rows.items() if row[1]], columns=["trait", "stated_value"])
    columns = [text("trait", "Trait", "label"), text("stated_value", "Stated value")]
    yield Table(
        "life_history", "2", "Life history as stated, before any of it is estimated.", frame, [Panel(columns)]
    )


def series(result: Result) -> Iterator[Table]:
    if not result.indices:
        return
    observed = result.tables.fits.dropna(subset="observed")
    rows = []
    for name, described in result.config.data.series.items():
        years = select(observed, series=name)["year"]
        measure = f"{described.units}{', relative to unfished' if described.relative_to_unfished else ''}"
        rows.append(
            {
                "series": described.label or name,
                "description": described.description or NONE,
                "years": "not used"
                if years.empty
                else "–".join(map(str, sorted({years.min(), years.max()}))),
                "points": len(years),
                "measures": measure,
                "selectivity": described.selectivity.form.replace("_", " ")
                if described.selectivity
                else NONE,
            }
        )
    columns = [
        text("series", "Series", "label"),
        text("description", "Description"),
        text("years", "Years", "nowrap"),
        rounded("points", "Points", 0),
    ] + (
        [text("measures", "Measures"), text("selectivity", "Selectivity", "nowrap")]
        if len(result.tables.selectivity)
        else []
    )
    yield Table(
        "series",
        "4",
        "Series of abundance, and which of them the model fits.",
        pd.DataFrame(rows),
        [Panel(columns)],
    )


def _prior(row: Row) -> str:
    family = row["family"].replace("_", "-")
    numbers = [] if family.endswith(("uniform", "half-normal")) else [number(row["centre"])]
    if row["spread"]:
        numbers.append(row["spread"])
    pair = (
        f"; correlation {stated(row['correlation'])} with {row['correlated_with']}"
        if row["correlated_with"]
        else ""
    )
    return (f"{family} ({', '.join(numbers)})" if numbers else family) + pair


def _bounds(row: Row) -> str:
    low, high = (stated(float(f"{row[end]:.4g}")) for end in ("lower_bound", "upper_bound"))
    if NONE in (low, high):
        return "none" if low == high else f"< {high}" if low == NONE else f"> {low}"
    return f"{low} to {high}" if row["lower_bound"] < 0 else f"{low}–{high}"


def _named(row: Row) -> str:
    """Short names are symbols of the equations, and the label needs them beside it."""
    return (
        f"{row['label']}, {row['name']}"
        if row["name"].count("_") == 0 or row["bound"] or row["not_updated"]
        else row["label"]
    )


def _of_parameter(cell: Callable[[Row], str], row: Row) -> str:
    """A date takes no thousands separator, and a parameter that is held on its bound is not fixed."""
    if cell(row) == FIXED:
        return "on bound"
    return cell(row).replace(",", "") if row["label"].startswith("Year of") else cell(row)


def priors(result: Result) -> Iterator[Table]:
    parameters = result.tables.parameters
    free = parameters[parameters["family"] != "fixed"]
    kept = [
        "name",
        "label",
        "family",
        "centre",
        "spread",
        "lower_bound",
        "upper_bound",
        "correlated_with",
        "correlation",
    ]
    frame = free[free["year"].isna()][[*kept, "mode", "median", "lower", "upper", "bound", "not_updated"]]
    annual = free[free["year"].notna()].groupby("label", sort=False)["year"]
    deviations = [
        f"{label.lower() if label[1].islower() else label}, {year_ranges(years.astype(int))}"
        for label, years in annual
    ]
    columns = [
        Column(
            "Parameter",
            lambda row: (
                _named(row) + ("\xa0†" if row["bound"] else "") + ("\xa0‡" if row["not_updated"] else "")
            ),
            style="label",
        ),
        Column("Prior", _prior, style="text"),
        Column("Bounds", _bounds),
        *estimate_columns(result),
    ]
    note = (
        "The first number of a prior is its mean, or the median of a lognormal, before the bounds cut it off."
    )
    if frame["bound"].any():
        note += " † On a bound at the mode."
    if frame["not_updated"].any():
        note += " ‡ Hardly changed by the data."
    if deviations:
        note += f" Also estimated, one for each year: {'; '.join(deviations)}."
    columns[2:] = [column._replace(cell=partial(_of_parameter, column.cell)) for column in columns[2:]]
    yield Table("priors", "6.3", "Estimated parameters, with their priors.", frame, [Panel(columns)], note)


def fixed_values(result: Result) -> Iterator[Table]:
    frame = select(result.tables.parameters, family="fixed")[["name", "label", "centre"]].rename(
        columns={"centre": "value"}
    )
    if len(frame):
        columns = [
            text("label", "Parameter", "label"),
            text("name", "Key", "code"),
            value("value", "Value", stated),
        ]
        yield Table(
            "fixed",
            "6.3",
            "Fixed parameters. Their uncertainty is in none of the intervals.",
            frame,
            [Panel(columns)],
        )


def inputs(result: Result) -> Iterator[Table]:
    frame = pd.DataFrame(
        [(record.stored, record.sha256) for record in result.run.inputs], columns=["file", "sha256"]
    ).drop_duplicates()
    columns = [text("file", "Copy in the run folder", "code"), text("sha256", "SHA-256", "code")]
    yield Table("inputs", "A", "Input files.", frame, [Panel(columns)])
