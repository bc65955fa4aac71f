"""Reads a Stock Synthesis 3.30 control file, and refuses what sedar has no means to represent."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from sedar.importers.conversion import Conversion
from sedar.importers.ledger import Ledger, no_effect
from sedar.importers.stock_synthesis.control_biology import Biology, Recruitment
from sedar.importers.stock_synthesis.data_file import EQUILIBRIUM, DataFile
from sedar.importers.stock_synthesis.refusals import Unsupported, refuse
from sedar.importers.stock_synthesis.specs import STARTS_SEARCH, Spec, read_spec
from sedar.importers.words import Line

_END, _END_WITH_DETAILS, _GENERATE = -9999, -9998, -12345
_SHORT, _LONG = 7, 14  # values in a parameter line
_POPE, _AS_PARAMETERS, _BY_FLEET = 1, 2, 4  # methods for F
# The number of parameters of each pattern of selectivity that can be carried over.
_BY_LENGTH = {0: 0, 1: 2, 2: 6, 5: 2, 15: 0, 24: 6}
_BY_AGE = {0: 0, 10: 0, 11: 2, 12: 2, 15: 0, 19: 6, 20: 6}
_DOGLEG = (1, 2)  # options for one sex's selectivity. Under 3 and 4 it has offsets, as many as these
_SEX_OFFSETS = {1: 3, 2: 5, 20: 5, 24: 5}
_Q_DEVIATIONS = (2, 3, 4)  # independent, a random walk, and one that returns to its mean


class Catchability(NamedTuple):
    fleet: int
    q: Spec
    extra_sd: Spec | None
    has_extra_sd: float
    corrected: float  # for bias
    floats: float


@dataclass
class Pattern:
    """One fleet's selectivity by length, or by age."""

    number: int
    discards: int
    by_sex: int  # odd where males differ from the stated curve, and even where females do
    mirrored: int
    line: Line
    specs: list[Spec] = field(default_factory=list)
    retention: list[Spec] = field(default_factory=list)
    release_mortality: list[Spec] = field(default_factory=list)
    of_sex: list[Spec] = field(default_factory=list)

    @property
    def is_dogleg(self) -> bool:
        return self.by_sex in _DOGLEG

    @property
    def differs_by_sex(self) -> bool:
        offsets = [specs[3] for specs in (self.retention, self.release_mortality) if specs]
        return bool(self.by_sex) or any(spec.value or spec.varies for spec in offsets)


