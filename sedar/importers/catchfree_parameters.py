"""The parameter file (.prm) of the SEDAR 47 catch-free program: its Appendix C."""

import math
from typing import Any, NamedTuple

from sedar.errors import SedarError
from sedar.importers.words import Line, Words

# The rows that a function takes, by its code. Any other takes one.
_ROWS = {2: 2, 3: 3, 4: 4, 6: 2, 7: 2, 8: 6, 9: 3, 12: 2}
_OF_A_PROCESS = ("correlation", "variance", "deviations")


class Spec(NamedTuple):
    line: Line
    nature: int  # the code of the function that it belongs to
    guess: float
    lower: float
    upper: float
    phase: int
    pdf: int
    spread: float  # a CV if negative, else a variance

    @property
    def estimated(self) -> bool:
        return self.phase > 0

    def unsupported(self, what: str, codes: str) -> SedarError:
        return self.line.error(f"{what} has the function {self.nature}, which sedar lacks. Use {codes}.")


class Process(NamedTuple):
    rho: Spec
    variance: Spec
    deviations: Spec


class Parameters:
    """Read in the order of the file. A function is a list of rows, the first of which has its code."""

    def __init__(self, words: Words) -> None:
        self.words = words
        self.rows_read = 0
        declared = words.whole("the number of parameters", 1, 1000)
        catchabilities = words.whole("the number of catchabilities", 1, 200)
        selectivities = words.whole("the number of selectivities", 2, 200)  # the fishery's two come first
        variances = words.whole("the number of index variances", 1, 200)
        self.historic_f = self._function("historic F")
        self.modern_f = self._function("modern F")
        self.ban_f = self._function("F under the ban")
        self.mortality = self._function("natural mortality")
        self.recruitment = self._function("recruitment")
        self.growth = self._function("growth")
        self.catchabilities = [self._function("a catchability") for _ in range(catchabilities)]
        self.selectivities = [self._function("a selectivity") for _ in range(selectivities)]
        self.variances = [self._row("an index variance") for _ in range(variances)]
        self.overall_variance = self._row("the overall variance")
        if self.rows_read != declared:
            raise words.error(
                f"the file declares {declared} parameters, but its functions take {self.rows_read}. Correct "
                "the count."
            )
        self.processes = {
            name: Process(*(self._spec(f"the {part} of {name}") for part in _OF_A_PROCESS))
            for name in ("f", "recruitment", "q")
        }

    def _function(self, what: str) -> list[Spec]:
        first = self._row(what)
        return [first, *(self._row(what) for _ in range(_ROWS.get(abs(first.nature), 1) - 1))]

    def _row(self, what: str) -> Spec:
        self.rows_read += 1
        return self._spec(what, self.words.whole(f"the function of {what}", -99, 99))

    def _spec(self, what: str, nature: int = 0) -> Spec:
        guess, lower, upper = self.words.numbers(3, what)
        phase = self.words.whole(f"the phase of {what}", -99, 99)
        pdf = self.words.whole(f"the prior of {what}", 0, 6)
        line = self.words.line
        return Spec(line, nature, guess, lower, upper, phase, pdf, self.words.number(f"the spread of {what}"))


def log_variance(spread: float, scale: int, centre: float = 1.0) -> float:
    """The file's `scale` says whether a variance is of logarithms (1), of the values (2), or always 1 (0)."""
    if spread < 0:
        return math.log1p(spread**2)
    return {1: spread, 2: math.log1p(spread / (centre or 1.0) ** 2)}.get(scale, 1.0)


def cv_of(variance: float) -> float:
    return math.sqrt(math.expm1(min(variance, 100.0)))


def prior_of(spec: Spec, scale: int) -> float | dict[str, Any]:
    """A density that has no counterpart here becomes uniform."""
    if not spec.estimated:
        return spec.guess
    distribution = {1: "lognormal", 2: "normal", 5: "gamma"}.get(spec.pdf, "uniform")
    prior: dict[str, Any] = {"distribution": distribution, "centre": spec.guess}
    if distribution == "uniform":
        pass
    elif spec.spread < 0:
        prior["cv"] = -spec.spread
    elif spec.pdf == 1:
        prior["log_variance"] = log_variance(spec.spread, scale, spec.guess)
    elif scale == 1:
        prior["cv"] = cv_of(spec.spread)
    else:
        prior["cv"] = math.sqrt(spec.spread if scale == 2 else 1.0) / abs(spec.guess or 1.0)
    return prior | {"lower": spec.lower, "upper": spec.upper}
