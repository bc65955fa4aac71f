"""A year's catch from a rule on an index, with no fit. Only a stored run's forecast needs JAX."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from sedar.config import resources
from sedar.config.advising import outside
from sedar.config.amount import Amount, Unit
from sedar.config.compose import compose
from sedar.config.load import checked, load_stored
from sedar.config.overrides import parse, with_choices
from sedar.config.rule import Rule, load_rule, names_and_keys, split
from sedar.config.schema import Config
from sedar.errors import SedarError
from sedar.inputs.dataset import Dataset, read_dataset
from sedar.models import registry
from sedar.pipeline.stored_inputs import stored_inputs
from sedar.procedures import interim_report
from sedar.procedures.interim_report import InterimAdvice
from sedar.procedures.writing import destination_of
from sedar.results import store
from sedar.results.result import Result, select
from sedar.rules.applying import Procedure, lack_of
from sedar.rules.records import index_names, seen_in, with_stock
from sedar.runtime.progress import Progress
from sedar.runtime.project import Project, in_project, located
from sedar.runtime.shared import one_at_a_time

_FREE = ("data", "stock.last_year", "report", "out")  # for a stored run
_LATER_YEARS = 50  # of a stored run's data that are read
# What the schemas ask of every stock, and the reader of lengths of a life history. No rule reads these.
_UNREAD_RULES = {"msy_proxy": "msy", "msst": 0.5}
_UNREAD_LIFE = {
    "first_age": 0,
    "last_age": 100,
    "M": 0.2,
    "weight": {"coefficient": 1, "exponent": 3, "unit": "g", "unusual": True},
    "maturity": {"form": "knife_edge", "age": 1},
}


def interim(
    stock: str | Path | None = None,
    rule: str | None = None,
    overrides: Sequence[str] = (),
    progress: Progress | None = None,
    *,
    project: Project = None,
) -> InterimAdvice:
    """`stock` is a stock's name, or the folder of a run. `overrides` are as on the command line."""
    progress = progress or Progress()
    of_rule, rest = split("rule", overrides)
    named, changes = names_and_keys(of_rule)
    with in_project(project):
        is_run = stock is not None and (
            Path(stock).name != stock or (located(stock) / "result.json").exists()
        )
        if not (name := [rule, *named][-1] or ("index_ratio" if is_run else None)):
            raise SedarError(
                f"Name a rule with rule=NAME. The rules are {', '.join(resources.choices('rule'))}."
            )
        settings = load_rule(name, changes)
        run = store.load(located(stock)) if is_run and stock else None
        config, dataset = (
            _of_run(run, rest) if run else _of_stock(with_choices(str(stock) if stock else None, None, rest))
        )
        destination = destination_of(config, "interim")
        settings = with_stock(_with_index(settings, dataset), config, dataset)
        seen = seen_in(dataset, settings, config.stock.years)
        _, (last_year,) = seen.last("index" if settings.index else "catch", 1)
        if run:
            settings = _with_last_abc(with_run(settings, run, dataset), run, last_year + settings.lag)
            seen = seen_in(
                dataset,
                settings,
                range(config.stock.first_year, max(last_year, *dataset.removals.years, 0) + 1),
            )
        ruling = Procedure.of(settings)(seen)
        has_multiplier = ruling.multiplier is not None and np.isfinite(ruling.multiplier[0])
        if np.isnan(ruling.catch[0]) and not (has_multiplier and np.isnan(seen.catch).all()):
            raise SedarError(
                f"rule={name} gives no advice from these data. It needs {lack_of(ruling)}. Supply that, or "
                "choose another rule; check lists those that the data support."
            )
        found = InterimAdvice(
            settings, seen, ruling, last_year, config.data.mass_unit, list(dataset.notes), run
        )
        if run and len(settings.index) == 1:
            with progress.stage("forecast", "Checking the assessment"):
                found = replace(found, forecast=_against_forecast(run, found))
        return replace(found, folder=interim_report.write(found, config, dataset, destination, progress))


def _against_forecast(run: Result, found: InterimAdvice) -> Any:
    if found.last_year <= run.config.stock.last_year or found.rule.index[0] not in set(
        run.observed["series"]
    ):
        return None
    with one_at_a_time:
        from sedar.procedures.staleness import against_forecast

    return against_forecast(run, found.rule, found.seen)


