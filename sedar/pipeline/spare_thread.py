"""Does the later stages' work on a spare thread, while the search and the sampler run."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial

import numpy as np

from sedar.advice.batches import BatchedDraws
from sedar.inference import nuts
from sedar.inference.problem import Problem
from sedar.pipeline.refitting import Refitting
from sedar.runtime.project import project_threads
from sedar.runtime.threads import beside, has_idle_core
from sedar.status.assessed import point_estimator
from sedar.status.fit import Fit


@contextmanager
def working_ahead(problem: Problem) -> Iterator[Callable[[Fit], Refitting]]:
    """Compiles at once, and gives a function that begins the refits once there is a mode.

    A stage waits for what is being compiled, and meets any error in that for itself.
    """
    if not has_idle_core():
        yield Refitting
        return
    config, spare = problem.config, project_threads(1)
    with ExitStack() as cleanup:
        cleanup.callback(spare.shutdown, cancel_futures=True)
        if config.inference.method == "nuts":
            beside(spare, partial(nuts.compile_ahead, problem.posterior))
        if config.diagnostics.peels or config.diagnostics.profiles:
            beside(spare, partial(point_estimator, problem))
        beside(spare, partial(_project_a_year, problem))

        def begin_refits(fit: Fit) -> Refitting:
            refitting = Refitting(fit, spare)
            cleanup.callback(refitting.cancel)
            return refitting

        yield begin_refits


def _project_a_year(problem: Problem) -> None:
    centres = np.array([[prior.centre for prior in problem.posterior.priors]], float)
    batched = BatchedDraws(problem, centres, seed=None)
    batched.step([start.state for start in batched.starts], 0, np.zeros(1))
