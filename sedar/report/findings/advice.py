"""Findings on the council's rules and on the catch advice."""

from collections.abc import Iterator

from sedar.report.findings.check import Check
from sedar.results.result import Result
from sedar.standards.advice import MinorCaution
from sedar.standards.formatting import chance

_BRIEFS: dict[str, str] = {
    MinorCaution.YEARS_OF_F: "current F is a mean of more years than National Standard 1 allows",
    MinorCaution.YEARS_OF_BIOMASS: "biomass is averaged, for which National Standard 1 does not provide",
    MinorCaution.MSST: "MSST is lower than National Standard 1 allows",
    MinorCaution.ABC_BUFFER: "the ABC allows for very little uncertainty",
    "Alternatives": "an alternative is outside National Standard 1",
    "Recruitment": "the projections assume much better recruitment than recent years had",
}
_GISTS = {
    "Scale": "the indices alone do not set the stock's size",
    "Stated priors": "the stock's size, or the level of F, rests in part on priors",
    "Last year": "the status is carried on beyond the last observations",
    "Reference points": "some draws have no meaningful limit",
    "Bycatch": "in some draws bycatch alone passes the limit",
    "Missing catch": "years with no record of a fleet's catch are taken as none",
    "Conversion": "this is not the whole model that it was converted from",
}


def guidelines(result: Result) -> Iterator[Check]:
    if advice := result.run.advice:
        for topic, text in advice.cautions.items():
            yield Check(topic, "caution", text, _BRIEFS.get(topic, ""))


def cautions(result: Result) -> Iterator[Check]:
    """An analyst's, or that of a user's own model, may share a topic with ours and mean something else."""
    users_model = any(run.facts.users_model for run in (result, *result.members.values()))
    for topic, text in result.run.cautions.items():
        is_ours = not (users_model or result.config.data.cautions.get(topic) == text)
        yield Check(topic, "caution", text, gist=_GISTS.get(topic, "") if is_ours else "")


def pool(result: Result) -> Iterator[Check]:
    if result.run.pool is None or (pooled := result.run.pool.status).overfished is None:
        return
    base = result.status
    text = (
        f"Pooled with the sensitivity runs, the probability of being overfished is "
        f"{chance(pooled.p_overfished)}, and of overfishing {chance(pooled.p_overfishing)}."
    )
    if base.overfished is None or (pooled.overfished, pooled.overfishing) == (
        base.overfished,
        base.overfishing,
    ):
        yield Check("Pooled runs", "pass", text)
    else:
        yield Check("Pooled runs", "caution", text, "the pooled sensitivity runs give another verdict")
