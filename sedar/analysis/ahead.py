"""Compiles the later stages' functions on a spare core, while the search and the sampler run."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np

from sedar.advice.assessed import point_estimator
from sedar.advice.forecast import Population
from sedar.diagnostics import sensitivities
from sedar.inference import nuts
from sedar.inference.problem import Problem
from sedar.worker import cores


@contextmanager
def compiling_ahead(problem: Problem) -> Iterator[None]:
    """A stage waits for what is under way, and meets any error for itself."""
    config, spare = problem.config, ThreadPoolExecutor(1)
    if cores() > 1:
        if config.inference.method == "nuts":
            spare.submit(nuts.compile_ahead, problem.posterior)
        if config.diagnostics.peels or config.diagnostics.profiles:
            spare.submit(point_estimator, problem)
        spare.submit(_project_a_year, problem)
        for variant in sensitivities.variants_of(problem):
            spare.submit(sensitivities.compile_ahead, problem, variant)
    try:
        yield
    finally:
        spare.shutdown(cancel_futures=True)


def _project_a_year(problem: Problem) -> None:
    population = Population(
        problem, np.array([[prior.centre for prior in problem.posterior.priors]], float), None
    )
    population.step([start.state for start in population.starts], 0, np.zeros(1))
