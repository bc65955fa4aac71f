"""What differs between stored runs, and the bridge between two: their tables and their words."""

from collections.abc import Iterator

import pandas as pd

from sedar.report.catches import mass_unit
from sedar.report.tables.table import Panel, Table, text, value, verdict_chances
from sedar.results.bridge import MOVED, changes_in, largest_move
from sedar.results.comparison import Comparison
from sedar.standards.advice import AdviceUnit
from sedar.standards.formatting import NONE, missing

_MOST_CHANGES = 6  # that are named for one step


def tables(comparison: Comparison) -> Iterator[Table]:
    if comparison.steps:
        yield _steps(comparison)
    if comparison.differences:
        columns = [text("what", "Table or key", "label"), text("change", "Change")]
        columns[:0] = [text("run", "Run")] if len(comparison.members) > 2 else []
        caption = "What differs in the data and the settings, from each run to the next."
        yield Table("differences", "", caption, pd.DataFrame(comparison.differences), [Panel(columns)])


def names(comparison: Comparison) -> dict[str, str]:
    return dict(zip(MOVED, (comparison.worded("SSB / MSST"), "F / MFMT", "the OFL"), strict=True))


def steps_frame(comparison: Comparison) -> pd.DataFrame:
    """With catches in the unit of the catch file."""
    steps = comparison.steps
    first = comparison.members[0].result
    assert first
    weight = mass_unit(first.config.data.mass_unit)
    rows = []
    for number, step in enumerate(steps):
        row = {"step": number, "label": step.label} | step.model_dump(exclude={"labels", "advice_unit"})
        row["changes"] = "; ".join(step.changes)
        row["unit"] = step.advice_unit and "× last harvest"
        if step.advice_unit == AdviceUnit.TONNES:
            row |= {"ofl": weight.of(step.ofl), "abc": weight.of(step.abc), "unit": weight.name}
        rows.append(row)
    return pd.DataFrame(rows).assign(**{f"{name}_factor": changes_in(name, steps) for name in MOVED})


def _percent(factor: float | None) -> str:
    """
    >>> _percent(1.234), _percent(0.9), _percent(0.999)
    ('+23%', '−10%', '0%')
    """
    if factor is None or missing(factor):
        return NONE
    return f"{factor - 1:+.0%}".replace("-", "−") if round(100 * (factor - 1)) else "0%"


def _steps(comparison: Comparison) -> Table:
    frame = steps_frame(comparison)
    frame["in_brief"] = [
        "; ".join(step.changes[:_MOST_CHANGES]) + ("; and more" if step.changes[_MOST_CHANGES:] else "")
        or NONE
        for step in comparison.steps
    ]
    groups = names(comparison) | {"ofl": f"OFL ({', then '.join(frame['unit'].dropna().unique()) or 'none'})"}
    step = text("label", "Step", "label")
    columns = [step]
    for name, group in groups.items():
        columns += [value(name, "Value", group=group), value(f"{name}_factor", "Change", _percent, group)]
    columns.append(
        value("advice_year", "Year", lambda year: NONE if missing(year) else f"{year:.0f}", groups["ofl"])
    )
    panels = [
        Panel(columns),
        Panel(
            [step, text("in_brief", "What it changes"), value("abc", "ABC"), *verdict_chances()],
            "Each step in full",
        ),
    ]
    note = (
        "Each step keeps the changes above it, so its effect can depend on that order. The status is for the "
        "last year of that step's data. A change of a few percent may be only the sampler's noise."
    )
    return Table("steps", "", "The bridge from the first run to the second.", frame, panels, note)


def in_words(comparison: Comparison) -> list[str]:
    """Which step moved each quantity most, and which gave nothing."""
    moved: dict[str, list[str]] = {}
    for name, words in names(comparison).items():
        if (move := largest_move(name, comparison.steps)) and round(100 * (move[1] - 1)):
            step, factor = move
            label = f"{step.label} ({'; '.join(step.changes[:_MOST_CHANGES])})"
            moved.setdefault(label, []).append(f"{words} ({_percent(factor)})")
    lines = [
        f"The largest change in {', and in '.join(own)} came from this step: {label}."
        for label, own in moved.items()
    ]
    failed = [
        f"The step “{step.label}” gave no answer. {step.failure}" for step in comparison.steps if step.failure
    ]
    return lines + failed + (["A step's change is from the last one that gave an answer."] if failed else [])
