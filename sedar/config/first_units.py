"""Given landings only in numbers and no unit, sedar 0.1.0 fitted in kg and called its advice tonnes."""

import json
from pathlib import Path
from typing import Any

WITHHELD = (
    "The earlier sedar that made this run gave catch limits in kg and called them tonnes, so they are left "
    "out. To have them right, with no refit, use the advise command."
)
_STATED_CATCHES = ("interim_catch", "catch", "decision_catches")


def took_kg_for_tonnes(stored: dict[str, Any]) -> bool:
    """`stored` is the contents of `result.json`."""
    return (
        stored["config"]["data"].get("catch_unit") is None and stored["run"]["units"].get("harvest") == "kg"
    )


def withhold_catch_limits(stored: dict[str, Any]) -> None:
    run = stored["run"]
    run["advice"] |= dict.fromkeys(("ofl", "ofl_lower", "ofl_upper", "abc", "constant_abc"))
    run["advice"] |= {"by_year": [], "interim": [], "cautions": {"Catch limits": WITHHELD}}
    run |= {"pool": None, "limits_withheld": True}
    run["notes"].append(WITHHELD)
    stored["tables"].pop("decisions", None)


def unit_of_the_fit(folder: Path) -> list[str]:
    """The override, if any, under which the run's draws keep their meaning.

    Catches that were stated for the projection were in tonnes, so a run with those must be fitted again.
    """
    try:
        stored = json.loads((folder / "result.json").read_bytes())
        projection = stored["config"]["stock"].get("projection", {})
        is_in_kg = took_kg_for_tonnes(stored) and not any(map(projection.get, _STATED_CATCHES))
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return []
    return ["data.catch_unit=kg"] if is_in_kg else []
