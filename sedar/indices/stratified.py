"""The mean density of a two-stage stratified random survey, and its variance (SEDAR 6, eq. 2.11-2.19)."""

import numpy as np
import pandas as pd

from sedar.config.data import Standardisation
from sedar.errors import SedarError, suggest
from sedar.indices.standardised import Standardised


def standardise(records: pd.DataFrame, how: Standardisation, label: str) -> Standardised:
    index, notes = estimate(records, how)
    if empty := list(index.index[index["value"] == 0]):
        notes.append(f"nothing was seen in {', '.join(map(str, empty))}, which gives no index")
    index = index.drop(empty).assign(cv=lambda own: np.sqrt(own["variance"]) / own["value"])
    return Standardised.of(
        index, records, label, "the estimator for a two-stage stratified random survey", [], notes
    )


def estimate(records: pd.DataFrame, how: Standardisation) -> tuple[pd.DataFrame, list[str]]:
    """The value and variance by year. A year is weighted over the strata that it sampled."""
    keys = ["year", f":{how.stratum}"]
    if unknown := sorted(set(records[keys[1]]) - set(how.stratum_sizes)):
        raise SedarError(
            f"stratum_sizes has no '{unknown[0]}'. Add its number of primary units. "
            f"{suggest(unknown[0], how.stratum_sizes)}"
        )
    density = records["response"] / records["effort"]
    by_unit = density.groupby([records[key] for key in (*keys, f":{how.primary_unit}")])
    units = by_unit.agg(["mean", "var", "size"])
    strata = units.groupby(keys).agg(
        mean=("mean", "mean"),
        between=("mean", "var"),
        within=("var", "mean"),
        n=("size", "size"),
        m=("size", "mean"),
    )
    size = pd.Series([how.stratum_sizes[name] for _, name in strata.index], index=strata.index)
    stations = how.stations_in_unit or np.inf
    for problem, rows in (
        ("has one primary unit, which gives no variance. Merge it with another stratum", strata["n"] < 2),
        ("has more primary units than stratum_sizes gives it. Correct one of them", strata["n"] > size),
        ("has more stations than stations_in_unit. Correct one of them", strata["m"] > stations),
    ):
        if rows.any():
            raise SedarError("in {}, the stratum '{}' {}.".format(*rows.idxmax(), problem))
    sampled = strata["n"] / size
    unseen = 1 - strata["m"] / stations
    within = sampled * unseen * strata["within"].fillna(0) / strata["m"]
    variance = ((1 - sampled) * strata["between"] + within) / strata["n"]
    weight = size / size.groupby("year").transform("sum")
    weighted = pd.DataFrame({"value": weight * strata["mean"], "variance": weight**2 * variance})
    counts = strata.groupby("year").size()
    notes = []
    if partial := ", ".join(map(str, counts.index[counts < len(how.stratum_sizes)])):
        notes.append(f"not every stratum was sampled in {partial}, whose means cover the others only")
    return weighted.groupby("year").sum(), notes
