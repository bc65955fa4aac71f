"""Reads a Stock Synthesis 3.30 data file to its end."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sedar.config import limits
from sedar.importers.ledger import Ledger, no_effect
from sedar.importers.stock_synthesis.refusals import refuse
from sedar.importers.words import Line, Words, number_in

LANDING, BYCATCH, SURVEY, PREDATOR = range(1, 5)  # the types of fleet; the last may be a red tide
EFFORT, SPAWNERS, DEPLETION = 2, 30, 34  # among an index's units
EQUILIBRIUM = -999  # the year of a catch before the first
_END = -9999
_MOST_BINS = 2000
_SIZE_UNITS = ("kg", "lb", "cm", "in")
_EXACT_DATE = 1000  # added to a month, it says that a sample is of that date and not of the whole season


class Fleet(NamedTuple):
    name: str
    kind: int
    area: int
    units: int  # of its catch
    timing: float  # above 0 if its samples are of their own months, and not of its whole season's catch
    multiplied: bool  # its catch has a multiplier in the control file
    line: Line

    @property
    def in_weight(self) -> bool:
        return self.units == 1

    @property
    def is_fishing(self) -> bool:
        return self.kind < SURVEY


class Bycatch(NamedTuple):
    """How a bycatch fleet enters benchmarks and forecasts."""

    in_msy: int  # 1 if its dead fish count as yield
    rule: int  # its F scales with the other fleets' (1), is a stated value (2), or is a mean over years (3)
    first: float  # that value, or the first year
    last: float


class Record(NamedTuple):
    """A negative year or fleet marks it as not fitted. A negative month starts or ends a super-period."""

    line: Line
    year: int
    month: float  # the season, for a catch
    fleet: int
    values: list[float]
    dated: bool
    cells: tuple[float, ...]  # as they were read, from the year on


class Options(NamedTuple):
    """How a fleet's compositions are fitted."""

    tail: float = -1.0  # the share below which the tails are pooled
    added: float = 0.0
    pooled_bins: float = 0  # at the upper end
    error: float = 0  # 0 is multinomial, and 1 Dirichlet-multinomial
    parameter: float = 0  # the number of the latter's
    least_size: float = 0.0
    joined: float = 0  # the bins, from the first, in which the sexes are pooled
    line: Line = Line("", 0)


@dataclass
class Compositions:
    bins: list[float] = field(default_factory=list)  # lower edges
    options: dict[int, Options] = field(default_factory=dict)  # by fleet
    rows: list[Record] = field(default_factory=list)
    method: int = 0  # of size frequencies, which alone have the next two
    unit: str = "cm"  # of the bins
    in_biomass: bool = False  # and not in numbers

    def is_dirichlet(self, fleet: int) -> bool:
        return bool(self.options.get(fleet, Options()).error) and any(row.fleet == fleet for row in self.rows)


@dataclass
class Omitted:
    """A kind of data that sedar does not fit."""

    what: str
    component: int  # its number among the control file's lambdas
    settings: list[Any]
    rows: list[Record]
    method: int = 0  # of size frequencies


@dataclass
class DataFile:
    years: range
    seasons: int
    subseasons: int
    spawning_month: float
    sexes: int
    last_age: int
    areas: int
    fleets: list[Fleet]
    whole: bool  # whether it is read with its control file
    females_only: bool = False  # in SSB, though there is one sex
    lines: dict[str, Line] = field(default_factory=dict)  # of some settings, for errors
    bycatch: dict[int, Bycatch] = field(default_factory=dict)
    catch: list[Record] = field(default_factory=list)
    index_kinds: dict[int, tuple[int, float]] = field(default_factory=dict)  # units and error, by fleet
    indices: list[Record] = field(default_factory=list)
    discard_kinds: dict[int, tuple[int, float]] = field(default_factory=dict)
    discards: list[Record] = field(default_factory=list)
    classes: list[float] = field(default_factory=list)  # the population's, of length
    class_settings: list[float] = field(default_factory=list)
    lengths: Compositions = field(default_factory=Compositions)
    ageing: list[tuple[list[float], list[float]]] = field(default_factory=list)  # means and SDs, by true age
    all_lengths: tuple[float, float] = (0, 0)  # the range that an age sample names if it covers every length
    length_code: int = 0  # how it names them
    ages: Compositions = field(default_factory=Compositions)
    omitted: list[Omitted] = field(default_factory=list)
    sizes: list[Compositions] = field(default_factory=list)  # one for each method of size frequencies
    lengths_at_age: list[Record] = field(default_factory=list)
    environment: list[Any] = field(default_factory=list)
    unread: tuple[str, list[Any]] | None = None  # the name and the values of the blocks from the tags on

    def fleet(self, number: int) -> Fleet:
        """Counting from 1, with or without the sign that marks a row as not fitted."""
        return self.fleets[abs(number) - 1]

    @property
    def samples(self) -> list[Record]:
        of_sizes = [row for sizes in self.sizes for row in sizes.rows]
        return self.ages.rows + self.lengths.rows + of_sizes + self.lengths_at_age

    def fits(self, row: Record) -> bool:
        return row.fleet > 0 and row.year in self.years

    def indexes_spawners(self, number: int) -> bool:
        return self.index_kinds.get(number, (0, 0))[0] in (SPAWNERS, DEPLETION)


