"""A logistic selectivity with wide priors, for a fishery or an index whose own is not known."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import in_numpy, jnp
from sedar.config.priors import Prior
from sedar.config.stock import AgedStock, Curve
from sedar.models.common.curves import AgeCurve, FisheryPart, set_up_fishery
from sedar.models.common.life import stated_values
from sedar.models.common.options import Block, UnknownSelectivity
from sedar.models.protocol import Parameter
from sedar.runtime.tables import tables_in

_YOUNGEST = 0.5  # years
_SLOPE = 0.15  # of the age at 50%, so that selection runs from 5% to 95% between 0.56 and 1.44 times that age


class Guess(NamedTuple):
    age: float  # the median of the age at 50%
    log_sd: float
    slope_log_sd: float | None = None  # None: the slope is fixed

    @property
    def curve(self) -> Curve:
        return Curve(form="logistic", age_at_50_percent=self.age, slope=_SLOPE * self.age)

    def uncertain(self, parameters: list[Parameter]) -> list[Parameter]:
        """Gives its priors to the age at 50% and the slope of its curve."""
        return [
            replace(parameter, lower=0.0, prior=Prior(distribution="lognormal", log_sd=log_sd))
            if log_sd
            else parameter
            for parameter, log_sd in zip(parameters, (self.log_sd, self.slope_log_sd), strict=True)
        ]


def for_the_fishery(stock: AgedStock) -> Guess:
    stated = stock.first_caught
    age = stated.age
    if stated.length:
        age = stock.growth.age_at(stated.length) - 0.5  # Fish are caught at mid-year.
    if age is None:
        return Guess(max(_age_at_maturity(stock), _YOUNGEST), log_sd=0.45, slope_log_sd=0.4)
    return Guess(max(age, _YOUNGEST), log_sd=0.2, slope_log_sd=0.4)


def for_an_index(stock: AgedStock, kind: str | None) -> Guess:
    """A survey tends to see younger fish than a fishery keeps."""
    if kind == "fishery":
        return for_the_fishery(stock)._replace(slope_log_sd=None)
    return Guess(max(0.7 * _age_at_maturity(stock), _YOUNGEST), log_sd=0.5)


@in_numpy()
def _age_at_maturity(stock: AgedStock) -> float:
    ages = jnp.array(stock.ages, float)
    curve = AgeCurve.of("maturity", stock.maturity, stock.ages)
    mature = curve(stated_values(curve.parameters(stock.maturity, "")) | tables_in(curve), ages)
    return float(np.interp(0.5, np.maximum.accumulate(mature / mature.max()), ages))


def fishery_of(blocks: dict[str, Block], unknown: UnknownSelectivity, stock: AgedStock) -> FisheryPart:
    """Stated blocks hold. Without any, the curve is that of maturity, or is estimated."""
    if blocks or unknown == "maturity":
        return set_up_fishery(blocks, stock)
    guess = for_the_fishery(stock)
    fishery = set_up_fishery({"all": Block(**guess.curve.model_dump())}, stock)
    return replace(fishery, parameters=guess.uncertain(fishery.parameters))
