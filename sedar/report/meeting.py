"""What a meeting's settings make the projections and the benchmarks assume, in words."""

from typing import Any

from sedar.config.meeting import FleetRule, Recruitment
from sedar.inputs.spans import year_ranges
from sedar.results.result import Result
from sedar.standards.formatting import listing, number, stated


def in_words(result: Result) -> dict[str, Any]:
    """For the templates. A value is empty where nothing was asked."""
    stock = result.config.stock
    rules = stock.management
    unit = stock.growth.length_unit if stock.growth else ""
    fleets = [
        f"for {name}, {_rule(own, unit)}" for name, own in stock.projection.fleets.items() if _rule(own, unit)
    ]
    first = stock.projection.years_of_advice(stock.last_year)[0]
    advice = result.run.advice
    recent = advice.recruitment if advice else None
    return {
        "recruitment": _mean_of(stock.projection.recruitment, result),
        "benchmark_recruitment": _mean_of(rules.recruitment, result),
        "fleets": f"new rules from {first} ({'; '.join(fleets)})" if fleets else "",
        "sectors": listing(f"{name} {100 * own.share:g}%" for name, own in rules.sectors.items())
        if rules.sectors
        else "",
        "by_fleet": sum(
            not own["bycatch"] for own in result.run.facts.get("fleets", []) if isinstance(own, dict)
        )
        > 1,
        "recruits": recent
        and {
            "recent": number(recent.recent),
            "projected": number(recent.projected),
            "years": year_ranges(range(recent.years[0], recent.years[1] + 1)),
        },
    }


def _mean_of(recruitment: Recruitment | None, result: Result) -> str:
    if recruitment is None:
        return ""
    first, last = recruitment.years
    kinds = {
        "growth in biomass beyond its curve" if own.trajectory("recruits").empty else "recruitment"
        for own in result.members.values() or [result]
    }
    return f"the mean {' or '.join(sorted(kinds, reverse=True))} of {year_ranges(range(first, last + 1))}"


def _rule(rule: FleetRule, unit: str) -> str:
    parts = []
    if rule.size_limit is not None:
        parts.append(
            f"a size limit of {stated(rule.size_limit)} {unit}" if rule.size_limit else "no size limit"
        )
    if rule.max_size:
        parts.append(f"no fish kept over {stated(rule.max_size)} {unit}")
    if rule.released_share is not None:
        parts.append(f"{100 * rule.released_share:g}% of legal fish released")
    if rule.release_mortality is not None:
        parts.append(f"a release mortality of {100 * rule.release_mortality:g}%")
    return listing(parts) if parts else ""
