"""Gives each of a model's parameters its prior: the user's, else the generic one, else its stated value."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from sedar.config.priors import SPREADS, Prior
from sedar.config.schema import Config
from sedar.errors import SedarError, suggest
from sedar.inference.families import FAMILIES
from sedar.models.protocol import Parameter, Setup

_STANDARD_NORMAL = Prior(distribution="normal", centre=0, sd=1)


@dataclass(frozen=True)
class ResolvedPrior:
    parameter: Parameter
    family: str
    centre: float  # the fixed value, or that of the distribution
    lower: float = -math.inf
    upper: float = math.inf
    shape: tuple[float, float] = (0.0, 0.0)
    spread: str = ""  # as written, for the report
    correlated_with: str | None = None
    correlation: float = 0.0
    start: float | None = None

    @property
    def first_guess(self) -> float:
        """Where the first search for the mode starts."""
        return self.centre if self.start is None else self.start

    @property
    def free(self) -> bool:
        return self.family != "fixed"

    @property
    def size(self) -> int:
        return len(self.parameter.years or [0])

    @cached_property
    def untruncated(self) -> Any:
        return _frozen(self.family, self.shape)

    @property
    def _truncation(self) -> "_Truncation":
        return _truncation(self.family, self.shape, self.lower, self.upper)

    @property
    def mass(self) -> float:
        """The share of the untruncated distribution that lies within the bounds."""
        return self._truncation.mass

    def quantile(self, probability: Any) -> np.ndarray:
        return self.untruncated.ppf(self._truncation.below + np.asarray(probability) * self.mass)

    def probability(self, value: np.ndarray) -> np.ndarray:
        """Of lying below these values."""
        return (self.untruncated.cdf(value) - self._truncation.below) / self.mass

    @property
    def middle(self) -> np.ndarray:
        """The range that one SD either side of the centre would be, were it normal."""
        return self._truncation.middle

    def at_score(self, score: np.ndarray) -> np.ndarray:
        """The values that lie at these standard normal scores."""
        if self.family == "normal" and (self.lower, self.upper) == (-math.inf, math.inf):
            return self.shape[0] + self.shape[1] * score
        return self.quantile(special.ndtr(score))

    def density(self, value: np.ndarray) -> np.ndarray:
        return np.where(
            (value >= self.lower) & (value <= self.upper), self.untruncated.pdf(value) / self.mass, 0.0
        )


@lru_cache(maxsize=1024)
def _frozen(family: str, shape: tuple[float, float]) -> Any:
    """SciPy takes a millisecond to make one, and sensitivity runs share most of theirs."""
    return FAMILIES[family].reference(*shape)


class _Truncation(NamedTuple):
    below: float  # the share of the distribution under the lower bound
    mass: float
    middle: np.ndarray


@lru_cache(maxsize=1024)
def _truncation(family: str, shape: tuple[float, float], lower: float, upper: float) -> _Truncation:
    whole = _frozen(family, shape)
    below, mass = float(whole.cdf(lower)), float(whole.cdf(upper) - whole.cdf(lower))
    return _Truncation(below, mass, whole.ppf(below + np.array([0.16, 0.84]) * mass))


def resolve_priors(setup: Setup, config: Config) -> tuple[list[ResolvedPrior], list[str]]:
    """The priors in the model's order, and notes on those that do not apply as they were written."""
    names = Counter(parameter.name for parameter in setup.parameters)
    if repeated := [name for name, count in names.items() if count > 1]:
        raise SedarError(f"Two series, blocks or events both give the parameter '{repeated[0]}'. Rename one.")
    known = {*names, *(parameter.role for parameter in setup.parameters if parameter.role)}
    generic = config.model.generic_priors
    for name in config.priors:
        if name not in known_priors(setup, config):
            raise SedarError(
                f"priors.{name}: the model has no such parameter. {suggest(name, _offered(setup, generic))}"
            )
    notes = []
    if unused := [name for name in config.priors if name not in known]:
        notes.append(f"This set-up has no use for the priors on {', '.join(unused)}.")

    priors = []
    for parameter in setup.parameters:
        prior = _STANDARD_NORMAL if parameter.years else Prior(distribution="fixed")
        defaults = generic if parameter.prior is None else {parameter.name: parameter.prior}
        for written in (defaults, config.priors):
            for key in (parameter.role, parameter.name):
                if key in written:
                    prior = written[key] if written[key].distribution else _amend(prior, written[key], key)
        try:
            priors.append(_resolve(prior, parameter))
        except ValueError as error:
            raise SedarError(f"priors.{parameter.name}: {error}") from None
        if parameter.name in config.priors or parameter.role in config.priors:
            notes += _on_centre_out_of_bounds(priors[-1])
    if not any(prior.free for prior in priors):
        raise SedarError(
            "priors: every parameter is fixed, so there is nothing to fit. Give one a distribution."
        )
    _check_correlations(priors)
    return priors, notes


def _on_centre_out_of_bounds(prior: ResolvedPrior) -> list[str]:
    if prior.lower <= prior.centre <= prior.upper:
        return []
    side, bound = (
        ("below its lower", prior.lower) if prior.centre < prior.lower else ("above its upper", prior.upper)
    )
    return [
        f"The prior on {prior.parameter.name} is centred at {prior.centre:g}, {side} bound of {bound:g}. "
        f"Only its tail applies, which has a median of {prior.quantile(0.5):.3g}."
    ]


