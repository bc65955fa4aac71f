"""How peels and sensitivity runs are fitted, so that they can be compared with the verdict."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from sedar.inference.marginal import can_integrate, marginal_mode
from sedar.inference.optimiser import Mode
from sedar.inference.problem import Problem
from sedar.runtime.threads import on_all_cores

_SAME = 0.2  # posterior SDs: twice the precision of an integrated mode


class BaseRefit(NamedTuple):
    """The base run, fitted as the others will be."""

    mode: Mode
    integrated: bool  # over the annual values. If not, this is the run's own mode

    @classmethod
    def of(cls, problem: Problem, best: Mode, sample: np.ndarray | None = None) -> "BaseRefit":
        """From the mode, unless the median of the sample [draw, free] leads to another integrated mode."""
        if not _to_be_integrated(problem):
            return cls(best, False)
        starts = [best.theta] if sample is None else [best.theta, np.median(sample, axis=0)]
        found = [mode for mode in on_all_cores(partial(marginal_mode, problem.posterior), starts) if mode]
        if not found:
            return cls(best, False)
        return cls(found[0] if _same(found[0], found[-1]) else found[-1], True)

    def refit(
        self, changed: Problem, start: np.ndarray, joint: Callable[[], Mode], held: np.ndarray | None = None
    ) -> Mode:
        """`start` is near the base fit, and `joint` searches for the changed problem's ordinary mode."""
        if not (self.integrated and _integrable(changed)):
            return joint()
        if mode := marginal_mode(changed.posterior, start, held):
            return mode
        other = joint()
        return marginal_mode(changed.posterior, other.theta, held) or replace(other, max_gradient=np.inf)


def _same(mode: Mode, other: Mode) -> bool:
    assert other.covariance is not None
    return bool((np.abs(mode.theta - other.theta) <= _SAME * np.sqrt(np.diag(other.covariance))).all())


def _to_be_integrated(problem: Problem) -> bool:
    """Without a sample the verdict is the mode's, and so refits are modes too."""
    config = problem.config
    return (
        config.inference.method != "mode"
        and bool(config.diagnostics.peels or config.diagnostics.sensitivities)
        and config.diagnostics.refits == "integrated"
        and _integrable(problem)
    )


def _integrable(problem: Problem) -> bool:
    """An exact catch makes a cliff, beside which no normal approximation holds."""
    return can_integrate(problem.posterior) and not problem.setup.exact_catch
