"""The input file (.inp) of ASPIC 5."""

from typing import Any

from sedar import limits
from sedar.importers.conversion import Conversion
from sedar.importers.words import Words

MODES = ("FIT", "BOT", "IRF")
# What a series' two columns hold: the first, and when in the year an index of it is taken.
_KINDS = {
    "CE": "mean",
    "CC": "mean",
    **{f"{kind}{i}": when for kind in "BI" for i, when in enumerate(("start", "mean", "end"))},
}


def convert(words: Words) -> Conversion:
    result = Conversion(words.file, "production")
    leave, settings = result.left_behind.append, result.settings

    def line(what: str) -> list[str]:
        """The program reads a line at a time, and ignores what it does not need."""
        return [words.word(what), *words.rest_of_line()]

    def numbers(count: int, what: str) -> list[float]:
        values = words.numbers(count, what)
        words.rest_of_line()
        return values

    mode, title = line("the run type")[0].upper(), " ".join(line("the title"))
    if mode != "FIT":
        leave(
            {
                "BOT": "The bootstrap: it is replaced by sampling.",
                "IRF": "Iterative reweighting: the stated weights stay.",
            }[mode]
        )
    _options(words, line("the model options"), result)
    for what in (
        "the verbosity",
        "the bootstrap",
        "the search",
        "the simplex's criterion",
        "its restarts",
        "the criterion for F",
    ):
        line(what)
    leave("The settings of the search, its random seed and the verbosity: sedar has its own.")
    settings["largest_f"], settings["initial_penalty"] = (
        numbers(1, "the largest F")[0],
        numbers(1, "the weight of B1 > K")[0],
    )
    if settings["largest_f"] <= 0 or settings["initial_penalty"] < 0:
        raise words.error("the largest F must be above 0, and the weight of B1 > K not below. Correct them.")
    count = words.whole("the number of series", 1, limits.SERIES)
    words.rest_of_line()
    weights = numbers(count, "the series' weights")
    start, msy, capacity = (numbers(1, f"the guess of {what}")[0] for what in ("B1/K", "MSY", "K"))
    guesses, flags = numbers(count, "the guesses of q"), numbers(3 + count, "the flags for estimation")
    for name, guess, estimated in (("msy", msy, flags[1]), ("carrying_capacity", capacity, flags[2])):
        lower, upper = numbers(2, f"the bounds of {name}")
        result.priors[name] = (
            {"distribution": "log_uniform", "centre": guess, "lower": lower, "upper": upper}
            if estimated
            else guess
        )
    result.priors["initial_depletion"] = (
        {"distribution": "uniform", "centre": start, "lower": 0.01, "upper": max(3.0, 2 * start)}
        if flags[0]
        else start
    )
    line("the random seed")
    length = words.whole("the number of years", 3, limits.YEARS)
    words.rest_of_line()
    result.data = {"source": title, "catch": "catch.csv", "catch_unit": "t", "series": {}}
    result.tables = {
        "catch.csv": [("year", "fleet", "catch")],
        "effort.csv": [("year", "fleet", "effort")],
        "indices.csv": [("index", "year", "value")],
    }
    spans = {
        _series(
            words,
            result,
            f"series_{i + 1}",
            " ".join(line("a series' title")),
            length,
            weights[i],
            None if flags[3 + i] else guesses[i],
        )
        for i in range(count)
    }
    if len(spans) > 1:
        raise words.error(
            "the series cover different years. Give each the same ones, with -1 where it has no value."
        )
    if words.left:
        leave(f"{words.left} values after line {words.line}, which the program does not read either.")
    for table in ("effort", "indices"):
        if len(result.tables[f"{table}.csv"]) > 1:
            result.data[table] = f"{table}.csv"
        else:
            del result.tables[f"{table}.csv"]
    (years,) = spans
    result.stock = {
        "first_year": years[0],
        "last_year": years[-1],
        "management": {"msy_proxy": "msy", "msst": 0.5},
    }
    result.assumed += [
        "Catch is in tonnes. If it is in another unit, masses come out in that one: set "
        "data.catch_unit, or scale the catch.",
        "MSST is half the biomass at MSY. Set stock.management.msst to your council's rule.",
        "For sampling, priors on MSY and K are flat in their logarithms, within the file's bounds.",
    ]
    return result.checked()


def _options(words: Words, options: list[str], result: Conversion) -> None:
    known: list[dict[str, Any]] = [
        {"LOGISTIC": "schaefer", "FOX": "fox", "GENFIT": "pella_tomlinson", "GENGRID": "pella_tomlinson"},
        {"YLD": "catch", "EFT": "effort"},
        {"SSE": "least_squares", "LAV": "least_absolute_values"},
    ]
    for key, choices, written in zip(
        ("form", "conditioned_on", "objective"), known, [*options, "", ""], strict=False
    ):
        if written.upper() not in choices:
            raise words.error(f"'{written[:30]}' is no option of ASPIC 5. Write one of {', '.join(choices)}.")
        result.settings[key] = choices[written.upper()]
    if result.settings["form"] == "pella_tomlinson":
        result.left_behind.append(
            f"The range and grid of the shape ({' '.join(options[3:])}): it is estimated, with the "
            "generic prior."
        )


def _series(
    words: Words, result: Conversion, name: str, title: str, length: int, weight: float, q: float | None
) -> range:
    """`q` is None if it is estimated."""
    kind = words.word("a series' type").upper()
    if kind not in _KINDS:
        raise words.error(
            f"'{kind[:30]}' is no type of series. Write one of {', '.join(_KINDS)}, or correct the "
            "number of years."
        )
    words.rest_of_line()
    first = words.whole("the first year", 0)
    years, settings = range(first, first + length), result.settings
    index: dict[int, float] = {}
    by_effort = kind[0] == "C" and settings["conditioned_on"] == "effort"
    for year in years:
        if year > first:
            words.year(year, f"the series '{title}'")
        value, catch = words.number("a value"), words.number("a catch") if kind[0] == "C" else 0.0
        words.rest_of_line()
        if catch < 0 or (by_effort and catch and value <= 0):
            raise words.error(f"{year} lacks its catch, or the effort that must drive it. Give both, or 0.")
        rate = (catch / value if kind == "CE" else value) if value > 0 else 0.0
        index |= {year: rate} if rate else {}
        if kind[0] == "C":
            result.tables["catch.csv"].append((year, name, catch))
        if by_effort:
            result.tables["effort.csv"].append((year, name, catch / rate if rate else 0.0))
    if weight > 0 and weight != 1:
        settings.setdefault("weights", {})[name] = weight
    if by_effort:
        if q is not None or weight <= 0:
            result.left_behind.append(
                f"The fixed q or zero weight of {name}: its q is estimated from its catch."
            )
    elif weight <= 0 or not index:
        settings.get("weights", {}).pop(name, None)
        result.left_behind.append(f"The index of {name}, which has no weight or no values.")
    else:
        # An index with a known q is an estimate of biomass.
        q = 1.0 if kind[0] == "B" else q
        if q is not None and q <= 0:
            raise words.error(f"{name} has a fixed q of {q:g}. Give one above 0.")
        result.tables["indices.csv"] += [(name, year, value / (q or 1.0)) for year, value in index.items()]
        result.data["series"][name] = {"label": title, "units": "weight"}
        settings.setdefault("timing", {})[name] = _KINDS[kind]
        if q:
            settings.setdefault("absolute", []).append(name)
    return years
