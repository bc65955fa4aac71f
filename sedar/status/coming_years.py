"""The years after the data, for one set of parameter values: recruitment's course, and the catch at MFMT."""

from typing import Any, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, ArrayLike, jax, jnp
from sedar.inference.problem import Problem
from sedar.models.protocol import Description, Process, Question
from sedar.status.changes import Changes


class Plan(NamedTuple):
    """How the years between the data and the advice are fished, and the rules that then apply."""

    f: Any  # [interim year]
    effort: Any  # [interim year, fleet]
    changes: Changes

    @classmethod
    def unfished(cls, problem: Problem) -> "Plan | None":
        """None unless sensitivity runs are wanted, of a model that has a scale and can follow the rules."""
        stock = problem.config.stock
        model = problem.setup.model
        asked = {
            Question.FUTURE_RECRUITMENT: stock.projection.recruitment,
            Question.FLEETS: stock.projection.fleets,
        }
        can_follow = all(question in model.answers for question, stated in asked.items() if stated)
        if not (problem.config.diagnostics.sensitivities and problem.setup.has_scale and can_follow):
            return None
        fleets = model.projected_fleets
        years = stock.projection.years_of_advice(stock.last_year)[0] - stock.years.stop
        return cls(np.zeros(years), np.ones((years, len(fleets))), Changes.of_future(stock, fleets))


class Harvests(NamedTuple):
    """What a plan gives, in the model's unit."""

    interim: Any  # [interim year]
    slope: Any  # [interim year], of each year's harvest against its F
    by_fleet: Any  # [interim year, fleet]
    at_mfmt: Any  # in the first year of advice


def next_deviation(process: Process, sd: ArrayLike, level: Array, shock: Array) -> tuple[Array, Array]:
    """Recruitment's AR(1) process a year on, and the deviation in log recruitment that it gives."""
    # level' = rho level + sd shock;  deviation = level' - the bias correction
    level = process.rho * level + sd * shock
    return level, level - process.bias(sd)


class Recruiting(NamedTuple):
    """Future deviations in log recruitment. Their state is the level and the variance of the process."""

    process: Process
    sd: Array
    is_held: bool  # at the mean of stated years

    @property
    def first(self) -> tuple[Array, Array]:
        no_level = jnp.zeros_like(self.process.last)
        return no_level if self.is_held else self.process.last, no_level

    def step(self, level: Array, variance: Array, shock: Array) -> tuple[Array, Array, Array]:
        """The next state, and that year's deviation."""
        level, deviation = next_deviation(self.process, self.sd, level, shock)
        if self.is_held and self.process.of_recruitment:
            # The shocks start afresh, and this leaves recruitment its stated mean in every year:
            #   variance' = rho² variance + sd²;  deviation = level - variance' / 2
            variance = self.process.rho**2 * variance + self.sd**2
            deviation = level - variance / 2
        return level, variance, deviation


def harvests(description: Description, plan: Plan, sd: Array, mfmt: Array) -> Harvests:
    """With no new shocks to recruitment. New rules for fleets and sectors begin with the advice."""
    before = Changes(plan.changes.recruitment).outlook(description)
    recruiting = Recruiting(before.process, sd, is_held=plan.changes.recruitment is not None)
    zero = jnp.zeros(())

    def interim_year(state: Any, fishing: tuple[Array, Array]) -> tuple[Any, tuple[Array, Array, Array]]:
        stock, level, variance = state
        level, variance, deviation = recruiting.step(level, variance, zero)

        def fished(f: Array) -> tuple[Array, tuple[Any, Array]]:
            following, year, by_fleet = before.step_by_fleet(stock, f, deviation, fishing[1])
            return year.harvest, (following, by_fleet)

        harvest, slope, (following, by_fleet) = jax.jvp(fished, (fishing[0],), (zero + 1,), has_aux=True)
        return (following, level, variance), (harvest, slope, by_fleet)

    state = jax.tree.map(lambda leaf: jnp.asarray(leaf, float), (before.state, *recruiting.first))
    interim = plan.f, plan.f, plan.effort
    if len(plan.f):
        state, interim = jax.lax.scan(interim_year, state, (plan.f, plan.effort))
    stock, level, variance = state
    _, _, deviation = recruiting.step(level, variance, zero)
    _, advised = plan.changes.outlook(description).step(stock, mfmt, deviation)
    return Harvests(*interim, advised.harvest)
