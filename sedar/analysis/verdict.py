"""Whether a run has a verdict, and how far it can be trusted.

Every verdict comes from `judge`: the base run's, a sensitivity run's, a sweep job's and each stock's.
That of several runs together comes from theirs, by `judge_pool`.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sedar import thresholds
from sedar.advice.benchmarks import LARGEST_F
from sedar.analysis.assumptions import doubtful_assumptions
from sedar.analysis.evidence import Checks, Evidence
from sedar.diagnostics.bounds import (
    Held,
    annual_values_held,
    leading_values_held,
    stated_scale,
    values_pressed,
)
from sedar.diagnostics.convergence import MIN_ESS, check_mode
from sedar.report.formatting import listing, number, within_sentence
from sedar.results.status import Status

_NO_COMPENSATION = 0.22  # steepness; at 0.2 a stock has no surplus at all
_OVER_UNFISHED = 2.0
_NO_FISHING = 0.01  # F / MFMT, in the year in which it is highest
_ALL_CAUGHT = 5.0  # F
_RIVAL = 10.0  # in the objective. A mode that is any worse holds next to none of the posterior
_STALE = 3  # years from the last observation to the status


class Fault(NamedTuple):
    cause: str  # follows "because"
    remedy: str  # the one change most likely to help, as a sentence


def judge(evidence: Evidence, checks: Checks | None = None) -> Status:
    """Without `checks` a verdict is at best provisional."""
    if evidence.problem.setup.assumes_status:
        return _assumed(evidence)
    if fault := next(_faults(evidence), None):
        return Status.not_determined(*fault)
    overfished, overfishing = _chances(evidence)
    doubts = list(_doubts(evidence, checks))
    return Status(
        overfished=overfished > 0.5,
        overfishing=overfishing > 0.5,
        p_overfished=overfished if evidence.has_spread else None,
        p_overfishing=overfishing if evidence.has_spread else None,
        standing="provisional" if doubts else "supported",
        reason="; ".join(doubts)
        or "sampling converged, the data bear on the status, and the model passed its tests of fit and of "
        "retrospective error",
    )


def judge_pool(runs: Sequence[tuple[str, float, Status]], weight_lost: float) -> Status:
    """From the label, weight and status of each run that has probabilities. It stands as its weakest does."""

    def mean(name: str) -> float | None:
        chances = [getattr(status, name) for _, _, status in runs]
        return None if None in chances else float(np.average(chances, weights=[run[1] for run in runs]))

    overfished, overfishing, soon = map(mean, ("p_overfished", "p_overfishing", "p_approaching_overfished"))
    assert overfished is not None and overfishing is not None
    weak = [(label, status.reason) for label, _, status in runs if status.standing != "supported"]
    doubts = [f"runs with {weight_lost:.0%} of the weight are left out"] if weight_lost else []
    if len(weak) == 1:
        doubts.append(f"the run “{weak[0][0]}” is provisional ({weak[0][1]})")
    elif weak:
        doubts.append(f"{len(weak)} of the {len(runs)} pooled runs are provisional")
    return Status(
        overfished=overfished > 0.5,
        overfishing=overfishing > 0.5,
        p_overfished=overfished,
        p_overfishing=overfishing,
        approaching_overfished=None if soon is None else overfished <= 0.5 < soon,
        p_approaching_overfished=soon,
        standing="provisional" if doubts else "supported",
        reason="; ".join(doubts) or "every pooled run is supported, and none is left out",
    )


def _assumed(evidence: Evidence) -> Status:
    if fault := next(_not_converged(evidence), None):
        return Status.not_determined(*fault)
    status = Status.not_determined(
        "it was assumed: catch alone cannot show it", "An index of abundance, or lengths, could determine it."
    )
    return status.model_copy(update={"assumed": True})


def _chances(evidence: Evidence) -> tuple[float, float]:
    return float((evidence.draws["msst_ratio"] < 1).mean()), float((evidence.draws["f_ratio"] > 1).mean())


def _faults(evidence: Evidence) -> Iterator[Fault]:
    """The root cause first: weak data or a bound often keep a fit from converging, too."""
    yield from _no_information(evidence)
    yield from _degenerate(evidence)
    yield from _left_to_bounds(evidence)
    yield from _not_converged(evidence)
    yield from _no_limit(evidence)


def _no_information(evidence: Evidence) -> Iterator[Fault]:
    found = evidence.information
    if (
        found
        and found.distance.max() < thresholds.HARDLY
        and (found.indifferent or not stated_scale(evidence.problem))
    ):
        setup = evidence.problem.setup
        leading = [
            p.parameter for p in evidence.problem.priors if p.free and p.parameter.name in setup.leading
        ]
        culprit = f", above all that on {within_sentence(leading[0].label)}," if leading else ""
        data = (
            "lengths of more fish"
            if setup.reads <= {"lengths", "compositions"}
            else "a longer or more precise index"
        )
        yield Fault(
            f"the data hardly bear on the status: the priors{culprit} "
            f"{'and the catch ' if setup.catch_series else ''}give much the same answer without them",
            f"Add {data}, up to the last year. No setting can take its place.",
        )


def _degenerate(evidence: Evidence) -> Iterator[Fault]:
    """A fit that no real stock resembles, however well it has converged."""
    centre, problem = evidence.centre, evidence.problem
    if centre.get("steepness", 1.0) < _NO_COMPENSATION and evidence.estimates_steepness:
        yield Fault(
            f"steepness has fallen to {number(centre['steepness'], 2)}, by its bound of 0.2, at which a "
            "stock has no surplus to yield",
            "Fix it at the value of similar species, as with priors.steepness=0.75.",
        )
    if centre.get("depletion", 0.0) > _OVER_UNFISHED:
        varying = [p.parameter.name for p in problem.priors if p.parameter.name.startswith("recruitment")]
        yield Fault(
            f"the fit puts the stock at {number(centre['depletion'], 2)} times its unfished size, which only "
            f"the prior on {'recruitment' if varying else 'its growth'} allows",
            "An index probably rises by more than a stock that was unfished in the first year could. Start "
            "the stock already fished, or leave that index out with data.drop.",
        )
    usual = problem.config.stock.M or 0.2
    for held in annual_values_held(problem, evidence.mode, evidence.theta, evidence.sampled):
        yield Fault(
            f"{_name(held)} {_reaches(held)}, so that nearly every fish that can be caught dies in that year",
            f"Check that year's data and the selectivity. If they are right, rule out such rates with "
            f"'priors.{held.name}={{distribution: lognormal, centre: {usual:.2g}, log_sd: 0.5}}'.",
        )
    if centre["f_current"] > _ALL_CAUGHT:
        yield Fault(
            f"the fit has an F of {number(centre['f_current'])}, under which nearly every fish is caught",
            "Check the selectivity, and give the fishery one that takes younger fish.",
        )
    if centre["peak_f_ratio"] < _NO_FISHING and centre["mfmt"] < LARGEST_F:
        if "catch" in problem.setup.reads:
            return  # Then the stock's size is what is in doubt, and its bounds are tested.
        yield Fault(
            "the fit has no fishing mortality in any year, on the lower bound of its prior",
            "Check natural mortality and growth, which leave no deaths to fishing, and lower stock.M."
            if evidence.sampled or not problem.setup.leading
            else "Sample it, with inference=nuts: a posterior does not rest on a bound.",
        )


def _reaches(held: Held) -> str:
    return f"reaches its {'upper' if held.side > 0 else 'lower'} bound of {number(held.bound)}"


def _left_to_bounds(evidence: Evidence) -> Iterator[Fault]:
    held = leading_values_held(
        evidence.problem, evidence.mode, evidence.theta, evidence.draws, evidence.sampled
    )
    if not held:
        return
    first = held[0]
    if first.narrow:
        key, moved = ("upper", 5 * first.bound) if first.side > 0 else ("lower", first.bound / 5)
        remedy = f"Widen it, as with priors.{first.name}.{key}={moved:.3g}."
    else:
        priors = [
            f"'priors.{each.name}={{distribution: lognormal, centre: VALUE, log_sd: 0.5}}'" for each in held
        ]
        remedy = f"State what is known from outside these data, with {listing(priors)}."
    yield Fault(f"the data do not determine {_name(first)}, which {_reaches(first)}", remedy)


def _name(held: Held) -> str:
    part, _, label = held.label.partition(" (")[0].rpartition(": ")
    label = label if label[1:2].isupper() else f"the {within_sentence(label)}"
    return f"{label} of {part}" if part else label


def _not_converged(evidence: Evidence) -> Iterator[Fault]:
    if evidence.sample is None:
        if failures := check_mode(evidence.mode):
            yield Fault(f"the fit did not converge: {failures[0]}", _mode_remedy(evidence))
    elif evidence.sample.failures:
        yield Fault(f"the fit did not converge: {evidence.sample.failures[0]}", _sampling_remedy(evidence))


def _mode_remedy(evidence: Evidence) -> str:
    if evidence.mode.on_kink:
        return (
            f"Search from more starts, with inference.starts={4 * evidence.problem.config.inference.starts}."
        )
    return "Sample it, with inference=nuts, which needs no curvature at the mode."


def _sampling_remedy(evidence: Evidence) -> str:
    sample, problem = evidence.sample, evidence.problem
    assert sample is not None
    settings, smoother = problem.config.inference, problem.setup.if_diverging
    shortfall = 1.5 * MIN_ESS / max(sample.min_ess, 1.0)
    if settings.method == "sir":
        if shortfall < 10:
            proposals = math.ceil(shortfall) * settings.max_proposals
            return f"Make more proposals, with inference.max_proposals={proposals}."
        return (
            f"These data need a sampler that follows gradients: use inference=nuts {smoother}".strip() + "."
        )
    if sample.diverged:
        if smoother:
            return f"More draws would not help. Remove the cliff that the chains meet, with {smoother}."
        if len(problem.posterior.names) <= 8:
            return "More draws would not help. Use inference=sir, which cannot diverge."
        return (
            f"More draws would not help. Fix {sample.diverges_with}, near whose extremes the chains diverge, "
            f"with priors.{sample.diverges_with}={sample.medians[sample.diverges_with]:.3g}."
        )
    if shortfall < 10 or (sample.max_rhat or math.inf) < 1.1 or settings.max_draws < 1000:
        draws = max(8000, 3 * settings.max_draws)
        more = f"inference.max_draws={draws}" + (" inference.warmup=500" if settings.warmup < 500 else "")
        return f"Run the chains for longer, with {more}."
    return (
        f"The chains disagree, most of all on {sample.worst}. Give it a narrower prior or a fixed value, "
        f"under priors.{sample.worst}."
    )


def _no_limit(evidence: Evidence) -> Iterator[Fault]:
    draws, proxy = evidence.draws, evidence.problem.config.stock.management.msy_proxy
    if (draws["mfmt"] < LARGEST_F).mean() <= 0.5:
        yield Fault(
            "no fishing mortality gives the stock's MSY proxy",
            "Choose a proxy that fishing can reach, such as stock.management.msy_proxy="
            f"{0.4 if isinstance(proxy, str) else min(proxy + 0.2, 0.9):.2g}.",
        )
    # Such draws count as overfished, and must not be what decides that.
    collapsed, overfished = float((draws["ssb_ref"] <= 0).mean()), _chances(evidence)[0]
    if collapsed >= 0.5 or overfished - collapsed <= 0.5 < overfished:
        yield Fault(
            "the stock collapses under its MSY proxy, which therefore sets no limit"
            if collapsed >= 0.5
            else "the answer turns on draws in which the MSY proxy collapses the stock",
            "Steepness is too low for that proxy. Use stock.management.msy_proxy=msy.",
        )


def _doubts(evidence: Evidence, checks: Checks | None) -> Iterator[str]:
    """What makes a verdict provisional, each as a clause."""
    if not evidence.sampled:
        yield "the posterior was not sampled, and the best single fit can be far from it"
    yield from doubtful_assumptions(evidence)
    yield from _rests_on_priors(evidence)
    for held in values_pressed(evidence.problem, evidence.mode, evidence.theta, evidence.sampled)[:1]:
        yield f"{_name(held)} {_reaches(held)}"
    years, fitted = evidence.problem.config.stock.years, evidence.problem.setup.fitted.any(axis=0)
    if fitted.any() and years[-1] - (last := years[np.flatnonzero(fitted)[-1]]) > _STALE:
        yield (
            f"nothing but the catch is known after {last}"
            if evidence.problem.setup.catch_series
            else f"the data end in {last}"
        )
    if evidence.problem.setup.unreported:
        yield "years with no record of a fleet's catch were taken as years of none"
    if checks is None:
        yield "its fit and its retrospective error were not tested"
        return
    yield from _rivals(evidence, checks)
    yield from _misfit(checks)
    yield from _retrospective_error(evidence, checks)


def _rests_on_priors(evidence: Evidence) -> Iterator[str]:
    if evidence.information is None:
        yield "whether the data bear on the status could not be tested"
        return
    topics = ("whether the stock is overfished", "overfishing")
    weak = [
        topic
        for topic, own in zip(topics, evidence.information.distance, strict=True)
        if own < thresholds.HARDLY
    ]
    if weak:
        whose = "the stated priors" if stated_scale(evidence.problem) else "the priors"
        yield f"on {listing(weak)} the data add little to {whose}"


def _rivals(evidence: Evidence, checks: Checks) -> Iterator[str]:
    overfished, overfishing = (chance > 0.5 for chance in _chances(evidence))
    near = checks.modes[checks.modes["objective"] < evidence.mode.objective + _RIVAL]
    if near["msst_ratio"].isna().any():
        yield "a rival mode was not measured against these limits"
    near = near.dropna(subset="msst_ratio")
    differs = ((near["msst_ratio"] < 1) != overfished) | ((near["f_ratio"] > 1) != overfishing)
    if differs.any():
        is_best = differs.iloc[0] and evidence.mode.converged
        yield f"{'the best single fit' if is_best else 'a rival mode'} gives another verdict"
    if evidence.problem.config.inference.starts < 2:
        yield "no second start looked for a rival mode"
    estimated = checks.profiles[checks.profiles["estimated"].astype(bool)]
    if (estimated.groupby(["name", "value"])["change"].sum() < -thresholds.BETTER_FIT).any():
        yield "a profile found a better fit than the search did"


def _misfit(checks: Checks) -> Iterator[str]:
    series = checks.series
    failed = (
        (series["rmse"] > thresholds.LARGE_RMSE)
        | (series["runs_p"] < thresholds.RARE)
        | (series["predictive_p"] < thresholds.RARE / 2)
    )
    if failed.any():
        yield f"the model fails a test of fit for {failed.sum()} of {len(series)} series"
    elif not (series["points"] >= thresholds.FEWEST_POINTS).any():
        yield "there are too few observations to test the fit"


def _retrospective_error(evidence: Evidence, checks: Checks) -> Iterator[str]:
    problem = evidence.problem
    low, high = thresholds.RHO_RANGE[problem.config.stock.lifespan]
    rho = checks.mohn.set_index("name")["rho"].reindex(["ssb", "f"]).dropna()
    if rho.empty or checks.failed_peels > 0.5:
        yield "its retrospective error was not tested"
    elif not rho.between(low, high).all():
        yield "its retrospective error is outside the usual range"
    elif checks.foresight:
        yield "its retrospective fits are not blind to later years"
