"""Tables of the OFL and the ABC, of rebuilding, and of the risk in other catches."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sedar.config.schema import Config
from sedar.report.catches import abc_definition, acls, every_unit, landings_within, own_unit
from sedar.report.tables.table import Column, Panel, Row, Table, text, value
from sedar.results.result import Result
from sedar.standards.advice import Advice
from sedar.standards.formatting import chance, fixed, interval, missing, number, stated

_MOST_YEARS = 10  # that fit across a page
_MOST_WITH_TARGETS = 2  # sectors, in the executive summary
_RISKS = {"p_overfishing": "Overfishing", "p_overfished": "Overfished", "p_rebuilt": "Rebuilt"}
_T_MAX = {
    "generation": "Tmin plus a generation",
    "mfmt_75": "The time to rebuild at 75% of MFMT",
    "twice_t_min": "Twice Tmin",
    None: "Not set: no rule for it was given",
}


def in_brief(result: Result) -> Iterator[Table]:
    """For the executive summary."""
    if (advice := result.run.advice) and advice.by_year:
        yield limits(advice, result.config)


def in_full(result: Result) -> Iterator[Table]:
    if advice := result.run.advice:
        yield from by_year(advice, result.config)
        yield from decisions(advice, result.config, result.tables.decisions)


def limits(advice: Advice, config: Config) -> Table:
    """With the years across."""
    unit, years = own_unit(advice, config), advice.by_year
    rows = [{"limit": "Overfishing limit, OFL"} | {str(y.year): unit.of(y.ofl) for y in years}]
    if advice.abc is not None:
        rows.append(
            {"limit": "Acceptable biological catch, ABC"} | {str(y.year): unit.of(y.abc) for y in years}
        )
    columns = [text("limit", f"Catch ({unit.name})", "label")]
    columns += [value(str(year.year), str(year.year)) for year in years[:6]]
    if advice.constant_abc is not None and len(years) > 1:
        rows[-1]["constant"] = unit.of(advice.constant_abc)
        columns.append(value("constant", "Constant"))
    if landings := landings_within(advice):
        parts = {str(year): unit.of(catch) for year, catch in landings.items()}
        rows.append({"limit": "Of which landings, after dead discards"} | parts)
    has_room = len(config.stock.management.sectors) <= _MOST_WITH_TARGETS
    for label, catches in acls(advice, config.stock.management, with_targets=has_room).items():
        rows.append({"limit": label} | {str(year): unit.of(catch) for year, catch in catches.items()})
    caption = (
        "Catch advice." if len(years) <= 6 else f"Catch advice, for the first six of {len(years)} years."
    )
    return Table("limits", "S", caption, pd.DataFrame(rows), [Panel(columns)])


class _Definition(NamedTuple):
    quantity: str
    definition: str
    value: float | None
    unit: str
    printed: str


def definitions(result: Result) -> Iterator[Table]:
    if (advice := result.run.advice) is None:
        return
    status, symbol = result.status, result.worded("SSB")
    answer = "already overfished" if status.overfished else "yes" if status.approaching_overfished else "no"
    at = "of the data, at the interim catches or else the current F" if advice.interim else "at the current F"
    approaching = _Definition(
        "Approaching overfished",
        f"If {symbol} is likely to be under MSST within two years {at}: {answer}",
        status.p_approaching_overfished,
        "chance",
        chance(status.p_approaching_overfished),
    )
    rows = [*_first_limits(advice, result.config), *_rebuilding(advice, result)]
    rows += [] if status.assumed else [approaching]
    columns = [
        text("quantity", "Quantity", "label"),
        text("definition", "Definition"),
        text("printed", "Value", "number"),
        text("unit", "Unit", "nowrap"),
    ]
    note = f"Tmin and Tmax count {advice.year} as year 1, and end at the {symbol} of the year named."
    note = f"{note} {result.config.stock.management.note}".strip()
    yield Table("advice", "6.8", "Catch advice and rebuilding.", pd.DataFrame(rows), [Panel(columns)], note)


def _first_limits(advice: Advice, config: Config) -> Iterator[_Definition]:
    rule = abc_definition(advice, config.stock.management)
    for position, unit in enumerate(every_unit(advice, config)):
        ofl, abc = unit.of(advice.ofl), unit.of(advice.abc)
        spread = interval({"lower": unit.of(advice.ofl_lower), "upper": unit.of(advice.ofl_upper)})
        definition = "The catch at MFMT" + ("" if missing(advice.ofl_lower) else f"; 95% interval {spread}")
        yield _Definition(f"OFL, {advice.year}", definition, ofl, unit.name, number(ofl))
        yield _Definition(
            f"ABC, {advice.year}", "The same" if position else rule, abc, unit.name, number(abc)
        )


def _rebuilding(advice: Advice, result: Result) -> Iterator[_Definition]:
    rules, reference = result.config.stock.management, result.worded("reference SSB")

    def years(name: str, definition: str, count: int | None) -> _Definition:
        definition += f"; {advice.year - 1 + count}" if count else ""
        return _Definition(name, definition, count, "years", fixed(count))

    t_min = {
        0: f"The stock is already more likely than not at its {reference}",
        None: f"Even unfished, the stock is not likely to reach its {reference}",
    }.get(advice.t_min, f"Until a 50% chance of the {reference} with no fishing mortality at all")
    yield years("Tmin", t_min, advice.t_min)
    is_short = advice.t_min is not None and advice.t_min <= 10
    how = "Ten years, since Tmin is at most ten" if is_short else _T_MAX[rules.t_max]
    yield years("Tmax", how, advice.t_max)
    aim = f"with a {rules.rebuild_probability:.0%} chance of" if result.has_spread else "that reaches"
    when = f"in {rules.rebuild_year}, the target year" if rules.rebuild_year else "at Tmax"
    definition = f"The highest F {aim} the {reference} {when}"
    if advice.rebuilding and advice.abc is not None:
        definition += ", whether or not the ABCs are taken first as fixed catches"
    if advice.f_rebuild and advice.f_rebuild > result.estimates.at["mfmt", "median"]:
        definition += "; MFMT is lower, and binds first"
    yield _Definition("F rebuild", definition, advice.f_rebuild, "per year", number(advice.f_rebuild))


def _in_shown_units(advice: Advice, config: Config) -> pd.DataFrame:
    """Weights in the catch file's unit, with the OFL and the ABC in each other unit too, as `ofl_lb`."""
    table = advice.table.drop(columns=["ofl_tonnes", "abc_tonnes"], errors="ignore")
    shown = own_unit(advice, config)
    for unit in every_unit(advice, config):
        for name in ("ofl", "abc"):
            if unit.name != shown.name and name in table:
                table[f"{name}_{unit.name}"] = table[name] * unit.factor
    weights = table.columns[
        table.columns.str.fullmatch(
            "acl|(?:ofl|abc)(?:_lower|_upper|_landings|_dead_discards|_without_ramp)?"
        )
    ]
    table[weights] *= shown.factor
    return table.assign(unit=shown.name)


