"""Builds the stocks from the settings, and declares their parameters."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from sedar.config.amount import Unit
from sedar.config.priors import Prior
from sedar.config.schema import Config
from sedar.config.stock import AgedStock
from sedar.errors import SedarError, suggest
from sedar.inputs.removals import Removals
from sedar.models.catchatage.lengths import LengthStructure, lengths_of
from sedar.models.catchatage.settings import Settings, SubstockSettings
from sedar.models.catchatage.stocks import Stocks, Substock
from sedar.models.common.deviations import Deviations, initial_ages
from sedar.models.common.life import Episode, Life
from sedar.models.common.steepness import compensation_parameter
from sedar.models.protocol import Parameter
from sedar.runtime.tables import Tabled
from sedar.text import identifier

_FIXED = Prior(distribution="fixed")
_MAY_DIFFER = (
    *("m", "linf", "k", "t0", "richards", "length_young", "length_old", "spread_young", "spread_old"),
    *("weight_coefficient", "weight_exponent"),
)


def stocks_of(
    config: Config, settings: Settings, data_era: range, removals: Removals, episodes: tuple[Episode, ...]
) -> tuple[Stocks, list[Parameter]]:
    stock = config.stock.aged()
    written = settings.stocks or {"all": SubstockSettings()}
    r0 = _first_guess_of_r0(stock, removals.killed) / len(written)
    deviations = _recruitment_deviations(config, settings, stock, data_era)
    substocks = []
    parameters = []
    for name, stated in written.items():
        suffix = f"_{identifier(name)}" if len(written) > 1 else ""
        label = f"{name}: " if len(written) > 1 else ""
        substocks.append(_substock(name, suffix, settings, stock, deviations))
        recruits = Parameter(f"r0{suffix}", f"{label}Unfished recruitment (fish)", r0, role="r0")
        parameters.append(recruits if removals else replace(recruits, stated=1.0, role=None, prior=_FIXED))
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
    life = _life(stock, settings, unit)
    lengths, of_life = _life_parameters(config, settings, stock)
    male_life = _male_life(config, settings, life)
    of_males = _male_parameters(config, settings, of_life) if male_life else {}
    parameters += of_life + [each for own in of_males.values() for each in own]
    parameters += [episode.parameter for episode in episodes]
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
        male_life=male_life,
        male_parameters=tuple(of_males),
        episodes=episodes,
        spawners_added=settings.spawners_added,
        has_scale=bool(removals),
    )
    return stocks, parameters


def _life(stock: AgedStock, settings: Settings, unit: str) -> Life:
    return replace(Life.of(stock, unit), catch_time=settings.catch_weight_timing, plus_group_grows=False)


def _life_parameters(
    config: Config, settings: Settings, stock: AgedStock
) -> tuple[LengthStructure | None, list[Parameter]]:
    unit = config.data.mass_unit
    parameters = _life(stock, settings, unit).parameters(stock)
    if not (by_length := settings.lengths_for(config.data)):
        return None, parameters
    lengths, of_lengths = lengths_of(by_length, stock, unit, settings.platoons, settings.males)
    replaced = ("linf", "t0") if by_length.reference_ages else ()
    return lengths, [parameter for parameter in parameters if parameter.name not in replaced] + of_lengths


def _male_life(config: Config, settings: Settings, life: Life) -> Life | None:
    """The sexes are kept apart if they differ, are sampled apart, or have a chance to change."""
    stock = config.stock.aged()
    keys = settings.by_sex(config.data)
    if not (sexes := stock.sexes):
        if keys:
            raise SedarError(
                f"{keys[0]} needs a stock with two sexes. Set stock.sexes.spawners, as to females."
            )
        return None
    if settings.female_share != 1:
        raise SedarError("model.female_share and stock.sexes each say whose the SSB is. Remove the first.")
    if not (keys or sexes.change or stock.of_males() != stock):
        return None
    table = life.mortality_table
    if sexes.males and sexes.males.natural_mortality:
        table = Tabled.of("stock.sexes.males.M", sexes.males.natural_mortality.over(stock.ages))
    return replace(life, mortality_table=table, sexes=None)


def _male_parameters(
    config: Config, settings: Settings, of_females: list[Parameter]
) -> dict[str, list[Parameter]]:
    """By the name of the females' parameter. The males' M is a ratio, so an estimate of M moves both."""
    stock = config.stock.aged()
    females = {each.name: each for each in of_females if each.name in _MAY_DIFFER}
    values = {
        each.name: each.stated
        for each in _life_parameters(config, settings, stock.of_males())[1]
        if each.name in females
        and not math.isclose(each.stated or 0, females[each.name].stated or 0, rel_tol=1e-6)
    }
    ratios = {"m": (values.pop("m") or 0) / (females["m"].stated or 1)} if "m" in values else {}
    for key, stated in (("values", settings.males.values), ("ratios", settings.males.ratios)):
        for name in stated.keys() - females.keys():
            raise SedarError(
                f"model.males.{key}: '{name}' cannot differ by sex here. {suggest(name, females)}"
            )
        for name in stated.keys() & {*values, *ratios}:
            raise SedarError(f"model.males.{key}.{name} and stock.sexes.males each set it. Keep one.")
    for name in ("linf", "length_old"):
        _check_length_of_males(name, settings, females.get(name))
    found: dict[str, list[Parameter]] = defaultdict(list)
    for name, value in (values | settings.males.values).items():
        label = f"{females[name].label}, of males"
        found[name].append(Parameter(f"{name}_male", label, value, females[name].lower))
    for name, ratio in (ratios | settings.males.ratios).items():
        label = f"{females[name].label}: males over females"
        found[name].append(Parameter(f"{name}_male_ratio", label, ratio))
    return found


def _check_length_of_males(name: str, settings: Settings, of_females: Parameter | None) -> None:
    usual = (of_females and of_females.stated) or 1.0
    ratios = {
        "values": settings.males.values.get(name, usual) / usual,
        "ratios": settings.males.ratios.get(name, 1),
    }
    for key, ratio in ratios.items():
        if not 0.2 < ratio < 5:
            raise SedarError(
                f"model.males.{key}.{name} makes males {ratio:.3g} times as long as females. Give a value in "
                "the unit of growth, or a ratio such as 1.2."
            )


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
