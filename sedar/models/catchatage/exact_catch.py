"""Solves for the rates with which fleets take a year's landings, as Stock Synthesis's hybrid method does."""

from collections.abc import Callable

from sedar.biology.arrays import Array, jnp

_STEPS = 3  # They leave the landings within 0.1% up to an F of 1.
_LARGEST_RATE = 5.0


def rates_for(landings: Array, vulnerable: Callable[[Array], Array]) -> Array:
    """[f]. Landings = rate × `vulnerable`, which gives the mean stock within each fleet's reach at any rates.

    A stock that cannot supply the landings meets the largest rate, and the likelihood counts the shortfall.
    """
    unfished = vulnerable(jnp.zeros(len(landings))) + 1e-30
    least = jnp.minimum(landings / unfished, _LARGEST_RATE)
    multiple = jnp.ones(len(landings))
    for _ in range(_STEPS):
        # The mean stock falls nearly as 1 / (1 + c × multiple). Then multiple = 1 + c × multiple.
        c = (unfished / (vulnerable(least * multiple) + 1e-30) - 1) / multiple
        multiple = 1 / jnp.maximum(1 - c, least / _LARGEST_RATE + 1e-3 * (least == 0))
    return least * multiple
