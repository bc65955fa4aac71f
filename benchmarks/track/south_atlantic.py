"""Eight US South Atlantic stocks, with the answers of their full assessments (NOAA's bamExtras)."""

from pathlib import Path
from typing import Any

import pandas as pd

from track.case import Case, last_samples

TONNES_IN_KLB = 0.45359237


def cases(folder: Path) -> list[Case]:
    return [_case(folder / row["stock"], row) for _, row in pd.read_csv(folder / "summary.csv").iterrows()]


def removals(folder: Path) -> pd.DataFrame:
    """Year, fleet, catch in t, and any fish counted. Dead discards are fleets named NAME.D."""
    table = pd.read_csv(folder / "catch.csv")
    if (folder / "discards.csv").exists():
        discards = pd.read_csv(folder / "discards.csv")
        table = pd.concat([table, discards.assign(fleet=discards["fleet"] + ".D")])
    return table.assign(
        catch=TONNES_IN_KLB * table["value_klb"],
        fish=1000 * table["value"].where(table["unit"] == "1000 fish"),
    )[["year", "fleet", "catch", "fish"]]


def releases(folder: Path) -> pd.DataFrame:
    """Year, fleet, the fish released, their mean weight in kg, and the share of them that die."""
    if not (folder / "discards.csv").exists():
        return pd.DataFrame()
    life = pd.read_csv(folder / "life_history.csv", index_col="key")["value"]
    dead = pd.read_csv(folder / "discards.csv").query("value > 0")
    # Black sea bass's commercial discards are of lines and pots together, and take the lines' mortality.
    keys = "release_mortality_" + dead["fleet"].replace({"cGN": "cHL"})
    mortality = keys.map(life[~life.index.duplicated()]).astype(float)
    return dead[["year", "fleet"]].assign(
        released=1000 * dead["value"] / mortality,
        weight=TONNES_IN_KLB * dead["value_klb"] / dead["value"],
        mortality=mortality,
    )


def changes_sex(life: pd.Series) -> bool:
    return life["sexual_system"] == "protogynous"


def ages_sampled(folder: Path) -> pd.DataFrame:
    """Series, year, age and count, of the samples that the full assessment fitted."""
    samples = pd.read_csv(folder / "age_comp.csv").query("fitted_in_bam == 1")
    samples["count"] = samples["proportion"] * samples["n_effective"]
    return samples[["series", "year", "age", "count"]]


def _case(folder: Path, summary: pd.Series) -> Case:
    life = pd.read_csv(folder / "life_history.csv", index_col="key")["value"]
    years = range(int(life["first_year"]), int(life["last_year"]) + 1)
    indices = pd.read_csv(folder / "indices.csv")
    is_survey = indices["index"].str.startswith("s")
    fleets, samples = removals(folder), ages_sampled(folder)
    return Case(
        name=folder.name,
        region="US South Atlantic",
        years=years,
        ages=range(int(life["first_age"]), int(life["last_age"]) + 1),
        adult_m=float(life["M_constant"]),
        life_history=_life_history(life, pd.read_csv(folder / "at_age.csv")),
        # The full assessments took a fleet's missing years as years without fishing.
        catch=fleets.groupby("year")["catch"].sum().reindex(years, fill_value=0.0),
        indices=indices.assign(kind=is_survey.map({True: "survey", False: "fishery"})),
        samples=last_samples(samples[samples["series"].isin(fleets["fleet"])], "age"),
        management={
            "msy_proxy": "msy" if summary["msy_proxy"] == "msy" else float(summary["msy_proxy"]),
            "msst": float(summary["msst_fraction"]),
            "f_years": 3,
        },
        releases=releases(folder) if changes_sex(life) else pd.DataFrame(),
        answer={"msst_ratio": float(summary["msst_ratio"]), "f_ratio": float(summary["f_ratio"])},
    )


def _life_history(life: pd.Series, at_age: pd.DataFrame) -> dict[str, Any]:
    maturity = at_age["maturity_female"].clip(lower=1e-6)  # so that times fecundity it is the stated output
    return _spawners(life, at_age, maturity) | {
        "M": float(at_age["M"].mean()),
        "natural_mortality": {"form": "table", "values": at_age["M"].tolist()},
        "growth": {key: float(life[key]) for key in ("linf", "k", "t0")} | {"length_unit": "mm"},
        "weight": {key: float(life[f"weight_{key}"]) for key in ("coefficient", "exponent")} | {"unit": "kg"},
        "maturity": {"form": "table", "values": maturity.tolist()},
        "spawning_time": float(life["spawning_time"]),
    }


def _spawners(life: pd.Series, at_age: pd.DataFrame, maturity: pd.Series) -> dict[str, Any]:
    """The SSB is the weight of both sexes, or is the output of each mature female or, with no sexes, fish."""
    eggs = at_age["reproductive_output"] / maturity
    if not changes_sex(life):
        return {"fecundity": {"values": eggs.tolist()}}
    female = at_age["prop_female"].clip(lower=1e-6)
    sexes = {"females_at_age": {"form": "table", "values": female.tolist()}}
    if "both sexes" in life["ssb_basis"]:
        return {"sexes": sexes | {"spawners": "both"}}
    return {"sexes": sexes | {"spawners": "females"}, "fecundity": {"values": (eggs / female).tolist()}}
