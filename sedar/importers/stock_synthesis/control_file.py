"""Reads a Stock Synthesis 3.30 control file, and refuses what sedar has no means to represent."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from sedar.importers.conversion import Conversion
from sedar.importers.ledger import Ledger, no_effect
from sedar.importers.stock_synthesis.data_file import EQUILIBRIUM, DataFile
from sedar.importers.stock_synthesis.specs import STARTS_SEARCH, Spec, read_spec, unsupported
from sedar.importers.words import Line

_END, _END_WITH_DETAILS, _GENERATE = -9999, -9998, -12345
_POPE, _AS_PARAMETERS, _BY_FLEET = 1, 2, 4  # methods for F
_UNUSED = "the program does not use it yet"
GROWTH = ("the length when young", "the length when old", "K", "the spread when young", "the spread when old")
WEIGHT = ("the length-weight coefficient", "the length-weight exponent")
SPAWNING = (
    "the size at maturity",
    "the slope of maturity",
    "fecundity's first number",
    "fecundity's second number",
)
_OF_RECRUITMENT = (
    "log R0",
    "steepness",
    "sigma R",
    "the recruitment regime",
    "the autocorrelation of recruitment",
)
# The number of parameters of each pattern of selectivity that can be carried over.
_BY_LENGTH = {0: 0, 1: 2, 2: 6, 5: 2, 15: 0, 24: 6}
_BY_AGE = {0: 0, 10: 0, 11: 2, 12: 2, 15: 0, 19: 6, 20: 6}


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
    mirrored: int
    line: Line
    specs: list[Spec] = field(default_factory=list)
    retention: list[Spec] = field(default_factory=list)
    release_mortality: list[Spec] = field(default_factory=list)


def _refuse_blocks(specs: list[Spec]) -> None:
    for spec in specs:
        if spec.pattern:
            raise unsupported(spec.line, f"blocks of years in {spec.what}")


class ControlFile:
    """`in_order` has every parameter under its name in the program's .par file."""

    def __init__(self, words: Ledger, data: DataFile, result: Conversion, last_phase: int) -> None:
        self.words = words
        self.data = data
        self.result = result
        self.last_phase = last_phase
        self.in_order: dict[str, list[Spec]] = {}
        self.f_phases: list[float] = []
        self.biology = Biology(self)
        _refuse_blocks(self.in_order.get("MGparm", []))
        self.require("seasonal effects on biology", 0, count=10)
        self.recruitment = Recruitment(self)
        self.exact_catch = self._fishing_mortality()  # the fleets whose F is solved for
        fished = sorted({row.fleet for row in data.catch if row.year == EQUILIBRIUM and row.values[0]})
        self.initial_f = {
            fleet: self.spec("init_F", f"the initial F of {self.data.fleet(fleet).name}", long=False)
            for fleet in fished
            if fleet > 0 and data.fleet(fleet).is_fishing
        }
        self.catchability = self._catchability()
        self.by_length, self.by_age, self.thetas = self._selectivity()
        self.require("two-dimensional deviations in selectivity", 0)
        self.require("tagging parameters", 0)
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

    def spec(self, group: str, what: str, long: bool = True) -> Spec:
        self.in_order.setdefault(group, []).append(spec := read_spec(self.words, what, long))
        return spec

    def specs(self, group: str, names: Sequence[str]) -> list[Spec]:
        return [self.spec(group, what) for what in names]

    def require(self, otherwise: str, *allowed: int, count: int = 1) -> int:
        for _ in range(count):
            if (found := self.words.whole(f"the setting for {otherwise}")) not in allowed:
                raise unsupported(self.words.line, f"{otherwise} ({found})")
        return found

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
            self.require(f"a catchability of {name} that is mirrored or not proportional", 1)
            no_effect("a proportional catchability needs none", words.number("the detail of its link"))
            rows.append((fleet, name, words.numbers(3, "the settings of catchability")))
        no_effect("it ends a list", fleet, words.numbers(5, "the end of that list"))
        found = {}
        for fleet, name, (extra, corrected, floats) in sorted(rows):
            q = self.spec("Q_parm", f"the catchability of {name}")
            extra_sd = self.spec("Q_parm", f"the extra SD of {name}") if extra else None
            found[fleet] = Catchability(fleet, q, extra_sd, extra, corrected, floats)
        _refuse_blocks(self.in_order.get("Q_parm", []))
        return found

    def _selectivity(self) -> tuple[list[Pattern], list[Pattern], list[Spec]]:
        fleets = self.data.fleets
        by_length = [self._pattern(fleet.name, "length", _BY_LENGTH, (0, 1, 2, 3)) for fleet in fleets]
        by_age = [self._pattern(fleet.name, "age", _BY_AGE, (0,)) for fleet in fleets]
        for kind, patterns, counts in (("length", by_length, _BY_LENGTH), ("age", by_age, _BY_AGE)):
            for fleet, own in zip(fleets, patterns, strict=True):
                own.specs, own.retention, own.release_mortality = (
                    self.specs("selparm", [f"number {i + 1} of {fleet.name}'s {what}" for i in range(count)])
                    for what, count in (
                        (f"selectivity by {kind}", counts[own.number]),
                        ("retention", 4 * (own.discards in (1, 2))),
                        ("discard mortality", 4 * (own.discards == 2)),
                    )
                )
        options = [*self.data.lengths.options.values(), *self.data.ages.options.values()]
        count = int(max([self.data.size_parameters, *(own.parameter for own in options if own.error)]))
        thetas = [self.spec("selparm", "a Dirichlet-multinomial parameter") for _ in range(count)]
        _refuse_blocks(thetas)
        blocked = [spec for spec in self.in_order.get("selparm", []) if spec.pattern]
        for spec in blocked:
            self._blocks(spec)
        used = {spec.pattern for spec in blocked}
        no_effect(
            "no parameter has these blocks",
            [p for i, p in enumerate(self.biology.patterns, 1) if i not in used],
        )
        no_effect("no parameter has blocks", [] if blocked else self.biology.generated)
        if self.biology.bound_check == 2 and any(spec.rule != 2 for spec in blocked):
            raise unsupported(self.words.line, "offsets that are transformed to stay within bounds")
        no_effect("the program only warns of a block beyond its bounds", self.biology.bound_check)
        return by_length, by_age, thetas

    def _pattern(self, name: str, kind: str, known: dict[int, int], discards: tuple[int, ...]) -> Pattern:
        number = self.require(f"a pattern of selectivity by {kind} for {name}", *known)
        discarding = self.require(f"a kind of retention by {kind} for {name}", *discards)
        self.require(f"another selectivity of {name} for males", 0)
        mirrored = self.words.whole("its special number")
        if number in (5, 15) and not 0 < mirrored <= len(self.data.fleets):
            raise self.words.error(f"{name} mirrors fleet {mirrored}, and there is none. Correct it.")
        no_effect("this pattern needs no special number", [] if number in (5, 15) else mirrored)
        return Pattern(number, discarding, mirrored if number in (5, 15) else 0, self.words.line)

    def _blocks(self, spec: Spec) -> None:
        if spec.pattern > len(self.biology.patterns):
            raise spec.line.error(f"there is no pattern {spec.pattern} of blocks. Correct it.")
        for years in self.biology.patterns[int(spec.pattern) - 1]:
            what = f"{spec.what} from {years[0]}"
            own = read_spec(self.words, what, long=False) if self.biology.generated else None
            if own is None or (self.biology.generated == 2 and own.lower == _GENERATE):
                no_effect("the program generates this line", own)
                if spec.rule != 2:
                    raise unsupported(spec.line, f"generated offsets to {spec.what}")
                own = replace(spec, what=what, pattern=0, blocks=[])
            self.in_order["selparm"].append(own)
            spec.blocks.append((years, own))


