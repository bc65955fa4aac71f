"""An ASPIC input file as a surplus production stock."""

import math
from statistics import fmean
from typing import Any

import numpy as np

from sedar.importers import aspic_file
from sedar.importers.aspic_file import AspicFile, AspicSeries, AspicYear, Guess
from sedar.importers.conversion import Conversion
from sedar.importers.words import Words
from sedar.inputs.spans import year_ranges

_TIMINGS = {"0": "start", "2": "end"}  # by the last character of a series' type; any other is the mean
_SHAPES = {"LOGISTIC": ("schaefer", 2.0), "FOX": ("fox", 1.0)}
_LARGEST_START = 3.0  # times the carrying capacity
_LARGEST_CV = 5.0  # that a table may state
_HEADINGS = {
    "catch": ("year", "fleet", "catch", "cv", "note"),
    "effort": ("year", "fleet", "effort"),
    "indices": ("index", "year", "value", "cv"),
}


def convert(words: Words) -> Conversion:
    file = aspic_file.read(words)
    years = [row.year for row in file.series[0].rows]
    result = Conversion(words.file, "production", f"an ASPIC {file.version} input file")
    result.stock = {
        "first_year": years[0],
        "last_year": years[-1],
        "management": {"msy_proxy": "msy", "msst": 0.5},
    }
    result.data = {"source": file.title, "catch_unit": "t", "series": {}}
    _settings(file, result)
    _priors(words, file, result)
    tables = _Tables(file, result)
    for number, series in enumerate(file.series, 1):
        if series.rows[0].year != years[0]:
            raise series.rows[0].line.error(
                "the series cover different years. Give each the same ones, with -1 where it has no value."
            )
        tables.add(f"series_{number}", series)
    if not tables.rows["catch"]:
        raise words.error("no series has a catch. Give one of type CC or CE.")
    tables.finish()
    for kind, sentence in file.skipped:
        result.lose(kind, sentence)
    result.assumed += [
        "Catch is in tonnes. If it is in another unit, masses come out in that one: set "
        "data.catch_unit, or scale the catch.",
        "MSST is half the biomass at MSY. Set stock.management.msst to your council's rule.",
    ]
    return result.checked()


def _settings(file: AspicFile, result: Conversion) -> None:
    result.settings = {
        "form": _SHAPES[file.shape][0] if file.shape in _SHAPES else "pella_tomlinson",
        "conditioned_on": "catch" if file.conditioning == "YLD" else "effort",
        "objective": "least_absolute_values" if file.objective == "LAV" else "least_squares",
        "largest_f": file.largest_f,
        "initial_penalty": file.penalty,
    }
    if file.mode == "BOT":
        result.leave("The bootstrap: it is replaced by sampling.")
    if file.mode == "IRF":
        result.lose("model", "Iterative reweighting is left out, so the stated weights stay.")
    result.leave("The settings of the search, its random seed and the verbosity: sedar has its own.")
    if file.version == 7:
        result.leave("The guesses and bounds of each estimated q: it is worked out from the fit.")
    if file.objective == "MLE":
        result.assumed.append(
            "A further error, beyond the file's CVs, is estimated. Set priors.observation_sd=0.001 to "
            "leave it out."
        )


def _share_at_msy(shape: float) -> float:
    """Bmsy / K (Fletcher 1978)."""
    return math.exp(-1) if abs(shape - 1) < 1e-9 else shape ** (1 / (1 - shape))


def _shape_for(percent: float) -> float:
    """
    >>> _shape_for(50), _shape_for(25)
    (2.0, 0.5)
    """
    from scipy.optimize import brentq

    return round(brentq(lambda shape: _share_at_msy(shape) - percent / 100, 1e-3, 1e4), 6)


def _prior(guess: Guess, distribution: str = "log_uniform") -> Any:
    value, lower, upper = (float(f"{number:.12g}") for number in guess)
    if guess.fixed:
        return value
    return {"distribution": distribution, "centre": value, "lower": lower, "upper": upper}


