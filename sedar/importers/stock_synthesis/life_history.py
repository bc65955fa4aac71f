"""The growth, mortality and spawning of a Stock Synthesis model. It has cm and kg, and thousands of fish."""

import math
from statistics import fmean
from typing import Any

import numpy as np
from scipy.special import expit, ndtr, softmax

from sedar.importers.ledger import no_effect
from sedar.importers.stock_synthesis.control_file import ControlFile
from sedar.importers.stock_synthesis.data_file import time_of_year
from sedar.importers.stock_synthesis.specs import Priors, Spec, bounded_exp, rounded, unsupported

_AS_LINF = 999
_NO_GROWTH, _OLD_DECAY = (-997, -998), -999  # in the plus group
_SPAWNING_UNIT = "units of spawning output"


def _listed(values: Any) -> list[float]:
    return [float(f"{value:.7g}") for value in values]


def _positive(spec: Spec) -> float:
    if spec.value <= 0:
        raise spec.line.error(f"{spec.what} is {spec.value:g}. Give a value above 0.")
    return spec.value


class LifeHistoryConverter:
    """Writes the stock's life history, and `model.lengths`.

    Its tables by age are at the file's own growth. They serve other models, and the report.
    """

    def __init__(self, control: ControlFile, priors: Priors) -> None:
        self.own = control.biology
        self.file = control.data
        self.priors = priors
        self.result = priors.result
        self._one_sex()
        self.first_age = self.own.settlement[0][1]
        if any(age != self.first_age for _, age in self.own.settlement):
            raise unsupported(self.own.settlement_line, "recruits that settle at different ages")
        self.ages = np.arange(self.first_age, self.file.last_age + 1)
        self.settling, self.shares = self._settlement()
        self.lengths: dict[str, Any] = {"classes": self.file.classes}
        self.result.stock |= {"first_age": self.first_age, "last_age": self.file.last_age}
        self.result.settings["lengths"] = self.lengths
        self._growth()
        # Recruits are counted at the start of the year, and the program's when they settle.
        self.shares = self.shares * np.exp(self._mortality() * (self.settling - self.first_age))
        self.recruits_for_each_settler = float(self.shares.sum())
        self.shares = self.shares / self.shares.sum()
        self._write_growth()
        self._spawning()
        if self.file.sexes > 1 or self.file.females_only:
            self.result.settings["female_share"] = _positive(self.own.female_share)
            priors.hold(self.own.female_share)
        else:
            no_effect("there is one sex", self.own.female_share)

    def _one_sex(self) -> None:
        """A male's M or growth that is fixed at 0 is the female's."""
        own = self.own
        females = [*own.mortality, *own.growth, *own.weight]
        for position, (male, female) in enumerate(zip(own.males, females, strict=False)):
            is_weight = position >= len(females) - len(own.weight)
            equal = male.value == female.value and not female.estimated and (is_weight or own.offsets == 1)
            if male.estimated or not (equal or (male.value == 0 and not is_weight)):
                raise unsupported(male.line, f"sexes that differ in {female.what}")
        if own.offsets == 3 and own.males and own.growth[4].value:
            raise unsupported(own.growth[4].line, "sexes that differ in the spread of length")
        if own.males:
            self.result.assumed.append("The two sexes, which live and are caught alike, are one population.")

    def _settlement(self) -> tuple[np.ndarray, np.ndarray]:
        own, months = self.own, [month for month, _ in self.own.settlement]
        if own.settlement_method == 2:
            months = list(dict.fromkeys(months))
        if len(own.shares) < 2:
            no_effect("all recruits settle together", own.shares)
        for spec in own.shares if own.shares[1:] else []:
            self.priors.hold(spec)
        shares = softmax([spec.value for spec in own.shares] or np.zeros(len(months)))
        return self.first_age + (np.array(months) - 1) / 12, np.maximum(shares, 1e-12)

    def _growth(self) -> None:
        young, old, k, *spread = self.own.growth
        (self.first, last), self.k = self.own.reference_ages, _positive(k)
        self.last = None if last == _AS_LINF else last
        if not young.value < _positive(old) or last <= self.first:
            raise old.line.error("these fish do not grow. Correct the two lengths, or their ages.")
        left = 1.0 if self.last is None else -math.expm1(-self.k * (last - self.first))
        self.linf = young.value + (old.value - young.value) / left
        self.spread = [_positive(spread[0]), spread[1].value or spread[0].value]
        if self.own.offsets == 3:
            self.spread[1] = self.spread[0] * bounded_exp(spread[1].value)
        if not abs(self.k * self.first) < 20:
            raise k.line.error("K is too large for the first reference age. Correct one of them.")

    def _length(self, ages: np.ndarray) -> np.ndarray:
        """At ages since settlement."""
        young, least = self.own.growth[0].value, self.file.classes[0]
        length = self.linf + (young - self.linf) * np.exp(-self.k * (ages - self.first))
        if self.first > 0:
            length = np.where(ages < self.first, least + (young - least) * ages / self.first, length)
        return np.maximum(length, 1e-6)

    def _write_growth(self) -> None:
        own, (young, old, k, *spread) = self.own, self.own.growth
        t0 = self.shares @ self.settling + self.first + math.log1p(-young.value / self.linf) / self.k
        self.result.stock["growth"] = {
            "linf": rounded(self.linf),
            "k": self.k,
            "t0": rounded(t0),
            "length_unit": "cm",
        }
        coefficient, exponent = map(_positive, own.weight)
        self.result.stock["weight"] = {"coefficient": coefficient, "exponent": exponent, "unit": "kg"}
        is_cv = own.spread_pattern < 2
        cv = self.spread[1] / (1 if is_cv else self.linf)
        self.result.stock["at_length"] = {"cv": rounded(min(cv, 0.3))}
        self.lengths |= {
            "settlement": [_listed(pair) for pair in zip(self.settling, self.shares, strict=True)],
            "reference_ages": [self.first, self.last],
        }
        is_set_apart = own.offsets < 3 and spread[1].value and spread[0].estimated
        varies = self.spread[0] != self.spread[1] or is_set_apart or spread[1].estimated
        if varies:
            self.lengths |= {
                "spread_by": "age" if own.spread_pattern % 2 else "length",
                "spread_old": rounded(self.spread[1]),
            }
        if varies or not is_cv or cv > 0.3:
            self.lengths |= {"spread_of": "cv" if is_cv else "sd", "spread_young": self.spread[0]}
        if own.plus_group_decay == _OLD_DECAY:
            self.lengths["plus_group_decay"] = 0.2
        elif own.plus_group_decay >= 0:
            self.lengths["plus_group_decay"] = own.plus_group_decay
        elif own.plus_group_decay not in _NO_GROWTH:
            raise unsupported(young.line.above, "a negative decay in the plus group")
        if own.added_sd:
            self.result.lose("model", f"The SD of length lacks its added {own.added_sd:g} cm.", own.added_sd)
        names = {"length_young": young, "length_old": old, "k": k, "spread_young": spread[0]}
        names |= {"weight_coefficient": own.weight[0], "weight_exponent": own.weight[1]}
        if own.offsets == 3:
            self.priors.hold(spread[1])
        for name, spec in (names | ({"spread_old": spread[1]} if own.offsets < 3 else {})).items():
            if spec.estimated:
                self.priors.carry(name, spec)

    def _mortality(self) -> float:
        """Writes M, and gives that of the first age."""
        own = self.own
        kind = own.mortality_type
        numbers = own.mortality_numbers
        specs = own.mortality
        level = _positive(specs[0]) if specs else 1.0
        if kind == 0:
            rates = np.full(len(self.ages), level)
        elif kind == 1:
            later = [spec.value for spec in specs[1:]]
            points: Any = [level, *later]
            if own.offsets == 3:
                points = level * np.exp(np.cumsum([0, *np.clip(later, -9, 9)]))
            rates = np.interp(self.ages - self.shares @ self.settling, numbers, points)
        elif kind in (3, 4):
            no_effect("fish recruit at a later age", numbers[: self.first_age])
            rates = np.array(numbers[self.first_age :])
            if kind == 4:  # Each rate moves toward the next by the time from settlement to January.
                rates -= self.shares @ (self.settling - self.first_age) * np.diff(rates, append=rates[-1])
        else:
            rates = level * self._lorenzen()
            self.result.lose(
                "model" if any(spec.estimated for spec in own.growth[:3]) else None,
                "M at age is Lorenzen's curve at the file's own growth, and does not follow an estimate.",
            )
        if not (rates > 0).all() or rates.max() > 50:
            raise own.growth[0].line.above.error(
                "natural mortality is not between 0 and 50 at every age. Correct it."
            )
        self.result.stock["M"] = level if kind == 0 else rounded(fmean(_listed(rates)))
        if kind:
            self.result.stock["natural_mortality"] = {"form": "table", "values": _listed(rates)}
        if len(specs) == 1 and specs[0].estimated:
            self.priors.carry("m", specs[0], 1 / level if kind else 1.0)
        for spec in specs if specs[1:] else []:
            self.priors.hold(spec)
        return float(rates[0])

    def _lorenzen(self) -> np.ndarray:
        """The year's integral of a rate that goes inversely with length, as 1 at the reference ages.

        The program starts that year of growth from the length at mid-year.
        """

        def shape(ages: np.ndarray) -> np.ndarray:
            return np.log1p(self.linf * math.expm1(min(self.k, 20)) / np.maximum(self._length(ages), 0.01))

        rates = self.shares @ shape(np.maximum(self.ages[None] + 0.5 - self.settling[:, None], 0))
        first, last = self.own.mortality_numbers[0], self.own.mortality_numbers[-1]
        if self.own.mortality_type == 2:
            return rates / (self.shares @ shape(np.maximum(int(first) + 0.5 - self.settling, 0)))
        within = (self.ages >= first) & (self.ages <= last)
        return rates / rates[within].mean() if within.any() else 0 * rates

    def _key(self, time: float) -> np.ndarray:
        """[age, class]"""
        ages = np.maximum(self.ages[None] + time - self.settling[:, None], 0)
        mean, young, old = self._length(ages), self.own.growth[0].value, self.own.growth[1].value
        oldest = min(self.last or math.inf, self.file.last_age)
        by_age = (ages - self.first) / max(oldest - self.first, 1e-9)
        by_length = np.where(by_age >= 1, 1, (mean - young) / (old - young))
        way = by_age if self.own.spread_pattern % 2 else by_length
        sd = np.interp(way, [0, 1], self.spread) * (mean if self.own.spread_pattern < 2 else 1)
        below = ndtr((np.array(self.file.classes[1:]) - mean[..., None]) / sd[..., None])
        return np.tensordot(self.shares, np.diff(below, prepend=0, append=1), axes=1)

    def _spawning(self) -> None:
        own, stock, (size, slope, *_) = self.own, self.result.stock, self.own.spawning
        stock["spawning_time"] = time = rounded(time_of_year(self.file.spawning_month))
        unused = own.spawning[: {3: 2, 4: 4}.get(own.maturity_option, 0)]
        no_effect(
            "a table by age takes its place", unused, own.fecundity_option if own.maturity_option == 4 else []
        )
        no_effect(
            "no fish of this age spawns", own.maturity_numbers[: max(own.first_mature_age, self.first_age, 1)]
        )
        for spec in own.spawning[len(unused) :]:
            self.priors.hold(spec)
        edges = np.array(self.file.classes)
        middles, key = edges + np.append(np.diff(edges), edges[-1] - edges[-2]) / 2, self._key(time)
        stated = np.maximum(own.maturity_numbers[self.first_age :], 0.0)
        by_age, by_class = 1.0 * (self.ages >= max(own.first_mature_age, 1)), np.ones(len(edges))
        if own.maturity_option < 3 and slope.value >= 0:
            raise slope.line.error("maturity does not rise with size. Give its slope a minus sign.")
        curve = np.ones(len(self.ages))
        if own.maturity_option == 1:
            by_class = expit(slope.value * (size.value - middles))
            longer = _positive(size) - math.log(19) / slope.value
            stock["at_length"] |= {"maturity": size.value, "maturity_95": rounded(longer)}
        else:
            curves = {2: expit(slope.value * (size.value - self.ages)), 3: stated, 4: stated > 0}
            curve = curves[own.maturity_option]
            by_age *= curve
        maturity = by_age * (key @ by_class)
        stock["maturity"] = {"form": "table", "values": _listed(np.minimum(maturity, 1))}
        if own.first_mature_age == self.first_age == 0 and (curve * (key @ by_class))[0] > 0.01:
            self.result.lose("model", "Fish of age 0 do not spawn.")
        if own.maturity_option == 4:
            stock["fecundity"] = {"values": _listed(stated / 1000), "unit": _SPAWNING_UNIT}
            self.result.assumed.append(
                "The file gives maturity and fecundity as one table, which stands as fecundity."
            )
            return
        eggs, power = self._eggs(middles)
        if power != (own.weight[0].value, own.weight[1].value):
            values = by_age * (key @ (by_class * eggs)) / np.maximum(maturity, 1e-30) / 1000
            stock["fecundity"] = {"values": _listed(values), "unit": _SPAWNING_UNIT}
            if power:
                stock["at_length"]["eggs_coefficient"] = rounded(power[0] / 1000)
                stock["at_length"]["eggs_exponent"] = rounded(power[1])
        if power:
            self.lengths["spawning"] = True
        else:
            self.result.lose(
                "model" if any(spec.estimated for spec in (*own.growth, *own.weight)) else None,
                "Maturity and fecundity are tables by age at the file's own growth, and do not follow an "
                "estimate of it.",
            )

    def _eggs(self, middles: np.ndarray) -> tuple[np.ndarray, tuple[float, float] | None]:
        """By class, and as a coefficient and a power of length if they go as one."""
        (coefficient, exponent), option = (spec.value for spec in self.own.weight), self.own.fecundity_option
        a, b = (spec.value for spec in self.own.spawning[2:])
        if not (exponent < 10 and (option not in (2, 3) or 0 < b < 10)):
            raise self.own.weight[1].line.error(
                "an exponent of weight or fecundity is not from 0 to 10. Correct it."
            )
        weight, power = coefficient * middles**exponent, None
        if option in (2, 3):
            power = (a, b) if option == 2 else (a * coefficient**b, exponent * b)
        elif option == 1 and not b:
            power = a * coefficient, exponent
        elif option > 3 and not a:
            power = (b, 1.0) if option == 4 else (b * coefficient, exponent)
        if power:
            return power[0] * middles ** power[1], power
        eggs = {1: weight * (a + b * weight), 4: a + b * middles, 5: a + b * weight}[option]
        return np.maximum(eggs, 0), None