class Biology:
    """The first part of the control file, in its order."""

    def __init__(self, control: ControlFile) -> None:
        control.require("weights at age from wtatage.ss", 0)
        control.require("several growth patterns", 1)
        control.require("several platoons", 1)
        self._settlement(control, control.words)
        self._blocks(control.words)
        self._options(control, control.words)
        self._parameters(control)

    def _settlement(self, control: ControlFile, words: Ledger) -> None:
        self.settlement_method = control.require("another way of distributing recruits", 2, 3, 4)
        no_effect("there is one area", words.number("the area of the stock-recruit curve"))
        count = words.whole("the number of settlements", 1, 12)
        no_effect(_UNUSED, words.number("an unused option"))
        self.settlement = []  # months and ages
        for _ in range(count):
            control.require("recruits of another growth pattern", 1)
            month = words.number("a settlement's month")
            control.require("recruits in another area", 1)
            if not 1 <= month < 13:
                raise words.error(f"the month is {month:g}. Give one from 1 to 12.99.")
            self.settlement.append((month, words.whole("its age", 0, control.data.last_age - 2)))
        self.settlement_line = words.line

    def _blocks(self, words: Ledger) -> None:
        patterns = words.whole("the number of block patterns", 0)
        counts = [words.whole("a pattern's number of blocks", 1) for _ in range(patterns)]
        self.patterns = [
            [(words.whole("a block's first year"), words.whole("its last year")) for _ in range(count)]
            for count in counts
        ]
        self.bound_check = words.number("the check on bounds")
        *others, self.generated = [words.whole("a flag for generating parameters", 0, 2) for _ in range(5)]
        no_effect("only selectivity can have blocks", others)

    def _options(self, control: ControlFile, words: Ledger) -> None:
        ages = control.data.last_age + 1
        self.mortality_type = kind = control.require("another type of natural mortality", 0, 1, 2, 3, 4, 6)
        count = {0: 0, 2: 1, 6: 2}.get(kind, ages)
        if kind == 1:
            count = words.whole("the number of breakpoints", 1, ages)
        self.mortality_numbers = words.numbers(count, "the ages or rates of natural mortality")
        has_males_table = kind in (3, 4) and control.data.sexes > 1
        if has_males_table and words.numbers(ages, "the males' M") != self.mortality_numbers:
            raise unsupported(words.line, "another M for males")
        control.require("growth that is not von Bertalanffy's", 1)
        first, last, self.plus_group_decay, unused, self.added_sd = words.numbers(5, "the settings of growth")
        no_effect(_UNUSED, unused)
        self.reference_ages = first, last
        self.spread_pattern = control.require("lognormal lengths at age", 0, 1, 2, 3)
        self.maturity_option = control.require("maturity from a file or a table by length", 1, 2, 3, 4)
        self.maturity_numbers = words.numbers(
            ages * (self.maturity_option > 2), "maturity or fecundity at age"
        )
        self.first_mature_age = words.whole("the first mature age", 0, ages - 1)
        self.fecundity_option = words.whole("the option for fecundity", 1, 5)
        control.require("change of sex", 0)
        self.offsets = words.whole("the approach to offsets", 1, 3)

    def _parameters(self, control: ControlFile) -> None:
        specs = partial(control.specs, "MGparm")
        mortality = ["M"] * {1: len(self.mortality_numbers), 3: 0, 4: 0}.get(self.mortality_type, 1)
        self.mortality = specs(mortality)
        self.growth = specs(GROWTH)
        self.weight = specs(WEIGHT)
        self.spawning = specs(SPAWNING)
        of_males = [f"{what}, of males" for what in (*mortality, *GROWTH, *WEIGHT)]
        self.males = specs(of_males) if control.data.sexes > 1 else []
        if self.settlement_method == 2:
            places = specs(["the recruits' growth pattern", "the recruits' area"])
            no_effect("there is one growth pattern and one area", places)
        months = {month for month, _ in self.settlement}
        shares = {2: len(months), 3: len(self.settlement), 4: 0}[self.settlement_method]
        self.shares = specs(["a settlement's share of recruits"] * shares)
        no_effect("it acts only through deviations by cohort", specs(["cohort growth"]))
        self.multipliers = {
            number: control.spec("MGparm", f"the catch multiplier of {fleet.name}")
            for number, fleet in enumerate(control.data.fleets, 1)
            if fleet.multiplied
        }
        self.female_share = control.spec("MGparm", "the share of females")


