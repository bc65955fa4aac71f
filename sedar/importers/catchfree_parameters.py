"""The parameter file (.prm) of the SEDAR 47 catch-free program: its Appendix C."""

import math
from typing import Any, NamedTuple

from sedar.importers.words import Words

# The rows that a function takes, by its code. Any other takes one.
_ROWS = {2: 2, 3: 3, 4: 4, 6: 2, 7: 2, 8: 6, 9: 3, 12: 2}


class Spec(NamedTuple):
    line: int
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


class Process(NamedTuple):
    rho: Spec
    variance: Spec
    deviations: Spec


class Parameters(NamedTuple):
    historic_f: list[Spec]
    modern_f: list[Spec]
    ban_f: list[Spec]
    mortality: list[Spec]
    recruitment: list[Spec]
    growth: list[Spec]
    catchabilities: list[list[Spec]]
    selectivities: list[list[Spec]]  # the fishery's two, then the indices'
    variances: list[Spec]
    overall_variance: Spec
    processes: dict[str, Process]  # f, recruitment and q


def read_parameters(words: Words) -> Parameters:
    count = words.whole("the number of parameters", 1, 1000)
    sets = [
        words.whole(f"the number of {what}", least, 200)
        for what, least in (("catchabilities", 1), ("selectivities", 2), ("index variances", 1))
    ]
    read: list[Spec] = []

    def spec(what: str, nature: int = 0) -> Spec:
        guess, lower, upper = words.numbers(3, what)
        phase, pdf = words.whole(f"the phase of {what}", -99, 99), words.whole(f"the prior of {what}", 0, 6)
        return Spec(
            words.line, nature, guess, lower, upper, phase, pdf, words.number(f"the spread of {what}")
        )

    def row(what: str) -> Spec:
        read.append(spec(what, words.whole(f"the function of {what}", -99, 99)))
        return read[-1]

    def function(what: str) -> list[Spec]:
        first = row(what)
        return [first, *(row(what) for _ in range(_ROWS.get(abs(first.nature), 1) - 1))]

    names = ("historic F", "modern F", "F under the ban", "natural mortality", "recruitment", "growth")
    historic, modern, ban, mortality, recruitment, growth = map(function, names)
    catchabilities = [function("a catchability") for _ in range(sets[0])]
    selectivities = [function("a selectivity") for _ in range(sets[1])]
    variances, overall = [row("an index variance") for _ in range(sets[2])], row("the overall variance")
    if len(read) != count:
        raise words.error(
            f"the file declares {count} parameters, but its functions take {len(read)}. Correct the count."
        )
    processes = {
        name: Process(*(spec(f"the {part} of {name}") for part in ("correlation", "variance", "deviations")))
        for name in ("f", "recruitment", "q")
    }
    return Parameters(
        historic,
        modern,
        ban,
        mortality,
        recruitment,
        growth,
        catchabilities,
        selectivities,
        variances,
        overall,
        processes,
    )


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
    prior: dict[str, Any] = {
        "distribution": {1: "lognormal", 2: "normal", 5: "gamma"}.get(spec.pdf, "uniform")
    }
    prior["centre"] = spec.guess
    if prior["distribution"] == "uniform":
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
