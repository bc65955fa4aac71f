"""Does on spare threads what the next stages will need. No result depends on that.

A stage waits for what is being compiled, and meets any error in that for itself.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from sedar.advice.batches import BatchedDraws
from sedar.diagnostics.information import without_observations
from sedar.inference import nuts
from sedar.inference.prior_draws import PriorDraws
from sedar.inference.problem import Problem
from sedar.runtime.project import project_threads
from sedar.runtime.threads import beside, has_idle_core
from sedar.status import outcomes
from sedar.status.assessed import point_estimator

Later = Callable[[], PriorDraws]


@contextmanager
def working_ahead(problem: Problem) -> Iterator[Callable[[], Later]]:
    """Up to the verdict. Gives a function that begins to draw from the priors, once there is a mode."""
    with _spare_threads(2) as begin:
        begin(partial(outcomes.compile_ahead, problem))
        if problem.config.inference.method == "nuts":
            begin(partial(nuts.compile_ahead, problem.posterior))
        yield partial(begin, partial(without_observations, problem))


@contextmanager
def compiling_for_the_rest(problem: Problem) -> Iterator[None]:
    """For the refits and the advice."""
    diagnostics = problem.config.diagnostics
    with _spare_threads(1) as begin:
        if diagnostics.peels or diagnostics.profiles:
            begin(partial(point_estimator, problem))
        begin(partial(_project_a_year, problem))
        yield


@contextmanager
def _spare_threads(count: int) -> Iterator[Callable[[Callable[[], Any]], Callable[[], Any]]]:
    """Gives a function that queues a job. With no idle core, a job is done only when it is waited for."""
    if not has_idle_core():
        yield lambda job: job
        return
    spare = project_threads(count)
    try:
        yield partial(beside, spare)
    finally:
        spare.shutdown(cancel_futures=True)


def _project_a_year(problem: Problem) -> None:
    centres = np.array([[prior.centre for prior in problem.posterior.priors]], float)
    batched = BatchedDraws(problem, centres, seed=None)
    batched.step([start.state for start in batched.starts], 0, np.zeros(1))