class Recruitment:
    """The curve, and its early, main and late deviations."""

    def __init__(self, control: ControlFile) -> None:
        words = control.words
        self.curve = control.require("another stock-recruit curve", 2, 3, 4)
        self.starts_on_curve = words.whole("the flag for steepness at the start", 0, 1)
        no_effect(_UNUSED, words.number("an unused option"))
        self.specs = control.specs("SR_parm", _OF_RECRUITMENT)
        _refuse_blocks(self.specs)
        if (regime := self.specs[3]).value or regime.estimated:
            raise unsupported(regime.line, "a recruitment regime")
        self.kind = words.whole("the kind of recruitment deviations", 0, 4)  # 0 for none
        self.line = words.line
        self.dates = [words.whole("their first year"), words.whole("their last year")]
        self.main = range(self.dates[0], min(self.dates[1], control.data.years[-1]) + 1)
        self.main_phase = words.number("their phase")
        self.early = range(0)
        self.early_phase = -1.0
        self.late_phase = 0.0  # 0 is after every other phase
        self.late_lambda = 1.0
        self.ramp: list[float] = []  # four years and the top
        self.bounds = [-5.0, 5.0]
        self.stated: dict[float, float] = {}  # deviations, by year
        self.stated_in = words
        if words.whole("the flag for their advanced options", 0, 1):
            start = words.whole("the start of early deviations")
            self.early = range(start if start > 0 else self.main.start + start, self.main.start)
            self.early_phase = words.number("the phase of early deviations")
            if not control.is_estimated(self.early_phase):
                no_effect("no early deviations are estimated", start)
            self.late_phase = words.number("the phase of late deviations")
            self.late_lambda = words.number("their lambda")
            self.ramp = words.numbers(5, "the ramp of the correction for bias")
            control.require("cycles in recruitment", 0)
            self.bounds = words.numbers(2, "the bounds of the deviations")
            stated = words.numbers(2 * words.whole("the number of stated deviations", 0), "those deviations")
            self.stated = dict(zip(stated[::2], stated[1::2], strict=True))
