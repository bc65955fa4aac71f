"""Puts together the catch limits that follow from a forecast, whether of one run or of several pooled."""

import math
from typing import NamedTuple

import numpy as np

from sedar.advice import guidelines
from sedar.advice.control_rule import (
    AdvisedYear,
    ControlRule,
    Phase,
    RebuildingPlan,
    advised_years,
    constant_abc,
)
from sedar.advice.fishery import ManagedFishery
from sedar.advice.forecast import Fished, Fishing, Forecast
from sedar.advice.interim import interim_years
from sedar.advice.rebuilding import Rebuilding, f_after_advice, plan_for_abcs, rebuilding
from sedar.advice.recruitment import compare_recruitment
from sedar.advice.sectors import with_acls
from sedar.config.management import ABC_RULES
from sedar.standards.advice import Advice, AdviceUnit, AdviceYear, InterimYear


class CatchAdvice(NamedTuple):
    advice: Advice
    plan: RebuildingPlan | None
    at_abc: list[tuple[Fishing, Fished]]  # from the first year of advice; empty without an ABC


def catch_advice(
    fishery: ManagedFishery, forecast: Forecast, overfished: bool, has_spread: bool, years: int = 0
) -> CatchAdvice:
    """`forecast` stands at the first year of advice. The ABCs are carried on for at least `years`."""
    management = fishery.stock.management
    count = fishery.stock.projection.advice_years
    times = rebuilding(forecast, management)
    rule = ControlRule(management, has_spread, phase=phase_of(fishery))
    must_rebuild = overfished or management.rebuild_year is not None
    if must_rebuild:
        rule = _while_rebuilding(rule, forecast, times, count)
    after, advised = advised_years(forecast, rule, count)
    by_year = [with_acls(_record(fishery, forecast, year, has_spread), management) for year in advised]
    if management.ramp and by_year and by_year[0].abc is not None:
        for year, plain in zip(by_year, _without_ramp(forecast, rule, times, count), strict=False):
            year.abc_without_ramp = plain.limits.abc
    first = by_year[0] if by_year else None
    at_abc: list[tuple[Fishing, Fished]] = []
    p_rebuilt = None
    if first and first.abc is not None:
        at_abc, p_rebuilt = _carried_on(after, rule, advised, forecast.year + years - 1)

    log_sd = _finite(advised[0].limits.log_sd) if advised and has_spread else None
    planned = [year.year for year in advised if year.rule.plan and year.limits.abc is not None]
    cautions = guidelines.on_rebuilding(management, times, forecast.year, planned) if must_rebuild else {}
    cautions |= guidelines.on_control_rule(rule.management, log_sd)
    cautions |= guidelines.on_meeting(management, by_year, must_rebuild)
    future = [fished for _, fished in at_abc] or [year.fished for year in advised]
    recruitment, on_recruitment = compare_recruitment(fishery, forecast, future)
    by_year_on = dict(enumerate(future, forecast.year))
    chances = {year: forecast.chance(fished.ssb_ratio >= 1) for year, fished in by_year_on.items()}
    # F rebuild aims at exactly a half, which the sum of a pool's weights can miss by a rounding error.
    rebuilt = (year for year, chance in chances.items() if chance >= 0.5 - 1e-9)
    advice = Advice(
        year=forecast.year,
        unit=AdviceUnit.TONNES if fishery.has_scale else AdviceUnit.MULTIPLE,
        ofl=first and first.ofl,
        ofl_lower=first and first.ofl_lower,
        ofl_upper=first and first.ofl_upper,
        abc=first and first.abc,
        t_min=times.t_min,
        t_max=times.t_max,
        f_rebuild=(rule.plan.f if rule.plan else times.f) or None,
        by_year=by_year,
        constant_abc=constant_abc(forecast, rule, advised),
        ofl_log_sd=log_sd,
        rebuild_year=times.year,
        rebuilding=must_rebuild,
        p_rebuilt=p_rebuilt if has_spread else None,
        interim=[InterimYear(**year._asdict()) for year in interim_years(fishery)],
        last_catch_tonnes=None if fishery.has_scale else fishery.last_tonnes,
        cautions=cautions | on_recruitment | guidelines.on_status(management),
        recruitment=recruitment,
        ssb_ratio_by_year={year: forecast.median(fished.ssb_ratio) for year, fished in by_year_on.items()},
        year_rebuilt=next(rebuilt, None),
    )
    return CatchAdvice(advice, rule.plan, at_abc)


