"""The life history at age, from as much of it as has been written."""

from contextlib import suppress
from typing import Any, NamedTuple

from sedar.biology.arrays import in_numpy
from sedar.config import limits
from sedar.config.base import validate
from sedar.config.stock import AgedStock, Growth, Weight
from sedar.drafts.draft import Draft
from sedar.errors import SedarError
from sedar.models.common.life import Life, at_age, stated_values
from sedar.pipeline.interim_inputs import UNREAD_RULES
from sedar.runtime.tables import tables_in

_OLDEST = 20  # that is drawn, where no age has been given


class LifeCurves(NamedTuple):
    """Each has a value for each age, or is empty. Lengths and weights are those of mid-year."""

    ages: range
    length: list[float]
    length_unit: str
    kilograms: list[float]
    maturity: list[float]
    mortality: list[float]


def life_curves(draft: Draft) -> LifeCurves | None:
    """As the models have them, once the life history is whole. Until then, those of growth and weight."""
    values = draft.values["stock"]
    apart = {"first_year": 1, "last_year": 3, "management": UNREAD_RULES, "projection": {}}
    with suppress(SedarError), in_numpy():
        stock = validate(AgedStock, values | apart)
        life = Life.of(stock)
        found = at_age(life(stated_values(life.parameters(stock)) | tables_in(life)))
        length, weight, maturity, mortality = (
            found[f"{name}_at_age"].tolist() for name in ("length", "weight", "maturity", "mortality")
        )
        return LifeCurves(stock.ages, length, stock.growth.length_unit, weight, maturity, mortality)
    with suppress(SedarError, OverflowError):
        return _of_growth(values)
    return None


def _of_growth(values: dict[str, Any]) -> LifeCurves:
    growth = validate(Growth, values.get("growth"))
    stated = (age for key in ("last_age", "max_age") if isinstance(age := values.get(key), int | float))
    oldest = next((age for age in stated if 0 < age <= limits.AGES), _OLDEST)
    ages = range(int(oldest) + 1)
    length = [max(growth.length_at(age + 0.5), 1e-9) for age in ages]
    kilograms: list[float] = []
    with suppress(SedarError):
        kilograms = list(map(validate(Weight, values.get("weight")).kilograms, length))
    return LifeCurves(ages, length, growth.length_unit, kilograms, [], [])