def _of_stock(overrides: Sequence[str]) -> tuple[Config, Dataset]:
    """It needs no model, no rules for status, and of a life history at most its growth."""
    try:
        values = compose(parse(overrides)).values
    except SedarError as error:
        if not str(error).startswith("stock.default_model"):
            raise
        values = compose(parse([*overrides, "model=production"])).values
    stock = values["stock"]
    stock["management"] = _UNREAD_RULES | (stock.get("management") or {})
    if stock.get("growth") and not (values.get("data") or {}).get("lengths"):
        stock |= {key: value for key, value in _UNREAD_LIFE.items() if stock.get(key) is None}
    config = checked(values, registry.schema_of)
    return config, read_dataset(_with_zeros(config))


def _of_run(run: Result, overrides: Sequence[str]) -> tuple[Config, Dataset]:
    """With any years that the files have beyond the run's."""
    assert run.folder
    for key, _ in outside(_FREE, overrides):
        raise SedarError(f"{key}: from a stored run, interim takes only keys of rule, {', '.join(_FREE)}.")
    years = [text for text in overrides if text.startswith("stock.last_year=")]
    config, before = stored_inputs(run.folder, [])
    changed = load_stored(
        run.folder / "config.yaml",
        ["report=pdf", *(text for text in overrides if text not in years)],
        registry.schema_of,
    )
    last_year = years[-1].partition("=")[2] if years else str(config.stock.last_year + _LATER_YEARS)
    if not last_year.isdecimal() or int(last_year) < config.stock.last_year:
        raise SedarError(
            f"stock.last_year: give {config.stock.last_year}, the run's last year, or a later one."
        )
    changed = changed.model_copy(
        update={"stock": changed.stock.model_copy(update={"last_year": int(last_year)})}
    )
    if changed.data.mass_unit != config.data.mass_unit:
        raise SedarError(
            f"data.catch_unit: the run's is {config.data.mass_unit}. Put another unit in a heading."
        )
    dataset = read_dataset(_with_zeros(changed), run.folder)
    return changed, replace(dataset, indices=_with_earlier_years(dataset, before))


def _with_zeros(config: Config) -> Config:
    """The reader refuses an index of 0 where a lognormal error is to be fitted. Here each rule decides."""
    series = {name: own.model_copy(update={"error": "normal"}) for name, own in config.data.series.items()}
    return config.model_copy(update={"data": config.data.model_copy(update={"series": series})})


def _with_earlier_years(dataset: Dataset, before: Dataset) -> list[Any]:
    """A file that has only new years of an index continues the run's. One with old years too replaces it."""
    points = list(dataset.indices)
    for name in index_names(before):
        old = [point for point in before.indices if point.series == name]
        new = [point.year for point in dataset.indices if point.series == name]
        if new and min(new) > max(point.year for point in old):
            dataset.notes.append(
                f"'{name}' is the run's own before {min(new)}, so its new years must be on that scale."
            )
            points += old
    return points


def _with_index(rule: Rule, dataset: Dataset) -> Rule:
    names = index_names(dataset)
    if rule.index or rule.function == "mean_catch":
        return rule
    if len(names) > 1:
        raise SedarError(
            f"rule.index: there are several indices ({', '.join(names)}). Choose one, as in "
            f"rule.index={names[0]}, or give a list to average."
        )
    return rule.model_copy(update={"index": names})


def with_run(rule: Rule, run: Result, dataset: Dataset) -> Rule:
    """With the reference catch, its year, and the SD of the index's residuals, where it states none."""
    advice = run.run.advice
    known: dict[str, float | None] = {"reference_year": run.config.stock.last_year}
    if advice and advice.abc_tonnes_in(advice.year) is not None and rule.previous_catch is None:
        known["reference_catch"] = Amount(advice.abc_tonnes_in(advice.year) or 0.0, Unit.TONNES).to(
            dataset.mass_unit
        )
    fitted = run.members[run.run.ensemble.lead] if run.run.ensemble else run
    fits = select(fitted.observed, series=rule.index[0] if len(rule.index) == 1 else None)
    if len(fits) > 1:
        known["index_sd"] = float((fits["observed"] - fits["median"]).std())
    return rule.model_copy(update={key: value for key, value in known.items() if getattr(rule, key) is None})


def _with_last_abc(rule: Rule, run: Result, year: int) -> Rule:
    """The last advice is by default the run's ABC for the year before, or for the nearest that it has."""
    advice = run.run.advice
    tonnes = advice.abc_tonnes_in(year - 1) if advice else None
    if rule.previous_catch is not None or tonnes is None:
        return rule
    return rule.model_copy(
        update={"previous_catch": Amount(tonnes, Unit.TONNES).to(run.config.data.mass_unit)}
    )
