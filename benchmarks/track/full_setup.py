"""A South Atlantic stock as `catchatage` would have it in full. It is timed and scored apart from the rest.

It has the full assessment's fleets, samples, blocks of selectivity and starting F. Where a stock's size
limits are known, its fleets release fish as `init` recommends, in place of having fleets of dead discards.
"""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from track.analyst import edited_example, put_in_facts
from track.case import Case
from track.south_atlantic import ages_sampled, removals

Curve = dict[str, Any]  # as written in YAML
_INCH = 25.4  # mm
# The South Atlantic Council's minimum total lengths in inches, for commercial (c) and recreational (r) fleets
_SIZE_LIMITS = {
    "gag": {sector: {1992: 20, 1999: 24} for sector in "cr"},
    "red_porgy": {sector: {1992: 12, 1999: 14} for sector in "cr"},
    "black_sea_bass": {"c": {1984: 8, 1999: 10, 2013: 11}, "r": {1984: 8, 1999: 10, 2007: 12, 2013: 13}},
}


def write_stock(case: Case, folder: Path) -> None:
    """Into the working directory, from the stock's own folder."""
    life = pd.read_csv(folder / "life_history.csv", index_col="key")["value"]
    at_age = pd.read_csv(folder / "at_age.csv")
    curves, caught = pd.read_csv(folder / "selectivity.csv"), removals(folder)
    releasing: dict[str, Any] = {}
    if case.name in _SIZE_LIMITS:
        releasing, released = _releasing_fleets(case, at_age)
        caught = pd.concat([caught[~caught["fleet"].map(_is_discards)], released])
    fleets: dict[str, Any] = {}
    for name, years in caught.groupby("fleet")["year"]:
        if name.removesuffix(".D") in releasing:
            fleets[name.removesuffix(".D")] = releasing[name.removesuffix(".D")]
            continue
        (_, first), *later = _blocks(curves, name, years).items()
        fleets[name] = {"selectivity": first, "selectivity_blocks": dict(later)}
        if _is_discards(name):
            fleets[name] |= {"retains": False, "release_mortality": 1}
    with edited_example("catchatage") as groups:
        put_in_facts(groups, case, "catchatage")
        data = groups["data"]
        for name, years in case.indices.groupby("index")["year"]:
            data["series"][name]["selectivity"] = _selectivity(curves, name, years)
        data |= _removals_by_fleet(caught, case.years, releasing)
        data["compositions"] = _compositions(folder, case.ages, fleets, data["series"])
        groups["stock"]["catch_weight_at_age"] = {"values": at_age["landed_weight_kg"].tolist()}
        groups["stock"]["at_length"] = {"cv": float(at_age["length_cv"].mean())}
        groups["priors"]["initial_f"] = float(life["initial_F"])
        groups["setup"]["model"]["fleets"] = fleets


def _releasing_fleets(case: Case, at_age: pd.DataFrame) -> tuple[dict[str, Any], pd.DataFrame]:
    """Their settings, and their releases as removals. A share of legal fish is estimated under each limit."""
    releases = case.releases.replace({"fleet": {"cGN": "cPT"}})  # Pots take most commercial black sea bass.
    fleets = {}
    for name, own in releases.groupby("fleet"):
        limits = {year: _INCH * inches for year, inches in _SIZE_LIMITS[case.name][name[0]].items()}
        starts = sorted({int(own["year"].min()), *(year for year in limits if year > own["year"].min())})
        first_legal = float(np.interp(min(limits.values()), at_age["length_mm"], at_age["age"]))
        fleets[name] = {
            "selectivity": {"form": "logistic", "age_at_50_percent": first_legal, "slope": 0.5},
            "size_limits": limits,
            "released_share": dict.fromkeys(starts, 0.1),
            "release_mortality": float(own["mortality"].iloc[0]),
        }
    return fleets, releases.assign(fleet=releases["fleet"] + ".D", fish=releases["released"])


