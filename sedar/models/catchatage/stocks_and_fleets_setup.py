"""Builds the stocks and the fleets from the settings, and declares their parameters."""

import math
from dataclasses import replace

import numpy as np

from sedar.config.schema import Config
from sedar.config.stock import AgedStock
from sedar.errors import SedarError, suggest
from sedar.inputs.amounts import ALL_FLEETS, CatchPoint
from sedar.inputs.dataset import Dataset
from sedar.inputs.removals import Fate
from sedar.inputs.spans import year_ranges
from sedar.models.catchatage.fleets import Fleet, Fleets
from sedar.models.catchatage.lengths import lengths_of
from sedar.models.catchatage.selection_setup import Selections
from sedar.models.catchatage.settings import Fleet as FleetSettings
from sedar.models.catchatage.settings import Settings, Substock
from sedar.models.catchatage.stocks import Stock, Stocks
from sedar.models.common.deviations import Deviations, initial_ages
from sedar.models.common.life import Life
from sedar.models.common.steepness import compensation_parameter
from sedar.models.protocol import Parameter
from sedar.runtime.tables import Tabled
from sedar.text import identifier


def stocks_of(
    config: Config, settings: Settings, stock: AgedStock, data_era: range, r0: float
) -> tuple[Stocks, list[Parameter]]:
    """`r0` is where the search for all stocks' recruitment together starts."""
    written, habitats = settings.stocks or {"all": Substock()}, settings.habitats
    built, parameters = [], []
    for name, own in written.items():
        suffix, label = (f"_{identifier(name)}", f"{name}: ") if len(written) > 1 else ("", "")
        if any(len(values) != len(stock.ages) for values in own.by_age.values()):
            raise SedarError(
                f"model.stocks.{name}.by_age needs {len(stock.ages)} values for a habitat, one an age."
            )
        deviations = replace(
            _recruitment_deviations(config, settings, stock, data_era), prefix=f"recruitment{suffix}"
        )
        key, settling = f"model.stocks.{name}", [own.recruits.get(habitat, 0.0) for habitat in habitats]
        by_season = [own.by_season.get(habitat, [1.0] * settings.seasons) for habitat in habitats]
        by_age = [own.by_age.get(habitat, [1.0] * len(stock.ages)) for habitat in habitats]
        built.append(
            Stock(
                name=name,
                suffix=suffix,
                settling=Tabled.of(f"{key}.recruits", settling) if own.recruits else None,
                by_season=Tabled.of_rows(f"{key}.by_season", by_season),
                by_age=Tabled.of_rows(f"{key}.by_age", by_age),
                ratios=Tabled.of(f"{key} ratios", (own.m_ratio, own.linf_ratio, own.k_ratio)),
                spawning_habitat=habitats.index(own.spawning_habitat or "")
                if settings.spawning == "habitat"
                else None,
                deviations=deviations,
            )
        )
        parameters.append(
            Parameter(f"r0{suffix}", f"{label}Unfished recruitment (fish)", r0 / len(written), role="r0")
        )
        if settings.recruitment != "constant":
            parameters.append(compensation_parameter(config, settings.recruitment, suffix, label))
        if len(habitats) > 1:
            parameters.append(
                Parameter(
                    f"diffusion{suffix}",
                    f"{label}Diffusion velocity",
                    own.diffusion,
                    role="diffusion",
                    closed=True,
                )
            )
            parameters += [
                Parameter(
                    f"attraction{suffix}_{identifier(habitat)}",
                    f"{label}Attraction of {habitat}",
                    own.attraction.get(habitat, 0.0 if own.attraction else 1.0),
                    closed=True,
                )
                for habitat in habitats
            ]
        parameters += deviations.parameters(f"{label}Recruitment", role="recruitment")
    if len(habitats) > 1:
        parameters.append(
            Parameter("diffusion_exponent", "Power of length in diffusion", 0.0, lower=-math.inf)
        )
    if settings.same_year_recruits and stock.first_age:
        raise SedarError("model.same_year_recruits needs a stock.first_age of 0. Change one of them.")
    unit, lengths = config.data.mass_unit, None
    life = replace(Life.of(stock, unit), catch_time=settings.catch_weight_timing, plus_group_grows=False)
    parameters += life.parameters(stock)
    if by_length := settings.length_settings:
        lengths, of_lengths = lengths_of(by_length, stock, unit)
        replaced = ("linf", "t0") if by_length.reference_ages else ()
        parameters = [parameter for parameter in parameters if parameter.name not in replaced] + of_lengths
    stocks = Stocks(
        stocks=tuple(built),
        life=life,
        habitats=tuple(map(identifier, habitats)),
        distances=Tabled.of_rows("model.distances", settings.distances or 1 - np.eye(len(habitats))),
        seasons=settings.seasons,
        curve=settings.recruitment,
        plus_group=settings.plus_group,
        female_share=settings.female_share,
        length_cv=stock.at_length.cv,
        lengths=lengths,
        lag=0 if settings.same_year_recruits else max(stock.first_age, 1),
        starts_with_r0=settings.start_recruitment == "unfished",
    )
    return stocks, parameters


