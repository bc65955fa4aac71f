"""A parameter line of a Stock Synthesis control file, and the prior that it becomes."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from sedar.config import limits
from sedar.importers.conversion import Conversion
from sedar.importers.ledger import no_effect
from sedar.importers.stock_synthesis.refusals import refuse
from sedar.importers.words import Line, Words

_SYMMETRIC_BETA, _BETA, _LOGNORMAL, _BIAS_CORRECTED, _GAMMA, _NORMAL = range(1, 7)
_LARGEST_LOG = 60.0
_FAR_LOGIT = 10.0
_FROM_PROFILE = -9999  # a phase
STARTS_SEARCH = "it is only where the program's search starts"


@dataclass
class Spec:
    what: str
    line: Line
    lower: float
    upper: float
    value: float
    mean: float  # this and the next two are of its prior
    sd: float
    kind: float
    phase: float
    pattern: float = 0  # of blocks, counting from 1
    rule: float = 0  # how a block's value follows from its parameter
    blocks: list[tuple[tuple[int, int], "Spec"]] = field(default_factory=list)
    link: float = 0  # to the environment
    deviations: list[float] = field(
        default_factory=list
    )  # if it has annual ones: their kind, years and phase
    of_deviations: list["Spec"] = field(default_factory=list)  # their SD and autocorrelation

    @property
    def estimated(self) -> bool:
        return self.phase >= 0

    @property
    def has_prior(self) -> bool:
        """A symmetric beta prior with an SD of 1 or less is all but flat."""
        return self.kind > _SYMMETRIC_BETA or (self.kind == _SYMMETRIC_BETA and self.sd > 1)

    @property
    def varies(self) -> bool:
        return self.estimated or bool(self.blocks)

    @property
    def bounds_and_prior(self) -> list[float]:
        return [self.lower, self.upper, self.mean, self.sd, self.kind]

    def pass_over_prior(self, floats: bool = False) -> None:
        """Claims those of its bounds and its prior that do nothing."""
        if not (self.estimated or floats):
            no_effect("the parameter is fixed", self.bounds_and_prior)
        no_effect("the parameter has no prior", [self.mean, self.sd] if self.kind <= 0 else [])
        no_effect("a symmetric prior has no mean", self.mean if self.kind == _SYMMETRIC_BETA else [])


def read_spec(words: Words, what: str, long: bool = True) -> Spec:
    """A short line has 7 values. A long one adds 7 that say how the parameter varies in time."""
    numbers = [words.number(f"the parameter line of {what}"), *words.numbers_on_line()]
    if len(numbers) != (count := 14 if long else 7):
        raise words.error(
            f"the parameter line of {what} should stand here, with {count} values. Correct it, or look above "
            "for a missing or extra line."
        )
    lower, upper, value, mean, sd, kind, phase = numbers[:7]
    link, deviations, *of_deviations, pattern, rule = numbers[7:] or [0.0] * 7
    if kind not in range(-1, _NORMAL + 1) or (pattern > 0 and rule not in range(4)) or pattern % 1:
        raise words.error(f"the type of prior of {what}, or the rule for its blocks, is unknown. Correct it.")
    if phase == _FROM_PROFILE:
        refuse(words.line, f"a value from profilevalues.ss for {what}")
    no_effect("the parameter has no annual deviations", [] if deviations else of_deviations)
    no_effect("the parameter has no blocks", [] if pattern else rule)
    annual = [deviations, *of_deviations] if deviations else []
    return Spec(what, words.line, lower, upper, value, mean, sd, kind, phase, pattern, rule, [], link, annual)


def block_within(years: range, first: int, last: int) -> tuple[int, int] | None:
    """Its first year in the model and its last, or None if it is outside the model's years."""
    end = {-1: years[-1], -2: years[-1] + limits.PROJECTION_YEARS}.get(last, last)
    return (max(first, years[0]), end) if first <= min(end, years[-1]) and end >= years[0] else None


def bounded_exp(logarithm: float) -> float:
    return math.exp(min(max(logarithm, -_LARGEST_LOG), _LARGEST_LOG))


def rounded(value: float) -> float:
    return float(f"{value:.10g}")