def by_year(advice: Advice, config: Config) -> Iterator[Table]:
    if not advice.by_year:
        return
    frame = _in_shown_units(advice, config)
    shown = own_unit(advice, config)
    year = text("year", "Year", "label")
    names = [name for name in ("ofl", "abc") if name in frame]

    def spread(row: Row) -> str:
        return interval(
            {"lower": row["ofl_lower"], "upper": row["ofl_upper"] if "ofl_upper" in frame else None}
        )

    main = [year, *(value(name, name.upper(), group=shown.name) for name in names)]
    if "ofl_lower" in frame:
        main.insert(2, Column("95% interval", spread, shown.name))
    taken = f"Chance, if the {names[-1].upper()}s are taken"
    main += [value(key, heading, chance, taken) for key, heading in _RISKS.items() if key in frame]
    terms = {unit.name: unit.name for unit in every_unit(advice, config)} | {
        "numbers": "Number of fish",
        "landings": f"Landings ({shown.name})",
        "dead_discards": f"Dead discards ({shown.name})",
    }
    others = [
        value(f"{name}_{part}", name.upper(), group=group)
        for part, group in terms.items()
        for name in names
        if f"{name}_{part}" in frame
    ]
    panels = (
        [Panel(main), Panel([year, *others], "The same catches in other terms")] if others else [Panel(main)]
    )
    if "abc_without_ramp" in frame:
        ramped = [
            value("abc_without_ramp", "Without", group=f"ABC ({shown.name})"),
            value("abc", "With", group=f"ABC ({shown.name})"),
        ]
        depletion = value("depletion", "Share of the unfished level", chance)
        panels.append(Panel([year, depletion, *ramped], "The ABC without and with the ramp"))
    note = f"Each year assumes that the earlier years' {names[-1].upper()}s were taken."
    if advice.constant_abc is not None and len(frame) > 1:
        amounts = [
            f"{number(unit.of(advice.constant_abc))} {unit.name}" for unit in every_unit(advice, config)
        ]
        note += f" The constant ABC, the largest level catch that is no riskier, is {', or '.join(amounts)}."
    yield Table("advice_by_year", "6.8", "Catch limits by year.", frame, panels, note)
    yield from by_sector(advice, config)


