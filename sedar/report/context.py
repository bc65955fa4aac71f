"""What templates can see, all of it plain values."""

import shlex
from datetime import date
from typing import Any

import yaml

from sedar.report import catches, findings, meeting, odds, pooled, removals, research, sexes, summary
from sedar.report.figures import Drawing
from sedar.report.tables.advice import current_years, proxy_label
from sedar.report.tables.settings import pruned
from sedar.report.tables.table import Table, centre
from sedar.results.result import Result, select
from sedar.standards.exhibits import BY_YEAR


def context(result: Result, tables: dict[str, Table], figures: dict[str, Drawing]) -> dict[str, Any]:
    config, run = result.config.model_dump(mode="json"), result.run.model_dump()
    day = date.fromisoformat(result.run.date)
    parameters, checks = result.tables.parameters, findings.checks(result)
    advice, pool, symbol = result.run.advice, result.run.pool, result.worded("SSB")
    removed = [removals.in_words(group) for group in removals.groups(result)]
    return {
        "config": config,
        "stock": config["stock"],
        "model": config["model"],
        "run": run,
        "facts": run["facts"],
        "date": f"{day:%B} {day.day}, {day.year}",
        "sampled": result.sampled,
        "determined": result.status.overfished is not None,
        "centre": centre(result).lower(),
        "current_years": current_years(result),
        "proxy": proxy_label(result),
        "estimates": result.estimates.to_dict(orient="index"),
        "parameters": parameters.drop_duplicates("name").set_index("name").to_dict(orient="index"),
        "free_parameters": int((parameters["family"] != "fixed").sum()),
        "observations": int(result.tables.fits["observed"].count()) - result.facts.exact_catches,
        "indices": result.indices,
        "creeps": bool(parameters["name"].astype(str).str.startswith("creep_").any()),
        "has_spread": result.has_spread,
        "verdicts": [verdict._asdict() for verdict in findings.verdicts(result)],
        "standing": findings.standing(result),
        "odds": odds.in_words(result),
        "members": [],  # `document` fills them in
        "hints": findings.hints(result),
        "checks": [check._asdict() for check in checks],
        "summary_cautions": summary.forms(checks)[0],
        "biomass": {
            "of_spawners": result.has_spawners,
            "symbol": symbol,
            "name": result.worded("spawning biomass"),
            "whose": sexes.spawners(result),
        },
        "catches": advice and catches.in_words(advice, result.config),
        "meeting": meeting.in_words(result),
        "pool": pool and pooled.pool_in_words(pool, result.config, symbol),
        "extremes": {name: _extremes(result, name) for name in ("ssb", "f")},
        "in_catch_unit": catches.mass_unit(result.config.data.mass_unit).factor
        if result.facts.fits_catch
        else 1,
        "outlook": _outlook(result),
        "removals": removed,
        "weighed_by_model": removals.weighed_by_model(result),
        "catch": removed[0] if len(result.tables.catch) else None,
        "research": research.in_words(result),
        "by_year": [
            key for key, table in tables.items() if table.section == BY_YEAR and "exhibit_" not in key
        ],
        "changes": [
            override
            for override in result.run.overrides
            if override.lstrip("+~").startswith(("stock.", "data", "model.", "priors", "setup"))
        ],
        "command": shlex.join(word for word in result.run.overrides if not word.startswith("out=")),
        "resolved_config": _resolved(config),
        "tables": {key: table.shown() for key, table in tables.items()},
        "figures": {key: drawing.shown() for key, drawing in figures.items()},
    }


def _extremes(result: Result, name: str) -> dict[str, Any]:
    series = result.trajectory(name)["median"]
    return {
        "first": float(series.iloc[0]),
        "last": float(series.iloc[-1]),
        "lowest": float(series.min()),
        "lowest_year": int(series.idxmin()),
        "highest": float(series.max()),
        "highest_year": int(series.idxmax()),
    }


def _outlook(result: Result) -> dict[str, dict[str, Any]]:
    """For each scenario, how it stands in the last projected year."""
    outlook = {}
    for scenario, rows in result.tables.projections.groupby("scenario", sort=False):
        rebuilt = select(rows, name="ssb_ratio").set_index("year")
        above_limit = select(rows, name="msst_ratio")
        likely = rebuilt.index[rebuilt["p_above_1"] >= 0.5]
        outlook[scenario] = {
            "label": rows["label"].iloc[0],
            "year": int(rebuilt.index[-1]),
            "msst_ratio": float(above_limit["median"].iloc[-1]),
            "p_rebuilt": float(rebuilt["p_above_1"].iloc[-1]),
            "p_overfished": float(1 - above_limit["p_above_1"].iloc[-1]),
            "first_year_rebuilt": int(likely[0]) if len(likely) else None,
        }
    return outlook


def _resolved(config: dict[str, Any]) -> str:
    """Without empty keys, and without the prose that the report has already shown."""
    shown = config | {
        "published": None,
        "sensitivities": {name: run and run["overrides"] for name, run in config["sensitivities"].items()},
        "stock": config["stock"] | {"text": None},
    }
    return yaml.safe_dump(
        pruned(shown, without=()), sort_keys=False, allow_unicode=True, default_flow_style=None, width=95
    )