@dataclass
class Priors:
    """Writes priors into a conversion. The values themselves are stated beside the rest of the stock."""

    result: Conversion

    def carry(
        self, name: str, spec: Spec, scale: float = 1.0, least: float = 0.0, most: float = math.inf
    ) -> None:
        """Our parameter is the file's times `scale`, and is defined from `least` to `most`."""
        if not spec.estimated:
            self.result.priors[name] = "fixed"
            return
        self._check(spec)
        lower, upper = max(scale * spec.lower, least), min(scale * spec.upper, most)
        no_effect("the parameter cannot go so far", spec.lower if scale * spec.lower < least else [])
        no_effect("the parameter cannot go so far", spec.upper if scale * spec.upper > most else [])
        prior: dict[str, Any] = {"distribution": "uniform"}
        if "_logit" in name and lower < _FAR_LOGIT and upper > -_FAR_LOGIT:
            # The mode is the same, but a flat logit would put most draws at a proportion of 0 or 1.
            prior = {"distribution": "logit_uniform"}
        if spec.kind in (_LOGNORMAL, _BIAS_CORRECTED, _GAMMA):
            lower = max(lower, 0)
        if spec.kind in (_LOGNORMAL, _BIAS_CORRECTED):
            median = bounded_exp(spec.mean - (spec.kind == _BIAS_CORRECTED) * spec.sd**2 / 2)
            prior = {"distribution": "lognormal", "centre": scale * median, "log_sd": spec.sd}
        elif spec.kind == _GAMMA:
            prior = {"distribution": "gamma", "centre": scale * spec.mean, "sd": scale * spec.sd}
        elif moments := self._as_normal(spec):
            prior = {"distribution": "normal", "centre": scale * moments[0], "sd": scale * moments[1]}
        start = {"start": scale * spec.value} if "centre" in prior else {}
        self._write(name, prior | {"lower": lower, "upper": upper} | start)

    def carry_logarithm(self, name: str, spec: Spec, scale: float = 1.0) -> None:
        """Our parameter is `scale` times the exponential of the file's."""
        value, lower, upper = (scale * bounded_exp(each) for each in (spec.value, spec.lower, spec.upper))
        if not spec.estimated:
            self.result.priors[name] = rounded(value)
            return
        self._check(spec)
        prior: dict[str, Any] = {"distribution": "log_uniform", "centre": value}
        if moments := self._as_normal(spec):
            mean, sd = moments
            prior = {"distribution": "lognormal", "centre": scale * bounded_exp(mean), "log_sd": sd}
            prior["start"] = value
        elif spec.kind > _BETA:
            self._flattened(spec)
        self._write(name, prior | {"lower": lower, "upper": upper})

    def carry_through(self, name: str, spec: Spec, rising: Callable[[float], float]) -> None:
        """Our parameter is some other rising function of the file's."""
        if not spec.estimated:
            self.result.priors[name] = rounded(rising(spec.value))
            return
        self._check(spec)
        self._flattened(spec)
        centre, lower, upper = map(rising, (spec.value, spec.lower, spec.upper))
        self._write(name, {"distribution": "uniform", "centre": centre, "lower": lower, "upper": upper})

    def hold(self, spec: Spec) -> None:
        if spec.estimated:
            sentence = f"The estimate of {spec.what} is held at {spec.value:g}."
            self.result.lose("model", sentence, spec.bounds_and_prior)

    def centred(self, name: str, value: float) -> None:
        """For a parameter that has no stated value elsewhere."""
        prior = self.result.priors[name]
        self.result.priors[name] = rounded(value) if prior == "fixed" else {"centre": rounded(value)} | prior

    def _check(self, spec: Spec) -> None:
        if not spec.lower <= spec.value <= spec.upper or spec.lower == spec.upper:
            raise spec.line.error(
                f"{spec.what} is {spec.value:g}, and its bounds are {spec.lower:g} and {spec.upper:g}. "
                "Put it between them."
            )
        if spec.kind > 0 and spec.sd <= 0:
            raise spec.line.error(f"the prior of {spec.what} has no spread. Give it an SD above 0.")

    def _as_normal(self, spec: Spec) -> tuple[float, float] | None:
        """The mean and SD of a normal prior, or of a beta prior that is not all but flat."""
        moments = (spec.mean, spec.sd) if spec.kind in (_NORMAL, _BETA) else None
        if spec.kind == _SYMMETRIC_BETA and spec.has_prior:
            moments = (spec.lower + spec.upper) / 2, (spec.upper - spec.lower) / math.sqrt(8 * spec.sd + 12)
        if spec.kind in (_SYMMETRIC_BETA, _BETA):
            instead = "normal, with its mean and SD" if moments else "flat"
            self.result.lose(
                "model" if moments else None,
                f"The beta prior of {spec.what} becomes {instead}, within its bounds.",
                [] if moments else spec.sd,
            )
        return moments

    def _flattened(self, spec: Spec) -> None:
        self.result.lose(
            "model" if spec.has_prior else None,
            f"The prior of {spec.what} becomes flat, on the scale on which sedar measures it.",
            [spec.mean, spec.sd, spec.kind],
        )

    def _write(self, name: str, prior: dict[str, Any]) -> None:
        self.result.priors[name] = {
            key: value if isinstance(value, str) else rounded(value) for key, value in prior.items()
        }