def time_of_year(month: Any) -> float:
    return min(max((month - 1) / 12, 0), 1)


def is_exact(error: tuple[list[float], list[float]]) -> bool:
    """Whether an ageing error has no bias, and so little spread that every age is read as itself."""
    means, sds = error
    unbiased = all(mean < 0 or mean == age + 0.5 for age, mean in enumerate(means))
    return unbiased and min(sds) >= 0 and max(sds) <= 0.1


def recognises(words: Words) -> bool:
    """By its years, its seasons and their months, and the name of a fleet soon after them."""
    head = words.ahead(30)
    first, last, seasons, months = (number_in(word) or 0.0 for word in head[:4])
    if not (first < last and seasons in range(1, 13) and 0 < months < 12.1):
        return False
    return any(word and number_in(word) is None for word in head[4 : int(seasons) + 15])


def read(words: Ledger, whole: bool = False) -> DataFile:
    first = words.whole("the first year", 0)
    years = range(first, words.whole("the last year", first, first + limits.YEARS) + 1)
    seasons = words.whole("the number of seasons", 1, 12)
    lines = {"seasons": words.line}
    durations = words.numbers(seasons, "the months in each season")
    if abs((months := sum(durations)) - 12) >= 0.1:
        raise words.error(
            f"this Stock Synthesis model has 'years' of {months:g} months, and sedar's have 12. Put its data "
            "into calendar years."
        )
    if number_in(words.ahead(5)[4] or "0") is None:
        raise words.error("this is the layout of Stock Synthesis 3.24. Convert it to 3.30 with that program.")
    subseasons = words.whole("the number of sub-seasons")
    month, sexes = words.number("the spawning month"), words.whole("the number of sexes", -1, 2)
    last_age, areas = words.whole("the last age", 2, limits.AGES), words.whole("the number of areas", 1, 7)
    lines["areas"] = words.line
    fleets = [_fleet(words, areas) for _ in range(words.whole("the number of fleets", 1, limits.SERIES))]
    if len({fleet.name.casefold() for fleet in fleets}) < len(fleets):
        raise words.error("two fleets have the same name. Rename one.")
    file = DataFile(
        years, seasons, subseasons, month, abs(sexes), last_age, areas, fleets, whole, sexes < 0, lines
    )
    _bycatch(words, file)
    file.catch = _records(words, file, 2, "catches")
    file.index_kinds = _kinds(words, file, len(fleets), "indices")
    file.indices = _records(words, file, 2, "indices")
    if count := words.whole("the number of fleets with discards", 0, len(fleets)):
        file.discard_kinds = _kinds(words, file, count, "discards")
        file.discards = _records(words, file, 2, "discards")
    if flag := words.whole("the flag for mean body size", 0, 1):
        settings = [flag, words.number("its degrees of freedom")]
        rows = _records(words, file, None, "mean body sizes")
        file.omitted.append(Omitted("data on mean body size", 3, settings, rows))
    _lengths(words, file)
    _ages(words, file)
    if flag := words.whole("the flag for mean size at age", 0):
        rows = _records(words, file, 4 + 2 * len(file.ages.bins) * max(file.sexes, 1), "mean sizes at age")
        if whole:
            file.lengths_at_age = rows
        else:
            file.omitted.append(Omitted("data on mean size at age", 7, [flag], rows))
    if count := words.whole("the number of environmental variables", 0):
        file.environment = [count, words.rows(3, "environmental data")]
    _size_frequencies(words, file)
    for block in ("tags, and any stock compositions,", "stock compositions"):
        if flag := words.whole(f"the flag for {block.partition(',')[0]}"):
            file.unread = block, [flag, words.rest()]
            return file
    if words.left:
        no_effect("the program does not use it yet", words.whole("the flag for data on selectivity", 0, 1))
    words.end()
    return file


