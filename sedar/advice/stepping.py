"""The two compiled functions of a forecast: the stock as each draw leaves it, and one more year of it.

Advice sets each year's catch from all draws together, so the years cannot run in one compiled loop.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from sedar.biology.arrays import Array, ArrayLike, jax, jnp
from sedar.inference.density import Arguments, Structure
from sedar.models.protocol import Description, Process, Year
from sedar.runtime.compiled import compiled, pruned
from sedar.status.assessed import Levels, describe


class ForecastStart(NamedTuple):
    """Each [draw, ...]."""

    constants: list[Array]  # what a year needs of the parameters
    state: Any  # the model's own, and the level of recruitment's AR(1) process
    ssb: Array  # in the assessment's last year
    harvest: Array  # [draw, year], ending in that year


class Step(NamedTuple):
    """Each [draw, ...]."""

    state: Any
    year: Year
    slope: Array  # of the harvest, against F
    fleet_harvest: Array  # [draw, fleet], if asked for


def next_deviation(process: Process, sd: ArrayLike, level: Array, shock: Array) -> tuple[Array, Array]:
    """Recruitment's AR(1) process a year on, and the deviation in log recruitment that it gives."""
    # level' = rho level + sd shock;  deviation = level' - the bias correction
    level = process.rho * level + sd * shock
    return level, level - process.bias(sd)


def _one_year(
    structure: Structure, by_fleet: bool, arguments: Arguments, levels: Levels, theta: Array
) -> tuple[Description, Any, Callable[..., Step], list[Array]]:
    """The first state, and a year as a function of it and of the constants that the outlook holds."""
    description = describe(structure, theta, arguments)
    outlook = description.outlook
    sd = levels.future_sd(outlook.process)

    def one_year(state: Any, f: Array, shock: Array, effort: Array) -> Step:
        stock, level = state
        level, deviation = next_deviation(outlook.process, sd, level, shock)

        def fished(f: Array) -> tuple[Array, tuple[Any, Year, Array]]:
            if by_fleet:
                after = outlook.step_by_fleet(stock, f, deviation, effort)
            else:
                after = *outlook.step(stock, f, deviation), jnp.zeros(0)
            return after[1].harvest, after

        _, slope, (next_stock, year, fleet_harvest) = jax.jvp(fished, (f,), (jnp.ones(()),), has_aux=True)
        return Step((next_stock, level), year, slope, fleet_harvest)

    first = jax.tree.map(lambda leaf: jnp.asarray(leaf, float), (outlook.state, outlook.process.last))
    effort = jnp.ones(len(structure.model.projected_fleets))
    zero = jnp.zeros(())
    return description, first, *jax.closure_convert(one_year, first, zero, zero, effort)


@compiled(static=2)
def start(
    structure: Structure, by_fleet: bool, arguments: Arguments, levels: Levels, thetas: Array
) -> ForecastStart:
    def one(theta: Array) -> ForecastStart:
        description, state, _, constants = _one_year(structure, by_fleet, arguments, levels, theta)
        history = description.trajectory
        harvest = jnp.zeros_like(history.ssb) if history.harvest is None else history.harvest
        return ForecastStart(constants, state, history.ssb[-1], harvest)

    # One at a time, since the histories of a whole batch would outgrow the processor's cache.
    return jax.lax.map(pruned(one), thetas)


@compiled(static=2)
def step(
    structure: Structure,
    by_fleet: bool,
    arguments: Arguments,
    levels: Levels,
    thetas: Array,
    constants: list[Array],
    state: Any,
    f: Array,
    shock: Array,
    effort: Array,
) -> Step:
    """With the constants given, nothing needs the stock's history, and the compiler leaves it out."""

    def one(theta: Array, constants: list[Array], *year: Any) -> Step:
        return _one_year(structure, by_fleet, arguments, levels, theta)[2](*year, *constants)

    return jax.vmap(one)(thetas, constants, state, f, shock, effort)
