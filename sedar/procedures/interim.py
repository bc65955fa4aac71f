"""A year's catch from a rule on an index, with no fit. Only a stored run's forecast needs JAX."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sedar.config import resources
from sedar.config.amount import Amount, Unit
from sedar.config.overrides import with_choices
from sedar.config.rule import Rule, load_rule, names_and_keys, split
from sedar.config.schema import Config
from sedar.errors import SedarError
from sedar.inputs.dataset import Dataset, NoteOnFit
from sedar.pipeline.interim_inputs import NoteOnJoin, of_run, of_stock
from sedar.procedures import interim_report
from sedar.procedures.interim_report import InterimAdvice
from sedar.procedures.writing import destination_of
from sedar.results import store
from sedar.results.result import Result, select
from sedar.rules.applying import BUILT_IN, OF_ICES, Procedure, lack_of
from sedar.rules.records import index_names, seen_in, supported_rules, with_stock
from sedar.rules.seen import Ruling, Seen
from sedar.runtime.progress import Progress
from sedar.runtime.project import Project, in_project, located
from sedar.runtime.shared import one_at_a_time

# Each of these has no effect on some rules.
_OPTIONAL = (
    "previous_catch",
    "reference_catch",
    "reference_year",
    "harvest_rate",
    "index_trigger",
    "index_sd",
)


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
        stated = load_rule(name, changes)
        run = store.load(located(stock)) if is_run and stock else None
        if run:
            config, dataset, assessed = of_run(run, rest, stated.index)
        else:
            config, dataset = of_stock(with_choices(str(stock) if stock else None, None, rest))
        destination = destination_of(config, "interim")
        settings = with_stock(_with_index(stated, config, dataset), config, dataset)
        seen = seen_in(dataset, settings, config.stock.years)
        _, (last_year,) = seen.last("index" if settings.index else "catch", 1)
        if run:
            settings = _with_last_abc(with_run(settings, run, dataset), run, last_year + settings.lag)
            years = range(config.stock.first_year, max(last_year, *dataset.removals.years, 0) + 1)
            seen = seen_in(dataset, settings, years)
            if min(dataset.removals.years, default=0) > run.config.stock.last_year:
                # The file has only new years, and so continues the run's catch.
                earlier = seen_in(assessed, settings.model_copy(update={"index": []}), years).catch
                seen = replace(seen, catch=np.where(np.isnan(seen.catch), earlier, seen.catch))
        ruling = _ruling(settings, seen, config, dataset)
        notes = [note for note in dataset.notes if not isinstance(note, NoteOnFit)]
        idle = _without_effect(stated, settings, seen)
        found = InterimAdvice(settings, seen, ruling, last_year, config.data.mass_unit, notes, run, idle)
        if run and len(settings.index) == 1:
            with progress.stage("forecast", "Checking the assessment"):
                found = replace(found, forecast=_against_forecast(run, found, dataset))
        return replace(found, folder=interim_report.write(found, config, dataset, destination, progress))


def _ruling(rule: Rule, seen: Seen, config: Config, dataset: Dataset) -> Ruling:
    if rule.cap and rule.previous_catch is None and rule.function not in OF_ICES:
        raise SedarError("rule.cap limits the change from the last advice. Give that in rule.previous_catch.")
    ruling = Procedure.of(rule)(seen)
    has_multiplier = ruling.multiplier is not None and np.isfinite(ruling.multiplier[0])
    if np.isnan(ruling.catch[0]) and not (has_multiplier and np.isnan(seen.catch).all()):
        others = [name for name, lacks in supported_rules(config, dataset).items() if not lacks]
        raise SedarError(
            f"rule={rule.name} gives no advice from these data. It needs {lack_of(ruling)}. Supply that"
            + (f", or try {', '.join(others)}." if others else ".")
            + "".join(f" {note}" for note in dataset.notes if isinstance(note, NoteOnJoin))
        )
    return ruling


def _without_effect(stated: Rule, rule: Rule, seen: Seen) -> list[str]:
    """The keys that the user set, without which every step of the rule would be the same."""

    def values(rule: Rule, seen: Seen) -> list[float]:
        ruling = Procedure.of(rule)(seen)
        return [np.ravel(own)[0] for own in (ruling.catch, *(step.value for step in ruling.steps))]

    idle = []
    for key in (key for key in _OPTIONAL if getattr(stated, key) is not None and rule.function in BUILT_IN):
        unset = replace(seen, previous_catch=np.full(1, np.nan)) if key == "previous_catch" else seen
        if np.array_equal(values(rule.model_copy(update={key: None}), unset), values(rule, seen), True):
            idle.append(f"rule.{key}")
    return idle


def _against_forecast(run: Result, found: InterimAdvice, dataset: Dataset) -> Any:
    if found.last_year <= run.config.stock.last_year or _fits(run, found.rule).empty:
        return None
    with one_at_a_time:
        from sedar.procedures.staleness import against_forecast

    return against_forecast(run, found.rule, found.seen, _scale(run, found.rule, dataset))


def _with_index(rule: Rule, config: Config, dataset: Dataset) -> Rule:
    names = index_names(dataset)
    if not names and rule.function != "mean_catch" and (rule.function in BUILT_IN or config.data.indices):
        raise SedarError(
            f"rule={rule.name} needs an index. Name its file in data.indices, and its column in data.series, "
            "as in series: {survey: {}}."
        )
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
    if advice and advice.abc_tonnes_in(advice.year) is not None and rule.reference_catch is None:
        if rule.function == "index_ratio" and rule.reference_year not in (None, known["reference_year"]):
            raise SedarError(
                f"rule.reference_year: the run's ABC goes with the index of {known['reference_year']}. For "
                "another year, give rule.reference_catch too."
            )
        known["reference_catch"] = Amount(advice.abc_tonnes_in(advice.year) or 0.0, Unit.TONNES).to(
            dataset.mass_unit
        )
    fits = _fits(run, rule)
    if len(fits) > 1:
        known["index_sd"] = _scale(run, rule, dataset) * float((fits["observed"] - fits["median"]).std())
    return rule.model_copy(update={key: value for key, value in known.items() if getattr(rule, key) is None})


def _fits(run: Result, rule: Rule) -> pd.DataFrame:
    """To the rule's index. There are none to a mean of several."""
    fitted = run.members[run.run.ensemble.lead] if run.run.ensemble else run
    return select(fitted.observed, series=rule.index[0] if len(rule.index) == 1 else None)


def _scale(run: Result, rule: Rule, dataset: Dataset) -> float:
    """Of the new file's index over the run's, since one that is standardised again may have another mean."""
    new = {point.year: point.value for point in dataset.indices if point.series == rule.index[0]}
    old = _fits(run, rule).set_index("year")["observed"]
    pairs = pd.DataFrame({"old": old, "new": pd.Series(new)}).dropna()
    return float(pairs["new"].sum() / pairs["old"].sum()) if pairs["old"].sum() > 0 else 1.0


def _with_last_abc(rule: Rule, run: Result, year: int) -> Rule:
    """The last advice is by default the run's ABC for the year before, or for the nearest that it has."""
    advice = run.run.advice
    tonnes = advice.abc_tonnes_in(year - 1) if advice else None
    if rule.previous_catch is not None or tonnes is None:
        return rule
    return rule.model_copy(
        update={"previous_catch": Amount(tonnes, Unit.TONNES).to(run.config.data.mass_unit)}
    )
