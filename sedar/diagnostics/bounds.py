"""Parameters that a bound may hold in, and priors that were stated to hold them.

To lie near a bound only makes a parameter a suspect. `moved_bounds.py` tests whether the bound matters.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from scipy import stats

from sedar.inference.optimiser import Mode
from sedar.inference.priors import ResolvedPrior
from sedar.inference.problem import Problem

_WIDE = 20  # times: a narrower flat prior is taken as knowledge
_OUTER = 0.1  # of a flat prior's range
_PRESSED = 0.2  # of a flat prior, beyond the posterior's median
_BEARS_ON_STATUS = 0.7  # a rank correlation


class Held(NamedTuple):
    name: str
    label: str
    side: int  # -1 for the lower bound, 1 for the upper
    bound: float
    position: int  # among the free parameters

    @classmethod
    def of(cls, prior: ResolvedPrior, position: int, side: int, label: str = "") -> "Held":
        bound = prior.upper if side > 0 else prior.lower
        return cls(prior.parameter.name, label or prior.parameter.label, side, bound, position)


def _is_flat(prior: ResolvedPrior) -> bool:
    return prior.family in ("uniform", "log_uniform", "logit_uniform")


def _is_wide(prior: ResolvedPrior) -> bool:
    return _is_flat(prior) and 0 < _WIDE * prior.lower <= prior.upper


def stated_scale(problem: Problem) -> list[str]:
    """The labels of the priors, of the user's own and not wide, on the stock's size or the level of F."""
    written, setup = problem.config.priors, problem.setup
    return [
        prior.parameter.label
        for prior in problem.priors
        if prior.parameter.name in setup.inference.leading
        and (prior.parameter.name in written or prior.parameter.role in written)
        and not _is_wide(prior)
    ] + setup.verdict.beliefs


def leading_values_held(
    problem: Problem, mode: Mode, theta: np.ndarray, estimates: Mapping[str, np.ndarray], sampled: bool
) -> list[Held]:
    """Among the model's leading parameters, and any other with which the status moves in step."""
    held = []
    for position, prior in enumerate(problem.posterior.priors):
        at_mode, draws = mode.bound[position], theta[:, position]
        if prior.parameter.years:
            continue
        sides = {*_sides_reached(prior, draws), 0 if sampled and not _is_wide(prior) else int(at_mode)} - {0}
        is_share = prior.family == "uniform" and prior.upper <= 1  # Its bounds are no arbitrary choice.
        if sides and (
            prior.parameter.name in problem.setup.inference.leading
            or (_is_wide(prior) and not is_share and _in_step(draws, estimates))
        ):
            held += [Held.of(prior, position, side) for side in sorted(sides, reverse=True)]
    return held


def _sides_reached(prior: ResolvedPrior, draws: np.ndarray) -> Iterator[int]:
    """A wide prior's outer tenth, on the log scale, by the 95% interval; another's by the median."""
    low, median, high = np.quantile(draws, [0.025, 0.5, 0.975])
    if _is_wide(prior):
        margin = (prior.upper / prior.lower) ** _OUTER
        yield int(high > prior.upper / margin)
        yield -int(low < prior.lower * margin)
    elif _is_flat(prior):
        is_wide_from_zero = prior.lower == 0 and _WIDE * low <= prior.upper
        yield int(prior.probability(high if is_wide_from_zero else median) > 1 - _OUTER)
        yield -int(prior.probability(median) < _OUTER and prior.lower > 0)


def _in_step(draws: np.ndarray, estimates: Mapping[str, np.ndarray]) -> bool:
    ratios = [estimates[name] for name in ("msst_ratio", "f_ratio") if len(np.unique(estimates[name])) > 1]
    return bool(np.ptp(draws)) and any(
        abs(stats.spearmanr(draws, ratio).statistic) > _BEARS_ON_STATUS for ratio in ratios
    )


def values_pressed(problem: Problem, mode: Mode, theta: np.ndarray, sampled: bool) -> list[Held]:
    """Any parameter whose flat prior stops short of where the data would take it, but for an error's size."""
    held = []
    for position, prior in enumerate(problem.posterior.priors):
        at_mode, draws = mode.bound[position], theta[:, position]
        if prior.parameter.years or prior.parameter.name.endswith(("_sd", "_cv")) or not _is_flat(prior):
            continue
        share = float(prior.probability(np.median(draws)))
        side = int(share > 1 - _PRESSED) - int(share < _PRESSED) if sampled else int(at_mode)
        # A range much wider than the posterior was only drawn loosely around it.
        near = not sampled or min(share, 1 - share) < 2 * np.std(prior.probability(draws))
        if near and (side > 0 or (side < 0 and prior.lower > 0)):
            held.append(Held.of(prior, position, side))
    return held


def annual_values_held(problem: Problem, mode: Mode, theta: np.ndarray, sampled: bool) -> list[Held]:
    """Years whose rate, such as F, presses on its upper bound."""
    held, posterior = [], problem.posterior
    for position, (name, prior) in enumerate(zip(posterior.names, posterior.priors, strict=True)):
        side, draws = mode.bound[position], theta[:, position]
        if prior.parameter.years and prior.lower >= 0:
            median, high = np.quantile(draws, [0.5, 0.975]) / prior.upper
            if (median > 0.5 and high > 1 - _OUTER) if sampled else side > 0:
                year = name.removesuffix("]").rpartition("[")[2]
                held.append(Held.of(prior, position, 1, f"{prior.parameter.label} in {year}"))
    return held
