"""Tests rules in closed loop, with a stored run's draws as the true stocks."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from sedar.advice.fishery import ManagedFishery
from sedar.config import resources
from sedar.config.advising import RULES, outside
from sedar.config.rule import Evaluation, Rule, load_evaluation, load_rule, names_and_keys, split
from sedar.errors import SedarError, suggest
from sedar.inference.problem import Problem
from sedar.pipeline.stored_inputs import stored_inputs
from sedar.procedures import evaluation_report
from sedar.procedures.closed_loop import REFERENCES, Course, before_advice, closed_loop, history, scores
from sedar.procedures.evaluation_report import Evaluated
from sedar.procedures.interim import with_run
from sedar.procedures.operating_model import TRIALS, OperatingModel, true_stocks
from sedar.procedures.writing import destination_of
from sedar.results import store
from sedar.rules.applying import Procedure, lack_of
from sedar.rules.records import index_names, seen_in, with_stock
from sedar.runtime import xla
from sedar.runtime.progress import Progress, Tick
from sedar.runtime.project import Project, in_project, located
from sedar.runtime.threads import on_all_cores
from sedar.status.fit import AssessedDraws

_FREE = (*RULES, "rule", "evaluation", "report", "out", "seed")


def evaluate(
    folder: str | Path,
    overrides: Sequence[str] = (),
    progress: Progress | None = None,
    *,
    project: Project = None,
) -> Evaluated:
    """`overrides` are as on the command line. The run needs a scale and an index, but no verdict."""
    progress = progress or Progress()
    for key, _ in outside(_FREE, overrides):
        raise SedarError(f"{key}: evaluate keeps the fit as it is. It takes only {', '.join(_FREE)}.")
    of_rule, rest = split("rule", overrides)
    of_evaluation, rest = split("evaluation", rest)
    settings = load_evaluation(of_evaluation)
    with in_project(project):
        config, dataset = stored_inputs(located(folder), ["report=pdf", *rest])
        destination = destination_of(config, "evaluation")
        result = store.load(located(folder))
        if not (result.facts.fits_catch and dataset.indices):
            raise SedarError(
                f"{folder}: a closed loop needs a model that was fitted to the catch and to an index, and "
                f"this {config.model.name} was not. Fit one that is, such as production or ssra."
            )
        named, changes = names_and_keys(of_rule)
        rules = [
            load_rule(name, changes)
            for name in dict.fromkeys(named or settings.rules or resources.choices("rule"))
        ]
        index = _one_index(rules, index_names(dataset))
        rules = [rule.model_copy(update={"index": [index]}) for rule in rules]
        procedures = [
            Procedure.of(with_run(with_stock(rule, config, dataset), result, dataset)) for rule in rules
        ]
        xla.configure()
        with xla.one_blas_thread(), progress.stage("loop", "Testing the rules") as tick:
            of_stock = [text for text in rest if not list(outside(RULES, [text]))]
            stocks = [
                (replace(problem, config=problem.config.model_copy(update={"seed": config.seed})), draws)
                for problem, draws in true_stocks(result, settings.draws, of_stock)
            ]
            courses, left_out, need_lengths, first_year = _courses(stocks, procedures, settings, tick)
        rows = [
            {"rule": name, "trial": trial} | scores(course, courses["f_msy", trial])
            for (name, trial), course in courses.items()
        ]
        found = Evaluated(
            table=pd.DataFrame(rows),
            risk=settings.risk or min(config.stock.management.p_star or 0.5, 0.5),
            rules={own.rule.name: own.rule for own in procedures},
            left_out=left_out,
            need_lengths=need_lengths,
            courses={name: course for (name, trial), course in courses.items() if trial == "base"},
            first_year=first_year,
            settings=settings,
        )
        return replace(found, folder=evaluation_report.write(found, result, config, destination, progress))


def _one_index(rules: Sequence[Rule], names: list[str]) -> str:
    """By default the one that is most up to date."""
    for rule in (rule for rule in rules if rule.name in REFERENCES):
        raise SedarError(f"conf/rule/{rule.name}.yaml has the name of a yardstick. Rename it.")
    stated = {name for rule in rules for name in rule.index}
    if len(stated) > 1:
        raise SedarError(
            f"rule.index: evaluate simulates one index, and the rules name {len(stated)}. Choose one."
        )
    if stated - set(names):
        raise SedarError(f"rule.index: the run has no index '{min(stated)}'. {suggest(min(stated), names)}")
    return min(stated, default=names[0])


def _courses(
    stocks: Sequence[tuple[Problem, AssessedDraws]],
    procedures: list[Procedure],
    settings: Evaluation,
    tick: Tick,
) -> tuple[dict[tuple[str, str], Course], dict[str, str], list[str], int]:
    """By rule and trial. Then `left_out`, `need_lengths` and `first_year`, as `Evaluated` has them."""
    lags = {own.rule.lag for own in procedures}
    if len(lags) > 1:
        raise SedarError(
            "rule.lag differs among the rules, so their years would too. Give all one, with rule.lag."
        )
    (lag,) = lags
    trials = list(dict.fromkeys(["base", *(TRIALS if settings.trials is None else settings.trials)]))
    parts: dict[tuple[str, str], list[Course]] = {}
    left_out: dict[str, str] = {}
    need_lengths: set[str] = set()
    tick(0, len(stocks) * len(trials))
    for problem, draws in stocks:
        stock = problem.config.stock
        waiting = len(before_advice(ManagedFishery.of(problem), lag))
        for trial in trials:
            model = OperatingModel.of(
                problem, draws, procedures[0].rule, settings, TRIALS[trial], waiting + settings.years
            )
            loops = {}
            for own in procedures:
                own = _as_first_used(own, model)
                recorded = seen_in(problem.dataset, own.rule, stock.years)
                known = history(model, recorded)
                loops[own.rule.name] = partial(closed_loop, model, known, own, lag, settings.years)
                if trial != "base":
                    continue
                if np.isnan((first := own(known)).catch).all():
                    left_out[own.rule.name] = lack_of(first)
                elif own.may_read_lengths:
                    real_lengths = np.broadcast_to(recorded.mean_length, known.index.shape)
                    if np.isnan(own(replace(known, mean_length=real_lengths)).catch).all():
                        need_lengths.add(own.rule.name)
            loops |= {
                name: partial(closed_loop, model, known, own, lag, settings.years)
                for name, own in REFERENCES.items()
            }
            names = [name for name in loops if name not in left_out]
            for name, course in zip(
                names, on_all_cores(lambda loop: loop(), [loops[name] for name in names]), strict=True
            ):
                parts.setdefault((name, trial), []).append(course)
            tick(1, 0)
    courses = {key: Course.joined(own) for key, own in parts.items() if key[0] not in left_out}
    return courses, left_out, sorted(need_lengths - left_out.keys()), stock.last_year + 1 + waiting


def _as_first_used(procedure: Procedure, model: OperatingModel) -> Procedure:
    """Its reference levels stay those of the real data. With no ABC, it starts from the recent catch."""
    rule = procedure.rule
    known = {"lc": model.lc, "reference_year": model.problem.config.stock.last_year}
    if rule.previous_catch is None:
        known["reference_catch"] = float(np.median(model.start.criteria.recent_catch))
    unset = {key: value for key, value in known.items() if getattr(rule, key) is None}
    return procedure._replace(rule=rule.model_copy(update=unset))
