"""Whatever was estimated from the real stocks, estimated again without each region, for that one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special, stats

from sedar.config.management import StructuralError
from sedar.models.common.catches import peak_catch
from sedar.models.common.f_walk import first_catch_share
from sedar.standards.status import Status
from sedar.status.structural_error import LimitErrors
from track.answers import RATIOS, Answer, logs
from track.case import Case

_SDS = np.arange(0.05, 1.5, 0.01)  # that are tried for a structural error
_EXPECTED_MSY = 0.5  # as `init` writes it, and so is its log SD
_MSY_SD = 0.6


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
    """The least log SDs which, added to the draws, put 95% of the full assessments within the 95% intervals.

    A likelihood would let one wild miss set the error of every stock.
    """
    sds = []
    for name in RATIOS:
        misses = np.array(
            [
                logs(answer.case.answer[name]) - logs(answer.draws[name][::4])
                for answer in answers
                if answer.has_verdict and answer.case.has_ratio(name)
            ]
        )
        # The chance of a value below the reference = the mean over the draws of Φ(miss / SD)
        holding = (np.mean(abs(special.ndtr(misses / sd).mean(axis=1) - 0.5) <= 0.475) for sd in _SDS)
        sds.append(next((sd for sd, share in zip(_SDS, holding, strict=True) if share >= 0.95), _SDS[-1]))
    return StructuralError(biomass=round(sds[0], 2), f=round(sds[1], 2))


def widening(others: list[Answer]) -> Callable[[Answer], Answer]:
    error = structural_error(others)

    def widened(answer: Answer) -> Answer:
        errors = LimitErrors.of(error, len(answer.draws["f_ratio"]), seed=1)
        return with_draws(answer, errors.on_ratios({name: answer.draws[name] for name in RATIOS}))

    return widened


class UsualStock(NamedTuple):
    """The centres of the two priors that were measured on the full assessments, as logarithms."""

    usual_f_line: tuple[float, float]  # its intercept, and its slope on the first catches' share of the peak
    msy_over_peak: float

    @classmethod
    def of(cls, cases: Sequence[Case]) -> "UsualStock":
        known = [case for case in cases if case.usual_f_ratio]
        shares = [first_catch_share(case.catch.to_numpy()) for case in known]
        slope, intercept = np.polyfit(shares, np.log([case.usual_f_ratio for case in known]), 1)
        msys = [case.msy / peak_catch(case.catch.to_numpy()) for case in cases if case.msy]
        return cls((float(intercept), float(slope)), float(np.median(np.log(msys))))


def recentred(answers: Sequence[Answer], cases: Sequence[Case]) -> list[Answer]:
    """Under the priors that the full assessments give of those cases that are from other regions."""
    usual = {
        region: UsualStock.of([case for case in cases if case.region != region])
        for region in {answer.case.region for answer in answers}
    }
    return [_reweighted(own, usual[own.case.region]) if own.has_verdict else own for own in answers]


def _reweighted(answer: Answer, usual: UsualStock) -> Answer:
    """weight = the new priors' density / the old ones', and then systematic resampling"""
    intercept, slope = usual.usual_f_line
    usual_f, msy = (logs(answer.draws[name]) for name in ("usual_f_ratio", "msy_over_peak"))
    old_centre, sd = answer.draws["usual_f_prior"]
    log_weights = (
        stats.norm.logpdf(usual_f, intercept + slope * first_catch_share(answer.case.catch.to_numpy()), sd)
        - stats.norm.logpdf(usual_f, np.log(old_centre), sd)
        + stats.norm.logpdf(msy, usual.msy_over_peak, _MSY_SD)
        - stats.norm.logpdf(msy, np.log(_EXPECTED_MSY), _MSY_SD)
    )
    shares = np.cumsum(special.softmax(log_weights))
    rows = np.searchsorted(shares, (np.arange(len(shares)) + 0.5) / len(shares))
    return replace(answer, draws={name: answer.draws[name][rows] for name in RATIOS})


def with_draws(answer: Answer, draws: dict[str, np.ndarray]) -> Answer:
    """Its verdicts follow them."""
    chances = Status.of(float((draws["msst_ratio"] < 1).mean()), float((draws["f_ratio"] > 1).mean()))
    verdicts = chances.model_dump(include={"overfished", "overfishing", "p_overfished", "p_overfishing"})
    return replace(answer, status=answer.status.model_copy(update=verdicts), draws=draws)
