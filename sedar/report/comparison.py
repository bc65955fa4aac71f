"""The report that compares runs: those of a sweep, or stored ones."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path

import pandas as pd

from sedar.report import bridge
from sedar.report.catches import own_unit
from sedar.report.document import Content, write_document
from sedar.report.findings import checks, verdicts
from sedar.report.pdf import printer
from sedar.report.pooled import pool_in_words
from sedar.report.tables.pool import tables as pool_tables
from sedar.report.tables.table import Panel, Table, text, value
from sedar.results.comparison import Comparison, Member
from sedar.results.exports import write_csv, write_differences, write_pool
from sedar.standards.formatting import NONE, number, sentence, status_words
from sedar.version import __version__

_TURNS = {
    ("overfished", True): "The stock becomes overfished",
    ("overfished", False): "The stock is no longer overfished",
    ("overfishing", True): "Overfishing begins",
    ("overfishing", False): "Overfishing ends",
}


def write_comparison(comparison: Comparison, folder: Path, with_pdf: bool = True) -> str | None:
    write_csv(comparison.table, folder / "comparison.csv")
    (write_pool if comparison.is_sweep else write_differences)(comparison, folder)
    if comparison.steps:
        write_csv(bridge.steps_frame(comparison), folder / "bridge.csv")
    with printer(with_pdf) as pdf:
        return write_document(_content(comparison), folder, pdf)


def _content(comparison: Comparison) -> Content:
    from sedar.report.figures import draw
    from sedar.report.figures.comparison import plots

    pool, config = comparison.pool, comparison.pooled_config
    later = [*(pool_tables(pool, config, "") if pool and config else []), *limits_table(comparison)]
    later += bridge.tables(comparison)
    tables = {table.key: replace(table, number=str(n)) for n, table in enumerate(later, 2)}
    results = [member.result for member in comparison.members if member.result]
    simulated = any(result.config.data.simulated for result in results)
    raised = Counter(
        words
        for result in results
        for words in {c.brief or c.text for c in checks(result) if c.level == "caution"}
    )
    status, figures = status_table(comparison), draw(plots(comparison), simulated).values()
    values = {
        "stocks": list(dict.fromkeys(result.config.stock.name for result in results)),
        "models": list(dict.fromkeys(result.config.model.title for result in results)),
        "keys": comparison.keys,
        "is_sweep": comparison.is_sweep,
        "bridge": bridge.in_words(comparison),
        "simulated": simulated,
        "date": f"{date.today():%B} {date.today().day}, {date.today().year}",
        "version": __version__,
        "tally": tally(comparison),
        "about_m": about_m(comparison),
        "flips": flips(comparison),
        "without_verdict": without_verdict(comparison),
        "cautions": [
            (sentence(words).rstrip("."), count)
            for words, count in sorted(raised.items(), key=lambda item: (-item[1], item[0]))
        ],
        "reviews": list(
            dict.fromkeys(r.config.published.review_outcome for r in results if r.config.published)
        ),
        "finished": len(results),
        "table": status.shown(),
        "pool": pool and config and pool_in_words(pool, config, comparison.worded("SSB")),
        "tables": {key: table.shown() for key, table in tables.items()},
        "figures": [drawing.shown() for drawing in figures],
    }
    # The table of status joins each ratio with its interval, so the workbook also has the numbers alone.
    numbers = Table(
        "runs", "", "The values of each run, as in comparison.csv.", comparison.table, [], "", "1a"
    )
    title = "Comparison of runs · simulated data" if simulated else "Comparison of runs"
    return Content("comparison", title, values, [status, numbers, *tables.values()], figures)


def _heading(comparison: Comparison) -> str:
    return ", ".join(comparison.keys) if comparison.is_sweep else "Folder"


def _status(member: Member) -> str:
    if not member.result:
        return "failed"
    status = member.result.status
    return status_words(status.overfished, status.overfishing, status.standing)


def _fitted_m(comparison: Comparison) -> dict[int, str]:
    """By run, if M is swept and some fit has moved it from the swept value."""
    fitted = {}
    has_moved = False
    for member in comparison.members:
        result = member.result
        if "stock.M" in member.swept and result and "natural_mortality" in result.estimates.index:
            m = result.estimates.at["natural_mortality", "median"]
            fitted[member.number] = number(m)
            has_moved |= not math.isclose(m, result.config.stock.M or m, rel_tol=1e-3)
    return fitted if has_moved else {}


def about_m(comparison: Comparison) -> str:
    if not (fitted := list(_fitted_m(comparison).values())):
        return ""
    low, high = min(fitted, key=float), max(fitted, key=float)
    return (
        "Where M has a prior, stock.M sets only its centre. The fits put M at "
        f"{low if low == high else f'{low} to {high}'}, and status is for those values."
    )


def status_table(comparison: Comparison) -> Table:
    rows, fitted_m = [], _fitted_m(comparison)
    for member in comparison.members:
        row = {
            "run": str(member.number),
            "values": ", ".join(member.swept.values()),
            "status": _status(member),
        }
        for verdict in verdicts(member.result) if member.result else ():
            row |= {verdict.key: verdict.chance or NONE, f"{verdict.key}_ratio": verdict.value}
        rows.append(row | {"fitted_m": fitted_m.get(member.number, NONE)})
    keys = ["run", "values", "overfished_ratio", "overfishing_ratio", "overfished", "overfishing", "status"]
    columns = [
        text("run", "Run", "label"),
        text("values", _heading(comparison)),
        text("overfished_ratio", comparison.worded("SSB / MSST"), "number"),
        text("overfishing_ratio", "F / MFMT", "number"),
        *(text(key, key.capitalize(), "number")._replace(group="Probability") for key in keys[4:6]),
        *([text("fitted_m", "Fitted M", "number")] if fitted_m else []),
        text("status", "Status"),
    ]
    note = (
        "Ratios are posterior medians, or the mode where nothing was sampled, with 95% intervals. Each run "
        "has its own limits. “Both” is overfished with overfishing, and “neither” is neither of them."
    )
    frame = pd.DataFrame(rows, columns=[*keys, "fitted_m"])
    if not comparison.is_sweep:
        frame["year"] = [
            member.result and member.result.config.stock.last_year for member in comparison.members
        ]
        columns.insert(2, text("year", "Year", "number"))
    return Table("status", "", "Status in each run.", frame, [Panel(columns)], note, "1")


def limits_table(comparison: Comparison) -> Iterator[Table]:
    rows = []
    for member in comparison.members:
        if member.result and (advice := member.result.run.advice) and advice.by_year:
            unit = own_unit(advice, member.result.config)
            rows.append(
                {"run": member.number, "values": ", ".join(member.swept.values()), "year": advice.year}
                | {"ofl": unit.of(advice.ofl), "abc": unit.of(advice.abc), "unit": unit.name}
            )
    columns = [
        text("run", "Run", "label"),
        text("values", _heading(comparison)),
        text("year", "Year", "number"),
        value("ofl", "OFL"),
        value("abc", "ABC"),
        text("unit", "Unit", "nowrap"),
    ]
    if rows:
        caption = "Each run's own catch limits, in its first year of advice."
        yield Table("run_limits", "", caption, pd.DataFrame(rows), [Panel(columns)])


def tally(comparison: Comparison) -> str:
    judged = [member for member in comparison.members if member.verdict("overfished") is not None]
    if not judged:
        return "No run gave a verdict."
    overfished, overfishing = (
        sum(bool(m.verdict(v)) for m in judged) or "none" for v in ("overfished", "overfishing")
    )
    doubts = [
        m.result.status.reason for m in judged if m.result and m.result.status.standing == "provisional"
    ]
    words = (
        f"The stock is overfished in {overfished}, and there is overfishing in {overfishing}, of the "
        f"{len(judged)} {'runs' if len(judged) > 1 else 'run'} with a verdict."
    )
    if doubts:
        commonest = Counter(clause for reason in doubts for clause in reason.split("; ")).most_common(1)[0][0]
        words += f" It is provisional in {len(doubts)}, most often because {commonest}."
    return words


def flips(comparison: Comparison) -> list[str]:
    return [
        f"{_TURNS[verdict, bool(after.verdict(verdict))]} as {key} goes from {before.swept[key]} to "
        f"{after.swept[key]}" + (f", with {others}." if (others := after.label(without=key)) else ".")
        for verdict, key, before, after in comparison.flips()
    ]


def without_verdict(comparison: Comparison) -> list[str]:
    """Also lists a run whose report failed."""
    lines = []
    for member in comparison.members:
        name = f"Run {member.number} ({member.label()})"
        if member.failure:
            lines.append(f"{name} failed: {member.failure}")
        elif member.result and member.result.status.why_not:
            status = member.result.status
            lines.append(f"{name} has no verdict, because {status.why_not}. {status.remedy}".strip())
    return lines
