"""The line that gives a verdict as soon as it is known, before the checks and the report."""

from sedar.standards.formatting import chance
from sedar.standards.status import Status

_ANSWERS = {
    "overfished": {True: "overfished", False: "not overfished"},
    "overfishing": {True: "overfishing", False: "no overfishing"},
}


def announcement(status: Status, has_standing: bool) -> str:
    """
    >>> status = Status.of(0.2, 0.9, standing="provisional", reason="the models disagree")
    >>> print(announcement(status, has_standing=True))
    Verdict: not overfished (20% chance that it is); overfishing (90% chance that there is).
    It is provisional, because the models disagree.
    """
    if status.overfished is None:
        return f"Verdict: not determined, because {status.why_not}."
    answers = []
    for name, subject in (("overfished", "it"), ("overfishing", "there")):
        probability = getattr(status, f"p_{name}")
        odds = "" if probability is None else f" ({chance(probability)} chance that {subject} is)"
        answers.append(_ANSWERS[name][getattr(status, name)] + odds)
    standing = (
        f"It is {status.standing}, because {status.reason}."
        if has_standing
        else "Whether it is supported or provisional depends on the checks, which follow."
    )
    return f"Verdict: {'; '.join(answers)}.\n{standing}"
