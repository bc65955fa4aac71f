"""Robson's fishing power: each gear's effort in units of a standard gear's (SEDAR 6, section 2.3)."""

import numpy as np
import pandas as pd
from scipy.sparse import csgraph

from sedar.config.data import Standardisation
from sedar.errors import SedarError, suggest
from sedar.indices import glm
from sedar.indices.standardised import Standardised
from sedar.standards.exhibits import Exhibit


def standardise(records: pd.DataFrame, how: Standardisation, label: str) -> Standardised:
    """The index is total catch over total standardised effort. Its CV takes the factors as known."""
    gears = calibrate(records, how)
    effort = records["effort"] * records[f":{how.gear}"].map(gears["factor"])
    catch, standard = (values.groupby(records["year"]).sum() for values in (records["response"], effort))
    rate, trips = catch / standard, records.groupby("year").size()
    misses = (records["response"] - effort * records["year"].map(rate)) ** 2
    cv = np.sqrt(misses.groupby(records["year"]).sum() * trips / (trips - 1)) / catch
    index = pd.DataFrame({"value": rate, "cv": cv})
    usable = (rate > 0) & (trips > 1)
    unusable = ", ".join(map(str, index.index[~usable]))
    notes = [f"{unusable} had no catch or one trip, and gives no index"] if unusable else []
    columns = {
        "Gear": gears.index,
        "Blocks": gears["blocks"],
        "Log ratio": gears["log"],
        "Its SE": gears["se"],
        "Factor": gears["factor"],
    }
    exhibits = [
        Exhibit(
            key="gears",
            section="4",
            text=f"Each gear's catch rate is compared with that of {how.standard_gear}, in the blocks of "
            "time and place where two or more gears caught fish",
            caption=f"{label}: fishing power of the gears.",
            columns=columns,
        ),
        Exhibit(
            key="effort",
            section="4",
            text="The factors put all effort in the standard gear's units",
            caption=f"{label}: catch and standardised effort.",
            columns={"Year": catch.index, "Catch": catch, "Effort": standard},
        ),
    ]
    return Standardised.of(
        index[usable], records, label, "the fishing power of its gears (Robson 1966)", exhibits, notes
    )


def calibrate(records: pd.DataFrame, how: Standardisation) -> pd.DataFrame:
    """By gear, from least squares on the log catch rates of blocks. A factor is exp(g - g_standard)."""
    gear, keys = f":{how.gear}", ["year", *(f":{name}" for name in how.factors if f":{name}" in records)]
    names = sorted(set(records[gear]))
    if how.standard_gear not in names:
        raise SedarError(
            f"no record has the standard_gear '{how.standard_gear}'. "
            f"{suggest(how.standard_gear or '', names)}"
        )
    sums = records.groupby([*keys, gear], sort=False)[["response", "effort"]].sum()
    cells = sums.query("response > 0").reset_index()
    cells["block"] = cells.groupby(keys, sort=False).ngroup()
    cells = cells[cells.groupby("block")["block"].transform("size") > 1]
    used = np.array([cells[gear] == name for name in names], float).T
    blocks = glm.design_of([cells["block"]], limited=False) if len(cells) else np.zeros((0, 0))
    met = blocks.T @ used
    groups = dict(zip(names, csgraph.connected_components(met.T @ met)[1], strict=True))
    if apart := [name for name in names if groups[name] != groups[how.standard_gear]]:
        raise SedarError(
            f"no block links the gear '{apart[0]}' to the standard one. Use fewer factors, or merge gears."
        )

    def within(values: np.ndarray) -> np.ndarray:
        """Taking out each block's mean fits its coefficient."""
        return values - blocks @ (blocks.T @ values / blocks.sum(axis=0)[:, None])

    others = np.array(names) != how.standard_gear
    x = within(used[:, others])
    y = within(np.log(cells["response"] / cells["effort"]).to_numpy()[:, None])[:, 0]
    inverse = np.linalg.inv(x.T @ x)
    log, se = np.zeros(len(names)), np.full(len(names), np.nan)
    log[others] = inverse @ x.T @ y
    if (freedom := len(y) - blocks.shape[1] - x.shape[1]) > 0:
        se[others] = np.sqrt(np.diag(inverse) * ((y - x @ log[others]) ** 2).sum() / freedom)
    return pd.DataFrame(
        {"blocks": used.sum(axis=0).astype(int), "log": log, "se": se, "factor": np.exp(log)}, index=names
    )