def _priors(words: Words, file: AspicFile, result: Conversion) -> None:
    given = file.parameters
    priors = result.priors
    start = given["B1K"]
    if start.lower < _LARGEST_START < start.upper:
        result.lose("model", f"The upper bound of {start.upper:g} on B1/K is lowered to {_LARGEST_START:g}.")
        start = Guess(min(start.value, _LARGEST_START), start.lower, _LARGEST_START)
    priors["initial_depletion"] = _prior(start, "uniform")
    if file.shape in _SHAPES:
        shape = Guess(*[_SHAPES[file.shape][1]] * 3)
    elif "phi" in given:
        shape = Guess(*map(_shape_for, given["phi"]))
        priors["shape"] = _prior(shape)
        if not shape.fixed:
            result.leave(
                "Any grid of shapes, and the bounds taken from a first logistic fit: there is one search."
            )
    else:
        shape = Guess(2.0, 0.2, 10.0)
        priors["shape"] = _prior(shape)
        result.lose(
            "model",
            "The range of the shape is 0.2 to 10, whatever the file says. Set priors.shape to narrow it.",
        )
    if "K" in given:
        priors |= {"msy": _prior(given["MSY"]), "carrying_capacity": _prior(given["K"])}
        result.settings["leading"] = "msy"
    else:
        _from_f_msy(words, given["MSY"], given["Fmsy"], shape, result)
    result.assumed.append(
        "For sampling, priors are flat in their logarithms within their bounds; that of B1/K is flat itself."
    )


def _from_f_msy(words: Words, msy: Guess, f_msy: Guess, shape: Guess, result: Conversion) -> None:
    """ASPIC 7 estimates MSY and Fmsy, where sedar has K with either MSY or r, which is Fmsy times shape."""
    if f_msy.fixed and not shape.fixed:
        raise words.error("sedar cannot fix Fmsy while it estimates the shape. Estimate both, or fix both.")
    capacity = Guess(
        msy.value / f_msy.value / _share_at_msy(shape.value),
        msy.lower / f_msy.upper / _share_at_msy(shape.upper),
        msy.upper / f_msy.lower / _share_at_msy(shape.lower),
    )
    if shape.fixed and not msy.fixed:
        leading, guess, loose = "r", Guess(*(shape.value * each for each in f_msy)), "MSY"
    else:
        leading, guess, loose = "msy", msy, "Fmsy"
    result.settings["leading"] = leading
    result.priors |= {leading: _prior(guess), "carrying_capacity": _prior(capacity)}
    if not (guess.fixed and shape.fixed):
        result.leave(
            f"The bounds of {loose}: K has the widest bounds that they allow, so check that the fit's "
            f"{loose} lies within them."
        )