def phase_of(fishery: ManagedFishery) -> Phase | None:
    stock = fishery.stock
    if (stated := stock.management.phase_in) is None:
        return None
    first = stock.projection.years_of_advice(stock.last_year)[0]
    last_abc = fishery.in_advice_unit(stated.last_abc, "stock.management.phase_in.from")
    return Phase(last_abc, range(first, first + stated.years))


def _while_rebuilding(rule: ControlRule, forecast: Forecast, times: Rebuilding, count: int) -> ControlRule:
    """The plan's F caps the ABC. A stock with no target year has no plan, and so gets no ABC."""
    if times.year is None or times.f is None:
        return rule._replace(management=rule.management.model_copy(update=dict.fromkeys(ABC_RULES)))
    if rule.management.abc_rule:
        return rule._replace(plan=plan_for_abcs(forecast, rule, times, count))
    return rule._replace(plan=RebuildingPlan(times.f, times.year))


def _without_ramp(forecast: Forecast, rule: ControlRule, times: Rebuilding, count: int) -> list[AdvisedYear]:
    """The years as they would go with no ramp. Where it is the only rule, the OFL is then the limit."""
    changes = {"ramp": None} | ({"abc_buffer": 1.0} if rule.management.abc_rule == "ramp" else {})
    plain = rule._replace(management=rule.management.model_copy(update=changes), plan=None)
    return advised_years(
        forecast, _while_rebuilding(plain, forecast, times, count) if rule.plan else plain, count
    )[1]


def _carried_on(
    after: Forecast, rule: ControlRule, advised: list[AdvisedYear], last_year: int
) -> tuple[list[tuple[Fishing, Fished]], float | None]:
    """Takes the ABCs, then F rebuild up to any target year, and then what the control rule allows.

    Also gives the chance of being rebuilt in the target year.
    """
    years = [(year.fishing, year.fished) for year in advised]
    p_rebuilt = None
    if rule.plan:
        rest_of_plan = [f_after_advice(after, rule.plan)] * (rule.plan.last_year - after.year + 1)
        after, fished = after.through(rest_of_plan)
        years += zip(rest_of_plan, fished, strict=True)
        _, in_target_year = years[rule.plan.last_year - advised[0].year]
        p_rebuilt = after.chance(in_target_year.ssb_ratio >= 1)
    _, beyond = advised_years(after, advised[-1].rule, last_year - after.year + 1)
    return years + [(year.fishing, year.fished) for year in beyond], p_rebuilt


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None


def _record(
    fishery: ManagedFishery, forecast: Forecast, advised: AdvisedYear, has_spread: bool
) -> AdviceYear:
    limits = advised.limits
    values: dict[str, float | None] = {"abc": None}
    values |= {"depletion": limits.depletion}
    for name, catch, fished in (("ofl", limits.ofl, limits.at_mfmt), ("abc", limits.abc, advised.fished)):
        if catch is not None:
            parts = _in_other_terms(fishery, forecast, catch, fished)
            values |= {name: catch} | {f"{name}_{part}": _finite(value) for part, value in parts.items()}
    if has_spread:
        values |= {"ofl_lower": _finite(limits.lower), "ofl_upper": _finite(limits.upper)}
        values |= forecast.risks(advised.fished)
    return AdviceYear.model_validate({"year": advised.year} | values)


def _in_other_terms(
    fishery: ManagedFishery, forecast: Forecast, catch: float, fished: Fished
) -> dict[str, float]:
    """The catch as tonnes, numbers, landings and dead discards. A pool has those that all its models have."""
    if not fishery.has_scale:
        return {"tonnes": catch * (fishery.last_tonnes or math.nan)}
    terms = {"tonnes": catch}
    if not np.isnan(fished.harvest_numbers).any():
        terms["numbers"] = forecast.median(fished.harvest_numbers)
    # Some dead discards are within the catch, as a share of it. A model may project others beside it:
    #   landings = (1 - share) catch;  dead discards = share catch + the projected discards
    share = forecast.mean(forecast.criteria.dead_share)
    dead = share * catch
    if not np.isnan(fished.discards).any():
        dead += forecast.median(fished.discards / forecast.criteria.harvest_unit)
    if share or dead > 1e-6 * catch:
        terms |= {"landings": (1 - share) * catch, "dead_discards": dead}
    return terms
