"""Findings on the members of an ensemble."""

from collections.abc import Iterator

from sedar.report.findings import robustness
from sedar.report.findings.check import Check
from sedar.results.result import Result
from sedar.standards.formatting import chance, listing, number, sentence
from sedar.standards.status import TOPIC_OF_VERDICT

_FAR_APART = 2.0  # a factor between two members' OFLs


def left_out(result: Result) -> Iterator[Check]:
    assert result.run.ensemble
    for member in result.run.ensemble.members:
        which = f"The model {member.name}, with {member.weight:.0%} of the weight,"
        if member.left_out and member.weight:
            text = f"{which} is left out: {member.left_out.rstrip('.')}."
            yield Check("Lost weight", "caution", text, f"the {member.name} model is left out")
        elif member.weight and result.run.advice and not member.advice_weight:
            text = f"{which} gives no weight of fish, so it is in the status but not in the advice."
            yield Check("Catch advice", "caution", text)


def agreement(result: Result) -> Iterator[Check]:
    assert result.run.ensemble
    members = [member for member in result.run.ensemble.members if member.status_weight]
    if len(members) < 2:
        return
    disputes = []
    for verdict in TOPIC_OF_VERDICT:
        chances = {member.name: getattr(member, f"p_{verdict}") for member in members}
        if min(chances.values()) <= 0.5 < max(chances.values()):
            odds = listing(f"{chance(own)} in {name}" for name, own in chances.items())
            disputes.append(f"on {TOPIC_OF_VERDICT[verdict]}, whose probability is {odds}")
    if disputes:
        yield Check("Agreement", "caution", f"The models disagree {'; and '.join(disputes)}.")
    else:
        yield Check("Agreement", "pass", "Every model gives the same two verdicts.")
    ofls = [member.ofl for member in members if member.advice_weight and member.ofl]
    if ofls and (factor := max(ofls) / min(ofls)) > _FAR_APART:
        text = f"The models' own OFLs differ by a factor of {number(factor, 2)}."
        yield Check("Agreement", "caution", text, "the models' OFLs are far apart")


def limits(result: Result) -> Iterator[Check]:
    """Where a member is not measured quite as the stock's rules say."""
    rules = result.config.stock.management
    for name, member in result.members.items():
        own = member.config.stock.management
        changes = []
        if own.msy_proxy != rules.msy_proxy:
            changes.append(
                "MSY itself in place of the proxy" if own.msy_proxy == "msy" else "another MSY proxy"
            )
        if member.config.stock.msst_fraction != result.config.stock.msst_fraction:
            changes.append(f"an MSST of {number(member.config.stock.msst_fraction)} of its reference biomass")
        if (own.current_years, own.years_of_f) != (rules.current_years, rules.years_of_f):
            changes.append(f"the last {own.current_years} years of biomass and {own.years_of_f} of F")
        if changes:
            brief = f"the {name} model is judged by {listing(changes)}"
            yield Check("Limits", "caution", f"{sentence(brief)}.", brief)


def sensitivities(result: Result) -> Iterator[Check]:
    """Those of the members' own that call for caution."""
    for name, member in result.members.items():
        for check in robustness.sensitivities(member):
            if check.level == "caution":
                yield Check(check.topic, "caution", f"In {name}: {check.text}", f"in {name}, {check.brief}")


def standings(result: Result) -> Iterator[Check]:
    for name, member in result.members.items():
        status = member.status
        if status.standing == "provisional":
            text = f"Alone, {name} is provisional, because {status.reason}."
            brief = f"by itself the {name} model would be only provisional"
            yield Check(f"The model {name}", "caution", text, brief)
        elif status.standing == "supported":
            yield Check(f"The model {name}", "pass", f"Alone, it is supported, because {status.reason}.")
