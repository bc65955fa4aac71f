"""Released versions stored some things only in words. This alone reads those words, as a run is loaded."""

from typing import Any

from sedar.standards.failures import ModeFailure

_MODE_FAILURES = {
    "gradient": ModeFailure.LARGE_GRADIENT,
    "Hessian": ModeFailure.INDEFINITE_HESSIAN,
    "second start": ModeFailure.UNCONFIRMED,
}


def add_typed_values(stored: dict[str, Any]) -> None:
    """`stored` is the contents of `result.json`. What it has already is kept."""
    effort = stored["run"]["effort"]
    failed = " ".join(effort["mode_failures"])
    effort.setdefault("mode_failure_kinds", [kind for word, kind in _MODE_FAILURES.items() if word in failed])

    parameters = stored["tables"]["parameters"]
    parameters.setdefault("is_date", [label.startswith("Year of") for label in parameters["label"]])
