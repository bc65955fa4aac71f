"""Ninety-two stocks assessed by NOAA's science centres, ICES working groups and the ISC."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from track.case import MOST_FISH, Case, last_samples

USUAL_CV = 0.3  # of an index whose source gives none
_OLDEST_MODELLED = 40  # or twice the age at maturity, if that is more
_SMALL_REGIONS = {"US Gulf": "Gulf and billfish", "Pacific HMS": "Gulf and billfish"}


def cases(folder: Path) -> list[Case]:
    return [_case(folder / row["stock"], row) for _, row in pd.read_csv(folder / "summary.csv").iterrows()]


def _case(folder: Path, summary: pd.Series) -> Case:
    life = pd.read_csv(folder / "life_history.csv", index_col="key")["value"]
    years = range(summary["first_year"], summary["last_year"] + 1)
    oldest = max(_OLDEST_MODELLED, 2 * float(life["age_at_maturity"]))
    ages = range(1, int(min(float(life["plus_group"]), oldest)) + 1)
    msst = float(summary["msst_over_bmsy"])
    catch = pd.read_csv(folder / "catch.csv", index_col="year")["catch"].reindex(years)
    f_is_proportional = "not proportional" not in summary["f_ratio_basis"]
    return Case(
        name=folder.name,
        region=_SMALL_REGIONS.get(summary["region"], summary["region"]),
        years=years,
        ages=ages,
        adult_m=float(life["M"]),
        life_history=_life_history(life),
        catch=catch,
        indices=_indices(folder, years),
        samples=_samples(folder, years, ages),
        management={
            "msy_proxy": "msy" if pd.isna(summary["spr_proxy"]) else float(summary["spr_proxy"]),
            "msst": msst,
            "f_years": 1,
        },
        answer={"msst_ratio": summary["b_ratio"] / msst, "f_ratio": summary["f_ratio"]},
        f_is_proportional=f_is_proportional,
        usual_f_ratio=_usual_f_ratio(folder, catch) if f_is_proportional else None,
        msy=None if pd.isna(summary["msy"]) else float(summary["msy"]),
    )


def _usual_f_ratio(folder: Path, catch: pd.Series) -> float:
    ratios = pd.read_csv(folder / "reference.csv", index_col="year")["f_ratio"].loc[lambda own: own > 0]
    return float(np.exp(np.average(np.log(ratios), weights=catch.reindex(ratios.index).fillna(0))))


def _life_history(life: pd.Series) -> dict[str, Any]:
    return {
        "M": float(life["M"]),
        "growth": {key: float(life[key]) for key in ("linf", "k", "t0")} | {"length_unit": "cm"},
        "weight": {key: float(life[f"weight_{key}"]) for key in ("coefficient", "exponent")} | {"unit": "kg"},
        "maturity": {"form": "logistic", "age_at_50_percent": float(life["age_at_maturity"]), "slope": 0.5},
    }


def _indices(folder: Path, years: range) -> pd.DataFrame:
    """The kind is missing where the source does not give it."""
    indices = pd.read_csv(folder / "indices.csv")
    indices = indices[(indices["use"] == 1) & indices["year"].isin(years)]
    return indices.assign(
        cv=indices["cv"].astype(float).fillna(USUAL_CV),
        kind=indices["kind"].map({"survey": "survey", "cpue": "fishery"}),
    )[["index", "year", "value", "cv", "units", "kind"]]


def _samples(folder: Path, years: range, ages: range) -> pd.DataFrame:
    """Ages if the fishery has any, and else lengths."""
    for by in ("age", "length"):
        if not (file := folder / f"{by}s.csv").exists():
            continue
        table = pd.read_csv(file).query("fleet_type == 'fishery' and year in @years")
        if "part" in table:
            table = table[table["part"] != "discarded"]
        shares = table.set_index("year").filter(like=f"{by} ")
        fish = table["sample_size"].to_numpy() if "sample_size" in table else MOST_FISH
        counts = shares.mul(fish, axis=0).rename(columns=lambda heading: float(heading.split()[1]))
        counts = counts.rename_axis(columns=by).stack().rename("count").reset_index()
        if by == "age":
            counts["age"] = counts["age"].clip(ages[0], ages[-1]).astype(int)
        if len(counts):
            return last_samples(counts, by)
    return pd.DataFrame()
