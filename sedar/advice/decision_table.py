"""The risks, year by year, of taking other constant catches or fishing at other constant rates."""

from typing import NamedTuple

import pandas as pd

from sedar.advice.fishery import ManagedFishery
from sedar.advice.forecast import Fishing, Forecast
from sedar.standards.advice import Advice


class Option(NamedTuple):
    """A row of the decision table."""

    fishing: Fishing  # in every year
    label: str = ""


def decision_table(fishery: ManagedFishery, forecast: Forecast, advice: Advice) -> pd.DataFrame:
    """It covers the years of advice and, for a stock that must rebuild, goes on to the target year."""
    last_year = advice.year + fishery.stock.projection.advice_years - 1
    if advice.rebuilding and advice.rebuild_year:
        last_year = max(last_year, advice.rebuild_year)
    years = range(advice.year, last_year + 1)
    per_unit = fishery.stated(1.0).tonnes if fishery.has_scale else 1.0
    mfmt = forecast.median(forecast.criteria.mfmt)
    options = stated_options(fishery) or usual_options(advice.ofl, advice.constant_abc, mfmt, per_unit)
    rows = []
    for fishing, label in options:
        _, future = forecast.through([fishing] * len(years))
        option = {"of": fishing.of, "amount": fishing.amount, "label": label}
        for year, fished in zip(years, future, strict=True):
            rows.append(option | {"year": year} | forecast.risks(fished))
    return pd.DataFrame(rows)


def stated_options(fishery: ManagedFishery) -> list[Option]:
    projection = fishery.stock.projection
    catches = [
        Option(Fishing("catch", fishery.in_advice_unit(catch, "stock.projection.decision_catches")))
        for catch in sorted(set(projection.decision_catches))
    ]
    return catches + [Option(Fishing("f", f)) for f in sorted(set(projection.decision_f))]


def usual_options(
    ofl: float | None, constant_abc: float | None, mfmt: float, per_unit: float
) -> list[Option]:
    """Catches around the first OFL or, without one, F around MFMT. `per_unit` is the catch file's unit.

    >>> [(option.fishing.amount, option.label) for option in usual_options(101, 88.8, 0.2, 1)][3:6]
    [(76.0, ''), (88.8, 'constant ABC'), (100.0, '')]
    """

    def round_numbers(centre: float) -> set[float]:
        return {float(f"{share * centre:.2g}") for share in (0, 0.25, 0.5, 0.75, 1, 1.25, 1.5)}

    if not ofl:
        return [Option(Fishing("f", f)) for f in sorted(round_numbers(mfmt))]
    labels = {catch * per_unit: "" for catch in round_numbers(ofl / per_unit)}
    if constant_abc is not None:
        labels[constant_abc] = "constant ABC"
    return [Option(Fishing("catch", catch), label) for catch, label in sorted(labels.items())]
