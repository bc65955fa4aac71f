"""An ensemble's verdict and standing, from what its members know before their checks."""

from collections.abc import Mapping
from typing import NamedTuple

from sedar.standards.status import Status
from sedar.verdict.judge import judge_ensemble


class MemberVerdict(NamedTuple):
    status: Status  # Its standing is not used.
    widened: bool  # whether it includes a structural error


def verdict_of_members(weights: Mapping[str, float], verdicts: Mapping[str, MemberVerdict]) -> Status:
    """`weights` are of all members, and `verdicts` of those that were fitted, of which there must be one."""
    shares = {name: weight / sum(weights.values()) for name, weight in weights.items()}
    kept = {name: own for name, own in verdicts.items() if own.status.p_overfished is not None}
    if kept:
        lost = sum(share for name, share in shares.items() if name not in kept)
        total = sum(shares[name] for name in kept)
        statuses = [(name, shares[name] / total, own.status) for name, own in kept.items()]
        return judge_ensemble(statuses, lost, has_errors=all(own.widened for own in kept.values()))
    # The reader is given the first member's fault. Its overrides may not suit the others.
    name, (first, _) = next(iter(verdicts.items()))
    why_not = first.why_not or "it has no measure of its uncertainty"
    remedy = first.remedy and f"For {name}: {first.remedy}"
    return Status.not_determined(f"no model has a verdict. In {name}, {why_not}", remedy)