def known_priors(setup: Setup, config: Config) -> set[str]:
    """The names under which this model can be given a prior, whether or not this set-up would use it."""
    own = {name for parameter in setup.parameters for name in (parameter.name, parameter.role) if name}
    return own | setup.inference.switched_off | set(config.model.generic_priors)


def _offered(setup: Setup, generic: dict[str, Prior]) -> list[str]:
    """The names to suggest for an unknown one."""
    own = {name for parameter in setup.parameters for name in (parameter.name, parameter.role) if name}
    return sorted(own | setup.inference.switched_off & {"steepness", *generic})


def _amend(prior: Prior, change: Prior, key: str) -> Prior:
    given = change.model_dump(exclude_none=True)
    if prior.distribution == "fixed" and set(given) - {"centre"}:
        raise SedarError(f"priors.{key}: the parameter is fixed. To estimate it, give a distribution too.")
    rivals = (SPREADS, ("lower", "lower_factor"), ("upper", "upper_factor"))
    cleared = {name: None for group in rivals if given.keys() & set(group) for name in group}
    return prior.model_copy(update=cleared | given)


def _resolve(prior: Prior, parameter: Parameter) -> ResolvedPrior:
    centre = parameter.stated if prior.centre is None else prior.centre
    least, most = parameter.lower, parameter.upper
    name = prior.distribution or "fixed"
    if name == "fixed":
        if centre is None:
            raise ValueError("it has no stated value. Give the number at which to fix it, or a distribution.")
        if not (least <= centre <= most if parameter.closed else least < centre < most):
            raise ValueError(f"it cannot be {centre:g}. Give a value between {least:g} and {most:g}.")
        return ResolvedPrior(parameter, name, centre)

    family = FAMILIES[name]
    if centre is None and (
        prior.lower_factor or prior.upper_factor or (family.spread and name != "half_normal")
    ):
        raise ValueError(f"this {name} prior needs a centre. Add one.")
    lower = prior.lower_factor * (centre or 0) if prior.lower_factor else prior.lower
    upper = min(prior.upper_factor * (centre or 0), most) if prior.upper_factor else prior.upper
    least, most = max(least, 0.0) if family.positive else least, min(most, family.top)
    lower, upper = least if lower is None else lower, most if upper is None else upper
    if not least <= lower < upper <= most:
        raise ValueError(
            f"its bounds are {lower:g} and {upper:g}. Give lower < upper, within {least:g} to {most:g}."
        )
    if not family.spread and (not math.isfinite(upper - lower) or (family.logarithmic and lower == 0)):
        raise ValueError(
            f"a {name} prior needs both bounds{' above 0' if family.logarithmic else ''}. "
            "Give lower and upper."
        )
    if centre is not None and parameter.set_by and prior.centre is None and not lower <= centre <= upper:
        raise ValueError(
            f"{parameter.set_by} puts its centre at {centre:g}, outside the bounds {lower:g} to "
            f"{upper:g}. Widen them."
        )
    sd, spread = _spread(prior, name, centre or 0.0) if family.spread else (0.0, "")
    if name in ("lognormal", "gamma", "beta") and not 0 < (centre or 0) < family.top:
        raise ValueError(f"the centre of a {name} prior must lie between 0 and {family.top:g}.")
    shape = family.shape(centre or 0.0, sd, lower, upper)
    if name == "beta" and min(shape) <= 0:
        raise ValueError("no beta distribution with that mean is so wide. Lower the spread.")
    resolved = ResolvedPrior(
        parameter,
        name,
        centre or 0.0,
        lower,
        upper,
        shape,
        spread,
        prior.correlated_with,
        prior.correlation or 0.0,
        prior.start,
    )
    if resolved.mass < 1e-6:
        raise ValueError(
            f"almost none of it lies within its bounds, {lower:g} to {upper:g}. Move them or the centre."
        )
    if name == "half_normal" or (not family.spread and (centre is None or not lower <= centre <= upper)):
        return replace(resolved, centre=float(resolved.quantile(0.5)))
    return resolved


def _spread(prior: Prior, family: str, centre: float) -> tuple[float, str]:
    """The SD that the family takes (of the logarithm, for a lognormal), and the spread in words."""
    allowed = {"lognormal": ("cv", "log_sd", "log_variance"), "half_normal": ("sd",)}.get(
        family, ("cv", "sd")
    )
    key = next((key for key in SPREADS if getattr(prior, key) is not None), None)
    if key is None or key not in allowed:
        raise ValueError(
            f"a {family} prior takes its spread as {' or '.join(allowed)}. Give one, and no other."
        )
    value = getattr(prior, key)
    if key == "cv" and centre == 0:
        raise ValueError("a CV of a centre of 0 is no spread. Give sd instead.")
    of_cv = math.sqrt(math.log1p(value**2)) if family == "lognormal" else value * abs(centre)
    sd = {"cv": of_cv, "log_variance": math.sqrt(value)}.get(key, value)
    words = {"cv": "CV", "sd": "SD", "log_sd": "log SD", "log_variance": "log variance"}[key]
    return sd, f"{words} {value:.4g}"


def _check_correlations(priors: list[ResolvedPrior]) -> None:
    eligible = [
        p.parameter.name for p in priors if p.family in ("normal", "lognormal") and not p.parameter.years
    ]
    for prior in priors:
        if prior.correlated_with:
            for name in (prior.parameter.name, prior.correlated_with):
                if name not in eligible:
                    raise SedarError(
                        f"priors.{prior.parameter.name}.correlated_with: '{name}' must be a single parameter "
                        "with a normal or lognormal prior, and in no other pair. State each pair once."
                    )
                eligible.remove(name)
