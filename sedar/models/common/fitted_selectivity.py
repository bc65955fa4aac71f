"""A selectivity fitted beforehand to age frequencies, allowing for the deaths between ages."""

from collections.abc import Sequence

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

    def deviance(logs: np.ndarray) -> Array:
        expected = (
            survivors
            * curve({f"curve_{key}": np.exp(logs[i]) for i, key in enumerate(curve.keys)}, life.ages)
            + 1e-12
        )
        return -(fish / fish.sum()) @ np.log(expected / expected.sum())

    ceilings = [np.log(0.99) if key == "cv" else np.log(2.0 * stock.last_age) for key in curve.keys]
    found = optimize.minimize(
        deviance,
        np.log([max(getattr(start, key), 0.1) for key in curve.keys]),
        jac="3-point",
        bounds=[(np.log(0.01), ceiling) for ceiling in ceilings],
        options={"ftol": 1e-14, "gtol": 1e-9},
    )
    return start.model_copy(update=dict(zip(curve.keys, map(float, np.exp(found.x)), strict=True)))
