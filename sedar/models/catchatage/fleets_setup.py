"""Builds the fleets from the settings and the data, and declares their parameters."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from sedar.config.schema import Config
from sedar.config.stock import AgedStock
from sedar.errors import SedarError, suggest
from sedar.inputs.amounts import ALL_FLEETS, CatchPoint
from sedar.inputs.dataset import Dataset
from sedar.inputs.removals import Fate
from sedar.inputs.spans import year_ranges
from sedar.models.catchatage.fleets import FishingFleet, Fleets
from sedar.models.catchatage.selection_setup import SelectionBuilder
from sedar.models.catchatage.settings import FleetSettings, Settings, fleets_known_by_samples
from sedar.models.common.blocks import Blocks, in_force
from sedar.models.common.deviations import Deviations
from sedar.models.protocol import Parameter
from sedar.runtime.tables import Tabled
from sedar.text import identifier


def fleets_of(
    config: Config, settings: Settings, dataset: Dataset, data_era: range, selections: SelectionBuilder
) -> tuple[Fleets, list[Parameter]]:
    stock = config.stock.aged()
    names = _fleet_names(settings, dataset, fleets_known_by_samples(settings, config.data))
    fleets = []
    parameters = []
    for name in names:
        stated = settings.fleet(name)
        key = identifier(name)
        removals = dataset.removals.by(name)
        landed = removals.killed.weighed.points() + removals.killed.counted.points()
        discards = removals.that_are(Fate.DISCARDED).points()
        effort = [point for point in dataset.fleet_effort if point.fleet == name]
        fishing = _fishing_years(name, stated, landed, effort + discards, data_era)
        active = range(min(fishing), max(fishing) + 1)
        selection, of_curves = selections.of_fleet(name, stated, active)
        # Discards beside landings of 0 show a closure, in which every fish was released.
        discarded = {point.year for point in discards if point.catch and stated.releases}
        closed = discarded & {point.year for point in landed if not point.catch}
        keeping = tuple(stated.retains and year not in closed for year in stock.years)
        limits = _size_limits(name, stated, stock, keeping)
        distinct = list(dict.fromkeys(filter(None, limits)))
        varying = active if stated.catchability == "ar1" else range(0)
        counted = discards + [point for point in dataset.discard_fractions if point.fleet == name]
        shares, of_shares = _released_shares(name, stated, stock, {point.year for point in counted})
        _check_keeps_some(name, stated, stock.years, {point.year for point in landed if point.catch})
        multiplier = Parameter(f"q_{key}", f"{name}: multiplier of catchability", role="catchability_block")
        blocks, of_blocks = Blocks.of(stated.catchability_blocks, stock.years, multiplier)
        if stated.exact_catch:
            _check_exact(name, settings, fishing - {point.year for point in landed if point.catch}, effort)
        fleet = FishingFleet(
            name=name,
            key=key,
            selection=selection,
            presence=_presence(stated, settings),
            size_limits=Tabled.of(f"model.fleets.{name}.size_limits", distinct) if distinct else None,
            limit_of_year=tuple([0.0, *distinct].index(limit) for limit in limits),
            fishing=tuple(year in fishing for year in stock.years),
            keeping=keeping,
            releasing_legal=tuple(share > 0 for share in in_force(stated.released_share, stock.years, 0.0)),
            bycatch=stated.bycatch,
            allocation=stated.allocation,
            f_share=stated.f_share,
            effort_deviations=Deviations(
                f"effort_{key}", range(0) if stated.exact_catch else active, stock.years
            ),
            catchability_deviations=Deviations(f"q_{key}", varying, stock.years),
            effort_trend=stated.effort_trend,
            catchability_trend=stated.catchability_trend,
            releases=stated.releases,
            released_shares=shares,
            catchability_blocks=blocks,
            exact=stated.exact_catch,
        )
        fleets.append(fleet)
        parameters += _fleet_parameters(fleet, stated, effort, data_era, 0.1 / len(names) ** 0.5) + of_curves
        parameters += of_shares + of_blocks
    return Fleets(tuple(fleets)), parameters


def _released_shares(
    name: str, fleet: FleetSettings, stock: AgedStock, counted: set[int]
) -> tuple[Blocks, list[Parameter]]:
    """A share is estimated if its block has a year in which the releases were `counted`, unless it is 0."""
    label = f"{name}: share of legal fish released"
    share = Parameter(f"released_share_{identifier(name)}", label, upper=1, closed=True)
    blocks, parameters = Blocks.of(fleet.released_share, stock.years, share)
    informed = {blocks.block_of_year[stock.years.index(year)] for year in counted}
    return blocks, [
        replace(each, role="released_share") if block in informed and each.stated else each
        for block, each in enumerate(parameters, 1)
    ]


def _check_keeps_some(name: str, fleet: FleetSettings, years: range, landing: set[int]) -> None:
    shares = in_force(fleet.released_share, years, 0.0)
    if all_released := {year for year in landing if shares[years.index(year)] == 1}:
        raise SedarError(
            f"model.fleets.{name}.released_share is 1 in {year_ranges(all_released)}, when it has "
            "landings. Lower it."
        )


def _check_exact(name: str, settings: Settings, unlanded: set[int], effort: list[CatchPoint]) -> None:
    key = f"model.fleets.{name}.exact_catch"
    fleet = settings.fleet(name)
    if unlanded:
        raise SedarError(f"{key}: it fished in {year_ranges(unlanded)} with no landings. Set it to false.")
    trends = fleet.effort_trend or fleet.catchability_trend or fleet.catchability_blocks
    if effort or trends or fleet.catchability != "constant" or settings.start == "first_year":
        raise SedarError(
            f"{key}: an F that is solved for has no effort, no change in catchability, and no "
            "model.start of first_year. Set it to false."
        )


def _fleet_names(settings: Settings, dataset: Dataset, sampled: list[str]) -> list[str]:
    """Every fleet that the data name, with those of the settings first."""
    with_effort = [point.fleet for point in dataset.fleet_effort if point.catch]
    names = list(dict.fromkeys([*dataset.removals.fleets, *with_effort, *sampled]))
    if ALL_FLEETS in names and len(names) > 1:
        raise SedarError(
            "Some of data.catch, landed_numbers, discards and effort name fleets, and one does not. "
            "Add a fleet column to it."
        )
    if unknown := [name for name in settings.fleets if name not in names]:
        raise SedarError(
            f"model.fleets.{unknown[0]} has no landings, discards or effort. {suggest(unknown[0], names)}"
        )
    if all(fleet.bycatch or not fleet.allocation for fleet in map(settings.fleet, names)):
        raise SedarError(
            "This model needs the landings of a directed fleet. Set data.catch or data.landed_numbers."
        )
    return list(dict.fromkeys([*settings.fleets, *names]))


def _presence(fleet: FleetSettings, settings: Settings) -> tuple[tuple[float, ...], ...]:
    """[s, h]: a fleet's rate is spread evenly over its seasons, and is the same in all of its habitats."""
    seasons = range(1, settings.seasons + 1)
    in_season = np.isin(seasons, fleet.seasons or seasons)
    in_habitat = np.isin(settings.habitats, fleet.habitats or settings.habitats)
    return tuple(map(tuple, np.outer(in_season / in_season.sum(), in_habitat).tolist()))


