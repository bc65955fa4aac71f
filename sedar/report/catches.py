"""How catch advice is put into words, for a run and for a pool alike."""

from typing import Any, NamedTuple

from sedar.config.amount import Amount, Unit
from sedar.config.management import Management
from sedar.config.meeting import buffer_in
from sedar.config.schema import Config
from sedar.inputs.spans import year_ranges
from sedar.standards.advice import Advice
from sedar.standards.formatting import counted, listing, number, sentence, stated


class CatchUnit(NamedTuple):
    name: str
    factor: float  # on the unit of the advice

    def of(self, catch: float | None) -> float | None:
        return None if catch is None else catch * self.factor


def mass_unit(name: str, tonnes: float = 1.0) -> CatchUnit:
    return CatchUnit(str(name), Amount(tonnes, Unit.TONNES).to(Unit(name)))


def own_unit(advice: Advice, config: Config) -> CatchUnit:
    """That of the catch file, or the multiple of a model with no scale."""
    if advice.has_scale:
        return mass_unit(config.data.mass_unit)
    return CatchUnit(f"× {config.stock.last_year} harvest", 1.0)


def every_unit(advice: Advice, config: Config) -> list[CatchUnit]:
    if advice.has_scale:
        return [mass_unit("t"), mass_unit("lb")]
    recorded = advice.last_catch_tonnes
    return [own_unit(advice, config), *(mass_unit(name, recorded) for name in ("t", "lb") if recorded)]


def landings_within(advice: Advice) -> dict[int, float]:
    """By year, the part of the ABC, or with none the OFL, that is not dead discards. Empty if all is."""
    found = {}
    for year in advice.by_year:
        limit, landings = (year.ofl, year.ofl_landings) if year.abc is None else (year.abc, year.abc_landings)
        found[year.year] = limit, limit if landings is None else landings
    has_discards = any(landings < limit for limit, landings in found.values())
    return {year: landings for year, (_, landings) in found.items() if has_discards}


def abc_definition(advice: Advice, rules: Management) -> str:
    if rules.abc_rule is None:
        return "Not set: no control rule, such as a P*, was given"
    if advice.rebuilding and advice.rebuild_year is None:
        return "Not set: the stock must rebuild, and has no target year"
    if rules.abc_f_fraction:
        rule = f"the catch at {_percent(rules.abc_f_fraction, advice)} of MFMT"
    elif rules.abc_buffer:
        rule = f"{_percent(rules.abc_buffer, advice)} of the OFL"
    elif rules.p_star is None:
        rule = "the OFL"
    else:
        how = f"a log SD of {stated(rules.ofl_sigma)}" if rules.ofl_sigma else "the OFL's own spread"
        if rules.ofl_sigma_floor:
            how += f" or a log SD of {stated(rules.ofl_sigma_floor)}, whichever gives less"
        rule = f"a {100 * rules.p_star:g}% chance (P*) of exceeding the OFL, by {how}"
        if growth := rules.ofl_sigma_growth:
            rule += (
                f", which grows by {100 * growth.rate:g}% of itself for each year after {growth.from_year}"
            )
    if ramp := rules.ramp:
        rule += f"; lowered below {100 * ramp.full:g}% of the unfished level, to 0 at {100 * ramp.closed:g}%"
    if phase := rules.phase_in:
        rule += f"; reached from the last ABC, of {stated(phase.last_abc)}, in {counted(phase.years, 'step')}"
    if advice.rebuilding:
        return f"The catch at F rebuild, but no more than the control rule allows: {rule}"
    return sentence(rule)


def _percent(buffers: float | dict[int, float], advice: Advice) -> str:
    last_year = advice.by_year[-1].year if advice.by_year else advice.year
    first, last = (f"{100 * buffer_in(buffers, year):g}%" for year in (advice.year, last_year))
    return first if first == last else f"{first} ({last} by {last_year})"


def acls(advice: Advice, rules: Management, with_targets: bool = True) -> dict[str, dict[int, float | None]]:
    """By label and year: the annual catch limit, and then each sector's limit and target."""
    years = advice.by_year
    rows = {}
    if rules.acl_buffer and advice.abc is not None:
        rows["Annual catch limit, ACL"] = {year.year: year.acl for year in years}
    for name, first in years[0].sectors.items() if years else ():
        limit = "ofl" if first.acl is None else "acl"
        label = f"{name}: {limit.upper()}, {100 * first.share:g}% of landings"
        rows[label] = {year.year: getattr(year.sectors[name], limit) for year in years}
        if with_targets and first.act is not None:
            rows[f"{name}: target, ACT"] = {year.year: year.sectors[name].act for year in years}
    return rows


def interim_in_words(advice: Advice, config: Config) -> str:
    """Each year's catch and where it comes from, as a clause. Empty if advice follows the data at once."""
    unit = mass_unit(config.data.mass_unit)
    years: dict[str, list[int]] = {}
    for year in advice.interim:
        catch = f"{number(unit.of(year.tonnes))} {unit.name} ({year.source})"
        years.setdefault(year.source if year.tonnes is None else catch, []).append(year.year)
    return listing(f"{words} in {year_ranges(span)}" for words, span in years.items()) if years else ""


def rebuilding_in_words(advice: Advice) -> str:
    """A sentence with no full stop. Empty if the stock has no F rebuild to keep to."""
    words = f"Rebuilding by {advice.rebuild_year} needs an F of {number(advice.f_rebuild)} or less"
    return words if advice.rebuilding and advice.f_rebuild else ""


def in_words(advice: Advice, config: Config) -> dict[str, Any]:
    """For the templates."""
    catch_unit = mass_unit(config.data.mass_unit)
    recorded = advice.last_catch_tonnes
    name, limit = ("OFL", advice.ofl) if advice.abc is None else ("ABC", advice.abc)

    def weight(multiple: float | None) -> str:
        if recorded is None or multiple is None:
            return ""
        return f"{number(catch_unit.of(multiple * recorded))} {catch_unit.name}"

    return {
        "interim": interim_in_words(advice, config),
        "last_catch": weight(1.0),
        "first_limit": weight(limit) and f"{name} for {advice.year} is {weight(limit)}",
    }
