"""Reads the input file of ASPIC 5 (.inp) or ASPIC 7 (.a7inp).

The program reads a line at a time, and ignores the rest of a line once it has what it needs.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from sedar.config import limits
from sedar.importers.conversion import Loss
from sedar.importers.words import Line, Words, number_in

_MODES = ("FIT", "BOT", "IRF")
_SHAPES = ("LOGISTIC", "FOX", "GENFIT", "GENGRID")
_OBJECTIVES = {5: ("SSE", "WTDSSE", "LAV"), 7: ("SSE", "LAV", "MLE", "MAP")}
# CE is effort and catch, and CC an index and catch. B is biomass and I an index of it, at the year's start,
# on average, or at its end.
_KINDS = ("CE", "CC", "B0", "B1", "B2", "I0", "I1", "I2")


class Guess(NamedTuple):
    """A parameter that is fixed has its value as both bounds."""

    value: float
    lower: float
    upper: float

    @property
    def fixed(self) -> bool:
        return self.lower == self.upper


class AspicYear(NamedTuple):
    """A negative value or catch is missing."""

    line: Line
    year: int
    value: float
    catch: float
    extras: list[float]  # any further numbers on its line


class AspicSeries(NamedTuple):
    title: str
    kind: str
    weight: float
    q: float | None  # None if it is estimated
    rows: list[AspicYear]


@dataclass
class AspicFile:
    version: int
    mode: str
    title: str
    shape: str
    conditioning: str
    objective: str
    largest_f: float = 0.0
    penalty: float = 0.0  # the weight of B1 > K
    # B1K and MSY; K in version 5, or Fmsy in 7; and phi, which is 100 Bmsy / K, if the file gives it.
    parameters: dict[str, Guess] = field(default_factory=dict)
    series: list[AspicSeries] = field(default_factory=list)
    skipped: list[tuple[Loss | None, str]] = field(default_factory=list)


def version_of(words: Words) -> int | None:
    first = _bare(words.ahead(1)[0])
    if first.startswith("ASPIC-V7"):
        return 7
    return 5 if first in _MODES else None


def read(words: Words) -> AspicFile:
    file = _version_7(words) if version_of(words) == 7 else _version_5(words)
    if words.left:
        sentence = f"The text after line {words.line.number}, which the program does not read either."
        file.skipped.append((None, sentence))
    return file


def _version_5(words: Words) -> AspicFile:
    mode = _choice(words, _line(words, "the run type")[0], _MODES, "run type")
    file, shape_values = _options(words, 5, mode, _title(words))
    if file.shape in ("GENFIT", "GENGRID") and number_in(shape_values[0]) is not None:
        _shape_range(words, file, shape_values)
    for what in ("verbosity", "bootstrap", "search", "simplex's criterion", "restarts", "criterion for F"):
        _line(words, f"the {what}")
    file.largest_f = _largest_f(words)
    file.penalty = _not_negative(words, 1, "the weight of B1 > K")[0]
    count = words.whole("the number of series", 1, limits.SERIES)
    words.rest_of_line()
    weights = _not_negative(words, count, "the series' weights")
    start, msy, capacity = (_numbers(words, 1, f"the guess of {name}")[0] for name in ("B1/K", "MSY", "K"))
    guesses = _numbers(words, count, "the guesses of q")
    flags = _numbers(words, 3 + count, "the flags for estimation")
    # This version takes no bounds for B1/K.
    bounds = [min(0.01, start), max(3.0, start)]
    file.parameters["B1K"] = _guess(words, "B1/K", start, bounds if flags[0] else None)
    for name, value, estimated in (("MSY", msy, flags[1]), ("K", capacity, flags[2])):
        bounds = _numbers(words, 2, f"the bounds of {name}")
        file.parameters[name] = _guess(words, name, value, bounds if estimated else None)
    _line(words, "the random seed")
    years = words.whole("the number of years", 3, limits.YEARS)
    words.rest_of_line()
    for weight, q, estimated in zip(weights, guesses, flags[3:], strict=True):
        file.series.append(_series(words, years, weight, None if estimated else q))
    return file


def _version_7(words: Words) -> AspicFile:
    _line(words, "the version")
    title = _title(words)
    mode = _choice(words, _line(words, "the run type")[0], _MODES[:2], "run type")
    file, _ = _options(words, 7, mode, title)
    if file.objective == "MAP":
        raise words.error(
            "convert cannot read the priors of ASPIC 7's objective MAP. Change MAP to MLE, convert the "
            "file, and then write its priors in conf/priors/."
        )
    years = words.whole("the number of years", 3, limits.YEARS)
    count = words.whole("the number of series", 1, limits.SERIES)
    words.rest_of_line()
    _line(words, "the search")
    _line(words, "the criteria of convergence")
    file.largest_f = _largest_f(words)
    _line(words, "the random seed")
    for name in ("B1K", "MSY", "Fmsy"):
        file.parameters[name] = _named_guess(words, name)
        if name == "B1K" and _bare(words.ahead(1)[0]) == "PENALTY":
            words.word("penalty")
            file.penalty = _not_negative(words, 1, "the weight of B1 > K")[0]
        _skip_rest(words, file, name)
    catchabilities = [_catchability(words, file) for _ in range(count)]
    if file.shape == "GENFIT":
        file.parameters["phi"] = _checked_phi(words, _named_guess(words, "pos"))
        words.rest_of_line()
    elif _bare(words.ahead(1)[0]) not in ("DATA", "Q"):
        text = " ".join(_line(words, "DATA"))
        file.skipped.append((None, f"Line {words.line.number} ({text[:60]}), which is not read."))
    _label(words, "DATA")
    words.rest_of_line()
    file.series = [_series(words, years, weight, q) for weight, q in catchabilities]
    return file


def _options(words: Words, version: int, mode: str, title: str) -> tuple[AspicFile, list[str]]:
    """Also gives whatever follows the three options on their line."""
    written = [*_line(words, "the model options"), "", ""]
    if _bare(written[0]) in ("EFF", "YLD"):
        raise words.error(
            "this is the layout of ASPIC 3. Write it in that of version 5 or 7, which convert reads."
        )
    shape = _choice(words, written[0], _SHAPES, "model shape")
    conditioning = _choice(words, written[1], ("YLD", "EFT"), "conditioning")
    objective = _choice(words, written[2], _OBJECTIVES[version], f"objective of ASPIC {version}")
    return AspicFile(version, mode, title, shape, conditioning, objective), written[3:]


def _shape_range(words: Words, file: AspicFile, written: list[str]) -> None:
    """The least and greatest phi; then its guess for GENFIT, or its step for GENGRID."""
    lower, upper, third = (number_in(word) for word in [*written, ""][:3])
    if lower is None or upper is None or third is None:
        raise words.error(
            f"{file.shape} needs the least and greatest 100 Bmsy/K, and a guess or step. Add them, as in "
            f"{file.shape} YLD SSE 30 60 {50 if file.shape == 'GENFIT' else 5} 8."
        )
    value = third if file.shape == "GENFIT" and lower < upper else (lower + upper) / 2
    file.parameters["phi"] = _checked_phi(words, Guess(value, lower, upper))


def _checked_phi(words: Words, phi: Guess) -> Guess:
    if not 1 <= phi.lower <= phi.value <= phi.upper <= 99:
        raise words.error(
            "100 Bmsy/K must be from 1 to 99, with its guess between its bounds. Correct the shape's values."
        )
    return phi


def _named_guess(words: Words, name: str) -> Guess:
    _label(words, name)
    value, estimated = words.number(f"the guess of {name}"), words.whole(f"the flag of {name}", 0, 1)
    if estimated:
        return _guess(words, name, value, words.numbers(2, f"the bounds of {name}"))
    words.numbers_on_line()
    return _guess(words, name, value, None)


def _catchability(words: Words, file: AspicFile) -> tuple[float, float | None]:
    """A series' weight, and its q if that is fixed."""
    _label(words, "q")
    q, estimated = words.number("the guess of q"), words.whole("the flag of q", 0, 1)
    if (weight := words.number("the series' weight")) < 0:
        raise words.error("the series' weight is negative. Give 0 or more.")
    words.numbers_on_line()
    _skip_rest(words, file, "q")
    return weight, None if estimated else q


