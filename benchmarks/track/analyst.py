"""Does what an analyst would: runs `init`, and puts a stock's own facts in place of the example's.

Nothing comes from the full assessment but its life history and its rules. No setting depends on the stock.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd
import yaml

import sedar
from track.case import SIMULATED, Case

MODELS = ("production", "ssra")  # the members of the ensemble, for a stock with catch
IN_FULL = "catchatage"  # It is given a South Atlantic stock's fleets and samples.
FIT_SAMPLES = ("ssra",)
LEVELS = ("indices", "samples")
STOCK = "scored"
Groups = dict[str, dict[str, Any]]  # the contents of each YAML file, by its folder


@contextmanager
def edited_example(model: str) -> Iterator[Groups]:
    """Writes `init`'s files into the working directory, and again with whatever the caller changed."""
    written = sedar.init(STOCK, model).files
    paths = {path.parent.name: path for path in written if path.suffix == ".yaml"}
    groups = {group: yaml.safe_load(path.read_text()) or {} for group, path in paths.items()}
    yield groups
    for group, path in paths.items():
        head = "# @package _global_\n" if group == "setup" else ""
        path.write_text(head + yaml.safe_dump(groups[group], sort_keys=False))


def write_stock(case: Case, model: str, level: str) -> None:
    with edited_example(model) as groups:
        put_in_facts(groups, case, model)
        if len(case.samples) and (model in FIT_SAMPLES or (model, level) == ("ensemble", "samples")):
            case.samples.to_csv("samples.csv", index=False)
            groups["data"]["compositions"] = {"samples": "samples.csv"}
            if level == "indices":  # Samples of no weight let both levels share their compiled code.
                groups["setup"]["model"]["most_fish"] = 1e-9


def put_in_facts(groups: Groups, case: Case, model: str) -> None:
    stock, data = groups["stock"], groups["data"]
    del stock["max_age"], stock["m_estimator"]
    stock |= {"first_year": case.years[0], "last_year": case.years[-1], "M": case.adult_m}
    stock["management"] |= case.management
    if model == "production":
        stock["management"]["msy_proxy"] = "msy"
    else:
        stock |= {"first_age": case.ages[0], "last_age": case.ages[-1]} | case.life_history

    landed = case.catch
    if len(case.releases) and model != IN_FULL:
        landed = case.catch.sub(_put_in_releases(data, case.releases), fill_value=0.0)
    landed.rename("catch").rename_axis("year").to_csv("catch.csv")
    case.indices[["index", "year", "value", "cv"]].to_csv("indices.csv", index=False)
    data |= {"simulated": case.region == SIMULATED, "indices": "indices.csv", "catch": "catch.csv"}
    described = case.indices.groupby("index")[["units", "kind"]].first()
    data["series"] = {name: series.dropna().to_dict() for name, series in described.iterrows()}


def _put_in_releases(data: dict[str, Any], releases: pd.DataFrame) -> pd.Series:
    """Gives the tonnes of them that die in each year."""
    releases = releases.assign(fleet=releases["fleet"] + " releases")
    table = releases.rename(columns={"weight": "mean weight (kg)"}).drop(columns="mortality")
    table.to_csv("releases.csv", index=False)
    mortality = releases.groupby("fleet")["mortality"].first().to_dict()
    data["releases"] = {"file": "releases.csv", "mortality": mortality}
    return (releases[["released", "weight", "mortality"]].prod(axis=1) / 1000).groupby(releases["year"]).sum()
