"""`results.csv`: one long table, with the columns and labels of NOAA's R package stockplotr.

Its functions choose rows by matching a pattern in `label`, then by `era`, and then take the first
`module_name` that is left. So the order of the modules matters, and so do the words within each label.
"""

import math
from collections.abc import Iterator

import pandas as pd

from sedar.inputs.removals import Fate
from sedar.results.result import Result, select

_COLUMNS = ["label", "year", "age", "fleet", "area", "estimate", "uncertainty", "uncertainty_label"]
_ADDED = ["era", "module_name", "unit"]
_EMPTY = ["sex", "growth_pattern", "season", "month", "subseason", "time", "length_bins"]  # that it looks for
_LABELS = {
    "f": "fishing_mortality",
    "ssb": "spawning_biomass",
    "recruits": "recruitment",
    "numbers": "abundance",
    "total_biomass": "biomass",
}
_PROJECTED = {"harvest": "catch", "ssb": "spawning_biomass", "f": "fishing_mortality"}
_AT_MSY = {"ssb_ref": "spawning_biomass_msy", "mfmt": "fishing_mortality_msy"}  # or at its proxy
_SCENARIO = "mfmt"  # it has room for one


def long_table(result: Result) -> pd.DataFrame:
    """Medians with their standard deviations, and observations with their CVs."""
    modules = {
        "DERIVED_QUANTITIES": _derived(result),
        "TIME_SERIES": _time_series(result),
        "PARAMETERS": _parameters(result),
        "PARTS": _parts(result),
        "FITS": _fits(_meaningful_fits(result), "indices"),
        "INDEX": _indices(result),
        "CATCH": _landings(result),
        "SPAWN_RECRUIT": _stock_and_recruits(result),
    }
    columns = [*_COLUMNS, *_ADDED, *_EMPTY]
    records = [
        record
        for module, parts in modules.items()
        for part in parts
        for record in part.assign(module_name=module).reindex(columns=columns).to_dict(orient="records")
    ]
    table = pd.DataFrame(records, columns=columns).astype({"year": "Int64", "age": "Int64"})
    eras = (table["year"] > result.config.stock.last_year).map({False: "time", True: "fore"})
    return table.assign(era=eras)


def _medians(table: pd.DataFrame, **columns: object) -> pd.DataFrame:
    return table.assign(estimate=table["median"], uncertainty=table["sd"], uncertainty_label="sd", **columns)


def _named(result: Result, table: pd.DataFrame, labels: dict[str, str]) -> pd.DataFrame:
    names = list(table["name"])
    return _medians(table, label=[labels.get(n, n) for n in names], unit=list(map(result.unit, names)))


def _derived(result: Result) -> Iterator[pd.DataFrame]:
    rates = select(result.tables.benchmarks, name="f")
    estimates = result.tables.estimates
    yield _named(result, estimates, {})
    yield _named(result, estimates[estimates["name"].isin(list(_AT_MSY))], _AT_MSY)
    yield _medians(rates, label="benchmark_" + rates["benchmark"])


def _time_series(result: Result) -> Iterator[pd.DataFrame]:
    tables = result.tables
    yield _named(
        result, tables.trajectories[tables.trajectories["name"] != "recruitment_deviations"], _LABELS
    )
    yield _medians(_relative_ssb(result), label="spawning_biomass_ratio")
    if len(tables.numbers_at_age):
        yield _named(result, tables.numbers_at_age, {"numbers": "abundance_at_age"})
    if result.status.overfished is not None:
        future = select(tables.projections, scenario=_SCENARIO)
        yield _named(result, future[future["name"].isin(list(_PROJECTED))], _PROJECTED)