def by_sector(advice: Advice, config: Config) -> Iterator[Table]:
    unit = own_unit(advice, config)
    limits = {"ofl": "OFL", "abc": "ABC", "acl": "ACL", "act": "Target"}
    rows = [
        {"year": year.year, "sector": name, "share": own.share}
        | {key: unit.of(getattr(own, key)) for key in limits}
        for year in advice.by_year
        for name, own in year.sectors.items()
    ]
    if not rows:
        return
    frame = pd.DataFrame(rows).dropna(axis=1, how="all").assign(unit=unit.name)
    columns = [
        text("year", "Year", "label"),
        text("sector", "Sector"),
        value("share", "Share", lambda share: f"{100 * share:g}%"),
    ]
    columns += [
        value(key, name, group=f"Landings ({unit.name})") for key, name in limits.items() if key in frame
    ]
    note = "The projections take the whole ABC, so a lower ACL or target would be safer than they show."
    yield Table("sectors", "6.8", "Catch limits by sector.", frame, [Panel(columns)], note)


def decisions(advice: Advice, config: Config, long: pd.DataFrame) -> Iterator[Table]:
    if long.empty:
        return
    unit, years, rows = own_unit(advice, config), sorted(set(long["year"])), []
    for (of, amount, label), risks in long.groupby(["of", "amount", "label"], sort=False):
        shown = f"{number(unit.of(amount))} {unit.name}" if of == "catch" else f"F = {stated(amount)}"
        row: dict[str, Any] = {"option": f"{shown} ({label})" if label else shown}
        row |= {"catch": unit.of(amount)} if of == "catch" else {"f": amount}
        rows.append(
            row
            | {f"{risk}_{y}": p for risk in _RISKS for y, p in zip(risks["year"], risks[risk], strict=True)}
        )
    spaced = np.unique(np.linspace(0, len(years) - 1, min(len(years), _MOST_YEARS)).round().astype(int))
    titles = {
        "p_overfishing": "(a) The chance of overfishing",
        "p_overfished": "(b) The chance of being overfished",
        "p_rebuilt": "(c) The chance of being rebuilt",
    }
    option = text("option", "In every year", "label")
    panels = [
        Panel([option, *(value(f"{risk}_{years[i]}", str(years[i]), chance) for i in spaced)], title)
        for risk, title in titles.items()
    ]
    caption = f"Decision table: the risks of a constant catch or F from {advice.year}."
    yield Table("decisions", "6.8", caption, pd.DataFrame(rows), panels)
