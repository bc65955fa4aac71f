"""One sex's growth and mortality at a Stock Synthesis model's own values, by age and in NumPy."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from sedar.importers.ledger import no_effect
from sedar.importers.stock_synthesis.control_file import ControlFile
from sedar.importers.stock_synthesis.specs import Spec, bounded_exp

_AS_LINF = 999


def positive(spec: Spec) -> float:
    if spec.value <= 0:
        raise spec.line.error(f"{spec.what} is {spec.value:g}. Give a value above 0.")
    return spec.value


class Schedules:
    """`settling` are the ages at which the parts of a year class settle, and `shares` their sizes."""

    def __init__(
        self,
        control: ControlFile,
        growth: Sequence[Spec],
        ages: np.ndarray,
        settling: np.ndarray,
        shares: np.ndarray,
    ) -> None:
        self.own = control.biology
        self.file = control.data
        self.ages = ages
        self.settling = settling
        self.shares = shares
        young, old, k, *shape, spread_young, spread_old = growth
        self.line = young.line
        self.first, last = self.own.reference_ages
        self.last = None if last == _AS_LINF else last
        self.young, self.old, self.k = young.value, positive(old), positive(k)
        self.shape = shape[0].value if shape else 1.0
        if not self.young < self.old or last <= self.first:
            raise old.line.error("these fish do not grow. Correct the two lengths, or their ages.")
        if not abs(self.k * self.first) < 20:
            raise k.line.error("K is too large for the first reference age. Correct one of them.")
        if shape and not (0 < abs(self.shape) < 10 and positive(young)):
            raise shape[0].line.error("Richards's shape is 0, or beyond 10. Correct it.")
        # Lengths to the power of the shape follow von Bertalanffy's curve.
        left = 1.0 if self.last is None else -math.expm1(-self.k * (last - self.first))
        limit = self.young**self.shape + (self.old**self.shape - self.young**self.shape) / left
        if limit <= 0:
            raise k.line.error("these fish grow without limit. Correct K, or Richards's shape.")
        self.linf = limit ** (1 / self.shape)
        self.spread = [positive(spread_young), spread_old.value or spread_young.value]
        if self.own.offsets == 3:
            self.spread[1] = self.spread[0] * bounded_exp(spread_old.value)

    @property
    def t0(self) -> float:
        left = (1 - (self.young / self.linf) ** self.shape) / self.shape
        return self.shares @ self.settling + self.first + math.log(left) / self.k

    def length(self, ages: np.ndarray) -> np.ndarray:
        """At ages since settlement."""
        least, limit = self.file.classes[0], self.linf**self.shape
        powered = limit + (self.young**self.shape - limit) * np.exp(-self.k * (ages - self.first))
        length = np.maximum(powered, 1e-12) ** (1 / self.shape)
        if self.first > 0:
            length = np.where(ages < self.first, least + (self.young - least) * ages / self.first, length)
        return np.maximum(length, 1e-6)

    def key(self, time: float) -> np.ndarray:
        """[age, class]"""
        ages = np.maximum(self.ages[None] + time - self.settling[:, None], 0)
        mean = self.length(ages)
        oldest = min(self.last or math.inf, self.file.last_age)
        by_age = (ages - self.first) / max(oldest - self.first, 1e-9)
        by_length = np.where(by_age >= 1, 1, (mean - self.young) / (self.old - self.young))
        way = by_age if self.own.spread_pattern % 2 else by_length
        sd = np.interp(way, [0, 1], self.spread) * (mean if self.own.spread_pattern < 2 else 1)
        below = ndtr((np.array(self.file.classes[1:]) - mean[..., None]) / sd[..., None])
        return np.tensordot(self.shares, np.diff(below, prepend=0, append=1), axes=1)

    def mortality(self, specs: Sequence[Spec], numbers: list[float]) -> np.ndarray:
        """[age], from the parameters of M and the ages or rates that stand above them."""
        kind = self.own.mortality_type
        first_age = self.ages[0]
        level = positive(specs[0]) if specs else 1.0
        if kind == 0:
            rates = np.full(len(self.ages), level)
        elif kind == 1:
            later = [spec.value for spec in specs[1:]]
            points = np.array([level, *later])
            if self.own.offsets == 3:
                points = level * np.exp(np.cumsum([0, *np.clip(later, -9, 9)]))
            rates = np.interp(self.ages - self.shares @ self.settling, numbers, points)
        elif kind in (3, 4):
            no_effect("fish recruit at a later age", numbers[:first_age])
            rates = np.array(numbers[first_age:])
            if kind == 4:  # Each rate moves toward the next by the time from settlement to January.
                rates -= self.shares @ (self.settling - first_age) * np.diff(rates, append=rates[-1])
        else:
            rates = level * self._lorenzen()
        if not (rates > 0).all() or rates.max() > 50:
            raise self.line.above.error("natural mortality is not between 0 and 50 at every age. Correct it.")
        return rates

    def _lorenzen(self) -> np.ndarray:
        """The year's integral of a rate that goes inversely with length, as 1 at the reference ages.

        The program starts that year of growth from the length at mid-year.
        """

        def shape(ages: np.ndarray) -> np.ndarray:
            return np.log1p(self.linf * math.expm1(min(self.k, 20)) / np.maximum(self.length(ages), 0.01))

        rates = self.shares @ shape(np.maximum(self.ages[None] + 0.5 - self.settling[:, None], 0))
        first, last = self.own.mortality_numbers[0], self.own.mortality_numbers[-1]
        if self.own.mortality_type == 2:
            return rates / (self.shares @ shape(np.maximum(int(first) + 0.5 - self.settling, 0)))
        within = (self.ages >= first) & (self.ages <= last)
        return rates / rates[within].mean() if within.any() else 0 * rates


def listed(values: Sequence[float] | np.ndarray) -> list[float]:
    return [float(f"{value:.7g}") for value in values]
