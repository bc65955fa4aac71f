"""Tables of an ensemble's members."""

from collections.abc import Iterator

import pandas as pd

from sedar.report.catches import own_unit
from sedar.report.tables.table import Panel, Table, text, value, verdict_chances
from sedar.results.result import Result
from sedar.standards.formatting import NONE, with_interval
from sedar.standards.status import VERDICT_OF_RATIO


def members(result: Result) -> Iterator[Table]:
    """For the executive summary."""
    assert result.run.ensemble
    advice = result.run.advice
    rows = []
    for member in result.run.ensemble.members:
        row = member.model_dump(include={"name", "weight", "status_weight", "p_overfished", "p_overfishing"})
        row["share"] = f"{member.weight:.0%}" + (", lost" if member.left_out and member.weight else "")
        for name in VERDICT_OF_RATIO:
            row[name] = NONE if member.left_out else with_interval(member.estimates[name])
        rows.append(row | {"ofl": member.ofl if member.advice_weight else None})
    pooled = {
        "name": "Ensemble",
        "share": f"{1 - result.run.ensemble.weight_lost:.0%}",
        "ofl": advice and advice.ofl,
    }
    pooled |= result.status.model_dump(include={"p_overfished", "p_overfishing"})
    for name in VERDICT_OF_RATIO:
        pooled[name] = NONE if result.status.overfished is None else with_interval(result.estimates.loc[name])
    frame = pd.DataFrame([*rows, pooled])
    overfished, overfishing = verdict_chances("")
    columns = [
        text("name", "Model", "label"),
        text("share", "Weight", "number"),
        text("msst_ratio", result.label("msst_ratio"), "number"),
        overfished,
        text("f_ratio", "F / MFMT", "number"),
        overfishing,
    ]
    if advice:
        unit = own_unit(advice, result.config)
        frame["ofl"] = frame["ofl"].astype(float) * unit.factor
        columns.append(value("ofl", f"OFL, {advice.year} ({unit.name})"))
    caption = "Each model's answer: medians with 95% intervals, and probabilities."
    note = "; ".join(f"{name}: {own.config.model.title}" for name, own in result.members.items())
    yield Table("members", "S", caption, frame, [Panel(columns)], f"{note}.")