def _is_discards(fleet: str) -> bool:
    return fleet.endswith(".D")


def _removals_by_fleet(removals: pd.DataFrame, years: range, releasing: dict[str, Any]) -> dict[str, Any]:
    """Each in the unit in which it was recorded. A fleet's releases are unknown before their record."""
    discarded, counted = removals["fleet"].map(_is_discards), removals["fish"].notna()
    files: dict[str, str | None] = {}
    for key, rows, column in (
        ("catch", ~counted, "catch"),
        ("landed_numbers", counted & ~discarded, "fish"),
        ("discards", discarded, "fish"),
    ):
        files[key] = f"{key}.csv" if rows.any() else None
        table = removals[rows].pivot_table(column, "year", "fleet", "sum").reindex(years)
        table = table.fillna({name: 0.0 for name in table if key != "discards" or not releasing})
        table = table.rename(columns={f"{name}.D": name for name in releasing})
        table.stack().dropna().rename("discards" if key == "discards" else "catch").to_csv(f"{key}.csv")
    return files


def _compositions(
    folder: Path, ages: range, fleets: dict[str, Any], series: dict[str, Any]
) -> dict[str, Any]:
    """Whatever has ages gets a curve to estimate. Ages that are a fleet's and an index's go to the fleet."""
    compositions = {}
    for name, samples in ages_sampled(folder).groupby("series"):
        if (owner := fleets.get(name) or series.get(name)) is None:
            continue
        later = owner.get("selectivity_blocks", {})
        for block in {max((y for y in later if y <= year), default=None) for year in samples["year"]}:
            curves, key = (later, block) if block else (owner, "selectivity")
            curves[key] = _starting_curve(curves[key], ages)
        samples.drop(columns="series").to_csv(file := Path(f"ages_{name}.csv"), index=False)
        compositions[f"ages_{name}"] = {"file": str(file), "of": name, "last_age": int(samples["age"].max())}
        if matrix := _ageing_error(folder / "ageing_error.csv"):
            compositions[f"ages_{name}"]["ageing_error"] = {"matrix": matrix}
    return compositions


def _starting_curve(known: Curve, ages: range) -> Curve:
    """Logistic, or double logistic if the oldest fish are less than half selected."""
    if known["form"] != "table":
        return known
    selected = np.array(ages)[np.array(known["values"]) >= 0.5]
    curve = {"form": "logistic", "age_at_50_percent": float(selected[0]), "slope": 0.5}
    if selected[-1] < ages[-1]:
        curve |= {
            "form": "double_logistic",
            "descending_age": selected[-1].item() + 0.5,
            "descending_slope": 1,
        }
    return curve


def _ageing_error(file: Path) -> list[list[float]] | None:
    if not file.exists():
        return None
    by_true_age = pd.read_csv(file, index_col=0)
    return (by_true_age / by_true_age.sum()).T.to_numpy().tolist()


def _table(values: pd.Series) -> Curve:
    return {"form": "table", "values": (values / values.max()).tolist()}


def _selectivity(curves: pd.DataFrame, name: str, years: pd.Series) -> Curve:
    """That of the block which holds most of the series' years."""
    return _table(max(_spans(curves, name, years), key=lambda span: span[0])[1]["selectivity"])


def _blocks(curves: pd.DataFrame, name: str, years: pd.Series) -> dict[int, Curve]:
    spans = [block for count, block in _spans(curves, name, years) if count]
    return {int(block["first_year"].iloc[0]): _table(block["selectivity"]) for block in spans}


def _spans(curves: pd.DataFrame, name: str, years: pd.Series) -> list[tuple[int, pd.DataFrame]]:
    """Each block of a series, with how many of its years it holds. Some discards share a curve."""
    shared = next(each for each in (name, "D", "rHB.D") if each in set(curves["series"]))
    blocks = [block for _, block in curves[curves["series"] == shared].groupby("first_year")]
    return [(years.between(*block[["first_year", "last_year"]].iloc[0]).sum(), block) for block in blocks]
