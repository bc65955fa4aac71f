"""What `check` prints."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Column, Table

from sedar.commands.check import StockCheck, Support
from sedar.config.notes import shown
from sedar.config.origins import Setting, dotted
from sedar.inputs.spans import year_ranges
from sedar.inputs.table import Reading


def show_check(found: StockCheck) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 120
    with console.capture() as captured:
        _show(console, found)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


def _show(console: Console, found: StockCheck) -> None:
    stock, simulated = found.config.stock, " (simulated data)" if found.config.data.simulated else ""
    console.print(f"{stock.name}{simulated}, {year_ranges(stock.years)}, for {found.model}", style="bold")
    _show_settings(console, found)
    _show_readings(console, found.readings)
    console.print("\nModels", style="bold")
    rows = [(name, _verdict(support)) for name, support in found.models.items()]
    console.print(Padding(_pairs(rows), (0, 2), expand=False))
    console.print(
        "\nRules that set a catch from an index, with no fit (python -m sedar interim)", style="bold"
    )
    rows = [(name, f"needs {lack}" if lack else "can be applied") for name, lack in found.rules.items()]
    console.print(Padding(_pairs(rows), (0, 2), expand=False))
    console.print()
    for note in found.notes:
        console.print(f"Note: {note}", soft_wrap=True)
    ending = "is ready to run" if found.ready else "cannot run yet: see what it needs above"
    console.print(f"Nothing was fitted. The model {found.model} {ending}.")


def _show_settings(console: Console, found: StockCheck) -> None:
    console.print("\nSettings, by where they were written. Any other has its default.", style="bold")
    by_source = defaultdict(list)
    for setting in found.settings.values():
        if setting.value not in (None, "", []) or setting.source.own:
            by_source[setting.source].append(setting)
    for source, settings in sorted(by_source.items(), key=lambda item: not item[0].own):
        console.print(f"  {source.name}", soft_wrap=True)
        if source.own or source.group in ("stock", "data", "priors", "setup"):
            lines: Any = _pairs((key, shown(value, 100)) for key, value in _gathered(settings).items())
        else:  # the defaults of a model or a method, in brief
            brief = (f"{s.name}={shown(s.value)}" if len(s.key) < 3 else dotted(s.key[:2]) for s in settings)
            lines = ", ".join(dict.fromkeys(brief))
        console.print(Padding(lines, (0, 0, 0, 4), expand=False))
    if ("stock", "M") not in found.config.origins.in_force and found.config.stock.M:
        console.print(f"  stock.M is {found.config.stock.M:.4g}, from stock.max_age")


def _gathered(settings: list[Setting]) -> dict[str, Any]:
    """The innermost keys together, as `stock.growth: {linf: 60, k: 0.25}`."""
    lines: dict[str, Any] = {}
    for setting in settings:
        is_short = len(str(setting.value)) < 20
        siblings = [each for each in settings if each.key[:-1] == setting.key[:-1]]
        if len(setting.key) > 2 and is_short and 1 < len(siblings) < 6:
            lines.setdefault(dotted(setting.key[:-1]), {})[setting.key[-1]] = setting.value
        else:
            lines[setting.name] = setting.value
    return lines


def _show_readings(console: Console, readings: list[Reading]) -> None:
    console.print("\nTables, with every year that they hold", style="bold")
    by_file = defaultdict(list)
    for reading in readings:
        by_file[reading.key, reading.file].append(reading)
    for (key, file), own in by_file.items():
        words = [Column(heading, overflow="fold") for heading in ("Column", "Taken for", "Unit", "Years")]
        numbers = [Column(heading, justify="right", overflow="fold") for heading in ("Values", "Total")]
        table = Table(*words, *numbers, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for reading in own:
            table.add_row(*_cells(reading))
        console.print(f"\n  {file} ({key})", soft_wrap=True)
        console.print(Padding(table, (0, 0, 0, 4), expand=False))


def _cells(reading: Reading) -> list[str]:
    years = dict.fromkeys(str(year) for year in (reading.first_year, reading.last_year) if year is not None)
    return [
        reading.heading,
        f"{reading.taken_for}: {reading.name}" if reading.name else reading.taken_for,
        reading.unit
        if reading.multiplier == 1
        else f"{reading.multiplier:,.10g} × {reading.unit or 'value'}",
        "–".join(years),
        f"{reading.values:,}",
        "" if reading.total is None else f"{reading.total:,.10g} {reading.total_unit}".strip(),
    ]


def _verdict(support: Support) -> str:
    if support.lacks:
        return f"lacks {'; '.join(support.lacks)}"
    if support.refusal:
        even_with = f", even with {'; '.join(support.changes)}" if support.changes else ""
        return f"refused{even_with}. {support.refusal}"
    if support.members:
        return f"supported, by {' and '.join(support.members)}, each with its own files or else init's"
    return f"supported, with {'; '.join(support.changes)}" if support.changes else "supported"


def _pairs(rows: Iterable[tuple[str, str]]) -> Table:
    table = Table.grid(Column(overflow="fold"), Column(overflow="fold"), padding=(0, 2))
    for row in rows:
        table.add_row(*row)
    return table
