"""Advice under other rules from the same draws: a meeting's alternatives, and its single questions."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from sedar.advice.catch_limits import catch_advice
from sedar.advice.fishery import ManagedFishery
from sedar.advice.interim import AfterInterim, after_interim, caution_on_interim
from sedar.advice.questions import check_questions
from sedar.advice.scenarios import years_projected
from sedar.config.advising import RULES, outside
from sedar.config.load import amended
from sedar.errors import SedarError
from sedar.inference.problem import Problem
from sedar.models import registry
from sedar.standards.advice import Advice
from sedar.standards.status import Status
from sedar.status.assessed import estimates_of
from sedar.status.changes import same_limits
from sedar.status.fit import AssessedDraws
from sedar.status.structural_error import structural_error

_KEY = "stock.projection.alternatives"
# From overrides to the fishery, its forecast, and whether the status is as it was.
Posing = Callable[[Sequence[str]], tuple[ManagedFishery, AfterInterim, bool]]


def with_rules(problem: Problem, overrides: Sequence[str]) -> Problem:
    """The `stock.` that begins a key may be left out."""
    if not overrides:
        return problem
    whole = [f"stock.{text}" if text.startswith(("management", "projection")) else text for text in overrides]
    for key, _ in outside(RULES, whole):
        raise SedarError(f"{key}: the fit stays as it is. Begin each key with management. or projection.")
    config = amended(problem.config, whole, registry.schema_of)
    if config.stock.projection.alternatives != problem.config.stock.projection.alternatives:
        raise SedarError(f"{_KEY}: these cannot change within an alternative or a question. Remove that.")
    was, now = problem.config.stock.management, config.stock.management
    for key in ("p_star", "ofl_sigma", "ofl_sigma_floor"):
        if getattr(now, key) not in (None, getattr(was, key)) and now.abc_rule != "p_star":
            fix = f"Add management.{now.abc_rule}=null" if now.p_star else "Add management.p_star"
            raise SedarError(
                f"stock.management.{key} would change nothing, as P* does not set the ABC. {fix}."
            )
    changed = Problem.of(config, replace(problem.dataset, notes=[]))
    check_questions(changed)
    return changed


def under_rules(
    problem: Problem, draws: AssessedDraws, overrides: Sequence[str], thin: bool = False
) -> tuple[Problem, AssessedDraws]:
    """Under other limits, each draw's benchmarks are worked out again. `thin` keeps those to be projected."""
    changed = with_rules(problem, overrides)
    if same_limits(problem.config.stock, changed.config.stock, problem.setup.model.projected_fleets):
        return changed, draws
    draws = draws.thinned(changed.config.stock.projection.draws if thin else None)
    return changed, AssessedDraws(draws.thetas, {**draws.estimates, **estimates_of(changed, draws.thetas)})


def same_status(problem: Problem, changed: Problem) -> bool:
    """Whether other rules leave the chance that the stock is overfished as it was."""
    stocks, fleets = (problem.config.stock, changed.config.stock), problem.setup.model.projected_fleets
    return same_limits(*stocks, fleets) and structural_error(problem) == structural_error(changed)


def posing(problem: Problem, draws: AssessedDraws) -> Posing:
    """For one run."""

    def pose(overrides: Sequence[str]) -> tuple[ManagedFishery, AfterInterim, bool]:
        changed, own = under_rules(problem, draws, overrides, thin=True)
        return ManagedFishery.of(changed), after_interim(changed, own), same_status(problem, changed)

    return pose


def answer(pose: Posing, overrides: Sequence[str], status: Status, has_spread: bool) -> Advice:
    """`status` is the run's own."""
    fishery, (forecast, interim), as_it_was = pose(overrides)
    overfished = bool(status.overfished) if as_it_was or status.assumed else forecast.p_overfished > 0.5
    advice = catch_advice(fishery, forecast, overfished, has_spread, years_projected(fishery.stock)).advice
    advice.cautions = caution_on_interim(fishery, interim) | advice.cautions
    advice.overrides = list(overrides)
    return advice


def check_alternatives(problem: Problem) -> None:
    for name, overrides in problem.config.stock.projection.alternatives.items():
        try:
            with_rules(problem, overrides)
        except SedarError as error:
            raise SedarError(f"{_KEY}.{name}: {error}") from None
