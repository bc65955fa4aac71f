"""A meeting's answers as the page shows them, in the unit and with the rounding of the report."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sedar.page.plots import Line, Panel, Picture, Plot, Plots
from sedar.report.catches import own_unit
from sedar.results.result import Result
from sedar.standards.advice import Advice, AdviceYear
from sedar.standards.formatting import NONE, chance, number


class Answer(NamedTuple):
    name: str
    overrides: list[str]
    advice: Advice | None  # None until it is worked out
    problem: str = ""


class Headline(NamedTuple):
    title: str
    value: str
    unit: str
    assessed: str  # the same quantity in the same year, by the run's own rules


class Row(NamedTuple):
    label: str
    cells: Sequence[str] = ()  # A heading has none.


def _in(advice: Advice | None, year: int) -> AdviceYear | None:
    return next((own for own in advice.by_year if own.year == year), None) if advice else None


def headlines(now: Answer, assessed: Answer, result: Result) -> list[Headline]:
    assert now.advice
    if not now.advice.by_year:
        return []
    unit = own_unit(now.advice, result.config)
    first, last = now.advice.by_year[0], now.advice.by_year[-1]

    def headline(
        title: str, year: AdviceYear, unit_name: str, shown: Callable[[AdviceYear], str]
    ) -> Headline:
        before = _in(assessed.advice, year.year) if now is not assessed else None
        return Headline(
            title, shown(year), unit_name * (shown(year) != NONE), shown(before) if before else ""
        )

    rebuilt = headline(f"Chance of being rebuilt in {last.year}", last, "", lambda own: chance(own.p_rebuilt))
    if now.advice.rebuilding and now.advice.rebuild_year:
        before = ""
        if now is not assessed and assessed.advice and assessed.advice.rebuilding:
            before = f"{chance(assessed.advice.p_rebuilt)} by {assessed.advice.rebuild_year}"
        title = f"Chance of rebuilding by {now.advice.rebuild_year}"
        rebuilt = Headline(title, chance(now.advice.p_rebuilt), "", before)
    return [
        headline(f"Overfishing limit, {first.year}", first, unit.name, lambda own: number(unit.of(own.ofl))),
        headline(
            f"Acceptable catch, ABC, {first.year}", first, unit.name, lambda own: number(unit.of(own.abc))
        ),
        rebuilt,
    ]


def rows_of(answers: Sequence[Answer], result: Result) -> list[Row]:
    """A column for each answer. A row that none of them has is left out."""
    every = [answer.advice for answer in answers if answer.advice]
    if not every:
        return []
    unit = own_unit(every[0], result.config)
    years = sorted({year.year for advice in every for year in advice.by_year})

    def row(label: str, cell: Callable[[Advice], str]) -> list[Row]:
        cells = [cell(advice) for advice in every]
        return [Row(label, cells)] if set(cells) != {NONE} else []

    def catch(label: str, year: int, amount: Callable[[AdviceYear], float | None]) -> list[Row]:
        return row(label, lambda advice: number(unit.of(amount(own))) if (own := _in(advice, year)) else NONE)

    def by_year(name: str) -> list[Row]:
        return [own for year in years for own in catch(str(year), year, lambda own: getattr(own, name))]

    def of_sector(name: str, year: int) -> list[Row]:
        return catch(
            f"{name}, {year}", year, lambda own: own.sectors[name].acl if name in own.sectors else None
        )

    sectors = dict.fromkeys(
        (name, advice.year) for advice in every for own in advice.by_year[:1] for name in own.sectors
    )
    parts = {
        f"Acceptable biological catch, ABC ({unit.name})": by_year("abc"),
        f"Annual catch limit by sector ({unit.name})": [
            own for sector in sectors for own in of_sector(*sector)
        ],
        "Risk and rebuilding": [
            *row("Highest chance of overfishing", _overfishing),
            *row("Year rebuilt, at even odds", _rebuilt),
            *row(
                "Target year",
                lambda advice: (
                    str(advice.rebuild_year) if advice.rebuilding and advice.rebuild_year else NONE
                ),
            ),
            *row(
                "Chance of rebuilding by then",
                lambda advice: chance(advice.p_rebuilt) if advice.rebuilding else NONE,
            ),
        ],
        f"Overfishing limit, OFL ({unit.name})": by_year("ofl"),
        f"Dead discards within the ABC ({unit.name})": by_year("abc_dead_discards"),
    }
    return [own for heading, rows in parts.items() if rows for own in (Row(heading), *rows)]


def _overfishing(advice: Advice) -> str:
    return chance(
        max((year.p_overfishing for year in advice.by_year if year.p_overfishing is not None), default=None)
    )


def _rebuilt(advice: Advice) -> str:
    return "already" if advice.t_min == 0 else str(advice.year_rebuilt or "not reached")


def picture(plots: Plots, answers: Sequence[Answer], result: Result) -> Picture | None:
    named = {answer.name: answer.advice for answer in answers if answer.advice and answer.advice.by_year}
    if not named:
        return None
    unit = own_unit(next(iter(named.values())), result.config)
    limit = "ofl" if any(advice.abc is None for advice in named.values()) else "abc"
    catches = [
        Line(
            name,
            [own.year for own in advice.by_year],
            [unit.of(getattr(own, limit)) or 0 for own in advice.by_year],
        )
        for name, advice in named.items()
    ]
    stocks = [
        Line(name, [*own.ssb_ratio_by_year], [*own.ssb_ratio_by_year.values()]) for name, own in named.items()
    ]
    symbol = result.worded("SSB")
    panels = [
        Panel("lines", limit.upper(), "", unit.name, catches),
        Panel("lines", f"Median {symbol}", "", "Over its target", stocks, 1),
    ]
    alt = f"The {limit.upper()} and the {symbol} by year, for each alternative."
    return plots.offer(Plot(panels, 1, 3.5, 1.65, result.config.data.simulated), alt)
