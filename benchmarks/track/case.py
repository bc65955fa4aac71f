"""A stock to be scored: what a data-poor analyst would have, and the answer."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

VALIDATION = Path(__file__).parents[3] / "shared/validation"  # third-party data, which are not distributed
SIMULATED = "Simulated"  # the region of such stocks
SAMPLED_YEARS = 5
MOST_FISH = 50  # in a year's sample


@dataclass(frozen=True)
class Case:
    name: str
    region: str
    years: range
    ages: range
    adult_m: float
    life_history: dict[str, Any]  # keys of the stock's file
    catch: pd.Series  # all removals in tonnes, by year
    indices: pd.DataFrame  # index, year, value, cv, units, and kind: survey or fishery
    samples: pd.DataFrame  # of the fishery: year, age or length, and count
    management: dict[str, Any]  # msy_proxy, msst and f_years, as the full assessment had them
    answer: dict[str, float] = field(default_factory=dict)  # msst_ratio and f_ratio
    f_is_proportional: bool = True  # if not, the answer's f_ratio shows only which side of 1 F is on
    usual_f_ratio: float | None = None  # F over its limit, with each year weighted by its catch
    msy: float | None = None  # in tonnes. These two are the full assessment's, and no run is given them
    releases: pd.DataFrame = field(default_factory=pd.DataFrame)  # any whose dead are part of the catch
    traits: str = ""  # the assumptions that a simulated stock breaks

    def has_ratio(self, name: str) -> bool:
        return name != "f_ratio" or self.f_is_proportional


def last_samples(counts: pd.DataFrame, by: str) -> pd.DataFrame:
    """The fleets' samples together, for the last five years that have any, as at most 50 fish a year."""
    counts = counts.groupby(["year", by], as_index=False)["count"].sum()
    fish = counts.groupby("year")["count"].transform("sum")
    counts = counts.assign(count=counts["count"] * (MOST_FISH / fish).clip(upper=1))[fish > 0]
    return counts[counts["year"].isin(sorted(set(counts["year"]))[-SAMPLED_YEARS:])]
