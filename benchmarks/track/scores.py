"""From stored answers to the table of scores. Whatever is estimated from them leaves a stock's region out."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special, stats

from track.answers import RATIOS, Answer
from track.case import Case

SURE = 0.95
_SMALLEST, _LARGEST = 1e-3, 1e3  # of a ratio, so that a closed fishery's has a logarithm
_SDS = np.arange(0.05, 1.5, 0.01)  # that are tried for a structural error


def _logs(ratios: np.ndarray | float) -> np.ndarray:
    return np.log(np.clip(ratios, _SMALLEST, _LARGEST))


def _is_bad(name: str, ratios: np.ndarray | float) -> np.ndarray:
    """Overfished, or overfishing."""
    return np.greater(ratios, 1) if name == "f_ratio" else np.less(ratios, 1)


def _has_ratio(case: Case, name: str) -> bool:
    return name != "f_ratio" or case.f_is_proportional


def structural_error(answers: Sequence[Answer], name: str) -> float:
    """The log SD which, added to the draws, makes the full assessments' answers likeliest.

    L(sd) = product over stocks of the mean over draws of Normal(log answer - log draw | 0, sd)
    """
    misses = [
        _logs(answer.case.answer[name]) - _logs(answer.draws[name])
        for answer in answers
        if answer.has_verdict and _has_ratio(answer.case, name)
    ]
    fits = [special.logsumexp(stats.norm.logpdf(misses, scale=sd), axis=1).sum() for sd in _SDS]
    return round(float(_SDS[np.argmax(fits)]), 2)


def widened(answers: Sequence[Answer]) -> list[Answer]:
    """Each with the structural error that the other regions show."""
    random = np.random.default_rng(1)
    found = []
    for region in sorted({answer.case.region for answer in answers}):
        others = [answer for answer in answers if answer.case.region != region]
        sds = {name: structural_error(others, name) for name in RATIOS}
        for answer in answers:
            if answer.case.region == region:
                ratios = {name: values for name, values in answer.draws.items() if name in RATIOS}
                draws = {
                    name: values * random.lognormal(0, sds[name], len(values))
                    for name, values in ratios.items()
                }
                found.append(replace(answer, draws=draws))
    return found


def constant_guess(cases: Sequence[Case]) -> list[Answer]:
    """For each stock, the answers of the other regions' stocks stand in place of draws."""
    guesses = []
    for case in cases:
        others = [other for other in cases if other.region != case.region]
        draws = {name: np.array([other.answer[name] for other in others]) for name in RATIOS}
        guesses.append(Answer(case, "provisional", "", 0.0, draws))
    return guesses


def judged(answers: Sequence[Answer]) -> pd.DataFrame:
    """A row for each stock and ratio. With no verdict the chance is a half, and there is no estimate."""
    rows = []
    for answer in answers:
        for name in RATIOS:
            reference = answer.case.answer[name]
            row = {
                "name": name,
                "verdict": answer.has_verdict,
                "bad": _is_bad(name, reference),
                "chance": 0.5,
            }
            if answer.has_verdict:
                row["chance"] = _is_bad(name, answer.draws[name]).mean()
            if answer.has_verdict and _has_ratio(answer.case, name):
                lower, median, upper = np.quantile(_logs(answer.draws[name]), [0.025, 0.5, 0.975])
                row |= {"miss": median - _logs(reference), "holds": float(lower <= _logs(reference) <= upper)}
            rows.append(row)
    return pd.DataFrame(rows, columns=["name", "verdict", "bad", "chance", "miss", "holds"])


def score(answers: Sequence[Answer]) -> dict[str, str]:
    """Pairs are biomass / F."""
    rows = judged(answers)
    wrong = (rows["chance"] - rows["bad"]).abs()  # the chance given to the wrong side
    misses = [rows.loc[rows["name"] == name, "miss"].dropna().astype(float) for name in RATIOS]
    of_f = rows[rows["name"] == "f_ratio"]
    alarms = of_f["chance"] > 0.5
    return {
        "Verdicts": f"{sum(answer.has_verdict for answer in answers)} of {len(answers)}",
        "Right": f"{(wrong < 0.5).sum()} of {rows['verdict'].sum()}",
        "Factor": " / ".join(f"{np.exp(miss.abs().median()):.2f}" for miss in misses),
        "Bias": " / ".join(f"{np.exp(miss.median()):.2f}" for miss in misses),
        "Intervals that hold": f"{rows['holds'].mean():.0%}",
        "Brier score": f"{(wrong**2).mean():.3f}",
        "Sure and wrong": f"{(wrong > SURE).sum()}",
        "Overfishing found": f"{(alarms & of_f['bad']).sum()} of {of_f['bad'].sum()}",
        "False alarms": f"{(alarms & ~of_f['bad']).sum()} of {(~of_f['bad']).sum()}",
    }


def table(answers: Sequence[Answer]) -> str:
    """Of one model at one level of data, on real stocks or on simulated ones."""
    regions = sorted({answer.case.region for answer in answers})
    rows = {"The model's own": answers}
    notes = [f"Median CPU seconds: {np.median([answer.cpu_seconds for answer in answers]):.0f}"]
    if len(regions) > 1:
        rows["With structural error"] = widened(answers)
        rows["A constant guess"] = constant_guess([answer.case for answer in answers])
        rows |= {region: [answer for answer in answers if answer.case.region == region] for region in regions}
        sds = " / ".join(f"{structural_error(answers, name):.2f}" for name in RATIOS)
        notes.append(f"Structural error, from all regions: {sds}")
    for standing in ("supported", "provisional"):
        rows[standing.capitalize()] = [answer for answer in answers if answer.standing == standing]
    scored = pd.DataFrame({name: score(group) for name, group in rows.items() if group})
    return "\n".join([scored.T.to_string(), *notes])
