"""Section 7: the research that would do most for the status, from what the status is most sensitive to."""

import math
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sedar.report.findings.robustness import sensitivity_verdicts
from sedar.results.result import Result
from sedar.standards.formatting import fixed
from sedar.standards.status import VERDICT_OF_RATIO

_MOST_NEEDS = 4
_LEAST_MOVE = math.log(1.1)  # of a status ratio
_LEAST_CORRELATION = 0.3  # of ranks. A weaker link between a parameter and a ratio may be chance
_LEAST_RATIO = 0.01  # Below it, a large factor is no change that matters.
_CHOICES = ("stock.management", "stock.projection")  # are the council's, and no research settles them


class Topic(NamedTuple):
    subject: str
    work: str


# A parameter's name, or a setting's key, has the topic of the first pattern that it matches.
_INDICES = Topic(
    "the indices", "Check how well each index follows the stock, against a survey of sound design"
)
_TOPICS = {
    r"(^|\.)(M|m|m_over_k|m_exponent|max_age)(\.|$|_male)|natural_mortality": Topic(
        "natural mortality", "Measure natural mortality, by tagging or from the ages of lightly fished fish"
    ),
    r"release_mortality|_survival": Topic(
        "the deaths of released fish", "Measure the share of released fish that die"
    ),
    r"released_share|discard_fractions": Topic(
        "the releases", "Count and measure the fish that are released, with observers or logbooks"
    ),
    r"sexes\.spawners": Topic(
        "the part that males play in spawning",
        "Find how far a lack of males limits the eggs that are fertilised",
    ),
    r"sex_change|sexes\.change|males_at_age|(^|\.)female(\.|$|_(at_birth|intercept|slope))": Topic(
        "the sex ratio", "Sample the sex of fish of every age and size, where they are fished and where not"
    ),
    r"maturity|fecundity": Topic("maturity and fecundity", "Sample maturity and fecundity by size and age"),
    r"\.events?\b|_mortality$": Topic(
        "mass deaths", "Measure how many fish of each age die in episodes of mass death"
    ),
    r"(^|\.)(linf|linf_cv|k|t0|length_(scale|young|old)|spread_\w+|growth|at_length)(\.|$|_male)": Topic(
        "growth", "Age fish of every size, to measure growth and the spread of length at age"
    ),
    r"selecti|retention|^fleet_|_percent$|_slope$|scending|_peak$|peak_age$|_logit$": Topic(
        "selectivity", "Measure which sizes and ages each gear catches, by tagging or by comparing gears"
    ),
    r"(^|\.)(steepness|alpha_minus_1|recruitment\w*)(\.|$)": Topic(
        "recruitment", "Survey the young fish each year, to show how recruitment depends on the spawners"
    ),
    r"(^|\.)(r|f_msy|u_msy|shape|resilience)(\.|$)|^model\.form$": Topic(
        "the stock's productivity",
        "Collect ages, growth and maturity, to show what rate of fishing the stock can bear",
    ),
    r"(^|\.)(initial_(depletion|f|ratio)|earlier_f_share|fished_before|first_year|phi1)(\.|$)": Topic(
        "the early fishing", "Reconstruct the early catches and effort, to show how fished the stock then was"
    ),
    r"(^|\.)(msy|msy_tonnes|expected_msy|carrying_capacity|r0|usual_f_\w+|f_\w+|phi[23])(\.|$)": Topic(
        "the level of fishing mortality",
        "Measure fishing mortality or the number of fish directly, by tagging or by a survey of abundance",
    ),
    r"^data\.(catch|landed_numbers|discards)|^model\.catch|extra_cv_(landings|discards)": Topic(
        "the catch", "Improve the records of landings and discards, and measure their error"
    ),
    r"^data\.(compositions|ages|lengths)": Topic(
        "the samples", "Sample more ages and lengths, across the whole fishery"
    ),
    r"^data\.(series|indices|drop)|^model\.index_|(^|\.)(q|creep)_|extra_(cv|sd)": _INDICES,
}
_MODELS = Topic("the choice of model", "Collect ages and a survey of abundance, to tell the models apart")


class Need(NamedTuple):
    """One finding. Those that take a ratio across its limit come first, and then the largest moves."""

    crosses: bool
    move: float  # on the log scale
    topic: Topic
    evidence: str


def in_words(result: Result) -> dict[str, Any]:
    """For the templates. Each topic is given once, with its strongest evidence."""
    strongest: dict[Topic, Need] = {}
    for need in sorted(_needs(result), reverse=True):
        if need.move >= _LEAST_MOVE:
            strongest.setdefault(need.topic, need)
    needs = [need.topic._asdict() | {"evidence": need.evidence} for need in strongest.values()]
    fits = list(_members(result).values()) or [result]
    tested = {
        "the ensemble's models": len(fits) > 1,
        "the assumptions of the sensitivity runs": any(len(sensitivity_verdicts(fit)) for fit in fits),
        "the estimated parameters": any(map(_has_sound_draws, fits)),
    }
    return {"needs": needs[:_MOST_NEEDS], "tested": [what for what, was in tested.items() if was]}