class _Tables:
    """Gathers the series into tables of catch, effort and indices."""

    def __init__(self, file: AspicFile, result: Conversion) -> None:
        self.file = file
        self.result = result
        self.rows: dict[str, list[tuple[Any, ...]]] = {name: [] for name in _HEADINGS}

    def add(self, name: str, series: AspicSeries) -> None:
        if series.q is not None and series.q <= 0 and series.kind[0] != "B":
            raise series.rows[0].line.error(f"{name} has a fixed q of {series.q:g}. Give one above 0.")
        has_extras = any(row.extras for row in series.rows)
        if has_extras and self.file.objective == "WTDSSE":
            self.result.lose(
                "model",
                f"The yearly weighting of {name} (WTDSSE) is left out, so its years weigh the same. To "
                "weight them, give its table a cv column.",
            )
        elif has_extras and self.file.objective != "MLE":
            self.result.leave(f"The last column of {name}, which {self.file.objective} does not use.")
        if series.kind[0] == "C" and self.file.conditioning == "EFT":
            self.driving_effort(name, series)
            return
        if series.kind[0] == "C":
            if missing := [row for row in series.rows if row.catch < 0]:
                raise missing[0].line.error(
                    f"{name} has no catch in {year_ranges([row.year for row in missing])}, and a fit "
                    "conditioned on catch (YLD) needs every year's. Give it, or 0 if there was none."
                )
            self.rows["catch"] += [(row.year, name, row.catch, "", "") for row in series.rows]
        self.index(name, series)

    def cv(self, row: AspicYear) -> float | str:
        if self.file.objective != "MLE":
            return ""
        if len(row.extras) != 1 or not 0 < row.extras[0] <= _LARGEST_CV:
            raise row.line.error(
                f"under MLE, {row.year} must end with one CV, above 0 and at most {_LARGEST_CV:g}. Give it."
            )
        return row.extras[0]

    def weigh(self, name: str, series: AspicSeries) -> None:
        if series.weight != 1:
            self.result.settings.setdefault("weights", {})[name] = series.weight

    def index(self, name: str, series: AspicSeries) -> None:
        if series.kind == "CE":
            values = [(row, row.catch / row.value) for row in series.rows if row.value > 0]
        else:
            values = [(row, row.value) for row in series.rows if row.value >= 0]
        if not series.weight or not any(value for _, value in values):
            self.result.leave(f"The index of {name}, which has no weight or no values.")
            return
        if zeros := [row.year for row, value in values if not value]:
            self.result.lose(
                "data",
                f"The index of {name} in {year_ranges(zeros)}, which is 0 and has no logarithm, is left out.",
            )
        # An index with a known q is an estimate of biomass.
        q = 1.0 if series.kind[0] == "B" else series.q
        self.rows["indices"] += [
            (name, row.year, value / (q or 1.0), self.cv(row)) for row, value in values if value
        ]
        self.result.data["series"][name] = {"label": series.title, "units": "weight"}
        self.result.settings.setdefault("timing", {})[name] = _TIMINGS.get(series.kind[1], "mean")
        self.weigh(name, series)
        if q:
            self.result.settings.setdefault("absolute", []).append(name)

    def driving_effort(self, name: str, series: AspicSeries) -> None:
        """The effort drives the stock, and the catch is fitted."""
        effort = {row.year: self.effort_in(row, name, series.kind) for row in series.rows}
        if idle := [r.year for r in series.rows if series.kind == "CE" and r.value > 0 and not r.catch]:
            self.result.lose(
                "data", f"The effort of {name} in {year_ranges(idle)}, which caught nothing, is left out."
            )
        rates = {row.year: row.catch / effort[row.year] for row in series.rows if row.catch > 0}
        if not rates:
            raise series.rows[0].line.error(
                f"{name} has no year with both catch and effort. Give some, or remove the series."
            )
        missing = [row.year for row in series.rows if row.catch < 0 and effort[row.year]]
        for row in series.rows:
            catch, cv, note = max(row.catch, 0.0), self.cv(row) if row.catch > 0 else "", ""
            if row.year in missing:
                rate = float(np.interp(row.year, list(rates), list(rates.values())))
                catch, cv, note = float(f"{rate * effort[row.year]:.4g}"), _LARGEST_CV, "stand-in"
            self.rows["catch"].append((row.year, name, catch, cv, note))
            self.rows["effort"].append((row.year, name, effort[row.year]))
        if missing:
            self.result.assumed.append(
                f"{name} has no catch in {year_ranges(missing)}. Its effort drives those years. The table "
                "of catch has a stand-in there, from the nearest catch rates, with a CV of "
                f"{_LARGEST_CV:g} so that it carries next to no weight."
            )
        if series.q is not None:
            self.result.priors[f"f_{name}"] = series.q * fmean(effort.values())
        if series.weight:
            self.weigh(name, series)
        else:
            self.result.lose(
                "model", f"The catch of {name} is fitted despite its weight of 0, or nothing would set its q."
            )

    def effort_in(self, row: AspicYear, name: str, kind: str) -> float:
        if row.catch > 0 and row.value > 0:
            return row.value if kind == "CE" else row.catch / row.value
        if kind == "CE" and row.catch < 0 <= row.value:
            return row.value
        if row.catch:
            raise row.line.error(
                f"the effort of {name} in {row.year} is unknown, and a fit conditioned on effort (EFT) needs "
                "it. Give it, or condition on catch (YLD)."
            )
        return 0.0

    def finish(self) -> None:
        """Without any column that is blank throughout."""
        for name, rows in self.rows.items():
            used = [i for i in range(len(_HEADINGS[name])) if any(row[i] != "" for row in rows)]
            header, *kept = ([row[i] for i in used] for row in (_HEADINGS[name], *rows))
            self.result.add_rows(name, header, kept)
