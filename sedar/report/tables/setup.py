"""Tables of what went into the model."""

from collections.abc import Iterator

import pandas as pd

from sedar.inputs.spans import year_ranges
from sedar.report.tables.table import Column, Panel, Row, Table, estimate_columns, rounded, text, value
from sedar.results.result import Result, select
from sedar.standards.formatting import NONE, fixed, interval, is_fixed, missing, number, stated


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
            + (f", and Richards's shape {stated(growth.richards)}" if growth.richards else "")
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
    caption = "Life history as stated, before any of it is estimated."
    yield Table("life_history", "2", caption, frame, [Panel(columns)])


def series(result: Result) -> Iterator[Table]:
    if not result.indices:
        return
    rows = []
    for name, described in result.config.data.series.items():
        years = select(result.observed, series=name)["year"]
        measure = f"{described.units}{', relative to unfished' if described.relative_to_unfished else ''}"
        span = "–".join(map(str, sorted({years.min(), years.max()}))) if len(years) else "not used"
        curve = _selectivity(result, name)
        rows.append(
            (described.label or name, described.description or NONE, span, len(years), measure, curve)
        )
    frame = pd.DataFrame(
        rows, columns=["series", "description", "years", "points", "measures", "selectivity"]
    )
    columns = [
        text("series", "Series", "label"),
        text("description", "Description"),
        text("years", "Years", "nowrap"),
        rounded("points", "Points", 0),
    ]
    if len(result.tables.selectivity):
        columns += [text("measures", "Measures"), text("selectivity", "Selectivity", "nowrap")]
    caption = "Series of abundance, and which of them the model fits."
    yield Table("series", "4", caption, frame, [Panel(columns)])


def _selectivity(result: Result, name: str) -> str:
    """Beside the series' own curve by age, its model's settings may say what it sees."""
    model = result.config.model.model_dump()
    index = model["indices"].get(name, {}) if isinstance(model.get("indices"), dict) else {}
    if index.get("fleet"):
        return f"as {index['fleet']}"
    if index.get("spawners"):
        return "as the SSB"
    curves = []
    if other := index.get("selectivity_as"):
        curves.append(f"as {other}")
    elif by_age := result.config.data.series[name].selectivity:
        curves.append(by_age.form.replace("_", " "))
    elif model.get("unknown_selectivity") == "estimated" and name in result.indices:
        curves.append("logistic, estimated")
    if other := index.get("length_selectivity_as"):
        curves.append(f"as {other} by length")
    elif by_length := index.get("length_selectivity"):
        curves.append(f"{by_length['form'].replace('_', ' ')} by length")
    return "; ".join(curves) or "not stated"


def _prior(row: Row) -> str:
    family = row["family"].replace("_", "-")
    numbers = [] if family.endswith(("uniform", "half-normal")) else [number(row["centre"])]
    if row["spread"]:
        numbers.append(row["spread"])
    words = f"{family} ({', '.join(numbers)})" if numbers else family
    if row["correlated_with"]:
        words += f"; correlation {stated(row['correlation'])} with {row['correlated_with']}"
    return words


def _bounds(row: Row) -> str:
    low, high = (stated(float(f"{row[end]:.4g}")) for end in ("lower_bound", "upper_bound"))
    if missing(row["lower_bound"]):
        return "none" if missing(row["upper_bound"]) else f"< {high}"
    if missing(row["upper_bound"]):
        return f"> {low}"
    return f"{low} to {high}" if row["lower_bound"] < 0 else f"{low}–{high}"


def _named(row: Row) -> str:
    """Short names are symbols of the equations, and the label needs them beside it."""
    shows_name = "_" not in row["name"] or row["bound"] or row["not_updated"]
    words = f"{row['label']}, {row['name']}" if shows_name else row["label"]
    return words + ("\xa0†" if row["bound"] else "") + ("\xa0‡" if row["not_updated"] else "")


def _for_parameters(column: Column, dates: set[str]) -> Column:
    """A date takes no thousands separator, and a parameter that is held on its bound is not fixed."""

    def cell(row: Row) -> str:
        if column.cell is interval and is_fixed(row):
            return "on bound"
        return column.cell(row).replace(",", "") if row["name"] in dates else column.cell(row)

    return column._replace(cell=cell)


def priors(result: Result) -> Iterator[Table]:
    parameters = result.tables.parameters
    free = parameters[parameters["family"] != "fixed"]
    prior = ["family", "centre", "spread", "lower_bound", "upper_bound", "correlated_with", "correlation"]
    estimate = ["mode", "median", "lower", "upper", "bound", "not_updated"]
    frame = free[free["year"].isna()][["name", "label", *prior, *estimate]]
    dates = set(select(free, is_date=True)["name"])
    annual = free[free["year"].notna()].groupby("label", sort=False)["year"]
    deviations = [
        f"{label.lower() if label[1].islower() else label}, {year_ranges(years.astype(int))}"
        for label, years in annual
    ]
    columns = [
        Column("Parameter", _named, style="label"),
        Column("Prior", _prior, style="text"),
        *(
            _for_parameters(column, dates)
            for column in (Column("Bounds", _bounds), *estimate_columns(result))
        ),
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
    yield Table("priors", "6.3", "Estimated parameters, with their priors.", frame, [Panel(columns)], note)


def fixed_values(result: Result) -> Iterator[Table]:
    rows = select(result.tables.parameters, family="fixed")
    frame = rows[["name", "label", "centre"]].rename(columns={"centre": "value"})
    columns = [
        text("label", "Parameter", "label"),
        text("name", "Key", "code"),
        value("value", "Value", stated),
    ]
    caption = "Fixed parameters. Their uncertainty is in none of the intervals."
    if len(frame):
        yield Table("fixed", "6.3", caption, frame, [Panel(columns)])


def inputs(result: Result) -> Iterator[Table]:
    frame = pd.DataFrame(
        [(record.stored, record.sha256) for record in result.run.inputs], columns=["file", "sha256"]
    ).drop_duplicates()
    columns = [text("file", "Copy in the run folder", "code"), text("sha256", "SHA-256", "code")]
    yield Table("inputs", "A", "Input files.", frame, [Panel(columns)])
