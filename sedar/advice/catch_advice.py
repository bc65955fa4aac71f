"""The catch advice that follows from a forecast, whether of one run or of several pooled."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from sedar.advice import guidelines
from sedar.advice.catch import AdvisedYear, ControlRule, RebuildingPlan, advised_years, constant_abc
from sedar.advice.fishery import Fishery
from sedar.advice.forecast import Fished, Fishing, Forecast
from sedar.advice.interim import interim_years
from sedar.advice.rebuilding import f_after_advice, plan_for_abcs, rebuilding
from sedar.advice.scenarios import Option, stated_options, usual_options
from sedar.standards.advice import MULTIPLE, TONNES, Advice, AdviceYear, InterimYear, no_decisions

_NO_RULE = dict.fromkeys(("p_star", "abc_f_fraction", "abc_buffer"))


class CatchAdvice(NamedTuple):
    advice: Advice
    decisions: pd.DataFrame
    plan: RebuildingPlan | None
    at_abc: list[tuple[Fishing, Fished]]  # from the first year of advice; empty without an ABC


def catch_advice(
    fishery: Fishery, forecast: Forecast, overfished: bool, has_spread: bool, years: int = 0
) -> CatchAdvice:
    """`forecast` stands at the first year of advice. The ABCs are carried on for at least `years`."""
    management, count = fishery.stock.management, fishery.stock.projection.advice_years
    found, rule = rebuilding(forecast, management), ControlRule(management, has_spread)
    must_rebuild = overfished or management.rebuild_year is not None
    if must_rebuild and found.year is None:
        rule = rule._replace(management=management.model_copy(update=_NO_RULE))
    elif must_rebuild and found.year is not None and found.f is not None:
        plan = plan_for_abcs(forecast, rule, found, count) if management.abc_rule else None
        rule = rule._replace(plan=plan or RebuildingPlan(found.f, found.year))
    after, advised = advised_years(forecast, rule, count)
    by_year = [_record(fishery, forecast, year, has_spread) for year in advised]
    first = by_year[0] if by_year else None
    at_abc: list[tuple[Fishing, Fished]] = []
    p_rebuilt = None
    if first and first.abc is not None:
        at_abc, p_rebuilt = _carried_on(after, rule, advised, forecast.year + years - 1)

    log_sd = _finite(advised[0].limits.log_sd) if advised and has_spread else None
    planned = [year.year for year in advised if year.rule.plan and year.limits.abc is not None]
    cautions = (
        dict(guidelines.on_rebuilding(management, found, forecast.year, planned)) if must_rebuild else {}
    )
    cautions |= guidelines.on_control_rule(rule.management, log_sd)
    advice = Advice(
        year=forecast.year,
        unit=TONNES if fishery.has_scale else MULTIPLE,
        ofl=first and first.ofl,
        ofl_lower=first and first.ofl_lower,
        ofl_upper=first and first.ofl_upper,
        abc=first and first.abc,
        t_min=found.t_min,
        t_max=found.t_max,
        f_rebuild=(rule.plan.f if rule.plan else found.f) or None,
        by_year=by_year,
        constant_abc=constant_abc(forecast, rule, advised),
        ofl_log_sd=log_sd,
        rebuild_year=found.year,
        rebuilding=must_rebuild,
        p_rebuilt=p_rebuilt if has_spread else None,
        interim=[InterimYear(**year._asdict()) for year in interim_years(fishery)],
        last_catch_tonnes=None if fishery.has_scale else fishery.last_tonnes,
        cautions=cautions | dict(guidelines.on_status(management)),
    )
    decisions = _decisions(fishery, forecast, advice) if has_spread else no_decisions()
    return CatchAdvice(advice, decisions, rule.plan, at_abc)


def _carried_on(
    after: Forecast, rule: ControlRule, advised: list[AdvisedYear], last_year: int
) -> tuple[list[tuple[Fishing, Fished]], float | None]:
    """The ABCs, F rebuild to any target year, then the control rule; and the chance of rebuilding in time."""
    years, p_rebuilt = [(year.fishing, year.fished) for year in advised], None
    if rule.plan:
        rest = [f_after_advice(after, rule.plan)] * (rule.plan.last_year - after.year + 1)
        after, later = after.through(rest)
        years += zip(rest, later, strict=True)
        p_rebuilt = after.chance(years[rule.plan.last_year - advised[0].year][1].ssb_ratio >= 1)
    beyond = advised_years(after, advised[-1].rule, last_year - after.year + 1)[1]
    return years + [(year.fishing, year.fished) for year in beyond], p_rebuilt


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None


def _chances(forecast: Forecast, fished: Fished) -> dict[str, float]:
    return {
        "p_overfishing": forecast.chance(fished.f_ratio > 1 + 1e-5),  # beyond the error in solving for F
        "p_overfished": forecast.chance(fished.msst_ratio < 1),
        "p_rebuilt": forecast.chance(fished.ssb_ratio >= 1),
    }


def _record(fishery: Fishery, forecast: Forecast, advised: AdvisedYear, has_spread: bool) -> AdviceYear:
    limits = advised.limits
    values: dict[str, float | None] = {"abc": None}
    for name, catch, fished in (("ofl", limits.ofl, limits.at_mfmt), ("abc", limits.abc, advised.fished)):
        if catch is not None:
            parts = _in_other_terms(fishery, forecast, catch, fished)
            values |= {name: catch} | {f"{name}_{part}": _finite(value) for part, value in parts.items()}
    if has_spread:
        values |= {"ofl_lower": _finite(limits.lower), "ofl_upper": _finite(limits.upper)}
        values |= _chances(forecast, advised.fished)
    return AdviceYear.model_validate({"year": advised.year} | values)


def _in_other_terms(fishery: Fishery, forecast: Forecast, catch: float, fished: Fished) -> dict[str, float]:
    """Medians over the draws. A pool has numbers and discards only if all its models do."""
    if not fishery.has_scale:
        return {"tonnes": catch * (fishery.last_tonnes or math.nan)}
    terms = {"tonnes": catch, "numbers": forecast.quantile(fished.harvest_numbers, 0.5)}
    if np.isnan(fished.harvest_numbers).any():
        del terms["numbers"]
    share, discards = forecast.mean(forecast.criteria.dead_share), np.zeros(len(fished.discards))
    if not np.isnan(fished.discards).any():
        discards = fished.discards / forecast.criteria.harvest_unit
    dead = share * catch + forecast.quantile(discards, 0.5)
    if share or dead > 1e-6 * catch:
        terms |= {"landings": (1 - share) * catch, "dead_discards": dead}
    return terms


def _decisions(fishery: Fishery, forecast: Forecast, advice: Advice) -> pd.DataFrame:
    """Over the years of advice and, for a stock that must rebuild, on to its target year."""
    last = advice.year + fishery.stock.projection.advice_years - 1
    if advice.rebuilding and advice.rebuild_year:
        last = max(last, advice.rebuild_year)
    per_unit = fishery.stated(1.0).tonnes if fishery.has_scale else 1.0
    options: list[Option] = stated_options(fishery) or usual_options(
        advice.ofl, advice.constant_abc, forecast.quantile(forecast.criteria.mfmt, 0.5), per_unit
    )
    rows = []
    for fishing, label in options:
        stock = forecast
        for year in range(advice.year, last + 1):
            stock, fished = stock.fish(fishing)
            rows.append(
                {"of": fishing.of, "amount": fishing.amount, "label": label, "year": year}
                | _chances(forecast, fished)
            )
    return pd.DataFrame(rows)