def _size_limits(name: str, fleet: FleetSettings, stock: AgedStock, keeping: tuple[bool, ...]) -> list[float]:
    """[y]: 0 where there is none, and infinite where the fleet kept nothing."""
    if (limit := max(fleet.size_limits.values(), default=0)) > stock.growth.linf:
        raise SedarError(
            f"model.fleets.{name}.size_limits: {limit:g} is above the asymptotic length, "
            f"{stock.growth.linf:g} {stock.growth.length_unit}. Give it in that unit, or set retains: false."
        )
    stated = in_force(fleet.size_limits, stock.years, 0.0)
    return [limit if keeps else math.inf for limit, keeps in zip(stated, keeping, strict=True)]


def _fishing_years(
    name: str, fleet: FleetSettings, landed: list[CatchPoint], others: list[CatchPoint], era: range
) -> set[int]:
    """From its first record to its last, but for years of 0. One that keeps nothing goes on to the end."""
    if not fleet.retains and any(point.catch for point in landed):
        raise SedarError(f"model.fleets.{name}.retains is false, but it has landings. Change one of them.")
    if len({point.year for point in landed}) < len(landed):
        raise SedarError(
            f"'{name}' has landings in both data.catch and data.landed_numbers for one year. Keep one."
        )
    recorded = {point.year for point in landed + others if point.catch and point.year in era}
    last_recorded = max(recorded, default=0) if fleet.retains else era[-1]
    first, last = fleet.years or (min(recorded, default=era.stop), last_recorded)
    idle = {point.year for point in landed + others if not point.catch} - recorded
    if not (years := (set(range(first, last + 1)) & set(era)) - idle) or recorded - years:
        raise SedarError(
            f"model.fleets.{name}: its years must cover its records in {year_ranges(era)}, and there "
            "must be some. Change them."
        )
    return years


def _fleet_parameters(
    fleet: FishingFleet, stated: FleetSettings, effort: list[CatchPoint], era: range, rate: float
) -> list[Parameter]:
    """`rate` is where the search for its F starts."""

    def parameter(name: str, label: str, value: float, role: str, **bounds: Any) -> Parameter:
        return Parameter(f"{name}_{fleet.key}", f"{fleet.name}: {label}", value, role=role, **bounds)

    parameters = []
    if not fleet.exact:
        parameters.append(parameter("f", "median F", rate, "fleet_f"))
        parameters += fleet.effort_deviations.parameters(f"{fleet.name}: effort", "effort")
    recorded = [point.catch for point in effort if point.catch and point.year in era]
    if recorded and stated.effort_per_f:
        parameters.append(
            parameter("effort_per_f", "effort at an F of 1", stated.effort_per_f, "effort_per_f")
        )
    elif recorded:
        parameters.append(parameter("effort", "median effort", float(np.median(recorded)), "effort"))
    if any(point.catch and point.year < era[0] for point in effort):
        if stated.effort_per_f:
            raise SedarError(
                f"model.fleets.{fleet.name}.effort_per_f cannot scale effort before data_year. Remove it."
            )
        if not recorded:
            raise SedarError(
                f"data.effort: '{fleet.name}' needs effort from model.data_year on, to scale that before it. "
                "Add some."
            )
        parameters.append(parameter("prehistoric", "scale of prehistoric F", 1.0, "prehistoric", closed=True))
    if stated.catchability == "ar1":
        parameters += fleet.catchability_deviations.parameters(f"{fleet.name}: catchability", "q")
    if stated.catchability == "power":
        label = "power of abundance in catchability"
        parameters.append(parameter("power", label, 0.0, "power", lower=-math.inf))
    if stated.equilibrium_catch:
        label = "F before the first year"
        parameters.append(parameter("initial_f", label, rate, "equilibrium_f", closed=True))
    for quantity in ("effort", "catchability"):
        for degree in range(1, 1 + getattr(stated, f"{quantity}_trend")):
            label = f"trend in {quantity}, degree {degree}"
            parameters.append(parameter(f"{quantity}_trend_{degree}", label, 0.0, "trend", lower=-math.inf))
    return parameters
