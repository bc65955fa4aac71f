"""An amount of fish: a weight in a known unit, or a number."""

from dataclasses import dataclass
from enum import StrEnum

from sedar.config.stock import KILOGRAMS


class Unit(StrEnum):
    GRAMS = "g"
    KILOGRAMS = "kg"
    POUNDS = "lb"
    TONNES = "t"
    FISH = "fish"

    @property
    def kilograms(self) -> float:
        if self is Unit.FISH:
            raise TypeError("A number of fish has no weight until a model or a table gives it one.")
        return KILOGRAMS[self]


@dataclass(frozen=True)
class Amount:
    """
    >>> Amount(2500, Unit.KILOGRAMS).tonnes, round(Amount(1, Unit.TONNES).to(Unit.POUNDS))
    (2.5, 2205)
    """

    value: float
    unit: Unit

    @property
    def is_weight(self) -> bool:
        return self.unit is not Unit.FISH

    @property
    def tonnes(self) -> float:
        return self.to(Unit.TONNES)

    def to(self, unit: Unit) -> float:
        return self.value if unit is self.unit else self.value * self.unit.kilograms / unit.kilograms
