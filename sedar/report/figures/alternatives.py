"""A meeting's named alternatives, side by side."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from sedar.report.catches import own_unit
from sedar.report.figures.style import GREEN, Plot, panels
from sedar.report.tables.alternatives import side_by_side
from sedar.results.result import Result
from sedar.standards.formatting import counted

_MOST_SECTORS = 3


def alternatives(result: Result) -> Iterator[Plot]:
    if not (named := side_by_side(result)):
        return
    unit = own_unit(named[0][1], result.config)
    sectors = [*{name: 0 for _, own in named for year in own.by_year for name in year.sectors}][
        :_MOST_SECTORS
    ]
    figure, (abc, *of_sectors, risk, stock) = panels(3 + len(sectors), columns=3 if len(sectors) != 1 else 2)
    for position, (name, advice) in enumerate(named):
        # A legend leaves out a name that begins with an underscore, and so each has a space before it.
        look: dict[str, Any] = {"marker": "os^DvPX<>"[position % 9], "markersize": 3}
        years = [year.year for year in advice.by_year]
        abc.plot(
            years, np.array([unit.of(year.abc) for year in advice.by_year], float), label=f" {name}", **look
        )
        for chart, sector in zip(of_sectors, sectors, strict=True):
            limits = [year.sectors[sector].acl if sector in year.sectors else None for year in advice.by_year]
            chart.plot(years, unit.factor * np.array(limits, float), **look)
        risk.plot(years, 100 * np.array([year.p_overfishing for year in advice.by_year], float), **look)
        stock.plot([*advice.ssb_ratio_by_year], [*advice.ssb_ratio_by_year.values()])
    abc.label_by_year(unit.name, "ABC")
    for chart, sector in zip(of_sectors, sectors, strict=True):
        chart.label_by_year(unit.name, f"ACL, {sector}")
    risk.limit_line(50)
    risk.label_by_year("Chance (%)", "Overfishing")
    stock.limit_line(1, colour=GREEN, style=":")
    stock.label_by_year(result.worded("SSB / reference SSB"), "The stock")
    abc.legend_below()
    caption = "The alternatives. The stock is rebuilt when its median passes the dotted line."
    alt = f"{counted(len(named), 'line')} by year for catches, the chance of overfishing and the stock."
    yield Plot("alternatives", "6.8", figure, caption, alt)
