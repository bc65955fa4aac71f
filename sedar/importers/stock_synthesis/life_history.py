"""The growth, mortality and spawning of a Stock Synthesis model. It has cm and kg, and thousands of fish."""

import math
from statistics import fmean
from typing import Any

import numpy as np
from scipy.special import expit, softmax

from sedar.biology.lengths import middles_of
from sedar.importers.ledger import no_effect
from sedar.importers.stock_synthesis.control_file import ControlFile
from sedar.importers.stock_synthesis.data_file import time_of_year
from sedar.importers.stock_synthesis.refusals import Unsupported, refuse
from sedar.importers.stock_synthesis.schedules import Schedules, listed, positive
from sedar.importers.stock_synthesis.specs import Priors, Spec, rounded

_NO_GROWTH, _OLD_DECAY = (-997, -998), -999  # in the plus group
_SPAWNING_UNIT = "units of spawning output"


def least_of(parameter: str) -> float:
    return -math.inf if parameter == "richards" else 0.0


class LifeHistoryConverter:
    """Writes the stock's life history, and `model.lengths`.

    Its tables by age are at the file's own growth. They serve other models, and the report.
    """

    def __init__(self, control: ControlFile, priors: Priors) -> None:
        self.own = control.biology
        self.file = control.data
        self.priors = priors
        self.result = priors.result
        self.first_age = self.own.settlement[0][1]
        if any(age != self.first_age for _, age in self.own.settlement):
            raise Unsupported(self.own.settlement_line, "recruits that settle at different ages")
        self.ages = np.arange(self.first_age, self.file.last_age + 1)
        self.settling, self.shares = self._settlement()
        self.lengths: dict[str, Any] = {"classes": self.file.classes}
        self.result.stock |= {"first_age": self.first_age, "last_age": self.file.last_age}
        self.result.settings["lengths"] = self.lengths
        self.females = females = Schedules(control, self.own.growth, self.ages, self.settling, self.shares)
        # Recruits are counted at the start of the year, and the program's when they settle.
        self.first_mortality = self._mortality()
        self.shares = self.shares * np.exp(self.first_mortality * (self.settling - self.first_age))
        self.recruits_for_each_settler = float(self.shares.sum())
        self.shares = females.shares = self.shares / self.shares.sum()
        self._growth()
        self._spawning()
        self._platoons()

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
        own, females = self.own, self.females
        young, _, _, *shape, spread_young, spread_old = own.growth
        growth = {
            "linf": rounded(females.linf),
            "k": females.k,
            "t0": rounded(females.t0),
            "length_unit": "cm",
        }
        self.result.stock["growth"] = growth | ({"richards": females.shape} if shape else {})
        coefficient, exponent = map(positive, own.weight)
        self.result.stock["weight"] = {"coefficient": coefficient, "exponent": exponent, "unit": "kg"}
        is_cv = own.spread_pattern < 2
        cv = females.spread[1] / (1 if is_cv else females.linf)
        self.result.stock["at_length"] = {"cv": rounded(min(cv, 0.3))}
        self.lengths |= {
            "settlement": [listed(pair) for pair in zip(self.settling, self.shares, strict=True)],
            "reference_ages": [females.first, females.last],
        }
        is_set_apart = own.offsets < 3 and spread_old.value and spread_young.estimated
        if len(set(females.spread)) > 1 or is_set_apart or spread_old.estimated:
            self.keep_spreads_apart()
        if not is_cv or cv > 0.3:
            self.lengths |= {"spread_of": "cv" if is_cv else "sd", "spread_young": females.spread[0]}
        if own.plus_group_decay == _OLD_DECAY:
            self.lengths |= {"plus_group_decay": 0.2, "plus_group_growth": "linear"}
        elif own.plus_group_decay >= 0:
            self.lengths["plus_group_decay"] = own.plus_group_decay
        elif own.plus_group_decay not in _NO_GROWTH:
            refuse(young.line.above, "a negative decay in the plus group")
        if own.added_sd:
            self.lengths["spread_added"] = max(own.added_sd, 0.0)
        if own.offsets == 3:
            self.priors.hold(spread_old)
        for name, spec in self.by_name(own.growth, own.weight).items():
            if spec.estimated and not (name == "spread_old" and own.offsets == 3):
                self.priors.carry(name, spec, least=least_of(name))

    def keep_spreads_apart(self) -> None:
        """Those of the young and of the old."""
        self.lengths |= {
            "spread_by": "age" if self.own.spread_pattern % 2 else "length",
            "spread_old": rounded(self.females.spread[1]),
            "spread_of": "cv" if self.own.spread_pattern < 2 else "sd",
            "spread_young": self.females.spread[0],
        }

    @staticmethod
    def by_name(growth: list[Spec], weight: list[Spec]) -> dict[str, Spec]:
        """Under the names of our parameters."""
        names = [
            "length_young",
            "length_old",
            "k",
            *["richards"] * (len(growth) > 5),
            "spread_young",
            "spread_old",
        ]
        return dict(zip([*names, "weight_coefficient", "weight_exponent"], [*growth, *weight], strict=True))

    def _mortality(self) -> float:
        """Writes M, and gives that of the first age."""
        own = self.own
        kind = own.mortality_type
        specs = own.mortality
        rates = self.females.mortality(specs, own.mortality_numbers)
        if kind in (2, 6):
            self.result.lose(
                "model" if any(spec.estimated for spec in own.growth[:3]) else None,
                "M at age is Lorenzen's curve at the file's own growth, and does not follow an estimate.",
            )
        self.result.stock["M"] = specs[0].value if kind == 0 else rounded(fmean(listed(rates)))
        if kind:
            self.result.stock["natural_mortality"] = {"form": "table", "values": listed(rates)}
        if len(specs) == 1 and specs[0].estimated:
            self.priors.carry("m", specs[0], 1 / specs[0].value if kind else 1.0)
        for spec in specs if specs[1:] else []:
            self.priors.hold(spec)
        return float(rates[0])

    def _platoons(self) -> None:
        own = self.own
        if own.platoons == 1:
            return
        platoons: dict[str, Any] = {"count": own.platoons, "sd_ratio": own.platoon_ratio}
        for spec in own.platoon_specs:
            no_effect("its parameter takes its place", own.platoon_ratio)
            platoons["sd_ratio"] = positive(spec)
            self.priors.carry("platoon_sd_ratio", spec)
        if own.platoon_shares[0] < 0:
            no_effect("the platoons have their usual shares", own.platoon_shares[1:])
        else:
            platoons["shares"] = own.platoon_shares
        if min([platoons["sd_ratio"], *platoons.get("shares", [])]) <= 0:
            raise own.platoon_line.error(
                "a platoon's share, or their ratio of SDs, is not above 0. Correct it."
            )
        self.result.settings["platoons"] = platoons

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
        middles = middles_of(tuple(self.file.classes))
        key = self.females.key(time)
        stated = np.maximum(own.maturity_numbers[self.first_age :], 0.0)
        by_age, by_class = 1.0 * (self.ages >= max(own.first_mature_age, 1)), np.ones(len(middles))
        if own.maturity_option < 3 and slope.value >= 0:
            raise slope.line.error("maturity does not rise with size. Give its slope a minus sign.")
        curve = np.ones(len(self.ages))
        if own.maturity_option == 1:
            by_class = expit(slope.value * (size.value - middles))
            longer = positive(size) - math.log(19) / slope.value
            stock["at_length"] |= {"maturity": size.value, "maturity_95": rounded(longer)}
        else:
            curves = {2: expit(slope.value * (size.value - self.ages)), 3: stated, 4: stated > 0}
            curve = curves[own.maturity_option]
            by_age *= curve
        maturity = by_age * (key @ by_class)
        stock["maturity"] = {"form": "table", "values": listed(np.minimum(maturity, 1))}
        if own.first_mature_age == self.first_age == 0 and (curve * (key @ by_class))[0] > 0.01:
            self.result.lose("model", "Fish of age 0 do not spawn.")
        if own.maturity_option == 4:
            stock["fecundity"] = {"values": listed(stated / 1000), "unit": _SPAWNING_UNIT}
            self.result.assumed.append(
                "The file gives maturity and fecundity as one table, which stands as fecundity."
            )
            return
        eggs, power = self._eggs(middles)
        if power != (own.weight[0].value, own.weight[1].value):
            values = by_age * (key @ (by_class * eggs)) / np.maximum(maturity, 1e-30) / 1000
            stock["fecundity"] = {"values": listed(values), "unit": _SPAWNING_UNIT}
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