def _relative_ssb(result: Result) -> pd.DataFrame:
    """Each year's SSB over SSB at MSY or its proxy, draw by draw. As in the status, it is 0 if that is 0."""
    posterior = result.draws["posterior"]
    ratio = (posterior["ssb"] / posterior["ssb_ref"]).where(posterior["ssb_ref"] > 0, 0.0)
    draws = pd.DataFrame(ratio.stack(sample=("chain", "draw")).transpose("sample", "year").to_numpy())
    ssb = result.trajectory("ssb")["mode"]
    reference = result.estimates.at["ssb_ref", "mode"]
    at_mode = ssb / reference if reference > 0 else 0.0 * ssb
    return pd.DataFrame(
        {
            "year": ssb.index,
            "median": (draws.median() if result.sampled else at_mode).to_numpy(),
            "sd": draws.std().to_numpy() if result.has_spread else math.nan,
        }
    )


def _parameters(result: Result) -> Iterator[pd.DataFrame]:
    tables = result.tables
    free = tables.parameters[tables.parameters["family"] != "fixed"]
    yield _medians(free, label="parameter_" + free["name"])
    yield _named(result, select(tables.trajectories, name="recruitment_deviations"), {})
    yield _named(result, tables.at_age, {})
    yield _medians(tables.selectivity, label="selectivity", fleet=tables.selectivity["name"])


def _parts(result: Result) -> Iterator[pd.DataFrame]:
    tables = result.tables
    yield _medians(tables.fleet_f, label="fleet_fishing_mortality", fleet=tables.fleet_f["name"])
    for table in (tables.stock_estimates, tables.stock_trajectories):
        yield _medians(table, label="stock_" + table["name"].astype(str), area=table["stock"])


def _meaningful_fits(result: Result) -> pd.DataFrame:
    """A mean that depends on which fish were sampled has no fit in a year with no sample."""
    fits = result.tables.fits
    return fits[fits["observed"].notna() | ~fits["series"].isin(result.facts.conditional_series)]


def _fits(fits: pd.DataFrame, kind: str) -> Iterator[pd.DataFrame]:
    yield _medians(fits, label=f"{kind}_predicted", fleet=fits["series"])
    seen = fits.dropna(subset="observed")
    yield seen.assign(
        label=f"{kind}_observed",
        fleet=seen["series"],
        estimate=seen["observed"],
        uncertainty=seen["cv"],
        uncertainty_label="cv",
    )


def _indices(result: Result) -> Iterator[pd.DataFrame]:
    """Only the series of abundance, over the years that each spans."""
    for name in result.indices:
        fits = select(result.tables.fits, series=name)
        years = fits.dropna(subset="observed")["year"]
        yield from _fits(fits[fits["year"].between(years.min(), years.max())], "index")


def _landings(result: Result) -> Iterator[pd.DataFrame]:
    """In weight or in numbers, as each was recorded. A year with only dead discards has landings of 0."""
    removals = result.removals
    is_landed = removals["fate"] == Fate.LANDED
    has_landings = is_landed.groupby([removals["fleet"], removals["year"]]).transform("any").astype(bool)
    yield removals.assign(
        label="landings_observed",
        # The second release stored dead discards within the landings, and in a column beside them.
        estimate=removals["amount"].where(is_landed, 0.0) - removals.get("dead_releases", 0.0),
        uncertainty=removals["cv"].where(removals["cv"] > 0),
        uncertainty_label="cv",
    )[is_landed | ((removals["fate"] == Fate.DEAD) & ~has_landings)]


def _stock_and_recruits(result: Result) -> Iterator[pd.DataFrame]:
    """By the year of spawning. It joins the two on every other column, so they have no errors or units."""
    recruits, ssb = (result.trajectory(name)["median"] for name in ("recruits", "ssb"))
    recruits.index = recruits.index - result.recruitment_lag
    years = ssb.index.intersection(recruits.index)
    for label, values in (("parent_spawning_biomass", ssb), ("predicted_recruitment", recruits)):
        yield pd.DataFrame({"label": label, "year": years, "estimate": values[years].to_numpy()})
