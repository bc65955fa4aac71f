"""The judgements in the report, each made from the run's numbers."""

import re
from typing import NamedTuple

from sedar.report.findings import advice, fit, robustness, search
from sedar.report.findings.check import Check
from sedar.results.result import Result
from sedar.standards.formatting import NONE, chance, sentence, with_interval

_KEY = re.compile(r"\b(stock|data|model|priors|inference|diagnostics)[.=]\w")


class Verdict(NamedTuple):
    key: str
    answer: bool | None
    headline: str
    chance: str  # empty if not determined
    ratio: str
    value: str


def verdicts(result: Result) -> list[Verdict]:
    found, provisional = [], result.status.standing == "provisional"
    for key, no, yes, ratio, name in (
        ("overfished", "Not overfished", "Overfished", result.worded("SSB / MSST"), "msst_ratio"),
        ("overfishing", "No overfishing", "Overfishing", "F / MFMT", "f_ratio"),
    ):
        answer, probability = getattr(result.status, key), getattr(result.status, f"p_{key}")
        if answer is None:
            found.append(Verdict(key, None, f"{yes}: not determined", "", ratio, NONE))
        else:
            value = with_interval(result.estimates.loc[name])
            found.append(
                Verdict(
                    key,
                    answer,
                    f"{yes if answer else no} (provisional)" if provisional else yes if answer else no,
                    "" if probability is None else chance(probability),
                    ratio,
                    value,
                )
            )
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
    plain = [each for each in others if not _KEY.search(each)]
    return " ".join([first, *plain]), " ".join(filter(_KEY.search, others))


def full_checks(result: Result) -> list[Check]:
    """In the order in which a reader should meet them."""
    return [
        *search.determination(result),
        *search.convergence(result),
        *search.stocks(result),
        *advice.guidelines(result),
        *search.mode_against_posterior(result),
        *robustness.sensitivities(result),
        *advice.pool(result),
        *search.bounds(result),
        *(Check(topic, "caution", text) for topic, text in result.run.cautions.items()),
        *robustness.retrospective(result),
        *fit.residuals(result),
        *search.modes(result),
        *fit.runs(result),
        *fit.predictive(result),
        *fit.hindcast(result),
        *search.correlations(result),
        *search.priors(result),
        *robustness.profiles(result),
        *robustness.self_test(result),
    ]
