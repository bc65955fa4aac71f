"""Whether a run has a verdict, and how far it can be trusted.

Every verdict comes from `judge`: the base run's, a sensitivity run's, a sweep job's and each stock's.
That of several runs together comes from theirs, by `judge_pool` or `judge_ensemble`.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from sedar.diagnostics.bounds import stated_scale
from sedar.standards import thresholds
from sedar.standards.formatting import listing
from sedar.standards.remedies import Remedy
from sedar.standards.status import TOPIC_OF_VERDICT, Status, gives_other_verdict
from sedar.verdict.assumptions import doubtful_assumptions
from sedar.verdict.evidence import Checks, Evidence
from sedar.verdict.faults import Bounds, Fault, faults, lost_weight, not_converged

_RIVAL = 10.0  # in the objective. A mode that is any worse holds next to none of the posterior
_STALE = 3  # years from the last observation to the status


def verdict_of(evidence: Evidence) -> Status:
    """All that no check can change. `judge` adds the standing."""
    if evidence.problem.setup.verdict.assumes_status:
        return _assumed(evidence)
    if fault := next(faults(evidence, Bounds(evidence)), None):
        return _not_determined(fault)
    status = Status.of(
        *evidence.chances,
        standing="provisional",
        reason="it has not been checked",
        doubts_of_inputs=list(_doubts_of_inputs(evidence)),
        left_to_priors=_left_to_priors(evidence),
    )
    if not evidence.has_spread:
        status.p_overfished = status.p_overfishing = None
    return status


def judge(evidence: Evidence, checks: Checks | None = None) -> Status:
    """Without `checks` a verdict is at best provisional."""
    status = verdict_of(evidence)
    if status.overfished is None:
        return status
    doubts = [*status.doubts_of_inputs, *_doubts(evidence, Bounds(evidence), checks)]
    if mendable := next(lost_weight(evidence), None):
        doubts.insert(0, mendable.cause)
        status.remedy = mendable.remedy.text
        status.remedy_overrides = list(mendable.remedy.overrides)
    status.standing = "provisional" if doubts else "supported"
    status.reason = "; ".join(doubts) or (
        "sampling converged, the data bear on the status, and the model passed its tests of fit and of "
        "retrospective error"
    )
    return status


def judge_pool(runs: Sequence[tuple[str, float, Status]], weight_lost: float) -> Status:
    """Takes each run's label, weight and status. A pool is only as well supported as its weakest run."""

    def mean(name: str) -> float | None:
        chances = [getattr(status, name) for _, _, status in runs]
        return None if None in chances else float(np.average(chances, weights=[run[1] for run in runs]))

    overfished = mean("p_overfished")
    overfishing = mean("p_overfishing")
    soon = mean("p_approaching_overfished")
    assert overfished is not None and overfishing is not None
    weak = [(label, status.reason) for label, _, status in runs if status.standing != "supported"]
    doubts = [f"runs with {weight_lost:.0%} of the weight are left out"] if weight_lost else []
    if len(weak) == 1:
        doubts.append(f"the run “{weak[0][0]}” is provisional ({weak[0][1]})")
    elif weak:
        doubts.append(f"{len(weak)} of the {len(runs)} pooled runs are provisional")
    return Status.of(
        overfished,
        overfishing,
        approaching_overfished=None if soon is None else overfished <= 0.5 < soon,
        p_approaching_overfished=soon,
        standing="provisional" if doubts else "supported",
        reason="; ".join(doubts) or "every pooled run is supported, and none is left out",
    )


def judge_ensemble(
    members: Sequence[tuple[str, float, Status]], weight_lost: float, has_errors: bool = True
) -> Status:
    """Takes the name, weight and status of each member that has a verdict, and whether all are widened.

    Nearly every simple model fails some test on a real stock, and the structural error allows for that. So
    the standing turns on whether unlike models agree, and with room to spare.
    """
    status = judge_pool(members, weight_lost)
    assert status.p_overfished is not None and status.p_overfishing is not None
    of_inputs = list(dict.fromkeys(doubt for _, _, own in members for doubt in own.doubts_of_inputs))
    doubts = list(_close_calls(status.p_overfished, status.p_overfishing))
    if len({(own.overfished, own.overfishing) for _, _, own in members}) > 1:
        doubts.insert(0, "the models disagree")
    if weight_lost:
        doubts.insert(0, f"models with {weight_lost:.0%} of the weight are left out")
    elif len(members) == 1:
        doubts.insert(0, "it rests on one model")
    weak = [name for name in TOPIC_OF_VERDICT if all(name in own.left_to_priors for _, _, own in members)]
    if len(weak) == len(TOPIC_OF_VERDICT):
        remedy = Remedy.ADD_DATA.propose(data="a longer or more precise index")
        return _not_determined(Fault("in every model the data hardly bear on the status", remedy))
    if not has_errors:
        doubts.append("its odds leave out the structural error")
    if weak:
        doubts.append(
            f"on {listing(TOPIC_OF_VERDICT[name] for name in weak)} the data add little to the priors"
        )
    doubts += of_inputs
    changes = {
        "standing": "provisional" if doubts else "supported",
        "reason": "; ".join(doubts)
        or "every model converged, the data bear on the status, and the models agree by a clear margin",
        "doubts_of_inputs": of_inputs,
        "left_to_priors": weak,
    }
    return status.model_copy(update=changes)


