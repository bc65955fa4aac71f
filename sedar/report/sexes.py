"""Whose biomass the SSB is, in words."""

from sedar.results.result import Result
from sedar.standards.formatting import stated


def spawners(result: Result) -> str:
    """To follow "spawning biomass of". It is empty where the run does not say, or has no spawners."""
    sexes = result.config.stock.sexes
    if not result.has_spawners:
        return ""
    if sexes is None:
        return "females" if result.config.model.model_dump().get("female_share", 1) != 1 else ""
    if isinstance(sexes.spawners, str):
        return "both sexes" if sexes.spawners == "both" else sexes.spawners
    return f"females and {stated(100 * sexes.spawners)}% of males"


def of_spawners(result: Result) -> str:
    whose = spawners(result)
    return whose and f" of {whose}"
