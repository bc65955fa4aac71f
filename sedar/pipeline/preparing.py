"""All that can refuse a run before its fit. `check` and the run both come through here. Imports no JAX."""

from sedar.advice.decision_table import stated_options
from sedar.advice.fishery import ManagedFishery
from sedar.advice.interim import interim_years
from sedar.advice.scenarios import stated_scenarios
from sedar.config.schema import Config
from sedar.ensemble.weights import stated_weights
from sedar.inference.problem import Problem
from sedar.inputs.dataset import Dataset


def prepare(config: Config, dataset: Dataset) -> Problem:
    problem = Problem.of(config, dataset)
    check_settings(problem)
    return problem


def check_settings(problem: Problem) -> None:
    """Refuses catches that this model cannot project, and weights that suit no runs."""
    fishery = ManagedFishery.of(problem)
    interim_years(fishery)
    stated_scenarios(fishery)
    stated_options(fishery)
    stated_weights(problem)