def _fleet(words: Words, areas: int) -> Fleet:
    kind, timing = words.whole("a fleet's type", 1, 4), words.number("its timing")
    area, units = words.whole("its area", 1, areas), words.whole("its units of catch")
    multiplier = words.number("its catch multiplier flag")
    return Fleet(words.word("its name"), kind, area, units, timing, multiplier > 0, words.line)


def _bycatch(words: Words, file: DataFile) -> None:
    waiting = {number for number, fleet in enumerate(file.fleets, 1) if fleet.kind == BYCATCH}
    while waiting:
        if (number := words.whole("the number of a bycatch fleet")) not in waiting:
            raise words.error(
                f"the settings of bycatch fleet {min(waiting)} should be here, and not those of {number}. "
                "Give each fleet of type 2 one line of six values."
            )
        waiting.remove(number)
        in_msy, rule = words.whole("its flag for MSY", 1, 2), words.whole("the rule for its F", 1, 3)
        first, last = words.numbers(2, "the bycatch fleet's settings")
        no_effect("the program does not use it yet", words.number("the bycatch fleet's last setting"))
        file.bycatch[number] = Bycatch(in_msy, rule, first, last)


def _kinds(words: Words, file: DataFile, count: int, what: str) -> dict[int, tuple[int, float]]:
    kinds = {}
    for _ in range(count):
        fleet = words.whole(f"a fleet with {what}", 1, len(file.fleets))
        kinds[fleet] = words.whole(f"the units of its {what}"), words.number("their type of error")
        no_effect("it sets only what the program prints", words.rest_of_line())
    return kinds


def _records(words: Words, file: DataFile, width: int | None, what: str) -> list[Record]:
    records = []
    while (year := words.whole(f"a year of the {what}, or {_END}")) != _END:
        records.append(_record(words, file, year, width, what))
    no_effect("it ends a list", year, words.rest_of_line())
    return records


def _record(words: Words, file: DataFile, year: int, width: int | None, what: str) -> Record:
    """With no `width`, its values run to the end of the line."""
    line, count = words.line, len(file.fleets)
    month = stated = words.number(f"the month of one of the {what}")
    fleet = words.whole(f"the fleet of one of the {what}", -count, count)
    if dated := abs(month) >= _EXACT_DATE:
        month = round(month - math.copysign(_EXACT_DATE, month), 9)
    if abs(month) >= 13 and what != "catches" and year in file.years:
        raise line.error(f"the month is {month:g}. Give one from 1 to 12.99.")
    values = words.numbers(width, f"the values of the {what}") if width else words.numbers_on_line()
    return Record(line, year, month, fleet, values, dated, (year, stated, fleet, *values))


def _size_frequencies(words: Words, file: DataFile) -> None:
    """Each setting is given for all the methods in turn, then their bins, and then their rows."""
    count = flag = words.whole("the number of methods for size frequencies", -1, limits.SERIES)
    if has_errors := flag == -1:
        count = words.whole("the number of methods for size frequencies", 0, limits.SERIES)
    methods = range(count)
    widths = [words.whole("the number of bins of a size frequency", 1, _MOST_BINS) for _ in methods]
    units = [words.whole("the units of a size frequency", 1, 2) for _ in methods]
    scales = [words.whole("the scale of a size frequency", 1, len(_SIZE_UNITS)) for _ in methods]
    added = words.numbers(count, "the constants of the size frequencies")
    sizes = [words.whole("the number of a method's size frequencies", 0) for _ in methods]
    errors = words.numbers(count * has_errors, "the likelihoods of the size frequencies")
    parameters = [words.whole("the number of a likelihood's parameter", 0, 99) for _ in errors]
    bins = [words.numbers(width, "the bins of a size frequency") for width in widths]
    for method in methods:
        rows = []
        for _ in range(sizes[method]):
            no_effect(
                "rows come in the order of their methods", words.number("the method of a size frequency")
            )
            year = words.whole("the year of a size frequency")
            width = 3 + widths[method] * max(file.sexes, 1)
            rows.append(_record(words, file, year, width, "size frequencies"))
        error, parameter = (errors[method], parameters[method]) if has_errors else (0, 0)
        no_effect("a multinomial has no parameter", [] if error else parameter)
        options = Options(added=added[method], error=error, parameter=parameter, line=words.line)
        if file.whole:
            by_fleet = dict.fromkeys(range(1, len(file.fleets) + 1), options)
            unit = _SIZE_UNITS[scales[method] - 1]
            file.sizes.append(
                Compositions(bins[method], by_fleet, rows, method + 1, unit, units[method] == 1)
            )
        else:
            settings = [flag, count, widths, units, scales, sizes, options, bins[method]]
            file.omitted.append(Omitted("size frequencies", 6, settings, rows, method + 1))


