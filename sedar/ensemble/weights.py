"""The weights that the user gives to a run and its sensitivity runs."""

from sedar.inference.problem import Problem

BASE = "base"


def stated_weights(problem: Problem) -> list[float]:
    """The base run's, then those of its sensitivity runs. Empty if those are not sampled."""
    if not problem.config.diagnostics.sample_sensitivities:
        return []
    from sedar.diagnostics.sensitivities import variants_of

    names = [variant.name for variant in variants_of(problem)]
    return problem.config.pool.weights_of([BASE, *names]) if names else []
