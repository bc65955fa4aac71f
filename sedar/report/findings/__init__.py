"""The judgements in the report, each made from the run's numbers."""

import re
from typing import NamedTuple

from sedar.report.findings import advice, ensemble, fit, robustness, search
from sedar.report.findings.check import Check
from sedar.results.result import Result
from sedar.standards.formatting import NONE, chance, sentence, with_interval
from sedar.standards.status import VERDICT_OF_RATIO

_DENIALS = {"overfished": "Not overfished", "overfishing": "No overfishing"}
_KEY = re.compile(r"\b(stock|data|model|priors|inference|diagnostics)[.=]\w")


class Verdict(NamedTuple):
    key: str
    answer: bool | None
    headline: str
    chance: str  # empty if not determined
    ratio: str
    value: str


def verdicts(result: Result) -> list[Verdict]:
    found = []
    for name, key in VERDICT_OF_RATIO.items():
        answer = getattr(result.status, key)
        probability = getattr(result.status, f"p_{key}")
        if answer is None:
            found.append(Verdict(key, None, f"{sentence(key)}: not determined", "", result.label(name), NONE))
            continue
        headline = sentence(key) if answer else _DENIALS[key]
        if result.status.standing == "provisional":
            headline += " (provisional)"
        odds = "" if probability is None else chance(probability)
        value = with_interval(result.estimates.loc[name])
        found.append(Verdict(key, answer, headline, odds, result.label(name), value))
    return found


def standing(result: Result) -> str:
    """How far the verdicts can be trusted, and why, in a sentence or two."""
    status = result.status
    return f"{sentence(status.standing.replace('_', ' '))}, because {status.reason}. {status.remedy}".strip()


def checks(result: Result) -> list[Check]:
    """For a council: without the sentences that tell the analyst which setting to change."""
    return [check._replace(text=_split(check.text)[0]) for check in full_checks(result)]


def hints(result: Result) -> list[str]:
    """Those sentences, each after its topic."""
    return [f"{check.topic}: {hint}" for check in full_checks(result) if (hint := _split(check.text)[1])]


def _split(text: str) -> tuple[str, str]:
    """
    >>> _split("It is 0.2 at most. Set stock.M. It matters.")
    ('It is 0.2 at most. It matters.', 'Set stock.M.')
    """
    first, *others = re.split(r"(?<=\.) (?=[A-Z])", text)
    plain = [other for other in others if not _KEY.search(other)]
    return " ".join([first, *plain]), " ".join(filter(_KEY.search, others))


def full_checks(result: Result) -> list[Check]:
    """In the order in which a reader should meet them."""
    makers = [
        search.no_verdict,
        search.determination,
        search.convergence,
        search.stocks,
        advice.guidelines,
        search.mode_against_posterior,
        robustness.sensitivities,
        advice.pool,
        search.bounds,
        advice.cautions,
        robustness.retrospective,
        fit.residuals,
        search.modes,
        fit.runs,
        fit.predictive,
        fit.hindcast,
        search.correlations,
        search.priors,
        robustness.profiles,
        robustness.self_test,
    ]
    if result.members:  # Each has the other checks for itself.
        makers = [search.no_verdict, ensemble.agreement, ensemble.left_out, advice.guidelines]
        makers += [ensemble.limits, advice.cautions, ensemble.sensitivities, ensemble.standings]
    return [check._replace(kind=make.__name__) for make in makers for check in make(result)]
