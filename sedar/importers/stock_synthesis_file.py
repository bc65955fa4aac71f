"""Reads a Stock Synthesis 3.30 data file as far as sedar can use it, and names the blocks that it skips."""

from dataclasses import dataclass, field
from typing import NamedTuple

from sedar import limits
from sedar.importers.words import Words

_END = -9999


class Fleet(NamedTuple):
    name: str
    kind: int  # 1 has a catch, 2 is bycatch, 3 is a survey, and 4 is ignored
    area: int
    in_weight: bool


class Record(NamedTuple):
    """A negative year or fleet marks it as not fitted. A negative month starts or ends a super-period."""

    line: int
    year: int
    month: float  # the season, for a catch
    fleet: int
    values: list[float]


@dataclass
class DataFile:
    years: range
    seasons: int
    spawning_month: float
    sexes: int
    last_age: int
    areas: int
    fleets: list[Fleet]
    catch: list[Record] = field(default_factory=list)
    index_kinds: dict[int, tuple[int, float]] = field(default_factory=dict)  # units and error, by fleet
    indices: list[Record] = field(default_factory=list)
    discard_kinds: dict[int, tuple[int, float]] = field(default_factory=dict)
    discards: list[Record] = field(default_factory=list)
    age_bins: list[float] = field(default_factory=list)
    all_lengths: tuple[float, float] = (0, 0)  # the range that an age sample names if it covers every length
    ages: list[Record] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)


def recognises(words: Words) -> bool:
    """By its seasons, whose months add up to a year, and the name of a fleet soon after them."""
    head = words.ahead(30)
    numbers = [float(word) if word.replace(".", "", 1).isdecimal() else 0.0 for word in head]
    seasons = int(min(numbers[2], 13))
    has_name = any(letter.isalpha() for word in head[: seasons + 15] for letter in word)
    return has_name and abs(sum(numbers[3 : 3 + seasons]) - 12) < 0.1


def read(words: Words) -> DataFile:
    first = words.whole("the first year", 0)
    years = range(first, words.whole("the last year", first, first + limits.YEARS) + 1)
    seasons = words.whole("the number of seasons", 1, 12)
    words.numbers(seasons, "the months in each season")
    if any(letter.isalpha() for letter in words.ahead(5)[4]):
        raise words.error("this is the layout of Stock Synthesis 3.24. Convert it to 3.30 with that program.")
    words.whole("the number of sub-seasons")
    month, sexes = words.number("the spawning month"), abs(words.whole("the number of sexes", -1, 2))
    last_age, areas = words.whole("the last age", 2, limits.AGES), words.whole("the number of areas", 1, 7)
    fleets = [_fleet(words, areas) for _ in range(words.whole("the number of fleets", 1, limits.SERIES))]
    if len({fleet.name.casefold() for fleet in fleets}) < len(fleets):
        raise words.error("two fleets have the same name. Rename one.")
    file = DataFile(years, seasons, month, sexes, last_age, areas, fleets)
    words.numbers(6 * sum(fleet.kind == 2 for fleet in fleets), "the bycatch fleets' settings")
    file.catch = _records(words, file, 2, "catches")
    file.index_kinds = _kinds(words, file, len(fleets), "indices")
    file.indices = _records(words, file, 2, "indices")
    if count := words.whole("the number of fleets with discards", 0, len(fleets)):
        file.discard_kinds = _kinds(words, file, count, "discards")
        file.discards = _records(words, file, 2, "discards")
    if words.whole("the flag for mean body size", 0, 1):
        words.number("its degrees of freedom")
        _skip(words, file, "mean body size")
    _ages(words, file, *_lengths(words, file))
    if words.whole("the flag for mean size at age", 0, 1):
        _skip(words, file, "mean size at age")
    if words.whole("the number of environmental variables", 0):
        _skip(words, file, "environmental data")
    for block in ("size frequencies", "tags", "stock compositions"):
        if words.whole(f"the flag for {block}"):
            file.skipped.append(f"The {block}, and whatever follows line {words.line}.")
            break
    return file


def _fleet(words: Words, areas: int) -> Fleet:
    kind, _ = words.whole("a fleet's type", 1, 4), words.number("its timing")
    area, units = words.whole("its area", 1, areas), words.whole("its units of catch")
    words.number("its catch multiplier flag")
    return Fleet(words.word("its name"), kind, area, units == 1)


def _kinds(words: Words, file: DataFile, count: int, what: str) -> dict[int, tuple[int, float]]:
    kinds = {}
    for _ in range(count):
        fleet = words.whole(f"a fleet with {what}", 1, len(file.fleets))
        kinds[fleet] = words.whole(f"the units of its {what}"), words.number("their type of error")
        words.rest_of_line()  # Later versions add a column.
    return kinds


def _records(words: Words, file: DataFile, width: int, what: str) -> list[Record]:
    records, count = [], len(file.fleets)
    while (year := words.whole(f"a year of the {what}, or {_END}")) != _END:
        line, month = words.line, words.number(f"the month of one of the {what}")
        fleet = words.whole(f"the fleet of one of the {what}", -count, count)
        records.append(Record(line, year, month, fleet, words.numbers(width, f"the values of the {what}")))
    words.rest_of_line()
    return records


def _lines(words: Words, what: str) -> int:
    """Passes over a list, and counts its rows."""
    rows = 0
    while words.number(f"a row of {what}, or {_END}") != _END:
        rows += 1
        words.rest_of_line()
    words.rest_of_line()
    return rows


def _skip(words: Words, file: DataFile, what: str) -> None:
    if rows := _lines(words, what):
        file.skipped.append(f"Rows of {what} ({rows}).")


def _options(words: Words, file: DataFile, what: str) -> None:
    for _ in file.fleets:
        words.number(f"a fleet's options for {what}")
        words.rest_of_line()


def _lengths(words: Words, file: DataFile) -> tuple[int, list[float]]:
    """The number of the population's length bins, and the data's bins."""
    method, count, bins = words.whole("the method for length bins", 1, 3), 0, []
    if method == 2:
        width, least, most = words.numbers(3, "the width and range of the length bins")
        count = round((most - least) / (width or 1)) + 1
    elif method == 3:
        count = len(words.numbers(words.whole("the number of length bins", 1), "the length bins"))
    if layout := words.whole("the flag for length compositions", 0, 2):
        if layout == 1:
            _options(words, file, "length compositions")
        else:
            _lines(words, "options for length compositions")
        bins = words.numbers(words.whole("the number of the data's length bins", 1), "those bins")
        _skip(words, file, "length compositions")
    return count or len(bins), bins


def _ages(words: Words, file: DataFile, population_bins: int, bins: list[float]) -> None:
    file.age_bins = words.numbers(words.whole("the number of age bins", 0, limits.AGES), "the age bins")
    if not file.age_bins:
        return
    definitions = words.whole("the number of ageing errors", 0)
    words.numbers(2 * definitions * (file.last_age + 1), "the ageing errors")
    _options(words, file, "age compositions")
    spans = (1, population_bins), (1, len(bins)), (min(bins, default=1), max(bins, default=1))
    file.all_lengths = spans[words.whole("the meaning of an age sample's length bins", 1, 3) - 1]
    file.ages = _records(words, file, 6 + len(file.age_bins) * max(file.sexes, 1), "age compositions")
