"""The best fit at each of several values of one quantity, split by the parts of the objective."""

import math
from functools import partial

import numpy as np
import pandas as pd

from sedar.inference.link import Link
from sedar.inference.mode import refit
from sedar.inference.optimiser import Mode
from sedar.inference.problem import Problem
from sedar.inference.starts import independent_starts
from sedar.models.protocol import Profile, ProfilePenalty
from sedar.runtime.progress import Tick, no_tick
from sedar.runtime.threads import on_all_cores
from sedar.status.assessed import PointEstimates, point_estimates

_STEPS = 3  # on each side of the mode
_FRESH_STARTS = 2
_NEAR_CEILING = 0.95
PRIORS = "(priors)"


def profiles(problem: Problem, best: Mode, tick: Tick = no_tick) -> pd.DataFrame:
    """Rows of name, value, component and change from the mode, for the points that converged."""
    wanted = problem.setup.inference.profiles if problem.config.diagnostics.profiles else ()
    tick(0, 2 * _STEPS * len(wanted))
    rows = []
    for profile in wanted:
        base = point_estimates(problem, best.theta)
        below, above = on_all_cores(partial(_to_one_side, problem, profile, best, base, tick), (-1, 1))
        points = [base, *below, *above]
        estimated = profile.parameter is None or profile.parameter in problem.posterior.names
        for point in points:
            changes = {name: float(term - base.likelihood[name]) for name, term in point.likelihood.items()}
            total = float(point.estimates["objective"] - base.estimates["objective"])
            changes[PRIORS] = total - sum(changes.values())
            rows += [
                (profile.name, estimated, float(point.estimates[profile.name]), *change)
                for change in changes.items()
            ]
    table = pd.DataFrame(rows, columns=["name", "estimated", "value", "component", "change"])
    return table.drop_duplicates(["name", "value", "component"])


def _to_one_side(
    problem: Problem, profile: Profile, best: Mode, base: PointEstimates, tick: Tick, direction: int
) -> list[PointEstimates]:
    theta, points = best.theta, []
    for step in range(1, _STEPS + 1):
        mode, point = _point(problem, profile, best, base, theta, direction * profile.reach * step / _STEPS)
        if mode.converged:
            theta = mode.theta
            points.append(point)
        tick(1, 0)
    return points


def _point(
    problem: Problem, profile: Profile, best: Mode, base: PointEstimates, start: np.ndarray, shift: float
) -> tuple[Mode, PointEstimates]:
    """A fixed parameter takes another value, a free one is held, and a derived quantity is pulled."""
    posterior, name = problem.posterior, profile.parameter
    held = np.zeros(len(start), bool)
    if name is None:
        link = Link(np.array(0.0), np.array(problem.setup.inference.ceilings.get(profile.name, math.inf)))
        # Right against its ceiling, a quantity's steps would be too small to show anything.
        centre = np.minimum(base.estimates[profile.name], _NEAR_CEILING * link.upper)
        target = link.from_line(link.to_line(centre) + shift)
        problem = problem.with_data(problem.setup.data._replace(pull=ProfilePenalty.toward(float(target))))
    else:
        (prior,) = (prior for prior in problem.priors if prior.parameter.name == name)
        link = Link(np.array(prior.parameter.lower), np.array(prior.parameter.upper))
        value = float(link.from_line(link.to_line(posterior.named(best.theta)[name]) + shift))
        if prior.free:
            held = np.array(posterior.names) == name
            start = np.where(held, np.clip(value, prior.lower, prior.upper), start)
        else:
            problem = problem.with_fixed(name, value)
    mode = refit(problem.posterior, [start], held, best.covariance, proof="none")
    if not mode.converged:  # The last point's other parameters may be impossible at this value.
        starts = [fresh.theta for fresh in independent_starts(problem, _FRESH_STARTS)]
        mode = refit(problem.posterior, [np.where(held, start, each) for each in starts], held, proof="none")
    return mode, point_estimates(problem, mode.theta)