def _options(words: Words, file: DataFile, what: str, listed: bool = False) -> dict[int, Options]:
    """A line for each fleet or, if `listed`, a list of fleets and their parts. The last of a fleet holds."""
    options: dict[int, Options] = {}
    fleets = range(1, len(file.fleets) + 1)

    def one() -> Options:
        numbers = [words.number(f"a fleet's options for {what}"), *words.numbers_on_line()]
        no_effect("it follows the last option", numbers[7:], words.rest_of_line())
        if file.whole and len(numbers) < 6:
            raise words.error(
                f"a fleet's options for {what} need 7 values, not {len(numbers)}. Add the rest."
            )
        tail, added, joined, pooled, error, parameter, least = (numbers + [0.0] * 6)[:7]
        no_effect("a multinomial has no parameter", [] if error else parameter)
        return Options(tail, added, pooled, error, parameter, least, joined, words.line)

    if not listed:
        return {fleet: one() for fleet in fleets}
    while (fleet := words.whole(f"a fleet with options for {what}, or {_END}")) != _END:
        part = words.whole("its part of the catch")
        stated = one()
        if part and file.whole and options.get(abs(fleet), stated)[:-1] != stated[:-1]:
            refuse(words.line, f"options for {what} that differ between the parts of a catch")
        no_effect("a fleet's parts have the same options", part)
        earlier = list(options.values())
        options |= dict.fromkeys(fleets[max(abs(fleet) - 1, 0) :] if fleet <= 0 else [fleet], stated)
        no_effect("a later row takes its place", [row for row in earlier if row not in options.values()])
    no_effect("it ends a list", fleet, words.rest_of_line())
    return options


def _lengths(words: Words, file: DataFile) -> None:
    method, own = words.whole("the method for length bins", 1, 3), file.lengths
    file.class_settings = [method]
    if method == 2:
        width, least, most = words.numbers(3, "the width and range of the length bins")
        file.class_settings += [width, least, most]
        if not 0 < width < most - least < width * _MOST_BINS:
            raise words.error(
                f"these make no length bins, or over {_MOST_BINS}. Correct their width or range."
            )
        file.classes = [round(least + i * width, 9) for i in range(round((most - least) / width) + 1)]
    elif method == 3:
        file.classes = words.numbers(words.whole("the number of length bins", 1), "the length bins")
    if layout := words.whole("the flag for length compositions", 0, 2):
        own.options = _options(words, file, "length compositions", listed=layout == 2)
        own.bins = words.numbers(words.whole("the number of the data's length bins", 1), "those bins")
        file.lines["lengths"] = words.line
        width = 3 + len(own.bins) * max(file.sexes, 1)
        rows = _records(words, file, width if file.whole else None, "length compositions")
        if file.whole:
            own.rows = rows
        else:
            file.omitted.append(Omitted("length compositions", 4, [own.bins, own.options], rows))
    file.classes = file.classes or own.bins
    if file.whole and any(bins != sorted(set(bins)) for bins in (file.classes, own.bins)):
        raise file.lines.get("lengths", words.line).error("the length bins do not rise. Correct them.")
    if file.whole and (len(file.classes) < 3 or file.classes[0] < 0):
        raise words.error("the population needs three length bins or more, from 0 up. Give them.")


def _ages(words: Words, file: DataFile) -> None:
    own, bins = file.ages, file.lengths.bins
    own.bins = words.numbers(words.whole("the number of age bins", 0, limits.AGES), "the age bins")
    if not own.bins:
        return
    file.lines["ages"] = words.line
    for _ in range(words.whole("the number of ageing errors", 0)):
        mean, sd = (words.numbers(file.last_age + 1, "the ageing errors") for _ in range(2))
        file.ageing.append((mean, sd))
        if file.whole and min(sd) < 0:
            refuse(words.line, "an ageing error that is made from parameters")
    own.options = _options(words, file, "age compositions")
    spans = (1, len(file.classes)), (1, len(bins)), (min(bins, default=1), max(bins, default=1))
    file.length_code = words.whole("the meaning of an age sample's length bins", 1, 3)
    file.all_lengths = spans[file.length_code - 1]
    own.rows = _records(words, file, 6 + len(own.bins) * max(file.sexes, 1), "age compositions")
