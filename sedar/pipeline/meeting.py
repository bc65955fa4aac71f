"""A stored run that stays loaded, so that each new question costs only its own projections."""

from collections.abc import Sequence
from pathlib import Path

from sedar.advice.alternatives import answer, posing
from sedar.ensemble import mixture
from sedar.ensemble.stored_runs import checked_draws
from sedar.errors import SedarError
from sedar.inference.problem import Problem
from sedar.pipeline.stored_inputs import stored_inputs
from sedar.results import store
from sedar.results.ensemble import MEMBERS
from sedar.runtime import xla
from sedar.runtime.project import Project, in_project, located
from sedar.standards.advice import Advice


class Meeting:
    """Answers questions on one run, and writes nothing. `advise` gives the same numbers, with a report."""

    def __init__(self, folder: str | Path, *, project: Project = None) -> None:
        xla.configure()
        with in_project(project):
            folder = located(folder)
            self.result = result = store.load(folder)
            if not result.status.allows_advice:
                raise SedarError(f"{folder} has no verdict, and so no advice: {result.status.why_not}.")
            if not (result.sampled or result.run.real_draws):
                raise SedarError(
                    f"{folder} stores no draws. Make a run that does: python -m sedar rerun {folder}"
                )
            if ensemble := result.run.ensemble:
                weights = {own.name: own.weight for own in ensemble.members if own.advice_weight}
                lead = result.members[ensemble.lead]
                parts = mixture.shares([result.members[name] for name in weights], [*weights.values()], lead)
                problems = [Problem.of(*stored_inputs(folder / MEMBERS / name, [])) for name in weights]
                self._pose = mixture.posing(parts, problems, lead)
            else:
                problem = Problem.of(*stored_inputs(folder, []))
                self._pose = posing(problem, checked_draws(problem, result))

    def ask(self, overrides: Sequence[str] = ()) -> Advice:
        """The advice under these changes to `stock.management` and `stock.projection`."""
        overrides = [overrides] if isinstance(overrides, str) else overrides
        with xla.one_blas_thread():
            return answer(self._pose, overrides, self.result.status, self.result.has_spread)
