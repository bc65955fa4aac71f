"""Whether a plus group that does not grow leaves out much of a stock."""

import numpy as np

from sedar.config.stock import AgedStock

_MISSED = 0.1  # of the unfished biomass
_AGES_BEYOND = 200


def plus_group_doubts(stock: AgedStock) -> list[str]:
    growth = stock.growth
    ages = np.arange(stock.first_age, stock.last_age + _AGES_BEYOND)

    # unfished biomass ∝ Σ exp(-M (age - first age)) × length^b, with fish weighed at the ages given
    def biomass(weighed_at: np.ndarray) -> float:
        length = np.maximum([growth.length_at(age + 0.5) / growth.linf for age in weighed_at], 0.0)
        return float(np.exp(-stock.M * (ages - stock.first_age)) @ length**stock.weight.exponent)

    missed = 1 - biomass(np.minimum(ages, stock.last_age)) / biomass(ages)
    if missed < _MISSED:
        return []
    return [
        f"the model's fish stop growing at its last age, {stock.last_age}, which leaves out {missed:.0%} of "
        "the unfished biomass"
    ]
