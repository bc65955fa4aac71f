"""What a finished run or sweep prints."""

from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Column, Table

from sedar.config.schema import Config
from sedar.report import bridge
from sedar.report import comparison as compared
from sedar.report.catches import acls, interim_in_words, landings_within, own_unit, rebuilding_in_words
from sedar.report.findings import full_checks, standing, verdicts
from sedar.report.odds import error_in_words, record_in_words
from sedar.report.pooled import pool_in_words
from sedar.report.tables.alternatives import alternatives
from sedar.report.tables.ensemble import members
from sedar.report.tables.table import centre
from sedar.results.comparison import Comparison
from sedar.results.pool import Pool
from sedar.results.result import Result
from sedar.standards.advice import Advice
from sedar.standards.formatting import number, sentence
from sedar.text import clean


def plain_console() -> Console:
    return Console(markup=False, highlight=False, emoji=False)


def show_result(result: Result) -> None:
    show_summary(result)
    show_folder(result)


def show_folder(result: Result) -> None:
    assert result.folder
    show_path(plain_console(), result.folder, "report")


def show_summary(result: Result) -> None:
    console = plain_console()
    title = f"{result.config.stock.name}{' (simulated data)' if result.config.data.simulated else ''}"
    table = Table(
        "Status", "Probability", "Ratio", f"{centre(result)} (95% interval)", title=title, box=box.SIMPLE_HEAD
    )
    for verdict in verdicts(result):
        odds = f"{verdict.chance} {verdict.key}" if verdict.chance else "–"
        table.add_row(verdict.headline, odds, verdict.ratio, verdict.value)
    console.print(f"\n{title}" if result.status.why_not else table)
    console.print(f"{standing(result)}\n")
    if not result.status.allows_advice:
        evaluate = " To test such rules on this run's draws, use evaluate." if result.facts.fits_catch else ""
        console.print(f"A catch can still be set from an index, with: python -m sedar interim.{evaluate}\n")
    if result.members:
        show_panel(console, next(members(result)).shown()["panels"][0], 6)
    if result.status.overfished is not None and (record := record_in_words(result)):
        console.print(f"{record} {error_in_words(result)}\n")
    if advice := result.run.advice:
        _show_limits(console, advice, result.config)
    for compared_table in alternatives(result):
        show_panel(console, compared_table.shown()["panels"][0])
    if result.run.pool:
        _show_pool(console, result.run.pool, result.config, result.worded("SSB"))
    checks = full_checks(result)
    for check in checks:
        if check.level in ("caution", "fail") and check.kind != "no_verdict":
            words = f"{sentence(check.brief)}." if check.brief and check.level != "fail" else check.text
            console.print(f"{check.level.capitalize()}: {words}")
    if untested := [check.topic.lower() for check in checks if check.level == "not tested"]:
        console.print(f"Not tested: {', '.join(untested)}.")
    for note in result.run.notes:
        console.print(f"Note: {note}")


def show_panel(console: Console, panel: dict[str, Any], most: int | None = None) -> None:
    columns = [Column(heading, overflow="fold") for heading in panel["headings"][:most]]  # no number is cut
    table = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for row in panel["rows"]:
        table.add_row(*row[:most])
    console.print(table, "")


def _show_limits(console: Console, advice: Advice, config: Config) -> None:
    if not advice.by_year:
        return
    unit = own_unit(advice, config)
    name = unit.name if advice.has_scale else advice.unit
    landings = landings_within(advice)
    for year in advice.by_year:
        abc = "" if year.abc is None else f", ABC {number(unit.of(year.abc))}"
        part = f", of which landings {number(unit.of(landings[year.year]))}" if landings else ""
        console.print(f"Catch in {year.year} ({name}): OFL {number(unit.of(year.ofl))}{abc}{part}")
    if advice.constant_abc is not None and len(advice.by_year) > 1:
        console.print(f"Constant ABC: {number(unit.of(advice.constant_abc))}")
    for label, catches in acls(advice, config.stock.management).items():
        console.print(f"{label}, by year: {'; '.join(number(unit.of(catch)) for catch in catches.values())}")
    if interim := interim_in_words(advice, config):
        console.print(f"These assume {interim}.")
    if rebuilding := rebuilding_in_words(advice):
        console.print(f"{rebuilding}.")
    console.print()


def _show_pool(console: Console, pool: Pool, config: Config, symbol: str) -> None:
    words = pool_in_words(pool, config, symbol)
    for line in filter(None, (words["status"], words["advice"], *words["left_out"])):
        console.print(line)
    console.print()


def show_comparison(comparison: Comparison) -> None:
    console, (panel,) = plain_console(), compared.status_table(comparison).shown()["panels"]
    simulated = any(member.result and member.result.config.data.simulated for member in comparison.members)
    shown = 4 if comparison.is_sweep else 5
    table = Table(
        *panel["headings"][:shown],
        "Status",
        title=("Simulated data" if simulated else ""),
        box=box.SIMPLE_HEAD,
    )
    for row in panel["rows"]:
        table.add_row(*row[:shown], row[-1])
    console.print(table)
    for line in (
        compared.tally(comparison),
        *filter(None, [compared.about_m(comparison)]),
        *compared.flips(comparison),
        *compared.without_verdict(comparison),
    ):
        console.print(line)
    for limits in compared.limits_table(comparison):
        console.print()
        for run, values, year, ofl, abc, unit in limits.shown()["panels"][0]["rows"]:
            console.print(f"Run {run} ({values}), catch in {year} ({unit}): OFL {ofl}, ABC {abc}")
    for run, what, change in comparison.differences or ():
        console.print(f"From run {run - 1} to {run}, {what}: {change}")
    for steps in (table for table in bridge.tables(comparison) if table.key == "steps"):
        console.print()
        panel = steps.shown()["panels"][0]
        headings = [
            "Step",
            comparison.worded("SSB / MSST"),
            "",
            "F / MFMT",
            "",
            panel["groups"][-1][0],
            "",
            "Year",
        ]
        show_panel(console, panel | {"headings": headings})
    for line in bridge.in_words(comparison):
        console.print(line)
    if comparison.pool and (config := comparison.pooled_config):
        console.print()
        _show_pool(console, comparison.pool, config, comparison.worded("SSB"))
    show_path(console, comparison.folder, "comparison")


def show_path(console: Console, folder: Path, name: str) -> None:
    report = next((path for form in ("pdf", "html") if (path := folder / f"{name}.{form}").exists()), None)
    console.print(clean(f"\nReport: {report}" if report else f"\nResults: {folder}"), soft_wrap=True)
