"""The same assessment under other assumptions."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sedar.config.load import amended
from sedar.diagnostics.refits import BaseRefit
from sedar.errors import SedarError
from sedar.inference.fingerprint import differs_in_vain
from sedar.inference.mode import refit, refuse_fault
from sedar.inference.optimiser import Mode
from sedar.inference.problem import Problem
from sedar.inference.starts import by_looser_data, direct_starts, starting_points
from sedar.inputs.dataset import read_alike, read_dataset
from sedar.inputs.files import InputFile
from sedar.models import registry
from sedar.runtime.progress import Tick, no_tick
from sedar.runtime.threads import on_all_cores
from sedar.status.assessed import point_estimates

_FRESH_STARTS = 2
_DIRECT_STARTS = 3
_COMPARED = ("f_ratio", "msst_ratio", "ssb_ratio", "natural_mortality", "steepness")
_NUMBERS = [*_COMPARED, "p_overfished", "p_overfishing"]
_YIELDS = ["msy_tonnes", "ofl_tonnes", "ofl_year"]
COLUMNS = ["name", "label", "origin", "failure", *_NUMBERS, "standing", *_YIELDS]


class Judgement(NamedTuple):
    standing: str
    reason: str
    p_overfished: float | None = None  # if it was sampled
    p_overfishing: float | None = None
    yields: Mapping[str, float] = {}  # MSY and the OFL at the mode, if the model has a scale


class Variant(NamedTuple):
    name: str
    label: str
    origin: str
    overrides: list[str]
    kept: list[str] | None = None  # the only indices to fit; masking the others compiles nothing


Judge = Callable[[Variant, Problem, Mode], Judgement]  # from the variant's own problem and mode


class Sensitivities(NamedTuple):
    table: pd.DataFrame
    files: list[InputFile]  # that they read


def sensitivities(problem: Problem, base: BaseRefit, judge: Judge, tick: Tick = no_tick) -> Sensitivities:
    """A variant that cannot be run is listed with the reason, and does not stop the assessment."""
    variants = list(variants_of(problem))
    tick(0, len(variants))

    def run(variant: Variant) -> tuple[dict[str, Any], list[InputFile]]:
        row: dict[str, Any] = {
            "name": variant.name,
            "label": variant.label,
            "origin": variant.origin,
            "failure": "",
            "standing": "not_determined",
        }
        files: list[InputFile] = []
        try:
            changed, held = (
                _masked(problem, variant.kept) if variant.kept else (_amended(problem, variant), None)
            )
            files = changed.dataset.files
            carried = _carried(changed, problem, base.mode)
            mode = base.refit(
                changed, carried, lambda: refit(changed.posterior, _starts(changed, carried), held), held
            )
            estimates = compared_estimates(changed, mode)
            standing, reason, *chances, yields = judge(variant, changed, mode)
            if standing == "not_determined":
                raise SedarError(f"Not determined, because {reason}.")
            if not mode.converged:  # though its sample did
                raise SedarError("The search for the mode did not converge.")
            row |= dict(zip(_NUMBERS[-2:], chances, strict=True), **estimates, **yields, standing=standing)
        except SedarError as error:
            row["failure"] = str(error)
        tick(1, 0)
        return row, files

    results = on_all_cores(run, variants, long=True)
    table = pd.DataFrame([row for row, _ in results], columns=COLUMNS)
    table = table.astype(dict.fromkeys(_NUMBERS + _YIELDS, float))
    return Sensitivities(table, [file for _, files in results for file in files])


def variants_of(problem: Problem) -> Iterator[Variant]:
    config, labels = problem.config, problem.setup.labels
    if not config.diagnostics.sensitivities:
        return
    for name, declared in config.sensitivities.items():
        if declared:
            yield Variant(name, declared.label or name, declared.origin, declared.overrides)
    indices = [name for name in problem.setup.model.series if name in config.data.sources]
    origin = config.data.index_runs_origin
    for name in indices if len(indices) > 1 else ():
        yield Variant(
            f"without_{name}",
            f"Without {labels[name]}",
            origin,
            [],
            [other for other in indices if other != name],
        )
    for name in indices if len(indices) > 2 else ():
        yield Variant(f"only_{name}", f"{labels[name]} alone", origin, [], [name])


def _amended(problem: Problem, variant: Variant) -> Problem:
    config = amended(problem.config, variant.overrides, registry.schema_of)
    if read_alike(config, problem.config):
        dataset = replace(problem.dataset, notes=[])  # A set-up may add to them.
    else:
        dataset = read_dataset(config, problem.dataset.run_folder)
    changed = Problem.of(config, dataset)
    if differs_in_vain(changed, problem):
        raise SedarError(f"This set-up makes no use of {', '.join(variant.overrides)}, so it tests nothing.")
    return replace(changed, posterior=changed.posterior.laid_out_as(problem.posterior))


def _masked(problem: Problem, kept: list[str]) -> tuple[Problem, np.ndarray]:
    """Also gives the parameters that then bear on nothing, and are held."""
    setup = problem.setup
    dropped = set(problem.config.data.sources) - set(kept)
    rows = np.array([setup.series.belongs_to.get(name, name) not in dropped for name in setup.model.series])
    held = np.array([prior.parameter.series in dropped for prior in problem.posterior.priors])
    return problem.with_data(setup.data.masked(rows[:, None])), held


def _carried(changed: Problem, base: Problem, best: Mode) -> np.ndarray:
    """The base fit, as far as the parameters are the same."""
    posterior, known = changed.posterior, dict(zip(base.posterior.names, best.theta, strict=True))
    centres = starting_points(posterior, 1, changed.config.seed)[0]
    return np.array([known.get(name, centre) for name, centre in zip(posterior.names, centres, strict=True)])


def _starts(changed: Problem, carried: np.ndarray) -> list[np.ndarray]:
    fresh = starting_points(changed.posterior, _FRESH_STARTS, changed.config.seed)
    if not changed.setup.inference.looser_data:
        return [carried, *fresh]
    # Looser data lose a narrow mode beside a collapse, so some starts go directly.
    loosened = [start.theta for start in by_looser_data(changed, [carried, fresh[0]])]
    return [
        *loosened,
        carried,
        *(direct_starts(changed, _DIRECT_STARTS) if changed.setup.exact_catch else []),
    ]


def compared_estimates(problem: Problem, mode: Mode) -> dict[str, float]:
    found = point_estimates(problem, mode.theta, with_fit=problem.setup.inference.fault is not None)
    refuse_fault(problem, mode, lambda: found.fit["expected"])
    return {name: float(found.estimates[name]) for name in _COMPARED if name in found.estimates}
