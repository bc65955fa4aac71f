"""Refuses what a model cannot project, before anything is fitted. Imports no JAX."""

import math

from sedar.advice.catch_limits import phase_of
from sedar.advice.decision_table import stated_options
from sedar.advice.fishery import ManagedFishery
from sedar.advice.interim import interim_years
from sedar.advice.scenarios import stated_scenarios
from sedar.config.meeting import FleetRule
from sedar.config.stock import Stock
from sedar.errors import SedarError, suggest
from sedar.inference.problem import Problem
from sedar.models.protocol import ProjectedFleet, Question
from sedar.status.changes import shares_by_fleets

_LACKS = {
    Question.FUTURE_RECRUITMENT: "has no yearly recruitment or process error to take the mean of",
    Question.BENCHMARK_RECRUITMENT: "cannot give benchmarks under another recruitment",
    Question.FLEETS: "does not know which fish each fleet keeps and releases, as catchatage does",
}


def check_questions(problem: Problem) -> None:
    fishery = ManagedFishery.of(problem)
    interim_years(fishery)
    stated_scenarios(fishery)
    stated_options(fishery)
    phase_of(fishery)
    for question in Question:
        group, key = question.split(".")
        if getattr(getattr(fishery.stock, group), key) and question not in problem.setup.model.answers:
            raise SedarError(
                f"stock.{question}: as it is set up, {problem.config.model.name} {_LACKS[question]}. Remove "
                "the key, or use another model."
            )
    fleets = {fleet.name: fleet for fleet in fishery.fleets}
    for name, rule in fishery.stock.projection.fleets.items():
        if name not in fleets:
            raise SedarError(f"stock.projection.fleets: there is no fleet '{name}'. {suggest(name, fleets)}")
        _check_rule(f"stock.projection.fleets.{name}", rule, fleets[name], fishery.stock)
    if fishery.stock.projection.fleets and not any(_lands(own, fishery.stock) for own in fishery.fleets):
        raise SedarError("stock.projection.fleets: no fleet would land any fish. Let one keep some.")
    _check_sectors(fishery.stock, fleets)


def _check_rule(key: str, rule: FleetRule, fleet: ProjectedFleet, stock: Stock) -> None:
    growth = stock.aged().growth
    for name, most in (("size_limit", growth.linf), ("max_size", 1.5 * growth.linf)):
        if (length := getattr(rule, name) or 0) > most:
            raise SedarError(
                f"{key}.{name}: {length:g} is above the asymptotic length, {growth.linf:g} "
                f"{growth.length_unit}. Give it in that unit."
            )
    if rule.max_size and rule.size_limit is None and rule.max_size <= fleet.size_limit:
        raise SedarError(f"{key}.max_size is not above today's limit of {fleet.size_limit:g}. Raise it.")
    releases = rule.size_limit or rule.max_size or rule.released_share
    if releases and rule.release_mortality is None and not fleet.releases:
        raise SedarError(f"{key} releases fish. Set its release_mortality, the share of them that die.")
    if rule.release_mortality is not None and not (releases or fleet.releases or rule.size_limit == 0):
        raise SedarError(
            f"{key}.release_mortality: this fleet releases no fish. Add size_limit or released_share."
        )


def _lands(fleet: ProjectedFleet, stock: Stock) -> bool:
    rule = stock.projection.fleets.get(fleet.name, FleetRule())
    limit = fleet.size_limit if rule.size_limit is None else rule.size_limit
    return fleet.has_f and not fleet.bycatch and limit < math.inf and rule.released_share != 1


def _check_sectors(stock: Stock, fleets: dict[str, ProjectedFleet]) -> None:
    """Each directed fleet must fish for one sector, or for several that have just the same fleets."""
    sectors = stock.management.sectors
    if not (shares := shares_by_fleets(sectors, list(fleets.values()))):
        return
    key = "stock.management.sectors"
    directed = [name for name, fleet in fleets.items() if not fleet.bycatch]
    for name, sector in sectors.items():
        for fleet in (own for own in sector.fleets or [name] if own not in directed):
            cause = "is bycatch, which has no share" if fleet in fleets else "is no fleet"
            raise SedarError(f"{key}.{name}.fleets: '{fleet}' {cause}. {suggest(fleet, directed)}")
        if sector.share and not any(_lands(fleets[own], stock) for own in sector.fleets or [name]):
            raise SedarError(
                f"{key}.{name}: its fleets have not fished lately, or would keep no fish, so it cannot take "
                "its share. Give it another fleet, or a share of 0."
            )
    for name in directed:
        count = sum(name in members for members in shares)
        if count > 1:
            raise SedarError(f"{key}: '{name}' is in two sectors. Give those the same fleets, or it to one.")
        if not count and fleets[name].has_f:
            raise SedarError(f"{key}: the fleet '{name}' is in no sector. Add it to one.")
