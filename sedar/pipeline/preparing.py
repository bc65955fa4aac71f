"""All that can refuse a run before its fit. `check` and the run both come through here. Imports no JAX."""

from sedar.advice.alternatives import check_alternatives
from sedar.advice.questions import check_questions
from sedar.config.schema import Config
from sedar.ensemble.weights import stated_weights
from sedar.inference.problem import Problem
from sedar.inputs.dataset import Dataset


def prepare(config: Config, dataset: Dataset) -> Problem:
    problem = Problem.of(config, dataset)
    check_settings(problem)
    return problem


def check_settings(problem: Problem) -> None:
    """Refuses what this model cannot project, and weights that suit no runs."""
    check_questions(problem)
    check_alternatives(problem)
    stated_weights(problem)
