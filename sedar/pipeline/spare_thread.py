"""Does on spare threads what the next stages will need. No result depends on that.

A stage waits for what is being compiled or imported, and meets any error in that for itself.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module

from sedar.diagnostics.information import without_observations
from sedar.inference import nuts
from sedar.inference.prior_draws import PriorDraws
from sedar.inference.problem import Problem
from sedar.runtime.project import project_threads
from sedar.runtime.shared import one_at_a_time
from sedar.runtime.threads import beside, has_idle_core
from sedar.status import outcomes

Later = Callable[[], PriorDraws]


@contextmanager
def working_ahead(problem: Problem) -> Iterator[Callable[[], Later]]:
    """Up to the verdict. Gives a function that begins to draw from the priors, once there is a mode.

    With no idle core, those draws are made only when they are waited for.
    """
    draw_from_priors = partial(without_observations, problem)
    if not has_idle_core():
        yield lambda: draw_from_priors
        return
    spare = project_threads(2)
    try:
        beside(spare, partial(outcomes.compile_ahead, problem))
        if problem.config.inference.method == "nuts":
            beside(spare, partial(nuts.compile_ahead, problem.posterior))
            beside(spare, _import_the_tests_of_chains)
        yield partial(beside, spare, draw_from_priors)
    finally:
        spare.shutdown(cancel_futures=True)


def _import_the_tests_of_chains() -> None:
    with one_at_a_time:
        import_module("arviz_stats.base")