def _not_determined(fault: Fault) -> Status:
    return Status.not_determined(fault.cause, fault.remedy.text, fault.remedy.overrides)


def _assumed(evidence: Evidence) -> Status:
    if fault := next(not_converged(evidence), None):
        return _not_determined(fault)
    status = _not_determined(Fault("it was assumed: catch alone cannot show it", Remedy.ADD_INDEX.propose()))
    return status.model_copy(update={"assumed": True})


def _doubts_of_inputs(evidence: Evidence) -> Iterator[str]:
    """What makes a verdict provisional, however well the model fits. Each is a clause."""
    if not evidence.sampled:
        yield "the posterior was not sampled, and the best single fit can be far from it"
    yield from doubtful_assumptions(evidence)
    setup = evidence.problem.setup
    years = evidence.problem.config.stock.years
    observed = np.flatnonzero(setup.fitted.any(axis=0))
    if len(observed) and years[-1] - (last := years[observed[-1]]) > _STALE:
        yield (
            f"nothing but the catch is known after {last}"
            if setup.series.catch
            else f"the data end in {last}"
        )
    if setup.verdict.unreported:
        yield "years with no record of a fleet's catch were taken as years of none"


def _doubts(evidence: Evidence, bounds: Bounds, checks: Checks | None) -> Iterator[str]:
    """What else does."""
    if evidence.errors:
        yield from _close_calls(*evidence.chances)
    yield from _rests_on_priors(evidence)
    yield from bounds.doubts()
    if checks is None:
        yield "its fit and its retrospective error were not tested"
        return
    yield from _rivals(evidence, checks)
    yield from _misfit(checks)
    yield from _retrospective_error(evidence, checks)


def _close_calls(p_overfished: float, p_overfishing: float) -> Iterator[str]:
    chances = {"overfished": p_overfished, "overfishing": p_overfishing}
    close = [name for name, chance in chances.items() if min(chance, 1 - chance) > thresholds.CLOSE_CALL]
    if close:
        which = "each verdict" if close[1:] else f"the verdict on {TOPIC_OF_VERDICT[close[0]]}"
        yield f"{which} has over a {thresholds.CLOSE_CALL:.0%} chance of being wrong"


def _left_to_priors(evidence: Evidence) -> list[str]:
    """The verdicts on which the data add little."""
    if evidence.information is None:
        return []
    on_biomass, on_f = evidence.information.distance < thresholds.HARDLY
    weak = ["overfished"] if on_biomass else []
    if on_f and evidence.draws["f_current"].any():  # A closed fishery needs no data to show that F is 0.
        weak.append("overfishing")
    return weak


def _rests_on_priors(evidence: Evidence) -> Iterator[str]:
    if evidence.information is None:
        yield "whether the data bear on the status could not be tested"
    elif weak := _left_to_priors(evidence):
        whose = "the stated priors" if stated_scale(evidence.problem) else "the priors"
        yield f"on {listing(map(TOPIC_OF_VERDICT.__getitem__, weak))} the data add little to {whose}"


def _rivals(evidence: Evidence, checks: Checks) -> Iterator[str]:
    overfished, overfishing = (chance > 0.5 for chance in evidence.chances)
    near = checks.modes[checks.modes["objective"] < evidence.mode.objective + _RIVAL]
    if near["msst_ratio"].isna().any():
        yield "a rival mode was not measured against these limits"
    near = near.dropna(subset="msst_ratio")
    differs = gives_other_verdict(near, overfished, overfishing)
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
    low, high = thresholds.RHO_RANGE[evidence.problem.config.stock.lifespan]
    rho = checks.mohn.set_index("name")["rho"].reindex(["ssb", "f"]).dropna()
    if rho.empty or checks.failed_peels > 0.5:
        yield "its retrospective error was not tested"
    elif not rho.between(low, high).all():
        yield "its retrospective error is outside the usual range"
    elif checks.foresight:
        yield "its retrospective fits are not blind to later years"
