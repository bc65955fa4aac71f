"""Builds the stocks from the settings, and declares their parameters."""

import math
from dataclasses import replace

import numpy as np

from sedar.config.amount import Unit
from sedar.config.schema import Config
from sedar.config.stock import AgedStock
from sedar.errors import SedarError
from sedar.inputs.removals import Removals
from sedar.models.catchatage.lengths import lengths_of
from sedar.models.catchatage.settings import Settings, SubstockSettings
from sedar.models.catchatage.stocks import Stocks, Substock
from sedar.models.common.deviations import Deviations, initial_ages
from sedar.models.common.life import Life
from sedar.models.common.steepness import compensation_parameter
from sedar.models.protocol import Parameter
from sedar.runtime.tables import Tabled
from sedar.text import identifier


def stocks_of(
    config: Config, settings: Settings, data_era: range, killed: Removals
) -> tuple[Stocks, list[Parameter]]:
    stock = config.stock.aged()
    written = settings.stocks or {"all": SubstockSettings()}
    r0 = _first_guess_of_r0(stock, killed) / len(written)
    deviations = _recruitment_deviations(config, settings, stock, data_era)
    substocks = []
    parameters = []
    for name, stated in written.items():
        suffix = f"_{identifier(name)}" if len(written) > 1 else ""
        label = f"{name}: " if len(written) > 1 else ""
        substocks.append(_substock(name, suffix, settings, stock, deviations))
        parameters.append(Parameter(f"r0{suffix}", f"{label}Unfished recruitment (fish)", r0, role="r0"))
        if settings.recruitment != "constant":
            parameters.append(compensation_parameter(config, settings.recruitment, suffix, label))
        if len(settings.habitats) > 1:
            parameters += _movement_parameters(suffix, label, stated, settings.habitats)
        parameters += substocks[-1].deviations.parameters(f"{label}Recruitment", role="recruitment")
    if len(settings.habitats) > 1:
        parameters.append(Parameter("diffusion_exponent", "Power of length in diffusion", 0.0, -math.inf))
    if settings.same_year_recruits and stock.first_age:
        raise SedarError("model.same_year_recruits needs a stock.first_age of 0. Change one of them.")
    unit = config.data.mass_unit
    life = replace(Life.of(stock, unit), catch_time=settings.catch_weight_timing, plus_group_grows=False)
    parameters += life.parameters(stock)
    lengths = None
    if by_length := settings.length_settings:
        lengths, of_lengths = lengths_of(by_length, stock, unit)
        replaced = ("linf", "t0") if by_length.reference_ages else ()
        parameters = [parameter for parameter in parameters if parameter.name not in replaced] + of_lengths
    stocks = Stocks(
        stocks=tuple(substocks),
        life=life,
        habitats=tuple(map(identifier, settings.habitats)),
        distances=Tabled.of_rows("model.distances", settings.distances or 1 - np.eye(len(settings.habitats))),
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


def _substock(
    name: str, suffix: str, settings: Settings, stock: AgedStock, deviations: Deviations
) -> Substock:
    stated = settings.stocks.get(name, SubstockSettings())
    key = f"model.stocks.{name}"
    habitats = settings.habitats
    if any(len(values) != len(stock.ages) for values in stated.by_age.values()):
        raise SedarError(f"{key}.by_age needs {len(stock.ages)} values for a habitat, one an age.")
    settling = [stated.recruits.get(habitat, 0.0) for habitat in habitats]
    by_season = [stated.by_season.get(habitat, [1.0] * settings.seasons) for habitat in habitats]
    by_age = [stated.by_age.get(habitat, [1.0] * len(stock.ages)) for habitat in habitats]
    home = stated.spawning_habitat if settings.spawning == "habitat" else None
    return Substock(
        name=name,
        suffix=suffix,
        settling=Tabled.of(f"{key}.recruits", settling) if stated.recruits else None,
        by_season=Tabled.of_rows(f"{key}.by_season", by_season),
        by_age=Tabled.of_rows(f"{key}.by_age", by_age),
        ratios=Tabled.of(f"{key} ratios", (stated.m_ratio, stated.linf_ratio, stated.k_ratio)),
        spawning_habitat=None if home is None else habitats.index(home),
        deviations=replace(deviations, prefix=f"recruitment{suffix}"),
    )


def _movement_parameters(
    suffix: str, label: str, stated: SubstockSettings, habitats: list[str]
) -> list[Parameter]:
    velocity = f"{label}Diffusion velocity"
    parameters = [Parameter(f"diffusion{suffix}", velocity, stated.diffusion, role="diffusion", closed=True)]
    for habitat in habitats:
        name = f"attraction{suffix}_{identifier(habitat)}"
        attraction = stated.attraction.get(habitat, 0.0 if stated.attraction else 1.0)
        parameters.append(Parameter(name, f"{label}Attraction of {habitat}", attraction, closed=True))
    return parameters


def _recruitment_deviations(config: Config, settings: Settings, stock: AgedStock, era: range) -> Deviations:
    """The ramp makes up for how a mode shrinks its deviations, so a sampled run corrects in full."""
    span = settings.recruitment_years or (era[0], era[-1])
    initial = initial_ages(settings.initial_deviations, stock)
    deviations = Deviations.of_recruitment(span, stock.years, settings.bias_correction, initial)
    if summed := settings.recruitment_sums_to_zero:
        deviations = replace(deviations, summing_to_zero=range(summed[0], summed[1] + 1))
    if (ramp := settings.bias_ramp) and config.inference.method == "mode" and deviations.active:
        rises, tops, leaves, ends = ramp.years
        rising = (np.array(deviations.active) - rises) / max(tops - rises, 1e-6)
        falling = (ends - np.array(deviations.active)) / max(ends - leaves, 1e-6)
        shares = ramp.top * np.clip(np.minimum(rising, falling), 0, 1)
        deviations = replace(deviations, ramp=Tabled.of("model.bias_ramp", shares.tolist()))
    return deviations


def _first_guess_of_r0(stock: AgedStock, killed: Removals) -> float:
    """The recruits that make the unfished stock 15 times the largest catch. It only centres a wide prior."""
    weights = [stock.weight.kilograms(max(stock.growth.length_at(age + 0.5), 1e-9)) for age in stock.ages]
    survivors = np.exp(-stock.M * np.arange(len(weights)))
    weighed = np.array(killed.weighed.by_year(stock.years, Unit.KILOGRAMS))
    counted = np.array(killed.counted.by_year(stock.years, Unit.FISH))
    kilograms = weighed + counted * np.average(weights, weights=survivors)
    return float(15 * kilograms.max() / (survivors @ weights)) or 1e6
