"""The selectivity and retention of each fleet and survey of a Stock Synthesis model."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import expit

from sedar.config.stock import CURVE_KEYS, OPTIONAL_CURVE_KEYS
from sedar.importers.ledger import no_effect
from sedar.importers.stock_synthesis.control_file import ControlFile, Pattern
from sedar.importers.stock_synthesis.data import DataConverter
from sedar.importers.stock_synthesis.data_file import SURVEY, time_of_year
from sedar.importers.stock_synthesis.refusals import Unsupported, going_on
from sedar.importers.stock_synthesis.specs import Priors, Spec, block_within, bounded_exp, rounded
from sedar.text import identifier

_SLOPE_OF_WIDTH = 1 / math.log(19)  # the program's logistic curves have the distance from 50% to 95%
_UNSET = -999  # an end of a double normal that is left to its limb
_DOUBLE_NORMAL = (*CURVE_KEYS["double_normal"], *OPTIONAL_CURVE_KEYS["double_normal"])


class GearConverter:
    """In the order in which the model builds them, so that whatever shares a curve follows its owner."""

    def __init__(self, data: DataConverter, control: ControlFile, priors: Priors, sampled: set[int]) -> None:
        self.data, self.file, self.control, self.priors = data, data.file, control, priors
        self.owners: dict[tuple[str, int], str] = {}  # of each curve, by its kind and its first fleet
        self.changes: dict[tuple[int, int], dict[str, float]] = defaultdict(dict)  # of the one in hand
        self.by_sex: dict[str, dict[str, float]] = defaultdict(dict)  # likewise
        self.selecting: dict[str, set[int]] = defaultdict(set)  # the fleets whose lines were followed
        self.prefix = ""  # of the one in hand
        numbers = {fleet.name: number for number, fleet in enumerate(self.file.fleets, 1)}
        for name, own in data.fleets.items():
            self.prefix = f"fleet_{identifier(name)}"
            for part in (self._curves, self._releases):
                with going_on():
                    own |= part(name, numbers[name])
            own |= self._changes()
        for name, number in numbers.items():
            if self.file.fleet(number).kind == SURVEY:
                with going_on():
                    self._survey(name, number, number in sampled)
        for key, patterns in (("length_selectivity", control.by_length), ("selectivity", control.by_age)):
            for (name, number), pattern in zip(numbers.items(), patterns, strict=True):
                if name not in data.fleets:
                    no_effect("nothing that is converted has this retention", pattern.retention)
                    no_effect("a survey kills nothing", pattern.release_mortality)
                if number not in self.selecting[key] and number not in control.biology.predators:
                    no_effect("nothing that is converted has this curve", pattern)

    def _survey(self, name: str, number: int, sampled: bool) -> None:
        data, series = self.data, self.data.series_of[number]
        if self.file.indexes_spawners(number):
            if sampled and name in series:
                raise Unsupported(self.file.fleet(number).line, f"samples from {name}, an index of spawners")
            data.places |= {each: {"spawners": True} for each in series}
            series = []
        pattern = self.control.by_length[number - 1]
        rows = [row for row in self.file.samples if row.fleet == number]
        if pattern.discards and (series or (sampled and any(row.values[1] for row in rows))):
            raise Unsupported(pattern.line, f"a retention curve for the survey {name}")
        for each in dict.fromkeys([*series, *([name] if sampled else [])]):
            self.prefix = identifier(each)
            data.places[each] = place = self._curves(each, number) | self._changes()
            if each not in series:
                months = [abs(row.month) for row in rows]
                place["timing"] = rounded(time_of_year(np.mean(months)))
            elif "selectivity" in place:
                data.series[each]["selectivity"] = place.pop("selectivity")

    def _curves(self, name: str, number: int) -> dict[str, Any]:
        curves: dict[str, Any] = {}
        for key, patterns, convert in (
            ("length_selectivity", self.control.by_length, self._by_length),
            ("selectivity", self.control.by_age, self._by_age),
        ):
            first = self._mirrored(patterns, number, self.selecting[key])
            if patterns[first - 1].number and (owner := self.owners.setdefault((key, first), name)) != name:
                curves[f"{key}_as"] = owner
            elif patterns[first - 1].number:
                curves[key] = convert(patterns[first - 1])
                self._of_one_sex(key.removesuffix("selectivity"), patterns[first - 1], curves[key])
        return curves or {"selectivity": {"form": "knife_edge", "age": 0}}

    def _of_one_sex(self, part: str, own: Pattern, curve: dict[str, Any]) -> None:
        keys: Sequence[str] = ("peak", "log_ascending", "log_descending", "last_logit", "height")
        if own.is_dogleg:
            keys = ("bend", "log_first", "log_bend", "log_last")
        elif curve["form"] == "logistic":
            keys = ("length_at_50_percent", "slope", "height")
        for key, spec in zip(keys, own.of_sex, strict=False):
            if key == "last_logit" and key not in curve:
                no_effect("this end of the curve is left to its limb", spec)
            else:
                self._offset(part + key, "male" if own.by_sex % 2 else "female", spec)

    def _offset(self, short: str, sex: str, spec: Spec) -> None:
        """One that changes nothing is left out."""
        is_height = short.endswith("height")
        if spec.varies or spec.value != is_height or short in ("bend", "length_bend"):
            scale = _SLOPE_OF_WIDTH if short == "length_slope" else 1.0
            least = 0.0 if is_height else -math.inf
            self.by_sex[f"{sex}s"][short] = self._number(f"{short}_{sex}", spec, scale, least)

    def _mirrored(self, patterns: list[Pattern], number: int, followed: set[int]) -> int:
        """The fleet whose curve this one has."""
        followed.add(number)
        while (own := patterns[number - 1]).mirrored:
            if own.mirrored >= number:
                raise own.line.error("a fleet can mirror only an earlier one. Correct it.")
            if own.specs and (own.specs[0].value > 1 or 0 < own.specs[1].value < len(self.file.classes)):
                raise Unsupported(own.specs[0].line, "a selectivity mirrored over only some lengths")
            if any(spec.varies for spec in own.specs):
                raise Unsupported(own.line, "a mirrored range of lengths that varies")
            number = own.mirrored
            followed.add(number)
        return number

    def _by_length(self, own: Pattern) -> dict[str, Any]:
        if own.number == 1:
            return self._logistic("length_", "length_at_50_percent", own.specs, _SLOPE_OF_WIDTH)
        shortest = min(self.file.lengths.bins, default=0)
        start = min((edge for edge in self.file.classes if edge >= shortest), default=0)
        return self._double_normal("length_", own.specs) | {"from_length": start}

    def _by_age(self, own: Pattern) -> dict[str, Any]:
        if own.number == 12:
            return self._logistic("", "age_at_50_percent", own.specs, _SLOPE_OF_WIDTH)
        if own.number == 20:
            return self._double_normal("", own.specs)
        if varying := [spec for spec in own.specs if spec.varies]:
            raise Unsupported(varying[0].line, f"age pattern {own.number} with parameters that vary")
        ages, numbers = np.arange(self.file.last_age + 1), [spec.value for spec in own.specs]
        if own.number == 19:
            rises, rising, falls, falling, first, offset = numbers
            ascent = expit(rising * (ages - rises))
            descent = expit(falling * (falls + offset * rises - ages))
            table = ascent * descent * (ages >= first)
        else:
            first, last = numbers or (1, ages[-1])
            table = 1.0 * ((ages >= int(first)) & (ages <= int(last)))
        if not (table := table[self.data.result.stock["first_age"] :]).any():
            raise own.line.error("this fleet selects no age. Correct its parameters.")
        return {"form": "table", "values": [round(float(each), 7) for each in table / table.max()]}

    def _logistic(self, part: str, middle: str, specs: list[Spec], scale: float) -> dict[str, Any]:
        inflection, width = specs[:2]
        if width.value <= 0:
            raise Unsupported(width.line, "a logistic curve that falls")
        return {
            "form": "logistic",
            middle: self._number(part + middle, inflection, least=-math.inf),
            "slope": self._number(part + "slope", width, scale),
        }

    def _double_normal(self, part: str, specs: list[Spec]) -> dict[str, Any]:
        curve: dict[str, Any] = {"form": "double_normal"}
        for key, spec in zip(_DOUBLE_NORMAL, specs, strict=True):
            ends = {each.value <= _UNSET for each in (spec, *(block for _, block in spec.blocks))}
            if spec.value < -1000 or len(ends) > 1:
                raise Unsupported(
                    spec.line, "a double normal that is cut off at a bin, or only in some years"
                )
            if spec.value > _UNSET or key in CURVE_KEYS["double_normal"]:
                curve[key] = self._number(part + key, spec, least=0.0 if key == "peak" else -math.inf)
            else:
                no_effect("this end of the curve is left to its limb", spec.phase, spec.pattern, spec.blocks)
                no_effect("this end of the curve is left to its limb", spec.lower, spec.upper, spec.kind)
        return curve

    def _releases(self, name: str, number: int) -> dict[str, Any]:
        own = self.control.by_length[number - 1]
        is_bycatch = self.data.fleets[name].get("retains") is False
        if is_bycatch and own.retention:
            self._kept_bycatch(name, own.retention)
        if own.discards == 3 or (is_bycatch and not own.release_mortality):
            return {"retains": False, "release_mortality": 1}
        if not own.retention:
            if name in self.data.discarding_years:
                raise own.line.error(f"{name} has discards, and keeps every fish. Give it a retention.")
            return {}
        settings: dict[str, Any] = {"release_mortality": 1}
        if own.release_mortality:
            inflection, width, level, of_males = own.release_mortality
            shortest = (self.file.classes[0] + self.file.classes[1]) / 2
            if inflection.varies or not 0 < 5 * width.value < shortest - inflection.value - max(
                of_males.value, 0
            ):
                settings["release_survival"] = self._by_sex("survival_", own.release_mortality)
            else:
                same = "discard mortality is the same at every length"
                no_effect(same, width.phase, width.pattern, width.blocks, of_males)
            settings["release_mortality"] = self._number(
                "release_mortality", level, most=1.0, name=f"release_mortality_{identifier(name)}"
            )
        if not is_bycatch:
            settings["retention"] = self._by_sex("retention_", own.retention) | {
                "top": self._top(own.retention[2])
            }
        return settings

    def _by_sex(self, part: str, specs: list[Spec]) -> dict[str, Any]:
        """A logistic curve of retention or survival, whose last number is added to the males' inflection."""
        if self.file.sexes > 1:
            self._offset(f"{part}length_at_50_percent", "male", specs[3])
        else:
            no_effect("there are no males", specs[3])
        return self._logistic(part, "length_at_50_percent", specs, 1.0)

    def _kept_bycatch(self, name: str, retention: list[Spec]) -> None:
        inflection, width, top, _ = retention
        ends = np.array([self.file.classes[0], self.file.classes[-1]])
        kept = expit(top.value) * expit((ends - inflection.value) / (width.value or 1e-9))
        if kept.max() > 0.01 or any(spec.varies for spec in retention):
            self.data.lose(
                "model", f"The bycatch fleet {name} keeps nothing, whatever its retention.", retention
            )
        no_effect("this bycatch fleet keeps next to nothing", retention)

    def _top(self, spec: Spec) -> float:
        """Of retention, which the program has as a logit."""
        name = f"{self.prefix}_retention_top"
        for years, block in [(None, spec), *self._blocks(spec)]:
            if block.estimated:
                self.priors.carry_through(f"{name}_{years[0]}" if years else name, block, expit)
            if years and (block.estimated or spec.estimated or block.value != spec.value):
                self.changes[years]["retention_top"] = rounded(expit(block.value))
        return rounded(expit(spec.value))

    def _number(
        self,
        short: str,
        spec: Spec,
        scale: float = 1.0,
        least: float = 0.0,
        most: float = math.inf,
        name: str = "",
    ) -> float:
        """Its value, having written its prior and those of its blocks."""
        name = name or f"{self.prefix}_{short}"
        self.priors.carry(name, spec, scale, least, most)
        for years, block in self._blocks(spec):
            if block.estimated or spec.estimated or block.value != spec.value:
                self.changes[years][short] = rounded(scale * block.value)
                self.priors.carry(f"{name}_{years[0]}", block, scale, least, most)
        return rounded(scale * spec.value)

    def _blocks(self, spec: Spec) -> list[tuple[tuple[int, int], Spec]]:
        """Those within the model's years, each as a parameter in its own right."""
        years, blocks, value = self.file.years, [], spec.value
        for (first, last), block in spec.blocks:
            if spec.rule != 2:
                if spec.estimated and not block.estimated:
                    raise Unsupported(block.line, f"a fixed offset to {spec.what}")
                value = {0: spec.value * bounded_exp(block.value), 1: spec.value + block.value}.get(
                    int(spec.rule), value + block.value
                )
                if block.estimated:
                    self.data.lose(
                        "model",
                        f"The offset of {block.what} becomes a value of its own, with a flat prior.",
                        block.bounds_and_prior,
                    )
                block = replace(
                    spec, what=block.what, line=block.line, value=value, kind=0, phase=block.phase
                )
            if span := block_within(years, first, last):
                blocks.append((span, block))
            elif spec.rule == 2:
                no_effect("this block is outside the model's years", last, block)
        return blocks

    def _changes(self) -> dict[str, Any]:
        changes = [{"years": list(years), "values": values} for years, values in sorted(self.changes.items())]
        by_sex = dict(self.by_sex)
        self.changes.clear()
        self.by_sex.clear()
        return by_sex | ({"changes": changes} if changes else {})