def fleets_of(
    settings: Settings, stock: AgedStock, dataset: Dataset, data_era: range, selections: Selections
) -> tuple[Fleets, list[Parameter]]:
    """Every fleet that the data name, with the defaults if the settings do not."""
    removals = dataset.removals
    landings = removals.killed.weighed.points() + removals.killed.counted.points()
    discards = removals.that_are(Fate.DISCARDED)
    with_effort = [point.fleet for point in dataset.fleet_effort if point.catch]
    names = list(dict.fromkeys([*removals.fleets, *with_effort]))
    if ALL_FLEETS in names and len(names) > 1:
        raise SedarError(
            "Some of data.catch, landed_numbers, discards and effort name fleets, and one does not. "
            "Add a fleet column to it."
        )
    for name in settings.fleets:
        if name not in names:
            raise SedarError(
                f"model.fleets.{name} has no landings, discards or effort. {suggest(name, names)}"
            )
    if all(
        settings.fleets.get(name, FleetSettings()).bycatch
        or not settings.fleets.get(name, FleetSettings()).allocation
        for name in names
    ):
        raise SedarError(
            "This model needs the landings of a directed fleet. Set data.catch or data.landed_numbers."
        )
    built, parameters = [], []
    for name in sorted(names, key=lambda name: [*settings.fleets, name].index(name)):
        own, key = settings.fleets.get(name, FleetSettings()), identifier(name)
        landed, effort = (
            [point for point in points if point.fleet == name] for points in (landings, dataset.fleet_effort)
        )
        fishing = _fishing_years(name, own, landed, effort + discards.by(name).points(), data_era)
        active, years = range(min(fishing), max(fishing) + 1), stock.years
        selection, of_curves = selections.of_fleet(name, own, active)
        if (limit := max(own.size_limits.values(), default=0)) > stock.growth.linf:
            raise SedarError(
                f"model.fleets.{name}.size_limits: {limit:g} is above the asymptotic length, "
                f"{stock.growth.linf:g} "
                f"{stock.growth.length_unit}. Give it in that unit, or set retains: false."
            )
        seasons = set(own.seasons) or set(range(1, settings.seasons + 1))
        # Discards beside landings of 0 show a closure, in which every fish was released.
        discarded = {row.year for row in discards.by(name) if row.amount.value and own.releases}
        closed = discarded & {point.year for point in landed if not point.catch}
        keeping = tuple(own.retains and year not in closed for year in years)
        limits = [
            own.size_limits.get(max((y for y in own.size_limits if y <= year), default=0), 0.0)
            if keeps
            else math.inf
            for year, keeps in zip(years, keeping, strict=True)
        ]
        distinct = list(dict.fromkeys(filter(None, limits)))
        fleet = Fleet(
            name=name,
            key=key,
            selection=selection,
            presence=tuple(
                tuple(
                    (season in seasons and habitat in (own.habitats or settings.habitats)) / len(seasons)
                    for habitat in settings.habitats
                )
                for season in range(1, settings.seasons + 1)
            ),
            size_limits=Tabled.of(f"model.fleets.{name}.size_limits", distinct) if distinct else None,
            limit_of_year=tuple([0.0, *distinct].index(limit) for limit in limits),
            fishing=tuple(year in fishing for year in years),
            keeping=keeping,
            bycatch=own.bycatch,
            allocation=own.allocation,
            f_share=own.f_share,
            effort_deviations=Deviations(f"effort_{key}", active, years),
            catchability_deviations=Deviations(
                f"q_{key}", active if own.catchability == "ar1" else range(0), years
            ),
            effort_trend=own.effort_trend,
            catchability_trend=own.catchability_trend,
        )
        built.append(fleet)
        parameters += [
            *_fleet_parameters(fleet, own, effort, data_era, 0.1 / len(names) ** 0.5),
            *of_curves,
        ]
    return Fleets(tuple(built)), parameters


