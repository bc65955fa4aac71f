"""A meeting's named alternatives, side by side."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from sedar.config.management import AS_ASSESSED
from sedar.report.catches import CatchUnit, own_unit
from sedar.report.tables.table import Panel, Row, Table, text, value
from sedar.results.result import Result
from sedar.standards.advice import Advice
from sedar.standards.formatting import chance, missing

_MOST_YEARS = 8  # that fit across a page


def side_by_side(result: Result) -> list[tuple[str, Advice]]:
    """The run's own advice first. It is empty if there are no alternatives."""
    advice = result.run.advice
    return [(AS_ASSESSED, advice), *advice.alternatives.items()] if advice and advice.alternatives else []


def alternatives(result: Result) -> Iterator[Table]:
    if not (named := side_by_side(result)):
        return
    unit = own_unit(named[0][1], result.config)
    frame = pd.DataFrame([_row(name, advice, unit) for name, advice in named]).assign(unit=unit.name)
    name = text("alternative", "Alternative", "label")
    sectors = dict.fromkeys(
        sector for _, advice in named for year in advice.by_year[:1] for sector in year.sectors
    )
    first = f"First year ({unit.name})"
    main = [name, value("abc", "ABC", group=first)]
    main += [value(f"acl_{sector}", f"ACL, {sector}", group=first) for sector in sectors]
    if frame["dead_discards"].notna().any():
        main.append(value("dead_discards", "Dead discards", group=first))
    main.append(value("p_overfishing", "Chance of overfishing", chance))
    main.append(text("year_rebuilt", "Year rebuilt", "number")._replace(cell=_rebuilt))
    years = sorted({year.year for _, advice in named for year in advice.by_year})[:_MOST_YEARS]
    panels = [
        Panel(main),
        Panel([name, *(value(f"abc_{year}", str(year)) for year in years)], f"The ABC by year ({unit.name})"),
        Panel([name, text("changes", "Settings", "code")], "What each one changes"),
    ]
    note = (
        "Each takes its own ABCs, as fixed catches. The chance of overfishing is the highest in the years of "
        "advice. The year rebuilt is the first projected one with a 50% chance of the "
        f"{result.worded('reference SSB')}, by that alternative's own benchmarks."
    )
    if any("projection.fleets" in text for _, advice in named for text in advice.overrides):
        note += (
            " Unless future_selectivity is set, new rules for a fleet keep today's MFMT. A larger size limit "
            "then lowers the catch by more than it would once MFMT had followed."
        )
    yield Table("alternatives", "6.8", "The alternatives.", frame, panels, note)


def _rebuilt(row: Row) -> str:
    if row["is_rebuilt"]:
        return "already"
    return "not reached" if missing(row["year_rebuilt"]) else f"{row['year_rebuilt']:.0f}"


def _row(name: str, advice: Advice, unit: CatchUnit) -> dict[str, Any]:
    years = advice.by_year
    row: dict[str, Any] = {"alternative": name, "first_year": advice.year, "abc": unit.of(advice.abc)}
    for year in years[:1]:
        row |= {f"acl_{sector}": unit.of(own.acl) for sector, own in year.sectors.items()}
    chances = [year.p_overfishing for year in years if year.p_overfishing is not None]
    row |= {
        "dead_discards": unit.of(years[0].abc_dead_discards) if years else None,
        "p_overfishing": max(chances, default=None),
        "year_rebuilt": advice.year_rebuilt,
        "is_rebuilt": advice.t_min == 0,
        "changes": "; ".join(text.removeprefix("stock.") for text in advice.overrides) or "Nothing",
    }
    for year in years:
        row[f"abc_{year.year}"] = unit.of(year.abc)
        row |= {f"acl_{sector}_{year.year}": unit.of(own.acl) for sector, own in year.sectors.items()}
    return row
