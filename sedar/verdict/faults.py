"""What can be wrong with a fit, each fault with the one change most likely to mend it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sedar.diagnostics.bounds import (
    Held,
    annual_values_held,
    leading_values_held,
    stated_scale,
    values_pressed,
)
from sedar.diagnostics.weights import outweighed
from sedar.inference.convergence import MIN_ESS, SampleCheck, check_mode
from sedar.standards import thresholds
from sedar.standards.failures import SampleFailure
from sedar.standards.formatting import number, within_sentence
from sedar.standards.remedies import Proposal, Remedy, new_bound, rounded
from sedar.status.benchmarks import HIGHEST_BENCHMARK_F
from sedar.verdict.evidence import Evidence

_NO_COMPENSATION = 0.22  # steepness; at 0.2 a stock has no surplus at all
_OVER_UNFISHED = 2.0
_NO_FISHING = 0.01  # F / MFMT, in the year in which it is highest
_MOST_CAUGHT = 2.0  # an F
_ALL_CAUGHT = 5.0  # an F
_NOTABLE = math.log(1.05)  # a change in the log of an estimate
_DECISIVE = math.log(1.2)
_MOST_PROPOSALS = 5e7
_SMALL_STEPS = 0.99  # a target acceptance


class Fault(NamedTuple):
    cause: str  # follows "because"
    remedy: Proposal


class Bounds:
    """The parameters that reach a bound. Each is judged by a refit with that bound moved."""

    def __init__(self, evidence: Evidence) -> None:
        fit = (evidence.problem, evidence.mode, evidence.theta)
        annual = annual_values_held(*fit, evidence.sampled)
        self.impossible = [held for held in annual if held.bound >= _MOST_CAUGHT]
        self.leading = leading_values_held(*fit, evidence.draws, evidence.sampled) + annual[-1:]
        self.others = values_pressed(*fit, evidence.sampled)
        self._written = evidence.problem.config.priors
        self._effect = lambda held: evidence.effect_of_moving(held.position, held.side)

    def _decides(self, held: Held) -> bool:
        effect = self._effect(held)
        return effect.centre > (_NOTABLE if effect.other_verdict else _DECISIVE)

    def faults(self) -> Iterator[Fault]:
        if not (deciding := list(filter(self._decides, self.leading))):
            return
        first = deciding[0]
        if (bound := self._effect(first).far_enough) is not None:
            key = "upper" if first.side > 0 else "lower"
            remedy = Remedy.WIDEN.propose(*new_bound(self._written, first.name, key, bound))
        else:
            names = dict.fromkeys(held.name for held in deciding)
            remedy = Remedy.STATE_PRIOR.propose(*(_lognormal(name, "VALUE") for name in names))
        yield Fault(f"the data do not determine {_name(first)}, which {_reaches(first)}", remedy)

    def doubts(self) -> Iterator[str]:
        """The first bound that bears on the answer without deciding it."""
        for held in self.leading + self.others:
            effect = self._effect(held)
            if effect.other_verdict or effect.centre > _NOTABLE or effect.interval > _DECISIVE:
                yield f"{_name(held)} {_reaches(held)}, and moving that would change the estimates"
                return


def faults(evidence: Evidence, bounds: Bounds) -> Iterator[Fault]:
    """The faults that deny a verdict. Weak data and bounds come first, as they can also stop convergence."""
    yield from _no_information(evidence)
    yield from _degenerate(evidence, bounds)
    yield from bounds.faults()
    yield from not_converged(evidence)
    yield from _no_limit(evidence)


def _name(held: Held) -> str:
    part, _, label = held.label.partition(" (")[0].rpartition(": ")
    label = label if label[1:2].isupper() else f"the {within_sentence(label)}"
    return f"{label} of {part}" if part else label


def _reaches(held: Held) -> str:
    return f"reaches its {'upper' if held.side > 0 else 'lower'} bound of {number(held.bound)}"


def _lognormal(name: str, centre: float | str) -> str:
    written = centre if isinstance(centre, str) else f"{centre:.2g}"
    return f"priors.{name}={{distribution: lognormal, centre: {written}, log_sd: 0.5}}"


def _no_information(evidence: Evidence) -> Iterator[Fault]:
    found = evidence.information
    problem = evidence.problem
    setup = problem.setup
    if not found or found.distance.max() >= thresholds.HARDLY:
        return
    if stated_scale(problem) and not found.indifferent:
        return
    leading = [p.parameter for p in problem.priors if p.free and p.parameter.name in setup.inference.leading]
    culprit = f", above all that on {within_sentence(leading[0].label)}," if leading else ""
    by_length = setup.reads <= {"lengths", "compositions"}
    yield Fault(
        f"the data hardly bear on the status: the priors{culprit} "
        f"{'and the catch ' if setup.series.catch else ''}give much the same answer without them",
        Remedy.ADD_DATA.propose(
            data="lengths of more fish" if by_length else "a longer or more precise index"
        ),
    )


def _degenerate(evidence: Evidence, bounds: Bounds) -> Iterator[Fault]:
    """A fit that no real stock resembles, however well it has converged."""
    centre = evidence.centre
    problem = evidence.problem
    usual_f = problem.config.stock.M or 0.2
    if centre.get("steepness", 1.0) < _NO_COMPENSATION and evidence.estimates_steepness:
        names = [p.parameter.name for p in problem.priors if p.parameter.role == "steepness"]
        yield Fault(
            f"steepness has fallen to {number(centre['steepness'], 2)}, by its bound of 0.2, at which a "
            "stock has no surplus to yield",
            Remedy.FIX_STEEPNESS.propose(*(f"priors.{name}=0.75" for name in names or ["steepness"])),
        )
    if centre.get("depletion", 0.0) > _OVER_UNFISHED:
        varying = any(p.parameter.name.startswith("recruitment") for p in problem.priors)
        start = _fished_start(evidence, usual_f)
        yield Fault(
            f"the fit puts the stock at {number(centre['depletion'], 2)} times its unfished size, which only "
            f"the prior on {'recruitment' if varying else 'its growth'} allows",
            Remedy.START_FISHED.propose(start) if start else Remedy.CHECK_INDICES.propose(),
        )
    for held in bounds.impossible:
        yield Fault(
            f"{_name(held)} {_reaches(held)}, so that nearly every fish that can be caught dies in that year",
            # Without a catch the data give the rate directly, and would overrule a prior.
            Remedy.RESTRAIN_F.propose(_lognormal(held.name, usual_f))
            if problem.setup.has_scale
            else Remedy.CHECK_SELECTIVITY.propose(),
        )
    if centre["f_current"] > _ALL_CAUGHT:
        yield Fault(
            f"the fit has an F of {number(centre['f_current'])}, under which nearly every fish is caught",
            Remedy.CHECK_SELECTIVITY.propose(),
        )
    # A model with a scale is spared this. There a tiny F means a huge stock, which `Bounds` tests.
    if (
        centre["peak_f_ratio"] < _NO_FISHING
        and centre["mfmt"] < HIGHEST_BENCHMARK_F
        and not problem.setup.has_scale
    ):
        yield Fault(
            "the fit has no fishing mortality in any year, on the lower bound of its prior",
            Remedy.EXPECT_FISHING.propose(_lognormal("phi1", usual_f))
            if "phi1" in problem.setup.inference.leading
            else Remedy.LOWER_M.propose(f"stock.M={usual_f / 2:.2g}"),
        )


def _fished_start(evidence: Evidence, usual_f: float) -> str:
    """The override that lets a stock start fished, if it is now taken to start unfished."""
    if evidence.fixed_value("initial_f") == 0:
        return _lognormal("initial_f", usual_f)
    if (evidence.fixed_value("initial_depletion") or 0.0) >= 1:
        return _lognormal("initial_depletion", 0.4)
    start = getattr(evidence.problem.config.model, "start", None)
    return "model.start=fished" if start == "unfished" else ""


def not_converged(evidence: Evidence) -> Iterator[Fault]:
    sample = evidence.sample
    if failures := (sample.failures if sample else check_mode(evidence.mode)):
        remedy = _sampling_remedy(evidence, sample) if sample else _mode_remedy(evidence)
        yield Fault(f"the fit did not converge: {next(iter(failures.values()))}", remedy)


def _mode_remedy(evidence: Evidence) -> Proposal:
    if evidence.mode.on_kink:
        starts = max(4 * evidence.problem.config.inference.starts, 12)
        return Remedy.MORE_STARTS.propose(f"inference.starts={starts}")
    return Remedy.SAMPLE.propose("inference=nuts")


def _sampling_remedy(evidence: Evidence, sample: SampleCheck) -> Proposal:
    problem = evidence.problem
    settings = problem.config.inference
    smoother = problem.setup.verdict.if_diverging.split()
    shortfall = 1.5 * MIN_ESS / max(sample.min_ess, 1.0)

    def fix(name: str, trouble: str) -> Proposal:
        fixed = f"priors.{name.partition('[')[0]}={rounded(sample.medians[name])}"
        return Remedy.FIX_PARAMETER.propose(fixed, trouble=f"{trouble} {name}")

    if settings.method == "sir":
        # A run that has nothing to fit is drawn this way whatever is asked for.
        if shortfall < 10 or problem.setup.verdict.assumes_status:
            proposals = math.ceil(shortfall) * settings.max_proposals
            return Remedy.MORE_PROPOSALS.propose(f"inference.max_proposals={proposals}")
        return Remedy.USE_NUTS.propose("inference=nuts", *smoother)
    if SampleFailure.DIVERGED in sample.failures:
        if smoother:
            return Remedy.REMOVE_CLIFF.propose(*smoother)
        if len(problem.posterior.names) <= 8 and _proposals_needed(evidence) < _MOST_PROPOSALS:
            return Remedy.USE_SIR.propose("inference=sir")
        # With no draws to spare, the sampler has not tried smaller steps by itself.
        if settings.max_draws <= settings.draws and settings.target_acceptance < _SMALL_STEPS:
            return Remedy.SMALLER_STEPS.propose(f"inference.target_acceptance={_SMALL_STEPS}")
        return fix(sample.diverges_with, "diverge near the extremes of")
    if shortfall < 10 or (sample.max_rhat or math.inf) < 1.1 or settings.max_draws < 1000:
        warmup = ["inference.warmup=500"] if settings.warmup < 500 else []
        return Remedy.RUN_LONGER.propose(f"inference.max_draws={max(8000, 3 * settings.max_draws)}", *warmup)
    return fix(sample.worst, "disagree, most of all on")


def _proposals_needed(evidence: Evidence) -> float:
    """Roughly how many proposals importance resampling would need."""
    priors = evidence.problem.posterior.priors
    shares = [prior.probability(draws) for prior, draws in zip(priors, evidence.theta.T, strict=True)]
    # On the scale of their own probabilities the priors fill a unit cube. For a normal posterior within it,
    #   effective draws for each proposal = sqrt(det(4 pi covariance))
    volume = abs(np.linalg.det(4 * np.pi * np.atleast_2d(np.cov(shares)))) ** 0.5
    return MIN_ESS / max(volume, 1e-100)


def _no_limit(evidence: Evidence) -> Iterator[Fault]:
    draws = evidence.draws
    proxy = evidence.problem.config.stock.management.msy_proxy
    if (draws["mfmt"] < HIGHEST_BENCHMARK_F).mean() <= 0.5:
        # Where the proxy is out of reach, the SPR at MFMT is the least that any fishing can leave.
        least = np.quantile(draws.get("spr_at_mfmt", np.nan), 0.9)
        reachable = max(np.ceil(10 * least + 0.5) / 10, 0.4)
        yield Fault(
            "no fishing mortality gives the stock's MSY proxy",
            Remedy.REACHABLE_PROXY.propose(f"stock.management.msy_proxy={reachable:.2g}")
            if reachable < 1
            else Remedy.CHECK_SELECTIVITY.propose(),
        )
    # A draw that collapses under the proxy counts as overfished. Such draws must not decide the verdict.
    collapsed = float((draws["ssb_ref"] <= 0).mean())
    overfished, _ = evidence.chances
    if collapsed >= 0.5 or overfished - collapsed <= 0.5 < overfished:
        yield Fault(
            "the stock collapses under its MSY proxy, which therefore sets no limit"
            if collapsed >= 0.5
            else "the answer turns on draws in which the MSY proxy collapses the stock",
            Remedy.USE_MSY.propose("stock.management.msy_proxy=msy")
            if proxy != "msy" and "yield" in evidence.problem.setup.model.benchmarks
            else Remedy.FIX_STEEPNESS.propose("priors.steepness=0.75"),
        )


def lost_weight(evidence: Evidence) -> Iterator[Fault]:
    """Series that an extra CV has silenced, which make a verdict provisional. A shared CV comes first."""
    problem = evidence.problem
    found = outweighed(problem, evidence.mode.theta, evidence.residuals)
    for lost in sorted(found, key=lambda lost: not lost.by_others):
        label = problem.setup.labels.get(lost.series, lost.series)
        extra = number(lost.value, 2)
        if lost.by_others:
            yield Fault(
                f"“{label}” has lost its weight, to an extra CV of {extra} that other series need",
                Remedy.OWN_EXTRA_CV.propose("model.extra_cv=by_series"),
            )
        else:
            yield Fault(
                f"“{label}” has lost its weight, since the model fits it only with an extra CV of {extra}",
                Remedy.FIX_EXTRA_CV.propose(f"priors.{lost.extra.name}=0.1"),
            )
