"""Reads the forecast file of Stock Synthesis 3.30. Its codes are those of the program's manual."""

from dataclasses import dataclass, field

from sedar.importers.ledger import Ledger, no_effect
from sedar.importers.stock_synthesis.refusals import Unsupported

_LISTED_YEARS = -12345
_SELECTIVITY, _SHARES, _RECRUITMENT = 10, 11, 12  # in that list
_CONSTANT = "biology and the stock-recruit curve are the same in every year"


@dataclass
class ForecastSettings:
    """The part after the kind of forecast. A pair of years counts back from the last if it is 0 or less."""

    length: int = 1
    multiplier: float = 1.0
    selectivity_years: list[float] = field(default_factory=lambda: [0, 0])
    own_selectivity: float = 0  # the old layout's flag, or the new one's method
    follows_blocks: bool = False  # selectivity is not a mean over those years
    share_years: list[float] = field(default_factory=lambda: [0, 0])
    recruitment_years: list[float] = field(default_factory=lambda: [0, 0])
    control_rule: int = 0
    ramp: list[float] = field(default_factory=list)  # its top, its foot and any level of protection
    anchor: float = 0
    buffer: float = 1.0
    buffers: list[list[float]] = field(default_factory=list)  # by year
    loops: float = 3
    recruitment: list[float] = field(default_factory=lambda: [0, 1])  # its basis, and a multiplier
    implementation_error: float = 0.0
    share_basis: int = 1
    shares: list[list[float]] = field(default_factory=list)  # season, fleet and share
    cap_settings: list[float] = field(default_factory=list)
    caps: list[list[float]] = field(default_factory=list)  # of fleets and areas, and allocations
    catch_basis: float = 2
    catches: list[list[float]] = field(default_factory=list)  # year, season, fleet, catch and perhaps basis


class ForecastFile:
    def __init__(self, words: Ledger) -> None:
        self.benchmarks = words.whole("the kind of benchmarks", 0, 3)
        self.msy = words.whole("the basis of MSY", 0, 5)
        if self.msy == 5:
            raise Unsupported(words.line, "maximum economic yield")
        self.spr = _fraction(words, "the target SPR")
        self.biomass = _fraction(words, "the target biomass")
        # A share of the biomass at MSY or, if negative, of the unfished.
        self.limit = words.number("the limit of biomass") if self.benchmarks == 3 else None
        no_effect(_CONSTANT, words.numbers(2, "the benchmarks' years of biology"))
        self.selectivity_years = words.numbers(2, "the benchmarks' years of selectivity")
        self.share_years = words.numbers(2, "the benchmarks' years of the fleets' shares")
        no_effect(_CONSTANT, words.numbers(4, "the benchmarks' years of recruitment"))
        self.share_basis = words.whole("the basis of the fleets' shares", 1, 2)  # 2 takes the forecast's
        self.kind = words.whole("the kind of forecast", -1, 5)
        self.projection = ForecastSettings()
        if self.kind > 0:
            _years(words, self.projection)
            _control_rule(words, self.projection)
            if words.left:
                _catches(words, self.projection)
            words.end()
        else:
            no_effect("the program does not read it either, with no forecast", words.rest())
        self.last_line = words.line


def _fraction(words: Ledger, what: str) -> float:
    if not 0 < (value := words.number(what)) < 1:
        raise words.error(f"{what} is {value:g}. Give one between 0 and 1.")
    return value


def _years(words: Ledger, projection: ForecastSettings) -> None:
    projection.length = words.whole("the forecast's length", 0)
    projection.multiplier = words.number("its multiplier of F")
    if (first := words.number("the years of the forecast")) != _LISTED_YEARS:
        projection.selectivity_years = [first, words.number("the forecast's years of selectivity")]
        projection.share_years = words.numbers(2, "the forecast's years of the fleets' shares")
        projection.recruitment_years = words.numbers(2, "the forecast's years of recruitment")
        projection.own_selectivity = words.number("the flag for the forecast's selectivity")
        projection.follows_blocks = bool(projection.own_selectivity)
        return
    projection.follows_blocks = True
    for factor, method, *years in words.rows(4, "the forecast's years"):
        no_effect("it only names a row", factor)
        if factor == _SELECTIVITY:
            projection.selectivity_years = years
            projection.own_selectivity = method
            projection.follows_blocks = not method
        elif factor == _SHARES:
            projection.share_years = years
        elif factor == _RECRUITMENT:
            projection.recruitment_years = years
        else:
            no_effect(_CONSTANT, years)
        if factor != _SELECTIVITY:
            no_effect("a later setting decides whether these years are used", method)


def _control_rule(words: Ledger, projection: ForecastSettings) -> None:
    projection.control_rule = words.whole("the control rule", 0, 4)
    projection.ramp = words.numbers(2, "the control rule's corners")
    if projection.ramp[1] < 0:
        projection.ramp.append(words.number("its level of protection"))
    projection.buffer = words.number("its buffer")
    if projection.buffer < 0:
        projection.buffers = words.rows(2, "buffers by year", last=-1)


def _catches(words: Ledger, projection: ForecastSettings) -> None:
    projection.loops = words.number("the number of the forecast's loops")
    no_effect("it sets only the order of the program's work", words.number("the first stochastic loop"))
    projection.recruitment = words.numbers(2, "the forecast's recruitment")
    projection.anchor = words.number("the control rule's anchor")
    projection.cap_settings = [words.number("the first year of caps")]
    projection.implementation_error = words.number("the implementation error")
    no_effect("it is only written out for another program", words.numbers(3, "the rebuilder's settings"))
    projection.share_basis = words.whole("the basis of the forecast's shares", 1, 2)
    projection.cap_settings.append(words.number("the basis of caps"))
    if projection.share_basis == 2:
        projection.shares = words.rows(3, "the fleets' shares of F")
    projection.caps = words.rows(2, "caps by fleet") + words.rows(2, "caps by area")
    groups = words.rows(2, "allocation groups")
    projection.caps += groups
    if (count := int(max((group for _, group in groups), default=0))) > 0:
        projection.caps += words.rows(count + 1, "allocations")
    projection.catch_basis = words.number("the basis of stated catches")
    projection.catches = words.rows(5 if projection.catch_basis == -1 else 4, "stated catches")
