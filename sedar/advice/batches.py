"""The draws of one run, cut into batches for the compiled year."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from sedar.advice import stepping
from sedar.advice.f_for_catch import TriedYear
from sedar.advice.watching import Watched
from sedar.biology.arrays import jax
from sedar.inference.problem import Problem
from sedar.runtime.compiled import batches
from sedar.runtime.threads import on_all_cores
from sedar.status.assessed import Levels
from sedar.status.changes import Changes

_BATCH = 1000  # one size for every call, so one compilation
MOST_YEARS = 16  # in one call


class Trial(NamedTuple):
    """What a closed loop adds to a forecast."""

    watched: Watched | None = None
    productivity: float = 1.0


class _Kind(NamedTuple):
    by_fleet: bool
    advised: bool  # any new rules for fleets and sectors are in force


class BatchedDraws:
    """States are listed by batch."""

    def __init__(
        self, problem: Problem, thetas: np.ndarray, seed: int | None, trial: Trial | None = None
    ) -> None:
        """With no seed, future recruitment has no chance in it."""
        padded = problem.posterior.padded
        self.trial = trial or Trial()
        self.stock = problem.config.stock
        self.structure = padded.structure
        self.arguments = padded.arguments
        self.size = len(thetas)
        self.fleets = problem.setup.model.projected_fleets
        self.changes = Changes.of_future(self.stock, self.fleets)
        self.interim_years = (
            self.stock.projection.years_of_advice(self.stock.last_year)[0] - self.stock.years.stop
        )
        self.rows = batches(self.size, _BATCH)
        self.thetas = [jax.device_put(padded.widened(thetas[rows])) for rows in self.rows]
        self.random = None if seed is None else np.random.default_rng([seed, 3])
        self.shocks = np.zeros((len(self.rows), 0, _BATCH))
        self.steps: dict[_Kind, Callable[..., stepping.Step]] = {}
        self.begun: dict[_Kind, tuple[Levels, list[stepping.ForecastStart]]] = {}
        _, self.starts = self._begin(self._kind(0, by_fleet=False))

    def _kind(self, year: int, by_fleet: bool) -> _Kind:
        has_new_rules = self.changes.fleets is not None or self.changes.sectors is not None
        return _Kind(by_fleet, has_new_rules and year >= self.interim_years)

    def _compiled_as(self, kind: _Kind) -> stepping.Kind:
        return stepping.Kind(kind.by_fleet, self.trial.watched)

    def _begin(self, kind: _Kind) -> tuple[Levels, list[stepping.ForecastStart]]:
        if kind not in self.begun:
            changes = self.changes if kind.advised else Changes(self.changes.recruitment)
            changes = changes._replace(sectors=None) if kind.by_fleet else changes
            levels = jax.device_put(
                Levels.of(self.stock, changes)._replace(productivity=self.trial.productivity)
            )
            start = partial(stepping.start, self.structure, self._compiled_as(kind), self.arguments, levels)
            self.begun[kind] = levels, on_all_cores(start, self.thetas)
        return self.begun[kind]

    def joined(self, parts: Iterable[Any]) -> np.ndarray:
        return np.concatenate([np.asarray(part) for part in parts])[: self.size]

    def gathered(self, parts: list[Any]) -> Any:
        """Joins each array of a tuple."""
        return jax.tree.map(lambda *own: self.joined(own), *parts)

    def _shocks_from(self, year: int) -> np.ndarray:
        """[batch, year, draw]. A draw meets the same shock in a given year, however it is fished."""
        while self.shocks.shape[1] < year + MOST_YEARS:
            shape = MOST_YEARS, self.size
            more = self.random.standard_normal(shape) if self.random else np.zeros(shape)
            self.shocks = np.concatenate([self.shocks, more[:, self.rows].swapaxes(0, 1)], axis=1)
        return self.shocks[:, year : year + MOST_YEARS]

    def step(
        self, states: list[Any], year: int, f: np.ndarray, effort: np.ndarray | None = None, skipped: int = 0
    ) -> TriedYear:
        """`year` counts from 0. With `skipped`, it gives the year that many later, all being at this F."""
        kind = self._kind(year, by_fleet=effort is not None)
        effort = np.ones((self.size, len(self.fleets))) if effort is None else effort
        levels, starts = self._begin(kind)
        constants = [start.constants for start in starts]
        by_batch = self.thetas, constants, states, f[self.rows], self._shocks_from(year), effort[self.rows]
        calls = [(self.arguments, levels, *own, np.int32(skipped)) for own in zip(*by_batch, strict=True)]
        if kind not in self.steps:
            self.steps[kind] = stepping.step.like(self.structure, self._compiled_as(kind), *calls[0])
        steps = on_all_cores(lambda call: self.steps[kind](*call), calls)
        harvest = self.joined(step.year.harvest for step in steps)
        slope = self.joined(step.slope for step in steps)
        fleet_harvest = self.joined(step.fleet_harvest for step in steps) if kind.by_fleet else np.zeros(0)
        return TriedYear(f, harvest, slope, fleet_harvest, steps)
