"""A South Atlantic stock as `catchatage` would have it in full, for timing. It is not scored.

It has the full assessment's fleets, samples, blocks of selectivity and starting F.
"""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from track.analyst import edited_example, put_in_facts
from track.case import Case
from track.south_atlantic import ages_sampled, removals

Curve = dict[str, Any]  # as written in YAML


def write_stock(case: Case, folder: Path) -> None:
    """Into the working directory, from the stock's own folder."""
    life = pd.read_csv(folder / "life_history.csv", index_col="key")["value"]
    weights = pd.read_csv(folder / "at_age.csv")["landed_weight_kg"].tolist()
    curves, caught = pd.read_csv(folder / "selectivity.csv"), removals(folder)
    fleets: dict[str, Any] = {}
    for name, years in caught.groupby("fleet")["year"]:
        (_, first), *later = _blocks(curves, name, years).items()
        fleets[name] = {"selectivity": first, "selectivity_blocks": dict(later)}
        if _is_discards(name):
            fleets[name] |= {"retains": False, "release_mortality": 1}
    with edited_example("catchatage") as groups:
        put_in_facts(groups, case, "catchatage")
        data = groups["data"]
        for name, years in case.indices.groupby("index")["year"]:
            data["series"][name]["selectivity"] = _selectivity(curves, name, years)
        data |= _removals_by_fleet(caught, case.years)
        data["compositions"] = _compositions(folder, case.ages, fleets, data["series"])
        groups["stock"]["catch_weight_at_age"] = {"values": weights}
        groups["priors"]["initial_f"] = float(life["initial_F"])
        groups["setup"]["model"]["fleets"] = fleets


def _is_discards(fleet: str) -> bool:
    return fleet.endswith(".D")


def _removals_by_fleet(removals: pd.DataFrame, years: range) -> dict[str, str | None]:
    """Each in the unit in which it was recorded."""
    discarded, counted = removals["fleet"].map(_is_discards), removals["fish"].notna()
    files: dict[str, str | None] = {}
    for key, rows, column in (
        ("catch", ~counted, "catch"),
        ("landed_numbers", counted & ~discarded, "fish"),
        ("discards", discarded, "fish"),
    ):
        files[key] = f"{key}.csv" if rows.any() else None
        table = removals[rows].pivot_table(column, "year", "fleet", "sum").reindex(years).fillna(0.0)
        table.stack().rename("discards" if key == "discards" else "catch").to_csv(f"{key}.csv")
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
