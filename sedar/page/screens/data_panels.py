"""What is plotted of each kind of table, on the screen of the data."""

from collections.abc import Callable, Sequence
from typing import Any

from sedar.drafts.draft import Draft
from sedar.drafts.tables import ReadTable
from sedar.drafts.yaml_edits import at
from sedar.inputs.cells import grouped
from sedar.inputs.sizes import AgedLength
from sedar.page.plots import Line, Panel


def panels_of(draft: Draft, table: ReadTable, hides_unit: bool) -> list[Panel]:
    points, first = table.points, table.points[0]

    def lines(
        owner: Callable[[Any], str], y: Callable[[Any], float], more: Callable[[Any], float]
    ) -> list[Line]:
        return [
            Line(
                name,
                [point.year for point in own],
                [y(point) for point in own],
                [more(point) for point in own],
            )
            for name, own in grouped(points, owner).items()
        ]

    def each(kind: Any, unit: str, found: Sequence[Line]) -> list[Panel]:
        return [Panel(kind, line.name, "", unit, [line]) for line in found]

    def cv(point: Any) -> float:
        return point.cv or 0

    length_unit = at(draft.values, ("stock", "growth", "length_unit"))
    if table.name == "discard_fractions":
        return each("points", "Share discarded", lines(lambda own: own.fleet, lambda own: own.catch, cv))
    if isinstance(first, AgedLength):
        sizes = Line(
            "", [own.age for own in points], [own.length for own in points], [own.fish for own in points]
        )
        return [Panel("bubbles", "Fish sampled, in all years", "Age", f"Length ({length_unit})", [sizes])]
    if hasattr(first, "catch"):
        units = {own.name or first.fleet: own.total_unit for own in table.readings if own.total is not None}
        by_unit = grouped(
            lines(lambda own: own.fleet, lambda own: own.catch, cv), lambda line: units.get(line.name, "")
        )
        name = table.key[1].replace("_", " ").capitalize()
        return [
            Panel("bars", name, "", "Unit not yet stated" if hides_unit else unit, own)
            for unit, own in by_unit.items()
        ]
    if hasattr(first, "mean"):
        return each(
            "points", f"Mean length ({length_unit})", lines(lambda own: own.source, lambda own: own.mean, cv)
        )
    if hasattr(first, "fish"):
        unit = f"Length ({length_unit})" if getattr(first, "by_length", False) else "Age"
        classes = lines(
            lambda _: "Fish sampled",
            lambda own: own.age if hasattr(own, "age") else own.value,
            lambda own: own.fish,
        )
        return each("bubbles", unit, classes)
    if hasattr(first, "f"):
        return each("points", "Per year", lines(lambda _: "Observed F", lambda own: own.f, cv))
    if hasattr(first, "series"):

        def label(point: Any) -> str:
            return str(at(draft.values, ("data", "series", point.series, "label")) or point.series)

        found = lines(lambda own: own.series, lambda own: own.value, cv)
        named = {point.series: label(point) for point in points}
        return each(
            "points",
            "Index ± 1 SE" if first.cv else "Index",
            [own._replace(name=named[own.name]) for own in found],
        )
    return []
