"""Solves for the sectors' efforts, so that each takes its share of the landings."""

from collections.abc import Callable

from sedar.biology.arrays import Array, jax, jnp
from sedar.models.catchatage.dynamics import solve_linear

_NEAR = 0.02  # a step of Newton's in log effort that leaves an error of under 1e-4
_LONGEST_STEP = 2.0
_MOST_STEPS = 30


def efforts_for(shares: Array, landings: Callable[[Array], Array], with_slope: bool) -> Array:
    """[sector], relative to the last one's. `landings` gives each sector's, for such efforts.

    Only `with_slope` do they carry their slope against F, which the peak of yield needs.
    """
    if len(shares) == 1:
        return jnp.ones(1)

    def efforts(logs: Array) -> Array:
        return jnp.exp(jnp.append(logs, 0.0))

    def excess(logs: Array) -> Array:
        """log(landings / share) of each sector, less that of the last. It is 0 when all have their shares."""
        per_share = jnp.log((landings(efforts(logs)) + 1e-100) / shares)
        return per_share[:-1] - per_share[-1]

    def change(logs: Array) -> Array:
        """Newton's step: -excess / its slopes."""
        slopes, value = jax.jacfwd(lambda logs: (excess(logs),) * 2, has_aux=True)(logs)
        step = -solve_linear(jax.lax.stop_gradient(slopes)[None], value[None])[0]
        return jnp.clip(jnp.nan_to_num(step), -_LONGEST_STEP, _LONGEST_STEP)

    def is_far(search: tuple[Array, Array, Array]) -> Array:
        _, step, count = search
        return (jnp.abs(step).max() > _NEAR) & (count < _MOST_STEPS)

    def closer(search: tuple[Array, Array, Array]) -> tuple[Array, Array, Array]:
        logs, _, count = search
        step = jax.lax.stop_gradient(change(logs))
        return logs + step, step, count + 1

    # Landings are nearly in proportion to effort, which gives the first guess.
    guess = -jax.lax.stop_gradient(excess(jnp.zeros(len(shares) - 1)))
    guess = jnp.clip(guess, -_MOST_STEPS, _MOST_STEPS)
    logs, _, _ = jax.lax.while_loop(is_far, closer, (guess, jnp.ones_like(guess), jnp.zeros((), int)))
    return efforts(logs + change(logs) if with_slope else logs)