def _guess(words: Words, name: str, value: float, bounds: list[float] | None) -> Guess:
    guess = Guess(value, *(bounds or [value, value]))
    if not (0 < guess.lower <= guess.upper and value > 0):
        raise words.error(
            f"{name} is {value:g}, from {guess.lower:g} to {guess.upper:g}. Give values above 0, with the "
            "lower bound first."
        )
    return guess._replace(value=min(max(value, guess.lower), guess.upper))


def _series(words: Words, years: int, weight: float, q: float | None) -> AspicSeries:
    title = _title(words)
    kind = _bare(_line(words, "a series' type")[0])
    if kind not in _KINDS:
        raise words.error(
            f"'{kind[:30]}' is no type of series. Write one of {', '.join(_KINDS)}, or correct the "
            "number of years."
        )
    first, rows = words.whole("the first year", 0), []
    for year in range(first, first + years):
        if year > first:
            words.year(year, f"the series '{title}'")
        line, value = words.line, words.number("a value")
        catch = words.number("a catch") if kind[0] == "C" else 0.0
        rows.append(AspicYear(line, year, value, catch, words.numbers_on_line()))
        words.rest_of_line()
    if words.left and words.ahead(1)[0] == str(first + years):
        raise words.error(
            f"the series '{title}' goes on after its {years} years. Correct the number of years."
        )
    return AspicSeries(title, kind, weight, q, rows)


def _bare(word: str) -> str:
    return word.strip("'").upper()


def _line(words: Words, what: str) -> list[str]:
    return [words.word(what), *words.rest_of_line()]


def _title(words: Words) -> str:
    title = " ".join(_line(words, "a title")).strip()
    return title[1:-1] if title.startswith("'") and title.endswith("'") else title


def _numbers(words: Words, count: int, what: str) -> list[float]:
    values = words.numbers(count, what)
    words.rest_of_line()
    return values


def _not_negative(words: Words, count: int, what: str) -> list[float]:
    if min(values := _numbers(words, count, what)) < 0:
        raise words.error(f"{what} cannot be negative. Give 0 or more.")
    return values


def _largest_f(words: Words) -> float:
    if (largest := _numbers(words, 1, "the largest F")[0]) <= 0:
        raise words.error(f"the largest F is {largest:g}. Give one above 0.")
    return largest


def _choice(words: Words, written: str, choices: tuple[str, ...], what: str) -> str:
    if _bare(written) not in choices:
        raise words.error(f"'{written[:30]}' is no {what}. Write one of {', '.join(choices)}.")
    return _bare(written)


def _label(words: Words, label: str) -> None:
    if _bare(found := words.word(f"the line {label}")) != label.upper():
        raise words.error(
            f"'{found[:30]}' stands where {label} should. Look above for a missing or extra line, and check "
            "the number of series."
        )


def _skip_rest(words: Words, file: AspicFile, name: str) -> None:
    if rest := " ".join(words.rest_of_line()):
        sentence = f"'{rest[:60]}' on line {words.line.number}, after the bounds of {name}, is left out."
        file.skipped.append(("model", sentence))