def _recruitment_deviations(config: Config, settings: Settings, stock: AgedStock, era: range) -> Deviations:
    """The ramp makes up for how a mode shrinks its deviations, so a sampled run corrects in full."""
    span, initial = (
        settings.recruitment_years or (era[0], era[-1]),
        initial_ages(settings.initial_deviations, stock),
    )
    deviations = Deviations.of_recruitment(span, stock.years, settings.bias_correction, initial)
    if summed := settings.recruitment_sums_to_zero:
        deviations = replace(deviations, summing_to_zero=range(summed[0], summed[1] + 1))
    if (ramp := settings.bias_ramp) and config.inference.method == "mode" and deviations.active:
        rises, tops, leaves, ends = ramp.years
        shares = [
            ramp.top
            * np.clip(min((y - rises) / max(tops - rises, 1e-6), (ends - y) / max(ends - leaves, 1e-6)), 0, 1)
            for y in deviations.active
        ]
        deviations = replace(deviations, ramp=Tabled.of("model.bias_ramp", map(float, shares)))
    return deviations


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
    first, last = fleet.years or (
        min(recorded, default=era.stop),
        max(recorded, default=0) if fleet.retains else era[-1],
    )
    idle = {point.year for point in landed + others if not point.catch} - recorded
    if not (years := (set(range(first, last + 1)) & set(era)) - idle) or recorded - years:
        raise SedarError(
            f"model.fleets.{name}: its years must cover its records in {year_ranges(era)}, and there "
            "must be some. Change them."
        )
    return years


def _fleet_parameters(
    fleet: Fleet, own: FleetSettings, effort: list[CatchPoint], era: range, rate: float
) -> list[Parameter]:
    name, key = fleet.name, fleet.key
    parameters = [
        Parameter(f"f_{key}", f"{name}: median F", rate, role="fleet_f"),
        *fleet.effort_deviations.parameters(f"{name}: effort", "effort"),
    ]
    if recorded := [point.catch for point in effort if point.catch and point.year in era]:
        parameters.append(
            Parameter(f"effort_{key}", f"{name}: median effort", float(np.median(recorded)), role="effort")
        )
    if any(point.catch and point.year < era[0] for point in effort):
        if not recorded:
            raise SedarError(
                f"data.effort: '{name}' needs effort from model.data_year on, to scale that before it. "
                "Add some."
            )
        parameters.append(
            Parameter(
                f"prehistoric_{key}", f"{name}: scale of prehistoric F", 1.0, role="prehistoric", closed=True
            )
        )
    if own.catchability == "ar1":
        parameters += fleet.catchability_deviations.parameters(f"{name}: catchability", "q")
    if own.catchability == "power":
        parameters.append(
            Parameter(
                f"power_{key}", f"{name}: power of abundance in catchability", 0.0, -math.inf, role="power"
            )
        )
    if own.equilibrium_catch:
        label = f"{name}: F before the first year"
        parameters.append(Parameter(f"initial_f_{key}", label, rate, role="equilibrium_f", closed=True))
    return parameters + [
        Parameter(
            f"{of}_trend_{degree}_{key}",
            f"{name}: trend in {of}, degree {degree}",
            0.0,
            -math.inf,
            role="trend",
        )
        for of in ("effort", "catchability")
        for degree in range(1, 1 + getattr(own, f"{of}_trend"))
    ]
