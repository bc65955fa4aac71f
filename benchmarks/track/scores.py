"""From stored answers to the table of scores, and to the table that reports read."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from sedar.config.track_record import Record
from sedar.standards.status import Status
from sedar.verdict.judge import judge_ensemble
from track import left_out
from track.answers import RATIOS, Answer, logs
from track.case import Case

SURE = 0.95
ByModel = Mapping[str, Sequence[Answer]]


def _is_bad(name: str, ratios: np.ndarray | float) -> np.ndarray:
    """Overfished, or overfishing."""
    return np.greater(ratios, 1) if name == "f_ratio" else np.less(ratios, 1)


def constant_guess(cases: Sequence[Case]) -> list[Answer]:
    """For each stock, the answers of the other regions' stocks stand in place of draws."""
    guesses = []
    for case in cases:
        others = [other for other in cases if other.region != case.region]
        draws = {name: np.array([other.answer[name] for other in others]) for name in RATIOS}
        guesses.append(Answer(case, Status.of(0.5, 0.5), 0.0, draws))
    return guesses


def with_ensemble(members: ByModel) -> dict[str, Sequence[Answer]]:
    """All are cut to the stocks that every member has been run on. Equal weights, as in `model=ensemble`."""
    by_name = {model: {own.case.name: own for own in answers} for model, answers in members.items()}
    names = sorted(set.intersection(*map(set, by_name.values())))
    shared = {model: [answers[name] for name in names] for model, answers in by_name.items()}
    return shared | {"ensemble": [_pooled(each) for each in zip(*shared.values(), strict=True)]}


def _pooled(each: Sequence[Answer]) -> Answer:
    status, draws = Status.not_determined("no model has a verdict"), {}
    if kept := [answer for answer in each if answer.has_verdict]:
        status = judge_ensemble([("", 1.0, own.status) for own in kept], 1 - len(kept) / len(each))
        draws = {ratio: np.concatenate([own.draws[ratio] for own in kept]) for ratio in RATIOS}
    return Answer(each[0].case, status, sum(own.cpu_seconds for own in each), draws)


def widened(members: ByModel, recentred: bool) -> dict[str, Sequence[Answer]]:
    """With the other regions' structural error and, if `recentred`, with their centres of the priors too.

    As in what is shipped, the priors are learnt from every stock and an error from all that its model ran on.
    """
    cases = list({own.case.name: own.case for answers in members.values() for own in answers}.values())
    if recentred:
        members = {model: left_out.recentred(own, cases) for model, own in members.items()}
    return with_ensemble(
        {model: left_out.by_region(own, left_out.widening) for model, own in members.items()}
    )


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
            if answer.has_verdict and answer.case.has_ratio(name):
                lower, upper = np.quantile(logs(answer.draws[name]), [0.025, 0.975])
                row |= {"miss": answer.miss(name), "holds": float(lower <= logs(reference) <= upper)}
            rows.append(row)
    table = pd.DataFrame(rows, columns=["name", "verdict", "bad", "chance", "miss", "holds"])
    return table.assign(wrong=(table["chance"] - table["bad"]).abs())  # the chance given to the wrong side


def _misses(rows: pd.DataFrame) -> list[pd.Series]:
    return [rows.loc[rows["name"] == name, "miss"].dropna().astype(float) for name in RATIOS]


def score(answers: Sequence[Answer]) -> dict[str, str]:
    """Pairs are biomass / F."""
    rows = judged(answers)
    of_f = rows[rows["name"] == "f_ratio"]
    alarms = of_f["chance"] > 0.5
    return {
        "Verdicts": f"{sum(answer.has_verdict for answer in answers)} of {len(answers)}",
        "Right": f"{(rows['wrong'] < 0.5).sum()} of {rows['verdict'].sum()}",
        "Factor": " / ".join(f"{np.exp(miss.abs().median()):.2f}" for miss in _misses(rows)),
        "Bias": " / ".join(f"{np.exp(miss.median()):.2f}" for miss in _misses(rows)),
        "Hold": f"{rows['holds'].mean():.1%}",
        "Brier": f"{(rows['wrong'] ** 2).mean():.3f}",
        "Sure and wrong": f"{(rows['wrong'] > SURE).sum()}",
        "Overfishing found": f"{(alarms & of_f['bad']).sum()} of {of_f['bad'].sum()}",
        "False alarms": f"{(alarms & ~of_f['bad']).sum()} of {(~of_f['bad']).sum()}",
    }


def table(members: ByModel) -> str:
    """At one level of data. With one region, as of simulated stocks, nothing can be left out."""
    members = {model: answers for model, answers in members.items() if answers}
    if not members:
        return "Nothing is stored."
    own = with_ensemble(members)
    rows = {f"{model}, without structural error": answers for model, answers in own.items()}
    regions = sorted({answer.case.region for answer in own["ensemble"]})
    if len(regions) > 1:
        strict = widened(members, recentred=True)
        rows |= {f"{model}, priors as shipped": answers for model, answers in widened(members, False).items()}
        rows |= strict
        rows["A constant guess"] = constant_guess([answer.case for answer in own["ensemble"]])
        for region in regions:
            rows[f"ensemble, {region}"] = [each for each in strict["ensemble"] if each.case.region == region]
        for standing in ("supported", "provisional"):
            rows[f"ensemble, {standing}"] = [
                each for each in strict["ensemble"] if each.status.standing == standing
            ]
    return pd.DataFrame({name: score(group) for name, group in rows.items() if group}).T.to_string()


def records(members: ByModel, level: str) -> list[Record]:
    """The scores with every region left out in turn, beside the structural error of all the regions."""
    found = []
    scored = widened(members, recentred=True)
    guessed = judged(constant_guess([answer.case for answer in scored["ensemble"]]))
    for model, answers in scored.items():
        rows = judged(answers)
        overfishing = rows[(rows["name"] == "f_ratio") & rows["bad"]]
        biomass_factor, f_factor = (np.exp(miss.abs().median()) for miss in _misses(rows))
        error = left_out.structural_error(members[model]) if model in members else None
        record = Record(
            model=model,
            level=level,
            stocks=len(answers),
            verdicts=sum(answer.has_verdict for answer in answers),
            biomass_factor=biomass_factor,
            f_factor=f_factor,
            right=(rows["wrong"] < 0.5).sum() / rows["verdict"].sum(),
            holds=rows["holds"].mean(),
            biomass_error=error.biomass if error else 0.0,  # An ensemble has only its members'.
            f_error=error.f if error else 0.0,
            guess_right=(guessed["wrong"] < 0.5).mean(),
            overfishing_found=(overfishing["chance"] > 0.5).mean(),
        )
        found.append(record)
    return found


def publish(found: Sequence[Record], file: Path) -> None:
    pd.DataFrame([record.model_dump() for record in found]).round(2).to_csv(file, index=False)
