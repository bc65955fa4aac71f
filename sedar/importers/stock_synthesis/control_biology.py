"""Reads the first parts of a Stock Synthesis control file: life history, and then recruitment."""

from functools import partial
from typing import TYPE_CHECKING

from sedar.importers.ledger import Ledger, no_effect
from sedar.importers.stock_synthesis.data_file import PREDATOR
from sedar.importers.stock_synthesis.refusals import refuse

if TYPE_CHECKING:
    from sedar.importers.stock_synthesis.control_file import ControlFile

_UNUSED = "the program does not use it yet"
_RICHARDS = 2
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


class Biology:
    """The first part of the control file, in its order."""

    def __init__(self, control: "ControlFile") -> None:
        words = control.words
        control.require("weights at age from wtatage.ss", 0)
        self.growth_patterns = control.require("several growth patterns", 1, moves="MGparm")
        self.platoons = words.whole("the number of platoons", 1, 5)
        if self.platoons % 2 == 0:
            raise words.error(f"there are {self.platoons} platoons. Give 1, 3 or 5.")
        self.platoon_ratio = words.number("the platoons' ratio of SDs") if self.platoons > 1 else 0.0
        self.platoon_shares = words.numbers(self.platoons * (self.platoons > 1), "the platoons' shares")
        self.platoon_line = words.line
        self._settlement(control, words)
        self._blocks(words)
        self._options(control, words)
        self._parameters(control)

    def _settlement(self, control: "ControlFile", words: Ledger) -> None:
        self.settlement_method = control.require(
            "another way of distributing recruits", 2, 3, 4, moves="MGparm"
        )
        no_effect("there is one area", words.number("the area of the stock-recruit curve"))
        count = words.whole(
            "the number of settlements", 1, 12 * control.data.areas * max(self.growth_patterns, 1)
        )
        no_effect(_UNUSED, words.number("an unused option"))
        self.settlement = []  # months and ages
        for _ in range(count):
            pattern = words.whole("a settlement's growth pattern", 1, self.growth_patterns)
            month = words.number("a settlement's month")
            no_effect("there is one of each", pattern, words.whole("its area", 1, control.data.areas))
            if not 1 <= month < 13:
                raise words.error(f"the month is {month:g}. Give one from 1 to 12.99.")
            self.settlement.append((month, words.whole("its age", 0, control.data.last_age - 2)))
        self.settlement_line = words.line
        if control.data.areas > 1 and (moves := words.whole("the number of movements", 0)):
            no_effect("areas are refused", words.numbers(1 + 6 * moves, "the movements"))

    def _blocks(self, words: Ledger) -> None:
        patterns = words.whole("the number of block patterns", 0)
        counts = [words.whole("a pattern's number of blocks", 1) for _ in range(patterns)]
        self.patterns = [
            [(words.whole("a block's first year"), words.whole("its last year")) for _ in range(count)]
            for count in counts
        ]
        self.bound_check = words.number("the check on bounds")
        groups = ("MGparm", "SR_parm", "Q_parm", "tags", "selparm")
        self.generated = {group: words.whole("a flag for generating parameters", 0, 2) for group in groups}

    def _options(self, control: "ControlFile", words: Ledger) -> None:
        data = control.data
        ages = data.last_age + 1
        require = partial(control.require, moves="MGparm")
        self.mortality_type = kind = require("another type of natural mortality", 0, 1, 2, 3, 4, 6)
        count = {0: 0, 2: 1, 5: 1, 6: 2}.get(kind, ages * self.growth_patterns)
        if kind == 1:
            count = words.whole("the number of breakpoints", 1, ages)
        self.mortality_numbers = words.numbers(count, "the ages or rates of natural mortality")
        has_males_table = kind in (3, 4) and data.sexes > 1
        self.male_numbers = (
            words.numbers(count, "the males' M") if has_males_table else self.mortality_numbers
        )
        self.growth_model = require("growth that is neither von Bertalanffy's nor Richards's", 1, _RICHARDS)
        first, last, self.plus_group_decay, unused = words.numbers(4, "the settings of growth")
        no_effect(_UNUSED, unused)
        if self.growth_model in (3, 4, 5):
            no_effect(
                "it is refused", words.numbers(words.whole("the number of ages with their own K"), "them")
            )
        self.added_sd = words.number("the SD that is added to length")
        self.reference_ages = first, last
        self.spread_pattern = control.require("lognormal lengths at age", 0, 1, 2, 3)
        self.maturity_option = control.require("maturity from a file or a table by length", 1, 2, 3, 4)
        count = {3: ages, 4: ages, 6: len(data.classes)}.get(self.maturity_option, 0) * self.growth_patterns
        self.maturity_numbers = words.numbers(count, "maturity or fecundity at age")
        self.first_mature_age = words.whole("the first mature age", 0, ages - 1)
        self.fecundity_option = words.whole("the option for fecundity", 1, 5)
        self.sex_change = words.whole("the option for change of sex", -1, 1)  # 1 is from female to male
        self.sex_change_line = words.line
        if self.sex_change and data.sexes < 2:
            raise words.error("a change of sex needs two sexes in the data file. Correct one of them.")
        if self.sex_change:
            self.change_season = words.number("the season and first age of that change")
            self.male_weight = words.number("the males' weight in the SSB")
        self.offsets = words.whole("the approach to offsets", 1, 3)

    def _parameters(self, control: "ControlFile") -> None:
        specs = partial(control.specs, "MGparm")
        fleets = dict(enumerate(control.data.fleets, 1))
        mortality = ["M"] * {1: len(self.mortality_numbers), 3: 0, 4: 0}.get(self.mortality_type, 1)
        shape = ["Richards's shape"] * (self.growth_model == _RICHARDS)
        growth = [*GROWTH[:3], *shape, *GROWTH[3:]]
        self.mortality = specs(mortality)
        self.growth = specs(growth)
        self.weight = specs(WEIGHT)
        self.spawning = specs(SPAWNING)
        of_males = [f"{what}, of males" for what in (*mortality, *growth, *WEIGHT)]
        self.males = specs(of_males) if control.data.sexes > 1 else []
        self.change = specs(
            [f"the {what} of the change of sex" for what in ("age", "SD", "top")] * abs(self.sex_change)
        )
        if self.settlement_method == 2:
            places = specs(["the recruits' growth pattern", "the recruits' area"])
            no_effect("there is one growth pattern and one area", places)
        months = {month for month, _ in self.settlement}
        shares = {2: len(months), 3: len(self.settlement)}.get(self.settlement_method, 0)
        self.shares = specs(["a settlement's share of recruits"] * shares)
        no_effect("it acts only through deviations by cohort", specs(["cohort growth"]))
        self.platoon_specs = specs(["the platoons' ratio of SDs"] * (self.platoon_ratio < 0))
        multiplied = [number for number, fleet in fleets.items() if fleet.multiplied]
        multipliers = specs([f"the catch multiplier of {fleets[number].name}" for number in multiplied])
        self.multipliers = dict(zip(multiplied, multipliers, strict=False))
        self.female_share = next(iter(specs(["the share of females"])), None)
        predators = [number for number, fleet in fleets.items() if fleet.kind == PREDATOR]
        deaths = specs([f"the mortality from {fleets[number].name}" for number in predators])
        self.predators = dict(zip(predators, deaths, strict=False))


class Recruitment:
    """The curve, and its early, main and late deviations."""

    def __init__(self, control: "ControlFile") -> None:
        words = control.words
        self.curve = control.require("another stock-recruit curve", 2, 3, 4, moves="SR_parm")
        self.starts_on_curve = words.whole("the flag for steepness at the start", 0, 1)
        no_effect(_UNUSED, words.number("an unused option"))
        self.specs = control.specs("SR_parm", _OF_RECRUITMENT)
        control.read_changes("SR_parm")
        if "SR_parm" not in control.unknown and ((regime := self.specs[3]).value or regime.estimated):
            refuse(regime.line, "a recruitment regime")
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
