"""The two compiled functions of a forecast: the stock as each draw leaves it, and one more year of it.

Advice sets each year's catch from all draws together, so only years at one F run in a compiled loop.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from sedar.advice.watching import Sight, Watched, Watcher
from sedar.biology.arrays import Array, jax, jnp
from sedar.inference.density import Arguments, Structure
from sedar.models.protocol import ABSENT, Description, Prediction, Year
from sedar.runtime.compiled import compiled, pruned
from sedar.status.assessed import Levels, describe
from sedar.status.coming_years import Recruiting

RECENT_RECRUITMENT = 10  # years


class Kind(NamedTuple):
    """Of projected year. Each has its own compiled code."""

    by_fleet: bool = False  # the fleets' efforts are given, and so the sectors' shares do not apply
    watched: Watched | None = None  # It also gives what an index would show.


class Watch(NamedTuple):
    """The past, as a closed loop needs it. Each is [draw, year], but for `lc`."""

    sight: Sight
    fit: Prediction  # of the watched index
    f: Any
    lc: Any


class ForecastStart(NamedTuple):
    """Each [draw, ...]."""

    constants: list[Array]  # what a year needs of the parameters
    state: Any  # the model's own, and the level and the variance of recruitment's AR(1) process
    ssb: Array  # in the assessment's last year
    harvest: Array  # [draw, year], ending in that year
    unfished_ssb: Array
    recent_recruits: Array  # their mean; NaN for a model without them
    recent_error: Array  # the mean process error, less that of the future; NaN for a model without one
    watch: Watch | None = None


class Step(NamedTuple):
    """Each [draw, ...]."""

    state: Any
    year: Year
    slope: Array  # of the harvest, against F
    fleet_harvest: Array  # [draw, fleet], if asked for
    sight: Sight | None = None  # likewise


def _one_year(
    structure: Structure, kind: Kind, arguments: Arguments, levels: Levels, theta: Array
) -> tuple[Description, Any, Callable[..., Step], list[Array]]:
    """The first state, and a year as a function of it and of the constants that the outlook holds."""
    description = describe(structure, theta, arguments)
    outlook = levels.changes.outlook(description)
    is_held = levels.changes.recruitment is not None
    recruiting = Recruiting(outlook.process, levels.future_sd(outlook.process), is_held)
    watcher = kind.watched and Watcher(kind.watched, description, outlook)
    # Recruitment is multiplied by `productivity`. A production model loses as much of its F at MSY instead.
    shift = jnp.log(levels.productivity)
    if description.trajectory.recruits is None:
        shift = (levels.productivity - 1) * description.estimates.get("f_msy", 0.0)

    def one_year(state: Any, f: Array, shock: Array, effort: Array) -> Step:
        stock, level, variance = state
        level, variance, deviation = recruiting.step(level, variance, shock)
        deviation += shift

        def fished(f: Array) -> tuple[Array, tuple[Any, Year, Array]]:
            if kind.by_fleet:
                after = outlook.step_by_fleet(stock, f, deviation, effort)
            else:
                after = *outlook.step(stock, f, deviation), jnp.zeros(0)
            return after[1].harvest, after

        _, slope, (next_stock, year, fleet_harvest) = jax.jvp(fished, (f,), (jnp.ones(()),), has_aux=True)
        sight = watcher.future(stock, f, deviation, year.ssb) if watcher else None
        return Step((next_stock, level, variance), year, slope, fleet_harvest, sight)

    first = jax.tree.map(lambda leaf: jnp.asarray(leaf, float), (outlook.state, *recruiting.first))
    effort = jnp.ones(len(structure.model.projected_fleets))
    zero = jnp.zeros(())
    return description, first, *jax.closure_convert(one_year, first, zero, zero, effort)


@compiled(static=2)
def start(
    structure: Structure, kind: Kind, arguments: Arguments, levels: Levels, thetas: Array
) -> ForecastStart:
    def one(theta: Array) -> ForecastStart:
        description, state, _, constants = _one_year(structure, kind, arguments, levels, theta)
        history = description.trajectory
        harvest = jnp.zeros_like(history.ssb) if history.harvest is None else history.harvest
        estimates = description.estimates
        unfished = estimates["b0"] if "b0" in estimates else description.outlook.equilibrium(0.0).ssb
        recruits = ABSENT if history.recruits is None else history.recruits[-RECENT_RECRUITMENT:].mean()
        error = ABSENT
        if description.process_errors is not None:
            error = description.process_errors[-RECENT_RECRUITMENT:].mean()
        if description.process_errors is not None and levels.changes.recruitment is not None:
            error -= levels.changes.recruitment @ description.process_errors
        watch = None
        if kind.watched:
            watcher = Watcher(kind.watched, description, description.outlook)
            fit = structure.model.predict(structure.values(theta, arguments), arguments.data)
            row = structure.model.series.index(kind.watched.series)
            watch = Watch(watcher.past(), Prediction(*(own[row] for own in fit)), history.f, watcher.lc)
        return ForecastStart(constants, state, history.ssb[-1], harvest, unfished, recruits, error, watch)

    # One at a time, since the histories of a whole batch would outgrow the processor's cache.
    return jax.lax.map(pruned(one), thetas)


@compiled(static=2)
def step(
    structure: Structure,
    kind: Kind,
    arguments: Arguments,
    levels: Levels,
    thetas: Array,
    constants: list[Array],
    state: Any,
    f: Array,
    shocks: Array,
    effort: Array,
    skipped: Array,
) -> Step:
    """The year that follows `skipped` years at the same F. `shocks` is [year, draw].

    With the constants given, nothing needs the stock's history, and the compiler leaves it out.
    """

    def one(theta: Array, constants: list[Array], state: Any, f: Array, shocks: Array, effort: Array) -> Step:
        one_year = _one_year(structure, kind, arguments, levels, theta)[2]

        def passed(year: Array, state: Any) -> Any:
            return one_year(state, f, shocks[year], effort, *constants).state

        state = jax.lax.fori_loop(0, skipped, passed, state)
        return one_year(state, f, shocks[skipped], effort, *constants)

    return jax.vmap(one, (0, 0, 0, 0, 1, 0))(thetas, constants, state, f, shocks, effort)