def _members(result: Result) -> dict[str, Result]:
    """Those that the status rests on."""
    records = result.run.ensemble.members if result.run.ensemble else []
    return {record.name: result.members[record.name] for record in records if record.status_weight}


def _needs(result: Result) -> Iterator[Need]:
    yield from _of_runs(result)
    yield from _of_parameters(result)
    yield from _of_models(result)
    for name, member in _members(result).items():
        for need in _needs(member):
            evidence = need.evidence[0].lower() + need.evidence[1:]
            yield need._replace(evidence=f"In the model {name}, {evidence}")


def _topic(keys: Iterable[str]) -> Topic | None:
    """None unless all of the keys have the same one."""
    topics = {next((own for form, own in _TOPICS.items() if re.search(form, key)), None) for key in keys}
    return topics.pop() if len(topics) == 1 else None


def _need(topic: Topic, evidence: str, centre: float, *others: float) -> Need:
    """From the usual value of a status ratio, and the values that it may take instead."""
    logs = np.log(np.clip([centre, *others], _LEAST_RATIO, 1 / _LEAST_RATIO))
    crosses = bool(logs.min() < 0 < logs.max())
    ending = ", across the limit of 1." if crosses else "."
    return Need(crosses, float(np.abs(logs - logs[0]).max()), topic, evidence + ending)


def _of_runs(result: Result) -> Iterator[Need]:
    for run in sensitivity_verdicts(result).to_dict("records"):
        declared = result.config.sensitivities.get(run["name"])  # Any other run leaves indices out.
        keys = [text.lstrip("+~").partition("=")[0] for text in declared.overrides] if declared else []
        if any(key.startswith(_CHOICES) for key in keys):
            continue
        label = f"“{run['label']}”"
        unnamed = Topic(f"the assumption of {label}", f"Find evidence for or against {label}")
        topic = (_topic(keys) or unnamed) if declared else _INDICES
        for ratio in VERDICT_OF_RATIO:
            base = result.base_fit[ratio]
            moved = f"{result.label(ratio)} from {fixed(base, 2)} to {fixed(run[ratio], 2)}"
            yield _need(topic, f"The sensitivity run {label} moves the best fit's {moved}", base, run[ratio])


def _has_sound_draws(result: Result) -> bool:
    """An ensemble's draws have no parameters, and those of a run with no verdict may be wrong."""
    return result.has_mode and result.has_spread and result.status.overfished is not None


def _of_parameters(result: Result) -> Iterator[Need]:
    if not _has_sound_draws(result):
        return
    posterior = result.draws["posterior"]
    parameters = result.tables.parameters
    single = parameters[(parameters["family"] != "fixed") & parameters["year"].isna()]
    for ratio in VERDICT_OF_RATIO:
        ratios = pd.Series(posterior[ratio].to_numpy().ravel())
        for name, label in zip(single["name"], single["label"], strict=True):
            ranks = pd.Series(posterior[name].to_numpy().ravel()).rank(pct=True)
            if not (ranks.std() and ratios.std() and abs(ranks.corr(ratios.rank())) >= _LEAST_CORRELATION):
                continue
            low = ratios[ranks <= ranks.quantile(0.2)].median()
            high = ratios[ranks >= ranks.quantile(0.8)].median()
            evidence = (
                f"From the fifth of the draws in which “{label}” is lowest to the fifth in which it is "
                f"highest, the median {result.label(ratio)} goes from {fixed(low, 2)} to {fixed(high, 2)}"
            )
            unnamed = Topic(f"“{label}”", f"Find independent evidence on “{label}”")
            centre = float(np.clip(ratios.median(), min(low, high), max(low, high)))
            yield _need(_topic([name]) or unnamed, evidence, centre, low, high)


def _of_models(result: Result) -> Iterator[Need]:
    records = [own for own in result.run.ensemble.members if own.status_weight] if result.run.ensemble else []
    for ratio in VERDICT_OF_RATIO if records[1:] else ():
        medians = pd.Series({own.name: own.estimates[ratio]["median"] for own in records}, dtype=float)
        ends = [f"{fixed(medians[name], 2)} in {name}" for name in (medians.idxmin(), medians.idxmax())]
        evidence = f"The median {result.label(ratio)} runs from {ends[0]} to {ends[1]}"
        yield _need(_MODELS, evidence, medians.median(), medians.min(), medians.max())
