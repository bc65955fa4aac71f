"""A selectivity fitted beforehand to age frequencies, allowing for the deaths between ages."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import optimize

from sedar.biology.arrays import Array, in_numpy
from sedar.biology.cohort import per_recruit
from sedar.config.stock import AgedStock, Curve
from sedar.errors import SedarError
from sedar.inputs.annual import AgeCount
from sedar.models.common.curves import AgeCurve
from sedar.models.common.life import Life, stated_values
from sedar.runtime.tables import tables_in

_FARTHEST = 15.0  # from 0, for a logit or a log width


@in_numpy()
def fit_selectivity(name: str, start: Curve, f: float, counts: Sequence[AgeCount], stock: AgedStock) -> Curve:
    """The curve of this form that makes the pooled counts likeliest, in equilibrium under Z = M + f."""
    curve = AgeCurve.of("curve", start, stock.ages)
    described = Life.of(stock)
    fish = np.zeros(len(stock.ages))
    for count in counts:
        fish[min(count.age, stock.last_age) - stock.first_age] += count.fish
    if not curve.keys or np.count_nonzero(fish) <= len(curve.keys):
        raise SedarError(
            f"data.series.{name}.selectivity_from needs a smooth curve, and more ages than it has "
            "numbers. Give both."
        )
    life = described(stated_values(described.parameters(stock)) | tables_in(described))
    survivors = per_recruit(life.natural_mortality + f, stock.last_age).numbers

    def numbers(searched: np.ndarray) -> dict[str, Any]:
        pairs = zip(curve.keys, searched, strict=True)
        return {key: float(x if _has_either_sign(key) else np.exp(x)) for key, x in pairs}

    def deviance(searched: np.ndarray) -> Array:
        values = {f"curve_{key}": number for key, number in numbers(searched).items()}
        expected = survivors * curve(values, life.ages) + 1e-12
        return -(fish / fish.sum()) @ np.log(expected / expected.sum())

    first, bounds = zip(
        *(_search(key, getattr(start, key), stock.last_age) for key in curve.keys), strict=True
    )
    found = optimize.minimize(
        deviance, first, jac="3-point", bounds=bounds, options={"ftol": 1e-14, "gtol": 1e-9}
    )
    return start.model_copy(update=numbers(found.x))


def _has_either_sign(key: str) -> bool:
    """A double normal's logits and log widths. Any other number is positive, and is searched as its log."""
    return key.startswith("log_") or key.endswith("_logit")


def _search(key: str, stated: float, last_age: int) -> tuple[float, tuple[float, float]]:
    """Where the search for one number starts, and its bounds."""
    if _has_either_sign(key):
        return stated, (-_FARTHEST, _FARTHEST)
    return np.log(max(stated, 0.1)), (np.log(0.01), np.log(0.99 if key == "cv" else 2.0 * last_age))
