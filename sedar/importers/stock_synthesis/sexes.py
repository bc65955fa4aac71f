"""The males of a Stock Synthesis model, and any change of sex."""

from dataclasses import replace
from statistics import fmean
from typing import Any

import numpy as np

from sedar.importers.ledger import no_effect
from sedar.importers.stock_synthesis.control_file import ControlFile
from sedar.importers.stock_synthesis.life_history import LifeHistoryConverter, least_of
from sedar.importers.stock_synthesis.refusals import refuse
from sedar.importers.stock_synthesis.schedules import Schedules, listed, positive
from sedar.importers.stock_synthesis.specs import Spec, bounded_exp, rounded


class SexConverter:
    """Writes `stock.sexes` and `model.males`. Sexes that live and are caught alike are one population."""

    def __init__(self, control: ControlFile, life: LifeHistoryConverter) -> None:
        self.control = control
        self.life = life
        self.own = own = control.biology
        self.priors = life.priors
        self.result = life.result
        self.sexes: dict[str, Any] = {"spawners": "females"}
        self.males: dict[str, dict[str, float]] = {"values": {}, "ratios": {}}
        if own.males:
            self._life_history()
        by_gear = own.males and any(each.differs_by_sex for each in control.by_length + control.by_age)
        self.kept_apart = bool(any(self.males.values()) or "males" in self.sexes or own.sex_change or by_gear)
        share = own.female_share
        assert share
        if self.kept_apart:
            self._write(share)
        elif own.males or control.data.females_only:
            self.result.settings["female_share"] = positive(share)
            self.priors.hold(share)
        else:
            no_effect("there is one sex", share)
        if own.males and not self.kept_apart:
            self.result.assumed.append("The two sexes, which live and are caught alike, are one population.")

    def _write(self, share: Spec) -> None:
        self.result.stock["sexes"] = self.sexes
        # The share is of the fish that settle. Before that, there are more of the sex that dies faster.
        life = self.life
        more_males = life.shares @ np.exp(self._extra_mortality() * (life.settling - life.first_age))
        recruits = float(share.value + (1 - share.value) * more_males)
        life.recruits_for_each_settler *= recruits
        self.sexes["female_at_birth"] = rounded(share.value / recruits)
        if share.estimated:
            self.priors.carry("female_at_birth", share, most=1.0)
        if any(self.males.values()):
            self.result.settings["males"] = {key: stated for key, stated in self.males.items() if stated}
        if self.own.sex_change:
            self._change()

    def _extra_mortality(self) -> float:
        """The males' M at the first age, less the females'."""
        females = self.life.first_mortality
        if table := self.sexes.get("males", {}).get("natural_mortality"):
            return table["values"][0] - females
        if self.own.mortality_type:
            return 0.0
        return self.males["values"].get("m", females) * self.males["ratios"].get("m", 1.0) - females

    def _life_history(self) -> None:
        own = self.own
        count = len(own.mortality)
        mortality, growth, weight = own.males[:count], own.males[count:-2], own.males[-2:]
        females = self.life.by_name(own.growth, own.weight)
        for name, male in self.life.by_name(growth, weight).items():
            if name == "spread_old" and own.offsets == 3:
                # Each sex's is an offset from its own young.
                self.priors.hold(male)
                male = replace(male, value=growth[-2].value + male.value - own.growth[-1].value, phase=-1)
            self._parameter(name, male, females[name], is_offset=own.offsets > 1 and "weight" not in name)
        if any(name.startswith("spread") for stated in self.males.values() for name in stated):
            self.life.keep_spreads_apart()
        if own.mortality_type == 0:
            self._parameter("m", mortality[0], own.mortality[0], is_offset=own.offsets > 1)
        else:
            self._mortality_table(mortality, growth)

    def _parameter(self, name: str, male: Spec, female: Spec, is_offset: bool, scale: float = 1.0) -> None:
        """A male's value that is fixed at 0 is the female's. `scale` turns the file's value into ours."""
        is_same = not is_offset and male.value == female.value and not female.estimated
        if not male.estimated and (is_same or (male.value == 0 and "weight" not in name)):
            return
        if is_offset:
            self.males["ratios"][name] = rounded(scale * bounded_exp(male.value))
            self.priors.carry_logarithm(f"{name}_male_ratio", male, scale)
        else:
            value = male.value if name in ("richards", "length_young") else positive(male)
            self.males["values"][name] = rounded(scale * value)
            self.priors.carry(f"{name}_male", male, scale, least_of(name))

    def _as_stated(self, males: list[Spec], females: list[Spec], later_are_offsets: bool) -> list[Spec]:
        """With the values that the females' lines would have to have, to mean the same."""
        stated = []
        for position, (male, female) in enumerate(zip(males, females, strict=True)):
            value = (
                female.value * bounded_exp(male.value) if self.own.offsets > 1 else male.value or female.value
            )
            stated.append(male if later_are_offsets and position else replace(male, value=value))
        return stated

    def _mortality_table(self, mortality: list[Spec], growth: list[Spec]) -> None:
        own, life = self.own, self.life
        schedules = Schedules(
            self.control, self._as_stated(growth, own.growth, False), life.ages, life.settling, life.shares
        )
        specs = self._as_stated(mortality, own.mortality, own.offsets == 3)
        rates = listed(schedules.mortality(specs, own.male_numbers))
        if rates != listed(life.females.mortality(own.mortality, own.mortality_numbers)):
            self.sexes["males"] = {"M": rounded(fmean(rates)), "natural_mortality": {"values": rates}}
        if len(mortality) == 1 and (
            mortality[0].estimated or (own.offsets == 1 and own.mortality[0].estimated)
        ):
            level = bounded_exp(mortality[0].value) if own.offsets > 1 else specs[0].value
            self._parameter("m", mortality[0], own.mortality[0], own.offsets > 1, scale=1 / level)
        for spec in mortality if mortality[1:] else []:
            self.priors.hold(spec)

    def _change(self) -> None:
        own = self.own
        age, sd, top = own.change
        if not 0 <= top.value <= 1 or not 0 <= own.male_weight <= 1 or int(abs(own.change_season)) != 1:
            raise own.sex_change_line.error(
                "the top chance of a change of sex and the males' weight in SSB lie from 0 to 1, and its "
                "season is 1 or -1. Correct them."
            )
        change = {
            "to": "male" if own.sex_change > 0 else "female",
            "age": age.value,
            "sd": positive(sd),
            "top": top.value,
        }
        # The first age that changes is the first decimal of the season.
        self.sexes["change"] = change | {"from_age": int(10 * (abs(own.change_season) % 1) + 1e-6)}
        for key, spec, most in (("age", age, 1e9), ("sd", sd, 1e9), ("top", top, 1.0)):
            if spec.estimated:
                self.priors.carry(f"sex_change_{key}", spec, most=most)
        if own.male_weight:
            if "fecundity" in self.result.stock:
                refuse(own.sex_change_line, "an SSB that adds the males' weight to the females' eggs")
            self.sexes["spawners"] = "both" if own.male_weight == 1 else own.male_weight
            if own.sex_change < 0:  # The program counts every male.
                self.sexes.setdefault("males", {})["maturity"] = {"form": "knife_edge", "age": 0}