class ControlFile:
    """`in_order` has every parameter under its name in the program's .par file."""

    def __init__(self, words: Ledger, data: DataFile, result: Conversion, last_phase: int) -> None:
        self.words = words
        self.data = data
        self.result = result
        self.last_phase = last_phase
        self.in_order: dict[str, list[Spec]] = {}
        self.f_phases: list[float] = []
        self.unknown: set[str] = set()  # groups of parameters whose layout a refused option has changed
        if data.seasons > 1 or data.areas > 1 or any(min(sd) < 0 for _, sd in data.ageing):
            self.unknown |= {"MGparm", "init_F"}
        self.biology = Biology(self)
        self.read_changes("MGparm", list(self.biology.predators.values()))
        self.require("seasonal effects on biology", 0, count=10)
        self.recruitment = Recruitment(self)
        self.exact_catch = self._fishing_mortality()  # the fleets whose F is solved for
        earlier = {row.fleet for row in data.catch if row.year == EQUILIBRIUM and row.values[0]}
        fished = sorted(fleet for fleet in earlier if fleet > 0 and data.fleet(fleet).is_fishing)
        rates = self.specs(
            "init_F", [f"the initial F of {data.fleet(each).name}" for each in fished], long=False
        )
        self.initial_f = dict(zip(fished, rates, strict=False))
        self._pass_over_lines("init_F")
        self.catchability = self._catchability()
        self.by_length, self.by_age, self.thetas = self._selectivity()
        self._unused_blocks()
        for what in ("two-dimensional deviations in selectivity", "tagging parameters"):
            if self.require(what, 0):
                raise Unsupported(words.line, f"whatever follows its {what}, which was not checked")
        self.adjustments = words.rows(3, "variance adjustments", _END_WITH_DETAILS)
        self.last_lambda_phase = words.number("the last phase of the weights")
        self.sd_offset = words.number("the SD offset")
        self.lambdas = words.rows(5, "weights (lambdas)", _END_WITH_DETAILS)
        if words.left:
            more = words.whole("the flag for more output", 0, 2)
            no_effect("it sets only what the program prints", more, words.rest() if more else [])
        words.end()
        self._phases()

    def is_estimated(self, phase: float) -> bool:
        return phase >= 0 and not 0 < self.last_phase < phase

    def final_phase(self, has_forecast: bool) -> float:
        recruitment = self.recruitment
        phases = [spec.phase for specs in self.in_order.values() for spec in specs] + self.f_phases
        if recruitment.kind:
            phases += [recruitment.main_phase, recruitment.early_phase if recruitment.early else -1]
            phases += [recruitment.late_phase] * has_forecast
        adds_one = bool(recruitment.kind) and has_forecast and recruitment.late_phase == 0
        return max([1, *filter(self.is_estimated, phases)]) + adds_one

    def _phases(self) -> None:
        floating = [each.q for each in self.catchability.values() if each.floats]
        for spec in (spec for specs in self.in_order.values() for spec in specs):
            if spec.estimated and not self.is_estimated(spec.phase):
                spec.phase = -1
            spec.pass_over_prior(floats=spec in floating)

    def specs(self, group: str, names: Sequence[str], long: bool = True) -> list[Spec]:
        """There are none if it is unknown which lines they are."""
        found = [] if group in self.unknown else [read_spec(self.words, what, long) for what in names]
        self.in_order.setdefault(group, []).extend(found)
        return found

    def require(self, otherwise: str, *allowed: int, count: int = 1, moves: str = "") -> int:
        """Another value is refused. It `moves` the lines of that group of parameters."""
        for _ in range(count):
            if (found := self.words.whole(f"the setting for {otherwise}")) not in allowed:
                refuse(self.words.line, f"{otherwise} ({found})")
                self.unknown.add(moves)
        return found

    def read_changes(
        self, group: str, with_blocks: Sequence[Spec] = (), with_deviations: Sequence[Spec] = ()
    ) -> None:
        """Reads the short lines that say how a group's parameters vary in time. Only those named may."""
        while group in self.unknown and self.words.next_width == _LONG:
            self.in_order.setdefault(group, []).append(read_spec(self.words, "a parameter"))
        specs = list(self.in_order.get(group, []))
        for spec in specs:
            may_deviate = spec in with_deviations and spec.deviations and spec.deviations[0] in _Q_DEVIATIONS
            # Where the lines are unknown, a block or a deviation may well be one that is allowed.
            is_sure = group in ("MGparm", "SR_parm") or spec.what != "a parameter"
            if (
                spec.link
                or spec.pattern < 0
                or (spec.deviations and not may_deviate and (is_sure or group != "Q_parm"))
            ):
                refuse(spec.line, f"annual deviations, a trend or an environmental link in {spec.what}")
                self.unknown.add(group)
            elif spec.pattern and spec not in with_blocks and is_sure:
                refuse(spec.line, f"blocks of years in {spec.what}")
                self.unknown.add(group)
        for spec in [] if group in self.unknown else specs:
            self._blocks(group, spec)
            if spec.deviations:
                self._deviations(group, spec)
        self._pass_over_lines(group)

    def _pass_over_lines(self, group: str) -> None:
        while group in self.unknown and self.words.next_width == _SHORT:
            no_effect("the model is refused", self.words.numbers(_SHORT, "a parameter line"))

    def _unused_blocks(self) -> None:
        varying = {
            group: [spec for spec in specs if spec.pattern or spec.deviations]
            for group, specs in self.in_order.items()
        }
        blocked = [spec for specs in varying.values() for spec in specs if spec.pattern]
        used = {spec.pattern for spec in blocked}
        biology = self.biology
        no_effect(
            "no parameter has these blocks", [p for i, p in enumerate(biology.patterns, 1) if i not in used]
        )
        no_effect(
            "no such parameter varies",
            [flag for group, flag in biology.generated.items() if not varying.get(group)],
        )
        if biology.bound_check == 2 and any(spec.rule != 2 for spec in blocked):
            refuse(
                self.words.line_of(biology.bound_check), "offsets that are transformed to stay within bounds"
            )
        no_effect("the program only warns of a block beyond its bounds", biology.bound_check)

    def _fishing_mortality(self) -> set[int]:
        words, lose = self.words, self.result.lose
        fleets = set(range(1, len(self.data.fleets) + 1))
        self.ballpark = words.numbers(2, "the ballpark F and its year")
        method = words.whole("the method for F", 1, 4)
        greatest = words.number("the greatest F")
        phases: dict[int, float] = {}  # from which a fleet's F is a parameter
        details: list[list[float]] = []
        if method == _POPE:
            lose(
                "model", "Catches follow Baranov's equation, and not Pope's approximation.", method, greatest
            )
        elif greatest < 1:
            lose("model", f"F is not held below {greatest:g}.", greatest)
        no_effect("it only keeps the program's search within reason", greatest)
        if method == _AS_PARAMETERS:
            no_effect(STARTS_SEARCH, words.number("the starting F"))
            phases = dict.fromkeys(fleets, words.number("the phase of F"))
            count = words.whole("the number of detailed inputs of F", 0)
            details = [words.numbers(6, "the detailed inputs of F") for _ in range(count)]
        elif method == _BY_FLEET:
            while (row := words.numbers(3, f"a fleet's starting F, or {_END}"))[0] > _END_WITH_DETAILS:
                no_effect(STARTS_SEARCH, row[1])
                phases[int(row[0])] = row[2]
            no_effect("it ends a list", row[1:])
        if method > _AS_PARAMETERS:
            no_effect(
                "it sets only how closely F is solved for", words.number("the number of iterations for F")
            )
        if method == _BY_FLEET and row[0] == _END_WITH_DETAILS:
            details = words.rows(6, "detailed inputs of F", _END_WITH_DETAILS)
        if details:
            lose(
                "model",
                "The detailed inputs of F are left out: each year's is estimated, with the catch's errors.",
                details,
            )
        if fixed := [phase for phase in phases.values() if phase < 0]:
            lose("model", "F is estimated in every year, though the control file gives it no phase.", fixed)
        free = {fleet: phase for fleet, phase in phases.items() if phase < 0 or self._is_reached(phase)}
        self.f_phases = list(free.values())
        return fleets - set(free)

    def _is_reached(self, phase: float) -> bool:
        return phase < 99 and self.is_estimated(phase)

    def _catchability(self) -> dict[int, Catchability]:
        words, rows = self.words, []
        while (fleet := words.whole(f"a fleet with an index, or {_END}", _END, len(self.data.fleets))) > 0:
            name = self.data.fleet(fleet).name
            self.require(f"a catchability of {name} that is mirrored or not proportional", 1, moves="Q_parm")
            no_effect("a proportional catchability needs none", words.number("the detail of its link"))
            rows.append((fleet, name, words.numbers(3, "the settings of catchability")))
        no_effect("it ends a list", fleet, words.numbers(5, "the end of that list"))
        found = {}
        for fleet, name, (extra, corrected, floats) in sorted(rows):
            names = [f"the catchability of {name}", *([f"the extra SD of {name}"] if extra else [])]
            if specs := self.specs("Q_parm", names):
                found[fleet] = Catchability(
                    fleet, specs[0], specs[1] if extra else None, extra, corrected, floats
                )
        varying = [each.q for each in found.values() if not each.floats]
        self.read_changes("Q_parm", varying, varying)
        return found

    def _selectivity(self) -> tuple[list[Pattern], list[Pattern], list[Spec]]:
        fleets = self.data.fleets
        by_length = [self._pattern(fleet.name, "length", _BY_LENGTH, (0, 1, 2, 3)) for fleet in fleets]
        by_age = [self._pattern(fleet.name, "age", _BY_AGE, (0,)) for fleet in fleets]
        for kind, patterns, counts in (("length", by_length, _BY_LENGTH), ("age", by_age, _BY_AGE)):
            for fleet, own in zip(fleets, patterns, strict=True):
                own.specs, own.retention, own.release_mortality, own.of_sex = (
                    self.specs("selparm", [f"number {i + 1} of {fleet.name}'s {what}" for i in range(count)])
                    for what, count in (
                        (f"selectivity by {kind}", counts.get(own.number, 0)),
                        ("retention", 4 * (own.discards in (1, 2))),
                        ("discard mortality", 4 * (own.discards == 2)),
                        (
                            "selectivity by sex",
                            4 if own.is_dogleg else _SEX_OFFSETS.get(own.number, 0) * bool(own.by_sex),
                        ),
                    )
                )
        of_curves = list(self.in_order.get("selparm", []))
        samples = [self.data.lengths, self.data.ages, *self.data.sizes]
        count = max(
            (each.parameter for own in samples for each in own.options.values() if each.error), default=0
        )
        thetas = self.specs("selparm", ["a Dirichlet-multinomial parameter"] * int(count))
        self.read_changes("selparm", of_curves)
        return by_length, by_age, thetas

    def _pattern(self, name: str, kind: str, known: dict[int, int], discards: tuple[int, ...]) -> Pattern:
        require = partial(self.require, moves="selparm")
        number = require(f"a pattern of selectivity by {kind} for {name}", *known)
        discarding = require(f"a kind of retention by {kind} for {name}", *discards)
        options = [0]
        if self.data.sexes > 1 and number not in (0, 5, 15):
            options += [*_DOGLEG, *([3, 4] if number in _SEX_OFFSETS or number not in known else [])]
        by_sex = require(f"such a selectivity of {name} for males", *options)
        mirrored = self.words.whole("its special number")
        if number in (5, 15) and not 0 < mirrored <= len(self.data.fleets):
            raise self.words.error(f"{name} mirrors fleet {mirrored}, and there is none. Correct it.")
        no_effect("this pattern needs no special number", [] if number in (5, 15) else mirrored)
        return Pattern(number, discarding, by_sex, mirrored if number in (5, 15) else 0, self.words.line)

    def _short_line(self, group: str, what: str) -> Spec | None:
        """None if the program generates it."""
        flag = self.biology.generated[group]
        own = read_spec(self.words, what, long=False) if flag else None
        if own and flag == 2 and own.lower == _GENERATE:
            no_effect("the program generates this line", own)
            return None
        return own

    def _blocks(self, group: str, spec: Spec) -> None:
        if spec.pattern > len(self.biology.patterns):
            raise spec.line.error(f"there is no pattern {spec.pattern} of blocks. Correct it.")
        for years in self.biology.patterns[int(spec.pattern) - 1] if spec.pattern else []:
            what = f"{spec.what} from {years[0]}"
            if (own := self._short_line(group, what)) is None:
                if spec.rule != 2:
                    refuse(spec.line, f"generated offsets to {spec.what}")
                own = replace(spec, what=what, pattern=0, blocks=[], deviations=[], of_deviations=[])
            self.in_order[group].append(own)
            spec.blocks.append((years, own))

    def _deviations(self, group: str, spec: Spec) -> None:
        for word, usual in (("SD", 0.5), ("autocorrelation", 0.0)):
            what = f"the {word} of the deviations in {spec.what}"
            own = self._short_line(group, what) or Spec(what, spec.line, -1, 2, usual, 0, 0, 0, phase=-1)
            self.in_order[group].append(own)
            spec.of_deviations.append(own)
