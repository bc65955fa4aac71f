"""All that can refuse a run before its fit. `check` and the run both come through here. Imports no JAX."""

from sedar.advice.fishery import Fishery
from sedar.advice.interim import interim_years
from sedar.advice.scenarios import stated_options, stated_scenarios
from sedar.config.schema import Config
from sedar.inference.problem import Problem
from sedar.inputs.dataset import Dataset

BASE = "base"


def prepare(config: Config, dataset: Dataset) -> Problem:
    problem = Problem.of(config, dataset)
    check_settings(problem)
    return problem


def check_settings(problem: Problem) -> None:
    """Refuses catches that this model cannot project, and weights that suit no runs."""
    fishery = Fishery.of(problem)
    interim_years(fishery)
    stated_scenarios(fishery)
    stated_options(fishery)
    stated_weights(problem)


def stated_weights(problem: Problem) -> list[float]:
    """The base run's, then those of its sensitivity runs. Empty if those are not sampled."""
    if not problem.config.diagnostics.sample_sensitivities:
        return []
    from sedar.diagnostics.sensitivities import variants_of

    names = [variant.name for variant in variants_of(problem)]
    return problem.config.pool.weights_of([BASE, *names]) if names else []
