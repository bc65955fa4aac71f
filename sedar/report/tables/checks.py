"""Tables of how the fit went, and of how it changes under other assumptions."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from sedar.report.catches import mass_unit
from sedar.report.findings import checks
from sedar.report.findings.robustness import sensitivity_verdicts
from sedar.report.tables.table import Column, Panel, Table, rounded, text, value, verdict_chances
from sedar.results.result import Result
from sedar.standards.formatting import NONE, fixed, probability, status_words

_YIELDS = ["msy_tonnes", "ofl_tonnes", "ofl_year"]


def likelihood(result: Result) -> Iterator[Table]:
    terms, objective = result.tables.likelihood, result.estimates.at["objective", "mode"]
    frame = terms.rename(columns={"name": "series", "mode": "negative_log_density"})
    frame = frame.merge(result.tables.series_checks.astype({"series": frame["series"].dtype}), how="left")
    frame["series"] = [result.run.labels.get(name, name) for name in frame["series"]]
    totals = {
        "series": ["Priors and deviations", "Objective"],
        "negative_log_density": [objective - terms["mode"].sum(), objective],
    }
    frame = pd.concat([frame, pd.DataFrame(totals)]).rename(columns={"series": "component"})
    columns = [
        text("component", "Component", "label"),
        rounded("negative_log_density", "−log density", 2),
        rounded("points", "Points", 0),
        rounded("rmse", "RMSE", 2, "Residuals"),
        rounded("largest", "Largest", 2, "Residuals"),
        value("runs_p", "Runs", probability, "p value"),
        value("predictive_p", "Predictive", probability, "p value"),
        rounded("mase", "Plain", 2, "MASE"),
        *([rounded("mase_adjusted", "Adjusted", 2, "MASE")] if "mase_adjusted" in frame else []),
    ]
    columns = [
        column for column in columns if any(column.cell(row) != NONE for row in frame.to_dict("records"))
    ]
    note = (
        "Residuals are standardised, at the mode. The predictive p is the chance that simulated data fit "
        "worse than the real. Programs keep different constants, so the objective compares between fits but "
        "not with theirs."
    )
    if "mase_adjusted" in frame and frame["mase_adjusted"].notna().any():
        note += " The adjusted MASE takes the error of repeating the last value as at least 0.1."
    if result.facts.exact_catches:
        note += " The catch is exact, so its term is a constant in any fit that supplies it."
    caption = "Parts of the objective, and tests of each series."
    yield Table("likelihood", "6.4", caption, frame, [Panel(columns)], note)


def checklist(result: Result) -> Iterator[Table]:
    frame = pd.DataFrame([check[:3] for check in checks(result)], columns=["check", "outcome", "finding"])
    columns = [
        text("check", "Check", "label"),
        text("outcome", "Outcome", "level"),
        text("finding", "Finding"),
    ]
    yield Table("checklist", "6.5", "Checks on the fit.", frame, [Panel(columns)])


def modes(result: Result) -> Iterator[Table]:
    frame = result.tables.modes
    if len(frame) > 1:
        columns = [
            text("mode", "Mode", "label"),
            rounded("starts", "Starts", 0),
            rounded("objective", "Objective", 3),
            value("f_ratio", "F / MFMT"),
            value("ssb_ratio", result.worded("SSB / reference SSB")),
            value("msst_ratio", result.worded("SSB / MSST")),
        ]
        caption = "Distinct modes that the starts reached, the best first."
        yield Table("modes", "6.5", caption, frame.assign(mode=range(1, len(frame) + 1)), [Panel(columns)])


def self_test(result: Result) -> Iterator[Table]:
    frame = result.tables.self_test
    if len(frame):
        columns = [
            text("label", "Quantity", "label"),
            rounded("fits", "Converged fits", 0),
            value("bias", "Median error", lambda error: f"{fixed(100 * error, 1)}%"),
            value("coverage", "Coverage of 95% intervals", lambda share: f"{share:.0%}"),
        ]
        frame = frame.assign(label=[result.label(name) for name in frame["name"]])
        drawn = (
            "Every observation, with any ages and lengths, is drawn from the likelihood that fits it."
            if any(frame.get("from_likelihood", ()))
            else "Each series is given independent errors, and samples of ages or lengths are not redrawn."
        )
        note = f"The stock's history is that of the mode. {drawn}"
        yield Table("self_test", "6.5", "Self-test: refits to simulated data.", frame, [Panel(columns)], note)


def sensitivities(result: Result) -> Iterator[Table]:
    runs = result.tables.sensitivities.drop(columns=_YIELDS, errors="ignore")
    if runs.empty:
        return
    label = "Base run, fitted alike" if result.run.base_refit else "Base run, at its mode"
    base: dict[str, Any] = {"name": "base", "label": label, "origin": "", "failure": ""}
    base["standing"] = result.status.standing
    base |= result.base_fit.reindex(runs.columns[4:].drop("standing", errors="ignore")).to_dict()
    if result.sampled:
        base |= {"p_overfished": result.status.p_overfished, "p_overfishing": result.status.p_overfishing}
    frame = pd.concat(
        [pd.DataFrame([base]), runs.assign(changed=sensitivity_verdicts(result)["changed"])],
        ignore_index=True,
    )
    frame["changed"] = frame["changed"].eq(True)
    frame["status"] = [
        "not determined"
        if row.failure
        else status_words(row.msst_ratio < 1, row.f_ratio > 1) + (" *" if row.changed else "")
        for row in frame.itertuples()
    ]
    columns = [
        text("label", "Run", "label"),
        *([text("origin", "Asked for by", "nowrap")] if (runs["origin"] != "").any() else []),
        rounded("msst_ratio", result.worded("SSB / MSST"), 2),
        rounded("f_ratio", "F / MFMT", 2),
        *([text("status", "Status", "nowrap")] if result.status.overfished is not None else []),
    ]
    yields, of_yields, on_yields = _yields(result)
    frame = frame.join(yields)
    columns += of_yields
    if result.config.diagnostics.sample_sensitivities:
        columns += verdict_chances("Sampled")
    note = "Each run is a single best fit, against its own limits, so each status is provisional."
    if result.status.overfished is not None:
        note += " “Both” is overfished with overfishing."
        if frame["changed"].any():
            note += " * Not the status of the first row."
    note += on_yields
    note += "".join(f" {row.label}: {row.failure}" for row in runs.itertuples() if row.failure)
    yield Table("sensitivities", "6.7", "Sensitivity runs.", frame, [Panel(columns)], note)


def _yields(result: Result) -> tuple[pd.DataFrame, list[Column], str]:
    """MSY and the OFL of the base run and then of each other, with their columns and their note."""
    if not result.facts.fits_catch:
        return pd.DataFrame(), [], " The model has no scale, and so no MSY or OFL in weight."
    if not result.run.base_yields:
        return pd.DataFrame(), [], ""
    runs = result.tables.sensitivities[_YIELDS].astype(float)
    stored = pd.DataFrame([result.run.base_yields, *runs.to_dict("records")], columns=_YIELDS)
    unit = mass_unit(result.config.data.mass_unit)
    frame = pd.DataFrame({"msy": stored["msy_tonnes"] * unit.factor}).dropna(axis=1, how="all")
    columns = [value("msy", f"MSY ({unit.name})")] if "msy" in frame else []
    note = " MSY is that of each best fit." if columns else ""
    advice = result.run.advice
    if advice and stored.at[0, "ofl_year"] == advice.year:
        frame["ofl"] = stored["ofl_tonnes"].where(stored["ofl_year"] == advice.year) * unit.factor
        columns.append(value("ofl", f"OFL, {advice.year} ({unit.name})"))
        note += (
            " The OFL is each best fit's catch at its own MFMT, with no new chance in recruitment. Compare "
            "it with the first row, and not with the advice, which is the median of the base run's draws."
        )
        if (stored["ofl_year"].dropna() != advice.year).any():
            note += " A run whose advice begins in another year has no OFL here."
    elif advice:
        note += " The runs' OFLs were made under another projection, and are left out."
    return frame, columns, note
