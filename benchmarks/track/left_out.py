"""Whatever was estimated from the real stocks, estimated again without each region, for that one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
from scipy import special, stats

from sedar.config.management import StructuralError
from sedar.standards.status import Status
from sedar.status.structural_error import LimitErrors
from track.answers import RATIOS, Answer, logs

_SDS = np.arange(0.05, 1.5, 0.01)  # that are tried for a structural error
# The two priors whose centres were set on these stocks: the median and log SD that `init` writes, and the
# other medians that are tried.
_SET_HERE = {
    "usual_f_ratio": (1.4, 0.7, (0.7, 0.85, 1.0, 1.2, 1.4, 1.7, 2.0)),
    "msy_over_peak": (0.5, 0.6, (0.35, 0.5, 0.7, 1.0)),
}


def by_region(
    answers: Sequence[Answer], learn: Callable[[list[Answer]], Callable[[Answer], Answer]]
) -> list[Answer]:
    """`learn` is given the other regions' verdicts, and gives the change to make to each of this one's."""
    found = []
    for region in sorted({answer.case.region for answer in answers}):
        others = [answer for answer in answers if answer.case.region != region and answer.has_verdict]
        change = learn(others)
        found += [change(own) if own.has_verdict else own for own in answers if own.case.region == region]
    return found


def structural_error(answers: Sequence[Answer]) -> StructuralError:
    """The log SDs which, added to the draws, make the full assessments' answers likeliest.

    L(sd) = product over stocks of the mean over draws of Normal(log answer - log draw | 0, sd)
    """
    sds = []
    for name in RATIOS:
        misses = [
            logs(answer.case.answer[name]) - logs(answer.draws[name][::4])
            for answer in answers
            if answer.has_verdict and answer.case.has_ratio(name)
        ]
        fits = [special.logsumexp(stats.norm.logpdf(misses, scale=sd), axis=1).sum() for sd in _SDS]
        sds.append(round(float(_SDS[np.argmax(fits)]), 2))
    return StructuralError(biomass=sds[0], f=sds[1])


def widening(others: list[Answer]) -> Callable[[Answer], Answer]:
    error = structural_error(others)

    def widened(answer: Answer) -> Answer:
        errors = LimitErrors.of(error, len(answer.draws["f_ratio"]), seed=1)
        return with_draws(answer, errors.on_ratios(answer.draws))

    return widened


def recentring(others: list[Answer]) -> Callable[[Answer], Answer]:
    """To the priors' centres under which the other regions' medians miss least."""

    def mean_miss(centres: tuple[float, ...]) -> float:
        moved = [_reweighted(answer, centres) for answer in others]
        return np.mean([abs(own.miss(name)) for own in moved for name in RATIOS if own.case.has_ratio(name)])

    best = min(product(*(tried for _, _, tried in _SET_HERE.values())), key=mean_miss)
    return lambda answer: _reweighted(answer, best)


def _reweighted(answer: Answer, centres: tuple[float, ...]) -> Answer:
    """weight = the new prior's density / the old one's, and then systematic resampling"""
    log_weights = 0.0
    for (name, (old, log_sd, _)), new in zip(_SET_HERE.items(), centres, strict=True):
        values = logs(answer.draws[name])
        log_weights += ((values - np.log(old)) ** 2 - (values - np.log(new)) ** 2) / (2 * log_sd**2)
    shares = np.cumsum(special.softmax(log_weights))
    rows = np.searchsorted(shares, (np.arange(len(shares)) + 0.5) / len(shares))
    return replace(answer, draws={name: answer.draws[name][rows] for name in RATIOS})


def with_draws(answer: Answer, draws: dict[str, np.ndarray]) -> Answer:
    """Its verdicts follow them."""
    chances = Status.of(float((draws["msst_ratio"] < 1).mean()), float((draws["f_ratio"] > 1).mean()))
    verdicts = chances.model_dump(include={"overfished", "overfishing", "p_overfished", "p_overfishing"})
    return replace(answer, status=answer.status.model_copy(update=verdicts), draws=draws)
